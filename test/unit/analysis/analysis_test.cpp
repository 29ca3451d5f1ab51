// The algebra, diff, samples and the properties, against brute force on seeded random languages.
// HEDGE_SEEDS=100-999 runs other seeds.
#include <gtest/gtest.h>

#include <algorithm>
#include <functional>
#include <map>
#include <set>

#include "compiler/analysis/algebra/combine.h"
#include "compiler/analysis/classify/properties.h"
#include "compiler/analysis/paths/schema_paths.h"
#include "compiler/analysis/sample/sample.h"
#include "compiler/frontend/relaxng/read_relaxng.h"
#include "compiler/frontend/relaxng/write_relaxng.h"
#include "compiler/frontend/trees/write_rtg.h"
#include "compiler/load/loader.h"
#include "test/unit/analysis/brute_force.h"

namespace hedge::compiler {
namespace {

using brute_force::Dice;
using brute_force::Rules;
using brute_force::Tree;
using Verdict = Inclusion::Verdict;

struct Language {
  explicit Language(const std::string& rtg) {
    llvm::Expected<Schema> schema = llvm::cantFail(Loader::create({})).read("test.rtg", rtg);
    if (!schema) {
      ADD_FAILURE() << llvm::toString(schema.takeError()) << "\n" << rtg;
      return;
    }
    sources = std::move(*schema->sources);
    grammar = std::move(schema->grammar);
  }
  SchemaView view() const { return {grammar, sources}; }

  Sources sources;
  Grammar grammar;
};

void for_seeds(std::uint32_t count, const std::function<void(Dice&)>& test) {
  const auto [first, end] = properties::seeds(count);
  for (unsigned seed = first; seed < end && !testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Dice dice(seed);
    test(dice);
  }
}

const std::vector<Tree>& documents() {
  static const std::vector<Tree> trees = brute_force::decorated_trees(4);
  return trees;
}

const Tree* first_document(const std::function<bool(const Tree&)>& wanted) {
  const auto found = std::ranges::find_if(documents(), wanted);
  return found == documents().end() ? nullptr : &*found;
}

Rules partner_of(const Rules& rules, Dice& dice) {
  return dice.below(4) == 0 ? Rules::random(dice, false) : rules.edited(dice).edited(dice);
}

void check_inclusion(const Inclusion& inclusion, const Rules& first, const Rules& second) {
  const auto differs = [&](const Tree& tree) {
    return first.accepts(tree) && !second.accepts(tree);
  };
  const Tree* smallest = first_document(differs);
  ASSERT_NE(inclusion.verdict, Verdict::unknown) << inclusion.doubts[0].message;
  if (inclusion.verdict == Verdict::holds) {
    EXPECT_EQ(smallest, nullptr) << smallest->xml();
    return;
  }
  const Tree witness = Tree::parse(inclusion.witness);
  EXPECT_TRUE(differs(witness)) << inclusion.witness;
  EXPECT_TRUE(inclusion.is_smallest);
  EXPECT_LE(witness.elements(), (smallest == nullptr ? witness : *smallest).elements())
      << inclusion.witness;
}

TEST(Diff, AgreesWithEnumeration) {
  std::set<Relation> seen;
  for_seeds(120, [&](Dice& dice) {
    const Rules first = Rules::random(dice, false);
    const Rules second = partner_of(first, dice);
    SCOPED_TRACE(first.rtg() + second.rtg());
    const Diff result = diff(Language(first.rtg()).view(), Language(second.rtg()).view());
    check_inclusion(result.old_in_new, first, second);
    check_inclusion(result.new_in_old, second, first);
    EXPECT_EQ(result.old_in_new.changes.empty(), result.old_in_new.verdict == Verdict::holds);
    seen.insert(result.relation());
  });
  EXPECT_EQ(seen.size(), 4U);
}

// The result is written, read again, and run by the validator.
void check_combination(llvm::Expected<Combination> result,
                       const std::function<bool(const Tree&)>& expected, int& refused) {
  if (!result) {
    EXPECT_TRUE(diagnostics_of(result.takeError())[0].is_limit);
    ++refused;
    return;
  }
  const std::string text = write_rtg(result->grammar);
  const Language language(text);
  DocumentValidator validator(language.view());
  const Tree* wrong = first_document(
      [&](const Tree& tree) { return validator(tree.xml()).is_valid() != expected(tree); });
  EXPECT_EQ(wrong, nullptr) << wrong->xml() << "\n" << text;
}

TEST(Algebra, AgreesWithEnumeration) {
  int refused = 0;
  int pairs = 0;
  for_seeds(30, [&](Dice& dice) {
    const Rules a = Rules::random(dice, false);
    const Rules b = partner_of(a, dice);
    SCOPED_TRACE(a.rtg() + b.rtg());
    const Language first(a.rtg());
    const Language second(b.rtg());
    const auto combined = [&](Operation operation) {
      return combine(operation, first.grammar, second.grammar);
    };
    check_combination(
        combined(Operation::union_of),
        [&](auto& tree) { return a.accepts(tree) || b.accepts(tree); }, refused);
    check_combination(
        combined(Operation::intersection),
        [&](auto& tree) { return a.accepts(tree) && b.accepts(tree); }, refused);
    check_combination(
        combined(Operation::difference),
        [&](auto& tree) { return a.accepts(tree) && !b.accepts(tree); }, refused);
    check_combination(
        complement(first.grammar), [&](auto& tree) { return !a.accepts(tree); }, refused);
    ++pairs;
  });
  EXPECT_LE(refused, pairs / 10);
}

TEST(Conversion, KeepsTheLanguage) {
  int written = 0;
  for_seeds(40, [&](Dice& dice) {
    // Elements then have a namespace, and attributes none.
    const std::string rtg = "namespace 'urn:a'\n" + Rules::random(dice, false).rtg();
    SCOPED_TRACE(rtg);
    const Language language(rtg);
    const Grammar grammar = reduce(language.grammar);
    const Language expression(llvm::cantFail(write_tree_expression(grammar)));
    EXPECT_EQ(diff(language.view(), expression.view()).relation(), Relation::equal);
    llvm::Expected<std::string> text =
        write_relaxng(grammar, dice.percent(50) ? RelaxNgSyntax::xml : RelaxNgSyntax::compact);
    if (!text) return llvm::consumeError(text.takeError());
    Sources sources;
    const Grammar back = llvm::cantFail(read_relaxng(sources, sources.add("schema", *text), {}));
    EXPECT_EQ(diff(language.view(), {back, sources}).relation(), Relation::equal) << *text;
    ++written;
  });
  EXPECT_GE(written, 10);
}

TEST(Samples, AreValidAndTheFirstIsSmallest) {
  for_seeds(60, [](Dice& dice) {
    const Rules rules = Rules::random(dice, false);
    SCOPED_TRACE(rules.rtg());
    const Language language(rules.rtg());
    Sampler sampler(language.view(), 1, 1);
    const Tree* least = first_document([&](const Tree& tree) { return rules.accepts(tree); });
    const std::optional<std::string> smallest = sampler.smallest();
    EXPECT_EQ(find_properties(language.view()).empty.holds, !smallest);
    if (least == nullptr) return;
    ASSERT_TRUE(smallest);
    const Tree tree = Tree::parse(smallest.value_or(""));
    EXPECT_TRUE(rules.accepts(tree));
    EXPECT_LE(tree.elements(), least->elements());
  });
}

// Each element of a valid tree is found by its path, and leads back to the document.
void check_paths(SchemaPaths& paths, NodeSetId parent, const Tree& tree) {
  if (tree.name.empty()) return;
  const PathTest test{PathTest::Kind::element, "", tree.name};
  const NodeSetId here = paths.step(parent, PathAxis::child, test);
  ASSERT_NE(here, SchemaPaths::nothing);
  const NodeSetId above = paths.step(here, PathAxis::ancestor, {});
  EXPECT_EQ(paths.unite(above, SchemaPaths::document), above);
  EXPECT_NE(paths.step(above, PathAxis::descendant, test), SchemaPaths::nothing);
  for (const auto& [name, value] : tree.attributes) {
    EXPECT_NE(paths.step(here, PathAxis::attribute, {PathTest::Kind::attribute, "", name}),
              SchemaPaths::nothing);
  }
  for (const Tree& child : tree.children) check_paths(paths, here, child);
}

TEST(Paths, FindEveryNodeOfValidDocuments) {
  for_seeds(20, [](Dice& dice) {
    const Rules rules = Rules::random(dice, false);
    SCOPED_TRACE(rules.rtg());
    SchemaPaths paths(Language(rules.rtg()).grammar);
    for (std::size_t i = 0; i < documents().size(); i += 7) {
      if (rules.accepts(documents()[i])) check_paths(paths, SchemaPaths::document, documents()[i]);
    }
  });
}

TEST(Paths, NameTheNearestElement) {
  const Language language("start order(item(price)*, extra(Any*))\nAny -> *(Any*)");
  const PathTest slip{PathTest::Kind::element, "", "prize"};
  EXPECT_NE(SchemaPaths(language.grammar).step(SchemaPaths::document, PathAxis::descendant, slip),
            SchemaPaths::nothing);
  SchemaPaths paths(language.grammar, SchemaPaths::Wildcards::foreign);
  EXPECT_EQ(paths.step(SchemaPaths::document, PathAxis::descendant, slip), SchemaPaths::nothing);
  EXPECT_EQ(paths.suggest(SchemaPaths::document, PathAxis::descendant, slip), "price");
  EXPECT_EQ(paths.suggest(SchemaPaths::document, PathAxis::child, slip), std::nullopt);
}

// A language is in one of the classes exactly if subtrees can be exchanged between its trees
// wherever the class cannot tell their places apart.
enum class Likeness : std::uint8_t { name, ancestors, positions };

struct Cut {
  const Tree* root;
  const Tree* part;
};

void add_cuts(Cut cut, std::string place, Likeness likeness,
              std::map<std::string, std::vector<Cut>>& cuts) {
  if (likeness != Likeness::positions)
    place = (likeness == Likeness::name ? "" : place) + cut.part->name;
  cuts[place].push_back(cut);
  const std::vector<Tree>& children = cut.part->children;
  for (std::size_t i = 0; i < children.size(); ++i) {
    const std::string step = likeness == Likeness::positions
                                 ? format("{0}{1}/{2}", cut.part->name, i, children.size())
                                 : "";
    add_cuts({cut.root, &children[i]}, place + step, likeness, cuts);
  }
}

Tree replaced(const Tree& tree, const Tree* part, const Tree& other) {
  if (&tree == part) return other;
  Tree copy{tree.name};
  for (const Tree& child : tree.children) copy.children.push_back(replaced(child, part, other));
  return copy;
}

bool allows_exchange(const std::vector<Tree>& trees, Likeness likeness,
                     const std::function<bool(const Tree&)>& accepts) {
  std::map<std::string, std::vector<Cut>> cuts;
  for (const Tree& tree : trees) add_cuts({&tree, &tree}, "", likeness, cuts);
  for (const auto& [place, alike] : cuts) {
    for (const Cut& to : alike) {
      const auto fits = [&](const Cut& from) {
        return accepts(replaced(*to.root, to.part, *from.part));
      };
      if (!std::ranges::all_of(alike, fits)) return false;
    }
  }
  return true;
}

constexpr std::pair<Likeness, Property Properties::*> classes[] = {
    {Likeness::name, &Properties::local},
    {Likeness::ancestors, &Properties::single_type},
    {Likeness::positions, &Properties::top_down_deterministic},
};

TEST(Properties, OfFiniteLanguagesAgreeWithExchange) {
  const std::vector<Tree> all = brute_force::plain_trees(4);
  std::set<std::pair<Likeness, bool>> seen;
  for_seeds(150, [&](Dice& dice) {
    std::vector<Tree> trees;
    std::set<std::string> terms;
    std::string rtg;
    for (std::size_t left = 2 + dice.below(4); left > 0; --left) {
      trees.push_back(all[dice.below(1 + dice.below(all.size()))]);
      terms.insert(trees.back().term());
      rtg += "S -> " + trees.back().term() + "\n";
    }
    SCOPED_TRACE(rtg);
    const Properties properties = find_properties(Language(rtg).view());
    EXPECT_EQ(properties.finite.holds, true);
    for (const auto& [likeness, member] : classes) {
      const bool expected = allows_exchange(
          trees, likeness, [&](const Tree& tree) { return terms.contains(tree.term()); });
      EXPECT_EQ((properties.*member).holds, expected) << static_cast<int>(likeness);
      seen.emplace(likeness, expected);
    }
  });
  EXPECT_EQ(seen.size(), 6U);
}

TEST(Properties, OfRecursiveLanguagesAgreeWithExchange) {
  const std::vector<Tree> all = brute_force::plain_trees(5);
  for_seeds(60, [&](Dice& dice) {
    const Rules rules = Rules::random(dice, true);
    SCOPED_TRACE(rules.rtg());
    const auto accepts = [&](const Tree& tree) { return rules.accepts(tree); };
    std::vector<Tree> trees;
    for (const Tree& tree : all) {
      if (trees.size() < 12 && accepts(tree)) trees.push_back(tree);
    }
    const Properties properties = find_properties(Language(rules.rtg()).view());
    for (const auto& [likeness, member] : classes) {
      const Property& property = properties.*member;
      EXPECT_TRUE(property.holds || likeness == Likeness::positions);
      EXPECT_TRUE(property.holds != true || allows_exchange(trees, likeness, accepts));
      EXPECT_TRUE(property.holds != false || !accepts(Tree::parse(property.example)));
    }
  });
}

// A complete deterministic automaton on binary trees: the leaves a and b, and one or two symbols.
class Machine {
 public:
  explicit Machine(Dice& dice)
      : dice_(dice), states_(2 + dice.below(2)), symbols_(1 + dice.below(2)) {
    // A table of maxima is frontier testable, and one slip in it may or may not be.
    const bool is_orderly = dice.below(2) == 0;
    for (std::size_t i = 0; i < symbols_ * states_ * states_; ++i) {
      table_.push_back(is_orderly && dice.below(10) != 0
                           ? std::max(i % states_, i / states_ % states_)
                           : dice.below(states_));
    }
    for (std::size_t& leaf : leaves_) leaf = dice.below(states_);
    finals_ = 1 + dice.below((1U << states_) - 1);
  }

  std::string rtg() const {
    std::string out = "S -> none\n";
    for (std::size_t state = 0; state < states_; ++state)
      out += format(is_final(state) ? "S -> Q{0}\nQ{0} -> none\n" : "Q{0} -> none\n", state);
    for (std::size_t i = 0; i < table_.size(); ++i) {
      out += format("Q{0} -> {1}(Q{2}, Q{3})\n", table_[i], "fg"[i / states_ / states_],
                    i / states_ % states_, i % states_);
    }
    return out + format("Q{0} -> a\nQ{1} -> b\n", leaves_[0], leaves_[1]);
  }

  bool accepts(const Tree& tree) const { return is_final(state_of(tree)); }

  Tree random_tree(std::size_t depth) {
    if (depth == 1) return {dice_.below(2) == 0 ? "a" : "b"};
    return joined(random_tree(depth - 1), random_tree(1 + dice_.below(1 + dice_.below(depth - 1))));
  }

  // Two trees of the same parts, with the same frontier as far as a test could need to look.
  bool tells_equal_frontiers_apart() {
    std::vector<Tree> parts{random_tree(states_ + 1), random_tree(1 + dice_.below(states_ + 1)),
                            random_tree(1 + dice_.below(3))};
    parts.resize(1 + dice_.below(3));
    const Tree one = heap_of(parts);
    const Tree other = heap_of(parts);
    std::set<std::string> frontiers[2];
    add_frontier(one, frontiers[0]);
    add_frontier(other, frontiers[1]);
    return frontiers[0] == frontiers[1] && accepts(one) != accepts(other);
  }

  std::size_t states() const { return states_; }

 private:
  bool is_final(std::size_t state) const { return (finals_ >> state & 1) != 0; }

  std::size_t state_of(const Tree& tree) const {
    if (tree.children.empty()) return leaves_[tree.name == "b" ? 1 : 0];
    return table_[((tree.name == "g" ? states_ : 0) + state_of(tree.children[0])) * states_ +
                  state_of(tree.children[1])];
  }

  Tree joined(Tree one, Tree other) {
    if (dice_.below(2) == 0) std::swap(one, other);
    return {dice_.below(symbols_) == 0 ? "f" : "g", {std::move(one), std::move(other)}};
  }

  Tree heap_of(const std::vector<Tree>& parts) {
    Tree heap = parts[0];
    for (std::size_t left = dice_.below(5); left > 0; --left) {
      const Tree* part = &parts[dice_.below(parts.size())];
      while (!part->children.empty() && dice_.below(3) == 0) part = &part->children[dice_.below(2)];
      heap = joined(std::move(heap), *part);
    }
    return heap;
  }

  std::size_t add_frontier(const Tree& tree, std::set<std::string>& frontier) const {
    std::size_t depth = 1;
    for (const Tree& child : tree.children)
      depth = std::max(depth, 1 + add_frontier(child, frontier));
    if (depth <= states_ + 1) frontier.insert(tree.term());
    return depth;
  }

  Dice& dice_;
  std::size_t states_;
  std::size_t symbols_;
  std::vector<std::size_t> table_;
  std::size_t leaves_[2] = {};
  std::size_t finals_;
};

TEST(Properties, OfBinaryLanguagesAgreeWithTheirTrees) {
  std::set<bool> seen;
  for_seeds(60, [&](Dice& dice) {
    Machine machine(dice);
    SCOPED_TRACE(machine.rtg());
    const Language language(machine.rtg());
    const Properties properties = find_properties(language.view());
    // The alphabet is what valid trees use, which here must be all of it.
    const std::string used = write_rtg(reduce(language.grammar));
    const auto lacks = [&](const char* symbol) { return used.find(symbol) == std::string::npos; };
    if (lacks(" a(") || lacks(" b(") || lacks(" f(") ||
        (lacks(" g(") && machine.rtg().find(" g(") != std::string::npos))
      return;
    bool has_deep_tree = false;
    bool has_invalid_tree = false;
    for (std::size_t i = 0; i < 600; ++i) {
      const std::size_t depth = 1 + i % (2 * machine.states());
      const bool is_valid = machine.accepts(machine.random_tree(depth));
      has_deep_tree |= is_valid && depth > machine.states();
      has_invalid_tree |= !is_valid;
    }
    EXPECT_EQ(properties.finite.holds, !has_deep_tree);
    EXPECT_EQ(properties.universal.holds, !has_invalid_tree);
    bool is_told_apart = false;
    const int tries = properties.frontier_testable.holds == true ? 200 : 20'000;
    for (int i = 0; i < tries && !is_told_apart; ++i)
      is_told_apart = machine.tells_equal_frontiers_apart();
    EXPECT_EQ(properties.frontier_testable.holds, !is_told_apart);
    seen.insert(is_told_apart);
  });
  EXPECT_EQ(seen.size(), 2U);
}

}  // namespace
}  // namespace hedge::compiler
