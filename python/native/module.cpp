// hedgec._native: the few calls into libhedgec that the package is written on.
// Tests: test/python.
#include <new>
#include "python/native/objects.h"

#include "python/native/documents.h"
#include "python/native/schema.h"
#include "python/native/stream.h"

namespace hedge::python {
namespace {

// No exception of C++ may pass through the interpreter.
template <PyObject* (*function)(PyObject*)>
PyObject* guarded(PyObject* /*module*/, PyObject* arguments) {
  try {
    return function(arguments);
  } catch (const std::bad_alloc&) {
    return PyErr_NoMemory();
  }
}

PyObject* version(PyObject* /*arguments*/) { return PyUnicode_FromString(hedge_version()); }

PyMethodDef functions[] = {
    {"version", guarded<version>, METH_VARARGS, nullptr},
    {"load", guarded<load>, METH_VARARGS, nullptr},
    {"save", guarded<save>, METH_VARARGS, nullptr},
    {"has_code", guarded<has_code>, METH_VARARGS, nullptr},
    {"validate", guarded<validate>, METH_VARARGS, nullptr},
    {"validate_batch", guarded<validate_batch>, METH_VARARGS, nullptr},
    {"open_stream", guarded<open_stream>, METH_VARARGS, nullptr},
    {"feed", guarded<feed>, METH_VARARGS, nullptr},
    {"finish", guarded<finish>, METH_VARARGS, nullptr},
    {},
};

PyModuleDef definition = {PyModuleDef_HEAD_INIT,
                          "hedgec._native",
                          nullptr,
                          -1,
                          functions,
                          nullptr,
                          nullptr,
                          nullptr,
                          nullptr};

}  // namespace
}  // namespace hedge::python

extern "C" [[gnu::visibility("default")]] PyObject* PyInit__native() {
  return PyModule_Create(&hedge::python::definition);
}
