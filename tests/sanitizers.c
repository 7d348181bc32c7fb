/* Linked into every program of the sanitizer build, so that it needs no settings to run. */
#include <dlfcn.h>

#define EXPORTED __attribute__((visibility("default")))

EXPORTED const char *__asan_default_options(void);
EXPORTED const char *__ubsan_default_options(void);
EXPORTED const char *__lsan_default_options(void);
EXPORTED const char *__lsan_default_suppressions(void);

/* A finding must not pass for one of hone's own exit codes. */
const char *__asan_default_options(void) {
  return "exitcode=99:allocator_may_return_null=1";
}

const char *__ubsan_default_options(void) {
  return "exitcode=99:print_stacktrace=1";
}

const char *__lsan_default_options(void) {
  return "print_suppressions=0";
}

/* What Open MPI and the libraries under it keep to the end; only they call vasprintf. PETSc and
   HDF5 are not listed, because their objects are hone's to free. */
const char *__lsan_default_suppressions(void) {
  return "leak:libmpi.so\nleak:libopen-pal.so\nleak:libopen-rte.so\nleak:libpmix.so\n"
         "leak:libevent\nleak:libhwloc.so\nleak:/mca_\nleak:/pmix_mca_\nleak:vasprintf\n";
}

/* Open MPI's plug-ins stay loaded, or their leaks could not be told from hone's. */
EXPORTED int dlclose(void *handle) {
  (void)handle;
  return 0;
}
