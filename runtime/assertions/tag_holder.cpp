#include "runtime/assertions/tag_holder.h"

#include <algorithm>

#include "runtime/diagnostics/reporter.h"

namespace hedge::assertions {

void TagHolder::reset(const Tables& tables, const ObservedDocument& document,
                      bool needs_namespaces) {
  tables_ = &tables;
  document_ = &document;
  needs_namespaces_ = needs_namespaces;
  inherited_.clear();
  inherited_text_.clear();
  names_.clear();
  nearest_.clear();
}

inline std::uint32_t TagHolder::hold_name(HeldNode::Kind kind, NameId id,
                                          const QualifiedName& name) {
  const std::uint32_t node = held_.add(kind, id);
  if (tables_->names[id].local.count == 0 || needs_namespaces_)
    held_.set_name(node, name.written, name.uri);
  return node;
}

// A default or an inherited attribute gets one of the prefixes that its namespace has here.
std::uint32_t TagHolder::hold_supplied_attribute(NameId name) {
  const std::uint32_t node = held_.add(HeldNode::Kind::attribute, name);
  const std::string_view uri = uri_of(name);
  std::string_view prefix;
  if (needs_namespaces_ && !uri.empty() && document_->reader.find_prefix(uri, false, prefix)) {
    held_.set_name(node, Message(prefix, ":", tables_->local_of(name)).view(), uri);
  }
  return node;
}

void TagHolder::hold_bindings(const StartTag& tag, bool may_be_root) {
  const auto hold = [&](std::string_view prefix, std::string_view uri) {
    held_.set_name(held_.add(HeldNode::Kind::binding), prefix, uri);
  };
  if (may_be_root) return document_->reader.bindings().for_each(hold);
  for (const Attribute& binding : tag.bindings)
    hold(binding.name.prefix.empty() ? "" : binding.name.local, binding.value);
}

void TagHolder::hold(const ElementStart& element, bool with_attributes, bool may_be_root) {
  const StartTag& tag = *element.tag;
  hold_name(HeldNode::Kind::element, element.name, tag.name);
  if (needs_namespaces_) hold_bindings(tag, may_be_root);
  for (std::size_t i = 0; with_attributes && i < element.values.size(); ++i) {
    const TypedValue& value = element.values[i];
    const std::uint32_t node =
        i < tag.attributes.size()
            ? hold_name(HeldNode::Kind::attribute, value.name, tag.attributes[i].name)
            : hold_supplied_attribute(value.name);
    held_.set_value(node, value.type, value.text, document_->values);
  }
}

void TagHolder::hold_for_alternatives(const StartTag& tag) {
  const std::uint32_t element = hold_name(HeldNode::Kind::element, foreign_name, tag.name);
  if (needs_namespaces_) hold_bindings(tag, true);
  for (const Attribute& attribute : tag.attributes) {
    held_.set_text(hold_name(HeldNode::Kind::attribute, foreign_name, attribute.name),
                   attribute.value);
  }
  for (const std::size_t place : nearest_) {
    if (place == 0) continue;
    const Inherited& inherited = inherited_[place - 1];
    const auto hides = [&](const Attribute& own) {
      return own.name.local == tables_->local_of(inherited.name) &&
             own.name.uri == uri_of(inherited.name);
    };
    if (std::ranges::any_of(tag.attributes, hides)) continue;
    held_.set_text(hold_supplied_attribute(inherited.name),
                   {inherited_text_.data() + inherited.first, inherited.size});
  }
  held_.close(element, HeldNode::Value::untyped);
}

void TagHolder::inherit(const ElementStart& element, std::span<const NameId> names) {
  for (const TypedValue& value : element.values) {
    if (!std::ranges::binary_search(names, value.name)) continue;
    const std::size_t slot = std::ranges::find(names_, value.name) - names_.begin();
    const bool has_room = (slot < names_.size() || (nearest_.push(0) && names_.push(value.name))) &&
                          inherited_.push({element.depth, value.name, inherited_text_.size(),
                                           value.text.size(), slot, nearest_[slot]}) &&
                          inherited_text_.append(value.text);
    if (document_->reporter.succeeded(has_room)) nearest_[slot] = inherited_.size();
  }
}

}  // namespace hedge::assertions
