#include "analysis/path/chronicle.h"

#include <math.h>
#include <stdio.h>

/* The summary lists this many buckled members and crossed snaps; results.h5 has every state. */
enum { MOST_LISTED = 200 };

Chronicle chronicle_start(void) {
  const Event none = {.step = -1};
  return (Chronicle){.peak = none, .first_yield = none, .first_buckle = none, .unstable = none};
}

static long long member_id(const Job *job, int member) {
  return job->model->members[member].id;
}

static Status put_event(const Job *job, const Event *event, bool of_member, const char *name,
                        int index) {
  char key[64];
  if (index < 0)
    (void)snprintf(key, sizeof key, "%s", name);
  else
    (void)snprintf(key, sizeof key, "%s/%d", name, index);
  if (of_member)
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

/* Strain runs away once a fibre yields, so the factor at yield comes from the steps before. */
static double yield_factor(const Chronicle *chronicle, double strain, double factor) {
  const double room = 1 - chronicle->old_strain, change = factor - chronicle->old_factor;
  const double between = room / (strain - chronicle->old_strain);
  const double onward = room / (chronicle->old_strain - chronicle->older_strain) *
                        (chronicle->old_factor - chronicle->older_factor) / change;
  return chronicle->old_factor + change * (onward > between && onward <= 1 ? onward : between);
}

static Status list_buckled(Chronicle *chronicle, const Job *job, Event event, const Fields *fields,
                           uint8_t *known) {
  while (chronicle->listed < chronicle->buckled && chronicle->listed < MOST_LISTED) {
    Extreme newest;
    TRY(newest_member(job, fields, known, MEMBER_BUCKLED, &newest));
    event.member = newest.index;
    if (job->layout->local_member[newest.index] >= 0)
      known[job->layout->local_member[newest.index]] |= MEMBER_BUCKLED;
    if (chronicle->listed == 0) {
      chronicle->first_buckle = event;
      TRY(put_event(job, &event, true, "first_buckle", -1));
    }
    TRY(put_event(job, &event, true, "buckled", chronicle->listed++));
  }
  return HONE_OK;
}

Status chronicle_enter(Chronicle *chronicle, const Job *job, const Stepper *stepper, int step,
                       const Fields *fields, uint8_t *known) {
  const Event now = {.step = step, .factor = stepper->path.at.factor};
  MemberTotals members;
  TRY(structure_member_totals(job->structure, &members));
  chronicle->yielded = members.yielded;
  chronicle->buckled = members.buckled;
  if (chronicle->peak.step < 0 || now.factor > chronicle->peak.factor)
    chronicle->peak = now;
  if (chronicle->first_yield.step < 0 && members.yielded > 0) {
    Extreme newest;
    TRY(newest_member(job, fields, known, MEMBER_YIELDED, &newest));
    chronicle->first_yield =
        (Event){step, newest.index,
                step > 0 ? yield_factor(chronicle, members.utilisation, now.factor) : 0};
    TRY(put_event(job, &chronicle->first_yield, true, "first_yield", -1));
  }
  TRY(list_buckled(chronicle, job, now, fields, known));
  if (chronicle->unstable.step < 0 && stepper->excess > 0) {
    chronicle->unstable = (Event){.step = step, .factor = stepper->critical_factor};
    TRY(put_event(job, &chronicle->unstable, false, "unstable_from", -1));
    TRY(job_note(
        job, NOTE_WARNING, "from step %d (factor %.6g) the path goes on in an unstable state: %s",
        step, stepper->critical_factor,
        stepper->peaked ? "it has passed a bifurcation after its peak, and keeps to its branch"
                        : "a real structure would leave it. To follow that, use `branch: switch` "
                          "or an `imperfection`"));
  }
  chronicle->older_strain = chronicle->old_strain;
  chronicle->older_factor = chronicle->old_factor;
  chronicle->old_strain = members.utilisation;
  chronicle->old_factor = now.factor;
  return HONE_OK;
}

Status chronicle_crossing(const Job *job, int number, int step, double before, double after) {
  if (number >= MOST_LISTED)
    return HONE_OK;
  TRY(job_integer(job, step, "crossings/%d/step", number));
  TRY(job_number(job, before, "crossings/%d/factor_before", number));
  return job_number(job, after, "crossings/%d/factor_after", number);
}

static Status tell_peak(const Chronicle *chronicle, const Job *job, const Stepper *stepper,
                        int step) {
  const Event *peak = &chronicle->peak;
  const double last = stepper->path.at.factor;
  const bool turned_back = job->spec->path.control == CONTROL_LOAD && !stepper->at_peak;
  const bool passed = !turned_back && peak->factor > 0 &&
                      (stepper->at_peak || (peak->step < step && stepper->peaked));
  TRY(put_event(job, peak, false, "peak", -1));
  TRY(job_flag(job, passed, "peak/passed"));
  if (passed)
    return job_note(job, NOTE_VERDICT, "Peak load factor %.6g at step %d; the path ends at %.6g.",
                    peak->factor, peak->step, last);
  if (stepper->lowest < -stepper->highest)
    return job_note(job, NOTE_VERDICT,
                    "The load acts in reverse: the lowest factor is %.6g, and "
                    "the path ends at %.6g.",
                    stepper->lowest, last);
  return job_note(job, NOTE_VERDICT,
                  "No peak was reached: the highest load factor is %.6g, at step %d.", peak->factor,
                  peak->step);
}

static Status tell_first(const Job *job, const Event *first, const char *verb, int count) {
  if (first->step < 0)
    return job_note(job, NOTE_VERDICT, "No member %ss.", verb);
  return job_note(job, NOTE_VERDICT,
                  "First to %s: member %lld, at factor %.5g (step %d); %d in all.", verb,
                  member_id(job, first->member), first->factor, first->step, count);
}

Status chronicle_report(const Chronicle *chronicle, const Job *job, const Stepper *stepper,
                        int step) {
  TRY(job_integer(job, chronicle->yielded, "yielded_members"));
  TRY(job_integer(job, chronicle->buckled, "buckled_members"));
  TRY(job_integer(job, stepper->snaps, "snaps_crossed"));
  TRY(tell_peak(chronicle, job, stepper, step));
  if (chronicle->unstable.step >= 0 && chronicle->unstable.step <= chronicle->peak.step)
    TRY(job_note(
        job, NOTE_VERDICT,
        "The path is unstable from factor %.6g (step %d), so a real structure may carry less.",
        chronicle->unstable.factor, chronicle->unstable.step));
  if (stepper->snaps > 0)
    TRY(job_note(job, NOTE_VERDICT, "Crossed %d snap-back%s to the next stable state.",
                 stepper->snaps, stepper->snaps == 1 ? "" : "s"));
  TRY(tell_first(job, &chronicle->first_yield, "yield", chronicle->yielded));
  return tell_first(job, &chronicle->first_buckle, "buckle", chronicle->buckled);
}
