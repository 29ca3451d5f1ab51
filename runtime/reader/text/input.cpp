#include "runtime/reader/text/input.h"

#include <algorithm>
#include <cstring>

#include "runtime/reader/text/lines.h"
#include "runtime/reader/text/scan.h"

namespace hedge {
namespace {

// Large enough to make system calls rare, and small enough to stay in the second-level cache.
constexpr std::size_t window_size = 256 << 10;
// Bytes that an excerpt shows on each side of its place.
constexpr std::size_t excerpt_reach = 100;

}  // namespace

void Input::reset() {
  buffer_.clear();
  before_start_ = 0;
  start_ = last_located_ = last_in_order_ = {};
}

bool Input::recycle(std::uint64_t keep) {
  keep -= std::min<std::uint64_t>(keep - start_.offset, excerpt_reach);
  if (keep != start_.offset && !keeps_all_) {
    if (last_located_.offset > last_in_order_.offset && last_located_.offset <= keep)
      last_in_order_ = last_located_;
    const Checkpoint start = {keep, move(last_in_order_, keep)};
    before_start_ = at(keep)[-1];
    drop_front(keep - start_.offset);
    start_ = last_located_ = start;
  }
  // A token that fills the window gets room in proportion, so that it is moved few times.
  const std::size_t size = buffer_.size();
  if (!buffer_.reserve(std::max(window_size, size + size / 2 + 2 * least_room) + padding)) {
    return false;
  }
  commit(0);
  return true;
}

std::span<char> Input::room() {
  const std::size_t size = buffer_.capacity() - buffer_.size() - padding;
  return {buffer_.end(), keeps_all_ ? std::min(size, window_size) : size};
}

void Input::commit(std::size_t size) {
  buffer_.truncate(buffer_.size() + size);
  std::memset(buffer_.end(), 0, padding);
}

void Input::drop_front(std::size_t size) {
  if (size == 0) return;
  std::memmove(buffer_.data(), buffer_.data() + size, buffer_.size() - size);
  buffer_.truncate(buffer_.size() - size);
  commit(0);
}

Position Input::move(Checkpoint& checkpoint, std::uint64_t offset) {
  offset = std::clamp(offset, start_.offset, end_offset());
  const char* const from = at(checkpoint.offset);
  const char* const to = at(offset);
  checkpoint.offset = offset;
  if (from <= to) {
    return checkpoint.position =
               advance(checkpoint.position, scan::between(from, to), byte_before(from));
  }
  const std::string_view passed = scan::between(to, from);
  const Position distance = advance({0, 0}, passed, byte_before(to));
  if (distance.line == 0 && passed[0] != '\n') {
    checkpoint.position.column -= distance.column;
    return checkpoint.position;
  }
  const std::string_view line = last_line(scan::between(begin(), to));
  const std::uint64_t first_column = line.data() == begin() ? start_.position.column : 1;
  return checkpoint.position =
             advance({checkpoint.position.line - distance.line, first_column}, line);
}

std::uint64_t Input::excerpt(std::uint64_t offset, Message& line) const {
  if (offset < start_.offset || offset > end_offset() || buffer_.empty()) return 0;
  const char* const place = at(offset);
  const char* first = place - std::min<std::size_t>(place - begin(), excerpt_reach);
  first = last_line(scan::between(first, place)).data();
  while (first < place && is_utf8_continuation(*first)) ++first;
  const char* const farthest = place + std::min<std::size_t>(end() - place, excerpt_reach);
  const char* last = std::find_if(place, farthest, [](char c) { return c == '\n' || c == '\r'; });
  while (last > place && is_utf8_continuation(*last)) --last;

  // A tab is shown as a space, so that a caret below the line can be placed by counting.
  const auto show = [&line](const char* from, const char* to) {
    for (const char* tab; (tab = std::find(from, to, '\t')) != to; from = tab + 1) {
      line.append_escaped(scan::between(from, tab));
      line << " ";
    }
    line.append_escaped(scan::between(from, to));
  };
  show(first, place);
  const std::uint64_t column = count_characters(line.view()) + 1;
  show(place, last);
  return column;
}

}  // namespace hedge
