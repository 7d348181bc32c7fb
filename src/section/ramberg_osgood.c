/* strain = stress / E + 0.002 (stress / fy)^n on first loading. Masing's rule gives the rest: a
   branch that starts at a reversal is that curve at twice the size, and when it closes a loop the
   branch that the loop interrupted goes on. */
#include <math.h>
#include <string.h>

#include "section/smooth_laws.h"

static const double PROOF_STRAIN = 0.002;

enum { MAX_REVERSALS = MAX_SMOOTH_HISTORY - 4 };

typedef struct {
  double strain, stress;
  double origin_stress;           /* where the current branch starts */
  double depth;                   /* of the stack; 0 on the first-loading curve */
  double reversal[MAX_REVERSALS]; /* strains at which the open loops began, outermost first */
} Memory;

void ramberg_osgood_build(Law *law) {
  const Material *material = law->material;
  const double elastic = material->fy / law->E;
  law->smooth = true;
  law->history_size = material->reversible ? 0 : MAX_SMOOTH_HISTORY;
  law->yield_strain = elastic + PROOF_STRAIN;
  law->linear_strain =
      elastic * pow(STRAIGHT_ENOUGH * elastic / PROOF_STRAIN, 1 / (material->n - 1));
}

/* Halley's method on (elastic + plastic) x = |strain|, where x = |stress| / fy and plastic =
   0.002 x^(n - 1). Either term alone bounds x from above. */
static Response first_loading(const Law *law, double strain) {
  const double size = fabs(strain);
  if (!(size > law->linear_strain))
    return (Response){law->E * strain, law->E};
  const double fy = law->material->fy;
  const double n = law->material->n;
  const double elastic = fy / law->E;
  double x = size / elastic;
  if (x > 1 || size > PROOF_STRAIN)
    x = fmin(x, pow(size / PROOF_STRAIN, 1 / n));
  double slope = elastic;
  for (int iteration = 0; iteration < 50; iteration++) {
    const double plastic = PROOF_STRAIN * pow(x, n - 1);
    const double excess = (elastic + plastic) * x - size;
    const double bend = n * (n - 1) * plastic / x;
    slope = elastic + n * plastic;
    const double step = excess * slope / (slope * slope - 0.5 * excess * bend);
    x -= step;
    slope -= bend * step;
    if (!(n * fabs(step) > 1e-5 * x))
      break;
  }
  return (Response){copysign(fy * x, strain), fy / slope};
}

static double branch_origin(const Memory *memory) {
  return memory->depth > 0 ? memory->reversal[(int)memory->depth - 1] : 0;
}

static double branch_scale(const Memory *memory) {
  return memory->depth > 0 ? 2 : 1;
}

/* The stress is counted from the branch's origin. */
static Response branch_rise(const Law *law, const Memory *memory, double strain) {
  const double scale = branch_scale(memory);
  Response response = first_loading(law, (strain - branch_origin(memory)) / scale);
  response.stress *= scale;
  return response;
}

/* The integral of stress from the branch's origin to the point that `memory` is at. */
static double branch_work(const Law *law, const Memory *memory) {
  const double n = law->material->n;
  const double run = memory->strain - branch_origin(memory);
  const double rise = memory->stress - memory->origin_stress;
  const double elastic = rise / law->E;
  return memory->origin_stress * run + rise * (0.5 * elastic + n / (n + 1) * (run - elastic));
}

/* Gives the tangent, and adds to `work`. */
static double follow_branch(const Law *law, Memory *memory, double strain, double *work) {
  const Response rise = branch_rise(law, memory, strain);
  *work -= branch_work(law, memory);
  memory->strain = strain;
  memory->stress = memory->origin_stress + rise.stress;
  *work += branch_work(law, memory);
  return rise.tangent;
}

/* A full stack forgets its smallest loop. */
static void open_loop(Memory *memory) {
  if (memory->depth >= MAX_REVERSALS)
    memory->depth -= 2;
  memory->reversal[(int)memory->depth] = memory->strain;
  memory->depth += 1;
  memory->origin_stress = memory->stress;
}

/* The resumed branch is laid through the present point, so that a forgotten loop leaves no jump. */
static void close_loop(const Law *law, Memory *memory) {
  memory->depth = fmax(memory->depth - 2, 0);
  memory->origin_stress = memory->stress - branch_rise(law, memory, memory->strain).stress;
}

static double move(const Law *law, Memory *memory, double strain, double *work) {
  const double travel = strain - memory->strain;
  if (travel * (memory->strain - branch_origin(memory)) < 0)
    open_loop(memory);
  while (memory->depth > 0) {
    const int depth = (int)memory->depth;
    const double closing = depth > 1 ? memory->reversal[depth - 2] : -memory->reversal[0];
    if (!((strain - closing) * (closing - branch_origin(memory)) >= 0))
      break;
    follow_branch(law, memory, closing, work);
    close_loop(law, memory);
  }
  return follow_branch(law, memory, strain, work);
}

Response ramberg_osgood_respond(const Law *law, const double *history, double strain) {
  if (law->history_size == 0)
    return first_loading(law, strain);
  Memory memory;
  memcpy(&memory, history, sizeof memory);
  double work = 0;
  const double tangent = move(law, &memory, strain, &work);
  return (Response){memory.stress, tangent};
}

double ramberg_osgood_commit(const Law *law, double *history, double from, double to) {
  Memory memory = {0};
  double work = 0;
  if (law->history_size > 0)
    memcpy(&memory, history, sizeof memory);
  if (memory.strain != from)
    move(law, &memory, from, &work);
  work = 0;
  if (law->history_size == 0) {
    follow_branch(law, &memory, to, &work);
    return work;
  }
  move(law, &memory, to, &work);
  memcpy(history, &memory, sizeof memory);
  return work;
}
