#include <math.h>

#include "input/reader.h"
#include "model/catalogue/grades.h"

enum { MAX_CURVE_POINTS = 1000 };

#define OF_ANY_LAW "nu", "G", "weight", "alpha", "grade"

/* The first `needed` keys must be given, but a grade stands for the first `graded` of those. */
static Status check_law_keys(Field field, Words keys, int graded, int needed) {
  TRY(check_keys(field, NO_WORDS, keys));
  for (int k = field_get(field, "grade").value ? graded : 0; k < needed; k++)
    TRY(check_present(field_get(field, keys.items[k])));
  return HONE_OK;
}

static Status check_material_keys(Field field, int law) {
  switch (law) {
  case LAW_ELASTIC:
    return check_law_keys(field, WORDS("law", "E", OF_ANY_LAW), 2, 2);
  case LAW_BILINEAR:
    return check_law_keys(field, WORDS("law", "E", "fy", OF_ANY_LAW, "hardening"), 3, 3);
  case LAW_MULTILINEAR:
    return check_law_keys(field, WORDS("law", "points", OF_ANY_LAW, "E", "reversible"), 1, 2);
  case LAW_RAMBERG_OSGOOD:
    return check_law_keys(field, WORDS("law", "E", "fy", "n", OF_ANY_LAW, "reversible"), 3, 4);
  case LAW_MENEGOTTO_PINTO:
    return check_law_keys(
        field, WORDS("law", "E", "fy", OF_ANY_LAW, "hardening", "R0", "cR1", "cR2"), 3, 3);
  default: /* to tell a misspelt `law` from a missing one */
    return check_keys(
        field, WORDS("law"),
        WORDS(OF_ANY_LAW, "E", "fy", "hardening", "points", "reversible", "n", "R0", "cR1", "cR2"));
  }
}

/* Sets those constants that the material's law has a use for. */
static Status read_grade(Reader *reader, Field field, Material *material) {
  const char *name = NULL;
  TRY(read_name(field, &name));
  if (!name)
    return HONE_OK;
  const Grade *grade = NULL;
  Error cause;
  if (grade_find(name, &grade, &cause) != HONE_OK)
    return REFUSE_FIELD(field, "%s", cause.message);
  const double millimetres = 1e3 * model_metres(reader->model);
  const double newtons = model_newtons(reader->model);
  if (!(millimetres > 0 && newtons > 0))
    return REFUSE_FIELD(field, "a grade needs the model's units of length and force, such as "
                               "units: {length: m, force: kN}");
  const double megapascal = millimetres * millimetres / newtons;
  const LawKind law = material->law;
  if (law != LAW_MULTILINEAR)
    material->E = grade->standard->E * megapascal;
  if (law != LAW_MULTILINEAR && law != LAW_ELASTIC)
    material->fy = grade_strength(grade, 0) * megapascal;
  if (law == LAW_BILINEAR || law == LAW_MENEGOTTO_PINTO)
    material->hardening = STEEL_HARDENING;
  material->weight = STEEL_WEIGHT * megapascal * millimetres;
  material->alpha = grade->standard->alpha;
  return reader_keep_text(reader, name, &material->grade);
}

static Status read_curve(Reader *reader, Field points, Material *material) {
  TRY(check_list(points));
  if (field_count(points) > MAX_CURVE_POINTS)
    return REFUSE_FIELD(points, "a curve may have up to %d points", MAX_CURVE_POINTS);
  TRY(TAKE(&reader->model->arena, material->points, field_count(points)));
  double last_strain = 0;
  for (int k = 0; k < field_count(points); k++) {
    Field item = field_item(points, k);
    item.key = "a point, [strain, stress],";
    double *point = material->points[material->point_count];
    TRY(read_numbers(item, 2, point));
    if (k == 0 && point[0] == 0 && point[1] == 0)
      continue;
    if (!(point[0] > last_strain))
      return REFUSE_FIELD(item, "the strains of its points must rise, but %g follows %g", point[0],
                          last_strain);
    if (point[1] < 0 || (material->point_count == 0 && point[1] == 0))
      return REFUSE_FIELD(item, "the stress at strain %g must be positive", point[0]);
    last_strain = point[0];
    material->point_count++;
  }
  if (material->point_count == 0)
    return REFUSE_FIELD(points, "points needs at least one [strain, stress] after the origin");
  const double slope = material->points[0][1] / material->points[0][0];
  if (!(slope > 1e-50 && slope < 1e50))
    return REFUSE_FIELD(points, "the first point gives the impossible E %g", slope);
  if (material->E > 0 && !(fabs(material->E - slope) <= 1e-3 * slope))
    return REFUSE_FIELD(points, "E is %g but the first point gives %g: leave E out", material->E,
                        slope);
  material->E = slope;
  return HONE_OK;
}

static Status read_shear_modulus(Field field, Material *material) {
  const Field poisson = field_get(field, "nu");
  const Field modulus = field_get(field, "G");
  if (poisson.value ? modulus.value != NULL : !modulus.value && !material->grade)
    return REFUSE_FIELD(field, "give either nu or G%s", poisson.value ? ", not both" : "");
  if (modulus.value)
    return read_number(modulus, POSITIVE, &material->G);
  double nu = STEEL_POISSON;
  TRY(read_number(poisson, ANY_NUMBER, &nu));
  if (!(nu > -1 && nu <= 0.5))
    return REFUSE_FIELD(poisson, "nu must be above -1 and at most 0.5, not %g; or give G", nu);
  material->G = material->E / (2 * (1 + nu));
  return HONE_OK;
}

static Status read_transition(Field field, Material *material) {
  material->R0 = 20;
  material->cR1 = 0.925;
  material->cR2 = 0.15;
  TRY(read_number(field_get(field, "R0"), POSITIVE, &material->R0));
  TRY(read_number(field_get(field, "cR1"), FRACTION, &material->cR1));
  return read_number(field_get(field, "cR2"), POSITIVE, &material->cR2);
}

static Status read_material(Reader *reader, Field field, Material *material) {
  const Field grade = field_get(field, "grade"), alpha = field_get(field, "alpha");
  int law = grade.value ? LAW_BILINEAR : -1;
  TRY(read_choice(field_get(field, "law"), WORDS_OF(LAW_NAMES), &law));
  TRY(check_material_keys(field, law));
  material->law = (LawKind)law;
  TRY(read_grade(reader, grade, material));
  TRY(read_number(alpha, ANY_NUMBER, &material->alpha));
  material->has_alpha = alpha.value || grade.value;
  TRY(read_number(field_get(field, "E"), POSITIVE, &material->E));
  TRY(read_number(field_get(field, "weight"), NOT_NEGATIVE, &material->weight));
  TRY(read_number(field_get(field, "fy"), POSITIVE, &material->fy));
  TRY(read_number(field_get(field, "hardening"), FRACTION, &material->hardening));
  TRY(read_number(field_get(field, "n"), POSITIVE, &material->n));
  TRY(read_flag(field_get(field, "reversible"), &material->reversible));
  if (law == LAW_RAMBERG_OSGOOD && !(material->n > 1))
    return REFUSE_FIELD(field_get(field, "n"), "n must be above 1, not %g", material->n);
  if (law == LAW_MULTILINEAR)
    TRY(read_curve(reader, field_get(field, "points"), material));
  if (law == LAW_MENEGOTTO_PINTO)
    TRY(read_transition(field, material));
  return read_shear_modulus(field, material);
}

Status read_materials(Reader *reader, Field materials) {
  Model *model = reader->model;
  TRY(read_names(materials, &model->arena, reader->scratch, &reader->material_names));
  model->material_count = field_count(materials);
  TRY(TAKE(&model->arena, model->materials, model->material_count));
  for (int k = 0; k < model->material_count; k++) {
    const Field field = field_item(materials, k);
    Material *material = &model->materials[k];
    material->name = reader->material_names.names.items[k];
    material->place = field_place(field);
    source_about(field.source, "material", material->name);
    TRY(read_material(reader, field, material));
  }
  return HONE_OK;
}
