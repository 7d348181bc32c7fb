#include "model/model.h"

#include <string.h>

#include "base/words.h"

const char *const FREEDOM_NAMES[6] = {"ux", "uy", "uz", "rx", "ry", "rz"};
const char *const NODE_FORCE_NAMES[6] = {"fx", "fy", "fz", "mx", "my", "mz"};
const char *const MEMBER_FORCE_NAMES[6] = {"N", "Vy", "Vz", "T", "My", "Mz"};
const char *const STATION_NAMES[3] = {"i", "mid", "j"};
const char *const CONTROL_NAMES[3] = {"load", "displacement", "arclength"};
const char *const OBJECTIVE_NAMES[3] = {"buckling", "knockdown", "critical"};
const char *const STORE_FIELD_NAMES[5] = {"displacements", "reactions", "forces", "yield", "shape"};
const char *const AXIS_NAMES[3] = {"x", "y", "z"};
const char *const PLANE_NAMES[3] = {"yz", "xz", "xy"};
const char *const LAW_NAMES[5] = {"elastic", "bilinear", "multilinear", "ramberg-osgood",
                                  "menegotto-pinto"};
const char *const SHAPE_NAMES[9] = {"pipe",    "round", "rect",  "box",    "i",
                                    "channel", "tee",   "angle", "general"};
const char *const RESIDUAL_NAMES[3] = {"rolled", "welded", "cold-formed"};
const char *const WARPING_NAMES[3] = {"continuous", "free", "fixed"};
const char *const MEMBER_TYPE_NAMES[4] = {"beam", "bar", "cable", "rigid"};
const char *const LENGTH_UNIT_NAMES[5] = {"m", "cm", "mm", "in", "ft"};
const char *const FORCE_UNIT_NAMES[7] = {"N", "kN", "MN", "kgf", "tf", "lbf", "kip"};

/* The sine below which two directions count as one. */
static const double PARALLEL = 1e-6;

/* Radians. A member this near the vertical has the axes of a vertical one. */
static const double PLUMB = 1e-3;

static double unit_size(Words names, const double *sizes, const char *unit) {
  for (int k = 0; k < names.count; k++)
    if (strcmp(unit, names.items[k]) == 0)
      return sizes[k];
  return 0;
}

double model_metres(const Model *model) {
  return unit_size(WORDS_OF(LENGTH_UNIT_NAMES), (double[]){1, 0.01, 0.001, 0.0254, 0.3048},
                   model->length_unit);
}

double model_newtons(const Model *model) {
  static const double SIZES[] = {1, 1e3, 1e6, 9.80665, 9806.65, 4.4482216152605, 4448.2216152605};
  return unit_size(WORDS_OF(FORCE_UNIT_NAMES), SIZES, model->force_unit);
}

void model_bounds(const Model *model, double box[3][2]) {
  for (int k = 0; k < 3; k++) {
    box[k][0] = INFINITY;
    box[k][1] = -INFINITY;
  }
  for (int n = 0; n < model->node_count; n++)
    for (int k = 0; k < 3; k++) {
      box[k][0] = fmin(box[k][0], model->nodes[n].x[k]);
      box[k][1] = fmax(box[k][1], model->nodes[n].x[k]);
    }
}

Vec3 node_position(const Model *model, int node) {
  return vec3_load(model->nodes[node].x);
}

double model_size(const Model *model) {
  double box[3][2];
  model_bounds(model, box);
  return fmax(box[0][1] - box[0][0], fmax(box[1][1] - box[1][0], box[2][1] - box[2][0]));
}

Vec3 model_middle(const Model *model) {
  double box[3][2];
  model_bounds(model, box);
  return vec3_scale(0.5, vec3(box[0][0] + box[0][1], box[1][0] + box[1][1], box[2][0] + box[2][1]));
}

bool model_has_bow(const Model *model) {
  for (int m = 0; m < model->member_count; m++)
    if (model->members[m].bow[0] != 0 || model->members[m].bow[1] != 0)
      return true;
  return false;
}

bool model_has_slack(const Model *model) {
  for (int j = 0; j < model->joint_count; j++)
    for (int d = 0; d < 6; d++)
      if (model->joints[j].springs[d].gap > 0)
        return true;
  return false;
}

bool model_has_one_way(const Model *model) {
  for (int m = 0; m < model->member_count; m++)
    if (model->members[m].only != 0)
      return true;
  return false;
}

bool model_has_prestress(const Model *model) {
  for (int m = 0; m < model->member_count; m++)
    if (model->members[m].prestress != 0)
      return true;
  return false;
}

bool model_has_pressure(const Model *model) {
  for (int c = 0; c < model->case_count; c++)
    if (model->cases[c].pressure_count > 0)
      return true;
  return false;
}

bool box_holds(const Box *box, const double x[3]) {
  for (int k = 0; k < 3; k++)
    if (!(box->side[k][0] - box->margin <= x[k] && x[k] <= box->side[k][1] + box->margin))
      return false;
  return true;
}

bool shape_is_open(const Shape *shape) {
  return shape->kind == SHAPE_I || shape->kind == SHAPE_CHANNEL || shape->kind == SHAPE_TEE ||
         shape->kind == SHAPE_ANGLE;
}

bool shape_warps(const Shape *shape) {
  return shape->has_Cw ? shape->Cw > 0 : shape_is_open(shape);
}

enum { ROTATIONS = 070 };

unsigned plane_held_freedoms(const Model *model) {
  const int normal = model->plane_normal;
  return normal < 0 ? 0 : 1U << normal | (ROTATIONS & ~(010U << normal));
}

unsigned node_absent_freedoms(const Model *model, const Node *node) {
  return (node->has_rotations ? 0 : ROTATIONS) | plane_held_freedoms(model);
}

unsigned node_held_freedoms(const Model *model, const Node *node) {
  unsigned held = node->slave ? 077 : node->restraints ? 0 : node->fixed;
  for (int k = 0; node->restraints && k < node->restraints->rank; k++)
    held |= 1U << node->restraints->slot[k];
  return held | node_absent_freedoms(model, node);
}

Vec3 member_offset(const Member *member, int end) {
  return member->offset ? vec3_load(member->offset[end]) : vec3_zero();
}

void member_chord(const Model *model, const Member *member, const double *heights,
                  double chord[3]) {
  for (int k = 0; k < 3; k++)
    chord[k] = model->nodes[member->node[1]].x[k] - model->nodes[member->node[0]].x[k];
  if (heights)
    chord[2] = heights[member->node[1]] - heights[member->node[0]];
  for (int k = 0; k < 3 && member->offset; k++)
    chord[k] += member->offset[1][k] - member->offset[0][k];
}

double member_length(const Model *model, const Member *member) {
  double chord[3];
  member_chord(model, member, NULL, chord);
  return vec3_norm(vec3_load(chord));
}

double strain_load_total(const Model *model, const StrainLoad *load) {
  const Shape *shape = &model->shapes[model->members[load->member].shape];
  return load->strain + load->temperature * model->materials[shape->material].alpha;
}

void span_load_values(const Model *model, const SpanLoad *load, double values[2][3]) {
  Mat3 axes = mat3_diagonal(1);
  if (load->member_axes)
    axes = member_frame(model, &model->members[load->member]);
  for (int k = 0; k < 2; k++)
    vec3_store(values[k], mat3_apply_transposed(axes, vec3_load(load->value + 3 * k)));
}

bool span_load_has_moment(const SpanLoad *load) {
  return load->concentrated && vec3_norm(vec3_load(load->value + 3)) > 0;
}

bool span_load_is_uniform(const SpanLoad *load) {
  const double *q = load->value;
  return !load->concentrated && load->over[0] == 0 && load->over[1] == 1 && q[0] == q[3] &&
         q[1] == q[4] && q[2] == q[5];
}

void span_load_total(const Model *model, const SpanLoad *load, double total[3]) {
  const double length = member_length(model, &model->members[load->member]);
  double values[2][3];
  span_load_values(model, load, values);
  for (int k = 0; k < 3; k++)
    total[k] = load->concentrated
                   ? values[0][k]
                   : length * (load->over[1] - load->over[0]) * (values[0][k] + values[1][k]) / 2;
}

bool member_axes(const Member *member, const double chord[3], double axes[3][3]) {
  const Vec3 x = vec3_unit(vec3_load(chord));
  Vec3 up = vec3_load(member->up);
  if (vec3_dot(up, up) == 0)
    up = hypot(x.v[0], x.v[1]) > PLUMB ? vec3(0, 0, 1) : vec3(1, 0, 0);
  const Vec3 across = vec3_cross(vec3_unit(up), x);
  if (!(vec3_norm(across) > 0.5 * PARALLEL))
    return false;
  const Vec3 y = vec3_unit(across);
  const Vec3 z = vec3_cross(x, y);
  const double angle = member->roll * M_PI / 180;
  vec3_store(axes[0], x);
  vec3_store(axes[1], vec3_axpy(cos(angle), y, vec3_scale(sin(angle), z)));
  vec3_store(axes[2], vec3_axpy(cos(angle), z, vec3_scale(-sin(angle), y)));
  return true;
}

Mat3 member_frame(const Model *model, const Member *member) {
  double chord[3], axes[3][3] = {{0}};
  member_chord(model, member, NULL, chord);
  (void)member_axes(member, chord, axes);
  return mat3_rows(vec3_load(axes[0]), vec3_load(axes[1]), vec3_load(axes[2]));
}
