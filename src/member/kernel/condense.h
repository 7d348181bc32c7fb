/* From the chain's matrix to the nodes': through the link, whose private freedoms are eliminated.
 */
#ifndef HONE_MEMBER_KERNEL_CONDENSE_H
#define HONE_MEMBER_KERNEL_CONDENSE_H

#include "member/kernel/link.h"

#define condense_link LANE_SYMBOL(condense_link)
#define condense_to_global LANE_SYMBOL(condense_to_global)

/* Replaces `line` by the matrix over the nodes, which is ordered as a closed element's. `own` is
   the link's own stiffness, packed over its freedoms. `warping` is as in KernelResult. */
void condense_link(const Batch *batch, const LinkColumn *columns, const lane *own, lane *line,
                   lane *negative, double length, lane *warping);

/* The result's matrix from `line`, over the nodes. A bar's has only its first three rows. */
void condense_to_global(const Batch *batch, const lane *line, double length, KernelResult *result);

#endif
