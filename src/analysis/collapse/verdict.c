#include "analysis/collapse/verdict.h"

#include <stdio.h>

/* A mesh error above this is worth a second run. */
static const double LARGE_MESH_ERROR = 0.02;

typedef struct {
  char text[320];
} Description;

/* "snow", or "snow, with mode 2 as the imperfection, reversed". */
static Description describe_case(const Study *study, RunCase run) {
  const char *load = study->job->spec->loads[run.load].label;
  const int mode = run.mode < 0 ? -1 : study->spec->modes[run.mode];
  char name[32] = "the collapse mode";
  Description description;
  if (mode != COLLAPSE_MODE)
    (void)snprintf(name, sizeof name, "mode %d", mode);
  if (run.mode < 0)
    (void)snprintf(description.text, sizeof description.text, "%.220s%s", load,
                   study->spec->mode_count > 0 ? ", on the perfect shape" : "");
  else
    (void)snprintf(description.text, sizeof description.text,
                   "%.220s, with %s%s as the imperfection", load, name,
                   run.sign < 0 ? " reversed" : "");
  return description;
}

Status collapse_report_start(const Study *study) {
  static const char *const KEYS[] = {"factor", "cause",  "deflection", "node",
                                     "strain", "member", "mesh_error"};
  const Job *job = study->job;
  const CollapseSpec *spec = study->spec;
  for (size_t k = 0; k < sizeof KEYS / sizeof *KEYS; k++)
    TRY(job_null(job, "%s", KEYS[k]));
  if (spec->reserve)
    TRY(job_null(job, "reserve"));
  if (spec->required > 0) {
    TRY(job_number(job, spec->required, "required"));
    TRY(job_null(job, "passed"));
  }
  for (Cause cause = FIRST_LIMIT; cause < CAUSE_COUNT; cause++)
    TRY(job_number(job, spec->limits[cause], "limits/%s", CAUSE_NAMES[cause]));
  if (spec->amplitude > 0)
    TRY(job_number(job, spec->amplitude, "amplitude"));
  return job_empty_list(job, "runs");
}

Status collapse_report_run(const Study *study, const CollapseRun *run, bool finished) {
  const Job *job = study->job;
  const RunCase which = study_case(study, study->next);
  const int k = study->listed;
  TRY(job_text(job, job->spec->loads[which.load].label, "runs/%d/load", k));
  if (which.mode < 0)
    TRY(job_null(job, "runs/%d/mode", k));
  else if (study->spec->modes[which.mode] == COLLAPSE_MODE)
    TRY(job_text(job, "collapse", "runs/%d/mode", k));
  else
    TRY(job_integer(job, study->spec->modes[which.mode], "runs/%d/mode", k));
  TRY(job_integer(job, which.sign, "runs/%d/sign", k));
  TRY(job_null(job, "runs/%d/removed", k));
  TRY(job_number(job, finished ? run->collapse.factor : NAN, "runs/%d/factor", k));
  TRY(finished ? job_text(job, CAUSE_NAMES[run->cause], "runs/%d/cause", k)
               : job_null(job, "runs/%d/cause", k));
  TRY(job_text(job, finished ? "completed" : "failed", "runs/%d/status", k));
  if (which.mode >= 0 && study->spec->modes[which.mode] != COLLAPSE_MODE)
    TRY(job_number(job, study->mode_factors[which.mode], "runs/%d/buckling_factor", k));
  if (study->governing == study->next)
    TRY(job_integer(job, k, "governing_run"));
  if (finished)
    return study->case_count == 1 ? HONE_OK
                                  : job_note(job, NOTE_INFO, "run %d, under %s: %.5g (%s)", k + 1,
                                             describe_case(study, which).text, run->collapse.factor,
                                             CAUSE_NAMES[run->cause]);
  TRY(job_number(job, run->collapse.factor, "runs/%d/sure_factor", k));
  TRY(job_text(job, job->error->message, "runs/%d/message", k));
  return study->case_count == 1 ? HONE_OK
                                : job_note(job, NOTE_WARNING, "under %s: %s",
                                           describe_case(study, which).text, job->error->message);
}

Status collapse_report_no_mode(const Study *study, int slot) {
  const Job *job = study->job;
  const char *load = job->spec->loads[study_case(study, study->next).load].label;
  if (study->spec->modes[slot] == COLLAPSE_MODE)
    return job_note(
        job, NOTE_WARNING,
        "under %s the perfect shape has no collapse mode that moves the joints, so that "
        "imperfection is left out",
        load);
  return job_note(
      job, NOTE_WARNING,
      "under %s too few of the lowest buckling modes move the joints to give a mode %d, "
      "so that imperfection is left out",
      load, study->spec->modes[slot]);
}

static long long member_id(const Study *study, Extreme extreme) {
  return study->job->model->members[extreme.index].id;
}

static Description describe_cause(const Study *study, const CollapseRun *run) {
  const Demands *demands = &run->collapse.demands;
  const double limit = study->spec->limits[run->cause];
  Description description;
  char *text = description.text;
  if (run->cause == CAUSE_STRAIN)
    (void)snprintf(text, sizeof description, "member %lld reaches the limit on strain, %g",
                   member_id(study, demands->strain), limit);
  else if (run->cause == CAUSE_SHEAR)
    (void)snprintf(text, sizeof description,
                   "member %lld reaches its plastic resistance in shear or torsion",
                   member_id(study, demands->shear));
  else if (run->cause == CAUSE_DEFLECTION)
    (void)snprintf(text, sizeof description, "the deflection reaches its limit, %g", limit);
  else
    (void)snprintf(text, sizeof description, "%s",
                   run->cause == CAUSE_BIFURCATION ? "stability is lost at a bifurcation"
                                                   : "the load reaches a limit point");
  return description;
}

/* `node` is the joint that moves most, even where the inside of a member moves more. */
static Status report_place(const Study *study, const RunState *state) {
  const Job *job = study->job;
  const Demands *demands = &state->demands;
  const char *unit = job->model->length_unit;
  const long long node = job->model->nodes[demands->joint.index].id;
  const bool inside = demands->interior.value > demands->joint.value;
  TRY(job_integer(job, state->step, "step"));
  TRY(job_number(job, demands_deflection(demands), "deflection"));
  TRY(job_integer(job, node, "node"));
  if (inside)
    TRY(job_integer(job, member_id(study, demands->interior), "deflected_member"));
  if (demands->shear.value > 0) {
    TRY(job_number(job, demands->shear.value, "shear/share"));
    TRY(job_integer(job, member_id(study, demands->shear), "shear/member"));
  }
  TRY(job_note(job, NOTE_VERDICT, "The largest deflection is then %.4g%s%s, %s %lld.",
               demands_deflection(demands), *unit ? " " : "", unit,
               inside ? "inside member" : "at node",
               inside ? member_id(study, demands->interior) : node));
  if (demands->strain.value == 0)
    return HONE_OK;
  TRY(job_number(job, demands->strain.value, "strain"));
  TRY(job_integer(job, member_id(study, demands->strain), "member"));
  return job_note(job, NOTE_VERDICT, "The largest strain is then %.3g, in member %lld.",
                  demands->strain.value, member_id(study, demands->strain));
}

static Status report_check(const Study *study, bool passed) {
  TRY(job_flag(study->job, passed, "passed"));
  return job_note(study->job, NOTE_VERDICT, "The check %s: a factor of %g is required.",
                  passed ? "passes" : "FAILS", study->spec->required);
}

Status collapse_report_answer(const Study *study, const CollapseRun *run) {
  const Job *job = study->job;
  const bool upper_bound = !study->imperfect && !model_has_bow(job->model);
  TRY(job_number(job, study->lowest, "factor"));
  TRY(job_text(job, CAUSE_NAMES[run->cause], "cause"));
  TRY(job_flag(job, upper_bound, "upper_bound"));
  TRY(job_note(job, NOTE_VERDICT, "Collapse factor %.5g%s: %s%s.", study->lowest,
               upper_bound ? ", an upper bound" : "", describe_cause(study, run).text,
               run->collapse.step == 0 ? ", under the constant load alone" : ""));
  if (study->spec->required > 0)
    TRY(report_check(study, study->lowest >= study->spec->required));
  if (study->listed > 1)
    TRY(job_note(job, NOTE_VERDICT, "It is the lowest of %d runs, under %s.", study->listed,
                 describe_case(study, study_case(study, study->governing)).text));
  TRY(report_place(study, &run->collapse));
  if (upper_bound)
    TRY(job_note(
        job, NOTE_WARNING,
        "the model has no imperfection and no bow, so the factor is an upper bound: a real "
        "structure may carry much less"));
  return HONE_OK;
}

Status collapse_report_no_answer(const Study *study) {
  const Job *job = study->job;
  TRY(job_number(job, study->lowest, "sure_factor"));
  if (study->lowest > 0)
    TRY(job_note(job, NOTE_VERDICT,
                 "The collapse factor is not known. The structure stands up to a factor of %.5g.",
                 study->lowest));
  else
    TRY(job_note(job, NOTE_VERDICT, "The collapse factor is not known."));
  return study->lowest_ended < study->spec->required ? report_check(study, false) : HONE_OK;
}

Status collapse_report_reserve(const Study *study, const CollapseRun *run, bool finished) {
  const Job *job = study->job;
  const double highest = run->path.continuation.control.highest;
  if (!finished)
    return job_note(job, NOTE_WARNING,
                    "the reserve is not known: it is at least %.5g, but short of the limits %s",
                    highest, job->error->message);
  TRY(job_number(job, highest, "reserve"));
  return job_note(job, NOTE_VERDICT,
                  "Going on to the limits, the highest factor is %.5g. That is a reserve after "
                  "collapse, not a capacity.",
                  highest);
}

/* Richardson's estimate. With an error of order p, doubling the divisions removes 1 - 2^-p of it,
   and halving them adds 2^p - 1 times it. Here p is at least 2, in hinges too. */
Status collapse_report_mesh(const Study *study, double factor, bool refined) {
  const Job *job = study->job;
  if (isnan(factor))
    return job_note(job, NOTE_WARNING, "the mesh error is not known: with other divisions, %s",
                    job->error->message);
  const double ratio = 4;
  const double change = study->lowest > 0 ? factor / study->lowest - 1 : 0;
  const double error = refined ? change * ratio / (ratio - 1) : -change / (ratio - 1);
  TRY(job_number(job, fabs(error), "mesh_error"));
  if (fabs(error) < 10 * PEAK_TOLERANCE)
    return job_note(job, NOTE_VERDICT, "Finer members would change the factor by less than 0.1%%.");
  TRY(job_note(job, NOTE_VERDICT, "Finer members would %s the factor by about %.2g%%.",
               error < 0 ? "lower" : "raise", 100 * fabs(error)));
  if (fabs(error) <= LARGE_MESH_ERROR)
    return HONE_OK;
  return job_note(job, NOTE_WARNING, "the mesh error is about %.2g%%: %s", 100 * fabs(error),
                  refined ? "give the beams more `divisions`"
                          : "draw the beams that yield as several members");
}
