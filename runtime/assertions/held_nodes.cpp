#include "runtime/assertions/held_nodes.h"

#include <algorithm>

#include "runtime/reader/events.h"
#include "runtime/support/characters.h"

namespace hedge::assertions {

void HeldNodes::reset(const ValueTables& tables, const ValueContext& context,
                      std::uint64_t max_bytes) {
  tables_ = &tables;
  context_ = &context;
  max_bytes_ = std::min<std::uint64_t>(max_bytes, UINT32_MAX);
  most_nodes_ = max_bytes_ / sizeof(HeldNode);
  status_ = Status::good;
  release({});
}

void HeldNodes::set_name(std::uint32_t node, std::string_view written, std::string_view uri) {
  if (status_ != Status::good) return;
  nodes_[node].written = keep(written);
  nodes_[node].uri = keep(uri);
}

void HeldNodes::set_text(std::uint32_t node, std::string_view text) {
  if (status_ == Status::good) nodes_[node].text = keep(text);
}

// Which member of a union it is, and what a prefix means, may depend on where the value stands.
void HeldNodes::set_other_value(std::uint32_t node, ValueTypeId type, std::string_view text,
                                ValueChecker& checker) {
  const values::Type* record = &tables_->types[type];
  if (!is_atomic(record->form)) record = &checker.type_of_value(type, text);
  if (record->form == values::Form::defaulted) {
    return set_value(node, tables_->members[record->members.first],
                     text_of(tables_->text, record->fallback.text), checker);
  }
  const bool is_atom = is_plain_atom(*record);
  const std::uint32_t first_atom = mark().atoms;
  // This can check assertion facets, which add nodes for a while.
  if (!is_atom) checker.find_atoms(*record, text, *this);
  HeldNode& held = nodes_[node];
  held.value = is_atom ? HeldNode::Value::atom : HeldNode::Value::atoms;
  held.type = static_cast<ValueTypeId>(record - tables_->types.data());
  held.atoms = {first_atom, mark().atoms - first_atom};
  held.text = keep(text);
}

void HeldNodes::found(const values::Type& type, std::string_view text) {
  std::string_view uri;
  if (!is_plain_atom(type)) context_->resolve_prefix(split_name(trim(text)).prefix, uri);
  const HeldAtom atom{static_cast<ValueTypeId>(&type - tables_->types.data()), keep(text),
                      keep(uri)};
  if (status_ == Status::good && !atoms_.push(atom)) status_ = Status::out_of_memory;
}

}  // namespace hedge::assertions
