#include "runtime/diagnostics/error_log.h"

#include <algorithm>
#include <cstdlib>

#include "runtime/support/utf8.h"

namespace hedge {
namespace {

static_assert(static_cast<int>(Severity::invalid) == HEDGE_INVALID &&
              static_cast<int>(Severity::limit) == HEDGE_LIMIT);

constexpr std::size_t longest_value = 200;

constexpr hedge_error no_memory = [] {
  hedge_error error = blank_error;
  error.code = "out-of-memory";
  error.message = "out of memory";
  return error;
}();

void release(Buffer<hedge_error>& list, std::size_t kept) {
  for (; list.size() > kept; list.pop()) {
    std::free(const_cast<const char**>(list.back().expected));
  }
}

}  // namespace

void ErrorLog::clear() {
  forget();
  forget_warnings();
  error_count_ = warning_count_ = omitted_ = 0;
  verdict_ = HEDGE_VALID;
}

void ErrorLog::forget(std::size_t kept) {
  release(errors_, kept);
  out_of_memory_ = false;
}

void ErrorLog::forget_warnings() { release(warnings_, 0); }

bool ErrorLog::admit(Severity severity) {
  if (verdict_ > HEDGE_INVALID) return false;
  verdict_ = std::max(verdict_, static_cast<hedge_verdict>(severity));
  if (severity == Severity::warning) return warning_count_++ < max_errors_;
  if (severity > Severity::invalid || error_count_++ < max_errors_) return true;
  ++omitted_;
  return false;
}

void ErrorLog::add(const ErrorParts& parts) {
  const Fault& fault = parts.fault;
  const std::string_view value = whole_characters(fault.value, longest_value);
  std::size_t size = parts.path.size() + fault.message.size() + parts.schema_file.size() +
                     parts.excerpt.size() + parts.file.size() + parts.related_file.size() +
                     value.size() + 7;
  for (const std::string_view name : parts.expected) size += sizeof(char*) + name.size() + 1;
  Buffer<hedge_error>& list = fault.severity == Severity::warning ? warnings_ : errors_;
  auto** expected =
      list.reserve(list.size() + 1) ? static_cast<const char**>(std::malloc(size)) : nullptr;
  if (expected == nullptr) {
    out_of_memory_ = true;
    verdict_ = HEDGE_LIMIT;
    return;
  }
  char* next = reinterpret_cast<char*>(expected + parts.expected.size());
  const auto keep = [&](std::string_view text) {
    const char* start = next;
    next = std::copy(text.begin(), text.end(), next);
    *next++ = '\0';
    return start;
  };
  std::transform(parts.expected.begin(), parts.expected.end(), expected, keep);
  out_of_memory_ = !list.push({fault.position.line,
                               fault.position.column,
                               keep(parts.path),
                               fault.code,
                               keep(fault.message),
                               expected,
                               parts.expected.size(),
                               fault.related.line,
                               fault.related.column,
                               keep(parts.schema_file),
                               parts.schema_position.line,
                               parts.schema_position.column,
                               keep(parts.excerpt),
                               parts.excerpt_column,
                               parts.end.line,
                               parts.end.column,
                               fault.offset,
                               parts.end_offset,
                               keep(parts.file),
                               keep(parts.related_file),
                               keep(value)});
}

std::span<const hedge_error> ErrorLog::errors() const {
  return out_of_memory_ ? std::span(&no_memory, 1) : errors_.span();
}

}  // namespace hedge
