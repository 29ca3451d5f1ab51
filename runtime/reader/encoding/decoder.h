// Finds the encoding of a document or an entity from its first bytes and its declaration, as in
// appendix F of XML 1.0, and converts it to UTF-8.
#pragma once

#include <iconv.h>

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/reader/encoding/declaration.h"
#include "runtime/reader/encoding/transcode.h"
#include "runtime/support/buffer.h"
#include "runtime/support/fault.h"
#include "runtime/support/message.h"

namespace hedge {

// Turns CR LF and CR into LF, in place. Returns the new size.
std::size_t normalize_line_ends(char* text, std::size_t size);

class Decoder {
 public:
  // Stands in the output for input that is not of its encoding. It is no UTF-8, so the scan that
  // reaches it reports the fault in its place.
  static constexpr char bad_byte = '\xff';

  enum class Outcome : std::uint8_t { detected, needs_more, refused, out_of_memory };

  Decoder() = default;
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;
  ~Decoder();

  // `bytes` is the start of the entity, or all of it if `complete`.
  Outcome detect(std::string_view bytes, bool complete, EntityKind kind);
  // Why it was refused.
  Fault fault() const { return {Severity::malformed, code_, position_, problem_.view()}; }

  std::size_t mark_size() const { return mark_size_; }  // of the byte order mark
  const Declaration& declaration() const { return declaration_; }
  std::string_view name() const { return name_; }
  bool is_utf8() const { return method_ == Method::none; }

  // Converts from the front of `in` to `out`, which has 64 bytes or more, and returns the size
  // written. Returns 0 when no whole character is left. After a bad_byte it writes no more.
  std::size_t convert(std::string_view& in, std::span<char> out, bool complete);
  // Converts all of a detected entity, with line ends normalized.
  [[nodiscard]] bool convert_whole(std::string_view bytes, Buffer<char>& text);

 private:
  enum class Method : std::uint8_t { none, wide, code_page, iconv };

  struct Family;
  static const Family& find_family(std::string_view bytes);
  [[nodiscard]] bool narrow_declaration(std::string_view bytes, const Family& family);
  Outcome choose_encoding(const Family& family, std::string_view bytes);
  Outcome choose_byte_encoding(std::string_view bytes);
  bool open_iconv(std::string_view name);
  bool learn_code_page();
  bool convert_with_iconv(std::string_view& in, char*& out, std::size_t room);
  template <class... Parts>
  Outcome refuse(const Parts&... parts);

  std::size_t mark_size_ = 0;
  Declaration declaration_;
  Buffer<char> narrowed_;  // the declaration, as ASCII
  std::string_view name_;
  Method method_ = Method::none;
  bool (*transcode_wide_)(std::string_view&, char*&) = nullptr;
  CodePage page_;
  bool failed_ = false;
  // Kept from one document to the next, since opening one is slow.
  iconv_t iconv_ = nullptr;
  char iconv_name_[64] = {};
  CodePage iconv_page_;
  bool iconv_has_page_ = false;

  const char* code_ = "";
  Position position_;
  Message problem_;
};

}  // namespace hedge
