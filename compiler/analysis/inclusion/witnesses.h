// Tries documents as witnesses, which one schema's validator must accept and the other's reject,
// and keeps the smallest. Writing and validating them draws on the budget.
#pragma once

#include <optional>
#include <string>

#include "compiler/analysis/inclusion/compared_schemas.h"

namespace hedge::compiler {

class Witnesses {
 public:
  // `own` is the schema that must accept them: 0 or 1.
  Witnesses(ComparedSchemas& schemas, std::size_t own);

  // Repairs the document's IDs and keys first. Of `prolog`, only `entity` and `standalone` count.
  bool confirm(Node root, Cost cost, const WritingOptions& prolog = {});
  // Builds a document around the element.
  bool confirm_at(const Places& places, PlaceId place, const Node& element);

  // The budget allows only documents that cost less. It allows fewer once there is a witness.
  Cost largest() const;
  std::size_t steps() const { return steps_; }
  RandomSource& random() { return random_; }

  bool found() const { return !text_.empty(); }
  const std::string& text() const { return text_; }
  Cost cost() const { return cost_; }
  const std::string& path() const { return path_; }  // where the other schema rejects it
  // The other schema's answer to the last document that it has read.
  const ValidationResult& last_rejection() const { return rejection_; }

 private:
  bool has_own_identity_rules();

  ComparedSchemas& schemas_;
  std::size_t own_;
  RandomSource random_{0};
  std::size_t steps_ = 0;
  std::size_t most_steps_;
  std::optional<bool> has_own_identity_rules_;
  std::string text_;
  std::string path_;
  Cost cost_ = impossible;
  ValidationResult rejection_{HEDGE_VALID};
};

}  // namespace hedge::compiler
