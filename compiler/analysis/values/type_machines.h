// The machine of a value type. It is exact for strings, decimals, booleans, and lists and unions
// of them. It answers `maybe` where a text's form is right but its value matters otherwise: bounds
// and enumerations of floats and dates, lengths of base64, prefixes of QNames.
#pragma once

#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "compiler/analysis/values/machines.h"
#include "compiler/values/value_types.h"

namespace hedge::compiler {

// The machines are good until the next type is added.
class TypeMachines {
 public:
  explicit TypeMachines(const ValueTypes& types) : tables_(types.tables()) {}

  MachinePtr of(ValueTypeId type);

  // The classes of XML characters that no machine made so far tells apart, each with some of its
  // members. The plainest classes and members come first.
  std::vector<std::u32string> alphabet() const;

 private:
  MachinePtr of_atom(const values::Type& type);
  MachinePtr of_members(const values::Type& type);
  MachinePtr of_form(values::Form form, XsdVersion version);
  MachinePtr of_length(const values::Type& type);
  MachinePtr of_range(const values::Type& type);
  MachinePtr of_enumeration(const values::Type& type);
  MachinePtr of_patterns(const values::Type& type);
  MachinePtr of_pattern(const ValueTables& tables, std::uint32_t index);
  MachinePtr of_word(std::string_view word);
  void tell_apart(std::string_view characters);

  ValueTables tables_;
  std::map<ValueTypeId, MachinePtr> machines_;
  std::map<const values::Pattern*, ValueTables> patterns_;
  std::set<char32_t> singled_out_ = {' '};
};

}  // namespace hedge::compiler
