// Lays a regular expression out for the runtime. Characters that no leaf tells apart become one
// class, so \p{L} costs a single column. The DFA's states are the states of the runtime's threads;
// where there are too many, the runtime runs those threads itself.
// Tests: test/unit/values/patterns_test.cpp.
#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/BitVector.h>
#include <llvm/ADT/DenseMap.h>
#include <llvm/Support/Allocator.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <optional>
#include <utility>

#include "compiler/regex/regex.h"
#include "compiler/support/sorted.h"
#include "runtime/values/pattern_runs.h"

namespace hedge::compiler {
namespace {

using values::Node;

constexpr std::size_t most_transitions = UINT16_MAX;
constexpr std::uint64_t most_work = 3'000'000;
constexpr int merging_passes = 4;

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

// For each state, its targets and then whether it accepts. State 0 is dead, and state 1 the start.
using Rows = std::vector<std::vector<std::uint32_t>>;

std::optional<Rows> determinize(const values::Pattern& pattern, const ValueArrays<Vector>& arrays) {
  const View<std::uint32_t> words(arrays.words.data(), arrays.words.size());
  values::RegexThreads threads;
  threads.start({arrays.nodes.data() + pattern.nodes.first, pattern.nodes.count});
  using State = llvm::ArrayRef<std::uint64_t>;
  llvm::BumpPtrAllocator memory;
  std::vector<State> states = {State()};
  llvm::DenseMap<State, std::uint32_t> numbers;
  const auto current = [&]() -> std::uint32_t {
    if (threads.is_dead()) return 0;
    State state(threads.state().data(), threads.state().size());
    if (const std::uint32_t known = numbers.lookup(state)) return known;
    states.push_back(state.copy(memory));
    return numbers[states.back()] = states.size() - 1;
  };
  current();
  Rows rows;
  while (rows.size() < states.size()) {
    const State state = states[rows.size()];
    std::vector<std::uint32_t>& row = rows.emplace_back();
    row.reserve(pattern.class_count + 1);
    for (std::uint32_t letter = 0; letter < pattern.class_count; ++letter) {
      threads.restore(state);
      threads.step(values::CharacterClass(words, letter));
      row.push_back(current());
      if (threads.work() > most_work || threads.out_of_memory()) return std::nullopt;
    }
    threads.restore(state);
    row.push_back(threads.accepts() ? 1 : 0);
    if (states.size() * row.size() > most_transitions) return std::nullopt;
  }
  return rows;
}

// Gives each state a stand-in with the same row. Going backwards, that finds all the equivalent
// states of an automaton without long cycles, which is nearly every pattern's.
std::vector<std::uint32_t> merge_equal_rows(Rows& rows) {
  std::vector<std::uint32_t> stand_in(rows.size());
  std::iota(stand_in.begin(), stand_in.end(), 0);
  const auto resolve = [&](std::uint32_t state) {
    while (stand_in[state] != state) state = stand_in[state];
    return state;
  };
  bool changed = true;
  for (int pass = 0; pass < merging_passes && changed; ++pass) {
    changed = false;
    std::map<std::vector<std::uint32_t>, std::uint32_t> seen = {{rows[0], 0}};
    for (std::uint32_t state = rows.size() - 1; state > 0; --state) {
      if (stand_in[state] != state) continue;
      std::transform(rows[state].begin(), rows[state].end() - 1, rows[state].begin(), resolve);
      stand_in[state] = seen.try_emplace(rows[state], state).first->second;
      changed |= stand_in[state] != state;
    }
  }
  for (std::uint32_t& state : stand_in) state = resolve(state);
  return stand_in;
}

void add_dfa(Rows rows, values::Pattern& pattern, ValueArrays<Vector>& arrays) {
  const std::vector<std::uint32_t> stand_in = merge_equal_rows(rows);
  std::vector<std::uint16_t> offsets(rows.size());
  std::size_t size = 0;
  for (std::size_t state = 0; state < rows.size(); ++state) {
    offsets[state] = size;
    if (stand_in[state] == state) size += rows[state].size();
  }
  std::vector<std::uint16_t> transitions;
  for (std::size_t state = 0; state < rows.size(); ++state) {
    if (stand_in[state] != state) continue;
    for (std::uint32_t letter = 0; letter < pattern.class_count; ++letter) {
      transitions.push_back(offsets[stand_in[rows[state][letter]]]);
    }
    transitions.push_back(rows[state].back());
  }
  pattern.rows = append_all(arrays.transitions, transitions);
  pattern.start = offsets[stand_in[1]];
}

}  // namespace

Slice add_nodes(const Regex& regex, const IndexVector<LeafId, Slice>& letters,
                ValueArrays<Vector>& arrays) {
  std::vector<Node> nodes;
  add_node(regex, Node::no_node, 0, letters, nodes);
  return append_all(arrays.nodes, nodes);
}

std::uint32_t add_pattern(Regex regex, const LeafSets& sets, std::string_view source,
                          ValueArrays<Vector>& arrays) {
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
  if (std::optional<Rows> rows = determinize(pattern, arrays)) {
    add_dfa(std::move(*rows), pattern, arrays);
  }
  arrays.patterns.push_back(pattern);
  return arrays.patterns.size() - 1;
}

}  // namespace hedge::compiler
