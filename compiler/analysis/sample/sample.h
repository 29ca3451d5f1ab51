// Documents for a schema: the smallest, random ones that between them cover it, and near misses.
// Each has been through the schema's validator, and the same seed gives the same documents.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "compiler/analysis/documents/document_validator.h"
#include "compiler/analysis/documents/places.h"

namespace hedge::compiler {

class Sampler {
 public:
  // The documents are made large enough that `count` of them may cover the schema.
  // A root must be one that the schema declares, and be among `roots` if there are any.
  Sampler(SchemaView schema, std::uint64_t seed, std::size_t count,
          std::span<const std::string> roots = {});

  // Of the smallest document, but for IDs and keys: `impossible` if there is none.
  Cost least_cost() const { return generator_.cost(grammar_.start); }
  bool has_identity_rules() const;  // IDs or keys

  // Each is nothing if no document was found.
  std::optional<std::string> smallest();
  std::optional<std::string> next_valid();
  std::optional<std::string> next_invalid();  // with one fault, which a comment names

  // Of the definitions, by the valid documents so far.
  std::size_t covered() const { return covered_.size(); }
  std::size_t coverable() const { return grammar_.definitions.size(); }

 private:
  struct Target {
    PlaceId place;
    const Route* route;
  };

  void find_targets();
  Target next_target();
  std::optional<Node> draw(Cost spare);
  std::optional<Node> build_valid(const std::function<Node()>& build);
  void record_coverage(const Node& node);

  Grammar grammar_;
  TextSolver texts_;
  Generator generator_;
  DocumentValidator validator_;
  RandomSource random_;
  Cost spare_;
  std::optional<Places> places_;
  std::vector<Target> targets_;
  std::size_t next_target_ = 0;
  std::vector<bool> used_;
  std::set<DefinitionId> covered_;
  std::size_t faults_made_ = 0;
};

}  // namespace hedge::compiler
