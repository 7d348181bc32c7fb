/* Where the point loads on each member act. */
#include <stdlib.h>

#include "model/checks.h"

static int compare_places(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* The first pass counts each member's points, and the second lists them. */
static Status visit_loads(Model *model, LoadPoints **points, bool listing) {
  for (const LoadCase *source = model->cases; source < model->cases + model->case_count; source++)
    for (int k = 0; k < source->span_load_count; k++) {
      const SpanLoad *load = &source->span_loads[k];
      if (!points[load->member])
        TRY(TAKE(&model->arena, points[load->member], 1));
      LoadPoints *own = points[load->member];
      if (listing && load->concentrated)
        own->at[own->count] = load->over[0];
      own->count += load->concentrated;
    }
  return HONE_OK;
}

Status model_find_load_points(Model *model, Arena *scratch) {
  LoadPoints **points = arena_take(scratch, model->member_count, sizeof(LoadPoints *));
  TRY(points ? visit_loads(model, points, false) : HONE_SYSTEM);
  for (int m = 0; m < model->member_count; m++)
    if (points[m]) {
      TRY(TAKE(&model->arena, points[m]->at, points[m]->count));
      points[m]->count = 0;
    }
  TRY(visit_loads(model, points, true));
  for (int m = 0; m < model->member_count; m++)
    if (points[m]) {
      qsort(points[m]->at, points[m]->count, sizeof(double), compare_places);
      model->members[m].load_points = points[m];
    }
  return HONE_OK;
}
