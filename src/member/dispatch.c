/* The Makefile defines HAVE_LANES_n for each width that it builds. */
#include <stdlib.h>

#include "member/kernel.h"

extern const Kernel KERNEL_x1, KERNEL_x2, KERNEL_x4, KERNEL_x8;

static const Kernel *kernel_of_width(long width) {
  const Kernel *kernel = NULL;
#ifdef HAVE_LANES_1
  if (width == 1)
    kernel = &KERNEL_x1;
#endif
#ifdef HAVE_LANES_2
  if (width == 2)
    kernel = &KERNEL_x2;
#endif
#ifdef HAVE_LANES_4
  if (width == 4 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    kernel = &KERNEL_x4;
#endif
#ifdef HAVE_LANES_8
  if (width == 8 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
    kernel = &KERNEL_x8;
#endif
  return kernel;
}

Status kernel_choose(const Kernel **kernel, Error *error) {
  const char *asked = getenv("HONE_LANES");
  if (asked && *asked) {
    char *rest = NULL;
    const long width = strtol(asked, &rest, 10);
    *kernel = *rest ? NULL : kernel_of_width(width);
    if (*kernel)
      return HONE_OK;
    return FAIL(error, HONE_REFUSED,
                "HONE_LANES=%s: this build has no kernel of that width for this processor", asked);
  }
  for (int width = MAX_LANES; width > 0; width /= 2) {
    *kernel = kernel_of_width(width);
    if (*kernel)
      return HONE_OK;
  }
  return FAIL(error, HONE_SYSTEM, "this build has no member kernel for this processor");
}
