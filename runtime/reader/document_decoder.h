// Brings a document's bytes into the scanner's window as UTF-8. XML 1.0 in UTF-8 is read
// straight into the window; all else goes through a buffer here.
#pragma once

#include <cstddef>
#include <span>
#include <string_view>

#include "runtime/reader/encoding/decoder.h"
#include "runtime/reader/scanner/scanner.h"
#include "runtime/support/buffer.h"

namespace hedge {

class DocumentDecoder {
 public:
  explicit DocumentDecoder(Scanner& scanner) : scanner_(scanner) {}
  void reset();

  // Looks at the bytes in the window. False if it needs more of them, or after a fault.
  bool detect(bool is_last);
  bool is_detected() const { return is_detected_; }
  // After detect(): tells the scanner, and leaves in the window only what is UTF-8 already.
  void start();
  std::size_t mark_size() const { return is_detected_ ? decoder_.mark_size() : 0; }
  std::size_t declaration_size() const { return decoder_.declaration().size; }

  // Whether bytes go to space() and commit(), and not into the window.
  bool converts() const { return is_detected_ && !decoder_.is_utf8(); }
  // Empty if memory runs out.
  std::span<char> space();
  void commit(std::size_t size) { undecoded_.truncate(undecoded_.size() + size); }
  // Writes some of the committed bytes into the window's room, and returns the size written: 0
  // when no whole character is left.
  std::size_t convert(bool is_last);

 private:
  Scanner& scanner_;
  Decoder decoder_;
  bool is_detected_ = false;
  Buffer<char> undecoded_;
  std::size_t converted_ = 0;  // bytes at the start of undecoded_
};

}  // namespace hedge
