// Steps along the axes. Nodes are numbered in document order, so each axis is a loop over numbers,
// and a step by name over a long stretch reads the tree's list of the nodes with that name.
#include <algorithm>

#include "runtime/xpath/evaluator/operations.h"

namespace hedge::xpath::operations {
namespace {

using tree::Kind;
using tree::no_node;
using tree::NodeIndex;

// The nodes with a symbol from `first` up to `end`.
std::span<const NodeIndex> named_between(const tree::Tree& document, tree::Symbol symbol,
                                         NodeIndex first, NodeIndex end) {
  const std::span<const NodeIndex> all = document.nodes_with(symbol);
  const auto lower = std::lower_bound(all.begin(), all.end(), first);
  return {lower, std::lower_bound(lower, all.end(), end)};
}

class AxisWalk {
 public:
  AxisWalk(Evaluator& evaluator, const tree::Tree& document, const TypeRecord& test, Sink sink)
      : evaluator_(evaluator), document_(document), test_(test), sink_(sink) {
    const bool has_name = test.symbol == tree::other_symbol && (test.has_uri || test.has_local);
    needs_full_test_ = has_name || test.annotation != Type::item || test.parts.count != 0;
  }

  bool from_node(Axis axis, NodeIndex node) const {
    const NodeIndex parent = document_.parent(node);
    const bool has_siblings = parent != no_node && document_.kind(node) != Kind::attribute;
    switch (axis) {
      case Axis::child: return siblings(document_.first_child(node), document_.end(node));
      case Axis::attribute: return attributes(node);
      case Axis::self: return offer(node);
      case Axis::descendant: return forward(node + 1, document_.end(node));
      case Axis::descendant_or_self: return offer(node) && forward(node + 1, document_.end(node));
      case Axis::following_sibling: return !has_siblings || following_siblings(node, parent);
      case Axis::following: return forward(document_.end(node), document_.size());
      case Axis::namespaces: return namespaces(node);
      case Axis::parent: return parent == no_node || offer(parent);
      case Axis::ancestor: return upward(parent);
      case Axis::ancestor_or_self: return upward(node);
      case Axis::preceding_sibling: return !has_siblings || preceding_siblings(node, parent);
      case Axis::preceding: return preceding(node);
    }
    return true;
  }

  bool from_namespace_node(Axis axis, Item node) const {
    const NodeIndex owner = node.index();
    switch (axis) {
      case Axis::self:
      case Axis::descendant_or_self: return offer_item(node);
      case Axis::parent: return offer(owner);
      case Axis::ancestor: return upward(owner);
      case Axis::ancestor_or_self: return offer_item(node) && upward(owner);
      case Axis::following: return forward(owner + 1, document_.size());
      case Axis::preceding: return preceding(owner);
      default: return true;
    }
  }

 private:
  bool is_named() const { return test_.symbol != tree::other_symbol; }
  bool offer_item(Item node) const { return !matches_node(evaluator_, node, test_) || sink_(node); }

  bool offer(NodeIndex node) const {
    evaluator_.spend(1);
    if (is_named() ? document_.symbol(node) != test_.symbol
                   : (test_.kinds & bit_of(document_.kind(node))) == 0) {
      return true;
    }
    return needs_full_test_ ? offer_item(make_node(document_, node))
                            : sink_(make_node(document_, node));
  }
  bool offer_child(NodeIndex node) const {
    return document_.kind(node) == Kind::attribute || offer(node);
  }

  bool siblings(NodeIndex node, NodeIndex end) const {
    for (; node < end; node = document_.end(node)) {
      if (!offer(node)) return false;
    }
    return true;
  }

  bool attributes(NodeIndex element) const {
    const NodeIndex end = document_.end(element);
    for (NodeIndex node = element + 1; node < end && document_.kind(node) == Kind::attribute;
         ++node) {
      if (!offer(node)) return false;
    }
    return true;
  }

  bool namespaces(NodeIndex element) const {
    if (document_.kind(element) != Kind::element) return true;
    Item node = make_node(document_, element);
    for (std::size_t left = bindings_in_scope(evaluator_, document_, element).size(); left-- > 0;) {
      ++node.extra;
      if (!offer_item(node)) return false;
    }
    return true;
  }

  bool forward(NodeIndex first, NodeIndex end) const {
    if (is_named()) {
      return std::ranges::all_of(named_between(document_, test_.symbol, first, end),
                                 [&](NodeIndex node) { return offer_child(node); });
    }
    for (NodeIndex node = first; node < end; ++node) {
      if (!offer_child(node)) return false;
    }
    return true;
  }

  bool upward(NodeIndex node) const {
    if (is_named() && !document_.has(test_.symbol)) return true;
    for (; node != no_node; node = document_.parent(node)) {
      if (!offer(node)) return false;
    }
    return true;
  }

  bool following_siblings(NodeIndex node, NodeIndex parent) const {
    if (is_named() && document_.symbol(node) == test_.symbol) {
      while ((node = document_.next_twin(node)) != no_node) {
        if (!offer(node)) return false;
      }
      return true;
    }
    if (is_named() && document_.find(parent, test_.symbol) == no_node) return true;
    return siblings(document_.end(node), document_.end(parent));
  }

  // The node before a child is the last one inside the sibling before it.
  bool preceding_siblings(NodeIndex node, NodeIndex parent) const {
    const NodeIndex first = is_named() ? document_.find(parent, test_.symbol) : parent + 1;
    while (node > first) {
      for (--node; document_.parent(node) != parent; node = document_.parent(node))
        evaluator_.spend(1);
      if (document_.kind(node) == Kind::attribute) break;
      if (!offer(node)) return false;
    }
    return true;
  }

  bool preceding(NodeIndex origin) const {
    const std::span<const NodeIndex> named = is_named()
                                                 ? named_between(document_, test_.symbol, 0, origin)
                                                 : std::span<const NodeIndex>();
    for (std::size_t i = is_named() ? named.size() : origin; i-- > 0;) {
      const auto node = static_cast<NodeIndex>(is_named() ? named[i] : i);
      evaluator_.spend(1);
      if (document_.end(node) <= origin && !offer_child(node)) return false;
    }
    return true;
  }

  Evaluator& evaluator_;
  const tree::Tree& document_;
  const TypeRecord& test_;
  Sink sink_;
  bool needs_full_test_;
};

// Recurses on the steps of the path, of which the compiler joins only so many.
template <class F>
bool follow(Evaluator& evaluator, const Op& op, const tree::Tree& document, NodeIndex node,
            const F& f) {
  for (; node != no_node; node = document.next_twin(node)) {
    evaluator.spend(1);
    if (op.count == 0) {
      if (!f(make_node(document, node))) return false;
    } else if (const NodeIndex next = document.find(node, tree::Symbol{op[0].a}); next != no_node) {
      if (!follow(evaluator, op[0], document, next, f)) return false;
    }
  }
  return true;
}

}  // namespace

bool stream_step(Evaluator& evaluator, const Op& op, const Focus& focus, Sink sink) {
  const Item node = context_node(evaluator, focus);
  const AxisWalk walk(evaluator, *node.document, evaluator.program().types[op.a], sink);
  const auto axis = static_cast<Axis>(op.mode);
  return node.extra == 0 ? walk.from_node(axis, node.index())
                         : walk.from_namespace_node(axis, node);
}

bool stream_named_child(Evaluator& evaluator, const Op& op, const Focus& focus, Sink sink) {
  if (Item node; find_only_node(op, focus, node)) return node.is_empty() || sink(node);
  const NodeIndex first = first_named(evaluator, op, focus);
  return first == no_node || follow(evaluator, op, *focus.item.document, first, sink);
}

Value evaluate_parent(Evaluator& evaluator, const Op& /*op*/, const Focus& focus) {
  return parent_of(context_node(evaluator, focus));
}

Value evaluate_named_child(Evaluator& evaluator, const Op& op, const Focus& focus) {
  Item node;
  return find_only_node(op, focus, node) ? node : gather(evaluator, op, focus);
}

bool test_named_child(Evaluator& evaluator, const Op& op, const Focus& focus) {
  const NodeIndex first = first_named(evaluator, op, focus);
  if (first == no_node || op.count == 0) return first != no_node;
  return !follow(evaluator, op, *focus.item.document, first, [](Item) { return false; });
}

bool stream_named_below(Evaluator& evaluator, const Op& op, const Focus& focus, Sink sink) {
  const Item origin =
      op.mode != 0 ? evaluate_root(evaluator, op, focus) : context_node(evaluator, focus);
  const tree::Tree& document = *origin.document;
  const tree::Symbol symbol{op.a};
  if (origin.extra != 0 || !document.has(symbol)) return true;
  const NodeIndex top = origin.index();
  for (const NodeIndex node : op.mode != 0
                                  ? document.nodes_with(symbol)
                                  : named_between(document, symbol, top + 1, document.end(top))) {
    evaluator.spend(1);
    if (!sink(make_node(document, node))) return false;
  }
  return true;
}

Value evaluate_root(Evaluator& evaluator, const Op& /*op*/, const Focus& focus) {
  const tree::Tree& document = *context_node(evaluator, focus).document;
  if (document.kind(0) != Kind::document) {
    evaluator.fail("XPDY0050", "a path starts with '/', but the context node is in no document");
  }
  return make_node(document, 0);
}

}  // namespace hedge::xpath::operations
