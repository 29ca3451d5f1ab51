// The slow and obvious twin of the validator: matches a tree against a model by derivatives.
// The derivative of a term by an attribute, a text or a child is the set of terms that may be left
// to match after it. A child counts as the set of rules that it satisfies.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <set>

#include "compiler/support/index_vector.h"
#include "test/unit/properties/model.h"

namespace hedge::properties {

class Matcher {
 public:
  explicit Matcher(const Model& model);  // which must outlive it

  bool is_valid(const Node& root);

 private:
  enum class TermId : std::uint32_t {};
  using Terms = std::set<TermId>;
  using Rules = std::set<std::size_t>;

  // Choices, groups and interleaves have two operands.
  struct Term {
    Op op;
    const Expression* leaf = nullptr;
    TermId left = {};
    TermId right = {};
    std::uint64_t min = 0;
    std::uint64_t max = 0;
    auto operator<=>(const Term&) const = default;
  };

  struct Letter {
    std::function<bool(const Expression& leaf)> matches;
    bool is_attribute = false;  // which may come before what stands left of it in a group
  };

  TermId term_of(const Expression& expression);
  TermId join(Op op, TermId left, TermId right);
  bool is_nullable(TermId id) const;
  Terms derive(TermId id, const Letter& letter);
  Terms derive(const Terms& terms, const Letter& letter);
  bool may_end(const Terms& terms) const;
  static Letter child_letter(Rules rules);
  Rules rules_of(const Node& element);

  const Model& model_;
  compiler::Interner<TermId, Term> terms_;
  TermId empty_;
  TermId start_;
  std::vector<TermId> contents_;
};

}  // namespace hedge::properties
