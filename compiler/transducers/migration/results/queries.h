// A query is a program that gives a result for a node of the input. XPath and XSLT are lowered to
// queries. When the kind of the node is known, a query is specialized to one that depends only on
// *folds*, which are products of results over the children, and on *guesses*. Queries are
// simplified as they are built and then interned, so giving a variable a value leaves a small rest,
// which many cases share.
#pragma once

#include <cstdint>
#include <vector>

#include "compiler/transducers/migration/results/targets.h"

namespace hedge::compiler::migration {

enum class QueryId : std::uint32_t {};

inline constexpr QueryId never{0};  // the constant `nothing`
inline constexpr QueryId ever{1};   // the constant `truth`

// Each comment gives the fields that count, and then the operands in parentheses.
enum class Op : std::uint8_t {
  constant,  // a: a result
  choose,    // (condition, then, otherwise)
  product,   // (factors...)
  accept,    // a: a check; b: its progress (the aspects; none for those that it has taken)

  // These convert a result, which is their one operand.
  judge,         // whether the type `a` accepts a text; b: the guess if that is unknown
  among,         // whether a count is in the set that has the bits a and b
  is_something,  //
  as_first,      // a: as in ResultKind::first
  of_first,      //
  normalized,    // as by normalize-space(); a: as in ResultKind::value
  as_attribute,  // a: an aspect; b: a site; c: the attribute's name
  as_shift,      // the shift that is defined only on this count; a: backwards; b: limit; c: 0 or 1

  // These are left by specialization.
  fold,   // a: a job
  slot,   // a: the level of a fold in a relation
  guess,  // a: which; b: its highest count; c: whether it counts siblings

  // These need the node.
  is,         // a: a node test
  name,       // a: a NamePart
  string,     // the string value; a: types
  unknown,    // unknown_text; a: tells it from other texts, which are judged apart from it
  visit,      // a: a selection (for each attribute in it, for each other node)
  nearest,    // (test, condition): the condition at the nearest ancestor that passes the test
  siblings,   // (test): how many before this pass it; a: or after it; b: the limit
  run,        // a: a body; b: an environment; c: an aspect
  apply,      // a: a mode; b: an environment with the parameters; c: an aspect
  construct,  // a: an instruction that makes a node; b: an environment; c: an aspect
  copy,       // of the whole node; b: a site; c: an aspect
};

struct Query {
  Op op;
  std::uint32_t a = 0;
  std::uint32_t b = 0;
  std::uint32_t c = 0;
  std::vector<QueryId> operands = {};

  llvm::hash_code hash() const { return llvm::hash_combine(op, a, b, c, hash_items(operands)); }
  bool operator==(const Query&) const = default;
};

class Queries {
 public:
  Queries(Setting& setting, Results& results, Targets& targets);

  QueryId add(Query query);
  QueryId constant(ResultId result) { return intern({Op::constant, index_of(result)}); }
  QueryId choose(QueryId condition, QueryId then, QueryId otherwise);
  QueryId both(QueryId first, QueryId second) { return choose(first, second, never); }
  QueryId either(QueryId first, QueryId second) { return choose(first, ever, second); }
  QueryId negation(QueryId condition) { return choose(condition, never, ever); }
  QueryId product(const std::vector<QueryId>& factors);
  QueryId judge(ValueTypeId type, QueryId text);
  QueryId new_guess() { return add({Op::guess, guesses_++, 1}); }
  // Either the failure, or the output as if it were repaired, so that it hides no other.
  QueryId fail_or(ResultId failure, QueryId repaired);

  const Query& operator[](QueryId id) const { return queries_[id]; }
  bool is_constant(QueryId id) const { return (*this)[id].op == Op::constant; }
  ResultId result_of(QueryId id) const { return ResultId{(*this)[id].a}; }
  // The slot or the guess that is needed first, or none.
  QueryId next_variable(QueryId id) const { return facts_[id].next_variable; }
  std::uint32_t least_slot(QueryId id) const { return facts_[id].least_slot; }

  // With `step` applied to each operand that can matter.
  QueryId rebuild(QueryId id, llvm::function_ref<QueryId(QueryId)> step);
  // Gives the least slot in the query a result.
  QueryId fill_slot(QueryId id, ResultId result);
  QueryId fill_guess(QueryId id, QueryId guess, ResultId result);

 private:
  struct Facts {
    QueryId next_variable = none<QueryId>;
    std::uint32_t least_slot = no_index;
    bool has_guess = false;
  };

  QueryId intern(Query query);
  QueryId accept(Query query);
  QueryId convert(const Query& query, ResultId operand);
  QueryId to_attribute(const Query& query, ResultId text);

  Setting& setting_;
  Results& results_;
  Targets& targets_;
  HashInterner<QueryId, Query> queries_;
  IndexVector<QueryId, Facts> facts_;
  std::uint32_t guesses_ = 0;
  bool is_filling_ = false;  // results then come from loops
  std::map<ResultId, QueryId> failure_guesses_;
  PairMap<QueryId> judgements_;
  PairMap<QueryId> filled_slots_;
  std::map<std::tuple<QueryId, QueryId, ResultId>, QueryId> filled_guesses_;
};

}  // namespace hedge::compiler::migration
