#include "member/kernel/stations.h"

void stations_read(const Batch *batch, const LinkColumn *columns, const Motion *motion,
                   StationValues *moves) {
  const MemberKind kind = batch->plan->kind;
  link_read(batch, motion, &moves->link);
  link_expand(batch, columns, &moves->link, moves->ends);
  for (int d = 0; d < kind.freedoms; d++) {
    const double scale = freedom_scale(motion, d);
    for (int k = 0; k < kind.elements - 1; k++)
      moves->interior[k][d] = scale * private_part(batch, motion)[k * kind.freedoms + d];
  }
}

void stations_clear(const Batch *batch, StationValues *forces) {
  for (int k = 0; k <= batch->plan->kind.elements; k++)
    UNROLLED (d, MAX_FREEDOMS)
      station_values(batch, forces, k)[d] = lane_all(0);
}

lane stations_write(const Batch *batch, const StationValues *forces, const Motion *motion) {
  const BatchPlan *plan = batch->plan;
  const MemberKind kind = plan->kind;
  const lane real = member_lanes(batch)->real;
  link_write(batch, &forces->link, motion);
  lane *entries = motion->members ? private_part(batch, motion) : NULL;
  lane norm2 = lane_all(0);
  for (int d = 0; d < kind.freedoms; d++) {
    const lane scale = real * (kind.held >> d & 1U ? 0 : freedom_scale(motion, d));
    lane squares = lane_all(0);
    for (int k = 0; k < kind.elements - 1; k++) {
      const lane entry = scale * forces->interior[k][d];
      squares += entry * entry;
      if (entries)
        entries[k * kind.freedoms + d] = entry;
    }
    norm2 += squares;
  }
  for (int p = 0; p < plan->private_count; p++) {
    const lane entry = real * freedom_scale(motion, plan->slot[p]) * forces->link.value[p];
    norm2 += entry * entry;
  }
  return norm2;
}

void stations_work(const Batch *batch, const StationValues *forces, const Motion *probe,
                   double *work) {
  const MemberKind kind = batch->plan->kind;
  LinkValues moves;
  link_read(batch, probe, &moves);
  lane sum =
      vec3_dot(moves.node[0], forces->link.node[0]) + vec3_dot(moves.node[1], forces->link.node[1]);
  for (int v = 0; v < batch->plan->count; v++)
    sum += moves.value[v] * forces->link.value[v];
  for (int d = 0; d < kind.freedoms; d++) {
    const double scale = freedom_scale(probe, d);
    for (int k = 0; k < kind.elements - 1; k++)
      sum += scale * private_part(batch, probe)[k * kind.freedoms + d] * forces->interior[k][d];
  }
  *(lane *)work = sum;
}
