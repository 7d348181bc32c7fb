#include "member/batch.h"

#include <string.h>

#include "member/geometry.h"
#include "member/lane_data.h"
#include "member/mesh.h"
#include "member/spring.h"

enum { SPINS = 070, TWIST = 010 };

/* Bit d: the plane holds station freedom d. Twist and warping are always among them. */
static uint8_t held_by_plane(const Model *model, const Member *member) {
  if (model->plane_normal < 0)
    return 0;
  const int normal = member_plane_axis(model, member);
  return (uint8_t)(1U << normal | (SPINS & ~(TWIST << normal)) | 1U << WARP);
}

static unsigned joint_freedoms(const Model *model, int end, MemberKind *kind) {
  if (end < 0)
    return end == END_PINNED ? SPINS : 0;
  unsigned free_freedoms = 0;
  for (int d = 0; d < 6; d++) {
    const Spring *spring = &model->joints[end].springs[d];
    free_freedoms |= spring->rigid ? 0 : 1U << d;
    kind->sprung |= !spring_is_linear(spring);
  }
  return free_freedoms;
}

MemberKind member_kind(const Model *model, const Member *member, const Section *section) {
  MemberKind kind = {.divisions = member->divisions,
                     .freedoms = 6,
                     .span_loads = member->load_points != NULL,
                     .strained = member->strained,
                     .only = member->only};
  if (member->cable)
    kind.parts = (uint8_t)member_mesh(model, member, section).count;
  if (member->bar)
    return kind;
  const MemberMesh mesh = member_mesh(model, member, section);
  double shear[2];
  member_shear_lengths(model, member, section, shear);
  kind.elements = (uint8_t)mesh.count;
  kind.middle = (uint8_t)mesh.middle;
  kind.halfway = mesh.halfway;
  kind.yields = isfinite(section->fy);
  kind.even = mesh.even;
  kind.shears = shear[0] > 0 || shear[1] > 0;
  kind.freedoms = section->warps ? 7 : 6;
  kind.held = held_by_plane(model, member);
  kind.offset = section->shear_centre[0] != 0 || section->shear_centre[1] != 0;
  kind.uncoupled = !kind.offset;
  for (int k = 0; k < SECTION_STRAINS; k++)
    for (int j = 0; j < k; j++)
      kind.uncoupled &= section->elastic[k][j] == 0;
  for (int e = 0; e < 2; e++) {
    const unsigned warping = section->warps && member->warping[e] == WARPING_FREE ? 1U << WARP : 0;
    kind.shares[e] = member->warping[e] == WARPING_CONTINUOUS;
    kind.end_free[e] = (joint_freedoms(model, member->end[e], &kind) | warping) & ~kind.held;
    kind.turns[e] = member->end[e] != END_PINNED;
  }
  /* Between two ball joints a member could spin about its chord. End i holds that. */
  if (!kind.turns[0] && !kind.turns[1])
    kind.end_free[0] &= ~TWIST;
  return kind;
}

static void add_link_freedom(BatchPlan *plan, int end, int slot) {
  plan->end[plan->count] = (uint8_t)end;
  plan->slot[plan->count++] = (uint8_t)slot;
}

void batch_plan(MemberKind kind, BatchPlan *plan) {
  *plan = (BatchPlan){.kind = kind, .stored_size = PACKED_SIZE(3)};
  if (kind.elements == 0)
    return;
  for (int e = 0; e < 2; e++)
    for (int d = 0; d < kind.freedoms; d++)
      if (kind.end_free[e] >> d & 1U)
        add_link_freedom(plan, e, d);
  plan->private_count = plan->count;
  for (int e = 0; e < 2; e++)
    for (int axis = 0; kind.turns[e] && axis < 3; axis++)
      add_link_freedom(plan, e, NODE_SPIN + axis);
  plan->spins_end = plan->count;
  for (int e = 0; e < 2; e++)
    if (kind.shares[e])
      add_link_freedom(plan, e, WARP);
  plan->linked = plan->private_count > 0 || kind.offset || kind.freedoms > 6;

  const size_t elements = kind.elements, count = plan->linked ? plan->count : 0;
  plan->pose_size = (elements + 1) * (kind.freedoms + 1);
  plan->vector_size = (elements - 1) * kind.freedoms + plan->private_count;
  plan->stored_size = elements * PACKED_SIZE(element_size(kind.freedoms)) +
                      count * LANES_IN(LinkColumn) + PACKED_SIZE(count);
}

bool batch_entry_is_free(const BatchPlan *plan, size_t index) {
  const size_t interior = plan->vector_size - plan->private_count;
  return index >= interior || !(plan->kind.held >> index % plan->kind.freedoms & 1U);
}

/* Lanes in each of a batch's arrays. */
typedef struct {
  size_t elements, springs, strains, inner, factor, imposed;
} ArraySizes;

static ArraySizes array_sizes(const BatchPlan *plan) {
  const size_t elements = plan->kind.elements;
  const int freedoms = plan->kind.freedoms;
  if (elements == 0)
    return (ArraySizes){.elements = plan->kind.parts,
                        .strains = LANES_IN(BarLanes),
                        .factor = plan->kind.parts ? cable_size(plan->kind.parts) : 0};
  const size_t link =
      plan->count * LANES_IN(LinkColumn) + (size_t)plan->private_count * (plan->count + 3);
  return (ArraySizes){
      .elements = elements * element_stride(freedoms),
      .springs = plan->private_count * LANES_IN(SpringLanes),
      .strains = 2 * elements * kept_strain_count(freedoms),
      .inner = plan->kind.yields * elements * inner_stride(freedoms, plan->kind.shears),
      .factor = (elements - 1) * station_factor_size(freedoms) + (plan->linked ? link : 0),
      .imposed = plan->kind.strained ? imposed_size(plan->kind.elements) : 0};
}

size_t batch_bytes(const BatchPlan *plan) {
  const ArraySizes sizes = array_sizes(plan);
  return sizeof(MemberLanes) + sizeof(OutcomeLanes) +
         sizeof(double) * (sizes.elements + sizes.springs + sizes.strains + sizes.inner +
                           sizes.factor + sizes.imposed);
}

size_t batch_doubles(const Batch *batch) {
  return round_up_to_lanes(batch_bytes(batch->plan) / sizeof(double) * batch->width);
}

Status batch_place(Batch *batch, double *memory, Arena *arena) {
  const ArraySizes sizes = array_sizes(batch->plan);
  const size_t width = batch->width;
  batch->bytes = (ptrdiff_t)(batch_doubles(batch) * sizeof(double));
  batch->constants = memory;
  batch->outcome = batch->constants + LANES_IN(MemberLanes) * width;
  batch->elements = batch->outcome + LANES_IN(OutcomeLanes) * width;
  batch->springs = batch->elements + sizes.elements * width;
  batch->strains = batch->springs + sizes.springs * width;
  batch->factor = batch->strains + sizes.strains * width;
  batch->inner = batch->factor + sizes.factor * width;
  batch->imposed = batch->inner + sizes.inner * width;
  return TAKE(arena, batch->yielded, batch_section_count(batch->plan));
}

size_t batch_history_size(const Batch *batch, int l) {
  const Section *section = batch->section[l];
  return sizeof(SectionHistory) / sizeof(double) +
         (batch->plan->kind.elements ? section->history.size : (size_t)section->law.history_size);
}

Status batch_take_history(Batch *batch, int section, int l, Arena *arena,
                          SectionHistory **history) {
  *history = batch_history(batch, section, l);
  if (*history)
    return HONE_OK;
  if (!batch->history)
    batch->history = arena_take(arena, (size_t)batch_section_count(batch->plan) * batch->width,
                                sizeof(SectionHistory *));
  *history = arena_take(arena, batch_history_size(batch, l), sizeof(double));
  if (!batch->history || !*history)
    return HONE_SYSTEM;
  if (batch->plan->kind.elements && batch->section[l]->history.size > 0)
    memcpy((*history)->fibres, batch->section[l]->virgin,
           batch->section[l]->history.size * sizeof(double));
  batch->history[section * batch->width + l] = *history;
  batch->yielded[section] |= 1U << l;
  return HONE_OK;
}

void batch_forget(Batch *batch) {
  batch->history = NULL;
  memset(batch->yielded, 0, batch_section_count(batch->plan));
  memset(batch->inner, 0, array_sizes(batch->plan).inner * batch->width * sizeof(double));
  for (int l = 0; l < batch->width; l++)
    for (int p = 0; p < batch->plan->private_count; p++) {
      double *lanes = batch->springs + p * LANES_IN(SpringLanes) * batch->width;
      SpringLanes spring;
      batch_unweave(batch, l, lanes, LANES_IN(SpringLanes), &spring);
      spring = (SpringLanes){.stiffness = spring.stiffness};
      batch_weave(batch, l, &spring, LANES_IN(SpringLanes), lanes);
    }
}

void batch_weave(const Batch *batch, int l, const void *scalars, size_t count, double *lanes) {
  for (size_t i = 0; i < count; i++)
    memcpy(&lanes[i * batch->width + l], (const char *)scalars + i * sizeof(double),
           sizeof(double));
}

void batch_unweave(const Batch *batch, int l, const double *lanes, size_t count, void *scalars) {
  for (size_t i = 0; i < count; i++)
    memcpy((char *)scalars + i * sizeof(double), &lanes[i * batch->width + l], sizeof(double));
}
