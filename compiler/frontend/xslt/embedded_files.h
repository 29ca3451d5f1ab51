// The files that a rule set or a stylesheet reads from beside itself. They become part of the
// program, so that a compiled validator needs none of them, and opens no file when it runs.
//
// A reference is known if it is made of literals, variables that hold such, concat() and choices.
// Where one is not known, such as a function's parameter, each literal of the rule set that names a
// file beside it is taken to be a possible value.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "compiler/frontend/xslt/stylesheet.h"
#include "compiler/xpath/program_builder.h"
#include "runtime/xslt/files.h"

namespace hedge::compiler::xslt {

class EmbeddedFiles {
 public:
  explicit EmbeddedFiles(Sources& sources) : sources_(sources) {}

  Sources& sources() const { return sources_; }

  // Each part of the expression must have its static context.
  void note(const Expr& expr);
  void note_variable(const Name& name, const Expr& value);

  // Whether any expression reads a file, or asks for a document's URI.
  bool needs_uris() const { return needs_uris_; }
  // Reads the files. One that is missing gets a warning, and an error when a rule asks for it.
  llvm::Expected<std::vector<hedge::xslt::FileRecord>> embed(xpath::ProgramBuilder& builder);

 private:
  using Texts = std::optional<std::set<std::string>>;  // nothing if they are not known

  Texts values_of(const Expr& expr, unsigned depth) const;
  llvm::Error add(const Expr& call, const std::string& reference, bool is_guess);

  Sources& sources_;
  std::vector<Expr> calls_;
  std::multimap<std::string, Expr> variables_;  // by local name
  std::set<std::string> literals_;              // that could be the names of files
  std::map<std::string, FileId> files_;         // by file_key()
  bool needs_uris_ = false;
};

}  // namespace hedge::compiler::xslt
