#include "analysis/path/member_events.h"

#include <math.h>
#include <stdio.h>

/* The summary lists this many buckled members; results.h5 has every state. */
enum { MOST_LISTED = 200 };

MemberEvents member_events_start(void) {
  const Event none = {.step = -1};
  return (MemberEvents){.first_yield = none, .first_buckle = none};
}

static long long member_id(const Job *job, int member) {
  return job->model->members[member].id;
}

static Status put_event(const Job *job, const Event *event, const char *name, int index) {
  char key[64];
  if (index < 0)
    (void)snprintf(key, sizeof key, "%s", name);
  else
    (void)snprintf(key, sizeof key, "%s/%d", name, index);
  TRY(job_integer(job, member_id(job, event->member), "%s/member", key));
  TRY(job_integer(job, event->step, "%s/step", key));
  return job_number(job, event->factor, "%s/factor", key);
}

/* The most strained member whose state has `bit` and is not yet known to. Members that differ only
   by round-off go in the model's order. */
static Status newest_member(const Job *job, const Fields *fields, const uint8_t *known,
                            unsigned bit, Extreme *newest) {
  const Layout *layout = job->layout;
  *newest = (Extreme){-1, 0};
  for (int m = 0; m < layout->member_count; m++)
    if (fields->state[m] & bit & ~known[m])
      extreme_offer(newest, round(1e4 * fields->utilisation[m]), layout->members[m]);
  return parallel_extreme(layout->comm, newest, job->error);
}

/* Times the yield strain. Strain runs away once a fibre yields, so beyond this the factor at yield
   comes from the steps before. */
static const double RUNAWAY_STRAIN = 1.05;

static double yield_factor(const MemberEvents *events, double strain, double factor) {
  const double room = 1 - events->old_strain, change = factor - events->old_factor;
  const double between = room / (strain - events->old_strain);
  const double onward = room / (events->old_strain - events->older_strain) *
                        (events->old_factor - events->older_factor) / change;
  return events->old_factor +
         change * (strain > RUNAWAY_STRAIN && onward > between && onward <= 1 ? onward : between);
}

static Status list_buckled(MemberEvents *events, const Job *job, Event event, const Fields *fields,
                           uint8_t *known) {
  while (events->listed < events->buckled && events->listed < MOST_LISTED) {
    Extreme newest;
    TRY(newest_member(job, fields, known, MEMBER_BUCKLED, &newest));
    event.member = newest.index;
    if (job->layout->local_member[newest.index] >= 0)
      known[job->layout->local_member[newest.index]] |= MEMBER_BUCKLED;
    if (events->listed == 0) {
      events->first_buckle = event;
      TRY(put_event(job, &event, "first_buckle", -1));
    }
    TRY(put_event(job, &event, "buckled", events->listed++));
  }
  return HONE_OK;
}

Status member_events_enter(MemberEvents *events, const Job *job, Event now, const Fields *fields,
                           uint8_t *known) {
  const int step = now.step;
  MemberTotals members;
  TRY(structure_member_totals(job->structure, &members));
  events->yielded = members.yielded;
  events->buckled = members.buckled;
  if (events->first_yield.step < 0 && members.yielded > 0) {
    Extreme newest;
    TRY(newest_member(job, fields, known, MEMBER_YIELDED, &newest));
    events->first_yield = (Event){
        step, newest.index, step > 0 ? yield_factor(events, members.utilisation, now.factor) : 0};
    TRY(put_event(job, &events->first_yield, "first_yield", -1));
  }
  TRY(list_buckled(events, job, now, fields, known));
  events->older_strain = events->old_strain;
  events->older_factor = events->old_factor;
  events->old_strain = members.utilisation;
  events->old_factor = now.factor;
  return HONE_OK;
}

Status member_events_count(const MemberEvents *events, const Job *job) {
  TRY(job_integer(job, events->yielded, "yielded_members"));
  MemberTotals members;
  TRY(structure_member_totals(job->structure, &members));
  if (job->structure->has_one_way)
    TRY(job_integer(job, members.slack, "slack_members"));
  return job_integer(job, events->buckled, "buckled_members");
}

static Status say_first(const Job *job, const Event *first, const char *verb, int count,
                        int governing_step, const char *governing) {
  if (first->step < 0)
    return job_note(job, NOTE_VERDICT, "No member %ss.", verb);
  const bool after = first->step > governing_step;
  return job_note(job, NOTE_VERDICT,
                  "First to %s%s%s: member %lld, at factor %.5g (step %d); %d in all.", verb,
                  after ? ", after " : "", after ? governing : "", member_id(job, first->member),
                  first->factor, first->step, count);
}

Status member_events_say(const MemberEvents *events, const Job *job, int governing_step,
                         const char *governing) {
  TRY(say_first(job, &events->first_yield, "yield", events->yielded, governing_step, governing));
  return say_first(job, &events->first_buckle, "buckle", events->buckled, governing_step,
                   governing);
}
