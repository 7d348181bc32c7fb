/* An analysis as the user asked for it, with defaults filled in. */
#ifndef HONE_MODEL_ANALYSIS_SPEC_H
#define HONE_MODEL_ANALYSIS_SPEC_H

#include <stdbool.h>

#include "base/error.h"

typedef struct AnalysisType AnalysisType;

typedef struct {
  const char *label;     /* "snow" or "1.2 dead + 1.6 snow" */
  const double *weights; /* [case_count] */
} Combination;

typedef enum { WATCH_DISPLACEMENT, WATCH_REACTION, WATCH_MEMBER_FORCE } WatchKind;

typedef struct {
  const char *label;
  WatchKind kind;
  int item;      /* the node's or member's index */
  int component; /* 0 to 5 */
  int station;   /* a member force's: 0 i, 1 mid, 2 j */
} Watch;

/* The last is not a user's: the load grows from zero, in steps that hone chooses. */
typedef enum { CONTROL_LOAD, CONTROL_DISPLACEMENT, CONTROL_ARCLENGTH, CONTROL_AUTOMATIC } Control;

/* `imperfection: {from, mode, amplitude, at}` */
typedef struct {
  int from;       /* an earlier buckling or critical analysis, or -1 */
  int mode;       /* from 1: a buckling mode, or a critical analysis's point */
  bool at_joints; /* only the joints move, and members stay straight between them */
  int amplitude_count;
  const double *amplitudes; /* the largest translation; a list gives a sensitivity curve */
} Imperfection;

typedef struct {
  Control control;
  int node, freedom; /* what `to` measures; node is -1 where `to` is a load factor */
  int leg_count;
  const double *to; /* [leg_count] */
  int steps;        /* a leg */
  bool switch_branch;
  Imperfection imperfection;
} PathSpec;

/* `knockdown: true` multiplies the sprung shell's linear load, `knockdown: rigid` the rigid one's.
 */
typedef enum { KNOCKDOWN_NONE, KNOCKDOWN_SPRUNG, KNOCKDOWN_RIGID } Knockdown;

typedef struct {
  int modes;
  bool modes_given; /* false: `modes` is the default, and fewer will do */
  Knockdown knockdown;
} BucklingSpec;

typedef struct {
  bool bfgs;
  bool cross_check;
  double tolerance; /* of the integration along members */
} EnergySpec;

typedef enum { OBJECTIVE_BUCKLING, OBJECTIVE_KNOCKDOWN, OBJECTIVE_CRITICAL } Objective;

typedef struct {
  Objective objective;
  int controls[2], degree[2]; /* along x and y */
  const double *weights;      /* [controls[0]][controls[1]], or NULL for all 1 */
  bool mirror[2];             /* `symmetry: [x, y]`: the same at -x, or -y, from the middle */
  double z[2];                /* infinite where not given */
  bool has_allowable;
  double ft, fc, fb;
  double max_length; /* of all members together; INFINITY where not given */
  int max_iterations;
} OptimizeSpec;

enum {
  STORE_DISPLACEMENTS = 1,
  STORE_REACTIONS = 2,
  STORE_FORCES = 4,
  STORE_YIELD = 8,
  STORE_SHAPE = 16 /* members' interior nodes */
};

/* `store: {fields: [displacements, reactions, forces, yield, shape], every: 10}` */
typedef struct {
  unsigned fields; /* STORE_ bits; all by default */
  int every;       /* steps; 0 where not given */
} StoreSpec;

typedef struct {
  const char *name;
  Place place;
  const AnalysisType *type;
  int load_count;           /* above 1 only for the types that take `loads` */
  const Combination *loads; /* [load_count] */
  Combination constant;     /* weights is NULL where there is none */
  int watch_count;
  const Watch *watches;
  StoreSpec store;
  PathSpec path;
  BucklingSpec buckling;
  EnergySpec energy;
  OptimizeSpec optimize;
  const void *settings; /* of a type whose keys no other part of the program reads */
} AnalysisSpec;

extern const char *const CONTROL_NAMES[3];
extern const char *const OBJECTIVE_NAMES[3];
extern const char *const STORE_FIELD_NAMES[5]; /* by their bit */

#endif
