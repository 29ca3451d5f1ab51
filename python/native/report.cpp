#include "python/native/report.h"

#include <hedge/events.h>

#include <charconv>

namespace hedge::python {

void Report::add_error(const hedge_error& error) {
  const std::size_t start = text_.size();
  const std::size_t size = hedge_error_to_json(&error, nullptr, 0);
  has_memory_ = has_memory_ && text_.resize(start + size + 1);
  if (!has_memory_) return;
  hedge_error_to_json(&error, text_.data() + start, size + 1);
  text_.pop();
}

template <class Owner>
void Report::add_lists(const Owner* owner, hedge_verdict verdict,
                       const hedge_error* (*error_at)(const Owner*, size_t),
                       const hedge_error* (*warning_at)(const Owner*, size_t),
                       std::uint64_t omitted) {
  if (verdict == HEDGE_VALID && warning_at(owner, 0) == nullptr) return;
  const auto add_list = [&](const hedge_error* (*at)(const Owner*, size_t)) {
    for (std::size_t i = 0; const hedge_error* error = at(owner, i); ++i) {
      if (i != 0) add(",");
      add_error(*error);
    }
  };
  add(R"({"verdict":")");
  add(hedge_verdict_name(verdict));
  add(R"(","errors":[)");
  add_list(error_at);
  add(R"(],"warnings":[)");
  add_list(warning_at);
  add(R"(],"errors_omitted":)");
  char digits[20];
  add({digits, std::to_chars(digits, std::end(digits), omitted).ptr});
  add("}");
}

void Report::describe(const hedge_validator* validator, hedge_verdict verdict) {
  add_lists(validator, verdict, hedge_error_at, hedge_warning_at, hedge_errors_omitted(validator));
}

void Report::describe(const hedge_loader* loader) {
  add_lists(loader, hedge_loader_verdict(loader), hedge_loader_error_at, hedge_loader_warning_at,
            0);
}

Reference Report::to_python() const {
  if (!has_memory_) return Reference(PyErr_NoMemory());
  return text_.empty() ? Reference::to(Py_None) : string_of(text_.view());
}

}  // namespace hedge::python
