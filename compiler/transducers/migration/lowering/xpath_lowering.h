// XPath as queries. A test that has no query becomes a guess, which may go either way, and such a
// string becomes unknown_text. Both can only make a proof harder, and never make it wrong.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "compiler/transducers/migration/lowering/environments.h"

namespace hedge::compiler::migration {

enum class TestId : std::uint32_t {};
enum class SelectionId : std::uint32_t {};

struct NodeTest {
  std::uint8_t kinds = xpath::all_kinds;
  std::optional<std::string> uri = {};
  std::optional<std::string> local = {};
  auto operator<=>(const NodeTest&) const = default;
};

struct Step {
  enum class Kind : std::uint8_t {
    self,
    child,
    attribute,
    any_below,  // descendant-or-self::node(), without a test
    parent,
    nearest_ancestor,
    root,
    variable,  // which has moved, or is global
    ancestor,
    preceding_sibling,
    following_sibling,
    unknown,  // `predicate` is a guess
  };
  Kind kind;
  TestId test = {};
  QueryId predicate = ever;
  BindingId binding = {};

  bool descends() const { return kind <= Kind::any_below; }
  auto operator<=>(const Step&) const = default;
};

using Path = std::vector<Step>;
using Selection = std::vector<Path>;  // their union

enum class NamePart : std::uint8_t { local, uri, qualified };

class XPathLowering {
 public:
  using Expr = xpath::Expr;
  enum class Type : std::uint8_t { nodes, string, number, boolean, fragment, unknown };

  XPathLowering(Setting& setting, Results& results, Queries& queries, Environments& environments)
      : setting_(setting), results_(results), queries_(queries), environments_(environments) {
    tests.intern({});
  }

  QueryId boolean(const Expr& expr, EnvironmentId environment);
  // As the types judge it. With no types, names are spelled out.
  QueryId string(const Expr& expr, EnvironmentId environment, TypesId types);
  QueryId unknown(const Expr& expr, EnvironmentId environment);
  Selection paths(const Expr& expr, EnvironmentId environment);
  QueryId pattern(const Expr& branch);
  Type type_of(const Expr& expr, EnvironmentId environment);

  // The product over the nodes of a selection whose steps all descend, in document order.
  QueryId visit(Selection selection, QueryId for_attributes, QueryId for_others);
  QueryId is(NodeTest test) {
    return queries_.add({Op::is, index_of(tests.intern(std::move(test)))});
  }
  QueryId passes(const Step& step);
  // For Environment::list.
  QueryId list_of(const Selection& selection);
  static bool descends(const Selection& selection);
  // See seen_from_many().
  bool guesses_at_any_depth(const Selection& selection, QueryId condition);
  bool is_xpath1(const Expr& expr) const;

  // The string value of a variable's content.
  std::function<QueryId(const Binding& binding, TypesId types)> fragment_text;

  Interner<TestId, NodeTest> tests;
  Interner<SelectionId, Selection> selections;
  std::set<QueryId> upward_tests;           // each query of the kind Op::nearest
  std::map<Location, std::string> guessed;  // the expressions outside the fragment, in words
  bool compares_numbers = false;

 private:
  struct Constant {
    std::string text;
    bool is_number;
  };
  using Condition = llvm::function_ref<QueryId(ValueTypeId type, bool is_negated)>;
  using AboutValue = llvm::function_ref<QueryId(const Expr& value, EnvironmentId environment)>;

  // lower_paths.cpp
  Selection step_paths(const Expr& step, EnvironmentId environment);
  Selection filter_paths(const Expr& filter, EnvironmentId environment);
  Selection unknown_paths(const Expr& expr, EnvironmentId environment);
  QueryId predicate(const Expr& expr, EnvironmentId environment, QueryId list);
  QueryId exists(const Selection& selection, QueryId condition);
  QueryId exists(std::span<const Step> path, QueryId condition);
  QueryId above(const Step& step, QueryId condition);
  QueryId nearest(QueryId test, QueryId condition);
  bool has_guess(QueryId id);
  QueryId seen_from_many(QueryId test);
  QueryId ask(BindingId binding, QueryId condition);
  QueryId about_first(const Selection& selection,
                      llvm::function_ref<QueryId(const Selection&)> condition);
  Selection through_variable(const Step& variable, std::span<const Step> rest);

  // lower_tests.cpp
  QueryId guess(const Expr& expr, EnvironmentId environment);
  QueryId about_variable(const Expr& variable, EnvironmentId environment, AboutValue condition);
  QueryId boolean_call(const Expr& call, EnvironmentId environment);
  QueryId comparison(const Expr& expr, EnvironmentId environment);
  QueryId compare(const Expr& left, xpath::Relation relation, const Constant& right,
                  EnvironmentId environment);
  QueryId compare_count(const Expr& left, xpath::Relation relation, const Constant& right,
                        EnvironmentId environment);
  QueryId compare_name(const Expr& call, const std::string& text, EnvironmentId environment);
  QueryId has_position(QueryId list, bool from_end, xpath::Relation relation, double number);
  QueryId counted(xpath::Relation relation, double number,
                  llvm::function_ref<QueryId(std::uint32_t limit)> count);
  std::optional<Constant> constant(const Expr& expr, EnvironmentId environment);

  // lower_strings.cpp
  QueryId judged(ValueTypeId type, const Expr& expr, EnvironmentId environment);
  QueryId string_call(const Expr& call, EnvironmentId environment, TypesId types);
  QueryId variable_string(const Expr& variable, EnvironmentId environment, TypesId types);
  QueryId of_first(const Selection& selection, TypesId types, Query property, bool joins);
  QueryId from_conditions(TypesId types, Condition condition);
  QueryId text_matching(const std::string& pattern, TypesId types);

  // Counts the depth of variables inside variables, which a cycle would make endless.
  class Nesting {
   public:
    explicit Nesting(XPathLowering& lowering, const Expr* expr = nullptr);
    Nesting(const Nesting&) = delete;
    ~Nesting();
    bool is_too_deep() const;

   private:
    XPathLowering& lowering_;
    bool was_xpath1_;
  };

  Setting& setting_;
  Results& results_;
  Queries& queries_;
  Environments& environments_;
  std::map<std::pair<const Expr*, EnvironmentId>, QueryId> guesses_;
  std::map<std::pair<QueryId, QueryId>, QueryId>
      guesses_of_paths_;  // by a step and what follows it
  std::map<QueryId, bool> has_guess_;
  bool is_xpath1_ = true;
  std::size_t depth_ = 0;
};

}  // namespace hedge::compiler::migration
