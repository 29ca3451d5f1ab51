// On random grammars and documents, the matcher and the engines give one verdict, however the
// document is written or cut and however little of the automaton is deterministic. The engines also
// announce the same events. features_test.cpp has what only some schema languages can say.
#include <gtest/gtest.h>

#include <optional>

#include "test/unit/properties/matcher.h"
#include "test/unit/properties/random_model.h"
#include "test/unit/properties/shrink.h"
#include "test/unit/properties/subject.h"

namespace hedge::properties {
namespace {

struct Tally {
  std::uint64_t documents = 0;
  std::uint64_t valid = 0;
  std::uint64_t valid_bytes = 0;   // inside the root, whose own tags are always the tables' to read
  std::uint64_t native_bytes = 0;  // of those
  std::uint64_t grammars = 0;
  std::uint64_t falling_back = 0;
};

// Roughly. Generated code does not read entities, so a document that has some counts for nothing.
std::size_t bytes_inside_root(const std::string& xml) {
  const std::size_t start = xml.find('>');
  const std::size_t end = xml.rfind("</");
  return xml.starts_with("<!DOCTYPE") || end == std::string::npos ? 0 : end - start;
}

// One model, ready for documents.
class Trial {
 public:
  Trial(const Model& model, Engine engine, const compiler::Budget& budget)
      : matcher_(model), subject_(to_grammar(model), engine, budget) {
    if (engine != Engine::tables) tables_.emplace(to_grammar(model), Engine::tables, budget);
  }

  bool falls_back() const { return subject_.falls_back(); }
  void listen(Listeners listeners) {
    subject_.configure(listeners);
    if (tables_) tables_->configure(listeners);
  }

  // What is wrong, or nothing. The seed says how the document is written and cut.
  std::string check(const Node& root, std::uint64_t seed, Tally& tally) {
    Dice dice(seed);
    const std::string xml = write_xml(root, seed == 0 ? Style{} : Style::random(dice), dice);
    const bool valid = matcher_.is_valid(root);
    const Judgement whole = subject_.judge(xml);
    ++tally.documents;
    if (valid) {
      ++tally.valid;
      tally.valid_bytes += bytes_inside_root(xml);
      tally.native_bytes += whole.statistics.native_bytes;
    }

    if (whole.verdict != (valid ? HEDGE_VALID : HEDGE_INVALID)) {
      return xml + "\nis " + (valid ? "valid" : "invalid") + " but is called " +
             hedge_verdict_name(whole.verdict) + "\n" + whole.errors;
    }
    const auto differs = [&](const Judgement& other, const char* how) {
      const std::string found = difference(whole, other);
      return found.empty() ? found : xml + "\n" + how + ", " + found;
    };
    const std::string problem = differs(subject_.judge_in_chunks(xml, dice), "in chunks");
    return problem.empty() && tables_ ? differs(tables_->judge(xml), "on the tables") : problem;
  }

 private:
  Matcher matcher_;
  Subject subject_;
  std::optional<Subject> tables_;
};

std::string smallest_failure(Model model, Node root, std::uint64_t seed, Engine engine,
                             const compiler::Budget& budget, Listeners listeners) {
  Tally ignored;
  const auto problem = [&] {
    Trial trial(model, engine, budget);
    trial.listen(listeners);
    return trial.check(root, seed, ignored);
  };
  if (const std::uint64_t first = std::exchange(seed, 0); problem().empty()) seed = first;
  if (problem().empty()) return to_string(model) + "only after the documents before it";
  do {
    Trial trial(model, engine, budget);
    trial.listen(listeners);
    while (shrink(root, [&] { return !trial.check(root, seed, ignored).empty(); })) {
    }
  } while (shrink(model, [&] { return !problem().empty(); }));
  return to_string(model) + problem();
}

// Generated code never reads the root, so this puts what would have been roots below another.
void add_envelope(Model& model) {
  model.rules.push_back(
      {NameSet::of({"", "envelope"}), repeat(model.start, 2, compiler::unbounded)});
  model.start = element(model.rules.size() - 1);
}

using BudgetMaker = compiler::Budget (*)(Dice&);

// Stops at the first failure.
Tally run(Seeds range, Engine engine, BudgetMaker make_budget, std::size_t documents) {
  Tally tally;
  for (unsigned seed = range.first; seed < range.end; ++seed) {
    Dice dice(seed);
    Model model = random_model(Features::random(dice), dice);
    if (engine != Engine::tables) add_envelope(model);
    const compiler::Budget budget = make_budget(dice);
    Trial trial(model, engine, budget);
    ++tally.grammars;
    tally.falling_back += trial.falls_back() ? 1 : 0;
    for (std::size_t i = 0; i < documents; ++i) {
      // A third of the documents for each.
      const auto listeners = static_cast<Listeners>(3 * i / documents);
      if (i != 0 && 3 * i / documents != 3 * (i - 1) / documents) trial.listen(listeners);
      Node root = random_document(model, dice);
      for (int n = dice.one_of({0, 1, 1, 2}); n > 0; --n) mutate(root, dice);
      const std::uint64_t writing = dice.below(UINT32_MAX);
      const std::string problem = trial.check(root, writing, tally);
      if (problem.empty()) continue;
      ADD_FAILURE() << "seed " << seed << "\n"
                    << smallest_failure(model, root, writing, engine, budget, listeners);
      return tally;
    }
  }
  // Otherwise the generators have drifted, and agreement says little.
  EXPECT_GT(tally.valid, tally.documents / 5);
  EXPECT_LT(tally.valid, tally.documents / 5 * 4);
  return tally;
}

compiler::Budget modest_budget(Dice& /*dice*/) { return {.states = 2000, .work = 100'000}; }

compiler::Budget tiny_budget(Dice& dice) {
  return dice.one_of<compiler::Budget>({{0, 0, 0},
                                        {.states = dice.below(20)},
                                        {.states_per_type = 0, .work = 100'000},
                                        {.work = dice.below(200)}});
}

compiler::Budget either_budget(Dice& dice) {
  return dice.percent(80) ? compiler::Budget{.states = 150, .work = 100'000} : tiny_budget(dice);
}

TEST(Agreement, Tables) { run(seeds(100), Engine::tables, modest_budget, 40); }

TEST(Agreement, PastTheBudget) {
  const Tally tally = run(seeds(100), Engine::tables, tiny_budget, 40);
  EXPECT_GE(tally.falling_back, tally.grammars / 3);
}

TEST(Agreement, GeneratedCode) {
  const Tally tally = run(seeds(20), Engine::native, either_budget, 150);
  EXPECT_GT(tally.native_bytes, tally.valid_bytes / 2);
}

TEST(Agreement, CodeForSomeNames) {
  const Tally tally = run(seeds(20), Engine::hot, either_budget, 150);
  // The names are drawn at random, and one that has no code leaves much to the tables.
  EXPECT_GT(tally.native_bytes, tally.valid_bytes / 8);
}

}  // namespace
}  // namespace hedge::properties
