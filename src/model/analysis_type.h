/* What the lower layers know of a `type:` of analysis. Each is one file in types/, and one line of
   the table in types/types.h. */
#ifndef HONE_MODEL_ANALYSIS_TYPE_H
#define HONE_MODEL_ANALYSIS_TYPE_H

#include "base/words.h"
#include "model/model.h"

struct Field;
struct Job;
struct Reader;

/* What an analysis holds beside the structure, for the estimate of memory. */
typedef struct {
  double vectors, tangents; /* full vectors beyond a path's own, and stored tangents */
  bool doubles_divisions;   /* of the beams that are coarse or elastic, and of the few that yield */
} Workspace;

/* Any hook but `run` may be NULL. */
struct AnalysisType {
  const char *name;
  Words keys; /* beside name, type, load, constant, watch and store */

  /* Reads those keys, once the common ones have been read. */
  Status (*read)(struct Reader *reader, const struct Field *analysis, AnalysisSpec *spec);

  /* Refuses what cannot be run on this model, as far as can be told beforehand. No MPI. */
  Status (*check)(const Model *model, const AnalysisSpec *spec, Error *error);

  /* Writes the keys back, each as `, key: value`. */
  void (*write)(FILE *out, const Model *model, const AnalysisSpec *spec);

  /* Writes the analyses that confirm the shape it has found. It then has a NAME.model.yaml. */
  void (*write_proofs)(FILE *out, const Model *model, const AnalysisSpec *spec);

  /* Collective. Gives HONE_FAILED, on every rank alike, if it cannot finish. */
  Status (*run)(const struct Job *job);

  /* How many modes a later analysis may take as its imperfection. */
  int (*mode_count)(const AnalysisSpec *spec);

  Workspace (*workspace)(const AnalysisSpec *spec);

  /* If its steps are a load path, which may be thinned: the summary's key for the step that
     governs. Otherwise NULL. */
  const char *governing_step;

  bool envelope;    /* with several loads, it stores a state for each, and they have an envelope */
  bool modes_first; /* its modes matter more than its states */
};

enum { MOST_ANALYSIS_TYPES = 32 };

/* Ends with NULL. */
extern const AnalysisType *const ANALYSIS_TYPES[];

#define REFUSE_ANALYSIS(error, spec, format, ...)                                                  \
  REFUSE(error, (spec)->place, "analysis '%s': " format, (spec)->name, __VA_ARGS__)

bool analysis_uses_case(const AnalysisSpec *spec, int c);

/* For a type that takes only plain members, supports and loads: refuses the first that is not, by
   name. `instead` says what to use. */
Status analysis_refuse_parts(const Model *model, const AnalysisSpec *spec, const char *instead,
                             Error *error);

/* The first SpanLoad in the analysis's loads for which `wanted`, if given, holds; or NULL. `name`
   gets that of its case. */
const SpanLoad *analysis_find_span_load(const Model *model, const AnalysisSpec *spec,
                                        bool (*wanted)(const SpanLoad *), const char **name);

#endif
