#include "compiler/analysis/documents/element_index.h"

#include "compiler/support/sorted.h"

namespace hedge::compiler {

ElementIndex::ElementIndex(Node& root, const Names& names) : names_(names) {
  add(root, none<Index>);
}

ElementIndex::Index ElementIndex::add(Node& node, Index parent) {
  const Index index = entries_.add({&node, parent});
  for (Node& child : node.children) {
    if (child.is_text()) continue;
    const Index added = add(child, index);
    entries_[index].children.push_back(added);
  }
  return index;
}

bool ElementIndex::is_within(Index index, Index ancestor) const {
  while (index != none<Index> && index != ancestor) index = parent(index);
  return index == ancestor;
}

std::vector<ElementIndex::Index> ElementIndex::select(Index from,
                                                      std::span<const IdentityPath> paths) const {
  std::vector<Index> selected;
  for (const IdentityPath& path : paths) {
    std::vector<Index> reached{from};
    for (std::size_t i = 0; path.any_depth && i < reached.size(); ++i) {
      const std::vector<Index>& children = entries_[reached[i]].children;
      reached.insert(reached.end(), children.begin(), children.end());
    }
    for (const NameId step : path.steps) {
      const NameClass test = NameClass::of(step);
      std::vector<Index> next;
      for (const Index index : reached) {
        for (const Index child : entries_[index].children) {
          if (test.contains((*this)[child].name, names_)) next.push_back(child);
        }
      }
      reached = std::move(next);
    }
    selected.insert(selected.end(), reached.begin(), reached.end());
  }
  sort_unique(selected);
  return selected;
}

std::vector<Value*> ElementIndex::field(Index from, const IdentityField& field) const {
  std::vector<Value*> values;
  for (const IdentityPath& path : field.paths) {
    for (const Index index : select(from, {&path, 1})) {
      Node& element = (*this)[index];
      for (Node& child : element.children) {
        if (path.attribute == none<NameId> && child.text.type != none<ValueTypeId>)
          values.push_back(&child.text);
      }
      for (Attribute& attribute : element.attributes) {
        if (path.attribute != none<NameId> && attribute.name != none<NameId> &&
            attribute.value.type != none<ValueTypeId> &&
            NameClass::of(path.attribute).contains(attribute.name, names_)) {
          values.push_back(&attribute.value);
        }
      }
    }
  }
  return values;
}

std::vector<Value*> ElementIndex::tuple(Index from, const IdentityConstraint& constraint) const {
  std::vector<Value*> tuple;
  for (const IdentityField& each : constraint.fields) {
    const std::vector<Value*> values = field(from, each);
    if (values.size() != 1) return {};
    tuple.push_back(values[0]);
  }
  return tuple;
}

std::vector<Value*> values_in(Node& element) {
  std::vector<Value*> values;
  for (Attribute& attribute : element.attributes) {
    if (attribute.name != none<NameId>) values.push_back(&attribute.value);
  }
  for (Node& child : element.children) values.push_back(&child.text);
  std::erase_if(values, [](const Value* value) { return value->type == none<ValueTypeId>; });
  return values;
}

}  // namespace hedge::compiler
