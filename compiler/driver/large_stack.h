// The compiler recurses as deeply as a schema nests, so it runs on stacks that are sized for the
// limit on nesting. Their pages cost nothing until they are touched.
#pragma once

#include <llvm/Support/Error.h>

#include <cstddef>
#include <cstdint>
#include <functional>

namespace hedge::compiler {

std::size_t stack_size_for(std::uint32_t max_nesting);

// For the main thread, which stays the only one if its own stack can grow so far: malloc is then
// faster, and uses the heap that main() has prepared.
llvm::Error run_on_large_stack(std::size_t stack_size, std::function<void()> work);
// Does not wait for the work.
llvm::Error run_in_background(std::size_t stack_size, std::function<void()> work);

}  // namespace hedge::compiler
