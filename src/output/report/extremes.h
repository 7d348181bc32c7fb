/* The worst members and the largest movement of a state, or of all the loads of an envelope. */
#ifndef HONE_OUTPUT_REPORT_EXTREMES_H
#define HONE_OUTPUT_REPORT_EXTREMES_H

#include "output/report/display_mesh.h"

enum { RANKED = 10, MEASURE_COUNT = 4 };

/* A member in the frame of that `number`. NaN or -1 where a field was not stored. */
typedef struct {
  int member, number, state;
  double score, utilisation, axial, moment;
} Demand;

/* The members with the highest positive scores, highest first. */
typedef struct {
  int count;
  Demand places[RANKED];
} Ranking;

/* Starts as all zeros. */
typedef struct {
  Ranking rankings[MEASURE_COUNT];
  int node, number; /* of the largest movement */
  double movement;
} Extremes;

void extremes_add(Extremes *extremes, const StoredModel *model, const StoredFrame *frame,
                  int number);

/* Sets `extremes` in `analysis`, with the sum of the reactions in `frame`. */
Status extremes_pack(const Extremes *extremes, const DisplayMesh *mesh, const StoredFrame *frame,
                     const Packer *packer, json_t *analysis);

#endif
