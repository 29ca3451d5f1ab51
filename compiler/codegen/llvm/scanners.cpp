#include "compiler/codegen/llvm/scanners.h"

#include "compiler/codegen/llvm/quick_checks.h"

namespace hedge::compiler {
namespace {

using ir::pointer;
using native::window;

// Lead bytes that the next one or two make overlong, a surrogate, too large, U+FFFE or U+FFFF.
Value forbidden_sequences(Value input) {
  const Value first = load(ir::bytes(window), input);
  const Value second = load(ir::bytes(window), input + 1);
  const Value third = load(ir::bytes(window), input + 2);
  const Value is_low = second <= 0x9f;
  const Value is_lowest = second <= 0x8f;
  return bits_of(((first & 0xfe) == 0xc0) | (first >= 0xf5) | ((first == 0xe0) & is_low) |
                 ((first == 0xed) & ~is_low) | ((first == 0xf0) & is_lowest) |
                 ((first == 0xf4) & ~is_lowest) |
                 ((first == 0xef) & (second == 0xbf) & (third >= 0xbe)));
}

// Each lead byte says which of the next bytes must be continuations, and no other may be one.
void emit_characters(Code code) {
  const Variable input = code.variable(code.parameter(0));
  const Variable owed = code.variable(code.constant(ir::i64, 0));
  const Block fault = code.block("fault");
  const Block loop = code.begin("window");
  const Value at = input.get();
  const Window text(at);
  const Value bytes = load(ir::bytes(window), at);
  const ByteSet specials = (bytes_from(0, 0x1f) & ~space_bytes()) | bytes_in("<&");
  const Value stops = text.in(specials) | text.equal_to(code.parameter(1));
  // Doubling a byte brings its next bit to the top, where a vector is cheap to test.
  const auto top_bits = [](Value vector) { return bits_of(vector >= 0x80).as(ir::i64); };
  const Value twice = bytes + bytes;
  const Value four_times = twice + twice;
  const Value high = top_bits(bytes);
  const Value leads = high & top_bits(twice);
  const Value long_leads = leads & top_bits(four_times);
  const Value longest_leads = long_leads & top_bits(four_times + four_times);
  const Value expected = owed.get() | leads << 1 | long_leads << 2 | longest_leads << 3;
  const Value wrong = (expected ^ high ^ leads).as(ir::i32) | forbidden_sequences(at);
  code.require((wrong & (stops ^ (stops - 1))) == 0, fault);
  code.when(stops != 0, Odds::even, [&] { code.leave({at + lowest_bit(stops)}); });
  owed.set(expected >> window);
  input.set(at + window);
  code.jump(loop);

  code.move_to(fault);
  code.when(owed.get() == 0, Odds::even, [&] { code.leave({at}); });
  const Block back = code.begin("back_to_lead");
  input.set(input.get() - 1);
  code.jump_if(byte_at(input.get()) < 0xc0, back);
  code.leave({input.get()});
}

void emit_any_text(Code code, const Scanners& scanners) {
  const Value machine = code.parameter(0);
  const Variable input = code.variable(code.parameter(1));
  const Block stop = code.block("stop");
  const Block loop = code.begin("piece");
  const Value at = code.call(scanners.characters, {input.get(), code.parameter(2)}).first;
  code.when(byte_at(at) == '&', Odds::even, [&] {
    input.set(call_service(machine, &native::Services::skip_reference, {at}));
    code.branch(input.get() != 0, loop, stop, Odds::likely);
  });
  input.set(at + 1);
  code.jump_if(byte_at(at) != ']', stop, Odds::likely);
  code.branch(starts_with(at, "]]>"), stop, loop, Odds::unlikely);
  code.move_to(stop);
  code.leave({at});
}

// From `start`: goes on at the first `mark`, which is one byte twice and perhaps more.
Value find_mark(const Scanners& scanners, Value start, std::string_view mark, Block refused) {
  Code& code = *start.code;
  const Variable input = code.variable(start);
  const Block loop = code.begin("piece");
  const Value at = code.call(scanners.characters, {input.get(), mark[0]}).first;
  code.when(~starts_with(at, mark), Odds::even, [&] {
    input.set(at + 1);
    code.branch((byte_at(at) == mark[0]) | is_one_of(byte_at(at), "<&"), loop, refused,
                Odds::likely);
  });
  return at;
}

void emit_section(Code code, const Scanners& scanners) {
  const Value input = code.parameter(0);
  const Block refuse = code.block("refuse");
  code.when(starts_with(input, "<!--"), Odds::even, [&] {
    const Value end = find_mark(scanners, input + 4, "--", refuse);
    code.require(byte_at(end + 2) == '>', refuse);
    code.leave({end + 3});
  });
  code.require(code.parameter(1) & starts_with(input, "<![CDATA["), refuse);
  code.leave({find_mark(scanners, input + 9, "]]>", refuse) + 3});
  code.move_to(refuse);
  code.leave({0});
}

void emit_sections(Code code, const Scanners& scanners) {
  const Value machine = code.parameter(0);
  const Value type = code.parameter(2);
  const Variable input = code.variable(code.parameter(1));
  const Block refuse = code.block("refuse");
  const Block loop = code.begin("piece");
  const Value at = code.call(scanners.text, {machine, input.get()}).first;
  code.when(~starts_with(at, "</"), Odds::even, [&] {
    input.set(code.call(scanners.section, {at, true}).first);
    code.branch(input.get() != 0, loop, refuse, Odds::likely);
  });
  code.when(type != none<ValueTypeId>, Odds::even, [&] {
    const Value is_valid =
        call_service(machine, &native::Services::accepts,
                     {machine, type, code.parameter(1), at, native::TextSyntax::sections});
    code.require(is_valid != 0, refuse);
  });
  code.leave({at});
  code.move_to(refuse);
  code.leave({0});
}

void emit_text(Code code, const Scanners& scanners) {
  const RunEnd stop = skip_run(code.parameter(1), harmless_bytes(TextPlace::content), wide_window);
  const Value index = lowest_bit(stop.window.equal_to('<'));
  code.when(index == stop.index, Odds::likely, [&] { code.leave({stop.start + index}); });
  code.tail_call(scanners.any_text, {code.parameter(0), stop.start + stop.index, ']'});
}

void emit_spaces(Code code) { code.leave({skip_spaces(code.parameter(0))}); }

void emit_indentation(Code code) {
  const Value end = skip_spaces(code.parameter(1));
  const Value guess =
      select(starts_with(end, "</"), code.constant(ir::i64, offsetof(Frame, native.end_indent)),
             offsetof(Frame, native.child_indent));
  store(code.parameter(0) + guess, (end - code.parameter(1)).as(ir::i32));
  code.leave({end});
}

}  // namespace

RunEnd skip_run(Value input, const ByteSet& set, std::size_t width) {
  Code& code = *input.code;
  const Variable next = code.variable(input);
  const Block loop = code.begin("run");
  const Value start = next.get();
  const Window bytes(start, width);
  const Value others = ~bytes.in(set);
  code.when(others == 0, Odds::even, [&] {
    next.set(start + width);
    code.jump(loop);
  });
  return {start, bytes, lowest_bit(others)};
}

Value skip_spaces(Value input) {
  const RunEnd end = skip_run(input, space_bytes(), window);
  return end.start + end.index;
}

Scanners emit_scanners(ir::Module& module) {
  const Scanners scanners{
      .characters = module.declare("characters", {{pointer}, {pointer, ir::i8}}),
      .any_text = module.declare("any_text", {{pointer}, {pointer, pointer, ir::i8}}),
      .section = module.declare("section", {{pointer}, {pointer, ir::flag}}),
      .sections = module.declare("sections", {{pointer}, {pointer, pointer, ir::i32}}),
      .text = module.declare("text", {{pointer}, {pointer, pointer}}),
      .spaces = module.declare("spaces", {{pointer}, {pointer}}),
      .indentation = module.declare("indentation", {{pointer}, {pointer, pointer}}),
  };
  emit_characters({module, scanners.characters});
  emit_any_text({module, scanners.any_text}, scanners);
  emit_section({module, scanners.section}, scanners);
  emit_sections({module, scanners.sections}, scanners);
  emit_text({module, scanners.text}, scanners);
  emit_spaces({module, scanners.spaces});
  emit_indentation({module, scanners.indentation});
  return scanners;
}

}  // namespace hedge::compiler
