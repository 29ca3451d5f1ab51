#include "python/native/documents.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <span>
#include <vector>

#include "python/native/report.h"
#include "python/native/schema.h"

namespace hedge::python {
namespace {

// As a document's `failure`. It is compressed, and Python has the means to unpack it.
constexpr int needs_python = -1;

struct Document {
  // A string is a path, and anything else must have bytes.
  [[nodiscard]] bool open(PyObject* source) {
    if (!PyUnicode_Check(source)) return content.open(source);
    encoded_path = Reference(PyUnicode_EncodeFSDefault(source));
    return encoded_path && PyBytes_AsStringAndSize(encoded_path.get(), &path, nullptr) == 0;
  }

  Reference outcome() const {
    return failure != 0 ? Reference(PyLong_FromLong(failure)) : report.to_python();
  }

  BytesView content;
  Reference encoded_path;
  char* path = nullptr;
  int failure = 0;  // an errno value, or needs_python
  Report report;
};

bool is_gzip(std::string_view start) { return start.starts_with("\x1f\x8b"); }

// Takes the GIL only now and then, to learn of Ctrl-C or that its caller has lost interest.
class Run {
 public:
  Run(Worker& worker, PyObject* is_cancelled)
      : worker_(worker), validator_(worker.validator.get()), is_cancelled_(is_cancelled) {}

  // False, with an exception set, if it was interrupted.
  bool validate(std::span<Document> documents) {
    for (Document& document : documents) {
      hedge_reset(validator_);
      document.failure = document.path != nullptr ? feed_file(document.path)
                                                  : feed_memory(document.content.bytes());
      if (is_interrupted_) return false;
      if (document.failure == 0) document.report.describe(validator_, hedge_finish(validator_));
    }
    return true;
  }

 private:
  using Clock = std::chrono::steady_clock;

  int feed_memory(std::string_view bytes) {
    constexpr std::size_t largest_piece = 256 << 10;
    if (is_gzip(bytes)) return needs_python;
    while (!bytes.empty() && feed(bytes.substr(0, largest_piece))) {
      bytes.remove_prefix(std::min(bytes.size(), largest_piece));
    }
    return 0;
  }

  int feed_file(const char* path) {
    if (hedge_set_base(validator_, path) == 0) return ENOMEM;
    int file = -1;
    while ((file = ::open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY)) < 0) {
      if (errno != EINTR || !poll()) return errno;
    }
    const int failure = feed_descriptor(file);
    ::close(file);
    return failure;
  }

  int feed_descriptor(int file) {
    for (bool is_first = true;;) {
      const ssize_t size = ::read(file, worker_.file_buffer, sizeof worker_.file_buffer);
      if (size < 0 && errno == EINTR && poll()) continue;
      if (size <= 0) return size == 0 ? 0 : errno;
      const std::string_view bytes(worker_.file_buffer, static_cast<std::size_t>(size));
      // A pipe cannot be opened again at its start, so there the validator has its say.
      if (std::exchange(is_first, false) && is_gzip(bytes) && ::lseek(file, 0, SEEK_CUR) > 0) {
        return needs_python;
      }
      if (!feed(bytes)) return 0;
    }
  }

  // False if more of the document is of no use.
  bool feed(std::string_view bytes) {
    constexpr std::size_t bytes_between_looks = 128 << 10;
    constexpr auto time_between_polls = std::chrono::milliseconds(50);
    if (hedge_feed(validator_, bytes.data(), bytes.size()) > HEDGE_INVALID) return false;
    if ((bytes_since_look_ += bytes.size()) < bytes_between_looks) return true;
    bytes_since_look_ = 0;
    const Clock::time_point now = Clock::now();
    if (now < next_poll_) return true;
    const bool is_first_look = next_poll_ == Clock::time_point();
    next_poll_ = now + time_between_polls;
    return is_first_look || poll();
  }

  bool poll() {
    unlocked_.take_back();
    is_interrupted_ = PyErr_CheckSignals() != 0;
    if (!is_interrupted_ && PyObject_IsTrue(is_cancelled_) != 0) {
      PyErr_SetString(PyExc_InterruptedError, "the results are no longer wanted");
      is_interrupted_ = true;
    }
    unlocked_.give_up();
    return !is_interrupted_;
  }

  Worker& worker_;
  hedge_validator* const validator_;
  PyObject* const is_cancelled_;
  std::size_t bytes_since_look_ = 0;
  Clock::time_point next_poll_;
  bool is_interrupted_ = false;
  WithoutGil unlocked_;
};

}  // namespace

PyObject* validate(PyObject* arguments) {
  PyObject* capsule = nullptr;
  PyObject* source = nullptr;
  if (PyArg_UnpackTuple(arguments, "validate", 2, 2, &capsule, &source) == 0) return nullptr;
  Schema* const schema = Schema::in(capsule);
  Document document;
  if (schema == nullptr || !document.open(source)) return nullptr;
  const Lease lease(*schema);
  if (!Run(lease.worker(), Py_False).validate({&document, 1})) return nullptr;
  return document.outcome().release();
}

PyObject* validate_batch(PyObject* arguments) {
  PyObject* capsule = nullptr;
  PyObject* sources = nullptr;
  PyObject* is_cancelled = nullptr;
  if (PyArg_ParseTuple(arguments, "OO!O", &capsule, &PyList_Type, &sources, &is_cancelled) == 0) {
    return nullptr;
  }
  Schema* const schema = Schema::in(capsule);
  if (schema == nullptr) return nullptr;
  const Py_ssize_t count = PyList_Size(sources);
  std::vector<Document> documents(static_cast<std::size_t>(count));
  for (Py_ssize_t i = 0; i < count; ++i) {
    PyObject* const source = PyList_GetItem(sources, i);
    if (source == nullptr || !documents[i].open(source)) return nullptr;
  }
  const Lease lease(*schema);
  if (!Run(lease.worker(), is_cancelled).validate(documents)) return nullptr;
  Reference outcomes(PyList_New(count));
  for (Py_ssize_t i = 0; outcomes && i < count; ++i) {
    Reference outcome = documents[i].outcome();
    if (!outcome) return nullptr;
    PyList_SetItem(outcomes.get(), i, outcome.release());
  }
  return outcomes.release();
}

}  // namespace hedge::python
