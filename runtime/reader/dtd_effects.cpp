#include "runtime/reader/dtd_effects.h"

#include <algorithm>

#include "runtime/support/characters.h"

namespace hedge {
namespace {

bool has_space(const Attribute& attribute) {
  return std::ranges::any_of(attribute.value, is_space);
}

bool dtd_changes_tags(const Dtd* dtd) { return dtd != nullptr && dtd->changes_tags(); }

bool is_collapsed(std::string_view value) {
  return !value.starts_with(' ') && !value.ends_with(' ') &&
         value.find("  ") == std::string_view::npos;
}

}  // namespace

void DtdEffects::begin_root(std::string_view name) {
  Dtd* const own = doctype_.own();
  const bool own_is_schema = doctype_.is_schema(own);
  changes_tags_ = dtd_changes_tags(own) || dtd_changes_tags(doctype_.schema());
  const bool has_outside_rules =
      own_is_schema ? own->entity_table().has_outside_declarations()
                    : doctype_.names_external_subset() && doctype_.schema() != nullptr;
  checks_standalone_ = checks_white_space_ = scanner_.info().standalone && has_outside_rules;
  forbids_skimming_ = checks_standalone_ || (dtd_changes_tags(own) && !own_is_schema);
  if (own_is_schema && name != doctype_.root_name()) {
    faults_.report_at(Severity::invalid, "wrong-root", cursor_.token(), "the root element is ",
                      Quoted{name}, ", but the DOCTYPE says ", Quoted{doctype_.root_name()});
  }
}

bool DtdEffects::apply(std::string_view element_name, Buffer<Attribute>& attributes,
                       Arena& values) {
  for (Dtd* dtd : {doctype_.own(), doctype_.schema()}) {
    if (dtd != nullptr && !apply_dtd(*dtd, element_name, attributes, values)) return false;
  }
  return true;
}

bool DtdEffects::apply_dtd(Dtd& dtd, std::string_view element_name, Buffer<Attribute>& attributes,
                           Arena& values) {
  const bool may_change = dtd.may_have_defaults(element_name) ||
                          (dtd.changes_tags() && std::ranges::any_of(attributes, has_space));
  const ElementType* const element = may_change ? dtd.find_element(element_name) : nullptr;
  if (element == nullptr) return true;
  const bool has_defaults = element->first_default != NameIndex::absent;
  if (!element->has_tokenized && !has_defaults) return true;
  const bool is_schema = doctype_.is_schema(&dtd);
  ++tag_number_;
  uncounted_left_ = cursor_.in_entity() ? 0 : uncounted_default_bytes;
  for (Attribute& attribute : attributes) {
    if (!has_defaults && !has_space(attribute)) continue;
    AttributeDeclaration* const declaration = dtd.find_attribute(*element, attribute.name.written);
    if (declaration == nullptr) continue;
    declaration->last_tag = tag_number_;
    if (declaration->type != AttributeDeclaration::Type::cdata &&
        !normalize_tokens(attribute, *declaration, is_schema, values)) {
      return false;
    }
  }
  for (std::uint32_t i = element->first_default; i != NameIndex::absent;) {
    const AttributeDeclaration& declaration = dtd.attributes()[i];
    if (declaration.last_tag != tag_number_ && !add_default(declaration, is_schema, attributes))
      return false;
    i = declaration.next_default;
  }
  return true;
}

bool DtdEffects::normalize_tokens(Attribute& attribute, const AttributeDeclaration& declaration,
                                  bool is_schema, Arena& values) {
  const std::string_view value = attribute.value;
  if (!has_space(attribute)) return true;
  // Only a reference leaves these in a value. The schema's types would take them for spaces.
  if (is_schema && value.find_first_of("\t\n\r") != std::string_view::npos) {
    faults_.report_in_tag(
        Severity::invalid, "invalid-value", attribute.offset,
        Message("the attribute ", cursor_.quote(attribute.name.written),
                " takes name tokens, so it may not refer to a tab or a line end"));
  }
  if (is_collapsed(value)) return true;
  if (is_schema && checks_standalone_ && declaration.is_declared_outside) {
    faults_.report_in_tag(
        Severity::invalid, "standalone", attribute.offset,
        Message("the spaces in the attribute ", cursor_.quote(attribute.name.written),
                " are changed by a declaration outside the document, which says "
                "standalone=\"yes\""));
  }
  char* const copy = static_cast<char*>(values.allocate(value.size()));
  if (!faults_.check_memory(copy != nullptr)) return false;
  std::copy(value.begin(), value.end(), copy);
  attribute.value = {copy, collapse_spaces(copy, value.size())};
  return true;
}

bool DtdEffects::add_default(const AttributeDeclaration& declaration, bool is_schema,
                             Buffer<Attribute>& attributes) {
  if (is_schema && checks_standalone_ && declaration.is_declared_outside) {
    faults_.report_in_tag(Severity::invalid, "standalone", cursor_.offset(),
                          Message("the attribute ", Quoted{declaration.name},
                                  " gets its default from outside the document, which says "
                                  "standalone=\"yes\""));
  }
  const std::size_t size = declaration.name.size() + declaration.value.size();
  const std::size_t uncounted = std::min(size, uncounted_left_);
  uncounted_left_ -= uncounted;
  if (!scanner_.entities().count_expansion(size - uncounted, cursor_.token()) ||
      !faults_.within_attribute_limit(attributes.size() + 1)) {
    return false;
  }
  return faults_.check_memory(
      attributes.push({split_name(declaration.name), declaration.value, cursor_.offset(), true}));
}

void DtdEffects::check_white_space(std::string_view element_name, std::string_view text,
                                   const char* at) {
  if (text.empty() || !is_space(text[0])) return;
  const Dtd& dtd = doctype_.is_schema(doctype_.own()) ? *doctype_.own() : *doctype_.schema();
  const ElementType* const element = dtd.find_element(element_name);
  if (element == nullptr || element->content != ElementType::Content::children ||
      !element->is_declared_outside) {
    return;
  }
  checks_white_space_ = false;  // once is enough
  faults_.report_at(Severity::invalid, "standalone", at, "the white space in ",
                    Quoted{element->name},
                    " is ignorable only by a declaration outside the document, which says "
                    "standalone=\"yes\"");
}

}  // namespace hedge
