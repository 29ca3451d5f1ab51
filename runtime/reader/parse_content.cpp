// The loop over what stands inside the root, and the parts of it that stream.
#include <algorithm>

#include "runtime/reader/document_parser.h"
#include "runtime/reader/text/scan.h"

namespace hedge {
namespace {

constexpr std::size_t longest_instruction_data = 64 << 10;

}  // namespace

inline void DocumentParser::close_element() {
  handler_.end_element();
  elements_.pop();
  if (elements_.empty()) mode_ = Mode::outside_root;
}

inline const char* DocumentParser::read_end_tag(const char* p) {
  const std::string_view name = elements_.innermost_name();
  if (!scan::same_bytes(p + 2, name.data(), name.size())) return refuse_end_tag(p);
  const char* stop = p + 2 + name.size();
  if (*stop != '>' && *(stop = scan::skip_spaces(stop)) != '>') return refuse_end_tag(p);
  if (cursor().in_entity() && elements_.size() == cursor().innermost().nesting) {
    return faults().fail("unbalanced-entity", p, "the element ", Quoted{name},
                         " starts outside this entity, and so may not end in it");
  }
  if (!scanner_.within_token_limit(stop + 1)) return nullptr;
  cursor().set_tag_end(stop + 1);
  close_element();
  return stop + 1;
}

const char* DocumentParser::refuse_end_tag(const char* p) {
  faults().set_token_name("an end tag");
  const char* const stop = scanner_.read_name(p + 2, Scanner::NameKind::any, "a name after '</'");
  if (stop == nullptr || !scanner_.within_token_limit(stop)) return nullptr;
  const std::size_t level = elements_.size() - 1;
  const std::string_view written = scan::between(p + 2, stop);
  if (written == elements_.name(level)) return faults().expected(scan::skip_spaces(stop), "'>'");
  const Position start = elements_.position(level);
  faults().report(Severity::malformed, "mismatched-tag", cursor().place_of(p),
                  Message("the end tag ", cursor().quote(written), " does not match the start tag ",
                          cursor().quote(elements_.name(level)), " on line ", start.line),
                  start);
  return nullptr;
}

const char* DocumentParser::read_start_tag(const char* p) {
  const char* const next = start_tags_.read(p);
  if (next != nullptr && next[-2] == '/' && !faults().stopped()) close_element();
  return next;
}

bool DocumentParser::read_content() {
  do {
    if (skimming_allowed_ && !dtd_effects_.forbids_skimming() && !cursor().in_entity()) {
      cursor().move_to(handler_.skim(cursor().token()));
      if (faults().stopped()) return false;
    }
    const char* const p = cursor().token();
    const char* next;
    if (*p == '<') {
      next = p[1] == '/'                  ? read_end_tag(p)
             : p[1] == '!' || p[1] == '?' ? read_content_markup(p)
                                          : read_start_tag(p);
    } else if (*p == '&') {
      next = read_reference(p);
    } else {
      next = read_text(p);
    }
    if (next == nullptr) return false;
    cursor().move_to(next);
  } while (mode_ == Mode::content && !faults().stopped());
  return true;
}

[[gnu::always_inline]] inline void DocumentParser::deliver_text(std::string_view text,
                                                                TextForm form, const char* at) {
  if (dtd_effects_.checks_white_space()) [[unlikely]] {
    dtd_effects_.check_white_space(elements_.innermost_name(), text, at);
    if (faults().stopped()) return;
  }
  handler_.text(text, form, cursor().offset_of(at));
}

// Delivers one piece, up to one of `Stops`, a `]]>` or a line end that needs normalizing. Returns
// `p` itself if there is no character to deliver.
template <char... Stops>
[[gnu::always_inline]] inline const char* DocumentParser::read_characters(const char* p,
                                                                          TextForm form) {
  const char* start = p;
  if (*p == '\r' && !cursor().in_entity()) {
    if (p[1] != '\n') {
      if (cursor().must_wait(p + 1)) return nullptr;
      deliver_text("\n", form, p);
      return p + 1;
    }
    ++start;
  }
  const char* stop = scan::skip_characters<']', Stops...>(start);
  while (*stop == ']' || (static_cast<unsigned char>(*stop) < ' ' && cursor().in_entity() &&
                          cursor().is_allowed_control(stop))) {
    const char* const matched = scan::skip_common_start(stop, "]]>");
    if (matched == stop + 3) break;
    if (matched == cursor().end() && cursor().must_wait(matched)) {
      if (stop == start) return nullptr;
      break;
    }
    stop = scan::skip_characters<']', Stops...>(stop + 1);
  }
  if (stop != start) deliver_text(scan::between(start, stop), form, start);
  return stop;
}

[[gnu::always_inline]] inline const char* DocumentParser::read_text(const char* p) {
  const char* const stop = read_characters<'<', '&'>(p, TextForm::plain);
  if (stop != p) [[likely]] {
    return stop;
  }
  if (*p == ']') return faults().fail("syntax", p, "']]>' is not allowed in text; write ']]&gt;'");
  if (p != cursor().end()) return faults().expected(p, "text");
  if (!cursor().in_entity()) return nullptr;
  if (elements_.size() != cursor().innermost().nesting) {
    return faults().fail("unbalanced-entity", p, "the element ",
                         cursor().quote(elements_.innermost_name()),
                         " must end in the entity in which it starts");
  }
  return cursor().leave();
}

const char* DocumentParser::read_reference(const char* p) {
  faults().set_token_name("a reference");
  Reference reference;
  const char* const next = scanner_.read_reference(p, reference);
  if (next == nullptr || !scanner_.within_token_limit(next)) return nullptr;
  if (reference.character != 0) {
    char bytes[4];
    deliver_text({bytes, encode_utf8(reference.character, bytes)}, TextForm::escaped, p);
    return next;
  }
  Entity* const entity = scanner_.entities().find_general(reference.name, p);
  const bool is_read =
      entity != nullptr && (!entity->is_external || scanner_.options().external_entities);
  if (!cursor().in_entity() && !faults().stopped()) {
    handler_.entity_reference(is_read ? entity : nullptr, cursor().offset_of(p),
                              cursor().offset_of(next));
  }
  if (entity == nullptr) return next;
  if (!is_read) {
    faults().report_at(
        scanner_.options().well_formed_only ? Severity::warning : Severity::unreadable,
        "external-entity", p, "the entity ", Quoted{entity->name}, " is in another file",
        faults().how_to_read_external());
    return next;
  }
  if (entity->is_external && !scanner_.entities().load(*entity, p)) return nullptr;
  handler_.other_content();
  return faults().stopped() ? nullptr
                            : scanner_.entities().enter(*entity, p, next, elements_.size());
}

const char* DocumentParser::read_content_markup(const char* p) {
  if (p[1] == '?') return begin_instruction(p);
  faults().set_token_name("a tag");
  const bool is_comment = p[2] == '-';
  const std::string_view opening = is_comment ? "<!--" : "<![CDATA[";
  const char* const stop = scan::skip_common_start(p, opening);
  if (stop != p + opening.size()) return faults().expected(stop, "'<!--' or '<![CDATA['");
  cdata_is_empty_ = true;
  return begin_section(is_comment ? Mode::comment : Mode::cdata, stop);
}

const char* DocumentParser::begin_section(Mode mode, const char* body) {
  mode_ = mode;
  cursor().begin_section();
  if (mode == Mode::comment) held_.truncate(target_size_ = 0);
  if (mode != Mode::cdata && !elements_.empty()) handler_.other_content();
  return body;
}

bool DocumentParser::end_section(const char* next) {
  if (next == nullptr) return false;
  cursor().move_to(next);
  cursor().end_section();
  mode_ = elements_.empty() ? Mode::outside_root : Mode::content;
  return true;
}

// Adds a piece of a comment or an instruction to what is held of it.
bool DocumentParser::hold(const char* start, const char* stop) {
  const std::size_t held = held_.size() - target_size_;
  std::size_t size = stop - start;
  if (!keeps_comments_) {
    size = std::min(size, longest_instruction_data - std::min(held, longest_instruction_data));
  } else if (held + size > scanner_.options().max_token_size) {
    return faults().report_token_limit();
  }
  return !faults().stopped() && faults().check_memory(held_.append(start, size));
}

std::string_view DocumentParser::finish_held_text(bool trims_start) {
  char* text = held_.data() + target_size_;
  while (trims_start && text != held_.end() && is_space(*text)) ++text;
  const std::size_t size = held_.end() - text;
  // The line ends of an entity were normalized when it was declared or loaded.
  return {text, cursor().in_entity() ? size : normalize_line_ends(text, size)};
}

bool DocumentParser::read_comment() {
  const char* const start = cursor().token();
  const char* stop = start;
  const char* const next = scanner_.skip_comment(stop);
  cursor().move_to(stop);
  if (!keeps_comments_) return end_section(next);
  if (!hold(start, stop) || next == nullptr) return false;
  handler_.comment(finish_held_text(false), cursor().section_offset());
  return end_section(next);
}

const char* DocumentParser::begin_instruction(const char* p) {
  const char* const stop = scanner_.read_instruction_target(p);
  if (stop == nullptr || !scanner_.within_token_limit(stop)) return nullptr;
  if (!has_root_ || keeps_comments_) {
    held_.clear();
    if (!held_.append(scan::between(p + 2, stop))) return faults().out_of_memory();
    target_size_ = held_.size();
  }
  return begin_section(Mode::instruction, stop);
}

bool DocumentParser::read_instruction() {
  const char* const start = cursor().token();
  const char* stop = start;
  const char* const next = scanner_.skip_instruction(stop);
  cursor().move_to(stop);
  if (has_root_ && !keeps_comments_) return end_section(next);
  if (!hold(start, stop) || next == nullptr) return false;
  const std::string_view target(held_.data(), target_size_);
  const std::string_view data = finish_held_text(true);
  if (!has_root_) {
    handler_.prolog_instruction(target,
                                {data.data(), std::min(data.size(), longest_instruction_data)});
  }
  if (keeps_comments_ && !faults().stopped()) {
    handler_.instruction(target, data, cursor().section_offset());
  }
  return end_section(next);
}

bool DocumentParser::read_cdata() {
  const char* const p = cursor().token();
  const char* const stop = read_characters<>(p, TextForm::escaped);
  if (stop == nullptr) return false;
  if (stop != p) {
    cdata_is_empty_ = false;
    cursor().move_to(stop);
    return true;
  }
  faults().set_token_name("a CDATA section");
  if (*p != ']') return end_section(faults().expected(p, "']]>'"));
  if (cdata_is_empty_) deliver_text("", TextForm::escaped, p);
  return end_section(p + 3);
}

}  // namespace hedge
