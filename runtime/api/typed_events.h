// The listener of <hedge/events.h>, as an observer.
//
// The engines select by NameId, and one of those may stand for many names, so each start is checked
// here against the names as they were given. An element whose type has no value but allows text, as
// in a DTD's (#PCDATA), is followed so that its text can be gathered and stand as its value.
// Tests: test/linking/events.test.
#pragma once

#include <hedge/events.h>

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "runtime/api/name_test.h"
#include "runtime/api/typed_values.h"
#include "runtime/diagnostics/error_log.h"
#include "runtime/observers/observer.h"
#include "runtime/support/buffer.h"

namespace hedge {

class TypedEvents final : public Observer, public ErrorListener {
 public:
  explicit TypedEvents(std::uint64_t longest_value) : longest_value_(longest_value) {}

  // False if memory runs out.
  [[nodiscard]] bool set(const hedge_listener& listener, void* user);
  hedge_position locate(std::uint64_t offset) const;
  bool take_item(hedge_value& list, hedge_value& item) const;

  Needs needs() const override;
  void select_names(const Tables* tables, NameMask& mask) override;
  void start_document(const ObservedDocument& document) override;
  void start_root(const Tables* tables) override;
  Follow start(const ElementStart& element) override;
  void end(const ElementEnd& element) override;
  void text(std::string_view text, std::uint64_t offset) override;
  bool hears(Severity severity) const override;
  bool hear(Severity severity, const hedge_error& error) override;

 private:
  // An element whose start the listener has heard of.
  struct Open {
    std::size_t depth;
    std::size_t name_index;
  };
  enum class Answer : std::uint8_t { unknown, no, yes };

  hedge_event event_for(const ElementEvent& element, const QualifiedName& name,
                        std::uint64_t offset, std::size_t name_index) const;
  bool hears_all() const { return names_.empty() || entered_depth_ != 0; }
  std::size_t find_name(const QualifiedName& name) const;
  bool allows_text(TypeId type);
  bool list_attributes(const ElementStart& element);
  hedge_value value_of(const ElementEnd& element, bool was_gathered);
  hedge_action obey(hedge_action action) const;

  std::uint64_t longest_value_;
  hedge_listener listener_ = HEDGE_LISTENER_INIT;
  void* user_ = nullptr;
  Buffer<char> name_texts_;
  Buffer<NameTest> names_;

  const ObservedDocument* document_ = nullptr;
  const Tables* tables_ = nullptr;
  std::uint64_t mark_size_ = 0;  // of a byte order mark, which the reader's offsets leave out
  Buffer<Answer> allows_text_;   // by TypeId
  Buffer<Open> open_;
  std::size_t entered_depth_ = 0;  // of the outermost open element that was entered, or 0
  bool is_gathering_ = false;      // the innermost element's text, while it has had no child
  std::uint64_t gathering_offset_ = 0;
  Buffer<char> gathered_;
  Buffer<hedge_typed_attribute> attributes_;
  Buffer<char> normalized_;
};

}  // namespace hedge
