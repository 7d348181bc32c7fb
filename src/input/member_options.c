/* A member's options, and what each kind of member makes of them. */
#include <math.h>

#include "input/frame.h"

/* Beyond this a bow is a curved member, or a length written in place of a fraction. */
static const double MAX_BOW = 0.2;

static Status read_end(const Reader *reader, Field field, int *end) {
  const NameTable *joints = &reader->joint_names;
  if (field_is_word(field, "rigid") || field_is_word(field, "pinned")) {
    *end = field_is_word(field, "rigid") ? END_RIGID : END_PINNED;
    return HONE_OK;
  }
  if (!field_is(field, VALUE_TEXT) || name_table_find(joints, field.value->text) != NOT_FOUND)
    return read_reference(field, "joint", joints, end);
  const int count = joints->names.count + 2;
  const char **choices = NULL;
  TRY(TAKE(reader->scratch, choices, count));
  choices[0] = "rigid";
  choices[1] = "pinned";
  for (int k = 2; k < count; k++)
    choices[k] = joints->names.items[k - 2];
  return REFUSE_FIELD(field, "unknown joint '%.60s' in ends; %s", field.value->text,
                      words_advice((Words){choices, count}, field.value->text).text);
}

static Status read_ends(const Reader *reader, Field options, Member *member) {
  Field ends[2];
  Field warping[2];
  TRY(read_pair(field_get(options, "ends"), ends));
  TRY(read_pair(field_get(options, "warping"), warping));
  for (int side = 0; side < 2; side++) {
    int restraint = member->warping[side];
    TRY(read_end(reader, ends[side], &member->end[side]));
    TRY(read_choice(warping[side], WORDS_OF(WARPING_NAMES), &restraint));
    member->warping[side] = (uint8_t)restraint;
  }
  return HONE_OK;
}

static Status read_element(Field options, Member *member) {
  int element = member_type(member), only = -1;
  TRY(read_choice(field_get(options, "element"), WORDS_OF(MEMBER_TYPE_NAMES), &element));
  TRY(read_choice(field_get(options, "only"), WORDS("tension", "compression"), &only));
  member->bar = element > 0;
  member->cable = element == 2;
  member->rigid = element == 3;
  if (only >= 0)
    member->only = (int8_t)(only ? -1 : 1);
  return read_number(field_get(options, "prestress"), ANY_NUMBER, &member->prestress);
}

static Status read_offset(Reader *reader, Field field, Member *member) {
  double(*offset)[3] = NULL;
  if (!field.value)
    return HONE_OK;
  if (!field_is(field, VALUE_LIST) || field_count(field) != 2)
    return REFUSE_FIELD(field, "offset is two arms, from nodes i and j: [[x, y, z], [x, y, z]]");
  TRY(TAKE(&reader->model->arena, offset, 2));
  for (int end = 0; end < 2; end++) {
    Field arm = field_item(field, end);
    arm.key = "an offset, [x, y, z],";
    TRY(read_numbers(arm, 3, offset[end]));
  }
  const bool any = vec3_norm(vec3_load(offset[0])) + vec3_norm(vec3_load(offset[1])) > 0;
  member->offset = any ? (const double(*)[3])offset : NULL;
  return HONE_OK;
}

Status read_member_options(Reader *reader, Field options, Member *member) {
  if (!options.value || field_is(options, VALUE_NULL))
    return HONE_OK;
  TRY(check_keys(options, NO_WORDS,
                 WORDS("section", "divisions", "ends", "bow", "warping", "element", "up", "roll",
                       "only", "prestress", "offset")));
  int divisions = member->divisions;
  const Field up = field_get(options, "up");
  const Field bow = field_get(options, "bow");
  TRY(read_reference(field_get(options, "section"), "section", &reader->shape_names,
                     &member->shape));
  TRY(read_integer(field_get(options, "divisions"), 1, MAX_DIVISIONS, &divisions));
  TRY(read_element(options, member));
  TRY(read_ends(reader, options, member));
  TRY(read_offset(reader, field_get(options, "offset"), member));
  TRY(read_numbers(bow, 2, member->bow));
  TRY(read_numbers(up, 3, member->up));
  TRY(read_number(field_get(options, "roll"), ANY_NUMBER, &member->roll));
  member->divisions = (uint8_t)divisions;
  if (up.value && !(fabs(member->up[0]) + fabs(member->up[1]) + fabs(member->up[2]) > 1e-50))
    return REFUSE_FIELD(up, "up has no direction");
  if (hypot(member->bow[0], member->bow[1]) > MAX_BOW)
    return REFUSE_FIELD(bow, "bow is a fraction of the length, such as 0.001, and at most %g",
                        MAX_BOW);
  return HONE_OK;
}

/* Refuses the first of the member's own `keys` that `matters`. */
static Status refuse_options(Field options, Words keys, const bool *matters, const char *takers,
                             const Member *member) {
  for (int k = 0; k < keys.count; k++) {
    const Field option = field_get(options, keys.items[k]);
    if (option.value && matters[k])
      return REFUSE_FIELD(option, "%s is for %s, and this is a %s", option.key, takers,
                          member_noun(member));
  }
  return HONE_OK;
}

/* A bar takes no beam option from the defaults, and its own must say what is so anyway. */
static Status finish_bar(Field options, Member *bar) {
  const bool matters[] = {bar->divisions != 1 && !bar->cable,
                          bar->end[0] != END_PINNED || bar->end[1] != END_PINNED,
                          bar->bow[0] != 0 || bar->bow[1] != 0, true};
  TRY(refuse_options(options, WORDS("divisions", "ends", "bow", "warping"), matters, "beams", bar));
  bar->divisions = bar->cable ? bar->divisions : 1;
  for (int side = 0; side < 2; side++) {
    bar->end[side] = END_PINNED;
    bar->bow[side] = 0;
    bar->warping[side] = WARPING_FREE;
  }
  if (bar->only * bar->prestress < 0)
    return REFUSE_FIELD(options,
                        "it takes %s only, so its prestress cannot be %g: for a loose fit, "
                        "load it with a strain",
                        bar->only > 0 ? "tension" : "compression", bar->prestress);
  return HONE_OK;
}

static Status finish_beam(Frame *frame, Field options, Member *beam) {
  const Shape *shape = &frame->reader->model->shapes[beam->shape];
  const Field warping = field_get(options, "warping");
  const bool warps = shape_warps(shape);
  if (warping.value && !warps)
    return REFUSE_FIELD(warping, "warping is for open sections, and '%s' is closed or has no Cw",
                        shape->name);
  frame->warping_used |= warps;
  for (int side = 0; side < 2; side++) {
    beam->warping[side] = warps ? beam->warping[side] : WARPING_FREE;
    TRY(joint_in_timber(frame->reader, shape->material, &beam->end[side]));
  }
  return HONE_OK;
}

/* Every member has a section. A link that is given none gets one of no weight, which it never
   strains. */
static Status add_link_section(Frame *frame) {
  Model *model = frame->reader->model;
  Material *materials = NULL;
  Shape *shapes = NULL;
  TRY(TAKE(&model->arena, materials, model->material_count + 1));
  TRY(TAKE(&model->arena, shapes, model->shape_count + 1));
  for (int k = 0; k < model->material_count; k++)
    materials[k] = model->materials[k];
  for (int k = 0; k < model->shape_count; k++)
    shapes[k] = model->shapes[k];
  materials[model->material_count] = (Material){.name = "rigid", .E = 1, .G = 1, .built_in = true};
  shapes[model->shape_count] = (Shape){.name = "rigid",
                                       .kind = SHAPE_GENERAL,
                                       .material = model->material_count++,
                                       .built_in = true,
                                       .A = 1};
  frame->link_shape = model->shape_count++;
  model->materials = materials;
  model->shapes = shapes;
  return HONE_OK;
}

static Status finish_link(Frame *frame, Field options, Member *link) {
  const bool matters[] = {link->prestress != 0, link->offset != NULL};
  TRY(refuse_options(options, WORDS("prestress", "offset"), matters, "members that deform", link));
  link->prestress = 0;
  link->offset = NULL;
  if (link->shape < 0 && frame->link_shape < 0)
    TRY(add_link_section(frame));
  link->shape = link->shape < 0 ? frame->link_shape : link->shape;
  return HONE_OK;
}

Status finish_member_options(Frame *frame, Field options, Member *member) {
  const bool plain_bar = member->bar && !member->cable && !member->rigid;
  const bool misplaced = !plain_bar && member->only != member->cable;
  TRY(refuse_options(options, WORDS("only"), &misplaced, "bars", member));
  member->only = (int8_t)(plain_bar ? member->only : member->cable);
  frame->only_used |= plain_bar || member->cable;
  if (member->rigid)
    TRY(finish_link(frame, options, member));
  if (member->shape < 0)
    return REFUSE_FIELD(options, "it has no section, and member_defaults gives none");
  member->strained = member->prestress != 0;
  return member->bar ? finish_bar(options, member) : finish_beam(frame, options, member);
}
