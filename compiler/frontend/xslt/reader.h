// Reads XSLT's elements, wherever they stand: in a stylesheet, or in a rule set.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/frontend/xslt/stylesheet.h"
#include "compiler/source/xml_document.h"

namespace hedge::compiler::xslt {

bool is_xsl(XmlElement element, std::string_view local);
// Without white space at its ends, and empty if there is none.
std::string_view token_of(XmlElement element, std::string_view attribute);
// The static base URI of the expressions in a file.
std::string base_uri_of(const SourceFile& file);

// What a language that holds XSLT says about its expressions.
struct HostLanguage {
  xpath::Version version = xpath::Version::xpath31;  // unless an element of XSLT names one
  // In the host's own elements these come before the prefixes that are in scope, and in XSLT's
  // after.
  std::map<std::string, std::string> namespaces = {};
  std::map<std::string, std::string> last_resort_namespaces = {};
  // Is applied to the text of each expression.
  std::function<std::string(std::string_view)> substitute = {};
  // Is asked about each element in a body that is not XSLT's, and says whether it has read it.
  std::function<llvm::Expected<bool>(XmlElement, Body&)> read_instruction = {};
};

class StylesheetReader {
 public:
  StylesheetReader(Sources& sources, Stylesheet& stylesheet, HostLanguage host = {})
      : sources_(sources), stylesheet_(stylesheet), host_(std::move(host)) {}

  // Adds top-level elements to the stylesheet, with the modules that they name.
  llvm::Error add_declarations(const std::vector<XmlElement>& elements);
  llvm::Error add_module(FileId file);

  // These three fail if the element lacks the attribute.
  llvm::Expected<Expr> expression(XmlElement element, std::string_view attribute);
  llvm::Expected<Name> name(XmlElement element, std::string_view attribute);
  llvm::Expected<Variable> variable(XmlElement element, std::string_view select = "select");

  llvm::Expected<Body> body(XmlElement parent);
  llvm::Error add_instruction(XmlElement element, Body& body);

 private:
  using Context = std::shared_ptr<const xpath::StaticContext>;

  // read_expressions.cpp
  Context context_of(XmlElement element);
  llvm::Expected<XmlAttribute> required(XmlElement element, std::string_view attribute);
  llvm::Expected<std::optional<Expr>> optional_expression(XmlElement element,
                                                          std::string_view attribute);
  llvm::Expected<std::optional<xpath::SequenceType>> type_of(XmlElement element);
  llvm::Expected<Name> resolve(XmlElement element, std::string_view written);
  llvm::Expected<Name> mode(XmlElement element, std::string_view written);
  llvm::Expected<ValueTemplate> value_template(XmlElement element, std::string_view text);
  llvm::Expected<ValueTemplate> template_in(XmlElement element, std::string_view attribute,
                                            std::string_view otherwise = {});
  static llvm::Error check_attributes(XmlElement element);
  static bool is_yes(std::string_view value);
  // The nearest attribute such as `version`, which elements that are not XSLT's write with a
  // prefix.
  static std::optional<std::string_view> inherited(XmlElement element, std::string_view attribute);

  // read_instructions.cpp
  llvm::Error add_text(XmlElement parent, std::string_view text, Body& body);
  llvm::Error read_instruction(XmlElement element, Instruction& instruction);
  llvm::Error read_content(XmlElement element, Instruction& instruction);
  llvm::Error read_literal_element(XmlElement element, Instruction& instruction);
  llvm::Error read_named_node(XmlElement element, Instruction& instruction);
  llvm::Error read_choice(XmlElement element, Instruction& instruction);
  llvm::Error read_sorted(XmlElement element, Instruction& instruction);
  llvm::Error read_grouping(XmlElement element, Instruction& instruction);
  llvm::Error read_invocation(XmlElement element, Instruction& instruction);
  llvm::Error read_analysis(XmlElement element, Instruction& instruction);
  llvm::Expected<SortKey> sort_key(XmlElement element);
  llvm::Expected<std::vector<Variable>> parameters_of(XmlElement element);

  // read_declarations.cpp
  llvm::Expected<XmlElement> root_of(FileId file);
  llvm::Error flatten(const std::vector<XmlElement>& elements, std::set<FileId>& included,
                      std::vector<XmlElement>& declarations);
  llvm::Error add_declaration(XmlElement element);
  llvm::Error add_template(XmlElement element);
  llvm::Error add_function(XmlElement element);
  llvm::Error add_key(XmlElement element);
  llvm::Error add_mode(XmlElement element);
  llvm::Error add_space_rules(XmlElement element);
  // Fails if a module of this precedence has declared the same already.
  llvm::Error claim(XmlElement element, const std::string& what, const Name& name);

  Sources& sources_;
  Stylesheet& stylesheet_;
  HostLanguage host_;
  std::map<FileId, Context> last_contexts_;
  std::map<FileId, std::unique_ptr<XmlDocument>> documents_;
  std::vector<FileId> open_modules_;
  std::size_t module_count_ = 0;
  unsigned precedence_ = 0;
  std::map<std::string, Location> claims_;  // of the current precedence
};

}  // namespace hedge::compiler::xslt
