// A quick proof that one content accepts all that another does, by laying their patterns side by
// side: operand against operand, bounds against bounds. A pair of contents is assumed to hold while
// it is being proved, which is sound because documents are finite. Nothing is unrolled, so counts
// and interleaves of any size cost no more than their text. A failure proves nothing.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <unordered_map>
#include <vector>

#include "compiler/analysis/documents/openings.h"

namespace hedge::compiler {

class StructuralInclusion {
 public:
  enum class Depth : std::uint8_t {
    whole,
    local,  // children are compared by their names alone
  };
  // Another try for two contents that are built differently. It may ask about their children.
  using SecondTry = std::function<bool(const ContentModel& own, const Counterpart& counterpart)>;

  StructuralInclusion(const Grammar& grammar, TextSolver& texts, const Universe& universe,
                      Depth depth, SecondTry second_try = {});

  bool operator()(const ContentModel& own, const Counterpart& counterpart);
  bool operator()(DefinitionId own, DefinitionId counterpart);
  // Whether the pattern is any number of some leaves in any order, as `(a | b)*` is.
  bool is_free(PatternId id);

 private:
  using Key = std::uint64_t;
  enum class Subject : std::uint8_t { patterns, contents, selectors };
  // `relied_on` is an assumption that some other proof has used.
  enum class Status : std::uint8_t { fails, holds, assumed, relied_on };
  struct Facts {
    bool is_ordered = false;  // it has text or children
    bool is_letter = false;   // it is one leaf, or a choice of leaves
    bool is_free = false;
    NameClassId first_names = none<NameClassId>;  // of its first element or attribute
  };

  struct Choice {
    NameIndex index;
    std::map<DefinitionId, PatternId> elements;
    std::vector<PatternId> others;
  };

  void learn_new_patterns();
  template <class Id, class Prove>
  bool remember(Subject subject, Id own, Id counterpart, Prove prove);
  bool includes_types(SelectorId own, SelectorId counterpart);
  bool is_included(PatternId own, PatternId counterpart);
  bool compare(PatternId own, PatternId counterpart);
  bool compare_leaves(const Pattern& own, const Pattern& counterpart);
  bool compare_operands(PatternId own, const Pattern& counterpart);
  bool match_in_any_order(std::vector<PatternId> own, const std::vector<PatternId>& counterparts);
  bool match_in_order(const std::vector<PatternId>& own,
                      const std::vector<PatternId>& counterparts);
  bool includes(NameClassId wide, NameClassId narrow) const;
  std::vector<PatternId> likely_operands(PatternId own, PatternId choice);

  const Grammar& grammar_;
  const Patterns& patterns_;
  TextSolver& texts_;
  Universe universe_;
  Depth depth_;
  SecondTry second_try_;
  IndexVector<PatternId, Facts> facts_;
  std::unordered_map<PatternId, Choice> choices_;
  std::size_t budget_ = 0;
  std::size_t nesting_ = 0;
  std::unordered_map<Key, Status> known_[3];  // by Subject
  // The pairs known to hold, in order, as they may rest on an assumption that then fails.
  std::vector<std::pair<Subject, Key>> trail_;
};

}  // namespace hedge::compiler
