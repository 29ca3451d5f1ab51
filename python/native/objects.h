// Python's references and its lock, held by scope. The module keeps to the stable ABI of 3.11, so
// one build serves all later versions.
#pragma once

#define Py_LIMITED_API 0x030B0000
#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <unistd.h>

#include <string_view>
#include <utility>

namespace hedge::python {

// Owns a reference. Null means that an exception is set.
class Reference {
 public:
  Reference() = default;
  explicit Reference(PyObject* owned) : object_(owned) {}
  Reference(Reference&& other) noexcept : object_(other.release()) {}
  Reference& operator=(Reference&& other) noexcept {
    std::swap(object_, other.object_);
    return *this;
  }
  ~Reference() { Py_XDECREF(object_); }

  static Reference to(PyObject* borrowed) { return Reference(Py_NewRef(borrowed)); }
  PyObject* get() const { return object_; }
  PyObject* release() { return std::exchange(object_, nullptr); }
  explicit operator bool() const { return object_ != nullptr; }

 private:
  PyObject* object_ = nullptr;
};

inline Reference string_of(std::string_view text) {
  return Reference(
      PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "replace"));
}

// The bytes of an object, which may not change while this exists.
class BytesView {
 public:
  BytesView() = default;
  BytesView(const BytesView&) = delete;
  BytesView& operator=(const BytesView&) = delete;
  ~BytesView() { PyBuffer_Release(&view_); }

  [[nodiscard]] bool open(PyObject* object) {
    return PyObject_GetBuffer(object, &view_, PyBUF_SIMPLE) == 0;
  }
  std::string_view bytes() const {
    return {static_cast<const char*>(view_.buf), static_cast<std::size_t>(view_.len)};
  }

 private:
  Py_buffer view_ = {};
};

// Other Python threads run while this exists, except between take_back() and give_up().
class WithoutGil {
 public:
  WithoutGil() { give_up(); }
  WithoutGil(const WithoutGil&) = delete;
  WithoutGil& operator=(const WithoutGil&) = delete;
  ~WithoutGil() { take_back(); }

  void give_up() { state_ = PyEval_SaveThread(); }
  void take_back() {
    try {
      if (state_ != nullptr) PyEval_RestoreThread(std::exchange(state_, nullptr));
    } catch (...) {
      // Python is exiting, and ends a daemon thread by unwinding it. Our callers cannot be unwound
      // without the GIL, so the thread waits here for the end of the process.
      while (true) ::pause();
    }
  }

 private:
  PyThreadState* state_ = nullptr;
};

}  // namespace hedge::python
