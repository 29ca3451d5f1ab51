#include "compiler/driver/validate/gzip_input.h"

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "runtime/cli/documents.h"

namespace hedge::compiler {

GzipInput::~GzipInput() { ::inflateEnd(&stream_); }

void GzipInput::start(std::span<const char> first_bytes) {
  constexpr std::size_t chunk_size = 64 << 10;
  constexpr int gzip_header = 16;
  // If this fails, so does the first inflate().
  if (::inflateReset(&stream_) != Z_OK) inflateInit2(&stream_, MAX_WBITS + gzip_header);
  compressed_.resize(std::max({compressed_.size(), first_bytes.size(), chunk_size}));
  std::ranges::copy(first_bytes, compressed_.begin());
  stream_.next_in = reinterpret_cast<Bytef*>(compressed_.data());
  stream_.avail_in = static_cast<uInt>(first_bytes.size());
  is_between_members_ = false;
}

std::ptrdiff_t GzipInput::read(int descriptor, std::span<char> space, Message& problem) {
  const auto room = static_cast<uInt>(std::min<std::size_t>(space.size(), 1 << 30));
  stream_.next_out = reinterpret_cast<Bytef*>(space.data());
  stream_.avail_out = room;
  while (stream_.avail_out == room) {
    if (stream_.avail_in == 0) {
      const std::ptrdiff_t size = cli::read_some(descriptor, compressed_);
      if (size == 0 && is_between_members_) return 0;
      if (size <= 0) {
        problem << "cannot decompress the file: "
                << (size == 0 ? "it is cut off" : std::strerror(errno));
        return -1;
      }
      stream_.next_in = reinterpret_cast<Bytef*>(compressed_.data());
      stream_.avail_in = static_cast<uInt>(size);
    }
    // Several files that were joined by cat are one.
    if (is_between_members_) ::inflateReset(&stream_);
    const int status = ::inflate(&stream_, Z_NO_FLUSH);
    is_between_members_ = status == Z_STREAM_END;
    if (status != Z_OK && status != Z_STREAM_END) {
      problem << "cannot decompress the file: "
              << (stream_.msg != nullptr ? stream_.msg : ::zError(status));
      return -1;
    }
  }
  return room - stream_.avail_out;
}

}  // namespace hedge::compiler
