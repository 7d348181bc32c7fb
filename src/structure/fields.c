#include "structure/fields.h"

Status fields_create(const Layout *layout, Arena *arena, Fields *fields) {
  TRY(TAKE(arena, fields->displacement, layout->owned_count));
  TRY(TAKE(arena, fields->reaction, layout->owned_count));
  TRY(TAKE(arena, fields->force, layout->member_count));
  TRY(TAKE(arena, fields->state, layout->member_count));
  TRY(TAKE(arena, fields->utilisation, layout->member_count));
  TRY(TAKE(arena, fields->shape_start, layout->member_count + 1));
  for (int m = 0; m < layout->member_count; m++) {
    const Member *member = &layout->model->members[layout->members[m]];
    fields->shape_start[m + 1] = fields->shape_start[m] + member->divisions + 1;
  }
  return TAKE(arena, fields->shape, fields->shape_start[layout->member_count]);
}

static double local_value(const Layout *layout, const Fields *fields, const Watch *watch) {
  if (watch->kind == WATCH_MEMBER_FORCE) {
    const int member = layout->local_member[watch->item];
    return member < 0 ? 0 : fields->force[member][watch->station][watch->component];
  }
  const int node = layout->local_node[watch->item];
  if (node < 0 || node >= layout->owned_count)
    return 0;
  return (watch->kind == WATCH_REACTION ? fields->reaction
                                        : fields->displacement)[node][watch->component];
}

Status fields_watch(const Layout *layout, const Fields *fields, const Watch *watches, int count,
                    double *values) {
  for (int k = 0; k < count; k++)
    values[k] = local_value(layout, fields, &watches[k]) + 0.0;
  return parallel_combine(layout->comm, MPI_SUM, values, count, layout->error);
}
