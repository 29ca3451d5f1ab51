#include "compiler/transducers/migration/results/relations.h"

#include <llvm/ADT/STLExtras.h>

#include <algorithm>

namespace hedge::compiler::migration {
namespace {

using TupleView = std::span<const Tuple::value_type>;

// Removes the level from the front of a tuple, and returns its result.
ResultId take_level(TupleView& tuple, std::uint32_t level) {
  if (tuple.empty() || tuple[0].first != level) return nothing;
  const ResultId result = tuple[0].second;
  tuple = tuple.subspan(1);
  return result;
}

void add_level(Tuple& tuple, std::uint32_t level, ResultId result) {
  if (result != nothing) tuple.emplace_back(level, result);
}

}  // namespace

Relations::Relations(Setting& setting, Results& results, Queries& queries)
    : setting_(setting), results_(results), queries_(queries) {
  diagrams_.intern({no_index, {}});
}

std::vector<Relations::Edge> Relations::edges_at(Relation relation, std::uint32_t level) const {
  if (level_of(relation) != level) return {{nothing, relation}};
  std::vector<Edge> edges = diagrams_[relation.diagram].edges;
  for (Edge& edge : edges) edge.rest.cost += relation.cost;
  return edges;
}

// The edges may come in any order, and several may have one result.
Relation Relations::make(std::uint32_t level, std::vector<Edge> edges) {
  std::erase_if(edges,
                [](const Edge& edge) { return edge.rest.empty() || edge.result == contradiction; });
  if (!setting_.spend(8 + 2 * edges.size()) || edges.empty()) return {};
  std::ranges::stable_sort(edges, {}, &Edge::result);
  std::vector<Edge> joined;
  std::vector<Relation> rests;
  std::uint64_t least = impossible;
  for (std::size_t i = 0; i < edges.size(); ++i) {
    rests.push_back(edges[i].rest);
    if (i + 1 < edges.size() && edges[i + 1].result == edges[i].result) continue;
    least = std::min(least, joined.emplace_back(Edge{edges[i].result, unite(rests)}).rest.cost);
    rests.clear();
  }
  if (setting_.has_given_up()) return {};
  if (joined.size() == 1 && joined[0].result == nothing) return joined[0].rest;
  for (Edge& edge : joined) edge.rest.cost -= least;
  return {diagrams_.intern({level, std::move(joined)}), least};
}

Relation Relations::single(const Tuple& tuple) {
  Relation relation = unit;
  for (const auto& [level, result] : llvm::reverse(tuple))
    relation = make(level, {{result, relation}});
  return relation;
}

Relation Relations::unite(Relation first, Relation second) {
  if (first.empty() || second.empty()) return first.empty() ? second : first;
  if (first.cost > second.cost) std::swap(first, second);
  if (first.diagram == second.diagram) return first;
  const std::uint64_t base = std::exchange(first.cost, 0);
  second.cost -= base;
  const std::tuple key(index_of(first.diagram), index_of(second.diagram), second.cost);
  if (const auto known = unions_.find(key); known != unions_.end()) return known->second.plus(base);
  const std::uint32_t level = std::min(level_of(first), level_of(second));
  std::vector<Edge> edges = edges_at(first, level);
  llvm::append_range(edges, edges_at(second, level));
  const Relation both = make(level, std::move(edges));
  return (unions_[key] = both).plus(base);
}

Relation Relations::unite(std::span<const Relation> all) {
  if (all.size() < 2) return all.empty() ? Relation{} : all[0];
  const Relation first = unite(all.first(all.size() / 2));
  return unite(first, unite(all.subspan(all.size() / 2)));
}

Relation Relations::multiply(Relation first, Relation second) {
  if (first.empty() || second.empty() || !setting_.spend(1)) return {};
  if (first.diagram == unit.diagram) return second.plus(first.cost);
  if (second.diagram == unit.diagram) return first.plus(second.cost);
  const std::uint64_t base = std::exchange(first.cost, 0) + std::exchange(second.cost, 0);
  const auto key = key_of(first.diagram, second.diagram);
  if (const auto known = products_.find(key); known != products_.end())
    return known->second.plus(base);
  const std::uint32_t level = std::min(level_of(first), level_of(second));
  const std::vector<Edge> later = edges_at(second, level);
  std::vector<Edge> edges;
  for (const Edge& a : edges_at(first, level)) {
    if (setting_.has_given_up()) return {};
    for (const Edge& b : later) {
      const ResultId result = results_.multiply(a.result, b.result);
      if (result != contradiction) edges.push_back({result, multiply(a.rest, b.rest)});
    }
  }
  const Relation product = make(level, std::move(edges));
  return (products_[key] = product).plus(base);
}

ProgramId Relations::rest_of(ProgramId program) {
  const auto& levels = programs[program].levels;
  return programs.intern({{levels.begin() + 1, levels.end()}});
}

std::vector<Relations::Case> Relations::cases_of(ProgramId id, Relation source) {
  const Program& program = programs[id];
  const auto filled = [&](llvm::function_ref<QueryId(QueryId)> fill) {
    Program rest;
    setting_.spend(8 + program.levels.size());
    for (const auto& [level, query] : program.levels) {
      if (const QueryId left = fill(query); left != never) rest.levels.emplace_back(level, left);
    }
    return programs.intern(std::move(rest));
  };
  std::vector<Case> cases;
  const QueryId variable = queries_.next_variable(program.levels[0].second);
  if (queries_[variable].op == Op::guess) {
    for (std::uint32_t count = 0; count <= queries_[variable].b; ++count) {
      const ResultId result = results_.count(count, queries_[variable].b);
      cases.push_back(
          {filled([&](QueryId query) { return queries_.fill_guess(query, variable, result); }),
           source});
    }
    return cases;
  }
  std::uint32_t level = level_of(source);
  for (const auto& entry : program.levels)
    level = std::min(level, queries_.least_slot(entry.second));
  for (const Edge& edge : edges_at(source, level)) {
    const auto fill = [&](QueryId query) {
      return queries_.least_slot(query) == level ? queries_.fill_slot(query, edge.result) : query;
    };
    cases.push_back({filled(fill), edge.rest, {level, edge.result}});
  }
  return cases;
}

Relation Relations::image(ProgramId program, Relation source) {
  if (source.empty() || !setting_.spend(1)) return {};
  const std::uint64_t base = std::exchange(source.cost, 0);
  if (programs[program].levels.empty()) return unit.plus(base);
  const auto key = key_of(program, source.diagram);
  if (const auto known = images_.find(key); known != images_.end()) return known->second.plus(base);
  const auto [level, query] = programs[program].levels[0];
  std::vector<Relation> parts;
  if (queries_.is_constant(query)) {
    parts.push_back(make(level, {{queries_.result_of(query), image(rest_of(program), source)}}));
  } else {
    for (const Case& one : cases_of(program, source))
      parts.push_back(image(one.program, one.source));
  }
  const Relation all = unite(parts);
  return (images_[key] = all).plus(base);
}

std::uint64_t Relations::cost_of(Relation relation, TupleView tuple) const {
  while (!relation.empty() && relation.diagram != unit.diagram) {
    const Diagram& diagram = diagrams_[relation.diagram];
    const ResultId result = take_level(tuple, diagram.level);
    const auto edge = std::ranges::lower_bound(diagram.edges, result, {}, &Edge::result);
    if (edge == diagram.edges.end() || edge->result != result) return impossible;
    relation = edge->rest.plus(relation.cost);
  }
  return relation.empty() || !tuple.empty() ? impossible : relation.cost;
}

std::pair<Tuple, Tuple> Relations::factors_of(const Tuple& product, Relation first,
                                              Relation second) {
  std::pair<Tuple, Tuple> factors;
  TupleView left = product;
  while ((first.diagram != unit.diagram || second.diagram != unit.diagram) &&
         !setting_.has_given_up()) {
    const std::uint32_t level = std::min(level_of(first), level_of(second));
    const ResultId wanted = take_level(left, level);
    std::uint64_t least = impossible;
    std::pair<Edge, Edge> best{{nothing, unit}, {nothing, unit}};
    for (const Edge& a : edges_at(first, level)) {
      for (const Edge& b : edges_at(second, level)) {
        if (results_.multiply(a.result, b.result) != wanted) continue;
        const std::uint64_t cost = cost_of(multiply(a.rest, b.rest), left);
        if (cost < least) std::tie(least, best) = std::pair(cost, std::pair(a, b));
      }
    }
    add_level(factors.first, level, best.first.result);
    add_level(factors.second, level, best.second.result);
    first = best.first.rest;
    second = best.second.rest;
  }
  return factors;
}

Tuple Relations::source_of(const Tuple& wanted, ProgramId program, Relation source) {
  Tuple found;
  TupleView left = wanted;
  while (!programs[program].levels.empty() && !setting_.has_given_up()) {
    if (const auto [level, query] = programs[program].levels[0]; queries_.is_constant(query)) {
      take_level(left, level);
      program = rest_of(program);
      continue;
    }
    const Case best = std::ranges::min(cases_of(program, source), {}, [&](const Case& one) {
      return cost_of(image(one.program, one.source), left);
    });
    add_level(found, best.taken.first, best.taken.second);
    program = best.program;
    source = best.source;
  }
  while (source.diagram != unit.diagram) {
    const std::uint32_t level = level_of(source);
    const Edge best = std::ranges::min(edges_at(source, level), {},
                                       [](const Edge& edge) { return edge.rest.cost; });
    add_level(found, level, best.result);
    source = best.rest;
  }
  return found;
}

void Relations::collect(Relation relation,
                        std::map<std::uint32_t, std::set<ResultId>>& results) const {
  std::set<DiagramId> seen;
  for (std::vector<DiagramId> work{relation.diagram}; !work.empty();) {
    const DiagramId id = work.back();
    work.pop_back();
    if (id == none<DiagramId> || !seen.insert(id).second) continue;
    for (const Edge& edge : diagrams_[id].edges) {
      if (edge.result != nothing) results[diagrams_[id].level].insert(edge.result);
      work.push_back(edge.rest.diagram);
    }
  }
}

}  // namespace hedge::compiler::migration
