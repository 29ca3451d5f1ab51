// The settings that decide what a schema's files mean.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include "compiler/source/sources.h"
#include "runtime/format/value_tables.h"

namespace hedge::compiler {

// Which Schematron rules belong to a schema.
enum class RuleUse : std::uint8_t {
  all,
  given_only,  // not those that are embedded in a grammar, or that a document names
  left_out,    // none, with a warning: for questions about the grammar
};

struct LoadOptions {
  std::uint32_t max_nesting = default_max_nesting;
  bool java_escapes = false;  // patterns may escape any punctuation
  bool id_checks = true;      // those of RELAX NG's DTD compatibility
  // Without one, a schema is XSD 1.0 unless it asks for 1.1 or has something that only 1.1 has.
  std::optional<XsdVersion> xsd_version = {};
  RuleUse rules = RuleUse::all;
  std::string phase = {};                              // empty for each rule set's default
  std::map<std::string, std::string> parameters = {};  // in place of the rule sets' variables
  bool optimizes_rules = true;                         // false gives the slow and obvious twin
  bool keeps_outline = false;                          // see Schema::outline

  // Part of a schema's key in the cache, so it must tell apart any two values of every member.
  std::string cache_key() const {
    std::string key = format("{0} {1} {2} {3}", max_nesting, java_escapes, id_checks,
                             xsd_version ? static_cast<int>(*xsd_version) : -1);
    key += format(" {0} {1} {2}", static_cast<int>(rules), optimizes_rules, phase);
    for (const auto& [name, value] : parameters)
      key += format(" {0} {1} {2}={3}", name.size(), value.size(), name, value);
    return key;
  }
};

}  // namespace hedge::compiler
