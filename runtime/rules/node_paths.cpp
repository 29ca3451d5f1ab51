#include "runtime/rules/node_paths.h"

#include <algorithm>
#include <tuple>

namespace hedge::rules {

using tree::Kind;
using tree::NodeIndex;

bool NodePaths::number_children(const tree::Tree& tree, NodeIndex parent) {
  children_.clear();
  for (NodeIndex child = tree.first_child(parent); child < tree.end(parent);
       child = tree.end(child)) {
    if (!children_.push(child)) return false;
  }
  const auto name_of = [&](NodeIndex node) {
    return std::tuple(tree.kind(node), tree.local_name(node), tree.uri(node));
  };
  std::sort(children_.begin(), children_.end(), [&](NodeIndex a, NodeIndex b) {
    const auto order = name_of(a) <=> name_of(b);
    return std::is_eq(order) ? a < b : std::is_lt(order);
  });
  for (std::size_t i = 0; i < children_.size(); ++i) {
    const bool is_first = i == 0 || name_of(children_[i - 1]) != name_of(children_[i]);
    places_[children_[i]] = is_first ? 1 : places_[children_[i - 1]] + 1;
  }
  return true;
}

void NodePaths::write_step(const tree::Tree& tree, NodeIndex node, Form form, TextBuilder& out) {
  const Kind kind = tree.kind(node);
  out.add(kind == Kind::attribute ? "/@" : "/");
  if (kind == Kind::text || kind == Kind::comment) {
    out.add(kind == Kind::text ? "text()" : "comment()");
  } else if (kind == Kind::instruction) {
    for (const std::string_view part : {std::string_view("processing-instruction("),
                                        tree.local_name(node), std::string_view(")")})
      out.add(part);
  } else if (form == Form::written || tree.uri(node).empty()) {
    out.add(tree.written_name(node));
  } else {
    for (const std::string_view part :
         {std::string_view("Q{"), tree.uri(node), std::string_view("}"), tree.local_name(node)})
      out.add(part);
  }
  if (kind == Kind::attribute) return;
  if (!places_.resize(tree.size(), 0) ||
      (places_[node] == 0 && !number_children(tree, tree.parent(node)))) {
    return out.note_out_of_memory();
  }
  if (form == Form::written && places_[node] == 1) return;
  out.add('[');
  out.add_number(places_[node]);
  out.add(']');
}

void NodePaths::write(const tree::Tree& tree, NodeIndex node, Form form, TextBuilder& out) {
  constexpr std::size_t most_steps = 64;
  NodeIndex steps[most_steps];
  std::size_t count = 0;
  for (; node != 0 && count < most_steps; node = tree.parent(node)) steps[count++] = node;
  if (count == 0 || node != 0) out.add(count != 0 && form == Form::written ? "/..." : "/");
  while (count != 0) write_step(tree, steps[--count], form, out);
}

}  // namespace hedge::rules
