// The checks themselves. check() is the general one, and says what is wrong; accepts() first tries
// the type's plan, which gives the same verdict with less work. The unit tests compare the two.
#include "runtime/values/value_checker.h"

#include "runtime/support/hash.h"
#include "runtime/values/calendar.h"
#include "runtime/values/numbers.h"
#include "runtime/values/pattern_runs.h"
#include "runtime/values/words.h"

namespace hedge {

using namespace values;
using Kind = Flaw::Kind;

namespace {

Flaw unless(bool holds, Kind kind) { return {holds ? Kind::nothing : kind}; }

// Counts only if the size in bytes leaves a doubt.
bool has_length_within(std::string_view text, std::uint64_t least, std::uint64_t most) {
  if (text.size() <= most && (text.size() + 3) / 4 >= least) return true;
  const std::size_t length = length_of(text);
  return length >= least && length <= most;
}

bool is_enumerated(const ValueTables& tables, const Type& type, std::string_view key) {
  const std::uint32_t* const buckets = tables.words.data() + type.buckets.first;
  const std::uint32_t mask = type.buckets.count - 1;
  for (std::uint64_t i = hash_bytes(key, 0); buckets[i & mask] != 0; ++i) {
    const Constant& constant = tables.constants[type.enumeration.first + buckets[i & mask] - 1];
    if (text_of(tables.text, constant.key) == key) return true;
  }
  return false;
}

[[gnu::noinline]] Flaw check_bounds(const ValueTables& tables, const Type& type,
                                    std::string_view text) {
  const auto holds = [&](Slice bound, bool exclusive, Order inside) {
    if (bound.count == 0) return true;
    const Order order = compare_texts(type.form, text, text_of(tables.text, bound), type.version);
    return order == inside || (order == Order::equal && !exclusive);
  };
  if (!holds(type.lower, type.lower_is_exclusive, Order::greater)) return {Kind::lower_bound};
  return unless(holds(type.upper, type.upper_is_exclusive, Order::less), Kind::upper_bound);
}

[[gnu::noinline]] Flaw check_decimal(const ValueTables& tables, const Type& type,
                                     std::string_view text) {
  Decimal value;
  if (!parse_decimal(text, type.form, value)) return {Kind::form};
  const std::size_t digits = value.whole.size() + value.fraction.size();
  if (value.fraction.size() > type.fraction_digits) {
    return {Kind::fraction_digits, value.fraction.size()};
  }
  if (digits > type.total_digits) return {Kind::total_digits, digits};
  if ((type.facets & has_bounds) == 0) return {};
  if (value.whole.size() <= small_digits) {
    const Neighbours around = neighbours_of(value);
    if (around.floor >= type.low && around.ceiling <= type.high) return {};
  }
  return check_bounds(tables, type, text);
}

Flaw check_float(const ValueTables& tables, const Type& type, std::string_view text) {
  if (!is_float_text(text, type.version)) return {Kind::form};
  if ((type.facets & has_bounds) == 0) return {};
  const std::int64_t rank = rank_of(float_value(text, type.form));
  return rank >= type.low && rank <= type.high ? Flaw{} : check_bounds(tables, type, text);
}

[[gnu::noinline]] Flaw check_moment(const ValueTables& tables, const Type& type,
                                    std::string_view text) {
  Moment value;
  if (!parse_moment(text, type.form, value, type.version)) return {Kind::form};
  if ((type.facets & (value.has_zone ? zone_prohibited : zone_required)) != 0) return {Kind::zone};
  if ((type.facets & has_bounds) == 0) return {};
  const Wide seconds = seconds_of(value);
  return seconds >= type.low && seconds <= type.high ? Flaw{} : check_bounds(tables, type, text);
}

Flaw check_duration(const ValueTables& tables, const Type& type, std::string_view text) {
  Duration value;
  return parse_duration(text, value) ? check_bounds(tables, type, text) : Flaw{Kind::form};
}

Flaw check_binary(const Type& type, std::string_view text) {
  BinaryScan scan(type.form);
  scan.add(text);
  return scan.is_valid() ? check_length(type, scan.octets()) : Flaw{Kind::form};
}

bool names_entities(const ValueTables& tables, const Type& type) {
  for (const ValueTypeId member : tables.members[type.members]) {
    if (names_entities(tables, tables.types[member])) return true;
  }
  return type.form == Form::entity;
}

}  // namespace

class ValueChecker::Token final : public Letter {
 public:
  Token(ValueChecker& checker, std::string_view text) : checker_(checker), text_(text) {}

  bool is_one_of(Slice letters) const override {
    return checker_.accepts(ValueTypeId{checker_.tables_.words[letters.first]}, text_);
  }

 private:
  ValueChecker& checker_;
  std::string_view text_;
};

bool accepts_any_text(const ValueTables& tables, ValueTypeId type) {
  return tables.types[type].plan == Plan::any && !tables.types[type].holds_ids;
}

bool accepts_only_empty(const ValueTables& tables, ValueTypeId type) {
  const Type& record = tables.types[type];
  return record.form == Form::string && record.white_space != WhiteSpace::collapse &&
         record.facets == has_length && record.max_length == 0;
}

void ValueChecker::bind(const ValueTables& tables, const ValueContext& context) {
  tables_ = tables;
  context_ = &context;
  longest_key_ = 0;
  out_of_memory_ = false;
}

bool ValueChecker::out_of_memory() const {
  return out_of_memory_ || character_threads_.out_of_memory() || token_threads_.out_of_memory() ||
         pieces_.threads.out_of_memory();
}

bool ValueChecker::accepts(ValueTypeId type, std::string_view text) {
  const Type& record = tables_.types[type];
  switch (record.plan) {
    case Plan::any: return true;
    case Plan::literals: return accepts_literal(record, text);
    case Plan::string: return accepts_string(record, text);
    case Plan::name: return is_name_text(trimmed(text), record.form);
    case Plan::decimal:
      return record.facets == 0 ? is_decimal_text(trimmed(text), record.form)
                                : !check_decimal(tables_, record, trimmed(text));
    case Plan::floating: return is_float_text(trimmed(text), record.version);
    case Plan::moment: return !check_moment(tables_, record, trimmed(text));
    case Plan::boolean: return is_boolean_text(trimmed(text));
    case Plan::choice: return !check_members(record, text);
    case Plan::general: break;
  }
  return !check(record, text);
}

[[gnu::noinline]] bool ValueChecker::accepts_literal(const Type& type, std::string_view text) {
  // The keys are normalized, so a text that is one of them is normalized too.
  if (is_enumerated(tables_, type, text)) return true;
  const std::string_view normal = normalized(text, type.white_space);
  const bool is_same = normal.data() == text.data() && normal.size() == text.size();
  return !is_same && is_enumerated(tables_, type, normal);
}

[[gnu::noinline]] bool ValueChecker::accepts_string(const Type& type, std::string_view text) {
  // Normalizing a trimmed text makes it neither longer nor empty.
  if (type.white_space == WhiteSpace::collapse) text = trimmed(text);
  if (type.patterns.count == 0 && text.size() <= type.max_length &&
      type.min_length <= std::min<std::size_t>(text.size(), 1)) {
    return true;
  }
  if (type.white_space != WhiteSpace::preserve) text = normalized(text, type.white_space);
  return has_length_within(text, type.min_length, type.max_length) &&
         (type.patterns.count == 0 || !check_patterns(type, text));
}

Flaw ValueChecker::check(const Type& type, std::string_view text) {
  const Flaw flaw = is_atomic(type.form) ? check_atom(type, text) : check_composite(type, text);
  return flaw || type.assertions.count == 0 ? flaw : check_assertions(type, text);
}

Flaw ValueChecker::check_assertions(const Type& type, std::string_view text) {
  for (const std::uint32_t assertion : tables_.words[type.assertions]) {
    if (!context_->satisfies(assertion, {*this, type, text})) return {Kind::assertion, assertion};
  }
  return {};
}

Flaw ValueChecker::check_composite(const Type& type, std::string_view text) {
  if (const Flaw flaw = check_members(type, text)) return flaw;
  if ((type.facets & has_patterns) != 0) {
    const WhiteSpace rule = deciding_type(type, text).white_space;
    if (const Flaw flaw = check_patterns(type, normalized(text, rule))) return flaw;
  }
  return check_enumeration(type, text);
}

Flaw ValueChecker::check_atom(const Type& type, std::string_view text) {
  // How inner white space is written matters only to patterns, and to the facets of strings.
  const bool needs_all = is_string(type.form) ? type.facets != 0 : type.patterns.count != 0;
  text = needs_all ? normalized(text, type.white_space) : trimmed(text);
  if (is_string(type.form) && (type.facets & has_enumeration) != 0 &&
      !is_enumerated(tables_, type, text)) {
    return {Kind::enumeration};
  }
  if (const Flaw flaw = check_form(type, text)) return flaw;
  if (is_string(type.form) && !has_length_within(text, type.min_length, type.max_length)) {
    return check_length(type, length_of(text));
  }
  if (type.patterns.count != 0) {
    if (const Flaw flaw = check_patterns(type, text)) return flaw;
  }
  return is_string(type.form) ? Flaw{} : check_enumeration(type, text);
}

// The form, and the facets that need the value.
Flaw ValueChecker::check_form(const Type& type, std::string_view text) {
  switch (type.form) {
    case Form::string: return {};
    case Form::language: return unless(is_language_text(text), Kind::form);
    case Form::name:
    case Form::nc_name:
    case Form::name_token: return unless(is_name_text(text, type.form), Kind::form);
    case Form::entity:
      if (!is_name_text(text, type.form)) return {Kind::form};
      return unless(context_->is_unparsed_entity(text), Kind::unknown_entity);
    case Form::any_uri:
      return unless(type.version == XsdVersion::v1_1 || is_uri_text(text), Kind::form);
    case Form::qualified_name:
    case Form::notation: {
      if (!is_qualified_name_text(text)) return {Kind::form};
      const std::string_view prefix = split_name(text).prefix;
      std::string_view uri;
      return unless(prefix.empty() || context_->resolve_prefix(prefix, uri), Kind::unbound_prefix);
    }
    case Form::hex_binary:
    case Form::base64_binary: return check_binary(type, text);
    case Form::boolean: return unless(is_boolean_text(text), Kind::form);
    case Form::decimal:
    case Form::integer: return check_decimal(tables_, type, text);
    case Form::single_float:
    case Form::double_float: return check_float(tables_, type, text);
    case Form::duration: return check_duration(tables_, type, text);
    default: return check_moment(tables_, type, text);
  }
}

Flaw ValueChecker::check_members(const Type& type, std::string_view text) {
  switch (type.form) {
    case Form::list: return check_items(type, text);
    case Form::tokens: return check_tokens(type, text);
    case Form::except:
      if (!accepts(member(type, 0), text)) return {Kind::first_member};
      return unless(!accepts(member(type, 1), text), Kind::excluded);
    case Form::defaulted:
      if (!text.empty()) return unless(accepts(member(type, 0), text), Kind::first_member);
      // The compiler has checked the default, but for what only the document can declare.
      return unless(!names_entities(tables_, type) ||
                        accepts(member(type, 0), text_of(tables_.text, type.fallback.text)),
                    Kind::first_member);
    default:
      for (const ValueTypeId member : tables_.members[type.members]) {
        if (accepts(member, text)) return {};
      }
      return {Kind::no_member};
  }
}

Flaw ValueChecker::check_items(const Type& type, std::string_view text) {
  const ValueTypeId item_type = member(type, 0);
  std::uint64_t count = skip_numerals(text, tables_.types[item_type]);
  for (std::string_view item; !(item = take_token(text)).empty(); ++count) {
    if (!accepts(item_type, item)) return {Kind::item, count};
  }
  return check_length(type, count);
}

Flaw ValueChecker::check_tokens(const Type& type, std::string_view text) {
  RegexThreads nested;
  const bool is_nested = in_tokens_;
  RegexThreads& threads = is_nested ? nested : token_threads_;
  in_tokens_ = true;
  threads.start(tables_.nodes[type.nodes]);
  std::uint64_t count = 0;
  for (std::string_view token; !(token = take_token(text)).empty(); ++count) {
    read_token(threads, token);
    if (threads.is_dead()) break;
  }
  in_tokens_ = is_nested;
  out_of_memory_ |= nested.out_of_memory();
  if (threads.is_dead()) return {Kind::token, count};
  return unless(threads.accepts(), Kind::missing_token);
}

void ValueChecker::read_token(RegexThreads& threads, std::string_view token) {
  threads.step(Token(*this, token));
}

Flaw ValueChecker::check_patterns(const Type& type, std::string_view text) {
  for (const std::uint32_t index : tables_.words[type.patterns]) {
    if (!matches(tables_.patterns[index], text)) return {Kind::pattern, index};
  }
  return {};
}

bool ValueChecker::matches(const Pattern& pattern, std::string_view text) {
  if (!has_length_within(text, pattern.min_length, pattern.max_length)) return false;
  if (has_dfa(pattern)) {
    return dfa_accepts(tables_, pattern, run_dfa(tables_, pattern, pattern.start, text));
  }
  character_threads_.start(tables_.nodes[pattern.nodes]);
  run_threads(tables_, pattern, character_threads_, text);
  return character_threads_.accepts();
}

Flaw ValueChecker::check_enumeration(const Type& type, std::string_view text) {
  if ((type.facets & has_enumeration) == 0) return {};
  const std::size_t first = keys_.size();
  const bool has_key = write_key(type, text, keys_);
  out_of_memory_ |= !has_key;
  const bool found = has_key && is_enumerated(tables_, type, {keys_.data() + first, keys_.end()});
  keys_.truncate(first);
  return unless(found, Kind::enumeration);
}

std::string_view ValueChecker::normalized(std::string_view text, WhiteSpace rule) {
  if (rule == WhiteSpace::collapse) text = trimmed(text);
  if (is_normal(text, rule)) return text;
  if (!normal_.reserve(text.size())) {
    out_of_memory_ = true;
    return text;
  }
  return {normal_.data(), normalize(text, rule, normal_.data())};
}

const Type& ValueChecker::deciding_type(const Type& type, std::string_view text) {
  if (type.form == Form::except || (type.form == Form::defaulted && !text.empty())) {
    return deciding_type(tables_.types[member(type, 0)], text);
  }
  if (type.form != Form::choice) return type;
  for (std::uint32_t i = 0; i < type.members.count; ++i) {
    if (i + 1 == type.members.count || accepts(member(type, i), text)) {
      return deciding_type(tables_.types[member(type, i)], text);
    }
  }
  return type;
}

}  // namespace hedge
