// The formats for programs: JSON lines, SARIF 2.1.0 and JUnit's XML.
#include <algorithm>
#include <cstdio>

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

void write_json_error(Text& out, const hedge_error& error) {
  out << R"({"line":)" << error.line << R"(,"column":)" << error.column << R"(,"path":)"
      << AsJson{error.path} << R"(,"code":)" << AsJson{error.code} << R"(,"message":)"
      << AsJson{error.message} << R"(,"expected":)";
  write_json_list(out, {error.expected, error.expected_count});
  if (error.related_line != 0) {
    out << R"(,"related":{"line":)" << error.related_line << R"(,"column":)" << error.related_column
        << "}";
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
  out << "}";
}

void write_json_errors(Text& out, std::span<const hedge_error> errors, bool is_first) {
  for (const hedge_error& error : errors) {
    write_json_error(out << (is_first ? "" : ","), error);
    is_first = false;
  }
}

void write_uri(Text& out, std::string_view path) {
  if (path.starts_with('/')) out << "file://";
  for (const char& byte : path) {
    const bool is_letter = (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z';
    if (is_letter || std::string_view("0123456789/.-_~").find(byte) != std::string_view::npos) {
      out << std::string_view(&byte, 1);
    } else {
      char escape[4];
      std::snprintf(escape, sizeof escape, "%%%02X", static_cast<unsigned char>(byte));
      out << escape;
    }
  }
}

void write_physical_location(Text& out, std::string_view file, std::uint64_t line,
                             std::uint64_t column) {
  out << R"("physicalLocation":{"artifactLocation":{"uri":")";
  write_uri(out, file);
  out << R"("})";
  if (line != 0) {
    out << R"(,"region":{"startLine":)" << line << R"(,"startColumn":)"
        << std::max<std::uint64_t>(column, 1) << "}";
  }
  out << "}";
}

void write_sarif_result(Text& out, std::string_view file, std::string_view level,
                        const hedge_error& error) {
  out << ",\n"
      << R"({"ruleId":)" << AsJson{error.code} << R"(,"level":)" << AsJson{level}
      << R"(,"message":{"text":)" << AsJson{error.message} << R"(},"locations":[{)";
  write_physical_location(out, file, error.line, error.column);
  if (*error.path != '\0') {
    out << R"(,"logicalLocations":[{"kind":"element","fullyQualifiedName":)" << AsJson{error.path}
        << "}]";
  }
  out << R"(}],"relatedLocations":[)";
  if (error.related_line != 0) {
    out << R"({"message":{"text":)" << AsJson{related_note(error)} << "},";
    write_physical_location(out, file, error.related_line, error.related_column);
    out << "}";
  }
  if (*error.schema_file != '\0') {
    out << (error.related_line != 0 ? "," : "") << R"({"message":{"text":)"
        << AsJson{schema_note(error)} << "},";
    write_physical_location(out, error.schema_file, error.schema_line, error.schema_column);
    out << "}";
  }
  out << "]}";
}

void write_junit_lines(Text& out, std::string_view file, std::string_view label,
                       std::span<const hedge_error> errors) {
  for (const hedge_error& error : errors) {
    out << AsXml{file};
    if (error.line != 0) out << ":" << error.line << ":" << error.column;
    out << ": " << label << ": " << AsXml{error.message} << "\n";
  }
}

}  // namespace

std::uint64_t VerdictCounts::total() const {
  std::uint64_t sum = 0;
  for (const std::uint64_t count : counts) sum += count;
  return sum;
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
  write_json_errors(out, result.errors, result.is_first_part);
  if (!result.is_last_part) return;
  out << "]";
  if (!result.is_first_part) write_verdict();
  if (result.errors_omitted != 0) out << R"(,"errors_omitted":)" << result.errors_omitted;
  if (!result.warnings.empty()) {
    write_json_errors(out << R"(,"warnings":[)", result.warnings, true);
    out << "]";
  }
  out << "}\n";
}

void write_sarif_head(Text& out) {
  out << R"({"$schema":"https://json.schemastore.org/sarif-2.1.0.json","version":"2.1.0",)"
      << R"("runs":[{"tool":{"driver":{"name":"hedgec","version":)" << AsJson{version()}
      << R"(}},"columnKind":"unicodeCodePoints","results":[)";
}

void write_sarif(Text& out, const Result& result) {
  for (const hedge_error& warning : result.warnings) {
    write_sarif_result(out, result.file, "warning", warning);
  }
  for (const hedge_error& error : result.errors) {
    write_sarif_result(out, result.file, "error", error);
  }
  if (result.errors_omitted == 0) return;
  out << ",\n"
      << R"({"ruleId":"errors-omitted","level":"note","message":{"text":")"
      << Counted{result.errors_omitted, "more error"}
      << R"( not shown; --max-errors=0 shows all"},"locations":[{)";
  write_physical_location(out, result.file, 0, 0);
  out << "}]}";
}

void write_sarif_tail(Text& out) { out << "\n]}]}\n"; }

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
