// One document that Python feeds in chunks, and that may yield records on the way.
#pragma once

#include "python/native/objects.h"

namespace hedge::python {

// The module's functions. _native.pyi has their signatures.
PyObject* open_stream(PyObject* arguments);
PyObject* feed(PyObject* arguments);
PyObject* finish(PyObject* arguments);

}  // namespace hedge::python
