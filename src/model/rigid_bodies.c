/* The bodies that rigid links make, and the supports that are not plain freedoms of a node. */
#include <inttypes.h>
#include <string.h>

#include "base/disjoint_sets.h"
#include "model/checks.h"
#include "model/restraints.h"

/* A support adds nothing if it lies within this angle of what the others hold. */
static const double SAME_DIRECTION = 1e-4;

/* ---- Masters and slaves ---- */

static int held_translations(const Node *node) {
  return __builtin_popcount(node->fixed & 07U) + (node->along ? node->along->count : 0);
}

/* `masters` [node_count] gets each node's. It is the best held of its body, or else the first. */
static Status choose_masters(const Model *model, Arena *scratch, int *masters, int *closing) {
  int *sets = NULL;
  TRY(TAKE(scratch, sets, model->node_count));
  for (int n = 0; n < model->node_count; n++)
    sets[n] = masters[n] = n;
  for (int m = 0; m < model->member_count; m++) {
    const Member *link = &model->members[m];
    if (link->rigid && !sets_join(sets, link->node[0], link->node[1]) && *closing < 0)
      *closing = m;
  }
  for (int n = 0; n < model->node_count; n++) {
    int *best = &masters[sets_root(sets, n)];
    *best =
        held_translations(&model->nodes[n]) > held_translations(&model->nodes[*best]) ? n : *best;
  }
  for (int n = 0; n < model->node_count; n++)
    masters[n] = masters[sets_root(sets, n)];
  return HONE_OK;
}

/* The links at each node, as lists of 2 member + end that end with -1. */
typedef struct {
  int *first, *next;
} LinkLists;

static Status enslave_neighbours(Model *model, LinkLists links, int node, int master) {
  for (int k = links.first[node]; k >= 0; k = links.next[k]) {
    const int other = model->members[k / 2].node[1 - k % 2];
    Slave *slave = NULL;
    if (other == master || model->nodes[other].slave)
      continue;
    TRY(TAKE(&model->arena, slave, 1));
    *slave = (Slave){master, k / 2};
    model->nodes[other].slave = slave;
    model->slaves[model->slave_count++] = other;
  }
  return HONE_OK;
}

static Status find_slaves(Model *model, Arena *scratch, int link_count, int *closing) {
  int *masters = NULL;
  LinkLists links;
  TRY(TAKE(scratch, masters, model->node_count));
  TRY(TAKE(scratch, links.first, model->node_count));
  TRY(TAKE(scratch, links.next, 2 * (size_t)model->member_count));
  TRY(TAKE(&model->arena, model->slaves, link_count));
  TRY(choose_masters(model, scratch, masters, closing));
  memset(links.first, -1, model->node_count * sizeof *links.first);
  for (int k = 2 * model->member_count - 1; k >= 0; k--)
    if (model->members[k / 2].rigid) {
      int *first = &links.first[model->members[k / 2].node[k % 2]];
      links.next[k] = *first;
      *first = k;
    }
  for (int n = 0; n < model->node_count; n++)
    if (masters[n] == n)
      TRY(enslave_neighbours(model, links, n, n));
  for (int k = 0; k < model->slave_count; k++)
    TRY(enslave_neighbours(model, links, model->slaves[k], masters[model->slaves[k]]));
  return HONE_OK;
}

/* ---- Restraints ---- */

enum { MOST_AT_A_NODE = 9 };

/* Gives how many supports the node has. */
static int list_restraints(const Model *model, int n, Restraint list[MOST_AT_A_NODE]) {
  const Node *node = &model->nodes[n];
  const unsigned fixed = node->fixed & ~node_absent_freedoms(model, node);
  int count = 0;
  for (int d = 0; d < 6; d++)
    if (fixed >> d & 1U) {
      list[count] = (Restraint){n, d >= 3, {0}};
      list[count++].direction[d % 3] = 1;
    }
  for (int k = 0; node->along && k < node->along->count; k++) {
    list[count] = (Restraint){.node = n};
    vec3_store(list[count++].direction, vec3_load(node->along->direction[k]));
  }
  return count;
}

static Status check_directions(const Model *model, int n, Error *error) {
  Restraint list[MOST_AT_A_NODE];
  double basis[MOST_AT_A_NODE][6];
  const int count = list_restraints(model, n, list);
  for (int k = 0; k < count; k++) {
    restraint_row(&list[k], vec3_zero(), plane_held_freedoms(model), basis[k]);
    if (row_orthonormalise(basis[k], basis, (1U << k) - 1) < SAME_DIRECTION)
      return REFUSE(error, model->nodes[n].along->place,
                    "supports: the directions of support at node %" PRId64
                    " repeat: its others already hold it along (%.3g, %.3g, %.3g)",
                    model->nodes[n].id, list[k].direction[0] + 0.0, list[k].direction[1] + 0.0,
                    list[k].direction[2] + 0.0);
  }
  return HONE_OK;
}

/* The furthest that a support lies from the master, which gives spins the unit of translations. */
static double reach_of(const Model *model, const Node *master, const Restraints *restraints) {
  double reach = 0;
  for (int k = 0; k < restraints->count; k++)
    reach = fmax(reach, vec3_norm(vec3_sub(vec3_load(model->nodes[restraints->items[k].node].x),
                                           vec3_load(master->x))));
  return reach > 0 ? reach : 1;
}

static void drawn_row(const Model *model, const Node *master, const Restraint *restraint,
                      double reach, double row[6]) {
  const Vec3 arm = vec3_sub(node_position(model, restraint->node), vec3_load(master->x));
  restraint_row(restraint, vec3_scale(1 / reach, arm), node_absent_freedoms(model, master), row);
}

/* Gaussian elimination with full pivoting picks the independent supports, and for each the unknown
   that it holds best. */
static Status choose_independent(const Model *model, const Node *master, Arena *scratch,
                                 Restraints *restraints) {
  const double reach = reach_of(model, master, restraints);
  double(*rows)[6] = NULL;
  TRY(TAKE(scratch, rows, restraints->count));
  for (int k = 0; k < restraints->count; k++)
    drawn_row(model, master, &restraints->items[k], reach, rows[k]);
  for (int rank = 0; rank < 6 && rank < restraints->count; restraints->rank = ++rank) {
    int best = 6 * rank;
    for (int k = best; k < 6 * restraints->count; k++)
      best = fabs(rows[k / 6][k % 6]) > (1 + 1e-9) * fabs(rows[best / 6][best % 6]) ? k : best;
    const int row = best / 6, slot = restraints->slot[rank] = best % 6;
    if (fabs(rows[row][slot]) < SAME_DIRECTION / 10)
      break;
    const Restraint chosen = restraints->items[row];
    double pivot[6];
    restraints->items[row] = restraints->items[rank];
    restraints->items[rank] = chosen;
    memcpy(pivot, rows[row], sizeof pivot);
    memmove(rows[row], rows[rank], sizeof pivot);
    for (int k = rank + 1; k < restraints->count; k++) {
      const double multiple = rows[k][slot] / pivot[slot];
      for (int d = 0; d < 6; d++)
        rows[k][d] -= multiple * pivot[d];
    }
  }
  return HONE_OK;
}

static Status find_restraints(Model *model, Arena *scratch) {
  struct {
    int count;
    bool needed;
    Restraints *restraints;
  } *bodies = NULL;
  Restraint list[MOST_AT_A_NODE];
  TRY(TAKE(scratch, bodies, model->node_count));
  for (int n = 0; n < model->node_count; n++) {
    const int count = list_restraints(model, n, list), master = node_master(model, n);
    bodies[master].count += count;
    bodies[master].needed |= model->nodes[n].along || (master != n && count > 0);
    if (model->nodes[n].along)
      TRY(check_directions(model, n, scratch->error));
  }
  for (int n = 0; n < model->node_count; n++)
    if (bodies[n].needed) {
      TRY(TAKE(&model->arena, bodies[n].restraints, 1));
      TRY(TAKE(&model->arena, bodies[n].restraints->items, bodies[n].count));
      model->nodes[n].restraints = bodies[n].restraints;
    }
  for (int n = 0; n < model->node_count; n++) {
    Restraints *restraints = bodies[node_master(model, n)].restraints;
    if (restraints)
      restraints->count += list_restraints(model, n, restraints->items + restraints->count);
  }
  for (int n = 0; n < model->node_count; n++)
    if (bodies[n].needed)
      TRY(choose_independent(model, &model->nodes[n], scratch, bodies[n].restraints));
  return HONE_OK;
}

Status model_find_constraints(Model *model, Arena *scratch, int *closing) {
  int links = 0;
  bool skew = false;
  *closing = -1;
  for (int m = 0; m < model->member_count; m++)
    links += model->members[m].rigid;
  for (int n = 0; n < model->node_count; n++)
    skew |= model->nodes[n].along != NULL;
  if (links > 0)
    TRY(find_slaves(model, scratch, links, closing));
  return links > 0 || skew ? find_restraints(model, scratch) : HONE_OK;
}

/* ---- Settlements ---- */

/* Moves the body to suit its independent supports. Gives one of the rest that it then misses. */
static const Restraint *contradicted(const Model *model, const Node *master, double (*ground)[6]) {
  const Restraints *restraints = master->restraints;
  const double reach = reach_of(model, master, restraints);
  double basis[6][6], move[6] = {0}, row[6], largest = 0;
  for (int k = 0; k < restraints->count; k++) {
    const Restraint *restraint = &restraints->items[k];
    const double wanted =
        restraint_part(restraint, ground[restraint->node]) * (restraint->rotation ? reach : 1);
    drawn_row(model, master, restraint, reach, row);
    const double gap = wanted - row_dot(row, move);
    largest = fmax(largest, fabs(wanted));
    if (k >= restraints->rank && fabs(gap) > SAME_DIRECTION * largest)
      return restraint;
    if (k >= restraints->rank)
      continue;
    memcpy(basis[k], row, sizeof row);
    const double left = row_orthonormalise(basis[k], basis, (1U << k) - 1);
    for (int d = 0; d < 6; d++)
      move[d] += gap / left * basis[k][d];
  }
  return NULL;
}

Status model_check_settlements(const Model *model, const LoadCase *load, Arena *scratch) {
  double(*ground)[6] = NULL;
  if (load->settlement_count == 0 || model->slave_count == 0)
    return HONE_OK;
  TRY(TAKE(scratch, ground, model->node_count));
  for (int k = 0; k < 6 * load->settlement_count; k++)
    ground[load->settlements[k / 6].node][k % 6] += load->settlements[k / 6].value[k % 6];
  for (const Node *master = model->nodes; master < model->nodes + model->node_count; master++) {
    const Restraint *missed = master->restraints ? contradicted(model, master, ground) : NULL;
    if (missed)
      return REFUSE(scratch->error, load->place,
                    "load '%s': its settlements contradict the rigid links at node %" PRId64
                    ", which cannot follow all of their supports without deforming",
                    load->name, model->nodes[missed->node].id);
  }
  return HONE_OK;
}
