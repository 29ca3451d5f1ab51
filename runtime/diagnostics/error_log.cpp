#include "runtime/diagnostics/error_log.h"

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <utility>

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

// Calls f on each string of a finding, and of its notes.
template <class Finding, class Note, class F>
void for_each_text(Finding& finding, std::span<Note> diagnostics, std::span<Note> properties, F f) {
  const auto each = [&](auto&... texts) { (f(texts), ...); };
  each(finding.rule, finding.flag, finding.role, finding.see, finding.test, finding.location,
       finding.document, finding.context, finding.context_id, finding.pattern,
       finding.pattern_name);
  for (const std::span<Note> notes : {diagnostics, properties}) {
    for (Note& note : notes) each(note.id, note.text, note.language, note.role, note.scheme);
  }
}

// One block that holds all of it. Null if memory runs out.
hedge_finding* copy_finding(const hedge_finding& from) {
  const std::span diagnostics(from.diagnostics, from.diagnostic_count);
  const std::span properties(from.properties, from.property_count);
  std::size_t size = sizeof from + diagnostics.size_bytes() + properties.size_bytes();
  for_each_text(from, diagnostics, properties,
                [&](const char* text) { size += std::strlen(text) + 1; });
  auto* const copy = static_cast<hedge_finding*>(std::malloc(size));
  if (copy == nullptr) return nullptr;
  *copy = from;
  auto* const first = reinterpret_cast<hedge_note*>(copy + 1);
  hedge_note* const middle = std::copy(diagnostics.begin(), diagnostics.end(), first);
  hedge_note* const last = std::copy(properties.begin(), properties.end(), middle);
  copy->diagnostics = first;
  copy->properties = middle;
  auto* next = reinterpret_cast<char*>(last);
  for_each_text(*copy, std::span(first, middle), std::span(middle, last),
                [&](const char*& text) { text = std::exchange(next, ::stpcpy(next, text) + 1); });
  return copy;
}

void release(Buffer<hedge_error>& list, std::size_t kept) {
  for (; list.size() > kept; list.pop()) {
    std::free(const_cast<const char**>(list.back().expected));
    std::free(const_cast<hedge_finding*>(list.back().finding));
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
  const bool is_warning = severity == Severity::warning;
  keeps_next_ =
      severity > Severity::invalid || (is_warning ? warning_count_ : error_count_)++ < max_errors_;
  if (!keeps_next_ && !is_warning) ++omitted_;
  return keeps_next_ || is_heard(severity);
}

bool ErrorLog::add(const ErrorParts& parts) {
  const Severity severity = parts.fault.severity;
  const bool is_stored = store(parts);
  if (!is_heard(severity)) return true;
  if (!is_stored) return !is_heard(Severity::limit) || listener_->hear(Severity::limit, no_memory);
  Buffer<hedge_error>& list = severity == Severity::warning ? warnings_ : errors_;
  const bool goes_on = listener_->hear(severity, list.back());
  if (!keeps_next_) release(list, list.size() - 1);
  return goes_on;
}

void ErrorLog::add_stop() {
  if (admit(Severity::limit))
    store({{Severity::limit, "stopped", {}, "a callback stopped the reading"}});
}

bool ErrorLog::store(const ErrorParts& parts) {
  const Fault& fault = parts.fault;
  const std::string_view value = whole_characters(fault.value, longest_value);
  std::size_t size = parts.path.size() + fault.message.size() + parts.schema_file.size() +
                     parts.excerpt.size() + parts.file.size() + parts.related_file.size() +
                     value.size() + 7;
  for (const std::string_view name : parts.expected) size += sizeof(char*) + name.size() + 1;
  Buffer<hedge_error>& list = fault.severity == Severity::warning ? warnings_ : errors_;
  auto** expected =
      list.reserve(list.size() + 1) ? static_cast<const char**>(std::malloc(size)) : nullptr;
  hedge_finding* const finding = parts.finding == nullptr ? nullptr : copy_finding(*parts.finding);
  if (expected == nullptr || (finding == nullptr && parts.finding != nullptr)) {
    std::free(expected);
    std::free(finding);
    out_of_memory_ = true;
    verdict_ = HEDGE_LIMIT;
    return false;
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
                               keep(value),
                               finding});
  return !out_of_memory_;
}

std::span<const hedge_error> ErrorLog::errors() const {
  return out_of_memory_ ? std::span(&no_memory, 1) : errors_.span();
}

}  // namespace hedge
