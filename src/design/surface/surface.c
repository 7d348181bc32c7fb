#include "design/surface/surface.h"

#include <math.h>

#include "design/solver/dense.h"

/* Combinations of controls that move the nodes less than the root of this, relative to the
   strongest, are not scaled up. An irregular plan has such, in the corners of its box. */
static const double WEAKEST = 1e-7;

Nurbs surface_nurbs(const OptimizeSpec *spec) {
  return (Nurbs){.controls = {spec->controls[0], spec->controls[1]},
                 .degree = {spec->degree[0], spec->degree[1]},
                 .weights = spec->weights};
}

static int control_image(const Nurbs *nurbs, int symmetry, int control) {
  int i = control / nurbs->controls[1];
  int j = control % nurbs->controls[1];
  i = symmetry & MIRROR_X ? nurbs->controls[0] - 1 - i : i;
  j = symmetry & MIRROR_Y ? nurbs->controls[1] - 1 - j : j;
  return symmetry & SWAP_AXES ? j * nurbs->controls[1] + i : i * nurbs->controls[1] + j;
}

SymmetrySet surface_possible_symmetries(const Nurbs *nurbs) {
  const bool square =
      nurbs->controls[0] == nurbs->controls[1] && nurbs->degree[0] == nurbs->degree[1];
  SymmetrySet possible = 0;
  for (int symmetry = 1; symmetry < SYMMETRY_COUNT; symmetry++) {
    bool holds = square || !(symmetry & SWAP_AXES);
    for (int c = 0; holds && nurbs->weights && c < nurbs->controls[0] * nurbs->controls[1]; c++)
      holds = nurbs->weights[c] == nurbs->weights[control_image(nurbs, symmetry, c)];
    possible |= (unsigned)holds << symmetry;
  }
  return possible;
}

/* Gives `variable` to a control and to all that the symmetries take it to. */
static void share_variable(const Nurbs *nurbs, SymmetrySet symmetries, int control, int variable,
                           int *variables) {
  int orbit[SYMMETRY_COUNT] = {control};
  variables[control] = variable;
  for (int done = 0, count = 1; done < count; done++)
    for (int symmetry = 1; symmetry < SYMMETRY_COUNT; symmetry++) {
      const int image =
          symmetries >> symmetry & 1U ? control_image(nurbs, symmetry, orbit[done]) : control;
      if (variables[image] < 0) {
        variables[image] = variable;
        orbit[count++] = image;
      }
    }
}

/* Fills H with the columns still named by control. */
static void fill_basis(const Model *model, const Nurbs *nurbs, Surface *surface) {
  const Plan plan = plan_of(model);
  for (int n = 0; n < model->node_count; n++) {
    double point[2];
    plan_locate(&plan, &model->nodes[n], point);
    double *shares = dense_row(surface->shares, surface->reach, n);
    nurbs_basis(nurbs, point, surface->columns + (size_t)n * surface->reach, shares);
    if (plan_node_stays(&model->nodes[n]))
      dense_zero(surface->reach, shares);
  }
}

static Status number_variables(const Nurbs *nurbs, Arena *arena, Surface *surface) {
  const int count = nurbs->controls[0] * nurbs->controls[1];
  int *variables = NULL;
  TRY(TAKE(arena, variables, count));
  for (int control = 0; control < count; control++)
    variables[control] = -1;
  for (int control = 0; control < count; control++)
    if (variables[control] < 0)
      share_variable(nurbs, surface->symmetries, control, surface->variable_count++, variables);
  for (size_t k = 0; k < (size_t)surface->node_count * surface->reach; k++)
    surface->columns[k] = variables[surface->columns[k]];
  return HONE_OK;
}

/* gram += weight (row a of H)' (row b of H) */
static void add_product(const Surface *surface, double weight, int a, int b, double *gram) {
  const size_t reach = (size_t)surface->reach;
  for (size_t i = a * reach; i < (a + 1) * reach; i++) {
    double *row = dense_row(gram, surface->variable_count, surface->columns[i]);
    for (size_t j = b * reach; j < (b + 1) * reach; j++)
      row[surface->columns[j]] += weight * surface->shares[i] * surface->shares[j];
  }
}

/* q . gram q is the mean square of the members' changes of rise over length. */
static void fill_gram(const Model *model, const Surface *surface, double *gram) {
  for (int m = 0; m < model->member_count; m++) {
    const Member *member = &model->members[m];
    double chord[3];
    member_chord(model, member, NULL, chord);
    const double weight = 1 / (dense_dot(3, chord, chord) * model->member_count);
    for (int a = 0; a < 2; a++)
      for (int b = 0; b < 2; b++)
        add_product(surface, a == b ? weight : -weight, member->node[a], member->node[b], gram);
  }
}

/* scaling = gram^(-1/2), which unlike a factor of it does not depend on how LAPACK breaks ties. */
static Status find_scaling(const Model *model, Arena *arena, Surface *surface) {
  const int n = surface->variable_count;
  double *gram = NULL;
  double *values = surface->scratch;
  TRY(TAKE(arena, gram, (size_t)n * n));
  fill_gram(model, surface, gram);
  if (!dense_eigen(n, gram, values) || !(values[n - 1] > 0))
    return FAIL(arena->error, HONE_FAILED, "the surface's controls change no member");
  for (int k = 0; k < n; k++) {
    const double *vector = dense_row(gram, n, k);
    const double scale = 1 / sqrt(values[k] + WEAKEST * values[n - 1]);
    for (int i = 0; i < n; i++)
      dense_add(n, scale * vector[i], vector, dense_row(surface->scaling, n, i));
  }
  return HONE_OK;
}

Status surface_create(const Model *model, const OptimizeSpec *spec, SymmetrySet symmetries,
                      Arena *arena, Surface *surface) {
  const Nurbs nurbs = surface_nurbs(spec);
  symmetries |= (unsigned)spec->mirror[0] << MIRROR_X | (unsigned)spec->mirror[1] << MIRROR_Y;
  *surface = (Surface){.node_count = model->node_count,
                       .symmetries = symmetries & surface_possible_symmetries(&nurbs),
                       .reach = nurbs_reach(&nurbs)};
  TRY(TAKE(arena, surface->columns, (size_t)model->node_count * surface->reach));
  TRY(TAKE(arena, surface->shares, (size_t)model->node_count * surface->reach));
  fill_basis(model, &nurbs, surface);
  TRY(number_variables(&nurbs, arena, surface));
  TRY(TAKE(arena, surface->scaling, (size_t)surface->variable_count * surface->variable_count));
  TRY(TAKE(arena, surface->scratch, surface->variable_count));
  return find_scaling(model, arena, surface);
}

void surface_moves(const Surface *surface, const double *x, double *moves) {
  const size_t reach = (size_t)surface->reach;
  double *controls = surface->scratch;
  dense_multiply(surface->variable_count, surface->variable_count, surface->scaling, x, controls);
  for (int n = 0; n < surface->node_count; n++) {
    moves[n] = 0;
    for (size_t k = n * reach; k < (n + 1) * reach; k++)
      moves[n] += surface->shares[k] * controls[surface->columns[k]];
  }
}

void surface_gradient(const Surface *surface, const double *by_height, double *gradient) {
  const size_t reach = (size_t)surface->reach;
  double *by_control = surface->scratch;
  dense_zero(surface->variable_count, by_control);
  for (int n = 0; n < surface->node_count; n++)
    for (size_t k = n * reach; by_height[n] != 0 && k < (n + 1) * reach; k++)
      by_control[surface->columns[k]] += surface->shares[k] * by_height[n];
  dense_multiply(surface->variable_count, surface->variable_count, surface->scaling, by_control,
                 gradient);
}
