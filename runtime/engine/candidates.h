// The candidate types of the innermost element, at its start tag. The parent's state and the name
// give them, and the attributes pick the variants of those that start.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "runtime/engine/engine_parts.h"

namespace hedge {

class Candidates : EngineParts {
 public:
  explicit Candidates(const EngineParts& parts) : EngineParts(parts) {}

  // Starts the frame below the root.
  void open_document();
  // What xsi:type names, or foreign_name, which no selector lists, if the schema does not know it.
  NameId find_selected_type() const;

  void clear() { candidates_.clear(); }
  void add(const tables::Definition& definition);
  // Adds those of the parent's threads, for a child that no case takes.
  void add_from_threads(std::size_t parent, KnownName name);
  bool empty() const { return candidates_.empty(); }
  std::span<const Candidate> all() const { return candidates_.span(); }

  // These two give the element its state or its threads. False if no variant of a candidate holds.
  bool open_by_case(const tables::Case& taken);
  bool open_candidates(OpenId open);
  // Returns the state's registers, which are zero.
  std::uint64_t* enter(StateId state);
  // For a variant of the type that was matched last.
  void add_threads(VariantId variant);

  // The first whose attributes fit, or after an error the nearest.
  const Candidate& chosen() const { return chosen_; }
  void choose(const Candidate& candidate) { chosen_ = candidate; }
  // Which candidate an element is may not be known yet, so it is held to the constraints of all.
  std::span<const ConstraintId> constraints();

 private:
  Buffer<Candidate> candidates_;
  Candidate chosen_ = {};
  Buffer<VariantId> variants_;
  Buffer<ConstraintId> scope_of_;
};

}  // namespace hedge
