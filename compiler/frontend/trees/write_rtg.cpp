// Each definition becomes a rule. So does a long pattern that is used more than once, which keeps
// the text linear in the grammar. Tests: test/trees/round-trip.test.
#include "compiler/frontend/trees/write_rtg.h"

#include <llvm/ADT/StringExtras.h>

#include <set>

#include "compiler/frontend/trees/rtg_names.h"
#include "compiler/frontend/trees/rtg_words.h"
#include "compiler/frontend/trees/solve_rules.h"
#include "compiler/frontend/trees/write_rtg_values.h"
#include "compiler/grammar/writing.h"

namespace hedge::compiler {
namespace trees {
namespace {

constexpr std::size_t line_width = 100;
constexpr std::size_t longest_repeated = 40;

// Breaks a statement into lines, after operators and never within a string.
std::string wrapped(std::string_view statement, std::string_view indent = "    ") {
  std::string text;
  std::size_t line = 0;
  std::size_t gap = 0;
  char quote = 0;
  for (std::size_t i = 0; i < statement.size(); ++i) {
    const char c = statement[i];
    const bool is_gap =
        !quote && c == ' ' && i > 0 &&
        std::string_view(",|&{\"'").find(statement[i - 1]) != std::string_view::npos;
    if (is_gap) gap = text.size();
    text += c;
    if (quote == '"' && c == '\\') {
      text += statement[++i];
    } else if (c == '"' || c == '\'') {
      quote = !quote ? c : quote == c ? '\0' : quote;
    }
    if (text.size() - line > line_width && gap > line) {
      text.replace(gap, 1, "\n" + std::string(indent));
      line = gap + 1;
    }
  }
  return text + '\n';
}

std::string bounds_text(std::uint64_t min, std::uint64_t max) {
  if (max == unbounded && min <= 1) return min == 0 ? "*" : "+";
  const std::string upper = max == unbounded ? "," : max == min ? "" : "," + std::to_string(max);
  return "{" + std::to_string(min) + upper + "}";
}

class RtgWriter {
 public:
  explicit RtgWriter(const Grammar& grammar)
      : grammar_(grammar), names_(grammar), values_(grammar.values) {}

  std::string write() {
    for (const std::string_view word : pattern_words) labels_.fresh(word);
    for (const Definition& definition : grammar_.definitions) {
      rule_names_.add(labels_.fresh(definition.label));
    }
    const std::string parts = write_patterns(longest_repeated);
    std::string rules = wrapped("start " + texts_[grammar_.start].text);
    for (const DefinitionId id : grammar_.definitions.ids()) {
      rules += wrapped(rule_names_[id] + " -> " + element(id));
    }
    return whole_file(rules, parts);
  }

  llvm::Expected<std::string> write_expression() {
    std::size_t size = 0;
    for (const Definition& definition : grammar_.definitions) {
      if (definition.selector != none<SelectorId>) {
        return error_at(
            definition.location,
            "a tree expression cannot express a choice of types by xsi:type, which '{0}' has",
            definition.label);
      }
      rule_names_.add("$" + std::to_string(rule_names_.size() + 1));
      size += grammar_.patterns.written_size(definition.content);
    }
    if (size > longest_expression / 4) return expression_too_long();
    write_patterns(SIZE_MAX);
    IndexVector<DefinitionId, std::string> elements;
    for (const DefinitionId id : grammar_.definitions.ids()) elements.add(element(id));
    HEDGE_TRY(const std::string start,
              solve_rules(grammar_, texts_[grammar_.start].operand(), elements, rule_names_));
    return whole_file("start " + start + "\n", "");
  }

 private:
  std::string whole_file(const std::string& rules, const std::string& parts) {
    const std::string rest[] = {rules,          parts,     selectors(), constraints(),
                                alternatives(), globals(), dtd()};
    std::string text =
        compiler::format("rtg {0}\n", has_tests_ || values_.needs_version_2() ? 2 : 1) +
        names_.declarations();
    if (!values_.declarations().empty()) text += '\n';
    for (const std::string& declaration : values_.declarations()) text += wrapped(declaration);
    for (const std::string& section : rest) {
      if (!section.empty()) text += '\n' + section;
    }
    return text;
  }

  // Gives a name to those that are used twice and longer than `longest`, and returns their rules.
  std::string write_patterns(std::size_t longest) {
    std::string rules;
    const IndexVector<PatternId, std::uint32_t> uses = count_uses(grammar_);
    for (const PatternId id : uses.ids()) {
      Phrase phrase = uses[id] == 0 ? Phrase{} : pattern(id);
      if (uses[id] > 1 && phrase.text.size() > longest && !grammar_.patterns[id].operands.empty()) {
        const std::string name = labels_.numbered("Part");
        rules += wrapped(name + " -> " + phrase.text);
        phrase = {name};
      }
      texts_.add(std::move(phrase));
    }
    return rules;
  }

  Phrase pattern(PatternId id) {
    const Pattern& pattern = grammar_.patterns[id];
    const std::span<const PatternId> operands = pattern.operands;
    switch (pattern.kind) {
      case PatternKind::value: return {values_.enclosed(pattern.value)};
      case PatternKind::attribute: return {attribute(pattern)};
      case PatternKind::element: return {rule_names_[pattern.definition]};
      case PatternKind::group: return joined(operands, ", ");
      case PatternKind::interleave: return joined(operands, " & ");
      case PatternKind::repeat:
        return {texts_[operands[0]].operand() + bounds_text(pattern.min, pattern.max)};
      case PatternKind::choice:
        if (operands[0] != empty_pattern) return joined(operands, " | ");
        return {joined(operands.subspan(1), " | ").operand() + "?"};
      default: return {std::string(pattern_words.at(index_of(id)))};
    }
  }

  Phrase joined(std::span<const PatternId> operands, std::string_view infix) const {
    std::vector<Phrase> phrases;
    for (const PatternId operand : operands) phrases.push_back(texts_[operand]);
    return Phrase::joined(phrases, infix);
  }

  std::string attribute(const Pattern& pattern) {
    std::string text =
        "@" + names_.name_class(grammar_.name_classes[pattern.names], NameOf::attribute);
    if (const std::string type = values_.enclosed(pattern.value); type != "<text>") text += type;
    return pattern.default_value ? text + " = " + quoted(*pattern.default_value) : text;
  }

  std::string element(DefinitionId id) {
    const Definition& definition = grammar_.definitions[id];
    std::vector<std::string> traits;
    if (definition.spacing != Spacing::any) {
      traits.push_back("spacing " + std::string(spacing_words[index_of(definition.spacing)]));
    }
    if (definition.selector != none<SelectorId>) {
      traits.push_back("selector " + name_of(definition.selector));
    }
    for (const ConstraintId constraint : definition.constraints) {
      traits.push_back("constraint " + name_of(constraint));
    }
    append_all(traits, test_traits(definition));
    if (const AlternativeId own = definition.alternative; own != none<AlternativeId>) {
      const AlternativeId first = grammar_.alternatives[own].first;
      traits.push_back(compiler::format("alternative {0} {1}", name_of(first),
                                        index_of(own) - index_of(first) + 1));
      tables_.insert(first);
    }
    if (definition.needs_reader) traits.emplace_back("dtd_defaults");
    if (definition.is_undeclared) traits.emplace_back("undeclared");
    return names_.name_class(grammar_.name_classes[definition.names], NameOf::element) + "(" +
           (definition.content == empty_pattern ? "" : texts_[definition.content].text) + ")" +
           (traits.empty() ? "" : " {" + llvm::join(traits, ", ") + "}");
  }

  // Of a definition, or of a content that xsi:type names.
  template <class Content>
  std::vector<std::string> test_traits(const Content& content) {
    std::vector<std::string> traits;
    for (const AssertionId id : content.assertions) {
      traits.push_back("assert " +
                       test_text(grammar_.assertions[id].test, grammar_.assertions[id].message));
    }
    for (const NameId name : content.inheritable) {
      traits.push_back("inheritable @" + names_.name_class(NameClass::of(name), NameOf::attribute));
    }
    has_tests_ |= !traits.empty();
    return traits;
  }

  std::string alternatives() {
    std::string text;
    for (const AlternativeId first : tables_) {
      text += "alternatives " + name_of(first) + " {\n";
      for (std::uint32_t i = index_of(first); grammar_.alternatives[AlternativeId{i}].test; ++i) {
        text += "  test " + test_text(*grammar_.alternatives[AlternativeId{i}].test) + "\n";
      }
      text += "}\n";
      has_tests_ = true;
    }
    return text;
  }

  static std::string name_of(AlternativeId id) { return "A" + std::to_string(index_of(id) + 1); }
  static std::string name_of(SelectorId id) { return "S" + std::to_string(index_of(id) + 1); }
  static std::string name_of(ConstraintId id) { return "K" + std::to_string(index_of(id) + 1); }

  std::string selectors() {
    std::string text;
    for (const SelectorId id : grammar_.selectors.ids()) {
      text += "selector " + name_of(id) + " {\n";
      for (const NamedContent& named : grammar_.selectors[id]) {
        std::string name = names_.name_class(NameClass::of(named.type_name), NameOf::element);
        if (const std::string traits = llvm::join(test_traits(named), ", "); !traits.empty())
          name += " {" + traits + "}";
        text += wrapped("  " + name + " -> " + texts_[named.content].text, "      ");
      }
      text += "}\n";
    }
    return text;
  }

  std::string constraints() {
    using Kind = IdentityConstraint::Kind;
    std::string text;
    for (const ConstraintId id : grammar_.constraints.ids()) {
      const IdentityConstraint& constraint = grammar_.constraints[id];
      text +=
          compiler::format("constraint {0} = {1} {2}", name_of(id),
                           constraint_words[index_of(constraint.kind)], quoted(constraint.name));
      if (constraint.kind == Kind::key_reference) text += " to " + name_of(constraint.refers_to);
      if (!constraint.is_mark()) {
        text += " {\n  select " + names_.paths(constraint.selector) + "\n";
        for (const IdentityField& field : constraint.fields) {
          text += "  field " + quoted(field.written) + " " + names_.paths(field.paths) + "\n";
        }
        text += "}";
      }
      text += "\n";
    }
    return text;
  }

  std::string globals() {
    std::string text;
    for (const auto& [name, type] : grammar_.global_attributes) {
      text += "global @" + names_.name_class(NameClass::of(name), NameOf::attribute);
      text += values_.enclosed(type) + "\n";
    }
    return text;
  }

  std::string dtd() const {
    std::string text;
    for (std::string_view rest = grammar_.dtd; !rest.empty();) {
      const std::size_t size = std::min(rest.find('\n'), rest.size() - 1) + 1;
      text += (text.empty() ? "dtd " : "    ") + quoted(rest.substr(0, size)) + "\n";
      rest.remove_prefix(size);
    }
    return text;
  }

  const Grammar& grammar_;
  NameWriter names_;
  ValueWriter values_;
  Labels labels_;
  std::set<AlternativeId> tables_;  // the first alternatives of those that are used
  bool has_tests_ = false;
  IndexVector<DefinitionId, std::string> rule_names_;
  IndexVector<PatternId, Phrase> texts_;
};

}  // namespace
}  // namespace trees

std::string write_rtg(const Grammar& grammar) { return trees::RtgWriter(grammar).write(); }

llvm::Expected<std::string> write_tree_expression(const Grammar& grammar) {
  return trees::RtgWriter(grammar).write_expression();
}

}  // namespace hedge::compiler
