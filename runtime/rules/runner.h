// Runs rule sets on a tree: one walk in document order, in which each node's state says which rules
// fire there. Guards and assertions are screened first, so most are never evaluated.
// Tests: test/rules.
#pragma once

#include <hedge/hedge.h>

#include <cstdint>

#include "runtime/rules/context_matcher.h"
#include "runtime/rules/findings.h"
#include "runtime/xslt/host.h"

namespace hedge::rules {

class Runner {
 public:
  explicit Runner(const hedge_options& options);

  // False if the bytes are from another release, or memory runs out.
  [[nodiscard]] bool open(std::string_view bytes, const hedge_options& options);
  const Header& header() const { return tables_.header[0]; }
  const xpath::Program& program() const { return program_; }

  void run(tree::Tree& document, Reporter& reporter);

 private:
  struct OpenElement {
    tree::NodeIndex end;
    StateId state;
  };

  void run_on_documents(const Walk& walk, const tree::Tree& document);
  void walk_tree(StepId start, const tree::Tree& tree);
  StateId apply_guards(ContextMatcher::Move move, const xpath::Focus& focus);
  void fire(const Rule& rule, const xpath::Focus& focus);
  // Calls `work` for each bit that is set in `bits_`, and `failed` for those where it fails.
  template <class Work, class Failed>
  void try_each(std::size_t words, Work work, Failed failed);

  RuleTables tables_;
  xpath::Program program_;
  xslt::Host host_;
  xpath::Evaluator evaluator_;
  ContextMatcher matcher_{tables_, evaluator_};
  Findings findings_;
  Buffer<OpenElement> open_;
  Buffer<std::uint64_t> bits_;
  Buffer<const tree::Tree*> documents_;
};

}  // namespace hedge::rules
