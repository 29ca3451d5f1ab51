// Walks down each expression, knowing how often each place is evaluated, and wraps in a cache what
// changes less often than that or is shared by several expressions. Nothing moves, and a cache is
// filled at its first use, so nothing is evaluated that the plain program would not reach.
#include <llvm/ADT/DenseMap.h>

#include <algorithm>

#include "compiler/xpath/optimize/joins.h"
#include "compiler/xpath/optimize/optimize.h"

namespace hedge::compiler::xpath {
namespace {

// In the units of Term::cost.
constexpr std::uint32_t least_cached_cost = 3;
constexpr std::uint32_t least_cost_for_node = 5;
constexpr std::uint32_t least_cost_for_each_node = 7;
// An index costs about as much as so many searches.
constexpr std::uint32_t least_searches_for_index = 3;

struct Place {
  Rate rate;
  std::uint32_t slots = 0;  // the local variables in scope
  std::uint32_t focus = 0;  // places with the same number have the same focus
  auto operator<=>(const Place&) const = default;
};

// Its items cost nothing to make, and may be very many.
bool is_range(const Term& term) {
  if (term.code == Code::range) return true;
  const bool passes_items_on =
      term.code == Code::map || term.code == Code::filter || term.code == Code::for_each;
  return passes_items_on && is_range(term[0]);
}

class Hoister {
 public:
  explicit Hoister(Module& module) : module_(module) {}

  void run() {
    for_each_root([&](const Term*& root, Place place) {
      count_uses(root, place.focus);
      ++parents_[root];
    });
    for_each_root([&](const Term*& root, Place place) { root = hoisted(root, place); });
  }

 private:
  template <class F>
  void for_each_root(const F& f) {
    IndexVector<EntryId, const void*> owners(module_.entries.size(), nullptr);
    for (const std::vector<GroupTest>& group : module_.groups) {
      for (const GroupTest& test : group) owners[test.entry] = &group;
    }
    for (const EntryId id : module_.entries.ids()) {
      const Term*& entry = module_.entries[id];
      f(entry, {per_context, 0, focus_of(owners[id] != nullptr ? owners[id] : &entry)});
    }
    for (ModuleGlobal& global : module_.globals) {
      if (global.value != nullptr)
        f(global.value, {static_cast<Rate>(global.lifetime), 0, focus_of(&global)});
    }
    for (ModuleFunction& function : module_.functions) {
      if (function.body != nullptr)
        f(function.body, {per_binding(0), function.slots, focus_of(&function)});
    }
  }

  // The owner is a group, a definition, or a predicate or body that has a focus of its own.
  std::uint32_t focus_of(const void* owner) {
    return focuses_.try_emplace(owner, focuses_.size()).first->second;
  }

  void count_uses(const Term* term, std::uint32_t focus) {
    if (term->cost < least_cached_cost || ++uses_with_focus_[{term, focus}] > 1) return;
    const bool is_new = parents_.try_emplace(term, 0).second;
    if (is_new && seeks_text(*term)) ++searches_[{&(*term)[0], &(*term)[1][0]}];
    for (std::size_t i = 0; i < term->operands.size(); ++i) {
      const Term* const operand = term->operands[i];
      count_uses(operand, has_inner_focus(term->code, i) ? focus_of(operand) : focus);
      if (is_new) ++parents_[operand];
    }
  }
  bool is_shared(const Term& term) const {
    const auto found = parents_.find(&term);
    return found != parents_.end() && found->second > 1;
  }

  const Term* hoisted(const Term* term, Place place) {
    if (term->cost == 0 || term->code == Code::named_child) return term;
    const Term*& result = results_[{term, place}];
    if (result == nullptr) result = with_cache(*term, place);
    return result;
  }

  const Term* with_cache(const Term& term, Place place) {
    if (term.cost < least_cached_cost || is_range(term)) return with_inner_caches(term, place);
    const Rate rate = rate_of(term);
    // The tree already has a list of the nodes with a name.
    if (term.code != Code::named_below &&
        (rate < place.rate || (rate <= per_context && is_shared(term)))) {
      return cached(term, with_inner_caches(term, {rate, place.slots, place.focus}), rate);
    }
    if (term.uses == uses::name && term.locals == 0 && term.type.is_one(Type::boolean)) {
      return module_.make({Code::cached_by_name, {&term}, 0, cache_for(term)});
    }
    const Term* const inner = with_inner_caches(term, place);
    const Rate beside_focus = rate_beside_focus(term);
    if (rate != every_time || beside_focus == every_time || !term.is_single() ||
        term.is_positional())
      return inner;
    if (term.type.is_one(Type::boolean) && beside_focus <= per_document &&
        (term.uses & uses::context_tree) == 0 && term.cost >= least_cost_for_each_node &&
        is_shared(term)) {
      return module_.make({Code::cached_by_node, {inner}, 0, cache_for(term)});
    }
    const auto uses = uses_with_focus_.find({&term, place.focus});
    const bool repeats =
        uses != uses_with_focus_.end() && uses->second > 1 && term.cost >= least_cost_for_node;
    return repeats ? cached(term, inner, beside_focus, Code::cached_for_node) : inner;
  }

  std::uint32_t cache_for(const Term& term) {
    const auto [entry, is_new] = caches_.try_emplace(&term);
    if (is_new) entry->second = module_.add_caches(2);
    return entry->second;
  }

  const Term* cached(const Term& term, const Term* value, Rate rate, Code code = Code::cached) {
    std::uint16_t keys = 0;
    if ((term.uses & uses::tree) != 0) keys |= by_tree;
    if ((term.uses & uses::current) != 0) keys |= by_current;
    if ((term.uses & uses::context_tree) != 0 && rate < per_context) keys |= by_context_tree;
    if (rate > per_context) keys |= by_local;
    const std::uint32_t slot = rate > per_context ? rate - per_binding(0) : 0;
    return module_.make({code,
                         {value},
                         static_cast<std::uint8_t>(std::min(rate, per_context)),
                         cache_for(term),
                         slot,
                         keys});
  }

  const Term* with_inner_caches(const Term& term, Place place) {
    const Term* indexed = nullptr;
    if (seeks_text(term) && searches_[{&term[0], &term[1][0]}] >= least_searches_for_index) {
      indexed = with_shared_index(module_, term);
    } else if (term.code != Code::filter || term[0].code != Code::join) {
      indexed = with_index(module_, term, place.rate);
    }
    return with_hoisted_operands(indexed != nullptr ? *indexed : term, place);
  }

  const Term* with_hoisted_operands(const Term& term, Place place) {
    std::vector<const Term*> operands;
    for (std::size_t i = 0; i < term.operands.size(); ++i) {
      const bool is_plain_form = term.code == Code::join && i == 2;
      Place inner = place_of_operand(term, i, place);
      inner.focus = has_inner_focus(term.code, i) ? focus_of(&term[i]) : place.focus;
      operands.push_back(is_plain_form ? plain_form(term[i], place) : hoisted(&term[i], inner));
    }
    return module_.remake(term, std::move(operands));
  }

  // It must not become the same join again.
  const Term* plain_form(const Term& plain, Place place) {
    if (plain.code != Code::choose) return with_hoisted_operands(plain, place);
    return module_.remake(plain, {with_hoisted_operands(plain[0], place), &plain[1], &plain[2]});
  }

  static Place place_of_operand(const Term& term, std::size_t operand, Place place) {
    const Place in_loop = {per_binding(place.slots), place.slots};
    if (has_inner_scope(term.code, operand)) {
      const bool repeats = term.code != Code::let && !term[0].is_single();
      return {repeats ? in_loop.rate : place.rate, place.slots + 1};
    }
    // An index is always worth its cache, and a host may evaluate an operand any number of times.
    const bool is_index =
        term[operand].code == Code::index || term[operand].code == Code::word_index;
    const bool repeats = term.code == Code::extension ||
                         (has_inner_focus(term.code, operand) && !term[0].is_single());
    return repeats || is_index ? in_loop : place;
  }

  Module& module_;
  std::unordered_map<const Term*, std::uint32_t> parents_;
  std::unordered_map<const void*, std::uint32_t> focuses_;
  llvm::DenseMap<std::pair<const Term*, std::uint32_t>, std::uint32_t> uses_with_focus_;
  std::map<std::pair<const Term*, const Term*>, std::uint32_t> searches_;  // by items and key
  std::unordered_map<const Term*, std::uint32_t> caches_;
  std::map<std::pair<const Term*, Place>, const Term*> results_;
};

}  // namespace

void hoist(Module& module) { Hoister(module).run(); }

}  // namespace hedge::compiler::xpath
