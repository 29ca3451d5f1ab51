// Questions about the texts of value types, for samples and for comparing schemas. Every text that
// is returned has been checked against the types. Any NCName passes for the name of an entity.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "compiler/values/value_types.h"

namespace hedge::compiler {

struct TextSearch {
  enum class Outcome : std::uint8_t { found, impossible, unknown };
  Outcome outcome;
  Literal text = {};
  std::size_t steps = 0;
};

inline constexpr std::size_t steps_for_text_search = 400'000;

// Looks for a short text that all of `in` accept and none of `not_in` does. `impossible` is proved.
TextSearch find_text(const ValueTypes& types, std::span<const ValueTypeId> in,
                     std::span<const ValueTypeId> not_in,
                     std::size_t budget = steps_for_text_search);

// A plain text that all of `in` accept. Different seeds give different values where there are many.
std::optional<Literal> random_text(const ValueTypes& types, std::span<const ValueTypeId> in,
                                   std::uint64_t seed);

// A text that only just fails the type, if it refuses any.
std::optional<Literal> invalid_text(const ValueTypes& types, ValueTypeId type, std::uint64_t seed);

enum class ChangeEffect : std::uint8_t { either, narrows, widens };

// "maxLength fell from 70 to 35"; several changes are joined by semicolons. Those that can only
// have the opposite of the wanted effect are left out.
std::string describe_change(const ValueTypes& types, ValueTypeId before, ValueTypeId after,
                            ChangeEffect wanted = ChangeEffect::either);

}  // namespace hedge::compiler
