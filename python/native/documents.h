// Validates whole documents, from memory or from files, without the GIL.
#pragma once

#include "python/native/objects.h"

namespace hedge::python {

// The module's functions. _native.pyi has their signatures.
PyObject* validate(PyObject* arguments);
PyObject* validate_batch(PyObject* arguments);

}  // namespace hedge::python
