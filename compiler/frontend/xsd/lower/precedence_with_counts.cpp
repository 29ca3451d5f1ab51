// Precedence in a model with high counts, which its automaton would unroll.
//
// What can take the next child depends only on the last particle, and on whether each repetition
// around that must, may or cannot go on. So that is passed down as the particle's *followers*, and
// a repetition is split into up to three runs of rounds. With open content W:
//
//   a{1,1000}   becomes   (W - a)*, ((a, (W - a)*){1,999} | ((a, (W - a)*){999}, a, W*))
//
// A wildcard of the model loses the names that were *claimed* after the child before it. So the
// matches of a particle are kept apart by what is claimed at their end, and what follows is lowered
// once for each such set.
#include <llvm/ADT/STLExtras.h>
#include <llvm/Support/SaveAndRestore.h>

#include "compiler/frontend/xsd/lower/precedence.h"

namespace hedge::compiler::xsd {
namespace {

constexpr std::uint64_t steps_per_part = 50;
constexpr std::uint32_t deepest_recursion = 1000;

// What can take the next child.
struct Followers {
  NameClass elements = {};
  NameClass wildcards = {};
  bool may_end = false;
  auto operator<=>(const Followers&) const = default;
};

// The names that the next child cannot have if a wildcard is to take it, or if a suffix is.
struct Claimed {
  NameClass from_wildcards;
  NameClass from_suffix;
  auto operator<=>(const Claimed&) const = default;
};

struct Matches {
  std::map<Claimed, PatternId> by_end = {};  // those with some child
  PatternId all = not_allowed_pattern;
  bool may_be_empty = false;
  bool operator==(const Matches&) const = default;
};

class CountsLowering {
 public:
  CountsLowering(const ModelToLower& source, Grammar& grammar, Errors& errors)
      : source_(source),
        model_(source.model),
        names_(grammar.names),
        patterns_(grammar.patterns),
        errors_(errors) {
    const OpenContent* open = model_.open();
    if (open != nullptr)
      (open->mode == OpenContent::Mode::suffix ? suffix_ : interleaved_) = model_.open_names();
  }

  std::optional<PatternId> run() {
    const Followers end{.may_end = true};
    const Followers first = joined(first_of(model_.particle()), end);
    const Claimed at_start = claimed_by(first);
    const auto suffix = [&](const Claimed& claimed) {
      const PatternId start = open_child(subtract(suffix_, claimed.from_suffix, names_));
      return Matches{{}, patterns_.optional(patterns_.group({start, any_number(suffix_)})), true};
    };
    const PatternId body = then(particle(model_.particle(), end, at_start), at_start, suffix).all;
    if (has_given_up_) return std::nullopt;
    return patterns_.interleave({patterns_.group({open_content_before(first), body}),
                                 any_number(subtract(interleaved_, model_.leaf_names(), names_))});
  }

 private:
  using Next = llvm::function_ref<Matches(const Claimed&)>;

  static Matches only_empty() { return {{}, empty_pattern, true}; }

  Matches give_up() {
    has_given_up_ = true;
    return {};
  }

  // ---- Sets of names ----

  Followers either(const Followers& a, const Followers& b) const {
    return {unite(a.elements, b.elements, names_), unite(a.wildcards, b.wildcards, names_),
            a.may_end || b.may_end};
  }

  Followers joined(Followers first, const Followers& later) const {
    return std::exchange(first.may_end, false) ? either(first, later) : first;
  }

  bool overlap(const Followers& a, const Followers& b) const {
    return !intersect(a.elements, b.elements, names_).empty() ||
           !intersect(a.wildcards, b.wildcards, names_).empty();
  }

  // What can start one round of a particle, and what can go on in one that could be over.
  struct Round {
    Followers first;
    Followers going_on = {};
  };

  Round round_of(const Particle& particle) {
    if (particle.element != nullptr) return {{.elements = model_.names_of(particle)}};
    if (particle.wildcard != nullptr) return {{.wildcards = model_.names_of(particle)}};
    const ModelGroup& group = *particle.group;
    if (const auto known = rounds_.find(&group); known != rounds_.end()) return known->second;
    const bool is_choice = group.compositor == Compositor::choice;
    Round round{{.may_end = !is_choice}};
    for (const Particle& inner : llvm::reverse(group.particles)) {
      if (!errors_.afford(round.first.elements.flips.size() + inner.name_count(), inner.location))
        break;
      const Round part = round_of(inner);
      if (is_choice || round.first.may_end) {
        round.going_on = either(round.going_on,
                                inner.max > 1 ? either(part.going_on, part.first) : part.going_on);
        if (!is_choice) round.going_on = either(round.going_on, round.first);
      }
      round.first =
          is_choice ? either(round.first, first_of(inner)) : joined(first_of(inner), round.first);
    }
    return rounds_[&group] = round;
  }

  Followers first_of(const Particle& particle) {
    Followers first = round_of(particle).first;
    first.may_end = first.may_end || particle.min == 0;
    return first;
  }

  Claimed claimed_by(const Followers& next) const {
    return {intersect(next.elements, next.wildcards, names_),
            next.may_end ? intersect(unite(next.elements, next.wildcards, names_), suffix_, names_)
                         : NameClass()};
  }

  // ---- Open content ----

  PatternId open_child(const NameClass& names) {
    return names.empty() ? not_allowed_pattern : source_.leaf(model_.open()->particle, names);
  }
  PatternId any_number(const NameClass& names) {
    return patterns_.repeat(open_child(names), 0, unbounded);
  }

  // Only of the names that the model has too. The others may come anywhere.
  PatternId open_content_before(const Followers& next) {
    const NameClass shared = intersect(interleaved_, model_.leaf_names(), names_);
    return any_number(subtract(shared, unite(next.elements, next.wildcards, names_), names_));
  }

  // ---- Matches ----

  void add_end(Matches& matches, const Claimed& claimed, PatternId pattern) {
    if (pattern == not_allowed_pattern) return;
    PatternId& known = matches.by_end.try_emplace(claimed, not_allowed_pattern).first->second;
    known = patterns_.choice({known, pattern});
  }

  Matches either(Matches a, const Matches& b) {
    for (const auto& [claimed, pattern] : b.by_end) add_end(a, claimed, pattern);
    a.all = patterns_.choice({a.all, b.all});
    a.may_be_empty = a.may_be_empty || b.may_be_empty;
    return a;
  }

  Matches then(const Matches& first, const Claimed& at_start, Next next) {
    if (!errors_.afford((1 + first.by_end.size()) * steps_per_part, model_.particle().location))
      return give_up();
    std::vector<std::pair<PatternId, Matches>> ways;
    Matches whole;
    for (const auto& [claimed, pattern] : first.by_end) {
      if (ways.emplace_back(pattern, next(claimed)).second.may_be_empty)
        add_end(whole, claimed, pattern);
    }
    if (first.may_be_empty)
      whole.may_be_empty = ways.emplace_back(empty_pattern, next(at_start)).second.may_be_empty;
    // Mostly what follows does not care what is claimed.
    if (!ways.empty() && llvm::all_equal(llvm::make_second_range(ways))) {
      ways.resize(1);
      ways[0].first = first.all;
    }
    for (const auto& [pattern, rest] : ways) {
      if (!errors_.afford(rest.by_end.size() * steps_per_part, model_.particle().location))
        return give_up();
      whole.all = patterns_.choice({whole.all, patterns_.group({pattern, rest.all})});
      for (const auto& [claimed, end] : rest.by_end)
        add_end(whole, claimed, patterns_.group({pattern, end}));
    }
    return whole;
  }

  // One round, whatever the particle's bounds.
  Matches term(const Particle& of, const Followers& next, const Claimed& claimed) {
    if (has_given_up_) return {};
    if (of.group != nullptr && of.group->compositor == Compositor::sequence)
      return sequence(*of.group, 0, next, claimed);
    Matches matches;
    if (of.group != nullptr) {
      for (const Particle& inner : of.group->particles)
        matches = either(std::move(matches), particle(inner, next, claimed));
      return matches;
    }
    const NameClass own = model_.names_of(of);
    const PatternId child = source_.leaf(
        of, of.wildcard != nullptr ? subtract(own, claimed.from_wildcards, names_) : own);
    matches.all = patterns_.group({child, open_content_before(next)});
    add_end(matches, claimed_by(next), matches.all);
    return matches;
  }

  // The particles from `index` on.
  Matches sequence(const ModelGroup& group, std::size_t index, const Followers& next,
                   const Claimed& claimed) {
    if (index == group.particles.size()) return only_empty();
    const std::tuple key(&group.particles[index], next, claimed);
    if (const auto known = sequences_.find(key); known != sequences_.end()) return known->second;
    const llvm::SaveAndRestore deeper(depth_, depth_ + 1);
    if (depth_ > deepest_recursion || has_given_up_) return give_up();
    Followers later{.may_end = true};
    for (std::size_t i = index + 1; i < group.particles.size() && later.may_end; ++i) {
      if (!errors_.afford(1 + later.elements.flips.size(), group.particles[i].location))
        return give_up();
      later = joined(std::move(later), first_of(group.particles[i]));
    }
    const auto rest = [&](const Claimed& between) {
      return sequence(group, index + 1, next, between);
    };
    Matches matches =
        then(particle(group.particles[index], joined(later, next), claimed), claimed, rest);
    return sequences_[key] = std::move(matches);
  }

  Matches particle(const Particle& of, const Followers& next, const Claimed& claimed) {
    if (!errors_.afford(steps_per_part, of.location)) return give_up();
    if (of.max == 1)
      return of.min == 1 ? term(of, next, claimed) : either(term(of, next, claimed), only_empty());
    const Round round = round_of(of);
    Followers again = round.first;
    const std::uint64_t min = std::exchange(again.may_end, false) ? 0 : of.min;
    const Followers both = either(again, next);
    const auto is_like_middle = [&](const Followers& other) {
      return term(of, other, claimed) == term(of, both, claimed);
    };
    const bool has_first_run = min > 1 && !is_like_middle(again);
    const bool has_last_round = of.max != unbounded && !is_like_middle(next);
    if (!has_first_run && !has_last_round) return rounds(of, both, min, of.max, claimed);
    // Where rounds can be counted in two ways, the followers are not those of one count.
    if (overlap(again, round.going_on) || (min < of.max && overlap(again, next))) return give_up();

    const std::uint64_t early = std::max<std::uint64_t>(min, 1) - 1;
    const auto late_rounds = [&](const Claimed& between) {
      if (of.max == unbounded) return rounds(of, both, 1, unbounded, between);
      const std::uint64_t middle = of.max - early - 1;
      const auto last_round = [&](const Claimed& before) { return rounds(of, next, 1, 1, before); };
      return either(rounds(of, both, 1, middle, between),
                    then(rounds(of, both, middle, middle, between), between, last_round));
    };
    const Matches some = then(rounds(of, again, early, early, claimed), claimed, late_rounds);
    return min == 0 ? either(some, only_empty()) : some;
  }

  // Rounds that are not empty, and that all have the same followers.
  Matches rounds(const Particle& of, const Followers& next, std::uint64_t min, std::uint64_t max,
                 const Claimed& claimed) {
    const Matches no_round = min == 0 ? only_empty() : Matches();
    if (max == 0) return no_round;
    const Matches first = without_empty(term(of, next, claimed));
    if (max == 1 || first.by_end.empty()) return either(first, no_round);
    const Matches later = without_empty(term(of, next, first.by_end.begin()->first));
    for (const Matches* round : {&first, &later}) {
      for (const auto& [between, pattern] : round->by_end) {
        if (without_empty(term(of, next, between)) != later) return give_up();
      }
    }
    if (first == later) return repeated(later, min, max);
    const auto rest = [&](const Claimed&) { return repeated(later, one_less(min), one_less(max)); };
    return either(then(first, claimed, rest), no_round);
  }

  static std::uint64_t one_less(std::uint64_t count) {
    return count == 0 || count == unbounded ? count : count - 1;
  }

  Matches without_empty(Matches matches) {
    if (!std::exchange(matches.may_be_empty, false)) return matches;
    const auto ends = llvm::make_second_range(matches.by_end);
    matches.all = patterns_.choice({ends.begin(), ends.end()});
    return matches;
  }

  Matches repeated(const Matches& round, std::uint64_t min, std::uint64_t max) {
    Matches matches{{}, patterns_.repeat(round.all, min, max), min == 0};
    for (const auto& [claimed, last] : round.by_end) {
      add_end(
          matches, claimed,
          round.by_end.size() == 1
              ? patterns_.repeat(round.all, one_less(min) + 1, max)
              : patterns_.group({patterns_.repeat(round.all, one_less(min), one_less(max)), last}));
    }
    return matches;
  }

  const ModelToLower& source_;
  const ContentModel& model_;
  const Names& names_;
  Patterns& patterns_;
  Errors& errors_;
  // The names of the open content are in one of these.
  NameClass interleaved_;
  NameClass suffix_;
  std::map<const ModelGroup*, Round> rounds_;
  std::map<std::tuple<const Particle*, Followers, Claimed>, Matches> sequences_;
  std::uint32_t depth_ = 0;
  bool has_given_up_ = false;
};

}  // namespace

std::optional<PatternId> apply_precedence_with_counts(const ModelToLower& source, Grammar& grammar,
                                                      Errors& errors) {
  return CountsLowering(source, grammar, errors).run();
}

}  // namespace hedge::compiler::xsd
