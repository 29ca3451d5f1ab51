// What a schema checks beyond its grammar. Each kind has a program of its own format, which travels
// in the bytes of the tables, and a runtime that is linked only where a schema has such a program.
// That runtime is an observer: see runtime/observers/extension.h.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

struct hedge_options;

namespace hedge {

class Extension;

enum class ExtensionKind : std::uint8_t { assertions, rules, context_free };
inline constexpr std::size_t extension_count = 3;

// `program` is aligned to 8. Both it and the options outlast every document, but the program may be
// gone when the extension is destroyed. Null if memory runs out.
using MakeExtension = Extension* (*)(std::string_view program, const hedge_options& options);

// By ExtensionKind: the C names of those functions, to which an object file refers.
inline constexpr const char* extension_symbols[extension_count] = {
    "hedgert_make_assertions", "hedgert_make_rules", "hedgert_make_context_free"};

// The program in bytes that Tables::open has accepted. It is empty if the schema has none.
std::string_view find_extension(std::string_view tables, ExtensionKind kind);

// Where the tables say the offset and the size of a program, as two 64-bit words.
constexpr std::size_t place_of_extension(ExtensionKind kind) {
  return (1 + 2 * static_cast<std::size_t>(kind)) * sizeof(std::uint64_t);
}

}  // namespace hedge
