#include <math.h>

#include "input/reader.h"

enum { UX = 0, RY = 4 };

static Status read_spring(Field field, Spring *spring) {
  *spring = (Spring){.rigid = !field.value || field_is_word(field, "rigid"), .yield = INFINITY};
  if (spring->rigid)
    return HONE_OK;
  Field stiffness = field;
  if (field_is(field, VALUE_MAP)) {
    TRY(check_keys(field, WORDS("k"), WORDS("yield", "hardening", "gap")));
    stiffness = field_get(field, "k");
  }
  TRY(read_number(stiffness, ANY_NUMBER, &spring->k));
  TRY(read_number(field_get(field, "yield"), POSITIVE, &spring->yield));
  TRY(read_number(field_get(field, "hardening"), FRACTION, &spring->hardening));
  TRY(read_number(field_get(field, "gap"), NOT_NEGATIVE, &spring->gap));
  if (spring->k < 0)
    return REFUSE_FIELD(stiffness, "%s has the negative stiffness %g", field.key, spring->k);
  if (spring->k == 0 && (isfinite(spring->yield) || spring->gap > 0))
    return REFUSE_FIELD(field, "%s needs a stiffness k above 0 to yield or have a gap", field.key);
  if (spring->hardening > 0 && !isfinite(spring->yield))
    return REFUSE_FIELD(field, "%s has hardening but no yield", field.key);
  return HONE_OK;
}

/* The sum over the bolts of r^2 k(theta) / k0, by Hankinson's formula with k90 = k0 / 4.3. A bolt
   at (x, z) from the centre slips along (-z, x) and the grain runs along x, so that
   sin^2(theta) = x^2 / r^2. */
static Status sum_lever_arms(Reader *reader, Field bolts, double diameter, double *sum) {
  TRY(check_list(bolts));
  const int count = field_count(bolts);
  double(*at)[2] = NULL;
  double centre[2] = {0, 0};
  TRY(TAKE(reader->scratch, at, count));
  for (int k = 0; k < count; k++) {
    Field bolt = field_item(bolts, k);
    bolt.key = "a bolt, [x, z],";
    TRY(read_numbers(bolt, 2, at[k]));
    centre[0] += (at[k][0] - at[0][0]) / count;
    centre[1] += (at[k][1] - at[0][1]) / count;
  }
  *sum = 0;
  for (int k = 0; k < count; k++) {
    const double x = at[k][0] - at[0][0] - centre[0];
    const double z = at[k][1] - at[0][1] - centre[1];
    const double r2 = x * x + z * z;
    if (r2 > 0)
      *sum += r2 * r2 / (4.3 * x * x + z * z);
  }
  if (!(*sum > 1e-12 * diameter * diameter))
    return REFUSE_FIELD(bolts, "the bolt group has no lever arm: it needs bolts in two places");
  return HONE_OK;
}

/* Kumakawa (2011), eq. 2.13 to 2.16 and D.3. */
static Status read_bolt_group(Reader *reader, Field field, BoltGroup *group) {
  const double millimetres = 1000 * model_metres(reader->model);
  if (millimetres == 0)
    return REFUSE_FIELD(field, "a bolt group needs the model's units, as its formula is in mm: "
                               "add units: {length: m, force: kN} or the like");
  double diameter = 0;
  double length = 0;
  double arms = 0;
  bool axial = false;
  const Field bolts = field_get(field, "bolts");
  TRY(read_number(field_get(field, "diameter"), POSITIVE, &diameter));
  TRY(read_number(field_get(field, "length"), POSITIVE, &length));
  TRY(read_flag(field_get(field, "axial"), &axial));
  TRY(sum_lever_arms(reader, bolts, diameter, &arms));
  if (field_get(field, "ry").value || (axial && field_get(field, "ux").value))
    return REFUSE_FIELD(field, "the bolts give %s: leave it out",
                        field_get(field, "ry").value ? "ry" : "ux");
  const double one_bolt = 0.85 * length * diameter / (31.6 / millimetres + 10.9 * diameter);
  group->ry = one_bolt * arms;
  group->ux = axial ? one_bolt * (0.5 + 0.3 * field_count(bolts)) : 0;
  return HONE_OK;
}

static Status read_joint(Reader *reader, Field field, Joint *joint, BoltGroup *group) {
  if (same_word(joint->name, "rigid") || same_word(joint->name, "pinned"))
    return REFUSE_FIELD(field, "rigid and pinned are built in: choose another name");
  TRY(check_keys(
      field, NO_WORDS,
      WORDS("ux", "uy", "uz", "rx", "ry", "rz", "bolts", "diameter", "length", "axial")));
  for (int d = 0; d < 6; d++)
    TRY(read_spring(field_get(field, FREEDOM_NAMES[d]), &joint->springs[d]));
  if (!field_get(field, "bolts").value && !field_get(field, "diameter").value &&
      !field_get(field, "length").value && !field_get(field, "axial").value)
    return HONE_OK;
  TRY(check_keys(field, WORDS("bolts", "diameter", "length"),
                 WORDS("ux", "uy", "uz", "rx", "ry", "rz", "axial")));
  return read_bolt_group(reader, field, group);
}

Status read_joints(Reader *reader, Field joints) {
  TRY(read_names(joints, &reader->model->arena, reader->scratch, &reader->joint_names));
  TRY(TAKE(reader->scratch, reader->bolt_groups, field_count(joints)));
  for (int k = 0; k < field_count(joints); k++) {
    const Field field = field_item(joints, k);
    Joint joint = {.name = reader->joint_names.names.items[k], .place = field_place(field)};
    source_about(field.source, "joint", joint.name);
    TRY(read_joint(reader, field, &joint, &reader->bolt_groups[k]));
    TRY(APPEND(reader->scratch, reader->joints, joint));
  }
  return HONE_OK;
}

/* A bolt group's first timber takes the group's own row and name. */
static Status add_bolted_joint(Reader *reader, int named, int material, int *row) {
  BoltGroup *group = &reader->bolt_groups[named];
  const Material *timber = &reader->model->materials[material];
  Joint joint = reader->joints.items[named];
  joint.springs[RY] = (Spring){.k = group->ry * timber->E, .yield = INFINITY};
  if (group->ux > 0)
    joint.springs[UX] = (Spring){.k = group->ux * timber->E, .yield = INFINITY};
  *row = group->placed ? reader->joints.count : named;
  if (!group->placed) {
    group->placed = true;
    reader->joints.items[named] = joint;
    return HONE_OK;
  }
  Error name;
  error_write(&name, "%.90s in %.90s", joint.name, timber->name);
  text_make_printable(name.message);
  TRY(reader_keep_text(reader, name.message, &joint.name));
  return APPEND(reader->scratch, reader->joints, joint);
}

Status joint_in_timber(Reader *reader, int material, int *end) {
  if (*end < 0 || reader->bolt_groups[*end].ry == 0)
    return HONE_OK;
  const uint64_t key = (uint64_t)*end << 32 | (uint64_t)material;
  int row = id_table_find(&reader->bolted_joints, key);
  if (row == NOT_FOUND) {
    TRY(add_bolted_joint(reader, *end, material, &row));
    TRY(id_table_set(&reader->bolted_joints, reader->scratch, key, row));
  }
  *end = row;
  return HONE_OK;
}
