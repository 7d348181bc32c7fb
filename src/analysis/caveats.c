#include "analysis/caveats.h"

#include "member/stiff_parts.h"

/* `collapse` stops within 0.1% of a resistance, and needs no warning for that. */
static const double EXCEEDED = 1.002;

/* Shear deformation or sag that adds more than this share is worth having. */
static const double LARGE_SHEAR_SHARE = 0.05, LARGE_SAG_SHARE = 0.05;

static const Member *member_of(const Job *job, Extreme extreme) {
  return &job->model->members[extreme.index];
}

static const char *section_name(const Job *job, Extreme extreme) {
  return job->model->shapes[member_of(job, extreme)->shape].name;
}

Status caveat_of_shear(const Job *job, Extreme shear, const char *when, bool *warned) {
  *warned = shear.value > EXCEEDED;
  if (!*warned)
    return HONE_OK;
  return job_note(job, NOTE_WARNING,
                  "%smember %lld carries %.3g times its plastic resistance in shear or torsion, "
                  "which stays elastic here: the real member is weaker",
                  when, (long long)member_of(job, shear)->id, shear.value);
}

Status caveat_of_slenderness(const Job *job, Extreme slender, const char *when, bool *warned) {
  *warned = slender.value > EXCEEDED;
  if (!*warned)
    return HONE_OK;
  return job_note(
      job, NOTE_WARNING,
      "%smember %lld may buckle locally, which hone does not model: its section '%s' is "
      "too slender (class 3 or 4), and has %.3g times the strain that it can reach",
      when, (long long)member_of(job, slender)->id, section_name(job, slender), slender.value);
}

Status caveats_of_state(const Job *job, const Fields *fields, const char *when) {
  Overloads overloads;
  bool warned = false;
  TRY(structure_overloads(job->structure, fields, &overloads));
  TRY(caveat_of_shear(job, overloads.shear, when, &warned));
  return caveat_of_slenderness(job, overloads.slender, when, &warned);
}

Status caveat_of_omitted_shear(const Job *job, Extreme share, const char *of) {
  if (!(share.value > LARGE_SHEAR_SHARE))
    return HONE_OK;
  return job_note(job, NOTE_WARNING,
                  "shear deformation is left out, and would add about %.0f%% to %s, most of all in "
                  "member %lld: give its section '%s' `shear: true`",
                  100 * share.value, of, (long long)member_of(job, share)->id,
                  section_name(job, share));
}

Status caveat_of_move(const Job *job, const double *move, const char *of) {
  EnergyShares shares;
  TRY(structure_energy_shares(job->structure, move, &shares));
  if (shares.softened.value > 10 * STIFF_PART_ERROR)
    TRY(job_note(
        job, NOTE_WARNING,
        "member %lld is so much stiffer than those round it that hone has made it less "
        "stiff, against round-off. But such members now give %.2g%% of %s, which is too much",
        (long long)member_of(job, shares.softened)->id, 100 * shares.softened.value, of));
  return caveat_of_omitted_shear(job, shares.shear, of);
}

Status caveat_of_round_off(const Job *job, Status status) {
  const Model *model = job->model;
  const bool doubtful = job->structure->ill_conditioned;
  job->structure->ill_conditioned = false;
  if (!doubtful || (status != HONE_OK && status != HONE_FAILED))
    return status;
  const Error cause = *job->error;
  TRY(job_note(
      job, NOTE_WARNING,
      "round-off may spoil these results, and most of all the forces in member %lld: it is "
      "%.0e times as stiff as member %lld, which it joins. Make it less stiff",
      (long long)model->members[model->contrast.stiff].id, model->contrast.ratio,
      (long long)model->members[model->contrast.soft].id));
  if (status == HONE_OK)
    return HONE_OK;
  return FAIL(job->error, status, "round-off may be the true cause of this: %s", cause.message);
}

Status caveat_of_following(const Job *job, Loading loading) {
  if (!load_follows(loading.constant) && !load_follows(loading.variable))
    return HONE_OK;
  return job_note(job, NOTE_WARNING,
                  "stability under the following loads is judged statically. That is exact for a "
                  "pressure on a whole shell or arch with a held edge; at a free edge, flutter "
                  "goes unseen");
}

/* Ernst's ratio of the flexibility of sag to that of strain is E A W^2 / (12 T^3), for a load W
   across the chord. */
Status caveat_of_sag(const Job *job, Loading loading, const Fields *fields, bool *warned) {
  const Layout *layout = job->layout;
  Extreme softest = {0, 0};
  for (int m = 0; m < layout->member_count && job->structure->has_one_way; m++) {
    const Member *cable = &job->model->members[layout->members[m]];
    const double tension = fmax(fields->force[m][1][0], 0);
    double size = 0;
    if (!cable->cable || fields->state[m] & MEMBER_SLACK)
      continue;
    Vec3 load = vec3_scale(loading.factor, load_on_member(layout, loading.variable, m, &size));
    if (loading.constant)
      load = vec3_add(load, load_on_member(layout, loading.constant, m, &size));
    load = vec3_cross(member_frame(job->model, cable).row[0], load);
    const double sag = local_rigidity(job->structure, m) * vec3_dot(load, load) / 12;
    if (vec3_norm(load) > 1e-9 * size)
      extreme_offer_rounded(&softest, sag / (sag + pow(tension, 3)), layout->members[m]);
  }
  TRY(parallel_extreme(layout->comm, &softest, job->error));
  *warned = softest.value > LARGE_SAG_SHARE;
  if (!*warned)
    return HONE_OK;
  return job_note(job, NOTE_WARNING,
                  "a linear theory takes cables as straight, but sag would take %.0f%% of the "
                  "stiffness of member %lld: use `nonlinear` or `collapse`",
                  100 * softest.value, (long long)member_of(job, softest)->id);
}

Status caveat_of_mechanism(const Job *job, Status status) {
  bool bars = false;
  for (int m = 0; m < job->model->member_count; m++)
    bars |= job->model->members[m].bar && !job->model->members[m].rigid;
  if (status != HONE_FAILED || !job->structure->is_mechanism || !bars ||
      model_has_prestress(job->model))
    return status;
  return FAIL(job->error, status,
              "%s. If only tension holds it, a linear theory needs `prestress`; `nonlinear` and "
              "`collapse` do not",
              job->error->message);
}
