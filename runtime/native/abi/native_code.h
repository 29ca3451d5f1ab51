// The constant records that the generator writes: how the runtime finds generated code.
#pragma once

#include <cstdint>

#include "runtime/format/extensions.h"
#include "runtime/native/abi/machine.h"
#include "runtime/support/cpu.h"

namespace hedge {
class SchemaHost;

namespace native {

// An entry of a name map.
struct AttributeRule {
  NameId key;
  FunctionId function;
  CachedName::Attribute effect;  // with a mark of 1 if several names may take the rule in one tag
};

}  // namespace native

struct NativeCode {
  std::uint64_t mark;         // native::abi_mark
  std::uint64_t fingerprint;  // of the tables
  CpuLevel cpu_level;
  std::uint32_t most_attributes;  // in a tag that it takes
  // Reads on in the frame's state, and sets the machine's `stop` and `top`.
  void (*run)(native::Machine*, Frame*, const char* input);
  const void* const* functions;
  const native::FunctionId* state_functions;
  const native::FunctionId* case_functions;  // by case_slot()
  const native::FunctionId* type_functions;  // for the types that xsi:type may name
  const void* refuse_value;                  // for the attributes that are left to the tables
  const native::ResultId* outcome_results;
  const Slice* attribute_sets;
  const native::AttributeRule* attribute_rules;
};

}  // namespace hedge

struct hedge_schema {
  const char* tables;
  std::uint64_t tables_size;
  const hedge::NativeCode* native;  // or null
  void (*format)() = nullptr;       // in an object file: hedge_tables_format, for its format
  // By ExtensionKind. Those for which the tables have no program may be null.
  hedge::MakeExtension extensions[hedge::extension_count] = {};
  hedge::SchemaHost* host = nullptr;  // for a schema that was loaded at run time
};
