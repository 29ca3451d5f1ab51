// Lays a regular expression out for the runtime. Characters that no leaf tells apart become one
// class, so \p{L} costs a single column. The DFA's states are the states of the runtime's threads;
// where there are too many, the runtime runs those threads itself.
// Tests: test/unit/values/patterns_test.cpp.
#include <llvm/ADT/BitVector.h>
#include <llvm/ADT/DenseMap.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "compiler/regex/regex.h"
#include "compiler/support/partition.h"
#include "compiler/support/sorted.h"
#include "compiler/support/subset_construction.h"
#include "runtime/values/pattern_runs.h"

namespace hedge::compiler {
namespace {

using values::Node;

constexpr std::size_t most_transitions = UINT16_MAX;

std::uint32_t add_node(const Regex& regex, std::uint32_t parent, std::uint8_t counter,
                       const IndexVector<LeafId, Slice>& letters, std::vector<Node>& nodes) {
  const auto index = static_cast<std::uint32_t>(nodes.size());
  nodes.emplace_back();
  Node node{.kind = regex.kind, .counter = counter, .parent = parent, .letters = {}};
  if (regex.kind == Regex::Kind::leaf) node.letters = letters[regex.leaf];
  node.counts = regex.min > 1 || (regex.max > 1 && regex.max != values::unlimited);
  bool all_nullable = true;
  bool some_nullable = false;
  std::uint32_t previous = Node::no_node;
  for (const Regex& operand : regex.operands) {
    const std::uint32_t child = add_node(operand, index, counter + node.counts, letters, nodes);
    (previous == Node::no_node ? node.child : nodes[previous].sibling) = child;
    previous = child;
    all_nullable &= nodes[child].nullable;
    some_nullable |= nodes[child].nullable;
  }
  // Rounds that read nothing can make up any minimum.
  node.min = some_nullable ? 0 : regex.min;
  node.max = regex.max;
  node.nullable = regex.kind == Regex::Kind::sequence ? all_nullable
                  : regex.kind == Regex::Kind::repeat ? node.min == 0
                                                      : some_nullable;
  nodes[index] = node;
  return index;
}

// The stretches of characters between the ends of all ranges, and the class of each.
struct Alphabet {
  std::vector<char32_t> starts = {0, 0x80};
  std::vector<std::uint32_t> classes;
  std::uint32_t class_count = 0;

  template <class F>
  void for_each_stretch(const CharacterSet& set, F visit) const {
    for (const CharacterRange& range : set) {
      auto i =
          static_cast<std::size_t>(std::ranges::lower_bound(starts, range.first) - starts.begin());
      for (; i < starts.size() && starts[i] <= range.last; ++i) visit(i);
    }
  }
};

Alphabet alphabet_of(const LeafSets& sets) {
  Alphabet alphabet;
  for (const LeafId leaf : sets.ids()) {
    for (const CharacterRange& range : sets[leaf]) {
      alphabet.starts.push_back(range.first);
      if (range.last < last_character) alphabet.starts.push_back(range.last + 1);
    }
  }
  sort_unique(alphabet.starts);
  alphabet.classes.resize(alphabet.starts.size());
  std::uint32_t unused = 1;
  for (const LeafId leaf : sets.ids()) {
    llvm::SmallDenseMap<std::uint32_t, std::uint32_t> split;
    alphabet.for_each_stretch(sets[leaf], [&](std::size_t i) {
      const auto [entry, added] = split.try_emplace(alphabet.classes[i], unused);
      unused += added ? 1 : 0;
      alphabet.classes[i] = entry->second;
    });
  }
  // Numbered as they first occur, the classes of ASCII fit a byte.
  llvm::SmallDenseMap<std::uint32_t, std::uint32_t> numbers;
  for (std::uint32_t& letter : alphabet.classes) {
    letter = numbers.try_emplace(letter, numbers.size()).first->second;
  }
  alphabet.class_count = numbers.size();
  return alphabet;
}

void add_alphabet(const Alphabet& alphabet, values::Pattern& pattern, ValueArrays<Vector>& arrays) {
  std::vector<std::uint8_t> ascii;
  std::vector<values::ClassRange> ranges;
  for (std::size_t i = 0; i < alphabet.starts.size(); ++i) {
    if (alphabet.starts[i] < 0x80) {
      ascii.resize(alphabet.starts[i + 1], alphabet.classes[i]);
    } else {
      ranges.push_back({alphabet.starts[i], alphabet.classes[i]});
    }
  }
  pattern.ascii = append_all(arrays.bytes, ascii);
  pattern.ranges = append_all(arrays.class_ranges, ranges);
  pattern.class_count = alphabet.class_count;
}

enum class RegexStateId : std::uint32_t {};
constexpr RegexStateId dead_state{0};
constexpr RegexStateId start_state{1};

struct RegexState {
  std::vector<RegexStateId> targets;  // by class of characters
  bool accepts = false;
};

using RegexDfa = IndexVector<RegexStateId, RegexState>;

std::optional<RegexDfa> determinize(const values::Pattern& pattern,
                                    const ValueArrays<Vector>& arrays, std::uint64_t most_work) {
  using Subset = std::vector<std::uint64_t>;
  const View<std::uint32_t> words(arrays.words.data(), arrays.words.size());
  values::RegexThreads threads;
  threads.start({arrays.nodes.data() + pattern.nodes.first, pattern.nodes.count});
  Interner<RegexStateId, Subset> subsets;
  const auto current = [&] {
    if (threads.is_dead()) return dead_state;
    return subsets.intern(Subset(threads.state().begin(), threads.state().end()));
  };
  subsets.intern({});
  current();
  return construct_subsets(subsets, [&](const Subset& subset) -> std::optional<RegexState> {
    RegexState state;
    state.targets.reserve(pattern.class_count);
    for (std::uint32_t letter = 0; letter < pattern.class_count; ++letter) {
      threads.restore(subset);
      threads.step(values::CharacterClass(words, letter));
      state.targets.push_back(current());
      if (threads.work() > most_work || threads.out_of_memory()) return std::nullopt;
    }
    if (subsets.size() * (pattern.class_count + 1) > most_transitions) return std::nullopt;
    threads.restore(subset);
    state.accepts = threads.accepts();
    return state;
  });
}

// Writes the minimal automaton. A row has the offsets of the targets' rows, and then 1 if it
// accepts.
void add_dfa(const RegexDfa& dfa, values::Pattern& pattern, ValueArrays<Vector>& arrays) {
  const Partition partition =
      coarsest_partition(dfa.size(), [&](std::uint32_t member, Signature& signature) {
        const RegexState& state = dfa[RegexStateId{member}];
        signature.add(state.accepts);
        for (const RegexStateId target : state.targets) signature.add(signature.block_of(target));
      });
  const auto offset_of = [&](RegexStateId state) {
    return static_cast<std::uint16_t>(index_of(partition.block_of(state)) *
                                      (pattern.class_count + 1));
  };
  std::vector<std::uint16_t> transitions;
  for (const std::uint32_t member : partition.first_members) {
    const RegexState& state = dfa[RegexStateId{member}];
    for (const RegexStateId target : state.targets) transitions.push_back(offset_of(target));
    transitions.push_back(state.accepts ? 1 : 0);
  }
  pattern.rows = append_all(arrays.transitions, transitions);
  pattern.start = offset_of(start_state);
}

}  // namespace

Slice add_nodes(const Regex& regex, const IndexVector<LeafId, Slice>& letters,
                ValueArrays<Vector>& arrays) {
  std::vector<Node> nodes;
  add_node(regex, Node::no_node, 0, letters, nodes);
  return append_all(arrays.nodes, nodes);
}

std::uint32_t add_pattern(Regex regex, const LeafSets& sets, std::string_view source,
                          ValueArrays<Vector>& arrays, std::uint64_t most_work) {
  values::Pattern pattern;
  pattern.source = append_all(arrays.text, source);
  if (regex.kind == Regex::Kind::repeat && regex.operands[0].kind == Regex::Kind::leaf) {
    pattern.min_length = std::exchange(regex.min, 0);
    pattern.max_length = std::exchange(regex.max, values::unlimited);
  }
  const Alphabet alphabet = alphabet_of(sets);
  add_alphabet(alphabet, pattern, arrays);
  IndexVector<LeafId, Slice> letters;
  for (const LeafId leaf : sets.ids()) {
    llvm::BitVector is_read(alphabet.class_count);
    alphabet.for_each_stretch(sets[leaf], [&](std::size_t i) { is_read.set(alphabet.classes[i]); });
    std::vector<std::uint32_t> classes;
    for (const unsigned letter : is_read.set_bits()) classes.push_back(letter);
    letters.add(append_all(arrays.words, classes));
  }
  pattern.nodes = add_nodes(regex, letters, arrays);
  if (const auto dfa = determinize(pattern, arrays, most_work)) add_dfa(*dfa, pattern, arrays);
  arrays.patterns.push_back(pattern);
  return arrays.patterns.size() - 1;
}

}  // namespace hedge::compiler
