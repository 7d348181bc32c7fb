/* The parts of results.h5 that the report reads, with sizes and indices checked. Damage gives
   HONE_REFUSED. */
#ifndef HONE_OUTPUT_REPORT_STORED_H
#define HONE_OUTPUT_REPORT_STORED_H

#include "output/h5.h"

typedef struct {
  int node_count, member_count;
  int64_t *node_ids, *member_ids;
  double (*xyz)[3];
  uint8_t *supported;
  int32_t (*ends)[2];     /* [member_count] rows of nodes */
  int32_t *section;       /* [member_count] of section_names */
  float (*bow)[3];        /* [member_count] at mid-length, in global axes */
  double (*offset)[2][3]; /* [member_count] */
  int64_t *shape_start;   /* [member_count + 1] */
  Texts section_names;
} StoredModel;

Status stored_model_read(H5File *file, Arena *arena, StoredModel *model);

/* An analysis's steps, modes or designs. */
typedef struct {
  H5File *file;
  const char *analysis, *kind;
  int count; /* 0 if none was stored */
  int32_t *numbers;
  double *factors;
} StoredSeries;

/* Fills in the rest of `series` from its first three fields. */
Status stored_series_read(Arena *arena, StoredSeries *series);

/* One frame, shaped as in docs/results.md. A field that was not stored is NULL. */
typedef struct {
  double (*displacement)[6], (*reaction)[6], *height;
  double (*force)[3][6];
  float *utilisation, (*shape)[3];
  uint8_t *state;
} StoredFrame;

/* Makes room for the fields that the series has, for stored_frame_read to fill. */
Status stored_frame_create(const StoredSeries *series, const StoredModel *model, Arena *arena,
                           StoredFrame *frame);
Status stored_frame_read(const StoredSeries *series, const StoredModel *model, int index,
                         const StoredFrame *frame);

/* Of the three stations: the axial force of the largest size, and the largest resultant moment. */
double stored_axial_force(const StoredFrame *frame, int member);
double stored_moment(const StoredFrame *frame, int member);

#endif
