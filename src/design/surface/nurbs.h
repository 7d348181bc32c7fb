/* The basis of a NURBS surface over the unit square, with evenly spaced, clamped knots. */
#ifndef HONE_DESIGN_SURFACE_NURBS_H
#define HONE_DESIGN_SURFACE_NURBS_H

enum { NURBS_MOST_DEGREE = 15 };

/* Control (i, j) has the index i controls[1] + j. Each degree is below its number of controls. */
typedef struct {
  int controls[2], degree[2];
  const double *weights; /* by control index; NULL for all 1 */
} Nurbs;

/* How many controls bear on a point. */
int nurbs_reach(const Nurbs *nurbs);

/* Those controls, and their shares of the height at `point` (Kumakawa, eq. A.12). */
void nurbs_basis(const Nurbs *nurbs, const double point[2], int *controls, double *shares);

#endif
