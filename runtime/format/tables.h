// A compiled schema: what the table engine runs and what code is generated from.
//
// It holds two automata. The nondeterministic one is complete. The deterministic one is its subset
// construction, as far as the budget reached and registers allowed: wherever it has a gap, the
// engine takes the state's threads and goes on with the set. docs/architecture.md has the whole.
//
// A child's effect on its parent is its name and its result: the sorted types that it satisfies.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/format/identity_tables.h"
#include "runtime/format/value_tables.h"
#include "runtime/support/arrays.h"

namespace hedge {

// Literal names are a DTD's: the prefix stands in for the namespace, and bindings are attributes.
enum class Naming : std::uint32_t { expanded, literal };

// What may stand between children, beside the text that the content allows.
enum class Spacing : std::uint32_t {
  any,      // white space in any form, comments and processing instructions
  plain,    // the same, but no CDATA section or character reference
  nothing,  // nothing at all
};

inline constexpr GuardId always{0};
inline constexpr ActionId no_action{0};
inline constexpr FormulaId formula_false{0};
inline constexpr FormulaId formula_true{1};
inline constexpr std::uint32_t no_index = UINT32_MAX;
// The child of a move that reads text. Text that is all white space is never read by a move.
inline constexpr DefinitionId text_letter = none<DefinitionId>;
// As a target: the deterministic automaton has a gap here. `none` means that the input is invalid.
inline constexpr StateId gap{UINT32_MAX - 1};

namespace tables {

struct Namespace {
  Slice uri;
  NameId others;  // stands for its names that the schema does not mention
};

struct Name {
  NamespaceId space;  // none for foreign_name
  Slice local;        // empty for foreign_name and for a namespace's `others`
};

// A name map is a run of these, sorted by key. A name takes the entry for itself, or else that for
// its namespace's `others`, or else that for foreign_name. The value no_index is "not in the map".
struct NameEntry {
  NameId key;
  std::uint32_t value;
  auto operator<=>(const NameEntry&) const = default;
};

struct Place {
  Slice file;
  std::uint32_t line;
  std::uint32_t column;
};

// ---- Start tags ----
// A tag's attributes set bits, numbered within each type. An attribute rules a type out if it has
// no slot there or fails every test of its slot. Otherwise the variants whose formulas hold start.

struct AttributeTest {
  Slice values;              // value_types: the test holds if any of them accepts
  std::uint32_t failed_bit;  // set if an attribute fails it; no_index for a slot's only test
};

struct AttributeSlot {
  std::uint32_t present_bit;
  Slice tests;
};

// For observers: the value of an attribute that is left out.
struct AttributeDefault {
  NameId name;
  ValueTypeId type;
  Slice text;
};

enum class FormulaKind : std::uint32_t { any_of, all_of, bit_set, bit_clear };

struct Formula {
  FormulaKind kind;
  std::uint32_t bit;
  Slice operands;  // formula_operands
};

// One content that a type may have, and the attributes that go with it.
struct Variant {
  TypeId type;
  FormulaId when;
  NfaStateId start;
  // register_floors, one for each register. From its floor up, a smaller count allows all that a
  // larger one does.
  Slice registers;
  Slice conditions;  // formula_operands: register i starts as 1 if the i-th holds. The rest are 0.
};

struct Type {
  Slice attributes;  // a name map to attribute_slots
  std::uint32_t bit_count;
  Slice variants;
  Slice defaults;  // attribute_defaults
  Spacing spacing;
  OpenId open;  // that of this type alone, or none
};

// What an element's definition says beside its name and its type.
struct Traits {
  SelectorId selector;  // the types that xsi:type may name; none where it is a plain attribute
  Slice constraints;    // constraint_ids: those whose scope the element is
  std::uint32_t needs_reader;  // the reader adds attributes that matter: not for generated code
  std::uint32_t is_undeclared = 0;  // xsi:nil is any boolean, and has no effect
  // If there is one, the definition is only for the start tags that select it.
  AlternativeId alternative = none<AlternativeId>;
  auto operator<=>(const Traits&) const = default;
};

struct Definition {
  Slice names;  // a name map to 0
  TypeId type;
  Traits traits;
  Place place;
};

// ---- Registers ----

// Holds if low <= register <= high, or if it applies only while another register has some value
// and that has not.
struct RegisterTest {
  std::uint64_t low;
  std::uint64_t high;
  std::uint32_t reg;
  std::uint32_t only_if_reg = no_index;
  std::uint64_t only_if_value = 0;
  auto operator<=>(const RegisterTest&) const = default;
};

enum class UpdateKind : std::uint32_t { set, increment };  // an increment stops at `value`

struct RegisterUpdate {
  std::uint32_t reg;
  UpdateKind kind;
  std::uint64_t value;
  auto operator<=>(const RegisterUpdate&) const = default;
};

// ---- The nondeterministic automaton ----

struct Move {
  DefinitionId child;
  GuardId guard;
  ActionId action;
  NfaStateId target;
  auto operator<=>(const Move&) const = default;
};

// At an end tag, `type` is in the result if the guard holds and the text is right: with a value
// type, the element has no children and that type accepts its whole text; without, the text has
// been read by moves.
struct Exit {
  TypeId type;
  GuardId guard;
  ValueTypeId value;
  auto operator<=>(const Exit&) const = default;
};

struct NfaState {
  VariantId variant;
  Slice moves;
  Slice exits;
  StateId alone;  // the deterministic state that is just this one, or none
};

// ---- The deterministic automaton ----

struct Thread {
  NfaStateId state;
  std::uint32_t first_register;  // where its variant's registers are among the frame's
  auto operator<=>(const Thread&) const = default;
};

// If exactly these variants hold, the child starts in `state`. A set not listed is a gap.
struct Start {
  Slice variants;  // variant_ids, sorted
  StateId state;
};

// The candidate types that a child may have.
struct Open {
  Slice types;  // type_ids, sorted
  Slice starts;
};

// If the child's result is exactly `result`. One not listed is a gap, and the empty one is invalid.
struct Outcome {
  Slice result;  // type_ids, sorted
  ActionId action;
  StateId target;  // may be a gap
};

// The guard is tested at the child's start tag, and an outcome's action runs at its end tag.
struct Case {
  GuardId guard;
  OpenId open;  // none is a gap
  Traits traits;
  Slice outcomes;
};

struct State {
  Slice edges;  // a name map to EdgeIds. Equal rows are one slice.
  Slice exits;
  StateId on_text;  // after text that is not white space; a second text changes nothing more
  Slice threads;
  std::uint32_t register_count;  // the same in all the states that one element passes through
  Spacing spacing;
};

// An attribute that every element may have, such as xsi:schemaLocation.
struct GlobalAttribute {
  NameId name;
  ValueTypeId type;
};

struct Header {
  Naming naming;
  TypeId document;  // the type of the frame below the root
  NameId xsi_type;  // or none
  std::uint32_t most_registers;
  Slice dtd;  // text: the entities and defaults of the DTD that this was compiled from
};

}  // namespace tables

template <template <class> class Array>
struct SchemaArrays {
  Array<tables::Header> header;  // exactly one
  Array<char> text;
  Array<tables::Namespace> namespaces;
  Array<tables::Name> names;
  Array<NameId> name_buckets;  // open addressing on name_hash(); a power of two, none where free
  Array<tables::NameEntry> name_entries;
  Array<tables::Definition> definitions;
  Array<tables::Type> types;
  Array<tables::Variant> variants;
  Array<tables::AttributeSlot> attribute_slots;
  Array<tables::AttributeTest> attribute_tests;
  Array<tables::AttributeDefault> attribute_defaults;
  Array<tables::GlobalAttribute> global_attributes;
  Array<tables::Formula> formulas;
  Array<FormulaId> formula_operands;
  Array<Slice> selectors;  // by SelectorId: a name map to TypeIds
  Array<Slice> guards;     // by GuardId: register_tests, which must all hold
  Array<Slice> actions;    // by ActionId: register_updates
  Array<tables::RegisterTest> register_tests;
  Array<tables::RegisterUpdate> register_updates;
  Array<std::uint64_t> register_floors;
  Array<tables::NfaState> nfa_states;
  Array<tables::Move> moves;
  Array<tables::Exit> exits;
  Array<tables::State> states;
  Array<tables::Thread> threads;
  Array<Slice> edges;  // by EdgeId: cases. The first whose guard holds is taken.
  Array<tables::Case> cases;
  Array<tables::Outcome> outcomes;
  Array<tables::Open> opens;
  Array<tables::Start> starts;
  Array<TypeId> type_ids;
  Array<VariantId> variant_ids;
  Array<ValueTypeId> value_types;
  Array<ConstraintId> constraint_ids;
  ValueArrays<Array> values;
  IdentityArrays<Array> identity;

  template <class F>
  constexpr void for_each(F&& f) {
    const auto each = [&](auto&... arrays) { (f(arrays), ...); };
    each(header, text, namespaces, names, name_buckets, name_entries, definitions, types, variants,
         attribute_slots, attribute_tests, attribute_defaults, global_attributes, formulas,
         formula_operands, selectors, guards, actions, register_tests, register_updates,
         register_floors, nfa_states, moves, exits, states, threads, edges, cases, outcomes, opens,
         starts, type_ids, variant_ids, value_types, constraint_ids);
    values.for_each(f);
    identity.for_each(f);
  }
};

// A name of the document in the schema's terms.
struct KnownName {
  NameId id;      // itself if the schema mentions it, or else `others`
  NameId others;  // its namespace's, or foreign_name
};

struct Tables : SchemaArrays<View> {
  // Bytes are tables_mark (see mark.h), each array's offset and size as 64-bit words, and the
  // arrays, aligned to 8. False if the bytes, which must be aligned to 8, are not tables of this
  // release.
  [[nodiscard]] bool open(std::string_view bytes);

  NamespaceId find_namespace(std::string_view uri) const;  // or none
  KnownName find_name(NamespaceId space, std::string_view local) const;
  KnownName known_name(NameId name) const;
  std::uint32_t look_up(Slice name_map, KnownName name) const;

  bool has_name(DefinitionId definition, KnownName name) const {
    return definition != text_letter && look_up(definitions[definition].names, name) != no_index;
  }
  // `selected` is what xsi:type names, or none. The result is none if that is not allowed.
  TypeId type_of(const tables::Definition& definition, NameId selected) const {
    const SelectorId selector = definition.traits.selector;
    if (selector == none<SelectorId> || selected == none<NameId>) return definition.type;
    return TypeId{look_up(selectors[selector], {selected, selected})};
  }
  // Whether a selector or a field of a key can end at an element of this name.
  bool is_on_key_path(NameId name) const {
    return !identity.watched.empty() && identity.watched[name] != 0;
  }

  std::string_view local_of(NameId name) const { return text_of(text, names[name].local); }
  std::string_view uri_of(NamespaceId space) const { return text_of(text, namespaces[space].uri); }

  bool holds(GuardId guard, const std::uint64_t* registers) const;
  void run(ActionId action, std::uint64_t* registers) const;
  bool holds(FormulaId formula, std::span<const std::uint64_t> bits) const;
};

std::uint64_t name_hash(NamespaceId space, std::string_view local);

}  // namespace hedge
