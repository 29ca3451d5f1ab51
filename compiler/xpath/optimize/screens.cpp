// Finds for each test the paths of which one must exist if it is to have its unusual value, and
// lays out their trie. Leaving a path's condition weaker than it could be only costs time.
#include <algorithm>
#include <bit>

#include "compiler/xpath/optimize/optimize.h"
#include "runtime/support/characters.h"
#include "runtime/support/hash.h"
#include "runtime/xpath/items/atomics.h"

namespace hedge::compiler::xpath {
namespace {

constexpr std::size_t most_screen_paths = 256;
constexpr std::size_t longest_screen_path = 32;

struct ScreenPath {
  bool is_anywhere = false;  // it starts with //
  std::vector<std::uint32_t> symbols = {};
  std::optional<std::string> text = {};  // that a node at its end must have, once trimmed
  bool is_repeated = false;              // its last step must find several nodes under one parent
};

// Nothing stands for a set that cannot be given.
using ScreenPaths = std::optional<std::vector<ScreenPath>>;

ScreenPaths united(ScreenPaths a, const ScreenPaths& b) {
  if (!a || !b || a->size() + b->size() > most_screen_paths) return std::nullopt;
  a->insert(a->end(), b->begin(), b->end());
  return a;
}

// How seldom the likeliest of the paths exists.
std::size_t rarity(const ScreenPaths& paths) {
  std::size_t least = paths ? SIZE_MAX : 0;
  for (const ScreenPath& path : paths.value_or(std::vector<ScreenPath>())) {
    least = std::min(
        least, path.symbols.size() + (path.text || path.is_repeated ? longest_screen_path : 0));
  }
  return least;
}

ScreenPaths rarer(ScreenPaths a, ScreenPaths b) {
  return rarity(b) > rarity(a) ? std::move(b) : std::move(a);
}

// In each function, `from` has all the nodes that the term's context may be.
class PathFinder {
 public:
  explicit PathFinder(const Module& module) : module_(module) {}

  // If the condition is to have the value.
  ScreenPaths needed(const Term& term, bool value, const ScreenPaths& from) const {
    switch (term.code) {
      case Code::negation: return needed(term[0], !value, from);
      case Code::all_of:
      case Code::any_of: {
        const bool needs_each = value == (term.code == Code::all_of);
        ScreenPaths paths = needed(term[0], value, from);
        for (std::size_t i = 1; i < term.operands.size() && (paths || needs_each); ++i) {
          ScreenPaths next = needed(term[i], value, from);
          paths = needs_each ? rarer(std::move(paths), std::move(next))
                             : united(std::move(paths), next);
        }
        return paths;
      }
      case Code::count_is: return needed_for_count(term, value, from);
      case Code::exists: return value ? needed_for_items(term[0], from) : std::nullopt;
      case Code::has_text: return value ? needed_for_text(term, from) : std::nullopt;
      case Code::some: return value ? needed_for_items(term[0], from) : std::nullopt;
      case Code::general_comparison:
        if (!value || (term.flags & is_xpath1) != 0) return std::nullopt;
        return rarer(needed_for_items(term[0], from), needed_for_items(term[1], from));
      default: return std::nullopt;
    }
  }

 private:
  // All the nodes that the term may select.
  ScreenPaths selected(const Term& term, ScreenPaths from) const {
    switch (term.code) {
      case Code::context: return from;
      case Code::named_below:
        // From another tree, // would start at another root.
        return from && term.mode != 0 ? ScreenPaths({ScreenPath{true, {term.a}}}) : std::nullopt;
      case Code::named_child:
        if (!from) return from;
        for (ScreenPath& path : *from) {
          if (path.symbols.size() == longest_screen_path) return std::nullopt;
          path.symbols.push_back(term.a);
        }
        return term.operands.empty() ? from : selected(term[0], std::move(from));
      case Code::map: return selected(term[1], selected(term[0], std::move(from)));
      case Code::filter:
      case Code::item_at:
      case Code::document_order: return selected(term[0], std::move(from));
      case Code::sequence: {
        ScreenPaths paths = std::vector<ScreenPath>();
        for (const Term* const part : term.operands)
          paths = united(std::move(paths), selected(*part, from));
        return paths;
      }
      default: return std::nullopt;
    }
  }

  // If the term is to have any item.
  ScreenPaths needed_for_items(const Term& term, const ScreenPaths& from) const {
    switch (term.code) {
      case Code::map:
        return rarer(needed_for_items(term[0], from),
                     needed_for_items(term[1], selected(term[0], from)));
      case Code::filter:
        if ((term.flags & is_boolean) == 0) return needed_for_items(term[0], from);
        return rarer(needed_for_items(term[0], from),
                     needed(term[1], true, selected(term[0], from)));
      case Code::item_at:
      case Code::document_order: return needed_for_items(term[0], from);
      case Code::sequence: {
        ScreenPaths paths = std::vector<ScreenPath>();
        for (const Term* const part : term.operands)
          paths = united(std::move(paths), needed_for_items(*part, from));
        return paths;
      }
      default: return selected(term, from);
    }
  }

  // If the term is to have several items.
  ScreenPaths needed_for_several(const Term& term, const ScreenPaths& from) const {
    if (term.code == Code::filter)
      return rarer(needed_for_several(term[0], from), needed_for_items(term, from));
    ScreenPaths paths = term.code == Code::named_child ? selected(term, from) : std::nullopt;
    if (!paths) return needed_for_items(term, from);
    std::vector<ScreenPath> repeats;
    for (ScreenPath path : *paths) {
      path.is_repeated = true;
      for (int step = 0; step < term.order.depth; ++step, path.symbols.pop_back())
        repeats.push_back(path);
    }
    return repeats;
  }

  ScreenPaths needed_for_count(const Term& term, bool value, const ScreenPaths& from) const {
    const auto has_value = [&](std::uint32_t count) {
      return satisfies(values::order_of(count, term.a), static_cast<Relation>(term.mode)) == value;
    };
    if (has_value(0)) return std::nullopt;
    return has_value(1) ? needed_for_items(term[0], from) : needed_for_several(term[0], from);
  }

  ScreenPaths needed_for_text(const Term& term, const ScreenPaths& from) const {
    if (static_cast<Relation>(term.mode) != Relation::equal) return needed_for_items(term[0], from);
    return rarer(with_text(term[0], module_.text_of(term), from), needed_for_items(term[0], from));
  }

  ScreenPaths with_text(const Term& term, const std::string& text, const ScreenPaths& from) const {
    if (term.code == Code::map) return with_text(term[1], text, selected(term[0], from));
    const bool is_word = !text.empty() && std::ranges::none_of(text, is_space);
    if (is_word && is_call_of(term, LibraryId::normalize_space) && term[0].code == Code::coerce) {
      // Several nodes are an error, which the screen must let through.
      const Term& nodes = term[0][0];
      ScreenPaths paths = with_text(nodes, text, from);
      return nodes.is_single() ? paths : united(std::move(paths), needed_for_several(nodes, from));
    }
    if (is_word && is_call_of(term, LibraryId::normalize_space) && term[0].code == Code::convert_1)
      return with_text(term[0][0], text, from);
    ScreenPaths paths = selected(term, from);
    if (!paths) return paths;
    for (ScreenPath& path : *paths) path.text = trim(text);
    return paths;
  }

  const Module& module_;
};

struct ScreenTrie {
  std::map<std::uint32_t, ScreenTrie> edges;
  std::vector<std::uint32_t> marks;
  std::vector<std::uint32_t> repeat_marks;
  std::map<std::string, std::vector<std::uint32_t>> values;

  void add(const ScreenPath& path, std::uint32_t test) {
    ScreenTrie* node = this;
    for (const std::uint32_t symbol : path.symbols) node = &node->edges[symbol];
    std::vector<std::uint32_t>& tests = path.text          ? node->values[*path.text]
                                        : path.is_repeated ? node->repeat_marks
                                                           : node->marks;
    if (tests.empty() || tests.back() != test) tests.push_back(test);
  }
};

std::size_t table_size(std::size_t entries) {
  return entries == 0 ? 0 : std::bit_ceil(2 * entries);
}

std::uint32_t write_trie(Module& module, const ScreenTrie& trie) {
  ProgramArrays<Vector>& arrays = module.arrays;
  std::vector<ScreenEdge> edges(table_size(trie.edges.size()));
  for (const auto& [symbol, next] : trie.edges) {
    std::size_t place = symbol;
    while (edges[place % edges.size()].symbol != tree::other_symbol) ++place;
    edges[place % edges.size()] = {tree::Symbol{symbol}, write_trie(module, next)};
  }
  std::vector<ScreenValue> values(table_size(trie.values.size()));
  for (const auto& [text, marks] : trie.values) {
    std::size_t place = hash_bytes(text, 0);
    while (values[place % values.size()].marks.count != 0) ++place;
    values[place % values.size()] = {module.add_text(text), append_all(arrays.words, marks)};
  }
  arrays.screen_nodes.push_back(
      {append_all(arrays.screen_edges, edges), append_all(arrays.words, trie.marks),
       append_all(arrays.words, trie.repeat_marks), append_all(arrays.screen_values, values)});
  return static_cast<std::uint32_t>(arrays.screen_nodes.size() - 1);
}

GroupRecord write_group(Module& module, const std::vector<GroupTest>& tests) {
  ScreenTrie below;
  ScreenTrie anywhere;
  std::vector<std::uint32_t> entries;
  std::vector<std::uint64_t> always((tests.size() + 63) / 64);
  std::vector<std::uint64_t> always_at_top = always;
  for (std::uint32_t i = 0; i < tests.size(); ++i) {
    entries.push_back(index_of(tests[i].entry));
    ScreenPaths paths;
    if (module.options.optimizes) {
      paths = PathFinder(module).needed(*module.entries[tests[i].entry], !tests[i].usual_value,
                                        std::vector<ScreenPath>(1));
    }
    const std::uint64_t bit = std::uint64_t{1} << i % 64;
    if (rarity(paths) == 0) {
      always[i / 64] |= bit;
      always_at_top[i / 64] |= bit;
      continue;
    }
    for (const ScreenPath& path : *paths) {
      (path.is_anywhere ? anywhere : below).add(path, i);
      if (path.is_anywhere) always[i / 64] |= bit;
    }
  }
  std::vector<ScreenEdge> starts;
  for (const auto& [symbol, next] : anywhere.edges)
    starts.push_back({tree::Symbol{symbol}, write_trie(module, next)});
  ProgramArrays<Vector>& arrays = module.arrays;
  return {append_all(arrays.words, entries), append_all(arrays.bits, always_at_top),
          append_all(arrays.bits, always), append_all(arrays.screen_edges, starts),
          write_trie(module, below)};
}

}  // namespace

void build_screens(Module& module) {
  for (const std::vector<GroupTest>& tests : module.groups)
    module.arrays.groups.push_back(write_group(module, tests));
}

}  // namespace hedge::compiler::xpath
