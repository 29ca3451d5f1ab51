// Evaluates tests on held nodes, and says in words why one has failed.
//
// The element that is tested is the root of its tree and has no type, so its own value is $value.
// All nodes below it have the nearest built-in type. Tests: test/xsd11/assertions.test.
#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/assertions/format.h"
#include "runtime/assertions/held_nodes.h"
#include "runtime/format/tables.h"
#include "runtime/tree/builder.h"
#include "runtime/xpath/evaluator/evaluator.h"

namespace hedge::assertions {

enum class Outcome : std::uint8_t { holds, fails, limit };  // a dynamic error fails

class TestRunner final : xpath::Evaluator, xpath::Host {
 public:
  // The bytes must last. False if they are no program of this release, or if memory runs out.
  [[nodiscard]] bool open(std::string_view bytes, const HeldNodes& held, std::uint64_t max_steps,
                          std::uint64_t max_memory);
  const Program& tests() const { return tests_; }
  // Renews the budget of steps.
  void start_document() { steps_for_document_ = max_steps_; }

  // These two say what the tests that follow are about. The element has been closed.
  void focus_on_element(std::uint32_t element, const Tables& tables);
  void focus_on_value(std::uint32_t node);

  Outcome run(xpath::EntryId test);
  // Right after run() has failed: "fails the assertion '@min le @max', where @min is 5 and ...".
  void describe_failure(const Test& test, const ValueContext& context, Message& out);
  // After Outcome::limit.
  Message limit_message() const;

 private:
  xpath::Value typed_value(xpath::Evaluator& evaluator, xpath::Item node) override;
  xpath::Type built_in_type(xpath::Item node) override;
  bool is_nilled(xpath::Item node) override;

  void build_tree(std::uint32_t root, const Tables& tables);
  void add_node(std::uint32_t index, bool is_root, const Tables& tables);
  std::string_view normalized_text(const HeldNode& node);
  void start_focus(xpath::Item item, std::uint32_t node);

  const HeldNode& held_of(xpath::Item node) const {
    return (*held_)[tree_.annotation(node.index()) - 1];
  }
  xpath::Type xpath_type(ValueTypeId type);
  xpath::Value value_of(const HeldNode& node);
  xpath::Item atom_of(ValueTypeId type, std::string_view text, std::string_view uri);
  void describe_operand(const Operand& operand, const ValueContext& context, Message& out);

  Program tests_;
  xpath::Program expressions_;
  const HeldNodes* held_ = nullptr;
  std::uint64_t max_steps_ = 0;
  std::uint64_t steps_for_document_ = 0;

  tree::Tree tree_;
  tree::Builder builder_;
  Buffer<std::uint32_t> open_ends_;
  Buffer<char> normalized_;
  Buffer<xpath::Type> xpath_types_;  // by ValueTypeId; Type::item until it is first needed
  bool has_room_ = true;

  xpath::Focus focus_;
  std::uint32_t subject_ = 0;  // the node whose value is $value
  bool has_value_ = false;     // $value has been set
  bool has_error_ = false;     // the last test had a dynamic one
};

}  // namespace hedge::assertions
