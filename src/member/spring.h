/* One joint spring: slack in series with an elasto-plastic spring of kinematic hardening. */
#ifndef HONE_MEMBER_SPRING_H
#define HONE_MEMBER_SPRING_H

#include "model/model.h"

typedef struct {
  double force, stiffness;
  double slip;               /* the history, were this state committed */
  double stored, dissipated; /* the energy held, and that lost on the way from the old slip */
} SpringResponse;

bool spring_is_linear(const Spring *spring);
SpringResponse spring_respond(const Spring *spring, double slip, double travel);

#endif
