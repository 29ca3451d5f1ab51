// Decides what becomes code, and in which form, before any is written.
//
// The states of one content model make a function. A state predicts its children by a chain of
// constant names, and the states of a sequence of optional children share the tail of one chain. A
// wide choice has no chain: like a name that a chain misses, it goes through the cache of names.
// Cost: models and elements draw on budgets, in the order of their distance from the root. The
// states past theirs share one function that has no chains, and the elements are left to the
// tables, as are those whose names are not hot.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "compiler/codegen/plan/hot_names.h"
#include "compiler/codegen/plan/start_tags.h"
#include "compiler/support/index_vector.h"
#include "runtime/native/abi/indexing.h"

namespace hedge::compiler {

using native::ResultId;
enum class ModelId : std::uint32_t {};
enum class ElementId : std::uint32_t {};
enum class LinkId : std::uint32_t {};

// It lists no states, and serves all that have no code of their own.
inline constexpr ModelId shared_model{0};

struct Link {
  NameId name;
  EdgeId edge;
  LinkId next;
  auto operator<=>(const Link&) const = default;
};

struct Model {
  OpenId open;  // the first that leads to it
  // They have one number of registers. The first is where most elements start.
  std::vector<StateId> states = {};
  Interner<LinkId, Link> links = {};
  std::map<StateId, LinkId> chains = {};
};

// Content that is one value. It is read in one piece with its tags, and has no frame.
struct Leaf {
  ValueRule value;
  std::map<std::uint32_t, ResultId> results;      // by the tests that failed
  ValueTypeId identity_type = none<ValueTypeId>;  // its type, if IDs or keys look at it
  ValueTypeId free_text =
      none<ValueTypeId>;  // its type, if it is a string that may well be in CDATA
};

struct StartPlan {
  const tables::Start* start;
  std::optional<Leaf> leaf;
  std::size_t facts = 0;  // its index in Plan::element_facts
};

// One way of reading an element, from the end of its name. All names with these types share it.
struct Element {
  OpenId open;
  Slice constraints;
  bool is_on_key_path;
  StartTagPlan tag;
  std::vector<StartPlan> starts;
  std::vector<ResultId> results;  // all that it can return, sorted
  bool has_any_name = false;      // a wildcard leads to it
};

struct Plan {
  IndexVector<ModelId, Model> models;
  IndexVector<StateId, ModelId> model_of;    // or none
  IndexVector<StateId, ResultId> result_of;  // the types of all its exits, or none
  IndexVector<ElementId, Element> elements;
  std::vector<native::ElementFacts> element_facts;
  std::vector<ElementId> case_elements;   // as NativeCode::case_functions, with none for no code
  std::vector<ElementId> type_elements;   // likewise
  std::vector<ResultId> outcome_results;  // by the index of the outcome
  double seconds = 0;                     // that generating it will take, roughly
};

Plan make_plan(const Tables& tables, HotNames hot);

// The index in Plan::case_elements.
std::size_t case_slot_of(const Tables& tables, const tables::Case& taken, NameId name);

}  // namespace hedge::compiler
