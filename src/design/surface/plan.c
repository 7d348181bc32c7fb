#include "design/surface/plan.h"

#include <math.h>
#include <stdlib.h>

static const double SAME_PLACE = 1e-7; /* as a share of the box */
static const double SAME_VALUE = 1e-5; /* as a share of a field's largest */

/* Nodes are sorted along a line of this slope, on which those of a regular plan rarely meet. */
static const double SORTING_SLOPE = 0.7548776662;

typedef struct {
  double key;
  int node;
} Entry;

Plan plan_of(const Model *model) {
  double box[3][2];
  model_bounds(model, box);
  Plan plan = {.low = {box[0][0], box[1][0]},
               .width = {box[0][1] - box[0][0], box[1][1] - box[1][0]}};
  plan.tolerance = SAME_PLACE * fmax(plan.width[0], plan.width[1]);
  for (int axis = 0; axis < 2; axis++)
    plan.width[axis] = plan.width[axis] > plan.tolerance ? plan.width[axis] : 0;
  return plan;
}

void plan_locate(const Plan *plan, const Node *node, double point[2]) {
  for (int axis = 0; axis < 2; axis++)
    point[axis] = plan->width[axis] > 0 ? (node->x[axis] - plan->low[axis]) / plan->width[axis] : 0;
}

bool plan_node_stays(const Node *node) {
  return node->fixed || node->springs >= 0;
}

static int compare_entries(const void *a, const void *b) {
  const double first = ((const Entry *)a)->key;
  const double second = ((const Entry *)b)->key;
  return (first > second) - (first < second);
}

static Status sort_nodes(const Model *model, const double along[2], Arena *arena, Entry **sorted) {
  TRY(TAKE(arena, *sorted, model->node_count));
  for (int n = 0; n < model->node_count; n++)
    (*sorted)[n] = (Entry){along[0] * model->nodes[n].x[0] + along[1] * model->nodes[n].x[1], n};
  qsort(*sorted, (size_t)model->node_count, sizeof **sorted, compare_entries);
  return HONE_OK;
}

Status plan_count_lines(const Model *model, int axis, Arena *arena, int *count) {
  const Plan plan = plan_of(model);
  Entry *sorted = NULL;
  TRY(sort_nodes(model, (double[2]){axis == 0, axis == 1}, arena, &sorted));
  *count = 1;
  for (int k = 1; k < model->node_count; k++)
    *count += sorted[k].key - sorted[k - 1].key > plan.tolerance;
  return HONE_OK;
}

static void mirror_image(const Plan *plan, int symmetry, const double x[3], double image[3]) {
  for (int axis = 0; axis < 2; axis++) {
    const int to = symmetry & SWAP_AXES ? 1 - axis : axis;
    const double offset = x[axis] - plan->low[axis] - plan->width[axis] / 2;
    image[to] = plan->low[to] + plan->width[to] / 2 + (symmetry >> axis & 1 ? -offset : offset);
  }
  image[2] = x[2];
}

/* The node at `x`, or -1. */
static int find_node(const Model *model, const Entry *sorted, const double x[3], double tolerance) {
  const double key = x[0] + SORTING_SLOPE * x[1];
  int first = 0;
  for (int end = model->node_count; first < end;) {
    const int middle = first + (end - first) / 2;
    if (sorted[middle].key < key - 2 * tolerance)
      first = middle + 1;
    else
      end = middle;
  }
  for (int k = first; k < model->node_count && sorted[k].key <= key + 2 * tolerance; k++) {
    const double *at = model->nodes[sorted[k].node].x;
    if (hypot(hypot(at[0] - x[0], at[1] - x[1]), at[2] - x[2]) <= tolerance)
      return sorted[k].node;
  }
  return -1;
}

static bool find_images(const Model *model, const Entry *sorted, int symmetry, int *images) {
  const Plan plan = plan_of(model);
  for (int n = 0; n < model->node_count; n++) {
    double image[3];
    mirror_image(&plan, symmetry, model->nodes[n].x, image);
    images[n] = find_node(model, sorted, image, plan.tolerance);
    if (images[n] < 0 ||
        plan_node_stays(&model->nodes[n]) != plan_node_stays(&model->nodes[images[n]]))
      return false;
  }
  return true;
}

static bool is_symmetric(const double *field, const int *images, int count) {
  double largest = 0;
  double difference = 0;
  for (int n = 0; n < count; n++) {
    largest = fmax(largest, fabs(field[n]));
    difference = fmax(difference, fabs(field[n] - field[images[n]]));
  }
  return difference <= SAME_VALUE * largest;
}

Status plan_symmetries(const Model *model, const double *fields, int field_count, Arena *arena,
                       SymmetrySet *found) {
  Entry *sorted = NULL;
  int *images = NULL;
  TRY(sort_nodes(model, (double[2]){1, SORTING_SLOPE}, arena, &sorted));
  TRY(TAKE(arena, images, model->node_count));
  *found = 0;
  for (int symmetry = 1; symmetry < SYMMETRY_COUNT; symmetry++) {
    bool holds = find_images(model, sorted, symmetry, images);
    for (int f = 0; holds && f < field_count; f++)
      holds = is_symmetric(fields + (size_t)f * model->node_count, images, model->node_count);
    *found |= (unsigned)holds << symmetry;
  }
  return HONE_OK;
}
