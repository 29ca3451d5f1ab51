// Why a text is not valid, in a form that costs nothing until someone asks for words.
#pragma once

#include <cstdint>

#include "runtime/format/value_tables.h"

namespace hedge::values {

struct Flaw {
  enum class Kind : std::uint8_t {
    nothing,
    form,
    unbound_prefix,
    unknown_entity,
    too_short,  // detail: the length
    too_long,   // detail: the length
    pattern,    // detail: the pattern's index
    enumeration,
    lower_bound,
    upper_bound,
    total_digits,     // detail: their count
    fraction_digits,  // detail: their count
    zone,
    assertion,  // detail: its number
    item,       // detail: how many come before it
    token,      // detail: how many come before it
    missing_token,
    no_member,
    first_member,  // the flaw is that of members[0]
    excluded,
  };

  Kind kind = Kind::nothing;
  std::uint64_t detail = 0;

  explicit operator bool() const { return kind != Kind::nothing; }
};

inline Flaw check_length(const Type& type, std::uint64_t length) {
  if (length < type.min_length) return {Flaw::Kind::too_short, length};
  if (length > type.max_length) return {Flaw::Kind::too_long, length};
  return {};
}

}  // namespace hedge::values
