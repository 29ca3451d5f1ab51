// The .cftg and .cfg formats. In both, a word is a nonterminal if it has a rule.
#include <llvm/ADT/StringExtras.h>

#include "compiler/frontend/terms/term_formats.h"
#include "compiler/frontend/terms/term_parser.h"

namespace hedge::compiler::terms {
namespace {

class TreeGrammarReader {
 public:
  llvm::Expected<TreeGrammar> read(const WrittenFile& file, FileId id) {
    if (!file.finals.empty()) return error_at(file.finals[0].location, "a grammar has no 'final'");
    if (file.starts.size() > 1) return error_at(file.starts[1].location, "a second start");
    if (file.rules.empty() && file.starts.empty()) return error_at({id}, "there is no rule");
    grammar_.evaluation = file.evaluation;
    if (!file.starts.empty()) grammar_.nonterminals.add({"Start"});
    for (const WrittenRule& rule : file.rules) {
      HEDGE_CHECK(refuse_brackets(rule.left));
      HEDGE_CHECK(names_.use(rule.left, rule.left.arguments.size()).takeError());
    }
    grammar_.right_sides.resize(grammar_.nonterminals.size());
    if (grammar_.nonterminals[start_nonterminal].rank != 0) {
      return error_at(file.rules[0].left.location,
                      "the first rule is the start, and so cannot have parameters");
    }
    HEDGE_CHECK(add_sides(start_nonterminal, file.starts, {}));
    for (const WrittenRule& rule : file.rules) {
      Variables parameters;
      HEDGE_CHECK(parameters.bind_all(rule.left.arguments));
      HEDGE_TRY(const HeadId head, names_.use(rule.left, rule.left.arguments.size()));
      HEDGE_CHECK(add_sides(head, rule.right, parameters));
    }
    return std::move(grammar_);
  }

 private:
  static llvm::Error refuse_brackets(const WrittenTerm& term) {
    if (!term.is_state()) return llvm::Error::success();
    return error_at(term.location, "a grammar has no states; arguments stand in parentheses");
  }

  llvm::Error add_sides(HeadId head, const std::vector<WrittenTerm>& sides,
                        const Variables& parameters) {
    for (const WrittenTerm& side : sides) {
      HEDGE_TRY(const TermId term, lower(side, parameters));
      grammar_.right_sides[head].push_back(term);
    }
    return llvm::Error::success();
  }

  llvm::Expected<TermId> lower(const WrittenTerm& term, const Variables& parameters) {
    if (term.is_variable()) {
      HEDGE_TRY(const std::uint32_t index, parameters.find(term, "a parameter"));
      return grammar_.terms.parameter(index);
    }
    HEDGE_CHECK(refuse_brackets(term));
    std::vector<TermId> arguments;
    for (const WrittenTerm& argument : term.arguments) {
      HEDGE_TRY(arguments.emplace_back(), lower(argument, parameters));
    }
    if (names_.contains(term)) {
      HEDGE_TRY(const HeadId head, names_.use(term, arguments.size()));
      return grammar_.terms.nonterminal(head, std::move(arguments));
    }
    if (term.kind == WrittenTerm::Kind::word && !term.has_parentheses &&
        llvm::isUpper(term.name[0])) {
      return error_at(term.location, "'{0}' has no rule; for an element, write '{0}()'", term.name);
    }
    return grammar_.terms.tree(term.name, term.uri, std::move(arguments));
  }

  TreeGrammar grammar_;
  HeadNames names_{grammar_.nonterminals, "nonterminal"};
};

struct WordRule {
  std::string left;
  std::vector<std::string> right = {};
};

llvm::Expected<std::vector<WordRule>> parse_word_rules(trees::Tokens& tokens) {
  std::vector<WordRule> rules;
  const auto at_letter = [&] {
    return tokens.peek().kind == trees::TokenKind::word && !tokens.peek(1).is("->");
  };
  do {
    HEDGE_TRY(const std::string left, tokens.word("a nonterminal"));
    HEDGE_CHECK(tokens.expect("->"));
    do {
      WordRule& rule = rules.emplace_back(WordRule{left});
      if (tokens.accept("(")) {
        HEDGE_CHECK(tokens.expect(")"));
        rule.right.emplace_back(empty_word);
        continue;
      }
      if (!at_letter()) return tokens.unexpected("a word, or '()' for the empty one");
      while (at_letter()) rule.right.push_back(tokens.take().text);
    } while (tokens.accept("|"));
  } while (tokens.peek().kind != trees::TokenKind::end);
  return rules;
}

}  // namespace

llvm::Expected<TreeGrammar> read_cftg(const Sources& sources, FileId file) {
  HEDGE_TRY(const WrittenFile written, parse_term_file(sources, file, "cftg"));
  return TreeGrammarReader().read(written, file);
}

llvm::Expected<TreeGrammar> read_cfg(const Sources& sources, FileId file) {
  HEDGE_TRY(trees::Tokens tokens, trees::Tokens::read(sources, file, "cfg", format_version));
  HEDGE_TRY(const std::vector<WordRule> rules, parse_word_rules(tokens));
  TreeGrammar grammar;
  std::map<std::string, HeadId> heads;
  for (const WordRule& rule : rules) {
    if (!heads.contains(rule.left)) heads[rule.left] = grammar.add({rule.left});
  }
  for (const WordRule& rule : rules) {
    std::vector<TermId> children;
    for (const std::string& word : rule.right) {
      const auto head = heads.find(word);
      children.push_back(head == heads.end() ? grammar.terms.tree(word, "")
                                             : grammar.terms.nonterminal(head->second));
    }
    grammar.right_sides[heads[rule.left]].push_back(
        grammar.terms.tree(rule.left, "", std::move(children)));
  }
  return grammar;
}

}  // namespace hedge::compiler::terms
