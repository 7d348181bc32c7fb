/* hone: collapse, buckling and shape optimisation of space frames.

   A call that can fail gives a hone_status, and then puts one message in `error`, which may be
   NULL. A call that makes a handle leaves it NULL on failure, and every call that frees one takes
   NULL. Only the calls that take a session use MPI. Use hone from one thread at a time. */
#ifndef HONE_HONE_H
#define HONE_HONE_H

#include <mpi.h>
#include <signal.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include "hone/status.h"

#define HONE_VERSION "0.2.0"
#define HONE_API __attribute__((visibility("default")))

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  char message[1024];
} hone_error;

/* The library's version, which may be later than the header's HONE_VERSION. */
HONE_API const char *hone_version(void);

/* ---- Models ---------------------------------------------------------------------------------- */

/* Checked, and never changed. Every rank needs the whole of it. */
typedef struct hone_model hone_model;

HONE_API hone_status hone_model_read(const char *path, hone_model **model, hone_error *error);

/* From the text of a model file. `name` stands for it in messages, and anchors relative paths. */
HONE_API hone_status hone_model_parse(const char *text, const char *name, hone_model **model,
                                      hone_error *error);
HONE_API void hone_model_free(hone_model *model);

/* Prints sizes, section properties, load totals, and the memory that a run on `ranks` needs. */
HONE_API hone_status hone_model_describe(const hone_model *model, int ranks, FILE *out,
                                         hone_error *error);

/* Prints a model file. `arguments` [count] are a kind and its flags, as hone_generate_usage says.
 */
HONE_API hone_status hone_generate(int count, const char *const *arguments, FILE *out,
                                   hone_error *error);
HONE_API const char *hone_generate_usage(void);

/* Prints the catalogue's steel sections that match `pattern`, with their sizes and properties. It
   is a name, the start of one, or has the wildcards * and ?. NULL or "" prints the families. A
   pattern that matches none gives HONE_REFUSED, with the nearest names. */
HONE_API hone_status hone_sections(const char *pattern, FILE *out, hone_error *error);

/* A model being put together. Adding to it cannot fail: hone_builder_finish tells of any fault. */
typedef struct hone_builder hone_builder;

/* `text` is the rest of the model, in YAML's block style: materials, sections, analyses and so on,
   without the keys that the calls below fill. */
HONE_API hone_status hone_builder_create(const char *text, hone_builder **builder,
                                         hone_error *error);
HONE_API void hone_builder_free(hone_builder *builder);

HONE_API void hone_builder_node(hone_builder *builder, int64_t id, double x, double y, double z);

/* `options` is NULL, or as in a model file: "{ends: pinned}". */
HONE_API void hone_builder_member(hone_builder *builder, int64_t id, int64_t i, int64_t j,
                                  const char *section, const char *options);

/* `freedoms` is a list such as "ux, uy, uz". */
HONE_API void hone_builder_support(hone_builder *builder, int64_t node, const char *freedoms);

/* `force` is fx fy fz mx my mz, and `line` is qx qy qz. */
HONE_API void hone_builder_node_load(hone_builder *builder, const char *load_case, int64_t node,
                                     const double force[6]);
HONE_API void hone_builder_member_load(hone_builder *builder, const char *load_case, int64_t member,
                                       const double line[3]);

HONE_API hone_status hone_builder_finish(const hone_builder *builder, hone_model **model,
                                         hone_error *error);

/* ---- Running --------------------------------------------------------------------------------- */

/* How to run. By default: a new run, no time limit, a checkpoint every ten minutes, and silence. */
typedef struct hone_options hone_options;

HONE_API hone_status hone_options_create(hone_options **options, hone_error *error);
HONE_API void hone_options_free(hone_options *options);

/* What to do about an earlier run in the folder. A new run replaces only a finished one. */
typedef enum { HONE_START_NEW = 0, HONE_START_RESUME = 1, HONE_START_OVERWRITE = 2 } hone_start;
HONE_API void hone_options_set_start(hone_options *options, hone_start start);

/* Stops at a checkpoint before the session is `seconds` old. */
HONE_API void hone_options_set_walltime(hone_options *options, double seconds);
HONE_API void hone_options_set_checkpoint_every(hone_options *options, double seconds);

/* Stops at a checkpoint once `flag` is not 0 on some rank. A signal handler may set it. */
HONE_API void hone_options_set_stop_flag(hone_options *options, const volatile sig_atomic_t *flag);

/* Where rank 0 prints progress and warnings; either may be NULL. If `terminal` is not 0, progress
   is one line that changes. */
HONE_API void hone_options_set_log(hone_options *options, FILE *progress, FILE *warnings,
                                   int terminal);

/* With 0, runs a model even if it is not expected to fit in memory. */
HONE_API void hone_options_set_memory_check(hone_options *options, int check);

/* The ranks of one communicator, ready to run models. Every call on it is collective. */
typedef struct hone_session hone_session;

/* Starts MPI and PETSc if the caller has not. `petsc_options` [count] are as on a command line.
   After a failure there is a session only if this rank is stranded. */
HONE_API hone_status hone_session_open(MPI_Comm comm, int count, const char *const *petsc_options,
                                       hone_session **session, hone_error *error);

/* Ends what the session started. MPI cannot be started twice in one process. */
HONE_API void hone_session_close(hone_session *session);

/* If `status` is a failure on some rank, gives every rank the first such status and message. */
HONE_API hone_status hone_session_agree(hone_session *session, hone_status status,
                                        hone_error *error);

/* Runs the model's analyses, and writes the results into `directory`. `options` may be NULL. Every
   rank gets the same status and message, unless this rank is stranded. */
HONE_API hone_status hone_run(hone_session *session, const hone_model *model, const char *directory,
                              const hone_options *options, hone_error *error);

/* Not collective. Not 0 if this rank failed alone, and the others still wait for it inside MPI.
   Nothing can free them: print the message and call MPI_Abort. Takes NULL. */
HONE_API int hone_session_stranded(const hone_session *session);

/* ---- Results --------------------------------------------------------------------------------- */

/* A folder of results, open for reading on any rank. What is not there gives HONE_REFUSED. */
typedef struct hone_results hone_results;

HONE_API hone_status hone_results_open(const char *directory, hone_results **results,
                                       hone_error *error);
HONE_API void hone_results_close(hone_results *results);

/* Entries of summary.json, by a key such as "analyses/push/peak_factor" or
   "analyses/modes/factors/0". A null is NaN, and a flag 0 or 1. A text lasts as long as `results`.
   A count is the length of a list. */
HONE_API hone_status hone_results_number(const hone_results *results, const char *key,
                                         double *number, hone_error *error);
HONE_API hone_status hone_results_text(const hone_results *results, const char *key,
                                       const char **text, hone_error *error);
HONE_API hone_status hone_results_count(const hone_results *results, const char *key, size_t *count,
                                        hone_error *error);

/* Datasets of results.h5, by a path such as "analyses/push/steps/displacement". A row is an entry
   of the first dimension, and `width` is the numbers in it. */
HONE_API hone_status hone_results_size(const hone_results *results, const char *dataset,
                                       size_t *rows, size_t *width, hone_error *error);

/* Read `rows` rows from `first` on, into `values`, which has room for `capacity` numbers. */
HONE_API hone_status hone_results_read(const hone_results *results, const char *dataset,
                                       size_t first, size_t rows, double *values, size_t capacity,
                                       hone_error *error);
HONE_API hone_status hone_results_read_integers(const hone_results *results, const char *dataset,
                                                size_t first, size_t rows, int64_t *values,
                                                size_t capacity, hone_error *error);

/* Writes report.html again from the results in `directory`. */
HONE_API hone_status hone_report(const char *directory, hone_error *error);

#ifdef __cplusplus
}
#endif

#endif
