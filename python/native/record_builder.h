// Turns the typed events of the elements that a listener has named into Python's objects.
//
// Each record is a tree of hedgec.Element. The finished ones, and the errors as they are found, go
// into one list in the order of the document. _records.py then gives each error to its record.
#pragma once

#include <hedge/events.h>
#include "python/native/objects.h"

#include <string>
#include <vector>

namespace hedge::python {

class RecordBuilder {
 public:
  // `make_element` and `convert` are Element and convert_value of _records.py.
  RecordBuilder(hedge_validator* validator, const char* name, PyObject* make_element,
                PyObject* convert);
  RecordBuilder(const RecordBuilder&) = delete;
  RecordBuilder& operator=(const RecordBuilder&) = delete;
  ~RecordBuilder() { hedge_listen(validator_, nullptr, nullptr); }

  // Before input is fed. The first event takes the GIL back, and the builder then keeps it.
  void expect_events(WithoutGil& unlocked, PyObject* output) {
    unlocked_ = &unlocked;
    output_ = output;
  }

 private:
  struct OpenElement {
    Reference attributes;
    Reference children;
    std::size_t text_start;
  };

  template <auto handle, class... Arguments>
  static hedge_action on(void* user, Arguments... arguments) noexcept;

  // These return false with an exception set.
  bool start(const hedge_event* event);
  bool end(const hedge_event* event);
  bool text(const char* piece, std::size_t size);
  bool error(const hedge_error* found) { return add_message(*found, Py_True); }
  bool warning(const hedge_error* found) { return add_message(*found, Py_False); }
  bool add_message(const hedge_error& found, PyObject* is_error);
  bool emit(Reference item) { return item && PyList_Append(output_, item.get()) == 0; }

  Reference attributes_of(const hedge_event& event);
  Reference value_of(const hedge_value& value);
  Reference items_of(hedge_value list);

  hedge_validator* const validator_;
  const Reference make_element_;
  const Reference convert_;
  WithoutGil* unlocked_ = nullptr;
  PyObject* output_ = nullptr;
  std::vector<OpenElement> open_;
  std::string text_;  // of each open element, without its children's
  hedge_position record_position_ = {};
};

}  // namespace hedge::python
