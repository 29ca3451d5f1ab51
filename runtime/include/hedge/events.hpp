// The typed events of <hedge/events.h> for C++17. Validator::listen, in <hedge/hedge.hpp>, takes an
// EventListener. Values and events are views, which last for the call that receives them.
#ifndef HEDGE_EVENTS_HPP
#define HEDGE_EVENTS_HPP

#include <hedge/events.h>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace hedge {
inline namespace v1 {

class Value {
 public:
  Value(hedge_validator* validator, const hedge_value& value)
      : validator_(validator), value_(value) {}

  hedge_value_kind kind() const { return value_.kind; }
  // False for an element with children or with empty content, and for one that is nil.
  explicit operator bool() const { return kind() != HEDGE_VALUE_NONE; }
  bool is_default() const { return (value_.flags & HEDGE_IS_DEFAULT) != 0; }
  bool is_nil() const { return (value_.flags & HEDGE_IS_NIL) != 0; }
  bool is_untyped() const { return (value_.flags & HEDGE_IS_UNTYPED) != 0; }

  // After its type's rule for white space.
  std::string_view text() const { return {value_.text, value_.size}; }
  // The nearest built-in type, such as "int".
  std::string_view type() const { return {value_.type, value_.type_size}; }
  // Of a QName.
  std::string_view uri() const { return {value_.uri, value_.uri_size}; }

  std::optional<bool> boolean() const {
    if (kind() != HEDGE_VALUE_BOOLEAN) return std::nullopt;
    return value_.integer != 0;
  }
  // Of an integer or a decimal that is whole, and fits.
  std::optional<std::int64_t> integer() const {
    if ((value_.flags & HEDGE_HAS_INTEGER) == 0) return std::nullopt;
    return value_.integer;
  }
  // The nearest double to an integer, a decimal or a float.
  std::optional<double> number() const {
    if (kind() < HEDGE_VALUE_INTEGER || kind() > HEDGE_VALUE_FLOAT) return std::nullopt;
    return value_.number;
  }
  // Of a list.
  std::vector<Value> items() const {
    std::vector<Value> all;
    for (hedge_value rest = value_, item; hedge_next_item(validator_, &rest, &item) != 0;) {
      all.emplace_back(validator_, item);
    }
    return all;
  }

 private:
  hedge_validator* validator_;
  hedge_value value_;
};

// The start or the end of an element.
class Event {
 public:
  struct Attribute {
    std::string_view uri;
    std::string_view local;
    std::uint64_t offset;
    Value value;
  };

  Event(hedge_validator* validator, const hedge_event& event)
      : validator_(validator), event_(event) {}

  std::string_view uri() const { return {event_.uri, event_.uri_size}; }
  std::string_view local() const { return {event_.local, event_.local_size}; }
  // Of the first of the listener's names that it has, or HEDGE_NO_NAME.
  std::size_t name_index() const { return event_.name_index; }
  std::size_t depth() const { return event_.depth; }
  std::uint64_t offset() const { return event_.offset; }
  std::uint64_t end_offset() const { return event_.end_offset; }
  // Of the start tag, or of another of this event's offsets.
  hedge_position position() const { return position(offset()); }
  hedge_position position(std::uint64_t at) const { return hedge_locate(validator_, at); }

  // At the start, with the defaults.
  std::size_t attribute_count() const { return event_.attribute_count; }
  Attribute attribute(std::size_t index) const {
    const hedge_typed_attribute& one = event_.attributes[index];
    return {
        {one.uri, one.uri_size}, {one.local, one.local_size}, one.offset, {validator_, one.value}};
  }
  std::optional<Value> find(std::string_view local_name, std::string_view in_uri = {}) const {
    for (std::size_t i = 0; i < attribute_count(); ++i) {
      const Attribute one = attribute(i);
      if (one.local == local_name && one.uri == in_uri) return one.value;
    }
    return std::nullopt;
  }

  // At the end.
  Value value() const { return {validator_, event_.value}; }

 private:
  hedge_validator* validator_;
  const hedge_event& event_;
};

enum class Action { go_on = HEDGE_CONTINUE, enter = HEDGE_ENTER, stop = HEDGE_STOP };

// An exception stops the reading, and comes out of the feed() or finish() that is running.
class EventListener {
 public:
  virtual ~EventListener() = default;
  // Action::enter asks for all that is inside the element.
  virtual Action start(const Event& /*event*/) { return Action::go_on; }
  virtual Action end(const Event& /*event*/) { return Action::go_on; }
  virtual Action text(std::string_view /*piece*/) { return Action::go_on; }
  virtual Action error(const hedge_error& /*error*/) { return Action::go_on; }
  virtual Action warning(const hedge_error& /*warning*/) { return Action::go_on; }
};

}  // namespace v1
}  // namespace hedge

#endif
