// The loop over what stands inside the root, and the parts of it that stream.
#include <algorithm>

#include "runtime/reader/reader.h"
#include "runtime/reader/scan.h"

namespace hedge {
namespace {

constexpr std::size_t longest_instruction_data = 64 << 10;

}  // namespace

bool Reader::read_content() {
  do {
    if (skimming_allowed_ && !dtd_forbids_skimming_ && scanner_.entity_depth() == 0) {
      scanner_.token = handler_.skim(scanner_.token);
      if (stopped()) return false;
    }
    const char* const p = scanner_.token;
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
    scanner_.token = next;
  } while (mode_ == Mode::content && !stopped());
  return true;
}

[[gnu::always_inline]] inline void Reader::deliver_text(std::string_view text, TextForm form,
                                                        const char* at) {
  if (checks_standalone_space_) [[unlikely]] {
    check_standalone_space(text, at);
    if (stopped()) return;
  }
  handler_.text(text, form, scanner_.offset_of(at));
}

// Delivers one piece, up to one of `Stops`, a `]]>` or a line end that needs normalizing. Returns
// `p` itself if there is no character to deliver.
template <char... Stops>
[[gnu::always_inline]] inline const char* Reader::read_characters(const char* p, TextForm form) {
  const char* start = p;
  if (*p == '\r' && scanner_.entity_depth() == 0) {
    if (p[1] != '\n') {
      if (scanner_.must_wait(p + 1)) return nullptr;
      deliver_text("\n", form, p);
      return p + 1;
    }
    ++start;
  }
  const char* stop = scan::skip_characters<']', Stops...>(start);
  while (*stop == ']' || (*stop == '\r' && scanner_.entity_depth() != 0)) {
    const char* const matched = scan::skip_common_start(stop, "]]>");
    if (matched == stop + 3) break;
    if (matched == scanner_.end && scanner_.must_wait(matched)) {
      if (stop == start) return nullptr;
      break;
    }
    stop = scan::skip_characters<']', Stops...>(stop + 1);
  }
  if (stop != start) deliver_text(scan::between(start, stop), form, start);
  return stop;
}

[[gnu::always_inline]] inline const char* Reader::read_text(const char* p) {
  const char* const stop = read_characters<'<', '&'>(p, TextForm::plain);
  if (stop != p) [[likely]] {
    return stop;
  }
  if (*p == ']') return scanner_.fail("syntax", p, "']]>' is not allowed in text; write ']]&gt;'");
  if (p != scanner_.end) return scanner_.expected(p, "text");
  if (scanner_.entity_depth() == 0) return nullptr;
  if (open_.size() != scanner_.frame().mark) {
    return scanner_.fail("unbalanced-entity", p, "the element ",
                         scanner_.quote(element_name(open_.size() - 1)),
                         " must end in the entity in which it starts");
  }
  return scanner_.leave();
}

const char* Reader::read_reference(const char* p) {
  scanner_.token_name = "a reference";
  Reference reference;
  const char* const next = scanner_.read_reference(p, reference);
  if (next == nullptr || !scanner_.within_token_limit(next)) return nullptr;
  if (reference.character != 0) {
    char bytes[4];
    deliver_text({bytes, encode_utf8(reference.character, bytes)}, TextForm::escaped, p);
    return next;
  }
  Entity* const entity = scanner_.find_general_entity(reference.name, p);
  if (entity == nullptr) return next;
  if (entity->is_external && !scanner_.options.external_entities) {
    scanner_.complain(scanner_.options.well_formed_only ? Severity::warning : Severity::unreadable,
                      "external-entity", p, "the entity ", Quoted{entity->name},
                      " is in another file", scanner_.how_to_read_outside());
    return next;
  }
  if (entity->is_external && !scanner_.load(*entity, p)) return nullptr;
  handler_.other_content();
  return stopped() ? nullptr : scanner_.enter(*entity, p, next, open_.size());
}

const char* Reader::read_content_markup(const char* p) {
  if (p[1] == '?') return begin_instruction(p);
  scanner_.token_name = "a tag";
  const bool is_comment = p[2] == '-';
  const std::string_view opening = is_comment ? "<!--" : "<![CDATA[";
  const char* const stop = scan::skip_common_start(p, opening);
  if (stop != p + opening.size()) return scanner_.expected(stop, "'<!--' or '<![CDATA['");
  cdata_is_empty_ = true;
  return begin_section(is_comment ? Mode::comment : Mode::cdata, stop);
}

const char* Reader::begin_section(Mode mode, const char* body) {
  mode_ = mode;
  scanner_.section_offset = offset();
  if (mode != Mode::cdata && !open_.empty()) handler_.other_content();
  return body;
}

bool Reader::end_section(const char* next) {
  if (next == nullptr) return false;
  scanner_.token = next;
  scanner_.section_offset = UINT64_MAX;
  mode_ = open_.empty() ? Mode::outside : Mode::content;
  return true;
}

bool Reader::read_comment() { return end_section(scanner_.skip_comment(scanner_.token)); }

const char* Reader::begin_instruction(const char* p) {
  const char* const stop = scanner_.read_instruction_target(p);
  if (stop == nullptr || !scanner_.within_token_limit(stop)) return nullptr;
  if (!has_root_) {
    instruction_.clear();
    if (!instruction_.append(scan::between(p + 2, stop))) return scanner_.out_of_memory();
    target_size_ = instruction_.size();
  }
  return begin_section(Mode::instruction, stop);
}

bool Reader::read_instruction() {
  const char* const start = scanner_.token;
  const char* const next = scanner_.skip_instruction(scanner_.token);
  if (has_root_ || stopped()) return end_section(next);

  const std::size_t room = target_size_ + longest_instruction_data - instruction_.size();
  const std::size_t size = std::min<std::size_t>(scanner_.token - start, room);
  if (!scanner_.succeeded(instruction_.append(start, size)) || next == nullptr) return false;
  char* data = instruction_.data() + target_size_;
  while (data != instruction_.end() && is_space(*data)) ++data;
  handler_.prolog_instruction({instruction_.data(), target_size_},
                              {data, normalize_line_ends(data, instruction_.end() - data)});
  return end_section(next);
}

bool Reader::read_cdata() {
  const char* const p = scanner_.token;
  const char* const stop = read_characters<>(p, TextForm::escaped);
  if (stop == nullptr) return false;
  if (stop != p) {
    cdata_is_empty_ = false;
    scanner_.token = stop;
    return true;
  }
  scanner_.token_name = "a CDATA section";
  if (*p != ']') return end_section(scanner_.expected(p, "']]>'"));
  if (cdata_is_empty_) deliver_text("", TextForm::escaped, p);
  return end_section(p + 3);
}

}  // namespace hedge
