#include "output/envelope_tables.h"

#include <string.h>

#include "model/analysis_type.h"
#include "output/csv.h"
#include "output/frames.h"
#include "output/shared_text.h"

/* Of a rank's block, which keeps its text small though the loads' labels may be long. */
enum { BLOCK_ITEMS = 256, MOST_VALUES = 18 * BLOCK_ITEMS };

typedef struct {
  const char *field, *table, *header;
  const char *const *names; /* [6] */
  int stations;             /* 1 for a node */
  bool supports_only;
} Kind;

static const Kind KINDS[] = {{"force", "envelope-forces",
                              "member,at,item,min,min_load,max,max_load\n", MEMBER_FORCE_NAMES, 3,
                              false},
                             {"reaction", "envelope-reactions",
                              "node,item,min,min_load,max,max_load\n", NODE_FORCE_NAMES, 1, true},
                             {"displacement", "envelope-displacements",
                              "node,item,min,min_load,max,max_load\n", FREEDOM_NAMES, 1, false}};

typedef struct {
  double value;
  int load;
} Bound;

typedef struct {
  Store *store;
  FrameList steps;
  const Kind *kind;
  const char **labels; /* [steps.count] as cells */
  double *values;      /* [MOST_VALUES] */
  Bound (*bounds)[2];  /* [MOST_VALUES] the least and the most */
  char *text;
} Envelope;

static Status find_bounds(Envelope *envelope, const Stream *stream, Rows block) {
  for (int load = 0; load < envelope->steps.count; load++) {
    TRY(spool_read_part(&envelope->store->spool, stream, load, block, envelope->values));
    for (int64_t k = 0; k < block.count * 6 * envelope->kind->stations; k++) {
      const Bound offered = {envelope->values[k], load};
      Bound *bounds = envelope->bounds[k];
      if (load == 0 || offered.value < bounds[0].value)
        bounds[0] = offered;
      if (load == 0 || offered.value > bounds[1].value)
        bounds[1] = offered;
    }
  }
  return HONE_OK;
}

static int64_t put_block(const Envelope *envelope, Rows block) {
  const Model *model = envelope->store->model;
  const Kind *kind = envelope->kind;
  const int width = 6 * kind->stations;
  char *to = envelope->text;
  for (int64_t k = 0; k < block.count * width; k++) {
    const int64_t item = block.first + k / width;
    if (kind->supports_only && !node_is_supported(&model->nodes[item]))
      continue;
    to = csv_put_integer(to,
                         (uint64_t)(width > 6 ? model->members[item].id : model->nodes[item].id));
    if (width > 6)
      to = stpcpy(stpcpy(to, ","), STATION_NAMES[k % width / 6]);
    to = stpcpy(stpcpy(to, ","), kind->names[k % 6]);
    for (const Bound *bound = envelope->bounds[k]; bound < envelope->bounds[k] + 2; bound++) {
      to = csv_put_number(stpcpy(to, ","), bound->value);
      to = stpcpy(stpcpy(to, ","), envelope->labels[bound->load]);
    }
    *to++ = '\n';
  }
  return to - envelope->text;
}

static Status write_rows(Envelope *envelope, const Stream *stream, SharedText *file) {
  const Layout *layout = envelope->store->layout;
  const int64_t items = stream->array.size[1];
  for (int64_t first = 0; first < items; first += (int64_t)BLOCK_ITEMS * layout->ranks) {
    const int64_t own = first + (int64_t)BLOCK_ITEMS * layout->rank;
    const int64_t left = items > own ? items - own : 0;
    const Rows block = {own, left < BLOCK_ITEMS ? left : BLOCK_ITEMS};
    const Status status = block.count > 0 ? find_bounds(envelope, stream, block) : HONE_OK;
    TRY(shared_text_add(file, status, envelope->text,
                        status == HONE_OK ? put_block(envelope, block) : 0));
  }
  return HONE_OK;
}

static Status take_room(Envelope *envelope, const AnalysisSpec *spec, Arena *arena) {
  size_t longest = 0;
  TRY(TAKE(arena, envelope->labels, spec->load_count));
  for (int k = 0; k < spec->load_count; k++) {
    char *cell = NULL;
    const size_t room = 2 * strlen(spec->loads[k].label) + 4; /* if every character is a quote */
    TRY(TAKE(arena, cell, room));
    FILE *stream = fmemopen(cell, room, "w");
    if (!stream)
      return FAIL(arena->error, HONE_SYSTEM, "out of memory");
    csv_print_text(stream, spec->loads[k].label);
    (void)fclose(stream);
    longest = strlen(cell) > longest ? strlen(cell) : longest;
    envelope->labels[k] = cell;
  }
  TRY(TAKE(arena, envelope->values, MOST_VALUES));
  TRY(TAKE(arena, envelope->bounds, MOST_VALUES));
  return TAKE(arena, envelope->text, MOST_VALUES * (2 * longest + (size_t)4 * CSV_CELL_BYTES));
}

Status envelope_tables_write(Store *store, int analysis, Arena *arena) {
  const AnalysisSpec *spec = &store->model->analyses[analysis];
  Envelope envelope = {.store = store};
  if (!spec->type->envelope || spec->load_count < 2)
    return HONE_OK;
  TRY(store_agree(store, frames_list(store, analysis, FRAME_STEP, arena, &envelope.steps)));
  if (envelope.steps.count != spec->load_count)
    return HONE_OK;
  TRY(store_agree(store, take_room(&envelope, spec, arena)));
  for (size_t k = 0; k < sizeof KINDS / sizeof *KINDS; k++) {
    const Stream *stream = frames_field(store, &envelope.steps, KINDS[k].field);
    SharedText file;
    if (!stream)
      continue;
    envelope.kind = &KINDS[k];
    TRY(shared_text_begin(&file, store, analysis, KINDS[k].table, KINDS[k].header));
    TRY(shared_text_finish(&file, write_rows(&envelope, stream, &file)));
  }
  return HONE_OK;
}
