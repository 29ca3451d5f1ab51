#include "compiler/xsd/errors.h"

#include <algorithm>
#include <tuple>

namespace hedge::compiler::xsd {
namespace {

constexpr std::size_t most_reported = 50;

}  // namespace

Diagnostic& Errors::add(Diagnostic diagnostic) {
  return found_.emplace_back(std::move(diagnostic));
}

bool Errors::add(llvm::Error error) {
  if (!error) return false;
  for (Diagnostic& diagnostic : diagnostics_of(std::move(error))) add(std::move(diagnostic));
  return true;
}

void Errors::needs_xsd11(Location location, const std::string& what) {
  add(location, "xsd-1.1", "{0} belongs to XSD 1.1, and only XSD 1.0 is supported", what);
}

llvm::Error Errors::take() {
  // What follows a limit may be its consequence.
  const auto limit = std::ranges::find_if(found_, &Diagnostic::is_limit);
  if (limit != found_.end()) return make_error(std::move(*limit));

  const auto key = [](const Diagnostic& found) { return std::tie(found.location, found.message); };
  std::ranges::stable_sort(found_, {}, key);
  found_.erase(std::ranges::unique(found_, {}, key).begin(), found_.end());
  found_.resize(std::min(found_.size(), most_reported));
  llvm::Error all = llvm::Error::success();
  for (Diagnostic& found : found_) {
    all = llvm::joinErrors(std::move(all), make_error(std::move(found)));
  }
  found_.clear();
  return all;
}

}  // namespace hedge::compiler::xsd
