// A loaded schema, which Python holds in a capsule, and its validators. They are kept from one call
// to the next, so that a call allocates nothing. The GIL guards the list of those that are idle.
#pragma once

#include <hedge/compiler.h>
#include "python/native/objects.h"

#include <memory>
#include <string>
#include <vector>

namespace hedge::python {

struct Worker {
  std::unique_ptr<hedge_validator, void (*)(hedge_validator*)> validator;
  char file_buffer[64 << 10];
};

struct Schema {
  // Null, with an exception set, if `capsule` is not a schema's.
  static Schema* in(PyObject* capsule);

  std::unique_ptr<hedge_schema, void (*)(hedge_schema*)> schema{nullptr, hedge_schema_free};
  hedge_options options = HEDGE_OPTIONS_INIT;
  std::string root;
  std::vector<std::unique_ptr<Worker>> idle;
  std::size_t workers = 0;
};

// One of a schema's workers, ready for a document. Make and destroy it with the GIL.
class Lease {
 public:
  explicit Lease(Schema& schema);
  Lease(const Lease&) = delete;
  Lease& operator=(const Lease&) = delete;
  ~Lease();

  Worker& worker() const { return *worker_; }
  hedge_validator* validator() const { return worker_->validator.get(); }

 private:
  Schema& schema_;
  std::unique_ptr<Worker> worker_;
};

// The module's functions. _native.pyi has their signatures.
PyObject* load(PyObject* arguments);
PyObject* save(PyObject* arguments);
PyObject* has_code(PyObject* arguments);

}  // namespace hedge::python
