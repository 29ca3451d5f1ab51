// Fills a tree from events in document order. A failure sticks: later events are ignored, and
// finish() reports it.
#pragma once

#include <cstdint>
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
  NodeIndex start_element(SpellingId name, std::uint64_t offset = 0);
  // Both are for the element that was just started, before its content.
  void bind(std::string_view prefix, std::string_view uri);
  NodeIndex attribute(SpellingId name, std::string_view value, std::uint64_t offset = 0);
  // Adjacent pieces make one node.
  void text(std::string_view piece, std::uint64_t offset = 0);
  void comment(std::string_view text, std::uint64_t offset = 0);
  void instruction(std::string_view target, std::string_view data, std::uint64_t offset = 0);
  // Closes the innermost element or document, and returns it.
  NodeIndex end();
  // Adds a node of another tree with all that is inside it. Within a parent, a document stands for
  // its children.
  void copy(const Tree& from, NodeIndex node);

  void annotate(NodeIndex node, std::uint32_t annotation);
  void mark_id(NodeIndex node, IdKind kind);

  std::size_t depth() const { return open_.size(); }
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
  Slice keep(Buffer<char>& buffer, std::string_view text);
  NodeIndex add_node(Kind kind, SpellingId name, Slice text, std::uint64_t offset);
  NodeIndex open(Kind kind, SpellingId name, std::uint64_t offset);
  void link(NodeIndex node, SpellingId name);
  void copy_one(const Tree& from, NodeIndex node, bool is_top);

  Tree* tree_ = nullptr;
  Vocabulary vocabulary_;
  std::uint64_t max_bytes_ = 0;
  Status status_ = Status::good;
  SpellingId last_spelling_{};
  NodeIndex open_text_ = no_node;  // the text node that the next piece would continue
  Buffer<Open> open_;
  Buffer<Run> runs_;
};

}  // namespace hedge::tree
