// What the attributes of XSLT's elements hold: expressions, names, types and value templates.
#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/SmallString.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

#include "compiler/frontend/xslt/expressions.h"
#include "compiler/frontend/xslt/reader.h"
#include "runtime/support/characters.h"

namespace hedge::compiler::xslt {
namespace {

struct SupportedAttributes {
  std::string_view element;
  llvm::StringRef attributes;
};

constexpr llvm::StringRef standard_attributes =
    "version exclude-result-prefixes extension-element-prefixes xpath-default-namespace "
    "expand-text";

// An element that is not listed has only the standard ones.
constexpr SupportedAttributes supported_attributes[] = {
    {"analyze-string", "select regex flags"},
    {"apply-templates", "select mode"},
    {"attribute", "name namespace select separator"},
    {"call-template", "name"},
    {"comment", "select"},
    {"copy", "copy-namespaces"},
    {"copy-of", "select copy-namespaces"},
    {"element", "name namespace"},
    {"for-each", "select"},
    {"for-each-group", "select group-by group-adjacent group-starting-with group-ending-with"},
    {"function", "name as override override-extension-function visibility cache new-each-time"},
    {"if", "test"},
    {"import", "href"},
    {"include", "href"},
    {"key", "name match use"},
    {"map-entry", "key select"},
    {"message", "select terminate error-code"},
    {"mode", "name on-no-match warning-on-no-match warning-on-multiple-match streamable"},
    {"namespace", "name select"},
    {"param", "name select as required tunnel"},
    {"perform-sort", "select"},
    {"preserve-space", "elements"},
    {"processing-instruction", "name select"},
    {"sequence", "select"},
    {"sort", "select order data-type stable"},
    {"strip-space", "elements"},
    {"stylesheet", "id"},
    {"template", "match name priority mode as visibility"},
    {"transform", "id"},
    {"value-of", "select separator"},
    {"variable", "name select as visibility"},
    {"when", "test"},
    {"with-param", "name select as tunnel"},
};

// The place of the brace that ends an expression, which may hold braces, strings and comments.
std::size_t end_of_enclosed(std::string_view text, std::size_t at) {
  for (std::size_t depth = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (c == '\'' || c == '"') at = text.find(c, at + 1);
    if (c == '(' && text.substr(at + 1).starts_with(':')) at = text.find(":)", at + 2);
    if (at == std::string_view::npos || (c == '}' && depth-- == 0)) return at;
    if (c == '{') ++depth;
  }
  return std::string_view::npos;
}

}  // namespace

bool is_xsl(XmlElement element, std::string_view local) {
  return element.uri() == xsl_namespace && element.local() == local;
}

std::string_view token_of(XmlElement element, std::string_view attribute) {
  return trim(element.attribute(attribute).value_or(""));
}

std::string base_uri_of(const SourceFile& file) {
  if (file.is_url) return file.path;
  llvm::SmallString<256> path(file.path);
  if (!llvm::sys::fs::make_absolute(path)) llvm::sys::path::remove_dots(path, true);
  Buffer<char> uri;
  return append_file_uri(path.str(), uri) ? std::string(uri.view()) : std::string();
}

std::optional<std::string> fixed_text(const ValueTemplate& parts) {
  if (parts.empty()) return "";
  return parts.size() == 1 && is_string_literal(parts[0]) ? std::optional(parts[0].text)
                                                          : std::nullopt;
}

bool StylesheetReader::is_yes(std::string_view value) {
  return trim(value) == "yes" || trim(value) == "true" || trim(value) == "1";
}

std::optional<std::string_view> StylesheetReader::inherited(XmlElement element,
                                                            std::string_view attribute) {
  for (std::optional<XmlElement> at = element; at; at = at->parent()) {
    const auto value = at->attribute(attribute, at->uri() == xsl_namespace ? "" : xsl_namespace);
    if (value) return trim(*value);
  }
  return std::nullopt;
}

llvm::Error StylesheetReader::check_attributes(XmlElement element) {
  const bool is_own = element.uri() == xsl_namespace;
  llvm::StringRef supported;
  for (const SupportedAttributes& entry : supported_attributes) {
    if (is_own && entry.element == element.local()) supported = entry.attributes;
  }
  for (const XmlAttribute& attribute : element.attributes()) {
    const llvm::StringRef name = attribute.local;
    if (attribute.uri != (is_own ? "" : xsl_namespace) ||
        llvm::is_contained(llvm::split(supported, ' '), name) ||
        llvm::is_contained(llvm::split(standard_attributes, ' '), name) ||
        (name == "disable-output-escaping" && !is_yes(attribute.value))) {
      continue;
    }
    return error_at(attribute.location, "the attribute '{0}{1}' of '{2}{3}' is not supported",
                    is_own ? "" : "xsl:", name, is_own ? "xsl:" : "", element.local());
  }
  return llvm::Error::success();
}

// Nearly all the elements of a file have the same one, and then share it.
StylesheetReader::Context StylesheetReader::context_of(XmlElement element) {
  const FileId file = element.location().file;
  Context& last = last_contexts_[file];
  xpath::StaticContext context{host_.version, element.bindings()};
  context.namespaces.erase("");
  for (const auto& [prefix, uri] : host_.namespaces) {
    if (element.uri() != xsl_namespace) context.namespaces[prefix] = uri;
    context.namespaces.emplace(prefix, uri);
  }
  context.namespaces.insert(host_.last_resort_namespaces.begin(),
                            host_.last_resort_namespaces.end());
  if (const auto version = inherited(element, "version")) {
    context.version = version->starts_with("1") ? xpath::Version::xpath1 : xpath::Version::xpath31;
  }
  context.default_element_namespace = inherited(element, "xpath-default-namespace").value_or("");
  if (last == nullptr || last->version != context.version ||
      last->namespaces != context.namespaces ||
      last->default_element_namespace != context.default_element_namespace) {
    context.base_uri = last == nullptr ? base_uri_of(sources_[file]) : last->base_uri;
    last = std::make_shared<const xpath::StaticContext>(std::move(context));
  }
  return last;
}

llvm::Expected<XmlAttribute> StylesheetReader::required(XmlElement element,
                                                        std::string_view attribute) {
  for (const XmlAttribute& found : element.attributes()) {
    if (found.uri.empty() && found.local == attribute) return found;
  }
  return error_at(element.location(), "'{0}' needs the attribute '{1}'", element.local(),
                  attribute);
}

llvm::Expected<Expr> StylesheetReader::expression(XmlElement element, std::string_view attribute) {
  HEDGE_TRY(const XmlAttribute found, required(element, attribute));
  const std::string text =
      host_.substitute ? host_.substitute(found.value) : std::string(found.value);
  return xpath::parse({text, found.location}, context_of(element));
}

llvm::Expected<std::optional<Expr>> StylesheetReader::optional_expression(
    XmlElement element, std::string_view attribute) {
  if (!element.attribute(attribute)) return std::nullopt;
  return expression(element, attribute);
}

llvm::Expected<std::optional<xpath::SequenceType>> StylesheetReader::type_of(XmlElement element) {
  const std::optional<std::string_view> text = element.attribute("as");
  if (!text) return std::nullopt;
  return xpath::parse_sequence_type({*text, element.location()}, *context_of(element));
}

llvm::Expected<Name> StylesheetReader::name(XmlElement element, std::string_view attribute) {
  HEDGE_TRY(const XmlAttribute found, required(element, attribute));
  return resolve(element, trim(found.value));
}

// XPath's parser knows the names, and an unprefixed variable is in no namespace, as these are.
llvm::Expected<Name> StylesheetReader::resolve(XmlElement element, std::string_view written) {
  const std::string text = "$" + std::string(written);
  llvm::Expected<Expr> parsed = xpath::parse({text, element.location()}, context_of(element));
  if (parsed && parsed->kind == xpath::ExprKind::variable) return parsed->name;
  llvm::consumeError(parsed.takeError());
  return error_at(element.location(), "'{0}' is not a name, or its prefix is not declared",
                  written);
}

llvm::Expected<Name> StylesheetReader::mode(XmlElement element, std::string_view written) {
  if (written.empty() || written == "#default" || written == "#unnamed") return Name();
  if (written == (element.local() == "template" ? all_modes : current_mode).local) {
    return Name{"", std::string(written)};
  }
  return resolve(element, written);
}

llvm::Expected<ValueTemplate> StylesheetReader::value_template(XmlElement element,
                                                               std::string_view text) {
  ValueTemplate parts;
  std::string fixed;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    const bool is_brace = c == '{' || c == '}';
    if (!is_brace || text.substr(at + 1).starts_with(c)) {
      fixed += c;
      if (is_brace) ++at;
      continue;
    }
    const std::size_t end = c == '{' ? end_of_enclosed(text, at + 1) : std::string_view::npos;
    if (end == std::string_view::npos) {
      return error_at(element.location(), "a brace in '{0}' has no partner; write it twice", text);
    }
    if (!fixed.empty()) parts.push_back(string_literal(std::exchange(fixed, {})));
    const std::string_view enclosed = text.substr(at + 1, end - at - 1);
    at = end;
    if (trim(enclosed).empty()) continue;
    HEDGE_TRY(parts.emplace_back(),
              xpath::parse({enclosed, element.location()}, context_of(element)));
  }
  if (!fixed.empty()) parts.push_back(string_literal(fixed));
  return parts;
}

llvm::Expected<ValueTemplate> StylesheetReader::template_in(XmlElement element,
                                                            std::string_view attribute,
                                                            std::string_view otherwise) {
  return value_template(element, element.attribute(attribute).value_or(otherwise));
}

llvm::Expected<Variable> StylesheetReader::variable(XmlElement element, std::string_view select) {
  if (element.uri() == xsl_namespace) HEDGE_CHECK(check_attributes(element));
  Variable result;
  result.location = element.location();
  HEDGE_TRY(result.name, name(element, "name"));
  HEDGE_TRY(result.select, optional_expression(element, select));
  HEDGE_TRY(result.body, body(element));
  HEDGE_TRY(result.type, type_of(element));
  if (result.select && !result.body.empty()) {
    return error_at(element.location(), "a variable has either '{0}' or content, not both", select);
  }
  result.is_parameter = element.local() == "param";
  result.is_required = is_yes(token_of(element, "required"));
  result.is_tunnel = is_yes(token_of(element, "tunnel"));
  return result;
}

}  // namespace hedge::compiler::xslt
