// Fills a tree from events in document order. A failure sticks: later events are ignored, and
// finish() reports it.
#pragma once

#include <cstdint>
#include <cstring>
#include <string_view>

#include "runtime/support/buffer.h"
#include "runtime/tree/tree.h"

namespace hedge::tree {

class Builder {
 public:
  enum class Status : std::uint8_t { good, too_large, out_of_memory };

  // Offsets within a tree have 32 bits.
  static constexpr std::uint64_t largest_size = UINT32_MAX;

  // Empties the tree. The first node that is added is its root.
  void begin(Tree& tree, const Vocabulary& vocabulary, std::uint64_t max_bytes = largest_size);
  // Closes what is still open. Only a good tree may be read.
  Status finish();
  Status status() const { return status_; }

  // The id stays good while Tree::spelling_epoch() is the same, which only begin() changes.
  SpellingId spell(Kind kind, std::string_view written, std::string_view uri);

  void start_document(std::string_view uri = {});
  NodeIndex start_element(SpellingId name, std::uint64_t offset = 0) {
    return open(Kind::element, name, offset);
  }
  // Both are for the element that was just started, before its content.
  void bind(std::string_view prefix, std::string_view uri);
  NodeIndex attribute(SpellingId name, std::string_view value, std::uint64_t offset = 0) {
    const Slice kept = keep(tree_->values_, value);
    return has_room() ? add_node(Kind::attribute, name, kept, offset) : 0;
  }
  // Adjacent pieces make one node.
  void text(std::string_view piece, std::uint64_t offset = 0) {
    if (vocabulary_.keeps_text_nodes || depth() == 0) return add_text_node(piece, offset);
    keep(tree_->text_, piece);
  }
  void comment(std::string_view text, std::uint64_t offset = 0);
  void instruction(std::string_view target, std::string_view data, std::uint64_t offset = 0);
  // Closes the innermost element or document, and returns it.
  NodeIndex end();
  // Adds a node of another tree with all that is inside it. Within a parent, a document stands for
  // its children.
  void copy(const Tree& from, NodeIndex node);

  void annotate(NodeIndex node, std::uint32_t annotation);
  void mark_id(NodeIndex node, IdKind kind);

  std::size_t depth() const { return open_.empty() ? 0 : open_.size() - 1; }
  const Tree& tree() const { return *tree_; }

 private:
  struct Open {
    NodeIndex node;
    std::uint32_t first_run;
    std::uint64_t symbols;  // a bit for each symbol of its runs, modulo 64
  };
  // The children of an open element that have one symbol.
  struct Run {
    Symbol symbol;
    NodeIndex first;
    NodeIndex last;
  };

  bool succeeded(bool allocated);
  bool fits();
  bool reset_spellings();
  bool grow_spelling_buckets();
  SpellingId look_up_spelling(Kind kind, std::string_view written, std::string_view uri);
  SpellingId add_spelling(Kind kind, std::string_view written, std::string_view uri);
  bool is_spelled(SpellingId id, Kind kind, std::string_view written, std::string_view uri) const;
  // Checks the limit and reserves memory for some nodes at a time, so that adding one cannot fail.
  bool has_room() { return tree_->nodes_.size() < node_room_ || make_room(); }
  bool make_room();
  bool make_room_for_text(Buffer<char>& buffer, std::size_t size);
  Slice keep(Buffer<char>& buffer, std::string_view text);
  void add_text_node(std::string_view piece, std::uint64_t offset);
  void link_twin(NodeIndex node, Symbol symbol);
  NodeIndex add_node(Kind kind, SpellingId name, Slice text, std::uint64_t offset);
  NodeIndex open(Kind kind, SpellingId name, std::uint64_t offset);

  void copy_one(const Tree& from, NodeIndex node, bool is_top);

  Tree* tree_ = nullptr;
  Vocabulary vocabulary_;
  std::uint64_t max_bytes_ = 0;
  Status status_ = Status::good;
  SpellingId last_spelling_{};
  NodeIndex open_text_ = no_node;  // the text node that the next piece would continue
  std::size_t node_room_ = 0;
  Buffer<Open> open_;  // the first stands for the parent of the root
  Buffer<Run> runs_;
};

// What follows runs for each node of a document.

inline Slice Builder::keep(Buffer<char>& buffer, std::string_view text) {
  const std::size_t first = buffer.size();
  const std::size_t size = text.size();
  if (first + size > buffer.capacity() && !make_room_for_text(buffer, first + size)) return {};
  buffer.truncate(first + size);
  // Most texts are short, and two moves that may overlap cost less than a call.
  char* const to = buffer.data() + first;
  const char* const from = text.data();
  const auto move_both_ends = [&](std::size_t width) {
    std::memcpy(to, from, width);
    std::memcpy(to + size - width, from + size - width, width);
  };
  if (size >= 8) {
    size <= 16 ? move_both_ends(8) : static_cast<void>(std::memcpy(to, from, size));
  } else if (size >= 4) {
    move_both_ends(4);
  } else if (size != 0) {
    move_both_ends(1);
    to[size / 2] = from[size / 2];
  }
  return {static_cast<std::uint32_t>(first), static_cast<std::uint32_t>(size)};
}

[[gnu::always_inline]] inline NodeIndex Builder::add_node(Kind kind, SpellingId name, Slice text,
                                                          std::uint64_t offset) {
  Tree& tree = *tree_;
  const NodeIndex node = tree.size();
  Open& parent = open_.back();
  open_text_ = no_node;
  tree.nodes_.truncate(node + std::size_t{1});
  tree.nodes_[node] = {index_of(name) << 3 | static_cast<std::uint32_t>(kind),
                       parent.node,
                       node + 1,
                       no_node,
                       text.first,
                       text.count,
                       0,
                       static_cast<std::uint32_t>(offset)};
  const Symbol symbol = tree.spellings_[index_of(name)].symbol;
  if (symbol == other_symbol) return node;
  if (tree.counts_[index_of(symbol)]++ == 0) {
    tree.present_.truncate(tree.present_.size() + 1);
    tree.present_.back() = symbol;
  }
  const std::uint64_t bit = std::uint64_t{1} << index_of(symbol) % 64;
  if ((parent.symbols & bit) != 0) {
    link_twin(node, symbol);
  } else {
    parent.symbols |= bit;
    runs_.truncate(runs_.size() + 1);
    runs_.back() = {symbol, node, node};
  }
  return node;
}

inline NodeIndex Builder::open(Kind kind, SpellingId name, std::uint64_t offset) {
  if (!has_room()) return 0;
  const NodeIndex node =
      add_node(kind, name, {static_cast<std::uint32_t>(tree_->text_.size()), 0}, offset);
  open_.truncate(open_.size() + 1);
  open_.back() = {node, static_cast<std::uint32_t>(runs_.size()), 0};
  return node;
}

inline NodeIndex Builder::end() {
  if (open_.size() <= 1) return 0;
  const NodeIndex node = open_.back().node;
  const std::size_t first_run = open_.back().first_run;
  open_.pop();
  open_text_ = no_node;
  Node& record = tree_->nodes_[node];
  record.end = tree_->size();
  record.text_size = static_cast<std::uint32_t>(tree_->text_.size()) - record.text_first;
  if (first_run == runs_.size()) return node;

  Buffer<DirectoryEntry>& directories = tree_->directories_;
  record.directory = static_cast<std::uint32_t>(directories.size());
  DirectoryEntry* entry = directories.end();
  for (const Run* run = &runs_[first_run]; run != runs_.end(); ++run)
    *entry++ = {run->symbol, run->first};
  *entry++ = {other_symbol, no_node};
  directories.truncate(entry - directories.data());
  runs_.truncate(first_run);
  return node;
}

}  // namespace hedge::tree
