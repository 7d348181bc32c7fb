/* The inside of a Structure, shared by the files of this folder. */
#ifndef HONE_STRUCTURE_ASSEMBLY_H
#define HONE_STRUCTURE_ASSEMBLY_H

#include "member/kernel.h"
#include "structure/structure.h"

struct StoredTangent {
  double *members;
  double (*supports)[36]; /* [support_count] scaled */
};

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

/* Collective. A view of the move `vector`, with its nodes' rows and their ghosts' in `rows`. */
Status motion_of_move(const Structure *structure, const double *vector, double (*rows)[6],
                      Motion *motion);

/* A view through which forces go into `vector`, which may be NULL, and the zeroed `rows`. */
Motion motion_for_forces(const Structure *structure, double *vector, double (*rows)[6]);

/* Copies the owned rows into `vector`, with 0 at held freedoms. */
void store_free_rows(const Structure *structure, double (*rows)[6], double *vector);

/* Zeroes the entries that only align the members' part of `vector` and its end. */
void clear_padding(const Structure *structure, double *vector);

MemberLoads member_loads_of(Loading loading);

/* The load on freedom `d` of an owned node, scaled. */
double node_load(const Structure *structure, Loading loading, int node, int d);

/* Evaluates at the trial pose with laws and springs linear, into `residual` and `unbalanced`. */
Status evaluate_hyperelastic(Structure *structure, double *residual);

#endif
