// What loading has to say: errors and warnings that no longer depend on the files they are about.
// Their messages may name settings: see compiler/support/setting.h.
#pragma once

#include <llvm/Support/Error.h>

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "compiler/source/sources.h"

namespace hedge::compiler {

enum class Tone : std::uint8_t { error, warning, note };

// A diagnostic, or one of its notes, with the line that it points to.
struct Notice {
  Tone tone;
  std::string message;
  std::string file = {};  // empty if it is about no file
  std::uint64_t line = 0;
  std::uint64_t column = 0;
  std::string excerpt = {};
  std::uint64_t excerpt_column = 0;
};

using NoticeSink = std::function<void(std::span<const Notice>)>;

std::vector<Notice> notices_of(const Sources& sources, std::span<const Diagnostic> diagnostics,
                               Tone tone);

// Every error that leaves compiler/load is one of these.
class LoadError : public llvm::ErrorInfo<LoadError> {
 public:
  enum class Cause : std::uint8_t {
    wrong_request,  // the files that the caller named do not make a schema together
    unavailable,    // a catalog or the code generator
    bad_schema,
    limit,
  };

  static char ID;
  LoadError(Cause why, std::vector<Notice> what) : cause(why), notices(std::move(what)) {}
  // Consumes an error. One of another class has the cause `unavailable`, or `limit`.
  static LoadError of(llvm::Error error);

  void log(llvm::raw_ostream& out) const override;
  std::error_code convertToErrorCode() const override;

  Cause cause;
  std::vector<Notice> notices;
};

llvm::Error load_error(LoadError::Cause cause, std::string message);

// For an error from a front end: the warnings so far and the error, with their source lines.
llvm::Error schema_failure(const Sources& sources, llvm::Error error);

}  // namespace hedge::compiler
