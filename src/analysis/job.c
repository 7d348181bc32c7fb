#include "analysis/job.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

#include "structure/vector.h"

enum { TEXT_BYTES = 1024 };

/* Formats the arguments that follow `format` into `text`, a new local array. */
#define FORMAT_INTO(text, format)                                                                  \
  char text[TEXT_BYTES];                                                                           \
  va_list arguments;                                                                               \
  va_start(arguments, format);                                                                     \
  (void)vsnprintf(text, sizeof text, format, arguments);                                           \
  va_end(arguments)

static Status put(const Job *job, const char *key, SummaryValue value) {
  return job->observer->value(job->observer->context, key, value);
}

Status job_number(const Job *job, double value, const char *key, ...) {
  FORMAT_INTO(text, key);
  return put(job, text, (SummaryValue){.kind = SUMMARY_NUMBER, .number = value});
}

Status job_integer(const Job *job, int64_t value, const char *key, ...) {
  FORMAT_INTO(text, key);
  return put(job, text, (SummaryValue){.kind = SUMMARY_INTEGER, .number = (double)value});
}

Status job_flag(const Job *job, bool value, const char *key, ...) {
  FORMAT_INTO(text, key);
  return put(job, text, (SummaryValue){.kind = SUMMARY_FLAG, .number = value});
}

Status job_text(const Job *job, const char *value, const char *key, ...) {
  FORMAT_INTO(text, key);
  return put(job, text, (SummaryValue){.kind = SUMMARY_TEXT, .text = value});
}

Status job_null(const Job *job, const char *key, ...) {
  FORMAT_INTO(text, key);
  return put(job, text, (SummaryValue){.kind = SUMMARY_NUMBER, .number = NAN});
}

Status job_empty_list(const Job *job, const char *key, ...) {
  FORMAT_INTO(text, key);
  return put(job, text, (SummaryValue){.kind = SUMMARY_EMPTY_LIST});
}

Status job_note(const Job *job, NoteKind kind, const char *format, ...) {
  FORMAT_INTO(text, format);
  return job->observer->note(job->observer->context, kind, text);
}

Status job_watch(const Job *job, const Fields *fields, const char *prefix) {
  for (int k = 0; k < job->spec->watch_count; k++) {
    const Watch *watch = &job->spec->watches[k];
    double value = 0;
    TRY(fields_watch(job->layout, fields, watch, 1, &value));
    TRY(job_number(job, value, "%swatch/%s", prefix, watch->label));
  }
  return HONE_OK;
}

static Status make_load(const Job *job, const double *weights, Load *load) {
  TRY(load_create(job->layout, job->structure->sections, job->arena, load));
  load_set(job->layout, job->structure->sections, weights, load);
  return HONE_OK;
}

static Status new_load(const Job *job, const double *weights, bool prestressed, Load **load) {
  TRY(TAKE(job->arena, *load, 1));
  TRY(make_load(job, weights, *load));
  if (prestressed)
    load_add_prestress(job->layout, job->structure->sections, *load);
  return HONE_OK;
}

Status job_constant_load(const Job *job, const Load **constant) {
  const double *weights = job->spec->constant.weights;
  Load *rest = NULL, *prestress = NULL, *whole = NULL;
  if (weights)
    TRY(new_load(job, weights, false, &rest));
  *constant = rest;
  if (!model_has_prestress(job->model))
    return HONE_OK;
  TRY(new_load(job, NULL, true, &prestress));
  TRY(new_load(job, weights, true, &whole));
  whole->prestress = prestress;
  whole->rest = rest;
  *constant = whole;
  return HONE_OK;
}

Status job_load(const Job *job, int index, Load *load) {
  return make_load(job, job->spec->loads[index].weights, load);
}

/* As a share of the moment: what the digits of a direction may leave about a free axis. */
static const double STRAY_MOMENT = 1e-4;

/* `moments` is [node_count], and zero before and after. */
static Status check_free_rotations(const Job *job, const Combination *load, Vec3 *moments) {
  const Model *model = job->model;
  for (int c = 0; load->weights && c < model->case_count; c++)
    for (int k = 0; k < model->cases[c].force_count; k++) {
      const NodeLoad *force = &model->cases[c].forces[k];
      Vec3 *moment = &moments[node_master(model, force->node)];
      *moment = vec3_axpy(load->weights[c], vec3_load(force->value + 3), *moment);
    }
  for (int n = 0; n < model->node_count; moments[n++] = vec3_zero()) {
    const FreeRotation *free = model->nodes[n].free_rotation;
    Extreme part = {STRAY_MOMENT * vec3_norm(moments[n]), -1};
    for (int axis = 0; free && axis < 3; axis++)
      extreme_offer(&part, fabs(vec3_dot(vec3_load(free->projector[axis]), moments[n])), axis);
    if (part.index >= 0)
      return FAIL(job->error, HONE_FAILED,
                  "mechanism: node %lld is free in %s, and the load (%s) has a moment on it",
                  (long long)model->nodes[n].id, FREEDOM_NAMES[3 + part.index], load->label);
  }
  return HONE_OK;
}

Status job_check_free_rotations(const Job *job) {
  bool any = false;
  for (int n = 0; n < job->model->node_count; n++)
    any |= job->model->nodes[n].free_rotation != NULL;
  if (!any)
    return HONE_OK;
  Vec3 *moments = NULL;
  TRY(TAKE(job->arena, moments, job->model->node_count));
  for (int k = 0; k < job->spec->load_count; k++)
    TRY(check_free_rotations(job, &job->spec->loads[k], moments));
  return check_free_rotations(job, &job->spec->constant, moments);
}

void job_offer_mode(const Job *job, int number, const double *mode) {
  const Model *model = job->model;
  for (int a = 0; a < model->analysis_count; a++) {
    const Imperfection *wanted = &model->analyses[a].path.imperfection;
    if (job->imperfections[a] && wanted->from == job->spec - model->analyses &&
        wanted->mode == number)
      vector_copy(job->structure, mode, job->imperfections[a]);
  }
}
