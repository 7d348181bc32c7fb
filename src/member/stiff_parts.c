#include "member/stiff_parts.h"

#include "member/mesh.h"

/* Parts are sought among the members whose E A is above each of these levels in turn. */
static const double LEVEL_RATIO = 10, LOWEST_LEVEL = 1e3;

/* The most that a member resists a movement of one end, and a turn. */
typedef struct {
  double translation, rotation;
} Stiffness;

static double axial_rigidity(const Section *sections, const Member *member) {
  return sections[member->shape].elastic[SECTION_AXIAL][SECTION_AXIAL];
}

static Stiffness stiffness_of(const Model *model, const Section *sections, const Member *member) {
  const Section *section = &sections[member->shape];
  const double length = member_length(model, member), kept = kept_stiffness(member);
  Stiffness stiffness = {kept * axial_rigidity(sections, member) / length, 0};
  double shear[2];
  member_shear_lengths(model, member, section, shear);
  for (int axis = 0; axis < 2 && !member->bar; axis++) {
    const double bending =
        kept * section->elastic[SECTION_BEND_Y + axis][SECTION_BEND_Y + axis] / length;
    stiffness.translation =
        fmax(stiffness.translation, 12 * bending / (length * length + shear[axis]));
    stiffness.rotation =
        fmax(stiffness.rotation, fmax(4 * bending, kept * section->G * section->J / length));
  }
  return stiffness;
}

/* Stiff members that are joined, at the node that stands for them. */
typedef struct {
  int parent, members;
  bool supported, real; /* `real`: some member of it could be built */
  bool has_arms;        /* so that what holds it is not all at its own nodes */
  double length;        /* of its members, which no arm within it exceeds */
  double axial, turn;   /* sums of its members' flexibilities: along or in shear, and in turning */
  Stiffness holding;    /* the sum over the other members at its nodes */
} Part;

static Part *part_of(Part *parts, int node) {
  while (parts[node].parent != node)
    node = parts[node].parent = parts[parts[node].parent].parent;
  return &parts[node];
}

static bool is_stiff(const Section *sections, const Member *member, double level) {
  return !member->rigid && isinf(sections[member->shape].fy) &&
         axial_rigidity(sections, member) >= level;
}

/* Twice diamond's, in Pa. */
static const double HIGHEST_MODULUS = 2e12;

static bool could_be_built(const Model *model, const Section *section) {
  const double pascals =
      model_metres(model) > 0 ? model_newtons(model) / pow(model_metres(model), 2) : 0;
  return section->A < pow(model->longest_member, 2) && section->law.E * pascals < HIGHEST_MODULUS;
}

static void add_to_part(const Model *model, const Section *sections, const Member *member,
                        Part *part) {
  const Section *section = &sections[member->shape];
  const double length = member_length(model, member), reach = length / kept_stiffness(member);
  const double bending = section->law.E * fmin(section->Iy, section->Iz);
  double shear[2];
  member_shear_lengths(model, member, section, shear);
  part->members++;
  part->real |= could_be_built(model, section);
  part->length += length;
  part->axial += reach / axial_rigidity(sections, member);
  if (member->bar)
    return;
  part->axial += reach * fmax(shear[0], shear[1]) / (12 * bending);
  part->turn += reach / fmin(bending, section->G * section->J);
}

static void gather_parts(const Model *model, const Section *sections, double level, Part *parts) {
  const Member *const last = model->members + model->member_count;
  for (int n = 0; n < model->node_count; n++)
    parts[n] = (Part){.parent = n};
  for (const Member *member = model->members; member < last; member++)
    if (is_stiff(sections, member, level))
      part_of(parts, member->node[0])->parent = part_of(parts, member->node[1])->parent;
  for (int n = 0; n < model->node_count; n++) {
    const Node *node = &model->nodes[n];
    part_of(parts, n)->supported |=
        (node->fixed & ~plane_held_freedoms(model)) || node->along || node->springs >= 0;
    part_of(parts, n)->has_arms |= node->has_arms;
  }
  for (const Member *member = model->members; member < last; member++) {
    if (is_stiff(sections, member, level)) {
      add_to_part(model, sections, member, part_of(parts, member->node[0]));
      continue;
    }
    const Stiffness stiffness = stiffness_of(model, sections, member);
    for (int end = 0; end < 2; end++) {
      part_of(parts, member->node[end])->holding.translation += stiffness.translation;
      part_of(parts, member->node[end])->holding.rotation += stiffness.rotation;
    }
  }
}

/* A part of real members that stands on a support, or is most of the model, may be the structure
   itself, beside members that only steady it. */
static void soften_parts(Model *model, const Section *sections, double level, Part *parts) {
  gather_parts(model, sections, level, parts);
  for (Member *member = model->members; member < model->members + model->member_count; member++) {
    const Part *part = part_of(parts, member->node[0]);
    const double error =
        (part->axial + part->turn * part->length * part->length) * part->holding.translation +
        part->turn * part->holding.rotation;
    const bool is_structure =
        part->real && (part->supported || 2 * part->members > model->member_count + 1);
    if (is_stiff(sections, member, level) && !is_structure && !part->has_arms &&
        !member->strained && error > 0 && error < STIFF_PART_ERROR / 2)
      member->kept_stiffness = kept_stiffness(member) * error / STIFF_PART_ERROR;
  }
}

static Status find_contrast(Model *model, const Section *sections, Arena *scratch) {
  Contrast *contrast = &model->contrast;
  struct {
    double stiffness;
    int member;
  } *softest = NULL;
  TRY(TAKE(scratch, softest, model->node_count));
  for (int k = 0; k < 2 * model->member_count; k++) {
    const int node = model->members[k / 2].node[k % 2];
    const double stiffness = stiffness_of(model, sections, &model->members[k / 2]).translation;
    if (!model->members[k / 2].rigid &&
        (softest[node].stiffness == 0 || stiffness < softest[node].stiffness)) {
      softest[node].stiffness = stiffness;
      softest[node].member = k / 2;
    }
  }
  *contrast = (Contrast){0};
  for (int k = 0; k < 2 * model->member_count; k++) {
    const int node = model->members[k / 2].node[k % 2];
    const double stiffness = stiffness_of(model, sections, &model->members[k / 2]).translation;
    const double ratio = stiffness / softest[node].stiffness;
    if (!model->members[k / 2].rigid && ratio > contrast->ratio)
      *contrast = (Contrast){ratio, stiffness, k / 2, softest[node].member};
  }
  const Member *stiffest = &model->members[contrast->stiff];
  contrast->stiffness *= pow(member_mesh(model, stiffest, &sections[stiffest->shape]).count, 3);
  return HONE_OK;
}

Status stiff_parts_soften(Model *model, const Section *sections, Error *error) {
  double least = INFINITY, most = 0;
  for (const Member *member = model->members; member < model->members + model->member_count;
       member++) {
    least = member->rigid ? least : fmin(least, axial_rigidity(sections, member));
    most = fmax(most, is_stiff(sections, member, 0) ? axial_rigidity(sections, member) : 0);
  }
  const int levels =
      (int)floor(log(fmax(most / (LOWEST_LEVEL * least), 1e-9)) / log(LEVEL_RATIO)) + 1;
  Arena scratch = {.error = error};
  Part *parts = NULL;
  Status status = levels > 0 ? TAKE(&scratch, parts, model->node_count) : HONE_OK;
  for (int k = 0; k < levels && status == HONE_OK; k++)
    soften_parts(model, sections, most / pow(LEVEL_RATIO, k), parts);
  if (status == HONE_OK)
    status = find_contrast(model, sections, &scratch);
  arena_release(&scratch);
  return status;
}
