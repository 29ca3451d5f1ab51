// The small pieces of code that all parts of the generator write: compares of bytes, fields of the
// runtime's records, and calls of its services.
//
// The input ends in enough zeros for any load here, and no test takes a zero for input.
#pragma once

#include <cstddef>
#include <cstring>
#include <string_view>

#include "compiler/codegen/llvm/byte_set.h"
#include "compiler/codegen/llvm/ir.h"
#include "runtime/format/tables.h"
#include "runtime/native/abi/indexing.h"
#include "runtime/native/abi/native_code.h"

namespace hedge::compiler {

using ir::Block;
using ir::Code;
using ir::Odds;
using ir::Value;
using ir::Variable;

template <class T>
constexpr ir::Type type_of() {
  return std::is_pointer_v<T> ? ir::pointer : ir::Type{8 * sizeof(T)};
}

// A member of one of the runtime's records.
struct Field {
  Value address;
  ir::Type type;

  Value get() const { return load(type, address); }
  void set(ir::Operand value) const { store(address, address.code->constant(type, value)); }
};

#define HEDGE_FIELD(record, Record, member) \
  Field { (record) + offsetof(Record, member), type_of<decltype(Record::member)>() }

// Calls a member of native::Services.
template <class Result, class... Parameters>
Value call_service(Value machine, Result (*native::Services::*service)(Parameters...),
                   const std::vector<ir::Operand>& arguments) {
  static constexpr native::Services layout = {};
  const std::ptrdiff_t offset =
      reinterpret_cast<const char*>(&(layout.*service)) - reinterpret_cast<const char*>(&layout);
  ir::Signature signature{{}, {type_of<Parameters>()...}, true};
  if constexpr (!std::is_void_v<Result>) signature.results = {type_of<Result>()};
  machine.code->clear_wide_registers();
  const Value function =
      load(ir::pointer, machine + (offsetof(native::Machine, services) + offset));
  return machine.code->call(function, signature, arguments).first;
}

template <class T>
ir::Data data_of(std::span<const T> records) {
  return {std::string(reinterpret_cast<const char*>(records.data()), records.size_bytes())};
}

inline Value byte_at(Value address) { return load(ir::i8, address); }

// A vector of input. Its tests give a bit for each byte.
class Window {
 public:
  explicit Window(Value address, std::size_t size = native::window);

  Value equal_to(ir::Operand byte) const;
  Value equal_to(const Window& other) const;
  Value in(const ByteSet& set) const;

 private:
  template <class F>
  Value gather(F&& test) const;

  std::vector<Value> parts_;  // as wide as the CPU's registers
};

// The bits of `mask` below `count`, which is less than its width.
Value below(Value mask, Value count);
// Zero exactly if the input at `address` starts with `text`.
Value difference(Value address, std::string_view text);
Value starts_with(Value address, std::string_view text);
// Goes on if it does. `head` is the first four bytes there, which settle most mismatches.
void match_constant(Value address, Value head, std::string_view text, Block mismatch);
// For a set of bytes below 64.
Value is_one_of(Value byte, std::string_view set);

// Whether the input starts as one of the machine's PrefixSlots says, and the address after that.
struct PrefixMatch {
  Value matches;
  Value local;
};
PrefixMatch match_prefix(Value slots, NamespaceId space, Value address);

// Looks a name up in the machine's cache, and lets `on_miss` ask the runtime. Goes on with an
// entry.
struct FoundName {
  Value entry;
  Value end;
};
FoundName find_name(Value machine, Value name, const ByteSet& ends, Value context,
                    const std::function<Value(Value home)>& on_miss, Block refused);

// For input at `</`: goes on with the address after the end tag of `name`.
Value match_end_tag(Value machine, Value input, Value name, Value size, Block mismatch);

Value match_own_end_tag(Value machine, Value frame, Value input, Block mismatch);

Value holds(const Tables& tables, GuardId guard, Value registers);
// Whether each type that has an exit in the state has one whose guard holds.
Value all_exits_hold(const Tables& tables, StateId state, Value registers);

// Leaves the token at `input` to the tables. The second also returns a null address and a number.
void stop_at(Value machine, Value frame, Value input);
void hand_off(Value machine, Value frame, Value input);

}  // namespace hedge::compiler
