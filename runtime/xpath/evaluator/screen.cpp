// Finds the tests of a group that are worth evaluating at a node, by walking the trie of their
// paths along the tree. It visits only nodes that lie on a path, and recurses only on the trie.
#include <algorithm>

#include "runtime/support/hash.h"
#include "runtime/values/text_scans.h"
#include "runtime/xpath/evaluator/evaluator.h"
#include "runtime/xpath/items/texts.h"

namespace hedge::xpath {
namespace {

struct ScreenWalk {
  const Program& program;
  const tree::Tree& document;
  std::uint64_t* bits;

  void mark(Slice tests) const {
    for (const std::uint32_t test : program.words[tests])
      bits[test / 64] |= std::uint64_t{1} << test % 64;
  }

  [[gnu::noinline]] void mark_value(Slice table, tree::NodeIndex node) const {
    const std::string_view text = values::trimmed(document.string_value(node));
    const ScreenValue* const values = &program.screen_values[table.first];
    for (std::uint64_t place = hash_bytes(text, 0);; ++place) {
      const ScreenValue& value = values[place & (table.count - 1)];
      if (value.marks.count == 0) return;
      if (is_same_text(program[value.text], text)) return mark(value.marks);
    }
  }

  [[gnu::noinline]] void follow_edges(Slice table, tree::NodeIndex node) const {
    const ScreenEdge* const edges = &program.screen_edges[table.first];
    for (const tree::DirectoryEntry* entry = document.directory(node);
         entry->symbol != tree::other_symbol; ++entry) {
      std::uint32_t place = index_of(entry->symbol);
      const ScreenEdge* edge = &edges[place & (table.count - 1)];
      while (edge->symbol != entry->symbol && edge->symbol != tree::other_symbol) {
        edge = &edges[++place & (table.count - 1)];
      }
      if (edge->symbol == tree::other_symbol) continue;
      const ScreenNode& next = program.screen_nodes[edge->node];
      mark(next.marks);
      if (document.next_twin(entry->first) != tree::no_node) mark(next.repeat_marks);
      if (next.edges.count == 0 && next.values.count == 0) continue;
      for (tree::NodeIndex twin = entry->first; twin != tree::no_node;
           twin = document.next_twin(twin)) {
        look_inside(next, twin);
      }
    }
  }

  [[gnu::always_inline]] void look_inside(const ScreenNode& screen, tree::NodeIndex node) const {
    if (screen.values.count != 0) mark_value(screen.values, node);
    if (screen.edges.count != 0) follow_edges(screen.edges, node);
  }

  [[gnu::noinline]] void follow_anywhere(Slice edges) const {
    for (const ScreenEdge& edge : program.screen_edges[edges]) {
      if (!document.has(edge.symbol)) continue;
      const ScreenNode& next = program.screen_nodes[edge.node];
      mark(next.marks);
      if (next.edges.count == 0 && next.values.count == 0) continue;
      for (const tree::NodeIndex node : document.nodes_with(edge.symbol)) look_inside(next, node);
    }
  }
};

}  // namespace

void Evaluator::screen(GroupId group, Item node, std::uint64_t* bits) const {
  const GroupRecord& record = program_->groups[group];
  if (!node.is_node() || node.extra != 0 || node.document->has_annotations()) {
    std::fill_n(bits, record.always.count, 0);
    for (std::uint32_t test = 0; test < record.tests.count; ++test)
      bits[test / 64] |= std::uint64_t{1} << test % 64;
    return;
  }
  const tree::Tree& document = *node.document;
  const tree::NodeIndex index = node.index();
  const bool is_top =
      record.anywhere.count != 0 && document.kind(0) == tree::Kind::document &&
      (index == 0 || (document.parent(index) == 0 && document.kind(index) == tree::Kind::element));
  const std::span<const std::uint64_t> always =
      program_->bits[is_top ? record.always_at_top : record.always];
  if (always.size() == 1) {
    bits[0] = always[0];
  } else {
    std::ranges::copy(always, bits);
  }
  const ScreenWalk walk = {*program_, document, bits};
  walk.look_inside(program_->screen_nodes[record.root], index);
  if (is_top) walk.follow_anywhere(record.anywhere);
}

}  // namespace hedge::xpath
