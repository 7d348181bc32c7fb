/* True moves or forces of every station of a member, in its basis, to and from a Motion. */
#ifndef HONE_MEMBER_KERNEL_STATIONS_H
#define HONE_MEMBER_KERNEL_STATIONS_H

#include "member/kernel/element.h"
#include "member/kernel/link.h"

#define stations_read LANE_SYMBOL(stations_read)
#define stations_clear LANE_SYMBOL(stations_clear)
#define stations_write LANE_SYMBOL(stations_write)
#define stations_work LANE_SYMBOL(stations_work)

typedef struct {
  lane ends[2][MAX_FREEDOMS];
  lane interior[MAX_DIVISIONS - 1][MAX_FREEDOMS];
  LinkValues link;
} StationValues;

INLINE lane *station_values(const Batch *batch, StationValues *values, int k) {
  return k == 0 || k == batch->plan->kind.elements ? values->ends[k > 0] : values->interior[k - 1];
}

/* Station a of the element is complete once it has this; station b is begun. */
INLINE void gather_element_forces(const Batch *batch, const Element *element,
                                  StationValues *forces) {
  lane *a = station_values(batch, forces, element->index);
  lane *b = station_values(batch, forces, element->index + 1);
  UNROLLED (d, MAX_FREEDOMS) {
    a[d] = element->index > 0 ? a[d] + element->force[0][d] : element->force[0][d];
    b[d] = element->force[1][d];
  }
}

void stations_read(const Batch *batch, const LinkColumn *columns, const Motion *motion,
                   StationValues *moves);
void stations_clear(const Batch *batch, StationValues *forces);

/* Both take the forces of the interior stations and of the link, so link_contract comes first.
   stations_write gives the squared norm of the private entries. */
lane stations_write(const Batch *batch, const StationValues *forces, const Motion *motion);
void stations_work(const Batch *batch, const StationValues *forces, const Motion *probe,
                   double *work);

#endif
