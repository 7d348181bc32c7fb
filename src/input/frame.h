/* Nodes and members arrive one by one: from the model file, a table or a mesh. */
#ifndef HONE_INPUT_FRAME_H
#define HONE_INPUT_FRAME_H

#include "input/reader.h"

typedef struct {
  Reader *reader;
  Member defaults; /* its shape is -1 if no section is given */
  int link_shape;  /* the section of rigid links that are given none; -1 until one needs it */
  bool warping_used, only_used;
} Frame;

/* Make room for at most `count` in the model. */
Status frame_reserve_nodes(Frame *frame, int count);
Status frame_reserve_members(Frame *frame, int count);

Status frame_add_node(Frame *frame, Field at, int64_t id, const double x[3]);
/* `member` is the defaults with its id and nodes set; `options` is a map, or absent. */
Status frame_add_member(Frame *frame, Field options, Member member);

/* A row is [id, x, y, z], or [id, i, j, section, options] where the last two may be left out. */
Status frame_read_node(Frame *frame, Field row);
Status frame_read_member(Frame *frame, Field row);

Status read_member_options(Reader *reader, Field options, Member *member);
/* Refuses its own `options` that its kind of member cannot take, and drops such defaults. */
Status finish_member_options(Frame *frame, Field options, Member *member);

/* `path` names a CSV file. */
Status read_node_table(Frame *frame, Field path);
Status read_member_table(Frame *frame, Field path);
Status read_geometry(Frame *frame, Field geometry);

/* Once all are in: drops nodes that no member meets, checks the members, and finds loose parts. */
Status frame_finish(const Frame *frame);

#endif
