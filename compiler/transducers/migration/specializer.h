// Evaluates a query as far as it can be for a node of which the shape and the *context* are known.
// The context has the answers to the tests that look up the tree: a parent works them out, and its
// query splits on those that depend on its content. What is left has folds over the children, and
// guesses. A position is a guess too, which the parent's fold then checks.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "compiler/transducers/migration/inputs.h"
#include "compiler/transducers/migration/lowering/template_lowering.h"

namespace hedge::compiler::migration {

enum class ContextId : std::uint32_t {};
enum class JobId : std::uint32_t {};
enum class CounterId : std::uint32_t {};

// What a fold asks of each child or attribute.
struct Job {
  QueryId query;
  ContextId context = {};
  bool is_for_attributes = false;
  TestId subject = {};       // all that it looks at passes this test
  ResultId start = nothing;  // what the product starts with
  auto operator<=>(const Job&) const = default;
};

// Counts the siblings that pass a test.
struct Counter {
  QueryId test;
  ContextId context;
  bool is_backwards;
  std::uint32_t limit;
  auto operator<=>(const Counter&) const = default;
};

struct Place {
  ShapeId shape;
  ContextId context;
};

class Specializer {
 public:
  Specializer(Setting& setting, Inputs& inputs, Machines& machines, Results& results,
              Targets& targets, Queries& queries, TemplateLowering& templates);

  QueryId specialize(QueryId query, Place place);
  // Nothing if the output for the document is valid, or else a failure.
  QueryId check_document(ShapeId document, PatternId new_start);

  Interner<JobId, Job> jobs;
  Interner<CounterId, Counter> counters;
  // Whether any output could have an xsi:type, and whether the new schema allows no xmlns.
  bool minds_types = true;
  bool forbids_namespaces = false;

 private:
  // The tests that are not false, each with `ever` or with `none` for unknown.
  using Context = std::vector<std::pair<QueryId, QueryId>>;
  using Content = llvm::function_ref<QueryId(AspectId)>;
  using Text = llvm::function_ref<QueryId(TypesId)>;
  enum class NamespacesId : std::uint32_t {};

  // The prefixes that an output element is sure to have.
  struct Namespaces {
    std::map<std::string, std::string> bindings = {};
    bool has_those_of_input = false;
    auto operator<=>(const Namespaces&) const = default;
  };
  struct Element {
    NameId name;
    Site site;
    Namespaces namespaces;
    Content content;
  };
  struct GuardedPath {
    QueryId guard;
    Path path;
  };

  // specializer.cpp
  QueryId evaluate(QueryId id, Place place);
  QueryId matches(const NodeTest& test, const Shape& shape);
  QueryId name(const Query& query, const Shape& shape);
  QueryId string_value(QueryId id, Place place);
  QueryId visit(const Query& query, Place place);
  QueryId fold(const std::vector<GuardedPath>& paths, const Query& visit, bool is_for_attributes,
               Place place);
  QueryId fold(const Selection& selection, const Query& visit, bool is_for_attributes, Place place);
  bool may_hold(InsideId inside, TestId test);
  QueryId with_context(QueryId query, Place place, llvm::function_ref<QueryId(ContextId)> then);
  const std::vector<QueryId>& upward_tests_in(QueryId id);
  QueryId apply(const Query& query, Place place);
  QueryId built_in_rule(const Query& query, Place place);

  // construct.cpp
  QueryId construct(const Query& query, Place place);
  QueryId copy(Content content, AspectId aspect, Site site, Place place);
  QueryId with_name(const xslt::Instruction& one, EnvironmentId environment, Place place,
                    llvm::function_ref<QueryId(NameId)> then);
  QueryId with_text(QueryId text, Site site, llvm::function_ref<QueryId(const std::string&)> then);
  QueryId attribute(NameId name, Text value, AspectId aspect, Site site, Place place);
  QueryId type_name(QueryId written, const Namespaces& namespaces);
  QueryId element(const Element& made, AspectId aspect, Place place);
  QueryId with_type(std::vector<QueryId> parts, ResultId last, QueryId if_unknown,
                    llvm::function_ref<QueryId(ResultId)> then);
  QueryId typed_element(const Element& made, MachineId parent, std::vector<DefinitionId> candidates,
                        NameId type, Place place);
  QueryId accept(Check check, Content content, Place place);
  QueryId from_state(ResultId state, std::vector<QueryId> parts, unsigned splits);
  std::uint32_t orders_of(QueryId id, Place place);

  Setting& setting_;
  Inputs& inputs_;
  Machines& machines_;
  Results& results_;
  Targets& targets_;
  Queries& queries_;
  TemplateLowering& templates_;
  XPathLowering& xpath_;
  Interner<ContextId, Context> contexts_;
  Interner<NamespacesId, Namespaces> namespaces_;
  llvm::DenseMap<std::tuple<std::uint32_t, std::uint32_t, std::uint32_t>, QueryId> known_;
  std::map<QueryId, QueryId> lowered_;
  std::map<QueryId, std::vector<QueryId>> upward_tests_;
  std::map<QueryId, QueryId> guesses_;
  PairMap<bool> may_hold_;
  std::map<std::tuple<ModeId, ShapeId, ContextId>, std::vector<TemplateLowering::Rule>> rules_;
  std::size_t depth_ = 0;
};

}  // namespace hedge::compiler::migration
