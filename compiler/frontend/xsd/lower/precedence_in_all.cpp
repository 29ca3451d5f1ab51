// Precedence in an `all`. A particle with a maximum passes the children after that on: an element
// to a wildcard, and both to open content. So with `a{0,2}` beside `any*`, the operand for `a` is
//
//   a? | (a, a, (any & a)*)
//
// Where the wildcard has bounds of its own, there is an interleave for each way of sharing them
// out.
#include <llvm/ADT/STLExtras.h>

#include "compiler/frontend/xsd/lower/precedence.h"

namespace hedge::compiler::xsd {
namespace {

constexpr std::uint64_t steps_per_operand = 50;

class AllLowering {
 public:
  AllLowering(const ModelToLower& source, Grammar& grammar, Errors& errors)
      : source_(source),
        model_(source.model),
        names_(grammar.names),
        patterns_(grammar.patterns),
        errors_(errors) {
    const OpenContent* open = model_.open();
    if (open != nullptr)
      (open->mode == OpenContent::Mode::suffix ? suffix_ : interleaved_) = model_.open_names();
    for (const Particle& particle : model_.particle().group->particles) {
      members_.push_back({&particle, model_.names_of(particle), particle.min});
      if (particle.wildcard != nullptr)
        wildcard_names_ = unite(wildcard_names_, members_.back().names, names_);
    }
    for (Member& wildcard : members_) {
      if (wildcard.particle->wildcard != nullptr) find_overflows(wildcard);
    }
  }

  std::optional<PatternId> run() {
    for (const Overflow& overflow : overflows_) {
      const Member& taker = *overflow.to;
      if (taker.is_bounded() && !intersect(taker.names, interleaved_, names_).empty())
        return std::nullopt;
    }
    const PatternId whole = optional_as_written(share_out());
    const NameClass free = subtract(interleaved_, model_.leaf_names(), names_);
    return suffix_.empty() ? patterns_.interleave({whole, any_number(free)}) : with_suffix(whole);
  }

 private:
  struct Member {
    const Particle* particle;
    NameClass names;
    std::uint64_t min;        // raised to the maximum where it must be used up
    std::uint64_t taken = 0;  // of a wildcard: its share of the overflows

    bool is_bounded() const { return particle->max != unbounded; }
  };
  // The children of an element that is used up, and that a wildcard takes.
  struct Overflow {
    const Member* from;
    Member* to;
    NameClass names;
    std::uint64_t count = 0;  // exactly if the wildcard is bounded, and otherwise at least
  };

  void find_overflows(Member& wildcard) {
    for (const Member& element : members_) {
      if (element.particle->element == nullptr || !element.is_bounded()) continue;
      NameClass shared = intersect(element.names, wildcard.names, names_);
      if (!shared.empty()) overflows_.push_back({&element, &wildcard, std::move(shared)});
    }
  }

  PatternId optional_as_written(PatternId all) {
    return model_.particle().min == 0 ? patterns_.optional(all) : all;
  }

  PatternId open_child(const NameClass& names) {
    return names.empty() ? not_allowed_pattern : source_.leaf(model_.open()->particle, names);
  }
  PatternId any_number(const NameClass& open_names) {
    return patterns_.repeat(open_child(open_names), 0, unbounded);
  }

  PatternId share_out() {
    std::vector<PatternId> ways;
    share_out(0, ways);
    return patterns_.choice(std::move(ways));
  }

  // Tries every count for the overflows from `first` on, which are zero so far.
  void share_out(std::size_t first, std::vector<PatternId>& ways) {
    const Location location = model_.particle().location;
    if (!errors_.afford((members_.size() + overflows_.size()) * steps_per_operand, location))
      return;
    std::vector<PatternId> operands;
    operands.reserve(members_.size());
    for (const Member& member : members_) operands.push_back(operand(member));
    ways.push_back(patterns_.interleave(std::move(operands)));
    for (std::size_t i = first; i < overflows_.size(); ++i) {
      Member& taker = *overflows_[i].to;
      if (taker.taken == (taker.is_bounded() ? taker.particle->max : taker.min)) continue;
      // Each level of this recursion is paid for as if it had many ways.
      if (!errors_.afford(taker.taken * steps_per_operand, location)) return;
      ++taker.taken;
      ++overflows_[i].count;
      share_out(i, ways);
      --overflows_[i].count;
      --taker.taken;
    }
  }

  PatternId operand(const Member& member) {
    const bool is_element = member.particle->element != nullptr;
    const NameClass own =
        is_element ? member.names : subtract(member.names, model_.element_names(), names_);
    const PatternId child = source_.leaf(*member.particle, own);
    const std::uint64_t min = member.min - std::min(member.min, member.taken);
    if (!member.is_bounded()) return patterns_.repeat(child, min, unbounded);

    const NameClass unclaimed = is_element ? subtract(own, wildcard_names_, names_) : own;
    std::vector<PatternId> extras = {any_number(intersect(unclaimed, interleaved_, names_))};
    for (const Overflow& overflow : overflows_) {
      if (overflow.from != &member) continue;
      extras.push_back(patterns_.repeat(source_.leaf(*overflow.to->particle, overflow.names),
                                        overflow.count,
                                        overflow.to->is_bounded() ? overflow.count : unbounded));
    }
    const PatternId extra = patterns_.interleave(std::move(extras));
    const std::uint64_t max = member.particle->max - member.taken;
    if (extra == empty_pattern) return patterns_.repeat(child, min, max);
    const PatternId used_up = patterns_.group({patterns_.repeat(child, max, max), extra});
    if (!patterns_.is_nullable(extra)) return used_up;
    return patterns_.choice({patterns_.repeat(child, min, max - 1), used_up});
  }

  // The first child of the suffix has a name that no particle can take any more.
  PatternId with_suffix(PatternId whole) {
    const PatternId rest = any_number(suffix_);
    const PatternId stranger = open_child(subtract(suffix_, model_.leaf_names(), names_));
    std::vector<PatternId> ways = {
        patterns_.group({whole, patterns_.optional(patterns_.group({stranger, rest}))})};
    const auto add = [&](const NameClass& names, Member& one, Member& other) {
      const NameClass first = intersect(names, suffix_, names_);
      if (first.empty() || !one.is_bounded() || !other.is_bounded()) return;
      for (Member* member : {&one, &other}) member->min = member->particle->max;
      ways.push_back(patterns_.group({share_out(), open_child(first), rest}));
      for (Member* member : {&one, &other}) member->min = member->particle->min;
    };
    for (Member& member : members_) {
      const bool is_element = member.particle->element != nullptr;
      add(subtract(member.names, is_element ? wildcard_names_ : model_.element_names(), names_),
          member, member);
    }
    for (const Overflow& overflow : overflows_)
      add(overflow.names, members_[overflow.from - members_.data()], *overflow.to);
    return patterns_.choice(std::move(ways));
  }

  const ModelToLower& source_;
  const ContentModel& model_;
  const Names& names_;
  Patterns& patterns_;
  Errors& errors_;
  std::vector<Member> members_;
  std::vector<Overflow> overflows_;
  NameClass wildcard_names_;
  // The names of the open content are in one of these.
  NameClass interleaved_;
  NameClass suffix_;
};

}  // namespace

std::optional<PatternId> apply_precedence_in_all(const ModelToLower& source, Grammar& grammar,
                                                 Errors& errors) {
  return AllLowering(source, grammar, errors).run();
}

}  // namespace hedge::compiler::xsd
