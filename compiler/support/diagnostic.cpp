#include "compiler/support/diagnostic.h"

namespace hedge::compiler {

Note::Note(Location where, std::string text) : location(where), message(std::move(text)) {}

char SchemaError::ID = 0;

void SchemaError::log(llvm::raw_ostream& out) const { out << diagnostic.message; }

std::error_code SchemaError::convertToErrorCode() const { return llvm::inconvertibleErrorCode(); }

llvm::Error make_error(Diagnostic diagnostic) {
  return llvm::make_error<SchemaError>(std::move(diagnostic));
}

std::vector<Diagnostic> diagnostics_of(llvm::Error error) {
  std::vector<Diagnostic> found;
  llvm::handleAllErrors(
      std::move(error), [&](const SchemaError& schema) { found.push_back(schema.diagnostic); },
      [&](const llvm::ErrorInfoBase& other) { found.push_back({{}, other.message()}); });
  return found;
}

}  // namespace hedge::compiler
