#include "runtime/xslt/indexes.h"

#include <algorithm>

#include "runtime/xpath/items/atomics.h"
#include "runtime/xpath/items/nodes.h"

namespace hedge::xslt {
namespace {

using xpath::Type;

// What an index keeps of a value.
std::string_view text_of_key(Evaluator& evaluator, Item value) {
  if (value.type != Type::qname) return xpath::string_of(evaluator, value);
  xpath::Text text(evaluator);
  return (text << value.name->local << ' ' << value.name->uri).view();
}

bool is_same_key(Evaluator& evaluator, Item value, Type type, std::string_view text) {
  if (xpath::is_textual(type)) return xpath::is_textual(value.type) && value.text() == text;
  if (type == Type::qname) return value.type == type && text_of_key(evaluator, value) == text;
  return !xpath::is_nan(value) &&
         xpath::are_equal(evaluator, value, xpath::cast(evaluator, xpath::make_string(text), type));
}

}  // namespace

void Indexes::forget_document() {
  indexes_.remove_if([](const Index& index) { return !index.lasts; });
}

// The value is empty in a selection.
void Indexes::add_entry(Evaluator& evaluator, Index& index, Item node, Item value) {
  if (node.document != index.tree) return;
  const std::string_view text = text_of_key(evaluator, value);
  const Slice kept{static_cast<std::uint32_t>(index.text.size()),
                   static_cast<std::uint32_t>(text.size())};
  evaluator.spend(4 + text.size() / 16);
  const std::uint64_t size = index.text.size() + text.size() + index.entries.size() * sizeof(Entry);
  if (size > std::min<std::uint64_t>(evaluator.limits.max_memory, UINT32_MAX)) {
    evaluator.fail_at_limit("the index of a key is too large");
  }
  const std::uint64_t hash = value.is_empty() ? 0 : xpath::hash_of(evaluator, value);
  if (!index.text.append(text) || !index.entries.push({hash, node.index(), value.type, kept})) {
    evaluator.fail_at_limit("out of memory");
  }
}

Indexes::Index& Indexes::index_for(Evaluator& evaluator, xpath::FunctionId function,
                                   const tree::Tree& tree) {
  const auto* const known = std::find_if(indexes_.begin(), indexes_.end(), [&](const Index* index) {
    return index->function == function && index->tree == &tree;
  });
  evaluator.spend(1 + (known - indexes_.begin()) / 8);
  Index* const index = known == indexes_.end() ? indexes_.add() : *known;
  if (index == nullptr) evaluator.fail_at_limit("out of memory");
  if (index->is_whole && index->rank == tree.rank) return *index;
  index->function = function;
  index->tree = &tree;
  index->rank = tree.rank;
  index->is_whole = false;
  const Item root = xpath::make_node(tree, 0);
  const Value found = evaluator.call(function, {&root, 1}, {root});
  index->entries.clear();
  index->text.clear();
  for (const Item item : xpath::items_of(found)) {
    if (item.is_node()) add_entry(evaluator, *index, item, {});
    if (item.type != Type::array || !item.items[0].is_node()) continue;
    for (const Item value : xpath::items_of(item.items[1]))
      add_entry(evaluator, *index, item.items[0], value);
  }
  std::sort(index->entries.begin(), index->entries.end(), [](const Entry& a, const Entry& b) {
    return a.hash != b.hash ? a.hash < b.hash : a.node < b.node;
  });
  index->is_whole = true;
  return *index;
}

Value Indexes::find(Evaluator& evaluator, xpath::FunctionId key, bool lasts, Value values,
                    Item top) {
  const tree::Tree& tree = *top.document;
  Index& index = index_for(evaluator, key, tree);
  index.lasts = lasts;
  xpath::Items nodes(evaluator);
  for (const Item value : xpath::items_of(values)) {
    const std::uint64_t hash = xpath::hash_of(evaluator, value);
    const Entry* entry =
        std::partition_point(index.entries.begin(), index.entries.end(), [&](const Entry& one) {
          return one.hash != hash ? one.hash < hash : one.node < top.index();
        });
    for (;
         entry != index.entries.end() && entry->hash == hash && entry->node < tree.end(top.index());
         ++entry) {
      evaluator.spend(1);
      const bool is_repeat = !nodes.empty() && nodes.back().index() == entry->node;
      if (!is_repeat && is_same_key(evaluator, value, entry->type,
                                    {index.text.data() + entry->text.first, entry->text.count})) {
        nodes.push(xpath::make_node(tree, entry->node));
      }
    }
  }
  if (values.type == Type::sequence) nodes.resize(xpath::sort_nodes(nodes.span()));
  return nodes.value();
}

bool Indexes::is_selected(Evaluator& evaluator, xpath::FunctionId selection, Item node) {
  const Index& index = index_for(evaluator, selection, *node.document);
  return std::ranges::binary_search(index.entries.span(), node.index(), {}, &Entry::node);
}

}  // namespace hedge::xslt
