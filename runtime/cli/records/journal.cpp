#include "runtime/cli/records/journal.h"

#include <utility>

namespace hedge::cli {

void Journal::put(std::uint64_t number) {
  for (; number >= 0x80; number >>= 7) block_[used_++] = static_cast<char>(number | 0x80);
  block_[used_++] = static_cast<char>(number);
}

std::uint64_t Journal::take() {
  std::uint64_t number = 0;
  for (unsigned shift = 0; used_ < size_ && shift < 64; shift += 7) {
    const auto byte = static_cast<unsigned char>(block_[used_++]);
    number |= std::uint64_t{byte & 0x7fU} << shift;
    if (byte < 0x80) break;
  }
  return number;
}

void Journal::add(const Record& record) {
  if (sizeof block_ - used_ < longest_entry) file_.write({block_, std::exchange(used_, 0)});
  put((record.start - std::exchange(last_end_, record.end)) * 2 +
      (record.follows_directly ? 1 : 0));
  put((record.end - record.start) * 2 + (record.is_bad ? 1 : 0));
}

bool Journal::rewind() {
  file_.write({block_, std::exchange(used_, 0)});
  last_end_ = 0;
  return file_.rewind();
}

bool Journal::next(Record& record) {
  if (size_ - used_ < longest_entry) {
    block_offset_ += std::exchange(used_, 0);
    size_ = file_.read_at(block_offset_, block_);
    if (size_ == 0) return false;
  }
  const std::uint64_t gap = take();
  const std::uint64_t start = last_end_ + gap / 2;
  const std::uint64_t size = take();
  last_end_ = start + size / 2;
  record = {start, last_end_, size % 2 != 0, gap % 2 != 0};
  return true;
}

}  // namespace hedge::cli
