// The Schematron Validation Report Language (ISO/IEC 19757-3, annex D). Findings come in document
// order, so a pattern or a rule is announced again whenever another has come between.
#include <cstring>

#include "runtime/cli/report.h"

namespace hedge::cli {
namespace {

// An empty one is left out.
void write_svrl_attribute(Text& out, std::string_view name, std::string_view value) {
  if (!value.empty()) out << " " << name << "=\"" << AsXml{value} << "\"";
}

void write_svrl_notes(Text& out, const hedge_finding& finding) {
  for (const hedge_note& note : std::span(finding.diagnostics, finding.diagnostic_count)) {
    write_svrl_attribute(out << "    <svrl:diagnostic-reference", "diagnostic", note.id);
    write_svrl_attribute(out << "><svrl:text", "xml:lang", note.language);
    out << ">" << AsXml{note.text} << "</svrl:text></svrl:diagnostic-reference>\n";
  }
  for (const hedge_note& note : std::span(finding.properties, finding.property_count)) {
    write_svrl_attribute(out << "    <svrl:property-reference", "property", note.id);
    write_svrl_attribute(out, "role", note.role);
    write_svrl_attribute(out, "scheme", note.scheme);
    // The serializer wrote it, so it is well-formed, and the document's text in it is escaped.
    out << "><svrl:text>" << note.text << "</svrl:text></svrl:property-reference>\n";
  }
}

void announce_rule(Text& out, const hedge_finding& finding, const hedge_finding* last) {
  const auto differs = [&](const char* hedge_finding::* field) {
    return last == nullptr || std::strcmp(last->*field, finding.*field) != 0;
  };
  const bool is_new_pattern = differs(&hedge_finding::pattern) ||
                              differs(&hedge_finding::pattern_name) ||
                              differs(&hedge_finding::document);
  if (is_new_pattern) {
    write_svrl_attribute(out << "  <svrl:active-pattern", "id", finding.pattern);
    write_svrl_attribute(out, "name", finding.pattern_name);
    write_svrl_attribute(out, "documents", finding.document);
    out << "/>\n";
  }
  if (is_new_pattern || differs(&hedge_finding::context) || differs(&hedge_finding::location)) {
    write_svrl_attribute(out << "  <svrl:fired-rule", "context", finding.context);
    write_svrl_attribute(out, "id", finding.context_id);
    out << "/>\n";
  }
}

// Any other error is shown as a failed assertion, so that no report of a bad document is empty.
hedge_finding finding_of(const hedge_error& error, bool is_warning) {
  const bool is_finding =
      error.finding != nullptr && !std::string_view(error.code).starts_with("rule-");
  if (is_finding) return *error.finding;
  const char* const level = is_warning ? "warning" : "fatal";
  const char* const location = error.finding != nullptr ? error.finding->location
                               : *error.path == '\0'    ? "/"
                                                        : error.path;
  return {error.code, level, level, "", "", location, "", "/", "", "", "", nullptr, nullptr, 0, 0};
}

}  // namespace

void write_svrl(Text& out, const Result& result) {
  out << R"(<svrl:schematron-output xmlns:svrl="http://purl.oclc.org/dsdl/svrl" title=")"
      << AsXml{result.file} << "\">\n";
  if (result.errors_omitted != 0) {
    out << "  <svrl:text>" << Counted{result.errors_omitted, "more error"}
        << " not shown</svrl:text>\n";
  }
  hedge_finding last{};
  for (const bool is_warning : {false, true}) {
    for (const hedge_error& error : is_warning ? result.warnings : result.errors) {
      const hedge_finding finding = finding_of(error, is_warning);
      announce_rule(out, finding, last.context == nullptr ? nullptr : &last);
      last = finding;
      const char* const name =
          std::string_view(error.code) == "successful-report" ? error.code : "failed-assert";
      out << "  <svrl:" << name << " test=\"" << AsXml{finding.test} << "\"";
      write_svrl_attribute(out, "location", finding.location);
      write_svrl_attribute(out, "id", finding.rule);
      write_svrl_attribute(out, "flag", finding.flag);
      write_svrl_attribute(out, "role", finding.role);
      write_svrl_notes(out << ">\n", finding);
      write_svrl_attribute(out << "    <svrl:text", "see", finding.see);
      out << ">" << AsXml{error.message} << "</svrl:text>\n  </svrl:" << name << ">\n";
    }
  }
  // The language asks for at least one pattern.
  if (last.context == nullptr)
    out << "  <svrl:active-pattern/>\n  <svrl:fired-rule context=\"/\"/>\n";
  out << "</svrl:schematron-output>\n";
}

}  // namespace hedge::cli
