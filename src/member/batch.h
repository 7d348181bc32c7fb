/* A batch: up to one kernel width of like members, and the arrays that go with them. */
#ifndef HONE_MEMBER_BATCH_H
#define HONE_MEMBER_BATCH_H

#include "base/lanes.h"
#include "section/section.h"

/* What the members of a batch share. All bytes, so that kinds can be compared with memcmp. */
typedef struct {
  uint8_t elements;              /* 0 for a bar */
  uint8_t divisions;             /* of its stored shape */
  uint8_t middle, halfway, even; /* as in MemberMesh */
  uint8_t freedoms;              /* at a station: 6, or 7 with warping */
  uint8_t held;                  /* bit d: a plane holds freedom d of every station */
  uint8_t end_free[2];           /* bit d: the end moves in d relative to its node */
  uint8_t turns[2];              /* the end turns with its node, as all but a ball joint do */
  uint8_t shares[2];             /* the end shares its warping with the next member */
  uint8_t yields;
  uint8_t shears;     /* it deforms in shear */
  uint8_t span_loads; /* some case has a SpanLoad on it */
  uint8_t offset;     /* the shear centre is off the centroid */
  uint8_t uncoupled;  /* each resultant of the elastic section goes with one strain alone */
  uint8_t sprung;     /* some spring has slack or yields */
  uint8_t strained;   /* a load or prestress changes its stress-free length */
  int8_t only;        /* as in Member */
  uint8_t parts;      /* in which a cable's sag is summed; 0 for any other member */
} MemberKind;

enum { MAX_LINK_FREEDOMS = 20, NODE_SPIN = 7 };

/* The link freedoms move a member's two end stations, beside its nodes' translations: the private
   ones first, then the nodes' spins, then shared warping. In a full vector a member has its
   interior stations' freedoms, then its private link freedoms. */
typedef struct {
  MemberKind kind;
  bool linked; /* false if the end stations are simply the nodes */
  int private_count, spins_end, count;
  uint8_t end[MAX_LINK_FREEDOMS];
  uint8_t slot[MAX_LINK_FREEDOMS]; /* a station's freedom, or NODE_SPIN plus an axis */

  /* Lanes that a batch takes in a pose, a full vector and a stored tangent. */
  size_t pose_size, vector_size, stored_size;
} BatchPlan;

/* A section that has left its linear range. */
typedef struct {
  double strain[SECTION_STRAINS];
  double stored, dissipated; /* for a unit of length */
  double fibres[];           /* as in HistoryLayout; a bar's is that of its law */
} SectionHistory;

/* Arrays of doubles here hold lanes: see lane_data.h. */
typedef struct {
  const BatchPlan *plan;
  int width, count;
  int member[MAX_LANES];     /* the owner's index; a padding lane repeats the last member */
  int node[2][MAX_LANES];    /* rows of the node arrays; a padding lane has a spare row at rest */
  int warping[2][MAX_LANES]; /* likewise, where the kind shares its warping */
  double warping_scale;      /* from the first entry of such a row to a rate of twist */
  const Section *section[MAX_LANES];
  const Joint *joint[2][MAX_LANES];     /* NULL for a rigid or pinned end */
  size_t pose_at, vector_at, stored_at; /* offsets in doubles */
  ptrdiff_t bytes;          /* of the arrays below: how far on those of a like batch lie */
  double *constants;        /* MemberLanes */
  double *elements;         /* [elements] ElementLanes; a cable has each part's share here */
  double *springs;          /* [private_count] SpringLanes */
  double *strains;          /* [sections][kept_strain_count], last evaluated; or BarLanes */
  double *inner;            /* [elements][inner_stride] if it yields: where each search starts */
  double *outcome;          /* OutcomeLanes */
  double *factor;           /* the condensed tangent's eliminated part; or CableLanes */
  double *imposed;          /* ImposedLanes, if it is a strained beam */
  uint8_t slack;            /* bit l: small-displacement theory takes lane l as slack */
  uint8_t unstrung;         /* lanes that have no geometric stiffness there, even when taut */
  uint8_t *yielded;         /* [sections] bit l: lane l has a history */
  SectionHistory **history; /* [sections][width], or NULL until one is needed */
} Batch;

MemberKind member_kind(const Model *model, const Member *member, const Section *section);
void batch_plan(MemberKind kind, BatchPlan *plan);

/* Two sections an element; a bar has one. */
static inline int batch_section_count(const BatchPlan *plan) {
  return plan->kind.elements ? 2 * plan->kind.elements : 1;
}

/* Whether entry `index` of a member's part of a full vector is an unknown. */
bool batch_entry_is_free(const BatchPlan *plan, size_t index);

/* What a batch's arrays of lanes take: bytes for each lane, and doubles in all. */
size_t batch_bytes(const BatchPlan *plan);
size_t batch_doubles(const Batch *batch);

/* Lays those arrays out in zeroed `memory`. Sweeps run fastest if batches follow one another. */
Status batch_place(Batch *batch, double *memory, Arena *arena);

/* Doubles in one SectionHistory of lane `l`. */
size_t batch_history_size(const Batch *batch, int l);

/* The history of a section of lane `l`, made virgin in `arena` if it has none. */
Status batch_take_history(Batch *batch, int section, int l, Arena *arena, SectionHistory **history);

static inline SectionHistory *batch_history(const Batch *batch, int section, int l) {
  return batch->yielded[section] >> l & 1U ? batch->history[section * batch->width + l] : NULL;
}

/* Makes every section and spring virgin. The histories' arena is the caller's to release. */
void batch_forget(Batch *batch);

/* Copies `count` doubles into lane `l` of `lanes`, or out of it. */
void batch_weave(const Batch *batch, int l, const void *scalars, size_t count, double *lanes);
void batch_unweave(const Batch *batch, int l, const double *lanes, size_t count, void *scalars);

#endif
