// What valid texts mean: the IDs in them, and their keys. A key is a byte for the primitive type
// and then one spelling of the value, so values of different primitive types are never equal.
#include <algorithm>

#include "runtime/support/short_copy.h"
#include "runtime/values/calendar.h"
#include "runtime/values/numbers.h"
#include "runtime/values/value_checker.h"
#include "runtime/values/words.h"

namespace hedge {

using namespace values;

namespace {

char tag_of(Form form) {
  if (form < Form::any_uri || form == Form::tokens) form = Form::string;
  if (form == Form::integer) form = Form::decimal;
  return static_cast<char>('A' + static_cast<int>(form));
}

// Whether a valid text is already the spelling that its key has, as most names and numbers are.
bool is_own_key(Form form, std::string_view text) {
  if (text.empty() || is_space(text.front()) || is_space(text.back())) return false;
  if (form == Form::integer) return text.front() >= '1' && text.front() <= '9';
  return form >= Form::name && form <= Form::name_token;
}

template <class T>
bool write_bytes(const T& value, Buffer<char>& key) {
  return key.append(reinterpret_cast<const char*>(&value), sizeof value);
}

// Seven bits to a byte, with the sign lowest.
bool write_number(Wide number, Buffer<char>& key) {
  __uint128_t rest = number < 0 ? -2 * number - 1 : 2 * number;
  for (; rest >= 0x80; rest >>= 7) {
    if (!key.push(static_cast<char>(rest | 0x80))) return false;
  }
  return key.push(static_cast<char>(rest));
}

bool write_decimal(std::string_view text, Buffer<char>& key) {
  Decimal value;
  parse_decimal(text, Form::decimal, value);
  return (!value.negative || key.push('-')) && key.append(value.whole) &&
         (value.fraction.empty() || (key.push('.') && key.append(value.fraction)));
}

bool write_duration(std::string_view text, Buffer<char>& key) {
  Duration value;
  parse_duration(text, value);
  if (value.largest_number >= too_large) return key.append(text);
  return key.push(value.negative ? '<' : '>') && write_number(value.months, key) &&
         write_number(value.seconds, key) && key.append(value.fraction);
}

bool write_moment(std::string_view text, const Type& type, Buffer<char>& key) {
  Moment value;
  parse_moment(text, type.form, value, type.version);
  if (value.year >= too_large || value.year <= -too_large) return key.append(text);
  return key.push(value.has_zone ? 'Z' : 'L') && write_number(seconds_of(value), key) &&
         key.append(value.fraction);
}

// Base64 has one spelling but for spaces, and hex but for case.
bool write_binary(std::string_view text, Form form, Buffer<char>& key) {
  for (const char c : text) {
    if (is_space(c)) continue;
    if (!key.push(form == Form::hex_binary ? static_cast<char>(c | 0x20) : c)) return false;
  }
  return true;
}

bool is_one_token(std::string_view text) {
  return !take_token(text).empty() && take_token(text).empty();
}

}  // namespace

void ValueChecker::find_ids(ValueTypeId type, std::string_view text, IdSink& sink) {
  find_ids(tables_.types[type], text, sink);
}

void ValueChecker::find_ids(const Type& type, std::string_view text, IdSink& sink) {
  if (type.role != IdRole::other) return sink.found(type.role, trimmed(text));
  if (!type.holds_ids || is_atomic(type.form)) return;
  if (type.form == Form::list) {
    const Type& item_type = tables_.types[member(type, 0)];
    for (std::string_view item; !(item = take_token(text)).empty();) {
      find_ids(item_type, item, sink);
    }
    return;
  }
  if (type.form == Form::defaulted && text.empty()) {
    text = text_of(tables_.text, type.fallback.text);
  }
  // One level at a time: a member may have given up the IDs of its own members.
  std::uint32_t i = 0;
  while (type.form == Form::choice && i + 1 < type.members.count &&
         !accepts(member(type, i), text)) {
    ++i;
  }
  find_ids(member(type, i), text, sink);
}

void ValueChecker::find_atoms(const Type& type, std::string_view text, AtomSink& sink) {
  const Type& decider = deciding_type(type, text);
  if (is_atomic(decider.form)) return sink.found(decider, text);
  if (decider.members.count == 0) return;
  const Type& inner = tables_.types[member(decider, 0)];
  if (decider.form == Form::defaulted) {
    return find_atoms(inner, text_of(tables_.text, decider.fallback.text), sink);
  }
  for (std::string_view item; !(item = take_token(text)).empty();) find_atoms(inner, item, sink);
}

void ValueChecker::append_key(ValueTypeId type, std::string_view text, Buffer<char>& key) {
  const Type& record = tables_.types[type];
  if (!is_own_key(record.form, text) || !key.reserve(key.size() + 1 + text.size())) {
    out_of_memory_ |= !write_key(record, text, key);
    return;
  }
  char* out = key.end();
  *out = tag_of(record.form);
  copy_short(text, out + 1);
  key.truncate(key.size() + 1 + text.size());
}

bool ValueChecker::write_key(const Type& type, std::string_view text, Buffer<char>& key) {
  const Type& decider = is_atomic(type.form) ? type : deciding_type(type, text);
  if (decider.form == Form::defaulted) {
    return key.append(text_of(tables_.text, decider.fallback.key));
  }
  if (decider.form == Form::list && decider.version == XsdVersion::v1_1 && is_one_token(text)) {
    return write_key(tables_.types[member(decider, 0)], trimmed(text), key);
  }
  if (!key.push(tag_of(decider.form))) return false;
  if (is_string(decider.form) || decider.form == Form::tokens) {
    return key.append(normalized(text, decider.white_space));
  }
  if (decider.form != Form::list) return write_atom_key(decider, trimmed(text), key);
  const Type& item_type = tables_.types[member(decider, 0)];
  for (std::string_view item; !(item = take_token(text)).empty();) {
    const std::size_t first = key.size();
    if (!write_key(item_type, item, key)) return false;
    if (!write_bytes(static_cast<std::uint32_t>(key.size() - first), key)) return false;
  }
  return true;
}

// A short prefix may stand for a namespace of any length, which must not be copied at each use. One
// that is too long to be in a key of the schema's is replaced by its digest, which has a zero byte
// and so is no other namespace.
std::string_view ValueChecker::namespace_for_key(std::string_view prefix) {
  constexpr std::size_t always_copied = 256;
  std::string_view uri;
  if (!context_->resolve_prefix(prefix, uri)) return {};
  if (uri.size() <= always_copied) return uri;
  if (longest_key_ == 0) {
    std::uint32_t longest = always_copied;
    for (const Constant& constant : tables_.constants)
      longest = std::max(longest, constant.key.count);
    for (const Type& type : tables_.types) longest = std::max(longest, type.fallback.key.count);
    longest_key_ = longest;
  }
  const std::string_view digest = context_->digest_of_namespace(prefix);
  return uri.size() <= longest_key_ || digest.empty() ? uri : digest;
}

bool ValueChecker::write_atom_key(const Type& type, std::string_view text, Buffer<char>& key) {
  if (is_decimal(type.form)) return write_decimal(text, key);
  if (is_float(type.form)) return write_bytes(float_value(text, type.form), key);
  if (is_moment(type.form)) return write_moment(text, type, key);
  switch (type.form) {
    case Form::duration: return write_duration(text, key);
    case Form::boolean: return key.push(text == "true" || text == "1" ? '1' : '0');
    case Form::qualified_name:
    case Form::notation: {
      const SplitName name = split_name(text);
      return key.append(name.local) && key.push(' ') && key.append(namespace_for_key(name.prefix));
    }
    default: return write_binary(text, type.form, key);
  }
}

}  // namespace hedge
