/* One table names all that a path needs in order to go on. Checkpoints store these names. */
#include <stddef.h>

#include "analysis/path/run.h"

typedef enum { AS_DOUBLE, AS_INT, AS_BOOL } Storage;

typedef struct {
  const char *name;
  size_t offset;
  Storage storage;
} SavedField;

#define FIELD(member)                                                                              \
  {                                                                                                \
#member, offsetof(PathRun, member),                                                            \
        _Generic(((PathRun *)0)->member, double                                                    \
                 : AS_DOUBLE, int                                                                  \
                 : AS_INT, bool                                                                    \
                 : AS_BOOL)                                                                        \
  }
#define EVENT(name)                                                                                \
  FIELD(chronicle.name.step), FIELD(chronicle.name.member), FIELD(chronicle.name.factor)

static const SavedField FIELDS[] = {
    FIELD(amplitude),
    FIELD(failed),
    FIELD(leg),
    FIELD(step),
    FIELD(iterations),
    FIELD(followed),
    FIELD(passage.count),
    FIELD(stepper.path.at.factor),
    FIELD(stepper.path.at.goal),
    FIELD(stepper.path.at.goal_rate),
    FIELD(stepper.path.at.work_rate),
    FIELD(stepper.path.at.negative),
    FIELD(stepper.path.heading),
    FIELD(stepper.path.last_change),
    FIELD(stepper.path.last_move),
    FIELD(stepper.path.travelled),
    FIELD(stepper.path.force_scale),
    FIELD(stepper.path.goal_per_work),
    FIELD(stepper.path.smooth),
    FIELD(stepper.path.neutral),
    FIELD(stepper.path.counted),
    FIELD(stepper.unit_goal),
    FIELD(stepper.unit_move),
    FIELD(stepper.unit_work),
    FIELD(stepper.start),
    FIELD(stepper.target),
    FIELD(stepper.marks),
    FIELD(stepper.mark),
    FIELD(stepper.sense),
    FIELD(stepper.tactic),
    FIELD(stepper.size),
    FIELD(stepper.progress),
    FIELD(stepper.detour),
    FIELD(stepper.highest),
    FIELD(stepper.lowest),
    FIELD(stepper.excess),
    FIELD(stepper.snaps),
    FIELD(stepper.yielded),
    FIELD(stepper.leaving),
    FIELD(stepper.peaked),
    FIELD(ledger.work),
    FIELD(ledger.stored),
    FIELD(ledger.dissipated),
    FIELD(ledger.released),
    FIELD(ledger.largest_work),
    FIELD(ledger.settling_force),
    FIELD(ledger.force_error),
    FIELD(ledger.force_scale),
    EVENT(peak),
    EVENT(first_yield),
    EVENT(first_buckle),
    EVENT(unstable),
    FIELD(chronicle.listed),
    FIELD(chronicle.yielded),
    FIELD(chronicle.buckled),
    FIELD(chronicle.older_strain),
    FIELD(chronicle.older_factor),
    FIELD(chronicle.old_strain),
    FIELD(chronicle.old_factor),
};

enum { FIELD_COUNT = sizeof FIELDS / sizeof *FIELDS, ITEM_COUNT = FIELD_COUNT + 2 };

typedef struct {
  double numbers[FIELD_COUNT];
  Saved items[ITEM_COUNT];
} Parcel;

static void pack(PathRun *run, Parcel *parcel) {
  for (int k = 0; k < FIELD_COUNT; k++) {
    const void *field = (const char *)run + FIELDS[k].offset;
    parcel->numbers[k] = FIELDS[k].storage == AS_DOUBLE ? *(const double *)field
                         : FIELDS[k].storage == AS_INT  ? *(const int *)field
                                                        : *(const bool *)field;
    parcel->items[k] = (Saved){FIELDS[k].name, &parcel->numbers[k], 1};
  }
  parcel->items[FIELD_COUNT] = (Saved){"rate", run->stepper.path.rate, 0};
  parcel->items[FIELD_COUNT + 1] = (Saved){"last", run->stepper.path.last, 0};
}

static void unpack(const Parcel *parcel, PathRun *run) {
  for (int k = 0; k < FIELD_COUNT; k++) {
    void *field = (char *)run + FIELDS[k].offset;
    if (FIELDS[k].storage == AS_DOUBLE)
      *(double *)field = parcel->numbers[k];
    else if (FIELDS[k].storage == AS_INT)
      *(int *)field = (int)parcel->numbers[k];
    else
      *(bool *)field = parcel->numbers[k] != 0;
  }
}

Status path_run_pause(PathRun *run) {
  const Observer *observer = run->job->observer;
  Parcel parcel;
  pack(run, &parcel);
  return observer->pause(observer->context, parcel.items, ITEM_COUNT);
}

Status path_run_resume(PathRun *run, bool with_state, bool *resumed) {
  const Observer *observer = run->job->observer;
  Parcel parcel;
  pack(run, &parcel);
  TRY(observer->resume(observer->context, parcel.items, ITEM_COUNT, with_state, resumed));
  unpack(&parcel, run);
  return HONE_OK;
}
