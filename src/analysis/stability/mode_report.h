/* Tells the observer of a mode: its shape, whether it is overall or local, and where its energy is.
 */
#ifndef HONE_ANALYSIS_STABILITY_MODE_REPORT_H
#define HONE_ANALYSIS_STABILITY_MODE_REPORT_H

#include "analysis/job.h"

/* A mode whose joints move less than this, for a largest translation of 1, is one of members. */
static const double STILL_JOINTS = 0.25;

/* Joints that move less than this, against the mode's largest translation, show only round-off. */
static const double FIXED_JOINTS = 1e-3;

typedef struct {
  const Job *job;
  Fields fields;
  double *scaled;   /* a full vector */
  double *energy;   /* [member_count] */
  char phrase[256]; /* the last mode in words: "local, mostly in members 3 and 7" */
} ModeReporter;

typedef struct {
  int number; /* from 1 */
  double factor;
  const double *mode;
  const StoredTangent *stiffness; /* that measures its energy */
  const char *prefix;             /* of its keys in the summary; ends in '/' */
} ModeReport;

/* Both collective. */
Status mode_reporter_create(const Job *job, ModeReporter *reporter);
Status mode_report(ModeReporter *reporter, const ModeReport *report);

#endif
