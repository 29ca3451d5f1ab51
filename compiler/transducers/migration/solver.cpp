#include "compiler/transducers/migration/solver.h"

#include <llvm/ADT/STLExtras.h>

#include <algorithm>

#include "compiler/support/sorted.h"

namespace hedge::compiler::migration {
namespace {

// The levels between those of two folds are for the counters that the first one uses.
constexpr std::uint32_t level_stride = 64;
// The cost of a text of which no example was found.
constexpr std::uint64_t doubtful_text = 10'000;
constexpr std::uint64_t largest_witness = 2'000'000;

}  // namespace

Solver::Solver(Setting& setting, Inputs& inputs, Results& results, Queries& queries,
               Specializer& specializer, ShapeId document, QueryId query)
    : setting_(setting),
      inputs_(inputs),
      results_(results),
      queries_(queries),
      specializer_(specializer),
      relations_(setting, results, queries),
      root_(child_for(document, {{0, query}})) {
  for (std::uint32_t i = 0; i < problems_.size() && !setting.has_given_up(); ++i)
    add_children(ProblemId{i});
}

void Solver::find_variables(QueryId id, std::set<QueryId>& seen,
                            std::vector<QueryId>& found) const {
  if (id == none<QueryId> || queries_.is_constant(id) || !seen.insert(id).second) return;
  setting_.spend(4);
  const Query& query = queries_[id];
  if (query.op == Op::fold || (query.op == Op::guess && query.c != 0)) found.push_back(id);
  for (const QueryId operand : query.operands) find_variables(operand, seen, found);
}

// The folds get their levels in the order of their use, but those over the same children stay
// together, since a diagram has to remember what lies between two levels that depend on each other.
Solver::Child Solver::child_for(ShapeId shape, Levels levels) {
  std::erase_if(levels, [](const auto& entry) { return entry.second == never; });
  const InsideId inside = inputs_.shapes[shape].inside;
  const auto key = key_of(inside, relations_.programs.intern({levels}));
  if (const auto known = known_children_.find(key); known != known_children_.end()) {
    return {shape, known->second.first, known->second.second};
  }
  std::set<QueryId> seen;
  std::vector<QueryId> folds;
  for (const auto& [level, query] : levels) find_variables(query, seen, folds);
  std::erase_if(folds, [&](QueryId id) { return queries_[id].op != Op::fold; });
  std::vector<JobId> jobs;
  std::map<QueryId, QueryId> renamed;
  const auto subject = [&](QueryId fold) {
    return specializer_.jobs[JobId{queries_[fold].a}].subject;
  };
  for (const QueryId leader : folds) {
    for (const QueryId fold : folds) {
      if (fold != leader && (subject(fold) == TestId{} || subject(fold) != subject(leader)))
        continue;
      const auto level = static_cast<std::uint32_t>(jobs.size() * level_stride);
      if (renamed.try_emplace(fold, queries_.add({Op::slot, level})).second)
        jobs.push_back(JobId{queries_[fold].a});
    }
  }
  const auto rename = [&](const auto& self, QueryId id) -> QueryId {
    if (const auto done = renamed.find(id); done != renamed.end()) return done->second;
    if (queries_[id].operands.empty()) return id;
    return renamed[id] = queries_.rebuild(id, [&](QueryId operand) { return self(self, operand); });
  };
  for (auto& [level, query] : levels) query = rename(rename, query);
  const auto [entry, is_new] =
      ids_.try_emplace({inside, jobs}, static_cast<ProblemId>(problems_.size()));
  if (is_new) problems_.push_back({inside, std::move(jobs)});
  const ProgramId program = relations_.programs.intern({std::move(levels)});
  known_children_[key] = {program, entry->second};
  return {shape, program, entry->second};
}

void Solver::add_children(ProblemId id) {
  Problem& problem = problems_[index_of(id)];
  if (inputs_.insides[problem.inside].value != none<ValueTypeId>) return;
  const std::vector<ChoiceId>& choices = inputs_.choices_in(problem.inside);
  std::map<ShapeId, Levels> asked;
  for (const ChoiceId choice : choices) {
    for (const ShapeId shape : inputs_.choices[choice]) asked[shape];
  }
  for (std::uint32_t i = 0; i < problem.jobs.size(); ++i) {
    const Job& job = specializer_.jobs[problem.jobs[i]];
    if (job.start != nothing) problem.first.emplace_back(i * level_stride, job.start);
    for (auto& [shape, levels] : asked) {
      if (job.is_for_attributes != (inputs_.shapes[shape].kind == tree::Kind::attribute)) continue;
      const QueryId query = specializer_.specialize(job.query, {shape, job.context});
      if (query != never) levels.emplace_back(i * level_stride, query);
    }
  }
  if (specializer_.counters.size() != 0) add_counters(problem, asked);
  for (const ChoiceId choice : choices) {
    std::vector<Child>& children = problem.children[choice];
    for (const ShapeId shape : inputs_.choices[choice]) {
      setting_.spend(20);
      children.push_back(child_for(shape, asked[shape]));
      problems_[index_of(children.back().problem)].parents.insert(id);
    }
  }
}

// A counter has a level of its own, on which each child shifts the count if it passes the test. The
// shift of a child that has guessed the count is defined only for that guess.
void Solver::add_counters(Problem& problem, std::map<ShapeId, Levels>& asked) {
  std::map<QueryId, std::uint32_t> levels_of_guesses;
  std::map<ShapeId, std::set<QueryId>> seen;
  std::set<std::uint32_t> taken;
  std::vector<QueryId> guesses;
  const auto note_guesses = [&](ShapeId shape, std::uint32_t level, QueryId query) {
    std::vector<QueryId> found;
    find_variables(query, seen[shape], found);
    for (const QueryId guess : found) {
      if (queries_[guess].op != Op::guess || levels_of_guesses.contains(guess)) continue;
      while (level % level_stride == 0 || !taken.insert(level).second) ++level;
      levels_of_guesses[guess] = level;
      guesses.push_back(guess);
    }
  };
  const auto test_for = [&](QueryId guess, ShapeId shape) {
    const Counter& counter = specializer_.counters[CounterId{queries_[guess].a}];
    const bool is_sibling = inputs_.shapes[shape].kind != tree::Kind::attribute;
    return is_sibling ? specializer_.specialize(counter.test, {shape, counter.context}) : never;
  };
  for (const auto& [shape, levels] : asked) {
    for (const auto& [level, query] : levels) note_guesses(shape, level, query);
  }
  for (std::size_t i = 0; i < guesses.size(); ++i) {
    for (const auto& entry : asked)
      note_guesses(entry.first, levels_of_guesses[guesses[i]], test_for(guesses[i], entry.first));
  }
  for (const auto& [guess, level] : levels_of_guesses) {
    const Counter& counter = specializer_.counters[CounterId{queries_[guess].a}];
    const auto shift = [&](QueryId from, std::uint32_t by) {
      return queries_.add({Op::as_shift, counter.is_backwards, counter.limit, by, {from}});
    };
    Result plus_one{ResultKind::shift, counter.is_backwards};
    for (std::uint32_t count = 0; count <= counter.limit; ++count)
      plus_one.items.push_back(std::min(count + 1, counter.limit));
    (counter.is_backwards ? problem.last : problem.first)
        .emplace_back(level, queries_.result_of(shift(never, 0)));
    for (auto& [shape, levels] : asked) {
      const bool has_guessed = seen[shape].contains(guess);
      levels.emplace_back(
          level,
          queries_.choose(test_for(guess, shape),
                          has_guessed ? shift(guess, 1) : queries_.constant(results_.add(plus_one)),
                          has_guessed ? shift(guess, 0) : never));
    }
  }
  for (auto& entry : asked) std::ranges::sort(entry.second);
  std::ranges::sort(problem.first);
  std::ranges::sort(problem.last);
}

std::vector<Solver::ProblemId> Solver::children_first() const {
  std::vector<ProblemId> order;
  std::vector<bool> is_seen(problems_.size());
  for (std::vector<std::pair<ProblemId, bool>> work{{root_.problem, false}}; !work.empty();) {
    const auto [id, is_done] = work.back();
    work.pop_back();
    if (is_done) order.push_back(id);
    if (is_seen[index_of(id)]) continue;
    is_seen[index_of(id)] = true;
    work.emplace_back(id, true);
    for (const auto& entry : problems_[index_of(id)].children) {
      for (const Child& child : entry.second) work.emplace_back(child.problem, false);
    }
  }
  return order;
}

Relation Solver::relation_of(const Child& child) {
  return relations_.image(child.program, problems_[index_of(child.problem)].relation)
      .plus(inputs_.cost(child.shape));
}

bool Solver::commute(const std::map<ChoiceId, Relation>& choices,
                     const std::vector<std::vector<ChoiceId>>& parts) {
  std::map<std::uint32_t, std::set<ResultId>> earlier;
  for (const std::vector<ChoiceId>& part : parts) {
    std::map<std::uint32_t, std::set<ResultId>> own;
    for (const ChoiceId choice : part) relations_.collect(choices.at(choice), own);
    for (const auto& [level, results] : own) {
      setting_.spend(5 + results.size() * earlier[level].size());
      for (const ResultId a : results) {
        const auto differs = [&](ResultId b) {
          return results_.multiply(a, b) != results_.multiply(b, a);
        };
        if (std::ranges::any_of(earlier[level], differs)) return false;
      }
      earlier[level].insert(results.begin(), results.end());
    }
  }
  return true;
}

Solver::Paths Solver::paths_of(const Problem& problem) {
  Paths paths;
  for (const auto& [choice, children] : problem.children) {
    std::vector<Relation> each;
    each.reserve(children.size());
    for (const Child& child : children) each.push_back(relation_of(child));
    paths.choices[choice] = relations_.unite(each);
  }
  if (setting_.has_given_up()) return paths;
  paths.graph = inputs_.graph_of(
      problem.inside,
      [&](const std::vector<std::vector<ChoiceId>>& parts) {
        return commute(paths.choices, parts);
      },
      [&](ChoiceId choice) { return paths.choices[choice].diagram == unit.diagram; });
  paths.reached.resize(paths.graph.edges.size());
  for (std::map<std::uint32_t, std::vector<Relation>> work{{0, {relations_.single(problem.first)}}};
       !work.empty() && setting_.spend(5);) {
    const auto next = work.extract(work.begin());
    Relation& reached = paths.reached[next.key()];
    const Relation more = relations_.unite(reached, relations_.unite(next.mapped()));
    if (std::exchange(reached, more) == more) continue;
    for (const auto& [to, choice] : paths.graph.edges[next.key()]) {
      work[to].push_back(
          choice == none<ChoiceId> ? more : relations_.multiply(more, paths.choices[choice]));
    }
  }
  return paths;
}

// For an attribute or a text, the folds ask how some types judge it.
std::vector<std::pair<Tuple, FoundText>> Solver::texts_of(const Problem& problem) {
  const auto types_of = [&](JobId job) {
    return TypesId{queries_[specializer_.jobs[job].query].a};
  };
  std::vector<ValueTypeId> judges;
  for (const JobId job : problem.jobs) append_all(judges, results_.types[types_of(job)]);
  sort_unique(judges);
  std::vector<std::pair<Tuple, FoundText>> all;
  setting_.spend(1000 * judges.size());
  for (const Region& region :
       setting_.texts.regions(inputs_.insides[problem.inside].value, judges, Detail::exact)) {
    Tuple tuple;
    for (const JobId job : problem.jobs) {
      std::vector<bool> accepted;
      for (const ValueTypeId type : results_.types[types_of(job)])
        accepted.push_back(region.inside[std::ranges::find(judges, type) - judges.begin()]);
      tuple.emplace_back(tuple.size() * level_stride, results_.value(types_of(job), accepted));
    }
    all.emplace_back(std::move(tuple), region.example);
  }
  return all;
}

std::vector<ResultId> Solver::solve() {
  const std::vector<ProblemId> order = children_first();
  for (bool has_changed = true; std::exchange(has_changed, false) && !setting_.has_given_up();) {
    for (const ProblemId id : order) {
      Problem& problem = problems_[index_of(id)];
      if (!std::exchange(problem.is_stale, false) || setting_.has_given_up()) continue;
      Relation found;
      if (inputs_.insides[problem.inside].value != none<ValueTypeId>) {
        for (const auto& [tuple, text] : texts_of(problem)) {
          found = relations_.unite(
              found, relations_.single(tuple).plus(text.exists() ? 0 : doubtful_text));
        }
      } else if (const Paths paths = paths_of(problem); !paths.reached.empty()) {
        found = relations_.multiply(paths.reached.back(), relations_.single(problem.last));
        problem.lacks_orders = paths.graph.lacks_orders;
      }
      if (std::exchange(problem.relation, found) == found) continue;
      for (const ProblemId parent : problem.parents) problems_[index_of(parent)].is_stale = true;
      has_changed = true;
    }
  }
  const Relation whole = relation_of(root_);
  std::map<std::uint32_t, std::set<ResultId>> levels;
  relations_.collect(whole, levels);
  std::vector<ResultId> results(levels[0].begin(), levels[0].end());
  std::ranges::stable_sort(
      results, {}, [&](ResultId result) { return relations_.cost_of(whole, Tuple{{0, result}}); });
  return results;
}

bool Solver::lacks_orders() const { return std::ranges::any_of(problems_, &Problem::lacks_orders); }

std::optional<Node> Solver::witness(ResultId result) {
  const Tuple tuple = result == nothing ? Tuple{} : Tuple{{0, result}};
  if (relations_.cost_of(relation_of(root_), tuple) > largest_witness) return std::nullopt;
  Node document = node_for(root_, tuple);
  return setting_.has_given_up() ? std::nullopt : std::optional(std::move(document));
}

// An attribute is an element here, with one attribute and no definition. A comment or an
// instruction is a text with markup.
Node Solver::node_for(const Child& child, const Tuple& tuple) {
  const Shape& shape = inputs_.shapes[child.shape];
  const Problem& problem = problems_[index_of(child.problem)];
  const Tuple source = relations_.source_of(tuple, child.program, problem.relation);
  Node node{.name = shape.name, .definition = shape.definition, .xsi_type = shape.xsi_type};
  if (shape.kind == tree::Kind::comment || shape.kind == tree::Kind::instruction) {
    node.markup.comment = true;
    node.text.literal.text =
        shape.kind == tree::Kind::comment ? "<!-- a comment -->" : "<?an instruction?>";
  } else if (shape.declared == none<ValueTypeId>) {
    node.content = inputs_.insides[shape.inside].content;
    add_content(node, problem, source);
  } else {
    node.text.type = shape.declared;
    for (const auto& [texts, example] : texts_of(problem)) {
      if (texts == source && example.exists()) node.text.literal = example.literal;
    }
  }
  return node;
}

// Walks back from the last vertex, along the edges that give the tuple at its cost.
void Solver::add_content(Node& node, const Problem& problem, const Tuple& whole) {
  const ProblemId id = ids_.at({problem.inside, problem.jobs});
  if (!final_paths_.contains(id)) final_paths_[id] = paths_of(problem);
  const Paths& paths = final_paths_[id];
  if (!setting_.spend(paths.reached.size())) return;
  std::vector<std::vector<ContentGraph::Edge>> incoming(paths.reached.size());
  for (std::uint32_t from = 0; from < incoming.size(); ++from) {
    for (const auto& [to, choice] : paths.graph.edges[from]) incoming[to].push_back({from, choice});
  }
  Tuple tuple =
      relations_.factors_of(whole, paths.reached.back(), relations_.single(problem.last)).first;
  std::vector<std::uint32_t> level{static_cast<std::uint32_t>(incoming.size() - 1)};
  for (std::size_t i = 0; i < level.size() && level[i] != 0 && setting_.spend(10); ++i) {
    const std::uint64_t cost = relations_.cost_of(paths.reached[level[i]], tuple);
    for (const auto& [from, choice] : incoming[level[i]]) {
      const Relation step = choice == none<ChoiceId> ? unit : paths.choices.at(choice);
      if (relations_.cost_of(relations_.multiply(paths.reached[from], step), tuple) != cost)
        continue;
      if (choice == none<ChoiceId>) {
        if (!llvm::is_contained(level, from)) level.push_back(from);
        continue;
      }
      const std::pair<Tuple, Tuple> factors =
          relations_.factors_of(tuple, paths.reached[from], step);
      const Child child = std::ranges::min(problem.children.at(choice), {}, [&](const Child& one) {
        return relations_.cost_of(relation_of(one), factors.second);
      });
      Node added = node_for(child, factors.second);
      if (inputs_.shapes[child.shape].kind == tree::Kind::attribute) {
        node.attributes.push_back({added.name, std::move(added.text)});
      } else {
        node.children.push_back(std::move(added));
      }
      tuple = factors.first;
      level.assign(i + 1, none<std::uint32_t>);
      level.push_back(from);
      break;
    }
  }
  std::ranges::reverse(node.attributes);
  std::ranges::reverse(node.children);
}

}  // namespace hedge::compiler::migration
