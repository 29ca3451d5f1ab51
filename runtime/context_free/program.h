// A context-free tree grammar as flat arrays, in a block of bytes that is used where it lies.
#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/support/arrays.h"

namespace hedge::context_free {

enum class NodeKind : std::uint32_t { terminal, parameter, call };

// A subterm of the right-hand sides of one nonterminal. Nodes are numbered within their
// nonterminal, each after its operands.
struct Node {
  NodeKind kind;
  std::uint32_t head;  // a symbol, a parameter or a nonterminal
  Slice operands;      // numbers
  Slice uses;          // numbers, in pairs: a node, and the place of this one among its operands
  std::uint32_t is_whole_side;
};

struct Symbol {
  Slice uri;
  Slice local;
  std::uint32_t rank;
};

// The block is this header, and then the arrays of Program in their order.
struct ProgramHeader {
  std::uint32_t is_inside_out;
  std::uint32_t is_linear;
  std::uint32_t nonterminals;
  std::uint32_t nodes;
  std::uint32_t numbers;
  std::uint32_t symbols;
  std::uint32_t text;
};

struct Program {
  // The bytes must be aligned to 4.
  explicit Program(std::string_view bytes) {
    const auto& header = *reinterpret_cast<const ProgramHeader*>(bytes.data());
    const char* next = bytes.data() + sizeof header;
    const auto take = [&]<class T>(View<T>& view, std::uint32_t count) {
      view = {reinterpret_cast<const T*>(next), count};
      next += count * sizeof(T);
    };
    is_inside_out = header.is_inside_out != 0;
    is_linear = header.is_linear != 0;
    take(nonterminals, header.nonterminals);
    take(nodes, header.nodes);
    take(numbers, header.numbers);
    take(symbols, header.symbols);
    take(text, header.text);
  }

  bool is_inside_out;
  // No rule copies a parameter, and it is of no consequence whether a dropped argument has a tree.
  // Both evaluations then give the same trees.
  bool is_linear;
  View<Slice> nonterminals;  // nodes; the first is the start
  View<Node> nodes;
  View<std::uint32_t> numbers;
  View<Symbol> symbols;  // sorted by local name, namespace and rank
  View<char> text;
};

}  // namespace hedge::context_free
