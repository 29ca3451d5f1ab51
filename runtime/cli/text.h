// Output as it is being put together, and the one function that writes it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "runtime/support/buffer.h"

namespace hedge::cli {

// Text from outside, such as a file's name, written so that it is safe where it goes.
struct ForTerminal {
  std::string_view text;
};
struct AsJson {  // with its quotes
  std::string_view text;
};
struct AsXml {
  std::string_view text;
};

struct Decimal {
  double value;
  int places;
};

// "1 document", "2 documents"
struct Counted {
  std::uint64_t count;
  std::string_view noun;
};

// Running out of memory is remembered, so that only whoever writes the text has to ask.
class Text {
 public:
  Text& operator<<(std::string_view text);
  Text& operator<<(const Text& text);
  Text& operator<<(std::uint64_t number);
  Text& operator<<(ForTerminal text);
  Text& operator<<(AsJson text);
  Text& operator<<(AsXml text);
  Text& operator<<(Decimal number);
  Text& operator<<(Counted counted);
  void repeat(char byte, std::size_t count);
  // For a writer whose own allocation has failed.
  void note_lack_of_memory() { complete_ = false; }

  std::string_view view() const { return bytes_.view(); }
  std::size_t size() const { return bytes_.size(); }
  bool empty() const { return bytes_.empty() && complete_; }
  void clear();
  // Like clear(), and gives the memory back.
  void release();

  // Writes and clears the text. Returns 0 or an errno value.
  [[nodiscard]] int flush(int descriptor);

 private:
  Buffer<char> bytes_;
  bool complete_ = true;
};

inline constexpr std::string_view erase_line = "\r\033[K";

bool is_terminal(int descriptor);
// Makes a closed pipe and a file that is too large failures of write(2), like a full disk.
void ignore_write_signals();

}  // namespace hedge::cli
