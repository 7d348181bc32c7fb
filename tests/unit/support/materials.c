#include "materials.h"

#include <stdlib.h>

Material sample_material(LawKind law) {
  static double points[][2] = {{0.002, 400}, {0.005, 520}, {0.02, 640}, {0.05, 700}};
  return (Material){.name = "steel",
                    .law = law,
                    .E = 200000,
                    .G = 80000,
                    .fy = 400,
                    .hardening = 0.02,
                    .n = 7,
                    .R0 = 20,
                    .cR1 = 0.925,
                    .cR2 = 0.15,
                    .point_count = law == LAW_MULTILINEAR ? 4 : 0,
                    .points = points};
}

Shape flanged_shape(ShapeKind kind, double h, double b, double tw, double tf) {
  return (Shape){.kind = kind,
                 .h = h,
                 .b = b,
                 .b_top = b,
                 .b_bottom = b,
                 .tw = tw,
                 .tf_top = tf,
                 .tf_bottom = tf};
}

Shape sample_shape(int index) {
  Shape shapes[SAMPLE_SHAPES] = {{.kind = SHAPE_PIPE, .d = 114.3, .t = 4.5},
                                 {.kind = SHAPE_PIPE, .d = 100, .t = 15},
                                 {.kind = SHAPE_ROUND, .d = 50},
                                 {.kind = SHAPE_RECT, .h = 200, .b = 100},
                                 flanged_shape(SHAPE_BOX, 200, 200, 8, 8),
                                 flanged_shape(SHAPE_BOX, 500, 250, 10, 22),
                                 flanged_shape(SHAPE_I, 400, 200, 8, 13),
                                 flanged_shape(SHAPE_I, 600, 300, 6, 12),
                                 flanged_shape(SHAPE_CHANNEL, 300, 100, 4, 6),
                                 flanged_shape(SHAPE_TEE, 200, 200, 8, 13),
                                 {.kind = SHAPE_ANGLE, .h = 120, .b = 120, .t = 8},
                                 {.kind = SHAPE_ANGLE, .h = 150, .b = 90, .t = 10},
                                 {.kind = SHAPE_PIPE, .d = 100, .t = 30}};
  shapes[5].tf_bottom = 12;
  shapes[7].b_bottom = 150;
  return shapes[index];
}

typedef struct {
  Arena arena;
  Error error;
} OwnedArena;

int sample_arena_create(void **state) {
  OwnedArena *owned = calloc(1, sizeof *owned);
  if (!owned)
    return -1;
  owned->arena.error = &owned->error;
  *state = owned;
  return 0;
}

int sample_arena_release(void **state) {
  arena_release(*state);
  free(*state);
  return 0;
}
