#include "design/response/limits.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "design/response/timber.h"
#include "design/solver/dense.h"

/* Checkpoints hold these ids. A bound's is -1 - (2 node + side), side 1 being the upper one. A
   check's is 1 + (load member_count + member) TIMBER_CHECKS + check. */
enum { LENGTH_LIMIT = 0, MOST_NAMED = 8 };

/* Limits whose values are this close are taken for mirror images, of which one is enough. */
static const double TWINS = 1e-8;

typedef struct Broken {
  LimitId id;
  double value;
} Broken;

typedef struct {
  int load, member, check;
} CheckName;

static CheckName check_named(const Limits *limits, LimitId id) {
  const int member_count = limits->design->job->model->member_count;
  const LimitId item = (id - 1) / TIMBER_CHECKS;
  return (CheckName){(int)(item / member_count), (int)(item % member_count),
                     (int)((id - 1) % TIMBER_CHECKS)};
}

static int bound_node(LimitId id) {
  return (int)((-1 - id) / 2);
}

/* The change of a bound's value as its node rises. */
static double bound_rate(const Limits *limits, LimitId id) {
  return ((-1 - id) % 2 ? 1 : -1) / limits->design->job->layout->length;
}

static double bound_value(const Limits *limits, LimitId id) {
  const Job *job = limits->design->job;
  const double bound = job->spec->optimize.z[(-1 - id) % 2];
  if (plan_node_stays(&job->model->nodes[bound_node(id)]))
    return -INFINITY;
  return bound_rate(limits, id) * (limits->design->heights[bound_node(id)] - bound);
}

static double length_value(const Limits *limits, double total_length) {
  return total_length / limits->design->job->spec->optimize.max_length - 1;
}

static Status allocate(Limits *limits) {
  const Job *job = limits->design->job;
  const Model *model = job->model;
  TRY(TAKE(job->arena, limits->stresses, limits->stress_count));
  for (int load = 0; load < limits->stress_count; load++)
    TRY(stress_create(limits->design, load, &limits->stresses[load]));
  TRY(TAKE(job->arena, limits->predicted, model->member_count));
  TRY(TAKE(job->arena, limits->moves, model->node_count));
  TRY(TAKE(job->arena, limits->slopes, job->layout->member_count));
  return TAKE(job->arena, limits->broken,
              1 + 2 * (size_t)model->node_count +
                  (size_t)limits->stress_count * model->member_count);
}

Status limits_create(Design *design, Limits *limits) {
  const Job *job = design->job;
  *limits = (Limits){.design = design,
                     .stress_count = job->spec->optimize.has_allowable ? design->load_count : 0};
  return parallel_agree(job->layout->comm, allocate(limits), job->error);
}

static void note_if_above(Limits *limits, LimitId id, double value, double level) {
  if (value > level)
    limits->broken[limits->broken_count++] = (Broken){id, value};
}

static void note_members(Limits *limits, int load, const Governing *members, double level) {
  const int member_count = limits->design->job->model->member_count;
  for (int m = 0; m < member_count; m++) {
    const LimitId item = (LimitId)load * member_count + m;
    note_if_above(limits, 1 + item * TIMBER_CHECKS + (LimitId)members[m].check,
                  members[m].utilisation - 1, level);
  }
}

static int compare_broken(const void *a, const void *b) {
  const Broken *first = a;
  const Broken *second = b;
  if (first->value != second->value)
    return first->value < second->value ? 1 : -1;
  return (first->id > second->id) - (first->id < second->id);
}

static void sort_broken(Limits *limits) {
  qsort(limits->broken, (size_t)limits->broken_count, sizeof *limits->broken, compare_broken);
}

/* Lists what the present design breaks. */
static void find_broken(Limits *limits, double level) {
  limits->broken_count = 0;
  note_if_above(limits, LENGTH_LIMIT, length_value(limits, limits->design->total_length), level);
  for (LimitId id = -1; bound_node(id) < limits->design->job->model->node_count; id--)
    note_if_above(limits, id, bound_value(limits, id), level);
  for (int load = 0; load < limits->stress_count; load++)
    note_members(limits, load, limits->stresses[load].members, level);
  sort_broken(limits);
}

Status limits_evaluate(Limits *limits) {
  const Job *job = limits->design->job;
  limits->utilisation = 0;
  for (int load = 0; load < limits->stress_count; load++) {
    TRY(stress_evaluate(&limits->stresses[load]));
    for (int m = 0; m < job->model->member_count; m++) {
      const double utilisation = limits->stresses[load].members[m].utilisation;
      if (!isfinite(utilisation))
        return FAIL(job->error, HONE_FAILED, "the forces in member %" PRId64 " are not finite",
                    job->model->members[m].id);
      limits->utilisation = fmax(limits->utilisation, utilisation);
    }
  }
  find_broken(limits, 0);
  limits->violation = limits->broken_count > 0 ? limits->broken[0].value : 0;
  return HONE_OK;
}

static Status predict_length(Limits *limits, double *total_length) {
  const Job *job = limits->design->job;
  double growth = 0;
  for (int m = 0; m < job->layout->member_count; m++) {
    const int *ends = job->model->members[job->layout->members[m]].node;
    growth +=
        design_length_slope(limits->design, m) * (limits->moves[ends[1]] - limits->moves[ends[0]]);
  }
  TRY(design_sum(limits->design, &growth, 1));
  *total_length = limits->design->total_length + growth;
  return HONE_OK;
}

/* Lists one of each run of twins, unless the list has one of them already. */
static void list_worst(const Limits *limits, LimitList *list) {
  const Broken *broken = limits->broken;
  for (int first = 0, end = 0; first < limits->broken_count && list->count < list->room;
       first = end) {
    LimitId least = broken[first].id;
    bool listed = false;
    for (; end < limits->broken_count && broken[first].value - broken[end].value <= TWINS &&
           (broken[end].id < 0) == (least < 0);
         end++) {
      least = broken[end].id < least ? broken[end].id : least;
      listed = listed || limit_is_listed(list, broken[end].id);
    }
    if (!listed)
      list->ids[list->count++] = least;
  }
}

Status limits_screen(Limits *limits, const double *step, double level, LimitList *list) {
  Design *design = limits->design;
  const int node_count = design->job->model->node_count;
  surface_moves(&design->surface, step, limits->moves);
  TRY(design_broadcast(design, limits->moves, node_count));
  limits->broken_count = 0;
  double total_length = 0;
  TRY(predict_length(limits, &total_length));
  note_if_above(limits, LENGTH_LIMIT, length_value(limits, total_length), level);
  for (LimitId id = -1; bound_node(id) < node_count; id--) {
    const double value = bound_value(limits, id);
    note_if_above(limits, id, value + bound_rate(limits, id) * limits->moves[bound_node(id)],
                  value <= LINEAR_LIMIT_TOLERANCE ? LINEAR_LIMIT_TOLERANCE : level);
  }
  for (int load = 0; load < limits->stress_count; load++) {
    TRY(stress_predict(&limits->stresses[load], limits->moves, limits->predicted));
    note_members(limits, load, limits->predicted, level);
  }
  sort_broken(limits);
  list_worst(limits, list);
  return HONE_OK;
}

static Status one_limit(Limits *limits, LimitId id, double *value, double *gradient) {
  Design *design = limits->design;
  const Job *job = design->job;
  if (id > LENGTH_LIMIT) {
    const CheckName name = check_named(limits, id);
    TRY(stress_check(&limits->stresses[name.load], name.member, name.check, value, gradient));
    *value -= 1;
    return HONE_OK;
  }
  *value = id < 0 ? bound_value(limits, id) : length_value(limits, design->total_length);
  if (!gradient)
    return HONE_OK;
  if (id < 0) {
    dense_zero(job->model->node_count, design->by_height);
    design->by_height[bound_node(id)] = bound_rate(limits, id);
    surface_gradient(&design->surface, design->by_height, gradient);
    return HONE_OK;
  }
  for (int m = 0; m < job->layout->member_count; m++)
    limits->slopes[m] = design_length_slope(design, m) / job->spec->optimize.max_length;
  return design_gradient(design, limits->slopes, gradient);
}

Status limits_values(Limits *limits, const LimitId *ids, int count, double *values,
                     double *gradients) {
  const int n = limits->design->surface.variable_count;
  for (int k = 0; k < count; k++)
    TRY(one_limit(limits, ids[k], &values[k], gradients ? dense_row(gradients, n, k) : NULL));
  return HONE_OK;
}

static void describe_one(const Limits *limits, Broken broken, char *text, size_t size) {
  const Design *design = limits->design;
  const Job *job = design->job;
  if (broken.id < 0) {
    const int node = bound_node(broken.id);
    snprintf(text, size, "node %" PRId64 " is at z = %.6g", job->model->nodes[node].id,
             design->heights[node]);
  } else if (broken.id == LENGTH_LIMIT) {
    snprintf(text, size, "the members' total length is %.6g, above max_length %.6g",
             design->total_length, job->spec->optimize.max_length);
  } else {
    const CheckName name = check_named(limits, broken.id);
    const bool several = design->load_count > 1;
    snprintf(text, size, "member %" PRId64 " is at %.4g of its limit%s%.24s",
             job->model->members[name.member].id, 1 + broken.value, several ? " under " : "",
             several ? job->spec->loads[name.load].label : "");
  }
}

void limits_describe(Limits *limits, double tolerance, char *text, size_t size) {
  find_broken(limits, tolerance);
  for (int k = 0; k < limits->broken_count; k++) /* so that round-off does not order twins */
    limits->broken[k].value = round(limits->broken[k].value / tolerance / 10) * tolerance * 10;
  sort_broken(limits);
  text[0] = '\0';
  for (int k = 0; k < limits->broken_count && k < MOST_NAMED; k++) {
    snprintf(text + strlen(text), size - strlen(text), "%s", k > 0 ? "; " : "");
    describe_one(limits, limits->broken[k], text + strlen(text), size - strlen(text));
  }
  if (limits->broken_count > MOST_NAMED)
    snprintf(text + strlen(text), size - strlen(text), "; and %d more",
             limits->broken_count - MOST_NAMED);
}
