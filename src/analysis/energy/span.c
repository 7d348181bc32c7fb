/* The inelastic part is zero outside the stretches that have left the linear range. Those are
   found first and cut at their peaks. Each piece takes Simpson's rule, as in Tsuri's equation 6,
   halved until it meets the tolerance and then extrapolated. A rule with points at its ends cannot
   miss a plastic hinge, however short. */
#include "analysis/energy/span.h"

enum { SCAN_STEPS = 16, MAX_HALVINGS = 40, MAX_SECTIONS = 20000 };

static const int AXIAL_FORCES[3] = {FORCE_N, FORCE_MY, FORCE_MZ};

static Vec3 axial_part(Vec6 forces) {
  return vec3(forces.v[FORCE_N], forces.v[FORCE_MY], forces.v[FORCE_MZ]);
}

double gauge_size(const Gauge *gauge, Vec6 screw) {
  for (int k = 0; k < 6; k++)
    screw.v[k] *= gauge->weights.v[k];
  return vec6_norm(screw);
}

/* Shear and twist stay elastic. The torque that twists is the one about the shear centre. */
static void add_shear_and_twist(const Statics *statics, Mat6 *flexibility) {
  const Section *section = statics->slice.profile->section;
  const double areas[3] = {0, section->Asy, section->Asz};
  const Mat6 directions = statics_wrenches(statics);
  for (int k = FORCE_VY; k <= FORCE_VZ; k++) {
    double area = 0;
    for (int d = FORCE_VY; d <= FORCE_VZ; d++)
      if (fabs(directions.row[k].v[d]) > 1e-10)
        area += areas[d] > 0 ? areas[d] * pow(directions.row[k].v[d], 2) : INFINITY;
    if (area > 0)
      mat6_add_outer(flexibility, 1 / (section->G * area), directions.row[k], directions.row[k]);
  }
  const Vec6 twisting = {{0, section->shear_centre[1], -section->shear_centre[0], 1, 0, 0}};
  if (directions.row[FORCE_T].v[FORCE_T] > 0)
    mat6_add_outer(flexibility, 1 / (section->G * section->J), twisting, twisting);
}

void span_add_elastic(const Statics *statics, const GaussRule *rule, Vec6 wrench, Range range,
                      SpanSum *sum) {
  Mat6 section = {0};
  for (int k = 0; k < 9; k++)
    section.row[AXIAL_FORCES[k / 3]].v[AXIAL_FORCES[k % 3]] =
        statics->slice.flexibility.row[k / 3].v[k % 3];
  add_shear_and_twist(statics, &section);
  for (int g = 0; g < rule->count; g++) {
    Cut cut;
    statics_cut(statics, range.from + (range.to - range.from) * rule->at[g], &cut);
    const double weight = (range.to - range.from) * rule->weight[g] * cut.stretch;
    const Vec6 forces = cut_forces(&cut, wrench);
    const Vec6 strains = mat6_apply(&section, forces);
    sum->energy += 0.5 * weight * vec6_dot(forces, strains);
    sum->screw = vec6_axpy(weight, mat6_apply_transposed(&cut.rows, strains), sum->screw);
    for (int k = 0; k < 6; k++)
      mat6_add_outer(&sum->flexibility, weight, cut.rows.row[k],
                     mat6_apply_transposed(&cut.rows, section.row[k]));
  }
}

typedef struct {
  const Span *span;
  SpanSum *sum;
  double floor; /* the gauge's, plus the size of what has been summed */
  int sections;
  bool failed;
} Walk;

/* The integrand at one section. */
typedef struct {
  double at, stretch;
  Vec6 rows[3]; /* of N, My and Mz */
  SliceState state;
  double strain; /* the largest */
  Vec6 screw;
  double energy;
} Sample;

/* Hermite's cubic midway between two like sections. Between unlike ones, Newton's method is safer
   from the less strained side. */
static Vec3 guess_between(const Sample *a, const Sample *b, Vec3 force) {
  if (!(a->strain < 2 * b->strain && b->strain < 2 * a->strain))
    return slice_extrapolate(a->strain < b->strain ? &a->state : &b->state, force);
  const Vec3 tangents =
      vec3_add(slice_extrapolate(&a->state, force), slice_extrapolate(&b->state, force));
  return vec3_scale(0.25, vec3_add(tangents, vec3_add(a->state.strain, b->state.strain)));
}

/* `a` and `b` are the sections on each side, or NULL. */
static void take_sample(Walk *walk, double at, const Sample *a, const Sample *b, Sample *sample) {
  const Span *span = walk->span;
  const Slice *slice = &span->statics->slice;
  Cut cut;
  statics_cut(span->statics, at, &cut);
  const Vec3 force = axial_part(cut_forces(&cut, span->wrench));
  const Vec3 guess = a ? guess_between(a, b, force) : vec3_zero();
  *sample = (Sample){.at = at, .stretch = cut.stretch};
  if (walk->failed || ++walk->sections > MAX_SECTIONS ||
      !slice_solve(slice, span->reading, force, a ? &guess : NULL, &sample->state))
    walk->failed = true;
  const Vec3 elastic = mat3_apply(slice->flexibility, force);
  const Vec3 extra = vec3_sub(sample->state.strain, elastic);
  for (int k = 0; k < 3; k++) {
    sample->rows[k] = cut.rows.row[AXIAL_FORCES[k]];
    sample->screw = vec6_axpy(cut.stretch * extra.v[k], sample->rows[k], sample->screw);
  }
  sample->energy = cut.stretch * (sample->state.energy - 0.5 * vec3_dot(force, elastic));
  sample->strain = profile_extreme_strain(slice->profile, sample->state.strain);
  walk->sum->strain = fmax(walk->sum->strain, sample->strain);
  walk->sum->overstress = fmax(walk->sum->overstress, sample->state.overstress);
}

static void sample_between(Walk *walk, const Sample *a, const Sample *b, Sample *sample) {
  take_sample(walk, 0.5 * (a->at + b->at), a, b, sample);
}

static void add_sample(Walk *walk, const Sample *sample, double weight) {
  SpanSum *sum = walk->sum;
  const Mat3 extra =
      mat3_axpy(-1, walk->span->statics->slice.flexibility, sample->state.flexibility);
  sum->energy += weight * sample->energy;
  sum->screw = vec6_axpy(weight, sample->screw, sum->screw);
  for (int k = 0; k < 3; k++) {
    Vec6 column = {0};
    for (int l = 0; l < 3; l++)
      column = vec6_axpy(extra.row[k].v[l], sample->rows[l], column);
    mat6_add_outer(&sum->flexibility, weight * sample->stretch, sample->rows[k], column);
  }
}

static void add_panel(Walk *walk, const Sample *a, const Sample *middle, const Sample *b,
                      int halvings) {
  static const double WEIGHTS[5] = {7.0 / 90, 32.0 / 90, 12.0 / 90, 32.0 / 90, 7.0 / 90};
  static const double ERRORS[5] = {-1.0 / 180, 4.0 / 180, -6.0 / 180, 4.0 / 180, -1.0 / 180};
  Sample quarters[2];
  sample_between(walk, a, middle, &quarters[0]);
  sample_between(walk, middle, b, &quarters[1]);
  const Sample *samples[5] = {a, &quarters[0], middle, &quarters[1], b};
  const double width = fabs(b->at - a->at);
  Vec6 screw = {0};
  Vec6 error = {0};
  for (int k = 0; k < 5; k++) {
    screw = vec6_axpy(width * WEIGHTS[k], samples[k]->screw, screw);
    error = vec6_axpy(width * ERRORS[k], samples[k]->screw, error);
  }
  const Gauge *gauge = &walk->span->gauge;
  const double size = gauge_size(gauge, screw);
  const bool coarse = width > 0.5 || gauge_size(gauge, error) >
                                         walk->span->reading->tolerance * (walk->floor + size);
  if (coarse && halvings < MAX_HALVINGS && !walk->failed) {
    add_panel(walk, a, &quarters[0], middle, halvings + 1);
    add_panel(walk, middle, &quarters[1], b, halvings + 1);
    return;
  }
  walk->floor += size;
  for (int k = 0; k < 5; k++)
    add_sample(walk, samples[k], width * WEIGHTS[k]);
}

/* The more strained end goes first, as its share sets the scale for the rest. */
static void add_piece(Walk *walk, double from, double to) {
  if (!(to > from))
    return;
  Sample ends[2];
  Sample middle;
  take_sample(walk, from, NULL, NULL, &ends[0]);
  take_sample(walk, to, NULL, NULL, &ends[1]);
  sample_between(walk, &ends[0], &ends[1], &middle);
  const int first = ends[1].strain > ends[0].strain;
  add_panel(walk, &ends[first], &middle, &ends[1 - first], 0);
}

typedef struct {
  double at, usage;
  bool peak;
} Mark;

static Mark mark_at(const Span *span, double at) {
  Cut cut;
  statics_cut(span->statics, at, &cut);
  const Vec3 force = axial_part(cut_forces(&cut, span->wrench));
  return (Mark){.at = at, .usage = slice_usage(&span->statics->slice, force)};
}

/* Golden sections: `best` lies between `near` and `far`, or at one of them. */
static Mark climb(const Span *span, double near, Mark best, double far) {
  for (int k = 0; k < 24; k++) {
    if (fabs(near - best.at) > fabs(far - best.at)) {
      const double further = near;
      near = far;
      far = further;
    }
    const Mark trial = mark_at(span, best.at + 0.381966 * (far - best.at));
    if (trial.usage > best.usage) {
      near = best.at;
      best = trial;
    } else {
      far = trial.at;
    }
  }
  best.peak = true;
  return best;
}

static double find_edge(const Span *span, Mark linear, Mark beyond) {
  for (int k = 0; k < 16; k++) {
    const Mark middle = mark_at(span, 0.5 * (linear.at + beyond.at));
    *(middle.usage > 1 ? &beyond : &linear) = middle;
  }
  return linear.at;
}

/* Even marks, with those nearest a peak moved on to it. Under end forces alone, a straight member's
   usage is convex and its ends are its peaks. Gives the number of marks. */
static int scan(const Span *span, Range range, Mark marks[SCAN_STEPS + 1]) {
  const Statics *statics = span->statics;
  const bool convex =
      vec3_dot(statics->line, statics->line) == 0 && vec3_dot(statics->bow, statics->bow) == 0;
  marks[0] = mark_at(span, range.from);
  marks[1] = mark_at(span, range.to);
  if (convex && marks[0].usage <= 1 && marks[1].usage <= 1)
    return 2;
  const int steps = (int)fmax(2, ceil(SCAN_STEPS * (range.to - range.from)));
  marks[steps] = marks[1];
  for (int k = 1; k < steps; k++)
    marks[k] = mark_at(span, range.from + (range.to - range.from) * k / steps);
  for (int k = 1; k < steps && !convex; k++)
    if (marks[k].usage > 0.9 && marks[k].usage > (1 + 1e-12) * marks[k - 1].usage &&
        marks[k].usage * (1 + 1e-12) >= marks[k + 1].usage)
      marks[k] = climb(span, marks[k - 1].at, marks[k], marks[k + 1].at);
  return steps + 1;
}

static void add_beam(Walk *walk, Range range) {
  const Span *span = walk->span;
  Mark marks[SCAN_STEPS + 1];
  const int count = scan(span, range, marks);
  double start = range.from;
  for (int k = 1; k < count; k++) {
    const bool was_beyond = !(marks[k - 1].usage <= 1);
    if (marks[k].usage <= 1) {
      if (was_beyond)
        add_piece(walk, start, find_edge(span, marks[k], marks[k - 1]));
      continue;
    }
    if (!was_beyond)
      start = find_edge(span, marks[k - 1], marks[k]);
    if (marks[k].peak || k == count - 1) {
      add_piece(walk, start, marks[k].at);
      start = marks[k].at;
    }
  }
  if (!span->reading->with_energy)
    return;
  for (int k = 0; k < count; k++)
    if (marks[k].usage <= 1) {
      Sample sample;
      take_sample(walk, marks[k].at, NULL, NULL, &sample);
    }
}

bool span_add_inelastic(const Span *span, Range range, SpanSum *sum) {
  if (isinf(span->statics->slice.profile->law.linear_strain) || span->reading->least_slope >= 1)
    return true;
  Walk walk = {.span = span, .sum = sum, .floor = span->gauge.floor};
  if (span->statics->member->bar) {
    Sample sample;
    take_sample(&walk, 0.5, NULL, NULL, &sample);
    add_sample(&walk, &sample, range.to - range.from);
  } else {
    add_beam(&walk, range);
  }
  return !walk.failed;
}
