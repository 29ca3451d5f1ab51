// The compact syntax, by recursive descent. Its operators have no precedence: a pattern uses one
// of ',', '|' and '&', or is one exception. Tests: test/relaxng/compact-syntax.test.
#include <llvm/Support/SaveAndRestore.h>

#include <optional>
#include <set>

#include "compiler/frontend/relaxng/compact_annotations.h"
#include "compiler/frontend/relaxng/compact_tokens.h"
#include "compiler/frontend/relaxng/syntax.h"
#include "compiler/source/nesting.h"

namespace hedge::compiler::relaxng {
namespace {

std::optional<NodeKind> infix_kind(const Token& token) {
  if (token.is(",")) return NodeKind::group;
  if (token.is("|")) return NodeKind::choice;
  if (token.is("&")) return NodeKind::interleave;
  return std::nullopt;
}

std::optional<NodeKind> postfix_kind(const Token& token) {
  if (token.is("?")) return NodeKind::optional;
  if (token.is("*")) return NodeKind::zero_or_more;
  if (token.is("+")) return NodeKind::one_or_more;
  return std::nullopt;
}

std::optional<Combine> assignment_kind(const Token& token) {
  if (token.is("=")) return Combine::unspecified;
  if (token.is("|=")) return Combine::choice;
  if (token.is("&=")) return Combine::interleave;
  return std::nullopt;
}

llvm::Error needs_parentheses(const Token& first, const Token& second) {
  return error_at(second.location, "'{0}' and '{1}' need parentheses to say which binds first",
                  first.text, second.text);
}

class CompactParser {
 public:
  CompactParser(const Sources& sources, Tokens& tokens, const Declarations& declarations,
                Syntax& syntax)
      : sources_(sources),
        tokens_(tokens),
        declarations_(declarations),
        annotations_(tokens, declarations),
        syntax_(syntax) {}

  llvm::Expected<NodeId> file() {
    const Token& first = tokens_.peek();
    HEDGE_TRY(const bool is_grammar, at_grammar());
    HEDGE_TRY(const NodeId root,
              is_grammar ? components(NodeKind::grammar, first, false) : pattern());
    if (tokens_.peek().kind != TokenKind::end) return tokens_.unexpected("the end of the file");
    if (!with_siblings_.contains(root)) return root;
    return error_at(first.location,
                    "these annotations would stand beside the outermost pattern, which in the XML "
                    "syntax has no room beside it");
  }

 private:
  llvm::Expected<bool> at_grammar() {
    if (tokens_.peek().kind == TokenKind::end || at_annotation()) return true;
    const std::size_t position = tokens_.position();
    HEDGE_CHECK(annotations_.skip_leading().takeError());
    const Token& first = tokens_.peek();
    const bool result = first.is("start") || first.is("div") || first.is("include") ||
                        assignment_kind(tokens_.peek(1));
    tokens_.rewind(position);
    return result;
  }

  bool at_annotation() const {
    const Token& name = tokens_.peek();
    return name.is_name() && name.kind != TokenKind::keyword && tokens_.peek(1).is("[");
  }

  NodeId add(NodeKind kind, const Token& token, std::vector<NodeId> children = {}) {
    return syntax_.nodes.add({kind, token.location, std::move(children)});
  }

  // ---- Grammars ----

  llvm::Expected<NodeId> components(NodeKind kind, const Token& token, bool in_include) {
    const llvm::SaveAndRestore level(depth_, depth_ + 1);
    HEDGE_CHECK(check_nesting(sources_, depth_, token.location));
    std::vector<NodeId> children;
    while (!tokens_.peek().is("}") && tokens_.peek().kind != TokenKind::end) {
      if (at_annotation()) {
        HEDGE_CHECK(annotations_.skip_element());
        continue;
      }
      HEDGE_CHECK(annotations_.skip_leading().takeError());
      HEDGE_TRY(const NodeId child, component(in_include));
      children.push_back(child);
    }
    return add(kind, token, std::move(children));
  }

  llvm::Expected<NodeId> braced_components(NodeKind kind, const Token& token, bool in_include) {
    HEDGE_CHECK(tokens_.expect("{"));
    HEDGE_TRY(const NodeId id, components(kind, token, in_include));
    HEDGE_CHECK(tokens_.expect("}"));
    return id;
  }

  llvm::Expected<NodeId> component(bool in_include) {
    const Token& token = tokens_.peek();
    if (token.is("start") || token.kind == TokenKind::identifier) return definition();
    if (token.kind == TokenKind::keyword && assignment_kind(tokens_.peek(1))) {
      return error_at(token.location, "'{0}' is a keyword; as a name it is written '\\{0}'",
                      token.text);
    }
    if (tokens_.accept("div")) return braced_components(NodeKind::div, token, in_include);
    if (!in_include && tokens_.accept("include")) return file_reference(NodeKind::include, token);
    return tokens_.unexpected("a definition");
  }

  llvm::Expected<NodeId> definition() {
    const Token& name = tokens_.take();
    const std::optional<Combine> combine = assignment_kind(tokens_.peek());
    if (!combine) return tokens_.unexpected("'=', '|=' or '&=' after '" + name.text + "'");
    tokens_.take();
    HEDGE_TRY(const NodeId body, pattern());
    const NodeId id = add(NodeKind::define, name, {body});
    if (!name.is("start")) syntax_.nodes[id].name = name.text;
    syntax_.nodes[id].combine = *combine;
    return id;
  }

  llvm::Expected<NodeId> file_reference(NodeKind kind, const Token& token) {
    HEDGE_TRY(std::string href, tokens_.literal());
    HEDGE_CHECK(check_href(href, token.location));
    Namespace inherited = declarations_.default_namespace;
    if (tokens_.accept("inherit")) {
      HEDGE_CHECK(tokens_.expect("="));
      const Location location = tokens_.peek().location;
      HEDGE_TRY(const std::string prefix, tokens_.word());
      HEDGE_TRY(inherited, declarations_.resolve(prefix, location));
    }
    const bool overrides = kind == NodeKind::include && tokens_.peek().is("{");
    HEDGE_TRY(const NodeId id, overrides ? braced_components(kind, token, true)
                                         : llvm::Expected<NodeId>(add(kind, token)));
    syntax_.nodes[id].text = std::move(href);
    syntax_.nodes[id].ns = std::move(inherited);
    return id;
  }

  // ---- Patterns ----

  // Where an exception, `a - b`, may stand, the parser leaves its '-' here.
  using Minus = const Token*;

  llvm::Expected<NodeId> pattern() {
    const Location location = tokens_.peek().location;
    Minus minus = nullptr;
    HEDGE_TRY(const NodeId first, particle(minus));
    const Token& infix = tokens_.peek();
    const std::optional<NodeKind> kind = infix_kind(infix);
    if (!kind) return first;
    std::vector<NodeId> operands = {first};
    while (!minus && infix_kind(tokens_.peek())) {
      if (!tokens_.accept(infix.text)) return needs_parentheses(infix, tokens_.peek());
      HEDGE_TRY(const NodeId operand, particle(minus));
      operands.push_back(operand);
    }
    if (minus) return needs_parentheses(infix, *minus);
    return syntax_.join(*kind, location, std::move(operands));
  }

  llvm::Expected<NodeId> particle(Minus& minus) {
    const Token& first = tokens_.peek();
    HEDGE_TRY(const NodeId body, primary(&minus));
    HEDGE_CHECK(skip_following(body));
    const std::optional<NodeKind> kind = postfix_kind(tokens_.peek());
    if (!kind) return body;
    if (minus) return needs_parentheses(*minus, tokens_.peek());
    tokens_.take();
    const NodeId id = add(*kind, first, {body});
    HEDGE_CHECK(skip_following(id));
    return id;
  }

  llvm::Error skip_following(NodeId id) {
    HEDGE_TRY(const bool found, annotations_.skip_following());
    if (found) with_siblings_.insert(id);
    return llvm::Error::success();
  }

  llvm::Expected<NodeId> primary(Minus* minus) {
    const llvm::SaveAndRestore level(depth_, depth_ + 1);
    HEDGE_CHECK(check_nesting(sources_, depth_, tokens_.peek().location));
    HEDGE_TRY(const Annotations::Found leading, annotations_.skip_leading());
    HEDGE_TRY(const NodeId id, tokens_.peek().is("(") ? enclosed("(", ")") : bare_primary(minus));
    // Annotations gather a pattern and its siblings in a group, but cannot go inside a value.
    if ((leading.attributes || leading.elements) && with_siblings_.erase(id) > 0) return id;
    if (leading.elements && syntax_.nodes[id].kind == NodeKind::value) with_siblings_.insert(id);
    return id;
  }

  llvm::Expected<NodeId> enclosed(std::string_view open, std::string_view close) {
    HEDGE_CHECK(tokens_.expect(open));
    HEDGE_TRY(const NodeId id, pattern());
    HEDGE_CHECK(tokens_.expect(close));
    return id;
  }

  llvm::Expected<NodeId> bare_primary(Minus* minus) {
    const Token& token = tokens_.peek();
    if (token.kind == TokenKind::identifier) return reference(NodeKind::ref);
    if (token.kind == TokenKind::literal) return value(token, "", "token");
    if (token.kind == TokenKind::prefixed_name || token.is("string") || token.is("token")) {
      return datatype(minus);
    }
    if (tokens_.accept("element")) return named(NodeKind::element, token);
    if (tokens_.accept("attribute")) return named(NodeKind::attribute, token);
    if (tokens_.accept("empty")) return add(NodeKind::empty, token);
    if (tokens_.accept("text")) return add(NodeKind::text, token);
    if (tokens_.accept("notAllowed")) return add(NodeKind::not_allowed, token);
    if (tokens_.accept("list")) return wrapper(NodeKind::list, token);
    if (tokens_.accept("mixed")) return wrapper(NodeKind::mixed, token);
    if (tokens_.accept("parent")) return reference(NodeKind::parent_ref);
    if (tokens_.accept("grammar")) return braced_components(NodeKind::grammar, token, false);
    if (tokens_.accept("external")) return file_reference(NodeKind::external_ref, token);
    return tokens_.unexpected("a pattern");
  }

  llvm::Expected<NodeId> reference(NodeKind kind) {
    if (tokens_.peek().kind != TokenKind::identifier) {
      return tokens_.unexpected("the name of a definition");
    }
    const Token& name = tokens_.take();
    const NodeId id = add(kind, name);
    syntax_.nodes[id].name = name.text;
    return id;
  }

  llvm::Expected<NodeId> wrapper(NodeKind kind, const Token& token) {
    HEDGE_TRY(const NodeId body, enclosed("{", "}"));
    return add(kind, token, {body});
  }

  llvm::Expected<NodeId> named(NodeKind kind, const Token& token) {
    HEDGE_TRY(const NodeId names, name_class(kind));
    HEDGE_TRY(const NodeId content, enclosed("{", "}"));
    return add(kind, token, {names, content});
  }

  llvm::Expected<NodeId> value(const Token& first, std::string library, std::string type) {
    Node node{NodeKind::value, first.location};
    node.library = std::move(library);
    node.name = std::move(type);
    HEDGE_TRY(node.text, tokens_.literal());
    node.ns = declarations_.default_namespace;
    const auto binding = declarations_.namespaces.find(std::string(prefix_of(node.text)));
    if (binding != declarations_.namespaces.end()) {
      node.prefix = binding->first;
      node.ns = binding->second;
    }
    return syntax_.nodes.add(std::move(node));
  }

  llvm::Expected<NodeId> datatype(Minus* minus) {
    const Token& name = tokens_.take();
    std::string library;
    if (!name.prefix.empty()) {
      const auto found = declarations_.libraries.find(name.prefix);
      if (found == declarations_.libraries.end()) {
        return error_at(name.location, "datatypes prefix '{0}' is not declared", name.prefix);
      }
      library = found->second;
    }
    if (tokens_.peek().kind == TokenKind::literal) return value(name, library, name.text);
    HEDGE_TRY(std::vector<NodeId> children, parameters());
    if (minus && tokens_.peek().is("-")) {
      *minus = &tokens_.take();
      HEDGE_TRY(const NodeId excluded, primary(nullptr));
      if (tokens_.peek().is("-")) return needs_parentheses(**minus, tokens_.peek());
      children.push_back(excluded);
    }
    const NodeId id = add(NodeKind::data, name, std::move(children));
    syntax_.nodes[id].library = std::move(library);
    syntax_.nodes[id].name = name.text;
    return id;
  }

  llvm::Expected<std::vector<NodeId>> parameters() {
    std::vector<NodeId> result;
    if (!tokens_.accept("{")) return result;
    while (!tokens_.accept("}")) {
      HEDGE_CHECK(annotations_.skip_leading().takeError());
      if (!tokens_.peek().is_word()) return tokens_.unexpected("a parameter or '}'");
      Node node{NodeKind::param, tokens_.peek().location};
      node.name = tokens_.take().text;
      HEDGE_CHECK(tokens_.expect("="));
      HEDGE_TRY(node.text, tokens_.literal());
      result.push_back(syntax_.nodes.add(std::move(node)));
    }
    return result;
  }

  // ---- Name classes, of an element or an attribute as `owner` says ----

  llvm::Expected<NodeId> name_class(NodeKind owner) {
    const Location location = tokens_.peek().location;
    Minus minus = nullptr;
    const Token* bar = nullptr;
    std::vector<NodeId> operands;
    while (true) {
      HEDGE_TRY(const NodeId operand, simple_name_class(owner, &minus));
      HEDGE_CHECK(annotations_.skip_following().takeError());
      operands.push_back(operand);
      if (!tokens_.peek().is("|")) break;
      bar = &tokens_.take();
    }
    if (minus && bar) return needs_parentheses(*bar, *minus);
    return syntax_.join(NodeKind::choice, location, std::move(operands));
  }

  llvm::Expected<NodeId> simple_name_class(NodeKind owner, Minus* minus) {
    const llvm::SaveAndRestore level(depth_, depth_ + 1);
    HEDGE_CHECK(check_nesting(sources_, depth_, tokens_.peek().location));
    HEDGE_CHECK(annotations_.skip_leading().takeError());
    if (tokens_.accept("(")) {
      HEDGE_TRY(const NodeId inner, name_class(owner));
      HEDGE_CHECK(tokens_.expect(")"));
      return inner;
    }
    HEDGE_TRY(const NodeId id, name_or_wildcard(owner));
    if (minus && syntax_.nodes[id].kind != NodeKind::name && tokens_.peek().is("-")) {
      *minus = &tokens_.take();
      HEDGE_TRY(const NodeId excluded, simple_name_class(owner, nullptr));
      if (tokens_.peek().is("-")) return needs_parentheses(**minus, tokens_.peek());
      syntax_.nodes[id].children = {excluded};
    }
    return id;
  }

  llvm::Expected<NodeId> name_or_wildcard(NodeKind owner) {
    const Token& token = tokens_.peek();
    if (tokens_.accept("*")) return add(NodeKind::any_name, token);
    if (!token.is_name() && token.kind != TokenKind::any_in_namespace) {
      return tokens_.unexpected("a name");
    }
    const NodeId id = add(token.is_name() ? NodeKind::name : NodeKind::ns_name, tokens_.take());
    Node& node = syntax_.nodes[id];
    node.name = token.text;
    node.ns = owner == NodeKind::element ? declarations_.default_namespace : "";
    if (!token.prefix.empty()) {
      HEDGE_TRY(node.ns, declarations_.resolve(token.prefix, token.location));
    }
    return id;
  }

  const Sources& sources_;
  Tokens& tokens_;
  const Declarations& declarations_;
  Annotations annotations_;
  Syntax& syntax_;
  std::uint32_t depth_ = 0;
  std::set<NodeId> with_siblings_;  // patterns that annotation elements follow in the XML syntax
};

}  // namespace

llvm::Expected<NodeId> parse_compact(const Sources& sources, FileId file, Syntax& syntax) {
  HEDGE_TRY(Tokens tokens, Tokens::read(sources, file));
  HEDGE_TRY(const Declarations declarations, read_declarations(tokens));
  return CompactParser(sources, tokens, declarations, syntax).file();
}

}  // namespace hedge::compiler::relaxng
