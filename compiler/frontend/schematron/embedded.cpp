// Rules in a grammar: anywhere in RELAX NG, and in XSD's appinfo. All of them make one rule set, in
// XPath 2 and later unless a whole schema among them names another binding.
#include <llvm/ADT/STLExtras.h>

#include <set>

#include "compiler/frontend/relaxng/read_relaxng.h"
#include "compiler/frontend/schematron/assemble.h"
#include "runtime/support/characters.h"

namespace hedge::compiler::schematron {
namespace {

bool is_rule_namespace(std::string_view uri) {
  return is_schematron_namespace(uri) || uri == xsl_namespace;
}

// Most grammars have no rules, and are not read a second time. A NUL is a sign of UTF-16.
bool may_have_rules(std::string_view bytes) {
  return bytes.find("schematron") != std::string_view::npos ||
         bytes.substr(0, 4).find('\0') != std::string_view::npos;
}

void collect(XmlElement element, std::vector<XmlElement>& found) {
  const std::string_view name = element.local();
  if (is_schematron_namespace(element.uri()) ||
      (element.uri() == xsl_namespace && (name == "key" || name == "function"))) {
    found.push_back(element);
  } else if (name != "documentation") {
    for (const XmlElement child : element.children()) collect(child, found);
  }
}

void write_markup(XmlElement element, std::string& out) {
  out.append("<").append(element.local());
  for (const XmlAttribute& attribute : element.attributes()) {
    out.append(1, '\0').append(attribute.local).append("=").append(attribute.value);
  }
  out += '\1';
  for (const XmlContent& part : element.content()) {
    if (part.element) write_markup(*part.element, out);
    out += trim(part.text);
  }
  out += '\2';
}

// A grammar repeats a pattern at each definition that it is about.
void drop_repeats(std::vector<XmlElement>& elements) {
  std::set<std::pair<std::string, std::map<std::string, std::string>>> seen;
  llvm::erase_if(elements, [&](XmlElement element) {
    std::string markup;
    write_markup(element, markup);
    return !seen.emplace(std::move(markup), element.bindings()).second;
  });
}

llvm::Expected<XmlElement> annotated_root(Sources& sources, FileId file, Elements& elements,
                                          RuleSet& rule_set) {
  const std::string_view bytes = sources[file].bytes;
  const std::size_t first =
      bytes.find_first_not_of(std::string_view(" \t\r\n\0\xef\xbb\xbf\xfe\xff", 10));
  if (first != std::string_view::npos && bytes[first] == '<') return elements.root_of(file);
  HEDGE_TRY(auto document, read_compact_annotations(sources, file, is_rule_namespace));
  return rule_set.documents.emplace_back(std::move(document))->root();
}

llvm::Expected<std::vector<XmlElement>> collect_all(Sources& sources, std::span<const FileId> files,
                                                    Elements& elements, RuleSet& rule_set) {
  std::vector<XmlElement> found;
  for (const FileId file : files) {
    if (!may_have_rules(sources[file].bytes)) continue;
    HEDGE_TRY(const XmlElement root, annotated_root(sources, file, elements, rule_set));
    collect(root, found);
  }
  return found;
}

bool holds_rules(XmlElement element) {
  return is_schematron_namespace(element.uri()) && element.local() != "ns" &&
         element.local() != "title";
}

// Schematron 1.5 in an XSD dates from when validators did not run it, and often does not mean what
// it says. Whoever merely imports such a schema has not asked for its rules.
llvm::Error drop_imported_old_rules(Sources& sources, std::span<const FileId> given,
                                    Elements& elements, std::vector<XmlElement>& found) {
  const auto foreign_namespace = [](XmlElement element) {
    if (element.uri() != old_namespace) return std::string_view();
    while (element.parent()) element = *element.parent();
    return element.uri() == xsd_namespace ? token_of(element, "targetNamespace") : "";
  };
  if (llvm::all_of(found, [&](XmlElement element) { return foreign_namespace(element).empty(); })) {
    return llvm::Error::success();
  }
  std::set<std::string_view> own = {""};
  for (const FileId file : given) {
    HEDGE_TRY(const XmlElement root, elements.root_of(file));
    own.insert(token_of(root, "targetNamespace"));
  }
  std::set<std::string_view> dropped;
  llvm::erase_if(found, [&](XmlElement element) {
    const std::string_view uri = foreign_namespace(element);
    if (own.contains(uri)) return false;
    if (holds_rules(element) && dropped.insert(uri).second) {
      sources.warn({element.location(),
                    format("the Schematron 1.5 rules of the imported namespace '{0}' are not run; "
                           "to run them, give its schema too",
                           uri)});
    }
    return true;
  });
  return llvm::Error::success();
}

}  // namespace

std::optional<Location> find_embedded_rule(Sources& sources, std::span<const FileId> files) {
  RuleSet rule_set;
  Elements elements(sources, rule_set.documents);
  const auto found = llvm::expectedToOptional(collect_all(sources, files, elements, rule_set));
  for (const XmlElement element : found.value_or(std::vector<XmlElement>())) {
    if (holds_rules(element)) return element.location();
  }
  return std::nullopt;
}

llvm::Expected<std::optional<RuleSet>> read_embedded_rules(Sources& sources,
                                                           std::span<const FileId> files,
                                                           std::span<const FileId> given,
                                                           std::string_view phase) {
  RuleSet rule_set;
  Elements elements(sources, rule_set.documents);
  HEDGE_TRY(std::vector<XmlElement> found, collect_all(sources, files, elements, rule_set));
  HEDGE_CHECK(drop_imported_old_rules(sources, given, elements, found));
  if (llvm::none_of(found, holds_rules)) return std::nullopt;
  drop_repeats(found);
  PhaseChoice choice{phase};
  for (const XmlElement element : found) {
    if (!is_schematron(element, "schema")) continue;
    choice = {phase, token_of(element, "defaultPhase"), element.location()};
    if (!element.attribute("queryBinding")) continue;
    HEDGE_TRY(rule_set.is_xpath_1, is_xpath_1_binding(element));
  }
  HEDGE_TRY(const std::vector<XmlElement> members, elements.members_of_schema(found));
  HEDGE_CHECK(assemble(sources, elements, members, choice, rule_set));
  return rule_set;
}

}  // namespace hedge::compiler::schematron
