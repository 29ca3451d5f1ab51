// The annotations of a compact schema as XML. The schema has been parsed, so they are well-formed,
// and `name [` stands nowhere else but before a construct's leading annotations.
#include "compiler/frontend/relaxng/compact_annotations.h"
#include "compiler/frontend/relaxng/read_relaxng.h"
#include "compiler/source/xml_document.h"

namespace hedge::compiler {
namespace {

using relaxng::Token;
using relaxng::TokenKind;

class MarkupReader {
 public:
  MarkupReader(relaxng::Tokens& tokens, const relaxng::Declarations& declarations)
      : tokens_(tokens), declarations_(declarations) {}

  llvm::Expected<std::unique_ptr<XmlDocument>> read(bool (*is_wanted)(std::string_view uri)) {
    builder_.start("", "annotations", tokens_.peek().location);
    for (const auto& [prefix, uri] : declarations_.namespaces) {
      if (uri) builder_.bind(prefix, *uri);
    }
    while (tokens_.peek().kind != TokenKind::end) {
      if (tokens_.peek(1).is("[") && is_wanted(uri_of(tokens_.peek()))) {
        HEDGE_CHECK(read_element());
      } else {
        tokens_.take();
      }
    }
    builder_.end();
    return builder_.finish();
  }

 private:
  std::string uri_of(const Token& name) const {
    const auto found = declarations_.namespaces.find(name.prefix);
    return found == declarations_.namespaces.end() ? "" : found->second.value_or("");
  }

  static std::string written(const Token& name) {
    return name.prefix.empty() ? name.text : name.prefix + ":" + name.text;
  }

  llvm::Error read_element() {
    std::size_t depth = 0;
    do {
      if (tokens_.peek().kind == TokenKind::literal) {
        HEDGE_TRY(const std::string text, tokens_.literal());
        builder_.add_text(text);
        continue;
      }
      if (tokens_.accept("]")) {
        builder_.end();
        --depth;
        continue;
      }
      const Token& name = tokens_.take();
      if (tokens_.accept("=")) {
        HEDGE_TRY(const std::string value, tokens_.literal());
        builder_.add_attribute(uri_of(name), written(name), value, name.location);
      } else {
        HEDGE_CHECK(tokens_.expect("["));
        builder_.start(uri_of(name), written(name), name.location);
        ++depth;
      }
    } while (depth != 0);
    return llvm::Error::success();
  }

  relaxng::Tokens& tokens_;
  const relaxng::Declarations& declarations_;
  XmlBuilder builder_;
};

}  // namespace

llvm::Expected<std::unique_ptr<XmlDocument>> read_compact_annotations(
    const Sources& sources, FileId file, bool (*is_wanted)(std::string_view uri)) {
  HEDGE_TRY(relaxng::Tokens tokens, relaxng::Tokens::read(sources, file));
  HEDGE_TRY(const relaxng::Declarations declarations, relaxng::read_declarations(tokens));
  return MarkupReader(tokens, declarations).read(is_wanted);
}

}  // namespace hedge::compiler
