// Takes input in, and decides when the parser runs.
#include "runtime/reader/reader.h"

#include <algorithm>
#include <cstring>

namespace hedge {

Reader::Reader(Handler& handler)
    : handler_(handler),
      scanner_(handler),
      elements_(handler, scanner_),
      doctype_(scanner_),
      parser_(handler, scanner_, elements_, doctype_),
      decoder_(scanner_) {
  reset({});
}

void Reader::reset(const ReaderOptions& options) {
  scanner_.reset(options);
  elements_.clear();
  doctype_.reset();
  decoder_.reset();
  rescanned_ = last_attempt_ = 0;
}

bool Reader::make_room() {
  if (!input().is_full()) return true;
  if (!input().keeps_all() && input().begin() != input().end()) handler_.window_will_move();
  return elements_.save(elements_.size()) &&
         scanner_.faults().check_memory(scanner_.cursor().recycle_input());
}

std::span<char> Reader::space() {
  if (stopped()) return {};
  if (decoder_.converts()) return decoder_.space();
  return make_room() ? input().room() : std::span<char>();
}

void Reader::commit(std::size_t size) {
  if (stopped() || size == 0) return;
  if (!decoder_.is_detected()) {
    input().commit(size);
    if (is_worth_retrying({input().end() - size, size})) start_document(false);
  } else if (decoder_.converts()) {
    decoder_.commit(size);
    convert(false);
  } else {
    add_text(size);
  }
}

void Reader::feed(std::string_view bytes) {
  while (!bytes.empty()) {
    const std::span<char> room = space();
    if (room.empty()) return;
    const std::size_t size = std::min(room.size(), bytes.size());
    std::memcpy(room.data(), bytes.data(), size);
    bytes.remove_prefix(size);
    commit(size);
  }
}

void Reader::finish() {
  if (stopped() || (!decoder_.is_detected() && !make_room())) return;
  if (!decoder_.is_detected()) {
    input().commit(0);
    start_document(true);
  } else if (decoder_.converts()) {
    convert(true);
  }
  scanner_.cursor().set_complete();
  if (!stopped()) parse();
  if (!stopped()) parser_.check_end();
  stop();
}

void Reader::start_document(bool is_last) {
  if (!decoder_.detect(is_last)) return;
  doctype_.load_schema();
  decoder_.start();
  parser_.begin(decoder_.declaration_size());
  last_attempt_ = 0;
  if (decoder_.converts()) {
    convert(is_last);
  } else {
    parse();
  }
}

void Reader::convert(bool is_last) {
  while (!stopped() && make_room()) {
    const std::size_t size = decoder_.convert(is_last);
    // The attempt may have written over the zero bytes.
    if (size == 0) return input().commit(0);
    add_text(size);
  }
}

void Reader::add_text(std::size_t size) {
  input().commit(size);
  decoder_.mark_version_1_1_character(size);
  if (is_worth_retrying({input().end() - size, size})) parse();
}

// A cut token is read again when it has doubled, which is linear. So that events are not late, it
// is also read when it may have ended, as long as that has cost less than a few passes in all.
bool Reader::is_worth_retrying(std::string_view added) {
  constexpr std::uint64_t short_token = 16;
  constexpr std::uint64_t passes = 4;
  const std::uint64_t size = input().end() - scanner_.cursor().token();
  const bool is_due = last_attempt_ <= short_token || size >= 2 * last_attempt_ ||
                      size > scanner_.options().max_token_size;
  if (!is_due) {
    if (rescanned_ > passes * input().end_offset() || added.find('>') == std::string_view::npos) {
      return false;
    }
    rescanned_ += last_attempt_;
  }
  last_attempt_ = size;
  return true;
}

void Reader::parse() {
  scanner_.cursor().extend_to_input();
  parser_.run();
  if (stopped()) return;
  last_attempt_ = input().end() - scanner_.cursor().token();
  scanner_.within_token_limit(input().end());
}

const Dtd* Reader::read_dtd(std::string_view path, std::string_view bytes) {
  scanner_.expect_dtd_file();
  return doctype_.parse_file(path, bytes, true);
}

bool Reader::resolve_prefix(std::string_view prefix, std::string_view& uri) const {
  if (!prefix.empty()) return elements_.bindings().resolve(prefix, uri);
  uri = elements_.bindings().default_uri();
  return true;
}

bool Reader::find_prefix(std::string_view uri, bool is_element, std::string_view& prefix) const {
  const Bindings& bindings = elements_.bindings();
  prefix = {};
  return (is_element && bindings.default_uri() == uri) || bindings.find_prefix(uri, prefix);
}

Position Reader::locate(std::uint64_t offset) {
  // The window has moved on, but the start tags of open elements are remembered.
  const std::size_t count = is_in_window(offset) ? 0 : elements_.count_up_to(offset);
  return count == 0 ? input().locate(offset) : elements_.position(count - 1);
}

std::uint64_t Reader::excerpt(std::uint64_t offset, Message& line) const {
  return decoder_.is_detected() ? scanner_.cursor().input().excerpt(offset, line) : 0;
}

void Reader::write_external_place(Message& message) {
  Cursor& cursor = scanner_.cursor();
  if (cursor.in_external_entity()) write_place(message, cursor.place_of(cursor.token()));
}

}  // namespace hedge
