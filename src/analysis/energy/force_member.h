/* A member of the force method, with its joints.

   Its six unknowns q combine its end forces so that, were it elastic, its complementary energy
   would be q . q / 2 plus a constant. They satisfy every release whatever their values, have one
   unit, and are 0 when its nodes are held still. Those that a release or a bar lacks do nothing. */
#ifndef HONE_ANALYSIS_ENERGY_FORCE_MEMBER_H
#define HONE_ANALYSIS_ENERGY_FORCE_MEMBER_H

#include "analysis/energy/span.h"

typedef struct {
  Statics statics;
  Mat6 modes; /* the wrench is `fixed` plus the sum of q[k] times row k */
  Vec6 fixed;
  Gauge gauge; /* whose floor is the size of the line load's own strains */
  bool yielding_springs;
} ForceMember;

/* The complementary energy's gradient and Hessian by q. */
typedef struct {
  Vec6 deformation;
  Mat6 flexibility;
  double size;       /* of the deformation, with any that the releases take up */
  double overstress; /* the largest in a section or spring */
} Compliance;

/* What users are told of a member. */
typedef struct {
  double energy;
  double utilisation;
  bool yielded;
} MemberAccount;

/* Rules for the elastic integrals. */
typedef struct {
  GaussRule straight, bowed;
} SpanRules;

SpanRules span_rules(void);

void force_member_build(const Statics *statics, const SpanRules *rules, ForceMember *member);

Vec6 force_member_wrench(const ForceMember *member, Vec6 q);

/* Those that give a bool give false where a section's strain was not found. */
bool force_member_comply(const ForceMember *member, const Reading *reading, Vec6 q,
                         Compliance *compliance);

bool force_member_account(const ForceMember *member, const SpanRules *rules, Reading reading,
                          Vec6 q, MemberAccount *account);

/* The screws, in member axes, of the `count` sections evenly spaced from end i to end j, given
   those of the two nodes. */
bool force_member_motion(const ForceMember *member, const SpanRules *rules, const Reading *reading,
                         Vec6 q, const Vec6 nodes[2], int count, Vec6 *screws);

#endif
