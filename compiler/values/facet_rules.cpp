#include "compiler/values/facet_rules.h"

#include <algorithm>
#include <array>
#include <iterator>

#include "compiler/values/literals.h"
#include "runtime/values/calendar.h"

namespace hedge::compiler {
namespace {

using enum FacetKind;
using values::Form;
using values::Order;

constexpr std::string_view facet_names[] = {
    "length",      "minLength",      "maxLength",        "pattern",      "enumeration",
    "whiteSpace",  "maxInclusive",   "maxExclusive",     "minInclusive", "minExclusive",
    "totalDigits", "fractionDigits", "explicitTimezone", "assertion"};

constexpr std::string_view white_space_names[] = {"preserve", "replace", "collapse"};
constexpr std::string_view zone_rules[] = {"optional", "prohibited", "required"};

// The first facet must be below the second, wherever both are in force.
struct Precedence {
  FacetKind low;
  FacetKind high;
  bool may_be_equal;
  const char* rule;
};

constexpr Precedence precedences[] = {
    {min_length, max_length, true, "minLength-less-than-equal-to-maxLength"},
    {min_length, length, true, "length-minLength-maxLength"},
    {length, max_length, true, "length-minLength-maxLength"},
    {fraction_digits, total_digits, true, "fractionDigits-totalDigits"},
    {min_inclusive, max_inclusive, true, "minInclusive-less-than-equal-to-maxInclusive"},
    {min_exclusive, max_exclusive, true, "minExclusive-less-than-equal-to-maxExclusive"},
    {min_inclusive, max_exclusive, false, "minInclusive-less-than-maxExclusive"},
    {min_exclusive, max_inclusive, false, "minExclusive-less-than-maxInclusive"},
};

std::string_view text_of(const Facet& facet) { return trim(facet.value.text); }

bool may_repeat(FacetKind kind) {
  return kind == pattern || kind == enumeration || kind == assertion;
}

bool applies(FacetKind kind, Variety variety, Form form) {
  if (variety == Variety::any) return false;
  if (kind == pattern || kind == assertion) return true;
  if (kind == explicit_timezone) return variety == Variety::atomic && is_moment(form);
  if (kind == enumeration) return variety != Variety::atomic || form != Form::boolean;
  if (variety == Variety::union_of) return false;
  if (kind == white_space) return true;
  if (is_bound(kind)) return is_ordered(form);
  if (kind == total_digits || kind == fraction_digits) return is_decimal(form);
  return !is_ordered(form) && form != Form::boolean;
}

// Whether a bound is small enough for every comparison with it to be exact.
bool is_exact(Form form, XsdVersion version, std::string_view text) {
  values::Moment moment;
  values::Duration duration;
  if (is_moment(form)) parse_moment(text, form, moment, version);
  if (form == Form::duration) parse_duration(text, duration);
  return std::max({moment.year, -moment.year, duration.largest_number}) <= values::largest_in_bound;
}

class StepChecker {
 public:
  StepChecker(const ValueTypes& types, ValueTypeId base)
      : types_(types),
        base_(base),
        form_(types.record(base).form),
        version_(types.record(base).version),
        checker_(types) {}

  llvm::Error check(std::span<const Facet> facets) {
    for (const Facet& facet : facets) {
      HEDGE_CHECK(admit(facet));
      HEDGE_CHECK(check_value(facet));
      HEDGE_CHECK(check_against_base(facet));
    }
    HEDGE_CHECK(check_exclusive(max_inclusive, max_exclusive));
    HEDGE_CHECK(check_exclusive(min_inclusive, min_exclusive));
    for (const Precedence& precedence : precedences) HEDGE_CHECK(check_precedence(precedence));
    HEDGE_CHECK(check_beside_length(min_length));
    return check_beside_length(max_length);
  }

 private:
  const Facet*& given(FacetKind kind) { return given_[static_cast<std::size_t>(kind)]; }
  const Facet* inherited(FacetKind kind) const { return types_.facet_in_force(base_, kind); }
  const Facet* in_force(FacetKind kind) { return given(kind) ? given(kind) : inherited(kind); }

  Order compare(const Facet& a, const Facet& b) const {
    if (text_of(a) == text_of(b)) return Order::equal;
    if (a.kind == explicit_timezone) return Order::unordered;
    if (a.kind == white_space) return values::order_of(white_space_of(a), white_space_of(b));
    return compare_texts(is_bound(a.kind) ? form_ : Form::integer, text_of(a), text_of(b),
                         version_);
  }

  llvm::Error admit(const Facet& facet) {
    if (!applies(facet.kind, types_.variety(base_), form_)) {
      const Variety variety = types_.variety(base_);
      const std::string_view name = hedge::text_of(types_.tables().text, types_.record(base_).name);
      return error_at(facet.value.location,
                      "the facet {0} does not apply to {1} [cos-applicable-facets]",
                      name_of(facet.kind),
                      variety == Variety::list       ? "a list"
                      : variety == Variety::union_of ? "a union"
                                                     : name);
    }
    if (may_repeat(facet.kind)) return llvm::Error::success();
    if (given(facet.kind) != nullptr) {
      return error_at(facet.value.location, "{0} is given twice [src-single-facet-value]",
                      name_of(facet.kind));
    }
    given(facet.kind) = &facet;
    return llvm::Error::success();
  }

  llvm::Error check_value(const Facet& facet) {
    if (facet.kind == pattern || facet.kind == assertion) return llvm::Error::success();
    if (facet.kind == enumeration) return check_in_base(facet);
    if (is_bound(facet.kind)) return check_bound(facet);
    const auto wrong = [&](const char* expected) {
      return error_at(facet.value.location, "{0} must be {1}, not {2} [cvc-datatype-valid]",
                      name_of(facet.kind), expected, in_quotes(facet.value.text));
    };
    if (facet.kind == white_space) {
      if (std::ranges::count(white_space_names, text_of(facet)) != 0) return llvm::Error::success();
      return wrong("'preserve', 'replace' or 'collapse'");
    }
    if (facet.kind == explicit_timezone) {
      if (std::ranges::count(zone_rules, text_of(facet)) != 0) return llvm::Error::success();
      return wrong("'optional', 'prohibited' or 'required'");
    }
    values::Decimal count;
    const bool is_count = parse_decimal(text_of(facet), Form::integer, count) && !count.negative;
    if (facet.kind == total_digits && (!is_count || count.whole.empty())) {
      return wrong("a whole number above 0");
    }
    return is_count ? llvm::Error::success() : wrong("a whole number, 0 or more");
  }

  llvm::Error check_in_base(const Facet& facet) {
    const std::optional<std::string> why = checker_.why_invalid(base_, facet.value);
    if (!why) return llvm::Error::success();
    return error_at(facet.value.location,
                    "the {0} {1} is not a value of the base type: it {2} [{0}-valid-restriction]",
                    name_of(facet.kind), in_quotes(facet.value.text), *why);
  }

  // An exclusive bound may repeat the base's, though it is not one of the base's values.
  bool repeats_exclusive_bound(const Facet& facet) const {
    const values::Type& base = types_.record(base_);
    const bool is_exclusive = facet.kind == max_exclusive   ? base.upper_is_exclusive
                              : facet.kind == min_exclusive ? base.lower_is_exclusive
                                                            : false;
    return is_exclusive && has_form(text_of(facet)) &&
           compare(facet, *inherited(facet.kind)) == Order::equal;
  }

  bool has_form(std::string_view text) const {
    values::Decimal decimal;
    values::Moment moment;
    values::Duration duration;
    if (is_decimal(form_)) return parse_decimal(text, form_, decimal);
    if (is_moment(form_)) return parse_moment(text, form_, moment, version_);
    return is_float(form_) ? values::is_float_text(text, version_) : parse_duration(text, duration);
  }

  llvm::Error check_bound(const Facet& facet) {
    if (!repeats_exclusive_bound(facet)) HEDGE_CHECK(check_in_base(facet));
    if (is_exact(form_, version_, text_of(facet))) return llvm::Error::success();
    return error_at(facet.value.location,
                    "hedgec does not support a number of more than {0} digits in the {1} of a date "
                    "or a duration",
                    values::small_digits, name_of(facet.kind));
  }

  llvm::Error check_against_base(const Facet& facet) const {
    if (may_repeat(facet.kind)) return llvm::Error::success();
    const Facet* old = inherited(facet.kind);
    const auto refuse = [&](const char* verb, std::string_view old_value) {
      return error_at(facet.value.location,
                      "{0} cannot be {1}: the base type {2} {3} [{0}-valid-restriction]",
                      name_of(facet.kind), text_of(facet), verb, old_value);
    };
    const Order order = old == nullptr ? Order::equal : compare(facet, *old);
    if (order != Order::equal && old->fixed) return refuse("fixes it at", text_of(*old));
    if (facet.kind == white_space) {
      const values::WhiteSpace rule = types_.record(base_).white_space;
      if (white_space_of(facet) >= rule) return llvm::Error::success();
      return refuse("has", white_space_names[static_cast<std::size_t>(rule)]);
    }
    // Bounds are values of the base type, and so within its own.
    if (order == Order::equal || is_bound(facet.kind)) return llvm::Error::success();
    if (facet.kind == explicit_timezone && text_of(*old) == "optional")
      return llvm::Error::success();
    const Order tighter = facet.kind == min_length ? Order::greater : Order::less;
    if (facet.kind != length && order == tighter) return llvm::Error::success();
    return refuse("has", text_of(*old));
  }

  llvm::Error check_exclusive(FacetKind one, FacetKind other) {
    if (given(one) == nullptr || given(other) == nullptr) return llvm::Error::success();
    return error_at(given(other)->value.location, "{0} and {1} cannot both be given [{0}-{1}]",
                    name_of(one), name_of(other));
  }

  llvm::Error check_precedence(const Precedence& rule) {
    const Facet* blamed = given(rule.low) ? given(rule.low) : given(rule.high);
    if (blamed == nullptr) return llvm::Error::success();
    const Facet* low = in_force(rule.low);
    const Facet* high = in_force(rule.high);
    if (low == nullptr || high == nullptr) return llvm::Error::success();
    const Order order = compare(*low, *high);
    if (order != Order::greater && (order != Order::equal || rule.may_be_equal)) {
      return llvm::Error::success();
    }
    return error_at(blamed->value.location, "{0} {1} must be {2} {3} {4} [{5}]", name_of(rule.low),
                    text_of(*low), rule.may_be_equal ? "at most" : "less than", name_of(rule.high),
                    text_of(*high), rule.rule);
  }

  // Beside length, the other two may only be inherited from a type that had no length.
  llvm::Error check_beside_length(FacetKind kind) {
    if (given(kind) == nullptr || in_force(length) == nullptr) return llvm::Error::success();
    const Facet* old = inherited(kind);
    if (old != nullptr && compare(*given(kind), *old) == Order::equal) {
      return llvm::Error::success();
    }
    return error_at(given(kind)->value.location,
                    "{0} cannot be given for a type that has a length [length-minLength-maxLength]",
                    name_of(kind));
  }

  const ValueTypes& types_;
  ValueTypeId base_;
  Form form_;
  XsdVersion version_;
  LiteralChecker checker_;
  std::array<const Facet*, std::size(facet_names)> given_ = {};
};

}  // namespace

std::optional<FacetKind> find_facet(std::string_view name, XsdVersion version) {
  const auto* found = std::ranges::find(facet_names, name);
  if (found == std::end(facet_names)) return std::nullopt;
  const auto kind = static_cast<FacetKind>(found - std::begin(facet_names));
  if (kind >= explicit_timezone && version == XsdVersion::v1_0) return std::nullopt;
  return kind;
}

std::string_view name_of(FacetKind kind) { return facet_names[static_cast<std::size_t>(kind)]; }

std::uint64_t count_of(const Facet& facet) {
  values::Decimal count;
  parse_decimal(text_of(facet), Form::integer, count);
  return count.whole.size() > values::small_digits ? INT64_MAX : values::small_value(count.whole);
}

values::WhiteSpace white_space_of(const Facet& facet) {
  return static_cast<values::WhiteSpace>(std::ranges::find(white_space_names, text_of(facet)) -
                                         std::begin(white_space_names));
}

llvm::Error check_facets(const ValueTypes& types, ValueTypeId base, std::span<const Facet> facets) {
  return StepChecker(types, base).check(facets);
}

}  // namespace hedge::compiler
