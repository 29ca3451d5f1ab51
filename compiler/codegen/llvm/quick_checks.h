// Turns value types into tests that a few vector instructions can make on the text as written.
//
// A quick check is one-sided: a text that passes is well-formed and has the type, and any other
// goes on to the runtime's checker. So each need only cover the way that people write values.
// Tests: test/codegen/values.test.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "compiler/codegen/llvm/byte_set.h"
#include "compiler/codegen/plan/value_rule.h"
#include "runtime/values/value_checker.h"

namespace hedge::compiler {

namespace quick {

struct Size {
  std::uint64_t min = 0;
  std::uint64_t max = values::unlimited;
};

// Any number of bytes of one class.
struct Run {
  ByteSet bytes;
  ByteSet first;
  Size size;
  std::uint32_t multiple_of = 1;
};

// It may be broken into lines.
struct Base64 {
  Size digits;  // with the padding
};

// One without escapes, brackets or spaces.
struct Uri {
  ByteSet bytes;
  Size size;
};

// A short text with a class for each position.
struct Positions {
  std::vector<ByteSet> classes;
  std::uint32_t lengths = 0;  // a bit for each
};

// Digits, perhaps with a minus sign and a point.
struct Number {
  bool has_sign;
  bool has_point;
  std::uint32_t whole_digits;
  std::uint32_t fraction_digits;
  std::uint32_t total_digits;
  bool has_range;  // the counts of digits do not settle it
  std::int64_t low;
  std::int64_t high;
};

// Numbers that need only have the right shape: one, or a list of them.
struct Numerals {
  bool has_sign;
  bool has_point;
  bool has_exponent;
  std::uint32_t most_digits;  // in a row
  std::optional<Size> list = {};
};

// A date or a time without facets, and its zone. The layout is like "YYYY-MM-DD".
struct Moment {
  std::string layout;
};

// Texts whose answers the runtime's checker has given at compile time.
struct Literals {
  struct Entry {
    std::string text;
    std::uint32_t failed;
  };
  std::vector<Entry> entries;
};

using Check = std::variant<Run, Base64, Uri, Positions, Number, Numerals, Moment, Literals>;

}  // namespace quick

struct QuickChecks {
  std::vector<quick::Check> checks;  // alternatives; but for Literals, passing means all tests hold
  // So do all well-formed texts of up to `longest` bytes. The empty one does only if `checks` say.
  bool takes_any_text = false;
  std::uint64_t longest = values::unlimited;
};

// The bytes that stand for themselves.
ByteSet plain_bytes(TextPlace place);
// The bytes that need no second look to be well-formed.
ByteSet harmless_bytes(TextPlace place);

QuickChecks find_quick_checks(const ValueTables& tables, const ValueRule& rule, TextPlace place);

// The tests that `text` fails, a bit for each, or nothing if the document has a say in that.
std::optional<std::uint32_t> failed_tests(const ValueTables& tables, const ValueRule& rule,
                                          std::string_view text);

}  // namespace hedge::compiler
