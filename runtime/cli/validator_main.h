// The whole of a compiled validator's command line.
#pragma once

#include <hedge/hedge.h>

// The `main` that `hedgec compile` writes returns this.
extern "C" int hedge_main(const hedge_schema* schema, int argc, char** argv);
