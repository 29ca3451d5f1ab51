// The formats for programs: JSON lines and JUnit's XML.
#include "runtime/cli/report.h"

namespace hedge::cli {
namespace {

void write_json_list(Text& out, std::span<const char* const> texts) {
  out << "[";
  for (const char* const& text : texts) out << (&text == texts.data() ? "" : ",") << AsJson{text};
  out << "]";
}

// An empty one is left out.
void write_json_field(Text& out, std::string_view name, std::string_view text) {
  if (!text.empty()) out << ",\"" << name << "\":" << AsJson{text};
}

void write_json_notes(Text& out, std::string_view name, std::span<const hedge_note> notes) {
  if (notes.empty()) return;
  out << ",\"" << name << "\":[";
  for (const hedge_note& note : notes) {
    out << (&note == notes.data() ? "" : ",") << R"({"id":)" << AsJson{note.id} << R"(,"text":)"
        << AsJson{note.text};
    write_json_field(out, "language", note.language);
    write_json_field(out, "role", note.role);
    write_json_field(out, "scheme", note.scheme);
    out << "}";
  }
  out << "]";
}

void write_json_finding(Text& out, const hedge_finding& finding) {
  write_json_field(out, "rule", finding.rule);
  write_json_field(out, "flag", finding.flag);
  write_json_field(out, "role", finding.role);
  write_json_field(out, "see", finding.see);
  write_json_field(out, "test", finding.test);
  write_json_field(out, "other_document", finding.document);
  write_json_notes(out, "diagnostics", {finding.diagnostics, finding.diagnostic_count});
  write_json_notes(out, "properties", {finding.properties, finding.property_count});
}

void write_json_members(Text& out, const hedge_error& error, std::string_view document) {
  out << R"("line":)" << error.line << R"(,"column":)" << error.column << R"(,"path":)"
      << AsJson{error.path} << R"(,"code":)" << AsJson{error.code} << R"(,"message":)"
      << AsJson{error.message} << R"(,"expected":)";
  write_json_list(out, {error.expected, error.expected_count});
  if (error.related_line != 0) {
    out << R"(,"related":{"line":)" << error.related_line << R"(,"column":)"
        << error.related_column;
    if (*error.file != '\0' || *error.related_file != '\0') {
      write_json_field(out, "file", related_file_of(error, document));
    }
    out << "}";
  }
  if (*error.schema_file != '\0') {
    out << R"(,"schema":{"file":)" << AsJson{error.schema_file} << R"(,"line":)"
        << error.schema_line << R"(,"column":)" << error.schema_column << "}";
  }
  if (error.offset != HEDGE_NO_OFFSET) {
    out << R"(,"offset":)" << error.offset << R"(,"end_offset":)" << error.end_offset;
  }
  out << R"(,"end_line":)" << error.end_line << R"(,"end_column":)" << error.end_column;
  write_json_field(out, "value", error.value);
  if (error.finding != nullptr) write_json_finding(out, *error.finding);
}

void write_json_errors(Text& out, std::span<const hedge_error> errors, std::string_view document,
                       bool is_first) {
  for (const hedge_error& error : errors) {
    write_json_error(out << (is_first ? "" : ","), error, document);
    is_first = false;
  }
}

void write_junit_lines(Text& out, std::string_view file, std::string_view label,
                       std::span<const hedge_error> errors) {
  for (const hedge_error& error : errors) {
    out << AsXml{file_of(error, file)};
    if (error.line != 0) out << ":" << error.line << ":" << error.column;
    Text room;
    out << ": " << label << ": " << AsXml{shown_message(error, room)} << "\n";
  }
}

}  // namespace

std::uint64_t VerdictCounts::total() const {
  std::uint64_t sum = 0;
  for (const std::uint64_t count : counts) sum += count;
  return sum;
}

void write_json_error(Text& out, const hedge_error& error, std::string_view document) {
  write_json_members(out << "{", error, document);
  write_json_field(out, "file", error.file);
  out << "}";
}

void write_json(Text& out, const Result& result) {
  const auto write_verdict = [&] {
    out << R"(,"verdict":)" << AsJson{hedge_verdict_name(result.verdict)};
  };
  if (result.is_first_part) {
    out << R"({"file":)" << AsJson{result.file};
    if (result.is_last_part) write_verdict();
    out << R"(,"errors":[)";
  }
  write_json_errors(out, result.errors, result.file, result.is_first_part);
  if (!result.is_last_part) return;
  out << "]";
  if (!result.is_first_part) write_verdict();
  if (result.errors_omitted != 0) out << R"(,"errors_omitted":)" << result.errors_omitted;
  if (!result.warnings.empty()) {
    write_json_errors(out << R"(,"warnings":[)", result.warnings, result.file, true);
    out << "]";
  }
  out << "}\n";
}

void write_json_lines(Text& out, const Result& result) {
  const auto write_lines = [&](std::span<const hedge_error> errors, std::string_view severity) {
    for (const hedge_error& error : errors) {
      out << R"({"file":)" << AsJson{file_of(error, result.file)};
      if (*error.file != '\0') write_json_field(out, "document", result.file);
      write_json_field(out, "severity", severity);
      write_json_members(out << ",", error, result.file);
      out << "}\n";
    }
  };
  write_lines(result.warnings, "warning");
  write_lines(result.errors, "error");
}

void write_junit_head(Text& out, const VerdictCounts& verdicts, double seconds) {
  const std::uint64_t failures = verdicts.counts[HEDGE_INVALID] + verdicts.counts[HEDGE_MALFORMED];
  out << R"(<?xml version="1.0" encoding="UTF-8"?>)" << "\n";
  for (const std::string_view element : {"testsuites", "testsuite"}) {
    out << "<" << element << R"( name="hedgec" tests=")" << verdicts.total() << R"(" failures=")"
        << failures << R"(" errors=")" << verdicts.total() - verdicts.counts[HEDGE_VALID] - failures
        << R"(" time=")" << Decimal{seconds, 3} << "\">\n";
  }
}

// A document that was judged and found wanting is a failure; one that was not judged is an error.
void write_junit(Text& out, const Result& result) {
  out << R"(<testcase classname="hedgec" name=")" << AsXml{result.file} << "\">";
  if (result.verdict != HEDGE_VALID) {
    const std::string_view element =
        exit_for(result.verdict) == Exit::invalid ? "failure" : "error";
    out << "<" << element << R"( type=")" << hedge_verdict_name(result.verdict) << R"(" message=")"
        << AsXml{result.errors.empty() ? "" : result.errors.front().message} << "\">";
    write_junit_lines(out, result.file, "error", result.errors);
    if (result.errors_omitted != 0) {
      out << Counted{result.errors_omitted, "more error"} << " not shown\n";
    }
    out << "</" << element << ">";
  }
  if (!result.warnings.empty()) {
    out << "<system-err>";
    write_junit_lines(out, result.file, "warning", result.warnings);
    out << "</system-err>";
  }
  out << "</testcase>\n";
}

void write_junit_tail(Text& out) { out << "</testsuite>\n</testsuites>\n"; }

}  // namespace hedge::cli
