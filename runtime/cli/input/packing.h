// Tells archives and compressed files from documents by their first bytes.
#pragma once

#include <cstdint>
#include <string_view>

namespace hedge::cli {

enum class Packing : std::uint8_t { none, gzip, bzip2, xz, zstd, zip, seven_zip, tar };

// An archive has members with names. The other packings hold one stream.
constexpr bool is_archive(Packing packing) { return packing >= Packing::zip; }
std::string_view name_of(Packing packing);

// Whether recognize_packing needs no more. A document from a slow pipe is known by one byte.
bool is_enough_to_recognize(std::string_view start);
Packing recognize_packing(std::string_view start);

}  // namespace hedge::cli
