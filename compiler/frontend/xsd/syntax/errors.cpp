#include "compiler/frontend/xsd/syntax/errors.h"

#include <algorithm>
#include <tuple>

#include "compiler/support/setting.h"

namespace hedge::compiler::xsd {
namespace {

constexpr std::size_t most_reported = 50;
constexpr std::uint64_t steps_per_level = 25'000;
constexpr std::uint64_t steps_per_error = 1000;

}  // namespace

Errors::Errors(std::uint32_t max_nesting) : steps_left_(steps_per_level * max_nesting) {}

bool Errors::afford(std::uint64_t steps, Location location) {
  if (has_given_up_) return false;
  if (steps <= steps_left_) {
    steps_left_ -= steps;
    return true;
  }
  has_given_up_ = true;
  if (found_.empty()) {
    found_.push_back({.location = location,
                      .message = "the schema is too large once its groups, derivations and "
                                 "wildcards are written out; " +
                                 setting("max_nesting") + " raises the limit",
                      .is_limit = true});
  }
  return false;
}

Diagnostic& Errors::add(Diagnostic diagnostic) {
  if (!found_.empty() && !afford(steps_per_error, diagnostic.location)) return dropped_ = {};
  return found_.emplace_back(std::move(diagnostic));
}

bool Errors::add(llvm::Error error) {
  if (!error) return false;
  for (Diagnostic& diagnostic : diagnostics_of(std::move(error))) add(std::move(diagnostic));
  return true;
}

void Errors::needs_xsd11(Location location, const std::string& what) {
  suspect_xsd11();
  add(location, "xsd-1.1", "{0} belongs to XSD 1.1, and {1} asks for 1.0", what,
      setting("xsd_version"));
}

llvm::Error Errors::take() {
  // What follows a limit may be its consequence.
  const auto limit = std::ranges::find_if(found_, &Diagnostic::is_limit);
  if (limit != found_.end()) return make_error(std::move(*limit));

  const auto key = [](const Diagnostic& found) { return std::tie(found.location, found.message); };
  std::ranges::stable_sort(found_, {}, key);
  found_.erase(std::ranges::unique(found_, {}, key).begin(), found_.end());
  found_.resize(std::min(found_.size(), most_reported));
  if (xsd11_claim_ && !found_.empty()) {
    found_.front().notes.push_back(
        {*xsd11_claim_, "this schema asks for XSD 1.1, and is read as 1.0"});
  }
  llvm::Error all = llvm::Error::success();
  for (Diagnostic& found : found_) {
    all = llvm::joinErrors(std::move(all), make_error(std::move(found)));
  }
  found_.clear();
  return all;
}

}  // namespace hedge::compiler::xsd
