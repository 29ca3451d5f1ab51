// Writes down what a reader reports, in a form that does not depend on how the input was cut.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include "runtime/reader/reader.h"

namespace hedge {

class Transcript : public Handler {
 public:
  virtual ~Transcript() = default;

  // Returns the events, then the faults.
  std::string read(std::string_view document, std::size_t chunk_size,
                   const ReaderOptions& options = {}, std::string_view base = {}) {
    events = faults = messages = positions = "";
    reader.reset(options);
    if (!reader.set_base(base)) return "no memory";
    while (!document.empty()) {
      const std::string_view chunk = document.substr(0, chunk_size);
      reader.feed(chunk);
      document.remove_prefix(chunk.size());
    }
    reader.finish();
    return events + faults;
  }

  Reader reader{*this};
  std::string events;     // <{uri}name a='1'>text</>, with escaped text in square brackets
  std::string faults;     // " verdict code line:column" for each
  std::string messages;   // a line for each fault
  std::string positions;  // of the start tags

 private:
  static std::string describe(const QualifiedName& name) {
    return (name.uri.empty() ? "" : "{" + std::string(name.uri) + "}") + std::string(name.local);
  }
  static std::string describe(Position position) {
    return std::to_string(position.line) + ":" + std::to_string(position.column);
  }

  void start_element(const StartTag& tag) override {
    events += "<" + describe(tag.name);
    for (const Attribute& attribute : tag.attributes) {
      events += " " + describe(attribute.name) + "='" + std::string(attribute.value) + "'";
    }
    events += ">";
    positions += describe(reader.locate(tag.offset)) + " ";
  }
  void end_element() override { events += "</>"; }
  void text(std::string_view text, TextForm form, std::uint64_t) override {
    const bool is_escaped = form == TextForm::escaped;
    if (is_escaped && escaped_end_ == events.size() && events.ends_with(']')) {
      events.pop_back();
    } else if (is_escaped) {
      events += "[";
    }
    events += text;
    if (is_escaped) events += "]";
    escaped_end_ = is_escaped ? events.size() : 0;
  }
  void other_content() override { events += "~"; }
  void prolog_instruction(std::string_view target, std::string_view data) override {
    events += "?" + std::string(target) + "(" + std::string(data) + ")";
  }
  void report(const Fault& fault) override {
    constexpr const char* verdicts[] = {"warning",    "invalid",    "malformed",
                                        "unreadable", "bad-schema", "limit"};
    faults += std::string(" ") + verdicts[static_cast<int>(fault.severity)] + " " + fault.code +
              " " + describe(fault.position);
    messages += std::string(fault.message) + "\n";
  }

  std::size_t escaped_end_ = 0;
};

}  // namespace hedge
