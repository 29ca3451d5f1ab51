#include "runtime/xinclude/text_inclusion.h"

#include <cstring>

#include "runtime/reader/text/lines.h"
#include "runtime/support/characters.h"
#include "runtime/support/utf8.h"

namespace hedge::xinclude {

bool TextInclusion::start(std::string_view encoding, bool allows_controls) {
  constexpr std::size_t piece_size = 64 << 10;
  encoding_ = encoding;
  allows_controls_ = allows_controls;
  is_started_ = false;
  bytes_.clear();
  used_ = 0;
  position_ = {1, 1};
  last_byte_ = 0;
  fault_ = {};
  return bytes_.reserve(piece_size) && text_.resize(piece_size);
}

bool TextInclusion::commit(std::size_t size) {
  bytes_.truncate(bytes_.size() + size);
  is_complete_ = size == 0;
  if (is_started_) return true;
  is_started_ = decoder_.start_plain_text(encoding_, bytes_.view()) == Decoder::Outcome::detected;
  if (!is_started_) fault_ = decoder_.fault();
  used_ = decoder_.mark_size();
  return is_started_;
}

std::string_view TextInclusion::next_piece() {
  if (has_fault()) return {};
  std::string_view rest(bytes_.data() + used_, bytes_.size() - used_);
  const std::size_t size = decoder_.convert(rest, {text_.data(), text_.size()}, is_complete_);
  used_ = bytes_.size() - rest.size();
  if (size != 0) return check({text_.data(), size});
  if (!rest.empty()) std::memmove(bytes_.data(), rest.data(), rest.size());
  bytes_.truncate(rest.size());
  used_ = 0;
  return {};
}

// Returns what comes before the first fault.
std::string_view TextInclusion::check(std::string_view text) {
  std::string_view rest = text;
  Decoded next = {};
  for (; !rest.empty(); rest.remove_prefix(next.size)) {
    next = decode_utf8(rest);
    const bool is_control = next.code != 0 && next.code < ' ';
    if (!is_xml_character(next.code) && !(is_control && allows_controls_)) break;
  }
  text.remove_suffix(rest.size());
  position_ = advance(position_, text, last_byte_);
  if (!text.empty()) last_byte_ = text.back();
  if (rest.empty()) return text;
  message_.clear();
  if (next.size == 0) {
    message_ << "the bytes here are not " << Quoted{encoding_}
             << "; give the file's encoding in the attribute 'encoding' of xi:include";
  } else {
    message_ << "the included text has a character here that XML does not allow";
  }
  fault_ = {Severity::malformed, next.size == 0 ? "bad-encoding" : "bad-character", position_,
            message_.view()};
  return text;
}

}  // namespace hedge::xinclude
