// Element and attribute-list declarations, with their validity constraints.
#include <algorithm>

#include "runtime/reader/dtd/dtd_parser.h"
#include "runtime/reader/text/scan.h"

namespace hedge {
namespace {

using Content = ElementType::Content;
using Presence = AttributeDeclaration::Presence;
using Type = AttributeDeclaration::Type;

// For a value that is normalized, and that may be scanned.
bool has_syntax_of(Type type, std::string_view value) {
  const bool is_list = type == Type::idrefs || type == Type::entities || type == Type::nmtokens;
  const bool takes_names = type != Type::nmtoken && type != Type::nmtokens;
  if (takes_names && value.find(':') != std::string_view::npos) return false;
  for (const char* p = value.data();; ++p) {
    const char* const start = p;
    p = scan::skip_name_characters(p);
    if (p == start || (takes_names && !scan::starts_name(start))) return false;
    if (*p != ' ' || !is_list) return *p == 0;
  }
}

}  // namespace

// Adds the next name of a list. `name_at` gives the earlier ones.
template <class Names>
bool DtdParser::add_listed_name(std::string_view name, const Place& place, Names name_at) {
  if (!checks_validity_) return true;
  const std::uint32_t hash = listed_.hash(name);
  if (listed_.find(hash, [&](std::uint32_t i) { return name_at(i) == name; }) !=
      NameIndex::absent) {
    report_invalid(place, cursor_.quote(name), " is listed twice");
  }
  return faults_.check_memory(listed_.add(hash));
}

bool DtdParser::read_element(const Place& place) {
  const bool outside = is_outside();
  std::string_view name;
  if (!require_space() || !read_name(NameKind::qualified, "the name of an element", name)) {
    return false;
  }
  ElementType* const element = dtd_->intern_element(name);
  if (!faults_.check_memory(element != nullptr)) return false;
  ElementType declared = *element;
  declared.place = place;
  declared.is_declared_outside = outside;
  declared.particles.first = static_cast<std::uint32_t>(dtd_->particles_.size());
  if (!require_space() || !read_content(declared)) return false;
  declared.particles.count =
      static_cast<std::uint32_t>(dtd_->particles_.size()) - declared.particles.first;
  dtd_->declares_elements_ = true;
  if (element->content == Content::undeclared) {
    *element = declared;
  } else {
    report_invalid(place, "the element ", cursor_.quote(name), " is declared twice");
  }
  return true;
}

bool DtdParser::read_content(ElementType& element) {
  const std::uint64_t entity_serial = cursor_.entity_serial();
  if (!take("(")) {
    element.content = *p_ == 'E' ? Content::empty : Content::any;
    return take("EMPTY") || take("ANY") || expected("EMPTY, ANY or a content model in parentheses");
  }
  skip_space();
  element.content = take("#PCDATA") ? Content::mixed : Content::children;
  return element.content == Content::mixed ? read_mixed(entity_serial, element)
                                           : read_children(entity_serial);
}

bool DtdParser::read_mixed(std::uint64_t entity_serial, const ElementType& element) {
  const std::size_t first = dtd_->particles_.size();
  const auto name_at = [&](std::uint32_t i) { return dtd_->particles_[first + i].name; };
  listed_.clear();
  for (skip_space(); take("|"); skip_space()) {
    skip_space();
    std::string_view name;
    if (!read_name(NameKind::qualified, "the name of an element", name) ||
        !add_listed_name(name, element.place, name_at) ||
        !faults_.check_memory(dtd_->add_particle({.kind = Particle::Kind::name, .name = name}))) {
      return false;
    }
  }
  if (!take(")")) return expected("'|' or ')' in mixed content");
  check_nesting(entity_serial, "a group in parentheses");
  return take("*") || dtd_->particles_.size() == first || expected("'*' after mixed content");
}

bool DtdParser::add_particle(Particle particle) {
  if (*p_ == '?' || *p_ == '*' || *p_ == '+') particle.repeat = *p_++;
  if (!groups_.empty()) ++groups_.back().operands;
  return faults_.check_memory(dtd_->add_particle(particle));
}

bool DtdParser::read_children(std::uint64_t entity_serial) {
  groups_.clear();
  if (!faults_.check_memory(groups_.push({entity_serial, 0, 0}))) return false;
  for (;;) {
    for (skip_space(); take("("); skip_space()) {
      if (!faults_.check_memory(groups_.push({cursor_.entity_serial(), 0, 0}))) return false;
    }
    Particle leaf = {Particle::Kind::name};
    if (!read_name(NameKind::qualified, "'(' or the name of an element", leaf.name) ||
        !add_particle(leaf)) {
      return false;
    }
    for (skip_space(); take(")"); skip_space()) {
      const Group group = groups_.back();
      groups_.pop();
      check_nesting(group.entity_serial, "a group in parentheses");
      const auto kind = group.separator == '|' ? Particle::Kind::choice : Particle::Kind::sequence;
      if (!add_particle({.kind = kind, .operands = group.operands})) return false;
      if (groups_.empty()) return true;
    }
    char& separator = groups_.back().separator;
    if (separator == 0 && *p_ != ',' && *p_ != '|') return expected("',', '|' or ')'");
    if (separator != 0 && *p_ != separator) {
      return expected(separator == ',' ? "',' or ')'" : "'|' or ')'");
    }
    separator = *p_++;
  }
}

bool DtdParser::read_attribute_list() {
  std::string_view name;
  if (!require_space() || !read_name(NameKind::qualified, "the name of an element", name)) {
    return false;
  }
  ElementType* const element = dtd_->intern_element(name);
  if (!faults_.check_memory(element != nullptr)) return false;
  while (skip_space() && *p_ != '>') {
    if (!read_attribute(*element)) return false;
  }
  return true;
}

bool DtdParser::read_attribute(ElementType& element) {
  if (faults_.stopped()) return false;
  AttributeDeclaration attribute = {.place = cursor_.place_of(p_),
                                    .is_declared_outside = is_outside()};
  if (!read_name(NameKind::qualified, "the name of an attribute, or '>'", attribute.name) ||
      !require_space() || !read_attribute_type(attribute) || !require_space() ||
      !read_default(attribute)) {
    return false;
  }
  if (ignores_declarations() || dtd_->find_attribute(element, attribute.name) != nullptr) {
    return true;
  }
  if (checks_validity_) check_attribute(element, attribute);
  return faults_.check_memory(dtd_->add_attribute(element, attribute));
}

bool DtdParser::read_attribute_type(AttributeDeclaration& attribute) {
  attribute.type = Type::cdata;
  while (attribute.type != Type::enumeration &&
         !take_keyword(attribute_type_names[static_cast<int>(attribute.type)])) {
    attribute.type = static_cast<Type>(static_cast<int>(attribute.type) + 1);
  }
  if (attribute.type == Type::notation) return require_space() && read_tokens(attribute);
  return attribute.type != Type::enumeration || read_tokens(attribute);
}

bool DtdParser::read_tokens(AttributeDeclaration& attribute) {
  const bool are_notations = attribute.type == Type::notation;
  if (!take("(")) {
    return expected(are_notations ? "'('" : "a type such as CDATA, or values in parentheses");
  }
  attribute.tokens.first = static_cast<std::uint32_t>(dtd_->tokens_.size());
  const auto name_at = [&](std::uint32_t i) { return dtd_->tokens_[attribute.tokens.first + i]; };
  listed_.clear();
  do {
    skip_space();
    std::string_view token = scan::between(p_, scan::skip_name_characters(p_));
    if (are_notations) {
      if (!read_name(NameKind::without_colon, "the name of a notation", token)) return false;
    } else if (token.empty() || !take(token)) {
      return expected("a name token");
    }
    if (!add_listed_name(token, attribute.place, name_at) ||
        !faults_.check_memory(dtd_->add_token(token))) {
      return false;
    }
    ++attribute.tokens.count;
    skip_space();
  } while (take("|"));
  return take(")") || expected("'|' or ')'");
}

bool DtdParser::read_default(AttributeDeclaration& attribute) {
  if (take("#IMPLIED")) return true;
  attribute.presence = take("#REQUIRED") ? Presence::required
                       : take("#FIXED")  ? Presence::fixed
                                         : Presence::defaulted;
  if (attribute.presence == Presence::required) return true;
  if (attribute.presence == Presence::fixed && !require_space()) return false;
  if (*p_ != '"' && *p_ != '\'') {
    return expected("#REQUIRED, #IMPLIED, #FIXED or a default value in quotes");
  }
  const char* const next = scanner_.skip_attribute_value(p_);
  if (next == nullptr || !scanner_.normalize_value(scan::between(p_ + 1, next - 1), value_)) {
    return false;
  }
  p_ = next;
  if (attribute.type != Type::cdata) value_.truncate(collapse_spaces(value_.data(), value_.size()));
  const std::size_t size = value_.size();
  if (!faults_.check_memory(value_.resize(size + scan::scan_overrun, 0))) return false;
  attribute.value = {value_.data(), size};
  return true;
}

void DtdParser::check_attribute(const ElementType& element, const AttributeDeclaration& attribute) {
  const Quoted name = cursor_.quote(attribute.name);
  if ((attribute.type == Type::id && element.has_id) ||
      (attribute.type == Type::notation && element.has_notation)) {
    report_invalid(attribute.place, "the element ", cursor_.quote(element.name),
                   " may have only one ", attribute_type_names[static_cast<int>(attribute.type)],
                   " attribute, and ", name, " is a second");
  }
  if (!attribute.has_default() || attribute.type == Type::cdata) return;
  const std::span<const std::string_view> tokens = dtd_->tokens(attribute);
  if (attribute.type == Type::id) {
    report_invalid(attribute.place, "the ID attribute ", name, " must be #IMPLIED or #REQUIRED");
  } else if (tokens.empty()
                 ? !has_syntax_of(attribute.type, attribute.value)
                 : std::find(tokens.begin(), tokens.end(), attribute.value) == tokens.end()) {
    report_invalid(attribute.place, "the default of the attribute ", name, " is not of its type");
  }
}

}  // namespace hedge
