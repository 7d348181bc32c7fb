#include "output/recorder/pacing.h"

#include <math.h>

/* Results are brought up to date at most this often, and take at most this share of the time. */
static const double RESULTS_INTERVAL = 10, RESULTS_SHARE = 0.01;

Pacing pacing_start(double now, double deadline, double checkpoint_interval, bool resumed) {
  return (Pacing){.deadline = deadline,
                  .checkpoint_interval = checkpoint_interval,
                  .last_pause = now,
                  .last_results = now,
                  .last_checkpoint = now,
                  .may_stop = !resumed};
}

/* There must be time for a step twice as long as any so far, and then for the files. Until a
   checkpoint has been timed, the second half of that step stands in for it. */
Due pacing_due(Pacing *pacing, double now) {
  pacing->longest_step = fmax(pacing->longest_step, now - pacing->last_pause);
  pacing->last_pause = now;
  const bool may_stop = pacing->may_stop;
  pacing->may_stop = true;
  const double reserve =
      2 * (pacing->longest_step + pacing->checkpoint_cost + pacing->results_cost);
  if (may_stop && now + reserve >= pacing->deadline)
    return DUE_DEADLINE;
  if (now - pacing->last_checkpoint >= pacing->checkpoint_interval)
    return DUE_CHECKPOINT;
  if (now - pacing->last_results >= fmax(RESULTS_INTERVAL, pacing->results_cost / RESULTS_SHARE))
    return DUE_RESULTS;
  return DUE_NOTHING;
}

void pacing_did(Pacing *pacing, Due due, double now) {
  if (due == DUE_RESULTS)
    pacing->results_cost = now - pacing->last_pause;
  if (due >= DUE_RESULTS)
    pacing->last_results = now;
  if (due >= DUE_CHECKPOINT) {
    pacing->checkpoint_cost = now - pacing->last_pause;
    pacing->last_checkpoint = now;
  }
  pacing->last_pause = now;
}
