#include "compiler/frontend/xsd/check/particle_restriction.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/Support/MathExtras.h>

#include <algorithm>
#include <span>
#include <string>
#include <vector>

#include "compiler/frontend/xsd/check/check.h"

namespace hedge::compiler::xsd {
namespace {

constexpr std::uint64_t steps_per_term = 4;

struct Range {
  std::uint64_t min = 1;
  std::uint64_t max = 1;

  bool is_once() const { return min == 1 && max == 1; }
  bool is_within(Range other) const { return min >= other.min && max <= other.max; }
  Range operator*(Range other) const {
    return {llvm::SaturatingMultiply(min, other.min), llvm::SaturatingMultiply(max, other.max)};
  }
  Range operator+(Range other) const {
    return {llvm::SaturatingAdd(min, other.min), llvm::SaturatingAdd(max, other.max)};
  }
};

// A particle in the form that the cases compare.
struct Term {
  Location location;
  Range range = {};
  const Element* element = nullptr;
  const Wildcard* wildcard = nullptr;
  Compositor compositor = Compositor::sequence;
  std::vector<Term> children = {};
  Range total = {};  // the effective total range: how many elements it matches
  // The members of a substitution group have no order. This many of them stand before this one.
  std::size_t peers_before = 0;

  bool is_group() const { return element == nullptr && wildcard == nullptr; }
  bool is_emptiable() const { return total.min == 0; }
  bool is_nothing() const {
    return is_group() && children.empty() && (compositor != Compositor::choice || range.min == 0);
  }
};

Range total_of_children(const Term& group) {
  if (group.children.empty()) return {0, 0};
  Range total = group.children.front().total;
  for (const Term& child : llvm::drop_begin(group.children)) {
    total = group.compositor != Compositor::choice
                ? total + child.total
                : Range{std::min(total.min, child.total.min), std::max(total.max, child.total.max)};
  }
  return total;
}

void write_out_substitutes(Term& term) {
  const Element* head = std::exchange(term.element, nullptr);
  term.compositor = Compositor::choice;
  term.children.push_back({.location = term.location, .element = head});
  for (const Element* substitute : head->substitutes) {
    term.children.push_back(
        {.location = term.location, .element = substitute, .peers_before = term.children.size()});
  }
}

Term simplify(const Particle& particle, Errors& errors) {
  const Range range{particle.min, particle.max};
  Term term{particle.location, range, particle.element, particle.wildcard};
  if (!errors.afford(steps_per_term * particle.name_count(), particle.location)) return term;
  term.total = range;
  if (term.element != nullptr && !term.element->substitutes.empty()) write_out_substitutes(term);
  if (particle.group == nullptr) return term;

  term.compositor = particle.group->compositor;
  for (const Particle& inner : particle.group->particles) {
    Term child = simplify(inner, errors);
    if (child.is_nothing()) continue;
    if (child.is_group() && child.range.is_once() && child.compositor == term.compositor) {
      if (!errors.afford(child.children.size(), inner.location)) break;
      std::ranges::move(child.children, std::back_inserter(term.children));
    } else {
      term.children.push_back(std::move(child));
    }
  }
  if (range.is_once() && term.children.size() == 1) return std::move(term.children.front());
  term.total = range * total_of_children(term);
  return term;
}

// Most failures are passed over while a mapping is sought, so one is put into words only at the
// end.
struct Failure {
  const char* rule;
  const char* text;  // {0} is the term and {1} the base's, {2} and {3} their ranges
  const Term* term;
  const Term* base;
  Range range = {};
  // The two do not correspond at all, so another failure is likelier to be what the author meant.
  bool is_mismatch = false;
};

using Verdict = std::optional<Failure>;

// A group's side of a comparison. An element is compared as a group of one.
struct Members {
  const Term& whole;
  Range range;
  std::span<const Term> terms;
};

Verdict mismatch(const char* rule, const Term& term, const Term& base) {
  return Failure{rule, "{0} cannot take the place of {1}", &term, &base, {}, true};
}

Verdict check_range(const char* rule, const Term& term, Range range, const Term& base) {
  if (range.is_within(base.range)) return {};
  return Failure{rule, "{0} occurs {2}, but the base's {1} occurs {3}", &term, &base, range};
}

Verdict left_out(const char* rule, const Term& term, const Term& required) {
  return Failure{rule, "{0} leaves out {1}, which the base requires", &term, &required};
}

Verdict without_counterpart(const char* rule, const Term& term, const Term& base,
                            const Verdict& closest) {
  if (closest && !closest->is_mismatch) return closest;
  return Failure{rule, "{0} has no counterpart at this place in the base's {1}", &term, &base, {},
                 true};
}

class Comparison {
 public:
  Comparison(const Schema& schema, const Grammar& grammar, Errors& errors)
      : schema_(schema), grammar_(grammar), errors_(errors) {}

  Verdict compare(const Term& term, const Term& base) const {
    if (!errors_.afford(1, term.location)) return {};
    if (base.wildcard != nullptr) return against_wildcard(term, base);
    if (base.element != nullptr && term.element != nullptr) return name_and_type(term, base);
    if (base.element != nullptr || term.wildcard != nullptr) return forbidden(term, base);

    const bool is_element = term.element != nullptr;
    const Members members =
        is_element ? Members{term, {}, {&term, 1}} : Members{term, term.range, term.children};
    if (is_element || term.compositor == base.compositor) {
      return base.compositor == Compositor::choice ? recurse_lax(members, base)
                                                   : recurse(members, base);
    }
    if (term.compositor != Compositor::sequence) return forbidden(term, base);
    return base.compositor == Compositor::all ? recurse_unordered(term, base)
                                              : map_and_sum(term, base);
  }

 private:
  static Verdict forbidden(const Term& term, const Term& base) {
    return mismatch("cos-particle-restrict.2", term, base);
  }

  Verdict name_and_type(const Term& term, const Term& base) const {
    const Element& element = *term.element;
    const Element& wanted = *base.element;
    if (element.name != wanted.name) return mismatch("rcase-NameAndTypeOK.1", term, base);
    if (auto failure = check_range("rcase-NameAndTypeOK.2", term, term.range, base)) return failure;
    const auto found = find_mismatch(element, wanted, schema_.version, grammar_.values);
    return found ? Verdict(Failure{found->rule, found->text, &term, &base}) : Verdict();
  }

  Verdict against_wildcard(const Term& term, const Term& base) const {
    if (Verdict failure = within_wildcard(term, base)) return failure;
    return check_range(term.is_group()           ? "rcase-NSRecurseCheckCardinality.2"
                       : term.element != nullptr ? "rcase-NSCompat.2"
                                                 : "rcase-NSSubset.1",
                       term, term.total, base);
  }

  Verdict within_wildcard(const Term& term, const Term& base) const {
    const Wildcard& allowed = *base.wildcard;
    if (!errors_.afford(1, term.location)) return {};
    if (term.element != nullptr && !allowed.names.contains(term.element->name, grammar_.names)) {
      return mismatch("rcase-NSCompat.1", term, base);
    }
    if (term.wildcard != nullptr) {
      if (!subtract(term.wildcard->names, allowed.names, grammar_.names).empty()) {
        return Failure{"rcase-NSSubset.2", "{0} allows namespaces that the base's does not", &term,
                       &base};
      }
      const Wildcard* of_any_type = schema_.any_type->particle.group->particles.front().wildcard;
      if (term.wildcard->processing < allowed.processing && &allowed != of_any_type) {
        return Failure{"rcase-NSSubset.3", "{0} has a weaker processContents than the base's",
                       &term, &base};
      }
    }
    for (const Term& child : term.children) {
      if (Verdict failure = within_wildcard(child, base)) return failure;
    }
    return {};
  }

  // The first of `candidates`, from `at` on, that `term` restricts. `passable` says which may be
  // passed over. On failure, `closest` is the most telling reason.
  template <class Passable>
  std::optional<std::size_t> find_counterpart(const Term& term, std::span<const Term> candidates,
                                              std::size_t at, Passable passable,
                                              Verdict& closest) const {
    for (; at < candidates.size(); ++at) {
      const Verdict failure = compare(term, candidates[at]);
      if (!failure) return at;
      if (!closest || closest->is_mismatch) closest = failure;
      if (!passable(candidates[at])) break;
    }
    return {};
  }

  // The same among alternatives. In an unambiguous model an element has one counterpart at most,
  // and that is likely to follow the last one found.
  std::optional<std::size_t> find_alternative(const Term& term, std::span<const Term> candidates,
                                              std::size_t at, std::size_t& likely,
                                              Verdict& closest) const {
    if (term.element != nullptr && likely < candidates.size() &&
        !compare(term, candidates[likely])) {
      return likely++;
    }
    const auto always = [](const Term&) { return true; };
    const auto found = find_counterpart(term, candidates, at, always, closest);
    if (found) likely = *found + 1;
    return found;
  }

  Verdict recurse(const Members& members, const Term& base) const {
    std::size_t next = 0;
    for (const Term& term : members.terms) {
      Verdict closest;
      const auto found =
          find_counterpart(term, base.children, next, std::mem_fn(&Term::is_emptiable), closest);
      if (!found) return without_counterpart("rcase-Recurse.2.1", term, base, closest);
      next = *found + 1;
    }
    for (const Term& rest : llvm::drop_begin(base.children, next)) {
      if (!rest.is_emptiable()) return left_out("rcase-Recurse.2.2", members.whole, rest);
    }
    return check_range("rcase-Recurse.1", members.whole, members.range, base);
  }

  Verdict recurse_lax(const Members& members, const Term& base) const {
    std::size_t likely = 0;
    std::size_t next = 0;
    for (const Term& term : members.terms) {
      Verdict closest;
      const auto found = find_alternative(term, base.children, next, likely, closest);
      if (!found) return without_counterpart("rcase-RecurseLax.2", term, base, closest);
      // A wildcard or a group may take several of the choices, as may a substitution group.
      next = *found - base.children[*found].peers_before;
    }
    return check_range("rcase-RecurseLax.1", members.whole, members.range, base);
  }

  Verdict recurse_unordered(const Term& group, const Term& base) const {
    std::vector<bool> taken(base.children.size());
    std::size_t likely = 0;
    for (const Term& term : group.children) {
      Verdict closest;
      const auto found = find_alternative(term, base.children, 0, likely, closest);
      if (!found || taken[*found]) {
        return without_counterpart("rcase-RecurseUnordered.2", term, base, closest);
      }
      taken[*found] = true;
    }
    for (std::size_t i = 0; i < taken.size(); ++i) {
      if (!taken[i] && !base.children[i].is_emptiable()) {
        return left_out("rcase-RecurseUnordered.2.3", group, base.children[i]);
      }
    }
    return check_range("rcase-RecurseUnordered.1", group, group.range, base);
  }

  Verdict map_and_sum(const Term& group, const Term& base) const {
    std::size_t likely = 0;
    for (const Term& term : group.children) {
      Verdict closest;
      if (!find_alternative(term, base.children, 0, likely, closest)) {
        return without_counterpart("rcase-MapAndSum.1", term, base, closest);
      }
    }
    const std::uint64_t count = group.children.size();
    return check_range("rcase-MapAndSum.2", group, group.range * Range{count, count}, base);
  }

  const Schema& schema_;
  const Grammar& grammar_;
  Errors& errors_;
};

std::string describe(const Term& term, const Names& names) {
  if (term.element != nullptr) return format("element '{0}'", names.local(term.element->name));
  if (term.wildcard != nullptr) return "'any'";
  return term.compositor == Compositor::sequence ? "'sequence'"
         : term.compositor == Compositor::choice ? "'choice'"
                                                 : "'all'";
}

std::string describe(Range range) {
  if (range.is_once()) return "once";
  if (range.min == range.max) return format("{0} times", range.min);
  if (range.max == unbounded) return format("{0} or more times", range.min);
  return format("{0} to {1} times", range.min, range.max);
}

}  // namespace

std::optional<Diagnostic> map_particles(const Particle& particle, const Particle& base,
                                        const Schema& schema, const Grammar& grammar,
                                        Errors& errors) {
  if (particle.group == base.group && particle.min == base.min && particle.max == base.max)
    return {};
  const Term term = simplify(particle, errors);
  const Term base_term = simplify(base, errors);
  Verdict failure;
  if (!term.is_nothing()) {
    failure = Comparison(schema, grammar, errors).compare(term, base_term);
  } else if (!base_term.is_emptiable()) {
    failure = left_out("cos-particle-restrict.2", term, base_term);
  }
  if (!failure) return {};

  const std::string problem = format(failure->text, describe(*failure->term, grammar.names),
                                     describe(*failure->base, grammar.names),
                                     describe(failure->range), describe(failure->base->range));
  Diagnostic why{failure->term->location,
                 format("not a valid restriction: {0} [{1}]", problem, failure->rule)};
  if (failure->base->location.line != 0) {
    why.notes.push_back({failure->base->location, "the base's particle is here"});
  }
  return why;
}

}  // namespace hedge::compiler::xsd
