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

  // How far a walk has come. One attempt serves all of it, and after a test fails it goes on here.
  struct Progress {
    tree::NodeIndex node = 0;
    OpenElement parent = {};
    bool is_visiting = false;  // the rest is about the node's guards and rules
    xpath::Focus focus = {};
    StateId state = {};
    Slice guarded = {};        // the groups of guards that are left
    std::uint32_t rule = 0;    // among those of the state
    bool is_screened = false;  // `bits_` has the tests that are left of this group or rule
    std::uint32_t test = 0;
  };

  void run_on_documents(const Walk& walk, const tree::Tree& document);
  void walk_tree(StepId start, const tree::Tree& tree);
  void go_on(const tree::Tree& tree);
  StateId visit();
  void apply_guards(ContextMatcher::Guarded guarded);
  void fire(const Rule& rule);
  void report_failure();
  template <class Work>
  void for_each_test(Slice tests, Work work);

  RuleTables tables_;
  xpath::Program program_;
  xslt::Host host_;
  xpath::Evaluator evaluator_;
  ContextMatcher matcher_{tables_, evaluator_};
  Findings findings_;
  Progress at_;
  Buffer<OpenElement> open_;
  Buffer<std::uint64_t> bits_;
  Buffer<const tree::Tree*> documents_;
};

}  // namespace hedge::rules
