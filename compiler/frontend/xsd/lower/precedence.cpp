#include "compiler/frontend/xsd/lower/precedence.h"

#include <llvm/ADT/STLExtras.h>

#include <set>

#include "compiler/frontend/xsd/models/model_automaton.h"

namespace hedge::compiler::xsd {
namespace {

// A state becomes a level of nesting in the pattern, on which later stages recurse.
constexpr std::uint64_t steps_per_state = 5000;

constexpr std::uint64_t highest_low_count = 2;

bool has_high_count(const Particle& particle, std::set<const ModelGroup*>& seen) {
  if ((particle.max == unbounded ? particle.min : particle.max) > highest_low_count) return true;
  return particle.group != nullptr && seen.insert(particle.group).second &&
         llvm::any_of(particle.group->particles,
                      [&](const Particle& inner) { return has_high_count(inner, seen); });
}

// An automaton whose edges have patterns, from which states are taken out until one edge is left.
class PatternGraph {
 public:
  static constexpr std::size_t entry = 0;
  static constexpr std::size_t exit = 1;

  explicit PatternGraph(Patterns& patterns) : patterns_(patterns) {}

  void add(std::size_t from, PatternId label, std::size_t to) {
    nodes_.resize(std::max({nodes_.size(), from + 1, to + 1}));
    nodes_[from].labels[to].push_back(label);
    nodes_[to].sources.insert(from);
  }

  // With the last states first, paths that join share the pattern of what follows.
  PatternId reduce(Errors& errors, Location location) {
    for (std::size_t state = nodes_.size(); state-- > exit + 1;) {
      const Node& node = nodes_[state];
      if (!errors.afford(node.sources.size() * node.labels.size() * steps_per_automaton_step,
                         location)) {
        return not_allowed_pattern;
      }
      eliminate(state);
    }
    return take(entry, exit);
  }

 private:
  struct Node {
    std::map<std::size_t, std::vector<PatternId>> labels;  // by target
    std::set<std::size_t> sources;
  };

  PatternId take(std::size_t from, std::size_t to) {
    auto edge = nodes_[from].labels.extract(to);
    nodes_[to].sources.erase(from);
    return edge ? patterns_.choice(std::move(edge.mapped())) : not_allowed_pattern;
  }

  void eliminate(std::size_t state) {
    const PatternId loop = patterns_.repeat(take(state, state), 0, unbounded);
    Node& node = nodes_[state];
    std::vector<std::pair<std::size_t, PatternId>> onward;
    while (!node.labels.empty()) {
      const std::size_t target = node.labels.begin()->first;
      onward.emplace_back(target, take(state, target));
    }
    while (!node.sources.empty()) {
      const std::size_t source = *node.sources.begin();
      const PatternId inward = take(source, state);
      for (const auto& [target, label] : onward)
        add(source, patterns_.group({inward, loop, label}), target);
    }
  }

  Patterns& patterns_;
  std::vector<Node> nodes_;
};

PatternId through_automaton(const ModelToLower& source, Grammar& grammar, Errors& errors) {
  const Location location = source.model.particle().location;
  ModelAutomaton automaton(source.model, grammar.names);
  PatternGraph graph(grammar.patterns);
  std::vector<ModelAutomaton::State> states;
  std::map<ModelAutomaton::State, std::size_t> nodes;
  const auto node_of = [&](ModelAutomaton::State state) {
    const auto [entry, added] = nodes.try_emplace(state, PatternGraph::exit + 1 + states.size());
    if (added) states.push_back(state);
    return entry->second;
  };
  graph.add(PatternGraph::entry, empty_pattern, node_of(automaton.start()));
  for (std::size_t done = 0; done < states.size();) {
    const ModelAutomaton::State state = states[done++];
    const std::size_t node = node_of(state);
    if (automaton.is_final(state)) graph.add(node, empty_pattern, PatternGraph::exit);
    for (const ModelAutomaton::Move& move : automaton.moves(state)) {
      graph.add(node, source.leaf(*move.leaf, move.names), node_of(move.target));
    }
    if (!errors.afford(steps_per_state + automaton.take_cost() * steps_per_automaton_step,
                       location)) {
      return not_allowed_pattern;
    }
  }
  return graph.reduce(errors, location);
}

}  // namespace

PatternId apply_precedence(const ModelToLower& source, Grammar& grammar, Errors& errors) {
  const ContentModel& model = source.model;
  Patterns& patterns = grammar.patterns;
  const NameClass open_names = model.open_names();
  if (!source.has_competition && intersect(open_names, model.leaf_names(), grammar.names).empty()) {
    const PatternId written = source.particle();
    if (model.open() == nullptr) return written;
    const PatternId open =
        patterns.repeat(source.leaf(model.open()->particle, open_names), 0, unbounded);
    return model.open()->mode == OpenContent::Mode::suffix ? patterns.group({written, open})
                                                           : patterns.interleave({written, open});
  }
  if (model.particle().group->compositor == Compositor::all) {
    if (const auto pattern = apply_precedence_in_all(source, grammar, errors)) return *pattern;
  } else if (std::set<const ModelGroup*> seen; has_high_count(model.particle(), seen)) {
    if (const auto pattern = apply_precedence_with_counts(source, grammar, errors)) return *pattern;
  }
  return through_automaton(source, grammar, errors);
}

}  // namespace hedge::compiler::xsd
