// SARIF 2.1.0, with all that GitHub's code scanning requires: a description of each rule, and a
// whole region in each location. The results come before the tool, so that they can stream while
// the rules that they use are still being gathered.
#include <algorithm>

#include "runtime/cli/report.h"
#include "runtime/support/fault.h"
#include "runtime/support/message.h"
#include "runtime/support/uri.h"

namespace hedge::cli {
namespace {

// In a message, braces mark a placeholder (section 3.11.5), and "[text](uri)" is a link (3.11.6).
void write_sarif_text(Text& out, std::string_view text) {
  const bool may_hold_link = text.find("](") != std::string_view::npos;
  Text plain;
  for (const char& byte : text) {
    const std::string_view character(&byte, 1);
    if (byte == '{' || byte == '}') plain << character;
    if (may_hold_link && (byte == '[' || byte == ']' || byte == '\\')) plain << "\\";
    plain << character;
  }
  out << R"({"text":)" << AsJson{plain.view()} << "}";
}

// A place that has no line stands for its file.
void write_physical_location(Text& out, std::string_view file, Position start, Position end = {}) {
  Buffer<char> uri;
  if (!append_escaped_path(file, uri)) out.note_lack_of_memory();
  start = {std::max<std::uint64_t>(start.line, 1), std::max<std::uint64_t>(start.column, 1)};
  if (end.line == 0) end = start;
  out << R"("physicalLocation":{"artifactLocation":{"uri":")"
      << (file.starts_with('/') ? "file://" : "") << uri.view() << R"("},"region":{"startLine":)"
      << start.line << R"(,"startColumn":)" << start.column << R"(,"endLine":)" << end.line
      << R"(,"endColumn":)" << end.column << "}}";
}

void write_related(Text& out, std::string_view note, std::string_view file, Position position) {
  write_sarif_text(out << R"({"message":)", note);
  write_physical_location(out << ",", file, position);
  out << "}";
}

void start_result(Text& out, std::string_view rule, std::string_view level,
                  std::string_view message, TextSet& rules) {
  if (rules.add(rule) == TextSet::absent) out.note_lack_of_memory();
  out << ",\n"
      << R"({"ruleId":)" << AsJson{rule} << R"(,"level":)" << AsJson{level} << R"(,"message":)";
  write_sarif_text(out, message);
  out << R"(,"locations":[{)";
}

void write_sarif_result(Text& out, std::string_view document, std::string_view level,
                        const hedge_error& error, TextSet& rules) {
  const bool has_id = error.finding != nullptr && *error.finding->rule != '\0';
  Text room;
  const std::string_view message =
      *error.message == '\0' ? shown_message(error, room) : error.message;
  start_result(out, has_id ? error.finding->rule : error.code, level, message, rules);
  write_physical_location(out, file_of(error, document), {error.line, error.column},
                          {error.end_line, error.end_column});
  if (*error.path != '\0') {
    out << R"(,"logicalLocations":[{"kind":"element","fullyQualifiedName":)" << AsJson{error.path}
        << "}]";
  }
  out << R"(}],"relatedLocations":[)";
  if (error.related_line != 0) {
    write_related(out, related_note(error), related_file_of(error, document),
                  {error.related_line, error.related_column});
  }
  if (*error.schema_file != '\0') {
    out << (error.related_line != 0 ? "," : "");
    write_related(out, schema_note(error), error.schema_file,
                  {error.schema_line, error.schema_column});
  }
  out << "]}";
}

void write_rule(Text& out, std::string_view id) {
  out << R"({"id":)" << AsJson{id} << R"(,"shortDescription":)";
  write_sarif_text(out, Message("XML validation: ", id).view());
  write_sarif_text(out << R"(,"fullDescription":)",
                   Message("The document has a fault of the kind ", Quoted{id}, ".").view());
  write_sarif_text(
      out << R"(,"help":)",
      "The message says what is wrong, and a related location shows the rule in the schema. "
      "errors.md, in the manual of hedgec, explains each code.");
  out << "}";
}

}  // namespace

void write_sarif_head(Text& out) {
  out << R"({"$schema":"https://json.schemastore.org/sarif-2.1.0.json","version":"2.1.0",)"
      << R"("runs":[{"columnKind":"unicodeCodePoints","results":[)";
}

void write_sarif(Text& out, const Result& result, TextSet& rules) {
  for (const hedge_error& warning : result.warnings)
    write_sarif_result(out, result.file, "warning", warning, rules);
  for (const hedge_error& error : result.errors)
    write_sarif_result(out, result.file, "error", error, rules);
  if (result.errors_omitted == 0) return;
  Text message;
  message << Counted{result.errors_omitted, "more error"} << " not shown; --max-errors=0 shows all";
  start_result(out, "errors-omitted", "note", message.view(), rules);
  write_physical_location(out, result.file, {});
  out << "}]}";
}

void write_sarif_tail(Text& out, const TextSet& rules) {
  Buffer<std::string_view> ids;
  for (std::uint32_t i = 0; i < rules.size(); ++i) {
    if (!ids.push(rules[i])) out.note_lack_of_memory();
  }
  std::ranges::sort(ids);
  out << "\n"
      << R"(],"tool":{"driver":{"name":"hedgec","version":)" << AsJson{version()}
      << R"(,"rules":[)";
  for (const std::string_view& id : ids) write_rule(out << (&id == ids.begin() ? "\n" : ",\n"), id);
  out << "]}}}]}\n";
}

}  // namespace hedge::cli
