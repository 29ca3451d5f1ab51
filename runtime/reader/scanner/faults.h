// Says what is wrong and where, and stops the reading if it is bad enough. A fault inside an entity
// has the position of the reference in the document, and its message adds the entity or the place
// in the external file.
//
// The functions that return null do so for their callers to return it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "runtime/reader/scanner/cursor.h"
#include "runtime/support/fault.h"
#include "runtime/support/message.h"

namespace hedge {

inline constexpr std::string_view out_of_memory_text = "there is not enough memory";

// Adds " (at file:line:column)".
void write_place(Message& message, const Place& place);

class Faults {
 public:
  Faults(FaultSink& sink, Cursor& cursor, const DocumentInfo& info)
      : sink_(sink), cursor_(cursor), info_(info) {}
  void reset();

  void stop() { stopped_ = true; }
  bool stopped() const { return stopped_; }
  // How messages call the current token: "a start tag".
  void set_token_name(const char* name) { token_name_ = name; }
  void set_looks_like_html(bool looks_like_html) { looks_like_html_ = looks_like_html; }

  void report(Severity severity, const char* code, const Place& place, Message message,
              Position related = {});
  // At a place in the current text.
  template <class... Parts>
  [[gnu::cold, gnu::noinline]] std::nullptr_t report_at(Severity severity, const char* code,
                                                        const char* at, Parts... parts) {
    if (!stopped_ && within_token_limit(at)) {
      report(severity, code, cursor_.place_of(at), Message(parts...));
    }
    return nullptr;
  }
  // At an offset in the current tag.
  void report_in_tag(Severity severity, const char* code, std::uint64_t offset,
                     const Message& message);
  // The document is not well-formed.
  template <class... Parts>
  std::nullptr_t fail(const char* code, const char* at, Parts... parts) {
    return report_at(Severity::malformed, code, at, parts...);
  }
  // Something else stands at `at`, or nothing yet.
  [[gnu::cold]] std::nullptr_t expected(const char* at, const char* what);
  [[gnu::cold]] std::nullptr_t out_of_memory();
  // Returns `allocated`, and reports if it is false.
  bool check_memory(bool allocated) {
    if (!allocated) out_of_memory();
    return allocated;
  }
  // These return false, having reported it, if the limit is passed.
  bool within_token_limit(const char* token_end) {
    return cursor_.is_token_within(token_end, info_.options.max_token_size) || report_token_limit();
  }
  bool within_attribute_limit(std::size_t count);
  // Returns false.
  [[gnu::cold]] bool report_token_limit();

  // For a message about an external entity that was not read.
  const char* how_to_read_external() const {
    return info_.options.is_schema_file ? "; a schema file's external entities are never read"
                                        : "; --external-entities reads it";
  }
  std::uint64_t count() const { return count_; }
  // While a fault is being reported: the external file that it is in, if any.
  std::string_view current_file() const { return current_file_; }

 private:
  std::nullptr_t fail_at_end(const char* at);
  std::nullptr_t fail_on_character(const char* at);

  FaultSink& sink_;
  Cursor& cursor_;
  const DocumentInfo& info_;
  bool stopped_ = false;
  bool looks_like_html_ = false;
  const char* token_name_ = "";
  std::uint64_t count_ = 0;
  std::string_view current_file_;
};

}  // namespace hedge
