// The document with its inclusions made, on its way to the validator's reader.
#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <string_view>

#include "runtime/api/validator.h"
#include "runtime/reader/bindings.h"
#include "runtime/xinclude/source_map.h"

namespace hedge::xinclude {

// A lack of memory is reported to the validator, and so stops the reading.
class ExpandedText {
 public:
  explicit ExpandedText(Validator& validator);
  ExpandedText(const ExpandedText&) = delete;
  ExpandedText& operator=(const ExpandedText&) = delete;
  ~ExpandedText() { validator_.set_error_mapper(nullptr); }

  void reset(std::string_view document_path);
  SourceMap& map() { return map_; }
  std::uint64_t size() const { return size_; }
  bool stopped() const { return validator_.reader().stopped(); }

  // Says where the text that is written next comes from.
  void begin(const SourcePlace& source, Origin origin);
  void write(std::string_view markup);
  void write_all(std::initializer_list<std::string_view> parts) {
    for (const std::string_view part : parts) write(part);
  }
  // Escapes it as content.
  void write_text(std::string_view text) { write_escaped(text, false); }
  void write_attribute(std::string_view name, std::string_view value);
  // Has the validator read all that was written.
  void flush();
  // What follows is the content of a file that the document names.
  void hide_texts();

  // The namespaces that the written tags declare.
  void open_element(const StartTag& tag);
  void close_element();
  // In the tag that is being written, unless the prefix means that already.
  void declare(std::string_view prefix, std::string_view uri);

  // For an error whose places are in a file, and not in this text.
  void report(const ErrorParts& error);
  // Passes on whether an allocation succeeded.
  bool succeeded(bool allocated);

 private:
  void write_escaped(std::string_view text, bool is_value);

  Validator& validator_;
  SourceMap map_;
  Buffer<char> unread_;
  std::uint64_t size_ = 0;
  bool hides_texts_ = false;
  Bindings bindings_;
  std::size_t depth_ = 0;
};

}  // namespace hedge::xinclude
