#include "runtime/diagnostics/error_log.h"

#include <algorithm>
#include <cstdlib>

namespace hedge {
namespace {

static_assert(static_cast<int>(Severity::invalid) == HEDGE_INVALID &&
              static_cast<int>(Severity::limit) == HEDGE_LIMIT);

constexpr hedge_error no_memory = {
    0, 0, "", "out-of-memory", "out of memory", nullptr, 0, 0, 0, "", 0, 0, "", 0};

void release(Buffer<hedge_error>& list) {
  for (const hedge_error& error : list) std::free(const_cast<const char**>(error.expected));
  list.clear();
}

}  // namespace

void ErrorLog::clear() {
  forget();
  release(warnings_);
  error_count_ = warning_count_ = omitted_ = 0;
  verdict_ = HEDGE_VALID;
}

void ErrorLog::forget() {
  release(errors_);
  out_of_memory_ = false;
}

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
  std::size_t size = parts.path.size() + fault.message.size() + parts.schema_file.size() +
                     parts.excerpt.size() + 4;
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
  out_of_memory_ =
      !list.push({fault.position.line, fault.position.column, keep(parts.path), fault.code,
                  keep(fault.message), expected, parts.expected.size(), fault.related.line,
                  fault.related.column, keep(parts.schema_file), parts.schema_position.line,
                  parts.schema_position.column, keep(parts.excerpt), parts.excerpt_column});
}

std::span<const hedge_error> ErrorLog::errors() const {
  return out_of_memory_ ? std::span(&no_memory, 1) : errors_.span();
}

}  // namespace hedge
