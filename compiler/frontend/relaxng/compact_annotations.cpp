#include "compiler/frontend/relaxng/compact_annotations.h"

#include <set>
#include <utility>

#include "runtime/support/characters.h"

namespace hedge::compiler::relaxng {
namespace {

llvm::Error read_library(Tokens& tokens, Declarations& declarations) {
  const Location location = tokens.peek().location;
  HEDGE_TRY(const std::string prefix, tokens.word());
  HEDGE_CHECK(tokens.expect("="));
  HEDGE_TRY(const std::string uri, tokens.literal());
  HEDGE_CHECK(check_library_uri(uri, location));
  if (prefix == "xsd" && uri != xsd_library) {
    return error_at(location, "datatypes prefix 'xsd' can stand only for '{0}'", xsd_library);
  }
  if (declarations.libraries.emplace(prefix, uri).second) return llvm::Error::success();
  return error_at(location, "datatypes prefix '{0}' is declared twice", prefix);
}

// The empty prefix stands for the default namespace until all are read.
llvm::Error declare_prefix(Declarations& declarations, const std::string& prefix,
                           const Namespace& uri, Location location) {
  if (prefix == "xmlns") return error_at(location, "prefix 'xmlns' cannot be declared");
  if (!prefix.empty() && (prefix == "xml") != (uri == xml_namespace)) {
    return error_at(location, "prefix 'xml' and namespace '{0}' go only with each other",
                    xml_namespace);
  }
  if (declarations.namespaces.emplace(prefix, uri).second) return llvm::Error::success();
  if (prefix.empty()) return error_at(location, "the default namespace is declared twice");
  return error_at(location, "prefix '{0}' is declared twice", prefix);
}

llvm::Error read_namespace(Tokens& tokens, Declarations& declarations) {
  const Location location = tokens.peek().location;
  const bool is_default = tokens.accept("default");
  HEDGE_CHECK(tokens.expect("namespace"));
  std::string prefix;
  if (!is_default || !tokens.peek().is("=")) {
    HEDGE_TRY(prefix, tokens.word());
  }
  HEDGE_CHECK(tokens.expect("="));
  Namespace uri;
  if (!tokens.accept("inherit")) {
    HEDGE_TRY(uri, tokens.literal());
  }
  if (!prefix.empty()) HEDGE_CHECK(declare_prefix(declarations, prefix, uri, location));
  return is_default ? declare_prefix(declarations, "", uri, location) : llvm::Error::success();
}

}  // namespace

llvm::Expected<Namespace> Declarations::resolve(const std::string& prefix,
                                                Location location) const {
  const auto found = namespaces.find(prefix);
  if (found != namespaces.end()) return found->second;
  return error_at(location, "prefix '{0}' is not declared", prefix);
}

llvm::Expected<Declarations> read_declarations(Tokens& tokens) {
  Declarations declarations;
  while (true) {
    if (tokens.accept("datatypes")) {
      HEDGE_CHECK(read_library(tokens, declarations));
    } else if (tokens.peek().is("default") || tokens.peek().is("namespace")) {
      HEDGE_CHECK(read_namespace(tokens, declarations));
    } else {
      break;
    }
  }
  declarations.default_namespace = declarations.namespaces[""];
  declarations.namespaces.erase("");
  declarations.namespaces.emplace("xml", xml_namespace);
  declarations.libraries.emplace("xsd", xsd_library);
  return declarations;
}

llvm::Expected<Annotations::Found> Annotations::skip_leading() {
  Found found;
  for (; tokens_.peek().kind == TokenKind::documentation; tokens_.take()) found.elements = true;
  if (!tokens_.accept("[")) return found;
  HEDGE_TRY(found.attributes, skip_attributes(true));
  for (; tokens_.peek().is_name(); found.elements = true) HEDGE_CHECK(skip_element());
  HEDGE_CHECK(tokens_.expect("]"));
  return found;
}

llvm::Expected<bool> Annotations::skip_following() {
  bool found = false;
  for (; tokens_.accept(">>"); found = true) HEDGE_CHECK(skip_element());
  return found;
}

llvm::Error Annotations::skip_element() {
  HEDGE_CHECK(open_element(true));
  for (std::size_t depth = 1; depth > 0;) {
    if (tokens_.accept("]")) {
      --depth;
    } else if (tokens_.peek().kind == TokenKind::literal) {
      HEDGE_CHECK(tokens_.literal().takeError());
    } else {
      HEDGE_CHECK(open_element(false));
      ++depth;
    }
  }
  return llvm::Error::success();
}

llvm::Expected<std::string> Annotations::namespace_of(const Token& name) const {
  if (name.prefix.empty()) return "";
  HEDGE_TRY(const Namespace uri, declarations_.resolve(name.prefix, name.location));
  if (uri) return *uri;
  return error_at(name.location, "an annotation cannot use '{0}', which is bound to 'inherit'",
                  name.prefix);
}

llvm::Expected<bool> Annotations::skip_attributes(bool is_outermost) {
  std::set<std::pair<std::string, std::string>> seen;
  while (tokens_.peek().is_name() && tokens_.peek(1).is("=")) {
    const Token& name = tokens_.take();
    HEDGE_TRY(const std::string uri, namespace_of(name));
    if (is_outermost && (uri.empty() || uri == structure_namespace)) {
      return error_at(name.location,
                      "annotation attribute '{0}' needs a namespace other than that of RELAX NG",
                      name.text);
    }
    if (uri == reserved_namespace || uri == xmlns_namespace ||
        (uri.empty() && name.text == "xmlns")) {
      return error_at(name.location, "an annotation cannot be a namespace declaration");
    }
    if (!seen.emplace(uri, name.text).second) {
      return error_at(name.location, "annotation attribute '{0}' is given twice", name.text);
    }
    tokens_.take();
    HEDGE_CHECK(tokens_.literal().takeError());
  }
  return !seen.empty();
}

llvm::Error Annotations::open_element(bool is_outermost) {
  if (!tokens_.peek().is_name()) {
    return tokens_.unexpected(is_outermost ? "an annotation" : "a name, a literal or ']'");
  }
  const Token& name = tokens_.take();
  HEDGE_TRY(const std::string uri, namespace_of(name));
  if (is_outermost && uri == structure_namespace) {
    return error_at(name.location, "annotation '{0}' must not be in the namespace of RELAX NG",
                    name.text);
  }
  HEDGE_CHECK(tokens_.expect("["));
  return skip_attributes(false).takeError();
}

}  // namespace hedge::compiler::relaxng
