#include "derivatives.h"

Loading rig_loading(const Rig *rig) {
  return (Loading){.variable = &rig->load, .factor = 0.7};
}

void rig_evaluate(Rig *rig, Evaluation evaluation) {
  Balance balance;
  assert_ok(rig, structure_evaluate(&rig->structure, &evaluation, &balance));
  assert_true(isfinite(balance.residual));
}

void rig_deform(Rig *rig) {
  assert_ok(rig, structure_move(&rig->structure, rig_random(rig, 1, 0.01), 1));
  rig_evaluate(rig, (Evaluation){0});
  assert_ok(rig, structure_commit(&rig->structure));
  assert_ok(rig, structure_move(&rig->structure, rig_random(rig, 2, 0.12), 1));
  assert_ok(rig, structure_move(&rig->structure, rig_random(rig, 3, 0.12), 1));
  rig_evaluate(rig,
               (Evaluation){0}); /* yielded elements near their own balance with each evaluation */
}

static void residual_at(Rig *rig, const double *direction, double step, double *residual) {
  assert_ok(rig, structure_move(&rig->structure, direction, step));
  rig_evaluate(rig, (Evaluation){.loading = rig_loading(rig), .residual = residual});
  assert_ok(rig, structure_move(&rig->structure, direction, -step));
}

StoredTangent *rig_store(Rig *rig, Evaluation evaluation) {
  assert_ok(rig, stored_tangent_create(&rig->structure, &rig->arena, &evaluation.store));
  rig_evaluate(rig, evaluation);
  return evaluation.store;
}

double *rig_times(Rig *rig, const StoredTangent *stored, const double *move) {
  double *forces = rig_vector(rig);
  assert_ok(rig, structure_multiply(&rig->structure, stored, move, forces));
  return forces;
}

static double energy_at(Rig *rig, const double *move, const double *direction, double step) {
  double stored = 0, dissipated = 0;
  assert_ok(rig, structure_reset(&rig->structure, NULL));
  assert_ok(rig, structure_move(&rig->structure, move, 1));
  assert_ok(rig, structure_move(&rig->structure, direction, step));
  rig_evaluate(rig, (Evaluation){0});
  assert_ok(rig, structure_commit(&rig->structure));
  assert_ok(rig, structure_energy(&rig->structure, &stored, &dissipated));
  return stored + dissipated;
}

double *rig_difference(Rig *rig, const double *direction) {
  const double step = 1e-7;
  double *ahead = rig_vector(rig), *behind = rig_vector(rig);
  residual_at(rig, direction, step, ahead);
  residual_at(rig, direction, -step, behind);
  vector_add(&rig->structure, -1, behind, ahead);
  vector_scale(&rig->structure, 0.5 / step, ahead, ahead);
  return ahead;
}

/* The residual's derivative in spins has a skew part, which drops out of v . dR/dv. Those values,
   for all v, fix a symmetric matrix. */
void rig_check_tangent(Rig *rig) {
  const StoredTangent *stored = rig_store(rig, (Evaluation){.loading = rig_loading(rig)});
  const StoredTangent *geometric =
      rig_store(rig, (Evaluation){.loading = rig_loading(rig), .without_material = true});
  for (uint64_t seed = 10; seed < 14; seed++) {
    const double *direction = rig_random(rig, seed, 1);
    const double differenced = rig_dot(rig, direction, rig_difference(rig, direction));
    const double *stressed = rig_times(rig, geometric, direction);
    const double scale = sqrt(rig_dot(rig, stressed, stressed));
    assert_within(rig_dot(rig, direction, rig_times(rig, stored, direction)), differenced,
                  1e-8 * fabs(differenced) + 1e-5 * scale);
  }
}

void rig_check_energy(Rig *rig, double size) {
  const double *move = rig_random(rig, 4, size), *direction = rig_random(rig, 5, 1);
  double *residual = rig_vector(rig);
  assert_ok(rig, structure_move(&rig->structure, move, 1));
  rig_evaluate(rig, (Evaluation){.residual = residual});
  const double step = 1e-6;
  const double differenced =
      (energy_at(rig, move, direction, step) - energy_at(rig, move, direction, -step)) / (2 * step);
  assert_within(rig_dot(rig, direction, residual), differenced,
                1e-5 * sqrt(rig_dot(rig, residual, residual)));
}
