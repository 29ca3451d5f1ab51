#include "compiler/analysis/documents/document_validator.h"

#include <llvm/Support/ErrorHandling.h>

#include "compiler/tables/build_tables.h"
#include "runtime/assertions/checker.h"

namespace hedge::compiler {

void DocumentValidator::compile() {
  // The documents are few and small, so determinizing would cost more than it saves.
  const Budget nothing{.states = 0, .states_per_type = 0, .work = 0};
  tables_ = compile_tables(source_.grammar, source_.sources, nothing);
  schema_ = {tables_.data(), tables_.size(), nullptr, nullptr, {hedgert_make_assertions}};
  hedge_options options = HEDGE_OPTIONS_INIT;
  options.max_depth = options.max_attributes = options.max_alternatives = UINT32_MAX;
  validator_ = std::make_unique<Validator>(options);
  if (!validator_->set_schema(schema_)) llvm_unreachable("the tables are of this release");
}

ValidationResult DocumentValidator::operator()(std::string_view document) {
  if (!validator_) compile();
  validator_->reset();
  validator_->reader().feed(document);
  ValidationResult result{validator_->finish(), validator_->errors().size()};
  if (result.error_count != 0) {
    result.path = validator_->errors()[0].path;
    result.message = validator_->errors()[0].message;
  }
  for (const hedge_error& error : validator_->errors()) {
    result.errors.push_back({error.code, error.path, error.message});
  }
  return result;
}

}  // namespace hedge::compiler
