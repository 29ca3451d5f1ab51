// Puts what the table engine found into words, with what would have been right.
//
// explain_content.cpp has children, text and values, explain_attributes.cpp start tags,
// explain_rivals.cpp the definitions that an element may have, and explain.cpp names and lists.
// Tests: test/engine/wording.test, test/relaxng/rivals.test.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/engine/explain_repairs.h"
#include "runtime/engine/held_text.h"
#include "runtime/engine/reporter.h"
#include "runtime/engine/tag_matcher.h"
#include "runtime/engine/thread_sets.h"

namespace hedge {

struct ExplainerParts {
  const Tables& tables;
  const Reader& reader;
  const ElementStack& stack;
  const ThreadSets& threads;
  TagMatcher& tag;
  ValueChecker& values;
  Reporter& reporter;
};

// A start tag that fits none of its rivals.
struct Miss {
  const StartTag& start;
  std::span<const Candidate> rivals;
  Candidate nearest;
  VariantId variant;  // of the nearest
};

// All is about the innermost element. Each function adds one error that the reporter has admitted,
// except wrong_attributes(), which asks for as many as it finds.
class Explainer : ExplainerParts {
 public:
  explicit Explainer(const ExplainerParts& parts) : ExplainerParts(parts) {}

  // Whether a sibling has been reported for the same inherited namespace.
  bool repeats_wrong_namespace(const StartTag& start) const;
  void unexpected_element(const StartTag& start, KnownName name, bool belongs_here);
  void unexpected_text(std::size_t level, std::string_view text, std::uint64_t offset);
  void wrong_spacing(Spacing spacing, std::uint64_t offset);
  // `held` is null if the element had children or cannot be a value.
  void wrong_end(HeldText* held);

  // The tag is matched with the nearest rival, before and after.
  void wrong_attributes(const Miss& miss);
  void no_type(const StartTag& start);

 private:
  enum class NameOf : std::uint8_t { element, attribute };

  // What may come next in an element.
  struct Next {
    bool may_end = false;
    bool may_be_value = false;
  };

  // A child in another namespace than its parent wants.
  struct Misplaced {
    std::uint64_t parent_stamp = 0;
    std::uint64_t found = 0;  // a hash of the namespace
    NamespaceId wanted = none<NamespaceId>;
  };

  // What an element was refused: a child, or an attribute on one.
  struct Refused {
    KnownName child;
    const TagAttribute* attribute = nullptr;
  };

  // Names and lists.
  bool find_prefix(NamespaceId space, NameOf owner, std::string_view& prefix) const;
  Message display_name(NameId name, NameOf owner) const;
  void clear_expected();
  void expect(NameId name);
  void expect_names_of(const tables::Definition& definition);
  void expect_text(std::string_view text);
  // Sorted and distinct.
  std::span<const std::string_view> expected(NameOf owner = NameOf::element);
  // The expected name that differs only in its namespace, or none.
  NameId find_namesake(const QualifiedName& name) const;
  // The expected name that this one may be a misspelling of, or none.
  NameId find_close_name(const QualifiedName& name) const;
  void write_namespace_advice(Message& message, const QualifiedName& name, NameId namesake) const;
  void write_problems(Message& message, std::string_view text, HeldText* held);

  // Rivals.
  // `rule` is the level of the element whose definition was broken.
  void add(Finding finding, std::size_t rule);
  TypeId type_at(std::size_t level) const;
  template <class F>
  void for_each_definition(std::size_t level, F f) const;
  bool allows(VariantId variant, Refused refused) const;
  bool rules_out(std::size_t level, Refused refused, NameId attribute, std::string_view value);
  // Adds " when 'kind' is 'a'", if that value on the element at `level` is why it was refused.
  bool write_selecting_value(Message& message, std::size_t level, Refused refused);

  // Content.
  Next find_next(std::size_t level);
  void write_next(Message& message, std::size_t level, const Next& next);
  bool has_reached_its_count(std::size_t level, KnownName name) const;
  void write_refusal(Message& message, KnownName name, const Next& next);
  void expect_needed_children(std::size_t level);

  // Start tags.
  template <class F>
  void for_each_variant(const Miss& miss, F f);
  std::uint64_t least_cost(const Miss& miss, const RepairRules& rules);
  bool write_cause(Message& message, const Miss& miss, RepairRules rules);
  void explain_formula(const Miss& miss, FormulaId formula);
  void expect_missing(FormulaId formula);
  void missing_attribute(const Miss& miss, std::span<const FormulaId> any);
  void conflicting_attribute(const Miss& miss, const TagAttribute& attribute);
  void unknown_attribute(const Miss& miss, const TagAttribute& attribute);
  void gather_failed_tests(const TagAttribute& attribute, std::uint32_t failed_bit);
  void gather_nearest_tests(const TagAttribute& attribute, const Repairs& repairs,
                            FormulaId formula);
  void gather_value_types(const Miss& miss, const TagAttribute& attribute);
  void wrong_attribute_value(const Miss& miss, const TagAttribute& attribute,
                             std::uint32_t failed_bit);
  void add_for(const TagAttribute& attribute, const char* code, const Message& message);

  Buffer<NameId> expected_names_;
  Buffer<std::string_view> expected_;
  Buffer<char> names_;  // the texts of expected_names_
  Buffer<ValueTypeId> value_types_;
  Buffer<std::uint64_t> registers_;
  ValueProblem problem_;
  Buffer<NameId> misspelt_;  // attributes that need not be reported as missing too
  Misplaced misplaced_;
};

// "'a', 'b' or <last>"
void write_list(Message& message, std::span<const std::string_view> items,
                std::string_view last = {});

// Calls f for the definitions of its name that the parent of the element at `level` can use.
template <class F>
void Explainer::for_each_definition(std::size_t level, F f) const {
  if (level == 0) return;
  const KnownName name = tables.known_name(stack.frames[level].name);
  threads.for_each(level - 1, [&](const tables::NfaState& thread, const std::uint64_t*) {
    for (const tables::Move& move : tables.moves[thread.moves]) {
      if (move.child == text_letter) continue;
      const tables::Definition& definition = tables.definitions[move.child];
      if (tables.look_up(definition.names, name) != no_index) f(definition);
    }
  });
}

}  // namespace hedge
