#include "compiler/frontend/xsd/check/content_inclusion.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/Support/MathExtras.h>

#include <deque>
#include <set>

#include "compiler/frontend/xsd/check/check.h"
#include "compiler/frontend/xsd/check/child_sequences.h"
#include "compiler/frontend/xsd/check/particle_restriction.h"
#include "compiler/frontend/xsd/models/model_automaton.h"

namespace hedge::compiler::xsd {
namespace {

constexpr std::string_view inclusion_rule = "cos-content-act-restrict";
// The search stops this soon where a cheaper proof may decide.
constexpr std::uint64_t steps_of_short_search = 50'000;

struct ChildCount {
  std::uint64_t min;
  std::uint64_t max;
};

class InclusionChecker {
 public:
  InclusionChecker(const ContentModel& model, const ContentModel& base, const Schema& schema,
                   const Grammar& grammar, Errors& errors)
      : model_(model),
        base_(base),
        schema_(schema),
        grammar_(grammar),
        names_(grammar.names),
        errors_(errors) {}

  void check(bool has_competition) {
    const Particle& own = model_.particle();
    const Particle& wanted = base_.particle();
    if (!has_competition && has_separate_open_content()) {
      const bool is_all = wanted.group->compositor == Compositor::all;
      const std::optional<Diagnostic> miscount = is_all ? count_children() : std::nullopt;
      if (is_all && !miscount) return;
      // The mapping does not look at the global elements that a wildcard stands for.
      if (wanted.group->has_wildcards && search(steps_of_short_search)) return;
      if (!is_all && !map_particles(own, wanted, schema_, grammar_, errors_)) return;
      if (is_all) {
        if (!search(steps_of_short_search)) errors_.add(*miscount);
        return;
      }
    }
    search(UINT64_MAX);
  }

 private:
  // Whether open content can be left out of the question: it takes other names than the particles
  // do, and the base's takes all that the restriction's does.
  bool has_separate_open_content() const {
    const NameClass leaf_names = unite(model_.leaf_names(), base_.leaf_names(), names_);
    const NameClass wanted_names = base_.open_names();
    if (!intersect(wanted_names, leaf_names, names_).empty()) return false;
    const OpenContent* own = model_.open();
    const OpenContent* wanted = base_.open();
    if (own == nullptr) return true;
    return wanted != nullptr && subtract(model_.open_names(), wanted_names, names_).empty() &&
           own->particle.wildcard->processing >= wanted->particle.wildcard->processing &&
           (own->mode == wanted->mode || own->mode == OpenContent::Mode::suffix);
  }

  // ---- Declarations ----

  const Element* declaration_in(const Particle& leaf, NameId name) const {
    if (leaf.element != nullptr && leaf.element->name == name) return leaf.element;
    const bool skips = leaf.wildcard != nullptr && leaf.wildcard->processing == Processing::skip;
    return skips ? nullptr : schema_.find_element(name);
  }

  // Why `wanted` does not allow as much as `leaf` does, for the names that both take.
  std::optional<std::string> compare_leaves(const Particle& leaf, const Particle& wanted,
                                            const NameClass& names) const {
    if (leaf.wildcard != nullptr && wanted.wildcard != nullptr) {
      const Wildcard* of_any_type = schema_.any_type->particle.group->particles.front().wildcard;
      if (leaf.wildcard->processing >= wanted.wildcard->processing ||
          wanted.wildcard == of_any_type)
        return {};
      return "'any' has a weaker processContents than the base's";
    }
    for (const NameId name : names.flips) {
      const Element* general = declaration_in(wanted, name);
      if (general == nullptr) continue;
      const std::string element = format("element '{0}'", names_.local(name));
      const Element* specific = declaration_in(leaf, name);
      if (specific == nullptr)
        return format("'any' takes {0} without its declaration in the base", element);
      const auto mismatch = find_mismatch(*specific, *general, schema_.version, grammar_.values);
      if (mismatch) return format(mismatch->text, element);
    }
    return {};
  }

  static Diagnostic violation(const Particle& at, const std::string& problem,
                              const Particle& wanted) {
    Diagnostic why{at.location,
                   format("not a valid restriction: {0} [{1}]", problem, inclusion_rule)};
    if (wanted.location.line != 0)
      why.notes.push_back({wanted.location, "the base's particle is here"});
    return why;
  }

  // ---- A base that is an `all` ----

  std::optional<Diagnostic> count_children() {
    const Particle& own = model_.particle();
    const Particle& all = base_.particle();
    for (const Particle* leaf : model_.leaves()) {
      const NameClass extra = subtract(model_.names_of(*leaf), base_.leaf_names(), names_);
      if (!extra.empty())
        return violation(*leaf, "the base does not allow " + extra.describe(names_), all);
    }
    // An `all` that may be left out asks nothing of a content without children.
    const Particle present = {.location = own.location, .group = own.group};
    const bool drops_empty = all.min == 0 && own.min == 0 && own.max == 1;
    for (const Particle& wanted : all.group->particles) {
      if (!errors_.afford(model_.leaves().size(), own.location)) return {};
      const NameClass names = base_.names_of(wanted);
      for (const Particle* leaf : model_.leaves()) {
        const NameClass shared = intersect(model_.names_of(*leaf), names, names_);
        if (shared.empty()) continue;
        if (const auto problem = compare_leaves(*leaf, wanted, shared))
          return violation(*leaf, *problem, wanted);
      }
      counts_.clear();
      const ChildCount found = count(drops_empty ? present : own, names);
      if (found.min >= wanted.min && found.max <= wanted.max) continue;
      return violation(own,
                       format("{0} can occur {1} often than in the base", names.describe(names_),
                              found.min < wanted.min ? "less" : "more"),
                       wanted);
    }
    return {};
  }

  // How many of the children can have one of the names.
  ChildCount count(const Particle& particle, const NameClass& names) {
    ChildCount once = {0, 0};
    if (particle.group != nullptr) {
      once = count(*particle.group, names);
    } else if (const NameClass own = model_.names_of(particle);
               !intersect(own, names, names_).empty()) {
      once = {subtract(own, names, names_).empty() ? 1U : 0U, 1};
    }
    return {llvm::SaturatingMultiply(once.min, particle.min),
            llvm::SaturatingMultiply(once.max, particle.max)};
  }

  ChildCount count(const ModelGroup& group, const NameClass& names) {
    if (const auto known = counts_.find(&group); known != counts_.end()) return known->second;
    const bool is_choice = group.compositor == Compositor::choice;
    ChildCount total = {is_choice ? unbounded : 0, 0};
    for (const Particle& particle : group.particles) {
      const ChildCount part = count(particle, names);
      total = is_choice ? ChildCount{std::min(total.min, part.min), std::max(total.max, part.max)}
                        : ChildCount{llvm::SaturatingAdd(total.min, part.min),
                                     llvm::SaturatingAdd(total.max, part.max)};
    }
    return counts_[&group] = total;
  }

  // ---- The search ----

  struct Pair {
    ModelAutomaton::State own;
    ModelAutomaton::State wanted;
    SequenceId after;
  };

  // False if the steps were too few to decide.
  bool search(std::uint64_t most_steps) {
    ModelAutomaton own(model_, names_);
    ModelAutomaton wanted(base_, names_);
    pending_ = {{own.start(), wanted.start(), no_children}};
    reached_ = {{own.start(), wanted.start()}};
    for (std::uint64_t steps = 0; !pending_.empty(); pending_.pop_front()) {
      const Pair pair = pending_.front();
      if (own.is_final(pair.own) && !wanted.is_final(pair.wanted)) {
        const std::string problem =
            pair.after == no_children
                ? "it can be without children, and the base cannot"
                : format("it allows the children ({0}), and the base needs more",
                         sequences_.describe(pair.after, names_));
        errors_.add(violation(model_.particle(), problem, base_.particle()));
        return true;
      }
      const auto& moves = own.moves(pair.own);
      const auto& counterparts = wanted.moves(pair.wanted);
      const std::uint64_t cost =
          1 + moves.size() * (1 + counterparts.size() / 4) + own.take_cost() + wanted.take_cost();
      if (!errors_.afford(cost * steps_per_automaton_step, model_.particle().location)) return true;
      if ((steps += cost) > most_steps) return false;
      for (const ModelAutomaton::Move& move : moves) {
        if (!follow(move, counterparts, pair.after)) return true;
      }
    }
    return true;
  }

  // False after an error.
  bool follow(const ModelAutomaton::Move& move,
              const std::vector<ModelAutomaton::Move>& counterparts, SequenceId after) {
    const auto then = [&](const NameClass& names) {
      return sequences_.join(after, sequences_.child(example_of(names, names_)));
    };
    NameClass rest = move.names;
    for (const ModelAutomaton::Move& counterpart : counterparts) {
      const NameClass shared = intersect(rest, counterpart.names, names_);
      if (shared.empty()) continue;
      if (const auto problem = compare_leaves(*move.leaf, *counterpart.leaf, shared)) {
        errors_.add(violation(*move.leaf, *problem, *counterpart.leaf));
        return false;
      }
      if (reached_.emplace(move.target, counterpart.target).second) {
        pending_.push_back({move.target, counterpart.target, then(shared)});
      }
      rest = subtract(rest, shared, names_);
      if (rest.empty()) return true;
    }
    errors_.add(violation(*move.leaf,
                          format("its children can start with ({0}), and the base's cannot",
                                 sequences_.describe(then(rest), names_)),
                          base_.particle()));
    return false;
  }

  const ContentModel& model_;
  const ContentModel& base_;
  const Schema& schema_;
  const Grammar& grammar_;
  const Names& names_;
  Errors& errors_;
  std::unordered_map<const ModelGroup*, ChildCount> counts_;
  ChildSequences sequences_;
  std::deque<Pair> pending_;
  std::set<std::pair<ModelAutomaton::State, ModelAutomaton::State>> reached_;
};

}  // namespace

void check_content_inclusion(const ContentModel& model, const ContentModel& base,
                             bool has_competition, const Schema& schema, const Grammar& grammar,
                             Errors& errors) {
  InclusionChecker(model, base, schema, grammar, errors).check(has_competition);
}

}  // namespace hedge::compiler::xsd
