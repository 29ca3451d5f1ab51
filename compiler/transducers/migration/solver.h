// Finds all the results that a query can have for the documents of the old schema, and for each the
// smallest document. A *problem* is what may be inside a node, with the folds that are asked of it.
// Its relation holds the tuples of results that those folds can have together, and follows from the
// relations of the children's problems. Schemas are recursive, so this is a least fixed point.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <vector>

#include "compiler/transducers/migration/results/relations.h"
#include "compiler/transducers/migration/specializer.h"

namespace hedge::compiler::migration {

class Solver {
 public:
  // It finds all the problems, and solves none yet.
  Solver(Setting& setting, Inputs& inputs, Results& results, Queries& queries,
         Specializer& specializer, ShapeId document, QueryId query);

  // Those of the query, the cheapest first.
  std::vector<ResultId> solve();
  // The document node. Nothing if it is too large.
  std::optional<Node> witness(ResultId result);
  // Whether some orders of an interleave were not tried.
  bool lacks_orders() const;

 private:
  enum class ProblemId : std::uint32_t {};

  // A node with the queries that its parent asks of it.
  struct Child {
    ShapeId shape;
    ProgramId program;
    ProblemId problem;
  };
  struct Problem {
    InsideId inside;
    std::vector<JobId> jobs;
    std::map<ChoiceId, std::vector<Child>> children = {};
    Tuple first = {};  // the products start with this, and end with `last`
    Tuple last = {};
    std::set<ProblemId> parents = {};
    Relation relation = {};
    bool is_stale = true;
    bool lacks_orders = false;
  };
  // A problem's graph, with the relation for the paths that lead to each vertex.
  struct Paths {
    std::map<ChoiceId, Relation> choices;
    ContentGraph graph;
    std::vector<Relation> reached;
  };
  using Levels = std::vector<std::pair<std::uint32_t, QueryId>>;

  Child child_for(ShapeId shape, Levels levels);
  void find_variables(QueryId id, std::set<QueryId>& seen, std::vector<QueryId>& found) const;
  void add_children(ProblemId id);
  void add_counters(Problem& problem, std::map<ShapeId, Levels>& asked);
  std::vector<ProblemId> children_first() const;
  Relation relation_of(const Child& child);
  bool commute(const std::map<ChoiceId, Relation>& choices,
               const std::vector<std::vector<ChoiceId>>& parts);
  Paths paths_of(const Problem& problem);
  std::vector<std::pair<Tuple, FoundText>> texts_of(const Problem& problem);

  Node node_for(const Child& child, const Tuple& tuple);
  void add_content(Node& node, const Problem& problem, const Tuple& tuple);

  Setting& setting_;
  Inputs& inputs_;
  Results& results_;
  Queries& queries_;
  Specializer& specializer_;
  Relations relations_;
  std::map<std::pair<InsideId, std::vector<JobId>>, ProblemId> ids_;
  std::deque<Problem> problems_;
  PairMap<std::pair<ProgramId, ProblemId>> known_children_;
  std::map<ProblemId, Paths> final_paths_;
  Child root_;
};

}  // namespace hedge::compiler::migration
