// Invariant: the frame holds the current state and `input` is between tokens, so one block can hand
// off for all states.
#include "compiler/codegen/llvm/emit_content.h"

#include <algorithm>

namespace hedge::compiler {
namespace {

using ir::pointer;
using native::Machine;

class ModelWriter {
 public:
  ModelWriter(const Program& program, const Steps& steps, ModelId id)
      : program_(program),
        tables_(program.tables),
        steps_(steps),
        model_(program.plan.models[id]),
        code_(program.module, program.models[id]),
        machine_(code_.parameter(0)),
        frame_(code_.parameter(1)),
        input_(code_.variable(code_.parameter(2))),
        state_(code_.variable(code_.parameter(3))),
        local_(code_.variable(pointer)),
        head_(code_.variable(ir::i32)),
        result_(code_.variable(ir::i32)) {}

  void write() {
    std::vector<std::pair<std::uint64_t, Block>> cases;
    for (const StateId state : model_.states) {
      states_[state] = code_.block("q" + std::to_string(index_of(state)));
      cases.emplace_back(index_of(state), states_[state]);
    }
    code_.choose(state_.get(), std::span(cases).first(1), dispatch_, Odds::likely);
    for (const StateId state : model_.states) write_state(state);
    // A link only leads to earlier ones.
    for (std::uint32_t link = model_.links.size(); link-- > 0;) write_link(LinkId{link});

    code_.move_to(end_tag_);
    code_.leave({match_own_end_tag(machine_, frame_, input_.get(), refuse_), result_.get()});
    write_any_step();
    code_.move_to(dispatch_);
    code_.choose(state_.get(), cases, elsewhere_);
    code_.move_to(elsewhere_);
    steps_.go_on_in(state_.get(), machine_, frame_, input_.get());
    code_.move_to(refuse_);
    stop_at(machine_, frame_, input_.get());
    code_.jump(stopped_);
    code_.move_to(stopped_);
    steps_.leave_stopped(machine_, frame_);
  }

 private:
  Value native() const { return frame_ + offsetof(Frame, native); }

  Value registers(StateId state) const {
    return HEDGE_FIELD(native(), NativeFrame, registers_end).get() -
           8 * tables_.states[state].register_count;
  }

  void go_to(StateId state) {
    if (states_.contains(state)) return code_.jump(states_[state]);
    state_.set(state);
    code_.jump(elsewhere_);
  }

  void write_state(StateId id) {
    const tables::State& state = tables_.states[id];
    const ResultId result = program_.plan.result_of[id];
    const bool may_end = result != none<ResultId>;
    const bool has_children = state.edges.count != 0;
    code_.move_to(states_[id]);
    HEDGE_FIELD(frame_, Frame, state).set(id);
    if (state.spacing != Spacing::nothing) skip_text(id, has_children, may_end);
    if (may_end) {
      code_.when(starts_with(input_.get(), "</"), has_children ? Odds::even : Odds::likely, [&] {
        code_.require(all_exits_hold(tables_, id, registers(id)), refuse_);
        result_.set(result);
        code_.jump(end_tag_);
      });
    }
    if (state.spacing == Spacing::nothing) return code_.jump(refuse_);
    const auto chain = model_.chains.find(id);
    has_wide_choice_ |= has_children && chain == model_.chains.end();
    code_.jump(chain == model_.chains.end() ? any_step_ : prefix_test(chain->second));
  }

  void skip_text(StateId id, bool has_children, bool may_end) {
    const StateId on_text = tables_.states[id].on_text;
    if (on_text == id) {
      input_.set(code_.call(program_.scanners.text, {machine_, input_.get()}).first);
    } else if (on_text >= gap) {
      input_.set(steps_.skip_indentation(frame_, input_.get(), has_children, may_end));
    } else {
      input_.set(code_.call(program_.scanners.spaces, {input_.get()}).first);
      code_.when(starts_text(input_.get()), Odds::even, [&] { go_to(on_text); });
    }
  }

  NamespaceId space_of(LinkId link) const { return tables_.names[model_.links[link].name].space; }

  Block block_in(std::map<LinkId, Block>& blocks, LinkId link, std::string_view name) {
    if (link == none<LinkId>) return any_step_;
    const auto [entry, added] = blocks.try_emplace(link);
    if (added) entry->second = code_.block(name);
    return entry->second;
  }
  Block prefix_test(LinkId link) { return block_in(prefix_tests_, link, "prefix"); }
  Block name_test(LinkId link) {
    return block_in(name_tests_, link,
                    "try." + std::string(tables_.local_of(model_.links[link].name)));
  }

  void write_link(LinkId id) {
    const Link& link = model_.links[id];
    const NamespaceId space = space_of(id);
    if (prefix_tests_.contains(id)) {
      LinkId other = link.next;
      while (other != none<LinkId> && space_of(other) == space) other = model_.links[other].next;
      code_.move_to(prefix_test(id));
      const PrefixMatch prefix =
          match_prefix(machine_ + offsetof(Machine, element_prefixes), space, input_.get());
      local_.set(prefix.local);
      head_.set(load(ir::i32, prefix.local));
      code_.branch(prefix.matches, name_test(id), prefix_test(other),
                   other == none<LinkId> ? Odds::likely : Odds::even);
    }
    const bool continues = link.next != none<LinkId> && space_of(link.next) == space;
    const Block mismatch = continues ? name_test(link.next) : prefix_test(link.next);
    code_.move_to(name_test(id));
    const std::string_view text = tables_.local_of(link.name);
    match_constant(local_.get(), head_.get(), text, mismatch);
    const Value name_end = local_.get() + text.size();
    code_.require(is_one_of(byte_at(name_end), name_ends), mismatch);
    for (const tables::Case& taken : tables_.cases[tables_.edges[link.edge]]) {
      code_.when(holds(tables_, taken.guard, own_registers()), Odds::likely,
                 [&] { write_child(link.name, taken, name_end); });
    }
    code_.jump(refuse_);
  }

  // The states of one element all have as many.
  Value own_registers() const { return registers(model_.states[0]); }

  void write_child(NameId name, const tables::Case& taken, Value name_end) {
    const Plan& plan = program_.plan;
    const ElementId element = plan.case_elements[case_slot_of(tables_, taken, name)];
    if (element == none<ElementId>) return code_.jump(refuse_);
    const auto [end, result] =
        code_.call(program_.elements[element], {machine_, frame_, input_.get(), name_end, name});
    code_.require(end != 0, stopped_);
    input_.set(end);

    const std::vector<ResultId>& possible = plan.elements[element].results;
    std::map<std::pair<ActionId, StateId>, Block> effects;
    std::vector<std::pair<std::uint64_t, Block>> cases;
    for (const tables::Outcome& outcome : tables_.outcomes[taken.outcomes]) {
      const ResultId id = plan.outcome_results[&outcome - tables_.outcomes.data()];
      if (!std::ranges::binary_search(possible, id)) continue;
      const auto [effect, added] = effects.try_emplace({outcome.action, outcome.target});
      if (added) effect->second = code_.block("outcome");
      cases.emplace_back(index_of(id), effect->second);
    }
    // A child that can have no result never gets here.
    const Block usual = cases.empty() ? stopped_ : cases.back().second;
    std::erase_if(cases, [&](const auto& entry) { return entry.second == usual; });
    code_.choose(result, cases, usual);
    for (const auto& [effect, block] : effects) {
      code_.move_to(block);
      run_action(effect.first);
      go_to(effect.second);
    }
  }

  void run_action(ActionId action) {
    for (const tables::RegisterUpdate& update : tables_.register_updates[tables_.actions[action]]) {
      const Field value{own_registers() + 8 * update.reg, ir::i64};
      if (update.kind == tables::UpdateKind::set) {
        value.set(update.value);
      } else {
        value.set(minimum(value.get() + 1, update.value));
      }
    }
  }

  void write_any_step() {
    code_.move_to(any_step_);
    const ir::Results step = has_wide_choice_
                                 ? steps_.take_any_step(machine_, frame_, input_.get(), stopped_)
                                 : steps_.call_any_step(machine_, frame_, input_.get(), stopped_);
    input_.set(step.first);
    state_.set(step.second);
    code_.jump(dispatch_);
  }

  const Program& program_;
  const Tables& tables_;
  const Steps& steps_;
  const Model& model_;
  Code code_;
  const Value machine_;
  const Value frame_;
  const Variable input_;
  const Variable state_;
  const Variable local_;  // in a chain: the input after its prefix
  const Variable head_;   // and the first bytes there
  const Variable result_;
  const Block dispatch_ = code_.block("dispatch");
  const Block elsewhere_ = code_.block("other_model");
  const Block any_step_ = code_.block("unpredicted");
  const Block end_tag_ = code_.block("end_tag");
  const Block refuse_ = code_.block("hand_off");
  const Block stopped_ = code_.block("stopped");
  std::map<StateId, Block> states_;
  std::map<LinkId, Block> prefix_tests_;
  std::map<LinkId, Block> name_tests_;
  bool has_wide_choice_ = false;
};

}  // namespace

void emit_content(const Program& program, const StateTable& table) {
  const Steps steps(program, table);
  for (const ModelId id : program.plan.models.ids()) {
    if (id != shared_model) ModelWriter(program, steps, id).write();
  }
}

}  // namespace hedge::compiler
