/* Who holds what: the members of this rank, the nodes they meet, and the exchange between ranks. */
#ifndef HONE_STRUCTURE_LAYOUT_H
#define HONE_STRUCTURE_LAYOUT_H

#include "model/model.h"
#include "structure/parallel.h"

/* Each of the model's nodes, and then each of its warping joints, has a row of six freedoms. A
   warping joint uses only the first, and belongs to the rank of its first member.

   Local nodes are the owned ones of the model, then the owned warping joints, then ghosts of both
   kinds, and last the ends of this rank's members that have an offset. Any of the counts may be 0
   on a rank. */
typedef struct {
  const Model *model;
  MPI_Comm comm;
  int rank, ranks;
  Error *error;
  Arena arena;
  int member_count, owned_count, owned_rows, node_count; /* owned_rows has the warping joints too */
  int *members;                                          /* [member_count] model index, ascending */
  int (*member_nodes)[2];                                /* [member_count] local nodes */
  int (*member_warping)[2]; /* [member_count] local warping joints, or -1 */
  int *nodes;               /* [node_count] row; the owned ones ascend */
  uint8_t *held;            /* [node_count] node_held_freedoms() */
  int *local_node;          /* [row] local index, or -1 */
  int *local_member;        /* [model's member_count] local index, or -1 */
  int *node_owner;          /* [row] rank */
  double length; /* the mean member length, which scales rotations against translations */
  struct _p_PetscSF *ghosts;
  int shared_count; /* the local nodes before the offset ends */

  /* A local node is tied if its six movements are not simply its own unknowns: see constraints.h.
     The arrays are NULL in a model that has none. */
  int tied_count;
  int *tied;    /* [tied_count] each comes after its parent */
  int *parent;  /* [node_count] where its arm starts, or -1 */
  int *carrier; /* [node_count] whose unknowns move it, or -1 if it is not tied */

  /* The faces that this rank loads, if some case has a following pressure. Their corners are local.
   */
  int face_count;
  int *faces;      /* [face_count] model index */
  int *face_start; /* [face_count + 1] counts their corners */
} Layout;

static inline bool layout_is_tied(const Layout *layout, int node) {
  return layout->carrier && layout->carrier[node] >= 0;
}

/* Row d is a tied node's move, in global axes, for a unit of unknown d of its carrier. */
typedef struct {
  double move[6][6];
} NodeBasis;

/* Turn a master's six values from its own axes to global ones, and back, in place. */
void basis_to_global(const NodeBasis *basis, double row[6]);
void basis_to_unknowns(const NodeBasis *basis, double row[6]);

static inline int model_row_count(const Model *model) {
  return model->node_count + model->warping_joint_count;
}

/* The row of the warping joint at a member's end, or -1. */
static inline int warping_row(const Model *model, const Member *member, int end) {
  return member->warping[end] == WARPING_CONTINUOUS ? model->node_count + member->warping_joint[end]
                                                    : -1;
}

/* What a node's freedom `d` is multiplied by in a full vector. */
static inline double row_scale(const Layout *layout, int d) {
  return d < 3 ? 1 : layout->length;
}

/* All collective. layout_destroy is safe after a failed layout_create. */
Status layout_create(const Model *model, MPI_Comm comm, Layout *layout, Error *error);
/* With the partition of `like`, for a model with the same nodes and members. */
Status layout_create_like(const Layout *like, const Model *model, Layout *layout);
void layout_destroy(Layout *layout);

/* On `values` [node_count][6]: copies owners' rows to ghosts, or adds ghosts' rows to owners'. */
Status layout_share(const Layout *layout, double *values);
Status layout_collect(const Layout *layout, double *values);

#endif
