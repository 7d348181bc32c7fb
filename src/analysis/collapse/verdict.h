/* What a collapse analysis puts in the summary, and concludes. All collective. */
#ifndef HONE_ANALYSIS_COLLAPSE_VERDICT_H
#define HONE_ANALYSIS_COLLAPSE_VERDICT_H

#include "analysis/collapse/study.h"

/* Every answer is null until it is known. */
Status collapse_report_start(const Study *study);

/* Adds the case that has just been run to `runs`. Unless it `finished`, the error says why. */
Status collapse_report_run(const Study *study, const CollapseRun *run, bool finished);

/* Says that mode `slot` of the present load is left out. */
Status collapse_report_no_mode(const Study *study, int slot);

/* The answer, from the governing run; or that there is none, if some run could not finish. */
Status collapse_report_answer(const Study *study, const CollapseRun *run);
Status collapse_report_no_answer(const Study *study);

/* Unless the run `finished` going on to the limits, the error says why. */
Status collapse_report_reserve(const Study *study, const CollapseRun *run, bool finished);

/* `factor` is that with the divisions `refined`, or else halved; NaN if that run failed. */
Status collapse_report_mesh(const Study *study, double factor, bool refined);

#endif
