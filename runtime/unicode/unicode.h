// Categories, case and normalization, as Unicode defines them for no language in particular.
// Tests: test/unit/rules/text_test.cpp, against ICU.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/support/text_builder.h"
#include "runtime/unicode/tables.h"

namespace hedge::unicode {

// Such as "Lu".
std::string_view category_of(char32_t code);
// The zero of the ten digits that `code` is one of, or U+0000 if it is no decimal digit.
char32_t zero_of_digit(char32_t code);
// The variants of all characters from `first` to `last`.
std::span<const CaseVariant> case_variants_of(char32_t first, char32_t last);

void add_upper_case(std::string_view text, TextBuilder& out);
void add_lower_case(std::string_view text, TextBuilder& out);

enum class NormalForm : std::uint8_t { nfc, nfd, nfkc, nfkd };

void add_normalized(std::string_view text, NormalForm form, TextBuilder& out);

}  // namespace hedge::unicode
