// Invariant: nothing that the tables can see changes until all that may be refused has been read.
// So every refusal goes back to the `<`.
#include "compiler/codegen/llvm/emit_elements.h"

#include "compiler/codegen/llvm/emit_starts.h"
#include "runtime/values/value_checker.h"

namespace hedge::compiler {
namespace {

using native::Machine;
using native::Services;

class ElementWriter {
 public:
  ElementWriter(const Program& program, ElementId id, ValueFunctions& values)
      : program_(program),
        tables_(program.tables),
        element_(program.plan.elements[id]),
        values_(values),
        code_(program.module, program.elements[id]),
        machine_(code_.parameter(0)),
        parent_(code_.parameter(1)),
        tag_(code_.parameter(2)),
        name_end_(code_.parameter(3)),
        name_(code_.parameter(4)),
        frame_(parent_ + sizeof(Frame)),
        refuse_(code_.block("refuse")) {}

  void write(AttributeFunctions& attributes) {
    std::vector<Block> starts;
    for (std::size_t i = 0; i < element_.starts.size(); ++i) starts.push_back(code_.block("start"));
    const Variable close = code_.variable(name_end_);
    const Variable bits =
        code_.variable(code_.constant(AttributeFunctions::bits_type(element_.tag.set), 0));
    const Value no_bits = code_.constant(bits.get().type(), 0);
    const Odds bare = element_.tag.set.attributes.empty() ? Odds::likely : Odds::even;
    code_.when(byte_at(name_end_) == '>', bare,
               [&] { formulas(no_bits).choose_start(element_, starts, refuse_); });
    const auto [end, found] = attributes.read(element_.tag.set, machine_, name_end_);
    code_.require(end != 0, refuse_);
    close.set(end);
    bits.set(found);
    formulas(found).choose_start(element_, starts, refuse_);

    for (std::size_t i = 0; i < starts.size(); ++i) {
      code_.move_to(starts[i]);
      const StartPlan& start = element_.starts[i];
      if (start.leaf) {
        write_leaf(start, close.get());
      } else {
        write_content(start, close.get(), bits.get());
      }
    }
    code_.move_to(refuse_);
    hand_off(machine_, parent_, tag_);
  }

 private:
  TagFormulas formulas(Value bits) const { return {tables_, element_.tag, bits}; }
  Value name_size() const { return name_end_ - tag_ - 1; }
  static Value native_of(Value frame) { return frame + offsetof(Frame, native); }

  void write_leaf(const StartPlan& plan, Value close) {
    const Leaf& leaf = *plan.leaf;
    const Variable end = code_.variable(close + 2);
    const Variable text_end = code_.variable(close + 1);
    const std::optional<std::uint32_t> if_empty = failed_tests(tables_.values, leaf.value, "");
    const Variable failed = code_.variable(code_.constant(ir::i32, if_empty.value_or(0)));
    const Block read = code_.block("leaf_read");
    const bool may_be_empty = if_empty && *if_empty != leaf.value.all_failed();
    code_.require(byte_at(close) == '>', may_be_empty ? read : refuse_);
    const CheckedText text = read_text(leaf, close + 1);
    end.set(match_end_tag(machine_, text.end, tag_ + 1, name_size(), refuse_));
    text_end.set(text.end);
    failed.set(text.failed);
    code_.jump(read);

    code_.move_to(read);
    const Value result = result_of(leaf, failed.get());

    if (leaf.identity_type != none<ValueTypeId>) {
      // A longer value is the table engine's, which holds it to the limit on tokens.
      code_.require(text_end.get() - close <= native::longest_identity_value, refuse_);
    }
    count_sibling();
    announce_leaf(plan, close, text_end.get(), end.get());
    code_.leave({end.get(), result});
  }

  // Up to the `</`.
  CheckedText read_text(const Leaf& leaf, Value begin) {
    const bool is_free_text = leaf.free_text != none<ValueTypeId>;
    const Block otherwise = is_free_text ? code_.block("sections") : refuse_;
    const CheckedText text =
        values_.read(leaf.value, TextPlace::content, machine_, begin, otherwise);
    code_.require(byte_at(text.end + 1) == '/', otherwise);
    if (!is_free_text) return text;
    const Variable end = code_.variable(text.end);
    const Block done = code_.block();
    code_.jump(done);
    code_.move_to(otherwise);
    const ValueTypeId type =
        accepts_any_text(tables_.values, leaf.free_text) ? none<ValueTypeId> : leaf.free_text;
    end.set(code_.call(program_.scanners.sections, {machine_, begin, type}).first);
    code_.branch(end.get() != 0, done, refuse_, Odds::likely);
    code_.move_to(done);
    return {end.get(), text.failed};
  }

  Value result_of(const Leaf& leaf, Value failed) {
    if (leaf.value.tests.size() == 1) failed = code_.constant(ir::i32, 0);
    Value result = code_.constant(ir::i32, none<ResultId>);
    for (const auto& [tests, id] : leaf.results) result = select(failed == tests, id, result);
    code_.require(result != none<ResultId>, refuse_);
    return result;
  }

  void write_content(const StartPlan& plan, Value close, Value bits) {
    const tables::Start& start = *plan.start;
    const Value registers = HEDGE_FIELD(native_of(parent_), NativeFrame, registers_end).get();
    start_registers(start, registers, bits);
    code_.when(byte_at(close) != '>', Odds::even, [&] {
      const ResultId result = program_.plan.result_of[start.state];
      if (result == none<ResultId>) return code_.jump(refuse_);
      code_.require(all_exits_hold(tables_, start.state, registers), refuse_);
      count_sibling();
      announce_leaf(plan, close, close, close + 2);
      code_.leave({close + 2, result});
    });

    code_.require(frame_ <= HEDGE_FIELD(machine_, Machine, last_parent).get(), refuse_);
    count_sibling();
    describe_frame();
    const Value own = native_of(frame_);
    HEDGE_FIELD(own, NativeFrame, stamp)
        .set(tag_.as(ir::i64) + HEDGE_FIELD(machine_, Machine, stamp_bias).get());
    HEDGE_FIELD(own, NativeFrame, child_counts).set(counts() + 8 * tables_.names.size());
    if (tables_.header[0].most_registers != 0) {
      HEDGE_FIELD(own, NativeFrame, registers_end)
          .set(registers + 8 * tables_.states[start.state].register_count);
    }

    const ir::Function content = program_.models[program_.plan.model_of[start.state]];
    const std::vector<ir::Operand> arguments{machine_, frame_, close + 1, start.state};
    when_announced(plan, [&] {
      const Value wants_end = call_service(machine_, &Services::announce_start,
                                           {machine_, frame_, facts_of(plan), close});
      code_.when(wants_end != 0, Odds::even,
                 [&] { code_.tail_call(program_.watched_content, arguments); });
    });
    code_.tail_call(content, arguments);
  }

  void start_registers(const tables::Start& start, Value registers, Value bits) {
    TagFormulas tag = formulas(bits);
    std::size_t next = 0;
    for (const VariantId id : tables_.variant_ids[start.variants]) {
      const tables::Variant& variant = tables_.variants[id];
      const auto conditions = tables_.formula_operands[variant.conditions];
      for (std::size_t i = 0; i < variant.registers.count; ++i) {
        const FormulaId condition = i < conditions.size() ? conditions[i] : formula_false;
        store(registers + 8 * next++, tag.holds(variant.type, condition).as(ir::i64));
      }
    }
  }

  Value counts() const { return HEDGE_FIELD(native_of(parent_), NativeFrame, child_counts).get(); }

  // As ElementStack::count_child does.
  void count_sibling() {
    if (element_.has_any_name) {
      call_service(machine_, &Services::count_child,
                   {machine_, parent_, name_, tag_ + 1, name_size()});
      return;
    }
    const Field count{counts() + 8 * name_.as(ir::i64), ir::i64};
    count.set(native::next_sibling_count(
        count.get(), HEDGE_FIELD(native_of(parent_), NativeFrame, stamp).get()));
  }

  void describe_frame() {
    HEDGE_FIELD(frame_, Frame, name).set(name_);
    HEDGE_FIELD(frame_, Frame, tag).set(tag_ + 1);
    HEDGE_FIELD(frame_, Frame, tag_size).set(name_size());
    HEDGE_FIELD(frame_, Frame, offset)
        .set(tag_.as(ir::i64) + HEDGE_FIELD(machine_, Machine, offset_bias).get());
  }

  Value facts_of(const StartPlan& start) {
    return code_.address(program_.element_facts) + start.facts * sizeof(native::ElementFacts);
  }

  // What IDs and keys need is known here. What other observers watch is known only at run time.
  void when_announced(const StartPlan& start, const std::function<void()>& announce) {
    const native::ElementFacts& facts = program_.plan.element_facts[start.facts];

    const bool is_always = facts.is_on_key_path != 0 || facts.constraints.count != 0 ||
                           facts.identity_defaults.count != 0 ||
                           facts.identity_type != none<ValueTypeId>;
    if (is_always) return announce();
    Value reasons =
        byte_at(HEDGE_FIELD(machine_, Machine, watched_names).get() + name_.as(ir::i64));
    if (element_.tag.set.has_identity_attributes()) {
      reasons = reasons | HEDGE_FIELD(machine_, Machine, identity_attribute_count).get().as(ir::i8);
    }
    code_.when(reasons != 0, Odds::unlikely, announce);
  }

  void announce_leaf(const StartPlan& start, Value close, Value text_end, Value end) {
    when_announced(start, [&] {
      describe_frame();
      call_service(machine_, &Services::announce_leaf,
                   {machine_, frame_, facts_of(start), close, text_end, end});
    });
  }

  const Program& program_;
  const Tables& tables_;
  const Element& element_;
  ValueFunctions& values_;
  Code code_;
  const Value machine_;
  const Value parent_;
  const Value tag_;
  const Value name_end_;
  const Value name_;
  const Value frame_;
  const Block refuse_;
};

}  // namespace

void emit_element(const Program& program, ElementId element, AttributeFunctions& attributes,
                  ValueFunctions& values) {
  ElementWriter(program, element, values).write(attributes);
}

}  // namespace hedge::compiler
