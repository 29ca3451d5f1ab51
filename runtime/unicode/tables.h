// What the runtime knows of Unicode. The build has write_tables.cpp copy it out of ICU, so that a
// validator needs only the C library. Each table is sorted by its first fields.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace hedge::unicode {

// The general categories, two letters each. A category's number is its place here, as in ICU.
inline constexpr std::string_view category_names =
    "CnLuLlLtLmLoMnMeMcNdNlNoZsZlZpCcCfCoCsPdPsPePcPoSmScSkSoPiPf";

// From `first` up to the start of the next run.
struct Run {
  std::uint32_t first : 24;
  std::uint32_t value : 8;
};

struct Block {
  std::uint32_t first;
  std::uint32_t last;
  char name[48];  // without spaces and hyphens
};

// What stands in the place of a character: a part of replacement_characters().
struct Replacement {
  std::uint32_t code;
  std::uint16_t first;
  std::uint16_t count;
};

// Two characters with the same upper case or the same lower case. Both orders are listed.
struct CaseVariant {
  std::uint32_t code;
  std::uint32_t variant;
};

struct Composition {
  std::uint32_t starter;
  std::uint32_t follower;
  std::uint32_t composite;
};

inline constexpr std::uint32_t is_cased = 1;
inline constexpr std::uint32_t is_case_ignorable = 2;

std::span<const Run> categories();
std::span<const Run> combining_classes();
std::span<const Run> case_properties();  // is_cased and is_case_ignorable
std::span<const Block> blocks();
std::span<const Replacement> upper_cases();
std::span<const Replacement> lower_cases();
std::span<const CaseVariant> case_variants();
// These are complete, and leave out Hangul syllables, which go by arithmetic.
std::span<const Replacement> canonical_decompositions();
// Only where they differ from the canonical ones.
std::span<const Replacement> compatibility_decompositions();
std::span<const Composition> compositions();
std::span<const std::uint32_t> replacement_characters();

}  // namespace hedge::unicode
