#include "output/recorder/observing.h"

#include <math.h>

#include "output/model_yaml.h"
#include "output/tables.h"

static const AnalysisSpec *analysis(const Recorder *recorder) {
  return &recorder->store.model->analyses[recorder->snapshot.position.analysis];
}

static Status timed(Recorder *recorder, double began, Status status) {
  recorder->output_seconds += clock_seconds() - began;
  return status;
}

static json_t *to_json(SummaryValue value) {
  switch (value.kind) {
  case SUMMARY_NUMBER:
    return summary_number(value.number);
  case SUMMARY_INTEGER:
    return json_integer(llround(value.number));
  case SUMMARY_FLAG:
    return json_boolean(value.number != 0);
  case SUMMARY_TEXT:
    return summary_text(value.text);
  case SUMMARY_EMPTY_LIST:
    return json_array();
  }
  return NULL;
}

static Status on_value(void *context, const char *key, SummaryValue value) {
  Recorder *recorder = context;
  return summary_set(recorder->entry, key, to_json(value), recorder->store.error);
}

static Status on_note(void *context, NoteKind kind, const char *text) {
  Recorder *recorder = context;
  Log *log = &recorder->settings.log;
  if (kind == NOTE_INFO) {
    log_line(log, "%s: %s", analysis(recorder)->name, text);
    return HONE_OK;
  }
  if (kind == NOTE_HEADLINE)
    return summary_made(json_array_insert_new(json_object_get(recorder->entry, "verdict"), 0,
                                              summary_text(text)) == 0,
                        recorder->store.error);
  if (kind == NOTE_WARNING)
    log_warning(log, "%s: %s", analysis(recorder)->name, text);
  return summary_list_text(recorder->entry, kind == NOTE_WARNING ? "warnings" : "verdict", text,
                           recorder->store.error);
}

static Status on_row(void *context, const Row *row) {
  Recorder *recorder = context;
  const double began = clock_seconds();
  return timed(recorder, began,
               tables_add_row(&recorder->store, recorder->snapshot.position.analysis, row));
}

static Status on_column(void *context, const char *table, int column, Arena *arena, double **values,
                        int *count) {
  const Recorder *recorder = context;
  return tables_read_column(&recorder->store, recorder->snapshot.position.analysis, table, column,
                            arena, values, count);
}

static bool on_wants(void *context, const Frame *frame) {
  const Recorder *recorder = context;
  return frames_want(&recorder->frames, frame);
}

static Status tell_of_thinning(Recorder *recorder, int stride) {
  if (stride == 1 || stride == json_integer_value(json_object_get(recorder->entry, "stored_every")))
    return HONE_OK;
  log_line(&recorder->settings.log,
           "%s: storing the fields of one step in %d, and of peaks and the last; "
           "`store: {every: N}` chooses",
           analysis(recorder)->name, stride);
  return summary_set(recorder->entry, "stored_every", json_integer(stride), recorder->store.error);
}

static Status on_frame(void *context, const Frame *frame) {
  Recorder *recorder = context;
  if (!frames_want(&recorder->frames, frame))
    return HONE_OK;
  const double began = clock_seconds();
  TRY(tell_of_thinning(recorder, frames_stride(&recorder->frames, frame->kind)));
  return timed(recorder, began, frames_add(&recorder->frames, frame));
}

static Status write_best_shape(Recorder *recorder, const double *heights) {
  Store *store = &recorder->store;
  NewFile file;
  TRY(folder_begin_file(&store->folder, analysis(recorder)->name, "model.yaml", &file));
  return file_finish(&file, model_write_yaml(store->model, heights, analysis(recorder), file.stream,
                                             store->error));
}

static Status on_best_shape(void *context, const double *heights) {
  Recorder *recorder = context;
  const double began = clock_seconds();
  const Status status =
      store_leads(&recorder->store) ? write_best_shape(recorder, heights) : HONE_OK;
  return timed(recorder, began, store_agree(&recorder->store, status));
}

static void on_progress(void *context, double done, const char *text) {
  Recorder *recorder = context;
  log_progress(&recorder->settings.log, clock_seconds(), analysis(recorder)->name, done, text);
}

static Status on_pause(void *context, const Saved *items, int count) {
  Recorder *recorder = context;
  checkpoint_close(&recorder->checkpoint);
  recorder->snapshot.position.under_way = true;
  return recorder_pause(recorder, items, count);
}

static int on_resumed_format(void *context) {
  const Recorder *recorder = context;
  return recorder->checkpoint.index ? recorder->checkpoint.format : 0;
}

static Status on_resume(void *context, const Saved *items, int count, bool with_state,
                        bool *resumed) {
  Recorder *recorder = context;
  *resumed = recorder->checkpoint.index;
  if (!*resumed)
    return HONE_OK;
  const double began = clock_seconds();
  Snapshot snapshot = recorder->snapshot;
  snapshot.items = items;
  snapshot.item_count = count;
  TRY(checkpoint_read_numbers(&recorder->checkpoint, &snapshot));
  if (with_state) {
    TRY(checkpoint_read_state(&recorder->checkpoint, &snapshot));
    checkpoint_close(&recorder->checkpoint);
  }
  return timed(recorder, began, HONE_OK);
}

Observer observing(Recorder *recorder) {
  return (Observer){.context = recorder,
                    .value = on_value,
                    .note = on_note,
                    .row = on_row,
                    .column = on_column,
                    .wants = on_wants,
                    .frame = on_frame,
                    .best_shape = on_best_shape,
                    .progress = on_progress,
                    .pause = on_pause,
                    .resumed_format = on_resumed_format,
                    .resume = on_resume};
}
