// Converts text in a given encoding to UTF-8, in chunks that may be cut anywhere.
#pragma once

#include <iconv.h>

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/reader/encoding/names.h"
#include "runtime/reader/encoding/transcode.h"
#include "runtime/support/buffer.h"

namespace hedge {

class Converter {
 public:
  // Stands in the output for input that is not of its encoding. It is no UTF-8, so the scan that
  // reaches it reports the fault in its place.
  static constexpr char bad_byte = '\xff';
  static constexpr std::size_t least_room = 256;

  enum class Outcome : std::uint8_t {
    opened,
    unknown,
    out_of_memory,
    unavailable,  // this system's iconv cannot load its modules, so the name may well be right
  };

  Converter() = default;
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;
  ~Converter();

  // Each of these starts a text. UTF-8 is copied unchecked, in whole characters.
  void open_utf8();
  void open_wide(Transcode transcode);
  Outcome open(std::string_view name);

  bool is_utf8() const { return method_ == Method::copy; }
  // Converts from the front of `in` to `out`, which has least_room bytes or more, and returns the
  // size written. Returns 0 when no whole character is left. After a bad_byte it writes no more.
  std::size_t convert(std::string_view& in, std::span<char> out, bool complete);

 private:
  enum class Method : std::uint8_t { copy, wide, code_page, iconv };

  struct Correction {
    std::uint32_t code;  // the bytes, with the last one lowest
    char32_t character;
  };

  bool read_corrections(std::string_view runs);
  bool convert_with_corrections(std::string_view& in, char*& out, std::size_t room, bool complete);
  bool apply_correction(std::string_view& in, char*& out) const;
  Outcome open_iconv(std::string_view name);
  bool learn_code_page();
  bool call_iconv(std::string_view& in, char*& out, std::size_t room);
  bool convert_with_iconv(std::string_view& in, char*& out, std::size_t room, bool complete);

  Method method_ = Method::copy;
  Transcode transcode_wide_ = nullptr;
  bool failed_ = false;
  // These are kept from one text to the next, since opening an encoding is slow.
  char name_[EncodingKey::longest_name + 1] = {};
  CodePage page_;
  iconv_t iconv_ = nullptr;  // null if page_ will do
  Buffer<Correction> corrections_;
  bool restores_ascii_ = false;
};

}  // namespace hedge
