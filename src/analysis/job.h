/* One analysis being run, and shorthands for telling its observer. All collective. */
#ifndef HONE_ANALYSIS_JOB_H
#define HONE_ANALYSIS_JOB_H

#include "analysis/observer.h"
#include "structure/structure.h"

typedef struct Job {
  const Model *model;
  const AnalysisSpec *spec;
  const Layout *layout;
  Structure *structure; /* freshly reset */
  const Observer *observer;
  Arena *arena; /* released when the analysis ends */
  Error *error;

  /* [analysis_count] the full vector that each analysis takes as its imperfection; NULL for those
     that take none. It outlives the job, and is zero until the mode has been offered. */
  double *const *imperfections;
} Job;

/* The key is a printf format: job_number(job, x, "points/%d/factor", k). */
Status job_number(const Job *job, double value, const char *key, ...) PRINTF_LIKE(3);
Status job_integer(const Job *job, int64_t value, const char *key, ...) PRINTF_LIKE(3);
Status job_flag(const Job *job, bool value, const char *key, ...) PRINTF_LIKE(3);
Status job_text(const Job *job, const char *value, const char *key, ...) PRINTF_LIKE(3);
Status job_null(const Job *job, const char *key, ...) PRINTF_LIKE(2);
Status job_empty_list(const Job *job, const char *key, ...) PRINTF_LIKE(2);
Status job_note(const Job *job, NoteKind kind, const char *format, ...) PRINTF_LIKE(3);

/* Puts the watch items' values in the summary under `prefix`, which is "" or ends in '/'. */
Status job_watch(const Job *job, const Fields *fields, const char *prefix);

/* The job's `constant` with the model's prestress, or its load number `index`, in the job's arena.
   `constant` is NULL if there is neither. */
Status job_constant_load(const Job *job, const Load **constant);
Status job_load(const Job *job, int index, Load *load);

/* Fails, as a mechanism, if one of the job's loads has a moment on a free rotation. */
Status job_check_free_rotations(const Job *job);

/* Gives mode `number`, from 1, to the later analyses that take it as their imperfection. */
void job_offer_mode(const Job *job, int number, const double *mode);

#endif
