/* When members yield and buckle along a path. All collective. */
#ifndef HONE_ANALYSIS_PATH_MEMBER_EVENTS_H
#define HONE_ANALYSIS_PATH_MEMBER_EVENTS_H

#include "analysis/job.h"

/* `step` is -1 until it has happened. */
typedef struct {
  int step, member;
  double factor;
} Event;

typedef struct {
  Event first_yield, first_buckle;
  int listed;           /* buckled members in the summary */
  int yielded, buckled; /* members */
  /* The largest utilisation and the factor, one and two steps ago. */
  double old_strain, old_factor, older_strain, older_factor;
} MemberEvents;

MemberEvents member_events_start(void);

/* Enters the committed state. `known` [member_count] holds the states already told. */
Status member_events_enter(MemberEvents *events, const Job *job, Event now, const Fields *fields,
                           uint8_t *known);

/* Puts the counts in the summary. */
Status member_events_count(const MemberEvents *events, const Job *job);

/* Adds to the verdict. An event later than `governing_step` is said to be after `governing`. */
Status member_events_say(const MemberEvents *events, const Job *job, int governing_step,
                         const char *governing);

#endif
