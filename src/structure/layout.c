#include "structure/layout.h"

#include <petscsf.h>

#include "model/faces.h"
#include "model/restraints.h"
#include "structure/partition.h"

static double mean_member_length(const Model *model) {
  double total = 0;
  for (int m = 0; m < model->member_count; m++)
    total += member_length(model, &model->members[m]);
  return total / model->member_count;
}

/* `local_member` comes in holding each member's rank. */
static Status list_members(Layout *layout) {
  const Model *model = layout->model;
  for (int w = 0; w < model->warping_joint_count; w++)
    layout->node_owner[model->node_count + w] =
        layout->local_member[model->warping_joints[w].member[0]];
  for (int m = 0; m < model->member_count; m++)
    layout->local_member[m] = layout->local_member[m] == layout->rank ? layout->member_count++ : -1;
  TRY(TAKE(&layout->arena, layout->members, layout->member_count));
  for (int m = 0; m < model->member_count; m++)
    if (layout->local_member[m] >= 0)
      layout->members[layout->local_member[m]] = m;
  return HONE_OK;
}

static void add_ghost(Layout *layout, int row) {
  if (layout->local_node[row] < 0)
    layout->local_node[row] = layout->node_count++;
}

/* The local node of `row`, which becomes a ghost if it has none. So do its master, and the nodes at
   which their body is supported. */
static int meet_row(Layout *layout, int row) {
  const Model *model = layout->model;
  if (row < 0)
    return -1;
  const int master = row < model->node_count ? node_master(model, row) : row;
  const Restraints *restraints = row < model->node_count && layout->local_node[master] < 0
                                     ? model->nodes[master].restraints
                                     : NULL;
  add_ghost(layout, row);
  add_ghost(layout, master);
  for (int k = 0; restraints && k < restraints->count; k++)
    add_ghost(layout, restraints->items[k].node);
  return layout->local_node[row];
}

/* A face belongs to the rank of its first corner. */
static Status list_faces(Layout *layout) {
  const Model *model = layout->model;
  const int count = model_has_pressure(model) ? model->faces.count : 0;
  TRY(TAKE(&layout->arena, layout->faces, count));
  TRY(TAKE(&layout->arena, layout->face_start, count + 1));
  for (int f = 0; f < count; f++) {
    const Face face = model_face(model, f);
    if (layout->node_owner[*face.corners] != layout->rank)
      continue;
    layout->face_start[layout->face_count + 1] =
        layout->face_start[layout->face_count] + face.count;
    layout->faces[layout->face_count++] = f;
    for (int k = 0; k < face.count; k++)
      meet_row(layout, face.corners[k]);
  }
  return HONE_OK;
}

static bool has_offset(const Layout *layout, int m, int end) {
  return vec3_norm(member_offset(&layout->model->members[layout->members[m]], end)) > 0;
}

static void tie(Layout *layout, int node, int parent, int carrier) {
  layout->tied[layout->tied_count++] = node;
  layout->parent[node] = parent;
  layout->carrier[node] = carrier;
}

static Status list_tied(Layout *layout) {
  const Model *model = layout->model;
  bool any = false;
  for (int n = 0; n < model->node_count; n++)
    any |= model->nodes[n].has_arms || model->nodes[n].restraints;
  if (!any)
    return HONE_OK;
  TRY(TAKE(&layout->arena, layout->tied, layout->node_count));
  TRY(TAKE(&layout->arena, layout->parent, layout->node_count));
  TRY(TAKE(&layout->arena, layout->carrier, layout->node_count));
  for (int n = 0; n < layout->node_count; n++)
    layout->parent[n] = layout->carrier[n] = -1;
  for (int n = 0; n < model->node_count; n++)
    if (layout->local_node[n] >= 0 && model->nodes[n].restraints)
      tie(layout, layout->local_node[n], -1, layout->local_node[n]);
  for (int k = 0; k < model->slave_count; k++) {
    const int master = layout->local_node[node_master(model, model->slaves[k])];
    if (layout->local_node[model->slaves[k]] >= 0)
      tie(layout, layout->local_node[model->slaves[k]], master, master);
  }
  for (int k = 0, row = layout->shared_count; k < 2 * layout->member_count; k++) {
    int *node = &layout->member_nodes[k / 2][k % 2];
    if (!has_offset(layout, k / 2, k % 2))
      continue;
    tie(layout, row, *node, layout->carrier[*node] < 0 ? *node : layout->carrier[*node]);
    layout->nodes[row] = layout->nodes[*node];
    *node = row++;
  }
  return HONE_OK;
}

static Status list_nodes(Layout *layout) {
  enum { ALL_BUT_FIRST = 076 };
  const Model *model = layout->model;
  for (int n = 0; n < model_row_count(model); n++) {
    layout->local_node[n] = layout->node_owner[n] == layout->rank ? layout->owned_rows++ : -1;
    layout->owned_count += n < model->node_count && layout->local_node[n] >= 0;
  }
  layout->node_count = layout->owned_rows;
  TRY(TAKE(&layout->arena, layout->member_nodes, layout->member_count));
  TRY(TAKE(&layout->arena, layout->member_warping, layout->member_count));
  for (int m = 0; m < layout->member_count; m++)
    for (int end = 0; end < 2; end++) {
      const Member *member = &model->members[layout->members[m]];
      layout->member_nodes[m][end] = meet_row(layout, member->node[end]);
      layout->member_warping[m][end] = meet_row(layout, warping_row(model, member, end));
    }
  TRY(list_faces(layout));
  layout->shared_count = layout->node_count;
  for (int k = 0; k < 2 * layout->member_count; k++)
    layout->node_count += has_offset(layout, k / 2, k % 2);
  TRY(TAKE(&layout->arena, layout->nodes, layout->node_count));
  TRY(TAKE(&layout->arena, layout->held, layout->node_count));
  for (int n = 0; n < model_row_count(model); n++)
    if (layout->local_node[n] >= 0) {
      layout->nodes[layout->local_node[n]] = n;
      layout->held[layout->local_node[n]] =
          n < model->node_count ? (uint8_t)node_held_freedoms(model, &model->nodes[n])
                                : ALL_BUT_FIRST;
    }
  return list_tied(layout);
}

/* The star forest's roots are the owned nodes' six numbers, and its leaves the ghosts'. */
static Status connect_ghosts(Layout *layout) {
  const int ghost_count = layout->shared_count - layout->owned_rows;
  int *owned_so_far = NULL;
  PetscSFNode *owners = NULL;
  TRY(TAKE(&layout->arena, owned_so_far, layout->ranks));
  TRY(TAKE(&layout->arena, owners, 6 * ghost_count));
  for (int n = 0; n < model_row_count(layout->model); n++) {
    const int owner = layout->node_owner[n], ghost = layout->local_node[n] - layout->owned_rows;
    for (int d = 0; ghost >= 0 && d < 6; d++)
      owners[6 * ghost + d] = (PetscSFNode){owner, 6 * owned_so_far[owner] + d};
    owned_so_far[owner]++;
  }
  PETSC_TRY(layout->error, PetscSFCreate(layout->comm, &layout->ghosts));
  PETSC_TRY(layout->error, PetscSFSetGraph(layout->ghosts, 6 * layout->owned_rows, 6 * ghost_count,
                                           NULL, PETSC_COPY_VALUES, owners, PETSC_COPY_VALUES));
  PETSC_TRY(layout->error, PetscSFSetUp(layout->ghosts));
  return HONE_OK;
}

static Status begin_layout(const Model *model, MPI_Comm comm, Layout *layout, Error *error) {
  *layout = (Layout){.model = model, .comm = comm, .error = error, .arena = {.error = error}};
  MPI_TRY(error, MPI_Comm_rank(comm, &layout->rank));
  MPI_TRY(error, MPI_Comm_size(comm, &layout->ranks));
  layout->length = mean_member_length(model);
  TRY(TAKE(&layout->arena, layout->node_owner, model_row_count(model)));
  TRY(TAKE(&layout->arena, layout->local_node, model_row_count(model)));
  return TAKE(&layout->arena, layout->local_member, model->member_count);
}

static Status finish_layout(Layout *layout) {
  TRY(list_members(layout));
  TRY(list_nodes(layout));
  return layout->ranks > 1 ? connect_ghosts(layout) : HONE_OK;
}

Status layout_create(const Model *model, MPI_Comm comm, Layout *layout, Error *error) {
  TRY(begin_layout(model, comm, layout, error));
  TRY(partition_model(model, comm, layout->node_owner, layout->local_member, error));
  return finish_layout(layout);
}

Status layout_create_like(const Layout *like, const Model *model, Layout *layout) {
  TRY(begin_layout(model, like->comm, layout, like->error));
  memcpy(layout->node_owner, like->node_owner, model->node_count * sizeof *layout->node_owner);
  for (int m = 0; m < like->member_count; m++)
    layout->local_member[like->members[m]] = like->rank;
  MPI_TRY(like->error, MPI_Allreduce(MPI_IN_PLACE, layout->local_member, model->member_count,
                                     MPI_INT, MPI_MAX, like->comm));
  return finish_layout(layout);
}

void layout_destroy(Layout *layout) {
  if (layout->ghosts)
    (void)PetscSFDestroy(&layout->ghosts);
  arena_release(&layout->arena);
}

Status layout_share(const Layout *layout, double *values) {
  if (layout->ranks == 1)
    return HONE_OK;
  double *ghosts = values + 6 * (size_t)layout->owned_rows;
  PETSC_TRY(layout->error,
            PetscSFBcastBegin(layout->ghosts, MPI_DOUBLE, values, ghosts, MPI_REPLACE));
  PETSC_TRY(layout->error,
            PetscSFBcastEnd(layout->ghosts, MPI_DOUBLE, values, ghosts, MPI_REPLACE));
  return HONE_OK;
}

Status layout_collect(const Layout *layout, double *values) {
  if (layout->ranks == 1)
    return HONE_OK;
  const double *ghosts = values + 6 * (size_t)layout->owned_rows;
  PETSC_TRY(layout->error, PetscSFReduceBegin(layout->ghosts, MPI_DOUBLE, ghosts, values, MPI_SUM));
  PETSC_TRY(layout->error, PetscSFReduceEnd(layout->ghosts, MPI_DOUBLE, ghosts, values, MPI_SUM));
  return HONE_OK;
}

void basis_to_global(const NodeBasis *basis, double row[6]) {
  double global[6] = {0};
  for (int k = 0; k < 36; k++)
    global[k % 6] += row[k / 6] * basis->move[k / 6][k % 6];
  memcpy(row, global, sizeof global);
}

void basis_to_unknowns(const NodeBasis *basis, double row[6]) {
  double own[6];
  for (int d = 0; d < 6; d++)
    own[d] = row_dot(basis->move[d], row);
  memcpy(row, own, sizeof own);
}
