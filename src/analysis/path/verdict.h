/* What a nonlinear analysis concludes. The figure that governs comes first. All collective. */
#ifndef HONE_ANALYSIS_PATH_VERDICT_H
#define HONE_ANALYSIS_PATH_VERDICT_H

#include "analysis/path/load_path.h"

/* How the path of one amplitude ended. All doubles, so that a checkpoint can hold a list. */
typedef struct {
  double first_peak; /* its factor; NaN if there is none */
  double unstable;   /* the factor at which it lost stability before that, or NaN */
  double reached;    /* the furthest factor in the sense of loading */
} PathOutcome;

/* Puts `first_peak` in the summary: null unless `found`. */
Status verdict_put_first_peak(const LoadPath *path, bool found);

/* Warns that the path has just gone on past a bifurcation. */
Status verdict_warn_unstable(const LoadPath *path);

/* For the reported path, once it has ended. */
Status verdict_on_path(const LoadPath *path);

/* For any path of a list of amplitudes, once it has ended; and then for the whole list. */
Status verdict_on_amplitude(const LoadPath *path, int index, bool finished, PathOutcome *outcome);
Status verdict_on_amplitudes(const Job *job, const PathOutcome *outcomes);

#endif
