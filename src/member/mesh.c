#include "member/mesh.h"

/* The lengths of the two elements nearest a hinge, against the rest. The first resolves a hinge
   that does not harden, and the second the plastic zone of one that does. */
static const double GRADING[] = {0.27, 0.8};
enum { GRADED = sizeof GRADING / sizeof *GRADING };

/* No element is longer than this many even ones, which bounds the error in buckling. */
static const double LONGEST = 1.31;

/* The moment is steep beside a point load, so a member that yields under one has this many times
   the elements. */
static const double POINT_LOADED = 3;

/* As a share of the length: a point load nearer than this to a station has none of its own. */
static const double NEAREST_STATION = 0.002;

/* A member is very short if it is shorter than its radius of gyration, and than this share of the
   longest. It cannot buckle, and more elements would only add round-off. */
static const double VERY_SHORT = 0.02;

/* Bending alone would make it stiffer across its axis than along it, by as much as its depth is to
   its length, squared. It is given the shear stiffness of this many times E A, which is far above
   the true one and far below what round-off would spoil. */
static const double SHEAR_BY_AXIAL = 10;

static bool is_very_short(const Model *model, const Member *member, const Section *section) {
  const double length = member_length(model, member);
  return !model->legacy && length < VERY_SHORT * model->longest_member &&
         length * length < fmin(section->Iy, section->Iz) / section->A;
}

static double least_shear_length2(const Model *model, const Member *member, const Section *section,
                                  double inertia) {
  if (member->bar || !is_very_short(model, member, section))
    return 0;
  return fmin(12 * inertia / (SHEAR_BY_AXIAL * section->A),
              pow(VERY_SHORT * model->longest_member, 2));
}

void member_shear_lengths(const Model *model, const Member *member, const Section *section,
                          double squares[2]) {
  const double inertia[2] = {section->Iy, section->Iz}, area[2] = {section->Asz, section->Asy};
  for (int axis = 0; axis < 2; axis++)
    squares[axis] =
        fmax(least_shear_length2(model, member, section, inertia[axis]),
             area[axis] > 0 ? 12 * section->law.E * inertia[axis] / (section->G * area[axis]) : 0);
}

double member_wave_share(const Model *model, const Member *member, const Section *section) {
  const double square = least_shear_length2(model, member, section, fmin(section->Iy, section->Iz));
  return square > 0 ? 1 / sqrt(1 + square / pow(member_length(model, member), 2)) : 1;
}

/* A part of the member between two stations that it must have. */
typedef struct {
  double at[2];
  bool hinge[2];
  double density; /* elements in the whole length, were they even */
} Segment;

static bool is_graded(const Segment *segment) {
  return segment->density >= 2 * GRADED;
}

static double element_weight(const Segment *segment, int count, int k) {
  double weight = 1;
  for (int end = 0; end < 2; end++) {
    const int away = end ? count - 1 - k : k;
    if (segment->hinge[end] && away < GRADED && is_graded(segment))
      weight = fmin(weight, GRADING[away]);
  }
  return weight;
}

/* The length of an element whose weight is 1. */
static double unit_length(const Segment *segment, int count) {
  double total = 0;
  for (int k = 0; k < count; k++)
    total += element_weight(segment, count, k);
  return (segment->at[1] - segment->at[0]) / total;
}

static int element_count(const Segment *segment) {
  const double length = segment->at[1] - segment->at[0];
  const int hinges = segment->hinge[0] + segment->hinge[1];
  const int resolved = (is_graded(segment) ? GRADED + 1 : 1) * hinges;
  int count = (int)fmax(1, ceil(length * segment->density - 1e-9));
  count = (int)fmax(count, fmin(resolved, length / (2 * NEAREST_STATION)));
  while (count < MAX_DIVISIONS && unit_length(segment, count) * segment->density > LONGEST &&
         length * segment->density > 1)
    count++;
  return count;
}

/* False if there is no room for it. */
static bool add_segment(const Segment *segment, MemberMesh *mesh) {
  const int count = element_count(segment), first = mesh->count;
  const double unit = unit_length(segment, count);
  if (first + count > MAX_DIVISIONS)
    return false;
  for (int k = 0; k < count; k++) {
    mesh->at[first + k + 1] = mesh->at[first + k] + unit * element_weight(segment, count, k);
    mesh->lean[first + k] =
        (int8_t)((segment->hinge[1] && k == count - 1) - (segment->hinge[0] && k == 0));
  }
  mesh->count += count;
  mesh->at[mesh->count] = segment->at[1];
  return true;
}

/* One half, from the last station of `mesh` on to `end`. Points within `nearest` of a station pass
   their hinge to it. `segment` comes in with its start and goes out with the next one's. */
static bool add_half(const LoadPoints *points, double end, bool end_hinge, bool yields,
                     double nearest, Segment *segment, MemberMesh *mesh) {
  for (int p = 0; p < points->count; p++) {
    const double at = points->at[p];
    end_hinge |= yields && end < 1 && fabs(at - end) < nearest;
    if (at - segment->at[0] < nearest || end - at < nearest)
      continue;
    segment->at[1] = at;
    segment->hinge[1] = yields;
    if (!add_segment(segment, mesh))
      return false;
    *segment = (Segment){{at}, {yields}, segment->density};
  }
  segment->at[1] = end;
  segment->hinge[1] = end_hinge;
  const bool added = add_segment(segment, mesh);
  *segment = (Segment){{end}, {end_hinge}, segment->density};
  return added;
}

MemberMesh member_mesh(const Model *model, const Member *member, const Section *section) {
  const bool yields = isfinite(section->fy) && !model->legacy && !member->bar;
  const bool hinge[2] = {yields && member->takes_moment[0], yields && member->takes_moment[1]};
  const bool very_short = !member->bar && is_very_short(model, member, section);
  const int even = very_short ? 1 : member->divisions;
  MemberMesh mesh = {.count = even,
                     .middle = even / 2,
                     .halfway = even % 2 == 1,
                     .even = even == member->divisions};
  for (int k = 0; k <= even; k++)
    mesh.at[k] = (double)k / even;
  if ((member->bar && !member->cable) || (!hinge[0] && !hinge[1] && !member->load_points))
    return mesh;

  /* Where there are too many loads for the elements that a member can have, the mesh is thinned. */
  const LoadPoints none = {0};
  const LoadPoints *points = member->load_points && !very_short ? member->load_points : &none;
  const double density =
      fmin(even * (yields && points->count > 0 ? POINT_LOADED : 1), MAX_DIVISIONS);
  for (int thinned = 0;; thinned++) {
    const double nearest = NEAREST_STATION * pow(1.07, thinned);
    Segment segment = {{0}, {hinge[0]}, density * pow(0.95, thinned)};
    mesh = (MemberMesh){0};
    const bool fits = add_half(points, 0.5, false, yields, nearest, &segment, &mesh);
    mesh.middle = mesh.count;
    if (fits && add_half(points, 1, hinge[1], yields, nearest, &segment, &mesh))
      return mesh;
  }
}
