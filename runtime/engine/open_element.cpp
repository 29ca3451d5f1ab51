// The table engine at a start tag: the parent's state and the name give the rival types, and the
// attributes pick the variants of those that start.
#include <algorithm>

#include "runtime/engine/table_engine.h"
#include "runtime/support/characters.h"

namespace hedge {
namespace {

constexpr tables::Traits no_traits{none<SelectorId>, {}, 0};

bool has_selector(const tables::Traits& traits) { return traits.selector != none<SelectorId>; }

}  // namespace

void TableEngine::start_document() {
  is_holding_ = false;
  has_refused_text_ = false;
  tag_.forget_prefixes();
  threads_.drop_from(0);
  candidates_.clear();
  const TypeId document = tables_.header[0].document;
  if (succeeded(stack_.reset(tables_) && steps_.allocate() && tag_.load({}) &&
                stack_.frames.push({gap, foreign_name, nullptr, 0, 0}) &&
                stack_.details.push({.stamp = stack_.next_stamp(0)}) &&
                candidates_.push({document, &no_traits}))) {
    open_rivals(tables_.types[document].open);
  }
}

std::size_t TableEngine::registers_after(std::size_t level) const {
  const StateId state = stack_.frames[level].state;
  return stack_.details[level].registers + (state < gap ? tables_.states[state].register_count : 0);
}

bool TableEngine::push_frame(const StartTag& tag, KnownName name) {
  const std::uint64_t stamp = stack_.next_stamp(tag.offset);
  const std::uint64_t place = stack_.count_child(name.id, name.id == name.others, tag.name.written);
  const std::size_t registers = registers_after(top());
  // Recovery may give the parent other registers, and then this frame's move up.
  const std::size_t most = std::size_t{2} * tables_.header[0].most_registers;
  return succeeded(
      stack_.registers.reserve(registers + most) &&
      stack_.details.emplace(stamp, place, nullptr, registers, threads_.end()) &&
      stack_.frames.emplace(none<StateId>, name.id, nullptr, std::uint64_t{0}, tag.offset));
}

std::span<const tables::Case> TableEngine::cases_for(StateId state, KnownName name) const {
  const std::uint32_t edge =
      state < gap ? tables_.look_up(tables_.states[state].edges, name) : no_index;
  return tables_.cases[edge == no_index ? Slice{} : tables_.edges[edge]];
}

const tables::Case* TableEngine::find_case(std::size_t level,
                                           std::span<const tables::Case> cases) const {
  const std::uint64_t* registers = stack_.registers.data() + stack_.details[level].registers;
  for (const tables::Case& next : cases) {
    if (next.guard != always && !tables_.holds(next.guard, registers)) continue;
    return next.open == none<OpenId> ? nullptr : &next;
  }
  return nullptr;
}

// Most tags have no attributes, and one type that needs none.
StateId TableEngine::find_bare_start(const tables::Case& taken, NameId name) const {
  const tables::Open& open = tables_.opens[taken.open];
  if (open.types.count != 1 || open.starts.count != 1) return none<StateId>;
  const tables::Type& type = tables_.types[tables_.type_ids[open.types.first]];
  const tables::Variant& variant = tables_.variants[type.variants.first];
  const bool is_bare = type.variants.count == 1 && variant.when == formula_true &&
                       variant.conditions.count == 0 && type.defaults.count == 0 &&
                       taken.traits.constraints.count == 0 && !is_watched(name);
  return is_bare ? tables_.starts[open.starts.first].state : none<StateId>;
}

// For a child of the innermost element. A step that its registers have a say in is not kept.
const Step& TableEngine::work_out_step(const StepCache::Key& key) {
  const KnownName name = tables_.find_name(key.space, key.local);
  const std::span<const tables::Case> cases = cases_for(key.state, name);
  step_ = {name, find_case(top(), cases), none<StateId>, {}};
  if (step_.taken != nullptr) step_.bare_start = find_bare_start(*step_.taken, name.id);
  if (step_.bare_start != none<StateId>) {
    step_.holding = with_exits({}, tables_.states[step_.bare_start].exits);
  }
  if (cases.empty() || cases[0].guard == always) steps_.keep(key, step_);
  return step_;
}

void TableEngine::adopt_frames() {
  for (std::size_t level = stack_.details.size(); level < stack_.frames.size(); ++level) {
    const Frame& frame = stack_.frames[level];
    const auto cases = cases_for(stack_.frames[level - 1].state, tables_.known_name(frame.name));
    const FrameDetail detail{stack_.stamp_of(frame.offset), stack_.counted_place(level),
                             find_case(level - 1, cases), registers_after(level - 1),
                             threads_.end()};
    if (!succeeded(stack_.details.push(detail) &&
                   reader_.push_element({frame.tag, frame.tag_size}))) {
      return;
    }
  }
}

void TableEngine::start_element(const StartTag& tag) {
  open_element(tag);
  if (stack_.frames.back().state != none<StateId>) return;
  for (const Attribute& attribute : tag.attributes) identity_.excuse(attribute.value);
}

void TableEngine::open_element(const StartTag& tag) {
  const std::size_t parent = top();
  const bool has_stray_text = is_holding_ && !held_.is_blank() && !read_text();
  const StepCache::Key key{stack_.frames[parent].state, tag_.space_of(tag.name), tag.name.local};
  const Step* const known = steps_.find(key);
  const Step& step = known != nullptr ? *known : work_out_step(key);
  const KnownName name = step.name;
  if (!push_frame(tag, name) || key.state == none<StateId>) return;
  const tables::Case* taken = stack_.details.back().taken = step.taken;
  if (step.bare_start != none<StateId> && !has_stray_text && tag.attributes.empty() &&
      tag.bindings.empty()) {
    has_refused_text_ = false;
    enter(step.bare_start);
    return hold_text(step.holding);
  }
  if (!succeeded(tag_.load(tag))) return;
  if (tag_.xsi_type() != nullptr) {
    stack_.details.back().selected = find_selected_type();
    stack_.count_type(stack_.details.back().selected);
  }
  candidates_.clear();
  if (taken == nullptr) find_candidates(parent, name);
  if (taken == nullptr && candidates_.empty()) {
    recover_from_child(tag, name);
  } else if (has_stray_text && reporter_.admit()) {
    explainer_.unexpected_text(parent, trim(held_.text()), stack_.frames[parent].offset);
  }
  is_holding_ = false;
  has_refused_text_ = false;
  if (taken == nullptr && candidates_.empty()) return;

  if (!(taken != nullptr ? open_by_case(*taken) : open_rivals(none<OpenId>))) {
    recover_from_attributes(tag);
  }
  if (stack_.frames.back().state == none<StateId>) return;
  const bool is_needed_whole = tell_identity(chosen_);
  const Holding holding = find_holding();
  hold_text({holding.is_held, is_needed_whole ? none<ValueTypeId> : holding.only});
}

// foreign_name, which no selector lists, if xsi:type names nothing that the schema knows.
NameId TableEngine::find_selected_type() const {
  std::string_view local = trim(tag_.xsi_type()->value);
  std::string_view prefix;
  if (const std::size_t colon = local.find(':'); colon != std::string_view::npos && colon != 0) {
    prefix = {local.data(), colon};
    local.remove_prefix(colon + 1);
  }
  std::string_view uri;
  if (!reader_.resolve_prefix(prefix, uri)) return foreign_name;
  return tables_.find_name(tables_.find_namespace(uri), local).id;
}

void TableEngine::add_candidate(const tables::Definition& definition) {
  const Candidate candidate{type_of(definition, stack_.details.back().selected),
                            &definition.traits};
  const bool is_new = std::ranges::none_of(candidates_, [&](const Candidate& other) {
    return other.type == candidate.type && *other.traits == *candidate.traits;
  });
  if (is_new) succeeded(candidates_.push(candidate));
}

void TableEngine::find_candidates(std::size_t parent, KnownName name) {
  threads_.for_each(parent, [&](const tables::NfaState& thread, const std::uint64_t* registers) {
    for (const tables::Move& move : tables_.moves[thread.moves]) {
      if (has_name(move.child, name) && tables_.holds(move.guard, registers)) {
        add_candidate(tables_.definitions[move.child]);
      }
    }
  });
}

bool TableEngine::open_by_case(const tables::Case& taken) {
  const NameId selected = stack_.details.back().selected;
  if (selected != none<NameId> && has_selector(taken.traits)) {
    const TypeId type{
        tables_.look_up(tables_.selectors[taken.traits.selector], {selected, selected})};
    return succeeded(candidates_.push({type, &taken.traits})) &&
           open_rivals(type == none<TypeId> ? none<OpenId> : tables_.types[type].open);
  }
  const tables::Open& open = tables_.opens[taken.open];
  const std::span<const TypeId> types = tables_.type_ids[open.types];
  // Most tags have one type with one variant.
  if (types.size() == 1 && open.starts.count == 1 && tables_.types[types[0]].variants.count == 1) {
    const tables::Start& start = tables_.starts[open.starts.first];
    const VariantId variant = tables_.variant_ids[start.variants.first];
    chosen_ = {types[0], &taken.traits};
    if (tag_.match(types[0], taken.traits) && tag_.holds(tables_.variants[variant].when)) {
      tag_.set_conditions(tables_.variants[variant], enter(start.state));
      return true;
    }
  }
  for (const TypeId type : types) {
    if (!succeeded(candidates_.push({type, &taken.traits}))) return false;
  }
  return open_rivals(taken.open);
}

// False if no variant of any candidate holds.
bool TableEngine::open_rivals(OpenId open) {
  variants_.clear();
  threads_.begin();
  for (const Candidate& candidate : candidates_) {
    if (candidate.type == none<TypeId> || !tag_.match(candidate.type, *candidate.traits)) {
      continue;
    }
    const Slice variants = tables_.types[candidate.type].variants;
    for (std::uint32_t i = variants.first; i < variants.first + variants.count; ++i) {
      if (!tag_.holds(tables_.variants[i].when)) continue;
      if (variants_.empty()) chosen_ = candidate;
      if (!succeeded(variants_.push(VariantId{i}))) return false;
      add_threads(VariantId{i});
    }
  }
  if (variants_.empty()) return false;
  if (open != none<OpenId>) {
    for (const tables::Start& start : tables_.starts[tables_.opens[open].starts]) {
      if (!std::ranges::equal(tables_.variant_ids[start.variants], variants_)) continue;
      if (!threads_.copy_registers(stack_.registers.data() + stack_.details.back().registers))
        break;
      stack_.frames.back().state = start.state;
      return true;
    }
  }
  commit_threads(top());
  return true;
}

// Returns its registers, which are zero.
std::uint64_t* TableEngine::enter(StateId state) {
  stack_.frames.back().state = state;
  std::uint64_t* registers = stack_.registers.data() + stack_.details.back().registers;
  std::fill_n(registers, tables_.states[state].register_count, 0);
  return registers;
}

// For a variant of the type that was matched last.
void TableEngine::add_threads(VariantId id) {
  const tables::Variant& variant = tables_.variants[id];
  if (std::uint64_t* registers = threads_.add(variant.start, nullptr)) {
    tag_.set_conditions(variant, registers);
  }
}

// Returns whether the element's value will be needed.
bool TableEngine::tell_identity(const Candidate& chosen) {
  const Frame& frame = stack_.frames.back();
  const tables::Type& type = tables_.types[chosen.type];
  const std::span<const ConstraintId> scope_of = constraints_of_candidates(chosen);
  const bool is_watched = !scope_of.empty() || this->is_watched(frame.name);
  if (!is_watched && tag_.attributes().empty() && type.defaults.count == 0) return false;
  if (tag_.matched_type() != chosen.type) tag_.match(chosen.type, *chosen.traits);
  typed_attributes_.clear();
  const auto add = [&](const TypedText& value, std::uint64_t offset) {
    if (value.type != none<ValueTypeId> && may_hold_ids(tables_.values, value.type)) {
      identity_.add_ids(value.type, value.text, offset);
    }
    if (is_watched) succeeded(typed_attributes_.push(value));
  };
  for (const TagAttribute& attribute : tag_.attributes()) {
    add({attribute.name.id, attribute.accepted, attribute.source->value}, attribute.source->offset);
  }
  for (const tables::AttributeDefault& given : tables_.attribute_defaults[type.defaults]) {
    if (!is_watched && !may_hold_ids(tables_.values, given.type)) continue;
    const auto is_given = [&](const TagAttribute& written) {
      return written.name.id == given.name;
    };
    if (std::ranges::none_of(tag_.attributes(), is_given)) {
      add({given.name, given.type, text_of(tables_.text, given.text)}, frame.offset);
    }
  }
  if (const Attribute* nil = tag_.xsi_nil();
      nil != nullptr && has_selector(*chosen.traits) && chosen.traits->is_undeclared == 0) {
    stack_.details.back().is_nil = trim(nil->value) == "true" || trim(nil->value) == "1";
  }
  return is_watched &&
         identity_.start_element(stack_.frames.span(), scope_of, typed_attributes_.span());
}

// Which rival an element is may not be known yet, so it is held to the constraints of them all.
std::span<const ConstraintId> TableEngine::constraints_of_candidates(const Candidate& chosen) {
  if (candidates_.size() < 2) return tables_.constraint_ids[chosen.traits->constraints];
  scope_of_.clear();
  for (const Candidate& candidate : candidates_) {
    for (const ConstraintId constraint : tables_.constraint_ids[candidate.traits->constraints]) {
      if (std::ranges::find(scope_of_, constraint) == scope_of_.end())
        succeeded(scope_of_.push(constraint));
    }
  }
  return scope_of_.span();
}

Holding TableEngine::with_exits(Holding holding, Slice exits) const {
  for (const tables::Exit& exit : tables_.exits[exits]) {
    if (exit.value == none<ValueTypeId>) continue;
    holding = {true,
               !holding.is_held || holding.only == exit.value ? exit.value : none<ValueTypeId>};
  }
  return holding;
}

Holding TableEngine::find_holding() const {
  const StateId state = stack_.frames.back().state;
  if (state != gap) return with_exits({}, tables_.states[state].exits);
  Holding holding;
  threads_.for_each(top(), [&](const tables::NfaState& thread, const auto*) {
    holding = with_exits(holding, thread.exits);
  });
  return holding;
}

void TableEngine::hold_text(Holding holding) {
  is_holding_ = holding.is_held;
  if (is_holding_) held_.begin(holding.only);
}

}  // namespace hedge
