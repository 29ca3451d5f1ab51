// Sets of tuples of results, each tuple with the size of the smallest input that gives it. They are
// decision diagrams with a level for each place of the tuple and costs on the edges, so places that
// do not depend on each other add to the size instead of multiplying it. A level at which the only
// result is `nothing` is left out. Equal sets have equal ids.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "compiler/transducers/migration/results/queries.h"

namespace hedge::compiler::migration {

enum class DiagramId : std::uint32_t {};

struct Relation {
  DiagramId diagram = none<DiagramId>;  // none for the empty set
  std::uint64_t cost = 0;               // of its cheapest tuple

  bool empty() const { return diagram == none<DiagramId>; }
  Relation plus(std::uint64_t more) const {
    return empty() ? *this : Relation{diagram, cost + more};
  }
  bool operator==(const Relation&) const = default;
};

// The set of the one tuple that has nothing anywhere.
inline constexpr Relation unit{DiagramId{0}};

// Levels in rising order with their results, or with the queries for them.
using Tuple = std::vector<std::pair<std::uint32_t, ResultId>>;
struct Program {
  std::vector<std::pair<std::uint32_t, QueryId>> levels;

  llvm::hash_code hash() const { return hash_items(levels); }
  bool operator==(const Program&) const = default;
};
enum class ProgramId : std::uint32_t {};

class Relations {
 public:
  Relations(Setting& setting, Results& results, Queries& queries);

  Relation single(const Tuple& tuple);
  Relation unite(Relation first, Relation second);
  Relation unite(std::span<const Relation> all);
  // The products, level by level, of a tuple of the first and a tuple of the second.
  Relation multiply(Relation first, Relation second);
  // What the program gives when its slots are filled from a tuple, and its guesses in any way.
  Relation image(ProgramId program, Relation source);

  // `impossible` if the tuple is not in the set.
  std::uint64_t cost_of(Relation relation, std::span<const Tuple::value_type> tuple) const;
  // These two undo the operations above for one tuple of the result, at its cost.
  std::pair<Tuple, Tuple> factors_of(const Tuple& product, Relation first, Relation second);
  Tuple source_of(const Tuple& image, ProgramId program, Relation source);

  // Adds the results that occur at each level.
  void collect(Relation relation, std::map<std::uint32_t, std::set<ResultId>>& results) const;

  HashInterner<ProgramId, Program> programs;

 private:
  struct Edge {
    ResultId result;
    Relation rest;
    bool operator==(const Edge&) const = default;
    friend llvm::hash_code hash_value(const Edge& edge) {
      return llvm::hash_combine(edge.result, edge.rest.diagram, edge.rest.cost);
    }
  };
  struct Diagram {
    std::uint32_t level;
    std::vector<Edge> edges;  // sorted by result. The cheapest costs 0.

    llvm::hash_code hash() const { return llvm::hash_combine(level, hash_items(edges)); }
    bool operator==(const Diagram&) const = default;
  };
  // One value for the variable that a program needs next.
  struct Case {
    ProgramId program;
    Relation source;
    Tuple::value_type taken = {no_index, nothing};
  };

  std::uint32_t level_of(Relation relation) const { return diagrams_[relation.diagram].level; }
  // With the relation's cost added to each.
  std::vector<Edge> edges_at(Relation relation, std::uint32_t level) const;
  Relation make(std::uint32_t level, std::vector<Edge> edges);
  std::vector<Case> cases_of(ProgramId program, Relation source);
  ProgramId rest_of(ProgramId program);

  Setting& setting_;
  Results& results_;
  Queries& queries_;
  HashInterner<DiagramId, Diagram> diagrams_;
  llvm::DenseMap<std::tuple<std::uint32_t, std::uint32_t, std::uint64_t>, Relation> unions_;
  PairMap<Relation> products_;
  PairMap<Relation> images_;
};

}  // namespace hedge::compiler::migration
