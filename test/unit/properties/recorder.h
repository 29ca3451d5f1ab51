// An observer that writes down all that it hears, so that two runs can be compared.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "runtime/format/tables.h"
#include "runtime/observers/observer.h"

namespace hedge::properties {

class Recorder final : public Observer {
 public:
  enum class Scope : std::uint8_t {
    document,
    names,    // every second name, without content
    content,  // every third name, with its content
  };

  explicit Recorder(Scope scope) : scope_(scope) {}
  const std::string& events() const { return events_; }

  Needs needs() const override {
    return {.whole_document = scope_ == Scope::document,
            .tags = true,
            .typed_values = true,
            .text = true,
            .comments = true};
  }
  void select_names(const Tables* tables, NameMask& mask) override {
    const std::uint32_t step = scope_ == Scope::names ? 2 : 3;
    for (std::uint32_t i = 0; tables != nullptr && i < tables->names.size(); i += step) {
      mask.add(NameId{i});
    }
  }
  void start_document(const ObservedDocument& /*document*/) override {
    events_.clear();
    is_in_text_ = false;
  }

  Follow start(const ElementStart& element) override {
    const StartTag& tag = *element.tag;
    begin("start", element.depth, element.stack.size(), element.name, element.offset,
          element.end_offset, element.type, element.constraints.size(), element.is_nil,
          tag.name.prefix, tag.name.local, tag.name.uri, tag.offset);
    for (const Attribute& one : tag.attributes) {
      add(one.name.written, one.name.uri, one.value, one.offset);
    }
    for (const Attribute& one : tag.bindings) add(one.name.written, one.value);
    for (const TypedValue& one : element.values) add(one.name, one.type, one.text, one.offset);
    return scope_ == Scope::content ? Follow::content : Follow::value;
  }
  void end(const ElementEnd& element) override {
    const TypedValue& value = element.value;
    begin("end", element.depth, element.name, element.end_offset, element.kind, value.type,
          value.offset, value.text);
  }
  // The engines may cut a text in different places.
  void text(std::string_view text, std::uint64_t /*offset*/) override {
    if (!is_in_text_) begin("text ");
    is_in_text_ = true;
    events_ += text;
  }
  void comment(std::string_view text, std::uint64_t offset) override {
    begin("comment", offset, text);
  }
  void instruction(std::string_view target, std::string_view data, std::uint64_t offset) override {
    begin("instruction", offset, target, data);
  }

 private:
  template <class... Parts>
  void begin(std::string_view kind, const Parts&... parts) {
    is_in_text_ = false;
    (events_ += '\n') += kind;
    add(parts...);
  }
  template <class... Parts>
  void add(const Parts&... parts) {
    (add_one(parts), ...);
  }
  void add_one(std::string_view text) { ((events_ += " '") += text) += '\''; }
  template <class Number>
  void add_one(Number number) {
    events_ += ' ' + std::to_string(static_cast<std::uint64_t>(number));
  }

  Scope scope_;
  std::string events_;
  bool is_in_text_ = false;
};

}  // namespace hedge::properties
