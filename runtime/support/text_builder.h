// Builds a text of any length. Running out of memory is remembered, so that a writer with many
// small steps needs to ask only once, at its end.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "runtime/support/buffer.h"
#include "runtime/support/utf8.h"

namespace hedge {

class TextBuilder {
 public:
  void add(std::string_view text) { failed_ |= !bytes_.append(text); }
  void add(char byte) { failed_ |= !bytes_.push(byte); }
  void add_character(char32_t code) {
    char bytes[4];
    add({bytes, encode_utf8(code, bytes)});
  }
  void add_number(std::uint64_t number) {
    char digits[20];
    std::size_t first = sizeof digits;
    do {
      digits[--first] = static_cast<char>('0' + number % 10);
      number /= 10;
    } while (number != 0);
    add({digits + first, sizeof digits - first});
  }

  std::string_view view() const { return bytes_.view(); }
  char* data() { return bytes_.data(); }
  std::size_t size() const { return bytes_.size(); }
  bool empty() const { return bytes_.empty(); }
  bool out_of_memory() const { return failed_; }
  void note_out_of_memory() { failed_ = true; }

  void truncate(std::size_t size) { bytes_.truncate(size); }
  void clear() {
    bytes_.clear();
    failed_ = false;
  }

 private:
  Buffer<char> bytes_;
  bool failed_ = false;
};

// The characters of a text, for a range-based loop. A stray byte counts as U+0000.
class Characters {
 public:
  explicit Characters(std::string_view text) : rest_(text) {}

  Characters begin() const { return *this; }
  static std::nullptr_t end() { return nullptr; }
  bool operator==(std::nullptr_t) const { return rest_.empty(); }
  char32_t operator*() const { return decode_utf8(rest_).code; }
  void operator++() {
    const unsigned size = decode_utf8(rest_).size;
    rest_.remove_prefix(size == 0 ? 1 : size);
  }
  // From the present character on.
  std::string_view rest() const { return rest_; }

 private:
  std::string_view rest_;
};

}  // namespace hedge
