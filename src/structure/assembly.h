/* The inside of a Structure, shared by the files of this folder. */
#ifndef HONE_STRUCTURE_ASSEMBLY_H
#define HONE_STRUCTURE_ASSEMBLY_H

#include "member/kernel.h"
#include "structure/structure.h"

/* A part of the tangent that no member holds. Half of it couples the first local node's forces to
   the second's moves, and the transposed half the other way. Scaled. */
typedef struct {
  int node[2];
  int first;     /* 0 between translations, and 3 between spins */
  bool pressure; /* all of it would be the true derivative of a following pressure */
  Mat3 stiffness;
} NodeBlock;

typedef struct {
  int count;
  NodeBlock *items; /* [Assembly.block_capacity] */
} NodeBlocks;

struct StoredTangent {
  double *members;
  double (*supports)[36]; /* [support_count] scaled */
  NodeBlocks blocks;
};

/* The state that prestress alone gives, about which THEORY_ELASTIC is linear. */
typedef struct {
  const Load *load; /* NULL if there is none */
  double *u;
  StoredTangent *geometric;
} InitialStress;

/* Arrays of node rows have a last, spare row at rest, for the lanes that pad a batch. */
typedef struct Assembly {
  const Kernel *kernel;
  int batch_count;
  Batch *batches;
  int *slot; /* [member_count] batch times width, plus lane */
  size_t vector_members_at, vector_end, pose_members_at, stored_size;
  double *reference; /* the unloaded pose */
  int support_count;
  int *supports; /* owned nodes that have springs to the ground, or a free rotation */
  JointSystem *joints;

  /* Each [node_count + 1], and NULL unless the layout has tied nodes, or for `places`, faces. */
  Vec3 *places;           /* stress-free, from the model's first node */
  NodeBasis *bases;       /* of the tied nodes, as last evaluated */
  double (*carried)[6];   /* `unbalanced` on the unknowns of the owned nodes */
  double (*reactions)[6]; /* of the supports that are Restraints; scaled */

  int block_capacity;
  NodeBlocks blocks; /* of the condensed tangent */
  InitialStress initial;
  bool any_slack;   /* THEORY_ELASTIC takes some member, on some rank, as slack */
  bool unsymmetric; /* solves are to allow for the true derivative of the following loads */
  struct FollowingSolver *following;

  Arena histories;
  MemberState *states; /* [member_count] committed */
  uint8_t *flags;      /* [member_count] MEMBER_ bits */

  Evaluation last;
  double (*unbalanced)[6]; /* [node_count + 1] of the last evaluation, held freedoms too; scaled */
  double (*rows[2])[6];    /* [node_count + 1] scratch */
  double (*reduced)[6];    /* [node_count + 1] what the private residual adds in a solve */
  double (*still)[6];      /* [node_count + 1] zero */
  double *zero;            /* a full vector */
  int negative;            /* private pivots of the condensed tangent, on all ranks */
  bool as_modelled;        /* the members have the model's shape, with no imperfection */

  /* For structure_geometric_gradient, and made on its first use. */
  StoredTangent *geometric;
  double *spare, *spare_pose;
} Assembly;

static inline Pose assembly_pose(const Assembly *assembly, double *pose) {
  return (Pose){(NodePose *)pose, pose + assembly->pose_members_at};
}

/* The pose at which the last evaluation was made. */
static inline Pose last_pose(const Structure *structure) {
  const Assembly *assembly = structure->assembly;
  return assembly_pose(assembly, assembly->last.theory == THEORY_NONLINEAR ? structure->trial
                                                                           : assembly->reference);
}

/* Collective. A view of the move `vector` from `pose`, with all local nodes' rows in `rows`. */
Status motion_from_pose(const Structure *structure, const Pose *pose, const double *vector,
                        double (*rows)[6], Motion *motion);

/* The same from the pose of the last evaluation. */
Status motion_of_move(const Structure *structure, const double *vector, double (*rows)[6],
                      Motion *motion);

/* A view through which forces go into `vector`, which may be NULL, and the zeroed `rows`. */
Motion motion_for_forces(const Structure *structure, double *vector, double (*rows)[6]);

/* Collective. Adds the forces in `rows` on ghosts and offset ends to those on the owned nodes. */
Status collect_rows(const Structure *structure, double (*rows)[6]);

/* Carries the forces on the owned nodes into `vector`, with 0 at held freedoms. */
void store_free_rows(const Structure *structure, double (*rows)[6], double *vector);

/* Zeroes the entries that only align the members' part of `vector` and its end. */
void clear_padding(const Structure *structure, double *vector);

/* Moves a node by `scale` times its `row` of a move. */
void node_pose_move(NodePose *pose, const double *row, double scale, double length);

MemberLoads member_loads_of(Loading loading);

/* The load on freedom `d` of an owned node, scaled. */
double node_load(const Structure *structure, Loading loading, int node, int d);

/* forces += the nodes' part of `stored` times `move`, both as rows. */
void multiply_at_nodes(const Structure *structure, const StoredTangent *stored, double (*move)[6],
                       double (*forces)[6]);

/* The same for one block, with a weight on it and on its transpose. */
void node_block_multiply(const NodeBlock *block, const double weights[2], double (*move)[6],
                         double (*forces)[6]);

/* Collective. Gives the members' part of each move, from its nodes' part and what a solve has left
   there. `second` may be NULL. */
Status substitute_members(Structure *structure, double *first, double *second);

/* Evaluates at the trial pose with laws and springs linear, into `residual` and `unbalanced`. */
Status evaluate_hyperelastic(Structure *structure, double *residual);

#endif
