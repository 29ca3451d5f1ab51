// Unique Particle Attribution: after any children, the next one's name decides which particle it
// is.
//
// Each particle is summed up by the leaves that can start it, and its `tail`: the leaves inside it
// that can come next when it could also be over. Every ambiguity is an overlap between such sets.
// Bounds matter only in whether one more round is possible where the last could have been, so they
// are never unrolled. With minOccurs = maxOccurs that takes a body which can be counted in two
// ways: a{2,3} six times is either two rounds or three. The test for this is that of Kilpeläinen
// and Tuhkanen for expressions with numeric bounds, here carried upward with the summaries. Cost:
// the size of a model times its depth, and a named group is summed up once.
//
// XSD 1.1 lets an element and a wildcard overlap. There the check only notes where they do.
#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/STLExtras.h>

#include <algorithm>
#include <optional>
#include <unordered_map>
#include <vector>

#include "compiler/frontend/xsd/check/check.h"
#include "compiler/frontend/xsd/check/child_sequences.h"
#include "compiler/support/setting.h"

namespace hedge::compiler::xsd {
namespace {

// A particle with an element or a wildcard, and children after which it can come.
struct Leaf {
  const Particle* particle;
  SequenceId after = no_children;
  bool is_first = true;  // it can also start what is summed up, at this same place in it
};

// `example` is one round, and repeated `most` times it can also be read as `least` rounds.
struct Slack {
  SequenceId example = no_children;
  long double most = 1;
  long double least = 1;

  bool exceeds(const Slack& other) const { return most * other.least > other.most * least; }
};

// The body of a repetition with an exact count that is not yet known to be in doubt. Exact
// repetitions around it, with nothing else that is required, multiply the rounds.
struct ExactCount {
  std::vector<Leaf> first;
  Slack slack;
  SequenceId example = slack.example;
  long double rounds = 1;

  bool is_in_doubt() const { return rounds * slack.least <= (rounds - 1) * slack.most; }
};

struct Ambiguity {
  const Particle* one;
  const Particle* other;
  SequenceId after;
  NameId name;
};

struct Summary {
  std::vector<Leaf> first = {};
  std::vector<Leaf> tail = {};
  bool is_nullable = false;
  SequenceId shortest = no_children;
  Slack slack = {};
  std::vector<ExactCount> exact_counts = {};
  std::optional<Ambiguity> ambiguity = {};  // with one, the rest means nothing
  bool has_competition = false;             // only kept for a group
};

// The leaves that can come at one point, by their names.
class LeavesByName {
 public:
  LeavesByName(const Names& names, XsdVersion version) : names_(names), version_(version) {}

  void add(const Leaf& leaf) {
    leaves_.push_back(leaf);
    name_count_ += leaf.particle->name_count();
    if (leaf.particle->wildcard != nullptr) wildcards_.push_back(leaf);
    for (const NameId name : names_of(*leaf.particle)) by_name_.try_emplace(name, leaf);
  }

  void clear() {
    leaves_.clear();
    wildcards_.clear();
    by_name_.clear();
    name_count_ = 0;
  }

  const std::vector<Leaf>& leaves() const { return leaves_; }

  std::uint64_t cost_of_search(const Particle& particle) const {
    return particle.name_count() * wildcards_.size() +
           (particle.wildcard != nullptr ? name_count_ : 0);
  }

  // Counts in `competitions` the overlaps that XSD 1.1 allows.
  std::optional<Ambiguity> find_overlap(const Particle& particle,
                                        std::uint64_t& competitions) const {
    for (const Leaf& other_leaf : particle.wildcard != nullptr ? leaves_ : wildcards_) {
      const NameId name = other_leaf.particle->wildcard != nullptr
                              ? shared_name(*other_leaf.particle->wildcard, particle)
                              : shared_name(*particle.wildcard, *other_leaf.particle);
      if (name == none<NameId>) continue;
      if (version_ == XsdVersion::v1_0 ||
          (particle.element == nullptr && other_leaf.particle->element == nullptr)) {
        return Ambiguity{other_leaf.particle, &particle, other_leaf.after, name};
      }
      ++competitions;
    }
    for (const NameId name : names_of(particle)) {
      const auto other_leaf = by_name_.find(name);
      if (other_leaf == by_name_.end()) continue;
      return Ambiguity{other_leaf->second.particle, &particle, other_leaf->second.after, name};
    }
    return {};
  }

 private:
  llvm::SmallVector<NameId, 4> names_of(const Particle& particle) const {
    if (particle.element == nullptr) return {};
    llvm::SmallVector<NameId, 4> names = {particle.element->name};
    for (const Element* substitute : particle.element->substitutes) {
      if (!substitute->is_abstract || version_ == XsdVersion::v1_1)
        names.push_back(substitute->name);
    }
    return names;
  }

  NameId shared_name(const Wildcard& wildcard, const Particle& particle) const {
    if (particle.wildcard != nullptr) {
      const NameClass& other = particle.wildcard->names;
      for (const NameId name : llvm::concat<const NameId>(wildcard.names.flips, other.flips)) {
        if (wildcard.names.contains(name, names_) && other.contains(name, names_)) return name;
      }
      return none<NameId>;
    }
    if (wildcard.excludes_siblings) return none<NameId>;
    for (const NameId name : names_of(particle)) {
      if (wildcard.names.contains(name, names_)) return name;
    }
    return none<NameId>;
  }

  const Names& names_;
  XsdVersion version_;
  std::vector<Leaf> leaves_;
  std::vector<Leaf> wildcards_;
  llvm::SmallDenseMap<NameId, Leaf, 8> by_name_;
  std::uint64_t name_count_ = 0;
};

// Groups that share a group would otherwise double their tails at every level.
void drop_repeats(std::vector<Leaf>& leaves) {
  llvm::SmallDenseSet<std::pair<const Particle*, unsigned>, 16> seen;
  std::erase_if(leaves, [&](const Leaf& leaf) {
    return !seen.insert({leaf.particle, leaf.is_first ? 1U : 0U}).second;
  });
}

// Of passing a summary on to the group above.
std::uint64_t cost_of(const Summary& summary) {
  std::uint64_t steps = 0;
  const auto add = [&](const std::vector<Leaf>& leaves) {
    for (const Leaf& leaf : leaves) steps += leaf.particle->name_count();
  };
  add(summary.first);
  add(summary.tail);
  for (const ExactCount& count : summary.exact_counts) add(count.first);
  return steps;
}

class AttributionChecker {
 public:
  AttributionChecker(XsdVersion version, const Names& names, Errors& errors)
      : version_(version), names_(names), errors_(errors) {}

  // Returns whether an element competes with a wildcard.
  bool check(const Particle& particle) {
    competitions_ = 0;
    const std::optional<Ambiguity> found = summarize(particle).ambiguity;
    if (found && reported_.insert({found->one, found->other}).second) report(*found);
    return competitions_ != 0;
  }

 private:
  void report(const Ambiguity& ambiguity) {
    const bool is_weak =
        (ambiguity.one->element == nullptr) != (ambiguity.other->element == nullptr);
    const SequenceId example = sequences_.join(ambiguity.after, sequences_.child(ambiguity.name));
    errors_
        .add(ambiguity.other->location, "cos-nonambig",
             "the content model is ambiguous: of the children ({0}), the last could be {1} here or "
             "{2} on line {3}",
             sequences_.describe(example, names_), describe(*ambiguity.other),
             describe(*ambiguity.one), ambiguity.one->location.line)
        .notes.push_back(
            {ambiguity.one->location, is_weak ? format("the other particle is here; XSD 1.1 "
                                                       "prefers the element, if {0} asks for it",
                                                       setting("xsd_version"))
                                              : "the other particle is here"});
  }

  std::string describe(const Particle& leaf) const {
    if (leaf.element == nullptr) return "the wildcard";
    return format("element '{0}'", names_.local(leaf.element->name));
  }

  Summary summarize(const Particle& particle) {
    if (!errors_.afford(1, particle.location)) return {};
    Summary summary = particle.group != nullptr ? summarize(*particle.group) : of_leaf(particle);
    if (!errors_.afford(cost_of(summary), particle.location)) return {};
    if (particle.max > 1 && !summary.ambiguity) summary.ambiguity = between_rounds(summary);
    if (!summary.ambiguity) apply_bounds(summary, particle.min, particle.max);
    return summary;
  }

  const Summary& summarize(const ModelGroup& group) {
    if (const auto known = groups_.find(&group); known != groups_.end()) {
      if (known->second.has_competition) ++competitions_;
      return known->second;
    }
    const std::uint64_t competitions_before = competitions_;
    // Nothing can follow an `all`, so only its choice of the next child matters.
    Summary summary =
        group.compositor == Compositor::sequence ? of_sequence(group) : of_choice(group);
    drop_repeats(summary.tail);
    summary.has_competition = competitions_ != competitions_before;
    return groups_[&group] = std::move(summary);
  }

  Summary of_leaf(const Particle& particle) {
    if (particle.element == nullptr && particle.wildcard->names.empty()) return {};
    const SequenceId child = sequences_.child(particle.element != nullptr
                                                  ? particle.element->name
                                                  : example_of(particle.wildcard->names, names_));
    return {.first = {{&particle}}, .shortest = child, .slack = {child}};
  }

  // Going on in one round, or starting the next.
  std::optional<Ambiguity> between_rounds(const Summary& body) {
    if (llvm::all_of(body.tail, std::mem_fn(&Leaf::is_first))) return {};
    LeavesByName possible(names_, version_);
    for (const Leaf& leaf : body.tail) {
      if (!leaf.is_first) possible.add(leaf);
    }
    return find_overlap(possible, body.first);
  }

  std::optional<Ambiguity> find_overlap(const LeavesByName& possible,
                                        const std::vector<Leaf>& leaves) {
    for (const Leaf& leaf : leaves) {
      if (!errors_.afford(possible.cost_of_search(*leaf.particle), leaf.particle->location)) break;
      if (auto found = possible.find_overlap(*leaf.particle, competitions_)) return found;
    }
    return {};
  }

  void apply_bounds(Summary& summary, std::uint64_t min, std::uint64_t max) {
    if (min == 1 && max == 1) return;
    const SequenceId earlier_rounds = sequences_.repeat(summary.shortest, min == 0 ? 0 : min - 1);
    for (Leaf& leaf : summary.tail) leaf.after = sequences_.join(earlier_rounds, leaf.after);
    summary.shortest = sequences_.repeat(summary.shortest, min);
    summary.is_nullable = summary.is_nullable || min == 0;

    if (min < max || summary.is_nullable) {
      add_to_tail(summary, summary.first, summary.shortest);
      summary.exact_counts.clear();
    } else {
      count_exactly(summary, max);
    }
    summary.slack = {sequences_.repeat(summary.slack.example, min),
                     summary.slack.most * static_cast<long double>(max),
                     summary.slack.least * static_cast<long double>(min)};
  }

  void count_exactly(Summary& summary, std::uint64_t rounds) {
    if (summary.slack.exceeds({})) summary.exact_counts.push_back({summary.first, summary.slack});
    for (ExactCount& count : summary.exact_counts) {
      count.rounds *= static_cast<long double>(rounds);
      count.example = sequences_.repeat(count.example, rounds);
      if (count.is_in_doubt()) add_to_tail(summary, count.first, count.example);
    }
    std::erase_if(summary.exact_counts, std::mem_fn(&ExactCount::is_in_doubt));
  }

  static void add_to_tail(Summary& summary, const std::vector<Leaf>& first, SequenceId after) {
    for (const Leaf& leaf : first) summary.tail.push_back({leaf.particle, after});
  }

  Summary of_choice(const ModelGroup& group) {
    Summary whole;
    LeavesByName possible(names_, version_);
    for (const Particle& particle : group.particles) {
      Summary part = summarize(particle);
      if (!part.ambiguity) part.ambiguity = find_overlap(possible, part.first);
      if (part.ambiguity) return part;
      const bool is_only = &particle == group.particles.data();
      if (is_only || sequences_.length(part.shortest) < sequences_.length(whole.shortest)) {
        whole.shortest = part.shortest;
      }
      if (is_only || part.slack.exceeds(whole.slack)) whole.slack = part.slack;
      whole.is_nullable = whole.is_nullable || part.is_nullable;
      for (const Leaf& leaf : part.first) possible.add(leaf);
      llvm::append_range(whole.tail, part.tail);
      llvm::append_range(whole.exact_counts, part.exact_counts);
    }
    whole.first = possible.leaves();
    if (whole.is_nullable) add_to_tail(whole, whole.first, no_children);
    return whole;
  }

  Summary of_sequence(const ModelGroup& group) {
    Summary whole{.is_nullable = true};
    LeavesByName open(names_, version_);
    for (const Particle& particle : group.particles) {
      Summary part = summarize(particle);
      if (part.ambiguity) {
        part.ambiguity->after = sequences_.join(whole.shortest, part.ambiguity->after);
      } else {
        part.ambiguity = find_overlap(open, part.first);
      }
      if (part.ambiguity) return part;

      if (whole.is_nullable) llvm::append_range(whole.first, part.first);
      if (!part.is_nullable) open.clear();
      for (const Leaf& leaf : part.tail) {
        open.add({leaf.particle, sequences_.join(whole.shortest, leaf.after),
                  leaf.is_first && whole.is_nullable});
      }
      if (!part.is_nullable) add_required(whole, std::move(part));
    }
    whole.tail = open.leaves();
    return whole;
  }

  // Rounds of a sequence can be counted in two ways only if it has one required part.
  void add_required(Summary& whole, Summary part) {
    whole.shortest = sequences_.join(whole.shortest, part.shortest);
    whole.slack = whole.is_nullable ? part.slack : Slack{whole.shortest};
    whole.exact_counts.clear();
    if (whole.is_nullable) whole.exact_counts = std::move(part.exact_counts);
    whole.is_nullable = false;
  }

  XsdVersion version_;
  const Names& names_;
  Errors& errors_;
  std::uint64_t competitions_ = 0;
  ChildSequences sequences_;
  std::unordered_map<const ModelGroup*, Summary> groups_;
  llvm::DenseSet<std::pair<const Particle*, const Particle*>> reported_;
};

}  // namespace

Competing check_attribution(const Schema& schema, const Names& names, Errors& errors) {
  AttributionChecker checker(schema.version, names, errors);
  Competing competing;
  for (const Type& type : schema.types) {
    if (type.has_particle() && checker.check(type.particle)) competing.insert(&type);
  }
  return competing;
}

}  // namespace hedge::compiler::xsd
