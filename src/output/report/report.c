#include "output/report/report.h"

#include <string.h>

#include "output/files.h"
#include "output/report/history.h"
#include "output/report/page.h"
#include "output/report/series.h"
#include "output/summary.h"

typedef struct {
  const char *directory;
  Packer packer;
  json_t *data;     /* all that the page is given; it owns the two below */
  json_t *summary;  /* without its analyses */
  json_t *analyses; /* a list of {name, summary, ...} */
} Report;

/* As a list, since JavaScript would put names such as "2" out of order. */
static Status list_analyses(Report *report) {
  const Packer *packer = &report->packer;
  TRY(pack_set(packer, report->data, "analyses", report->analyses = json_array()));
  json_t *all = json_object_get(report->summary, "analyses");
  for (void *at = json_object_iter(all); at; at = json_object_iter_next(all, at))
    TRY(pack_append(packer, report->analyses,
                    json_pack("{ss sO}", "name", json_object_iter_key(at), "summary",
                              json_object_iter_value(at))));
  (void)json_object_del(report->summary, "analyses");
  (void)json_object_del(report->summary, "profile");
  return HONE_OK;
}

/* A missing or damaged file costs the page a figure, and the page says so. */
static Status tolerate(const Report *report, Status status) {
  if (status != HONE_REFUSED)
    return status;
  Error *error = report->packer.error;
  return summary_list_text(report->data, "problems", error->message, error);
}

static Status pack_fields(Report *report, H5File *file, Arena *arena) {
  StoredModel model = {0};
  DisplayMesh mesh;
  TRY(stored_model_read(file, arena, &model));
  TRY(display_mesh_create(&model, arena, &mesh));
  json_t *entry = json_object();
  TRY(pack_set(&report->packer, report->data, "mesh", entry));
  TRY(display_mesh_pack(&mesh, &report->packer, arena, entry));

  const SeriesSource source = {file, &mesh, &report->packer,
                               (int)json_array_size(report->analyses)};
  for (int k = 0; k < source.analysis_count; k++)
    TRY(tolerate(report, series_pack_all(&source, json_array_get(report->analyses, k))));
  return HONE_OK;
}

static Status pack_results_file(Report *report) {
  Error *error = report->packer.error;
  Path path;
  TRY(path_format(&path, error, "%s/" RESULTS_FILE, report->directory));
  Arena arena = {.error = error};
  H5File file;
  Status status = h5_open(&file, path.text, error);
  if (status == HONE_OK)
    status = pack_fields(report, &file, &arena);
  arena_release(&arena);
  return h5_close(&file, status);
}

static void write_element(const Packer *packer, const char *tag, const json_t *text) {
  if (!json_is_string(text))
    return;
  fprintf(packer->stream, "<%s>", tag);
  pack_text(packer, json_string_value(text));
  fprintf(packer->stream, "</%s>\n", tag);
}

/* For a mail preview, or any other reader that runs no scripts. */
static void write_plain_verdict(const Report *report) {
  const Packer *packer = &report->packer;
  fputs("<noscript>\n", packer->stream);
  write_element(packer, "h1", json_object_get(report->summary, "title"));
  write_element(packer, "p", json_object_get(report->summary, "message"));
  for (size_t k = 0; k < json_array_size(report->analyses); k++) {
    const json_t *analysis = json_array_get(report->analyses, k);
    const json_t *summary = json_object_get(analysis, "summary");
    write_element(packer, "h2", json_object_get(analysis, "name"));
    write_element(packer, "p", json_object_get(summary, "status"));
    const json_t *lists[] = {json_object_get(summary, "verdict"),
                             json_object_get(summary, "warnings")};
    for (int list = 0; list < 2; list++)
      for (size_t line = 0; line < json_array_size(lists[list]); line++)
        write_element(packer, "p", json_array_get(lists[list], line));
  }
  fputs("<p>The figures and tables need JavaScript.</p>\n</noscript>\n", packer->stream);
}

/* Copies the page up to `marker`, and gives what follows that. */
static const char *copy_until(const Packer *packer, const char *page, const char *marker) {
  const char *found = strstr(page, marker);
  fprintf(packer->stream, "%.*s", (int)(found - page), page);
  return found + strlen(marker);
}

static Status write_page(Report *report) {
  const Packer *packer = &report->packer;
  const char *page = copy_until(packer, (const char *)REPORT_PAGE, "<!--title-->");
  pack_text(packer, json_string_value(json_object_get(report->summary, "title")));
  page = copy_until(packer, page, "<!--results-->");
  write_plain_verdict(report);
  for (size_t k = 0; k < json_array_size(report->analyses); k++)
    TRY(tolerate(report,
                 history_pack(report->directory, packer, json_array_get(report->analyses, k))));
  TRY(tolerate(report, pack_results_file(report)));
  TRY(pack_tree(packer, report->data));
  fputs(page, packer->stream);
  return HONE_OK;
}

static Status write_file(Report *report) {
  TRY(summary_read(report->directory, &report->summary, report->packer.error));
  TRY(pack_set(&report->packer, report->data, "summary", report->summary));
  TRY(list_analyses(report));
  NewFile file;
  TRY(file_begin(&file, report->directory, REPORT_FILE, report->packer.error));
  report->packer.stream = file.stream;
  return file_finish(&file, write_page(report));
}

Status report_write(const char *directory, Error *error) {
  Error own = {""}; /* so that a tolerated fault does not replace the run's message */
  Report report = {.directory = directory, .packer = {.error = &own}, .data = json_object()};
  const Status status = write_file(&report);
  json_decref(report.data);
  if (status != HONE_OK)
    *error = own;
  return status;
}
