#include "runtime/engine/candidates.h"

#include <algorithm>

#include "runtime/support/characters.h"

namespace hedge {

void Candidates::open_document() {
  static constexpr tables::Traits no_traits{none<SelectorId>, {}, 0};
  const TypeId document = tables.header[0].document;
  candidates_.clear();
  if (succeeded(tag.load({}) && candidates_.push({document, &no_traits}))) {
    open_candidates(tables.types[document].open);
  }
}

NameId Candidates::find_selected_type() const {
  std::string_view local = trim(tag.xsi_type()->value);
  std::string_view prefix;
  if (const std::size_t colon = local.find(':'); colon != std::string_view::npos && colon != 0) {
    prefix = {local.data(), colon};
    local.remove_prefix(colon + 1);
  }
  std::string_view uri;
  if (!reader.resolve_prefix(prefix, uri)) return foreign_name;
  return tables.find_name(tables.find_namespace(uri), local).id;
}

void Candidates::add(const tables::Definition& definition) {
  if (!tag.selects(definition.traits)) return;
  const Candidate candidate{tables.type_of(definition, stack.details.back().selected),
                            &definition.traits};
  const bool is_new = std::ranges::none_of(candidates_, [&](const Candidate& other) {
    return other.type == candidate.type && *other.traits == *candidate.traits;
  });
  if (is_new) succeeded(candidates_.push(candidate));
}

void Candidates::add_from_threads(std::size_t parent, KnownName name) {
  threads.for_each(parent, [&](const tables::NfaState& thread, const std::uint64_t* registers) {
    for (const tables::Move& move : tables.moves[thread.moves]) {
      if (tables.has_name(move.child, name) && tables.holds(move.guard, registers)) {
        add(tables.definitions[move.child]);
      }
    }
  });
}

bool Candidates::open_by_case(const tables::Case& taken) {
  const NameId selected = stack.details.back().selected;
  if (selected != none<NameId> && taken.traits.selector != none<SelectorId>) {
    const TypeId type{
        tables.look_up(tables.selectors[taken.traits.selector], {selected, selected})};
    return succeeded(candidates_.push({type, &taken.traits})) &&
           open_candidates(type == none<TypeId> ? none<OpenId> : tables.types[type].open);
  }
  const tables::Open& open = tables.opens[taken.open];
  const std::span<const TypeId> types = tables.type_ids[open.types];
  // Most tags have one type with one variant.
  if (types.size() == 1 && open.starts.count == 1 && tables.types[types[0]].variants.count == 1) {
    const tables::Start& start = tables.starts[open.starts.first];
    const VariantId variant = tables.variant_ids[start.variants.first];
    chosen_ = {types[0], &taken.traits};
    if (tag.match(types[0], taken.traits) && tag.holds(tables.variants[variant].when)) {
      tag.set_conditions(tables.variants[variant], enter(start.state));
      return true;
    }
  }
  for (const TypeId type : types) {
    if (!succeeded(candidates_.push({type, &taken.traits}))) return false;
  }
  return open_candidates(taken.open);
}

bool Candidates::open_candidates(OpenId open) {
  variants_.clear();
  threads.begin();
  for (const Candidate& candidate : candidates_) {
    if (candidate.type == none<TypeId> || !tag.match(candidate.type, *candidate.traits)) {
      continue;
    }
    const Slice variants = tables.types[candidate.type].variants;
    for (std::uint32_t i = variants.first; i < variants.first + variants.count; ++i) {
      if (!tag.holds(tables.variants[i].when)) continue;
      if (variants_.empty()) chosen_ = candidate;
      if (!succeeded(variants_.push(VariantId{i}))) return false;
      add_threads(VariantId{i});
    }
  }
  if (variants_.empty()) return false;
  if (open != none<OpenId>) {
    for (const tables::Start& start : tables.starts[tables.opens[open].starts]) {
      if (!std::ranges::equal(tables.variant_ids[start.variants], variants_)) continue;
      if (!threads.copy_registers(stack.registers_of(stack.top()))) break;
      stack.frames.back().state = start.state;
      return true;
    }
  }
  commit_threads(stack.top());
  return true;
}

std::uint64_t* Candidates::enter(StateId state) {
  stack.frames.back().state = state;
  std::uint64_t* registers = stack.registers_of(stack.top());
  std::fill_n(registers, tables.states[state].register_count, 0);
  return registers;
}

void Candidates::add_threads(VariantId id) {
  const tables::Variant& variant = tables.variants[id];
  if (std::uint64_t* registers = threads.add(variant.start, nullptr)) {
    tag.set_conditions(variant, registers);
  }
}

std::span<const ConstraintId> Candidates::constraints() {
  if (candidates_.size() < 2) return tables.constraint_ids[chosen_.traits->constraints];
  scope_of_.clear();
  for (const Candidate& candidate : candidates_) {
    for (const ConstraintId constraint : tables.constraint_ids[candidate.traits->constraints]) {
      if (std::ranges::find(scope_of_, constraint) == scope_of_.end())
        succeeded(scope_of_.push(constraint));
    }
  }
  return scope_of_.span();
}

}  // namespace hedge
