#include "analysis/path/verdict.h"

#include <limits.h>

/* Times the yield strain. EN 1993-1-1 relies on a steel reaching 15, and thin walls buckle sooner;
   but the strain at one section of a hinge overstates that over a gauge length. */
static const double LARGE_STRAIN = 25;

Status verdict_put_first_peak(const LoadPath *path, bool found) {
  if (!found)
    return job_null(path->job, "first_peak");
  TRY(job_integer(path->job, path->top.step, "first_peak/step"));
  return job_number(path->job, path->top.factor, "first_peak/factor");
}

Status verdict_warn_unstable(const LoadPath *path) {
  const Job *job = path->job;
  const char *meaning = "a real structure would leave it. To follow that, use `branch: switch` or "
                        "an `imperfection`";
  if (job->spec->path.switch_branch || job->spec->path.imperfection.from >= 0)
    meaning = "a real structure would leave it, in a mode that this path does not follow";
  if (load_path_has_peak(path) && path->top.step < path->step)
    meaning = "it has passed a bifurcation after its peak, and keeps to its branch";
  TRY(job_integer(job, path->unstable.step, "unstable_from/step"));
  TRY(job_number(job, path->unstable.factor, "unstable_from/factor"));
  return job_note(job, NOTE_WARNING,
                  "from step %d (factor %.6g) the path goes on in an unstable state: %s",
                  path->unstable.step, path->unstable.factor, meaning);
}

static bool is_unstable_first(const LoadPath *path) {
  return path->unstable.step >= 0 &&
         (!load_path_has_peak(path) || path->unstable.step < path->top.step);
}

static double furthest_factor(const LoadPath *path) {
  const StepControl *control = &path->continuation.control;
  return control->lowest < -control->highest ? control->lowest : control->highest;
}

/* `peak` is the highest factor, whether or not it is the first limit point. */
static Status put_highest(const LoadPath *path) {
  const Continuation *continuation = &path->continuation;
  const bool turned_back = path->rules.control == CONTROL_LOAD && !continuation->at_peak;
  const bool passed =
      !turned_back && path->highest.factor > 0 &&
      (continuation->at_peak || (path->highest.step < path->step && continuation->control.peaked));
  TRY(job_integer(path->job, path->highest.step, "peak/step"));
  TRY(job_number(path->job, path->highest.factor, "peak/factor"));
  return job_flag(path->job, passed, "peak/passed");
}

static Status say_peak(const LoadPath *path) {
  const Job *job = path->job;
  const double last = path->continuation.path.at.factor, furthest = furthest_factor(path);
  if (!load_path_has_peak(path) && furthest < 0)
    return job_note(job, NOTE_VERDICT,
                    "No peak was reached, and the load acts in reverse: the lowest factor is %.6g, "
                    "and the path ends at %.6g.",
                    furthest, last);
  if (!load_path_has_peak(path))
    return job_note(job, NOTE_VERDICT,
                    "No peak was reached: the highest load factor is %.6g, at step %d.",
                    path->highest.factor, path->highest.step);
  TRY(job_note(job, NOTE_VERDICT, "Peak load factor %.6g at step %d%s; the path ends at %.6g.",
               path->top.factor, path->top.step,
               path->top.factor < 0 ? ", with the load reversed" : "", last));
  if (fabs(furthest) > (1 + PEAK_TOLERANCE) * fabs(path->top.factor))
    TRY(job_note(job, NOTE_VERDICT,
                 "After that first peak the factor reaches %.6g, but by then the structure has "
                 "already failed.",
                 furthest));
  if (path->top_utilisation > LARGE_STRAIN)
    TRY(job_note(job, NOTE_WARNING,
                 "at the peak the strain is %.0f times that of yield. A real member may tear or "
                 "buckle locally before that; `type: collapse` stops at a limit of strain",
                 path->top_utilisation));
  return HONE_OK;
}

Status verdict_on_path(const LoadPath *path) {
  const Job *job = path->job;
  const bool peaked = load_path_has_peak(path);
  const int snaps = path->continuation.control.snaps;
  TRY(verdict_put_first_peak(path, peaked));
  TRY(put_highest(path));
  if (is_unstable_first(path))
    TRY(job_note(
        job, NOTE_VERDICT,
        "Stability is lost at factor %.6g (step %d). The path is unstable from there, so a "
        "real structure may carry no more.",
        path->unstable.factor, path->unstable.step));
  TRY(say_peak(path));
  if (snaps > 0)
    TRY(job_note(
        job, NOTE_VERDICT,
        "Crossed %d snap-back%s to the next stable state. That released %.2g%% of the work "
        "done, which the check on energy cannot test.",
        snaps, snaps == 1 ? "" : "s", 100 * energy_balance_released_share(&path->energy)));
  return member_events_say(&path->events, job, peaked ? path->top.step : INT_MAX, "the peak");
}

Status verdict_on_amplitude(const LoadPath *path, int index, bool finished, PathOutcome *outcome) {
  static const char *const NAMES[] = {"amplitude", "peak_factor"};
  const Job *job = path->job;
  const StepControl *control = &path->continuation.control;
  const double values[] = {job->spec->path.imperfection.amplitudes[index],
                           path->under_constant ? 0 : control->highest};
  *outcome = (PathOutcome){load_path_has_peak(path) ? path->top.factor : NAN,
                           is_unstable_first(path) ? path->unstable.factor : NAN,
                           path->under_constant ? 0 : furthest_factor(path)};
  for (int k = 0; k < 2; k++)
    TRY(job_number(job, values[k], "sensitivity/%d/%s", index, NAMES[k]));
  TRY(job_flag(job, !path->under_constant && (control->peaked || path->continuation.at_peak),
               "sensitivity/%d/passed", index));
  TRY(job_flag(job, finished, "sensitivity/%d/completed", index));
  TRY(job->observer->row(job->observer->context, &(Row){"sensitivity", 2, NAMES, values}));
  if (!isnan(outcome->unstable))
    return job_note(job, NOTE_VERDICT, "Imperfection %.4g: stability is lost at factor %.6g.",
                    values[0], outcome->unstable);
  const bool peaked = !isnan(outcome->first_peak);
  return job_note(job, NOTE_VERDICT, "Imperfection %.4g: %s factor %.6g.", values[0],
                  peaked ? "peak" : "no peak up to",
                  peaked ? outcome->first_peak : outcome->reached);
}

static double failing_factor(const PathOutcome *outcome) {
  return isnan(outcome->unstable) ? outcome->first_peak : outcome->unstable;
}

Status verdict_on_amplitudes(const Job *job, const PathOutcome *outcomes) {
  const Imperfection *imperfection = &job->spec->path.imperfection;
  int lowest = -1, open = -1;
  for (int k = 0; k < imperfection->amplitude_count; k++) {
    const PathOutcome *outcome = &outcomes[k];
    TRY(job_number(job, outcome->first_peak, "sensitivity/%d/first_peak", k));
    if (!isnan(failing_factor(outcome))) {
      if (lowest < 0 || fabs(failing_factor(outcome)) < fabs(failing_factor(&outcomes[lowest])))
        lowest = k;
    } else if (open < 0 || fabs(outcome->reached) < fabs(outcomes[open].reached)) {
      open = k;
    }
  }
  if (open >= 0) {
    TRY(job_null(job, "lowest_peak"));
    return job_note(
        job, NOTE_HEADLINE,
        "The lowest peak of the %d paths is not known: with an imperfection of %.4g the "
        "path ends with no peak, at a factor of %.6g.",
        imperfection->amplitude_count, imperfection->amplitudes[open], outcomes[open].reached);
  }
  const bool unstable = !isnan(outcomes[lowest].unstable);
  TRY(job_number(job, failing_factor(&outcomes[lowest]), "lowest_peak/factor"));
  TRY(job_number(job, imperfection->amplitudes[lowest], "lowest_peak/amplitude"));
  TRY(job_text(job, unstable ? "bifurcation" : "limit", "lowest_peak/kind"));
  return job_note(job, NOTE_HEADLINE,
                  "Lowest %s of the %d paths: factor %.6g, with an imperfection of %.4g. The lines "
                  "below start with the first path.",
                  unstable ? "loss of stability" : "peak", imperfection->amplitude_count,
                  failing_factor(&outcomes[lowest]), imperfection->amplitudes[lowest]);
}
