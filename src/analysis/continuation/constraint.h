/* The constraint equation: its value, and the choice of a control degree of freedom. Those that
   return a Status are collective. */
#ifndef HONE_ANALYSIS_CONTINUATION_CONSTRAINT_H
#define HONE_ANALYSIS_CONTINUATION_CONSTRAINT_H

#include "analysis/continuation/path.h"

/* The change of the constrained quantity by `move` together with `factor_change`. */
Status constraint_value(const Path *path, const Constraint *constraint, const double *move,
                        double factor_change, double *value);

/* Whether a rig that prescribes this quantity would keep the state: it is stable outright, or its
   one unstable mode is the one that makes the load fall. */
bool constraint_is_stable(const Path *path, ConstraintKind kind, const PathPoint *point);

/* The freedom that the tangent moves most (Rheinboldt's local parametrisation). */
Status constraint_by_largest_rate(const Path *path, Constraint *constraint);

/* A constraint that keeps its sense round the bend between `rate` and `end_rate`, the tangent at
   `end`. It overwrites `reduced`. Its kind is CONSTRAINT_LOAD if there is no bend. */
Status constraint_by_bend(Path *path, const PathPoint *end, Constraint *constraint);

#endif
