/* What a converged step did, read from its two ends. No MPI. */
#ifndef HONE_ANALYSIS_PATH_JUDGE_H
#define HONE_ANALYSIS_PATH_JUDGE_H

#include "analysis/path/path.h"

/* Slopes and changes of the factor over the step, positive in the sense of loading. */
typedef struct {
  double start, change, end;
  bool turned;     /* the factor went through a maximum or a minimum */
  bool snapped;    /* the ends lie on different stretches of the path, with a snap between */
  bool backwards;  /* the end's tangent says that the step unloaded, or ran against the path */
  int unexplained; /* the change in negative pivots that turning does not account for */
} Course;

/* `elastic_change` is the size of the factor's change that the elastic structure would show. */
Course judge_course(const Path *path, const StepPlan *plan, const Step *step, double sense,
                    double elastic_change);

/* How far above its start the factor may have risen within the step, if it peaked there; else 0.
   `where` gets the share of the step at which to look for that peak. */
double judge_hidden_rise(const Course *course, double *where);

#endif
