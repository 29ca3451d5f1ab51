// Says why a text does not have the form of its type, where the mistake is a usual one.
#include <algorithm>

#include "runtime/support/utf8.h"
#include "runtime/values/value_checker.h"
#include "runtime/values/words.h"

namespace hedge {
namespace {

using values::Form;

// Longer texts are not shown whole, and are no dates.
constexpr std::size_t longest_repaired = 100;

// The first character that passes the test, or nothing.
template <class Test>
std::string_view find_character(std::string_view text, Test test) {
  while (!text.empty()) {
    const Decoded next = decode_utf8(text);
    if (next.size == 0) break;
    if (test(next.code)) return {text.data(), next.size};
    text.remove_prefix(next.size);
  }
  return {};
}

bool has_any(std::string_view text, std::string_view characters) {
  return text.find_first_of(characters) != std::string_view::npos;
}

void write_name_cause(Form form, std::string_view text, Message& out) {
  const bool takes_colons = form == Form::name || form == Form::name_token;
  const bool is_qualified = form == Form::qualified_name || form == Form::notation;
  const std::string_view wrong =
      find_character(text, [](char32_t c) { return !is_name_character(c); });
  if (!wrong.empty()) {
    out << ": a name cannot hold ";
    is_space(wrong[0]) ? out << "white space" : out << Quoted{wrong};
  } else if (!takes_colons && !is_qualified && has_any(text, ":")) {
    out << ": it may not hold a colon";
  } else if (const Decoded first = decode_utf8(text); !is_name_start(first.code)) {
    out << ": it must start with a letter or '_', not with " << Quoted{{text.data(), first.size}};
  }
}

void write_number_cause(Form form, std::string_view text, Message& out) {
  if (text.find_first_not_of("0123456789+-.,eE ") != std::string_view::npos) return;
  if (has_any(text, ", ")) {
    out << (form == Form::integer ? ": digits are not grouped"
                                  : ": the decimal mark is '.', and digits are not grouped");
  } else if (is_decimal(form) && has_any(text, "eE") && values::is_digit(text[0])) {
    out << ": only a float or a double may have an exponent";
  } else if (form == Form::integer && has_any(text, ".")) {
    out << ": it may not have a decimal point";
  }
}

// Writes a date or a time with the slips repaired that other notations lead to: a space for the T,
// small letters, slashes, no seconds, and a time zone as +0100, +01 or UTC.
void repair_moment(Form form, std::string_view text, Message& out) {
  char letters[longest_repaired];
  std::ranges::transform(text, letters, [](char c) {
    return c == 't' ? 'T' : c == 'z' ? 'Z' : c == '/' ? '-' : c == ',' ? '.' : c;
  });
  text = {letters, text.size()};
  constexpr std::size_t date_size = 10;
  if ((form == Form::date_time || form == Form::date) && text.size() >= date_size) {
    out << std::string_view(text.data(), date_size);
    text.remove_prefix(date_size);
    if (form == Form::date_time && !text.empty() && has_any({text.data(), 1}, "T ")) {
      out << "T";
      text.remove_prefix(1);
    }
  }
  if (form == Form::date_time || form == Form::time) {
    const std::size_t size = std::min(text.find_first_not_of("0123456789:."), text.size());
    out << std::string_view(text.data(), size)
        << (size == std::string_view("23:59").size() ? ":00" : "");
    text.remove_prefix(size);
  }
  text = trim(text);
  if (text == "UTC" || text == "GMT") {
    out << "Z";
  } else if (text.size() == std::string_view("+0100").size()) {
    out << std::string_view(text.data(), 3) << ":" << std::string_view(text.data() + 3, 2);
  } else {
    out << text << (text.size() == std::string_view("+01").size() ? ":00" : "");
  }
}

}  // namespace

void ValueChecker::write_cause(const Type& type, std::string_view text, Message& out) {
  const Form form = type.form;
  text = trim(text);
  // A text that is hidden must not show through its cause.
  if (text.empty() || context_->quote(text).text.data() != text.data()) return;
  if (const std::string_view unseen = find_character(text, is_invisible); !unseen.empty()) {
    out << ": it holds " << (unseen == "\u00a0" ? "a no-break space, " : "an invisible character, ")
        << Quoted{unseen};
  } else if ((form >= Form::name && form <= Form::entity) || form == Form::qualified_name ||
             form == Form::notation) {
    write_name_cause(form, text, out);
  } else if (is_decimal(form) || is_float(form)) {
    write_number_cause(form, text, out);
  } else if (is_moment(form) && text.size() <= longest_repaired) {
    Message repaired;
    repair_moment(form, text, repaired);
    if (check_form(type, repaired.view()).kind != Flaw::Kind::form) {
      out << "; did you mean " << Quoted{repaired.view()} << "?";
    }
  }
}

}  // namespace hedge
