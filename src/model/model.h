/* The model: what the user wrote, resolved to indices and checked. Immutable once read, and held
   whole by every rank. All of its memory belongs to its arena. */
#ifndef HONE_MODEL_MODEL_H
#define HONE_MODEL_MODEL_H

#include <stdbool.h>
#include <stdint.h>

#include "base/arena.h"
#include "base/vec3.h"
#include "model/analysis_spec.h"

enum {
  MODEL_FORMAT = 1 /* the value of the key `hone` */,
  USUAL_DIVISIONS = 8,
  MAX_DIVISIONS = 64
};

typedef enum {
  LAW_ELASTIC,
  LAW_BILINEAR,
  LAW_MULTILINEAR,
  LAW_RAMBERG_OSGOOD,
  LAW_MENEGOTTO_PINTO
} LawKind;

typedef struct {
  const char *name;
  Place place;
  LawKind law;
  double E, G;
  double weight; /* for a unit of volume */
  double alpha;  /* thermal expansion */
  bool has_alpha;
  const char *grade; /* NULL unless its constants come from one */
  bool built_in;     /* it only stands in for that of a rigid link */
  double fy, hardening, n, R0, cR1, cR2;
  bool reversible;
  int point_count;
  double (*points)[2]; /* [point_count] strain, stress; the last slope goes on past the last */
} Material;

typedef enum {
  SHAPE_PIPE,
  SHAPE_ROUND,
  SHAPE_RECT,
  SHAPE_BOX,
  SHAPE_I,
  SHAPE_CHANNEL,
  SHAPE_TEE,
  SHAPE_ANGLE,
  SHAPE_GENERAL
} ShapeKind;

typedef enum {
  RESIDUAL_NONE,
  RESIDUAL_SHARE, /* the pattern of a rolled I, at a given share of fy */
  RESIDUAL_ROLLED,
  RESIDUAL_WELDED,
  RESIDUAL_COLD_FORMED
} ResidualKind;

/* A section as written. `tf` and `b` are copied into both of their _top and _bottom fields. */
typedef struct {
  const char *name;
  Place place;
  ShapeKind kind;
  int material;
  const char *catalogue; /* NULL unless its sizes come from one */
  bool built_in;         /* it only stands in for that of a rigid link */
  double d, t, h, b, b_top, b_bottom, tw, tf_top, tf_bottom;
  double r;                   /* the root radius, or a box's outer one; 0 for sharp corners */
  double A, Iy, Iz, Asy, Asz; /* general only; 0 where not given */
  double J, Cw;
  bool has_J, has_Cw;
  bool elastic_torsion; /* though it is closed or solid */
  bool shear;           /* it deforms in shear */
  ResidualKind residual;
  double residual_share;
} Shape;

typedef struct {
  bool rigid;
  double k;     /* 0 is a release */
  double yield; /* INFINITY if elastic */
  double hardening;
  double gap; /* free travel to each side of the unloaded position */
} Spring;

/* A bolt group is already turned into springs here: one Joint for each timber it is used with. */
typedef struct {
  const char *name;
  Place place;
  Spring springs[6]; /* ux uy uz rx ry rz, in member axes */
} Joint;

/* The ways in which a node can turn without moving any member or meeting any support. */
typedef struct {
  double projector[3][3]; /* onto those axes */
  int member;             /* one that moves with the node, and is no rigid link */
} FreeRotation;

/* The directions in which supports hold a node `along`: unit vectors. */
typedef struct {
  int count;
  double direction[3][3];
  Place place;
} SkewSupports;

/* Rigid links join nodes into a body. One is its master, and the rest follow it. */
typedef struct {
  int master;
  int link; /* the member that leads from this node towards the master */
} Slave;

/* One support: it holds a node's translation, or its rotation, in one direction. */
typedef struct {
  int node;
  bool rotation;
  double direction[3];
} Restraint;

/* All the supports of a node or rigid body, where they are not simply freedoms of its master. The
   master's six unknowns are then in axes of their own, of which `rank` are held. */
typedef struct {
  int count, rank;
  Restraint *items; /* [count]; the first `rank` are independent */
  int slot[6];      /* the unknown that each of those holds */
} Restraints;

typedef struct {
  int64_t id;
  double x[3];
  Place place;
  uint8_t fixed;      /* bit d: a support holds freedom d */
  bool has_rotations; /* it has an arm, or a beam meets it through an end that is no ball joint */
  bool has_arms;      /* a rigid link or an offset starts from it */
  int springs;        /* row of Model.support_springs, or -1 */
  const FreeRotation *free_rotation; /* NULL if there is none, as are the next three */
  const SkewSupports *along;
  const Slave *slave;
  const Restraints *restraints;
} Node;

enum { END_RIGID = -1, END_PINNED = -2 };

typedef enum { WARPING_CONTINUOUS, WARPING_FREE, WARPING_FIXED } Warping;

/* Two members in line that share their warping at a node. */
typedef struct {
  int member[2], end[2];
} WarpingJoint;

/* Where the point loads of all cases act on a member, as shares of its length. */
typedef struct {
  int count;
  double *at; /* [count] ascending */
} LoadPoints;

typedef struct {
  int64_t id;
  int node[2]; /* indices */
  int shape;
  int end[2]; /* a joint's index, END_RIGID or END_PINNED; a bar's are END_PINNED */
  uint8_t divisions;
  bool bar; /* it has no bending: a bar, a cable or a rigid link */
  bool cable, rigid;
  int8_t only;                   /* the sign of the only force that it takes, or 0 */
  bool strained;                 /* it has prestress, or an imposed strain in some case */
  uint8_t warping[2];            /* a Warping; continuous only where there is a WarpingJoint */
  bool takes_moment[2];          /* something at the node can bend that end */
  int warping_joint[2];          /* for a continuous end, its row of Model.warping_joints */
  const LoadPoints *load_points; /* NULL unless it has a SpanLoad in some case */
  double kept_stiffness;         /* 0, or a share: see member/stiff_parts.h */
  double prestress;
  const double (*offset)[3]; /* [2] from each node to the member's end; NULL if both are 0 */
  double bow[2];
  double up[3]; /* all zero: the default */
  double roll;  /* degrees */
  Place place;
} Member;

typedef struct {
  int node;
  double value[6];
} NodeLoad;

/* Uniform over the whole member, through its centroid, in global axes. */
typedef struct {
  int member;
  double q[3];
} MemberLoad;

/* Any other load on a member. */
typedef struct {
  int member;
  bool concentrated, member_axes;
  bool follows;    /* it turns with the member */
  double over[2];  /* shares of the length; both are `at` for a concentrated load */
  double value[6]; /* its force and moment, or the line load at each end of `over` */
  double height;   /* from the centroid, along the member's z */
} SpanLoad;

/* A change of a member's stress-free length: by a rise in temperature, and as a share of it. */
typedef struct {
  int member;
  double temperature, strain;
} StrainLoad;

/* Polygons that carry load to the nodes. */
typedef struct {
  int count;
  int *start;    /* [count + 1] into `corners` */
  int *corners;  /* nodes */
  int8_t *sense; /* [count] 1 if it winds about its outward normal, -1 if against, 0 if unclear */
} FaceList;

/* Linear along a global axis between its points, and constant beyond them. */
typedef struct {
  int axis, count;
  double (*points)[2]; /* [count] coordinate, value; one point gives a constant */
} Grading;

typedef struct {
  double side[3][2];
  double margin; /* for round-off, beyond each side */
} Box;

/* A pressure that stays normal to the faces whose middle is drawn in `box`. */
typedef struct {
  Box box;
  Grading pressure;
} FollowingPressure;

/* Entries may repeat a node or member: they add up. */
typedef struct {
  const char *name;
  Place place;
  int force_count, settlement_count, member_load_count, span_load_count;
  int strain_count, pressure_count;
  bool has_normal_load; /* `pn`, following or not */
  NodeLoad *forces;
  NodeLoad *settlements; /* movements of the ground under supports */
  MemberLoad *member_loads;
  SpanLoad *span_loads;
  StrainLoad *strains;
  FollowingPressure *pressures;
  double self_weight[3]; /* times weight and area gives a line load on every member */
} LoadCase;

/* The largest ratio of the stiffnesses of two members at one node, and those members. */
typedef struct {
  double ratio, stiffness; /* the second is that of one element of the stiffer */
  int stiff, soft;
} Contrast;

typedef struct Model {
  Arena arena;
  const char *path, *title;
  const char *length_unit, *force_unit; /* "" where not given */
  int plane_normal;                     /* the global axis normal to a plane frame, or -1 */
  uint64_t fingerprint;                 /* of all that bears on results, tables and meshes too */
  double longest_member;
  Contrast contrast;
  bool legacy; /* its members are those of release 0.1.0: see legacy.h */
  int material_count, shape_count, joint_count, node_count, member_count;
  int support_spring_count, warping_joint_count, case_count, analysis_count, remark_count;
  Material *materials;
  Shape *shapes;
  Joint *joints;
  Node *nodes;                  /* in the order written; each is met by a member */
  Member *members;              /* in the order written */
  double (*support_springs)[6]; /* stiffness to the ground, in global axes */
  WarpingJoint *warping_joints;
  int slave_count;
  int *slaves;    /* nodes; each comes after the one at the other end of its link */
  FaceList faces; /* none unless some load is on them */
  LoadCase *cases;
  AnalysisSpec *analyses;
  int warning_count;    /* the first remarks: those that may point to a mistake */
  const char **remarks; /* what the readers merged, dropped or want to warn of */
} Model;

extern const char *const FREEDOM_NAMES[6];      /* ux uy uz rx ry rz */
extern const char *const NODE_FORCE_NAMES[6];   /* fx fy fz mx my mz */
extern const char *const MEMBER_FORCE_NAMES[6]; /* N Vy Vz T My Mz */
extern const char *const STATION_NAMES[3];      /* i mid j */
extern const char *const AXIS_NAMES[3];         /* x y z */
extern const char *const PLANE_NAMES[3];        /* yz xz xy, by their normal */
extern const char *const LAW_NAMES[5];
extern const char *const SHAPE_NAMES[9];
extern const char *const RESIDUAL_NAMES[3]; /* from RESIDUAL_ROLLED on */
extern const char *const WARPING_NAMES[3];
extern const char *const MEMBER_TYPE_NAMES[4]; /* by member_type() */
extern const char *const LENGTH_UNIT_NAMES[5];
extern const char *const FORCE_UNIT_NAMES[7];

/* The model's units in metres and in newtons; 0 where it gives none. */
double model_metres(const Model *model);
double model_newtons(const Model *model);

/* box[k] is the lowest and highest coordinate k of the nodes. */
void model_bounds(const Model *model, double box[3][2]);
/* The longest side of that box. */
double model_size(const Model *model);
Vec3 model_middle(const Model *model);

/* Whether some member has a bow. */
bool model_has_bow(const Model *model);

/* Whether some joint has a spring with a gap. */
bool model_has_slack(const Model *model);

/* Whether some member is a cable or a one-way bar; and whether some has prestress. */
bool model_has_one_way(const Model *model);
bool model_has_prestress(const Model *model);

/* Whether some case has a pressure that follows the faces. */
bool model_has_pressure(const Model *model);

bool box_holds(const Box *box, const double x[3]);

static inline int member_type(const Member *member) {
  return member->rigid ? 3 : member->bar + member->cable;
}

/* The type as a message names it. */
static inline const char *member_noun(const Member *member) {
  return member->rigid ? "rigid link" : MEMBER_TYPE_NAMES[member_type(member)];
}

Vec3 node_position(const Model *model, int node);

static inline int node_master(const Model *model, int node) {
  return model->nodes[node].slave ? model->nodes[node].slave->master : node;
}

static inline bool node_is_supported(const Node *node) {
  return node->fixed || node->along || node->springs >= 0;
}

/* Whether it is made of plates that enclose nothing, and so has a sectorial coordinate. */
bool shape_is_open(const Shape *shape);

/* Whether the section carries the warping freedom: an open shape, or any with Cw above 0. */
bool shape_warps(const Shape *shape);

/* Bit d: the plane of a plane frame holds freedom d. */
unsigned plane_held_freedoms(const Model *model);

/* Bit d: the plane holds freedom d, or the node lacks it. */
unsigned node_absent_freedoms(const Model *model, const Node *node);

/* Bit d: freedom d is no unknown, as it is absent, a support holds it, or the node is a slave. */
unsigned node_held_freedoms(const Model *model, const Node *node);

/* From a node to the member's end. */
Vec3 member_offset(const Member *member, int end);

/* From end i to end j. `heights` [node_count] replaces the nodes' z unless it is NULL. */
void member_chord(const Model *model, const Member *member, const double *heights, double chord[3]);

double member_length(const Model *model, const Member *member);

/* The whole strain, with that of its temperature. */
double strain_load_total(const Model *model, const StrainLoad *load);

/* The load's force and moment, or its line load at each end, in global axes. */
void span_load_values(const Model *model, const SpanLoad *load, double values[2][3]);

/* Whether it is a line load of one size over the whole member. */
bool span_load_is_uniform(const SpanLoad *load);

bool span_load_has_moment(const SpanLoad *load);

/* Its whole force, in global axes. */
void span_load_total(const Model *model, const SpanLoad *load, double total[3]);

/* Rows are the member's x, y and z in global axes, roll included. False if `up` lies along it. */
bool member_axes(const Member *member, const double chord[3], double axes[3][3]);

/* Those rows, for a member of a checked model as it is drawn. */
Mat3 member_frame(const Model *model, const Member *member);

#endif
