// What a test, a string or a piece of output comes to, in just enough detail to decide validity.
// There are finitely many results of each kind, and they form a monoid: the product of the results
// for two pieces is the result for both in a row.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "compiler/transducers/migration/results/machines.h"

namespace hedge::compiler::migration {

enum class ResultId : std::uint32_t {};
// A list of value types, by which a text is judged.
enum class TypesId : std::uint32_t {};

// The unit of every kind: false, zero, no node, the empty text, no output.
inline constexpr ResultId nothing{0};
inline constexpr ResultId truth{1};
inline constexpr ResultId unknown_text{2};
// A choice of guesses that contradict each other.
inline constexpr ResultId contradiction{3};

// Each comment gives the fields that count.
enum class ResultKind : std::uint8_t {
  nothing,
  count,  // a, which stops at b. Truth is a count that stops at 1.
  first,  // a: the result for the first node; b: whether any more nodes make the text unknown
  shift,  // items: for each count of siblings, the count after these; a: if they count backwards

  literal,       // text; a: how often it has been joined in a loop
  value,         // items: the places of the types that accept it; a: whether all ignore padding
  padding,       // white space, for such types
  unknown_text,  //

  word,        // a: a machine; items: letters
  state,       // a: the state of a machine after all the children so far
  attribute,   // items: as for a value; a: its site. The last one wins.
  attributes,  // items: for each that falls under a wildcard, the set of the wildcards it matches
  type_name,   // a: what xsi:type names, or none if its prefix is not bound. The last one wins.
  order,       // a: the bits of Order

  // These absorb all that stand above them here.
  failure,  // a
  stopped,  // by xsl:message
  contradiction,
};

enum Order : std::uint8_t { has_attribute = 1, has_child = 2, has_late_attribute = 4 };

// The bits for two pieces of output in a row.
std::uint32_t join_orders(std::uint32_t first, std::uint32_t second);

struct Result {
  ResultKind kind;
  std::uint32_t a = 0;
  std::uint32_t b = 0;
  std::vector<std::uint32_t> items = {};
  std::string text = {};

  llvm::hash_code hash() const { return llvm::hash_combine(kind, a, b, hash_items(items), text); }
  bool operator==(const Result&) const = default;
};

class Results {
 public:
  Results(Setting& setting, Machines& machines);

  ResultId add(Result result) { return results_.intern(std::move(result)); }
  ResultId count(std::uint32_t number, std::uint32_t limit);
  ResultId literal(std::string text);
  ResultId failure(Failure failure);
  ResultId letter(MachineId machine, std::vector<DefinitionId> definitions);
  ResultId value(TypesId list, const std::vector<bool>& accepted);
  const Result& operator[](ResultId id) const { return results_[id]; }
  bool is_absorbing(ResultId id) const { return (*this)[id].kind >= ResultKind::failure; }

  // For what stands side by side in the stylesheet, which is a bounded amount.
  ResultId concatenate(ResultId first, ResultId second);
  // For what may be repeated any number of times, and so must be forgotten in part.
  ResultId multiply(ResultId first, ResultId second);

  // The places of the types that surely accept a text.
  std::vector<std::uint32_t> accepting(ResultId text, TypesId list);
  bool ignores_padding(TypesId list) const;

  Interner<TypesId, std::vector<ValueTypeId>> types;

 private:
  ResultId combine(ResultId first, ResultId second, bool is_bounded);
  ResultId join_texts(ResultId first, ResultId second, bool is_bounded);
  ResultId join_words(ResultId first, ResultId second, bool is_bounded);
  ResultId compose(const Result& first, const Result& second);
  const std::vector<MachineState>& effect_of(ResultId word);

  Setting& setting_;
  Machines& machines_;
  HashInterner<ResultId, Result> results_;
  PairMap<ResultId> products_;
  // Words that take each state of the basis to the same state are equal, and the first stands for
  // all.
  std::map<ResultId, std::vector<MachineState>> effects_;
  std::map<std::vector<MachineState>, ResultId> words_;
};

}  // namespace hedge::compiler::migration
