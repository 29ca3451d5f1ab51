// Entity and notation declarations, with their validity constraints.
#include <cstring>

#include "runtime/reader/dtd/dtd_parser.h"
#include "runtime/reader/text/scan.h"

namespace hedge {
namespace {

bool is_public_id_character(char c) {
  return scan::is_ascii_name_start(c) || (c >= '0' && c <= '9') ||
         (c != 0 && std::strchr(" \r\n-'()+,./:=?;!*#@$%", c) != nullptr);
}

}  // namespace

bool DtdParser::read_entity(const Place& place) {
  Entity entity = {
      .base = cursor_.current_base(), .place = place, .is_declared_outside = is_outside()};
  if (!require_space()) return false;
  entity.is_parameter = take("%");
  if ((entity.is_parameter && !require_space()) ||
      !read_name(NameKind::without_colon, "the name of an entity", entity.name) ||
      !require_space()) {
    return false;
  }
  const bool has_value = *p_ == '"' || *p_ == '\'';
  if (!(has_value ? read_entity_value(entity) : read_external_id(entity, true))) return false;
  if (!has_value && skip_space() && !entity.is_parameter && take("NDATA")) {
    if (!require_space() ||
        !read_name(NameKind::without_colon, "the name of a notation", entity.notation)) {
      return false;
    }
  }
  entity.holds_file_text = saw_file_text_;
  if (ignores_declarations() || dtd_->find_entity(entity.name, entity.is_parameter) != nullptr) {
    return true;
  }
  return faults_.check_memory(dtd_->entities_.add(entity));
}

// A character reference is replaced now, and a reference to an entity when the value is used.
bool DtdParser::read_value_reference() {
  Reference reference;
  const char* const start = p_;
  p_ = scanner_.read_reference(start, reference);
  if (p_ == nullptr) return false;
  char bytes[4];
  return faults_.check_memory(reference.name.empty()
                                  ? value_.append(bytes, encode_utf8(reference.character, bytes))
                                  : value_.append(scan::between(start, p_)));
}

bool DtdParser::read_entity_value(Entity& entity) {
  const char quote = *p_++;
  const std::size_t depth = cursor_.entity_depth();
  for (value_.clear(); value_.size() <= scanner_.options().max_token_size;) {
    const char* const start = p_;
    p_ = scan::skip_characters<'&', '%', '"', '\''>(start);
    if (!faults_.check_memory(value_.append(scan::between(start, p_)))) return false;
    const bool is_included = cursor_.entity_depth() != depth;
    if (*p_ == quote && !is_included) {
      ++p_;
      entity.text = value_.view();
      return true;
    }
    if (p_ == cursor_.end() && is_included) {
      p_ = cursor_.leave();
    } else if (*p_ == '&' || *p_ == '%') {
      if (!(*p_ == '&' ? read_value_reference() : enter_parameter_entity(inside_declaration))) {
        return false;
      }
    } else if (*p_ == '\r' && !is_outside()) {
      if (*++p_ != '\n' && !faults_.check_memory(value_.push('\n'))) return false;
    } else if (cursor_.is_allowed_control(p_) || *p_ == '"' || *p_ == '\'') {
      if (!faults_.check_memory(value_.push(*p_++))) return false;
    } else {
      return expected("the closing quote");
    }
  }
  faults_.report_token_limit();
  return false;
}

bool DtdParser::read_literal(std::string_view& text) {
  const char quote = *p_;
  if (quote != '"' && quote != '\'') return expected("an identifier in quotes");
  const char* const start = p_ + 1;
  do p_ = scan::skip_characters<'"', '\''>(p_ + 1);
  while (*p_ != quote && (cursor_.is_allowed_control(p_) || *p_ == '"' || *p_ == '\''));
  text = scan::between(start, p_);
  return take({&quote, 1}) || expected("the closing quote");
}

bool DtdParser::read_public_id(Entity& entity) {
  std::string_view written;
  if (!read_literal(written)) return false;
  public_id_.clear();
  for (const char& c : written) {
    if (!is_public_id_character(c)) {
      p_ = &c;
      return expected("a letter, a digit or plain punctuation in a public identifier");
    }
    if (!faults_.check_memory(public_id_.push(is_space(c) ? ' ' : c))) return false;
  }
  entity.public_id = {public_id_.data(), collapse_spaces(public_id_.data(), public_id_.size())};
  return true;
}

bool DtdParser::read_external_id(Entity& entity, bool needs_system_id) {
  entity.is_external = true;
  if (take("SYSTEM")) return require_space() && read_literal(entity.system_id);
  if (!take("PUBLIC")) return expected("SYSTEM or PUBLIC");
  if (!require_space() || !read_public_id(entity)) return false;
  const bool has_space = skip_space();
  if (!needs_system_id && *p_ == '>') return true;
  return has_space ? read_literal(entity.system_id) : expected("a space and a system identifier");
}

bool DtdParser::read_notation(const Place& place) {
  std::string_view name;
  Entity identifiers;
  if (!require_space() || !read_name(NameKind::without_colon, "the name of a notation", name) ||
      !require_space() || !read_external_id(identifiers, false)) {
    return false;
  }
  if (!dtd_->has_notation(name)) return faults_.check_memory(dtd_->add_notation(name));
  report_invalid(place, "the notation ", cursor_.quote(name), " is declared twice");
  return true;
}

// A notation may be declared after its use.
void DtdParser::check_notations() {
  if (!checks_validity_) return;
  for (const Entity* entity : dtd_->entities()) {
    if (entity->notation.empty() || dtd_->has_notation(entity->notation)) continue;
    report_invalid(entity->place, "the notation of the entity ", Quoted{entity->name},
                   " is not declared");
  }
  for (const AttributeDeclaration& attribute : dtd_->attributes()) {
    if (attribute.type != AttributeDeclaration::Type::notation) continue;
    const ElementType& element = dtd_->elements()[attribute.element];
    if (element.content == ElementType::Content::empty) {
      report_invalid(attribute.place, "the element ", Quoted{element.name},
                     " is EMPTY, so it may not have a NOTATION attribute");
    }
    for (const std::string_view notation : dtd_->tokens(attribute)) {
      if (dtd_->has_notation(notation)) continue;
      report_invalid(attribute.place, "the notation ", Quoted{notation}, " is not declared");
    }
  }
}

}  // namespace hedge
