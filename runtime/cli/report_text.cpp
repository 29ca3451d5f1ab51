// The format for people: a place, a message, and the source line with a caret.
#include <algorithm>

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

// The caret, and tildes under the rest of the name or word that it points at.
void write_caret(Text& out, std::string_view line, std::uint64_t column, bool colour) {
  for (; column > 1 && !line.empty(); --column) {
    const char32_t c = take_character(line);
    out.repeat(c == '\t' ? '\t' : ' ', width_of(c));
  }
  out << (colour ? green : "") << "^";
  const std::size_t end = line.find_first_of(" \t<>=\"'/", line.starts_with("</") ? 2 : 1);
  std::size_t width = 0;
  for (std::string_view word(line.data(), std::min(end, line.size())); !word.empty();) {
    width += width_of(take_character(word));
  }
  if (width > 1) out.repeat('~', width - 1);
  out << (colour ? plain : "") << "\n";
}

void write_error(Text& out, std::string_view file, Tone tone, const hedge_error& error,
                 bool colour) {
  write_remark(
      out,
      {tone, error.message, file, error.line, error.column, error.excerpt, error.excerpt_column},
      colour);
  if (error.related_line != 0) {
    write_remark(out,
                 {Tone::note, related_note(error), file, error.related_line, error.related_column},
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

std::string_view related_note(const hedge_error& error) {
  const std::string_view code = error.code;
  if (code.starts_with("duplicate")) return "the first one is here";
  return code.find("tag") != std::string_view::npos ? "the start tag is here" : "see also here";
}

std::string_view schema_note(const hedge_error& error) {
  return std::string_view(error.code).starts_with("schema-") ? "this is the place in the schema"
                                                             : "the rule is declared here";
}

void write_remark(Text& out, const Remark& remark, bool colour) {
  const ToneStyle& style = tone_styles[static_cast<std::size_t>(remark.tone)];
  out << (colour ? bold : "") << ForTerminal{remark.file};
  if (remark.line != 0) out << ":" << remark.line;
  if (remark.line != 0 && remark.column != 0) out << ":" << remark.column;
  out << ": " << (colour ? style.colour : "") << style.label << (colour ? plain : "");
  out << ForTerminal{remark.message} << "\n";
  if (remark.excerpt.empty() || remark.excerpt_column == 0) return;
  out << remark.excerpt << "\n";
  write_caret(out, remark.excerpt, remark.excerpt_column, colour);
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
