#include <inttypes.h>
#include <math.h>

#include "model/checks.h"

enum { UX = 1, UY = 2, UZ = 4, RX = 8, RY = 16, RZ = 32, ALL = 63, ROTATIONS = RX | RY | RZ };

/* Of the model's size, or as the sine of an angle. */
static const double NO_LENGTH = 1e-10;
static const double IN_PLANE = 1e-6;

#define REFUSE_MEMBER(error, member, format, ...)                                                  \
  REFUSE(error, (member)->place, "member %" PRId64 ": " format, (member)->id, __VA_ARGS__)

/* Round-off is taken out, so that the members lie exactly in the plane. */
static Status flatten_nodes(Model *model, double size, Error *error) {
  const int normal = model->plane_normal;
  const Node *first = &model->nodes[0];
  for (int n = 1; n < model->node_count; n++) {
    Node *node = &model->nodes[n];
    if (!(fabs(node->x[normal] - first->x[normal]) <= IN_PLANE * size))
      return REFUSE(error, node->place,
                    "node %" PRId64 " is off the plane %s: its %s is %.10g, and node %" PRId64
                    "'s is %.10g",
                    node->id, PLANE_NAMES[normal], AXIS_NAMES[normal], node->x[normal], first->id,
                    first->x[normal]);
    node->x[normal] = first->x[normal];
  }
  return HONE_OK;
}

static Status find_axes(const Model *model, Member *member, double size, double axes[3][3],
                        Error *error) {
  double chord[3];
  member_chord(model, member, NULL, chord);
  const double length = sqrt(chord[0] * chord[0] + chord[1] * chord[1] + chord[2] * chord[2]);
  if (!(length > NO_LENGTH * size && length > 1e-50) && member->offset)
    return REFUSE_MEMBER(error, member, "%s", "its offsets leave it no length");
  if (!(length > NO_LENGTH * size && length > 1e-50))
    return REFUSE_MEMBER(error, member,
                         "it has no length: nodes %" PRId64 " and %" PRId64 " are in one place",
                         model->nodes[member->node[0]].id, model->nodes[member->node[1]].id);
  double between[3];
  member_chord(model, &(Member){.node = {member->node[0], member->node[1]}}, NULL, between);
  if (vec3_dot(vec3_load(chord), vec3_load(between)) < 0)
    return REFUSE_MEMBER(error, member, "%s", "its offsets pass each other, and turn it round");
  if (member->node[0] == member->node[1])
    return REFUSE_MEMBER(error, member, "%s", "both of its ends are on one node");
  if (member_axes(member, chord, axes))
    return HONE_OK;
  if (!member->bar)
    return REFUSE_MEMBER(error, member, "up [%g, %g, %g] lies along the member", member->up[0],
                         member->up[1], member->up[2]);
  member->up[0] = member->up[1] = member->up[2] = 0; /* a bar has no use for it */
  return HONE_OK;
}

/* The freedoms, in member axes, in which the beam can move. */
static unsigned active_freedoms(const Model *model, double axes[3][3]) {
  if (model->plane_normal < 0)
    return ALL;
  const bool about_y = fabs(axes[1][model->plane_normal]) > IN_PLANE;
  const bool about_z = fabs(axes[2][model->plane_normal]) > IN_PLANE;
  return UX | (about_y ? UZ | RY : 0) | (about_z ? UY | RZ : 0);
}

static Status check_in_plane(const Model *model, const Member *beam, double axes[3][3],
                             Error *error) {
  const int normal = model->plane_normal;
  const double across = beam->bow[0] * axes[1][normal] + beam->bow[1] * axes[2][normal];
  if (fabs(across) > IN_PLANE * hypot(beam->bow[0], beam->bow[1]))
    return REFUSE_MEMBER(error, beam, "bow [%g, %g], along its y and z, leaves the plane %s",
                         beam->bow[0], beam->bow[1], PLANE_NAMES[normal]);
  const int joint = beam->end[0] > beam->end[1] ? beam->end[0] : beam->end[1];
  if (joint >= 0 && active_freedoms(model, axes) == (ALL & ~RX))
    return REFUSE_MEMBER(error, beam, "joint '%s' needs the member's y or z normal to the plane %s",
                         model->joints[joint].name, PLANE_NAMES[normal]);
  return HONE_OK;
}

typedef struct {
  unsigned released, rigid;
} Fixity;

static Fixity fixity_of(const Model *model, int end) {
  if (end < 0)
    return end == END_PINNED ? (Fixity){ROTATIONS, ALL & ~ROTATIONS} : (Fixity){0, ALL};
  Fixity fixity = {0, 0};
  for (int d = 0; d < 6; d++) {
    const Spring *spring = &model->joints[end].springs[d];
    fixity.rigid |= (unsigned)spring->rigid << d;
    fixity.released |= (unsigned)(!spring->rigid && spring->k == 0) << d;
  }
  return fixity;
}

static int plainest_end(const Model *model, int end, unsigned active) {
  const Fixity fixity = fixity_of(model, end);
  if ((fixity.rigid & active) == active)
    return END_RIGID;
  const unsigned like_a_ball =
      (fixity.released & ROTATIONS) | (fixity.rigid & ~(unsigned)ROTATIONS);
  return (like_a_ball & active) == active ? END_PINNED : end;
}

/* In a plane of bending a beam needs both ends' shear, or one shear and one moment. */
static bool free_to_swing(unsigned i, unsigned j, unsigned shear, unsigned moment) {
  return (i & j & shear) || (((i | j) & shear) && (i & j & moment));
}

static Status check_releases(const Model *model, const Member *beam, unsigned active,
                             Error *error) {
  if (beam->end[0] < 0 && beam->end[1] < 0)
    return HONE_OK;
  const unsigned i = fixity_of(model, beam->end[0]).released & active;
  const unsigned j = fixity_of(model, beam->end[1]).released & active;
  const char *motion = NULL;
  if (i & j & UX)
    motion = "ux is released at both ends";
  else if (free_to_swing(i, j, UY, RZ))
    motion = "too little holds uy and rz";
  else if (free_to_swing(i, j, UZ, RY))
    motion = "too little holds uz and ry";
  else if (i & j & RX)
    motion = "rx is released at both ends, so it can spin";
  if (motion)
    return REFUSE_MEMBER(error, beam, "its releases leave it free to move: %s", motion);
  return HONE_OK;
}

static Status check_general_section(const Model *model, const Member *beam, unsigned active,
                                    Error *error) {
  const Shape *shape = &model->shapes[beam->shape];
  const Material *material = &model->materials[shape->material];
  if (material->law != LAW_ELASTIC)
    return REFUSE(error, shape->place,
                  "section '%s': a general section has no fibres, so member %" PRId64
                  " cannot follow the %s law of '%s': give it a shape or an elastic material",
                  shape->name, beam->id, LAW_NAMES[material->law], material->name);
  const char *missing = NULL;
  if ((active & RY) && shape->Iy == 0)
    missing = "Iy";
  else if ((active & RZ) && shape->Iz == 0)
    missing = "Iz";
  else if ((active & RX) && !shape->has_J)
    missing = "J";
  if (!missing)
    return HONE_OK;
  return REFUSE(error, shape->place,
                "section '%s': it needs %s, as member %" PRId64 " is a beam and not a bar",
                shape->name, missing, beam->id);
}

static Status finish_beam(Model *model, Member *beam, double axes[3][3], Error *error) {
  const unsigned active = active_freedoms(model, axes);
  for (int side = 0; side < 2; side++) {
    beam->end[side] = plainest_end(model, beam->end[side], active);
    model->nodes[beam->node[side]].has_rotations |= beam->end[side] != END_PINNED;
  }
  if (model->plane_normal >= 0)
    TRY(check_in_plane(model, beam, axes, error));
  TRY(check_releases(model, beam, active, error));
  const bool general = model->shapes[beam->shape].kind == SHAPE_GENERAL;
  return general ? check_general_section(model, beam, active, error) : HONE_OK;
}

static Status finish_arms(Model *model, const Member *member, Error *error) {
  for (int end = 0; end < 2; end++) {
    const Vec3 offset = member_offset(member, end);
    Node *node = &model->nodes[member->node[end]];
    if (model->plane_normal >= 0 && offset.v[model->plane_normal] != 0)
      return REFUSE_MEMBER(error, member, "its offset leaves the plane %s",
                           PLANE_NAMES[model->plane_normal]);
    node->has_arms |= member->rigid || vec3_norm(offset) > 0;
    node->has_rotations |= node->has_arms;
  }
  return HONE_OK;
}

/* What acts only out of the plane has no effect, but must be positive. */
static void fill_plane_sections(Model *model) {
  for (int k = 0; k < model->shape_count; k++) {
    Shape *shape = &model->shapes[k];
    const double given = fmax(shape->Iy, shape->Iz);
    if (shape->kind != SHAPE_GENERAL || given == 0)
      continue;
    shape->Iy = shape->Iy > 0 ? shape->Iy : given;
    shape->Iz = shape->Iz > 0 ? shape->Iz : given;
    shape->J = shape->has_J ? shape->J : given;
    shape->has_J = true;
  }
}

Status model_finish_members(Model *model, Error *error) {
  const double size = model_size(model);
  if (model->plane_normal >= 0)
    TRY(flatten_nodes(model, size, error));
  for (int m = 0; m < model->member_count; m++) {
    Member *member = &model->members[m];
    double axes[3][3];
    TRY(find_axes(model, member, size, axes, error));
    TRY(finish_arms(model, member, error));
    model->longest_member = fmax(model->longest_member, member_length(model, member));
    if (!member->bar)
      TRY(finish_beam(model, member, axes, error));
  }
  if (model->plane_normal >= 0)
    fill_plane_sections(model);
  return HONE_OK;
}
