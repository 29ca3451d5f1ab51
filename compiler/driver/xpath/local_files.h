// The files that `hedgec xpath` reads: its document, and those of doc() and unparsed-text().
#pragma once

#include <map>
#include <memory>
#include <set>
#include <string>

#include "compiler/load/notice.h"
#include "compiler/xpath/syntax/syntax.h"
#include "runtime/xpath/evaluator/evaluator.h"

namespace hedge::compiler {

// Reads all of a file that the user named; `-` is standard input.
llvm::Expected<std::string> read_user_file(const std::string& path);
std::string file_uri_of(const std::string& path);

class LocalFiles final : public hedge::xpath::Host {
 public:
  using Evaluator = hedge::xpath::Evaluator;

  // Without `external_entities`, a file must be named by a string in an expression itself.
  explicit LocalFiles(bool external_entities) : external_entities_(external_entities) {}
  void allow_literals_of(const xpath::Expr& expression);

  llvm::Expected<const tree::Tree*> read_document(const std::string& path,
                                                  const tree::Vocabulary& vocabulary);

  const tree::Tree& document(Evaluator& evaluator, std::string_view reference,
                             std::string_view base) override;
  std::string_view text_file(Evaluator& evaluator, std::string_view reference,
                             std::string_view base, std::string_view encoding) override;

 private:
  // These leave the reason for a null in `problem_`. They return before the evaluator fails, since
  // that runs no destructors.
  const std::string* find_bytes(std::string_view reference, std::string_view base);
  const tree::Tree* find_tree(std::string_view reference, std::string_view base,
                              const tree::Vocabulary& vocabulary);
  const std::string* find_text(std::string_view reference, std::string_view base,
                               std::string_view encoding);
  const tree::Tree* parse(const std::string& path, std::string_view bytes,
                          const tree::Vocabulary& vocabulary);

  bool external_entities_;
  std::set<std::string, std::less<>> literals_;
  std::map<std::string, std::string> bytes_;                  // by path
  std::map<std::string, std::unique_ptr<tree::Tree>> trees_;  // by URI
  std::map<std::pair<const std::string*, std::string>, std::string>
      texts_;  // by bytes and encoding
  Notice problem_ = {Tone::error, ""};
  bool is_at_limit_ = false;
};

}  // namespace hedge::compiler
