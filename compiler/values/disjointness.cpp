// A quick, partial test that two types share no text. Building an automaton asks it often, so it
// looks only at literal strings; find_text() is the thorough one.
#include <algorithm>

#include "compiler/values/literals.h"
#include "compiler/values/value_types.h"

namespace hedge::compiler {
namespace {

using values::Form;
using values::WhiteSpace;

// Whether the verdict on a text is always that on its collapsed form.
bool ignores_spacing(const ValueTables& tables, const values::Type& type) {
  if (type.white_space == WhiteSpace::collapse) return true;
  if (type.form != Form::choice && type.form != Form::except) return false;
  return std::ranges::all_of(tables.members[type.members], [&](ValueTypeId member) {
    return ignores_spacing(tables, tables.types[member]);
  });
}

bool refuses_every_literal(const ValueTypes& types, ValueTypeId type, ValueTypeId literals) {
  const ValueTables tables = types.tables();
  const values::Type& listed = tables.types[literals];
  if (listed.plan != values::Plan::literals || types.needs_bindings(type) ||
      types.has_assertions(type)) {
    return false;
  }
  if (listed.white_space != WhiteSpace::preserve && !ignores_spacing(tables, tables.types[type])) {
    return false;
  }
  LiteralChecker checker(types);
  return std::ranges::none_of(tables.constants[listed.enumeration], [&](values::Constant value) {
    return checker.accepts(type, {std::string(text_of(tables.text, value.text))});
  });
}

bool has_form(const ValueTables& tables, ValueTypeId type, Form form) {
  return tables.types[type].form == form ||
         std::ranges::any_of(tables.members[tables.types[type].members],
                             [&](ValueTypeId member) { return has_form(tables, member, form); });
}

// Any name passes for an entity's here, which could make an exception seem wider than it is.
bool has_doubtful_exception(const ValueTables& tables, ValueTypeId type) {
  return has_form(tables, type, Form::except) && has_form(tables, type, Form::entity);
}

// The type whose texts alone are spared, if `excluded` is "any text but those".
std::optional<ValueTypeId> spared_by(const ValueTables& tables, ValueTypeId excluded) {
  const values::Type& record = tables.types[excluded];
  if (record.form != Form::except || record.facets != 0) return std::nullopt;
  const std::span<const ValueTypeId> members = tables.members[record.members];
  if (tables.types[members[0]].plan != values::Plan::any) return std::nullopt;
  return members[1];
}

bool excludes(const ValueTypes& types, ValueTypeId type, ValueTypeId other) {
  const values::Type& record = types.record(other);
  const std::span<const ValueTypeId> members = types.tables().members[record.members];
  if (record.form == Form::except) {
    const std::optional<ValueTypeId> spared = spared_by(types.tables(), members[1]);
    return members[1] == type || excludes(types, type, members[0]) ||
           (spared && excludes(types, type, *spared));
  }
  if (record.form == Form::choice) {
    return std::ranges::all_of(
        members, [&](ValueTypeId member) { return types.surely_disjoint(type, member); });
  }
  return !has_doubtful_exception(types.tables(), type) && refuses_every_literal(types, type, other);
}

}  // namespace

bool ValueTypes::surely_disjoint(ValueTypeId type, ValueTypeId other) const {
  if (record(other).form == Form::choice) return excludes(*this, type, other);
  return excludes(*this, type, other) || excludes(*this, other, type);
}

}  // namespace hedge::compiler
