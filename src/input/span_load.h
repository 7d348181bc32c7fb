/* A load on members, of any kind: at a point or along a part, in global or member axes. */
#ifndef HONE_INPUT_SPAN_LOAD_H
#define HONE_INPUT_SPAN_LOAD_H

#include "input/field.h"
#include "model/model.h"

/* All of the item but its members. */
Status read_span_load(Field item, SpanLoad *load);

/* Refuses a load that its member cannot take. */
Status check_span_load(const Model *model, Field item, const SpanLoad *load);

/* Whether a MemberLoad says the same. */
bool span_load_is_plain(const SpanLoad *load);

#endif
