#include "python/native/record_builder.h"

#include <new>

#include "python/native/report.h"

namespace hedge::python {

template <auto handle, class... Arguments>
hedge_action RecordBuilder::on(void* user, Arguments... arguments) noexcept {
  RecordBuilder& builder = *static_cast<RecordBuilder*>(user);
  builder.unlocked_->take_back();
  try {
    if (PyErr_Occurred() == nullptr && (builder.*handle)(arguments...)) return HEDGE_CONTINUE;
  } catch (const std::bad_alloc&) {
    PyErr_NoMemory();
  }
  return HEDGE_STOP;
}

RecordBuilder::RecordBuilder(hedge_validator* validator, const char* name, PyObject* make_element,
                             PyObject* convert)
    : validator_(validator),
      make_element_(Reference::to(make_element)),
      convert_(Reference::to(convert)) {
  hedge_listener listener = HEDGE_LISTENER_INIT;
  listener.names = &name;
  listener.name_count = 1;
  listener.start = [](void* user, const hedge_event* event) {
    return on<&RecordBuilder::start>(user, event) == HEDGE_STOP ? HEDGE_STOP : HEDGE_ENTER;
  };
  listener.end = on<&RecordBuilder::end, const hedge_event*>;
  listener.text = on<&RecordBuilder::text, const char*, std::size_t>;
  listener.error = on<&RecordBuilder::error, const hedge_error*>;
  listener.warning = on<&RecordBuilder::warning, const hedge_error*>;
  if (hedge_listen(validator, &listener, this) == 0) throw std::bad_alloc();
}

bool RecordBuilder::start(const hedge_event* event) {
  if (open_.empty()) record_position_ = hedge_locate(validator_, event->offset);
  Reference attributes = attributes_of(*event);
  Reference children(attributes ? PyList_New(0) : nullptr);
  if (!children) return false;
  open_.push_back({std::move(attributes), std::move(children), text_.size()});
  return true;
}

bool RecordBuilder::text(const char* piece, std::size_t size) {
  if (!open_.empty()) text_.append(piece, size);
  return true;
}

bool RecordBuilder::end(const hedge_event* event) {
  const OpenElement closed = std::move(open_.back());
  open_.pop_back();
  // Mixed content has no typed value, but its text must not be lost.
  const std::string_view own_text = std::string_view(text_).substr(closed.text_start);
  const bool is_mixed = event->value.kind == HEDGE_VALUE_NONE &&
                        own_text.find_first_not_of(" \t\r\n") != std::string_view::npos;
  const Reference value = is_mixed ? string_of(own_text) : value_of(event->value);
  text_.resize(closed.text_start);
  if (!value) return false;
  const Reference element(PyObject_CallFunction(
      make_element_.get(), "s#s#OOO", event->local, static_cast<Py_ssize_t>(event->local_size),
      event->uri_size == 0 ? "" : event->uri, static_cast<Py_ssize_t>(event->uri_size),
      closed.attributes.get(), value.get(), closed.children.get()));
  if (!element) return false;
  if (!open_.empty()) return PyList_Append(open_.back().children.get(), element.get()) == 0;
  using Number = unsigned long long;
  return emit(Reference(Py_BuildValue("(OKKK)", element.get(), Number{record_position_.line},
                                      Number{record_position_.column}, Number{event->offset})));
}

bool RecordBuilder::add_message(const hedge_error& found, PyObject* is_error) {
  Report report;
  report.add_error(found);
  const Reference json = report.to_python();
  return json && emit(Reference(PyTuple_Pack(2, json.get(), is_error)));
}

Reference RecordBuilder::attributes_of(const hedge_event& event) {
  Reference attributes(PyDict_New());
  std::string name;
  for (std::size_t i = 0; attributes && i < event.attribute_count; ++i) {
    const hedge_typed_attribute& attribute = event.attributes[i];
    name.clear();
    if (attribute.uri_size != 0) name.append("{").append(attribute.uri, attribute.uri_size) += '}';
    const Reference key = string_of(name.append(attribute.local, attribute.local_size));
    const Reference value = key ? value_of(attribute.value) : Reference();
    if (!value || PyDict_SetItem(attributes.get(), key.get(), value.get()) != 0) return {};
  }
  return attributes;
}

Reference RecordBuilder::items_of(hedge_value list) {
  Reference items(PyList_New(0));
  for (hedge_value item; items && hedge_next_item(validator_, &list, &item) != 0;) {
    const Reference value = value_of(item);
    if (!value || PyList_Append(items.get(), value.get()) != 0) return {};
  }
  return items;
}

// The commonest kinds are made here, and Python's own parsers make the rest.
Reference RecordBuilder::value_of(const hedge_value& value) {
  switch (value.kind) {
    case HEDGE_VALUE_NONE: return Reference::to(Py_None);
    case HEDGE_VALUE_STRING: return string_of({value.text, value.size});
    case HEDGE_VALUE_BOOLEAN: return Reference(PyBool_FromLong(value.integer));
    case HEDGE_VALUE_FLOAT: return Reference(PyFloat_FromDouble(value.number));
    case HEDGE_VALUE_LIST: return items_of(value);
    default: break;
  }
  if (value.kind == HEDGE_VALUE_INTEGER && (value.flags & HEDGE_HAS_INTEGER) != 0) {
    return Reference(PyLong_FromLongLong(value.integer));
  }
  const std::string_view type =
      value.kind == HEDGE_VALUE_INTEGER ? "integer" : std::string_view(value.type, value.type_size);
  return Reference(PyObject_CallFunction(
      convert_.get(), "s#s#s#", type.data(), static_cast<Py_ssize_t>(type.size()),
      value.size == 0 ? "" : value.text, static_cast<Py_ssize_t>(value.size),
      value.uri_size == 0 ? "" : value.uri, static_cast<Py_ssize_t>(value.uri_size)));
}

}  // namespace hedge::python
