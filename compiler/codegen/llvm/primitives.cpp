#include "compiler/codegen/llvm/primitives.h"

#include <algorithm>
#include <bit>
#include <map>
#include <optional>

namespace hedge::compiler {
namespace {

using native::CachedName;
using native::Machine;
using native::PrefixSlot;

using Range = std::pair<std::uint8_t, std::uint8_t>;

std::vector<Range> ranges_of(const ByteSet& set) {
  std::vector<Range> ranges;
  for (std::size_t byte = 0; byte < set.size(); ++byte) {
    if (!set[byte]) continue;
    if (byte == 0 || !set[byte - 1]) ranges.emplace_back(byte, byte);
    ranges.back().second = byte;
  }
  return ranges;
}

// A table that maps exactly the members to themselves, if no two share their low half.
std::optional<std::string> identity_table(const ByteSet& set) {
  constexpr char unused = '\x80';
  std::string table(16, unused);
  for (std::size_t byte = 0; byte < set.size(); ++byte) {
    if (!set[byte]) continue;
    if (table[byte % 16] != unused) return std::nullopt;
    table[byte % 16] = static_cast<char>(byte);
  }
  return table;
}

Value in_ranges(Value vector, const std::vector<Range>& ranges) {
  Value found = vector.code->constant({1, vector.type().lanes}, 0);
  for (const auto& [first, last] : ranges) {
    found = found | (first == last ? vector == first : vector - first <= last - first);
  }
  return bits_of(found);
}

Value in_set(Value vector, const ByteSet& set) {
  const std::vector<Range> ranges = ranges_of(set);
  if (ranges.size() <= 1 || !vector.code->can_look_up()) return in_ranges(vector, ranges);
  if (const auto table = identity_table(set)) return bits_of(look_up(*table, vector) == vector);
  // The low half of a byte picks a row of the set, and the high half a bit of that.
  std::string rows(16, 0);
  std::string columns(16, 0);
  for (std::size_t byte = 0; byte < set.size(); ++byte) {
    columns[byte / 16] = static_cast<char>(1 << byte / 16);
    if (set[byte]) rows[byte % 16] |= columns[byte / 16];
  }
  return ~bits_of((look_up(rows, vector) & look_up(columns, vector >> 4)) == 0);
}

}  // namespace

Window::Window(Value address, std::size_t size) {
  const std::size_t width = address.code->level() == CpuLevel::v4 ? size : native::window;
  for (std::size_t offset = 0; offset < size; offset += width) {
    parts_.push_back(load(ir::bytes(width), address + offset));
  }
}

template <class F>
Value Window::gather(F&& test) const {
  const std::uint32_t width = parts_[0].type().lanes;
  const ir::Type type{static_cast<std::uint32_t>(width * parts_.size())};
  Value bits = test(0).as(type);
  for (std::size_t i = 1; i < parts_.size(); ++i) bits = bits | test(i).as(type) << i * width;
  return bits;
}

Value Window::equal_to(ir::Operand byte) const {
  const Value bytes = splat(parts_[0].code->constant(ir::i8, byte), parts_[0].type().lanes);
  return gather([&](std::size_t i) { return bits_of(parts_[i] == bytes); });
}

Value Window::equal_to(const Window& other) const {
  return gather([&](std::size_t i) { return bits_of(parts_[i] == other.parts_[i]); });
}

Value Window::in(const ByteSet& set) const {
  return gather([&](std::size_t i) { return in_set(parts_[i], set); });
}

Value below(Value mask, Value count) { return mask & ((1 << count.as(mask.type())) - 1); }

// Words may overlap, so that none needs a mask.
Value difference(Value address, std::string_view text) {
  const std::size_t width = std::min<std::size_t>(std::bit_floor(text.size()), 8);
  const ir::Type type{static_cast<std::uint32_t>(8 * width)};
  Value total = address.code->constant(type, 0);
  for (std::size_t done = 0; done < text.size(); done += width) {
    const std::size_t offset = std::min(done, text.size() - width);
    std::uint64_t word = 0;
    std::memcpy(&word, text.data() + offset, width);
    total = total | (load(type, address + offset) ^ word);
  }
  return total;
}

Value starts_with(Value address, std::string_view text) { return difference(address, text) == 0; }

void match_constant(Value address, Value head, std::string_view text, Block mismatch) {
  const std::size_t size = std::min<std::size_t>(text.size(), 4);
  std::uint32_t expected = 0;
  std::memcpy(&expected, text.data(), size);
  address.code->jump_if((head & UINT32_MAX >> (32 - 8 * size)) != expected, mismatch);
  if (size == text.size()) return;
  const std::size_t offset = text.size() <= 8   ? text.size() - 4
                             : text.size() < 12 ? text.size() - 8
                                                : 4;
  address.code->require(starts_with(address + offset, text.substr(offset)), mismatch);
}

Value is_one_of(Value byte, std::string_view set) {
  std::uint64_t members = 0;
  for (const char member : set) members |= std::uint64_t{1} << member;
  const Value index = byte.as(ir::i64);
  return (index < 64) & ((members >> (index & 63) & 1) != 0);
}

PrefixMatch match_prefix(Value slots, NamespaceId space, Value address) {
  const Value slot = slots + index_of(space) * sizeof(PrefixSlot);
  const ir::Type type = ir::bytes(PrefixSlot::capacity);
  const Value masked = load(type, address) & load(type, slot + offsetof(PrefixSlot, mask));
  return {bits_of(masked != load(type, slot + offsetof(PrefixSlot, bytes))) == 0,
          address + HEDGE_FIELD(slot, PrefixSlot, size).get()};
}

FoundName find_name(Value machine, Value name, const ByteSet& ends, Value context,
                    const std::function<Value(Value home)>& on_miss, Block refused) {
  Code& code = *machine.code;
  const Window written(name);
  const Value size = lowest_bit(written.in(ends));
  const Value key = native::name_key(context, size);

  const Value tail_size = minimum(size, 8).as(ir::i64);
  const Value tail = load(ir::i64, name + (size.as(ir::i64) - tail_size))
                     << ((0 - 8 * tail_size) & 63);
  const Value home = native::cache_home(tail, key.as(ir::i64));
  const Value first = machine + (offsetof(Machine, cache) + home * sizeof(CachedName));

  const Value prefix = HEDGE_FIELD(first, CachedName, prefix).get().as(ir::i64);
  const Value space = load(ir::i32, machine + (offsetof(Machine, prefix_spaces) + 4 * prefix));
  const Value unlike = below(~written.equal_to(Window(first)), size & (native::window - 1)) |
                       (HEDGE_FIELD(first, CachedName, key).get() ^ key) |
                       (HEDGE_FIELD(first, CachedName, space).get() ^ space);
  const Variable entry = code.variable(first);
  const Variable end = code.variable(name + size);
  code.when(unlike != 0, Odds::unlikely, [&] {
    const Value found = on_miss(home.as(ir::i32));
    code.require(found != 0, refused);
    entry.set(found);
    end.set(name + native::size_in_key(HEDGE_FIELD(found, CachedName, key).get()));
  });
  return {entry.get(), end.get()};
}

Value match_end_tag(Value machine, Value input, Value name, Value size, Block mismatch) {
  Code& code = *machine.code;
  const Block unusual = code.block("unusual_end_tag");
  const Block matched = code.block("end_tag_matched");
  code.require(size < native::window, unusual);
  const Value last = input + (size + 2);
  const Variable end = code.variable(last + 1);
  code.require(below(~Window(input + 2).equal_to(Window(name)), size) == 0, unusual);
  code.branch(byte_at(last) == '>', matched, unusual, Odds::likely);

  code.move_to(unusual);
  end.set(call_service(machine, &native::Services::skip_end_tag, {input, name, size}));
  code.branch(end.get() != 0, matched, mismatch, Odds::likely);
  code.move_to(matched);
  return end.get();
}

Value match_own_end_tag(Value machine, Value frame, Value input, Block mismatch) {
  return match_end_tag(machine, input, HEDGE_FIELD(frame, Frame, tag).get(),
                       HEDGE_FIELD(frame, Frame, tag_size).get(), mismatch);
}

Value holds(const Tables& tables, GuardId guard, Value registers) {
  const auto read = [&](std::uint32_t index) { return load(ir::i64, registers + 8 * index); };
  Value all = registers.code->constant(ir::flag, true);
  for (const tables::RegisterTest& test : tables.register_tests[tables.guards[guard]]) {
    Value passes = test.low > test.high ? registers.code->constant(ir::flag, false)
                                        : read(test.reg) - test.low <= test.high - test.low;
    if (test.only_if_reg != no_index)
      passes = passes | (read(test.only_if_reg) != test.only_if_value);
    all = all & passes;
  }
  return all;
}

Value all_exits_hold(const Tables& tables, StateId state, Value registers) {
  std::map<TypeId, Value> ends;
  for (const tables::Exit& exit : tables.exits[tables.states[state].exits]) {
    const Value passes = holds(tables, exit.guard, registers);
    const auto [entry, added] = ends.try_emplace(exit.type, passes);
    if (!added) entry->second = entry->second | passes;
  }
  Value all = registers.code->constant(ir::flag, true);
  for (const auto& [type, passes] : ends) all = all & passes;
  return all;
}

void stop_at(Value machine, Value frame, Value input) {
  HEDGE_FIELD(machine, Machine, stop).set(input);
  HEDGE_FIELD(machine, Machine, top).set(frame);
}

void hand_off(Value machine, Value frame, Value input) {
  stop_at(machine, frame, input);
  machine.code->leave({0, 0});
}

}  // namespace hedge::compiler
