// Every extension that stands alone is of this kind. No engine runs beside it, so where it is the
// only observer it may read the input by itself, as generated code does.
#pragma once

#include "runtime/observers/extension.h"

namespace hedge {

class SkimmingExtension : public Extension {
 public:
  // As Handler::skim. It hears no events for what it passes over.
  virtual const char* skim(const char* input) = 0;

 protected:
  ~SkimmingExtension() = default;
};

}  // namespace hedge
