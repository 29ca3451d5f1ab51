#include "compiler/codegen/llvm/emit_values.h"

namespace hedge::compiler {

using native::TextSyntax;

ir::Function ValueFunctions::function_for(const ValueRule& rule, TextPlace place) {
  const auto [entry, added] = functions_.try_emplace({rule, place});
  if (!added) return entry->second;
  const std::string kind = place == TextPlace::content ? "content_value." : "attribute_value.";
  const values::Type& first =
      tables_.types[rule.tests[0].empty() ? ValueTypeId{} : rule.tests[0][0]];
  entry->second =
      module_.declare(kind + std::string(text_of(tables_.text, first.name)), signature());
  emit_body({module_, entry->second}, entry->first);
  return entry->second;
}

CheckedText ValueFunctions::read(const ValueRule& rule, TextPlace place, Value machine, Value input,
                                 Block refused) {
  Code& code = *machine.code;
  const auto [end, failed] = code.call(function_for(rule, place), {machine, input});
  code.require(end != 0, refused);
  return {end, rule.tests.size() == 1 ? code.constant(ir::i32, 0) : failed};
}

void ValueFunctions::emit_body(Code code, const Key& key) {
  const auto& [rule, place] = key;
  const bool is_quoted = place == TextPlace::attribute;
  const Value machine = code.parameter(0);
  const Value begin = code.parameter(1) + is_quoted;
  const Value terminator = is_quoted ? byte_at(code.parameter(1)) : code.constant(ir::i8, '<');
  const Block refuse = code.block("refuse");
  if (is_quoted) code.require((terminator == '"') | (terminator == '\''), refuse);

  const QuickChecks quick = find_quick_checks(tables_, rule, place);
  const Variable well_formed = code.variable(begin);
  for (const quick::Check& check : quick.checks) {
    const Block next = code.block("not_quick");
    const auto [end, failed] =
        emit_quick_check(module_, check, begin, terminator, well_formed, next);
    code.leave({end + is_quoted, failed});
    code.move_to(next);
  }

  if (rule.tests.size() > 1) {
    try_each_test(key, machine, code.parameter(1));
  } else {
    scan_and_ask(key, quick, {machine, begin, terminator, well_formed.get()}, refuse);
  }
  code.move_to(refuse);
  code.leave({0, 0});
}

void ValueFunctions::try_each_test(const Key& key, Value machine, Value input) {
  const auto& [rule, place] = key;
  Code& code = *machine.code;
  Value end = code.constant(ir::pointer, 0);
  Value failed = code.constant(ir::i32, 0);
  for (std::size_t i = 0; i < rule.tests.size(); ++i) {
    const Value own = code.call(function_for({{rule.tests[i]}}, place), {machine, input}).first;
    end = select(own != 0, own, end);
    failed = failed | (own == 0).as(ir::i32) << i;
  }
  code.leave({end, failed});
}

void ValueFunctions::scan_and_ask(const Key& key, const QuickChecks& quick, const Text& text,
                                  Block refuse) const {
  const auto& [rule, place] = key;
  const auto& [machine, begin, terminator, well_formed] = text;
  const bool is_quoted = place == TextPlace::attribute;
  Code& code = *machine.code;
  const Value general_syntax =
      code.constant(ir::i32, is_quoted ? TextSyntax::attribute : TextSyntax::content);
  const Variable syntax = code.variable(general_syntax);
  const Variable end = code.variable(well_formed);
  if (!quick.takes_any_text) {
    const RunEnd plain = skip_run(begin, plain_bytes(place), native::window);
    end.set(plain.start + plain.index);
    syntax.set(TextSyntax::plain);
  }
  code.when(byte_at(end.get()) != terminator, Odds::even, [&] {
    const Value stop = is_quoted ? terminator : code.constant(ir::i8, ']');
    end.set(code.call(scanners_.any_text, {machine, end.get(), stop}).first);
    syntax.set(general_syntax);
    code.require(byte_at(end.get()) == terminator, refuse);
  });
  if (quick.takes_any_text) {
    code.when(end.get() - begin - 1 < quick.longest, Odds::likely,
              [&] { code.leave({end.get() + is_quoted, 0}); });
  }
  for (const ValueTypeId type : rule.tests[0]) {
    const Value accepts = call_service(machine, &native::Services::accepts,
                                       {machine, type, begin, end.get(), syntax.get()});
    code.when(accepts != 0, Odds::likely, [&] { code.leave({end.get() + is_quoted, 0}); });
  }
  code.jump(refuse);
}

}  // namespace hedge::compiler
