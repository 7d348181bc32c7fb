#include "member/strains.h"

#include <float.h>
#include <string.h>

#include "member/lane_data.h"
#include "section/slenderness.h"

/* The section strains along a member. Each section stands for its own part of its element. */
typedef struct {
  int parts, count;
  double at[2 * MAX_DIVISIONS + 1]; /* where the parts start, as shares of the length */
  double ends[2 * MAX_DIVISIONS][2][SECTION_STRAINS];
} StrainField;

static double strain_at(const Batch *batch, int l, int section, int k) {
  return batch
      ->strains[(section * kept_strain_count(batch->plan->kind.freedoms) + k) * batch->width + l];
}

static ElementLanes element_at(const Batch *batch, int l, int index) {
  const size_t stride = element_stride(batch->plan->kind.freedoms);
  ElementLanes element = {0};
  batch_unweave(batch, l, batch->elements + index * stride * batch->width, stride, &element);
  return element;
}

/* The Wagner and warping strains are taken where they are largest, which is at the tips too. */
static double surface_strain(const Section *section, int count, const double *strain) {
  double largest = outline_surface_strain(&section->outline, strain[SECTION_AXIAL],
                                          strain[SECTION_BEND_Y], strain[SECTION_BEND_Z]);
  for (int k = SECTION_WAGNER; k < count; k++)
    largest += section->reach[k] * fabs(strain[k]);
  return largest;
}

/* Where an element's two sections are alike, its strains are linear. Where one is a hinge, a line
   through them would swing far past both, so each part tends to its own section's strain. Either
   way the element keeps its mean. */
static void read_element(const Batch *batch, int l, int e, StrainField *field) {
  const Section *section = batch->section[l];
  const ElementLanes element = element_at(batch, l, e);
  const double split = section_weight(element.lean, 0);
  double strain[2][SECTION_STRAINS] = {{0}}, size[2], place[2];
  for (int g = 0; g < 2; g++) {
    for (int k = 0; k < field->count; k++)
      strain[g][k] = strain_at(batch, l, 2 * e + g, k);
    size[g] =
        fabs(strain[g][SECTION_AXIAL]) +
        section->depth / 2 * (fabs(strain[g][SECTION_BEND_Y]) + fabs(strain[g][SECTION_BEND_Z]));
    place[g] = 0.5 - section_spread(element.lean, g) / 12;
  }
  const double alike = 2 * size[0] * size[1] / (size[0] * size[0] + size[1] * size[1] + DBL_MIN);
  const double edges[3] = {0, split, 1};
  for (int g = 0; g < 2; g++) {
    field->at[2 * e + g + 1] = field->at[2 * e] + element.share * edges[g + 1];
    for (int end = 0; end < 2; end++) {
      const double away = alike * (edges[g + end] - place[g]) / (place[1] - place[0]);
      for (int k = 0; k < field->count; k++)
        field->ends[2 * e + g][end][k] = strain[g][k] + away * (strain[1][k] - strain[0][k]);
    }
  }
}

/* A bound on the surface strain anywhere in the member, as the field stays within twice its
   sections' strains. */
static double strain_bound(const Batch *batch, int l) {
  const Section *section = batch->section[l];
  double bound = 0;
  for (int k = 0; k < section_strain_count(batch->plan->kind.freedoms); k++) {
    double largest = 0;
    for (int s = 0; s < 2 * batch->plan->kind.elements; s++)
      largest = lane_max(largest, fabs(strain_at(batch, l, s, k)));
    bound += 2 * largest *
             (k == SECTION_BEND_Y || k == SECTION_BEND_Z ? section->depth : section->reach[k]);
  }
  return bound;
}

/* The mean of the field over the share `width` of the member, from `from` on. */
static void average(const StrainField *field, double from, double width,
                    double mean[SECTION_STRAINS]) {
  for (int k = 0; k < SECTION_STRAINS; k++)
    mean[k] = 0;
  for (int e = 0; e < field->parts && field->at[e] < from + width; e++) {
    const double low = fmax(from, field->at[e]), high = fmin(from + width, field->at[e + 1]);
    const double middle = ((low + high) / 2 - field->at[e]) / (field->at[e + 1] - field->at[e]);
    for (int k = 0; k < field->count && high > low; k++)
      mean[k] += (high - low) / width *
                 ((1 - middle) * field->ends[e][0][k] + middle * field->ends[e][1][k]);
  }
}

double batch_surface_strain(const Batch *batch, int l, double length, double ignored) {
  const Section *section = batch->section[l];
  if (batch->plan->kind.elements == 0)
    return fabs(batch->strains[l]);
  if (section->depth == 0 || strain_bound(batch, l) < ignored)
    return 0;
  StrainField field;
  field.parts = 2 * batch->plan->kind.elements;
  field.count = section_strain_count(batch->plan->kind.freedoms);
  field.at[0] = 0;
  for (int e = 0; e < batch->plan->kind.elements; e++)
    read_element(batch, l, e, &field);
  /* The gauge length is tried before, across and after each station, and stays in the member. */
  const double width = fmin(section->depth / length, 1);
  double largest = 0, mean[SECTION_STRAINS];
  for (int station = 0; station <= field.parts; station += 2)
    for (int back = 0; back <= 2; back++) {
      average(&field, fmin(fmax(field.at[station] - back * width / 2, 0), 1 - width), width, mean);
      largest = fmax(largest, surface_strain(section, field.count, mean));
    }
  return largest;
}

bool batch_is_slack(const Batch *batch, int l) {
  return batch->plan->kind.only != 0 &&
         batch->strains[offsetof(BarLanes, slack) / sizeof(double) * batch->width + l] != 0;
}

double batch_shear_ratio(const Batch *batch, int l, double forces[3][6]) {
  const Section *section = batch->section[l];
  const MemberKind kind = batch->plan->kind;
  if (kind.elements == 0 || !isfinite(section->torsion_resistance))
    return 0;
  double twist = 0, shear[2] = {0, 0};
  for (int s = 0; s < 2 * kind.elements && section->reach_shear == 0; s++)
    twist = lane_max(fabs(strain_at(batch, l, s, section_strain_count(kind.freedoms))), twist);
  if (kind.span_loads) {
    OutcomeLanes outcome;
    batch_unweave(batch, l, batch->outcome, LANES_IN(OutcomeLanes), &outcome);
    memcpy(shear, outcome.shear, sizeof shear);
  }
  for (int k = 0; k < 6; k++)
    shear[k % 2] = lane_max(fabs(forces[k / 2][1 + k % 2]), shear[k % 2]);
  return section_shear_ratio(section, shear, section->G * section->J * twist);
}

double batch_slenderness_ratio(const Batch *batch, int l) {
  const Section *section = batch->section[l];
  if (batch->plan->kind.elements == 0)
    return slenderness_ratio(section, batch->strains[l], 0, 0);
  double largest = 0;
  for (int s = 0; s < 2 * batch->plan->kind.elements; s++)
    largest = fmax(largest, slenderness_ratio(section, strain_at(batch, l, s, SECTION_AXIAL),
                                              strain_at(batch, l, s, SECTION_BEND_Y),
                                              strain_at(batch, l, s, SECTION_BEND_Z)));
  return largest;
}

/* The shear force is the slope of the elastic moment. */
double batch_omitted_shear_energy(const Batch *batch, int l) {
  const Section *section = batch->section[l];
  if (!section_omits_shear(section))
    return 0;
  double energy = 0;
  for (int e = 0; e < batch->plan->kind.elements; e++) {
    const ElementLanes element = element_at(batch, l, e);
    const double apart =
        element.length * (section_spread(element.lean, 0) - section_spread(element.lean, 1)) / 12;
    for (int axis = 0; axis < 2; axis++) {
      const double *stiffness = section->elastic[SECTION_BEND_Z - axis];
      double force = 0;
      for (int k = SECTION_BEND_Y; k <= SECTION_BEND_Z; k++)
        force += stiffness[k] *
                 (strain_at(batch, l, 2 * e, k) - strain_at(batch, l, 2 * e + 1, k)) / apart;
      energy += 0.5 * element.length * force * force / (section->G * section->shear_area[axis]);
    }
  }
  return energy;
}
