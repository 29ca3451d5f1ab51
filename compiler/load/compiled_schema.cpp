#include "compiler/load/compiled_schema.h"

#include "runtime/assertions/checker.h"
#include "runtime/context_free/membership.h"
#include "runtime/rules/observer.h"

namespace hedge::compiler {

CompiledSchema::CompiledSchema(std::string tables, std::vector<Notice> warnings,
                               CodeGenerator generator)
    : bytes_(std::move(tables)),
      view_{bytes_.data(),
            bytes_.size(),
            nullptr,
            nullptr,
            {hedgert_make_assertions, hedgert_make_rules, hedgert_make_context_free}},
      warnings_(std::move(warnings)),
      generator_(std::move(generator)) {}

llvm::Error CompiledSchema::generate_code() {
  std::call_once(generated_, [&] {
    if (llvm::Error error = generate_code_for({})) code_failure_ = LoadError::of(std::move(error));
  });
  if (code_failure_) return llvm::make_error<LoadError>(*code_failure_);
  return llvm::Error::success();
}

llvm::Error CompiledSchema::generate_code_for(HotNames hot) {
  llvm::Expected<std::shared_ptr<const NativeCode>> code =
      generator_.compile_in_memory(bytes_, hot);
  if (!code) return llvm::make_error<LoadError>(LoadError::of(code.takeError()));
  code_.store(all_code_.emplace_back(std::move(*code)).get(), std::memory_order_release);
  return llvm::Error::success();
}

llvm::Error CompiledSchema::run_in_background(std::size_t stack_size, std::function<void()> work) {
  const std::lock_guard lock(background_mutex_);
  return background_.start(stack_size, std::move(work));
}

}  // namespace hedge::compiler
