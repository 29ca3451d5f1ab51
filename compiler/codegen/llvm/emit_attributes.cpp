// A small set has a function of its own, which compares the input with each name in turn. At the
// first thing that it does not expect, it passes the rest of the tag to the general function, which
// looks names up in the cache, and which reads the large sets from the start.
#include "compiler/codegen/llvm/emit_attributes.h"

#include <algorithm>
#include <bit>

namespace hedge::compiler {
namespace {

using ir::pointer;
using native::CachedName;
using native::IdentityAttribute;
using native::Machine;

constexpr std::size_t largest_predicted_set = 20;
constexpr std::size_t prediction_budget = 1200;

void add_identity_attribute(Value machine, Value name, Value type, Value start, Value quote,
                            Value end, Block refused) {
  machine.code->require(end - quote <= native::longest_identity_value, refused);
  const Field count = HEDGE_FIELD(machine, Machine, identity_attribute_count);
  const Value index = count.get();
  const Value record =
      machine + (offsetof(Machine, identity_attributes) + index * sizeof(IdentityAttribute));
  HEDGE_FIELD(record, IdentityAttribute, name).set(name);
  HEDGE_FIELD(record, IdentityAttribute, type).set(type);
  HEDGE_FIELD(record, IdentityAttribute, start).set(start);
  HEDGE_FIELD(record, IdentityAttribute, opening_quote).set(quote);
  HEDGE_FIELD(record, IdentityAttribute, end).set(end);
  count.set(index + 1);
}

Value bit_at(Value bits, Value index) { return (bits >> index.as(bits.type()) & 1) != 0; }

void leave_at_end_of_tag(Value input, Value bits) {
  Code& code = *input.code;
  const Block done = code.block("end_of_tag");
  const Block more = code.block();
  code.jump_if(byte_at(input) == '>', done);
  code.branch(starts_with(input, "/>"), done, more);
  code.move_to(done);
  code.leave({input, bits});
  code.move_to(more);
}

}  // namespace

native::FunctionId FunctionTable::add(ir::Function function) {
  const auto [entry, added] =
      ids_.try_emplace(function.raw, static_cast<native::FunctionId>(functions_.size()));
  if (added) functions_.push_back(function);
  return entry->second;
}

ir::Data FunctionTable::data() const {
  ir::Data data{std::string(functions_.size() * sizeof(void*), 0)};
  for (std::size_t i = 0; i < functions_.size(); ++i) {
    data.links[i * sizeof(void*)] = functions_[i].symbol();
  }
  return data;
}

ir::Type AttributeFunctions::bits_type(const AttributeSet& set) {
  return {std::bit_ceil(std::max<std::uint32_t>(set.bit_count, 64))};
}

ir::Results AttributeFunctions::read(const AttributeSet& set, Value machine, Value input) {
  const Reader& reader = reader_for(set);
  if (reader.predictor) return machine.code->call(reader.predictor, {machine, input});
  return machine.code->call(general_reader(bits_type(set)), {machine, input, 0, reader.id});
}

const AttributeFunctions::Reader& AttributeFunctions::reader_for(const AttributeSet& set) {
  const auto [entry, added] = readers_.try_emplace(set);
  Reader& reader = entry->second;
  if (!added) return reader;
  const std::size_t size = set.attributes.size();
  reader.id = static_cast<native::AttributeSetId>(slices_.size());
  slices_.push_back({static_cast<std::uint32_t>(rules_.size()), static_cast<std::uint32_t>(size)});
  for (const AttributePlan& attribute : set.attributes) {
    const native::FunctionId function =
        attribute.value.tests.empty()
            ? native::no_function
            : table_.add(values_.function_for(attribute.value, TextPlace::attribute));
    // With several tests, the bits could not tell which of two attributes had failed which.
    const bool may_repeat =
        is_wildcard(tables_, attribute.key) && attribute.value.tests.size() == 1;
    rules_.push_back(
        {attribute.key,
         function,
         {static_cast<std::uint16_t>(attribute.bit), may_repeat, attribute.identity_type}});
  }
  if (size != 0 && size <= largest_predicted_set && set.bit_count <= 64 &&
      predicted_count_ + size <= prediction_budget) {
    predicted_count_ += size;
    reader.predictor = module_.declare("attributes", {{pointer, ir::i64}, {pointer, pointer}});
    emit_predictor({module_, reader.predictor}, set, reader.id);
  }
  return reader;
}

ir::Function AttributeFunctions::general_reader(ir::Type bits) {
  const auto [entry, added] = general_readers_.try_emplace(bits);
  if (!added) return entry->second;
  entry->second =
      module_.declare("any_attributes", {{pointer, bits}, {pointer, pointer, bits, ir::i32}});
  emit_general({module_, entry->second});
  return entry->second;
}

void AttributeFunctions::emit_general(Code code) {
  const Value machine = code.parameter(0);
  const Variable input = code.variable(code.parameter(1));
  const Variable bits = code.variable(code.parameter(2));
  const ir::Type type = code.parameter(2).type();
  const Variable marks = code.variable(code.constant(ir::i64, 0));
  const Value set = code.parameter(3);
  const Value context = native::attribute_context(set);
  const Block refuse = code.block("refuse");
  const auto skip_spaces = [&](Value at) { return code.call(scanners_.spaces, {at}).first; };

  const Block loop = code.begin("attribute");
  const Value at = input.get();
  leave_at_end_of_tag(at, bits.get());
  if (tables_.header[0].xsi_type != none<NameId>) {
    code.when(at == HEDGE_FIELD(machine, Machine, type_attribute).get(), Odds::unlikely, [&] {
      input.set(HEDGE_FIELD(machine, Machine, after_type_attribute).get());
      code.jump(loop);
    });
  }
  const Variable start = code.variable(at + 1);
  code.when((byte_at(at) != ' ') | (byte_at(at + 1) <= '>'), Odds::unlikely, [&] {
    start.set(skip_spaces(at));
    code.require(start.get() != at, refuse);
    leave_at_end_of_tag(start.get(), bits.get());
  });
  const Value name = start.get();
  const auto ask = [&](Value home) {
    return call_service(machine, &native::Services::find_attribute, {machine, set, name, home});
  };
  const FoundName found = find_name(machine, name, bytes_in("="), context, ask, refuse);
  const Variable quote = code.variable(found.end + 1);
  code.when((byte_at(found.end) != '=') | (byte_at(found.end + 1) <= ' '), Odds::unlikely, [&] {
    const Value equals = skip_spaces(found.end);
    code.require(byte_at(equals) == '=', refuse);
    quote.set(skip_spaces(equals + 1));
  });

  const Value bit = load(ir::i16, found.entry + offsetof(CachedName, attribute.bit));
  const Value mark = load(ir::i16, found.entry + offsetof(CachedName, attribute.mark)).as(ir::i64);
  const Variable seen = code.variable(bit_at(bits.get(), bit));
  code.when(mark != 0, Odds::unlikely, [&] {
    seen.set(bit_at(marks.get(), mark));
    marks.set(marks.get() | 1 << mark);
  });
  code.require(~seen.get(), refuse);
  const auto [end, failed] = code.call(HEDGE_FIELD(found.entry, CachedName, function).get(),
                                       ValueFunctions::signature(), {machine, quote.get()});
  code.require(end != 0, refuse);
  bits.set(bits.get() | (failed + failed + 1).as(type) << bit.as(type));
  input.set(end);
  const Value identity_type =
      load(ir::i32, found.entry + offsetof(CachedName, attribute.identity_type));
  code.jump_if(identity_type == none<ValueTypeId>, loop, Odds::likely);
  add_identity_attribute(machine, HEDGE_FIELD(found.entry, CachedName, name).get(), identity_type,
                         name, quote.get(), end, refuse);
  code.jump(loop);

  code.move_to(refuse);
  code.leave({0, 0});
}

void AttributeFunctions::emit_predictor(Code code, const AttributeSet& set,
                                        native::AttributeSetId id) {
  std::map<NamespaceId, std::vector<const AttributePlan*>> by_space;
  for (const AttributePlan& attribute : set.attributes) {
    if (attribute.value.tests.empty() || !is_predictable(tables_, attribute.key)) continue;
    by_space[tables_.names[attribute.key].space].push_back(&attribute);
  }
  const Value machine = code.parameter(0);
  const Variable input = code.variable(code.parameter(1));
  const Variable bits = code.variable(code.constant(ir::i64, 0));
  const Block refuse = code.block("refuse");
  const Block loop = code.begin("attribute");
  const Value at = input.get();
  const Value seen = bits.get();
  leave_at_end_of_tag(at, seen);

  for (const auto& [space, attributes] : by_space) {
    const Block other_space = code.block("other_namespace");
    const PrefixMatch prefix =
        space == no_namespace
            ? PrefixMatch{byte_at(at) == ' ', at + 1}
            : match_prefix(machine + offsetof(Machine, attribute_prefixes), space, at);
    code.jump_if(~prefix.matches, other_space);
    const Value head = load(ir::i32, prefix.local);
    for (const AttributePlan* attribute : attributes) {
      const std::string text = std::string(tables_.local_of(attribute->key)) + '=';
      const Block other_name = code.block("other_name");
      match_constant(prefix.local, head, text, other_name);
      code.require((seen & std::uint64_t{1} << attribute->bit) == 0, refuse);
      const Value quote = prefix.local + text.size();
      const auto [end, failed] =
          values_.read(attribute->value, TextPlace::attribute, machine, quote, refuse);
      if (attribute->identity_type != none<ValueTypeId>) {
        add_identity_attribute(machine, code.constant(ir::i32, attribute->key),
                               code.constant(ir::i32, attribute->identity_type), at + 1, quote, end,
                               refuse);
      }
      bits.set(seen | (failed + failed + 1).as(ir::i64) << attribute->bit);
      input.set(end);
      code.jump(loop);
      code.move_to(other_name);
    }
    code.jump(other_space);
    code.move_to(other_space);
  }
  code.tail_call(general_reader(ir::i64), {machine, at, seen, id});

  code.move_to(refuse);
  code.leave({0, 0});
}

}  // namespace hedge::compiler
