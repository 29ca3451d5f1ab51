// One function for each rule on values: its quick checks, and then the runtime's checker.
#pragma once

#include <map>

#include "compiler/codegen/llvm/emit_quick_checks.h"
#include "compiler/codegen/llvm/scanners.h"

namespace hedge::compiler {

class ValueFunctions {
 public:
  ValueFunctions(ir::Module& module, const ValueTables& tables, const Scanners& scanners)
      : module_(module), tables_(tables), scanners_(scanners) {}

  // (machine, input) to the value's end, or null, and the tests that it fails, which are not all.
  // Content ends at its `<`. An attribute's value starts at its quote and ends after the other.
  static ir::Signature signature() { return {{ir::pointer, ir::i32}, {ir::pointer, ir::pointer}}; }
  ir::Function function_for(const ValueRule& rule, TextPlace place);

  // Goes on with what that function returns, unless it is null.
  CheckedText read(const ValueRule& rule, TextPlace place, Value machine, Value input,
                   Block refused);

 private:
  using Key = std::pair<ValueRule, TextPlace>;

  struct Text {
    Value machine;
    Value begin;
    Value terminator;
    Value well_formed;  // up to here
  };

  void emit_body(Code code, const Key& key);
  // Both end the function, for a text that no quick check has passed.
  void try_each_test(const Key& key, Value machine, Value input);
  void scan_and_ask(const Key& key, const QuickChecks& quick, const Text& text, Block refuse) const;

  ir::Module& module_;
  const ValueTables& tables_;
  const Scanners& scanners_;
  std::map<Key, ir::Function> functions_;
};

}  // namespace hedge::compiler
