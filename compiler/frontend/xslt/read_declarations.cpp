// The top-level elements of a stylesheet and of its modules. Imported modules are read first, so a
// declaration takes the place of any earlier one of its name.
#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/ScopeExit.h>
#include <llvm/ADT/StringExtras.h>

#include "compiler/frontend/xslt/expressions.h"
#include "compiler/frontend/xslt/reader.h"
#include "compiler/source/nesting.h"
#include "compiler/source/xml_entities.h"

namespace hedge::compiler::xslt {
namespace {

llvm::SmallVector<llvm::StringRef> words_of(std::string_view list) {
  llvm::SmallVector<llvm::StringRef> words;
  llvm::SplitString(list, words);
  return words;
}

bool is_module(XmlElement root) { return is_xsl(root, "stylesheet") || is_xsl(root, "transform"); }

}  // namespace

llvm::Expected<XmlElement> StylesheetReader::root_of(FileId file) {
  HEDGE_CHECK(check_nesting(sources_, open_modules_.size(), {file}));
  HEDGE_CHECK(check_copies(sources_, ++module_count_, {file}));
  if (llvm::is_contained(open_modules_, file))
    return error_at({file}, "the stylesheet includes itself");
  std::unique_ptr<XmlDocument>& document = documents_[file];
  if (document == nullptr) {
    HEDGE_TRY(document, read_xml_with_entities(sources_, file));
  }
  const XmlElement root = document->root();
  if (!is_module(root) && !root.attribute("version", xsl_namespace)) {
    return error_at(root.location(), "the root of a stylesheet must be xsl:stylesheet");
  }
  HEDGE_CHECK(check_attributes(root));
  return root;
}

llvm::Error StylesheetReader::add_module(FileId file) {
  HEDGE_TRY(const XmlElement root, root_of(file));
  if (!is_module(root)) {
    Template& whole = stylesheet_.templates.emplace_back(
        Template{root.location(), expand(root.location(), "/"), {}, {Name()}, {}, ++precedence_});
    return add_instruction(root, whole.body);
  }
  open_modules_.push_back(file);
  const auto close = llvm::make_scope_exit([&] { open_modules_.pop_back(); });
  return add_declarations(root.children());
}

llvm::Error StylesheetReader::add_declarations(const std::vector<XmlElement>& elements) {
  std::set<FileId> included;
  std::vector<XmlElement> declarations;
  HEDGE_CHECK(flatten(elements, included, declarations));
  ++precedence_;
  claims_.clear();
  for (const XmlElement element : declarations) HEDGE_CHECK(add_declaration(element));
  return llvm::Error::success();
}

llvm::Error StylesheetReader::flatten(const std::vector<XmlElement>& elements,
                                      std::set<FileId>& included,
                                      std::vector<XmlElement>& declarations) {
  for (const XmlElement element : elements) {
    if (element.uri() != xsl_namespace) continue;
    if (element.local() != "output") HEDGE_CHECK(check_attributes(element));
    if (element.local() != "import" && element.local() != "include") {
      declarations.push_back(element);
      continue;
    }
    HEDGE_TRY(const XmlAttribute href, required(element, "href"));
    HEDGE_TRY(const FileId file, sources_.open_reference(element.location(), href.value));
    HEDGE_TRY(const XmlElement root, root_of(file));
    if (element.local() == "import" || !is_module(root)) {
      HEDGE_CHECK(add_module(file));
    } else if (included.insert(file).second) {
      open_modules_.push_back(file);
      const auto close = llvm::make_scope_exit([&] { open_modules_.pop_back(); });
      HEDGE_CHECK(flatten(root.children(), included, declarations));
    }
  }
  return llvm::Error::success();
}

llvm::Error StylesheetReader::claim(XmlElement element, const std::string& what, const Name& name) {
  const auto [entry, added] =
      claims_.emplace(format("{0} {1} {2}", what, name.uri, name.local), element.location());
  if (added) return llvm::Error::success();
  return make_error({element.location(),
                     format("'{0}' is declared twice", name.written()),
                     {{entry->second, "the other declaration is here"}}});
}

llvm::Error StylesheetReader::add_declaration(XmlElement element) {
  const std::string_view kind = element.local();
  if (kind == "template") return add_template(element);
  if (kind == "function") return add_function(element);
  if (kind == "key") return add_key(element);
  if (kind == "mode") return add_mode(element);
  if (kind == "strip-space" || kind == "preserve-space") return add_space_rules(element);
  if (kind == "variable" || kind == "param") {
    HEDGE_TRY(Variable global, variable(element));
    HEDGE_CHECK(claim(element, "variable", global.name));
    llvm::erase_if(stylesheet_.variables,
                   [&](const Variable& old) { return old.name == global.name; });
    stylesheet_.variables.push_back(std::move(global));
    return llvm::Error::success();
  }
  if (kind != "output") return error_at(element.location(), "xsl:{0} is not supported here", kind);
  for (const XmlAttribute& attribute : element.attributes()) {
    if (!attribute.uri.empty() || element.attribute("name")) continue;
    stylesheet_.output[std::string(attribute.local)] = attribute.value;
  }
  return llvm::Error::success();
}

llvm::Error StylesheetReader::add_template(XmlElement element) {
  Template added{element.location()};
  added.precedence = precedence_;
  HEDGE_TRY(added.match, optional_expression(element, "match"));
  if (element.attribute("name") || !added.match) {
    HEDGE_TRY(added.name, name(element, "name"));
    HEDGE_CHECK(claim(element, "template", *added.name));
    for (Template& old : stylesheet_.templates) {
      if (old.name == added.name) old.name.reset();
    }
  }
  for (const llvm::StringRef word : words_of(token_of(element, "mode"))) {
    HEDGE_TRY(added.modes.emplace_back(), mode(element, word));
  }
  if (added.modes.empty()) added.modes.emplace_back();
  if (element.attribute("priority") &&
      llvm::StringRef(token_of(element, "priority")).getAsDouble(added.priority.emplace())) {
    return error_at(element.location(), "a priority is a number");
  }
  HEDGE_TRY(added.parameters, parameters_of(element));
  HEDGE_TRY(added.type, type_of(element));
  HEDGE_TRY(added.body, body(element));
  stylesheet_.templates.push_back(std::move(added));
  return llvm::Error::success();
}

llvm::Error StylesheetReader::add_function(XmlElement element) {
  Function added{{}, element.location()};
  HEDGE_TRY(added.name, name(element, "name"));
  if (added.name.uri.empty())
    return error_at(element.location(), "a function's name needs a prefix");
  HEDGE_TRY(added.parameters, parameters_of(element));
  HEDGE_TRY(added.type, type_of(element));
  HEDGE_TRY(added.body, body(element));
  HEDGE_CHECK(claim(element, format("function {0}", added.parameters.size()), added.name));
  llvm::erase_if(stylesheet_.functions, [&](const Function& old) {
    return old.name == added.name && old.parameters.size() == added.parameters.size();
  });
  stylesheet_.functions.push_back(std::move(added));
  return llvm::Error::success();
}

llvm::Error StylesheetReader::add_key(XmlElement element) {
  Key added;
  HEDGE_TRY(added.name, name(element, "name"));
  HEDGE_TRY(added.match, expression(element, "match"));
  HEDGE_TRY(added.use, body(element));
  if (added.use.empty() || element.attribute("use")) {
    HEDGE_TRY(Expr use, expression(element, "use"));
    added.use = {{InstructionKind::sequence, element.location(), std::move(use)}};
  }
  stylesheet_.keys.push_back(std::move(added));
  return llvm::Error::success();
}

llvm::Error StylesheetReader::add_mode(XmlElement element) {
  constexpr llvm::StringRef words[] = {"text-only-copy", "shallow-copy", "deep-copy",
                                       "shallow-skip",   "deep-skip",    "fail"};
  if (!element.attribute("on-no-match")) return llvm::Error::success();
  const auto* const word = llvm::find(words, llvm::StringRef(token_of(element, "on-no-match")));
  if (word == std::end(words)) {
    return error_at(element.location(), "'on-no-match' is one of {0}",
                    llvm::join(llvm::ArrayRef(words), ", "));
  }
  HEDGE_TRY(const Name named, mode(element, token_of(element, "name")));
  llvm::erase_if(stylesheet_.modes, [&](const Mode& old) { return old.name == named; });
  stylesheet_.modes.push_back({named, static_cast<NoMatch>(word - words)});
  return llvm::Error::success();
}

llvm::Error StylesheetReader::add_space_rules(XmlElement element) {
  HEDGE_TRY(const XmlAttribute list, required(element, "elements"));
  for (const llvm::StringRef word : words_of(list.value)) {
    HEDGE_TRY(const Expr test, xpath::parse({word, list.location}, context_of(element)));
    if (test.kind != xpath::ExprKind::step || !test.operands.empty()) {
      return error_at(list.location, "'{0}' is no test of names", word);
    }
    stylesheet_.space_rules.push_back(
        {test.type.uri, test.type.local, element.local() == "strip-space"});
  }
  return llvm::Error::success();
}

llvm::Expected<Stylesheet> read_stylesheet(Sources& sources, FileId file) {
  Stylesheet stylesheet;
  HEDGE_CHECK(StylesheetReader(sources, stylesheet).add_module(file));
  return stylesheet;
}

}  // namespace hedge::compiler::xslt
