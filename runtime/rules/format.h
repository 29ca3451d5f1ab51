// Compiled rule sets: an XPath program, one automaton for the contexts of all the rules, and what a
// finding says. compiler/frontend/schematron writes it, as an extension of the tables.
//
// The automaton reads the path from the root to a node. It is a trie of the contexts' steps, and is
// not deterministic: see context_matcher.h. An edge may have a guard, which is its step's
// predicates, evaluated at the node.
#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/support/packed_arrays.h"
#include "runtime/xpath/format/program.h"
#include "runtime/xslt/files.h"

namespace hedge::rules {

enum class StepId : std::uint32_t {};  // a state of the automaton
enum class RuleId : std::uint32_t {};  // in the order of the rule sets
enum class PatternId : std::uint32_t {};
enum class GuardId : std::uint32_t {};
enum class GuardGroupId : std::uint32_t {};
enum class TextId : std::uint32_t {};  // where a text starts in `text`. A zero byte ends it.

struct Step {
  Slice edges;                  // sorted by symbol
  Slice rules;                  // in `rule_ids`: those whose context ends here
  StepId below = none<StepId>;  // what follows `//`. It is active whenever this is.
  std::uint32_t loops = 0;      // it follows `//`, and stays active in all that is inside
};

struct Edge {
  tree::Symbol symbol;  // other_symbol for any
  std::uint32_t kinds;
  xpath::EntryId name_test;  // or none: a condition that reads only the node's name
  GuardId guard;             // or none
  StepId target;
};

struct Guard {
  xpath::EntryId test;
  GuardGroupId group;
  StepId target;
  RuleId rule;  // one whose context has it, for errors
};

// The guards of the edges with one symbol, which are screened together.
struct GuardGroup {
  Slice guards;
  xpath::GroupId screen;
};

// One walk over a tree.
struct Walk {
  StepId start;
  xpath::EntryId documents;  // the trees to walk, or none for the document itself
  RuleId rule;               // its first, for errors
};

struct Place {
  TextId file;
  std::uint32_t line;
  std::uint32_t column;
};

struct Wording {
  TextId fixed;             // also the fallback, if computing it fails
  xpath::EntryId computed;  // or none
};

struct Note {
  TextId id;
  TextId language;
  TextId role;
  TextId scheme;
  Wording text;
};

struct Assertion {
  xpath::EntryId test;
  std::uint32_t is_report;
  std::uint32_t is_warning;
  TextId id;
  TextId flag;
  TextId role;
  TextId see;
  TextId written_test;
  Wording message;
  xpath::EntryId subject;  // or none
  Slice diagnostics;       // both in `notes`
  Slice properties;
  Place place;
};

struct Rule {
  Slice assertions;
  xpath::GroupId screen;
  PatternId pattern;
  TextId id;
  TextId context;
  Place place;
};

struct Pattern {
  TextId id;
  TextId name;
};

struct Header {
  std::uint32_t stands_alone;  // there is no grammar
  std::uint32_t needs_uri;     // an expression may ask for the document's
  std::uint32_t kinds;         // of the nodes that a context can match
};

template <template <class> class Array>
struct RuleArrays {
  Array<Header> header;
  Array<Walk> walks;
  Array<Step> steps;
  Array<Edge> edges;
  Array<Guard> guards;
  Array<GuardGroup> guard_groups;
  Array<RuleId> rule_ids;
  Array<Pattern> patterns;
  Array<Rule> rules;
  Array<Assertion> assertions;
  Array<Note> notes;
  Array<xslt::FileRecord> files;
  Array<char> text;
  Array<char> program;

  template <class F>
  void for_each(F&& f) {
    const auto each = [&](auto&... arrays) { (f(arrays), ...); };
    each(header, walks, steps, edges, guards, guard_groups, rule_ids, patterns, rules, assertions,
         notes, files, text, program);
  }
};

struct RuleTables : RuleArrays<View> {
  // The low byte goes up whenever a record or an operation of runtime/xslt changes.
  static constexpr std::uint64_t mark = 0x72756c6573000001;

  [[nodiscard]] bool open(std::string_view bytes) {
    return open_arrays(bytes, mark, *this) && header.size() == 1;
  }
  const char* operator[](TextId id) const { return text.data() + index_of(id); }
};

}  // namespace hedge::rules
