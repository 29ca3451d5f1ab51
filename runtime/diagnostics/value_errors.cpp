#include "runtime/diagnostics/value_errors.h"

#include "runtime/support/spelling.h"

namespace hedge {

void ValueErrors::write(Message& message, std::span<const ValueTypeId> types, std::string_view text,
                        HeldText* held) {
  expected_.clear();
  Message other_reason;
  for (const ValueTypeId type : types) {
    problem_.reason.clear();
    problem_.expected.clear();
    if (held != nullptr) {
      held->explain(type, problem_);
    } else {
      values_.explain(type, text, problem_);
    }
    for (const std::string_view value : problem_.expected) expected_.add_text(value);
    if (problem_.expected.empty() && other_reason.view().empty()) {
      other_reason << problem_.reason.view();
    }
  }
  const std::span<const std::string_view> allowed = expected_.finish();
  if (allowed.empty()) {
    message << " " << other_reason.view();
    return;
  }
  if (!other_reason.view().empty()) message << " " << other_reason.view() << ", and";
  // Among a part of the values, the closest would mislead.
  const bool may_suggest = allowed.size() > 1 && expected_.unlisted() == 0;
  const std::string_view close = may_suggest ? closest_spelling(text, allowed) : "";
  write_values(allowed, message << (allowed.size() == 1 ? " is not " : " is not one of "),
               expected_.unlisted());
  if (close.empty() || close == text) return;
  message << "; did you mean " << Quoted{close} << "?";
  expected_.move_to_front(close);
}

}  // namespace hedge
