/* The member kernel: plain arrays in, plain arrays out, one batch at a time. The sources in kernel/
   are compiled once for each width, and each width offers this table.

   Poses, full vectors and stored tangents are whole arrays; a batch knows its own offsets in them.
 */
#ifndef HONE_MEMBER_KERNEL_H
#define HONE_MEMBER_KERNEL_H

#include "member/batch.h"

/* Global axes. `angle` is the rotation vector, kept continuous past half a turn. */
typedef struct {
  double u[3], q[4], angle[3];
} NodePose;

typedef struct {
  NodePose *nodes;
  double *members;
} Pose;

/* A move or a set of forces. Turns are scaled by `length`, as in every full vector. */
typedef struct {
  double (*nodes)[6]; /* global axes; forces are added to what is there */
  double *members;
  double length;
} Motion;

/* The loads on members: the first of each pair, plus `factor` times the second. Any may be NULL. */
typedef struct {
  double (*line[2])[3];       /* [member][3] uniform, in global axes */
  const double *span[2];      /* EndLoad rows: see span_loads.h */
  const double *following[2]; /* the same for the loads that turn with the member, as drawn */
  const double *strain[2];    /* [member] imposed */
  const int *span_start;      /* [member] its first row */
  double factor;
} MemberLoads;

typedef struct {
  Pose pose;
  MemberLoads loads;
  const Motion *linear;  /* if given, strains are linear in this move away from `pose` */
  bool elastic;          /* laws and springs are taken as linear */
  bool find_slack;       /* with `linear`: one-way members let go or not by their strain */
  const double *initial; /* with `linear`: a stored tangent, whose forces for that move are added */
  bool condense;
  double *stored;             /* NULL unless the tangent is to be stored */
  double material, geometric; /* weights of the tangent's two parts */
  double damping;             /* weight of the elastic material stiffness */
  double tension;             /* the tangent has that of a string at this strain too */
  double least_modulus;       /* of a beam's fibre in the tangent, as a share of E */
  Motion residual;            /* `members` may be NULL */
  const Motion *probe;        /* if given, `work` is found */
} KernelTask;

typedef struct {
  /* [12][12] lanes, condensed onto the nodes: global and scaled. */
  _Alignas(64) double matrix[144 * MAX_LANES];
  /* [2][14] lanes: for each end that shares its warping, its row over those 12 and then the two. */
  double warping[28 * MAX_LANES];
  double work[MAX_LANES];     /* probe . residual */
  double residual[MAX_LANES]; /* the squared norm of its private entries */
  double negative[MAX_LANES]; /* pivots of the private freedoms */
  double noise;               /* the squared residual that round-off would leave */
  bool nonlinear;             /* some section went through its fibres, or a spring is not elastic */
  unsigned overbent;          /* bit l: an element of lane l is bent past its range */
} KernelResult;

/* The committed state of one member. */
typedef struct {
  double stored, dissipated; /* energy */
  double utilisation;        /* the largest fibre strain over the yield strain */
  double axial_force, shortening;
  double curvature; /* root mean square */
} MemberState;

/* How a member has moved as a whole, or the rate at which it does. All are angles or strains. */
typedef struct {
  double chord[3];   /* end j's move against end i's, over the length: mostly a turn */
  double bending[3]; /* the end slope of a parabola through its middle, against the chord */
  double stretch;    /* of its chord */
} MemberMotion;

typedef struct {
  Pose pose;
  MemberLoads loads;
  bool tangent;       /* give what the loads do by the last tangent: imposed strains and sag too */
  const Motion *turn; /* if given, the forces are only the change as following loads turn with it */
} LoadTask;

/* A member's following loads, as forces on its ends; and its chord. Global axes. */
typedef struct {
  double force[2][3], chord[3];
} FollowingEnds;

/* What a load does inside the members, which its forces on the stations do not show. */
typedef struct {
  double conjugate; /* the work of its strains for a unit of its factor, at the present forces */
  double sag;       /* the work of its forces through the sag of cables */
} InnerWork;

typedef struct {
  Pose pose, reference;
  const Motion *linear; /* as in the evaluation */
  MemberLoads loads;
  bool is_mode; /* leave bow and imperfection out of the shape */
} ReportTask;

typedef struct {
  int width;

  /* Takes the elements at the pose `reference` as free of stress. */
  void (*prepare)(Batch *batch, const Pose *reference);

  /* Moves the stress-free shape, and `reference`, by `scale` times `mode`. `prepare` follows. */
  void (*distort)(Batch *batch, const Pose *reference, const Motion *mode, double scale);

  /* Moves the members' part of `pose` by `scale` times `move`. */
  void (*move)(const Batch *batch, const Motion *move, double scale, const Pose *pose);

  void (*evaluate)(Batch *batch, const KernelTask *task, KernelResult *result);

  /* Takes the last evaluation, which was at `pose`, into the history. `states` is [count]. */
  Status (*commit)(Batch *batch, const Pose *pose, Arena *histories, MemberState *states);

  /* The two halves of a solve, in place. `reduce` adds to the nodes' forces; `substitute` takes the
     nodes' moves. */
  void (*reduce)(const Batch *batch, const Motion *vector);
  void (*substitute)(const Batch *batch, const Motion *vector);

  /* The forces of the loads on members. */
  void (*load)(const Batch *batch, const LoadTask *task, const Motion *forces);

  /* Into `ends` [width]. */
  void (*following)(const Batch *batch, const LoadTask *task, FollowingEnds *ends);

  /* Adds to `work`, at the last evaluation. */
  void (*inner_work)(const Batch *batch, const LoadTask *task, InnerWork *work);

  /* stored times move: into `forces`, or if `products` [width] is given, dotted with `forces`. */
  void (*multiply)(const Batch *batch, const double *stored, const Motion *move,
                   const Motion *forces, double *products);

  /* Section forces of the last evaluation into `forces` [member][3][6]. */
  void (*forces)(const Batch *batch, const ReportTask *task, double (*forces)[3][6]);

  /* The transpose of `forces` at the reference pose, with `weights` [member][3][6]. */
  void (*forces_transposed)(const Batch *batch, const ReportTask *task, const double *stored,
                            const double *weights, const Motion *gradient);

  /* The centroid's global displacement at each even station, into rows start[member] on of `shape`.
   */
  void (*shape)(const Batch *batch, const ReportTask *task, const int *start, double (*shape)[3]);

  /* Into `motions` [member]: the change by `move` at `pose`, or if that is NULL, `pose`'s own. */
  void (*motion)(const Batch *batch, const Pose *pose, const Motion *move, MemberMotion *motions);

  /* Into `largest` [width]: the furthest that a station between the ends has moved. */
  void (*deflection)(const Batch *batch, const Pose *pose, double *largest);
} Kernel;

/* The widest kernel that this processor runs, or the one that HONE_LANES names. */
Status kernel_choose(const Kernel **kernel, Error *error);

#endif
