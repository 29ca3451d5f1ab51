// The input is a transducer and a document. A transducer that is accepted is run on the document.
#include "compiler/frontend/terms/term_formats.h"
#include "compiler/terms/term_documents.h"
#include "compiler/transducers/transducers.h"
#include "test/fuzz/fuzzer.h"

namespace hedge::fuzz {
namespace {

using namespace compiler;
using namespace compiler::terms;

llvm::Error run_transducer(std::string_view input) {
  constexpr std::uint64_t budget = 100'000;
  Sources sources({.max_nesting = 50});
  HEDGE_TRY(const Transducer transducer,
            read_tt(sources, sources.add("rules.tt", std::string(take_file(input)))));
  const bool is_deterministic = properties_of(transducer).deterministic;
  Terms trees;
  Diagnostic why_not;
  HEDGE_TRY(
      const TermId tree,
      read_term_document(sources, sources.add("input.xml", std::string(input)), trees, why_not));
  if (tree == none<TermId>) return llvm::Error::success();
  HEDGE_TRY(const std::vector<TermId> outputs,
            run_transducers({&transducer, 1}, trees, tree, Wanted::all, budget));
  if (is_deterministic && outputs.size() > 1) fail("a deterministic transducer has two outputs");
  return llvm::Error::success();
}

}  // namespace
}  // namespace hedge::fuzz

int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) { return 0; }

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  llvm::consumeError(hedge::fuzz::run_transducer({reinterpret_cast<const char*>(data), size}));
  return 0;
}
