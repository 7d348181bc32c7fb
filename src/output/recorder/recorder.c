#include "output/recorder/recorder.h"

#include <string.h>

#include "output/envelope_tables.h"
#include "output/force_tables.h"
#include "output/recorder/observing.h"
#include "output/report/report.h"
#include "output/results_file.h"
#include "output/tables.h"
#include "output/vtk.h"

/* The ranks of a killed run may outlive their launcher by a second or two. */
static const double RESUME_PATIENCE = 3;

/* A run shorter than this is cheaper to repeat than to wait for the disk. */
static const double WORTH_SYNCING = 10;

static Status set_text(const Recorder *recorder, json_t *object, const char *key,
                       const char *text) {
  return summary_set(object, key, summary_text(text), recorder->store.error);
}

static json_t *entry_of(const Recorder *recorder, int analysis) {
  return json_object_get(json_object_get(recorder->store.summary, "analyses"),
                         recorder->store.model->analyses[analysis].name);
}

bool recorder_failed(const Recorder *recorder, int analysis) {
  return strcmp(summary_find_text(entry_of(recorder, analysis), "status"), "failed") == 0;
}

Status recorder_warn(Recorder *recorder, const char *text) {
  log_warning(&recorder->settings.log, "%s", text);
  return summary_list_text(recorder->store.summary, "warnings", text, recorder->store.error);
}

static Status parts_path(const Store *store, Path *path) {
  return path_format(path, store->error, "%s/" PARTS_FOLDER, store->directory);
}

/* Rank 0. `found` tells whether there is a checkpoint to go back to. */
static Status enter_folder(Recorder *recorder, int *found) {
  const RunSettings *settings = &recorder->settings;
  Store *store = &recorder->store;
  Path checkpoint;
  TRY(folder_open(&store->folder, settings->resume ? RESUME_PATIENCE : 0));
  TRY(path_format(&checkpoint, store->error, "%s/" CHECKPOINT_FILE, store->directory));
  *found = settings->resume && path_exists(checkpoint.text);
  if (!settings->resume && !settings->overwrite && folder_is_unfinished(&store->folder))
    return REFUSE(store->error, ((Place){store->directory, 0}),
                  "the folder holds an unfinished run; --resume goes on with it, and --overwrite "
                  "discards it");
  return HONE_OK;
}

static Status empty_folder(Store *store) {
  Path parts;
  TRY(folder_clear(&store->folder));
  TRY(parts_path(store, &parts));
  return folder_make(parts.text, store->error);
}

static Status start_afresh(Recorder *recorder) {
  Store *store = &recorder->store;
  if (recorder->settings.resume)
    log_warning(&recorder->settings.log, "no checkpoint in %s; starting from the beginning",
                store->directory);
  TRY(summary_create(store->model, &store->summary, store->error));
  return store_agree(store, store_leads(store) ? empty_folder(store) : HONE_OK);
}

/* Rank 0. Removes what was written after the checkpoint. */
static Status wind_back_folder(Recorder *recorder) {
  Store *store = &recorder->store;
  Path path;
  TRY(path_format(&path, store->error, "%s/" REPORT_FILE, store->directory));
  TRY(file_remove(path.text, store->error));
  TRY(parts_path(store, &path));
  TRY(folder_make(path.text, store->error));
  TRY(folder_keep_only(&store->folder, checkpoint_files(&recorder->checkpoint)));
  return tables_rewrite(store);
}

static Status open_checkpoint(Recorder *recorder) {
  Store *store = &recorder->store;
  TRY(checkpoint_open(store, &recorder->checkpoint));
  const Position position = recorder->snapshot.position = recorder->checkpoint.position;
  recorder->has_checkpoint = true;
  recorder->was_finished = position.analysis == store->model->analysis_count;
  return HONE_OK;
}

static Status go_back_to_checkpoint(Recorder *recorder) {
  Store *store = &recorder->store;
  const Position position = recorder->snapshot.position;
  TRY(checkpoint_read_imperfections(&recorder->checkpoint, &recorder->snapshot));
  TRY(store_agree(store, store_leads(store) ? wind_back_folder(recorder) : HONE_OK));
  if (!position.under_way)
    checkpoint_close(&recorder->checkpoint);
  log_line(&recorder->settings.log, "resuming from the checkpoint %s analysis '%s'",
           position.under_way ? "in" : "before", store->model->analyses[position.analysis].name);
  return HONE_OK;
}

static void introduce(Recorder *recorder) {
  const Model *model = recorder->store.model;
  const int ranks = recorder->store.layout->ranks;
  Log *log = &recorder->settings.log;
  log_line(log, "%s: %d nodes, %d members, %lld unknowns, on %d rank%s",
           model->title && *model->title ? model->title : model->path, model->node_count,
           model->member_count, (long long)recorder->snapshot.structure->freedom_count, ranks,
           ranks == 1 ? "" : "s");
  for (int k = 0; k < model->remark_count; k++)
    (k < model->warning_count ? log_warning : log_line)(log, "%s", model->remarks[k]);
}

Status recorder_open(Recorder *recorder, const RunSettings *settings, Structure *structure,
                     double *const *imperfections) {
  Error *error = structure->error;
  *recorder = (Recorder){.settings = *settings,
                         .store = {.model = structure->model,
                                   .sections = structure->sections,
                                   .layout = structure->layout,
                                   .error = error,
                                   .directory = settings->directory,
                                   .folder = {settings->directory, structure->model, error},
                                   .spool = {settings->directory, {.error = error}}},
                         .snapshot = {.structure = structure, .imperfections = imperfections},
                         .arena = {.error = error},
                         .opened = clock_seconds()};
  Store *store = &recorder->store;
  if (!store_leads(store))
    recorder->settings.log = (Log){0};
  int found = 0;
  TRY(frames_create(store, &recorder->arena, &recorder->frames));
  TRY(store_agree(store, store_leads(store) ? enter_folder(recorder, &found) : HONE_OK));
  MPI_TRY(error, MPI_Bcast(&found, 1, MPI_INT, 0, store->layout->comm));
  return found ? open_checkpoint(recorder) : HONE_OK;
}

Status recorder_start(Recorder *recorder) {
  const RunSettings *settings = &recorder->settings;
  Store *store = &recorder->store;
  const bool found = recorder->has_checkpoint;
  if (recorder->was_finished)
    return HONE_OK;
  TRY(found ? go_back_to_checkpoint(recorder) : start_afresh(recorder));
  introduce(recorder);
  TRY(summary_set(store->summary, "ranks", json_integer(store->layout->ranks), store->error));
  TRY(results_publish(store, false, false));
  recorder->has_published = true;
  const double now = clock_seconds();
  recorder->pacing = pacing_start(now, settings->deadline, settings->checkpoint_interval, found);
  recorder->output_seconds = now - recorder->opened;
  return HONE_OK;
}

void recorder_close(Recorder *recorder) {
  log_clear_progress(&recorder->settings.log);
  checkpoint_close(&recorder->checkpoint);
  spool_release(&recorder->store.spool);
  json_decref(recorder->store.summary);
  folder_close(&recorder->store.folder);
  arena_release(&recorder->arena);
}

Status recorder_begin_analysis(Recorder *recorder, Observer *observer) {
  Store *store = &recorder->store;
  const int analysis = recorder->snapshot.position.analysis;
  TRY(summary_add_analysis(store->summary, &store->model->analyses[analysis], &recorder->entry,
                           store->error));
  recorder->analysis_began =
      clock_seconds() - json_number_value(json_object_get(recorder->entry, "seconds"));
  log_begin_task(&recorder->settings.log, clock_seconds());
  *observer = observing(recorder);
  return store_agree(store, frames_begin(&recorder->frames, analysis));
}

static Status stamp_seconds(const Recorder *recorder) {
  return summary_set(recorder->entry, "seconds",
                     summary_number(clock_seconds() - recorder->analysis_began),
                     recorder->store.error);
}

/* The checkpoint comes before the results, as the launcher may leave little time. */
static Status save(Recorder *recorder, Due due, const Snapshot *snapshot) {
  Store *store = &recorder->store;
  if (snapshot->position.under_way)
    TRY(stamp_seconds(recorder));
  if (due >= DUE_CHECKPOINT) {
    TRY(store_agree(store, spool_sync(&store->spool)));
    TRY(checkpoint_write(store, snapshot, true));
    recorder->has_checkpoint = true;
  }
  if (due < DUE_DEADLINE)
    return results_publish(store, false, false);
  return FAIL(store->error, HONE_STOPPED, "stopped at a checkpoint %s; --resume goes on",
              due == DUE_DEADLINE ? "as the wall time is nearly up" : "on request");
}

Status recorder_pause(Recorder *recorder, const Saved *items, int count) {
  const double began = clock_seconds();
  const bool interrupted = recorder->settings.stop && *recorder->settings.stop;
  const Due own = pacing_due(&recorder->pacing, began);
  double due = interrupted ? DUE_INTERRUPT : own;
  TRY(parallel_combine(recorder->store.layout->comm, MPI_MAX, &due, 1, recorder->store.error));
  if (due == DUE_NOTHING)
    return HONE_OK;
  Snapshot snapshot = recorder->snapshot;
  snapshot.items = items;
  snapshot.item_count = count;
  const Status status = save(recorder, (Due)due, &snapshot);
  pacing_did(&recorder->pacing, (Due)due, clock_seconds());
  recorder->output_seconds += clock_seconds() - began;
  return status;
}

static Status export_analysis(Recorder *recorder) {
  const double began = clock_seconds();
  const int analysis = recorder->snapshot.position.analysis;
  Arena arena = {.error = recorder->store.error};
  Status status = force_tables_write(&recorder->store, analysis, &arena);
  if (status == HONE_OK)
    status = envelope_tables_write(&recorder->store, analysis, &arena);
  if (status == HONE_OK)
    status = vtk_write(&recorder->store, analysis, &arena);
  arena_release(&arena);
  recorder->output_seconds += clock_seconds() - began;
  return status;
}

Status recorder_end_analysis(Recorder *recorder, Status status) {
  const bool refused_checkpoint = status == HONE_REFUSED && recorder->checkpoint.index;
  if (status == HONE_SYSTEM || refused_checkpoint)
    return status;
  checkpoint_close(&recorder->checkpoint);
  const Error cause = *recorder->store.error;
  TRY(stamp_seconds(recorder));
  TRY(export_analysis(recorder));
  if (status == HONE_STOPPED)
    return FAIL(recorder->store.error, status, "%s", cause.message);
  TRY(set_text(recorder, recorder->entry, "status", status == HONE_OK ? "completed" : "failed"));
  if (status != HONE_OK)
    TRY(set_text(recorder, recorder->entry, "message", cause.message));
  recorder->snapshot.position.analysis++;
  recorder->snapshot.position.under_way = false;
  recorder->pacing.may_stop = true;
  return HONE_OK;
}

/* The status and the one message of a run that has done all its analyses. */
static Status run_status(const Recorder *recorder) {
  const Model *model = recorder->store.model;
  Error *error = recorder->store.error;
  int failures = 0;
  for (int a = 0; a < model->analysis_count; a++)
    if (recorder_failed(recorder, a) && failures++ == 0)
      error_write(error, "analysis '%s': %s", model->analyses[a].name,
                  summary_find_text(entry_of(recorder, a), "message"));
  if (failures > 1)
    error_write(error, "%s (%d more failed: see " SUMMARY_FILE ")", error->message, failures - 1);
  return failures > 0 ? HONE_FAILED : HONE_OK;
}

static void tell_verdicts(Recorder *recorder) {
  Log *log = &recorder->settings.log;
  log_line(log, "results: open %s/" REPORT_FILE, recorder->store.directory);
  const char *name = NULL;
  json_t *entry = NULL;
  json_object_foreach(json_object_get(recorder->store.summary, "analyses"), name, entry) {
    log_line(log, "%s: %s after %s", name, summary_find_text(entry, "status"),
             duration_text(json_number_value(json_object_get(entry, "seconds"))).text);
    const json_t *verdict = json_object_get(entry, "verdict");
    for (size_t k = 0; k < json_array_size(verdict); k++)
      log_line(log, "  %s", json_string_value(json_array_get(verdict, k)));
  }
}

static Status remove_scaffolding(const Store *store) {
  return store_agree(store, store_leads(store) ? folder_tidy(&store->folder) : HONE_OK);
}

/* Until the last checkpoint says that the run has finished, an earlier one can repeat all this. */
static Status write_last_files(Recorder *recorder, bool stopped, Timings timings) {
  Store *store = &recorder->store;
  const double began = clock_seconds();
  double durable = recorder->has_checkpoint || began - recorder->opened > WORTH_SYNCING;
  TRY(parallel_combine(store->layout->comm, MPI_MAX, &durable, 1, store->error));
  TRY(results_publish(store, !stopped, !stopped && durable > 0));
  Status status = store_leads(store) ? report_write(store->directory, store->error) : HONE_OK;
  TRY(store_agree(store, status == HONE_OK ? HONE_OK : HONE_SYSTEM));
  timings.output = recorder->output_seconds + clock_seconds() - began;
  timings.total += clock_seconds() - began;
  TRY(profile_add(store->summary, recorder->snapshot.structure, &timings));
  if (store_leads(store))
    status = summary_write(store->summary, store->directory, durable > 0, store->error);
  TRY(store_agree(store, status));
  if (stopped)
    return HONE_OK;
  TRY(checkpoint_write(store, &recorder->snapshot, durable > 0));
  return remove_scaffolding(store);
}

Status recorder_finish(Recorder *recorder, bool stopped, Timings timings) {
  Store *store = &recorder->store;
  const Status status = stopped ? HONE_STOPPED : run_status(recorder);
  const Error cause = *store->error;
  if (recorder->was_finished) {
    log_line(&recorder->settings.log, "the run has already finished; nothing to resume");
    TRY(remove_scaffolding(store));
  } else {
    const char *outcome = status == HONE_OK ? "completed" : "failed";
    TRY(set_text(recorder, store->summary, "status", stopped ? "stopped" : outcome));
    if (status != HONE_OK)
      TRY(set_text(recorder, store->summary, "message", cause.message));
    TRY(write_last_files(recorder, stopped, timings));
  }
  tell_verdicts(recorder);
  *store->error = cause;
  return status;
}

void recorder_abandon(const Recorder *recorder) {
  const Store *store = &recorder->store;
  Error ignored;
  json_t *summary = NULL;
  if (!recorder->has_published || !store_leads(store) ||
      summary_read(store->directory, &summary, &ignored) != HONE_OK)
    return;
  if (summary_set(summary, "status", json_string("stopped"), &ignored) == HONE_OK &&
      summary_set(summary, "message", summary_text(store->error->message), &ignored) == HONE_OK &&
      summary_write(summary, store->directory, false, &ignored) == HONE_OK)
    (void)report_write(store->directory, &ignored);
  json_decref(summary);
}
