// Builds types from a short notation, and checks texts in every way that the runtime offers.
#pragma once

#include <gtest/gtest.h>

#include <string>
#include <string_view>
#include <vector>

#include "compiler/values/value_types.h"
#include "runtime/values/value_checker.h"

namespace hedge::compiler {

using Texts = std::vector<std::string>;

class Values : public testing::Test, private ValueContext {
 protected:
  // A built-in type's name, then steps after " / ", each of facets after " & ":
  // "string / maxLength=5 & pattern=a+ / !minLength=2". A `!` fixes the facet.
  llvm::Expected<ValueTypeId> build(llvm::StringRef notation) {
    const auto [name, steps] = notation.split(" / ");
    return narrow(types.builtin(name).value(), steps);
  }

  llvm::Expected<ValueTypeId> narrow(ValueTypeId base, llvm::StringRef steps) {
    if (steps.empty()) return base;
    auto [step, later] = steps.split(" / ");
    std::vector<Facet> facets;
    while (!step.empty()) {
      auto [facet, rest] = step.split(" & ");
      const bool fixed = facet.consume_front("!");
      const auto [kind, value] = facet.split("=");
      facets.push_back({find_facet(kind).value(), literal(value.str()), fixed});
      step = rest;
    }
    HEDGE_TRY(const ValueTypeId narrowed, types.restrict(base, facets));
    return narrow(narrowed, later);
  }

  ValueTypeId type(llvm::StringRef notation) { return llvm::cantFail(build(notation)); }
  ValueTypeId type(ValueTypeId base, llvm::StringRef steps) {
    return llvm::cantFail(narrow(base, steps));
  }
  ValueTypeId either(const std::vector<ValueTypeId>& members) { return types.union_of(members); }
  ValueTypeId value(llvm::StringRef notation, const std::string& text) {
    return llvm::cantFail(types.equal_to(type(notation), literal(text)));
  }

  // Empty if the type can be built.
  std::string error_of(llvm::StringRef notation) {
    llvm::Expected<ValueTypeId> built = build(notation);
    return built ? "" : diagnostics_of(built.takeError())[0].message;
  }

  static Literal literal(const std::string& text) {
    return {text, {{"a", "urn:one"}, {"b", "urn:one"}, {"c", "urn:two"}}};
  }

  ValueChecker& checker() {
    checker_.bind(types.tables(), *this);
    return checker_;
  }

  std::string reason(ValueTypeId id, std::string_view text) {
    ValueProblem problem;
    checker().explain(id, text, problem);
    return std::string(problem.reason.view());
  }

  // The plan, the general check and the check in pieces must agree.
  bool accepts(ValueTypeId id, std::string_view text) {
    const bool verdict = checker().accepts(id, text);
    EXPECT_EQ(reason(id, text).empty(), verdict) << text;
    for (const std::size_t size : {1, 3, 70}) {
      if (!checker_.begin_pieces(id)) break;
      for (std::string_view rest = text; !rest.empty();) {
        std::size_t cut = std::min(size, rest.size());
        while (cut < rest.size() && (rest[cut] & 0xc0) == 0x80) ++cut;
        checker_.add_piece(rest.substr(0, cut));
        rest.remove_prefix(cut);
      }
      ValueProblem problem;
      EXPECT_EQ(checker_.end_pieces(problem), verdict) << text << " in pieces of " << size;
      EXPECT_EQ(problem.reason.view().empty(), verdict) << text;
    }
    return verdict;
  }

  void expect(ValueTypeId id, const Texts& valid, const Texts& invalid) {
    SCOPED_TRACE(types.describe(id));
    for (const std::string& text : valid) EXPECT_TRUE(accepts(id, text)) << "'" << text << "'";
    for (const std::string& text : invalid) EXPECT_FALSE(accepts(id, text)) << "'" << text << "'";
  }
  void expect(llvm::StringRef notation, const Texts& valid, const Texts& invalid) {
    expect(type(notation), valid, invalid);
  }

  ValueTypes types;

 private:
  bool resolve_prefix(std::string_view prefix, std::string_view& uri) const override {
    uri = prefix == "c" ? "urn:two" : "urn:one";
    return prefix == "a" || prefix == "b" || prefix == "c";
  }
  bool is_unparsed_entity(std::string_view name) const override { return name == "logo"; }

  ValueChecker checker_;
};

}  // namespace hedge::compiler
