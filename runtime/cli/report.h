// What is said about a document, in each of the formats.
#pragma once

#include <hedge/hedge.h>

#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/cli/options.h"
#include "runtime/cli/text.h"
#include "runtime/reader/text/text_set.h"

namespace hedge::cli {

struct Result {
  std::string_view file;
  hedge_verdict verdict = HEDGE_VALID;
  std::span<const hedge_error> errors = {};
  std::span<const hedge_error> warnings = {};
  std::uint64_t errors_omitted = 0;
  // A document with very many errors is reported in parts, of which only the last has the verdict.
  bool is_first_part = true;
  bool is_last_part = true;
};

// How many documents got each verdict.
struct VerdictCounts {
  std::uint64_t counts[HEDGE_LIMIT + 1] = {};
  std::uint64_t total() const;
};

// ": 3 valid, 1 invalid", with this word for the first verdict.
void write_verdict_counts(Text& out, const VerdictCounts& verdicts, std::string_view valid);

enum class Tone : std::uint8_t { error, warning, note };

// One message in the form that compilers use, with its source line if there is one.
struct Remark {
  Tone tone;
  std::string_view message;
  std::string_view file;  // or the program's name
  std::uint64_t line = 0;
  std::uint64_t column = 0;
  std::string_view excerpt = {};
  std::uint64_t excerpt_column = 0;
};

void write_remark(Text& out, const Remark& remark, bool colour);

void write_text(Text& out, const Result& result, bool colour);
void write_json(Text& out, const Result& result);
// One error of `document`, as an object.
void write_json_error(Text& out, const hedge_error& error, std::string_view document = {});
// A line for each error and each warning.
void write_json_lines(Text& out, const Result& result);

// A SARIF log is its head, the results and its tail. Each result starts with a comma, which the
// first must lose. `rules` gathers the ids that the results use.
void write_sarif_head(Text& out);
void write_sarif(Text& out, const Result& result, TextSet& rules);
void write_sarif_tail(Text& out, const TextSet& rules);

// A JUnit report is likewise, but its head cannot be written until the end.
void write_junit_head(Text& out, const VerdictCounts& verdicts, double seconds);
void write_junit(Text& out, const Result& result);
void write_junit_tail(Text& out);

// A whole XML document for each result, without a declaration.
void write_svrl(Text& out, const Result& result);

// The message for people. A finding's has its assertion's id, and its test if it says nothing else.
// The result may lie in `room`.
std::string_view shown_message(const hedge_error& error, Text& room);

// The files of an error's two places: an included one, or else `document`.
inline std::string_view file_of(const hedge_error& error, std::string_view document) {
  return *error.file != '\0' ? error.file : document;
}
inline std::string_view related_file_of(const hedge_error& error, std::string_view document) {
  return *error.related_file != '\0' ? error.related_file : document;
}

// What a message says about an error's second place, and about its place in the schema.
std::string_view related_note(const hedge_error& error);
std::string_view schema_note(const hedge_error& error);

}  // namespace hedge::cli
