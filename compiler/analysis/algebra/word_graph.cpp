#include "compiler/analysis/algebra/word_graph.h"

#include <algorithm>
#include <map>
#include <set>

#include "compiler/support/partition.h"
#include "compiler/support/sorted.h"

namespace hedge::compiler {
namespace {

constexpr std::uint32_t largest_pattern = 100'000;
constexpr std::size_t most_vertices_compared = 600;

void drop_dead_ends(WordGraph& graph) {
  IndexVector<VertexId, std::vector<VertexId>> sources(graph.size());
  std::vector<VertexId> work;
  for (const VertexId id : graph.ids()) {
    for (const WordEdge& edge : graph[id].edges) sources[edge.target].push_back(id);
    if (graph[id].is_final) work.push_back(id);
  }
  IndexVector<VertexId, bool> is_alive(graph.size());
  while (!work.empty()) {
    const VertexId id = work.back();
    work.pop_back();
    is_alive[id] = true;
    work.insert(work.end(), sources[id].begin(), sources[id].end());
    sources[id].clear();
  }
  for (WordVertex& vertex : graph) {
    std::erase_if(vertex.edges, [&](const WordEdge& edge) { return !is_alive[edge.target]; });
  }
}

// Merges the vertices that behave alike, and sorts the edges.
WordGraph merge_equal_vertices(const WordGraph& graph) {
  const auto edges_to_blocks = [&](std::uint32_t member, auto& blocks) {
    std::vector<WordEdge> edges = graph[VertexId{member}].edges;
    for (WordEdge& edge : edges) edge.target = VertexId{blocks.block_of(index_of(edge.target))};
    sort_unique(edges);
    return edges;
  };
  const Partition partition =
      coarsest_partition(graph.size(), [&](std::uint32_t member, Signature& signature) {
        signature.add(graph[VertexId{member}].is_final);
        for (const WordEdge& edge : edges_to_blocks(member, signature)) {
          signature.add(edge.label, edge.target);
        }
      });
  WordGraph merged;
  for (const std::uint32_t member : partition.first_members) {
    merged.add({edges_to_blocks(member, partition), graph[VertexId{member}].is_final});
  }
  return merged;
}

bool reads_text(const WordVertex& vertex) {
  return std::ranges::count(vertex.edges, some_text_pattern, &WordEdge::label) != 0;
}

bool loops_on_text(const WordGraph& graph, VertexId id) {
  return sorted_contains(graph[id].edges, {some_text_pattern, id});
}

WordGraph with_empty_edges(const WordGraph& graph) {
  const auto size = [&](VertexId id) {
    return graph[id].edges.size() + (graph[id].is_final ? 1 : 0);
  };
  std::vector<VertexId> largest_first;
  for (const VertexId id : graph.ids()) largest_first.push_back(id);
  std::ranges::stable_sort(largest_first, std::greater(), size);
  WordGraph result = graph;
  for (const VertexId id : graph.ids()) {
    WordVertex& rest = result[id];
    std::vector<WordEdge> empty_edges;
    for (const VertexId other : largest_first) {
      const WordVertex& part = graph[other];
      if (size(other) >= size(id) || part.edges.empty() || (part.is_final && !graph[id].is_final) ||
          (loops_on_text(graph, id) && reads_text(part)) ||
          !sorted_includes(rest.edges, part.edges)) {
        continue;
      }
      std::erase_if(rest.edges,
                    [&](const WordEdge& edge) { return sorted_contains(part.edges, edge); });
      rest.is_final &= !part.is_final;
      empty_edges.push_back({empty_pattern, other});
    }
    rest.edges.insert(rest.edges.end(), empty_edges.begin(), empty_edges.end());
  }
  return result;
}

class Eliminator {
 public:
  Eliminator(const WordGraph& graph, Patterns& patterns)
      : patterns_(patterns), after_(graph.size() + 2), before_(graph.size() + 2) {
    std::map<std::pair<VertexId, VertexId>, std::vector<PatternId>> labels{
        {{entry(), VertexId{0}}, {empty_pattern}}};
    for (const VertexId id : graph.ids()) {
      if (graph[id].is_final) labels[{id, exit()}].push_back(empty_pattern);
      for (const auto& [label, target] : graph[id].edges) {
        labels[{id, target}].push_back(label == some_text_pattern && target == id ? text_pattern
                                                                                  : label);
      }
    }
    for (auto& [ends, choices] : labels)
      connect(ends.first, ends.second, patterns_.choice(std::move(choices)));
    for (const VertexId id : graph.ids()) queue_.emplace(weights_[weights_.add(weight(id))], id);
  }

  std::optional<PatternId> run() {
    while (!queue_.empty() && !is_too_large_)
      eliminate(queue_.extract(queue_.begin()).value().second);
    if (is_too_large_) return std::nullopt;
    return after_[entry()].empty() ? not_allowed_pattern : after_[entry()][exit()];
  }

 private:
  VertexId entry() const { return static_cast<VertexId>(after_.size() - 2); }
  VertexId exit() const { return static_cast<VertexId>(after_.size() - 1); }

  void connect(VertexId from, VertexId to, PatternId label) {
    const auto [edge, added] = after_[from].try_emplace(to, label);
    if (!added) edge->second = patterns_.choice({edge->second, label});
    before_[to].insert(from);
    is_too_large_ |= patterns_.written_size(edge->second) > largest_pattern;
  }

  // How much longer the labels become without the vertex. Among equals, the last goes first.
  std::pair<std::size_t, std::uint32_t> weight(VertexId id) {
    const std::size_t loops = after_[id].count(id);
    const std::size_t ins = before_[id].size() - loops;
    const std::size_t outs = after_[id].size() - loops;
    std::size_t added = 0;
    if (ins == 0 || outs == 0) return {added, ~index_of(id)};
    for (const VertexId from : before_[id]) {
      if (from != id) added += patterns_.written_size(after_[from][id]) * (outs - 1);
    }
    for (const auto& [to, label] : after_[id]) {
      added += patterns_.written_size(label) * (to == id ? ins * outs - 1 : ins - 1);
    }
    return {added, ~index_of(id)};
  }

  Pattern as_repeat(PatternId id) const {
    const Pattern& pattern = patterns_[id];
    if (pattern.kind == PatternKind::repeat) return pattern;
    const bool is_optional = pattern.operands.size() == 2 && pattern.operands[0] == empty_pattern;
    return {.kind = PatternKind::repeat,
            .operands = {is_optional ? pattern.operands[1] : id},
            .min = is_optional ? 0U : 1U,
            .max = 1};
  }

  // `a, a?` becomes a{1,2}, so a count that was unrolled is a number again.
  PatternId then(PatternId first, PatternId second) {
    const Pattern a = as_repeat(first);
    const Pattern b = as_repeat(second);
    if (a.operands != b.operands || patterns_.has_attributes(first))
      return patterns_.group({first, second});
    return patterns_.repeat(a.operands[0], a.min + b.min, std::max({a.max, b.max, a.max + b.max}));
  }

  void eliminate(VertexId id) {
    auto after = std::exchange(after_[id], {});
    std::set<VertexId> before = std::exchange(before_[id], {});
    const auto loop = after.extract(id);
    const PatternId rounds = loop ? patterns_.repeat(loop.mapped(), 0, unbounded) : empty_pattern;
    before.erase(id);
    for (const auto& edge : after) before_[edge.first].erase(id);
    for (const VertexId from : before) {
      const PatternId way_in = then(after_[from].extract(id).mapped(), rounds);
      for (const auto& [to, label] : after) connect(from, to, then(way_in, label));
    }
    for (const auto& edge : after) before.insert(edge.first);
    for (const VertexId neighbour : before) {
      if (neighbour >= entry()) continue;
      queue_.erase({weights_[neighbour], neighbour});
      queue_.emplace(weights_[neighbour] = weight(neighbour), neighbour);
    }
  }

  using Weight = std::pair<std::size_t, std::uint32_t>;

  Patterns& patterns_;
  IndexVector<VertexId, std::map<VertexId, PatternId>> after_;
  IndexVector<VertexId, std::set<VertexId>> before_;
  IndexVector<VertexId, Weight> weights_;
  std::set<std::pair<Weight, VertexId>> queue_;
  bool is_too_large_ = false;
};

// True, and the text is taken out, if it may come anywhere and changes nothing.
bool take_out_text(WordGraph& graph) {
  for (const VertexId id : graph.ids()) {
    const bool is_dead = graph[id].edges.empty() && !graph[id].is_final;
    if (!is_dead && !loops_on_text(graph, id)) return false;
  }
  for (WordVertex& vertex : graph) {
    std::erase_if(vertex.edges,
                  [](const WordEdge& edge) { return edge.label == some_text_pattern; });
  }
  return true;
}

}  // namespace

std::optional<PatternId> to_pattern(WordGraph graph, Patterns& patterns) {
  drop_dead_ends(graph);
  graph = merge_equal_vertices(graph);
  const bool is_mixed = take_out_text(graph);
  if (graph.size() <= most_vertices_compared) graph = with_empty_edges(graph);
  const std::optional<PatternId> pattern = Eliminator(graph, patterns).run();
  return pattern && is_mixed ? patterns.mixed(*pattern) : pattern;
}

}  // namespace hedge::compiler
