// What all the parts of the check of a stylesheet share. docs/migrations.md has the method.
#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "compiler/analysis/documents/text_solver.h"
#include "compiler/analysis/inclusion/expand_selectors.h"
#include "compiler/terms/derivatives.h"

namespace hedge::compiler::migration {

// An instruction, and the template that holds it.
struct Site {
  Location instruction = {};
  Location rule = {};  // line 0 stands for a built-in rule
  auto operator<=>(const Site&) const = default;
};

enum class FailureId : std::uint32_t {};

// A way in which an output may be invalid. Only a witness makes it certain.
struct Failure {
  enum class Kind : std::uint8_t {
    unexpected_element,
    missing_element,
    unexpected_text,
    invalid_text,
    unexpected_attribute,
    missing_attribute,
    invalid_attribute,
    invalid_type,
    late_attribute,
    invalid_name,
    unsupported,  // `detail` says what
  };
  Kind kind;
  NameId name = none<NameId>;    // of what is unexpected, missing or invalid
  NameId parent = none<NameId>;  // where that is known
  Site site = {};
  std::uint32_t content = 0;  // tells apart the contents in which it may happen
  std::string detail = {};
  auto operator<=>(const Failure&) const = default;
};

// One of the ways to satisfy a content, with the attributes apart from the rest.
struct Alternative {
  PatternId attributes = empty_pattern;
  PatternId children = empty_pattern;
  ValueTypeId value = none<ValueTypeId>;  // of the whole text, if there are no children
};

class Setting {
 public:
  // Both schemas are in `merged`. Its selectors are expanded here.
  Setting(Grammar merged, std::uint64_t budget);
  Setting(const Setting&) = delete;

  // False once the work has been given up.
  bool spend(std::uint64_t steps);
  void give_up(std::string why);
  bool has_given_up() const { return !why_given_up.empty(); }
  void start_again(std::uint64_t budget);

  // Without an xsi:type that a selector has put there.
  const std::vector<Alternative>& alternatives(PatternId content, bool is_typed);
  // What is left of a pattern of attributes after one that these leaves accept.
  PatternId after_attribute(PatternId attributes, llvm::function_ref<bool(PatternId leaf)> accepts);
  // Whether the type says the same of a text whatever white space stands around it.
  bool ignores_padding(ValueTypeId type) const;
  bool accepts_any_text(ValueTypeId type) const;

  Grammar grammar;
  const NameId xsi_type;
  const ExpandedSelectors selectors;
  TextSolver texts{grammar.values};
  terms::Derivatives derivatives{grammar.patterns};
  Interner<FailureId, Failure> failures;
  std::string why_given_up;

 private:
  std::vector<Alternative> split(PatternId id);
  std::vector<Alternative> split_choice(const Pattern& choice);
  std::vector<Alternative> split_repeat(const Pattern& repeat);

  std::uint64_t budget_;
  std::uint64_t spent_ = 0;
  std::map<std::pair<PatternId, bool>, std::vector<Alternative>> alternatives_;
};

}  // namespace hedge::compiler::migration
