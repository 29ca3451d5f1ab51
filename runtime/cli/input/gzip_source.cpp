#include "runtime/cli/input/gzip_source.h"

#include <algorithm>

namespace hedge::cli {

GzipSource::~GzipSource() {
  if (has_stream_) zlib_.inflateEnd(&stream_);
}

bool GzipSource::open(Source& compressed, InputFailure& failure) {
  constexpr int gzip_header = 16;
  if (!zlib_.library.is_usable()) {
    failure.unreadable("the file is compressed by gzip, and zlib (libz.so.1) is not installed");
    return false;
  }
  has_stream_ = has_stream_ ? zlib_.inflateReset(&stream_) == Z_OK
                            : zlib_.inflateInit2_(&stream_, MAX_WBITS + gzip_header, ZLIB_VERSION,
                                                  sizeof stream_) == Z_OK;
  if (!has_stream_) failure.out_of_memory();
  compressed_ = &compressed;
  stream_.avail_in = 0;
  is_between_members_ = false;
  return has_stream_;
}

// Files that were joined by cat are one, and tapes and block devices pad a file with zeros.
bool GzipSource::find_next_member() {
  for (; stream_.avail_in != 0 && *stream_.next_in == 0; --stream_.avail_in) ++stream_.next_in;
  if (stream_.avail_in == 0) return false;
  zlib_.inflateReset(&stream_);
  return true;
}

std::ptrdiff_t GzipSource::read(std::span<char> space, InputFailure& failure) {
  constexpr std::string_view cannot = "cannot decompress the file: ";
  const auto room = static_cast<uInt>(std::min<std::size_t>(space.size(), 1 << 30));
  stream_.next_out = reinterpret_cast<Bytef*>(space.data());
  stream_.avail_out = room;
  while (true) {
    // With no input left, zlib may still hold output.
    if (!is_between_members_ || find_next_member()) {
      const bool follows_member = is_between_members_;
      const int status = zlib_.inflate(&stream_, Z_NO_FLUSH);
      is_between_members_ = status == Z_STREAM_END;
      if (status == Z_MEM_ERROR) return failure.out_of_memory();
      if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR) {
        // zlib repeats its error, so what came before the damage is handed over first.
        if (stream_.avail_out != room) break;
        return failure.unreadable(cannot, follows_member           ? "other data follows its end"
                                          : stream_.msg != nullptr ? stream_.msg
                                                                   : "it is damaged");
      }
    }
    if (stream_.avail_out != room) break;
    if (stream_.avail_in != 0) continue;
    const std::ptrdiff_t size = compressed_->read(block_, failure);
    if (size < 0) return size;
    if (size == 0) return is_between_members_ ? 0 : failure.unreadable(cannot, "it is cut off");
    stream_.next_in = reinterpret_cast<Bytef*>(block_);
    stream_.avail_in = static_cast<uInt>(size);
  }
  return room - stream_.avail_out;
}

}  // namespace hedge::cli
