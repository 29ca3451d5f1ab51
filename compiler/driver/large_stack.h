// The compiler recurses as deeply as a schema nests, so it runs on stacks that are sized for the
// limit on nesting. Their pages cost nothing until they are touched.
#pragma once

#include <llvm/Support/Error.h>

#include <cstddef>
#include <cstdint>
#include <functional>

namespace hedge::compiler {

std::size_t stack_size_for(std::uint32_t max_nesting);

enum class Waiting : std::uint8_t { until_done, never };

llvm::Error run_on_thread(std::size_t stack_size, Waiting waiting, std::function<void()> work);

}  // namespace hedge::compiler
