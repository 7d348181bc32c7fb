/* Nodes and members from CSV. Each row becomes the value that a model file would give. */
#include <string.h>

#include "input/frame.h"
#include "input/table.h"

enum { MAX_PARTS = 3 };

static const char *const NODE_COLUMNS[] = {"id", "x", "y", "z"};
static const char *const MEMBER_COLUMNS[] = {
    "id",         "i",          "j",          "section",   "divisions",  "element",
    "roll",       "ends",       "end_i",      "end_j",     "warping",    "warping_i",
    "warping_j",  "bow",        "bow_y",      "bow_z",     "up",         "up_x",
    "up_y",       "up_z",       "only",       "prestress", "offset_i_x", "offset_i_y",
    "offset_i_z", "offset_j_x", "offset_j_y", "offset_j_z"};

/* An option has a column of its own, and may have one for each part in the columns after it. */
static const struct {
  int column, parts;
} OPTIONS[] = {{3, 0}, {4, 0}, {5, 0}, {6, 0}, {7, 2}, {10, 2}, {13, 2}, {16, 3}, {20, 0}, {21, 0}};

enum {
  OPTION_COUNT = sizeof OPTIONS / sizeof *OPTIONS,
  FIRST_OFFSET_COLUMN = 22,
  /* Roll, the parts of bow and up, prestress and the offsets. */
  REAL_MEMBER_COLUMNS = 1 << 6 | 3 << 14 | 7 << 17 | 0177 << 21
};

typedef struct {
  Value items[4]; /* id, i, j, options */
  Value pairs[2 * (OPTION_COUNT + 1)];
  Value arms[2], offsets[2][3];
  Value parts[OPTION_COUNT][MAX_PARTS + 1];
} MemberRow;

static Value text_value(const Table *table, const char *text) {
  return (Value){.line = table->csv.line, .kind = *text ? VALUE_TEXT : VALUE_NULL, .text = text};
}

static Value group_value(const Table *table, ValueKind kind, const Value *items, int count) {
  return (Value){.line = table->csv.line, .kind = kind, .count = (unsigned)count, .items = items};
}

/* In a table of whole numbers, 1.000 is more likely a thousand than one. */
static Status read_id_cell(Table *table, int column, Value *value) {
  *value = text_value(table, table_cell(table, column));
  const char *mark = strpbrk(value->text, ".,");
  if (!mark || strspn(mark + 1, "0123456789") != 3 || table->csv.separator == ',')
    return HONE_OK;
  return REFUSE(table->source.error, ((Place){table->file.path, value->line}),
                "the id '%.60s' is ambiguous: save ids with no decimals or thousands separator",
                value->text);
}

Status read_node_table(Frame *frame, Field path) {
  Table table;
  TRY(table_open(frame->reader, path, (Columns){WORDS_OF(NODE_COLUMNS), 4, 016}, &table));
  TRY(frame_reserve_nodes(frame, table.row_count));
  for (int k = 0; k < table.row_count; k++) {
    Value cells[4];
    TRY(table_next_row(&table));
    TRY(read_id_cell(&table, 0, &cells[0]));
    for (int column = 1; column < 4; column++)
      cells[column] = text_value(&table, table_cell(&table, column));
    const Value row = group_value(&table, VALUE_LIST, cells, 4);
    TRY(frame_read_node(frame, (Field){&table.source, "a node", &row, row.line}));
  }
  return HONE_OK;
}

/* "[a, b]", "a b" and "a;b" are lists; the name of a joint stays whole. */
static Value split_cell(const Reader *reader, const Table *table, char *cell, Value *parts) {
  if (name_table_find(&reader->joint_names, cell) != NOT_FOUND)
    return text_value(table, cell);
  int count = 0;
  char *rest = NULL;
  for (const char *part = strtok_r(cell, "[], ;", &rest); part && count <= MAX_PARTS;
       part = strtok_r(NULL, "[], ;", &rest))
    parts[count++] = text_value(table, part);
  return count == 1 ? parts[0] : group_value(table, VALUE_LIST, parts, count);
}

/* Gives a null value where the row says nothing of the option. */
static Status read_option(const Reader *reader, Table *table, int option, Value *parts,
                          Value *value) {
  const int column = OPTIONS[option].column;
  const int count = OPTIONS[option].parts;
  char *whole = table_cell(table, column);
  int filled = 0;
  for (int k = 0; k < count; k++) {
    parts[k] = text_value(table, table_cell(table, column + 1 + k));
    filled += parts[k].kind == VALUE_TEXT;
  }
  if (filled == 0) {
    *value =
        count > 0 && *whole ? split_cell(reader, table, whole, parts) : text_value(table, whole);
    return HONE_OK;
  }
  *value = group_value(table, VALUE_LIST, parts, count);
  if (filled == count && !*whole)
    return HONE_OK;
  return REFUSE(reader->error, ((Place){table->file.path, table->csv.line}),
                "give either %s, or all of %s to %s", MEMBER_COLUMNS[column],
                MEMBER_COLUMNS[column + 1], MEMBER_COLUMNS[column + count]);
}

/* Empty cells are 0. Gives whether any is filled. */
static bool read_offsets(Table *table, MemberRow *row, Value pair[2]) {
  bool any = false;
  for (int k = 0; k < 6; k++) {
    const char *cell = table_cell(table, FIRST_OFFSET_COLUMN + k);
    any |= *cell != '\0';
    row->offsets[k / 3][k % 3] = text_value(table, *cell ? cell : "0");
    row->arms[k / 3] = group_value(table, VALUE_LIST, row->offsets[k / 3], 3);
  }
  pair[0] = text_value(table, "offset");
  pair[1] = group_value(table, VALUE_LIST, row->arms, 2);
  return any;
}

static Status fill_member_row(const Reader *reader, Table *table, MemberRow *row) {
  for (int column = 0; column < 3; column++)
    TRY(read_id_cell(table, column, &row->items[column]));
  int count = 0;
  for (int option = 0; option < OPTION_COUNT; option++) {
    Value *pair = &row->pairs[2 * (size_t)count];
    pair[0] = text_value(table, MEMBER_COLUMNS[OPTIONS[option].column]);
    TRY(read_option(reader, table, option, row->parts[option], &pair[1]));
    count += pair[1].kind != VALUE_NULL;
  }
  count += read_offsets(table, row, &row->pairs[2 * (size_t)count]);
  row->items[3] = group_value(table, VALUE_MAP, row->pairs, count);
  return HONE_OK;
}

Status read_member_table(Frame *frame, Field path) {
  Table table;
  const Columns columns = {WORDS_OF(MEMBER_COLUMNS), 3, REAL_MEMBER_COLUMNS};
  TRY(table_open(frame->reader, path, columns, &table));
  TRY(frame_reserve_members(frame, table.row_count));
  for (int k = 0; k < table.row_count; k++) {
    MemberRow cells;
    TRY(table_next_row(&table));
    TRY(fill_member_row(frame->reader, &table, &cells));
    const Value row = group_value(&table, VALUE_LIST, cells.items, 4);
    TRY(frame_read_member(frame, (Field){&table.source, "a member", &row, row.line}));
  }
  return HONE_OK;
}
