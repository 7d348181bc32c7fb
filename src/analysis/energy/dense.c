#include "analysis/energy/dense.h"

Mat6 mat6_identity(void) {
  Mat6 m = {0};
  for (int i = 0; i < 6; i++)
    m.row[i].v[i] = 1;
  return m;
}

Vec6 mat6_apply(const Mat6 *m, Vec6 a) {
  Vec6 b;
  for (int i = 0; i < 6; i++)
    b.v[i] = vec6_dot(m->row[i], a);
  return b;
}

Vec6 mat6_apply_transposed(const Mat6 *m, Vec6 a) {
  Vec6 b = {0};
  for (int i = 0; i < 6; i++)
    b = vec6_axpy(a.v[i], m->row[i], b);
  return b;
}

void mat6_add_outer(Mat6 *m, double s, Vec6 a, Vec6 b) {
  for (int i = 0; i < 6; i++)
    m->row[i] = vec6_axpy(s * a.v[i], b, m->row[i]);
}

Mat6 mat6_project(const Mat6 *rows, const Mat6 *m) {
  Mat6 projected;
  for (int i = 0; i < 6; i++)
    projected.row[i] = mat6_apply(rows, mat6_apply(m, rows->row[i]));
  return projected;
}

void mat6_orthonormalise(Mat6 *rows, const Mat6 *m) {
  for (int i = 0; i < 6; i++) {
    const Vec6 image = mat6_apply(m, rows->row[i]);
    const double square = vec6_dot(rows->row[i], image);
    if (square == 0)
      continue;
    for (int j = i + 1; j < 6; j++)
      rows->row[j] = vec6_axpy(-vec6_dot(rows->row[j], image) / square, rows->row[i], rows->row[j]);
    rows->row[i] = vec6_scale(1 / sqrt(square), rows->row[i]);
  }
}

/* Gauss-Jordan elimination, which needs no pivoting on a definite matrix. */
INLINE bool invert(int n, double *const *row) {
  UNROLLED (k, n) {
    if (!(row[k][k] > 0))
      return false;
    const double inverse = 1 / row[k][k];
    row[k][k] = 1;
    UNROLLED (j, n)
      row[k][j] *= inverse;
    UNROLLED (i, n) {
      if (i == k)
        continue;
      const double factor = row[i][k];
      row[i][k] = 0;
      UNROLLED (j, n)
        row[i][j] -= factor * row[k][j];
    }
  }
  UNROLLED (i, n)
    UNROLLED (j, i)
      row[i][j] = row[j][i] = 0.5 * (row[i][j] + row[j][i]);
  return true;
}

bool mat6_invert(Mat6 *m) {
  double *const rows[] = {m->row[0].v, m->row[1].v, m->row[2].v,
                          m->row[3].v, m->row[4].v, m->row[5].v};
  return invert(6, rows);
}

bool mat3_invert_definite(Mat3 *m) {
  double *const rows[] = {m->row[0].v, m->row[1].v, m->row[2].v};
  return invert(3, rows);
}
