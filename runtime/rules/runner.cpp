#include "runtime/rules/runner.h"

#include <algorithm>
#include <bit>

namespace hedge::rules {
namespace {

using xpath::Focus;

std::size_t words_for(Slice tests) { return (std::size_t{tests.count} + 63) / 64; }

}  // namespace

Runner::Runner(const hedge_options& options)
    : findings_(tables_, evaluator_, options.fail_on_warning != 0) {
  evaluator_.limits.max_steps = options.max_rule_steps;
  evaluator_.limits.max_memory = options.max_rule_memory;
}

bool Runner::open(std::string_view bytes, const hedge_options& options) {
  if (!tables_.open(bytes) || !program_.open({tables_.program.data(), tables_.program.size()}))
    return false;
  host_.bind({tables_.files.data(), tables_.files.size()},
             {options.max_depth, options.max_attributes, options.max_token_size,
              options.max_expansion, options.external_entities != 0});
  const std::size_t most_tests = std::max(tables_.guards.size(), tables_.assertions.size());
  return bits_.resize(most_tests / 64 + 1) && evaluator_.bind(program_, host_);
}

void Runner::run(tree::Tree& document, Reporter& reporter) {
  host_.begin_document(document);
  evaluator_.begin_document(xpath::make_node(document, 0));
  findings_.begin_document(reporter, document);
  // Errors in expressions are caught further in, so only a lack of memory comes as far as this.
  const bool is_done = evaluator_.attempt([&] {
    for (const Walk& walk : tables_.walks) {
      if (walk.documents == none<xpath::EntryId>) {
        walk_tree(walk.start, document);
      } else if (!findings_.is_stopped()) {
        run_on_documents(walk, document);
      }
    }
  });
  if (!is_done) findings_.report_limit(evaluator_.failure().message.view());
}

void Runner::run_on_documents(const Walk& walk, const tree::Tree& document) {
  const Focus focus = evaluator_.begin_context(xpath::make_node(document, 0));
  documents_.clear();
  const bool is_found = evaluator_.attempt([&] {
    evaluator_.each(program_[walk.documents], focus, [&](xpath::Item root) {
      if (!documents_.push(root.document)) evaluator_.fail_at_limit("out of memory");
      return true;
    });
  });
  findings_.begin_tree();
  if (!is_found) return findings_.report_failure({focus, tables_.rules[walk.rule]});
  for (const tree::Tree* const tree : documents_) walk_tree(walk.start, *tree);
}

void Runner::walk_tree(StepId start, const tree::Tree& tree) {
  findings_.begin_tree();
  open_.clear();
  at_ = {.parent = {tree.size(), matcher_.start(start, tree)}};
  while (!findings_.is_stopped() && !evaluator_.attempt([&] { go_on(tree); })) report_failure();
}

// Takes each test out of `bits_` before it is run, so that one that fails is not run again.
template <class Work>
[[gnu::always_inline]] inline void Runner::for_each_test(Slice tests, Work work) {
  at_.is_screened = true;
  std::uint64_t* const bits = bits_.data();
  for (std::uint32_t word = 0; word < words_for(tests); ++word) {
    while (bits[word] != 0) {
      at_.test = word * 64 + std::countr_zero(bits[word]);
      bits[word] &= bits[word] - 1;
      work(tests.first + at_.test);
    }
  }
  at_.is_screened = false;
}

inline void Runner::apply_guards(ContextMatcher::Guarded guarded) {
  const GuardGroup& group = tables_.guard_groups[guarded.group];
  if (!at_.is_screened) {
    evaluator_.screen(group.screen, at_.focus.item, bits_.data());
    for (std::size_t word = 0; word < words_for(group.guards); ++word) {
      bits_[word] &= matcher_.masks()[guarded.mask + word];
    }
  }
  for_each_test(group.guards, [&](std::uint32_t index) {
    const Guard& guard = tables_.guards[index];
    if (evaluator_.test(program_[guard.test], at_.focus))
      at_.state = matcher_.with_step(at_.state, guard.target);
  });
}

inline void Runner::fire(const Rule& rule) {
  if (rule.assertions.count == 0) return;
  if (!at_.is_screened) evaluator_.screen(rule.screen, at_.focus.item, bits_.data());
  for_each_test(rule.assertions, [&](std::uint32_t index) {
    const Assertion& assertion = tables_.assertions[index];
    if (evaluator_.test(program_[assertion.test], at_.focus) != (assertion.is_report != 0)) return;
    findings_.report({at_.focus, rule, &assertion});
    if (findings_.is_stopped()) evaluator_.fail_again();
  });
}

StateId Runner::visit() {
  at_.is_visiting = true;
  for (Slice& left = at_.guarded; left.count != 0; ++left.first, --left.count)
    apply_guards(matcher_.guarded(left.first));
  const std::span<const RuleId> rules = matcher_.rules_of(at_.state);
  for (; at_.rule < rules.size(); ++at_.rule) fire(tables_.rules[rules[at_.rule]]);
  at_.rule = 0;
  at_.is_visiting = false;
  return at_.state;
}

void Runner::go_on(const tree::Tree& tree) {
  tree::NodeIndex node = at_.node;
  OpenElement parent = at_.parent;
  const auto pass = [&](StateId state) __attribute__((always_inline)) {
    const tree::NodeIndex end = tree.end(node++);
    if (end == node) return;
    if (matcher_.is_last(state)) {
      node = end;
    } else if (state != parent.state) {
      if (!open_.push(parent)) evaluator_.fail_at_limit("out of memory");
      parent = {end, state};
    }
  };
  if (at_.is_visiting) pass(visit());
  const std::uint32_t kinds = header().kinds;
  for (const tree::NodeIndex size = tree.size(); node < size;) {
    if ((kinds & xpath::bit_of(tree.kind(node))) == 0) {
      ++node;
      continue;
    }
    for (; parent.end <= node; open_.pop()) parent = open_.back();
    const ContextMatcher::Move move = matcher_.move(parent.state, tree, node);
    if (move.guarded.count == 0 && matcher_.rules_of(move.target).empty()) {
      pass(move.target);
      continue;
    }
    at_.node = node;
    at_.parent = parent;
    at_.focus = evaluator_.begin_context(xpath::make_node(tree, node));
    at_.state = move.target;
    at_.guarded = move.guarded;
    pass(visit());
  }
}

void Runner::report_failure() {
  if (findings_.is_stopped()) return;
  if (!at_.is_visiting) return findings_.report_limit(evaluator_.failure().message.view());
  if (at_.guarded.count != 0) {
    // As in XSLT 3.0, an error in a pattern means that the node does not match.
    const GuardGroup& group = tables_.guard_groups[matcher_.guarded(at_.guarded.first).group];
    return findings_.report_failure(
        {at_.focus, tables_.rules[tables_.guards[group.guards][at_.test].rule]}, true);
  }
  const Rule& rule = tables_.rules[matcher_.rules_of(at_.state)[at_.rule]];
  findings_.report_failure({at_.focus, rule, &tables_.assertions[rule.assertions][at_.test]});
}

}  // namespace hedge::rules
