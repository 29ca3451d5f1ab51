// A document in arrays that are reused, for rules and assertions.
//
// Nodes are numbered in document order: an element, its attributes, and then its children. All
// character data lies in one buffer in that order, so every string value is a view of it, and text
// nodes can be left out for a program that never selects one. Each parent has a directory of the
// names of its children and attributes, and siblings of one name are linked, so a step by name does
// not visit the others. A node takes 32 bytes.
// Tests: test/xpath.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/support/arrays.h"
#include "runtime/support/buffer.h"

namespace hedge::tree {

// The root is node 0. It may be of any kind.
using NodeIndex = std::uint32_t;
inline constexpr NodeIndex no_node = UINT32_MAX;

// Bindings are namespace nodes. They have no record among the nodes.
enum class Kind : std::uint8_t {
  document,
  element,
  attribute,
  text,
  comment,
  instruction,
  binding
};

// An expanded name that a program mentions. An element and an attribute never share one.
enum class Symbol : std::uint32_t {};
// Of every other name, and of the nodes that are neither elements nor attributes.
inline constexpr Symbol other_symbol{0};

// A kind and a name as a document writes it, with its prefix. Ids belong to one tree.
enum class SpellingId : std::uint32_t {};

struct SymbolRecord {
  Slice uri;
  Slice local;
  std::uint32_t is_attribute = 0;
};

// What a program needs of a tree.
struct Vocabulary {
  View<SymbolRecord> symbols;
  View<Symbol> buckets;  // open addressing on symbol_hash(), a power of two; 0 is free
  View<char> text;
  bool keeps_text_nodes = true;
  bool keeps_comments = true;  // and processing instructions

  Symbol find(Kind kind, std::string_view uri, std::string_view local) const;
};

std::uint64_t symbol_hash(std::string_view uri, std::string_view local);

struct Node {
  std::uint32_t label;  // the spelling, times 8, plus the kind
  NodeIndex parent;
  NodeIndex end;        // the first node that is not inside this one
  NodeIndex next_twin;  // the next sibling with this symbol, unless that is other_symbol
  std::uint32_t text_first;
  std::uint32_t text_size;
  std::uint32_t directory;
  std::uint32_t offset;  // in the document's bytes
};

struct Spelling {
  Symbol symbol;
  Kind kind;
  Slice written;
  Slice uri;
  std::uint32_t local_start;  // within `written`
  SpellingId successor;       // what came next the last time, and so probably will again
};

// The first child or attribute with a symbol.
struct DirectoryEntry {
  Symbol symbol;
  NodeIndex first;
};

struct Binding {
  NodeIndex element;
  Slice prefix;
  Slice uri;  // empty where the prefix is undeclared
};

// What a DTD or a schema says of an attribute or an element, for id() and idref().
enum class IdKind : std::uint8_t { id, references };

struct IdMark {
  NodeIndex node;
  IdKind kind;
};

class Tree {
 public:
  std::uint32_t size() const { return static_cast<std::uint32_t>(nodes_.size()); }
  Kind kind(NodeIndex node) const { return static_cast<Kind>(nodes_[node].label & 7); }
  NodeIndex parent(NodeIndex node) const { return nodes_[node].parent; }
  NodeIndex end(NodeIndex node) const { return nodes_[node].end; }
  std::uint32_t offset(NodeIndex node) const { return nodes_[node].offset; }
  // Equals end(node) if there is none. The sibling after a child is end(child).
  NodeIndex first_child(NodeIndex node) const {
    NodeIndex child = node + 1;
    while (child < end(node) && kind(child) == Kind::attribute) ++child;
    return child;
  }

  SpellingId spelling(NodeIndex node) const { return SpellingId{nodes_[node].label >> 3}; }
  Symbol symbol(NodeIndex node) const { return spelling_of(node).symbol; }
  std::string_view written_name(NodeIndex node) const { return name(spelling_of(node).written); }
  std::string_view uri(NodeIndex node) const { return name(spelling_of(node).uri); }
  std::string_view local_name(NodeIndex node) const {
    std::string_view written = written_name(node);
    written.remove_prefix(spelling_of(node).local_start);
    return written;
  }
  std::string_view prefix(NodeIndex node) const {
    const std::uint32_t start = spelling_of(node).local_start;
    return {written_name(node).data(), start == 0 ? 0 : start - 1};
  }
  // Changes whenever the ids of spellings come to mean other names.
  std::uint32_t spelling_epoch() const { return spelling_epoch_; }

  std::string_view string_value(NodeIndex node) const {
    constexpr unsigned in_flow = 1 << 0 | 1 << 1 | 1 << 3;  // documents, elements and texts
    const Node& record = nodes_[node];
    const Buffer<char>& buffer = (in_flow >> (record.label & 7) & 1) != 0 ? text_ : values_;
    return {buffer.data() + record.text_first, record.text_size};
  }

  // The entries end with one for other_symbol and no_node.
  const DirectoryEntry* directory(NodeIndex node) const {
    return directories_.data() + nodes_[node].directory;
  }
  // The first child or attribute with a symbol, or no_node.
  NodeIndex find(NodeIndex node, Symbol symbol) const {
    const DirectoryEntry* entry = directory(node);
    while (entry->symbol != symbol && entry->symbol != other_symbol) ++entry;
    return entry->first;
  }
  NodeIndex next_twin(NodeIndex node) const { return nodes_[node].next_twin; }

  bool has(Symbol symbol) const { return counts_[index_of(symbol)] != 0; }
  // All the nodes with a symbol, in order. The lists are made at the first call.
  std::span<const NodeIndex> nodes_with(Symbol symbol) const;

  // Those that the element itself declares.
  std::span<const Binding> bindings(NodeIndex element) const;
  std::string_view prefix(const Binding& binding) const { return value(binding.prefix); }
  std::string_view uri(const Binding& binding) const { return value(binding.uri); }
  bool resolve_prefix(NodeIndex element, std::string_view prefix, std::string_view& uri) const;

  // Without the attributes that are named xml:id.
  std::span<const IdMark> id_marks() const { return id_marks_.span(); }

  // A number whose meaning the host knows, such as a type of a schema. 0 is none.
  bool has_annotations() const { return !annotations_.empty(); }
  std::uint32_t annotation(NodeIndex node) const {
    return node < annotations_.size() ? annotations_[node] : 0;
  }

  std::string_view document_uri() const { return value(document_uri_); }
  std::size_t bytes_used() const;

  // Orders the nodes of different trees. Whoever owns the trees gives them distinct ranks, which
  // are below 2^31.
  std::uint32_t rank = 0;

 private:
  friend class Builder;

  void make_lists() const;

  const Spelling& spelling_of(NodeIndex node) const { return spellings_[nodes_[node].label >> 3]; }
  std::string_view name(Slice slice) const { return {names_.data() + slice.first, slice.count}; }
  std::string_view value(Slice slice) const { return {values_.data() + slice.first, slice.count}; }

  Buffer<Node> nodes_;
  Buffer<char> text_;
  Buffer<char> values_;  // of attributes, comments, instructions and bindings
  Buffer<DirectoryEntry> directories_;
  Buffer<Binding> bindings_;
  Buffer<IdMark> id_marks_;
  Buffer<std::uint32_t> annotations_;
  Slice document_uri_;

  // These outlast a document, since the next one mostly has the same names.
  Buffer<Spelling> spellings_;
  Buffer<std::uint32_t> spelling_buckets_;
  Buffer<char> names_;
  const SymbolRecord* spelled_for_ = nullptr;
  std::uint64_t seed_ = 0;
  std::uint32_t spelling_epoch_ = 0;

  Buffer<std::uint32_t> counts_;             // by symbol
  Buffer<Symbol> present_;                   // those whose count is not 0
  mutable Buffer<std::uint32_t> list_ends_;  // by symbol
  mutable Buffer<NodeIndex> lists_;
  mutable bool has_lists_ = false;
};

}  // namespace hedge::tree
