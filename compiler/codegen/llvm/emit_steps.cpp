#include "compiler/codegen/llvm/emit_steps.h"

#include <algorithm>

namespace hedge::compiler {
namespace {

using ir::pointer;
using native::CachedName;
using native::Machine;
using native::Services;
using native::TypedChild;

struct StateRecord {
  ResultId result;  // none if the element cannot end here, or if registers have a say
  StateId on_text;
  std::uint32_t takes_cdata;
  std::uint32_t takes_nothing;
};

ir::Data describe_states(const Tables& tables, const Plan& plan) {
  std::vector<StateRecord> records;
  for (const StateId id : plan.result_of.ids()) {
    const tables::State& state = tables.states[id];
    const bool is_guarded = std::ranges::any_of(
        tables.exits[state.exits], [](const tables::Exit& exit) { return exit.guard != always; });
    records.push_back({is_guarded ? none<ResultId> : plan.result_of[id], state.on_text,
                       state.on_text == id && state.spacing == Spacing::any,
                       state.spacing == Spacing::nothing});
  }
  return data_of<StateRecord>(records);
}

}  // namespace

Value StateTable::function_of(Value state) const {
  Code& code = *state.code;
  const Value id = load(ir::i32, code.address(state_functions) + 4 * state.as(ir::i64));
  return load(pointer, code.address(functions) + 8 * id.as(ir::i64));
}

// A reference may stand for white space, and zero is the end of the input.
Value starts_text(Value input) {
  const Value next = byte_at(input);
  return (next != '<') & (next != '&') & (next != 0);
}

Steps::Steps(const Program& program, const StateTable& table)
    : program_(program),
      table_(table),
      records_(program.module.define("states", describe_states(program.tables, program.plan))),
      any_step_(
          program.module.declare("any_step", {{pointer, ir::i32}, {pointer, pointer, pointer}})) {
  emit_any_step({program.module, any_step_});
  if (program.tables.header[0].xsi_type != none<NameId>) {
    typed_step_ = program.module.declare("typed_step", content_signature());
    emit_typed_step({program.module, typed_step_});
  }
  emit_shared_model({program.module, program.models[shared_model]});
  emit_watched_content({program.module, program.watched_content});
}

Value Steps::record_of(Value state) const {
  return state.code->address(records_) + sizeof(StateRecord) * state.as(ir::i64);
}

ir::Results Steps::take_any_step(Value machine, Value frame, Value input, Block stopped) const {
  Code& code = *machine.code;
  const Value state = HEDGE_FIELD(frame, Frame, state).get();
  const Variable end = code.variable(pointer);
  const Variable target = code.variable(state);
  const Block refused = code.block("refuse");
  const Block done = code.block("step_taken");
  code.require(byte_at(input) == '<', refused);
  code.when(byte_at(input + 1) == '!', Odds::unlikely, [&] {
    const Value takes_cdata = HEDGE_FIELD(record_of(state), StateRecord, takes_cdata).get() != 0;
    end.set(code.call(program_.scanners.section, {input, takes_cdata}).first);
    code.branch(end.get() != 0, done, refused, Odds::likely);
  });

  const auto ask = [&](Value home) {
    return call_service(machine, &Services::find_child, {machine, frame, input + 1, home});
  };
  const Value context = native::child_context(state);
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
  code.move_to(refused);
  stop_at(machine, frame, input);
  code.jump(stopped);
  code.move_to(done);
  return {end.get(), target.get()};
}

ir::Results Steps::call_any_step(Value machine, Value frame, Value input, Block stopped) const {
  const ir::Results step = machine.code->call(any_step_, {machine, frame, input});
  machine.code->require(step.first != 0, stopped);
  return step;
}

void Steps::emit_any_step(Code code) const {
  const Block stopped = code.block("stopped");
  const auto [end, target] =
      take_any_step(code.parameter(0), code.parameter(1), code.parameter(2), stopped);
  code.leave({end, target});
  code.move_to(stopped);
  code.leave({0, 0});
}

// Going on by the guess and not by the measure takes the vector's delay off the critical path.
Value Steps::skip_indentation(Value frame, Value input, bool has_children, bool may_end) const {
  Code& code = *frame.code;
  const Value guesses = frame + offsetof(Frame, native);
  const Value size = lowest_bit(~Window(input).in(space_bytes()));
  const Variable end = code.variable(pointer);
  const Block skipped = code.block("skipped");
  const auto try_guess = [&](Value guess, Odds odds) {
    end.set(input + guess);
    code.jump_if(size == guess, skipped, odds);
  };
  if (has_children) {
    try_guess(HEDGE_FIELD(guesses, NativeFrame, child_indent).get(),
              may_end ? Odds::even : Odds::likely);
  }
  if (may_end) try_guess(HEDGE_FIELD(guesses, NativeFrame, end_indent).get(), Odds::likely);
  end.set(code.call(program_.scanners.indentation, {frame, input}).first);
  code.jump(skipped);
  code.move_to(skipped);
  return end.get();
}

void Steps::go_on_in(Value state, Value machine, Value frame, Value input) const {
  machine.code->tail_call(table_.function_of(state), {machine, frame, input, state});
}

void Steps::leave_stopped(Value machine, Value frame) const {
  if (!typed_step_) return machine.code->leave({0, 0});
  machine.code->tail_call(typed_step_, {machine, frame, 0, 0});
}

// A child with an xsi:type is refused at first, so that the others pay nothing for it.
void Steps::emit_typed_step(Code code) const {
  const Value machine = code.parameter(0);
  const Value frame = code.parameter(1);
  const Block stopped = code.block("stopped");
  code.require(HEDGE_FIELD(machine, Machine, top).get() == frame, stopped);
  const Value child = call_service(machine, &Services::find_typed_child, {machine, frame});
  code.require(child != 0, stopped);
  const Value tag = HEDGE_FIELD(machine, Machine, stop).get();
  const Value name_end = tag + (HEDGE_FIELD(child, TypedChild, name_size).get() + 1);
  const Value target = HEDGE_FIELD(child, TypedChild, target).get();
  const Value end =
      code.call(HEDGE_FIELD(child, TypedChild, function).get(), element_signature(),
                {machine, frame, tag, name_end, HEDGE_FIELD(child, TypedChild, name).get()})
          .first;
  code.require(end != 0, stopped);
  go_on_in(target, machine, frame, end);
  code.move_to(stopped);
  code.leave({0, 0});
}

void Steps::emit_watched_content(Code code) const {
  const Value machine = code.parameter(0);
  const Value frame = code.parameter(1);
  const Value state = code.parameter(3);
  const ir::Results ended = code.call(table_.function_of(state), content_signature(),
                                      {machine, frame, code.parameter(2), state});
  code.when(ended.first != 0, Odds::likely,
            [&] { call_service(machine, &Services::announce_end, {machine, frame, ended.first}); });
  code.leave({ended.first, ended.second});
}

// One step, as a state's own block would take it.
void Steps::emit_shared_model(Code code) const {
  const Value machine = code.parameter(0);
  const Value frame = code.parameter(1);
  const Variable input = code.variable(code.parameter(2));
  const Value state = code.parameter(3);
  const Value record = record_of(state);
  const Value on_text = HEDGE_FIELD(record, StateRecord, on_text).get();
  const Value takes_nothing = HEDGE_FIELD(record, StateRecord, takes_nothing).get() != 0;
  const Block at_tag = code.block("tag");
  const Block refuse = code.block("refuse");
  const Block stopped = code.block("stopped");
  HEDGE_FIELD(frame, Frame, state).set(state);
  code.jump_if(takes_nothing, at_tag, Odds::unlikely);
  code.when(on_text == state, Odds::even, [&] {
    input.set(code.call(program_.scanners.text, {machine, input.get()}).first);
    code.jump(at_tag);
  });
  input.set(skip_indentation(frame, input.get(), true, true));
  code.jump_if(on_text >= gap, at_tag, Odds::likely);
  input.set(code.call(program_.scanners.spaces, {input.get()}).first);
  code.jump_if(~starts_text(input.get()), at_tag);
  go_on_in(on_text, machine, frame, input.get());

  code.move_to(at_tag);
  code.when(starts_with(input.get(), "</"), Odds::even, [&] {
    const Value result = HEDGE_FIELD(record, StateRecord, result).get();
    code.require(result != none<ResultId>, refuse);
    code.leave({match_own_end_tag(machine, frame, input.get(), refuse), result});
  });
  code.require(~takes_nothing, refuse);
  const auto [end, target] = take_any_step(machine, frame, input.get(), stopped);
  go_on_in(target, machine, frame, end);

  code.move_to(refuse);
  hand_off(machine, frame, input.get());
  code.move_to(stopped);
  leave_stopped(machine, frame);
}

}  // namespace hedge::compiler
