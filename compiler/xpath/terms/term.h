// Terms are the compiler's form of operations. Equal ones are one object, and each knows from its
// operands what it gives and what it depends on.
#pragma once

#include <cstdint>
#include <vector>

#include "runtime/xpath/format/program.h"

namespace hedge::compiler::xpath {

using namespace hedge::xpath;

// Every value of a term has this type.
struct StaticType {
  Type type = Type::item;
  Occurrence occurrence = Occurrence::any;
  std::uint8_t kinds = all_kinds;

  bool operator==(const StaticType&) const = default;
  bool is_nodes() const { return type == Type::node || type == Type::empty; }
  bool is_one(Type base) const { return occurrence == Occurrence::one && derives_from(type, base); }
  bool may_be_number() const {
    return derives_from(type, Type::numeric) || derives_from(Type::numeric, type);
  }
};

// What a value depends on, beside local variables.
namespace uses {
inline constexpr std::uint32_t item = 1;
inline constexpr std::uint32_t name = 2;  // only that of the context node
inline constexpr std::uint32_t tree = 4;  // only the root of the context node
inline constexpr std::uint32_t position = 8;
inline constexpr std::uint32_t size = 16;
inline constexpr std::uint32_t focus = item | name | tree | position | size;
inline constexpr std::uint32_t current = 32;
inline constexpr std::uint32_t context = 64;        // a global with Lifetime::context
inline constexpr std::uint32_t context_tree = 128;  // the same, of which only the root matters
inline constexpr std::uint32_t document = 256;
// It makes new nodes, or nothing is known of it, so it must be evaluated each time.
inline constexpr std::uint32_t unknown = 512;
}  // namespace uses

// What is known of a sequence of nodes.
struct NodeOrder {
  bool is_distinct = false;
  bool is_sorted = false;  // and distinct
  bool is_flat = false;    // none is inside another
  bool descends = false;   // each is the context node or inside it
  int depth = -1;          // if each lies so far below the context node
};

struct Term {
  Code code = Code::empty;
  std::vector<const Term*> operands = {};
  std::uint8_t mode = 0;
  std::uint32_t a = 0;
  // For a global, a call or a closure: the uses of its definition.
  std::uint32_t b = 0;
  std::uint16_t flags = 0;
  // Given for the operations whose type does not follow from their operands.
  StaticType type = {};

  // Module::make works out the rest.
  std::uint32_t uses = 0;
  std::uint64_t locals =
      0;  // a bit for each slot that it reads; the last stands for all later ones
  NodeOrder order = {};
  std::uint32_t height = 0;
  std::uint32_t cost = 0;  // roughly, in simple operations

  const Term& operator[](std::size_t operand) const { return *operands[operand]; }
  bool is_positional() const { return (uses & (uses::position | uses::size)) != 0; }
  bool is_single() const { return !allows_many(type.occurrence); }
};

// Whether an operand is evaluated with the focus on each item of the first.
constexpr bool has_inner_focus(Code code, std::size_t operand) {
  return operand == 1 && (code == Code::map || code == Code::filter || code == Code::index);
}
// Whether an operand is in the scope of the variable that the operation binds.
constexpr bool has_inner_scope(Code code, std::size_t operand) {
  return operand == 1 && (code == Code::for_each || code == Code::let || code == Code::some);
}

}  // namespace hedge::compiler::xpath
