#include "member/prestress.h"

/* An elastic member has no yield force to tell a slip of units by. */
static const double MOST_STRAIN = 0.1;

double prestress_strain(const Member *member, const Section *section) {
  const double stress = fabs(member->prestress) / section->A;
  return -copysign(law_strain_at(&section->law, stress), member->prestress);
}

Status prestress_check(const Model *model, const Section *sections, Error *error) {
  for (const Member *member = model->members; member < model->members + model->member_count;
       member++) {
    const Section *section = &sections[member->shape];
    const bool yields = isfinite(section->fy);
    const double most = section->A * (yields ? section->fy : MOST_STRAIN * section->law.E);
    if (fabs(member->prestress) > most)
      return REFUSE(error, member->place,
                    "member %lld: its prestress, %g, is more than %g, which %s",
                    (long long)member->id, member->prestress, most,
                    yields ? "yields it" : "strains it by a tenth");
  }
  return HONE_OK;
}
