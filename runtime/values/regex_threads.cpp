#include "runtime/values/regex_threads.h"

#include <algorithm>
#include <utility>

namespace hedge::values {
namespace {

// Where a thread keeps the fewest rounds that are still needed. The most allowed come next.
std::size_t column_of(const Node& repeat) { return 1 + 2 * std::size_t{repeat.counter}; }

std::uint64_t one_less(std::uint64_t count) {
  return count == 0 || count == unlimited ? count : count - 1;
}

}  // namespace

void RegexThreads::start(std::span<const Node> nodes) {
  nodes_ = nodes;
  width_ = 1;
  for (const Node& node : nodes) width_ = std::max(width_, column_of(node));
  threads_.clear();
  if (entered_.resize(nodes.size(), 0) && thread_.resize(width_) && threads_.resize(width_, 0)) {
    threads_[0] = Node::no_node;
  } else {
    out_of_memory_ = true;
  }
}

void RegexThreads::restore(std::span<const std::uint64_t> state) {
  threads_.clear();
  out_of_memory_ |= !threads_.append(state.data(), state.size());
}

void RegexThreads::step(const Letter& letter) {
  next_.clear();
  ++step_;
  for (std::size_t i = 0; i < threads_.size(); i += width_) advance(&threads_[i], letter);
  // From the innermost counter out. Without counters, one pass removes the duplicates.
  for (std::size_t column = width_ - 2; width_ > 1 && column > 1; column -= 2) {
    join_along(column);
    next_.clear();
    out_of_memory_ |= !next_.append(threads_.data(), threads_.size());
  }
  join_along(1);
}

// Climbs from the thread's leaf, entering whatever may come next, until something must.
void RegexThreads::advance(const std::uint64_t* thread, const Letter& letter) {
  std::copy_n(thread, width_, thread_.data());
  if (thread[0] == Node::no_node) return enter(0, letter);
  for (const Node* node = &nodes_[thread[0]]; node->parent != Node::no_node;) {
    const Node& parent = nodes_[node->parent];
    ++work_;
    if (parent.kind == Node::Kind::sequence) {
      for (std::uint32_t next = node->sibling; next != Node::no_node; next = nodes_[next].sibling) {
        enter(next, letter);
        if (!nodes_[next].nullable) return;
      }
    } else if (parent.counts) {
      const std::size_t column = column_of(parent);
      if (thread[column + 1] != 0) {
        enter_round(parent, thread[column], thread[column + 1], letter);
      }
      if (thread[column] != 0) return;
      thread_[column] = thread_[column + 1] = 0;
    } else if (parent.kind == Node::Kind::repeat && parent.max > 1) {
      enter(parent.child, letter);
    }
    node = &parent;
  }
}

// Adds a thread for each leaf that can be the node's first and that reads the letter.
void RegexThreads::enter(std::uint32_t index, const Letter& letter) {
  const Node& node = nodes_[index];
  ++work_;
  // Outside all counting repeats, every thread that enters a node gives the same ones.
  if (node.counter == 0 && std::exchange(entered_[index], step_) == step_) return;
  if (node.kind == Node::Kind::leaf) {
    if (!letter.is_one_of(node.letters)) return;
    thread_[0] = index;
    out_of_memory_ |= !next_.append(thread_.data(), width_);
  } else if (node.counts) {
    enter_round(node, node.min, node.max, letter);
  } else {
    for (std::uint32_t child = node.child; child != Node::no_node; child = nodes_[child].sibling) {
      enter(child, letter);
      if (node.kind == Node::Kind::sequence && !nodes_[child].nullable) break;
    }
  }
}

void RegexThreads::enter_round(const Node& repeat, std::uint64_t fewest, std::uint64_t most,
                               const Letter& letter) {
  const std::size_t column = column_of(repeat);
  thread_[column] = one_less(fewest);
  thread_[column + 1] = one_less(most);
  enter(repeat.child, letter);
  thread_[column] = thread_[column + 1] = 0;
}

// Moves next_ to threads_, sorted, joining those that differ only in the interval at `column`.
void RegexThreads::join_along(std::size_t column) {
  threads_.clear();
  order_.clear();
  for (std::size_t i = 0; i < next_.size(); i += width_) out_of_memory_ |= !order_.push(&next_[i]);
  const auto first_difference = [&](const std::uint64_t* a, const std::uint64_t* b) {
    for (std::size_t i = 0; i < width_; ++i) {
      if (a[i] != b[i] && i != column && i != column + 1) return i;
    }
    return column;
  };
  std::sort(order_.begin(), order_.end(), [&](const std::uint64_t* a, const std::uint64_t* b) {
    const std::size_t i = first_difference(a, b);
    return i < width_ && a[i] < b[i];
  });
  for (const std::uint64_t* thread : order_) {
    std::uint64_t* last = threads_.empty() ? nullptr : threads_.end() - width_;
    if (last != nullptr && first_difference(last, thread) == column) {
      if (width_ == 1) continue;
      if (one_less(thread[column]) <= last[column + 1]) {
        last[column + 1] = std::max(last[column + 1], thread[column + 1]);
        continue;
      }
    }
    out_of_memory_ |= !threads_.append(thread, width_);
  }
  work_ += order_.size();
}

bool RegexThreads::accepts() const {
  for (std::size_t i = 0; i < threads_.size(); i += width_) {
    if (may_end(&threads_[i])) return true;
  }
  return false;
}

bool RegexThreads::may_end(const std::uint64_t* thread) const {
  if (thread[0] == Node::no_node) return nodes_[0].nullable;
  for (const Node* node = &nodes_[thread[0]]; node->parent != Node::no_node;) {
    const Node& parent = nodes_[node->parent];
    if (parent.counts && thread[column_of(parent)] != 0) return false;
    if (parent.kind == Node::Kind::sequence) {
      for (std::uint32_t next = node->sibling; next != Node::no_node; next = nodes_[next].sibling) {
        if (!nodes_[next].nullable) return false;
      }
    }
    node = &parent;
  }
  return true;
}

}  // namespace hedge::values
