// Errors in schemas are values that know where they came from.
#pragma once

#include <llvm/Support/Error.h>
#include <llvm/Support/FormatVariadic.h>

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "runtime/support/ids.h"

namespace hedge::compiler {

enum class FileId : std::uint32_t {};

struct Location {
  FileId file = none<FileId>;
  std::uint32_t line = 0;  // 0: the file as a whole
  std::uint32_t column = 0;
  auto operator<=>(const Location&) const = default;
};

struct Note {
  // Out of line, since GCC 12 wrongly warns of bounds when a short literal is moved into a vector.
  Note(Location where, std::string text);

  Location location;
  std::string message;
};

struct Diagnostic {
  Location location;
  std::string message;  // ends with the rule's name in brackets, where the standard has one
  std::vector<Note> notes = {};
  bool is_limit = false;
};

class SchemaError : public llvm::ErrorInfo<SchemaError> {
 public:
  static char ID;
  explicit SchemaError(Diagnostic what) : diagnostic(std::move(what)) {}
  void log(llvm::raw_ostream& out) const override;
  std::error_code convertToErrorCode() const override;

  Diagnostic diagnostic;
};

llvm::Error make_error(Diagnostic diagnostic);

// A literal opening brace in `format` is written twice.
template <class... Args>
std::string format(const char* format, Args&&... args) {
  return llvm::formatv(format, std::forward<Args>(args)...).str();
}

template <class... Args>
llvm::Error error_at(Location location, const char* text, Args&&... args) {
  return make_error({location, compiler::format(text, std::forward<Args>(args)...)});
}

// Consumes an error, which may be several joined by llvm::joinErrors.
std::vector<Diagnostic> diagnostics_of(llvm::Error error);

}  // namespace hedge::compiler

#define HEDGE_JOIN_TOKENS(a, b) a##b
#define HEDGE_JOIN(a, b) HEDGE_JOIN_TOKENS(a, b)
#define HEDGE_TRY_AS(result, target, ...) \
  auto result = (__VA_ARGS__);            \
  if (!result) return result.takeError(); \
  target = std::move(*result)

// Declares or assigns `target` from an llvm::Expected, or returns its error.
#define HEDGE_TRY(target, ...) HEDGE_TRY_AS(HEDGE_JOIN(tried_, __COUNTER__), target, __VA_ARGS__)

// Returns an llvm::Error that is a failure.
#define HEDGE_CHECK(...)                                     \
  do {                                                       \
    if (llvm::Error failure = (__VA_ARGS__)) return failure; \
  } while (false)
