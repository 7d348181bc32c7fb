/* What path.c shares with Newton's method. */
#ifndef HONE_ANALYSIS_PATH_TANGENT_H
#define HONE_ANALYSIS_PATH_TANGENT_H

#include "analysis/path/path.h"

Evaluation path_evaluation(const Path *path, double factor);

/* The goal at the trial pose, scaled like a full vector. Left alone if there is none. */
Status path_measure_goal(const Path *path, double *goal);

/* Takes the status of a solve: an iterative solver that gives up only fails the step. */
Status path_solve(Status status, bool *solved);

/* Factors the last condensed tangent K. Finds end_rate, the rates and pivots of `point`, and
   correction = K^-1 residual. */
Status path_factor(Path *path, PathPoint *point, bool *solved);

#endif
