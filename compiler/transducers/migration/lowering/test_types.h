// XPath's tests on strings as value types, so that the texts which pass are found like any others.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "compiler/transducers/migration/results/setting.h"
#include "runtime/xpath/format/types.h"

namespace hedge::compiler::migration {

// The texts that match an XSD pattern.
ValueTypeId matching(ValueTypes& values, std::string pattern);
ValueTypeId equal_to_text(ValueTypes& values, std::string_view text);
// `function` is contains, starts-with or ends-with.
ValueTypeId holding_text(ValueTypes& values, std::string_view function, std::string_view text);

// The texts whose number() stands in the relation to a number. The relation is not `unequal`.
std::optional<ValueTypeId> comparing_to(ValueTypes& values, xpath::Relation relation,
                                        const std::string& number, bool is_xpath1);
ValueTypeId with_length(ValueTypes& values, std::uint64_t least, std::uint64_t most);

// The texts that the type accepts after normalize-space().
std::optional<ValueTypeId> when_normalized(Setting& setting, ValueTypeId type);

}  // namespace hedge::compiler::migration
