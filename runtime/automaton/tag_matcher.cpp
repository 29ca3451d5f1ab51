#include "runtime/automaton/tag_matcher.h"

#include <algorithm>

#include "runtime/observers/assertion_checker.h"
#include "runtime/support/characters.h"

namespace hedge {

NamespaceId TagMatcher::space_of(const QualifiedName& name) {
  if (name.uri.empty() && name.prefix.empty()) return no_namespace;
  const std::string_view uri = tables_.header[0].naming == Naming::literal ? name.prefix : name.uri;
  if (name.prefix.size() > sizeof(std::uint64_t)) return tables_.find_namespace(uri);
  std::uint64_t bytes = 0;
  for (const char byte : name.prefix) bytes = bytes << 8 | static_cast<unsigned char>(byte);
  const unsigned index = bytes * 0x9e3779b97f4a7c15 >> (64 - prefix_bits);
  KnownPrefix& known = prefixes_[index];
  if ((known_prefixes_ >> index & 1) == 0 || known.bytes != bytes) {
    known = {bytes, tables_.find_namespace(uri)};
    known_prefixes_ |= 1U << index;
  }
  return known.space;
}

KnownName TagMatcher::name_of(const QualifiedName& name) {
  return tables_.find_name(space_of(name), name.local);
}

bool TagMatcher::load(const StartTag& tag) {
  xsi_type_ = xsi_nil_ = nullptr;
  tag_ = &tag;
  selected_ = none<AlternativeId>;
  matched_ = none<TypeId>;
  out_of_memory_ = false;
  attributes_.clear();
  const auto add = [&](const Attribute& attribute, KnownName name) {
    return attributes_.emplace(&attribute, name, no_index, none<ValueTypeId>, false);
  };
  for (const Attribute& attribute : tag.attributes) {
    if (!add(attribute, name_of(attribute.name))) return false;
    if (attribute.name.uri != xsi_namespace) continue;
    if (attribute.name.local == "type") xsi_type_ = &attribute;
    if (attribute.name.local == "nil") xsi_nil_ = &attribute;
  }
  if (tag.bindings.empty() || tables_.header[0].naming != Naming::literal) return true;
  for (const Attribute& binding : tag.bindings) {
    if (!add(binding, name_of(binding.name))) return false;
  }
  return true;
}

bool TagMatcher::selects(const tables::Traits& traits) {
  if (traits.alternative == none<AlternativeId>) return true;
  selected_ = checker_->select(traits.alternative, *tag_, selected_);
  return selected_ == traits.alternative;
}

bool TagMatcher::match(TypeId id, const tables::Traits& traits) {
  const bool has_selector = traits.selector != none<SelectorId>;
  const tables::Type& type = tables_.types[id];
  matched_ = id;
  bits_.clear();
  if (!bits_.resize((type.bit_count + 63) / 64, 0)) {
    out_of_memory_ = true;
    return false;
  }
  bool all_fit = true;
  for (TagAttribute& attribute : attributes_) {
    attribute = {attribute.source, attribute.name, no_index, none<ValueTypeId>, false};
    if (!has_selector || attribute.source->name.prefix.empty() ||
        !match_global(attribute, traits)) {
      attribute.slot = tables_.look_up(type.attributes, attribute.name);
      if (attribute.slot != no_index) match_slot(attribute);
    }
    all_fit = all_fit && attribute.fits;
  }
  return all_fit;
}

void TagMatcher::match_valid(TypeId id, const tables::Traits& traits) {
  matched_ = id;
  for (TagAttribute& attribute : attributes_) {
    const std::uint32_t slot = attribute.source->name.prefix.empty()
                                   ? tables_.look_up(tables_.types[id].attributes, attribute.name)
                                   : no_index;
    const Slice tests = slot == no_index ? Slice{} : tables_.attribute_slots[slot].tests;
    // Only where there is a choice of types does the value have to be checked again.
    if (tests.count != 1 || tables_.attribute_tests[tests.first].values.count != 1) {
      match(id, traits);
      return;
    }
    attribute.accepted = tables_.value_types[tables_.attribute_tests[tests.first].values.first];
  }
}

// False if the attribute is the type's to judge.
bool TagMatcher::match_global(TagAttribute& attribute, const tables::Traits& traits) {
  if (attribute.source == xsi_nil_ && traits.is_undeclared != 0) {
    const std::string_view value = trim(xsi_nil_->value);
    return attribute.fits = value == "true" || value == "false" || value == "1" || value == "0";
  }
  for (const tables::GlobalAttribute& global : tables_.global_attributes) {
    if (global.name != attribute.name.id) continue;
    if (values_.accepts(global.type, attribute.source->value)) attribute.accepted = global.type;
    attribute.fits = attribute.accepted != none<ValueTypeId> || attribute.source == xsi_type_;
    return true;
  }
  // The selector judges xsi:type.
  return attribute.fits = attribute.source == xsi_type_;
}

void TagMatcher::match_slot(TagAttribute& attribute) {
  const tables::AttributeSlot& slot = tables_.attribute_slots[attribute.slot];
  set(slot.present_bit);
  for (const tables::AttributeTest& test : tables_.attribute_tests[slot.tests]) {
    ValueTypeId accepted = none<ValueTypeId>;
    for (const ValueTypeId type : tables_.value_types[test.values]) {
      if (!values_.accepts(type, attribute.source->value)) continue;
      accepted = type;
      break;
    }
    if (accepted == none<ValueTypeId> && test.failed_bit != no_index) set(test.failed_bit);
    if (attribute.accepted == none<ValueTypeId>) attribute.accepted = accepted;
  }
  attribute.fits = attribute.accepted != none<ValueTypeId>;
}

void TagMatcher::set_conditions(const tables::Variant& variant, std::uint64_t* registers) const {
  for (const FormulaId condition : tables_.formula_operands[variant.conditions]) {
    *registers++ = holds(condition) ? 1 : 0;
  }
}

bool TagMatcher::is_nil(const tables::Traits& traits) const {
  return xsi_nil_ != nullptr && traits.selector != none<SelectorId> && traits.is_undeclared == 0 &&
         (trim(xsi_nil_->value) == "true" || trim(xsi_nil_->value) == "1");
}

bool TagMatcher::may_have_ids() const {
  const auto holds_ids = [&](ValueTypeId type) {
    return type != none<ValueTypeId> && may_hold_ids(tables_.values, type);
  };
  return std::ranges::any_of(attributes_, holds_ids, &TagAttribute::accepted) ||
         std::ranges::any_of(tables_.attribute_defaults[tables_.types[matched_].defaults],
                             holds_ids, &tables::AttributeDefault::type);
}

bool TagMatcher::list_values(std::uint64_t offset, Buffer<TypedValue>& values) {
  const auto defaults = tables_.attribute_defaults[tables_.types[matched_].defaults];
  if (!values.resize(attributes_.size() + defaults.size())) return false;
  TypedValue* next = values.data();
  for (const TagAttribute& attribute : attributes_) {
    const Attribute& source = *attribute.source;
    *next++ = {attribute.name.id, attribute.accepted, source.value, source.offset};
  }
  if (defaults.empty()) return true;
  if (!is_given_.resize(tables_.names.size(), 0)) return false;
  for (const TagAttribute& attribute : attributes_) is_given_[index_of(attribute.name.id)] = 1;
  for (const tables::AttributeDefault& fallback : defaults) {
    if (is_given_[index_of(fallback.name)] != 0) continue;
    *next++ = {fallback.name, fallback.type, text_of(tables_.text, fallback.text), offset};
  }
  for (const TagAttribute& attribute : attributes_) is_given_[index_of(attribute.name.id)] = 0;
  values.truncate(next - values.data());
  return true;
}

}  // namespace hedge
