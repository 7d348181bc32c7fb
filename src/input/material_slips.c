/* Constants that no material has, which most often were typed in other units. */
#include <math.h>

#include "input/slips.h"

/* In Pa and N/m^3. Moduli run from polyethylene to diamond, strengths from mortar to carbon fibre,
   and weights from balsa to osmium. */
static const double LEAST_MODULUS = 0.5e9, GREATEST_MODULUS = 1.25e12;
static const double LEAST_STRENGTH = 1e6, GREATEST_STRENGTH = 8e9;
static const double LEAST_WEIGHT = 500, GREATEST_WEIGHT = 230e3;
/* Rubber is softer, and is known by its Poisson's ratio. */
static const double LEAST_RUBBER_MODULUS = 1e5, RUBBER_POISSON = 0.45;
/* Concrete cracks at about twice this strain. */
static const double LEAST_YIELD_STRAIN = 5e-5;
/* Nothing as stiff as aluminium floats: such a weight is a density. */
static const double METAL_MODULUS = 60e9, LEAST_METAL_WEIGHT = 9e3;
/* For a degree. Plastics reach two thirds of it. */
static const double GREATEST_EXPANSION = 3e-4;
/* The share of the members' length that stiff links may take, with a weight and without. */
static const double LINK_SHARE = 0.1, WEIGHTLESS_LINK_SHARE = 0.75;

typedef enum { MODULUS, STRENGTH, WEIGHT, EXPANSION, CONSTANT_COUNT } Constant;

typedef struct {
  const Model *model;
  const double *shares;
  double pascals, metres; /* the model's units */
  bool has_real_modulus;  /* some material in use does */
} Survey;

static bool is_within(double value, double least, double greatest) {
  return value >= least && value <= greatest;
}

static bool has_real_modulus(const Survey *survey, const Material *material) {
  const bool rubber = is_within(material->E / (2 * material->G) - 1, RUBBER_POISSON, 0.501);
  return is_within(material->E * survey->pascals, rubber ? LEAST_RUBBER_MODULUS : LEAST_MODULUS,
                   GREATEST_MODULUS);
}

/* An elastic material far stiffer than the real ones beside it is meant, unless it is the bulk. */
static bool is_stiff_link(const Survey *survey, int index) {
  const Material *material = &survey->model->materials[index];
  return survey->has_real_modulus && material->law == LAW_ELASTIC &&
         material->E * survey->pascals > GREATEST_MODULUS &&
         survey->shares[index] < (material->weight > 0 ? LINK_SHARE : WEIGHTLESS_LINK_SHARE);
}

static double value_of(const Material *material, Constant constant) {
  double strength = material->fy;
  for (int k = 0; k < material->point_count; k++)
    strength = fmax(strength, material->points[k][1]);
  return (double[]){material->E, strength, material->weight, material->alpha}[constant];
}

static bool is_slip(const Survey *survey, int index, Constant constant) {
  const Material *material = &survey->model->materials[index];
  const double value = value_of(material, constant), stress = value * survey->pascals;
  const bool real = has_real_modulus(survey, material);
  const bool metal = real && material->E * survey->pascals > METAL_MODULUS;
  if (value == 0 || survey->shares[index] == 0)
    return false;
  switch (constant) {
  case MODULUS:
    return !real && !is_stiff_link(survey, index);
  case STRENGTH:
    return !is_within(stress, LEAST_STRENGTH, GREATEST_STRENGTH) ||
           (real && value < LEAST_YIELD_STRAIN * material->E);
  case WEIGHT:
    return !is_within(stress / survey->metres, metal ? LEAST_METAL_WEIGHT : LEAST_WEIGHT,
                      GREATEST_WEIGHT);
  default:
    return fabs(value) > GREATEST_EXPANSION;
  }
}

static Status warn_of_constant(Reader *reader, const Survey *survey, Constant constant) {
  static const char *const NAMES[] = {"modulus E", "strength", "weight", "alpha"};
  const Model *model = reader->model;
  const Material *first = NULL;
  int count = 0;
  for (int k = 0; k < model->material_count; k++)
    if (is_slip(survey, k, constant) && count++ == 0)
      first = &model->materials[k];
  if (!first)
    return HONE_OK;
  const double steel[] = {210e9 / survey->pascals, 355e6 / survey->pascals,
                          77e3 * survey->metres / survey->pascals, 12e-6};
  char unit[32] = "per degree";
  if (constant != EXPANSION)
    (void)snprintf(unit, sizeof unit, "%s/%s%d", model->force_unit, model->length_unit,
                   constant == WEIGHT ? 3 : 2);
  return reader_warn(reader,
                     "%s:%d: material '%s'%s: its %s is %g %s, where steel has about %.3g; no such "
                     "material exists, so check the units",
                     first->place.file, first->place.line, first->name, like_more(count).text,
                     NAMES[constant], value_of(first, constant), unit, steel[constant]);
}

Status warn_of_material_slips(Reader *reader, const double *shares) {
  const Model *model = reader->model;
  const double metres = model_metres(model), newtons = model_newtons(model);
  if (!(metres > 0 && newtons > 0))
    return HONE_OK;
  Survey survey = {model, shares, newtons / (metres * metres), metres, false};
  for (int k = 0; k < model->material_count; k++)
    survey.has_real_modulus |= shares[k] > 0 && has_real_modulus(&survey, &model->materials[k]);
  for (Constant constant = 0; constant < CONSTANT_COUNT; constant++)
    TRY(warn_of_constant(reader, &survey, constant));
  return HONE_OK;
}
