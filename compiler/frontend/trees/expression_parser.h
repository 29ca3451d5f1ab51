// The right-hand sides of an .rtg file.
#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <utility>

#include "compiler/frontend/trees/expressions.h"
#include "compiler/frontend/trees/read_rtg_values.h"
#include "compiler/frontend/trees/rtg_names.h"

namespace hedge::compiler::trees {

// Gives ids to the names of selectors or of constraints, which may be used above their declaration.
template <class Id>
class ForwardNames {
 public:
  explicit ForwardNames(const char* what) : what_(what) {}

  llvm::Expected<Id> use(Tokens& tokens) {
    const Location location = tokens.peek().location;
    HEDGE_TRY(const std::string name, tokens.word(compiler::format("the name of a {0}", what_)));
    const Entry fresh{static_cast<Id>(entries_.size()), location};
    return entries_.try_emplace(name, fresh).first->second.id;
  }

  llvm::Expected<Id> declare(Tokens& tokens) {
    const Token& name = tokens.peek();
    HEDGE_TRY(const Id id, use(tokens));
    if (!std::exchange(entries_.at(name.text).is_declared, true)) return id;
    return error_at(name.location, "{0} '{1}' is declared twice", what_, name.text);
  }

  llvm::Error check_all_declared() const {
    for (const auto& [name, entry] : entries_) {
      if (!entry.is_declared) return error_at(entry.location, "no {0} named '{1}'", what_, name);
    }
    return llvm::Error::success();
  }

  std::size_t size() const { return entries_.size(); }

 private:
  struct Entry {
    Id id;
    Location location;
    bool is_declared = false;
  };
  const char* what_;
  std::map<std::string, Entry> entries_;
};

// What the statements of a file declare for its expressions.
struct Vocabulary {
  NameReader names;
  ValueReader values;
  ForwardNames<SelectorId> selectors{"selector"};
  ForwardNames<ConstraintId> constraints{"constraint"};
  // A definition gets its alternative when all the tables have been read.
  ForwardNames<AlternativeTableId> tables{"table of alternatives"};
};

// Takes the next token if it is one of `words`.
template <class Enum>
std::optional<Enum> accept_one_of(Tokens& tokens, std::span<const std::string_view> words) {
  const auto found = std::ranges::find_if(words, [&](auto word) { return tokens.accept(word); });
  if (found == words.end()) return std::nullopt;
  return static_cast<Enum>(found - words.begin());
}

class ExpressionParser {
 public:
  ExpressionParser(const Sources& sources, Tokens& tokens, Vocabulary& vocabulary, Grammar& grammar,
                   Rules& rules)
      : sources_(sources),
        tokens_(tokens),
        vocabulary_(vocabulary),
        grammar_(grammar),
        rules_(rules) {}

  // Every bare word is taken for a nonterminal: only the whole file tells which are leaves.
  llvm::Expected<ExpressionId> expression();
  // Reads `assert` or `inheritable`, which go with a content, and returns false if neither is next.
  llvm::Expected<bool> read_test_trait(std::vector<AssertionId>& assertions,
                                       std::vector<NameId>& inheritable);

 private:
  llvm::Expected<ExpressionId> add(Expression expression);
  llvm::Expected<ExpressionId> add_pattern(PatternId pattern, Location location);
  llvm::Expected<ExpressionId> substitution();
  llvm::Expected<ExpressionId> repetition();
  llvm::Expected<bool> read_postfix(Expression& result);
  llvm::Error read_bounds(Expression& repeat);
  llvm::Expected<ExpressionId> primary();
  llvm::Expected<ExpressionId> leaf();
  llvm::Expected<ExpressionId> parenthesized();
  llvm::Expected<ExpressionId> element();
  llvm::Expected<PatternId> attribute();
  llvm::Error read_trait(Expression& element);

  const Sources& sources_;
  Tokens& tokens_;
  Vocabulary& vocabulary_;
  Grammar& grammar_;
  Rules& rules_;
  std::size_t depth_ = 0;
  std::map<ExpressionId, std::size_t> heights_;
};

}  // namespace hedge::compiler::trees
