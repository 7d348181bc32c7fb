#include "design/surface/nurbs.h"

#include <math.h>

/* In units of one span. */
static double knot(int controls, int degree, int index) {
  return fmin(fmax(index - degree, 0), controls - degree);
}

/* The degree + 1 B-splines that are not zero at `t`, by the Cox-de Boor recursion. Gives the index
   of the first. */
static int splines(int controls, int degree, double t, double *values) {
  const int spans = controls - degree;
  const double x = fmin(fmax(t, 0), 1) * spans;
  const int first = (int)fmin(x, spans - 1);
  values[0] = 1;
  for (int order = 1; order <= degree; order++) {
    values[order] = 0;
    for (int k = order - 1; k >= 0; k--) {
      const int index = first + degree - order + 1 + k;
      const double start = knot(controls, degree, index);
      const double rising = (x - start) / (knot(controls, degree, index + order) - start);
      values[k + 1] += rising * values[k];
      values[k] *= 1 - rising;
    }
  }
  return first;
}

int nurbs_reach(const Nurbs *nurbs) {
  return (nurbs->degree[0] + 1) * (nurbs->degree[1] + 1);
}

void nurbs_basis(const Nurbs *nurbs, const double point[2], int *controls, double *shares) {
  double along[2][NURBS_MOST_DEGREE + 1];
  int first[2];
  for (int axis = 0; axis < 2; axis++)
    first[axis] = splines(nurbs->controls[axis], nurbs->degree[axis], point[axis], along[axis]);
  int count = 0;
  double sum = 0;
  for (int i = 0; i <= nurbs->degree[0]; i++)
    for (int j = 0; j <= nurbs->degree[1]; j++) {
      const int control = (first[0] + i) * nurbs->controls[1] + first[1] + j;
      controls[count] = control;
      shares[count] = along[0][i] * along[1][j] * (nurbs->weights ? nurbs->weights[control] : 1);
      sum += shares[count++];
    }
  for (int k = 0; k < count; k++)
    shares[k] /= sum;
}
