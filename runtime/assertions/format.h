// The XPath tests of an XSD 1.1 schema, as compiler/assertions writes them: the program of the
// extension ExtensionKind::assertions. Names and types are those of the schema's tables.
#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/support/arrays.h"
#include "runtime/xpath/format/program.h"

namespace hedge::assertions {

enum class ProjectionId : std::uint32_t {};

// A part of a test whose value is shown if the test fails.
struct Operand {
  xpath::EntryId entry;
  Slice written;
  std::uint32_t is_counted;  // the test asks only whether, or how often, it is there
};

// A simple test in a second form, for quick_tests.h.
enum class QuickId : std::uint32_t {};

enum class QuickCode : std::uint8_t {
  number,  // `digits` over 10 to the `mode`
  text,    // `items` is in `text`
  truth,   // mode: 0 or 1
  value,   // $value
  // For these `items` is in `quick_steps`.
  path,
  count,
  sum,
  // These have operands.
  length,
  arithmetic,  // mode: an xpath::Arithmetic
  comparison,  // mode: an xpath::Relation
  negation,
  both,
  either,
  conditional,
};

struct QuickOp {
  QuickCode code;
  std::uint8_t mode = 0;
  std::uint16_t unused = 0;
  QuickId operands[3] = {};
  Slice items = {};
  std::int64_t digits = 0;
};

struct QuickStep {
  NameId name;
  std::uint32_t is_attribute;
};

struct Test {
  xpath::EntryId entry;
  QuickId quick;  // or none
  Slice written;
  Slice message;
  Slice operands;
  Slice file;
  std::uint32_t line;
  std::uint32_t column;
};

struct Alternative {
  AlternativeId first;   // of its element
  xpath::EntryId entry;  // none for the last, which needs no test
};

// What the tests can see of an element.
inline constexpr std::uint32_t sees_element = 1;
inline constexpr std::uint32_t sees_attributes = 2;
inline constexpr std::uint32_t sees_value = 4;  // which takes all, unless its content is simple
inline constexpr std::uint32_t sees_all = 8;    // everything inside it, at any depth

// A node of the trie of the paths that the assertions of a type follow from their element.
struct Projection {
  std::uint32_t sees;
  Slice steps;
};

struct ProjectionStep {
  NameId name;
  ProjectionId target;
};

enum class Content : std::uint32_t { simple, elements, mixed };

struct TypeTests {
  Content content;
  Slice tests;              // in `test_numbers`
  ProjectionId projection;  // none without tests
  Slice inheritable;        // in `names`
};

struct Header {
  xpath::GlobalId value;           // $value
  std::uint32_t needs_namespaces;  // some test looks at prefixes or at the bindings in scope
};

template <template <class> class Array>
struct ProgramArrays {
  Array<Header> header;
  Array<char> expressions;  // an xpath::Program
  Array<Test> tests;        // by AssertionId
  Array<Test> facets;       // by the numbers that value types have for them
  Array<Operand> operands;
  Array<QuickOp> quick_ops;
  Array<QuickStep> quick_steps;
  Array<Alternative> alternatives;
  Array<TypeTests> types;  // by TypeId
  Array<Projection> projections;
  Array<ProjectionStep> steps;
  Array<AssertionId> test_numbers;
  Array<NameId> names;
  Array<char> text;

  template <class F>
  void for_each(F&& f) {
    const auto each = [&](auto&... arrays) { (f(arrays), ...); };
    each(header, expressions, tests, facets, operands, quick_ops, quick_steps, alternatives, types,
         projections, steps, test_numbers, names, text);
  }
};

using Program = ProgramArrays<View>;

// For packed_arrays.h. The low byte goes up whenever a record changes.
inline constexpr std::uint64_t program_mark = 0x6173736572740001;

}  // namespace hedge::assertions
