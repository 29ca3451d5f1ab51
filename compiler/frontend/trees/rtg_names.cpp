#include "compiler/frontend/trees/rtg_names.h"

#include <llvm/ADT/StringExtras.h>

#include <algorithm>
#include <utility>

#include "compiler/grammar/writing.h"
#include "compiler/support/xml_names.h"

namespace hedge::compiler::trees {

llvm::Error NameReader::read_declaration() {
  const Location location = tokens_.peek().location;
  std::string prefix;
  if (tokens_.peek().kind != TokenKind::string) {
    HEDGE_TRY(prefix, tokens_.word("a prefix or a namespace in quotes"));
    HEDGE_CHECK(tokens_.expect("="));
  }
  HEDGE_TRY(const std::string uri, tokens_.string());
  if (uris_.emplace(prefix, uri).second) return llvm::Error::success();
  if (prefix.empty()) return error_at(location, "the default namespace is declared twice");
  return error_at(location, "prefix '{0}' is declared twice", prefix);
}

NameId NameReader::element_name(const std::string& local) {
  return grammar_.names.intern(uris_[""], local);
}

llvm::Expected<NameId> NameReader::name(NameOf owner) {
  Names& names = grammar_.names;
  if (tokens_.accept("*")) return foreign_name;
  if (tokens_.accept("{")) {
    HEDGE_TRY(const std::string uri, tokens_.string());
    HEDGE_CHECK(tokens_.expect("}"));
    if (tokens_.accept("*")) return names.intern(uri, "");
    HEDGE_TRY(const std::string local, tokens_.string());
    return names.intern(uri, local);
  }
  if (tokens_.peek().kind != TokenKind::prefixed) {
    HEDGE_TRY(const std::string local, tokens_.word("a name"));
    return owner == NameOf::element ? element_name(local) : names.intern(no_namespace, local);
  }
  const Token& token = tokens_.take();
  const std::string local = token.text == "*" ? "" : token.text;
  if (grammar_.naming == Naming::literal) return names.intern(token.prefix, local);
  if (const auto uri = uris_.find(token.prefix); uri != uris_.end()) {
    return names.intern(uri->second, local);
  }
  if (token.prefix == "xml") return names.intern(xml_namespace, local);
  return error_at(token.location, "prefix '{0}' is not declared", token.prefix);
}

llvm::Expected<NameClassId> NameReader::name_class(NameOf owner) {
  if (!tokens_.accept("[")) {
    HEDGE_TRY(const NameId only, name(owner));
    return grammar_.name_class(only);
  }
  NameClass result;
  for (bool is_first = true; !tokens_.accept("]"); is_first = false) {
    const bool adds = is_first || tokens_.accept("|");
    if (!adds && !tokens_.accept("-")) return tokens_.unexpected("'|', '-' or ']'");
    HEDGE_TRY(const NameId next, name(owner));
    result = (adds ? unite : subtract)(result, NameClass::of(next), grammar_.names);
  }
  return grammar_.name_classes.intern(std::move(result));
}

llvm::Expected<IdentityPath> NameReader::path() {
  IdentityPath result{.any_depth = tokens_.accept("//")};
  if (tokens_.accept(".")) return result;
  do {
    if (tokens_.accept("@")) {
      HEDGE_TRY(result.attribute, name(NameOf::attribute));
      break;
    }
    HEDGE_TRY(const NameId step, name(NameOf::element));
    result.steps.push_back(step);
  } while (tokens_.accept("/"));
  return result;
}

llvm::Expected<std::vector<IdentityPath>> NameReader::paths() {
  std::vector<IdentityPath> result;
  do {
    HEDGE_TRY(IdentityPath next, path());
    result.push_back(std::move(next));
  } while (tokens_.accept("|"));
  return result;
}

NameWriter::NameWriter(const Grammar& grammar) : grammar_(grammar) {
  if (grammar.naming == Naming::expanded) default_ = main_namespace(grammar);
}

std::string NameWriter::prefix(NamespaceId space) {
  const std::string& uri = grammar_.names.uri(space);
  if (grammar_.naming == Naming::literal) return uri;
  if (uri == xml_namespace) return "xml";
  std::string fresh = "n" + std::to_string(prefixes_.size() + 1);
  if (uri == xsi_namespace) fresh = "xsi";
  if (uri == xsd_namespace) fresh = "xs";
  return prefixes_.try_emplace(space, fresh).first->second;
}

std::string NameWriter::name(NameId name, NameOf owner) {
  if (name == foreign_name) return "*";
  const Names& names = grammar_.names;
  const NamespaceId space = names.space(name);
  const std::string& local = names.local(name);
  if (is_ncname(local) && space == (owner == NameOf::element ? default_ : no_namespace))
    return local;
  if ((local.empty() || is_ncname(local)) && is_ncname(prefix(space))) {
    return prefix(space) + ":" + (local.empty() ? "*" : local);
  }
  return "{" + quoted(names.uri(space)) + "}" + (local.empty() ? "*" : quoted(local));
}

std::string NameWriter::name_class(const NameClass& names, NameOf owner) {
  std::vector<NameId> widest_first = names.flips;
  std::ranges::stable_partition(widest_first,
                                [&](NameId name) { return grammar_.names.is_wildcard(name); });
  std::string text;
  for (const NameId flip : widest_first) {
    if (!text.empty()) text += names.contains(flip, grammar_.names) ? " | " : " - ";
    text += name(flip, owner);
  }
  return names.flips.size() == 1 && text[0] != '{' ? text : "[" + text + "]";
}

std::string NameWriter::paths(const std::vector<IdentityPath>& paths) {
  std::vector<std::string> alternatives;
  for (const IdentityPath& path : paths) {
    std::vector<std::string> steps;
    for (const NameId step : path.steps) steps.push_back(name(step, NameOf::element));
    if (path.attribute != none<NameId>) {
      steps.push_back("@" + name(path.attribute, NameOf::attribute));
    }
    alternatives.push_back((path.any_depth ? "//" : "") +
                           (steps.empty() ? "." : llvm::join(steps, "/")));
  }
  return llvm::join(alternatives, " | ");
}

std::string NameWriter::declarations() const {
  std::string text = grammar_.naming == Naming::literal ? "naming literal\n" : "";
  if (default_ != no_namespace) text += "namespace " + quoted(grammar_.names.uri(default_)) + "\n";
  for (const auto& [space, prefix] : prefixes_) {
    text += "namespace " + prefix + " = " + quoted(grammar_.names.uri(space)) + "\n";
  }
  return text;
}

}  // namespace hedge::compiler::trees
