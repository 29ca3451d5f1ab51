// Whole numbers as digits, letters, Roman numerals or words: what all the pictures share.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "runtime/formatting/formatting.h"
#include "runtime/support/buffer.h"

namespace hedge::formatting {

// Such as "#,##0". For a fraction it is read from the other end, so places count from the point.
class DigitPattern {
 public:
  enum class Side : std::uint8_t { whole, fraction };

  [[nodiscard]] PictureFault read(std::string_view pattern, Side side);
  // `digits` are ASCII, and are padded to `mandatory` on the side away from the point.
  void write(std::string_view digits, TextBuilder& out) const;

  std::size_t mandatory = 0;
  std::size_t signs = 0;  // mandatory and optional

 private:
  struct Separator {
    std::size_t place;  // the digits between it and the point
    char32_t character;
  };

  void find_interval();
  char32_t separator_at(std::size_t place) const;

  Side side_ = Side::whole;
  char32_t zero_ = '0';
  Buffer<Separator> separators_;  // by place
  std::size_t interval_ = 0;      // if they are regular, and so go on for ever
};

bool has_decimal_digit(std::string_view token);

enum class LetterCase : std::uint8_t { lower, upper, title };

// `words` are ASCII in lower case.
void add_in_case(std::string_view words, LetterCase letter_case, TextBuilder& out);

struct NumeralStyle {
  std::string_view token;  // the primary format token
  bool is_ordinal = false;
  std::size_t min_digits = 0;
};

// `digits` have no sign.
[[nodiscard]] PictureFault add_numeral(std::string_view digits, const NumeralStyle& style,
                                       TextBuilder& out);

}  // namespace hedge::formatting
