// A compiled set of XPath expressions: one position-independent block of bytes, which the compiler
// writes and the evaluator reads where it lies. Expressions are graphs of operations, in which
// equal parts are shared.
#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/support/arrays.h"
#include "runtime/tree/tree.h"
#include "runtime/xpath/format/operations.h"
#include "runtime/xpath/format/types.h"

namespace hedge::xpath {

enum class EntryId : std::uint32_t {};     // an expression that the host evaluates
enum class GroupId : std::uint32_t {};     // tests that share a context item
enum class GlobalId : std::uint32_t {};    // a variable that the host declared
enum class FunctionId : std::uint32_t {};  // a declared or inline function
enum class SequenceTypeId : std::uint32_t {};

// How long a computed value stays the same.
enum class Lifetime : std::uint8_t {
  program,
  document,  // until Evaluator::begin_document
  context,   // until Evaluator::begin_context
};

// Its operands follow it in Program::code, as distances back to them in words.
struct Op {
  Code code;
  std::uint8_t mode;
  std::uint16_t flags;
  std::uint32_t count;  // of operands
  std::uint32_t a;
  std::uint32_t b;

  const Op& operator[](std::uint32_t operand) const {
    const auto* words = reinterpret_cast<const std::uint32_t*>(this);
    return *reinterpret_cast<const Op*>(words - words[4 + operand]);
  }
};

constexpr std::uint8_t bit_of(tree::Kind kind) {
  return static_cast<std::uint8_t>(1 << static_cast<unsigned>(kind));
}
inline constexpr std::uint8_t all_kinds = 0x7f;

// A sequence type, or the test of a step.
struct TypeRecord {
  Type type = Type::item;
  Occurrence occurrence = Occurrence::one;
  std::uint8_t kinds = all_kinds;
  Type annotation = Type::item;  // the T of element(N, T)
  bool has_uri = false;
  bool has_local = false;
  bool is_nillable = false;
  std::uint8_t unused = 0;
  tree::Symbol symbol = tree::other_symbol;  // if it stands for the whole name
  Slice uri;
  Slice local;
  // In `words`, as in SequenceType::parts of the syntax tree.
  Slice parts;
};

struct FunctionRecord {
  Slice uri;
  Slice prefix;
  Slice local;  // empty for a function without a name
  SequenceTypeId signature;
  std::uint32_t arity;
  std::uint32_t body;  // in `code`. Its slots are the parameters, and then what a closure captures.
};

struct GlobalRecord {
  std::uint32_t value;  // in `code`, or no_data if the host sets it
  std::uint32_t cache;
  std::uint32_t lifetime;
};

// A node of the trie of a group's paths: see compiler/xpath/optimize/screens.h.
struct ScreenNode {
  Slice edges;         // in `screen_edges`: by symbol, modulo the count, which is a power of two
  Slice marks;         // in `words`: the tests to evaluate if the path exists
  Slice repeat_marks;  // the same, if its last step finds several nodes under one parent
  Slice values;        // in `screen_values`: by hash_bytes(trimmed text, 0), modulo the count
};

struct ScreenEdge {
  tree::Symbol symbol = tree::other_symbol;
  std::uint32_t node = 0;
};

struct ScreenValue {
  Slice text;
  Slice marks;  // none where the bucket is free
};

struct GroupRecord {
  Slice tests;  // in `words`: entries
  // In `bits`: the tests that nothing screens at the top of a tree, and those below it. The paths
  // that start with // are followed only at the top, since a tree has just two such nodes.
  Slice always_at_top;
  Slice always;
  Slice anywhere;  // in `screen_edges`
  std::uint32_t root;
};

struct ProgramHeader {
  std::uint32_t cache_count = 0;
  std::uint32_t keeps_text_nodes = 0;
  std::uint32_t keeps_comments = 0;
};

template <template <class> class Array>
struct ProgramArrays {
  Array<ProgramHeader> header;
  Array<std::uint32_t> code;
  Array<std::uint32_t> entries;  // in `code`
  Array<GlobalRecord> globals;
  Array<FunctionRecord> functions;
  Array<TypeRecord> types;
  Array<GroupRecord> groups;
  Array<ScreenNode> screen_nodes;
  Array<ScreenEdge> screen_edges;
  Array<ScreenValue> screen_values;
  Array<tree::SymbolRecord> symbols;
  Array<tree::Symbol> symbol_buckets;
  Array<Slice> data;  // in `text`, each aligned to 8
  Array<std::uint64_t> bits;
  Array<std::uint32_t> words;
  Array<char> text;

  template <class F>
  void for_each(F&& f) {
    const auto each = [&](auto&... arrays) { (f(arrays), ...); };
    each(header, code, entries, globals, functions, types, groups, screen_nodes, screen_edges,
         screen_values, symbols, symbol_buckets, data, bits, words, text);
  }
};

struct Program : ProgramArrays<View> {
  // Bytes are this mark, each array's offset and size as 64-bit words, and the arrays, aligned to
  // 8. The low byte goes up whenever a record, an operation or the list of functions changes.
  static constexpr std::uint64_t mark = 0x7870617468000002;

  // False if the bytes, which must be aligned to 8, are not a program of this release.
  [[nodiscard]] bool open(std::string_view bytes);

  tree::Vocabulary vocabulary() const;
  const Op& op_at(std::uint32_t word) const { return *reinterpret_cast<const Op*>(&code[word]); }
  const Op& operator[](EntryId entry) const { return op_at(entries[entry]); }
  std::string_view operator[](Slice slice) const { return text_of(text, slice); }
  // What ProgramBuilder::add_data was given.
  std::string_view data_at(std::uint32_t index) const { return text_of(text, data[index]); }
};

}  // namespace hedge::xpath
