// What the new schema asks of one output element. That is split into *aspects*: its children, its
// text, and each of its attributes. The stylesheet is evaluated for each aspect by itself, and the
// results are put together in any order, so 30 optional attributes cost 30 steps and not 2^30.
#pragma once

#include <cstdint>
#include <vector>

#include "compiler/transducers/migration/results/results.h"

namespace hedge::compiler::migration {

enum class TargetId : std::uint32_t {};
enum class AspectId : std::uint32_t {};
enum class CheckId : std::uint32_t {};
enum class SiteId : std::uint32_t {};
// For each alternative, the attributes that it may still have, or not_allowed if it has failed.
enum class ProgressId : std::uint32_t {};

// Each comment gives the fields that count.
struct Aspect {
  enum class Kind : std::uint8_t {
    children,          // a: a machine
    text,              // types: the text directly inside
    string_value,      // types: all the text inside
    order,             // whether an attribute comes after a child
    attribute,         // a: its name; types
    other_attributes,  // a: a target; types: those of its wildcards
    type_name,         // a: the element's namespaces, by the lowering's number
  };
  Kind kind;
  std::uint32_t a = 0;
  TypesId types = none<TypesId>;

  bool is_about_attributes() const { return kind >= Kind::attribute; }
  auto operator<=>(const Aspect&) const = default;
};

// An output element on its way into its parent.
struct Check {
  TargetId target;
  MachineId parent;  // none for the document
  std::vector<DefinitionId> candidates;
  NameId name;
  Site site;
  auto operator<=>(const Check&) const = default;
};

class Targets {
 public:
  struct Content {
    PatternId pattern;
    Spacing spacing;
    bool has_selector = false;
    bool is_typed = false;
    auto operator<=>(const Content&) const = default;
  };

  Targets(Setting& setting, Interner<TargetId, std::vector<Content>>& ids, Machines& machines,
          Results& results)
      : setting_(setting), machines_(machines), results_(results), ids_(ids) {}

  // One content for each candidate.
  TargetId add(std::vector<Content> contents);
  const std::vector<AspectId>& aspects_of(TargetId target) const {
    return targets_.at(target).aspects;
  }
  // Whether the attribute belongs to the aspect `other_attributes`.
  bool is_other_attribute(TargetId target, NameId name) const;
  // The result of one such attribute, or nothing if no wildcard accepts it.
  ResultId other_attribute(TargetId target, NameId name, ResultId text, TypesId types);

  // With a failure, the progress is what it would be if the output were repaired.
  struct Step {
    ProgressId progress;
    ResultId failure = nothing;
  };
  ProgressId start(TargetId target);
  Step take(CheckId check, ProgressId progress, std::size_t aspect, ResultId result);
  // The element as a letter for its parent, and a failure or nothing.
  std::pair<ResultId, ResultId> finish(CheckId check, ProgressId progress);

  Interner<AspectId, Aspect> aspects;
  Interner<CheckId, Check> checks;
  Interner<SiteId, Site> sites;
  std::map<FailureId, Mistake> mistakes;  // for the failures that come from one

 private:
  struct Target {
    std::vector<Alternative> alternatives;
    std::vector<std::size_t> candidates;  // by alternative
    std::vector<AspectId> aspects;
    std::map<NameId, std::vector<PatternId>>
        named;  // the leaves that each listed attribute matches
    std::vector<PatternId> wildcards;
    bool hides_type = false;
  };
  enum class LeavesId : std::uint32_t {};
  using Progress = std::vector<PatternId>;

  void add_machines(Target& target, const std::vector<Content>& contents);
  void add_attributes(Target& target, TargetId id);
  TypesId types_of(const std::vector<PatternId>& leaves);
  std::vector<PatternId> accepting(const std::vector<PatternId>& leaves, TypesId types,
                                   const std::vector<std::uint32_t>& places) const;
  Progress after(Progress progress, const std::vector<PatternId>& leaves);
  Progress without(Progress progress, NameId name);
  Step take_children(const Check& check, ProgressId progress, MachineState state);
  Step take_attribute(const Check& check, ProgressId progress, const Aspect& aspect,
                      ResultId result);
  Step either(Progress next, ProgressId repaired, Failure failure);
  NameId name_of(DefinitionId definition) const;

  Setting& setting_;
  Machines& machines_;
  Results& results_;
  Interner<TargetId, std::vector<Content>>& ids_;
  std::unordered_map<TargetId, Target> targets_;
  Interner<ProgressId, Progress> progress_;
  Interner<LeavesId, std::vector<PatternId>> leaf_sets_;
  std::map<std::pair<PatternId, NameId>, PatternId> without_;
};

}  // namespace hedge::compiler::migration
