/* `type: linear`: each load in turn, and the envelope of them all. */
#include "analysis/linear.h"

#include <math.h>
#include <stdio.h>

#include "analysis/caveats.h"
#include "analysis/linear_solver.h"
#include "analysis/reactions.h"
#include "base/words.h"
#include "member/spring.h"
#include "structure/vector.h"

/* The largest of something over the loads so far: `where` has it under load number `load`. */
typedef struct {
  Extreme where;
  int load;
} Worst;

typedef struct {
  const Job *job;
  LinearSolver solver;
  Load variable;
  Loading loading;
  Fields fields;
  double *u;
  double *watched;      /* [watch_count] under the present load */
  Extreme (*bounds)[2]; /* [watch_count] the least, negated, and the most; each index is a load's */
  Worst moved, strained, shear, slender;
  double reaction_error;
  bool warned_of_sag;
} Linear;

static bool has_several(const Linear *run) {
  return run->job->spec->load_count > 1;
}

static const char *label_of(const Linear *run, int load) {
  return run->job->spec->loads[load].label;
}

/* ", under snow" if there is more than one load. */
static Phrase under(const Linear *run, int load) {
  Phrase phrase = {""};
  if (has_several(run))
    (void)snprintf(phrase.text, sizeof phrase.text, ", under %.300s", label_of(run, load));
  return phrase;
}

static void offer(Worst *worst, Extreme where, int load) {
  if (load == 0 || where.value > worst->where.value)
    *worst = (Worst){where, load};
}

static Status enter_extremes(Linear *run, int load) {
  const Job *job = run->job;
  const Layout *layout = job->layout;
  struct {
    Extreme moved, strained;
  } largest = {{0, 0}, {0, 0}};
  Overloads overloads;
  for (int n = 0; n < layout->owned_count; n++)
    extreme_offer(&largest.moved, vec3_norm(vec3_load(run->fields.displacement[n])),
                  layout->nodes[n]);
  for (int m = 0; m < layout->member_count; m++)
    extreme_offer(&largest.strained, run->fields.utilisation[m], layout->members[m]);
  TRY(parallel_extremes(layout->comm, &largest, sizeof largest, job->error));
  TRY(structure_overloads(job->structure, &run->fields, &overloads));
  offer(&run->moved, largest.moved, load);
  offer(&run->strained, largest.strained, load);
  offer(&run->shear, overloads.shear, load);
  offer(&run->slender, overloads.slender, load);
  if (!has_several(run))
    return HONE_OK;
  TRY(job_text(job, label_of(run, load), "runs/%d/load", load));
  TRY(job_number(job, largest.moved.value, "runs/%d/deflection", load));
  TRY(job_integer(job, job->model->nodes[largest.moved.index].id, "runs/%d/node", load));
  if (!(largest.strained.value > 0))
    return HONE_OK;
  TRY(job_number(job, largest.strained.value, "runs/%d/utilisation", load));
  return job_integer(job, job->model->members[largest.strained.index].id, "runs/%d/member", load);
}

static Status enter_watches(Linear *run, int load) {
  const Job *job = run->job;
  const AnalysisSpec *spec = job->spec;
  TRY(fields_watch(job->layout, &run->fields, spec->watches, spec->watch_count, run->watched));
  for (int k = 0; k < spec->watch_count; k++) {
    for (int side = 0; side < 2; side++) {
      const Extreme value = {side ? run->watched[k] : -run->watched[k], load};
      if (load == 0 || value.value > run->bounds[k][side].value)
        run->bounds[k][side] = value;
    }
    if (has_several(run))
      TRY(job_number(job, run->watched[k], "runs/%d/watch/%s", load, spec->watches[k].label));
  }
  return HONE_OK;
}

static Status report_slack(Linear *run, int load) {
  const Job *job = run->job;
  MemberTotals members;
  if (!job->structure->has_one_way)
    return HONE_OK;
  TRY(structure_member_totals(job->structure, &members));
  TRY(has_several(run) ? job_integer(job, members.slack, "runs/%d/slack_members", load)
                       : job_integer(job, members.slack, "slack_members"));
  if (run->solver.loose)
    TRY(job_note(job, NOTE_WARNING,
                 "%s%s. The load does not drive it, so the forces hold, but that movement is not "
                 "known",
                 run->solver.mechanism.message, under(run, load).text));
  return run->warned_of_sag ? HONE_OK
                            : caveat_of_sag(job, run->loading, &run->fields, &run->warned_of_sag);
}

static Status take_load(Linear *run, int load) {
  const Job *job = run->job;
  Structure *structure = job->structure;
  ReactionBalance balance;
  load_set(job->layout, structure->sections, job->spec->loads[load].weights, &run->variable);
  structure_forget(structure);
  const Status status = linear_solver_solve(&run->solver, run->loading, run->u);
  if (status == HONE_FAILED)
    return FAIL(job->error, status, "%s%s", job->error->message, under(run, load).text);
  TRY(status);
  TRY(structure_commit(structure));
  TRY(structure_fields(structure, true, &run->fields));
  TRY(reactions_balance(structure, run->loading, &run->fields, &balance));
  run->reaction_error =
      fmax(run->reaction_error, balance.scale > 0 ? balance.resultant / balance.scale : 0);
  const Frame frame = {.kind = FRAME_STEP,
                       .number = load + has_several(run),
                       .factor = 1,
                       .landmark = true,
                       .fields = &run->fields};
  TRY(job->observer->frame(job->observer->context, &frame));
  TRY(enter_extremes(run, load));
  TRY(enter_watches(run, load));
  TRY(report_slack(run, load));
  return load == 0 ? caveat_of_move(job, run->u, "the deflection") : HONE_OK;
}

/* `watch` has the value that is largest in size. */
static Status report_watches(const Linear *run) {
  static const char *const SIDES[] = {"min", "max"};
  const Job *job = run->job;
  for (int k = 0; k < job->spec->watch_count; k++) {
    const char *item = job->spec->watches[k].label;
    const Extreme *bounds = run->bounds[k];
    TRY(job_number(job, bounds[0].value > bounds[1].value ? -bounds[0].value : bounds[1].value,
                   "watch/%s", item));
    for (int side = 0; side < 2 && has_several(run); side++) {
      TRY(job_number(job, (side ? 1 : -1) * bounds[side].value + 0.0, "envelope/%s/%s", item,
                     SIDES[side]));
      TRY(job_text(job, label_of(run, bounds[side].index), "envelope/%s/%s_load", item,
                   SIDES[side]));
    }
  }
  return HONE_OK;
}

static Status report_extremes(const Linear *run) {
  const Job *job = run->job;
  const Extreme moved = run->moved.where, strained = run->strained.where;
  if (has_several(run))
    TRY(job_integer(job, strained.value > 0 ? run->strained.load : run->moved.load,
                    "governing_run"));
  TRY(job_note(job, NOTE_VERDICT, "Largest displacement: %.5g%s%s, at node %lld%s.", moved.value,
               *job->model->length_unit ? " " : "", job->model->length_unit,
               (long long)job->model->nodes[moved.index].id, under(run, run->moved.load).text));
  if (!(strained.value > 0))
    return HONE_OK;
  const long long member = job->model->members[strained.index].id;
  TRY(job_integer(job, member, "utilisation/member"));
  TRY(job_number(job, strained.value, "utilisation/value"));
  TRY(job_note(job, NOTE_VERDICT, "Most strained: member %lld, at %.3g of its yield strain%s.",
               member, strained.value, under(run, run->strained.load).text));
  if (strained.value <= 1)
    return HONE_OK;
  return job_note(job, NOTE_WARNING,
                  "member %lld is past yield, which a linear analysis does not follow", member);
}

static Status warn_of_springs(const Job *job) {
  for (int j = 0; j < job->model->joint_count; j++)
    for (int d = 0; d < 6; d++)
      if (!spring_is_linear(&job->model->joints[j].springs[d]))
        return job_note(job, NOTE_WARNING,
                        "a linear analysis takes the springs of joint '%s' at their stiffness k, "
                        "with no slack or yield",
                        job->model->joints[j].name);
  return HONE_OK;
}

static Status report(const Linear *run, int64_t factorisations) {
  const Job *job = run->job;
  bool warned = false;
  TRY(report_watches(run));
  TRY(job_number(job, run->reaction_error, "checks/reactions"));
  TRY(job_integer(job, factorisations, "factorisations"));
  TRY(warn_of_springs(job));
  TRY(report_extremes(run));
  TRY(caveat_of_shear(job, run->shear.where, "", &warned));
  return caveat_of_slenderness(job, run->slender.where, "", &warned);
}

Status linear_run(const Job *job) {
  const int64_t before = job->structure->effort.factorisations;
  Linear run = {.job = job};
  run.loading = (Loading){.variable = &run.variable, .factor = 1};
  TRY(job_load(job, 0, &run.variable));
  TRY(job_constant_load(job, &run.loading.constant));
  TRY(vector_create(job->structure, job->arena, &run.u));
  TRY(fields_create(job->layout, job->arena, &run.fields));
  TRY(TAKE(job->arena, run.watched, job->spec->watch_count));
  TRY(TAKE(job->arena, run.bounds, job->spec->watch_count));
  TRY(linear_solver_create(job->structure, job->arena, &run.solver));
  TRY(caveat_of_mechanism(job, linear_solver_begin(&run.solver, run.loading.constant, run.u)));
  for (int load = 0; load < job->spec->load_count; load++) {
    job->observer->progress(job->observer->context, (double)load / job->spec->load_count,
                            label_of(&run, load));
    TRY(take_load(&run, load));
  }
  return report(&run, job->structure->effort.factorisations - before);
}
