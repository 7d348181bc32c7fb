#include "model/legacy.h"

/* The sine within which release 0.1.0 took a member as vertical. */
static const double LEGACY_PLUMB = 1e-6;

/* Gives whether it changed anything that bears on results. */
static bool make_legacy(const Model *model, Member *member) {
  const Shape *shape = &model->shapes[member->shape];
  bool differs = member->kept_stiffness > 0 ||
                 (!member->bar && model->materials[shape->material].law != LAW_ELASTIC);
  member->kept_stiffness = 0;
  for (int end = 0; end < 2; end++)
    if (member->warping[end] == WARPING_CONTINUOUS) {
      member->warping[end] = WARPING_FREE;
      differs = true;
    }
  const Mat3 axes = member_frame(model, member);
  if (vec3_norm(vec3_load(member->up)) == 0 &&
      hypot(axes.row[0].v[0], axes.row[0].v[1]) > LEGACY_PLUMB) {
    member->up[2] = 1;
    differs |= !member->bar && vec3_dot(member_frame(model, member).row[2], axes.row[2]) < 0.999;
  }
  return differs;
}

Status model_as_legacy(const Model *model, Arena *arena, Model *legacy, bool *differs) {
  *legacy = *model;
  legacy->legacy = true;
  legacy->warping_joint_count = 0;
  *differs = false;
  TRY(TAKE(arena, legacy->members, model->member_count));
  for (int m = 0; m < model->member_count; m++) {
    legacy->members[m] = model->members[m];
    *differs |= make_legacy(model, &legacy->members[m]);
  }
  return HONE_OK;
}

int legacy_analysis_count(const Model *model, int analysis, bool under_way) {
  int count = analysis + under_way;
  for (int a = count; a < model->analysis_count; a++) {
    const int from = model->analyses[a].path.imperfection.from;
    count = from >= 0 && from < count ? a + 1 : count;
  }
  return count;
}
