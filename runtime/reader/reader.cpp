// Takes input in, and decides when the parser runs.
#include "runtime/reader/reader.h"

#include <algorithm>
#include <cstring>

#include "runtime/reader/text/lines.h"
#include "runtime/reader/text/scan.h"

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

std::string_view Reader::construct_at(std::uint64_t offset) const {
  const Input& window = scanner_.cursor().input();
  if (!is_in_window(offset) || offset >= window.end_offset()) return {};
  const char* const start = window.at(offset);
  if (*start == '<') {
    return scan::between(start, scan::skip_name_characters(start + (start[1] == '/' ? 2 : 1)));
  }
  if (*start == '&') {
    const char* const stop = scan::skip_name_characters(start + (start[1] == '#' ? 2 : 1));
    return scan::between(start, *stop == ';' ? stop + 1 : stop);
  }
  const char* const equals = scan::skip_spaces(scan::skip_name_characters(start));
  if (*equals != '=') return {};
  const char* const quote = scan::skip_spaces(equals + 1);
  const char* const last =
      *quote == '"' || *quote == '\'' ? std::strchr(quote + 1, *quote) : nullptr;
  return last == nullptr ? std::string_view() : scan::between(start, last + 1);
}

Region Reader::region_at(std::uint64_t offset, Position start) const {
  if (const std::string_view text = construct_at(offset); !text.empty()) {
    return {advance(start, text), text.size()};
  }
  if (const std::size_t count = elements_.count_up_to(offset);
      !is_in_window(offset) && count != 0 && elements_.offset(count - 1) == offset) {
    const std::string_view name = elements_.name(count - 1);
    return {advance({start.line, start.column + 1}, name), 1 + name.size()};
  }
  const Input& window = scanner_.cursor().input();
  if (offset == window.end_offset()) return {start, 0};
  const bool is_there = is_in_window(offset) && offset < window.end_offset();
  const unsigned size = is_there ? decode_utf8({window.at(offset), 4}).size : 0;
  return {{start.line, start.column + 1}, std::max(size, 1U)};
}

bool Reader::is_id(std::string_view element, std::string_view attribute) const {
  for (Dtd* dtd : {doctype_.own(), doctype_.schema()}) {
    const ElementType* const type = dtd == nullptr ? nullptr : dtd->find_element(element);
    const AttributeDeclaration* const declaration =
        type == nullptr ? nullptr : dtd->find_attribute(*type, attribute);
    if (declaration != nullptr) return declaration->type == AttributeDeclaration::Type::id;
  }
  return false;
}

void Reader::write_external_place(Message& message) {
  Cursor& cursor = scanner_.cursor();
  if (cursor.in_external_entity()) write_place(message, cursor.place_of(cursor.token()));
}

}  // namespace hedge
