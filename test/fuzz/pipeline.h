// Validates a document through the C API.
#pragma once

#include <hedge/hedge.h>

#include <string>
#include <string_view>

namespace hedge::fuzz {

// The verdict and the errors, a line each.
std::string validate(const hedge_schema& schema, std::string_view document, std::size_t chunk_size);

}  // namespace hedge::fuzz
