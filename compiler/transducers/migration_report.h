// Whether a transformation turns every valid old document into a valid new one.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "compiler/support/diagnostic.h"

namespace hedge::compiler {

// The old validator has accepted the input, the transformation has been run on it, and the new
// validator has rejected the output.
struct MigrationFailure {
  std::string input;
  std::string output;
  std::string path;  // in the output
  std::string message;
  std::string culprit = {};  // the template at fault, in words
  Location location = {};    // and its place
};

struct MigrationReport {
  std::vector<MigrationFailure> failures = {};
  std::vector<Diagnostic> doubts = {};     // what could not be decided
  std::vector<std::string> left_out = {};  // what a proof does not cover

  bool is_proof() const { return failures.empty() && doubts.empty(); }
};

struct MigrationOptions {
  std::uint64_t budget;
  bool xsi_types = true;  // whether old documents may have xsi:type
};

}  // namespace hedge::compiler
