/* The state that the stages of reading a model share, and the stages in their order. */
#ifndef HONE_INPUT_READER_H
#define HONE_INPUT_READER_H

#include "input/field.h"
#include "model/model.h"

/* In Reader.node_index: a node that no member meets. */
enum { DROPPED_NODE = -2 };

/* A bolt group's stiffnesses for a timber whose E is 1; `ry` is 0 for any other joint. */
typedef struct {
  double ry, ux;
  bool placed; /* its own row of Reader.joints has been given to a timber */
} BoltGroup;

extern const char *const GEOMETRY_ENDINGS[4];

/* The faces of an imported mesh, or of the key `faces`. */
typedef struct {
  int count;
  const int *start;   /* [count + 1] into `corners` */
  const int *corners; /* nodes, numbered as before any were dropped */
  bool *on_boundary;  /* [node_count], by the same numbers */
  int node_count;
} Faces;

typedef struct Reader {
  Model *model;
  Arena *scratch; /* ends with the reading */
  Error *error;
  NameTable material_names, shape_names, joint_names, case_names, analysis_names;
  NameTable combination_names;
  Combination *combinations; /* one for each of those; `weights` is NULL until it has been read */
  LIST(Joint) joints;
  BoltGroup *bolt_groups; /* one for each of joint_names */
  IdTable bolted_joints;  /* a bolt group and a material to a row of `joints` */
  IdTable node_ids;       /* to the node's number as written */
  int written_nodes;      /* before any were dropped */
  int *node_index;        /* from that number to its index, or DROPPED_NODE */
  IdTable member_ids;
  Faces faces;
  double size;      /* the longest side of the box round the nodes */
  double middle[3]; /* of that box */
  IntList selected; /* what select_nodes or select_members last found */
  int *stamps;      /* for each node or member, the last selection that named it */
  int selection_count;
  int64_t load_entries;
  LIST(const char *) remarks;
  LIST(const char *) warnings;
} Reader;

Status reader_tell(Reader *reader, bool warning, const char *format, ...) PRINTF_LIKE(3);
/* A remark tells what was done as a matter of course; a warning, what may be a mistake. */
#define reader_remark(reader, ...) reader_tell(reader, false, __VA_ARGS__)
#define reader_warn(reader, ...) reader_tell(reader, true, __VA_ARGS__)
/* A copy that belongs to the model. */
Status reader_keep_text(Reader *reader, const char *text, const char **kept);
/* Reads the file that `field` names, relative to the model's, and adds it to the fingerprint. */
Status reader_open(Reader *reader, Field field, TextFile *file);
/* text_decode, with a remark if the encoding was a guess. */
Status reader_decode(Reader *reader, TextFile *file);

Status read_materials(Reader *reader, Field materials);
Status read_sections(Reader *reader, Field sections);
Status read_joints(Reader *reader, Field joints);
/* `nodes`, `members`, `geometry` and `member_defaults`. */
Status read_frame(Reader *reader, Field root);
Status read_faces(Reader *reader, Field root);
Status read_supports(Reader *reader, Field supports);
Status read_loads(Reader *reader, Field loads);
Status read_combinations(Reader *reader, Field combinations);
Status read_analyses(Reader *reader, Field analyses);

/* Turns an end that names a bolt group into the joint that it makes in `material`. */
Status joint_in_timber(Reader *reader, int material, int *end);

/* The index of the node or member with that id. */
Status find_node(const Reader *reader, Field at, int64_t id, int *node);
Status find_member(const Reader *reader, Field at, int64_t id, int *member);

typedef struct {
  bool skip_dropped; /* pass over a node that no member meets, instead of refusing it */
  bool skip_repeats;
} Leniency;

/* Both fill reader->selected with distinct indices. */
Status select_nodes(Reader *reader, Field selection, Leniency leniency);
Status select_members(Reader *reader, Field selection);

/* `{x: [lowest, highest], z: 0}`, widened by round-off. */
Status read_box(const Reader *reader, Field field, Box *box);

/* A vector, or `radial` or `tangential` at that node, as a unit vector. */
Status read_direction(const Reader *reader, Field field, int node, Vec3 *direction);

/* Parts of an analysis. */
Status read_combination(Reader *reader, Field field, Combination *combination);
Status read_watches(Reader *reader, Field watches, AnalysisSpec *spec);

/* Refuses an `action`, such as "a moment", in a freedom that the node or the plane lacks. */
Status check_freedom_exists(const Reader *reader, Field at, int node, int freedom,
                            const char *action);

#endif
