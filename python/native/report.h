// Errors cross into Python as the JSON that the command prints, so both have the same fields. The
// text is put together without the GIL.
#pragma once

#include <hedge/compiler.h>
#include "python/native/objects.h"

#include "runtime/support/buffer.h"

namespace hedge::python {

class Report {
 public:
  // {"verdict":...,"errors":[...],"warnings":[...],"errors_omitted":N}, or nothing at all for a
  // valid document without warnings.
  void describe(const hedge_validator* validator, hedge_verdict verdict);
  void describe(const hedge_loader* loader);
  void add_error(const hedge_error& error);

  // A string, or None if there is nothing.
  Reference to_python() const;

 private:
  void add(std::string_view text) { has_memory_ = has_memory_ && text_.append(text); }
  template <class Owner>
  void add_lists(const Owner* owner, hedge_verdict verdict,
                 const hedge_error* (*error_at)(const Owner*, size_t),
                 const hedge_error* (*warning_at)(const Owner*, size_t), std::uint64_t omitted);

  Buffer<char> text_;
  bool has_memory_ = true;
};

}  // namespace hedge::python
