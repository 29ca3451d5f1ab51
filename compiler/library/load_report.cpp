#include "compiler/library/load_report.h"

#include "compiler/support/setting.h"
#include "runtime/diagnostics/error_log.h"

namespace hedge::compiler {
namespace {

constexpr hedge_error lack_of_memory = [] {
  hedge_error error = blank_error;
  error.code = "out-of-memory";
  error.message = "out of memory";
  return error;
}();

std::string function_for(std::string_view setting) {
  const bool is_list = setting == "catalog" || setting == "param";
  return (is_list ? "hedge_loader_add_" : "hedge_loader_set_") + std::string(setting);
}

std::string describe_note(const Notice& note) {
  if (note.line == 0) return "; note: " + note.message;
  return format("; note at {0}:{1}: {2}", note.file, note.line, note.message);
}

}  // namespace

void LoadReport::clear() {
  verdict_ = HEDGE_VALID;
  errors_.clear();
  warnings_.clear();
  texts_.clear();
}

// A hedge_error has no notes, so they go at the end of its message.
void LoadReport::add(std::span<const Notice> notices) {
  for (auto next = notices.begin(); next != notices.end();) {
    const Notice& notice = *next;
    std::string message = notice.message;
    while (++next != notices.end() && next->tone == Tone::note) message += describe_note(*next);
    hedge_error error = blank_error;
    error.code = notice.tone == Tone::error ? "schema-error" : "schema-warning";
    error.message = keep(spell_settings(message, function_for));
    error.file = error.schema_file = keep(notice.file);
    error.line = error.end_line = error.schema_line = notice.line;
    error.column = error.end_column = error.schema_column = notice.column;
    error.excerpt = keep(notice.excerpt);
    error.excerpt_column = notice.excerpt_column;
    (notice.tone == Tone::error ? errors_ : warnings_).push_back(error);
  }
}

void LoadReport::fail(const LoadError& error) {
  verdict_ = error.cause == LoadError::Cause::limit        ? HEDGE_LIMIT
             : error.cause == LoadError::Cause::bad_schema ? HEDGE_BAD_SCHEMA
                                                           : HEDGE_UNREADABLE;
  add(error.notices);
}

void LoadReport::fail_for_lack_of_memory() {
  clear();
  verdict_ = HEDGE_LIMIT;
}

std::span<const hedge_error> LoadReport::errors() const {
  if (verdict_ != HEDGE_VALID && errors_.empty()) return {&lack_of_memory, 1};
  return errors_;
}

}  // namespace hedge::compiler
