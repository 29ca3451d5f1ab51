// The structure of a DTD: subsets, parameter entities and conditional sections.
#include "runtime/reader/dtd/dtd_parser.h"

#include <cstring>

#include "runtime/reader/text/scan.h"

namespace hedge {
namespace {

// Where the cursor rests after a fault: nothing matches here.
constexpr char nowhere[scan::scan_overrun] = {};

const char* skip_past(const char* p, const char* end, std::string_view word) {
  const void* const found = memmem(p, end - p, word.data(), word.size());
  return found == nullptr ? nullptr : static_cast<const char*>(found) + word.size();
}

}  // namespace

const char* find_doctype_end(const char* p, const char* end) {
  bool in_subset = false;
  while (p != nullptr) {
    p += std::strcspn(p, "\"'[]<>");
    if (p == end) return nullptr;
    const char c = *p++;
    if (c == 0 || (c == '>' && !in_subset)) return p;
    if (c == '[' || c == ']') {
      in_subset = c == '[';
    } else if (c == '"' || c == '\'') {
      p = skip_past(p, end, {&c, 1});
    } else if (c == '<' && scan::starts_with(p, "!--")) {
      p = skip_past(p + 3, end, "-->");
    } else if (c == '<' && *p == '?') {
      p = skip_past(p + 1, end, "?>");
    } else if (c == '<' && *p != '!' && p != end) {
      return scan::skip_name_characters(p) == p && end - p < 4 ? nullptr : p;
    }
  }
  return nullptr;
}

bool DtdParser::expected(const char* what) {
  // SGML has comments inside declarations, and `- O` for tags that may be left out.
  if (in_subset_ && *p_ == '-' && (p_[1] == '-' || is_space(p_[1]))) {
    faults_.fail("syntax", p_, "expected ", what, "; this looks like a DTD for SGML, not XML");
  } else {
    faults_.expected(p_, what);
  }
  return false;
}

bool DtdParser::take(std::string_view word) {
  if (!scan::starts_with(p_, word)) return false;
  p_ += word.size();
  return true;
}

bool DtdParser::take_keyword(std::string_view word) {
  if (!scan::starts_with(p_, word)) return false;
  return scan::skip_name_characters(p_ + word.size()) == p_ + word.size() && take(word);
}

bool DtdParser::read_name(NameKind kind, const char* what, std::string_view& name) {
  const char* const stop = scanner_.read_name(p_, kind, what);
  if (stop == nullptr) return false;
  name = scan::between(p_, stop);
  p_ = stop;
  return true;
}

// Inside a declaration. Both ends of a parameter entity count as space.
bool DtdParser::skip_space() {
  for (bool seen = false;; seen = true) {
    if (is_space(*p_)) {
      p_ = scan::skip_spaces(p_);
    } else if (p_ == cursor_.end() && is_outside() &&
               cursor_.innermost().nesting == inside_declaration) {
      p_ = cursor_.leave();
    } else if (in_subset_ && *p_ == '%' && scan::starts_name(p_ + 1)) {
      if (!enter_parameter_entity(inside_declaration)) p_ = nowhere;
    } else {
      return seen;
    }
  }
}

bool DtdParser::require_space() { return skip_space() || expected("a space"); }

bool DtdParser::enter_parameter_entity(std::size_t nesting) {
  const char* const reference = p_++;
  std::string_view name;
  if (!read_name(NameKind::without_colon, "the name of a parameter entity", name)) return false;
  if (!take(";")) return expected("';' after the name of a parameter entity");
  if (nesting == inside_declaration && !cursor_.in_external_entity()) {
    faults_.fail("bad-reference", reference,
                 "in the internal subset, a parameter entity may be used only between "
                 "declarations, not inside one");
    return false;
  }
  dtd_->entities_.note_outside_declarations();
  Entity* const entity = dtd_->find_entity(name, true);
  if (entity == nullptr) {
    faults_.report_at(checks_validity_ ? Severity::invalid : Severity::warning, "undeclared-entity",
                      reference, "the parameter entity ", cursor_.quote(name), " is not declared");
    return !faults_.stopped();
  }
  if (entity->is_external && !scanner_.options().external_entities) {
    if (!scanner_.options().own_dtd) {
      dtd_->entities_.note_partial();
      faults_.report_at(Severity::warning, "external-entity", reference, "the parameter entity ",
                        cursor_.quote(name), " is not read, so later declarations are ignored",
                        faults_.how_to_read_external());
      return !faults_.stopped();
    }
    // A module must parse as declarations. Anywhere else, any file at all would pass as text.
    if (nesting == inside_declaration) {
      faults_.report_at(Severity::unreadable, "external-entity", reference,
                        "an external entity inside a declaration is read only with "
                        "--external-entities");
      return false;
    }
  }
  if (entity->is_external && !entities_.load(*entity, reference)) return false;
  saw_file_text_ |= entity->holds_file_text || entity->is_external;
  p_ = entities_.enter(*entity, reference, p_, nesting);
  return p_ != nullptr;
}

void DtdParser::check_nesting(std::uint64_t entity_serial, const char* what) {
  if (entity_serial == cursor_.entity_serial() || !checks_validity_) return;
  report_invalid(cursor_.place_of(p_), what, " must start and end in the same parameter entity");
}

const char* DtdParser::read_head(const char* p, std::string_view& root, Entity& external_subset) {
  p_ = p;
  in_subset_ = false;
  if (!require_space() || !read_name(NameKind::qualified, "the name of the root element", root)) {
    return nullptr;
  }
  faults_.set_looks_like_html(scan::equals_in_any_case(root, "html"));
  external_subset = {.base = scanner_.info().base.view(), .is_parameter = true};
  if (skip_space() && *p_ != '[' && *p_ != '>') {
    if (!read_external_id(external_subset, true)) return nullptr;
    subset_public_id_.clear();
    if (!subset_public_id_.append(external_subset.public_id)) return faults_.out_of_memory();
    external_subset.public_id = subset_public_id_.view();
    skip_space();
  }
  return *p_ == '[' || *p_ == '>' ? p_ : faults_.expected(p_, "'[' or '>'");
}

void DtdParser::begin(Dtd& dtd, bool checks_validity, bool has_external_subset) {
  dtd_ = &dtd;
  if (has_external_subset) dtd.entities_.note_outside_declarations();
  checks_validity_ = checks_validity;
  in_subset_ = true;
  sections_.clear();
}

const char* DtdParser::read_internal_subset(const char* p) {
  p_ = p;
  return read_declarations() ? p_ + 1 : nullptr;
}

bool DtdParser::read_external_subset(Entity& subset) {
  p_ = entities_.enter(subset, cursor_.token(), nowhere, 1);
  const bool is_read = p_ != nullptr && read_declarations();
  // The caller's entity may not outlast this call.
  while (is_outside()) cursor_.leave();
  return is_read;
}

void DtdParser::end() {
  check_notations();
  dtd_->take_fingerprint();
}

// To the `]` of the internal subset, or to the end of the external one.
bool DtdParser::read_declarations() {
  while (!faults_.stopped()) {
    faults_.set_token_name("a DOCTYPE");
    p_ = scan::skip_spaces(p_);
    if (p_ == nowhere || (*p_ == ']' && !is_outside())) return true;
    const bool is_read = p_ == cursor_.end() && is_outside() ? leave_between_declarations()
                         : *p_ == '%' ? enter_parameter_entity(sections_.size() + 1)
                         : *p_ == ']' ? close_section()
                                      : read_markup();
    if (!is_read) return false;
  }
  return false;
}

bool DtdParser::leave_between_declarations() {
  const std::size_t nesting = cursor_.innermost().nesting;
  if (nesting != inside_declaration && nesting != sections_.size() + 1) {
    faults_.set_token_name("a conditional section");
    return expected("']]>'");
  }
  p_ = cursor_.leave();
  return true;
}

bool DtdParser::read_markup() {
  const char* const start = p_;
  if (take("<!--")) return (p_ = scanner_.skip_comment(p_)) != nullptr;
  if (take("<?")) {
    p_ = scanner_.read_instruction_target(start);
    return p_ != nullptr && (p_ = scanner_.skip_instruction(p_)) != nullptr;
  }
  if (scan::starts_with(p_, "<![")) return open_section();

  faults_.set_token_name(is_outside() ? "a declaration" : "a DOCTYPE");
  saw_file_text_ = is_outside() && cursor_.innermost().holds_file_text;
  const std::uint64_t entity_serial = cursor_.entity_serial();
  const Place place = cursor_.place_of(start);
  if (!take("<!")) return expected("a declaration such as '<!ELEMENT'");
  const bool is_read = take("ELEMENT")    ? read_element(place)
                       : take("ATTLIST")  ? read_attribute_list()
                       : take("ENTITY")   ? read_entity(place)
                       : take("NOTATION") ? read_notation(place)
                                          : expected("ELEMENT, ATTLIST, ENTITY or NOTATION");
  if (!is_read) return false;
  skip_space();
  if (!take(">")) return expected("'>' at the end of the declaration");
  check_nesting(entity_serial, "a declaration");
  return true;
}

bool DtdParser::open_section() {
  if (!cursor_.in_external_entity()) {
    faults_.fail("syntax", p_, "a conditional section is not allowed in the internal subset");
    return false;
  }
  faults_.set_token_name("a conditional section");
  const std::uint64_t entity_serial = cursor_.entity_serial();
  take("<![");
  skip_space();
  const bool is_included = take("INCLUDE");
  if (!is_included && !take("IGNORE")) return expected("INCLUDE or IGNORE");
  skip_space();
  if (!take("[")) return expected("'['");
  check_nesting(entity_serial, "a conditional section");
  return is_included ? faults_.check_memory(sections_.push(entity_serial))
                     : skip_ignored_section(entity_serial);
}

bool DtdParser::skip_ignored_section(std::uint64_t entity_serial) {
  for (std::size_t depth = 1; depth != 0;) {
    p_ = scan::skip_characters<'<', ']'>(p_);
    if (take("<![")) {
      ++depth;
    } else if (take("]]>")) {
      --depth;
    } else if (*p_ == '<' || *p_ == ']' || cursor_.is_allowed_control(p_)) {
      ++p_;
    } else if (p_ == cursor_.end() && cursor_.innermost().nesting == inside_declaration) {
      p_ = cursor_.leave();
    } else {
      return expected("']]>'");
    }
  }
  check_nesting(entity_serial, "a conditional section");
  return true;
}

bool DtdParser::close_section() {
  const bool is_open = !sections_.empty() && sections_.size() >= cursor_.innermost().nesting;
  if (!is_open || !take("]]>")) return expected("a declaration such as '<!ELEMENT'");
  check_nesting(sections_.back(), "a conditional section");
  sections_.pop();
  return true;
}

}  // namespace hedge
