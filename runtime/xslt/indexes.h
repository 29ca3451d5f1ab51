// The indexes behind key(), and behind the patterns that are matched by selecting. Each is made at
// its first use on a tree, by a function of the program, and is searched by bisection.
#pragma once

#include <cstdint>

#include "runtime/xslt/owned_list.h"
#include "runtime/xslt/plans.h"

namespace hedge::xslt {

class Indexes {
 public:
  // `lasts` says that neither the tree nor the function's result changes between documents.
  Value find(Evaluator& evaluator, xpath::FunctionId key, bool lasts, Value values, Item top);
  bool is_selected(Evaluator& evaluator, xpath::FunctionId selection, Item node);
  void forget_document();

 private:
  // It holds no pointer into the evaluator's memory, which is taken back at each context.
  struct Entry {
    std::uint64_t hash;
    tree::NodeIndex node;
    xpath::Type type;
    Slice text;
  };
  struct Index {
    xpath::FunctionId function{};
    const tree::Tree* tree = nullptr;
    std::uint32_t rank = 0;  // the memory of a temporary tree is used again, with a new rank
    bool is_whole = false;
    bool lasts = false;
    Buffer<Entry> entries;
    Buffer<char> text;
  };

  Index& index_for(Evaluator& evaluator, xpath::FunctionId function, const tree::Tree& tree);
  static void add_entry(Evaluator& evaluator, Index& index, Item node, Item value);

  OwnedList<Index> indexes_;
};

}  // namespace hedge::xslt
