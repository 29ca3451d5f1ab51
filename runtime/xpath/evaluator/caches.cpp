// Values that are computed once: globals, and what the optimizer found to repeat.
//
// Nothing is ever cleared. A cache holds the epoch of its lifetime and the keys that it was filled
// for, and counts as empty when one of them differs.
#include <cstring>

#include "runtime/xpath/evaluator/operations.h"

namespace hedge::xpath::operations {
namespace {

const tree::Tree* tree_of(const Item& item) { return item.is_node() ? item.document : nullptr; }

inline bool can_cache(Evaluator& evaluator, const Op& op, const Focus& focus) {
  const Item& context = evaluator.context_of(Lifetime::context);
  if ((op.flags & by_tree) != 0 && !focus.item.is_node()) return false;
  if ((op.flags & by_current) != 0 && focus.current != &context) return false;
  return (op.flags & by_context_tree) == 0 ||
         tree_of(context) == tree_of(evaluator.context_of(Lifetime::document));
}

bool is_in_document(Evaluator& evaluator, const Item& item) {
  return item.is_node() && item.extra == 0 &&
         item.document == tree_of(evaluator.context_of(Lifetime::document));
}

// The cache of an operation, and the keys that it must have here.
struct CacheUse {
  CacheUse(Evaluator& evaluator, const Op& op, const Focus& focus)
      : lifetime(static_cast<Lifetime>(op.mode)) {
    bool is_other = false;
    if ((op.flags & by_tree) != 0) {
      document = focus.item.document;
      rank = document->rank;
      if (rank >= Evaluator::first_temporary_rank) lifetime = Lifetime::context;
      // The other trees share the second cache, so that they do not displace the document's value.
      is_other = document != tree_of(evaluator.context_of(Lifetime::document));
    }
    if ((op.flags & by_local) != 0) stamp = local_at(focus, op.b).stamp;
    epoch = evaluator.epoch(lifetime);
    cache = &evaluator.cache(op.a + (is_other ? 1 : 0));
  }

  bool is_filled() const {
    return cache->epoch == epoch && cache->stamp == stamp && cache->document == document &&
           cache->rank == rank;
  }
  void fill(Evaluator& evaluator, const Op& op, const Focus& focus) const {
    *cache = {epoch, stamp, document, rank, 0, evaluator.compute(lifetime, op[0], focus)};
  }

  Lifetime lifetime;
  const tree::Tree* document = nullptr;
  std::uint32_t rank = 0;
  std::uint64_t stamp = 0;
  std::uint64_t epoch;
  Cache* cache;
};

// For a use that may need only the first items, and so must not fail for a later one.
bool find_whole_value(Evaluator& evaluator, const Op& op, const Focus& focus, Value& value) {
  if ((op.flags & gives_at_most_one) != 0) {
    value = evaluate_cached(evaluator, op, focus);
    return true;
  }
  if (!can_cache(evaluator, op, focus)) return false;
  const CacheUse use(evaluator, op, focus);
  if (!use.is_filled() && !evaluator.succeeds([&] { use.fill(evaluator, op, focus); }))
    return false;
  value = use.cache->value;
  return true;
}

[[gnu::noinline]] Value cached_with_keys(Evaluator& evaluator, const Op& op, const Focus& focus) {
  if (!can_cache(evaluator, op, focus)) return value_of(evaluator, op[0], focus);
  const CacheUse use(evaluator, op, focus);
  if (!use.is_filled()) use.fill(evaluator, op, focus);
  return use.cache->value;
}

// Two bits for each node of the document: whether its answer is known, and the answer. There are
// none once too many conditions have such a table.
[[gnu::noinline]] void make_node_table(Evaluator& evaluator, Cache& cache,
                                       const tree::Tree& document) {
  cache.value = {};
  if (evaluator.take_node_table()) {
    const std::size_t size = document.size() / 4 + 1;
    cache.value =
        make_item(Type::hex_binary, std::memset(evaluator.allocate<char>(size), 0, size), size);
    evaluator.keep_for_document();
  }
  cache.epoch = evaluator.epoch(Lifetime::document);
}

}  // namespace

Value evaluate_global(Evaluator& evaluator, const Op& op, const Focus& /*focus*/) {
  const GlobalRecord& record = evaluator.program().globals[op.a];
  const auto lifetime = static_cast<Lifetime>(record.lifetime);
  Cache& cache = evaluator.cache(record.cache);
  if (cache.epoch != evaluator.epoch(lifetime)) {
    if (record.value == no_data) evaluator.fail("XPDY0002", "a variable has no value here");
    const Item& item = evaluator.context_of(lifetime);
    cache.value = evaluator.compute(lifetime, evaluator.program().op_at(record.value),
                                    {item, 1, 1, nullptr, &item});
    cache.epoch = evaluator.epoch(lifetime);
  }
  return cache.value;
}

Value evaluate_cached(Evaluator& evaluator, const Op& op, const Focus& focus) {
  const Cache& cache = evaluator.cache(op.a);
  const bool has_keys = (op.flags & (by_tree | by_local | by_current | by_context_tree)) != 0;
  if (!has_keys && cache.epoch == evaluator.epoch(static_cast<Lifetime>(op.mode)))
    return cache.value;
  return cached_with_keys(evaluator, op, focus);
}

// A value for one node is soon replaced, so it is kept only if that holds on to little memory.
Value evaluate_cached_for_node(Evaluator& evaluator, const Op& op, const Focus& focus) {
  const Item& node = focus.item;
  const Item& context = evaluator.context_of(Lifetime::context);
  if (!node.is_node() || node.extra != 0 ||
      ((op.flags & by_current) != 0 && focus.current != &context)) {
    return value_of(evaluator, op[0], focus);
  }
  Cache& cache = evaluator.cache(op.a);
  const std::uint64_t epoch = evaluator.epoch(Lifetime::context);
  const std::uint64_t stamp = (op.flags & by_local) != 0 ? local_at(focus, op.b).stamp : 0;
  if (cache.epoch == epoch && cache.node == node.index() && cache.document == node.document &&
      cache.stamp == stamp) {
    return cache.value;
  }
  const Memory::Mark mark = evaluator.memory().mark();
  const Value value = value_of(evaluator, op[0], focus);
  if (evaluator.memory().mark() != mark && value.type != Type::boolean) {
    if (!is_same_node(node, context)) return value;
    evaluator.memory().pin();
  }
  cache = {epoch, stamp, node.document, 0, node.index(), value};
  return value;
}

bool test_cached_by_node(Evaluator& evaluator, const Op& op, const Focus& focus) {
  if (!is_in_document(evaluator, focus.item)) return truth_of(evaluator, op[0], focus);
  Cache& cache = evaluator.cache(op.a);
  if (cache.epoch != evaluator.epoch(Lifetime::document))
    make_node_table(evaluator, cache, *focus.item.document);
  if (cache.value.is_empty()) return truth_of(evaluator, op[0], focus);
  char& answers = const_cast<char*>(cache.value.bytes)[focus.item.index() / 4];
  const unsigned shift = focus.item.index() % 4 * 2;
  if ((answers >> shift & 1) != 0) return (answers >> shift & 2) != 0;
  const bool holds = truth_of(evaluator, op[0], focus);
  answers = static_cast<char>(answers | (holds ? 3 : 1) << shift);
  return holds;
}

bool stream_cached(Evaluator& evaluator, const Op& op, const Focus& focus, Sink sink) {
  Value value;
  if (find_whole_value(evaluator, op, focus, value)) return stream_items(evaluator, value, sink);
  return stream(evaluator, op[0], focus, sink);
}

bool test_cached(Evaluator& evaluator, const Op& op, const Focus& focus) {
  Value value;
  if (!find_whole_value(evaluator, op, focus, value)) return truth_of(evaluator, op[0], focus);
  return value.type == Type::boolean ? value.integer != 0
                                     : effective_boolean_value(evaluator, value);
}

// The answers outlast a document, as the spellings of its tree do.
bool test_cached_by_name(Evaluator& evaluator, const Op& op, const Focus& focus) {
  constexpr std::size_t most_spellings = 1024;
  enum Answer : char { unknown, no, yes };
  const tree::Tree* const document = tree_of(focus.item);
  if (!is_in_document(evaluator, focus.item) ||
      index_of(document->spelling(focus.item.index())) >= most_spellings) {
    return truth_of(evaluator, op[0], focus);
  }
  Cache& cache = evaluator.cache(op.a);
  if (cache.value.is_empty()) {
    cache.value =
        make_item(Type::hex_binary, evaluator.allocate_for_program(most_spellings), most_spellings);
  }
  char* const answers = const_cast<char*>(cache.value.bytes);
  if (cache.document != document || cache.stamp != document->spelling_epoch()) {
    std::memset(answers, unknown, most_spellings);
    cache.document = document;
    cache.stamp = document->spelling_epoch();
  }
  char& answer = answers[index_of(document->spelling(focus.item.index()))];
  if (answer == unknown) answer = truth_of(evaluator, op[0], focus) ? yes : no;
  return answer == yes;
}

}  // namespace hedge::xpath::operations
