#include "compiler/frontend/terms/term_parser.h"

#include "compiler/source/nesting.h"
#include "compiler/support/xml_names.h"

namespace hedge::compiler::terms {
namespace {

using trees::TokenKind;

class TermParser {
 public:
  TermParser(const Sources& sources, trees::Tokens& tokens)
      : sources_(sources), tokens_(tokens), names_(tokens, grammar_) {}

  llvm::Expected<WrittenFile> parse() {
    while (at_statement("namespace")) {
      tokens_.take();
      HEDGE_CHECK(names_.read_declaration());
    }
    while (tokens_.peek().kind != TokenKind::end) HEDGE_CHECK(statement());
    return std::move(file_);
  }

 private:
  // No word is reserved: a rule may be for a symbol named `start`.
  bool at_statement(std::string_view word) const {
    return tokens_.peek().is(word) && tokens_.peek(1).kind != TokenKind::symbol;
  }

  llvm::Error statement() {
    if (at_statement("evaluation")) return evaluation();
    if (at_statement("namespace")) {
      return error_at(tokens_.peek().location, "namespaces are declared before all else");
    }
    if (at_statement("start")) return states(file_.starts);
    if (at_statement("final")) return states(file_.finals);
    WrittenRule& rule = file_.rules.emplace_back();
    HEDGE_TRY(rule.left, term(0));
    HEDGE_CHECK(tokens_.expect("->"));
    do {
      HEDGE_TRY(rule.right.emplace_back(), term(0));
    } while (tokens_.accept("|"));
    return llvm::Error::success();
  }

  llvm::Error evaluation() {
    const Location location = tokens_.take().location;
    if (file_.evaluation_at.line != 0) return error_at(location, "the evaluation is given twice");
    file_.evaluation_at = location;
    if (tokens_.accept("inside-out")) {
      file_.evaluation = Evaluation::inside_out;
    } else if (!tokens_.accept("outside-in")) {
      return tokens_.unexpected("'inside-out' or 'outside-in'");
    }
    return llvm::Error::success();
  }

  // They are separated by commas, or stand on the statement's line.
  llvm::Error states(std::vector<WrittenTerm>& list) {
    const std::uint32_t line = tokens_.take().location.line;
    const auto has_another = [&] {
      const trees::Token& after = tokens_.peek(1);
      return tokens_.peek().kind == TokenKind::word && tokens_.peek().location.line == line &&
             (after.kind != TokenKind::symbol || after.is(","));
    };
    do {
      HEDGE_TRY(list.emplace_back(), term(0));
    } while (tokens_.accept(",") || has_another());
    return llvm::Error::success();
  }

  llvm::Expected<WrittenTerm> head() {
    const trees::Token& token = tokens_.peek();
    if (token.kind == TokenKind::hole) {
      return WrittenTerm{WrittenTerm::Kind::variable, token.location, tokens_.take().text};
    }
    if (token.kind != TokenKind::word && token.kind != TokenKind::prefixed && !token.is("{")) {
      return tokens_.unexpected("a term");
    }
    HEDGE_TRY(const NameId name, names_.name(trees::NameOf::element));
    const Names& names = grammar_.names;
    if (!is_ncname(names.local(name))) {
      return error_at(token.location, "a symbol must be the name of an element");
    }
    return WrittenTerm{
        token.kind == TokenKind::word ? WrittenTerm::Kind::word : WrittenTerm::Kind::qualified_name,
        token.location, names.local(name), names.uri(names.space(name))};
  }

  llvm::Expected<WrittenTerm> term(std::size_t depth) {
    HEDGE_CHECK(check_nesting(sources_, depth, tokens_.peek().location));
    HEDGE_TRY(WrittenTerm result, head());
    if (result.is_variable()) return result;
    if (tokens_.accept("[")) {
      HEDGE_TRY(result.input.emplace_back(), term(depth + 1));
      HEDGE_CHECK(tokens_.expect("]"));
    }
    result.has_parentheses = tokens_.accept("(");
    if (!result.has_parentheses || tokens_.accept(")")) return result;
    do {
      HEDGE_TRY(result.arguments.emplace_back(), term(depth + 1));
    } while (tokens_.accept(","));
    if (!tokens_.accept(")")) return tokens_.unexpected("',' or ')'");
    return result;
  }

  const Sources& sources_;
  trees::Tokens& tokens_;
  Grammar grammar_;  // for its names alone
  trees::NameReader names_;
  WrittenFile file_;
};

}  // namespace

llvm::Expected<WrittenFile> parse_term_file(const Sources& sources, FileId file,
                                            std::string_view suffix) {
  HEDGE_TRY(trees::Tokens tokens, trees::Tokens::read(sources, file, suffix, format_version));
  return TermParser(sources, tokens).parse();
}

llvm::Error Variables::bind(const WrittenTerm& variable) {
  if (!variable.is_variable()) {
    return error_at(variable.location, "expected a variable such as '$x', found '{0}'",
                    variable.name);
  }
  if (numbers_.try_emplace(variable.name, numbers_.size()).second) return llvm::Error::success();
  return error_at(variable.location, "'{0}' stands twice on the left side", variable.name);
}

llvm::Error Variables::bind_all(const std::vector<WrittenTerm>& variables) {
  for (const WrittenTerm& variable : variables) HEDGE_CHECK(bind(variable));
  return llvm::Error::success();
}

llvm::Expected<std::uint32_t> Variables::find(const WrittenTerm& variable,
                                              std::string_view what) const {
  const auto entry = numbers_.find(variable.name);
  if (entry != numbers_.end()) return entry->second;
  return error_at(variable.location, "'{0}' is not {1} of the left side", variable.name, what);
}

llvm::Expected<HeadId> HeadNames::use(const WrittenTerm& term, std::size_t rank) {
  if (term.kind != WrittenTerm::Kind::word) {
    return error_at(term.location, "expected a {0}, which is a plain word, found '{1}'", kind_,
                    term.name);
  }
  const auto [entry, is_new] = ids_.try_emplace(term.name, none<HeadId>, term.location);
  auto& [id, first_use] = entry->second;
  if (is_new) id = heads_.add({term.name, static_cast<std::uint32_t>(rank)});
  if (heads_[id].rank == rank) return id;
  return make_error({term.location,
                     format("the {0} '{1}' takes {2} argument{3}, not {4}", kind_, term.name,
                            heads_[id].rank, heads_[id].rank == 1 ? "" : "s", rank),
                     {{first_use, "it is first used here"}}});
}

}  // namespace hedge::compiler::terms
