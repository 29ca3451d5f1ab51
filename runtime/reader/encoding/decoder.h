// Finds the encoding of a document or an entity from its first bytes and its declaration, as in
// appendix F of XML 1.0, and converts it to UTF-8.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/reader/encoding/converter.h"
#include "runtime/reader/encoding/declaration.h"
#include "runtime/support/buffer.h"
#include "runtime/support/fault.h"
#include "runtime/support/message.h"

namespace hedge {

// Turns CR LF and CR into LF, in place. Returns the new size.
std::size_t normalize_line_ends(char* text, std::size_t size);

class Decoder {
 public:
  static constexpr char bad_byte = Converter::bad_byte;

  enum class Outcome : std::uint8_t { detected, needs_more, refused, out_of_memory };

  // `bytes` is the start of the entity, or all of it if `complete`.
  Outcome detect(std::string_view bytes, bool complete, EntityKind kind);
  // In place of detect(), for a text that is not XML: `name` is its encoding, and `bytes` is its
  // start, with four bytes or more unless that is all. The name must outlast the conversion.
  Outcome start_plain_text(std::string_view name, std::string_view bytes);
  // Why it was refused.
  Fault fault() const { return {severity_, code_, position_, problem_.view()}; }

  std::size_t mark_size() const { return mark_size_; }  // of the byte order mark
  const Declaration& declaration() const { return declaration_; }
  std::string_view name() const { return name_; }
  // After detect(): has the text read by the rules of XML 1.1, as version_1_1.h describes.
  void use_version_1_1() { is_version_1_1_ = true; }
  // Whether the bytes after the mark are the text already.
  bool is_utf8() const { return converter_.is_utf8() && !is_version_1_1_; }

  // As Converter::convert.
  std::size_t convert(std::string_view& in, std::span<char> out, bool complete);
  // Converts all of a detected entity, with line ends normalized.
  [[nodiscard]] bool convert_whole(std::string_view bytes, Buffer<char>& text);

 private:
  struct Family;
  static const Family& find_family(std::string_view bytes);
  [[nodiscard]] bool narrow_declaration(std::string_view bytes, const Family& family);
  Outcome choose_encoding(const Family& family, std::string_view bytes);
  Outcome open_converter(std::string_view name);
  template <class... Parts>
  Outcome refuse(const Parts&... parts);

  std::size_t mark_size_ = 0;
  Declaration declaration_;
  Buffer<char> narrowed_;  // the declaration, as ASCII
  std::string_view name_;
  Converter converter_;
  bool is_version_1_1_ = false;

  Severity severity_ = Severity::malformed;
  const char* code_ = "";
  Position position_;
  Message problem_;
};

}  // namespace hedge
