#include "input/frame.h"

Status read_geometry(Frame *frame, Field geometry) {
  (void)frame;
  return REFUSE_FIELD(geometry, "meshes are not built yet");
}
