#include "design/assessment.h"

#include <math.h>

#include "analysis/stability/buckling.h"
#include "analysis/stability/critical.h"
#include "analysis/stability/knockdown.h"

typedef struct {
  Limits *limits;
  Design *design;
  Buckling buckling;
  CriticalSearch *search;
} Assessor;

static Status find_linear(Assessor *assessor, Assessment *found) {
  Design *design = assessor->design;
  double lowest = NAN;
  for (int load = 0; load < design->load_count; load++) {
    const BucklingProblem problem = {.constant = design->constant, .load = &design->loads[load]};
    TRY(buckling_solve(&assessor->buckling, &problem));
    if (assessor->buckling.count > 0)
      lowest = fmin(lowest, assessor->buckling.factors[0]);
  }
  found->linear = lowest;
  return HONE_OK;
}

static Status find_critical(Assessor *assessor, Assessment *found) {
  Design *design = assessor->design;
  double lowest = NAN;
  for (int load = 0; load < design->load_count; load++) {
    FirstPoint first;
    TRY(design_set_heights(design, design->heights));
    TRY(critical_find(assessor->search, design->constant, &design->loads[load], &first));
    if (first.point.converged && !(first.point.factor >= lowest)) {
      lowest = first.point.factor;
      found->yielded = first.yielded;
    }
  }
  found->critical = lowest;
  return HONE_OK;
}

/* An estimate that cannot be had does not undo the optimisation. */
static Status excuse(const Assessor *assessor, Status status, Assessment *found) {
  if (status == HONE_FAILED)
    found->trouble = *assessor->design->job->error;
  return status == HONE_FAILED ? HONE_OK : status;
}

static Status assess(Assessor *assessor, const double *x, Assessment *found) {
  Design *design = assessor->design;
  const Model *model = design->job->model;
  TRY(design_set(design, x));
  const KnockdownFit fit = knockdown_fit(model, design->structure->sections, design->heights);
  *found = (Assessment){.linear = NAN,
                        .critical = NAN,
                        .kappa = fit.kappa,
                        .alpha = fit.alpha,
                        .uniform_joints = fit.uniform,
                        .length = design->total_length,
                        .top = -INFINITY};
  for (int n = 0; n < model->node_count; n++)
    found->top = fmax(found->top, design->heights[n]);
  TRY(excuse(assessor, find_linear(assessor, found), found));
  found->knockdown = fit.alpha * found->linear;
  TRY(excuse(assessor, find_critical(assessor, found), found));
  TRY(design_set_heights(design, design->heights));
  TRY(limits_evaluate(assessor->limits));
  found->utilisation = assessor->limits->stress_count > 0 ? assessor->limits->utilisation : NAN;
  return HONE_OK;
}

Status assess_shapes(Limits *limits, const double *x, Assessment *first, Assessment *last) {
  const Job *job = limits->design->job;
  Assessor assessor = {.limits = limits, .design = limits->design};
  double *origin = NULL;
  TRY(parallel_agree(job->layout->comm,
                     TAKE(job->arena, origin, limits->design->surface.variable_count), job->error));
  TRY(buckling_create(job->structure, job->arena, 1, &assessor.buckling));
  TRY(critical_create(job->structure, job->arena, 1, &assessor.search));
  TRY(assess(&assessor, origin, first));
  return assess(&assessor, x, last);
}
