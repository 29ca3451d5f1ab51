// Value types in the .rtg format: one spelling for each way that ValueTypes builds them.
#pragma once

#include <map>
#include <string>

#include "compiler/frontend/trees/rtg_tokens.h"
#include "compiler/grammar/grammar.h"

namespace hedge::compiler::trees {

class ValueReader {
 public:
  ValueReader(const Sources& sources, Tokens& tokens, ValueTypes& values)
      : sources_(sources), tokens_(tokens), values_(values) {}

  // What follows the word `type`.
  llvm::Error read_declaration();
  // A type in angle brackets.
  llvm::Expected<ValueTypeId> enclosed();
  // XPath tests with their namespaces. An assertion may go on with `says` and a message.
  llvm::Expected<Assertion> assertion();
  llvm::Expected<Literal> alternative_test();

 private:
  struct Named {
    ValueTypeId type;
    std::size_t height;
  };

  llvm::Error reach(std::size_t depth);
  llvm::Expected<ValueTypeId> alternatives();
  llvm::Expected<ValueTypeId> difference();
  llvm::Expected<ValueTypeId> derived();
  llvm::Expected<ValueTypeId> primary();
  llvm::Expected<ValueTypeId> named(const Token& name);
  llvm::Expected<ValueTypeId> applied(const Token& name);
  llvm::Expected<ValueTypeId> restriction(ValueTypeId base);
  llvm::Expected<Literal> literal();
  llvm::Expected<std::string> failure_message();
  llvm::Expected<TokenPattern> token_pattern();
  llvm::Expected<TokenPattern> token_item();

  const Sources& sources_;
  Tokens& tokens_;
  ValueTypes& values_;
  std::map<std::string, Named> named_;
  std::size_t depth_ = 0;
  std::size_t deepest_ = 0;  // in the declaration being read, through the names that it uses
};

// Operators have no precedence, so a second kind needs parentheses.
llvm::Error check_no_other_operator(const Token& first, const Token& next);

}  // namespace hedge::compiler::trees
