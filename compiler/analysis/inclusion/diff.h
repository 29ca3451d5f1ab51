// Compares the documents that two schemas accept. That one accepts all of the other's is said only
// with a proof, and that it does not only with a document which both validators have read.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "compiler/analysis/documents/document_validator.h"
#include "compiler/analysis/inclusion/identity_inclusion.h"

namespace hedge::compiler {

inline constexpr std::size_t default_search_budget = 20'000'000;

struct DiffOptions {
  std::map<std::string, std::string> renamed = {};  // from the old schema's namespaces to the new's
  Universe universe = {};
  std::size_t budget = default_search_budget;  // steps, for each direction
  bool wants_smallest = true;                  // otherwise the first witness will do
};

struct ChangePlace {
  std::string path;
  std::string attribute = {};  // "attribute 'unit'", for a change in the values of that
};

// One cause for which a first schema accepts documents that a second rejects.
struct Change {
  std::string subject;                   // "'sku'", or empty
  std::string predicate;                 // "is now required"
  std::vector<std::string> owners = {};  // what has changed: "type Item" or "element order"
  std::vector<ChangePlace> places = {};  // at least one; the shortest paths first
  bool has_more_places = false;
  Reach reach = Reach::main;

  std::string message_at(const ChangePlace& place) const;
};

// Whether a second schema accepts every document of a first.
struct Inclusion {
  enum class Verdict : std::uint8_t { holds, fails, unknown };
  Verdict verdict = Verdict::unknown;
  std::string witness = {};       // valid in the first schema only
  std::string witness_path = {};  // where the second schema rejects it
  bool is_smallest = false;
  std::vector<Change> changes = {};
  std::vector<Finding> doubts = {};     // what could not be decided
  std::vector<std::string> notes = {};  // on what the answer covers
};

enum class Relation : std::uint8_t { equal, wider, narrower, incomparable, unknown };

struct Diff {
  Inclusion old_in_new;
  Inclusion new_in_old;  // its changes are worded as additions

  Relation relation() const;  // of the new schema to the old
};

Diff diff(SchemaView old_schema, SchemaView new_schema, const DiffOptions& options = {});
// One direction alone, with no more changes than it takes to find the witness.
Inclusion decide_inclusion(SchemaView first, SchemaView second, const DiffOptions& options = {});

const char* name_of(Relation relation);

}  // namespace hedge::compiler
