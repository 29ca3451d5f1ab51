#include "compiler/analysis/classify/closures.h"

#include <algorithm>
#include <deque>
#include <map>
#include <optional>
#include <set>

#include "compiler/analysis/inclusion/threads.h"
#include "compiler/grammar/pattern_walks.h"
#include "compiler/support/sorted.h"

namespace hedge::compiler {
namespace {

constexpr std::uint64_t highest_rank = 64;
// Of an element without a rank, only those with few children are looked at.
constexpr std::size_t most_unranked_children = 4;
constexpr std::size_t most_threads = 2000;
constexpr std::size_t most_thread_work = 4'000'000;

using Definitions = std::vector<DefinitionId>;  // sorted

// Some definitions that may stand at one place, divided by their names.
class NamePartition {
 public:
  NamePartition(const Grammar& grammar, const Definitions& definitions)
      : grammar_(grammar), keys_(representative_names(grammar, names_of(grammar, definitions))) {
    for (const DefinitionId id : definitions) {
      for (const NameId key : keys_in(id)) named_[key].push_back(id);
    }
  }

  const std::map<NameId, Definitions>& named() const { return named_; }
  NameClassId names(NameId key, Grammar& in) const {
    const auto [entry, added] = classes_.try_emplace(key);
    if (added)
      entry->second = in.name_classes.intern(names_represented_by(key, keys_, grammar_.names));
    return entry->second;
  }

  std::vector<NameId> keys_in(DefinitionId id) const {
    const NameClass& names = grammar_.name_classes[grammar_.definitions[id].names];
    if (names.is_finite(grammar_.names)) return names.flips;
    std::vector<NameId> keys = keys_;
    std::erase_if(keys, [&](NameId key) { return !names.contains(key, grammar_.names); });
    return keys;
  }

 private:
  const Grammar& grammar_;
  std::vector<NameId> keys_;
  std::map<NameId, Definitions> named_;
  mutable std::map<NameId, NameClassId> classes_;
};

// For one number of children, the definitions that may stand at each position.
using Row = std::vector<Definitions>;

class ClosureBuilder {
 public:
  ClosureBuilder(const Grammar& skeleton, LanguageClass within, std::size_t most_sets)
      : from_(skeleton), closure_{skeleton}, within_(within), most_sets_(most_sets) {
    if (within == LanguageClass::local || within == LanguageClass::single_type) return;
    threads_.emplace(from_, texts_);
    is_ranked_ = is_ranked(from_);
  }

  Closure run() && {
    to_.start = within_ == LanguageClass::universal ? any_of(anywhere_) : merge({from_.start});
    for (; !work_.empty(); work_.pop_front()) {
      const PatternId content = content_of(work_.front().second);
      to_.definitions[work_.front().first].content = content;
    }
    return std::move(closure_);
  }

 private:
  std::vector<PatternId> contents_of(const Definitions& set) const {
    std::vector<PatternId> contents;
    for (const DefinitionId id : set) contents.push_back(from_.definitions[id].content);
    return contents;
  }

  PatternId element(const NamePartition& partition, NameId key) {
    const Definitions& set = partition.named().at(key);
    const NameClassId names = partition.names(key, to_);
    const auto [entry, added] = elements_.try_emplace({names, set});
    if (!added) return entry->second;
    const DefinitionId id =
        to_.definitions.add({"merged", names, patterns_.choice(contents_of(set))});
    if (elements_.size() <= most_sets_) work_.emplace_back(id, set);
    closure_.is_complete &= elements_.size() <= most_sets_;
    return entry->second = patterns_.element(id);
  }

  PatternId any_of(const NamePartition& partition) {
    std::vector<PatternId> elements;
    for (const auto& entry : partition.named()) elements.push_back(element(partition, entry.first));
    return patterns_.choice(std::move(elements));
  }

  // The choice of the contents, with each child replaced by all that have its name.
  PatternId merge(std::vector<PatternId> contents) {
    std::optional<NamePartition> here;
    if (within_ != LanguageClass::local) here.emplace(from_, children_of(from_.patterns, contents));
    const NamePartition& partition = here ? *here : anywhere_;
    PatternMap merged(from_.patterns, patterns_, [&](const Pattern& leaf) {
      if (leaf.kind != PatternKind::element) return patterns_.rebuild(leaf, {});
      std::vector<PatternId> elements;
      for (const NameId key : partition.keys_in(leaf.definition))
        elements.push_back(element(partition, key));
      return patterns_.choice(std::move(elements));
    });
    for (PatternId& content : contents) content = merged(content);
    return patterns_.choice(std::move(contents));
  }

  PatternId content_of(const Definitions& set) {
    if (!threads_) return merge(contents_of(set));
    if (within_ == LanguageClass::universal && anything_ == none<PatternId>)
      anything_ = any_of(anywhere_);
    if (within_ == LanguageClass::universal && !is_ranked_)
      return patterns_.repeat(anything_, 0, unbounded);
    std::vector<PatternId> contents;
    for (const Row& row : rows_of(set)) {
      std::vector<PatternId> children;
      for (const Definitions& position : row) {
        children.push_back(anything_ != none<PatternId> ? anything_
                                                        : any_of(NamePartition(from_, position)));
      }
      contents.push_back(patterns_.group(std::move(children)));
    }
    if (!closure_.is_complete) contents.push_back(patterns_.choice(contents_of(set)));
    return patterns_.choice(std::move(contents));
  }

  std::vector<Row> rows_of(const Definitions& set) {
    std::vector<Row> rows;
    std::vector<ThreadSet> layers{threads_->starts(set)};
    while (!layers.back().empty()) {
      if (!is_ranked_ && layers.size() > most_unranked_children + 1) {
        closure_.is_complete = false;
        break;
      }
      if (!ending_types(*threads_, layers.back()).empty()) rows.push_back(last_row(layers));
      std::optional<ThreadSet> next = next_layer(layers.back());
      closure_.is_complete &= next.has_value();
      layers.push_back(std::move(next).value_or(ThreadSet()));
    }
    return rows;
  }

  // Nothing if it would be too wide. An interleave of n children has n * n / 2 threads after two.
  std::optional<ThreadSet> next_layer(const ThreadSet& layer) {
    std::set<ThreadId> next;
    for (const ThreadId thread : layer) {
      for (const Threads::Arc& arc : threads_->arcs(thread)) {
        if (next.size() > most_threads || threads_->work() > most_thread_work) return std::nullopt;
        next.insert(threads_->target(arc));
      }
    }
    return ThreadSet(next.begin(), next.end());
  }

  // Goes back from the threads that can end in the last layer.
  Row last_row(const std::vector<ThreadSet>& layers) {
    Row row(layers.size() - 1);
    ThreadSet alive = layers.back();
    std::erase_if(alive, [&](ThreadId thread) { return !threads_->can_end(thread); });
    for (std::size_t i = row.size(); i-- > 0;) {
      ThreadSet before;
      for (const ThreadId thread : layers[i]) {
        for (const Threads::Arc& arc : threads_->arcs(thread)) {
          if (!sorted_contains(alive, threads_->target(arc))) continue;
          before.push_back(thread);
          row[i].push_back(arc.child);
        }
      }
      sort_unique(row[i]);
      alive = std::move(before);
    }
    return row;
  }

  const Grammar& from_;
  Closure closure_;  // it starts as a copy, so the old definitions and patterns keep their ids
  Grammar& to_ = closure_.grammar;
  Patterns& patterns_ = to_.patterns;
  TextSolver texts_{to_.values};
  LanguageClass within_;
  std::size_t most_sets_;
  bool is_ranked_ = false;
  NamePartition anywhere_{from_, all_definitions(from_)};
  PatternId anything_ = none<PatternId>;
  std::optional<Threads> threads_;
  std::map<std::pair<NameClassId, Definitions>, PatternId> elements_;
  std::deque<std::pair<DefinitionId, Definitions>> work_;
};

}  // namespace

Closure close(const Grammar& skeleton, LanguageClass within, std::size_t most_sets) {
  return ClosureBuilder(skeleton, within, most_sets).run();
}

bool is_ranked(const Grammar& skeleton) {
  OccurrenceCounter children(skeleton, PatternKind::element, none<NameId>);
  return std::ranges::all_of(skeleton.definitions, [&](const Definition& definition) {
    return children(definition.content).max <= highest_rank;
  });
}

}  // namespace hedge::compiler
