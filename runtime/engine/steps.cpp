#include "runtime/engine/steps.h"

namespace hedge {

Holding with_exits(const Tables& tables, Holding holding, Slice exits) {
  for (const tables::Exit& exit : tables.exits[exits]) {
    if (exit.value == none<ValueTypeId>) continue;
    holding = {true,
               !holding.is_held || holding.only == exit.value ? exit.value : none<ValueTypeId>};
  }
  return holding;
}

std::span<const tables::Case> Steps::cases_for(StateId state, KnownName name) const {
  const std::uint32_t edge =
      state < gap ? tables_.look_up(tables_.states[state].edges, name) : no_index;
  return tables_.cases[edge == no_index ? Slice{} : tables_.edges[edge]];
}

const tables::Case* Steps::find_case(std::size_t level, std::span<const tables::Case> cases) const {
  const std::uint64_t* registers = stack_.registers.data() + stack_.details[level].registers;
  for (const tables::Case& next : cases) {
    if (next.guard != always && !tables_.holds(next.guard, registers)) continue;
    return next.open == none<OpenId> ? nullptr : &next;
  }
  return nullptr;
}

// Most tags have no attributes, and one type that needs none.
StateId Steps::find_bare_start(const tables::Case& taken, NameId name) const {
  const tables::Open& open = tables_.opens[taken.open];
  if (open.types.count != 1 || open.starts.count != 1) return none<StateId>;
  const tables::Type& type = tables_.types[tables_.type_ids[open.types.first]];
  const tables::Variant& variant = tables_.variants[type.variants.first];
  const bool is_bare = type.variants.count == 1 && variant.when == formula_true &&
                       variant.conditions.count == 0 && type.defaults.count == 0 &&
                       taken.traits.constraints.count == 0 && !tables_.is_on_key_path(name);
  return is_bare ? tables_.starts[open.starts.first].state : none<StateId>;
}

// For a child of the innermost element. A step that its registers have a say in is not kept.
const Step& Steps::work_out_step(const Key& key) {
  const KnownName name = tables_.find_name(key.space, key.local);
  const std::span<const tables::Case> cases = cases_for(key.state, name);
  step_ = {name, find_case(stack_.top(), cases), none<StateId>, {}};
  if (step_.taken != nullptr) step_.bare_start = find_bare_start(*step_.taken, name.id);
  if (step_.bare_start != none<StateId>) {
    step_.holding = with_exits(tables_, {}, tables_.states[step_.bare_start].exits);
  }
  if (cases.empty() || cases[0].guard == always) keep(key, step_);
  return step_;
}

const tables::Case* Steps::case_that_opened(std::size_t level) const {
  const KnownName name = tables_.known_name(stack_.frames[level].name);
  return find_case(level - 1, cases_for(stack_.frames[level - 1].state, name));
}

void Steps::keep(const Key& key, const Step& step) {
  if (key.local.size() > sizeof Entry::local) return;
  Entry& entry = entries_[place_of(key)];
  entry = {key.state, key.space, static_cast<std::uint32_t>(key.local.size()), {}, step};
  std::ranges::copy(key.local, entry.local);
}

}  // namespace hedge
