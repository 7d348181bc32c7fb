#include "structure/load.h"

#include <string.h>

#include "member/prestress.h"
#include "model/faces.h"

static bool has_following_spans(const Model *model) {
  for (const LoadCase *source = model->cases; source < model->cases + model->case_count; source++)
    for (int k = 0; k < source->span_load_count; k++)
      if (source->span_loads[k].follows)
        return true;
  return false;
}

Status load_create(const Layout *layout, const Section *sections, Arena *arena, Load *load) {
  const Model *model = layout->model;
  *load = (Load){0};
  TRY(TAKE(arena, load->force, layout->owned_rows));
  TRY(TAKE(arena, load->settlement, layout->node_count));
  TRY(TAKE(arena, load->line, layout->member_count));
  TRY(TAKE(arena, load->span_start, layout->member_count + 1));
  TRY(TAKE(arena, load->strain, layout->member_count));
  TRY(TAKE(arena, load->pressure, layout->face_start[layout->face_count]));
  for (int m = 0; m < layout->member_count; m++) {
    const Member *member = &model->members[layout->members[m]];
    const int elements =
        member->load_points ? member_mesh(model, member, &sections[member->shape]).count : 0;
    load->span_start[m + 1] = load->span_start[m] + ROWS_AN_ELEMENT * elements;
  }
  const int rows = load->span_start[layout->member_count];
  if (rows > 0 && has_following_spans(model))
    TRY(TAKE(arena, load->following, rows));
  return rows > 0 ? TAKE(arena, load->span, rows) : HONE_OK;
}

static void add_at_nodes(const Layout *layout, const NodeLoad *entries, int count, double weight,
                         int local_count, double (*sums)[6]) {
  for (int k = 0; k < count; k++) {
    const int node = layout->local_node[entries[k].node];
    for (int d = 0; node >= 0 && node < local_count && d < 6; d++)
      sums[node][d] += weight * entries[k].value[d];
  }
}

static void add_on_members(const Layout *layout, const Section *sections, const LoadCase *source,
                           double weight, Load *load) {
  for (int k = 0; k < source->member_load_count; k++) {
    const int member = layout->local_member[source->member_loads[k].member];
    for (int d = 0; member >= 0 && d < 3; d++)
      load->line[member][d] += weight * source->member_loads[k].q[d];
    load->has_line = true;
  }
  for (int k = 0; k < source->span_load_count; k++) {
    const SpanLoad *span = &source->span_loads[k];
    const int member = layout->local_member[span->member];
    if (member >= 0)
      span_load_add(layout->model, &sections[layout->model->members[span->member].shape], span,
                    weight,
                    (span->follows ? load->following : load->span) + load->span_start[member]);
    load->has_line = true;
    load->has_following |= span->follows;
    load->has_moments |= span_load_has_moment(span) && layout->model->plane_normal < 0;
  }
  for (int k = 0; k < source->strain_count; k++) {
    const int member = layout->local_member[source->strains[k].member];
    if (member >= 0)
      load->strain[member] += weight * strain_load_total(layout->model, &source->strains[k]);
    load->has_strain = true;
  }
  for (int d = 0; d < 3; d++) {
    if (source->self_weight[d] == 0)
      continue;
    for (int m = 0; m < layout->member_count; m++)
      load->line[m][d] +=
          weight * source->self_weight[d] *
          sections[layout->model->members[layout->members[m]].shape].weight_per_length;
    load->has_line = true;
  }
}

static void add_pressure(const Layout *layout, const FollowingPressure *source, double weight,
                         Load *load) {
  load->has_pressure = true;
  for (int f = 0; f < layout->face_count; f++) {
    const Face face = model_face(layout->model, layout->faces[f]);
    const Vec3 middle = face_middle(face);
    Vec3 *shares = load->pressure + layout->face_start[f];
    for (int k = 0; k < face.count && box_holds(&source->box, middle.v); k++)
      shares[k] = vec3_axpy(weight * layout->model->faces.sense[layout->faces[f]],
                            face_slice_shares(face, middle, k, &source->pressure), shares[k]);
  }
}

/* A moment is conservative if its node can turn only about the moment's own axis. */
static bool turns_freely(const Model *model, const NodeLoad *force) {
  const unsigned free =
      ~node_held_freedoms(model, &model->nodes[node_master(model, force->node)]) >> 3 & 7U;
  for (int axis = 0; axis < 3; axis++)
    if (force->value[3 + axis] != 0 && free & 1U << axis && free != 1U << axis)
      return true;
  return false;
}

void load_set(const Layout *layout, const Section *sections, const double *weights, Load *load) {
  memset(load->force, 0, layout->owned_count * sizeof *load->force);
  if (load->has_settlement)
    memset(load->settlement, 0, layout->node_count * sizeof *load->settlement);
  if (load->has_line)
    memset(load->line, 0, layout->member_count * sizeof *load->line);
  if (load->span)
    memset(load->span, 0, load->span_start[layout->member_count] * sizeof *load->span);
  if (load->following)
    memset(load->following, 0, load->span_start[layout->member_count] * sizeof *load->following);
  if (load->has_strain)
    memset(load->strain, 0, layout->member_count * sizeof *load->strain);
  memset(load->pressure, 0, layout->face_start[layout->face_count] * sizeof *load->pressure);
  load->has_moments = load->has_settlement = load->has_line = false;
  load->has_strain = load->has_following = load->has_pressure = false;
  for (int c = 0; weights && c < layout->model->case_count; c++) {
    const LoadCase *source = &layout->model->cases[c];
    if (weights[c] == 0)
      continue;
    add_at_nodes(layout, source->forces, source->force_count, weights[c], layout->owned_count,
                 load->force);
    add_at_nodes(layout, source->settlements, source->settlement_count, weights[c],
                 layout->node_count, load->settlement);
    add_on_members(layout, sections, source, weights[c], load);
    for (int k = 0; k < source->pressure_count; k++)
      add_pressure(layout, &source->pressures[k], weights[c], load);
    load->has_settlement |= source->settlement_count > 0;
    for (int k = 0; k < source->force_count; k++)
      load->has_moments |= turns_freely(layout->model, &source->forces[k]);
  }
}

void load_add_prestress(const Layout *layout, const Section *sections, Load *load) {
  for (int m = 0; m < layout->member_count; m++) {
    const Member *member = &layout->model->members[layout->members[m]];
    load->strain[m] += prestress_strain(member, &sections[member->shape]);
  }
  load->has_strain = true;
}

static void blend_values(const double weights[2], const void *a, const void *b, size_t bytes,
                         void *blend) {
  for (size_t k = 0; k < bytes / sizeof(double); k++)
    ((double *)blend)[k] =
        weights[0] * ((const double *)a)[k] + weights[1] * ((const double *)b)[k];
}

void load_blend(const Layout *layout, const double weights[2], const Load *a, const Load *b,
                Load *blend) {
  blend_values(weights, a->force, b->force, layout->owned_count * sizeof *a->force, blend->force);
  blend_values(weights, a->settlement, b->settlement, layout->node_count * sizeof *a->settlement,
               blend->settlement);
  blend_values(weights, a->line, b->line, layout->member_count * sizeof *a->line, blend->line);
  blend_values(weights, a->span, b->span, a->span_start[layout->member_count] * sizeof *a->span,
               blend->span);
  blend_values(weights, a->following, b->following,
               a->following ? a->span_start[layout->member_count] * sizeof *a->following : 0,
               blend->following);
  blend_values(weights, a->strain, b->strain, layout->member_count * sizeof *a->strain,
               blend->strain);
  blend_values(weights, a->pressure, b->pressure,
               layout->face_start[layout->face_count] * sizeof *a->pressure, blend->pressure);
  blend->has_strain = a->has_strain || b->has_strain;
  blend->has_following = a->has_following || b->has_following;
  blend->has_pressure = a->has_pressure || b->has_pressure;
  blend->has_moments = a->has_moments || b->has_moments;
  blend->has_settlement = a->has_settlement || b->has_settlement;
  blend->has_line = a->has_line || b->has_line;
}

Vec3 load_on_member(const Layout *layout, const Load *load, int m, double *size) {
  const double length = member_length(layout->model, &layout->model->members[layout->members[m]]);
  Vec3 total = vec3_scale(length, vec3_load(load->line[m]));
  *size = vec3_norm(total);
  for (int row = 0; row < load->span_start[m + 1] - load->span_start[m]; row++) {
    const EndLoad *end = &load->span[load->span_start[m] + row];
    const double scale = row % 2 == end_load_row(0, 0, true) ? 1 : length;
    total = vec3_axpy(scale, end->force, total);
    *size += scale * (vec3_norm(end->force) + vec3_norm(end->moment) / layout->length);
    if (load->has_following)
      *size += scale * vec3_norm(load->following[load->span_start[m] + row].force);
  }
  return total;
}
