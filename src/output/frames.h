/* Chooses which frames to store, and adds them to the spool in the order of the model. */
#ifndef HONE_OUTPUT_FRAMES_H
#define HONE_OUTPUT_FRAMES_H

#include "analysis/observer.h"
#include "output/ordering.h"
#include "output/store.h"

enum { FRAME_KINDS = FRAME_DESIGN + 1 };

/* The group of results.h5 that holds each FrameKind. */
extern const char *const FRAME_GROUPS[FRAME_KINDS];

typedef struct {
  Store *store;
  Ordering nodes, members, stations;
  int analysis;
  int last[FRAME_KINDS]; /* the number of the last frame stored, or -1 */
} Frames;

/* Collective. Also sets the store's shape_start. */
Status frames_create(Store *store, Arena *arena, Frames *frames);

/* Turns to an analysis, which may have frames from an earlier attempt. */
Status frames_begin(Frames *frames, int analysis);

/* At present, one frame of this kind in so many is stored. */
int frames_stride(const Frames *frames, FrameKind kind);
bool frames_want(const Frames *frames, const Frame *frame);

/* Collective. */
Status frames_add(Frames *frames, const Frame *frame);

/* The stored frames of one kind. */
typedef struct {
  StreamName name; /* with no field */
  int count;
  int32_t *number; /* [count] */
  double *factor;  /* [count] */
  int governing;   /* the first at or after the step that the summary says governs; else `peak` */
  int peak;        /* the first with the highest factor */
} FrameList;

Status frames_list(const Store *store, int analysis, FrameKind kind, Arena *arena, FrameList *list);

/* NULL if the field was not stored. */
const Stream *frames_field(const Store *store, const FrameList *list, const char *field);

#endif
