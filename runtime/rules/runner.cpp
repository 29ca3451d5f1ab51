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
  // Errors in expressions are caught further in, so only the matcher's limits come as far as this.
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
  const std::uint32_t kinds = header().kinds;
  OpenElement parent{tree.size(), matcher_.start(start, tree)};
  open_.clear();
  for (tree::NodeIndex node = 0; node < tree.size() && !findings_.is_stopped(); ++node) {
    if ((kinds & xpath::bit_of(tree.kind(node))) == 0) continue;
    for (; parent.end <= node; open_.pop()) parent = open_.back();
    const ContextMatcher::Move move = matcher_.move(parent.state, tree, node);
    StateId state = move.target;
    if (move.guarded.count != 0 || !matcher_.rules_of(state).empty()) {
      const Focus focus = evaluator_.begin_context(xpath::make_node(tree, node));
      if (move.guarded.count != 0) state = apply_guards(move, focus);
      for (const RuleId rule : matcher_.rules_of(state)) fire(tables_.rules[rule], focus);
    }
    if (matcher_.is_last(state)) {
      node = tree.end(node) - 1;
    } else if (state != parent.state && tree.end(node) != node + 1) {
      if (!open_.push(parent)) evaluator_.fail_at_limit("out of memory");
      parent = {tree.end(node), state};
    }
  }
}

// One attempt serves all the tests up to the first that fails.
template <class Work, class Failed>
void Runner::try_each(std::size_t words, Work work, Failed failed) {
  std::size_t word = 0;
  std::uint32_t index = 0;
  const auto go_on = [&] {
    for (; word < words; ++word) {
      while (bits_[word] != 0) {
        index = static_cast<std::uint32_t>(word * 64 + std::countr_zero(bits_[word]));
        bits_[word] &= bits_[word] - 1;
        work(index);
      }
    }
  };
  while (word < words && bits_[word] == 0) ++word;
  while (word < words && !findings_.is_stopped() && !evaluator_.attempt(go_on)) failed(index);
}

// As in XSLT 3.0, an error in a pattern means that the node does not match.
StateId Runner::apply_guards(ContextMatcher::Move move, const Focus& focus) {
  StateId state = move.target;
  for (std::uint32_t i = 0; i < move.guarded.count; ++i) {
    const ContextMatcher::Guarded guarded = matcher_.guarded(move.guarded.first + i);
    const GuardGroup& group = tables_.guard_groups[guarded.group];
    const std::span<const Guard> guards = tables_.guards[group.guards];
    const std::size_t words = words_for(group.guards);
    evaluator_.screen(group.screen, focus.item, bits_.data());
    for (std::size_t word = 0; word < words; ++word)
      bits_[word] &= matcher_.masks()[guarded.mask + word];
    try_each(
        words,
        [&](std::uint32_t index) {
          if (evaluator_.test(program_[guards[index].test], focus))
            state = matcher_.with_step(state, guards[index].target);
        },
        [&](std::uint32_t index) {
          findings_.report_failure({focus, tables_.rules[guards[index].rule]}, true);
        });
  }
  return state;
}

void Runner::fire(const Rule& rule, const Focus& focus) {
  if (rule.assertions.count == 0) return;
  const std::span<const Assertion> assertions = tables_.assertions[rule.assertions];
  evaluator_.screen(rule.screen, focus.item, bits_.data());
  try_each(
      words_for(rule.assertions),
      [&](std::uint32_t index) {
        const Assertion& assertion = assertions[index];
        if (evaluator_.test(program_[assertion.test], focus) == (assertion.is_report != 0)) {
          findings_.report({focus, rule, &assertion});
        }
      },
      [&](std::uint32_t index) { findings_.report_failure({focus, rule, &assertions[index]}); });
}

}  // namespace hedge::rules
