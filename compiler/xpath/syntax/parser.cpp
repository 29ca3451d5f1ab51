#include "compiler/xpath/syntax/parser.h"

#include <algorithm>

#include "runtime/support/characters.h"
#include "runtime/support/message.h"

namespace hedge::compiler::xpath {

Parser::Parser(const SourceText& source, const StaticContext& context)
    : source_(source),
      context_(context),
      tokens_(tokenize(source.text, context.version == Version::xpath1)) {}

const Token& Parser::peek(std::size_t ahead) const {
  return tokens_[error_ ? tokens_.size() - 1 : std::min(next_ + ahead, tokens_.size() - 1)];
}

const Token& Parser::take() {
  const Token& token = peek();
  if (next_ + 1 < tokens_.size()) ++next_;
  return token;
}

bool Parser::accept(std::string_view text) {
  if (!peek().is(text)) return false;
  take();
  return true;
}

void Parser::expect(std::string_view text) {
  if (!accept(text)) fail_to_find(format("'{0}'", text));
}

Location Parser::locate(std::size_t offset) const {
  return source_.locate ? source_.locate(offset) : source_.location;
}

void Parser::fail(const Token& token, std::string message, std::string_view code) {
  if (!error_) error_ = Diagnostic{locate(token.begin), format("{0} [{1}]", message, code)};
}

void Parser::fail_to_find(std::string_view wanted) {
  const Token& token = peek();
  if (token.kind == Token::Kind::fault) return fail(token, token.value);
  const Message found = token.kind == Token::Kind::end ? Message("the end of the expression")
                                                       : Message(Quoted{token.written});
  fail(token, format("expected {0}, but found {1}", wanted, found.view()));
}

void Parser::refuse_depth() {
  if (error_) return;
  fail(peek(), format("the expression nests more than {0} deep", max_expression_depth), "XPDY0130");
  error_->is_limit = true;
}

void Parser::require_version_3(const Token& token) {
  if (context_.version == Version::xpath2) {
    fail(token, format("{0} needs XPath 3", Message(Quoted{token.written}).view()));
  }
}

llvm::Error Parser::finish() {
  if (peek().kind != Token::Kind::end) fail_to_find("an operator or the end of the expression");
  return error_ ? make_error(std::move(*error_)) : llvm::Error::success();
}

std::string Parser::namespace_of(const Token& name, std::string_view default_uri) {
  if (name.has_uri) {
    require_version_3(name);
    if (name.value == xmlns_namespace)
      fail(name, "no name is in the namespace of xmlns", "XQST0070");
    return name.value;
  }
  if (name.prefix.empty()) return std::string(default_uri);
  if (name.prefix == "xml") return std::string(xml_namespace);
  const auto found = context_.namespaces.find(std::string(name.prefix));
  if (found != context_.namespaces.end()) return found->second;
  fail(name, format("the prefix '{0}' is not declared", name.prefix), "XPST0081");
  return {};
}

Name Parser::name(std::string_view default_uri) {
  if (peek().kind != Token::Kind::name || peek().is_wildcard()) fail_to_find("a name");
  const Token& token = take();
  return {namespace_of(token, default_uri), std::string(token.local), std::string(token.prefix)};
}

Expr Parser::start(ExprKind kind) const {
  Expr expr;
  expr.kind = kind;
  expr.begin = expr.end = peek().begin;
  expr.location = locate(expr.begin);
  return expr;
}

void Parser::add(Expr& parent, Expr operand) {
  parent.height = std::max(parent.height, operand.height + 1);
  if (parent.height > max_expression_depth) return refuse_depth();
  parent.end = std::max(parent.end, operand.end);
  parent.operands.push_back(std::move(operand));
}

Expr Parser::finished(Expr expr) const {
  if (next_ != 0) expr.end = std::max(expr.begin, tokens_[next_ - 1].end());
  return expr;
}

Expr Parser::wrap(ExprKind kind, Expr operand) {
  Expr expr;
  expr.kind = kind;
  expr.begin = operand.begin;
  expr.location = operand.location;
  add(expr, std::move(operand));
  return expr;
}

Expr Parser::pair(ExprKind kind, Expr left, Expr right) {
  Expr expr = wrap(kind, std::move(left));
  add(expr, std::move(right));
  return expr;
}

llvm::Expected<Expr> parse(const SourceText& source, std::shared_ptr<const StaticContext> context) {
  Parser parser(source, *context);
  Expr expr = parser.expression();
  HEDGE_CHECK(parser.finish());
  expr.context = std::move(context);
  return expr;
}

llvm::Expected<SequenceType> parse_sequence_type(const SourceText& source,
                                                 const StaticContext& context) {
  Parser parser(source, context);
  SequenceType type = parser.sequence_type();
  HEDGE_CHECK(parser.finish());
  return type;
}

std::map<std::string, std::string> standard_namespaces() {
  const std::string functions(fn_namespace);
  return {{"xs", std::string(xsd_namespace)},
          {"xsi", std::string(xsi_namespace)},
          {"fn", functions},
          {"math", functions + "/math"},
          {"map", functions + "/map"},
          {"array", functions + "/array"}};
}

std::string Name::written() const {
  if (!prefix.empty()) return prefix + ":" + local;
  return uri.empty() || uri == fn_namespace ? local : "Q{" + uri + "}" + local;
}

}  // namespace hedge::compiler::xpath
