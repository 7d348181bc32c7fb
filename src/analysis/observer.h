/* How an analysis hands over what it finds. Every call is collective, with the same arguments on
   every rank but for the distributed arrays. */
#ifndef HONE_ANALYSIS_OBSERVER_H
#define HONE_ANALYSIS_OBSERVER_H

#include "structure/fields.h"

typedef enum {
  SUMMARY_NUMBER,
  SUMMARY_INTEGER,
  SUMMARY_FLAG,
  SUMMARY_TEXT,
  SUMMARY_EMPTY_LIST
} SummaryKind;

typedef struct {
  SummaryKind kind;
  double number;
  const char *text;
} SummaryValue;

typedef enum {
  NOTE_INFO,     /* for the log */
  NOTE_WARNING,  /* also kept in the summary's `warnings` */
  NOTE_HEADLINE, /* a verdict that goes before all the others */
  NOTE_VERDICT /* what an engineer asks first: the log's last lines, and the summary's `verdict` */
} NoteKind;

/* A row of a table that grows as the analysis goes. */
typedef struct {
  const char *table; /* NULL for the analysis's main one */
  int count;
  const char *const *names; /* [count], the same for every row */
  const double *values;
} Row;

typedef enum {
  FRAME_STEP,  /* a state in equilibrium: a path's step, a linear answer, a critical point */
  FRAME_MODE,  /* a buckling or critical mode, with a largest translation of 1 */
  FRAME_DESIGN /* an optimiser's design: `heights` in place of fields */
} FrameKind;

typedef struct {
  FrameKind kind;
  int number;            /* the step or design from 0; the mode from 1 */
  double factor;         /* the load factor, or the design's objective */
  bool landmark;         /* stored even where frames are thinned: the first, a peak, the last */
  const Fields *fields;  /* not read by `wants` */
  const double *heights; /* [model's node_count] */
} Frame;

/* Something an analysis needs in order to go on: numbers that every rank holds alike, or, with a
   count of 0, a full vector. */
typedef struct {
  const char *name;
  double *values;
  size_t count;
} Saved;

typedef struct {
  void *context;

  /* Sets an entry of the summary. '/' separates the parts of `key`; a part of digits indexes a
     list: "points/0/watch/21.uz". */
  Status (*value)(void *context, const char *key, SummaryValue value);
  Status (*note)(void *context, NoteKind kind, const char *text);
  Status (*row)(void *context, const Row *row);

  /* One column of a table's rows so far, in `arena`. */
  Status (*column)(void *context, const char *table, int column, Arena *arena, double **values,
                   int *count);

  /* Whether `frame` would be stored, so that an unwanted one need not be computed. */
  bool (*wants)(void *context, const Frame *frame);
  Status (*frame)(void *context, const Frame *frame);

  /* The optimiser's best shape: `heights` is [model's node_count]. */
  Status (*best_shape)(void *context, const double *heights);

  /* `done` runs from 0 to 1; `text` says where the analysis is. */
  void (*progress)(void *context, double done, const char *text);

  /* A point from which the analysis can go on, given the structure's committed state, `items`, and
     all that it has handed over so far. May write a checkpoint, and may give HONE_STOPPED. */
  Status (*pause)(void *context, const Saved *items, int count);

  /* The format of the checkpoint that this analysis is being resumed from, or 0. */
  int (*resumed_format)(void *context);

  /* If this analysis is being resumed, sets `resumed` and fills `items` as they were at the pause.
     With `with_state`, it loads the committed state and full vectors too; without, only the
     numbers, from which the analysis can first rebuild the shape that the state belongs to. */
  Status (*resume)(void *context, const Saved *items, int count, bool with_state, bool *resumed);
} Observer;

#endif
