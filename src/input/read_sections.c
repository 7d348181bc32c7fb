#include <ctype.h>
#include <math.h>

#include "input/reader.h"
#include "model/catalogue/catalogue.h"

#define NEEDS(...) WORDS("shape", "material", __VA_ARGS__)
#define OF_ANY_SHAPE "J", "Cw", "shear", "residual", "torsion"
#define SIZE_KEYS                                                                                  \
  "d", "t", "h", "b", "b_top", "b_bottom", "tw", "tf", "tf_top", "tf_bottom", "r", "A", "Iy",      \
      "Iz", "Asy", "Asz"
#define TAKES(...) WORDS(__VA_ARGS__, OF_ANY_SHAPE)

static Status check_section_keys(Field field, int kind) {
  const Words overrides = WORDS(OF_ANY_SHAPE);
  switch (kind) {
  case SHAPE_PIPE:
    return check_keys(field, NEEDS("d", "t"), overrides);
  case SHAPE_ROUND:
    return check_keys(field, NEEDS("d"), overrides);
  case SHAPE_RECT:
    return check_keys(field, NEEDS("h", "b"), overrides);
  case SHAPE_BOX:
    return check_keys(field, NEEDS("h", "b", "tw"), TAKES("tf", "tf_top", "tf_bottom", "r"));
  case SHAPE_I:
    return check_keys(field, NEEDS("h", "tw"),
                      TAKES("b", "b_top", "b_bottom", "tf", "tf_top", "tf_bottom", "r"));
  case SHAPE_CHANNEL:
  case SHAPE_TEE:
    return check_keys(field, NEEDS("h", "b", "tw", "tf"), TAKES("r"));
  case SHAPE_ANGLE:
    return check_keys(field, NEEDS("h", "b", "t"), TAKES("r"));
  case SHAPE_GENERAL:
    return check_keys(field, NEEDS("A"), WORDS("Iy", "Iz", "Asy", "Asz", "J", "Cw", "shear"));
  default: /* to tell a misspelt `shape` from a missing one */
    return check_keys(field, WORDS("shape"), TAKES("catalogue", "material", SIZE_KEYS));
  }
}

/* `keys` are a dimension of both flanges, then that of the top one and of the bottom one. */
static Status read_flanges(Field field, Words keys, bool needed, double *top, double *bottom) {
  const Field both = field_get(field, keys.items[0]);
  const Field own[2] = {field_get(field, keys.items[1]), field_get(field, keys.items[2])};
  const bool each = own[0].value && own[1].value;
  if (needed && !both.value && !each)
    return REFUSE_FIELD(field, "give %s, or %s with %s", both.key, own[0].key, own[1].key);
  if (both.value && each)
    return REFUSE_FIELD(both, "%s has no use beside %s and %s", both.key, own[0].key, own[1].key);
  TRY(read_number(own[0].value ? own[0] : both, POSITIVE, top));
  return read_number(own[1].value ? own[1] : both, POSITIVE, bottom);
}

static Status read_dimensions(Field field, Shape *shape) {
  const struct {
    const char *key;
    double *value;
  } sizes[] = {{"d", &shape->d},   {"t", &shape->t},     {"h", &shape->h},
               {"tw", &shape->tw}, {"A", &shape->A},     {"Iy", &shape->Iy},
               {"Iz", &shape->Iz}, {"Asy", &shape->Asy}, {"Asz", &shape->Asz}};
  for (size_t k = 0; k < sizeof sizes / sizeof *sizes; k++)
    TRY(read_number(field_get(field, sizes[k].key), POSITIVE, sizes[k].value));
  TRY(read_number(field_get(field, "r"), NOT_NEGATIVE, &shape->r));
  TRY(read_flanges(field, WORDS("b", "b_top", "b_bottom"), shape->kind == SHAPE_I, &shape->b_top,
                   &shape->b_bottom));
  shape->b = fmax(shape->b_top, shape->b_bottom);
  return read_flanges(field, WORDS("tf", "tf_top", "tf_bottom"),
                      shape->kind == SHAPE_I || shape->kind == SHAPE_BOX, &shape->tf_top,
                      &shape->tf_bottom);
}

static Status check_fit(Field field, const char *plates, double thickness, const char *side,
                        double room) {
  if (thickness < room)
    return HONE_OK;
  return REFUSE_FIELD(field, "its plates overlap: %s (%g) must be less than %s (%g)", plates,
                      thickness, side, room);
}

static Status check_plates(Field field, const Shape *shape) {
  const double flanges = shape->tf_top + shape->tf_bottom;
  switch (shape->kind) {
  case SHAPE_PIPE:
    return check_fit(field, "twice the wall t", 2 * shape->t, "d", shape->d);
  case SHAPE_BOX:
    TRY(check_fit(field, "twice the web tw", 2 * shape->tw, "b", shape->b));
    return check_fit(field, "the two flanges' tf", flanges, "h", shape->h);
  case SHAPE_I:
  case SHAPE_CHANNEL:
    TRY(check_fit(field, "the web tw", shape->tw, "b", fmin(shape->b_top, shape->b_bottom)));
    return check_fit(field, "the two flanges' tf", flanges, "h", shape->h);
  case SHAPE_TEE:
    TRY(check_fit(field, "the web tw", shape->tw, "b", shape->b));
    return check_fit(field, "the flange tf", shape->tf_top, "h", shape->h);
  case SHAPE_ANGLE:
    return check_fit(field, "t", shape->t, "each leg", fmin(shape->h, shape->b));
  default:
    return HONE_OK;
  }
}

/* The largest radius that leaves some of each plate flat. */
static double room_for_radius(const Shape *shape) {
  const double narrow = fmin(shape->b_top, shape->b_bottom);
  const double web = shape->h - shape->tf_top - shape->tf_bottom;
  switch (shape->kind) {
  case SHAPE_BOX:
    return fmin(shape->h, shape->b) / 2;
  case SHAPE_I:
    return fmin(narrow - shape->tw, web) / 2;
  case SHAPE_CHANNEL:
    return fmin(narrow - shape->tw, web / 2);
  case SHAPE_TEE:
    return fmin((narrow - shape->tw) / 2, shape->h - shape->tf_top);
  case SHAPE_ANGLE:
    return fmin(shape->h, shape->b) - shape->t;
  default:
    return INFINITY;
  }
}

static Status read_shear(Field field, Shape *shape) {
  const Field shear = field_get(field, "shear");
  const bool has_areas = shape->Asy > 0 || shape->Asz > 0;
  TRY(read_flag(shear, &shape->shear));
  if (shape->kind != SHAPE_GENERAL || !shear.value || shape->shear == has_areas)
    return HONE_OK;
  return REFUSE_FIELD(shear, "a general section deforms in shear if it has Asy or Asz: %s",
                      has_areas ? "leave those out" : "give those");
}

static Status read_torsion(Field torsion, Shape *shape) {
  int elastic = 0;
  TRY(read_choice(torsion, WORDS("yields", "elastic"), &elastic));
  shape->elastic_torsion = elastic == 1;
  if (torsion.value && !elastic && shape_is_open(shape))
    return REFUSE_FIELD(torsion, "torsion yields only in closed and solid sections");
  return HONE_OK;
}

static Status read_residual(Field residual, const Material *material, Shape *shape) {
  if (!residual.value)
    return HONE_OK;
  if (field_is(residual, VALUE_TEXT) && isalpha((unsigned char)*residual.value->text)) {
    int pattern = 0;
    TRY(read_choice(residual, WORDS_OF(RESIDUAL_NAMES), &pattern));
    shape->residual = (ResidualKind)(RESIDUAL_ROLLED + pattern);
  } else {
    TRY(read_number(residual, FRACTION, &shape->residual_share));
    if (shape->kind != SHAPE_I)
      return REFUSE_FIELD(residual, "residual may be a share of fy only for an I; use %s",
                          words_list(WORDS_OF(RESIDUAL_NAMES)).text);
    shape->residual = shape->residual_share > 0 ? RESIDUAL_SHARE : RESIDUAL_NONE;
  }
  if (shape->residual != RESIDUAL_NONE && material->law == LAW_ELASTIC)
    return REFUSE_FIELD(residual, "residual stress is a share of fy, and material '%s' is elastic",
                        material->name);
  return HONE_OK;
}

static Status read_own_shape(Field field, Shape *shape) {
  int kind = -1;
  TRY(read_choice(field_get(field, "shape"), WORDS_OF(SHAPE_NAMES), &kind));
  TRY(check_section_keys(field, kind));
  shape->kind = (ShapeKind)kind;
  TRY(read_dimensions(field, shape));
  TRY(check_plates(field, shape));
  if (!(shape->r < room_for_radius(shape)))
    return REFUSE_FIELD(field_get(field, "r"), "r (%g) does not fit: it must be less than %g",
                        shape->r, room_for_radius(shape));
  return HONE_OK;
}

static Status read_catalogue_shape(Reader *reader, Field field, Shape *shape) {
  const Words own = WORDS("shape", SIZE_KEYS);
  for (int k = 0; k < own.count; k++)
    if (field_get(field, own.items[k]).value)
      return REFUSE_FIELD(field_get(field, own.items[k]),
                          "%s has no use beside catalogue, which gives the shape and its sizes",
                          own.items[k]);
  TRY(check_keys(field, WORDS("catalogue", "material"), WORDS(OF_ANY_SHAPE)));
  const Field entry = field_get(field, "catalogue");
  const char *name = "";
  TRY(read_name(entry, &name));
  Profile profile;
  Error cause;
  if (catalogue_find(name, &profile, &cause) != HONE_OK)
    return REFUSE_FIELD(entry, "%s", cause.message);
  const double metres = model_metres(reader->model);
  if (!(metres > 0))
    return REFUSE_FIELD(entry, "a catalogue name needs the model's units, such as "
                               "units: {length: m, force: kN}");
  profile_shape(&profile, 1e3 * metres, shape);
  return reader_keep_text(reader, profile.name.text, &shape->catalogue);
}

static Status read_section(Reader *reader, Field field, Shape *shape) {
  const Field J = field_get(field, "J"), Cw = field_get(field, "Cw");
  TRY(field_get(field, "catalogue").value ? read_catalogue_shape(reader, field, shape)
                                          : read_own_shape(field, shape));
  TRY(read_reference(field_get(field, "material"), "material", &reader->material_names,
                     &shape->material));
  TRY(read_number(J, POSITIVE, &shape->J));
  TRY(read_number(Cw, NOT_NEGATIVE, &shape->Cw));
  shape->has_J |= J.value != NULL;
  shape->has_Cw |= Cw.value != NULL;
  TRY(read_shear(field, shape));
  TRY(read_torsion(field_get(field, "torsion"), shape));
  return read_residual(field_get(field, "residual"), &reader->model->materials[shape->material],
                       shape);
}

Status read_sections(Reader *reader, Field sections) {
  Model *model = reader->model;
  TRY(read_names(sections, &model->arena, reader->scratch, &reader->shape_names));
  model->shape_count = field_count(sections);
  TRY(TAKE(&model->arena, model->shapes, model->shape_count));
  for (int k = 0; k < model->shape_count; k++) {
    const Field field = field_item(sections, k);
    Shape *shape = &model->shapes[k];
    shape->name = reader->shape_names.names.items[k];
    shape->place = field_place(field);
    source_about(field.source, "section", shape->name);
    TRY(read_section(reader, field, shape));
  }
  return HONE_OK;
}
