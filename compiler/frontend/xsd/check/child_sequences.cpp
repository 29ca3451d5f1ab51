#include "compiler/frontend/xsd/check/child_sequences.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/MathExtras.h>

#include <vector>

#include "compiler/support/diagnostic.h"

namespace hedge::compiler::xsd {
namespace {

constexpr int most_items_shown = 30;
constexpr std::uint64_t longest_written_out = 4;

}  // namespace

NameId example_of(const NameClass& set, const Names& names) {
  const auto is_in = [&](NameId name) { return set.contains(name, names); };
  return *std::ranges::find_if(set.flips, is_in);
}

ChildSequences::ChildSequences() { parts_.add({}); }

SequenceId ChildSequences::child(NameId name) { return parts_.add({1, name}); }

SequenceId ChildSequences::join(SequenceId first, SequenceId second) {
  if (first == no_children) return second;
  if (second == no_children) return first;
  return parts_.add({.length = llvm::SaturatingAdd(length(first), length(second)),
                     .first = first,
                     .second = second});
}

SequenceId ChildSequences::repeat(SequenceId body, std::uint64_t count) {
  if (body == no_children || count == 0) return no_children;
  if (count == 1) return body;
  return parts_.add(
      {.length = llvm::SaturatingMultiply(length(body), count), .first = body, .count = count});
}

std::string ChildSequences::describe(SequenceId sequence, const Names& names) const {
  int room = most_items_shown;
  return describe_end(sequence, names, room);
}

std::string ChildSequences::describe_end(SequenceId sequence, const Names& names, int& room) const {
  std::vector<std::string> items;  // from the last to the first
  std::vector<SequenceId> pending = {sequence};
  while (!pending.empty() && room > 0) {
    const Part& part = parts_[pending.back()];
    pending.pop_back();
    if (part.name != none<NameId>) {
      --room;
      items.push_back(names.is_wildcard(part.name) ? names.describe(part.name)
                                                   : names.local(part.name));
    } else if (part.count > 1 && part.length > longest_written_out) {
      --room;
      items.push_back(format(length(part.first) == 1 ? "{0} x {1}" : "({0}) x {1}",
                             describe_end(part.first, names, room), part.count));
    } else if (part.length != 0) {
      pending.insert(pending.end(), part.count, part.first);
      pending.push_back(part.second);
    }
  }
  if (!pending.empty()) items.emplace_back("...");
  return llvm::join(llvm::reverse(items), ", ");
}

}  // namespace hedge::compiler::xsd
