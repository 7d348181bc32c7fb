#include "output/report/extremes.h"

#include <math.h>

#include "output/summary.h"

enum { RANKED = 10, MEASURE_COUNT = 4 };
static const char *const MEASURE_NAMES[MEASURE_COUNT] = {"utilisation", "compression", "tension",
                                                         "moment"};

/* The members with the highest positive scores, highest first. */
typedef struct {
  int count, members[RANKED];
  double scores[RANKED];
} Ranking;

static void offer(Ranking *ranking, int member, double score) {
  if (!(score > ranking->scores[RANKED - 1]))
    return;
  ranking->count += ranking->count < RANKED;
  int place = ranking->count - 1;
  for (; place > 0 && score > ranking->scores[place - 1]; place--) {
    ranking->members[place] = ranking->members[place - 1];
    ranking->scores[place] = ranking->scores[place - 1];
  }
  ranking->members[place] = member;
  ranking->scores[place] = score;
}

/* NaN where the field was not stored. */
typedef struct {
  double utilisation, axial, moment;
} Demand;

static Demand demand_on(const StoredFrame *frame, int member) {
  return (Demand){frame->utilisation ? frame->utilisation[member] : NAN,
                  frame->force ? stored_axial_force(frame, member) : NAN,
                  frame->force ? stored_moment(frame, member) : NAN};
}

static json_t *member_row(const DisplayMesh *mesh, const StoredFrame *frame, int m) {
  const StoredModel *model = mesh->model;
  const Demand demand = demand_on(frame, m);
  return json_pack("{sI si s[II] so so so so so*}", "id", (json_int_t)model->member_ids[m], "line",
                   mesh->member_line[m], "nodes", (json_int_t)model->node_ids[model->ends[m][0]],
                   (json_int_t)model->node_ids[model->ends[m][1]], "section",
                   summary_text(model->section_names.texts[model->section[m]]), "utilisation",
                   summary_number(demand.utilisation), "axial", summary_number(demand.axial),
                   "moment", summary_number(demand.moment), "state",
                   frame->state ? json_integer(frame->state[m]) : NULL);
}

static Status pack_rankings(const DisplayMesh *mesh, const StoredFrame *frame, const Packer *packer,
                            json_t *into) {
  Ranking rankings[MEASURE_COUNT] = {0};
  for (int m = 0; m < mesh->model->member_count; m++) {
    const Demand demand = demand_on(frame, m);
    const double scores[MEASURE_COUNT] = {demand.utilisation, -demand.axial, demand.axial,
                                          demand.moment};
    for (int k = 0; k < MEASURE_COUNT; k++)
      offer(&rankings[k], m, scores[k]);
  }
  for (int k = 0; k < MEASURE_COUNT; k++) {
    json_t *rows = json_array();
    TRY(pack_set(packer, into, MEASURE_NAMES[k], rows));
    for (int place = 0; place < rankings[k].count; place++)
      TRY(pack_append(packer, rows, member_row(mesh, frame, rankings[k].members[place])));
  }
  return HONE_OK;
}

static json_t *largest_displacement(const StoredModel *model, const StoredFrame *frame) {
  int furthest = 0;
  double largest = 0;
  for (int n = 0; n < model->node_count; n++) {
    const double *u = frame->displacement[n];
    const double square = u[0] * u[0] + u[1] * u[1] + u[2] * u[2];
    if (square > largest) {
      largest = square;
      furthest = n;
    }
  }
  return json_pack("{sI so}", "node", (json_int_t)model->node_ids[furthest], "size",
                   summary_number(sqrt(largest)));
}

static json_t *reaction_sum(const StoredModel *model, const StoredFrame *frame) {
  double sum[3] = {0};
  for (int n = 0; n < model->node_count; n++)
    for (int d = 0; d < 3; d++)
      sum[d] += frame->reaction[n][d];
  return json_pack("[ooo]", summary_number(sum[0]), summary_number(sum[1]), summary_number(sum[2]));
}

Status extremes_pack(const DisplayMesh *mesh, const StoredFrame *frame, const Packer *packer,
                     json_t *analysis) {
  json_t *extremes = json_object();
  TRY(pack_set(packer, analysis, "extremes", extremes));
  if (frame->displacement)
    TRY(pack_set(packer, extremes, "displacement", largest_displacement(mesh->model, frame)));
  if (frame->reaction)
    TRY(pack_set(packer, extremes, "reaction", reaction_sum(mesh->model, frame)));
  return pack_rankings(mesh, frame, packer, extremes);
}
