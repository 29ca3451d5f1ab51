// The functions that read the attributes of a start tag, in any order, into the bits of their set.
#pragma once

#include <map>

#include "compiler/codegen/llvm/emit_values.h"
#include "compiler/codegen/plan/start_tags.h"

namespace hedge::compiler {

// NativeCode::functions.
class FunctionTable {
 public:
  native::FunctionId add(ir::Function function);
  ir::Data data() const;

 private:
  std::vector<ir::Function> functions_;
  std::map<llvm::Function*, native::FunctionId> ids_;
};

class AttributeFunctions {
 public:
  AttributeFunctions(ir::Module& module, const Tables& tables, const Scanners& scanners,
                     ValueFunctions& values, FunctionTable& table)
      : module_(module), tables_(tables), scanners_(scanners), values_(values), table_(table) {}

  static ir::Type bits_type(const AttributeSet& set);
  // From the end of the element's name: the address of its `>` or `/>`, or null, and the bits.
  ir::Results read(const AttributeSet& set, Value machine, Value input);

  // For NativeCode.
  std::span<const Slice> sets() const { return slices_; }
  std::span<const native::AttributeRule> rules() const { return rules_; }

 private:
  struct Reader {
    native::AttributeSetId id;
    ir::Function predictor;  // if the set is small enough
  };

  const Reader& reader_for(const AttributeSet& set);
  ir::Function general_reader(ir::Type bits);
  void emit_general(Code code);
  void emit_predictor(Code code, const AttributeSet& set, native::AttributeSetId id);

  ir::Module& module_;
  const Tables& tables_;
  const Scanners& scanners_;
  ValueFunctions& values_;
  FunctionTable& table_;
  std::map<AttributeSet, Reader> readers_;
  std::map<ir::Type, ir::Function> general_readers_;
  std::vector<Slice> slices_;
  std::vector<native::AttributeRule> rules_;
  std::size_t predicted_count_ = 0;
};

}  // namespace hedge::compiler
