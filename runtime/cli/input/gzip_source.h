// Inflates gzip as it is read, by zlib. libarchive could too, but it does not compare gzip's
// checksum, and is installed on fewer systems.
#pragma once

#include <zlib.h>

#include "runtime/cli/input/shared_library.h"
#include "runtime/cli/input/source.h"

namespace hedge::cli {

class GzipSource final : public Source {
 public:
  GzipSource() = default;
  GzipSource(const GzipSource&) = delete;
  GzipSource& operator=(const GzipSource&) = delete;
  ~GzipSource();

  [[nodiscard]] bool open(Source& compressed, InputFailure& failure);
  std::ptrdiff_t read(std::span<char> space, InputFailure& failure) override;

 private:
  struct Zlib {
    SharedLibrary library{"libz.so.1"};
    HEDGE_LIBRARY_FUNCTION(inflateInit2_);
    HEDGE_LIBRARY_FUNCTION(inflateReset);
    HEDGE_LIBRARY_FUNCTION(inflate);
    HEDGE_LIBRARY_FUNCTION(inflateEnd);
  };

  bool find_next_member();

  Zlib zlib_;
  z_stream stream_ = {};
  bool has_stream_ = false;
  bool is_between_members_ = false;
  Source* compressed_ = nullptr;
  char block_[64 << 10];
};

}  // namespace hedge::cli
