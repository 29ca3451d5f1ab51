// Puts what the table engine found into words, with what would have been right.
//
// explain_content.cpp has children, text and values, explain_attributes.cpp start tags, and
// explain.cpp what they share.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/engine/held_text.h"
#include "runtime/engine/reporter.h"
#include "runtime/engine/tag_matcher.h"
#include "runtime/engine/thread_sets.h"

namespace hedge {

struct ExplainerParts {
  const Tables& tables;
  const ElementStack& stack;
  const ThreadSets& threads;
  const TagMatcher& tag;
  ValueChecker& values;
  Reporter& reporter;
};

// All is about the innermost element. Each function adds one error that the reporter has admitted,
// except wrong_attributes(), which asks for as many as it finds.
class Explainer : ExplainerParts {
 public:
  explicit Explainer(const ExplainerParts& parts) : ExplainerParts(parts) {}

  void unexpected_element(const StartTag& start, KnownName name, bool belongs_here);
  void unexpected_text(std::size_t level, std::string_view text, std::uint64_t offset);
  void wrong_spacing(Spacing spacing, std::uint64_t offset);
  // `held` is null if the element had children or cannot be a value.
  void wrong_end(HeldText* held);

  // These two are for a variant of the type that the tag was last matched with.
  std::uint64_t distance_to(VariantId variant);
  void wrong_attributes(const StartTag& start, VariantId variant);
  void no_type(const StartTag& start);

 private:
  // What may come next in an element.
  struct Next {
    bool may_end = false;
    bool may_be_value = false;
    bool may_be_text = false;
  };

  // `rule` is the level of the element whose definition was broken.
  void add(Finding finding, std::size_t rule);
  TypeId type_at(std::size_t level) const;
  Message display_name(NameId name) const;
  void clear_expected();
  void expect(NameId name);
  void expect_text(std::string_view text);
  // Sorted and distinct.
  std::span<const std::string_view> expected();
  void write_list(Message& message, std::span<const std::string_view> items,
                  std::string_view last = {});
  void write_namespace(Message& message, std::string_view uri) const;
  // Adds the advice for a name that is close to an expected one, or is one in another namespace.
  bool write_namespace_advice(Message& message, const QualifiedName& name) const;
  void write_spelling_advice(Message& message, std::string_view written);
  void write_problems(Message& message, std::string_view text, std::span<const ValueTypeId> types,
                      HeldText* held);

  Next find_next(std::size_t level);
  void write_next(Message& message, std::size_t level, const Next& next);
  bool has_reached_its_count(std::size_t level, KnownName name) const;

  std::uint64_t distance_to(FormulaId formula);
  const TagAttribute* attribute_with_bit(std::uint32_t bit) const;
  NameId name_with_bit(std::uint32_t bit) const;
  void explain_formula(const StartTag& start, FormulaId formula, const TagAttribute* because);
  const TagAttribute* find_selecting_attribute(const tables::Formula& all) const;
  void expect_missing(FormulaId formula);
  void missing_attribute(const StartTag& start, std::span<const FormulaId> any,
                         const TagAttribute* because);
  void conflicting_attribute(const TagAttribute& attribute, const TagAttribute* because);
  void unknown_attribute(const TagAttribute& attribute);
  void wrong_attribute_value(const TagAttribute& attribute, std::uint32_t failed_bit,
                             const TagAttribute* because);

  Buffer<NameId> expected_names_;
  Buffer<std::string_view> expected_;
  Buffer<char> names_;  // the texts of expected_names_
  Buffer<ValueTypeId> value_types_;
  ValueProblem problem_;
  NameId misspelt_ = none<NameId>;  // an attribute that need not be reported as missing too
};

}  // namespace hedge
