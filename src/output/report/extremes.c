#include "output/report/extremes.h"

#include <math.h>

#include "base/vec3.h"
#include "output/summary.h"

static const char *const MEASURE_NAMES[MEASURE_COUNT] = {"utilisation", "compression", "tension",
                                                         "moment"};

/* A member has one place, with its highest score. */
static void offer(Ranking *ranking, Demand demand) {
  if (!(demand.score > ranking->places[RANKED - 1].score))
    return;
  int place = 0;
  while (place < ranking->count && place < RANKED - 1 &&
         ranking->places[place].member != demand.member)
    place++;
  if (!(demand.score > ranking->places[place].score))
    return;
  ranking->count += place == ranking->count;
  for (; place > 0 && demand.score > ranking->places[place - 1].score; place--)
    ranking->places[place] = ranking->places[place - 1];
  ranking->places[place] = demand;
}

void extremes_add(Extremes *extremes, const StoredModel *model, const StoredFrame *frame,
                  int number) {
  for (int m = 0; m < model->member_count; m++) {
    Demand demand = {.member = m,
                     .number = number,
                     .state = frame->state ? frame->state[m] : -1,
                     .utilisation = frame->utilisation ? frame->utilisation[m] : NAN,
                     .axial = frame->force ? stored_axial_force(frame, m) : NAN,
                     .moment = frame->force ? stored_moment(frame, m) : NAN};
    const double scores[MEASURE_COUNT] = {demand.utilisation, -demand.axial, demand.axial,
                                          demand.moment};
    for (int k = 0; k < MEASURE_COUNT; k++) {
      demand.score = scores[k];
      offer(&extremes->rankings[k], demand);
    }
  }
  for (int n = 0; frame->displacement && n < model->node_count; n++) {
    const double movement = vec3_norm(vec3_load(frame->displacement[n]));
    if (movement > extremes->movement) {
      extremes->movement = movement;
      extremes->node = n;
      extremes->number = number;
    }
  }
}

static json_t *member_row(const DisplayMesh *mesh, const Demand *demand) {
  const StoredModel *model = mesh->model;
  const int m = demand->member;
  return json_pack("{sI si si s[II] so so so so so*}", "id", (json_int_t)model->member_ids[m],
                   "line", mesh->member_line[m], "number", demand->number, "nodes",
                   (json_int_t)model->node_ids[model->ends[m][0]],
                   (json_int_t)model->node_ids[model->ends[m][1]], "section",
                   summary_text(model->section_names.texts[model->section[m]]), "utilisation",
                   summary_number(demand->utilisation), "axial", summary_number(demand->axial),
                   "moment", summary_number(demand->moment), "state",
                   demand->state >= 0 ? json_integer(demand->state) : NULL);
}

static json_t *reaction_sum(const StoredModel *model, const StoredFrame *frame) {
  double sum[3] = {0};
  for (int n = 0; n < model->node_count; n++)
    for (int d = 0; d < 3; d++)
      sum[d] += frame->reaction[n][d];
  return json_pack("[ooo]", summary_number(sum[0]), summary_number(sum[1]), summary_number(sum[2]));
}

Status extremes_pack(const Extremes *extremes, const DisplayMesh *mesh, const StoredFrame *frame,
                     const Packer *packer, json_t *analysis) {
  json_t *into = json_object();
  TRY(pack_set(packer, analysis, "extremes", into));
  if (frame->displacement)
    TRY(pack_set(packer, into, "displacement",
                 json_pack("{sI si so}", "node", (json_int_t)mesh->model->node_ids[extremes->node],
                           "number", extremes->number, "size",
                           summary_number(extremes->movement))));
  if (frame->reaction)
    TRY(pack_set(packer, into, "reaction", reaction_sum(mesh->model, frame)));
  for (int k = 0; k < MEASURE_COUNT; k++) {
    const Ranking *ranking = &extremes->rankings[k];
    json_t *rows = json_array();
    TRY(pack_set(packer, into, MEASURE_NAMES[k], rows));
    for (int place = 0; place < ranking->count; place++)
      TRY(pack_append(packer, rows, member_row(mesh, &ranking->places[place])));
  }
  return HONE_OK;
}
