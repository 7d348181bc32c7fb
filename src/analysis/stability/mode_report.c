#include "analysis/stability/mode_report.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "structure/vector.h"

enum { MOST_NAMED = 5 };

/* A mode is local if its joints are still, or if its energy is spread over less than this share of
   the members. */
static const double FEW_MEMBERS = 0.05;

/* Shares are rounded to this many parts, so that equal members rank alike on any partition. */
static const double SHARE_PARTS = 1e5;

typedef struct {
  double joint_movement;
  int64_t node;  /* the id of the joint that moves most */
  double spread; /* the number of members that would hold the energy if they shared it equally */
  int named;
  int64_t ids[MOST_NAMED];
  double shares[MOST_NAMED];
} Extent;

Status mode_reporter_create(const Job *job, ModeReporter *reporter) {
  *reporter = (ModeReporter){.job = job};
  TRY(fields_create(job->layout, job->arena, &reporter->fields));
  TRY(vector_create(job->structure, job->arena, &reporter->scaled));
  return TAKE(job->arena, reporter->energy, job->layout->member_count);
}

/* To a largest translation of 1. A pure twist has none, and keeps a size of its own. */
static Status scale_mode(ModeReporter *reporter, const double *mode) {
  Structure *structure = reporter->job->structure;
  double largest = 0, norm = 0;
  TRY(structure_largest_translation(structure, mode, &largest));
  TRY(vector_norm(structure, mode, &norm));
  vector_scale(structure, 1 / (fabs(largest) > 1e-7 * norm ? largest : norm), mode,
               reporter->scaled);
  return structure_mode_fields(structure, reporter->scaled, &reporter->fields);
}

/* One number that orders items by a share from 0 to 1, then by their place in the model. */
static double rank_of(double share, int place, double places) {
  return (round(share * SHARE_PARTS) + 1) * places - 1 - place;
}

static int place_of(double rank, double places) {
  return (int)(places - 1 - fmod(rank, places));
}

static Status measure_joints(const ModeReporter *reporter, Extent *extent) {
  const Layout *layout = reporter->job->layout;
  const double places = layout->model->node_count;
  double largest[2] = {0, 0}; /* a movement, and a rank */
  for (int node = 0; node < layout->owned_count; node++) {
    const double *move = reporter->fields.displacement[node];
    const double movement = hypot(hypot(move[0], move[1]), move[2]);
    largest[0] = fmax(largest[0], movement);
    largest[1] = fmax(largest[1], rank_of(movement, layout->nodes[node], places));
  }
  TRY(parallel_combine(layout->comm, MPI_MAX, largest, 2, layout->error));
  extent->joint_movement = largest[0];
  extent->node = layout->model->nodes[place_of(largest[1], places)].id;
  return HONE_OK;
}

/* Leaves each member's share of the whole in reporter->energy. */
static Status share_energy(ModeReporter *reporter, const ModeReport *report, Extent *extent) {
  const Layout *layout = reporter->job->layout;
  double *energy = reporter->energy;
  TRY(structure_member_products(reporter->job->structure, report->stiffness, report->mode,
                                report->mode, energy));
  double sums[2] = {0, 0};
  for (int m = 0; m < layout->member_count; m++) {
    energy[m] = fabs(energy[m]);
    sums[0] += energy[m];
    sums[1] += energy[m] * energy[m];
  }
  TRY(parallel_combine(layout->comm, MPI_SUM, sums, 2, layout->error));
  if (!(sums[1] > 0))
    return HONE_OK;
  extent->spread = sums[0] * sums[0] / sums[1];
  for (int m = 0; m < layout->member_count; m++)
    energy[m] /= sums[0];
  return HONE_OK;
}

static Status name_members(const ModeReporter *reporter, Extent *extent) {
  const Layout *layout = reporter->job->layout;
  const double places = layout->model->member_count;
  double last = INFINITY;
  while (extent->named < MOST_NAMED) {
    double best = 0;
    for (int m = 0; m < layout->member_count; m++) {
      const double rank = rank_of(reporter->energy[m], layout->members[m], places);
      if (rank < last)
        best = fmax(best, rank);
    }
    TRY(parallel_combine(layout->comm, MPI_MAX, &best, 1, layout->error));
    const double share = floor(best / places) / SHARE_PARTS;
    if (!(share > 0.01 * extent->shares[0]))
      break;
    extent->ids[extent->named] = layout->model->members[place_of(best, places)].id;
    extent->shares[extent->named++] = share;
    last = best;
  }
  return HONE_OK;
}

static const char *scope_of(const Model *model, const Extent *extent) {
  const bool local =
      extent->joint_movement < STILL_JOINTS || extent->spread < FEW_MEMBERS * model->member_count;
  return local ? "local" : "overall";
}

static void write_phrase(ModeReporter *reporter, const Extent *extent) {
  double held = 0;
  char list[160] = "";
  for (int k = 0, used = 0; k < extent->named; k++) {
    const char *between = k + 1 == extent->named ? " and " : ", ";
    used += snprintf(list + used, sizeof list - used, "%s%" PRId64, k > 0 ? between : "",
                     extent->ids[k]);
    held += extent->shares[k];
  }
  const char *scope = scope_of(reporter->job->model, extent);
  if (extent->named > 0 && held < 0.25 && extent->joint_movement >= STILL_JOINTS)
    snprintf(reporter->phrase, sizeof reporter->phrase,
             "%s, spread over some %.0f members and largest at node %" PRId64, scope,
             extent->spread, extent->node);
  else if (extent->named == 0)
    snprintf(reporter->phrase, sizeof reporter->phrase, "%s", scope);
  else
    snprintf(reporter->phrase, sizeof reporter->phrase,
             "%s, with %.3g%% of its energy in member%s %s", scope, 100 * held,
             extent->named > 1 ? "s" : "", list);
}

static Status summarise(const Job *job, const char *prefix, const Extent *extent) {
  TRY(job_text(job, scope_of(job->model, extent), "%sscope", prefix));
  TRY(job_number(job, extent->joint_movement, "%sjoint_movement", prefix));
  TRY(job_integer(job, extent->node, "%snode", prefix));
  TRY(job_number(job, extent->spread, "%sspread", prefix));
  TRY(job_empty_list(job, "%smembers", prefix));
  for (int k = 0; k < extent->named; k++) {
    TRY(job_integer(job, extent->ids[k], "%smembers/%d/id", prefix, k));
    TRY(job_number(job, extent->shares[k], "%smembers/%d/share", prefix, k));
  }
  return HONE_OK;
}

Status mode_report(ModeReporter *reporter, const ModeReport *report) {
  const Job *job = reporter->job;
  Extent extent = {0};
  TRY(scale_mode(reporter, report->mode));
  TRY(measure_joints(reporter, &extent));
  TRY(share_energy(reporter, report, &extent));
  TRY(name_members(reporter, &extent));
  write_phrase(reporter, &extent);
  TRY(summarise(job, report->prefix, &extent));
  job_offer_mode(job, report->number, reporter->scaled);
  const Frame frame = {.kind = FRAME_MODE,
                       .number = report->number,
                       .factor = report->factor,
                       .landmark = true,
                       .fields = &reporter->fields};
  return job->observer->frame(job->observer->context, &frame);
}
