/* Event detection: what a converged step did, read from its two ends, and the watch for the first
   limit point. No MPI. */
#ifndef HONE_ANALYSIS_CONTINUATION_EVENTS_H
#define HONE_ANALYSIS_CONTINUATION_EVENTS_H

#include "analysis/continuation/step.h"

/* `sense` is the sign of the factor's change while the leg loads. `elastic_change` is the size of
   the change that the elastic structure would show. */
Course course_of(const PathPoint *before, const Step *step, double sense, double elastic_change);

/* How far above its start the factor may have risen within the step, if it peaked there; else 0.
   `where` gets the share of the step at which to look for that peak. */
double course_hidden_rise(const Course *course, double *where);

/* The same for a fall to a minimum. */
double course_hidden_fall(const Course *course, double *where);

/* The local test on one member: above 1 it may have snapped within the step. It takes the member's
   totals and its rates at both ends, and the factor's change by the tangent at each end. */
double member_jump(const MemberMotion totals[2], const MemberMotion rates[2],
                   const double slopes[2], MemberScale scale);

/* The first limit point is the first top from which the load falls by DIP. */
typedef struct {
  double top;   /* the highest factor up to that, positive in the sense of loading */
  bool falling; /* the path has since been below it, or is about to be */
  bool found;
} PeakWatch;

/* Whether the load has fallen far enough at `factor`. `scale` is the largest size of any so far. */
bool peak_watch_confirms(const PeakWatch *watch, double factor, double scale);

/* Enters a step's end. Gives whether that is the new top. */
bool peak_watch_enter(PeakWatch *watch, double factor, double end_slope, double scale);

#endif
