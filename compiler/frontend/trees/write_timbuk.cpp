// Each child in a content, which is an element or a choice of elements, becomes a state. A content
// is spelled out as rows of such states, and each row is a transition into every state that has its
// definition. So there are no epsilon rules, which not all tools read.
// Tests: test/trees/convert.test.
#include "compiler/frontend/trees/write_timbuk.h"

#include <llvm/ADT/StringExtras.h>

#include <algorithm>
#include <map>

#include "compiler/grammar/pattern_walks.h"
#include "compiler/grammar/writing.h"
#include "compiler/support/sorted.h"

namespace hedge::compiler {
namespace {

// Of states in all the rows together. Choices in a sequence multiply, and so do interleaves.
constexpr std::size_t most_row_entries = 5'000'000;

class TimbukWriter {
 public:
  explicit TimbukWriter(const Grammar& grammar) : grammar_(grammar), patterns_(grammar.patterns) {}

  llvm::Expected<std::string> write() {
    for (const Definition& definition : grammar_.definitions) {
      HEDGE_CHECK(check_definition(definition));
      HEDGE_CHECK(note_arity(definition));
      rows_of(definition.content);
      if (entries_ > most_row_entries) return too_large(definition);
    }
    std::string text = "Ops";
    for (const auto& [name, arity] : arities_) {
      text += format(" {0}:{1}", grammar_.names.local(name), arity);
      labels_.fresh(grammar_.names.local(name));
    }
    states_.try_emplace(grammar_.start);
    text += "\nAutomaton A\nStates";
    for (auto& [state, label] : states_) text += " " + (label = labels_.numbered("q"));
    text += "\nFinal States " + states_[grammar_.start] + "\nTransitions\n";
    for (const auto& [state, label] : states_) {
      for (const DefinitionId id : children_of(patterns_, {&state, 1})) {
        add_transitions(grammar_.definitions[id], label, text);
        if (entries_ > most_row_entries) return too_large(grammar_.definitions[id]);
      }
    }
    return text;
  }

 private:
  using Row = std::vector<PatternId>;
  using Rows = std::vector<Row>;

  static llvm::Error refuse(const Definition& definition, std::string_view what) {
    return error_at(definition.location, "Timbuk cannot express {0}, which '{1}' has", what,
                    definition.label);
  }

  static llvm::Error too_large(const Definition& definition) {
    return make_error({.location = definition.location,
                       .message = format("'{0}' would need too many transitions", definition.label),
                       .is_limit = true});
  }

  llvm::Error check_definition(const Definition& definition) const {
    const NameClass& names = grammar_.name_classes[definition.names];
    if (!names.is_finite(grammar_.names)) return refuse(definition, "a wildcard");
    for (const NameId name : names.flips) {
      if (grammar_.names.space(name) != no_namespace) return refuse(definition, "a namespace");
    }
    if (patterns_.has_attributes(definition.content)) return refuse(definition, "an attribute");
    for (const PatternId leaf : leaves_of(patterns_, {&definition.content, 1})) {
      if (leaf != empty_pattern && patterns_[leaf].kind != PatternKind::element) {
        return refuse(definition, "a rule on text");
      }
    }
    if (definition.selector != none<SelectorId>) return refuse(definition, "XSD's xsi: attributes");
    if (!definition.constraints.empty()) return refuse(definition, "an identity constraint");
    if (!definition.assertions.empty() || definition.alternative != none<AlternativeId>)
      return refuse(definition, "an XPath test");
    if (definition.spacing != Spacing::any || !grammar_.dtd.empty()) {
      return refuse(definition, "a DTD's rules on comments and entities");
    }
    return llvm::Error::success();
  }

  llvm::Error note_arity(const Definition& definition) {
    const OccurrenceCounter::Range count = children_(definition.content);
    for (const NameId name : grammar_.name_classes[definition.names].flips) {
      const std::uint64_t arity = arities_.try_emplace(name, count.min).first->second;
      if (count.min == arity && count.max == arity) continue;
      const std::uint64_t other = count.min == arity ? count.max : count.min;
      return error_at(
          definition.location,
          "Timbuk gives each symbol one number of children, but '{0}' may have {1} or {2}",
          grammar_.names.local(name), arity, other == unbounded ? "more" : std::to_string(other));
    }
    return llvm::Error::success();
  }

  bool is_one_child(PatternId id) const {
    const auto is_element = [&](PatternId part) {
      return patterns_[part].kind == PatternKind::element;
    };
    return is_element(id) || (patterns_[id].kind == PatternKind::choice &&
                              std::ranges::all_of(patterns_[id].operands, is_element));
  }

  // Adds each way to merge `left` and `right` to the end of `start`.
  void add_merges(Row& start, std::span<const PatternId> left, std::span<const PatternId> right,
                  bool interleaves, Rows& rows) {
    if (entries_ > most_row_entries) return;
    if (!interleaves || left.empty() || right.empty()) {
      Row& row = rows.emplace_back(start);
      append_all(row, left);
      append_all(row, right);
      entries_ += 1 + row.size();
      return;
    }
    start.push_back(left[0]);
    add_merges(start, left.subspan(1), right, true, rows);
    start.back() = right[0];
    add_merges(start, left, right.subspan(1), true, rows);
    start.pop_back();
  }

  Rows product(const Rows& lefts, const Rows& rights, bool interleaves) {
    Rows rows;
    Row start;
    for (const Row& left : lefts) {
      if (entries_ > most_row_entries) break;
      for (const Row& right : rights) add_merges(start, left, right, interleaves, rows);
    }
    return rows;
  }

  // The number of children is fixed, so a repeat has one count.
  const Rows& rows_of(PatternId id) {
    if (const auto known = rows_.find(id); known != rows_.end()) return known->second;
    const Pattern& pattern = patterns_[id];
    Rows rows;
    if (is_one_child(id)) {
      states_.try_emplace(id);
      rows.push_back({id});
    } else if (pattern.kind == PatternKind::choice) {
      for (const PatternId operand : pattern.operands) {
        if (entries_ <= most_row_entries)
          append_all(rows, product(Rows(1), rows_of(operand), false));
      }
    } else {
      rows.emplace_back();
      const std::uint64_t rounds = pattern.kind == PatternKind::repeat ? pattern.min : 1;
      for (std::uint64_t i = 0; i < rounds && entries_ <= most_row_entries; ++i) {
        for (const PatternId operand : pattern.operands) {
          rows = product(rows, rows_of(operand), pattern.kind == PatternKind::interleave);
        }
      }
    }
    sort_unique(rows);
    return rows_[id] = std::move(rows);
  }

  void add_transitions(const Definition& definition, const std::string& target, std::string& text) {
    for (const NameId name : grammar_.name_classes[definition.names].flips) {
      for (const Row& row : rows_of(definition.content)) {
        if ((entries_ += 1 + row.size()) > most_row_entries) return;
        std::vector<std::string> children;
        for (const PatternId state : row) children.push_back(states_.at(state));
        text += grammar_.names.local(name);
        if (!row.empty()) text += "(" + llvm::join(children, ",") + ")";
        text += " -> " + target + "\n";
      }
    }
  }

  const Grammar& grammar_;
  const Patterns& patterns_;
  OccurrenceCounter children_{grammar_, PatternKind::element, none<NameId>};
  std::map<NameId, std::uint64_t> arities_;
  std::map<PatternId, Rows> rows_;
  std::map<PatternId, std::string> states_;  // with their names
  Labels labels_;
  std::size_t entries_ = 0;
};

}  // namespace

llvm::Expected<std::string> write_timbuk(const Grammar& grammar) {
  return TimbukWriter(grammar).write();
}

}  // namespace hedge::compiler
