#include "member/strains.h"

#include "member/lane_data.h"

/* A linear field's value at an element's end, from its values at the near and far Gauss points. */
static const double NEAR_WEIGHT = 1.3660254037844386, FAR_WEIGHT = -0.3660254037844386;

/* The section strains along a member: linear within each element. */
typedef struct {
  int divisions, count;
  double ends[MAX_DIVISIONS][2][SECTION_STRAINS];
} StrainField;

static double strain_at(const Batch *batch, int l, int section, int k) {
  const int count = section_strain_count(batch->plan->kind.freedoms);
  return batch->strains[(section * count + k) * batch->width + l];
}

/* The Wagner and warping strains are taken where they are largest, which is at the tips too. */
static double surface_strain(const Section *section, int count, const double *strain) {
  double largest = outline_surface_strain(&section->outline, strain[SECTION_AXIAL],
                                          strain[SECTION_BEND_Y], strain[SECTION_BEND_Z]);
  for (int k = SECTION_WAGNER; k < count; k++)
    largest += section->reach[k] * fabs(strain[k]);
  return largest;
}

/* Gives a bound on the surface strain anywhere in the field. */
static double read_field(const Batch *batch, int l, StrainField *field) {
  const Section *section = batch->section[l];
  double bound = 0;
  field->divisions = batch->plan->kind.divisions;
  field->count = section_strain_count(batch->plan->kind.freedoms);
  for (int k = 0; k < field->count; k++) {
    double largest = 0;
    for (int e = 0; e < field->divisions; e++)
      for (int end = 0; end < 2; end++) {
        const double value = NEAR_WEIGHT * strain_at(batch, l, 2 * e + end, k) +
                             FAR_WEIGHT * strain_at(batch, l, 2 * e + 1 - end, k);
        field->ends[e][end][k] = value;
        largest = lane_max(largest, fabs(value));
      }
    const bool bends = k == SECTION_BEND_Y || k == SECTION_BEND_Z;
    bound += largest * (bends ? section->depth : section->reach[k]);
  }
  return bound;
}

/* The mean of the field over `width` elements from `from`. */
static void average(const StrainField *field, double from, double width,
                    double mean[SECTION_STRAINS]) {
  for (int k = 0; k < SECTION_STRAINS; k++)
    mean[k] = 0;
  for (int e = (int)from; e < field->divisions && e < from + width; e++) {
    const double low = fmax(from - e, 0), high = fmin(from + width - e, 1);
    const double middle = (low + high) / 2;
    for (int k = 0; k < field->count; k++)
      mean[k] += (high - low) / width *
                 ((1 - middle) * field->ends[e][0][k] + middle * field->ends[e][1][k]);
  }
}

double batch_surface_strain(const Batch *batch, int l, double length, double ignored) {
  const Section *section = batch->section[l];
  if (batch->plan->kind.divisions == 0)
    return fabs(batch->strains[l]);
  StrainField field;
  if (section->depth == 0 || read_field(batch, l, &field) < ignored)
    return 0;
  /* The gauge length is tried before, across and after each station, and stays in the member. */
  const double width = field.divisions * fmin(section->depth / length, 1);
  double largest = 0, mean[SECTION_STRAINS];
  for (int station = 0; station <= field.divisions; station++)
    for (int back = 0; back <= 2; back++) {
      average(&field, fmin(fmax(station - back * width / 2, 0), field.divisions - width), width,
              mean);
      largest = fmax(largest, surface_strain(section, field.count, mean));
    }
  return largest;
}

/* The Wagner strain is half its square. */
double batch_twist_rate(const Batch *batch, int l) {
  double largest = 0;
  for (int s = 0; s < 2 * batch->plan->kind.divisions; s++)
    largest = lane_max(largest, fabs(strain_at(batch, l, s, SECTION_WAGNER)));
  return sqrt(2 * largest);
}
