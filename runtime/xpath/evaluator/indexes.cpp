// Hash indexes from texts to the items that have them as keys: for joins, sets and code lists.
//
// Texts compare the same whatever their types, and never fail to. So an index is used only where
// both its keys and what is sought are texts, and anything else takes the plain way.
#include <algorithm>
#include <bit>

#include "runtime/support/hash.h"
#include "runtime/xpath/evaluator/operations.h"
#include "runtime/xpath/items/texts.h"

namespace hedge::xpath::operations {
namespace {

using Places = std::span<const std::uint32_t>;

struct KeyUse {
  std::string_view key;
  std::uint32_t place;
};

class TextIndex {
 public:
  explicit TextIndex(Value indexed) : items(indexed) {}

  // The uses are in the order of their places.
  void fill(Evaluator& evaluator, std::span<const KeyUse> uses) {
    evaluator.spend(4 * uses.size());
    seed_ = evaluator.hash_seed;
    const std::size_t size = std::bit_ceil(uses.size() + uses.size() / 2 + 1);
    groups_ = {evaluator.allocate<Group>(size), size};
    std::ranges::fill(groups_, Group());
    for (const KeyUse& use : uses) {
      Group& group = group_of(use.key);
      group.key = use.key;
      ++group.count;
    }
    std::uint32_t end = 0;
    for (Group& group : groups_) group.first = end += group.count;
    places_ = evaluator.allocate<std::uint32_t>(uses.size());
    for (std::size_t i = uses.size(); i-- > 0;)
      places_[--group_of(uses[i].key).first] = uses[i].place;
  }

  bool is_filled() const { return !groups_.empty(); }
  // In order. An item that has a key twice is there twice.
  Places find(std::string_view key) const {
    const Group& group = group_of(key);
    return {places_ + group.first, group.count};
  }

  // Only the operations below see such a value.
  Value as_value(Evaluator& evaluator) const {
    return make_item(Type::error, evaluator.keep(*this), 0);
  }
  static const TextIndex& of(Value value) {
    return *reinterpret_cast<const TextIndex*>(value.bytes);
  }

  Value items;

 private:
  struct Group {
    std::string_view key;
    std::uint32_t first = 0;
    std::uint32_t count = 0;
  };

  Group& group_of(std::string_view key) const {
    for (std::uint64_t place = hash_bytes(key, seed_);; ++place) {
      Group& group = groups_[place & (groups_.size() - 1)];
      if (group.count == 0 || is_same_text(group.key, key)) return group;
    }
  }

  std::span<Group> groups_;
  std::uint32_t* places_ = nullptr;
  std::uint64_t seed_ = 0;
};

bool are_texts(Value atoms, const Op& op) {
  if (atoms.type == Type::sequence && (op.flags & has_single_keys) != 0) return false;
  return std::ranges::all_of(items_of(atoms), [](Item atom) { return is_textual(atom.type); });
}

Places places_with(Evaluator& evaluator, const TextIndex& index, Value keys) {
  if (keys.type != Type::sequence) return keys.is_empty() ? Places() : index.find(keys.text());
  List<std::uint32_t> places(evaluator);
  for (const Item key : items_of(keys)) places.append(index.find(key.text()));
  evaluator.spend(keys.size + 4 * places.size());
  std::sort(places.begin(), places.end());
  return places.span();
}

// Among few siblings, a look at each costs less than an index of the whole document.
bool is_worth_an_index(Evaluator& evaluator, const Op& join, const Focus& focus) {
  constexpr int most_visited = 16;
  const auto axis = static_cast<Axis>(join.mode);
  if (axis == Axis::self) return true;
  const Item origin = context_node(evaluator, focus);
  const tree::Tree& document = *origin.document;
  if (origin.extra != 0 || document.kind(0) != tree::Kind::document) return false;
  const tree::Symbol symbol{join.a};
  if (axis != Axis::child && axis != Axis::preceding_sibling && axis != Axis::following_sibling) {
    return document.nodes_with(symbol).size() > most_visited;
  }
  const tree::NodeIndex parent =
      axis == Axis::child ? origin.index() : document.parent(origin.index());
  if (parent == tree::no_node || origin.kind() == tree::Kind::attribute) return false;
  tree::NodeIndex twin = document.find(parent, symbol);
  for (int i = 0; i < most_visited && twin != tree::no_node; ++i) twin = document.next_twin(twin);
  return twin != tree::no_node;
}

// The numbers between which the nodes of an axis lie.
std::pair<tree::NodeIndex, tree::NodeIndex> stretch_of(Axis axis, Item origin) {
  const tree::Tree& document = *origin.document;
  const tree::NodeIndex node = origin.index();
  switch (axis) {
    case Axis::preceding: return {0, node};
    case Axis::following: return {document.end(node), document.size()};
    case Axis::preceding_sibling: return {document.parent(node), node};
    case Axis::following_sibling: return {document.end(node), document.end(document.parent(node))};
    default: return {node + 1, document.end(node)};
  }
}

bool lies_on_axis(Axis axis, Item origin, tree::NodeIndex node) {
  const tree::Tree& document = *origin.document;
  switch (axis) {
    case Axis::child: return document.parent(node) == origin.index();
    case Axis::preceding: return document.end(node) <= origin.index();
    case Axis::preceding_sibling:
    case Axis::following_sibling: return document.parent(node) == document.parent(origin.index());
    default: return true;
  }
}

}  // namespace

Value evaluate_index(Evaluator& evaluator, const Op& op, const Focus& focus) {
  TextIndex index(value_of(evaluator, op[0], focus));
  List<KeyUse> uses(evaluator);
  uses.reserve(items_of(index.items).size());
  bool has_only_texts = true;
  // A key may fail for an item that the plain way would never have reached.
  const bool has_keys = evaluator.succeeds([&] {
    std::uint32_t place = 0;
    for (const Item item : items_of(index.items)) {
      const Value keys = atoms_at(evaluator, op[1], focus.on(item));
      has_only_texts = are_texts(keys, op);
      if (!has_only_texts) return;
      for (const Item key : items_of(keys)) uses.push({key.text(), place});
      ++place;
    }
  });
  if (has_keys && has_only_texts) index.fill(evaluator, uses.span());
  return index.as_value(evaluator);
}

bool test_member(Evaluator& evaluator, const Op& op, const Focus& focus) {
  const TextIndex& index = TextIndex::of(value_of(evaluator, op[1], focus));
  const auto is_member = [&](Item atom) {
    if (is_textual(atom.type) && index.is_filled()) return !index.find(atom.text()).empty();
    const Value others = atoms_of(evaluator, index.items);
    evaluator.spend(items_of(others).size());
    return std::ranges::any_of(items_of(others), [&](Item other) {
      return compare_generally(evaluator, Relation::equal, atom, other);
    });
  };
  return !visit(evaluator, op[0], focus, [&](Item item) {
    const Value atoms = atoms_of(evaluator, item);
    return std::ranges::none_of(items_of(atoms), is_member);
  });
}

bool share_a_value(Evaluator& evaluator, Value left, Value right) {
  List<KeyUse> uses(evaluator);
  for (const Item item : items_of(right)) uses.push({item.text(), 0});
  TextIndex index(right);
  index.fill(evaluator, uses.span());
  return std::ranges::any_of(items_of(left),
                             [&](Item item) { return !index.find(item.text()).empty(); });
}

bool stream_join(Evaluator& evaluator, const Op& op, const Focus& focus, Sink sink) {
  if (!is_worth_an_index(evaluator, op, focus)) return stream(evaluator, op[2], focus, sink);
  const TextIndex& index = TextIndex::of(value_of(evaluator, op[0], focus));
  const std::span<const Item> items = items_of(index.items);
  if (items.empty()) return true;
  Value keys;
  const auto find_keys = [&] { keys = atoms_at(evaluator, op[1], focus); };
  if (!index.is_filled() || !evaluator.succeeds(find_keys) || !are_texts(keys, op)) {
    return stream(evaluator, op[2], focus, sink);
  }

  Places places = places_with(evaluator, index, keys);
  const auto axis = static_cast<Axis>(op.mode);
  if (axis != Axis::self) {
    const auto first_from = [&](tree::NodeIndex node) {
      return std::ranges::partition_point(
          places, [&](std::uint32_t place) { return items[place].index() < node; });
    };
    const auto [first, end] = stretch_of(axis, focus.item);
    places = {first_from(first), first_from(end)};
  }
  for (std::size_t i = 0; i < places.size(); ++i) {
    evaluator.spend(1);
    const std::size_t at = is_reverse(axis) ? places.size() - 1 - i : i;
    if (at != 0 && places[at] == places[at - 1]) continue;
    const Item item = items[places[at]];
    if ((axis == Axis::self || lies_on_axis(axis, focus.item, item.index())) && !sink(item))
      return false;
  }
  return true;
}

// The keys are the texts between two separators.
Value evaluate_word_index(Evaluator& evaluator, const Op& op, const Focus& focus) {
  TextIndex index(value_of(evaluator, op[0], focus));
  const std::string_view list = index.items.text();
  const auto separator = static_cast<char>(op.mode);
  List<KeyUse> uses(evaluator);
  for (std::size_t start = list.find(separator); start != list.npos;) {
    const std::size_t end = list.find(separator, ++start);
    if (end != list.npos) uses.push({{list.data() + start, end - start}, 0});
    start = end;
  }
  index.fill(evaluator, uses.span());
  return index.as_value(evaluator);
}

bool test_in_word_list(Evaluator& evaluator, const Op& op, const Focus& focus) {
  const TextIndex& index = TextIndex::of(value_of(evaluator, op[0], focus));
  const Item item = value_of(evaluator, op[1], focus);
  const std::string_view word = is_textual(item.type) ? item.text() : string_of(evaluator, item);
  if (!index.find(word).empty()) return true;
  const auto separator = static_cast<char>(op.mode);
  if (word.find(separator) == word.npos) return false;
  evaluator.spend(index.items.size / bytes_per_step);
  return find_text(index.items.text(),
                   (Text(evaluator) << separator << word << separator).view()) != word.npos;
}

}  // namespace hedge::xpath::operations
