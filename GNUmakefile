# While some analyses are not built, a missing function fails when it is called, not at the link.
LDFLAGS += -Wl,--unresolved-symbols=ignore-all,--export-dynamic,-z,lazy
include Makefile
