#include "compiler/frontend/schematron/assertions.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

#include "compiler/frontend/xslt/expressions.h"
#include "runtime/support/characters.h"

namespace hedge::compiler::schematron {
namespace {

using xpath::EntryId;
using xpath::Expr;
using xslt::InstructionKind;

// Nothing if the element's attributes do not say how grave its findings are.
std::optional<bool> says_warning(XmlElement element, const Parameters& parameters) {
  constexpr llvm::StringRef mild =
      "warn warning warnings caution info information informational informative nonfatal hint note "
      "notice";
  constexpr llvm::StringRef grave = "error errors fatal fatalerror critical";
  std::optional<bool> answer;
  for (const char* const attribute : {"flag", "role", "severity"}) {
    std::string word =
        llvm::StringRef(substitute(token_of(element, attribute), parameters)).lower();
    std::erase_if(word, [](char c) { return !llvm::isAlpha(c); });
    if (llvm::is_contained(llvm::split(mild, ' '), word)) return true;
    if (llvm::is_contained(llvm::split(grave, ' '), word)) answer = false;
  }
  return answer;
}

std::string_view language_of(XmlElement element) {
  for (std::optional<XmlElement> at = element; at; at = at->parent()) {
    if (const auto language = at->attribute("lang", xml_namespace)) return *language;
  }
  return "";
}

}  // namespace

rules::TextId RuleWriter::text(std::string_view text) {
  const auto [entry, added] =
      texts_.try_emplace(text, static_cast<rules::TextId>(arrays.text.size()));
  if (added) {
    llvm::append_range(arrays.text, text);
    arrays.text.push_back('\0');
  }
  return entry->second;
}

rules::Place RuleWriter::place(Location location) {
  return {text(sources[location.file].path), location.line, location.column};
}

std::string collapsed(std::string_view text) {
  std::string result;
  for (const char c : trim(text)) {
    if (!is_space(c) || result.back() != ' ') result += is_space(c) ? ' ' : c;
  }
  return result;
}

llvm::Expected<bool> read_value_of(xslt::StylesheetReader& reader, XmlElement element,
                                   xslt::Body& body) {
  const bool is_name = is_schematron(element, "name");
  if (!is_name && !is_schematron(element, "value-of")) return false;
  const Location location = element.location();
  Expr select = xslt::expand(location, "name()");
  if (!is_name || element.attribute("path")) {
    HEDGE_TRY(select, reader.expression(element, is_name ? "path" : "select"));
  }
  // The processors in use differ on whether `path` gives a name or a value. An element has a name.
  if (is_name && element.attribute("path")) {
    select = xslt::expand(location, "$_1 ! (if (. instance of element()) then name() else .)",
                          std::move(select));
  }
  body.push_back({.kind = InstructionKind::value_of,
                  .location = location,
                  .select = std::move(select),
                  .value = {xslt::string_literal(" ")}});
  return true;
}

llvm::Expected<EntryId> AssertionCompiler::add(Expr expr) {
  HEDGE_TRY(expr, lowering_.expression(std::move(expr), {}));
  return writer_.builder.add(expr, scope_);
}

// In a message, other elements such as `emph` stand for their content.
llvm::Error AssertionCompiler::read_text(XmlElement parent, xslt::Body& body, std::string& fixed) {
  for (const XmlContent& part : parent.content()) {
    if (!part.element) {
      body.push_back({.kind = InstructionKind::text,
                      .location = parent.location(),
                      .value = {xslt::string_literal(part.text)}});
      fixed += part.text;
      continue;
    }
    const XmlElement child = *part.element;
    if (is_schematron(child, "include"))
      return error_at(child.location(), "'include' is not supported in a text");
    if (is_schematron(child, "name") || is_schematron(child, "value-of") ||
        child.uri() == xsl_namespace ||
        (!is_schematron_namespace(child.uri()) && parent.local() == "property")) {
      HEDGE_CHECK(reader_.add_instruction(child, body));
    } else {
      HEDGE_CHECK(read_text(child, body, fixed));
    }
  }
  return llvm::Error::success();
}

llvm::Expected<rules::Wording> AssertionCompiler::wording_of(XmlElement element, bool is_markup) {
  xslt::Body body;
  std::string fixed;
  HEDGE_CHECK(read_text(element, body, fixed));
  rules::Wording wording{writer_.text(collapsed(fixed)), none<EntryId>};
  const auto is_fixed = [](const xslt::Instruction& part) {
    return part.kind == InstructionKind::text;
  };
  if (!is_markup && element.children().empty() && llvm::all_of(body, is_fixed)) return wording;
  HEDGE_TRY(Expr content, lowering_.body(body, {}));
  content = xslt::expand(
      element.location(),
      is_markup ? "serialize(op:nodes(op:document($_1)))" : "normalize-space(op:join($_1, ''))",
      std::move(content));
  HEDGE_TRY(wording.computed, writer_.builder.add(content, scope_));
  return wording;
}

llvm::Expected<Slice> AssertionCompiler::notes_of(XmlElement assertion, bool are_properties) {
  const ElementsById& known = are_properties ? set_.properties : set_.diagnostics;
  llvm::SmallVector<llvm::StringRef> ids;
  llvm::SplitString(token_of(assertion, are_properties ? "properties" : "diagnostics"), ids);
  std::vector<rules::Note> notes;
  for (const std::string_view id : ids) {
    const auto found = known.find(id);
    if (found == known.end()) {
      writer_.sources.warn(
          {assertion.location(),
           format("there is no {0} '{1}'", are_properties ? "property" : "diagnostic", id)});
      continue;
    }
    const XmlElement element = found->second;
    HEDGE_TRY(const rules::Wording text, wording_of(element, are_properties));
    notes.push_back({writer_.text(id), writer_.text(language_of(element)),
                     writer_.text(token_of(element, "role")),
                     writer_.text(token_of(element, "scheme")), text});
  }
  return append_all(writer_.arrays.notes, notes);
}

llvm::Expected<rules::Assertion> AssertionCompiler::compile(XmlElement assertion, Expr test,
                                                            const Rule& rule,
                                                            const Pattern& pattern) {
  const auto own_or_rules = [&](const char* attribute) {
    const XmlElement owner = assertion.attribute(attribute) ? assertion : rule.element;
    return writer_.text(substitute(owner.attribute(attribute).value_or(""), pattern.parameters));
  };
  rules::Assertion record{};
  HEDGE_TRY(record.test, add(std::move(test)));
  record.is_report = assertion.local() == "report" ? 1 : 0;
  record.is_warning =
      says_warning(assertion, pattern.parameters)
              .value_or(says_warning(rule.element, pattern.parameters).value_or(false))
          ? 1
          : 0;
  record.id = writer_.text(substitute(assertion.attribute("id").value_or(""), pattern.parameters));
  record.flag = own_or_rules("flag");
  record.role = own_or_rules("role");
  record.see = own_or_rules("see");
  record.written_test =
      writer_.text(collapsed(substitute(token_of(assertion, "test"), pattern.parameters)));
  HEDGE_TRY(record.message, wording_of(assertion, false));
  record.subject = none<EntryId>;
  if (const XmlElement owner = assertion.attribute("subject") ? assertion : rule.element;
      owner.attribute("subject")) {
    HEDGE_TRY(Expr subject, reader_.expression(owner, "subject"));
    HEDGE_TRY(record.subject, add(xslt::expand(owner.location(), "head($_1)", std::move(subject))));
  }
  HEDGE_TRY(record.diagnostics, notes_of(assertion, false));
  HEDGE_TRY(record.properties, notes_of(assertion, true));
  record.place = writer_.place(assertion.location());
  return record;
}

}  // namespace hedge::compiler::schematron
