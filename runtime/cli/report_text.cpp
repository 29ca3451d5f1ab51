// The format for people: a place, a message, and the source line with a caret.
#include <algorithm>
#include <utility>

#include "runtime/cli/report.h"
#include "runtime/support/message.h"
#include "runtime/support/utf8.h"

namespace hedge::cli {
namespace {

constexpr std::string_view bold = "\033[1m";
constexpr std::string_view green = "\033[1;32m";
constexpr std::string_view plain = "\033[0m";

struct ToneStyle {
  std::string_view label;
  std::string_view colour;
};

constexpr ToneStyle tone_styles[] = {
    {"error: ", "\033[1;31m"}, {"warning: ", "\033[1;35m"}, {"note: ", "\033[1;36m"}};

// The cells that a terminal gives a character. wcwidth() would need a locale to be loaded.
std::size_t width_of(char32_t c) {
  struct Range {
    char32_t first, last;
    std::size_t width;
  };
  static constexpr Range ranges[] = {
      {0x300, 0x36f, 0},   {0x1100, 0x115f, 2},   {0x200b, 0x200f, 0},   {0x2e80, 0xa4cf, 2},
      {0xac00, 0xd7a3, 2}, {0xf900, 0xfaff, 2},   {0xfe00, 0xfe0f, 0},   {0xff01, 0xff60, 2},
      {0xffe0, 0xffe6, 2}, {0x1f300, 0x1faff, 2}, {0x20000, 0x3fffd, 2},
  };
  for (const Range& range : ranges) {
    if (c < range.first) break;
    if (c <= range.last) return range.width;
  }
  return 1;
}

char32_t take_character(std::string_view& text) {
  const Decoded next = decode_utf8(text);
  text.remove_prefix(std::max(next.size, 1U));
  return next.code;
}

std::size_t width_of(std::string_view text) {
  std::size_t width = 0;
  while (!text.empty()) width += width_of(take_character(text));
  return width;
}

// Removes and returns the first `count` characters.
std::string_view take_characters(std::string_view& text, std::size_t count) {
  const char* start = text.data();
  for (; count > 0 && !text.empty(); --count) take_character(text);
  return {start, text.data()};
}

// The caret, and tildes under the rest of the name or word that `text` starts with.
void write_caret(Text& out, std::string_view text, bool colour) {
  const std::size_t end = text.find_first_of(" <>=\"'/\\", text.starts_with("</") ? 2 : 1);
  const std::size_t width = width_of({text.data(), std::min(end, text.size())});
  out << (colour ? green : "") << "^";
  if (width > 1) out.repeat('~', width - 1);
  out << (colour ? plain : "") << "\n";
}

// Of a long line it shows a window, with dots where it is cut.
void write_source_line(Text& out, const Remark& remark, bool colour) {
  constexpr std::size_t window = 96;
  constexpr std::size_t farthest_caret = 72;
  constexpr std::size_t context = 40;
  constexpr std::string_view dots = "...";
  std::string_view rest = remark.excerpt;
  const std::size_t before = remark.excerpt_column - 1;
  const bool fits = rest.size() <= window || count_characters(rest) <= window;
  const std::size_t shown = fits || before <= farthest_caret ? before : context;
  const bool is_cut = shown < before || remark.excerpt_column < remark.column;
  take_characters(rest, before - shown);
  const std::string_view left = take_characters(rest, shown);
  const std::string_view right =
      fits ? std::exchange(rest, {}) : take_characters(rest, window - shown);
  out << (is_cut ? dots : "") << left << right << (rest.empty() ? "" : dots) << "\n";
  out.repeat(' ', (is_cut ? dots.size() : 0) + width_of(left));
  write_caret(out, right, colour);
}

void write_error(Text& out, std::string_view file, Tone tone, const hedge_error& error,
                 bool colour) {
  Text room;
  write_remark(out,
               {tone, shown_message(error, room), file_of(error, file), error.line, error.column,
                error.excerpt, error.excerpt_column},
               colour);
  for (std::size_t i = 0; error.finding != nullptr && i < error.finding->diagnostic_count; ++i) {
    write_remark(out,
                 {Tone::note, error.finding->diagnostics[i].text, file_of(error, file), error.line,
                  error.column},
                 colour);
  }
  if (error.related_line != 0) {
    write_remark(out,
                 {Tone::note, related_note(error), related_file_of(error, file), error.related_line,
                  error.related_column},
                 colour);
  }
  if (*error.schema_file != '\0') {
    write_remark(
        out,
        {Tone::note, schema_note(error), error.schema_file, error.schema_line, error.schema_column},
        colour);
  }
}

}  // namespace

std::string_view shown_message(const hedge_error& error, Text& room) {
  if (error.finding == nullptr) return error.message;
  const hedge_finding& finding = *error.finding;
  room << error.message;
  if (room.empty()) {
    const bool is_report = std::string_view(error.code) == "successful-report";
    room << (is_report ? "the report '" : "the assertion '") << finding.test
         << (is_report ? "' holds" : "' fails");
  }
  if (*finding.rule != '\0') room << " [" << finding.rule << "]";
  if (*finding.document != '\0') room << " (at " << error.path << " in " << finding.document << ")";
  return room.view();
}

std::string_view related_note(const hedge_error& error) {
  const std::string_view code = error.code;
  if (code.starts_with("duplicate")) return "the first one is here";
  if (code == "mismatched-tag") return "the start tag is here";
  if (code == "unknown-key") return "this is the element within which it must be found";
  return code.ends_with("key-field") ? "this is the element that the field belongs to"
                                     : "it starts here";
}

std::string_view schema_note(const hedge_error& error) {
  return std::string_view(error.code).starts_with("schema-") ? "this is the place in the schema"
                                                             : "the rule is declared here";
}

void write_verdict_counts(Text& out, const VerdictCounts& verdicts, std::string_view valid) {
  std::string_view separator = ": ";
  for (int verdict = HEDGE_VALID; verdict <= HEDGE_LIMIT; ++verdict) {
    if (verdicts.counts[verdict] == 0) continue;
    out << std::exchange(separator, ", ") << verdicts.counts[verdict] << " "
        << (verdict == HEDGE_VALID ? valid
                                   : hedge_verdict_name(static_cast<hedge_verdict>(verdict)));
  }
}

void write_remark(Text& out, const Remark& remark, bool colour) {
  const ToneStyle& style = tone_styles[static_cast<std::size_t>(remark.tone)];
  out << (colour ? bold : "") << ForTerminal{remark.file};
  if (remark.line != 0) out << ":" << remark.line;
  if (remark.line != 0 && remark.column != 0) out << ":" << remark.column;
  out << ": " << (colour ? style.colour : "") << style.label << (colour ? plain : "");
  out << ForTerminal{remark.message} << "\n";
  if (!remark.excerpt.empty() && remark.excerpt_column != 0) write_source_line(out, remark, colour);
}

void write_text(Text& out, const Result& result, bool colour) {
  const std::string_view file = result.file;
  for (const hedge_error& warning : result.warnings) {
    write_error(out, file, Tone::warning, warning, colour);
  }
  for (const hedge_error& error : result.errors) write_error(out, file, Tone::error, error, colour);
  if (result.errors_omitted != 0) {
    const Message note(result.errors_omitted,
                       result.errors_omitted == 1 ? " more error is" : " more errors are",
                       " not shown; --max-errors=0 shows all");
    write_remark(out, {Tone::note, note.view(), file}, colour);
  }
}

}  // namespace hedge::cli
