#include "output/vtk.h"

#include <math.h>

#include "model/analysis_type.h"
#include "output/vtu.h"

/* Unless `store.every` is given, a path or a series of designs gets as many evenly spaced files as
   fit in SERIES_BYTES, and its peak. To reach SMOOTH_SERIES files it may take LARGE_BYTES. */
enum { SERIES_BYTES = 8 << 20, SMOOTH_SERIES = 10, LARGE_BYTES = 128 << 20 };

typedef struct {
  Store *store;
  const AnalysisSpec *spec;
  FrameList frames;
  int file_count; /* not counting the peak */
  Path folder;    /* NAME.vtk */
} Series;

static int count_files(const Series *series, FrameKind kind) {
  const bool long_series = kind == FRAME_DESIGN || series->spec->type->governing_step;
  if (kind == FRAME_MODE || !long_series || series->spec->store.every > 0)
    return series->frames.count;
  const double bytes = (double)vtu_bytes(series->store, &series->frames);
  const double smooth = fmin(SMOOTH_SERIES, LARGE_BYTES / bytes);
  const int count = (int)fmax(fmax(SERIES_BYTES / bytes, smooth), 1);
  return count < series->frames.count ? count : series->frames.count;
}

/* A series of one file is the last frame; a longer one has the first too. */
static bool is_chosen(const Series *series, int frame) {
  const int64_t last = series->frames.count - 1;
  const int64_t gaps = series->file_count - 1;
  if (frame == last || frame == series->frames.peak || frame == series->frames.governing)
    return true;
  return frame == 0 ? gaps > 0 : frame * gaps / last > (frame - 1) * gaps / last;
}

static Status name_file(const Series *series, int frame, Path *name) {
  return path_format(name, series->store->error, "%s/%s_%06d.vtu", series->folder.text,
                     series->frames.name.group, frame);
}

static Status write_own_files(const Series *series, Arena *arena) {
  const Store *store = series->store;
  Grid grid = {0};
  for (int frame = 0, turn = 0; frame < series->frames.count; frame++) {
    if (!is_chosen(series, frame) || turn++ % store->layout->ranks != store->layout->rank)
      continue;
    if (!grid.store)
      TRY(vtu_prepare(store, &series->frames, arena, &grid));
    Path name;
    NewFile file;
    TRY(name_file(series, frame, &name));
    TRY(file_begin(&file, store->directory, name.text, store->error));
    TRY(file_finish(&file, vtu_print(&grid, frame, file.stream)));
  }
  return HONE_OK;
}

static void print_attribute_text(const char *text, FILE *stream) {
  for (; *text; text++) {
    const bool special = *text == '&' || *text == '<' || *text == '>' || *text == '"';
    (void)fprintf(stream, special ? "&#%d;" : "%c", *text);
  }
}

/* The time is the step, since the load factor goes back and forth. */
static Status print_collection(const Series *series, FILE *stream) {
  (void)fputs("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n"
              "<Collection>\n",
              stream);
  for (int frame = 0, time = -1; frame < series->frames.count; frame++) {
    if (!is_chosen(series, frame))
      continue;
    Path name;
    TRY(name_file(series, frame, &name));
    time = series->frames.number[frame] > time ? series->frames.number[frame] : time + 1;
    (void)fprintf(stream, "<DataSet timestep=\"%d\" file=\"", time);
    print_attribute_text(name.text, stream);
    (void)fputs("\"/>\n", stream);
  }
  (void)fputs("</Collection>\n</VTKFile>\n", stream);
  return HONE_OK;
}

static Status write_collection(const Series *series, bool principal) {
  Store *store = series->store;
  Path suffix = {"pvd"};
  if (!principal)
    TRY(path_format(&suffix, store->error, "%s.pvd", series->frames.name.group));
  NewFile file;
  TRY(folder_begin_file(&store->folder, series->spec->name, suffix.text, &file));
  return file_finish(&file, print_collection(series, file.stream));
}

static Status begin_series(Series *series, int analysis, FrameKind kind, Arena *arena) {
  Store *store = series->store;
  TRY(frames_list(store, analysis, kind, arena, &series->frames));
  TRY(path_format(&series->folder, store->error, "%s.vtk", series->spec->name));
  series->file_count = count_files(series, kind);
  if (series->frames.count == 0 || !store_leads(store))
    return HONE_OK;
  Path path;
  TRY(folder_claim(&store->folder, series->folder.text));
  TRY(path_format(&path, store->error, "%s/%s", store->directory, series->folder.text));
  return folder_make(path.text, store->error);
}

Status vtk_write(Store *store, int analysis, Arena *arena) {
  const AnalysisSpec *spec = &store->model->analyses[analysis];
  const bool modes_first = spec->type->modes_first;
  const FrameKind kinds[FRAME_KINDS] = {FRAME_DESIGN, modes_first ? FRAME_MODE : FRAME_STEP,
                                        modes_first ? FRAME_STEP : FRAME_MODE};
  bool principal = true;
  for (int k = 0; k < FRAME_KINDS; k++) {
    Series series = {.store = store, .spec = spec};
    TRY(store_agree(store, begin_series(&series, analysis, kinds[k], arena)));
    if (series.frames.count == 0)
      continue;
    TRY(store_agree(store, write_own_files(&series, arena)));
    TRY(store_agree(store, store_leads(store) ? write_collection(&series, principal) : HONE_OK));
    principal = false;
  }
  return HONE_OK;
}
