#include "runtime/tree/tree.h"

#include <algorithm>

#include "runtime/support/characters.h"
#include "runtime/support/hash.h"

namespace hedge::tree {

std::uint64_t symbol_hash(std::string_view uri, std::string_view local) {
  return hash_bytes(local, hash_bytes(uri, 0));
}

Symbol Vocabulary::find(Kind kind, std::string_view uri, std::string_view local) const {
  if (buckets.empty() || (kind != Kind::element && kind != Kind::attribute)) return other_symbol;
  for (std::uint64_t place = symbol_hash(uri, local);; ++place) {
    const Symbol symbol = buckets[place & (buckets.size() - 1)];
    if (symbol == other_symbol) return symbol;
    const SymbolRecord& record = symbols[symbol];
    if ((record.is_attribute != 0) == (kind == Kind::attribute) &&
        text_of(text, record.local) == local && text_of(text, record.uri) == uri) {
      return symbol;
    }
  }
}

// A counting sort, into room that Builder::finish has reserved.
void Tree::make_lists() const {
  std::uint32_t start = 0;
  for (const Symbol symbol : present_) {
    list_ends_[index_of(symbol)] = start;
    start += counts_[index_of(symbol)];
  }
  for (NodeIndex node = 0; node < size(); ++node) {
    if (const Symbol own = symbol(node); own != other_symbol) {
      lists_[list_ends_[index_of(own)]++] = node;
    }
  }
  has_lists_ = true;
}

std::span<const NodeIndex> Tree::nodes_with(Symbol symbol) const {
  const std::uint32_t count = counts_[index_of(symbol)];
  if (count == 0) return {};
  if (!has_lists_) make_lists();
  return {lists_.data() + list_ends_[index_of(symbol)] - count, count};
}

std::span<const Binding> Tree::bindings(NodeIndex element) const {
  const Binding* const first =
      std::partition_point(bindings_.begin(), bindings_.end(),
                           [&](const Binding& binding) { return binding.element < element; });
  const Binding* last = first;
  while (last != bindings_.end() && last->element == element) ++last;
  return {first, last};
}

bool Tree::resolve_prefix(NodeIndex element, std::string_view wanted,
                          std::string_view& found) const {
  found = wanted == "xml" ? xml_namespace : std::string_view();
  for (; element != no_node && found.empty(); element = parent(element)) {
    for (const Binding& binding : bindings(element)) {
      if (prefix(binding) != wanted) continue;
      found = uri(binding);
      return !found.empty() || wanted.empty();
    }
  }
  return !found.empty() || wanted.empty();
}

std::size_t Tree::bytes_used() const {
  return nodes_.size() * (sizeof(Node) + sizeof(NodeIndex)) + text_.size() + values_.size() +
         directories_.size() * sizeof(DirectoryEntry) + bindings_.size() * sizeof(Binding) +
         spellings_.size() * sizeof(Spelling) + names_.size();
}

}  // namespace hedge::tree
