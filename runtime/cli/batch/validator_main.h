// The whole of a compiled validator's command line.
#pragma once

#include <hedge/hedge.h>

// The `main` that `hedgec compile` writes returns this.
extern "C" int hedge_main(const hedge_schema* schema, int argc, char** argv);

// Takes the place of dlopen in a static program, which can safely load a library only beside the
// very C library that it was linked with.
extern "C" void* hedge_load_no_library(const char* name, int flags);
