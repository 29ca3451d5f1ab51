#include "python/native/stream.h"

#include <optional>

#include "python/native/record_builder.h"
#include "python/native/report.h"
#include "python/native/schema.h"

namespace hedge::python {
namespace {

constexpr const char* stream_capsule = "hedgec.Stream";

struct Stream {
  static Stream* in(PyObject* capsule) {
    return static_cast<Stream*>(PyCapsule_GetPointer(capsule, stream_capsule));
  }

  // Runs `read` without the GIL. False if the making of a record has raised an exception.
  template <class Read>
  bool run(PyObject* output, Read read) {
    WithoutGil unlocked;
    if (records) records->expect_events(unlocked, output);
    read(lease.validator());
    unlocked.take_back();
    return PyErr_Occurred() == nullptr;
  }

  Reference schema;  // it outlives the lease
  Lease lease;
  std::optional<RecordBuilder> records = {};
};

}  // namespace

PyObject* open_stream(PyObject* arguments) {
  PyObject* capsule = nullptr;
  const char* base = nullptr;
  const char* record_name = nullptr;
  PyObject* make_element = nullptr;
  PyObject* convert = nullptr;
  if (PyArg_ParseTuple(arguments, "Oy|sOO", &capsule, &base, &record_name, &make_element,
                       &convert) == 0) {
    return nullptr;
  }
  Schema* const schema = Schema::in(capsule);
  if (schema == nullptr) return nullptr;
  std::unique_ptr<Stream> stream(new Stream{Reference::to(capsule), Lease(*schema)});
  hedge_validator* const validator = stream->lease.validator();
  hedge_reset(validator);
  if (hedge_set_base(validator, base) == 0) return PyErr_NoMemory();
  if (convert != nullptr) stream->records.emplace(validator, record_name, make_element, convert);
  PyObject* const made =
      PyCapsule_New(stream.get(), stream_capsule, [](PyObject* own) { delete Stream::in(own); });
  if (made != nullptr) static_cast<void>(stream.release());
  return made;
}

PyObject* feed(PyObject* arguments) {
  PyObject* capsule = nullptr;
  PyObject* chunk = nullptr;
  PyObject* output = nullptr;
  if (PyArg_ParseTuple(arguments, "OOO!", &capsule, &chunk, &PyList_Type, &output) == 0) {
    return nullptr;
  }
  Stream* const stream = Stream::in(capsule);
  BytesView view;
  hedge_verdict verdict = HEDGE_VALID;
  const auto read = [&](hedge_validator* validator) {
    verdict = hedge_feed(validator, view.bytes().data(), view.bytes().size());
  };
  if (stream == nullptr || !view.open(chunk) || !stream->run(output, read)) return nullptr;
  return PyBool_FromLong(verdict <= HEDGE_INVALID ? 1 : 0);
}

PyObject* finish(PyObject* arguments) {
  PyObject* capsule = nullptr;
  PyObject* output = nullptr;
  if (PyArg_ParseTuple(arguments, "OO!", &capsule, &PyList_Type, &output) == 0) return nullptr;
  Stream* const stream = Stream::in(capsule);
  Report report;
  const auto read = [&](hedge_validator* validator) {
    report.describe(validator, hedge_finish(validator));
  };
  if (stream == nullptr || !stream->run(output, read)) return nullptr;
  return report.to_python().release();
}

}  // namespace hedge::python
