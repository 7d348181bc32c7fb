#include "model/restraints.h"

void restraint_row(const Restraint *restraint, Vec3 arm, unsigned absent, double row[6]) {
  const Vec3 direction = vec3_load(restraint->direction);
  vec3_store(row, restraint->rotation ? vec3_zero() : direction);
  vec3_store(row + 3, restraint->rotation ? direction : vec3_cross(arm, direction));
  for (int d = 0; d < 6; d++)
    row[d] = absent >> d & 1U ? 0 : row[d];
}

double row_orthonormalise(double row[6], double basis[6][6], unsigned known) {
  for (int pass = 0; pass < 12; pass++) { /* twice, against round-off */
    const double part = known >> pass % 6 & 1U ? row_dot(row, basis[pass % 6]) : 0;
    for (int d = 0; d < 6 && part != 0; d++)
      row[d] -= part * basis[pass % 6][d];
  }
  const double left = sqrt(row_dot(row, row));
  for (int d = 0; d < 6 && left > 0; d++)
    row[d] /= left;
  return left;
}
