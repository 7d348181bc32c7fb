#include <math.h>

#include "api/handles.h"
#include "base/words.h"
#include "output/report/report.h"
#include "output/results_file.h"

/* results.h5 is opened for each call, since an open file keeps the caller's HDF5 errors silent. */
struct hone_results {
  json_t *summary;
  Path summary_path, file_path;
};

static Status open_results(const char *directory, hone_results *results, Error *error) {
  TRY(path_format(&results->summary_path, error, "%s/" SUMMARY_FILE, directory));
  TRY(path_format(&results->file_path, error, "%s/" RESULTS_FILE, directory));
  return summary_read(directory, &results->summary, error);
}

hone_status hone_results_open(const char *directory, hone_results **results, hone_error *error) {
  Error cause;
  TRY(NEW_HANDLE(*results, error));
  const Status status = open_results(directory, *results, &cause);
  if (status != HONE_OK) {
    hone_results_close(*results);
    *results = NULL;
  }
  return hand_back(status, &cause, error);
}

void hone_results_close(hone_results *results) {
  if (results)
    json_decref(results->summary);
  free(results);
}

static Status expect(const hone_results *results, bool found, const char *kind, const char *key,
                     hone_error *error) {
  Error cause;
  const Place place = {results->summary_path.text, 0};
  return hand_back(found ? HONE_OK : REFUSE(&cause, place, "there is no %s at '%s'", kind, key),
                   &cause, error);
}

hone_status hone_results_number(const hone_results *results, const char *key, double *number,
                                hone_error *error) {
  const json_t *entry = summary_find(results->summary, key);
  *number = json_is_number(entry) ? json_number_value(entry) : NAN;
  if (json_is_boolean(entry))
    *number = json_is_true(entry);
  return expect(results, !isnan(*number) || json_is_null(entry), "number", key, error);
}

hone_status hone_results_text(const hone_results *results, const char *key, const char **text,
                              hone_error *error) {
  *text = json_string_value(summary_find(results->summary, key));
  return expect(results, *text, "text", key, error);
}

hone_status hone_results_count(const hone_results *results, const char *key, size_t *count,
                               hone_error *error) {
  const json_t *entry = summary_find(results->summary, key);
  *count = json_array_size(entry);
  return expect(results, json_is_array(entry), "list", key, error);
}

static Status open_dataset(const hone_results *results, const char *dataset, H5File *file,
                           Array *array, Error *error) {
  TRY(h5_open(file, results->file_path.text, error));
  TRY(h5_check_format(file, RESULTS_FORMAT, RESULTS_VERSION, NULL));
  return h5_read_size(file, dataset, array);
}

hone_status hone_results_size(const hone_results *results, const char *dataset, size_t *rows,
                              size_t *width, hone_error *error) {
  Error cause;
  H5File file;
  Array array = {0};
  const Status status = open_dataset(results, dataset, &file, &array, &cause);
  *rows = (size_t)array.size[0];
  *width = (size_t)array_row_items(array);
  return hand_back(h5_close(&file, status), &cause, error);
}

static Status read_open_dataset(H5File *file, const char *dataset, Array array, Rows rows,
                                Buffer buffer) {
  const Place place = {file->path, 0};
  if (rows.first < 0 || rows.count < 0 || rows.count > array.size[0] - rows.first)
    return REFUSE(file->error, place, "%s has only %lld rows", dataset, (long long)array.size[0]);
  if (rows.count * array_row_items(array) > buffer.capacity)
    return REFUSE(file->error, place, "these rows of %s need room for %lld numbers", dataset,
                  (long long)(rows.count * array_row_items(array)));
  return h5_read_rows(file, dataset, rows, buffer);
}

static Status read_dataset(const hone_results *results, const char *dataset, Rows rows,
                           Buffer buffer, hone_error *error) {
  Error cause;
  H5File file;
  Array array = {0};
  Status status = open_dataset(results, dataset, &file, &array, &cause);
  if (status == HONE_OK)
    status = read_open_dataset(&file, dataset, array, rows, buffer);
  return hand_back(h5_close(&file, status), &cause, error);
}

hone_status hone_results_read(const hone_results *results, const char *dataset, size_t first,
                              size_t rows, double *values, size_t capacity, hone_error *error) {
  return read_dataset(results, dataset, (Rows){(int64_t)first, (int64_t)rows},
                      (Buffer){ITEM_DOUBLE, values, (int64_t)capacity}, error);
}

hone_status hone_results_read_integers(const hone_results *results, const char *dataset,
                                       size_t first, size_t rows, int64_t *values, size_t capacity,
                                       hone_error *error) {
  return read_dataset(results, dataset, (Rows){(int64_t)first, (int64_t)rows},
                      (Buffer){ITEM_INT64, values, (int64_t)capacity}, error);
}

typedef struct {
  const char *directory;
  Error error;
} Reporting;

static Status write_report(void *context) {
  Reporting *reporting = context;
  return report_write(reporting->directory, &reporting->error);
}

hone_status hone_report(const char *directory, hone_error *error) {
  Reporting reporting = {.directory = directory};
  return hand_back(with_c_numbers(write_report, &reporting, &reporting.error), &reporting.error,
                   error);
}
