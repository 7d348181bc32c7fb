/* The quadratic program: minimise v . d + d . F d / 2 over steps d, subject to B (q + d) = P.
   F is block diagonal, so d = F^-1 (B' u - v) member by member, and the multipliers u solve the
   Schur complement B F^-1 B', a sparse stiffness matrix. It is solved for the change in u, so that
   each program also mends what round-off left of the last. */
#include "analysis/energy/problem.h"

#include "structure/mechanism.h"
#include "structure/supports.h"

Vec6 problem_unscale(const Problem *problem, Vec6 scaled, int power) {
  const double length = problem->layout->length;
  for (int d = 3; d < 6; d++)
    scaled.v[d] = power > 0 ? scaled.v[d] * length : scaled.v[d] / length;
  return scaled;
}

/* A ball joint passes no moment: the torque that holds a member's spin goes to the ground. */
Vec6 problem_node_force(const Problem *problem, const Statics *statics, int end, Vec6 forces) {
  const double sign = end ? 1 : -1;
  const double arm = statics->member->end[end] == END_PINNED ? 0 : sign / problem->layout->length;
  return vec6_join(vec3_scale(sign, mat3_apply_transposed(statics->axes, vec3_load(forces.v))),
                   vec3_scale(arm, mat3_apply_transposed(statics->axes, vec3_load(forces.v + 3))));
}

static void build_part(Problem *problem, int m) {
  const Model *model = problem->layout->model;
  const Member *member = &model->members[problem->layout->members[m]];
  const double *line = problem->load.line[m];
  const Statics statics = statics_of(model, member, &problem->profiles[member->shape], line);
  Part *part = &problem->parts[m];
  force_member_build(&statics, &problem->rules, &part->member);
  for (int end = 0; end < 2; end++) {
    Cut cut;
    statics_chord_cut(&statics, end, &cut);
    part->end_loads[end] =
        problem_node_force(problem, &statics, end, cut_forces(&cut, part->member.fixed));
    for (int d = 0; d < 3 && member->bar; d++)
      part->end_loads[end].v[d] -= 0.5 * statics.length * line[d];
    for (int k = 0; k < 6; k++) {
      const Vec6 column = problem_node_force(problem, &statics, end,
                                             mat6_apply(&cut.rows, part->member.modes.row[k]));
      for (int d = 0; d < 6; d++)
        part->ends[end].row[d].v[k] = column.v[d];
    }
  }
  part->compliance.flexibility = mat6_identity();
}

/* With no history, `constant` simply adds to the load. */
static Status gather_load(const Job *job, Load *load) {
  double *weights = NULL;
  TRY(TAKE(job->arena, weights, job->model->case_count));
  TRY(load_create(job->layout, job->structure->sections, job->arena, load));
  const double *constant = job->spec->constant.weights;
  for (int c = 0; c < job->model->case_count; c++)
    weights[c] = job->spec->loads[0].weights[c] + (constant ? constant[c] : 0);
  load_set(job->layout, job->structure->sections, weights, load);
  return HONE_OK;
}

static Status take_memory(const Job *job, Problem *problem) {
  TRY(gather_load(job, &problem->load));
  TRY(TAKE(job->arena, problem->profiles, job->model->shape_count));
  TRY(TAKE(job->arena, problem->parts, job->layout->member_count));
  TRY(TAKE(job->arena, problem->moves, job->layout->node_count));
  return TAKE(job->arena, problem->imbalance, job->layout->node_count);
}

Status problem_create(const Job *job, Problem *problem) {
  const Layout *layout = job->layout;
  *problem = (Problem){.job = job, .layout = layout, .rules = span_rules()};
  TRY(parallel_agree(layout->comm, take_memory(job, problem), job->error));
  for (int s = 0; s < job->model->shape_count; s++)
    profile_build(&job->structure->sections[s], job->spec->energy.tolerance, &problem->profiles[s]);
  for (int m = 0; m < layout->member_count; m++)
    build_part(problem, m);
  for (int n = 0; n < layout->node_count; n++)
    problem->moves[n] = problem_unscale(problem, vec6_load(problem->load.settlement[n]), 1);
  return joint_system_create(layout, NULL, &problem->system);
}

void problem_destroy(Problem *problem) {
  joint_system_destroy(problem->system);
  problem->system = NULL;
}

Vec6 problem_support_stiffness(const Problem *problem, int node) {
  const Layout *layout = problem->layout;
  const int row = layout->model->nodes[layout->nodes[node]].springs;
  Vec6 stiffness = {0};
  for (int d = 0; d < 6 && row >= 0; d++)
    if (!(layout->held[node] >> d & 1))
      stiffness.v[d] = layout->model->support_springs[row][d];
  return problem_unscale(problem, problem_unscale(problem, stiffness, -1), -1);
}

/* Scaled. */
static Mat3 free_rotation_block(const Problem *problem, int node) {
  const Layout *layout = problem->layout;
  return mat3_scale(pow(layout->length, -2),
                    free_rotation_stiffness(layout->model, problem->job->structure->sections,
                                            &layout->model->nodes[layout->nodes[node]]));
}

Vec6 problem_fitting_deformation(const Problem *problem, int member, const Vec6 *moves) {
  const Mat6 *ends = problem->parts[member].ends;
  const int *nodes = problem->layout->member_nodes[member];
  return vec6_axpy(1, mat6_apply_transposed(&ends[0], moves[nodes[0]]),
                   mat6_apply_transposed(&ends[1], moves[nodes[1]]));
}

Status problem_find_imbalance(Problem *problem, double reach) {
  const Layout *layout = problem->layout;
  Vec6 *imbalance = problem->imbalance;
  for (int n = 0; n < layout->node_count; n++)
    imbalance[n] = (Vec6){0};
  for (int n = 0; n < layout->owned_count; n++) {
    const Vec6 stiffness = problem_support_stiffness(problem, n);
    imbalance[n] = problem_unscale(problem, vec6_load(problem->load.force[n]), -1);
    const Vec3 held =
        mat3_apply(free_rotation_block(problem, n), vec3_load(problem->moves[n].v + 3));
    for (int d = 0; d < 6; d++)
      imbalance[n].v[d] -= stiffness.v[d] * problem->moves[n].v[d] + (d < 3 ? 0 : held.v[d - 3]);
  }
  for (int m = 0; m < layout->member_count; m++) {
    const Part *part = &problem->parts[m];
    const Vec6 q = vec6_axpy(reach, part->step, part->q);
    for (int end = 0; end < 2; end++) {
      Vec6 *sum = &imbalance[layout->member_nodes[m][end]];
      *sum = vec6_sub(*sum, vec6_axpy(1, mat6_apply(&part->ends[end], q), part->end_loads[end]));
    }
  }
  return layout_collect(layout, (double *)imbalance);
}

static void add_member_block(Problem *problem, int m) {
  Part *part = &problem->parts[m];
  part->stiffness = part->compliance.flexibility;
  if (!mat6_invert(&part->stiffness))
    part->stiffness = part->compliance.flexibility = mat6_identity();
  double block[12][12];
  for (int r = 0; r < 12; r++) {
    const Vec6 row = mat6_apply(&part->stiffness, part->ends[r / 6].row[r % 6]);
    for (int c = 0; c <= r; c++)
      block[r][c] = block[c][r] = vec6_dot(row, part->ends[c / 6].row[c % 6]);
  }
  joint_system_add_member(problem->system, m, (const double *)block, 1);
  for (int end = 0; end < 2; end++) /* this method has no warping, so those rows only stay still */
    if (problem->layout->member_warping[m][end] >= 0)
      joint_system_add_node(problem->system, problem->layout->member_warping[m][end],
                            (double[36]){block[0][0] + block[1][1] + block[2][2]});
}

static void assemble_schur_complement(Problem *problem) {
  const Layout *layout = problem->layout;
  joint_system_clear(problem->system);
  for (int m = 0; m < layout->member_count; m++)
    add_member_block(problem, m);
  for (int n = 0; n < layout->owned_count; n++) {
    const Node *node = &layout->model->nodes[layout->nodes[n]];
    if (node->springs < 0 && !node->free_rotation)
      continue;
    const Vec6 stiffness = problem_support_stiffness(problem, n);
    const Mat3 held = free_rotation_block(problem, n);
    double block[36] = {0};
    for (int r = 0; r < 3; r++)
      vec3_store(block + 6 * (3 + r) + 3, held.row[r]);
    for (int d = 0; d < 6; d++)
      block[7 * d] += stiffness.v[d];
    joint_system_add_node(problem->system, n, block);
  }
}

/* A soft move is left to the stiffness method's test, so that every analysis gives one verdict. */
static Status factor_elastic(Problem *problem) {
  LowestMode lowest;
  TRY(joint_system_factor_lowest_mode(problem->system, (double *)problem->imbalance, &lowest));
  if (lowest.softness > SUSPECT_SOFTNESS)
    return HONE_OK;
  TRY(structure_factor_elastic(problem->job->structure));
  return lowest.softness > 0 ? HONE_OK
                             : structure_fail_mechanism(problem->job->structure, NULL, &lowest);
}

Status problem_solve_program(Problem *problem, bool elastic, bool *solved) {
  const Layout *layout = problem->layout;
  assemble_schur_complement(problem);
  Inertia inertia = {0};
  TRY(elastic ? factor_elastic(problem) : joint_system_factor(problem->system, &inertia));
  *solved = !inertia.singular;
  if (!*solved)
    return HONE_OK;
  for (int m = 0; m < layout->member_count; m++) {
    Part *part = &problem->parts[m];
    const Vec6 fitting = problem_fitting_deformation(problem, m, problem->moves);
    part->step = mat6_apply(&part->stiffness, vec6_sub(fitting, part->compliance.deformation));
  }
  TRY(problem_find_imbalance(problem, 1));
  Vec6 *change = problem->imbalance;
  TRY(joint_system_solve(problem->system, (double *)change, NULL, (double *)change));
  TRY(layout_share(layout, (double *)change));
  for (int m = 0; m < layout->member_count; m++) {
    Part *part = &problem->parts[m];
    const Vec6 fitting = problem_fitting_deformation(problem, m, change);
    part->step = vec6_axpy(1, mat6_apply(&part->stiffness, fitting), part->step);
  }
  for (int n = 0; n < layout->node_count; n++)
    problem->moves[n] = vec6_axpy(1, change[n], problem->moves[n]);
  problem->iterations++;
  return HONE_OK;
}
