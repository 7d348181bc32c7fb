#include "analysis/energy/force_member.h"

SpanRules span_rules(void) {
  return (SpanRules){.straight = gauss_rule(3), .bowed = gauss_rule(MAX_GAUSS_POINTS)};
}

static SpanSum elastic_sum(const Statics *statics, const SpanRules *rules, Vec6 wrench,
                           Range range) {
  SpanSum sum = {0};
  const bool bowed = vec3_dot(statics->bow, statics->bow) > 0;
  span_add_elastic(statics, bowed ? &rules->bowed : &rules->straight, wrench, range, &sum);
  return sum;
}

/* A spring whose force is c . q + f adds (c . q + f)^2 / 2k to q . q / 2. Moving the origin of q
   and shrinking it along c brings that back to the same form, and a release is the limit k = 0.
   The release that would leave the member free to spin finds c = 0, and is skipped. */
static void absorb_spring(ForceMember *member, const EndSpring *end, double rigid_square) {
  const Vec6 c = mat6_apply(&member->modes, end->row);
  const double square = vec6_dot(c, c);
  if (!(square > 1e-24 * rigid_square))
    return;
  const double k = end->spring.k;
  const Vec6 wrench = mat6_apply_transposed(&member->modes, c);
  const double force = vec6_dot(end->row, member->fixed) + end->load;
  member->fixed = vec6_axpy(-force / (k + square), wrench, member->fixed);
  mat6_add_outer(&member->modes, (sqrt(k / (k + square)) - 1) / square, c, wrench);
}

void force_member_build(const Statics *statics, const SpanRules *rules, ForceMember *member) {
  const SpanSum loaded = elastic_sum(statics, rules, (Vec6){0}, WHOLE_SPAN);
  Mat6 rigid = statics_wrenches(statics);
  mat6_orthonormalise(&rigid, &loaded.flexibility);
  *member = (ForceMember){.statics = *statics, .modes = rigid};
  member->fixed = vec6_scale(-1, mat6_apply_transposed(&rigid, mat6_apply(&rigid, loaded.screw)));
  for (int k = 0; k < 6; k++)
    for (int mode = 0; mode < 6; mode++)
      member->gauge.weights.v[k] = hypot(member->gauge.weights.v[k], rigid.row[mode].v[k]);

  EndSpring springs[MAX_END_SPRINGS];
  const int count = statics_springs(statics, springs);
  for (int s = 0; s < count; s++) {
    const Vec6 c = mat6_apply(&rigid, springs[s].row);
    absorb_spring(member, &springs[s], vec6_dot(c, c));
    member->yielding_springs |= isfinite(springs[s].spring.yield);
  }
  if (vec3_dot(statics->line, statics->line) > 0)
    member->gauge.floor = sqrt(2 * elastic_sum(statics, rules, member->fixed, WHOLE_SPAN).energy);
}

Vec6 force_member_wrench(const ForceMember *member, Vec6 q) {
  return vec6_axpy(1, mat6_apply_transposed(&member->modes, q), member->fixed);
}

static Span span_under(const ForceMember *member, const Reading *reading, Vec6 q) {
  Span span = {&member->statics, reading, force_member_wrench(member, q), member->gauge};
  span.gauge.floor += vec6_norm(q);
  return span;
}

static double spring_force(const EndSpring *end, Vec6 wrench) {
  return vec6_dot(end->row, wrench) + end->load;
}

/* Adds what a spring gives beyond its elastic part, and tells whether it has yielded. */
static bool add_spring_yield(const EndSpring *end, const Span *span, SpanSum *sum) {
  const double force = spring_force(end, span->wrench);
  const double excess = fabs(force) - end->spring.yield;
  if (!(excess > 0))
    return false;
  const double slope = fmax(end->spring.hardening, span->reading->least_slope);
  const double flexibility = (1 / slope - 1) / end->spring.k;
  sum->energy += 0.5 * flexibility * excess * excess;
  sum->screw = vec6_axpy(copysign(flexibility * excess, force), end->row, sum->screw);
  mat6_add_outer(&sum->flexibility, flexibility, end->row, end->row);
  sum->overstress =
      fmax(sum->overstress, (1 - end->spring.hardening / slope) * excess / fabs(force));
  return true;
}

/* The same with the elastic part of its energy and screw. A release adds nothing. */
static bool add_spring(const EndSpring *end, const Span *span, SpanSum *sum) {
  if (end->spring.k == 0)
    return false;
  const double force = spring_force(end, span->wrench);
  sum->energy += 0.5 * force * force / end->spring.k;
  sum->screw = vec6_axpy(force / end->spring.k, end->row, sum->screw);
  return add_spring_yield(end, span, sum);
}

bool force_member_comply(const ForceMember *member, const Reading *reading, Vec6 q,
                         Compliance *compliance) {
  const Span span = span_under(member, reading, q);
  SpanSum sum = {0};
  if (!span_add_inelastic(&span, WHOLE_SPAN, &sum))
    return false;
  const double size = span.gauge.floor + gauge_size(&span.gauge, sum.screw);
  if (member->yielding_springs) {
    EndSpring springs[MAX_END_SPRINGS];
    const int count = statics_springs(&member->statics, springs);
    for (int s = 0; s < count; s++)
      add_spring_yield(&springs[s], &span, &sum);
  }
  const Vec6 deformation = vec6_axpy(1, mat6_apply(&member->modes, sum.screw), q);
  *compliance = (Compliance){.deformation = deformation,
                             .flexibility = mat6_project(&member->modes, &sum.flexibility),
                             .size = fmax(size, vec6_norm(deformation)),
                             .overstress = sum.overstress};
  for (int k = 0; k < 6; k++)
    compliance->flexibility.row[k].v[k] += 1;
  return isfinite(size);
}

bool force_member_account(const ForceMember *member, const SpanRules *rules, Reading reading,
                          Vec6 q, MemberAccount *account) {
  reading.with_energy = true;
  const Span span = span_under(member, &reading, q);
  SpanSum sum = elastic_sum(&member->statics, rules, span.wrench, WHOLE_SPAN);
  const bool found = span_add_inelastic(&span, WHOLE_SPAN, &sum);
  account->utilisation = sum.strain / member->statics.slice.profile->law.yield_strain;
  account->yielded = account->utilisation > 1;
  EndSpring springs[MAX_END_SPRINGS];
  const int count = statics_springs(&member->statics, springs);
  for (int s = 0; s < count; s++)
    account->yielded |= add_spring(&springs[s], &span, &sum);
  account->energy = sum.energy;
  return found;
}

/* End i's share of the movements in the releases that close `gap`, by least squares. End j's
   releases come first, so that they take a spin which both ends would allow. */
static Vec6 opening_at_i(const EndSpring *springs, int count, double length, Vec6 gap) {
  const Gauge gauge = {.weights = {{1, 1, 1, length, length, length}}};
  Vec6 rows[6];
  Vec6 shares[6];
  Vec6 opening = {0};
  int found = 0;
  for (int k = 0; k < 6; k++)
    gap.v[k] *= gauge.weights.v[k];
  for (int s = 0; s < count && found < 6; s++) {
    if (springs[s].spring.k > 0)
      continue;
    Vec6 row = springs[s].row;
    Vec6 share = vec6_scale(springs[s].end == 0, row);
    for (int k = 0; k < 6; k++)
      row.v[k] *= gauge.weights.v[k];
    for (int f = 0; f < found; f++) {
      const double overlap = vec6_dot(row, rows[f]);
      row = vec6_axpy(-overlap, rows[f], row);
      share = vec6_axpy(-overlap, shares[f], share);
    }
    const double size = vec6_norm(row);
    if (!(size > 1e-8 * gauge_size(&gauge, springs[s].row)))
      continue;
    rows[found] = vec6_scale(1 / size, row);
    shares[found] = vec6_scale(1 / size, share);
    opening = vec6_axpy(vec6_dot(gap, rows[found]), shares[found], opening);
    found++;
  }
  return opening;
}

bool force_member_motion(const ForceMember *member, const SpanRules *rules, const Reading *reading,
                         Vec6 q, const Vec6 nodes[2], int count, Vec6 *screws) {
  const Span span = span_under(member, reading, q);
  EndSpring springs[MAX_END_SPRINGS];
  const int spring_count = statics_springs(&member->statics, springs);
  SpanSum joints[2] = {0};
  for (int s = 0; s < spring_count; s++)
    add_spring(&springs[s], &span, &joints[springs[s].end]);
  screws[0] = vec6_axpy(1, joints[0].screw, nodes[0]);
  for (int k = 1; k < count; k++) {
    const Range range = {(k - 1.0) / (count - 1), k / (count - 1.0)};
    SpanSum sum = elastic_sum(&member->statics, rules, span.wrench, range);
    if (!span_add_inelastic(&span, range, &sum))
      return false;
    screws[k] = vec6_axpy(1, sum.screw, screws[k - 1]);
  }
  const Vec6 gap = vec6_sub(vec6_sub(nodes[1], joints[1].screw), screws[count - 1]);
  const Vec6 opening = opening_at_i(springs, spring_count, member->statics.length, gap);
  for (int k = 0; k < count; k++)
    screws[k] = vec6_axpy(1, opening, screws[k]);
  return true;
}
