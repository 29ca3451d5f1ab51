// Most assertions compare a few numbers, dates or codes, and building a tree for them takes far
// longer than validating the element did. So those are first tried on the held nodes themselves.
//
// The test is one-sided. At anything that it does not know, such as a long number, a time zone or
// two nodes where one was expected, it gives up, and the XPath evaluator decides.
// Tests: test/xsd11/quick.test compares the two.
#pragma once

#include <cstdint>

#include "runtime/assertions/format.h"
#include "runtime/assertions/held_nodes.h"

namespace hedge::assertions {

// `node` is an element that has been closed, or for a facet the node that has the value.
bool surely_holds(const Test& test, const Program& program, const HeldNodes& held,
                  std::uint32_t node);

}  // namespace hedge::assertions
