#include "compiler/codegen/llvm/emit_program.h"

#include <algorithm>
#include <set>

#include "compiler/codegen/llvm/emit_content.h"
#include "compiler/codegen/llvm/emit_elements.h"
#include "runtime/native/abi/layout.h"
#include "runtime/support/hash.h"

namespace hedge::compiler {
namespace {

using ir::pointer;
using native::FunctionId;

template <class T>
void put(ir::Data& data, std::size_t offset, T value) {
  std::memcpy(data.bytes.data() + offset, &value, sizeof value);
}

// Functions are called after an element that leads to them, for those who read IR or a profile.
void declare_functions(Program& program) {
  const Tables& tables = program.tables;
  const Plan& plan = program.plan;
  std::map<OpenId, std::string> names;
  std::set<Slice> rows;
  for (const tables::State& state : tables.states) {
    if (!rows.insert(state.edges).second) continue;
    for (const tables::NameEntry& entry : tables.name_entries[state.edges]) {
      if (entry.value == no_index) continue;
      for (const tables::Case& taken : tables.cases[tables.edges[entry.value]]) {
        if (taken.open != none<OpenId>) names.try_emplace(taken.open, tables.local_of(entry.key));
      }
    }
  }
  for (const Element& element : plan.elements) {
    program.elements.add(
        program.module.declare("element." + names[element.open], element_signature()));
  }
  for (const Model& model : plan.models) {
    const std::string name = model.states.empty() ? "any_content" : "content." + names[model.open];
    program.models.add(program.module.declare(name, content_signature()));
  }
}

// For the states that have no code.
ir::Function emit_stop(ir::Module& module) {
  const ir::Function function = module.declare("stop", content_signature());
  Code code(module, function);
  HEDGE_FIELD(code.parameter(1), Frame, state).set(code.parameter(3));
  hand_off(code.parameter(0), code.parameter(1), code.parameter(2));
  return function;
}

ir::Function emit_refuse_value(ir::Module& module) {
  const ir::Function function = module.declare("refuse_value", ValueFunctions::signature());
  Code(module, function).leave({0, 0});
  return function;
}

// The frame that it starts in has no tag to match, so it always ends by handing off.
ir::Function emit_run(ir::Module& module, const StateTable& table) {
  const ir::Function function = module.declare("run", {{}, {pointer, pointer, pointer}, true});
  Code code(module, function);
  const Value state = HEDGE_FIELD(code.parameter(1), Frame, state).get();
  code.call(table.function_of(state), content_signature(),
            {code.parameter(0), code.parameter(1), code.parameter(2), state});
  code.clear_wide_registers();
  code.leave();
  return function;
}

template <class Ids, class Id>
std::vector<FunctionId> number_functions(const Ids& ids,
                                         const IndexVector<Id, ir::Function>& functions,
                                         FunctionTable& table) {
  std::vector<FunctionId> numbers;
  for (const Id id : ids) {
    numbers.push_back(id == none<Id> ? native::no_function : table.add(functions[id]));
  }
  return numbers;
}

}  // namespace

ir::Data emit_program(ir::Module& module, const Tables& tables, std::string_view bytes,
                      HotNames hot) {
  const Plan plan = make_plan(tables, hot);
  const Scanners scanners = emit_scanners(module);
  Program program{module, tables, plan, scanners};
  declare_functions(program);
  program.watched_content = module.declare("watched_content", content_signature());
  program.element_facts =
      module.define("element_facts", data_of<native::ElementFacts>(plan.element_facts));

  FunctionTable functions;
  functions.add(emit_stop(module));
  ValueFunctions values(module, tables.values, scanners);
  AttributeFunctions attributes(module, tables, scanners, values, functions);
  for (const ElementId id : plan.elements.ids()) emit_element(program, id, attributes, values);

  const auto by_state = number_functions(plan.model_of, program.models, functions);
  const auto by_case = number_functions(plan.case_elements, program.elements, functions);
  const auto by_type = number_functions(plan.type_elements, program.elements, functions);
  const StateTable table{module.define("functions", functions.data()),
                         module.define("state_functions", data_of<FunctionId>(by_state))};
  emit_content(program, table);

  ir::Data code{std::string(sizeof(NativeCode), 0)};
  std::uint32_t most_attributes = 0;
  for (const Slice set : attributes.sets()) most_attributes = std::max(most_attributes, set.count);
  constexpr std::uint32_t others = native::mark_count;  // those of wildcards, and xsi:type
  put(code, offsetof(NativeCode, mark), native::abi_mark);
  put(code, offsetof(NativeCode, fingerprint), hash_bytes(bytes, 0));
  put(code, offsetof(NativeCode, cpu_level), module.level());
  put(code, offsetof(NativeCode, most_attributes), std::uint32_t{most_attributes + others});
  code.links = {
      {offsetof(NativeCode, run), emit_run(module, table).symbol()},
      {offsetof(NativeCode, functions), table.functions},
      {offsetof(NativeCode, state_functions), table.state_functions},
      {offsetof(NativeCode, case_functions),
       module.define("case_functions", data_of<FunctionId>(by_case))},
      {offsetof(NativeCode, type_functions),
       module.define("type_functions", data_of<FunctionId>(by_type))},
      {offsetof(NativeCode, refuse_value), emit_refuse_value(module).symbol()},
      {offsetof(NativeCode, outcome_results),
       module.define("outcome_results", data_of<ResultId>(plan.outcome_results))},
      {offsetof(NativeCode, attribute_sets),
       module.define("attribute_sets", data_of(attributes.sets()))},
      {offsetof(NativeCode, attribute_rules),
       module.define("attribute_rules", data_of(attributes.rules()))},
  };
  return code;
}

ir::Symbol emit_schema(ir::Module& module, std::string_view name, std::string_view bytes,
                       ir::Symbol native_code) {
  ir::Data schema{std::string(sizeof(hedge_schema), 0)};
  put(schema, offsetof(hedge_schema, tables_size), std::uint64_t{bytes.size()});
  // hedge_tables_format<format_number>, as the Itanium C++ ABI names it.
  const std::string symbol =
      "_Z19hedge_tables_formatILj" + std::to_string(native::format_number) + "EEvv";
  const ir::Function format = module.declare(symbol, {{}, {}, true}, ir::Linkage::external);
  schema.links = {{offsetof(hedge_schema, tables), module.define("tables", {std::string(bytes)})},
                  {offsetof(hedge_schema, native), native_code},
                  {offsetof(hedge_schema, format), format.symbol()}};
  for (std::size_t kind = 0; kind < extension_count; ++kind) {
    if (find_extension(bytes, static_cast<ExtensionKind>(kind)).empty()) continue;
    schema.links[offsetof(hedge_schema, extensions) + kind * sizeof(MakeExtension)] =
        module.declare(extension_symbols[kind], {{}, {}, true}, ir::Linkage::external).symbol();
  }
  return module.define(std::string(name) + "_schema", schema, ir::Linkage::external);
}

void emit_main(ir::Module& module, ir::Symbol schema) {
  const ir::Function runtime_main = module.declare(
      "hedge_main", {{ir::i32}, {pointer, ir::i32, pointer}, true}, ir::Linkage::external);
  Code code(module,
            module.declare("main", {{ir::i32}, {ir::i32, pointer}, true}, ir::Linkage::external));
  code.tail_call(runtime_main, {code.address(schema), code.parameter(0), code.parameter(1)});
}

}  // namespace hedge::compiler
