#include "compiler/transducers/migration/results/results.h"

#include <algorithm>

#include "compiler/support/sorted.h"

namespace hedge::compiler::migration {
namespace {

constexpr std::uint32_t most_joins = 2;

bool is_white_space(const Result& text) {
  return text.kind == ResultKind::padding ||
         (text.kind == ResultKind::literal &&
          text.text.find_first_not_of(" \t\r\n") == std::string::npos);
}

}  // namespace

std::uint32_t join_orders(std::uint32_t first, std::uint32_t second) {
  const bool is_late = (first & has_child) != 0 && (second & has_attribute) != 0;
  return first | second | (is_late ? has_late_attribute : 0);
}

Results::Results(Setting& setting, Machines& machines) : setting_(setting), machines_(machines) {
  add({ResultKind::nothing});
  count(1, 1);
  add({ResultKind::unknown_text});
  add({ResultKind::contradiction});
}

ResultId Results::count(std::uint32_t number, std::uint32_t limit) {
  return number == 0 ? nothing : add({ResultKind::count, std::min(number, limit), limit});
}

ResultId Results::literal(std::string text) {
  return text.empty() ? nothing : add({.kind = ResultKind::literal, .text = std::move(text)});
}

ResultId Results::failure(Failure failure) {
  return add({ResultKind::failure, index_of(setting_.failures.intern(std::move(failure)))});
}

ResultId Results::letter(MachineId machine, std::vector<DefinitionId> definitions) {
  return add({ResultKind::word,
              index_of(machine),
              0,
              {index_of(machines_.letters.intern(std::move(definitions)))}});
}

ResultId Results::value(TypesId list, const std::vector<bool>& accepted) {
  Result result{ResultKind::value, ignores_padding(list)};
  for (std::uint32_t i = 0; i < accepted.size(); ++i) {
    if (accepted[i]) result.items.push_back(i);
  }
  return add(std::move(result));
}

bool Results::ignores_padding(TypesId list) const {
  return std::ranges::all_of(types[list],
                             [&](ValueTypeId type) { return setting_.ignores_padding(type); });
}

std::vector<std::uint32_t> Results::accepting(ResultId text, TypesId list) {
  const Result& result = (*this)[text];
  if (result.kind == ResultKind::value) return result.items;
  std::vector<std::uint32_t> places;
  for (std::uint32_t i = 0; i < types[list].size(); ++i) {
    const ValueTypeId type = types[list][i];
    if (text == unknown_text ? setting_.accepts_any_text(type)
                             : setting_.texts.accepts(type, {result.text})) {
      places.push_back(i);
    }
  }
  return places;
}

ResultId Results::concatenate(ResultId first, ResultId second) {
  return combine(first, second, true);
}

ResultId Results::multiply(ResultId first, ResultId second) {
  if (first == nothing || second == nothing) return std::max(first, second);
  if (is_absorbing(first) || is_absorbing(second)) return combine(first, second, false);
  if (const auto known = products_.find(key_of(first, second)); known != products_.end())
    return known->second;
  setting_.spend(10);
  const ResultId product = combine(first, second, false);
  return products_[key_of(first, second)] = product;
}

ResultId Results::combine(ResultId first, ResultId second, bool is_bounded) {
  if (first == nothing || second == nothing) return std::max(first, second);
  const Result& a = (*this)[first];
  const Result& b = (*this)[second];
  if (is_absorbing(first) || is_absorbing(second)) {
    return std::pair(a.kind, first) > std::pair(b.kind, second) ? first : second;
  }
  switch (a.kind) {
    case ResultKind::count: return count(a.a + b.a, a.b);
    case ResultKind::first:
      return a.b == 0 ? first : add({ResultKind::first, index_of(unknown_text), 1});
    case ResultKind::shift: return a.a == 0 ? compose(a, b) : compose(b, a);
    case ResultKind::word: return join_words(first, second, is_bounded);
    case ResultKind::state:
      return add({ResultKind::state, index_of(machines_.run(MachineState{a.a}, b.items))});
    case ResultKind::attribute:
    case ResultKind::type_name: return second;
    case ResultKind::attributes: {
      Result both = a;
      append_all(both.items, b.items);
      sort_unique(both.items);
      return add(std::move(both));
    }
    case ResultKind::order: return add({ResultKind::order, join_orders(a.a, b.a)});
    default: return join_texts(first, second, is_bounded);
  }
}

ResultId Results::compose(const Result& first, const Result& second) {
  Result both = first;
  for (std::uint32_t& count : both.items) count = count == no_index ? count : second.items[count];
  const bool is_defined = std::ranges::min(both.items) != no_index;
  return is_defined ? add(std::move(both)) : contradiction;
}

ResultId Results::join_texts(ResultId first, ResultId second, bool is_bounded) {
  const Result& a = (*this)[first];
  const Result& b = (*this)[second];
  if (a.kind == ResultKind::literal && b.kind == ResultKind::literal) {
    const std::uint32_t joins = a.a + b.a + (is_bounded ? 0 : 1);
    return joins > most_joins ? unknown_text
                              : add({ResultKind::literal, joins, 0, {}, a.text + b.text});
  }
  for (const auto& [space, other] : {std::pair(first, second), std::pair(second, first)}) {
    Result kept = (*this)[other];
    if (!is_white_space((*this)[space])) continue;
    if (kept.kind == ResultKind::padding || (kept.kind == ResultKind::value && kept.a != 0))
      return other;
    if (kept.kind != ResultKind::literal || (*this)[space].kind != ResultKind::padding) continue;
    // The padding is forgotten, so nothing more can be joined to it.
    kept.a = most_joins + 1;
    return add(std::move(kept));
  }
  return unknown_text;
}

const std::vector<MachineState>& Results::effect_of(ResultId word) {
  const auto [entry, is_new] = effects_.try_emplace(word);
  if (is_new) {
    for (const MachineState state : machines_.basis(MachineId{(*this)[word].a})) {
      entry->second.push_back(machines_.run(state, (*this)[word].items));
    }
    words_.try_emplace(entry->second, word);
  }
  return entry->second;
}

ResultId Results::join_words(ResultId first, ResultId second, bool is_bounded) {
  Result both = (*this)[first];
  append_all(both.items, (*this)[second].items);
  if (is_bounded) return add(std::move(both));
  std::vector<MachineState> effect = effect_of(first);
  for (MachineState& state : effect) state = machines_.run(state, (*this)[second].items);
  const auto [entry, is_new] = words_.try_emplace(effect, nothing);
  if (is_new) {
    setting_.spend(2 * effect.size() + both.items.size());
    entry->second = add(std::move(both));
    effects_[entry->second] = std::move(effect);
  }
  return entry->second;
}

}  // namespace hedge::compiler::migration
