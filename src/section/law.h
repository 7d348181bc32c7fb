/* Stress from strain for one fibre. A history of all zeros is virgin material. */
#ifndef HONE_SECTION_LAW_H
#define HONE_SECTION_LAW_H

#include "model/model.h"

enum { MAX_SMOOTH_HISTORY = 16 };

/* A slider adds to the tangent below this fraction of its limit: the margin keeps one that has
   just slipped from sticking through round-off. */
static const double SLIDER_STICKS = 1 - 1e-10;

/* Piecewise linear laws are sliders in parallel, which is Masing's rule exactly:
     stress = final_modulus strain + sum of modulus[k] clamp(strain - slip[k], +-limit[k]).
   The history is the slips; a reversible law has none, and its slips stay 0. */
typedef struct {
  const Material *material;
  double E;
  double linear_strain; /* a virgin fibre gives E strain up to here; INFINITY if elastic */
  double yield_strain;  /* where a fibre is reported as yielded; INFINITY if elastic */
  int history_size;     /* doubles for each fibre; at most MAX_SMOOTH_HISTORY if smooth */
  bool smooth;          /* Ramberg-Osgood or Menegotto-Pinto: no sliders */
  int slider_count;
  const double *slider_limit, *slider_modulus; /* [slider_count] */
  double final_modulus;
} Law;

typedef struct {
  double stress, tangent;
} Response;

Status law_build(const Material *material, Arena *arena, Law *law);

/* Sliders whose corners lie near the first loading of `law`; for a law of sliders, that law. */
Status law_as_sliders(const Law *law, Arena *arena, Law *sliders);

/* The strain at which first loading reaches `stress`. */
double law_strain_at(const Law *law, double stress);

/* Whether its stress falls anywhere as the strain grows. */
bool law_softens(const Law *law);

/* The response at `strain`, reached in one straight move from the committed `history`. At the
   committed strain itself, the tangent is that of continued loading. */
Response law_respond(const Law *law, const double *history, double strain);

/* Moves `history` from its committed strain `from` to `to`. Gives the integral of stress over
   that move. A virgin history stands for any `from` within linear_strain. */
double law_commit(const Law *law, double *history, double from, double to);

#endif
