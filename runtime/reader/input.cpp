#include "runtime/reader/input.h"

#include <algorithm>
#include <cstring>

#include "runtime/reader/lines.h"
#include "runtime/reader/scan.h"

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
  start_ = roaming_ = ordered_ = {};
}

bool Input::recycle(std::uint64_t keep) {
  keep -= std::min<std::uint64_t>(keep - start_.offset, excerpt_reach);
  if (keep != start_.offset) {
    if (roaming_.offset > ordered_.offset && roaming_.offset <= keep) ordered_ = roaming_;
    const Mark start = {keep, move(ordered_, keep)};
    before_start_ = at(keep)[-1];
    drop_front(keep - start_.offset);
    start_ = roaming_ = start;
  }
  // A token that fills the window gets room in proportion, so that it is moved few times.
  const std::size_t size = buffer_.size();
  if (!buffer_.reserve(std::max(window_size, size + size / 2 + 2 * least_room) + padding)) {
    return false;
  }
  commit(0);
  return true;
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

Position Input::move(Mark& mark, std::uint64_t offset) {
  offset = std::clamp(offset, start_.offset, end_offset());
  const char* const from = at(mark.offset);
  const char* const to = at(offset);
  mark.offset = offset;
  if (from <= to) {
    return mark.position = advance(mark.position, scan::between(from, to), byte_before(from));
  }
  const std::string_view passed = scan::between(to, from);
  const Position distance = advance({0, 0}, passed, byte_before(to));
  if (distance.line == 0 && passed[0] != '\n') {
    mark.position.column -= distance.column;
    return mark.position;
  }
  const std::string_view line = last_line(scan::between(begin(), to));
  const std::uint64_t first_column = line.data() == begin() ? start_.position.column : 1;
  return mark.position = advance({mark.position.line - distance.line, first_column}, line);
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
