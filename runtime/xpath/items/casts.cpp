// Casts between atomic types, and the string values of items.
#include <cmath>

#include "runtime/values/words.h"
#include "runtime/xpath/items/atomics.h"
#include "runtime/xpath/items/dates.h"
#include "runtime/xpath/items/nodes.h"
#include "runtime/xpath/items/texts.h"

namespace hedge::xpath {
namespace {

constexpr std::string_view hex_alphabet = "0123456789ABCDEF";
constexpr std::string_view base64_alphabet =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

std::string_view binary_text(Workspace& workspace, Item binary) {
  const bool is_hex = binary.type == Type::hex_binary;
  const std::string_view alphabet = is_hex ? hex_alphabet : base64_alphabet;
  const unsigned width = is_hex ? 4 : 6;
  workspace.spend(binary.size);
  Text text(workspace);
  unsigned bits = 0;
  unsigned count = 0;
  for (const char octet : binary.text()) {
    bits = bits << 8 | static_cast<unsigned char>(octet);
    for (count += 8; count >= width;)
      text << alphabet[bits >> (count -= width) & (alphabet.size() - 1)];
  }
  if (count != 0) text << alphabet[bits << (width - count) & 63] << (count == 2 ? "==" : "=");
  return text.view();
}

Item parse_binary(Workspace& workspace, std::string_view text, Type type) {
  const bool is_hex = type == Type::hex_binary;
  values::BinaryScan scan(is_hex ? values::Form::hex_binary : values::Form::base64_binary);
  scan.add(text);
  if (!scan.is_valid()) return {};
  workspace.spend(text.size());
  Text octets(workspace);
  unsigned bits = 0;
  unsigned count = 0;
  for (const char c : text) {
    const std::size_t digit = !is_hex               ? base64_alphabet.find(c)
                              : values::is_digit(c) ? c - '0'
                                                    : (c | 0x20) - 'a' + 10;
    if (digit == text.npos) continue;
    bits = bits << (is_hex ? 4 : 6) | static_cast<unsigned>(digit);
    count += is_hex ? 4 : 6;
    if (count >= 8) octets << static_cast<char>(bits >> (count -= 8));
  }
  return octets.item(type);
}

std::string_view normalized(Workspace& workspace, std::string_view text, values::WhiteSpace rule) {
  workspace.spend(text.size() / bytes_per_step);
  if (values::is_normal(text, rule)) return text;
  char* const out = workspace.allocate<char>(text.size());
  return {out, values::normalize(text, rule, out)};
}

Item parse_word(Workspace& workspace, std::string_view text, Type type) {
  if (type == Type::normalized_string) {
    return make_string(normalized(workspace, text, values::WhiteSpace::replace), type);
  }
  text = collapse_space(workspace, text);
  const values::Form form = type == Type::name_token ? values::Form::name_token
                            : type == Type::name     ? values::Form::name
                                                     : values::Form::nc_name;
  const bool is_right =
      type == Type::token || type == Type::any_uri ||
      (type == Type::language ? values::is_language_text(text) : values::is_name_text(text, form));
  return is_right ? make_string(text, type) : Item();
}

Item parse_qname(Workspace& workspace, std::string_view text, std::string_view namespaces) {
  if (!values::is_qualified_name_text(text)) return {};
  const values::SplitName name = values::split_name(text);
  const auto take = [&] {
    const std::string_view part = part_of(namespaces, 0, namespaces.find('\0'));
    namespaces = part_of(namespaces, part.size() + 1);
    return part;
  };
  while (!namespaces.empty()) {
    const std::string_view prefix = take();
    const std::string_view uri = take();
    if (prefix == name.prefix) return make_qname(workspace, {uri, prefix, name.local});
  }
  if (name.prefix.empty()) return make_qname(workspace, {{}, {}, name.local});
  workspace.fail("FONS0004", "the prefix ", Quoted{name.prefix}, " is not declared");
}

bool is_in_range(Item integer, Type type) {
  const int sign = sign_of(integer);
  Wide value = 0;
  const auto fits = [&](Wide least, Wide most) {
    return to_wide(integer, value) && value >= least && value <= most;
  };
  switch (type) {
    case Type::non_positive_integer: return sign <= 0;
    case Type::negative_integer: return sign < 0;
    case Type::non_negative_integer: return sign >= 0;
    case Type::positive_integer: return sign > 0;
    case Type::int64: return fits(INT64_MIN, INT64_MAX);
    case Type::int32: return fits(INT32_MIN, INT32_MAX);
    case Type::int16: return fits(INT16_MIN, INT16_MAX);
    case Type::int8: return fits(INT8_MIN, INT8_MAX);
    case Type::uint64: return fits(0, UINT64_MAX);
    case Type::uint32: return fits(0, UINT32_MAX);
    case Type::uint16: return fits(0, UINT16_MAX);
    case Type::uint8: return fits(0, UINT8_MAX);
    default: return true;
  }
}

// This and the next give nothing for a value that the type lacks.
Item from_text(Workspace& workspace, std::string_view text, Type type,
               std::string_view namespaces) {
  if (is_textual(type)) return parse_word(workspace, text, type);
  workspace.spend(text.size() / bytes_per_step);
  text = values::trimmed(text);
  if (is_decimal(type)) {
    const Item number = parse_decimal(workspace, text, type);
    return type == Type::decimal || number.is_empty() || is_in_range(number, type) ? number
                                                                                   : Item();
  }
  if (is_floating(type)) return parse_floating(text, type);
  if (type == Type::boolean) {
    return values::is_boolean_text(text) ? make_boolean(text[0] == 't' || text[0] == '1') : Item();
  }
  if (is_moment(type)) return parse_moment(workspace, text, type);
  if (is_duration(type)) return parse_duration(workspace, text, type);
  if (is_binary(type)) return parse_binary(workspace, text, type);
  return type == Type::qname ? parse_qname(workspace, text, namespaces) : Item();
}

Item from_number(Workspace& workspace, Item number, Type type) {
  if (type == Type::boolean) return make_boolean(sign_of(number) != 0);
  if (type == Type::double_float) return make_double(to_double(number));
  if (type == Type::single_float) return make_double(to_float(number), type);
  if (is_floating(number.type)) {
    if (!std::isfinite(number.number)) {
      workspace.fail("FOCA0002", number_text(workspace, number), " is not a valid ", name_of(type));
    }
    number =
        exact_decimal(workspace, type == Type::decimal ? number.number : std::trunc(number.number));
  }
  if (type != Type::decimal) number = round_number(workspace, number, Rounding::toward_zero);
  return is_in_range(number, type) ? retyped(number, type) : Item();
}

Value cast_to_list(Workspace& workspace, std::string_view text, Type list) {
  const Type type = list == Type::name_tokens ? Type::name_token
                    : list == Type::idrefs    ? Type::idref
                                              : Type::entity;
  Items items(workspace);
  for (std::string_view token; !(token = values::take_token(text)).empty();) {
    items.push(cast(workspace, make_string(token), type));
  }
  return items.value();
}

bool is_cast_of_moment(Type from, Type to) {
  if (!is_moment(to)) return false;
  return from == Type::date_time || from == Type::date_time_stamp ||
         (from == Type::date && to != Type::time);
}

Value try_cast(Workspace& workspace, Item item, Type target, std::string_view namespaces) {
  const Type source = item.type;
  if (target == Type::string || target == Type::untyped_atomic) {
    return make_string(string_of(workspace, item), target);
  }
  if (source == Type::untyped_atomic || is_string(source)) {
    return is_list(target) ? cast_to_list(workspace, item.text(), target)
                           : from_text(workspace, item.text(), target, namespaces);
  }
  if (is_string(target)) return parse_word(workspace, string_of(workspace, item), target);
  if ((is_number(source) || source == Type::boolean) &&
      (is_number(target) || target == Type::boolean)) {
    return from_number(workspace, source == Type::boolean ? make_integer(item.integer) : item,
                       target);
  }
  if (is_duration(source) && is_duration(target)) {
    return make_duration(workspace, target, item.duration->months, item.duration->nanoseconds);
  }
  if (is_cast_of_moment(source, target)) {
    if (target == Type::date_time_stamp && item.extra == no_zone) return {};
    return make_moment(workspace, target, fields_of(item));
  }
  if (is_binary(source) && is_binary(target)) return retyped(item, target);
  if (source == Type::notation && target == Type::qname) return retyped(item, target);
  if (target == Type::error) return {};
  workspace.fail("XPTY0004", name_of(source), " cannot be cast to ", name_of(target));
}

}  // namespace

Value cast(Workspace& workspace, Item item, Type target, std::string_view namespaces) {
  if (item.type == target || (target == Type::numeric && is_number(item.type))) return item;
  if (target == Type::numeric) target = Type::double_float;
  const Value result = try_cast(workspace, item, target, namespaces);
  if (!result.is_empty()) return result;
  workspace.fail("FORG0001", Quoted{string_of(workspace, item)}, " is not a valid ",
                 name_of(target));
}

std::string_view string_of(Workspace& workspace, Item item) {
  const Type type = item.type;
  if (is_textual(type) || type == Type::empty) return item.text();
  if (type == Type::node) return string_value(workspace, item);
  if (is_number(type)) return number_text(workspace, item);
  if (type == Type::boolean) return item.integer != 0 ? "true" : "false";
  if (is_moment(type)) return moment_text(workspace, item);
  if (is_duration(type)) return duration_text(workspace, item);
  if (is_binary(type)) return binary_text(workspace, item);
  if (!is_atomic(type)) workspace.fail("FOTY0014", name_of(type), " has no string value");
  if (item.name->prefix.empty()) return item.name->local;
  return (Text(workspace) << item.name->prefix << ':' << item.name->local).view();
}

std::string_view type_name_of(Item item) {
  if (!item.is_node()) return name_of(item.type);
  static constexpr std::string_view kinds[] = {
      "document-node()",          "element()",       "attribute()", "text()", "comment()",
      "processing-instruction()", "namespace-node()"};
  return kinds[static_cast<unsigned>(item.kind())];
}

std::string_view collapse_space(Workspace& workspace, std::string_view text) {
  // Most texts are short codes, for which a scan in vectors does not pay.
  if (text.size() <= 8) {
    bool has_space = false;
    for (const char c : text) has_space |= static_cast<unsigned char>(c) <= ' ';
    if (!has_space) return text;
  }
  return normalized(workspace, values::trimmed(text), values::WhiteSpace::collapse);
}

double number_of(Item atomic) {
  if (is_number(atomic.type)) return to_double(atomic);
  if (atomic.type == Type::boolean) return static_cast<double>(atomic.integer);
  if (!is_textual(atomic.type) || atomic.type == Type::any_uri) return NAN;
  const Item number = parse_floating(values::trimmed(atomic.text()));
  return number.is_empty() ? NAN : number.number;
}

Item make_qname(Workspace& workspace, const QName& name) {
  return make_item(Type::qname, workspace.keep(name), 0);
}

}  // namespace hedge::xpath
