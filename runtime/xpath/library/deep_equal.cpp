// deep-equal(). Two subtrees are walked side by side in document order, with no recursion.
#include <algorithm>

#include "runtime/xpath/items/maps.h"
#include "runtime/xpath/items/nodes.h"
#include "runtime/xpath/library/functions.h"

namespace hedge::xpath::library {
namespace {

using tree::Kind;
using tree::NodeIndex;

// Visits the elements and texts inside a node.
struct ContentWalk {
  const tree::Tree& document;
  NodeIndex top;
  NodeIndex node = top;
  NodeIndex parent = top;
  std::size_t depth = 0;

  bool advance() {
    if (node != top && document.kind(node) == Kind::element) {
      parent = node;
      ++depth;
    }
    do {
      if (++node == document.end(top)) return false;
    } while (document.kind(node) != Kind::element && document.kind(node) != Kind::text);
    for (; parent != document.parent(node); --depth) parent = document.parent(parent);
    return true;
  }
};

struct DeepComparison {
  Evaluator& evaluator;
  Collation collation;

  bool values(Value a, Value b) const {
    evaluator.check_stack();
    evaluator.spend(1 + items_of(a).size());
    return std::ranges::equal(items_of(a), items_of(b),
                              [&](Item x, Item y) { return items(x, y); });
  }

  bool items(Item a, Item b) const {
    if (a.type == Type::function || b.type == Type::function) {
      evaluator.fail("FOTY0015", "functions cannot be compared");
    }
    if (is_atomic(a.type) && is_atomic(b.type)) return are_equal(evaluator, a, b, collation);
    if (a.type != b.type) return false;
    if (a.is_node()) return nodes_alone(a, b) && (a.extra != 0 || contents(a, b));
    if (a.type == Type::array) {
      return std::ranges::equal(members_of(a), members_of(b),
                                [&](Value x, Value y) { return values(x, y); });
    }
    return a.map->entries.size() == b.map->entries.size() &&
           std::ranges::all_of(a.map->entries, [&](const MapEntry& entry) {
             const Value* const other = b.map->find(evaluator, entry.key);
             return other != nullptr && values(entry.value, *other);
           });
  }

  bool nodes_alone(Item a, Item b) const {
    evaluator.spend(4);
    const QName x = name_of(evaluator, a);
    const QName y = name_of(evaluator, b);
    if (a.kind() != b.kind() || x.local != y.local || x.uri != y.uri) return false;
    if (a.kind() == Kind::element) return attributes(a, b);
    return a.kind() == Kind::document || values(evaluator.atomize(a), evaluator.atomize(b));
  }

  bool attributes(Item a, Item b) const {
    const NodeIndex count = a.document->first_child(a.index()) - a.index() - 1;
    if (count != b.document->first_child(b.index()) - b.index() - 1) return false;
    for (NodeIndex i = 0; i < count; ++i) {
      const Item wanted = make_node(*a.document, a.index() + 1 + i);
      // The search starts at the same place, where the attribute mostly is.
      NodeIndex tried = 0;
      while (!nodes_alone(wanted, make_node(*b.document, b.index() + 1 + (i + tried) % count))) {
        if (++tried == count) return false;
      }
    }
    return true;
  }

  bool contents(Item a, Item b) const {
    ContentWalk x = {*a.document, a.index()};
    ContentWalk y = {*b.document, b.index()};
    while (x.advance()) {
      if (!y.advance() || x.depth != y.depth ||
          !nodes_alone(make_node(x.document, x.node), make_node(y.document, y.node))) {
        return false;
      }
    }
    return !y.advance();
  }
};

}  // namespace

Value fn_deep_equal(const Call& call) {
  return make_boolean(
      DeepComparison{call.evaluator, collation_at(call, 2)}.values(call[0], call[1]));
}

}  // namespace hedge::xpath::library
