// Puts flaws into words, which follow the quoted value and name the facet that failed.
#include "runtime/values/value_checker.h"
#include "runtime/values/words.h"

namespace hedge {

using namespace values;
using Kind = Flaw::Kind;

namespace {

constexpr std::size_t most_reasons = 4;
constexpr std::size_t most_values_shown = 6;

const char* example_of(Form form) {
  switch (form) {
    case Form::language: return "en-GB";
    case Form::boolean: return "true, false, 1 or 0";
    case Form::duration: return "P1Y2M3DT4H5M6S";
    case Form::date_time: return "2001-12-31T23:59:59";
    case Form::time: return "23:59:59";
    case Form::date: return "2001-12-31";
    case Form::year_month: return "2001-12";
    case Form::year: return "2001";
    case Form::month_day: return "--12-31";
    case Form::day: return "---31";
    case Form::month: return "--12";
    default: return nullptr;
  }
}

void write_count(Message& out, std::uint64_t count, std::string_view unit) {
  out << count << " " << unit << (count == 1 ? "" : "s");
}

void describe_length(const Type& type, Flaw flaw, Message& out) {
  const bool is_binary = type.form == Form::hex_binary || type.form == Form::base64_binary;
  const char* const unit = type.form == Form::list ? "item" : is_binary ? "byte" : "character";
  if (type.max_length == 0) {
    out << "is not empty";
  } else if (type.min_length == type.max_length) {
    out << "has ";
    write_count(out, flaw.detail, unit);
    out << ", not " << type.min_length << " (length)";
  } else {
    const bool is_long = flaw.kind == Kind::too_long;
    out << (is_long ? "is longer than " : "is shorter than ");
    write_count(out, is_long ? type.max_length : type.min_length, unit);
    out << (is_long ? " (maxLength)" : " (minLength)");
  }
}

void describe_bound(const ValueTables& tables, const Type& type, Flaw flaw, Message& out) {
  if (flaw.kind == Kind::lower_bound) {
    out << (type.lower_is_exclusive ? "is not greater than " : "is not at least ")
        << text_of(tables.text, type.lower)
        << (type.lower_is_exclusive ? " (minExclusive)" : " (minInclusive)");
  } else {
    out << (type.upper_is_exclusive ? "is not less than " : "is not at most ")
        << text_of(tables.text, type.upper)
        << (type.upper_is_exclusive ? " (maxExclusive)" : " (maxInclusive)");
  }
}

std::string_view token_at(std::string_view text, std::uint64_t index) {
  for (; index > 0; --index) take_token(text);
  return take_token(text);
}

}  // namespace

void write_values(std::span<const std::string_view> values, Message& out, std::size_t unlisted) {
  const std::size_t count = values.size() + unlisted;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (i == most_values_shown && i + 1 < count) {
      out << " or one of " << count - i << " more";
      return;
    }
    out << (i == 0 ? "" : i + 1 == count ? " or " : ", ") << Quoted{values[i]};
  }
}

void ValueChecker::explain(ValueTypeId type, std::string_view text, ValueProblem& problem) {
  problem.reason.clear();
  problem.expected.clear();
  const Type& record = tables_.types[type];
  describe(record, check(record, text), text, problem);
}

void ValueChecker::describe(const Type& type, Flaw flaw, std::string_view text,
                            ValueProblem& problem) {
  Message& out = problem.reason;
  switch (flaw.kind) {
    case Kind::nothing: break;
    case Kind::form:
      out << "is not a valid " << text_of(tables_.text, type.name);
      if (const char* example = example_of(type.form)) out << " (such as " << example << ")";
      write_cause(type, text, out);
      break;
    case Kind::unbound_prefix:
      out << "has the prefix " << context_->quote(split_name(trim(text)).prefix)
          << ", which is not bound";
      break;
    case Kind::unknown_entity: out << "is not the name of an unparsed entity"; break;
    case Kind::too_short:
    case Kind::too_long: describe_length(type, flaw, out); break;
    case Kind::pattern:
      out << "does not match "
          << Quoted{text_of(tables_.text, tables_.patterns[flaw.detail].source)} << " (pattern)";
      break;
    case Kind::enumeration:
      out << (type.enumeration.count == 1 ? "is not the one value allowed"
                                          : "is not one of the values allowed (enumeration)");
      for (const Constant& constant : tables_.constants[type.enumeration]) {
        out_of_memory_ |= !problem.expected.push(text_of(tables_.text, constant.text));
      }
      break;
    case Kind::lower_bound:
    case Kind::upper_bound: describe_bound(tables_, type, flaw, out); break;
    case Kind::total_digits:
      out << "has more than ";
      write_count(out, type.total_digits, "digit");
      out << " (totalDigits)";
      break;
    case Kind::fraction_digits:
      out << "has more than ";
      write_count(out, type.fraction_digits, "digit");
      out << " after the point (fractionDigits)";
      break;
    case Kind::zone:
      out << ((type.facets & zone_required) != 0 ? "has no time zone, and needs one"
                                                 : "has a time zone, and must not")
          << " (explicitTimezone)";
      break;
    case Kind::assertion: context_->describe_failure(flaw.detail, {*this, type, text}, out); break;
    case Kind::item:
    case Kind::token: describe_item(type, flaw, token_at(text, flaw.detail), problem); break;
    case Kind::missing_token: out << "has too few items"; break;
    case Kind::no_member: describe_choice(type, text, problem); break;
    case Kind::first_member:
      if (type.form == Form::defaulted && text.empty()) {
        text = text_of(tables_.text, type.fallback.text);
        out << "stands for the default " << Quoted{text} << ", which ";
      }
      describe(tables_.types[member(type, 0)], check(tables_.types[member(type, 0)], text), text,
               problem);
      break;
    case Kind::excluded: out << "is one of the values that are ruled out (except)"; break;
  }
}

void ValueChecker::describe_item(const Type& type, Flaw flaw, std::string_view item,
                                 ValueProblem& problem) {
  problem.reason << "has " << context_->quote(item) << " as item " << flaw.detail + 1 << ", which ";
  // A token pattern may have several types, and the fault may be the token's place.
  if (type.members.count != 1 || accepts(member(type, 0), item)) {
    problem.reason << "is not allowed there";
    return;
  }
  const Type& item_type = tables_.types[member(type, 0)];
  describe(item_type, check(item_type, item), item, problem);
}

void ValueChecker::describe_choice(const Type& type, std::string_view text, ValueProblem& problem) {
  ValueProblem part;
  Message reasons;
  std::size_t reason_count = 0;
  for (const ValueTypeId member : tables_.members[type.members]) {
    explain(member, text, part);
    if (!part.expected.empty()) {
      out_of_memory_ |= !problem.expected.append(part.expected.data(), part.expected.size());
    } else if (reasons.view().find(part.reason.view()) == std::string_view::npos &&
               reason_count++ < most_reasons) {
      reasons << (reason_count == 1 ? "" : "; it ") << part.reason.view();
    }
  }
  Message& out = problem.reason;
  if (reason_count == 0) {
    out << (problem.expected.empty() ? "is not allowed, and nor is any other value"
                                     : "is not one of the values allowed (enumeration)");
    return;
  }
  out << "fits none of its types: it " << reasons.view();
  if (reason_count > most_reasons) out << "; and so on";
  if (!problem.expected.empty()) {
    out << "; it is not ";
    write_values(problem.expected.span(), out);
    problem.expected.clear();
  }
}

}  // namespace hedge
