/* The committed state and any full vectors, as records of one node or member each. A record does
   not depend on the partition or on the kernel's width. Nothing here is collective but
   record_finish_loading. */
#ifndef HONE_STRUCTURE_RECORD_H
#define HONE_STRUCTURE_RECORD_H

#include "structure/structure.h"

typedef struct {
  double *const *vectors; /* [vector_count] full vectors that go with the state */
  int vector_count;
} RecordContents;

/* In doubles. Every node's record has one size; a member's grows as its sections yield. */
size_t record_node_size(RecordContents contents);
size_t record_member_size(const Structure *structure, RecordContents contents, int member);

/* `node` is an owned node and `member` a local one. */
void record_save_node(const Structure *structure, RecordContents contents, int node, double *to);
void record_save_member(const Structure *structure, RecordContents contents, int member,
                        double *to);

/* Load into a structure that has been reset to the same shape and imperfection. A member's record
   that does not fit it gives HONE_REFUSED. */
void record_load_node(Structure *structure, RecordContents contents, int node, const double *from);
Status record_load_member(Structure *structure, RecordContents contents, int member,
                          const double *from, size_t size);
Status record_finish_loading(Structure *structure);

#endif
