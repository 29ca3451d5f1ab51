#include "runtime/api/typed_values.h"

#include <algorithm>

#include "runtime/reader/reader.h"
#include "runtime/values/numbers.h"
#include "runtime/values/value_checker.h"
#include "runtime/values/words.h"

namespace hedge {
namespace {

hedge_value_kind value_kind_of(values::Form form) {
  using values::Form;
  if (is_string(form)) return HEDGE_VALUE_STRING;
  if (is_float(form)) return HEDGE_VALUE_FLOAT;
  if (is_moment(form)) return HEDGE_VALUE_DATE_TIME;
  switch (form) {
    case Form::qualified_name:
    case Form::notation: return HEDGE_VALUE_QNAME;
    case Form::hex_binary:
    case Form::base64_binary: return HEDGE_VALUE_BINARY;
    case Form::boolean: return HEDGE_VALUE_BOOLEAN;
    case Form::decimal: return HEDGE_VALUE_DECIMAL;
    case Form::integer: return HEDGE_VALUE_INTEGER;
    case Form::duration: return HEDGE_VALUE_DURATION;
    default: return HEDGE_VALUE_LIST;
  }
}

// False unless the decimal is a whole number that 64 bits hold.
bool find_exact_integer(std::string_view text, std::int64_t& number) {
  values::Decimal decimal;
  values::parse_decimal(text, values::Form::decimal, decimal);
  if (!decimal.fraction.empty()) return false;
  std::int64_t sum = 0;
  for (const char c : decimal.whole) {
    const int digit = decimal.negative ? '0' - c : c - '0';
    if (__builtin_mul_overflow(sum, 10, &sum) || __builtin_add_overflow(sum, digit, &sum)) {
      return false;
    }
  }
  number = sum;
  return true;
}

void set_uri(hedge_value& value, std::string_view uri) {
  value.uri = uri.empty() ? "" : uri.data();
  value.uri_size = uri.size();
}

}  // namespace

hedge_value TypedValues::untyped(std::string_view text) {
  return {HEDGE_VALUE_STRING,
          HEDGE_IS_UNTYPED,
          text.empty() ? "" : text.data(),
          text.size(),
          "",
          0,
          0,
          0,
          "",
          0,
          0};
}

hedge_value TypedValues::typed(ValueTypeId id, std::string_view text, char*& room) const {
  if (id == none<ValueTypeId>) return untyped(text);
  const values::Type& type = document_.values.type_of_value(id, text);
  if (type.form == values::Form::defaulted) return from_default(type);

  const values::WhiteSpace rule =
      is_string(type.form) ? type.white_space : values::WhiteSpace::collapse;
  if (rule == values::WhiteSpace::collapse) text = values::trimmed(text);
  if (room != nullptr && !values::is_normal(text, rule)) {
    text = {room, values::normalize(text, rule, room)};
    room += text.size();
  }
  hedge_value value = untyped(text);
  value.kind = value_kind_of(type.form);
  value.flags = 0;
  if (type.name.count != 0) value.type = text_of(tables_->values.text, type.name).data();
  value.type_size = type.name.count;
  add_meaning(type, value);
  return value;
}

// The tables hold it normalized, so it needs no room.
hedge_value TypedValues::from_default(const values::Type& defaulted) const {
  const ValueTables& tables = tables_->values;
  char* no_room = nullptr;
  hedge_value value = typed(tables.members[defaulted.members.first],
                            text_of(tables.text, defaulted.fallback.text), no_room);
  value.flags |= HEDGE_IS_DEFAULT;
  if (value.kind == HEDGE_VALUE_QNAME) {
    // Its prefix is the schema's. The key has the namespace, after the local name and a space.
    std::string_view key = text_of(tables.text, defaulted.fallback.key);
    key.remove_prefix(key.find(' ') + 1);
    set_uri(value, key);
  }
  return value;
}

void TypedValues::add_meaning(const values::Type& type, hedge_value& value) const {
  const std::string_view text(value.text, value.size);
  if (value.kind == HEDGE_VALUE_BOOLEAN) {
    value.integer = text == "true" || text == "1" ? 1 : 0;
    value.number = static_cast<double>(value.integer);
  } else if (is_decimal(type.form) && find_exact_integer(text, value.integer)) {
    value.flags |= HEDGE_HAS_INTEGER;
    value.number = static_cast<double>(value.integer);
  } else if (is_decimal(type.form) || is_float(type.form)) {
    value.number =
        values::float_value(text, is_float(type.form) ? type.form : values::Form::double_float);
  } else if (value.kind == HEDGE_VALUE_QNAME) {
    std::string_view uri;
    if (document_.reader.resolve_prefix(values::split_name(text).prefix, uri)) set_uri(value, uri);
  } else if (value.kind == HEDGE_VALUE_LIST) {
    value.reserved = &type - tables_->values.types.data();
  }
}

bool TypedValues::take_item(hedge_value& list, hedge_value& item) const {
  if (list.kind != HEDGE_VALUE_LIST || tables_ == nullptr) return false;
  std::string_view rest(list.text, list.size);
  const std::string_view token = values::take_token(rest);
  if (token.empty()) return false;
  list.text = rest.data();
  list.size = rest.size();

  // A list of RELAX NG may have items of several types.
  const ValueTables& tables = tables_->values;
  const std::span<const ValueTypeId> members = tables.members[tables.types[list.reserved].members];
  const auto accepts = [&](ValueTypeId type) {
    return members.size() == 1 || document_.values.accepts(type, token);
  };
  const auto member = std::ranges::find_if(members, accepts);
  char* no_room = nullptr;
  item = typed(member == members.end() ? none<ValueTypeId> : *member, token, no_room);
  return true;
}

}  // namespace hedge
