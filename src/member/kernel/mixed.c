/* With c = w0 w1 l, the resultants S and their tangents D, and a shear spring s,
     residual    r = c [(S0 - elastic S0) - (S1 - elastic S1)] + s x,
     stiffness   K = c (w1 D0 + w0 D1) + s,
     coupling    Z = c [(D0 - elastic D) J0 - (D1 - elastic D) J1],
   where the elastic resultants are those at x = 0. The Hessian loses Z' K^-1 Z. */
#include "member/kernel/mixed.h"

#include "base/line_search.h"
#include "member/kernel/fibres.h"

/* In yield strains. A correction this small is made on the tangent alone. Each search starts on
   the tangent from where the last ended, so this is Newton's method on x and the structure
   together, and what it leaves dies away as that converges. */
static const double SMALL_CORRECTION = 1e-3;

/* A correction is at most this many yield strains, plus the size of the strains themselves. */
static const double LONGEST_CORRECTION = 2;

enum { MOST_PASSES = 30 };

typedef struct {
  Batch *batch;
  const SectionLanes *section;
  int index;
  const lane *change; /* of the deformations */
  lane *kept;         /* as inner_stride() describes */
  lane *strain[2];
  lane base[2][MAX_KEPT_STRAINS],
      elastic[2][MAX_KEPT_STRAINS]; /* strains and resultants at x = 0 */
  SectionResponse response[2];
  lane shift[2]; /* w1 and -w0 */
  lane longest;  /* correction */
  lane scale;    /* c */
  lane active[INNER_COUNT], spring[INNER_COUNT], reach[INNER_COUNT];
  lane x[INNER_COUNT], residual[INNER_COUNT], correction[INNER_COUNT];
  lane factor[PACKED_SIZE(INNER_COUNT)]; /* L of L D L', with 1 / D on its diagonal */
} Mixed;

/* The kept strain that unknown `i` moves. */
INLINE int strain_of(int freedoms, int i) {
  return i == INNER_AXIAL   ? SECTION_AXIAL
         : i == INNER_TWIST ? section_strain_count(freedoms)
                            : SECTION_BEND_Y + i - INNER_BEND_Y;
}

INLINE lane elastic_entry(int freedoms, const SectionLanes *section, int k, int j) {
  const int twist = section_strain_count(freedoms);
  if (k == twist || j == twist)
    return k == j ? section->torsion : lane_all(0);
  return section->elastic[packed(k, j)];
}

INLINE void begin(int freedoms, int unknowns, const Deformation *deformation, unsigned chosen,
                  Mixed *mixed) {
  const SectionLanes *section = mixed->section;
  const int count = section_strain_count(freedoms);
  const lane zero = lane_all(0), l = deformation->length;
  mixed->longest = LONGEST_CORRECTION * section->yield_strain;
  UNROLLED (g, 2) {
    mixed->strain[g] = section_strains(freedoms, mixed->batch, 2 * mixed->index + g);
    UNROLLED (k, count + 1)
      mixed->base[g][k] = mixed->strain[g][k];
    section_respond_elastic(count, section, mixed->base[g], mixed->elastic[g]);
    mixed->longest += section->reach_shear * lane_abs(mixed->base[g][count]);
    UNROLLED (k, count)
      mixed->longest +=
          (section->reach[k] +
           (k == SECTION_BEND_Y || k == SECTION_BEND_Z ? section->reach_radius : zero)) *
          lane_abs(mixed->base[g][k]);
  }
  mixed->shift[0] = deformation->weight[1];
  mixed->shift[1] = -deformation->weight[0];
  mixed->scale = deformation->weight[0] * deformation->weight[1] * l;
  const lane yielded = lane_select(mask_of_bits(chosen), section->mixed, zero);
  UNROLLED (i, unknowns) {
    mixed->active[i] = yielded;
    mixed->spring[i] = zero;
    mixed->reach[i] = i == INNER_AXIAL ? lane_all(1) : section->reach_shear;
    if (i == INNER_TWIST)
      mixed->active[i] =
          freedoms > WARP ? zero : lane_select(section->reach_shear > 0, yielded, zero);
    if (i >= INNER_BEND_Y) {
      const int k = strain_of(freedoms, i);
      const lane length2 = section->shear_length2[i - INNER_BEND_Y];
      const lane gradient = l * mixed->shift[0] / deformation->spread[0];
      const lane spring = 12.0 * section->elastic[packed(k, k)] * l * gradient * gradient / length2;
      mixed->active[i] = lane_select(length2 > 0, yielded, zero);
      mixed->spring[i] = lane_select(length2 > 0, spring, zero);
      mixed->reach[i] = section->reach[k] + section->reach_radius;
    }
    const lane *kept = mixed->kept + i * (deformation_count(freedoms) + 1);
    lane guess = kept[deformation_count(freedoms)];
    UNROLLED (c, deformation_count(freedoms))
      guess += kept[c] * mixed->change[c];
    mixed->x[i] = lane_select((mixed->active[i] > 0) &
                                  (lane_abs(guess * mixed->reach[i]) < 2.0 * mixed->longest),
                              guess, zero);
  }
}

INLINE void set_strains(int freedoms, int unknowns, Mixed *mixed) {
  UNROLLED (g, 2)
    UNROLLED (i, unknowns) {
      const int k = strain_of(freedoms, i);
      mixed->strain[g][k] = mixed->base[g][k] + mixed->shift[g] * mixed->x[i];
    }
}

/* Only the lanes `pending` change, unless this is the `first` pass. */
INLINE void respond_sections(int freedoms, const KernelTask *task, unsigned pending, bool first,
                             Mixed *mixed) {
  const int count = section_strain_count(freedoms);
  UNROLLED (g, 2) {
    const int index = 2 * mixed->index + g;
    SectionResponse *response = &mixed->response[g];
    const unsigned chosen = sections_needing_fibres(freedoms, mixed->batch, index) & pending;
    if (first || chosen != pending) {
      const lane_mask linear = mask_of_bits(first ? ~0U : pending);
      lane resultant[MAX_KEPT_STRAINS];
      section_respond_elastic(count, mixed->section, mixed->strain[g], resultant);
      UNROLLED (k, count + 1) {
        response->resultant[k] =
            first ? resultant[k] : lane_select(linear, resultant[k], response->resultant[k]);
        UNROLLED (j, k + 1) {
          const lane entry = elastic_entry(freedoms, mixed->section, k, j);
          lane *tangent = &response->tangent[packed(k, j)];
          *tangent = first ? entry : lane_select(linear, entry, *tangent);
        }
      }
    }
    if (chosen)
      fibres_respond(mixed->batch, index, chosen, task->least_modulus, response);
  }
}

/* values = L^-1 values */
INLINE void forward(int unknowns, const lane *factor, lane *values) {
  UNROLLED (i, unknowns)
    UNROLLED (j, i)
      values[i] -= factor[packed(i, j)] * values[j];
}

INLINE void find_correction(int freedoms, int unknowns, Mixed *mixed) {
  const SectionResponse *response = mixed->response;
  lane *factor = mixed->factor, *correction = mixed->correction;
  UNROLLED (i, unknowns) {
    const int k = strain_of(freedoms, i);
    const lane scale = mixed->scale * mixed->active[i];
    mixed->residual[i] = scale * ((response[0].resultant[k] - mixed->elastic[0][k]) -
                                  (response[1].resultant[k] - mixed->elastic[1][k])) +
                         mixed->spring[i] * mixed->x[i];
    correction[i] = -mixed->residual[i];
    lane row[INNER_COUNT];
    UNROLLED (j, i + 1) {
      const int entry = packed(k, strain_of(freedoms, j));
      row[j] = scale * mixed->active[j] *
               (mixed->shift[0] * response[0].tangent[entry] -
                mixed->shift[1] * response[1].tangent[entry]);
    }
    lane pivot = row[i] + mixed->spring[i] + (1.0 - mixed->active[i]);
    forward(i, factor, row);
    UNROLLED (j, i) {
      factor[packed(i, j)] = row[j] * factor[packed(j, j)];
      pivot -= row[j] * factor[packed(i, j)];
    }
    factor[packed(i, i)] = 1.0 / pivot;
  }
  forward(unknowns, factor, correction);
  UNROLLED (step, unknowns) {
    const int i = unknowns - 1 - step;
    correction[i] *= factor[packed(i, i)];
    UNROLLED (later, step)
      correction[i] -= factor[packed(unknowns - 1 - later, i)] * correction[unknowns - 1 - later];
  }
}

/* One lane's search along its correction. */
typedef struct {
  LineSearch line;
  double direction[INNER_COUNT];
} InnerSearch;

INLINE double slope_along(int unknowns, const Mixed *mixed, int l, const InnerSearch *search) {
  double slope = 0;
  UNROLLED (i, unknowns)
    slope += LANE_AT(mixed->residual[i], l) * search->direction[i];
  return slope;
}

/* Goes on with the line search of lane `l`, or starts one along its correction of `size`. */
INLINE void advance(int unknowns, Mixed *mixed, int l, bool searching, double size,
                    InnerSearch *search) {
  double share =
      searching ? line_search_next(&search->line, slope_along(unknowns, mixed, l, search)) : 0;
  if (share == 0) {
    const double longest = LANE_AT(mixed->longest, l);
    UNROLLED (i, unknowns)
      search->direction[i] = LANE_AT(mixed->correction[i], l);
    share = size > longest ? longest / size : 1;
    search->line = line_search_start(slope_along(unknowns, mixed, l, search), share);
  }
  UNROLLED (i, unknowns)
    LANE_AT(mixed->x[i], l) += share * search->direction[i];
}

/* Newton's method in each lane. It leaves the last, small corrections unmade. */
INLINE void find_equilibrium(int freedoms, int unknowns, const KernelTask *task, Mixed *mixed) {
  InnerSearch searches[LANES];
  unsigned pending = (1U << LANES) - 1;
  for (int pass = 0; pending; pass++) {
    set_strains(freedoms, unknowns, mixed);
    respond_sections(freedoms, task, pending, pass == 0, mixed);
    find_correction(freedoms, unknowns, mixed);
    lane size = lane_all(0);
    UNROLLED (i, unknowns)
      size += mixed->reach[i] * lane_abs(mixed->correction[i]);
    const lane_mask large = size > SMALL_CORRECTION * mixed->section->yield_strain;
    pending &= lane_bits(large);
    if (pass + 1 == MOST_PASSES) {
      UNROLLED (i, unknowns)
        mixed->correction[i] = lane_select(large, lane_all(0), mixed->correction[i]);
      return;
    }
    for (unsigned left = pending; left; left &= left - 1) {
      const int l = __builtin_ctz(left);
      advance(unknowns, mixed, l, pass > 0, LANE_AT(size, l), &searches[l]);
    }
  }
}

/* Makes the last corrections, and gives what x adds to the energy of shear. */
INLINE lane finish(int freedoms, int unknowns, Mixed *mixed) {
  lane energy = lane_all(0);
  UNROLLED (i, unknowns) {
    const int moved = strain_of(freedoms, i);
    const lane x = mixed->x[i] += mixed->correction[i];
    UNROLLED (g, 2)
      UNROLLED (k, kept_strain_count(freedoms))
        mixed->response[g].resultant[k] +=
            mixed->response[g].tangent[packed(k, moved)] * (mixed->shift[g] * mixed->correction[i]);
    if (i >= INNER_BEND_Y)
      energy += x * (0.5 * mixed->spring[i] * x -
                     mixed->scale * (mixed->elastic[0][moved] - mixed->elastic[1][moved]));
  }
  set_strains(freedoms, unknowns, mixed);
  return energy;
}

/* Adds section `g` to `local`, and its part of the coupling to `coupling`. */
INLINE void add_section(int freedoms, int unknowns, const KernelTask *task,
                        const Deformation *deformation, const Mixed *mixed, int g,
                        lane coupling[INNER_COUNT][MAX_DEFORMATIONS], LocalResponse *local) {
  const int count = section_strain_count(freedoms), size = deformation_count(freedoms);
  const SectionResponse *response = &mixed->response[g];
  const lane weight = deformation->weight[g] * deformation->length;
  Jacobian jacobian, twist;
  section_jacobian(freedoms, mixed->section, deformation, g, &jacobian);
  twist_jacobian(freedoms, deformation, g, &twist);
  UNROLLED (c, size)
    if (jacobian_has(&twist, 0, c))
      jacobian_set(&jacobian, count, c, twist.entry[0][c]);
  lane resultant[MAX_KEPT_STRAINS], tangent[PACKED_SIZE(MAX_KEPT_STRAINS)];
  UNROLLED (k, count + 1) {
    resultant[k] = response->resultant[k];
    UNROLLED (i, unknowns)
      if (i >= INNER_BEND_Y)
        resultant[k] -= elastic_entry(freedoms, mixed->section, k, strain_of(freedoms, i)) *
                        (mixed->shift[g] * mixed->x[i]);
    resultant[k] *= weight;
  }
  jacobian_pull(&jacobian, count + 1, size, resultant, local->gradient);
  if (!coupling)
    return;
  UNROLLED (k, count + 1)
    UNROLLED (j, k + 1)
      tangent[packed(k, j)] =
          weight * (task->material * response->tangent[packed(k, j)] +
                    task->damping * elastic_entry(freedoms, mixed->section, k, j));
  tangent[packed(count, count)] += task->geometric * resultant[SECTION_WAGNER];
  jacobian_pull_hessian(&jacobian, count + 1, size, tangent, local->hessian);
  UNROLLED (i, unknowns) {
    const int moved = strain_of(freedoms, i);
    lane row[MAX_KEPT_STRAINS];
    UNROLLED (k, count + 1)
      row[k] =
          (g ? -mixed->scale : mixed->scale) * mixed->active[i] *
          (response->tangent[packed(moved, k)] - elastic_entry(freedoms, mixed->section, moved, k));
    jacobian_pull(&jacobian, count + 1, size, row, coupling[i]);
  }
}

/* `coupling` is L^-1 Z, or NULL to keep the last slopes. */
INLINE void keep_solution(int freedoms, int unknowns, lane coupling[INNER_COUNT][MAX_DEFORMATIONS],
                          Mixed *mixed) {
  const int size = deformation_count(freedoms);
  UNROLLED (step, unknowns) {
    const int i = unknowns - 1 - step;
    lane *kept = mixed->kept + i * (size + 1);
    kept[size] = mixed->x[i];
    UNROLLED (c, size) {
      if (coupling) {
        kept[c] = -mixed->factor[packed(i, i)] * coupling[i][c];
        UNROLLED (later, step)
          kept[c] -= mixed->factor[packed(i + 1 + later, i)] * kept[(1 + later) * (size + 1) + c];
      }
      kept[size] -= kept[c] * mixed->change[c];
    }
  }
}

INLINE void respond(int freedoms, int unknowns, Batch *batch, const KernelTask *task,
                    const Deformation *deformation, Element *element, LocalResponse *local) {
  const int size = deformation_count(freedoms);
  Mixed mixed;
  mixed.batch = batch;
  mixed.section = &member_lanes(batch)->section;
  mixed.index = element->index;
  mixed.change = element->change;
  mixed.kept =
      (lane *)batch->inner + element->index * inner_stride(freedoms, unknowns > INNER_BEND_Y);
  begin(freedoms, unknowns, deformation, element->chosen, &mixed);
  find_equilibrium(freedoms, unknowns, task, &mixed);
  element->energy += finish(freedoms, unknowns, &mixed);

  lane coupling[INNER_COUNT][MAX_DEFORMATIONS];
  start_sums(local->gradient, size);
  start_sums(local->hessian, PACKED_SIZE(size));
  UNROLLED (i, unknowns)
    start_sums(coupling[i], size);
  UNROLLED (g, 2)
    add_section(freedoms, unknowns, task, deformation, &mixed, g, element->matrix ? coupling : NULL,
                local);
  if (!element->matrix) {
    keep_solution(freedoms, unknowns, NULL, &mixed);
    return;
  }
  UNROLLED (i, unknowns) {
    UNROLLED (j, i)
      UNROLLED (c, size)
        coupling[i][c] -= mixed.factor[packed(i, j)] * coupling[j][c];
    UNROLLED (c, size) {
      const lane scaled = task->material * mixed.factor[packed(i, i)] * coupling[i][c];
      UNROLLED (b, c + 1)
        local->hessian[packed(c, b)] -= scaled * coupling[i][b];
    }
  }
  keep_solution(freedoms, unknowns, coupling, &mixed);
}

#define VARIANT(name, freedoms, unknowns)                                                          \
  static __attribute__((noinline)) void name(Batch *batch, const KernelTask *task,                 \
                                             const Deformation *deformation, Element *element,     \
                                             LocalResponse *local) {                               \
    respond(freedoms, unknowns, batch, task, deformation, element, local);                         \
  }

VARIANT(closed_bending, 6, INNER_BEND_Y)
VARIANT(closed_shearing, 6, INNER_COUNT)
VARIANT(open_bending, 7, INNER_TWIST)
VARIANT(open_shearing, 7, INNER_COUNT)

void mixed_respond(Batch *batch, const KernelTask *task, const Deformation *deformation,
                   Element *element, LocalResponse *local) {
  const bool shears = batch->plan->kind.shears;
  if (batch->plan->kind.freedoms > WARP)
    (shears ? open_shearing : open_bending)(batch, task, deformation, element, local);
  else
    (shears ? closed_shearing : closed_bending)(batch, task, deformation, element, local);
}
