// Decodes a file that is included with parse="text", a piece at a time.
#pragma once

#include <cstddef>
#include <span>
#include <string_view>

#include "runtime/reader/encoding/decoder.h"
#include "runtime/support/buffer.h"
#include "runtime/support/fault.h"

namespace hedge::xinclude {

class TextInclusion {
 public:
  // `encoding` must outlast the file. False if memory runs out.
  [[nodiscard]] bool start(std::string_view encoding, bool allows_controls);
  // Fill a start of space(), and commit that much: 0 at the end of the file. False, with fault(),
  // if the encoding is not known.
  std::span<char> space() { return {bytes_.end(), bytes_.capacity() - bytes_.size()}; }
  [[nodiscard]] bool commit(std::size_t size);
  // The next piece as UTF-8. It is empty when the committed bytes are used up, or has_fault().
  std::string_view next_piece();

  bool has_fault() const { return fault_.code != nullptr; }
  const Fault& fault() const { return fault_; }

 private:
  std::string_view check(std::string_view text);

  std::string_view encoding_;
  bool allows_controls_ = false;
  bool is_started_ = false;
  bool is_complete_ = false;
  Decoder decoder_;
  Buffer<char> bytes_;
  std::size_t used_ = 0;  // of bytes_
  Buffer<char> text_;
  Position position_;
  char last_byte_ = 0;
  Fault fault_ = {};
  Message message_;
};

}  // namespace hedge::xinclude
