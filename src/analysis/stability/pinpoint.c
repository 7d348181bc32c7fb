/* A step is  correction + rise response + amplitude mode,  where `correction` removes the residual
   and `response` answers a unit of load, both without their part along the mode. That deflation
   takes the place of the paper's eq. 25, which would fill the matrix. Two equations are left:

     value amplitude - load rise = unbalance                                  equilibrium of the
   mode value + slope(correction) + slope(response) rise + slope(mode) amplitude = 0       the
   eigenvalue

   `load` and `unbalance` are the work on the mode of the load and of the out-of-balance forces. At
   a bifurcation both vanish and the first equation says nothing, so the amplitude is left alone. */
#include "analysis/stability/pinpoint.h"

#include <math.h>

#include "analysis/stability/lowest_eigenpairs.h"
#include "structure/vector.h"

const char *const CRITICAL_KIND_NAMES[2] = {"limit", "bifurcation"};

enum { FEWEST_MODES = 6, MOST_ITERATIONS = 60, MOST_REBALANCES = 9 };

static const double VALUE_TOLERANCE = 1e-9;
static const double FORCE_TOLERANCE = 1e-8;

/* Further out of balance than this, the stresses are too wrong for the eigenvalue to mean much. */
static const double ROUGH_BALANCE = 0.05;

/* Distortions, in radians. A force on a mode is measured by the distortion that it would give the
   unloaded structure; below these limits it is taken for round-off in the model's symmetry. */
static const double NEGLIGIBLE_LOAD = 1e-3, NEGLIGIBLE_UNBALANCE = 1e-6;
static const double LONGEST_STEP = 0.15, LONGEST_CORRECTION = 0.4;

/* Near a limit point an eigenvalue goes as the square root of the load still to come, so the modes
   of one point are further apart than ZERO_BAND. */
static const double LIMIT_BAND = 3e-4;

struct Pinpointer {
  Structure *structure;
  LowestEigenpairs eigenpairs;
  int wanted;
  double *residual, *correction, *response, *weighted; /* full vectors */
};

/* A mode's share of the equations. */
typedef struct {
  double value, load, unbalance;
  double distortion; /* of the mode itself */
  double drive;      /* the distortion that the whole load's work on the mode would give */
  bool idle;         /* neither force is worth the name */
} Modal;

typedef struct {
  double rise, amplitude;
} ModalStep;

/* One search. */
typedef struct {
  Pinpointer *pinpointer;
  Loading loading;
  Seek seek;
  double scale; /* of the factor */
  Modal modal, previous;
  int rebalances; /* in a row */
  double stride;  /* the distortion of the last step along the mode */
  bool fading;    /* the drive has fallen markedly, as it does on the way to a bifurcation */
  bool kicked, failed;
} PointIteration;

Status pinpoint_create(Structure *structure, Arena *arena, int modes, Pinpointer **pinpointer) {
  Pinpointer *made = NULL;
  TRY(TAKE(arena, made, 1));
  *made = (Pinpointer){.structure = structure, .wanted = modes};
  TRY(eigenpairs_create(structure, arena, modes > FEWEST_MODES ? modes : FEWEST_MODES,
                        &made->eigenpairs));
  TRY(vector_create(structure, arena, &made->residual));
  TRY(vector_create(structure, arena, &made->correction));
  TRY(vector_create(structure, arena, &made->response));
  TRY(vector_create(structure, arena, &made->weighted));
  *pinpointer = made;
  return HONE_OK;
}

/* Factors the tangent, and solves for the whole correction and response (eq. 12, 13). */
static Status linearise(PointIteration *search) {
  Pinpointer *self = search->pinpointer;
  TRY(eigenpairs_factor(&self->eigenpairs, search->loading, ZERO_BAND, self->residual));
  search->failed = self->eigenpairs.inertia.singular || !self->eigenpairs.inertia.counted;
  if (search->failed)
    return HONE_OK;
  vector_scale(self->structure, -1, self->residual, self->correction);
  TRY(structure_solve(self->structure, self->correction, self->correction));
  return structure_solve_load(self->structure, search->loading.variable, self->response);
}

/* Takes mode `k` out of the correction and the response, if it is the first or is idle. An idle one
   leaves the residual too: a nearly singular tangent would blow its round-off up. */
static Status deflate(PointIteration *search, int k, Modal *modal) {
  Pinpointer *self = search->pinpointer;
  const Structure *structure = self->structure;
  const double *mode = self->eigenpairs.found.modes[k];
  double in_correction = 0, in_response = 0;
  TRY(eigenpairs_weigh(&self->eigenpairs, mode, self->weighted));
  TRY(vector_dot(structure, self->weighted, self->correction, &in_correction));
  TRY(vector_dot(structure, self->weighted, self->response, &in_response));
  TRY(eigenpairs_distortion(&self->eigenpairs, mode, &modal->distortion));
  modal->value = self->eigenpairs.found.values[k];
  modal->unbalance = (modal->value + ZERO_BAND) * in_correction;
  modal->load = (modal->value + ZERO_BAND) * in_response;
  modal->drive = fabs(modal->load) * search->scale * modal->distortion;
  modal->idle = modal->drive < NEGLIGIBLE_LOAD &&
                fabs(modal->unbalance) * modal->distortion < NEGLIGIBLE_UNBALANCE;
  if (k == 0 || modal->idle) {
    vector_add(structure, -in_correction, mode, self->correction);
    vector_add(structure, -in_response, mode, self->response);
  }
  if (modal->idle)
    vector_add(structure, modal->unbalance, self->weighted, self->residual);
  return HONE_OK;
}

static Status split_into_modes(PointIteration *search) {
  Pinpointer *self = search->pinpointer;
  Spectrum *found = &self->eigenpairs.found;
  TRY(eigenpairs_find(&self->eigenpairs, search->seek == SEEK_LOWEST));
  search->failed = found->count == 0;
  if (search->failed)
    return HONE_OK;
  /* Of a repeated value's modes, let one take all the load. */
  TRY(eigenpairs_weigh(&self->eigenpairs, self->response, self->weighted));
  TRY(spectrum_align(found, 0, spectrum_cluster(found, 0, 0.1 * ZERO_BAND), self->weighted));
  search->previous = search->modal;
  TRY(deflate(search, 0, &search->modal));
  search->fading |= search->modal.drive < 0.8 * search->previous.drive;
  for (int k = 1; k < found->count; k++) {
    Modal other;
    if (fabs(found->values[k]) < 1e-2)
      TRY(deflate(search, k, &other));
  }
  return HONE_OK;
}

/* An eigenvalue that is nearly zero and has stopped falling is down to its round-off. */
static Status has_converged(const PointIteration *search, bool *converged) {
  const Pinpointer *self = search->pinpointer;
  const Balance *balance = &self->eigenpairs.balance;
  const double value = fabs(search->modal.value);
  const bool stalled = value < 0.3 * ZERO_BAND && value > 0.8 * fabs(search->previous.value);
  double residual = 0;
  TRY(vector_norm(self->structure, self->residual, &residual));
  *converged = (value <= VALUE_TOLERANCE || stalled) &&
               residual <= FORCE_TOLERANCE * balance->force + balance->noise;
  return HONE_OK;
}

static Status take_step(PointIteration *search, ModalStep step) {
  Pinpointer *self = search->pinpointer;
  double distortion = 0;
  vector_add(self->structure, step.rise, self->response, self->correction);
  if (step.amplitude != 0)
    vector_add(self->structure, step.amplitude, self->eigenpairs.found.modes[0], self->correction);
  TRY(eigenpairs_distortion(&self->eigenpairs, self->correction, &distortion));
  search->failed = !(distortion < LONGEST_CORRECTION && isfinite(step.rise + step.amplitude));
  search->loading.factor += step.rise;
  return search->failed ? HONE_OK : structure_move(self->structure, self->correction, 1);
}

/* The shortest step back to equilibrium, with the factor free. */
static Status rebalance(PointIteration *search) {
  const Pinpointer *self = search->pinpointer;
  double along = 0, length = 0;
  TRY(vector_dot(self->structure, self->correction, self->response, &along));
  TRY(vector_dot(self->structure, self->response, self->response, &length));
  search->failed = ++search->rebalances > MOST_REBALANCES;
  return search->failed ? HONE_OK : take_step(search, (ModalStep){.rise = -along / length});
}

/* A load that breaks a bifurcation's symmetry turns it into a limit point, at an amplitude that
   goes as the cube root of the asymmetry. No linear step from zero amplitude can find that. */
static bool needs_kick(const PointIteration *search) {
  const Modal *modal = &search->modal;
  return !search->kicked && !modal->idle && fabs(modal->value) < 0.05 &&
         fabs(modal->unbalance) > 0.5 * fabs(modal->load) * search->scale;
}

static ModalStep kick(PointIteration *search) {
  const Modal *modal = &search->modal;
  const double asymmetry = fabs(modal->unbalance) * modal->distortion;
  const double distortion = fmin(0.5 * cbrt(asymmetry), LONGEST_STEP);
  search->kicked = true;
  return (ModalStep){.rise = -search->loading.factor * fmin(asymmetry / distortion, 0.2),
                     .amplitude = copysign(distortion / modal->distortion, modal->unbalance)};
}

/* The amplitude that would take the drive to zero, by a secant through the last step. */
static double amplitude_to_symmetry(const PointIteration *search) {
  const Modal *modal = &search->modal;
  const double distortion = search->stride * modal->drive / (search->previous.drive - modal->drive);
  return -copysign(1, modal->load * search->loading.factor) * distortion / modal->distortion;
}

/* On the way back, from a limit point to a symmetric bifurcation, the pose is on the falling
   branch, and the eigenvalue has a double root where the drive vanishes. Newton's method shows that
   by going only half way. The leap stops just short, as the load may not be quite symmetric. */
static ModalStep leap_if_slow(const PointIteration *search, ModalStep step) {
  const double share = step.amplitude / amplitude_to_symmetry(search);
  if (search->fading && search->modal.value < 0 && share > 0.35 && share < 0.65)
    step.amplitude *= 1.9;
  return step;
}

static Status newton_step(PointIteration *search, ModalStep *step) {
  Pinpointer *self = search->pinpointer;
  const Modal *modal = &search->modal;
  double by_correction = 0, by_rise = 0, by_amplitude = 0;
  TRY(eigenpairs_slope(&self->eigenpairs, self->correction, 0, &by_correction));
  TRY(eigenpairs_slope(&self->eigenpairs, self->response, 1, &by_rise));
  const double left = modal->value + by_correction;
  if (modal->idle) {
    const bool arriving = search->previous.drive > fmax(2 * modal->drive, NEGLIGIBLE_LOAD);
    *step = (ModalStep){.rise = -left / by_rise,
                        .amplitude = arriving ? amplitude_to_symmetry(search) : 0};
    return HONE_OK;
  }
  TRY(eigenpairs_slope(&self->eigenpairs, self->eigenpairs.found.modes[0], 0, &by_amplitude));
  const double determinant = modal->value * by_rise + modal->load * by_amplitude;
  step->amplitude = (modal->unbalance * by_rise - modal->load * left) / determinant;
  step->rise = -(modal->value * left + modal->unbalance * by_amplitude) / determinant;
  *step = leap_if_slow(search, *step);
  return HONE_OK;
}

static Status advance(PointIteration *search) {
  search->rebalances = 0;
  if (needs_kick(search))
    return take_step(search, kick(search));
  ModalStep step;
  TRY(newton_step(search, &step));
  const double excess = fmax(fabs(step.amplitude) * search->modal.distortion / LONGEST_STEP,
                             search->modal.idle ? fabs(step.rise) / (0.5 * search->scale) : 0);
  if (excess > 1)
    step = (ModalStep){.rise = step.rise / excess, .amplitude = step.amplitude / excess};
  search->stride = fabs(step.amplitude) * search->modal.distortion;
  return take_step(search, step);
}

static CriticalKind kind_of(const Modal *modal) {
  return modal->drive < NEGLIGIBLE_LOAD ? CRITICAL_BIFURCATION : CRITICAL_LIMIT;
}

/* Whether the eigenvalue falls along the path in the sense in which the load rises to the point. */
static Status is_losing(const PointIteration *search, bool *losing) {
  LowestEigenpairs *eigenpairs = &search->pinpointer->eigenpairs;
  double slope = 0;
  if (kind_of(&search->modal) == CRITICAL_BIFURCATION)
    TRY(eigenpairs_slope(eigenpairs, search->pinpointer->response, 1, &slope));
  else
    TRY(eigenpairs_slope(eigenpairs, eigenpairs->found.modes[0], 0, &slope));
  *losing = (kind_of(&search->modal) == CRITICAL_LIMIT ? slope * search->modal.load : slope) < 0;
  return HONE_OK;
}

/* Counts the eigenvalues up to just above zero, of which point->unstable are not the point's own.
 */
static Status describe(const PointIteration *search, CriticalPoint *point) {
  Pinpointer *self = search->pinpointer;
  LowestEigenpairs *eigenpairs = &self->eigenpairs;
  Spectrum *found = &eigenpairs->found;
  point->kind = kind_of(&search->modal);
  const double band = point->kind == CRITICAL_LIMIT ? LIMIT_BAND : ZERO_BAND;
  TRY(eigenpairs_factor(eigenpairs, search->loading, -band, NULL));
  if (eigenpairs->inertia.singular)
    return HONE_OK;
  point->factor = search->loading.factor;
  point->multiplicity = (int)fmax(eigenpairs->inertia.negative - point->unstable, 1);
  if (fabs(found->values[0]) < ZERO_BAND)
    TRY(eigenpairs_complete(eigenpairs,
                            (int)fmax(self->wanted, fmin(point->multiplicity, found->capacity))));
  if (point->kind == CRITICAL_BIFURCATION)
    TRY(spectrum_standardise(found, 0, spectrum_cluster(found, 0, 0.1 * ZERO_BAND)));
  point->mode_count = found->count < self->wanted ? found->count : self->wanted;
  point->values = found->values;
  point->modes = found->modes;
  point->stiffness = eigenpairs->metric;
  point->converged = true;
  return HONE_OK;
}

/* Near a symmetric bifurcation the eigenvalue is as small as the drive squared. */
static bool is_unbalanced(const PointIteration *search) {
  const Balance *balance = &search->pinpointer->eigenpairs.balance;
  double allowed = ROUGH_BALANCE;
  if (search->fading && !search->modal.idle)
    allowed = fmin(allowed, 0.01 * search->modal.drive * search->modal.drive);
  return balance->residual > allowed * balance->force + balance->noise;
}

static Status iterate(PointIteration *search, CriticalPoint *point) {
  const LowestEigenpairs *eigenpairs = &search->pinpointer->eigenpairs;
  for (; point->iterations < MOST_ITERATIONS && !search->failed; point->iterations++) {
    TRY(linearise(search));
    if (search->failed)
      break;
    if (is_unbalanced(search)) {
      TRY(rebalance(search));
      continue;
    }
    TRY(split_into_modes(search));
    if (search->failed)
      break;
    bool converged = false;
    TRY(has_converged(search, &converged));
    if (converged) {
      point->unstable = eigenpairs->inertia.negative;
      TRY(is_losing(search, &point->losing));
      return describe(search, point);
    }
    TRY(advance(search));
  }
  return HONE_OK;
}

static PointIteration begin(Pinpointer *pinpointer, Loading loading, Seek seek,
                            CriticalPoint *point) {
  *point = (CriticalPoint){0};
  pinpointer->eigenpairs.found.count = 0;
  return (PointIteration){.pinpointer = pinpointer,
                          .loading = loading,
                          .seek = seek,
                          .scale = fabs(loading.factor),
                          .modal = {.value = INFINITY}};
}

Status pinpoint(Pinpointer *pinpointer, Loading loading, Seek seek, CriticalPoint *point) {
  PointIteration search = begin(pinpointer, loading, seek, point);
  return iterate(&search, point);
}

Status pinpoint_next_load(Pinpointer *pinpointer, Loading from, const Load *to,
                          CriticalPoint *point) {
  Structure *structure = pinpointer->structure;
  PointIteration search = begin(pinpointer, from, SEEK_LOWEST, point);
  TRY(linearise(&search));
  if (search.failed)
    return HONE_OK;
  /* The change of load at the same factor (eq. 36) joins the correction, settlements and all. */
  vector_add(structure, -from.factor, pinpointer->response, pinpointer->correction);
  TRY(structure_solve_load(structure, to, pinpointer->response));
  vector_add(structure, from.factor, pinpointer->response, pinpointer->correction);
  search.loading.variable = to;
  TRY(split_into_modes(&search));
  if (!search.failed)
    TRY(advance(&search));
  search.modal.value = INFINITY;
  point->iterations = 1;
  return iterate(&search, point);
}

Status pinpoint_describe(Pinpointer *pinpointer, Loading loading, CriticalPoint *point) {
  PointIteration search = begin(pinpointer, loading, SEEK_LOWEST, point);
  TRY(linearise(&search));
  if (!search.failed)
    TRY(split_into_modes(&search));
  point->losing = true;
  return search.failed ? HONE_OK : describe(&search, point);
}
