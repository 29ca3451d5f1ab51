// Invariant: the frame holds the current state and `input` is between tokens, so one block can hand
// off for all states.
#include "compiler/codegen/module/emit_content.h"

#include <algorithm>
#include <set>

namespace hedge::compiler {
namespace {

using ir::pointer;
using native::CachedName;
using native::Machine;
using native::Services;

constexpr std::string_view name_ends = "> /\n\r\t";

// Reads a comment, or a child whose name the cache explains. Returns the address after it and the
// next state, or goes to `refused`, or to `stopped` if the child has handed off.
ir::Results take_any_step(const Scanners& scanners, Value machine, Value frame, Value input,
                          Block refused, Block stopped) {
  Code& code = *machine.code;
  const Value state = HEDGE_FIELD(frame, Frame, state).get();
  const Variable end = code.variable(pointer);
  const Variable target = code.variable(state);
  const Block done = code.block("step_taken");
  code.require(byte_at(input) == '<', refused);
  code.when(byte_at(input + 1) == '!', Odds::unlikely, [&] {
    end.set(code.call(scanners.comment, {input}).first);
    code.branch(end.get() != 0, done, refused, Odds::likely);
  });

  const auto ask = [&](Value home) {
    return call_service(machine, &Services::find_child, {machine, frame, input + 1, home});
  };
  const Value context = state << CachedName::size_bits | CachedName::for_child;
  const FoundName found = find_name(machine, input + 1, bytes_in(name_ends), context, ask, refused);
  // The child's own children may take the entry's place in the cache.
  const Value name = HEDGE_FIELD(found.entry, CachedName, name).get();
  const Value usual = load(ir::i32, found.entry + offsetof(CachedName, child.result));
  target.set(load(ir::i32, found.entry + offsetof(CachedName, child.target)));
  const auto [after, result] =
      code.call(HEDGE_FIELD(found.entry, CachedName, function).get(), element_signature(),
                {machine, frame, input, found.end, name});
  code.require(after != 0, stopped);
  end.set(after);
  code.jump_if(result == usual, done, Odds::likely);
  target.set(call_service(machine, &Services::advance, {machine, frame, name, result}));
  code.jump(done);
  code.move_to(done);
  return {end.get(), target.get()};
}

void emit_any_step(Code code, const Scanners& scanners) {
  const Block refused = code.block("refuse");
  const Block stopped = code.block("stopped");
  const auto [end, target] = take_any_step(scanners, code.parameter(0), code.parameter(1),
                                           code.parameter(2), refused, stopped);
  code.leave({end, target});
  code.move_to(refused);
  hand_off(code.parameter(0), code.parameter(1), code.parameter(2));
  code.move_to(stopped);
  code.leave({0, 0});
}

// (machine, input): over text, to its `<` or to a fault.
void emit_text(Code code, const Scanners& scanners) {
  const RunEnd stop = skip_run(code.parameter(1), harmless_bytes(TextPlace::content), wide_window);
  const Value index = lowest_bit(stop.window.equal_to('<'));
  code.when(index == stop.index, Odds::likely, [&] { code.leave({stop.start + index}); });
  code.tail_call(scanners.any_text, {code.parameter(0), stop.start + stop.index, ']'});
}

struct Shared {
  const StateTable& table;
  ir::Function any_step;
  ir::Function text;
};

class ModelWriter {
 public:
  ModelWriter(const Program& program, const Shared& shared, ModelId id)
      : program_(program),
        tables_(program.tables),
        shared_(shared),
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
    const Value end = match_end_tag(machine_, input_.get(), HEDGE_FIELD(frame_, Frame, tag).get(),
                                    HEDGE_FIELD(frame_, Frame, tag_size).get(), refuse_);
    code_.leave({end, result_.get()});
    write_any_step();
    code_.move_to(dispatch_);
    code_.choose(state_.get(), cases, elsewhere_);
    code_.move_to(elsewhere_);
    code_.tail_call(shared_.table.function_of(state_.get()),
                    {machine_, frame_, input_.get(), state_.get()});
    code_.move_to(refuse_);
    hand_off(machine_, frame_, input_.get());
    code_.move_to(stopped_);
    code_.leave({0, 0});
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
    if (on_text == id) return input_.set(code_.call(shared_.text, {machine_, input_.get()}).first);
    if (on_text >= gap) return skip_indentation(has_children, may_end);
    input_.set(code_.call(program_.scanners.spaces, {input_.get()}).first);
    // A reference may stand for white space, and zero is the end of the input.
    const Value next = byte_at(input_.get());
    code_.when((next != '<') & (next != '&') & (next != 0), Odds::even, [&] { go_to(on_text); });
  }

  // Going on by the guess and not by the measure takes the vector's delay off the critical path.
  void skip_indentation(bool has_children, bool may_end) {
    const Value at = input_.get();
    const Value size = lowest_bit(~Window(at).in(space_bytes()));
    const Block skipped = code_.block("skipped");
    const auto try_guess = [&](Value guess, Odds odds) {
      input_.set(at + guess);
      code_.jump_if(size == guess, skipped, odds);
    };
    if (has_children) {
      try_guess(HEDGE_FIELD(native(), NativeFrame, child_indent).get(),
                may_end ? Odds::even : Odds::likely);
    }
    if (may_end) try_guess(HEDGE_FIELD(native(), NativeFrame, end_indent).get(), Odds::likely);
    input_.set(code_.call(program_.scanners.indentation, {frame_, at}).first);
    code_.jump(skipped);
    code_.move_to(skipped);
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
    const ElementId element = plan.case_elements[variant_of(tables_, taken, name)];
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
    ir::Results step;
    if (has_wide_choice_) {
      step = take_any_step(program_.scanners, machine_, frame_, input_.get(), refuse_, stopped_);
    } else {
      step = code_.call(shared_.any_step, {machine_, frame_, input_.get()});
      code_.require(step.first != 0, stopped_);
    }
    input_.set(step.first);
    state_.set(step.second);
    code_.jump(dispatch_);
  }

  const Program& program_;
  const Tables& tables_;
  const Shared& shared_;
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

Value StateTable::function_of(Value state) const {
  Code& code = *state.code;
  const Value id = load(ir::i32, code.address(state_functions) + 4 * state.as(ir::i64));
  return load(pointer, code.address(functions) + 8 * id.as(ir::i64));
}

void emit_content(const Program& program, const StateTable& table) {
  ir::Module& module = program.module;
  const Shared shared{table,
                      module.declare("any_step", {{pointer, ir::i32}, {pointer, pointer, pointer}}),
                      module.declare("text", {{pointer}, {pointer, pointer}})};
  emit_any_step({module, shared.any_step}, program.scanners);
  emit_text({module, shared.text}, program.scanners);
  for (const ModelId id : program.plan.models.ids()) ModelWriter(program, shared, id).write();
}

}  // namespace hedge::compiler
