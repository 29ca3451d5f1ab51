// XSD 1.1's XPath tests, as an observer: assertions, assertion facets, and the type alternatives
// that the grammar could not express.
//
// It holds of an element with assertions only what their paths can reach: for `total =
// sum(item/price)` the three names, and the values of two. Assertions on attributes alone are
// checked at the start tag. Cost: what is held, once for each element with assertions around it
// that can see it. Tests: test/xsd11.
#pragma once

#include <string_view>

#include "runtime/format/extensions.h"

namespace hedge {

// A MakeExtension, whose result is an AssertionChecker.
extern "C" Extension* hedgert_make_assertions(std::string_view program,
                                              const hedge_options& options);

}  // namespace hedge
