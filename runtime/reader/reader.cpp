// Takes input in, and keeps the open elements.
#include "runtime/reader/reader.h"

#include <algorithm>
#include <cstring>

#include "runtime/reader/scan.h"

namespace hedge {
namespace {

constexpr std::size_t undecoded_size = 128 << 10;

}  // namespace

Reader::Reader(Handler& handler)
    : handler_(handler), scanner_(handler, input_), dtd_parser_(scanner_) {
  reset({});
}

void Reader::reset(const ReaderOptions& options) {
  input_.reset();
  scanner_.reset(options);
  mode_ = Mode::undetected;
  has_root_ = names_external_subset_ = checks_standalone_space_ = false;
  rescanned_ = last_attempt_ = 0;
  open_.clear();
  saved_.clear();
  saved_names_.clear();
  watched_depth_ = 0;
  bindings_.clear();
  undecoded_.clear();
}

bool Reader::set_base(std::string_view path) {
  scanner_.base.clear();
  return scanner_.base.append(path);
}

bool Reader::make_room() {
  if (!input_.is_full()) return true;
  if (!save_elements(open_.size())) return false;
  if (scanner_.section_offset != UINT64_MAX && scanner_.section_offset >= input_.start_offset()) {
    scanner_.section_start = input_.locate_in_order(scanner_.section_offset);
  }
  const std::uint64_t resume = offset();
  const bool has_room = input_.recycle(resume);
  scanner_.token = input_.at(resume);
  scanner_.end = input_.end();
  return scanner_.succeeded(has_room);
}

std::span<char> Reader::space() {
  if (stopped()) return {};
  if (mode_ == Mode::undetected || decoder_.is_utf8()) {
    return make_room() ? input_.room() : std::span<char>();
  }
  if (!scanner_.succeeded(undecoded_.reserve(undecoded_size))) return {};
  return {undecoded_.end(), undecoded_size - undecoded_.size()};
}

void Reader::commit(std::size_t size) {
  if (stopped() || size == 0) return;
  if (mode_ == Mode::undetected) {
    input_.commit(size);
    if (is_worth_retrying({input_.end() - size, size})) detect_encoding();
  } else if (decoder_.is_utf8()) {
    add_text(size);
  } else {
    undecoded_.truncate(undecoded_.size() + size);
    transcode();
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
  if (stopped() || (mode_ == Mode::undetected && !make_room())) return;
  finishing_ = true;
  if (mode_ == Mode::undetected) {
    input_.commit(0);
    detect_encoding();
  } else if (!decoder_.is_utf8()) {
    transcode();
  }
  finishing_ = false;
  scanner_.document_is_complete = true;
  if (!stopped()) run();
  if (!stopped()) check_end();
  stop();
}

void Reader::detect_encoding() {
  // What lies past the limit has no say, since in smaller chunks it would not have been seen.
  constexpr std::uint64_t least_reach = 64;
  const std::uint64_t reach = std::max(scanner_.options.max_token_size, least_reach);
  const bool is_within = input_.end_offset() <= reach;
  const std::string_view bytes(input_.begin(), is_within ? input_.end_offset() : reach);
  switch (decoder_.detect(bytes, finishing_ && is_within, EntityKind::document)) {
    case Decoder::Outcome::needs_more:
      if (!is_within) scanner_.report_token_limit();
      return;
    case Decoder::Outcome::out_of_memory: scanner_.out_of_memory(); return;
    case Decoder::Outcome::refused: {
      const Fault fault = decoder_.fault();
      scanner_.report(fault.severity, fault.code, {{}, fault.position}, Message(fault.message));
      return;
    }
    case Decoder::Outcome::detected: break;
  }
  load_schema_dtd();
  mode_ = decoder_.declaration().size == 0 ? Mode::outside : Mode::declaration;
  last_attempt_ = 0;
  scanner_.encoding = decoder_.name();
  scanner_.standalone = decoder_.declaration().standalone;
  scanner_.version_1_1 = decoder_.declaration().version_1_1;
  input_.drop_front(decoder_.mark_size());
  const std::string_view rest = scan::between(input_.begin(), input_.end());
  if (decoder_.is_utf8()) {
    mark_version_1_1_character(rest.size());
    run();
  } else if (scanner_.succeeded(undecoded_.append(rest))) {
    input_.drop_front(rest.size());
    transcode();
  }
}

void Reader::transcode() {
  std::string_view rest = undecoded_.view();
  while (!stopped() && make_room()) {
    const std::size_t size = decoder_.convert(rest, input_.room(), finishing_);
    if (size == 0) {
      input_.commit(0);
      break;
    }
    add_text(size);
  }
  if (!rest.empty()) std::memmove(undecoded_.data(), rest.data(), rest.size());
  undecoded_.truncate(rest.size());
}

void Reader::mark_version_1_1_character(std::size_t added) {
  if (!scanner_.version_1_1) return;
  // The character may have begun in the text before.
  const std::size_t size = std::min<std::size_t>(added + 2, input_.end() - input_.begin());
  if (const char* odd = find_version_1_1_character({input_.end() - size, size})) {
    input_.overwrite(odd, version_1_1_byte);
  }
}

void Reader::add_text(std::size_t size) {
  input_.commit(size);
  mark_version_1_1_character(size);
  if (is_worth_retrying({input_.end() - size, size})) run();
}

// A cut token is read again when it has doubled, which is linear. So that events are not late, it
// is also read when it may have ended, as long as that has cost less than a few passes in all.
bool Reader::is_worth_retrying(std::string_view added) {
  constexpr std::uint64_t short_token = 16;
  constexpr std::uint64_t passes = 4;
  const std::uint64_t size = input_.end() - scanner_.token;
  const bool is_due = last_attempt_ <= short_token || size >= 2 * last_attempt_ ||
                      size > scanner_.options.max_token_size;
  if (!is_due) {
    if (rescanned_ > passes * input_.end_offset() || added.find('>') == std::string_view::npos) {
      return false;
    }
    rescanned_ += last_attempt_;
  }
  last_attempt_ = size;
  return true;
}

void Reader::run() {
  scanner_.end = input_.end();
  for (bool goes_on = true; goes_on && !stopped();) {
    switch (mode_) {
      case Mode::undetected: return;
      case Mode::declaration: goes_on = skip_declaration(); break;
      case Mode::outside: goes_on = read_outside(); break;
      case Mode::content: goes_on = read_content(); break;
      case Mode::comment: goes_on = read_comment(); break;
      case Mode::instruction: goes_on = read_instruction(); break;
      case Mode::cdata: goes_on = read_cdata(); break;
    }
  }
  if (stopped()) return;
  last_attempt_ = input_.end() - scanner_.token;
  scanner_.within_token_limit(input_.end());
}

bool Reader::refuse_depth(std::uint64_t offset) {
  report_at(Severity::limit, "depth-limit", offset,
            Message("elements nest more than ", scanner_.options.max_depth,
                    " deep; --max-depth raises the limit"));
  return false;
}

bool Reader::save_elements(std::size_t count) {
  while (saved_.size() < count) {
    const OpenElement& element = open_[saved_.size()];
    const SavedElement saved = {saved_names_.size(), input_.locate_in_order(element.offset)};
    const bool is_saved =
        saved_names_.reserve(saved.name_start + element.name_size + scan::scan_overrun) &&
        saved_names_.append(element.name, element.name_size) && saved_.push(saved);
    if (!is_saved) {
      // Reporting may ask for positions, and so come back here.
      const bool was_stopped = stopped();
      stop();
      if (!was_stopped) handler_.report({Severity::limit, "out-of-memory", {}, out_of_memory_text});
      return false;
    }
    watched_depth_ = std::max(watched_depth_, saved_.size());
  }
  return true;
}

void Reader::forget_closed_element() {
  if (saved_.size() > open_.size()) {
    saved_names_.truncate(saved_.back().name_start);
    saved_.pop();
  }
  while (bindings_.depth() > open_.size()) {
    const std::string_view prefix = bindings_.unbind();
    if (!stopped()) handler_.binding_changed(prefix);
  }
  watched_depth_ = std::max(saved_.size(), bindings_.depth());
}

Position Reader::element_position(std::size_t level) {
  return save_elements(level + 1) ? saved_[level].position : Position();
}

bool Reader::resolve_prefix(std::string_view prefix, std::string_view& uri) const {
  if (!prefix.empty()) return bindings_.resolve(prefix, uri);
  uri = bindings_.default_uri();
  return true;
}

bool Reader::is_unparsed_entity(std::string_view name) const {
  for (const Dtd* dtd : {scanner_.dtd, scanner_.schema_dtd}) {
    const Entity* const entity = dtd == nullptr ? nullptr : dtd->find_entity(name, false);
    if (entity != nullptr) return !entity->notation.empty();
  }
  return false;
}

Position Reader::locate(std::uint64_t offset) {
  // The window has moved on, but the start tags of open elements are remembered.
  if (offset < input_.start_offset()) {
    const OpenElement* const next = std::partition_point(
        open_.begin(), open_.end(), [offset](const OpenElement& e) { return e.offset <= offset; });
    if (next != open_.begin()) return element_position(next - open_.begin() - 1);
  }
  return input_.locate(offset);
}

std::uint64_t Reader::excerpt(std::uint64_t offset, Message& line) const {
  return mode_ == Mode::undetected ? 0 : input_.excerpt(offset, line);
}

void Reader::write_external_place(Message& message) {
  if (scanner_.in_external_entity()) write_place(message, scanner_.place_of(scanner_.token));
}

void Reader::allow_skimming(bool allow) { skimming_allowed_ = allow; }

void Reader::report_at(Severity severity, const char* code, std::uint64_t offset,
                       const Message& message) {
  const Place place =
      scanner_.in_external_entity() ? scanner_.place_of(scanner_.token) : scanner_.place_at(offset);
  scanner_.report(severity, code, place, message);
}

}  // namespace hedge
