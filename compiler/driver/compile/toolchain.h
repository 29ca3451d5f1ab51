// The machine that `hedgec compile` writes for, with the tools and the runtime that link for it.
// Tests: test/cross.
#pragma once

#include <llvm/Support/Error.h>

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace hedge::compiler {

enum class Tool : std::uint8_t { c_compiler, archiver };

class Toolchain {
 public:
  // `target` is a triple in any usual spelling, or empty for this machine.
  static llvm::Expected<Toolchain> for_target(std::string_view target);

  // As Debian spells it. It is empty for this machine, however that was named.
  const std::string& triple() const { return triple_; }

  // The path of one of the runtime's archives.
  llvm::Expected<std::string> find_archive(const char* name) const;
  llvm::Error run(Tool tool, const std::vector<std::string>& arguments) const;

 private:
  explicit Toolchain(std::string triple) : triple_(std::move(triple)) {}

  std::string debian_package() const;

  std::string triple_;
};

}  // namespace hedge::compiler
