// A Schematron schema (ISO/IEC 19757-3, or 1.5) with its files joined, its abstract patterns and
// rules written out, and one phase chosen. Expressions are still text, in the elements that hold
// them.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/source/xml_document.h"

namespace hedge::compiler::schematron {

bool is_schematron_namespace(std::string_view uri);

// Those of an abstract pattern, by name.
using Parameters = std::map<std::string, std::string, std::less<>>;

// Puts each parameter's value in the place of its $name.
std::string substitute(std::string_view text, const Parameters& parameters);

struct Rule {
  XmlElement element;
  std::vector<XmlElement> body = {};  // its variables and assertions, with those that it extends
};

struct Pattern {
  XmlElement element;
  std::optional<XmlElement> documents = {};  // the element with that attribute
  Parameters parameters = {};
  std::vector<XmlElement> variables = {};
  std::vector<Rule> rules = {};
};

using ElementsById = std::map<std::string, XmlElement, std::less<>>;

struct RuleSet {
  bool is_xpath_1 = false;
  std::map<std::string, std::string, std::less<>> namespaces;
  std::vector<XmlElement> variables;  // of the schema
  std::vector<XmlElement> phase_variables;
  std::vector<std::string> phases;
  std::vector<Pattern> patterns;  // the active ones
  ElementsById diagnostics;
  ElementsById properties;
  std::vector<XmlElement> declarations;                 // XSLT's, and the keys of Schematron 1.5
  std::vector<std::unique_ptr<XmlDocument>> documents;  // they hold all the elements
};

// The patterns of `phase` are active: "#ALL", a phase's id, or else the default. A rule set that
// has no phase of that id takes its default too, since the phase may be meant for another one.
llvm::Expected<RuleSet> read_rule_set(Sources& sources, FileId file, std::string_view phase);

// The place of the first rule in the annotations of a grammar's files.
std::optional<Location> find_embedded_rule(Sources& sources, std::span<const FileId> files);

// The rules in the annotations of a grammar's files, if there are any. `given` are the files that
// the user named.
llvm::Expected<std::optional<RuleSet>> read_embedded_rules(Sources& sources,
                                                           std::span<const FileId> files,
                                                           std::span<const FileId> given,
                                                           std::string_view phase);

}  // namespace hedge::compiler::schematron
