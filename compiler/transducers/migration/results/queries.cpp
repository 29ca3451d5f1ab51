#include "compiler/transducers/migration/results/queries.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/SaveAndRestore.h>

#include <algorithm>

namespace hedge::compiler::migration {

Queries::Queries(Setting& setting, Results& results, Targets& targets)
    : setting_(setting), results_(results), targets_(targets) {
  constant(nothing);
  constant(truth);
}

QueryId Queries::intern(Query query) {
  setting_.spend(4 + query.operands.size() / 4);
  const QueryId id = queries_.intern(std::move(query));
  if (index_of(id) < facts_.size()) return id;
  setting_.spend(10);
  const Query& added = queries_[id];
  Facts facts{added.op == Op::slot || added.op == Op::guess ? id : none<QueryId>,
              added.op == Op::slot ? added.a : no_index, added.op == Op::guess};
  for (const QueryId operand : added.operands) {
    if (operand == none<QueryId>) continue;
    if (facts.next_variable == none<QueryId>) facts.next_variable = next_variable(operand);
    facts.least_slot = std::min(facts.least_slot, least_slot(operand));
    facts.has_guess |= facts_[operand].has_guess;
  }
  return facts_.add(facts);
}

QueryId Queries::add(Query query) {
  if (query.op == Op::choose)
    return choose(query.operands[0], query.operands[1], query.operands[2]);
  if (query.op == Op::product) return product(query.operands);
  if (query.op == Op::accept) return accept(std::move(query));
  const bool converts = query.op >= Op::judge && query.op <= Op::as_shift;
  if (converts && is_constant(query.operands[0]))
    return convert(query, result_of(query.operands[0]));
  return intern(std::move(query));
}

QueryId Queries::choose(QueryId condition, QueryId then, QueryId otherwise) {
  if (is_constant(condition)) return condition == never ? otherwise : then;
  if (then == otherwise) return then;
  if (then == ever && otherwise == never) return condition;
  return intern({Op::choose, 0, 0, 0, {condition, then, otherwise}});
}

QueryId Queries::product(const std::vector<QueryId>& factors) {
  std::vector<QueryId> flat;
  for (const QueryId factor : factors) {
    const bool is_product = (*this)[factor].op == Op::product;
    for (const QueryId part :
         is_product ? std::span((*this)[factor].operands) : std::span(&factor, 1)) {
      if (part == never) continue;
      if (is_constant(part) && results_.is_absorbing(result_of(part))) return part;
      if (flat.empty() || !is_constant(part) || !is_constant(flat.back())) {
        flat.push_back(part);
        continue;
      }
      const ResultId first = result_of(flat.back());
      flat.back() = constant(is_filling_ ? results_.multiply(first, result_of(part))
                                         : results_.concatenate(first, result_of(part)));
    }
  }
  if (flat.size() < 2) return flat.empty() ? never : flat[0];
  return intern({Op::product, 0, 0, 0, std::move(flat)});
}

QueryId Queries::judge(ValueTypeId type, QueryId text) {
  if (const auto known = judgements_.find(key_of(type, text)); known != judgements_.end())
    return known->second;
  const QueryId query = add({Op::judge, index_of(type), guesses_++, 0, {text}});
  return judgements_[key_of(type, text)] = query;
}

QueryId Queries::fail_or(ResultId failure, QueryId repaired) {
  if (failure == nothing) return repaired;
  const auto [entry, is_new] = failure_guesses_.try_emplace(failure);
  if (is_new) entry->second = new_guess();
  return choose(entry->second, constant(failure), repaired);
}

QueryId Queries::accept(Query query) {
  const CheckId check{query.a};
  bool is_done = true;
  for (std::size_t i = 0; i < query.operands.size(); ++i) {
    const QueryId operand = query.operands[i];
    if (operand == none<QueryId>) continue;
    if (!is_constant(operand)) {
      is_done = false;
      continue;
    }
    if (results_.is_absorbing(result_of(operand))) return operand;
    setting_.spend(10);
    const Targets::Step step = targets_.take(check, ProgressId{query.b}, i, result_of(operand));
    query.b = index_of(step.progress);
    query.operands[i] = none<QueryId>;
    if (step.failure != nothing) return fail_or(step.failure, accept(std::move(query)));
  }
  if (!is_done) return intern(std::move(query));
  const auto [letter, failure] = targets_.finish(check, ProgressId{query.b});
  return fail_or(failure, constant(letter));
}

QueryId Queries::to_attribute(const Query& query, ResultId text) {
  const Aspect& aspect = targets_.aspects[AspectId{query.a}];
  if (aspect.kind == Aspect::Kind::attribute) {
    return constant(
        results_.add({ResultKind::attribute, query.b, 0, results_.accepting(text, aspect.types)}));
  }
  const ResultId result =
      targets_.other_attribute(TargetId{aspect.a}, NameId{query.c}, text, aspect.types);
  if (result != nothing) return constant(result);
  return fail_or(results_.failure({Failure::Kind::unexpected_attribute, NameId{query.c},
                                   none<NameId>, targets_.sites[SiteId{query.b}], aspect.a}),
                 never);
}

QueryId Queries::convert(const Query& query, ResultId operand) {
  const Result& result = results_[operand];
  if (query.op == Op::judge) {
    if (operand == unknown_text || results_.is_absorbing(operand))
      return intern({Op::guess, query.b, 1});
    return results_.accepting(operand, results_.types.intern({ValueTypeId{query.a}})).empty()
               ? never
               : ever;
  }
  if (query.op == Op::is_something) return operand == nothing ? never : ever;
  if (results_.is_absorbing(operand)) return constant(operand);
  switch (query.op) {
    case Op::among:
      return ((std::uint64_t{query.b} << 32 | query.a) >> result.a & 1) != 0 ? ever : never;
    case Op::as_first:
      return constant(results_.add({ResultKind::first, index_of(operand), query.a}));
    case Op::of_first: return constant(ResultId{result.a});
    case Op::as_attribute: return to_attribute(query, operand);
    case Op::as_shift: {
      std::vector<std::uint32_t> counts(query.b + 1, no_index);
      counts[result.a] = std::min(result.a + query.c, query.b);
      return constant(results_.add({ResultKind::shift, query.a, 0, std::move(counts)}));
    }
    default: break;
  }
  if (result.kind == ResultKind::value)
    return constant(results_.add({result.kind, query.a, 0, result.items}));
  if (operand == unknown_text) return constant(operand);
  llvm::SmallVector<llvm::StringRef> words;
  llvm::SplitString(result.text, words, " \t\r\n");
  return constant(results_.literal(llvm::join(words, " ")));
}

QueryId Queries::rebuild(QueryId id, llvm::function_ref<QueryId(QueryId)> step) {
  Query query = (*this)[id];
  for (std::size_t i = 0; i < query.operands.size(); ++i) {
    QueryId& operand = query.operands[i];
    if (operand != none<QueryId>) operand = step(operand);
    if (query.op == Op::choose && i == 0 && is_constant(operand)) {
      return step(query.operands[operand == never ? 2 : 1]);
    }
  }
  return add(std::move(query));
}

QueryId Queries::fill_slot(QueryId id, ResultId result) {
  if ((*this)[id].op == Op::slot) return constant(result);
  if (const auto known = filled_slots_.find(key_of(id, result)); known != filled_slots_.end())
    return known->second;
  const llvm::SaveAndRestore filling(is_filling_, true);
  const QueryId filled = rebuild(id, [&](QueryId operand) {
    return least_slot(operand) == least_slot(id) ? fill_slot(operand, result) : operand;
  });
  return filled_slots_[key_of(id, result)] = filled;
}

QueryId Queries::fill_guess(QueryId id, QueryId guess, ResultId result) {
  if (id == guess) return constant(result);
  if (!facts_[id].has_guess || (*this)[id].op == Op::guess) return id;
  if (const auto known = filled_guesses_.find({id, guess, result}); known != filled_guesses_.end())
    return known->second;
  const llvm::SaveAndRestore filling(is_filling_, true);
  const QueryId filled =
      rebuild(id, [&](QueryId operand) { return fill_guess(operand, guess, result); });
  return filled_guesses_[{id, guess, result}] = filled;
}

}  // namespace hedge::compiler::migration
