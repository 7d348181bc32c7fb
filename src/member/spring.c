#include "member/spring.h"

#include <math.h>

#include "section/law.h"

/* Where the spring has no stiffness, the tangent keeps this share of it, to stay regular. */
static const double STIFFNESS_FLOOR = 1e-7;

bool spring_is_linear(const Spring *spring) {
  return spring->rigid || spring->k == 0 || (isinf(spring->yield) && spring->gap == 0);
}

/* A linear spring beside a slider. */
static SpringResponse respond_in_contact(const Spring *spring, double slip, double stretch) {
  const double linear = spring->hardening * spring->k, slider = spring->k - linear;
  const double limit = spring->yield / spring->k;
  const double held = fmax(-limit, fmin(limit, stretch - slip));
  const bool slides = fabs(stretch - slip) >= SLIDER_STICKS * limit;
  const double new_slip = slides ? stretch - held : slip;
  return (SpringResponse){.force = linear * stretch + slider * held,
                          .stiffness =
                              slides ? fmax(linear, STIFFNESS_FLOOR * spring->k) : spring->k,
                          .slip = new_slip,
                          .stored = 0.5 * (linear * stretch * stretch + slider * held * held),
                          .dissipated = slides ? slider * limit * fabs(new_slip - slip) : 0};
}

/* The stretch at which the force is zero. Hardening can make the slider give on the way there. */
static double unloaded_stretch(const Spring *spring, double slip) {
  const double limit = spring->yield / spring->k, h = spring->hardening;
  return h * fabs(slip) > limit ? copysign((1 - h) * limit / h, slip) : (1 - h) * slip;
}

SpringResponse spring_respond(const Spring *spring, double slip, double travel) {
  const double rest = unloaded_stretch(spring, slip);
  if (!(fabs(travel - rest) < spring->gap))
    return respond_in_contact(spring, slip, travel - copysign(spring->gap, travel - rest));
  SpringResponse slack = respond_in_contact(spring, slip, rest);
  slack.force = 0;
  slack.stiffness = STIFFNESS_FLOOR * spring->k;
  return slack;
}
