// Compiles any number of expressions into one program. Each is checked and typed as it is added;
// finish() optimizes them together, so that they share their common parts.
// Tests: test/xpath.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/xpath/syntax/syntax.h"
#include "compiler/xpath/terms/declarations.h"

namespace hedge::compiler::xpath {

struct Module;

class ProgramBuilder {
 public:
  explicit ProgramBuilder(ProgramOptions options = {});
  ~ProgramBuilder();

  llvm::Expected<EntryId> add(const Expr& expression, const Scope& scope = {});
  // For Evaluator::screen: tests that are evaluated at one node.
  GroupId add_group(std::vector<GroupTest> tests);

  // A global is computed at its first use, for the document's root or for the item of
  // Evaluator::begin_context. They may be defined in any order. One that is never defined gets its
  // value from Evaluator::set_global.
  GlobalId declare_global(Lifetime lifetime);
  llvm::Error define_global(GlobalId global, const Expr& value, const Scope& scope = {});

  // Calls find a declared function by its name and arity, before those of the library.
  FunctionId declare_function(FunctionDeclaration declaration);
  llvm::Error define_function(FunctionId function, const Expr& body, const Scope& scope = {});

  // For Tree::symbol. The kind is element or attribute.
  tree::Symbol symbol(tree::Kind kind, std::string_view uri, std::string_view local);
  // For Evaluator::matches.
  SequenceTypeId add_type(const SequenceType& type);
  // For Program::data_at.
  std::uint32_t add_data(std::string_view bytes);
  // Trees leave out text nodes, comments and instructions unless an expression can select them. A
  // host that visits or copies nodes by itself asks for them.
  void keep_all_nodes();

  // The bytes for Program::open.
  std::string finish();

 private:
  std::unique_ptr<Module> module_;
};

}  // namespace hedge::compiler::xpath
