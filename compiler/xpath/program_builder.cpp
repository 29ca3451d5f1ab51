#include "compiler/xpath/program_builder.h"

#include "compiler/xpath/emit/emit.h"
#include "compiler/xpath/lower/lowering.h"
#include "compiler/xpath/optimize/optimize.h"

namespace hedge::compiler::xpath {

ProgramBuilder::ProgramBuilder(ProgramOptions options)
    : module_(std::make_unique<Module>(options)) {
  if (!options.optimizes) keep_all_nodes();
}

ProgramBuilder::~ProgramBuilder() = default;

llvm::Expected<EntryId> ProgramBuilder::add(const Expr& expression, const Scope& scope) {
  HEDGE_TRY(const Term* const term, Lowering(*module_, scope).lower_expression(expression));
  return module_->entries.add(term);
}

GroupId ProgramBuilder::add_group(std::vector<GroupTest> tests) {
  for (const GroupTest& test : tests)
    module_->entries[test.entry] = module_->condition(module_->entries[test.entry]);
  return module_->groups.add(std::move(tests));
}

GlobalId ProgramBuilder::declare_global(Lifetime lifetime) {
  return module_->globals.add({lifetime, module_->add_caches(1)});
}

llvm::Error ProgramBuilder::define_global(GlobalId global, const Expr& value, const Scope& scope) {
  HEDGE_TRY(module_->globals[global].value, Lowering(*module_, scope).lower_expression(value));
  return llvm::Error::success();
}

FunctionId ProgramBuilder::declare_function(FunctionDeclaration declaration) {
  const Name name = declaration.name;
  const auto arity = static_cast<std::uint32_t>(declaration.parameters.size());
  const FunctionId id = module_->functions.add({std::move(declaration), nullptr, arity});
  if (!name.local.empty()) module_->declared_functions[{name.uri, name.local, arity}] = id;
  return id;
}

llvm::Error ProgramBuilder::define_function(FunctionId function, const Expr& body,
                                            const Scope& scope) {
  // A copy, since the body may add functions.
  const FunctionDeclaration declaration = module_->functions[function].declaration;
  HEDGE_TRY(module_->functions[function].body,
            Lowering(*module_, scope).lower_function(declaration, body));
  return llvm::Error::success();
}

tree::Symbol ProgramBuilder::symbol(tree::Kind kind, std::string_view uri, std::string_view local) {
  return module_->add_symbol(kind, uri, local);
}

SequenceTypeId ProgramBuilder::add_type(const SequenceType& type) {
  return SequenceTypeId{module_->add_type(type)};
}

std::uint32_t ProgramBuilder::add_data(std::string_view bytes) { return module_->add_data(bytes); }

void ProgramBuilder::keep_all_nodes() {
  module_->arrays.header[0].keeps_text_nodes = 1;
  module_->arrays.header[0].keeps_comments = 1;
}

std::string ProgramBuilder::finish() {
  if (module_->options.optimizes) simplify(*module_);
  build_screens(*module_);
  if (module_->options.optimizes) hoist(*module_);
  return emit_program(*module_);
}

}  // namespace hedge::compiler::xpath
