#include "runtime/cli/records/spool_reader.h"

#include <algorithm>
#include <cstring>

#include "runtime/support/characters.h"

namespace hedge::cli {
namespace {

constexpr std::size_t spool_block_size = 256 << 10;
constexpr std::size_t longest_decoded_piece = 4096;
// No encoding makes more UTF-8 of a byte, short of rare ligatures.
constexpr std::size_t most_growth = 4;

}  // namespace

bool SpoolReader::refill() {
  const std::size_t kept = unread_.size();
  if (kept != 0) std::memmove(bytes_.data(), unread_.data(), kept);
  if (!bytes_.reserve(kept + spool_block_size)) return false;
  const std::size_t size = spool_.read_at(spool_offset_, {bytes_.data() + kept, spool_block_size});
  spool_offset_ += size;
  unread_ = {bytes_.data(), kept + size};
  return size != 0;
}

std::string_view SpoolReader::take(std::size_t size) {
  const std::string_view piece(unread_.data(), size);
  unread_.remove_prefix(size);
  return piece;
}

std::string_view SpoolReader::start() {
  for (bool has_more = true; has_more;) {
    has_more = refill();
    if (decoder_.detect(unread_, !has_more, EntityKind::document) != Decoder::Outcome::needs_more)
      break;
  }
  if (decoder_.declaration().version_1_1) decoder_.use_version_1_1();
  unit_size_ = decoder_.name() == "UTF-16" ? 2 : decoder_.name() == "UTF-32" ? 4 : 1;
  const std::string_view mark = take(decoder_.mark_size());
  // The first character is ASCII.
  low_byte_ = unread_.starts_with('\0') ? unit_size_ - 1 : 0;
  return mark;
}

std::string_view SpoolReader::read_until(std::uint64_t offset) {
  if (offset_ >= offset || (unread_.empty() && !refill())) return {};
  if (!decoder_.is_utf8()) return decode_until(offset);
  const std::size_t size = std::min<std::uint64_t>(unread_.size(), offset - offset_);
  offset_ += size;
  return take(size);
}

// Decodes too few bytes to pass the offset, or else just enough for one character.
std::string_view SpoolReader::decode_until(std::uint64_t offset) {
  if (!text_.resize(4 * most_growth * longest_decoded_piece)) return {};
  const std::uint64_t safe =
      std::min<std::uint64_t>((offset - offset_) / most_growth, unread_.size());
  for (std::size_t size = std::clamp<std::size_t>(safe, 1, longest_decoded_piece);; ++size) {
    if (size > unread_.size() && !refill()) return take(unread_.size());
    std::string_view piece(unread_.data(), size);
    offset_ += decoder_.convert(piece, {text_.data(), text_.size()}, false);
    if (piece.size() != size) return take(size - piece.size());
  }
}

std::size_t SpoolReader::count_trailing_space(std::string_view piece) const {
  std::size_t count = 0;
  for (; piece.size() - count >= unit_size_; count += unit_size_) {
    const char* const unit = piece.data() + piece.size() - count - unit_size_;
    const auto zeros = static_cast<std::size_t>(std::count(unit, unit + unit_size_, '\0'));
    if (!is_space(unit[low_byte_]) || zeros != unit_size_ - 1) break;
  }
  return count;
}

}  // namespace hedge::cli
