// Compiles what an assertion tests, and all that its findings say.
#pragma once

#include <llvm/ADT/StringMap.h>

#include <string_view>

#include "compiler/frontend/schematron/elements.h"
#include "compiler/frontend/xslt/lowering.h"
#include "compiler/support/index_vector.h"
#include "runtime/rules/format.h"

namespace hedge::compiler::schematron {

// What all the rule sets of a schema are written into.
class RuleWriter {
 public:
  RuleWriter(Sources& all_sources, bool optimizes)
      : sources(all_sources), builder({.optimizes = optimizes}), files(all_sources) {}

  rules::TextId text(std::string_view text);
  rules::Place place(Location location);

  Sources& sources;
  xpath::ProgramBuilder builder;
  xslt::EmbeddedFiles files;
  rules::RuleArrays<Vector> arrays;

 private:
  llvm::StringMap<rules::TextId> texts_;
};

// With single spaces between its words.
std::string collapsed(std::string_view text);

// For HostLanguage::read_instruction: reads `value-of` and `name`.
llvm::Expected<bool> read_value_of(xslt::StylesheetReader& reader, XmlElement element,
                                   xslt::Body& body);

class AssertionCompiler {
 public:
  AssertionCompiler(RuleWriter& writer, const RuleSet& rule_set, xslt::StylesheetReader& reader,
                    xslt::Lowering& lowering, const xpath::Scope& scope)
      : writer_(writer), set_(rule_set), reader_(reader), lowering_(lowering), scope_(scope) {}

  llvm::Expected<rules::Assertion> compile(XmlElement assertion, xpath::Expr test, const Rule& rule,
                                           const Pattern& pattern);

 private:
  llvm::Expected<xpath::EntryId> add(xpath::Expr expr);
  llvm::Error read_text(XmlElement parent, xslt::Body& body, std::string& fixed);
  llvm::Expected<rules::Wording> wording_of(XmlElement element, bool is_markup);
  llvm::Expected<Slice> notes_of(XmlElement assertion, bool are_properties);

  RuleWriter& writer_;
  const RuleSet& set_;
  xslt::StylesheetReader& reader_;
  xslt::Lowering& lowering_;
  const xpath::Scope& scope_;
};

}  // namespace hedge::compiler::schematron
