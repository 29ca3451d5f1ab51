#include "compiler/tables/build_tables.h"

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/StringMap.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <map>
#include <span>
#include <string_view>

#include "compiler/assertions/build_assertions.h"
#include "compiler/tables/add_extension.h"
#include "compiler/tables/identity_tables.h"
#include "runtime/format/mark.h"
#include "runtime/support/characters.h"

namespace hedge::compiler {
namespace {

template <class Records>
std::string_view bytes_of(const Records& records) {
  return {reinterpret_cast<const char*>(records.data()), std::span(records).size_bytes()};
}

// Appends runs of records to an array, each distinct run once.
template <class T>
class SharedRuns {
 public:
  explicit SharedRuns(Vector<T>& array) : array_(array) {}

  Slice add(llvm::ArrayRef<T> run) {
    if (run.empty()) return {};
    const auto [entry, added] = slices_.try_emplace(bytes_of(run));
    if (added) entry->second = append_all(array_, run);
    return entry->second;
  }

 private:
  Vector<T>& array_;
  llvm::StringMap<Slice> slices_;
};

class TableBuilder {
 public:
  TableBuilder(const Automata& automata, const Sources& sources)
      : sources_(sources),
        grammar_(automata.grammar),
        hedge_(automata.hedge),
        nfa_(automata.stepwise),
        dfa_(automata.minimal) {}

  SchemaArrays<Vector> run() {
    add_names();
    add_definitions();
    add_types();
    add_formulas_and_code();
    add_nfa();
    add_edges();
    add_states();
    out_.global_attributes = grammar_.global_attributes;
    out_.values = grammar_.values.arrays();
    out_.identity = build_identity_tables(grammar_);
    const NameId xsi_type = grammar_.names.find(xsi_namespace, "type");
    out_.header.push_back({grammar_.naming, hedge_.document,
                           grammar_.names.is_wildcard(xsi_type) ? none<NameId> : xsi_type,
                           most_registers_, append_all(out_.text, grammar_.dtd)});
    return std::move(out_);
  }

 private:
  void add_names() {
    const Names& names = grammar_.names;
    for (const NamespaceId space : names.namespaces()) {
      out_.namespaces.push_back({append_all(out_.text, names.uri(space)), names.others(space)});
    }
    out_.name_buckets.assign(std::bit_ceil(names.size() * 3), none<NameId>);
    const std::size_t mask = out_.name_buckets.size() - 1;
    for (const NameId name : names.ids()) {
      out_.names.push_back({names.space(name), append_all(out_.text, names.local(name))});
      if (names.is_wildcard(name)) continue;
      std::size_t bucket = name_hash(names.space(name), names.local(name)) & mask;
      while (out_.name_buckets[bucket] != none<NameId>) bucket = (bucket + 1) & mask;
      out_.name_buckets[bucket] = name;
    }
  }

  tables::Place place_of(Location location) {
    if (location.file == none<FileId>) return {};
    const auto [entry, added] = files_.try_emplace(location.file);
    if (added) entry->second = append_all(out_.text, sources_[location.file].path);
    return {entry->second, location.line, location.column};
  }

  void add_definitions() {
    SharedRuns<ConstraintId> constraints(out_.constraint_ids);
    for (const DefinitionId id : grammar_.definitions.ids()) {
      const Definition& definition = grammar_.definitions[id];
      const NameClass& names = grammar_.name_classes[definition.names];
      std::vector<tables::NameEntry> map;
      for (const NameId name : names.flips) {
        map.push_back({name, names.contains(name, grammar_.names) ? 0 : no_index});
      }
      out_.definitions.push_back(
          {name_maps_.add(map),
           hedge_.type_of[id],
           {definition.selector, constraints.add(definition.constraints), definition.needs_reader,
            definition.is_undeclared, definition.alternative},
           place_of(definition.location)});
    }
    for (const std::vector<NamedType>& selector : hedge_.selectors) {
      std::vector<tables::NameEntry> map;
      map.reserve(selector.size());
      for (const NamedType& named : selector) map.push_back({named.name, index_of(named.type)});
      out_.selectors.push_back(name_maps_.add(map));
    }
  }

  // Many types have the same attributes, so equal slots are one.
  Slice add_slots(const ElementType& type) {
    std::vector<tables::NameEntry> map;
    for (const AttributeSlot& slot : type.slots) {
      std::vector<tables::AttributeTest> tests;
      tests.reserve(slot.tests.size());
      for (const AttributeTest& test : slot.tests) {
        tests.push_back({value_types_.add(test.values), test.failed_bit});
      }
      map.push_back({slot.key, tests.empty()
                                   ? no_index
                                   : slots_.add({{slot.present_bit, tests_.add(tests)}}).first});
    }
    return name_maps_.add(map);
  }

  void add_types() {
    for (const TypeId id : hedge_.types.ids()) {
      const ElementType& type = hedge_.types[id];
      std::vector<tables::AttributeDefault> defaults;
      defaults.reserve(type.defaults.size());
      for (const AttributeDefault& given : type.defaults) {
        defaults.push_back({given.name, given.type, append_all(out_.text, given.text)});
      }
      const Slice variants{type.variants.empty() ? 0 : index_of(type.variants[0]),
                           static_cast<std::uint32_t>(type.variants.size())};
      out_.types.push_back({add_slots(type), type.bit_count, variants,
                            append_all(out_.attribute_defaults, defaults), type.spacing,
                            dfa_.open_of[id]});
    }
    for (const VariantId id : hedge_.variants.ids()) {
      const VariantEntry& entry = nfa_.entries[id];
      out_.variants.push_back({hedge_.variants[id].type, hedge_.variants[id].when, entry.start,
                               append_all(out_.register_floors, entry.floors),
                               append_all(out_.formula_operands, entry.conditions)});
      most_registers_ = std::max(most_registers_, out_.variants.back().registers.count);
    }
  }

  void add_formulas_and_code() {
    for (const FormulaId id : hedge_.formulas.ids()) {
      const Formula& formula = hedge_.formulas[id];
      out_.formulas.push_back(
          {formula.kind, formula.bit, append_all(out_.formula_operands, formula.operands)});
    }
    // The deterministic automaton's code begins with that of the nondeterministic one.
    for (const GuardId id : dfa_.code.guards.ids()) {
      out_.guards.push_back(append_all(out_.register_tests, dfa_.code.guards[id]));
    }
    for (const ActionId id : dfa_.code.actions.ids()) {
      out_.actions.push_back(append_all(out_.register_updates, dfa_.code.actions[id]));
    }
  }

  void add_nfa() {
    SharedRuns<tables::Move> moves(out_.moves);
    for (const NfaStateId id : nfa_.states.ids()) {
      const NfaState& state = nfa_.states[id];
      out_.nfa_states.push_back(
          {state.variant, moves.add(state.moves), exits_.add(state.exits), dfa_.alone[id]});
    }
  }

  void add_edges() {
    SharedRuns<TypeId> type_ids(out_.type_ids);
    for (const Open& open : dfa_.opens) {
      std::vector<tables::Start> starts;
      starts.reserve(open.starts.size());
      for (const Start& start : open.starts) {
        starts.push_back({append_all(out_.variant_ids, start.variants), start.state});
      }
      out_.opens.push_back({type_ids.add(open.types), append_all(out_.starts, starts)});
    }
    for (const Edge& edge : dfa_.edges) {
      llvm::SmallVector<tables::Case> cases;
      for (const Case& next : edge) {
        llvm::SmallVector<tables::Outcome> outcomes;
        for (const Outcome& outcome : next.outcomes) {
          outcomes.push_back({type_ids.add(outcome.result), outcome.action, outcome.target});
        }
        const tables::Traits traits = next.traits == none<DefinitionId>
                                          ? tables::Traits{none<SelectorId>, {}, 0}
                                          : out_.definitions[index_of(next.traits)].traits;
        cases.push_back({next.guard, next.open, traits, append_all(out_.outcomes, outcomes)});
      }
      out_.edges.push_back(append_all(out_.cases, cases));
    }
  }

  void add_states() {
    for (const State& state : dfa_.states) {
      std::vector<tables::NameEntry> map;
      map.reserve(state.edges.size());
      for (const auto& [name, edge] : state.edges) map.push_back({name, index_of(edge)});
      out_.states.push_back({name_maps_.add(map), exits_.add(state.exits), state.on_text,
                             append_all(out_.threads, state.threads), state.register_count,
                             state.spacing});
      most_registers_ = std::max(most_registers_, state.register_count);
    }
  }

  const Sources& sources_;
  const Grammar& grammar_;
  const HedgeAutomaton& hedge_;
  const StepwiseNfa& nfa_;
  const StepwiseDfa& dfa_;
  SchemaArrays<Vector> out_;
  SharedRuns<tables::NameEntry> name_maps_{out_.name_entries};
  SharedRuns<tables::AttributeSlot> slots_{out_.attribute_slots};
  SharedRuns<tables::AttributeTest> tests_{out_.attribute_tests};
  SharedRuns<ValueTypeId> value_types_{out_.value_types};
  SharedRuns<tables::Exit> exits_{out_.exits};
  std::map<FileId, Slice> files_;
  std::uint32_t most_registers_ = 0;
};

std::string serialize(SchemaArrays<Vector> arrays) {
  std::vector<std::uint64_t> directory{tables_mark};
  directory.resize(1 + 2 * extension_count);
  std::size_t count = extension_count;
  arrays.for_each([&](const auto&) { ++count; });
  std::string bytes((1 + 2 * count) * sizeof(std::uint64_t), '\0');
  arrays.for_each([&](const auto& array) {
    directory.push_back(bytes.size());
    directory.push_back(array.size());
    bytes += bytes_of(array);
    bytes.resize((bytes.size() + 7) / 8 * 8);
  });
  std::memcpy(bytes.data(), directory.data(), bytes_of(directory).size());
  return bytes;
}

}  // namespace

std::string build_tables(const Automata& automata, const Sources& sources) {
  std::string tables = serialize(TableBuilder(automata, sources).run());
  if (!has_xpath_tests(automata.grammar)) return tables;
  std::vector<TestedType> types;
  for (const ElementType& type : automata.hedge.types)
    types.push_back({type.source, type.assertions, type.inheritable});
  add_extension(tables, ExtensionKind::assertions,
                build_assertions(automata.grammar, types, sources));
  return tables;
}

void add_extension(std::string& tables, ExtensionKind kind, std::string_view program) {
  const std::uint64_t place[] = {tables.size(), program.size()};
  std::memcpy(tables.data() + place_of_extension(kind), place, sizeof place);
  tables += program;
  tables.resize((tables.size() + 7) / 8 * 8);
}

std::string compile_tables(Grammar grammar, const Sources& sources, const Budget& budget) {
  return build_tables(build_automata(std::move(grammar), budget), sources);
}

}  // namespace hedge::compiler
