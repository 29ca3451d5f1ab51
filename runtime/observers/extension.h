// An observer that belongs to a schema, and checks what its grammar cannot say. A validator makes
// it from the schema's program (see runtime/format/extensions.h), and keeps it while the schema
// stays.
#pragma once

#include "runtime/format/extensions.h"
#include "runtime/observers/observer.h"

namespace hedge {

class Extension : public Observer {
 public:
  // Runs the destructor and frees the memory. The runtime has no operator delete.
  virtual void destroy() = 0;
  // The schema has no grammar, so its tables are not to be run.
  virtual bool stands_alone() const { return false; }

 protected:
  ~Extension() = default;
};

}  // namespace hedge
