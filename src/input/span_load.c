#include "input/span_load.h"

#include <inttypes.h>

#define LINE_KEYS "qx", "qy", "qz"
#define POINT_KEYS "fx", "fy", "fz", "mx", "my", "mz"

/* As a share of a load in member axes: what round-off may leave out of a plane. */
static const double IN_PLANE = 1e-6;

/* The first of `keys` that the item has; one with no value if there is none. */
static Field first_given(Field item, Words keys) {
  Field field = field_get(item, keys.items[0]);
  for (int k = 1; k < keys.count && !field.value; k++)
    field = field_get(item, keys.items[k]);
  return field;
}

static Status read_point(Field item, SpanLoad *load) {
  const Field at = field_get(item, "at"), stray = first_given(item, WORDS(LINE_KEYS, "over"));
  if (stray.value)
    return REFUSE_FIELD(stray, "%s is for a line load, and this is a point load: give two items",
                        stray.key);
  if (!at.value)
    return REFUSE_FIELD(item, "a force or moment on a member needs at, a share of its length");
  TRY(read_number(at, ANY_NUMBER, &load->over[0]));
  if (load->over[0] < 0 || load->over[0] > 1)
    return REFUSE_FIELD(at, "at (%g) is outside the member: it is a share of the length, 0 to 1",
                        load->over[0]);
  load->over[1] = load->over[0];
  for (int d = 0; d < 6; d++)
    TRY(read_number(field_get(item, NODE_FORCE_NAMES[d]), ANY_NUMBER, &load->value[d]));
  return HONE_OK;
}

static Status read_line(Field item, SpanLoad *load) {
  const Words keys = WORDS(LINE_KEYS);
  const Field over = field_get(item, "over");
  if (!first_given(item, keys).value)
    return REFUSE_FIELD(item, "this load needs %s, or a force or moment with at",
                        words_list(keys).text);
  if (field_get(item, "at").value)
    return REFUSE_FIELD(item, "at is for a force or moment; a line load on a part takes over");
  for (int d = 0; d < 3; d++) {
    Field ends[2];
    TRY(read_pair(field_get(item, keys.items[d]), ends));
    for (int end = 0; end < 2; end++)
      TRY(read_number(ends[end], ANY_NUMBER, &load->value[3 * end + d]));
  }
  TRY(read_numbers(over, 2, load->over));
  if (!(0 <= load->over[0] && load->over[0] < load->over[1] && load->over[1] <= 1))
    return REFUSE_FIELD(over,
                        "over [%g, %g] is outside the member, or runs backwards: it is two rising "
                        "shares of the length, 0 to 1",
                        load->over[0], load->over[1]);
  return HONE_OK;
}

Status read_span_load(Field item, SpanLoad *load) {
  int axes = 0;
  TRY(check_keys(item, WORDS("members"),
                 WORDS(LINE_KEYS, "over", POINT_KEYS, "at", "axes", "height", "follow",
                       "temperature", "strain")));
  TRY(read_choice(field_get(item, "axes"), WORDS("global", "member"), &axes));
  *load = (SpanLoad){.concentrated = first_given(item, WORDS(POINT_KEYS)).value != NULL,
                     .member_axes = axes == 1,
                     .over = {0, 1}};
  TRY(read_number(field_get(item, "height"), ANY_NUMBER, &load->height));
  TRY(read_flag(field_get(item, "follow"), &load->follows));
  if (load->follows && !load->member_axes)
    return REFUSE_FIELD(field_get(item, "follow"),
                        "follow is for a load in member axes: add axes: member");
  return load->concentrated ? read_point(item, load) : read_line(item, load);
}

static Status check_in_plane(const Model *model, Field item, const SpanLoad *load) {
  const int normal = model->plane_normal;
  const Member *member = &model->members[load->member];
  double values[2][3];
  span_load_values(model, load, values);
  for (int k = 0; k < 2; k++) {
    const bool moment = load->concentrated && k == 1;
    const double *v = values[k];
    const double out = moment ? hypot(v[(normal + 1) % 3], v[(normal + 2) % 3]) : fabs(v[normal]);
    if (out <= (load->member_axes ? IN_PLANE : 0) * vec3_norm(vec3_load(v)))
      continue;
    if (moment)
      return REFUSE_FIELD(item, "in the plane %s a moment must be about %s", PLANE_NAMES[normal],
                          AXIS_NAMES[normal]);
    return REFUSE_FIELD(item, "a load along %s is out of the plane %s", AXIS_NAMES[normal],
                        PLANE_NAMES[normal]);
  }
  if (load->height != 0 && fabs(member_frame(model, member).row[2].v[normal]) > IN_PLANE)
    return REFUSE_FIELD(item, "height is along the z of member %" PRId64 ", out of the plane %s",
                        member->id, PLANE_NAMES[normal]);
  return HONE_OK;
}

Status check_span_load(const Model *model, Field item, const SpanLoad *load) {
  const Member *member = &model->members[load->member];
  const bool has_moment = span_load_has_moment(load);
  if (member->bar && (has_moment || load->height != 0))
    return REFUSE_FIELD(item, "member %" PRId64 " is a %s, which takes no %s", member->id,
                        member_noun(member), has_moment ? "moment" : "load at a height");
  if (member->end[0] == END_PINNED && member->end[1] == END_PINNED && model->plane_normal < 0) {
    double values[2][3];
    span_load_values(model, load, values);
    const Vec3 moment = vec3_load(values[1]);
    const double torque = has_moment ? vec3_dot(member_frame(model, member).row[0], moment) : 0;
    if (load->height != 0 || fabs(torque) > IN_PLANE * vec3_norm(moment))
      return REFUSE_FIELD(item,
                          "member %" PRId64 " has a ball joint at each end, so nothing holds it "
                          "against a %s: give it a joint that releases only ry and rz",
                          member->id, load->height != 0 ? "load at a height" : "torque");
  }
  return model->plane_normal >= 0 ? check_in_plane(model, item, load) : HONE_OK;
}

bool span_load_is_plain(const SpanLoad *load) {
  return span_load_is_uniform(load) && !load->member_axes && load->height == 0;
}
