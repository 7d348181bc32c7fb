/* What the generators share: the flags, and the parts of a model file. All write m and kN. */
#ifndef HONE_MODEL_GENERATORS_DESIGN_H
#define HONE_MODEL_GENERATORS_DESIGN_H

#include <stdio.h>

#include "model/model.h"

typedef enum { ENDS_RIGID, ENDS_PINNED, ENDS_BOLTED } Ends;

/* The analyses that a generator can write. Only a shell takes the last. */
typedef enum {
  WRITE_COLLAPSE,
  WRITE_LINEAR,
  WRITE_NONLINEAR,
  WRITE_BUCKLING,
  WRITE_CRITICAL,
  WRITE_ENERGY,
  WRITE_OPTIMIZE
} WrittenAnalysis;

typedef struct {
  int bays[2], columns, rings, storeys; /* columns is 0 for none */
  Ends ends;
  int divisions;
  WrittenAnalysis analysis;
  int steps;
  bool elastic;
} Design;

/* How a kind is driven to collapse. */
typedef struct {
  const char *load, *constant; /* constant may be NULL */
  int node, freedom;
  double collapse, elastic; /* displacements well past the peak, and well before first yield */
  const char *loads;        /* a list in place of `load`, for analyses that take one; may be NULL */
} Drive;

typedef struct {
  FILE *out;
  int nodes, members; /* written so far; ids count from 1 */
} Sheet;

extern const char *const ENDS_NAMES[3];
extern const char *const WRITTEN_ANALYSIS_NAMES[7];

void write_steel(Sheet *sheet);
void write_member_defaults(Sheet *sheet, const Design *design, bool bowed);
/* Each writes its key before the first row. */
void write_node(Sheet *sheet, double x, double y, double z);
void write_member(Sheet *sheet, int i, int j, const char *rest);
/* The nodes for which `chosen` holds, as a list wrapped into lines. */
void write_node_list(Sheet *sheet, const Design *design, bool (*chosen)(const Design *, int node));
void write_analysis(Sheet *sheet, const Design *design, Drive drive);

void write_grid(Sheet *sheet, const Design *design);
void write_dome(Sheet *sheet, const Design *design);
void write_suspendome(Sheet *sheet, const Design *design);
void write_shell(Sheet *sheet, const Design *design);
void write_tower(Sheet *sheet, const Design *design);

#endif
