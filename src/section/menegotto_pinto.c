/* Each branch leaves its reversal at slope E and bends on to a hardening line of slope b E:
     stress - origin stress = E run (b + (1 - b) / (1 + |run / span|^R)^(1 / R)),
   with run the strain since the reversal, and span the run at which the two lines meet.
   R = R0 (1 - cR1 xi / (cR2 + xi)), where xi is the distance, in yield strains, from that meeting
   point to the furthest strain yet reached in the branch's direction. */
#include <math.h>
#include <string.h>

#include "section/smooth_laws.h"

typedef struct {
  double strain, stress;
  double origin_strain, origin_stress;
  double span, R;         /* R is 0 in virgin material */
  double lowest, highest; /* strains at reversals, and at least the yield strain in size */
} Branch;

void menegotto_pinto_build(Law *law) {
  const Material *material = law->material;
  law->smooth = true;
  law->history_size = sizeof(Branch) / sizeof(double);
  law->yield_strain = material->fy / law->E;
  law->linear_strain = law->yield_strain * pow(STRAIGHT_ENOUGH, 1 / material->R0);
}

static Response on_branch(const Law *law, const Branch *branch, double strain) {
  const double b = law->material->hardening;
  const double run = strain - branch->origin_strain;
  const bool past_knee = fabs(run) > branch->span;
  /* Raising the ratio that is below 1 cannot overflow. */
  const double ratio = past_knee ? branch->span / fabs(run) : fabs(run) / branch->span;
  const double power = pow(ratio, branch->R);
  const double secant = (past_knee ? ratio : 1) * pow(1 + power, -1 / branch->R);
  const double tangent = secant * (past_knee ? power : 1) / (1 + power);
  return (Response){branch->origin_stress + law->E * run * (b + (1 - b) * secant),
                    law->E * (b + (1 - b) * tangent)};
}

static void reverse(const Law *law, Branch *branch, double direction) {
  const Material *material = law->material;
  const double b = material->hardening;
  const double back_strain = (branch->stress / law->E - b * branch->strain) / (1 - b);
  branch->origin_strain = branch->strain;
  branch->origin_stress = branch->stress;
  branch->lowest = fmin(branch->lowest, branch->strain);
  branch->highest = fmax(branch->highest, branch->strain);
  branch->span = fmax(law->yield_strain - direction * back_strain, 0);
  const double knee = branch->strain + direction * branch->span;
  const double furthest = direction > 0 ? branch->highest : branch->lowest;
  const double xi = fabs(furthest - knee) / law->yield_strain;
  branch->R = material->R0 * (xi > 0 ? 1 - material->cR1 * xi / (material->cR2 + xi) : 1);
}

/* The branch that leads from the committed state to `strain`. */
static Branch branch_towards(const Law *law, const double *history, double strain) {
  Branch branch;
  memcpy(&branch, history, sizeof branch);
  const double yield = law->yield_strain;
  if (branch.R == 0)
    return (Branch){.span = yield, .R = law->material->R0, .lowest = -yield, .highest = yield};
  const double travel = strain - branch.strain;
  if (travel * (branch.strain - branch.origin_strain) < 0)
    reverse(law, &branch, copysign(1, travel));
  return branch;
}

Response menegotto_pinto_respond(const Law *law, const double *history, double strain) {
  const Branch branch = branch_towards(law, history, strain);
  return on_branch(law, &branch, strain);
}

/* Three-point Gauss panels, which shorten towards the knee. */
static double branch_work(const Law *law, const Branch *branch, double from, double to) {
  const double offset = sqrt(0.15);
  double work = 0;
  double left = fabs(to - from);
  while (left > 0 && isfinite(left)) {
    const double start = to - copysign(left, to - from);
    const double to_knee = fabs(fabs(start - branch->origin_strain) - branch->span);
    const double length = fmin(left, fmax(fmax(law->yield_strain, 1e-3 * left) / 8, to_knee / 2));
    const double width = copysign(length, to - from);
    const double middle = start + 0.5 * width;
    work += width / 18 *
            (8 * on_branch(law, branch, middle).stress +
             5 * on_branch(law, branch, middle - offset * width).stress +
             5 * on_branch(law, branch, middle + offset * width).stress);
    left -= length;
  }
  return work;
}

double menegotto_pinto_commit(const Law *law, double *history, double from, double to) {
  Branch branch = branch_towards(law, history, to);
  const bool virgin = branch.strain == 0 && branch.origin_strain == 0;
  if (virgin && fabs(to) <= law->linear_strain)
    return 0.5 * law->E * (to - from) * (to + from);
  branch.strain = to;
  branch.stress = on_branch(law, &branch, to).stress;
  memcpy(history, &branch, sizeof branch);
  return branch_work(law, &branch, from, to);
}
