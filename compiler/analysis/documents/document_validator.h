// Validates the documents that the analyses generate. No witness or sample is shown to the user
// before it has been through the real validator.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/grammar/grammar.h"
#include "compiler/source/sources.h"
#include "runtime/api/validator.h"

namespace hedge::compiler {

struct ValidationError {
  std::string code;
  std::string path;
  std::string message;
};

struct ValidationResult {
  hedge_verdict verdict;
  std::size_t error_count = 0;
  std::string path = {};  // of the first error
  std::string message = {};
  std::vector<ValidationError> errors = {};

  bool is_valid() const { return verdict == HEDGE_VALID; }
  bool is_invalid() const { return verdict == HEDGE_INVALID; }
};

// A schema and the files that it came from.
struct SchemaView {
  const Grammar& grammar;
  const Sources& sources;
};

class DocumentValidator {
 public:
  explicit DocumentValidator(SchemaView schema) : source_(schema) {}

  ValidationResult operator()(std::string_view document);

 private:
  void compile();

  SchemaView source_;
  std::string tables_;
  hedge_schema schema_{};
  std::unique_ptr<Validator> validator_;  // made for the first document
};

}  // namespace hedge::compiler
