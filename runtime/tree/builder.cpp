#include "runtime/tree/builder.h"

#include <algorithm>

#include "runtime/support/hash.h"

namespace hedge::tree {
namespace {

constexpr SpellingId no_name{0};
constexpr DirectoryEntry directory_end = {other_symbol, no_node};
// With more than these, the spellings of earlier documents are dropped.
constexpr std::size_t most_kept_spellings = 4096;
constexpr std::size_t most_kept_name_bytes = 1 << 18;

template <class T>
std::uint32_t size_of(const Buffer<T>& buffer) {
  return static_cast<std::uint32_t>(buffer.size());
}

}  // namespace

bool Builder::succeeded(bool allocated) {
  if (!allocated && status_ == Status::good) status_ = Status::out_of_memory;
  return status_ == Status::good;
}

bool Builder::fits() {
  if (status_ == Status::good && tree_->bytes_used() > max_bytes_) status_ = Status::too_large;
  return status_ == Status::good;
}

void Builder::begin(Tree& tree, const Vocabulary& vocabulary, std::uint64_t max_bytes) {
  tree_ = &tree;
  vocabulary_ = vocabulary;
  max_bytes_ = std::min(max_bytes, largest_size);
  status_ = Status::good;
  last_spelling_ = no_name;
  open_text_ = no_node;
  node_room_ = 0;
  open_.clear();
  runs_.clear();

  for (const Symbol symbol : tree.present_) tree.counts_[index_of(symbol)] = 0;
  tree.present_.clear();
  tree.nodes_.clear();
  tree.text_.clear();
  tree.values_.clear();
  tree.directories_.clear();
  tree.bindings_.clear();
  tree.id_marks_.clear();
  tree.annotations_.clear();
  tree.document_uri_ = {};
  tree.has_lists_ = false;

  const std::size_t symbols = std::max<std::size_t>(vocabulary.symbols.size(), 1);
  const bool keeps_spellings =
      tree.spelled_for_ == vocabulary.symbols.data() && !tree.spellings_.empty() &&
      tree.spellings_.size() <= most_kept_spellings && tree.names_.size() <= most_kept_name_bytes;
  succeeded((keeps_spellings || reset_spellings()) && tree.counts_.resize(symbols, 0) &&
            tree.list_ends_.resize(symbols) && tree.present_.reserve(symbols) &&
            tree.directories_.push(directory_end) && open_.push({no_node, 0, 0}));
}

Builder::Status Builder::finish() {
  while (depth() != 0) end();
  if (fits()) succeeded(tree_->lists_.resize(tree_->nodes_.size()));
  return status_;
}

bool Builder::reset_spellings() {
  Tree& tree = *tree_;
  tree.spellings_.clear();
  tree.spelling_buckets_.clear();
  tree.names_.clear();
  tree.spelled_for_ = vocabulary_.symbols.data();
  tree.seed_ = random_seed();
  ++tree.spelling_epoch_;
  return tree.spelling_buckets_.resize(16, 0) &&
         tree.spellings_.push({other_symbol, Kind::text, {}, {}, 0, no_name});
}

bool Builder::grow_spelling_buckets() {
  Tree& tree = *tree_;
  const std::size_t count = 4 * tree.spelling_buckets_.size();
  if (!tree.spelling_buckets_.resize(count)) return false;
  std::fill_n(tree.spelling_buckets_.data(), count, 0);
  for (std::uint32_t id = 1; id < tree.spellings_.size(); ++id) {
    const Spelling& spelling = tree.spellings_[id];
    std::uint64_t place =
        hash_bytes(tree.name(spelling.written), hash_bytes(tree.name(spelling.uri), tree.seed_));
    while (tree.spelling_buckets_[place & (count - 1)] != 0) ++place;
    tree.spelling_buckets_[place & (count - 1)] = id;
  }
  return true;
}

bool Builder::is_spelled(SpellingId id, Kind kind, std::string_view written,
                         std::string_view uri) const {
  const Spelling& spelling = tree_->spellings_[index_of(id)];
  return spelling.kind == kind && tree_->name(spelling.written) == written &&
         tree_->name(spelling.uri) == uri;
}

SpellingId Builder::spell(Kind kind, std::string_view written, std::string_view uri) {
  if (status_ != Status::good) return no_name;
  SpellingId id = tree_->spellings_[index_of(last_spelling_)].successor;
  if (!is_spelled(id, kind, written, uri)) {
    id = look_up_spelling(kind, written, uri);
    tree_->spellings_[index_of(last_spelling_)].successor = id;
  }
  return last_spelling_ = id;
}

SpellingId Builder::look_up_spelling(Kind kind, std::string_view written, std::string_view uri) {
  Buffer<std::uint32_t>& buckets = tree_->spelling_buckets_;
  if (2 * tree_->spellings_.size() > buckets.size() && !succeeded(grow_spelling_buckets())) {
    return no_name;
  }
  for (std::uint64_t place = hash_bytes(written, hash_bytes(uri, tree_->seed_));; ++place) {
    std::uint32_t& bucket = buckets[place & (buckets.size() - 1)];
    if (bucket == 0) {
      bucket = index_of(add_spelling(kind, written, uri));
      return SpellingId{bucket};
    }
    if (is_spelled(SpellingId{bucket}, kind, written, uri)) return SpellingId{bucket};
  }
}

SpellingId Builder::add_spelling(Kind kind, std::string_view written, std::string_view uri) {
  Tree& tree = *tree_;
  const auto local_start = static_cast<std::uint32_t>(written.find(':') + 1);
  std::string_view local = written;
  local.remove_prefix(local_start);
  const Slice last_uri = tree.spellings_.back().uri;
  const Spelling spelling = {vocabulary_.find(kind, uri, local),
                             kind,
                             keep(tree.names_, written),
                             tree.name(last_uri) == uri ? last_uri : keep(tree.names_, uri),
                             local_start,
                             no_name};
  if (!fits() || !succeeded(tree.spellings_.push(spelling))) return no_name;
  return SpellingId{size_of(tree.spellings_) - 1};
}

bool Builder::make_room() {
  Tree& tree = *tree_;
  const std::size_t more = std::clamp<std::size_t>(tree.nodes_.size(), 16, 1024);
  // Each run becomes an entry of a directory, and may need another to end it.
  const std::size_t runs = runs_.size() + more;
  if (!fits() || !succeeded(tree.nodes_.reserve(tree.nodes_.size() + more) &&
                            open_.reserve(open_.size() + more) && runs_.reserve(runs) &&
                            tree.directories_.reserve(tree.directories_.size() + 2 * runs))) {
    return false;
  }
  node_room_ = tree.nodes_.size() + more;
  return true;
}

bool Builder::make_room_for_text(Buffer<char>& buffer, std::size_t size) {
  if (size > max_bytes_ && status_ == Status::good) status_ = Status::too_large;
  return succeeded(status_ != Status::good || buffer.reserve(size));
}

// The parent may only have another symbol with the same bit.
void Builder::link_twin(NodeIndex node, Symbol symbol) {
  for (std::size_t i = runs_.size(); i-- > open_.back().first_run;) {
    if (runs_[i].symbol != symbol) continue;
    tree_->nodes_[runs_[i].last].next_twin = node;
    runs_[i].last = node;
    return;
  }
  succeeded(runs_.push({symbol, node, node}));
}

void Builder::start_document(std::string_view uri) {
  tree_->document_uri_ = keep(tree_->values_, uri);
  open(Kind::document, no_name, 0);
}

void Builder::bind(std::string_view prefix, std::string_view uri) {
  if (status_ != Status::good || depth() == 0) return;
  succeeded(tree_->bindings_.push(
      {open_.back().node, keep(tree_->values_, prefix), keep(tree_->values_, uri)}));
}

void Builder::add_text_node(std::string_view piece, std::uint64_t offset) {
  if (status_ != Status::good || (piece.empty() && tree_->size() != 0)) return;
  const Slice kept = keep(tree_->text_, piece);
  if (open_text_ != no_node) {
    tree_->nodes_[open_text_].text_size += kept.count;
  } else if (has_room()) {
    open_text_ = add_node(Kind::text, no_name, kept, offset);
  }
}

// Even one that is left out parts the texts around it.
void Builder::comment(std::string_view text, std::uint64_t offset) {
  open_text_ = no_node;
  if (!vocabulary_.keeps_comments || !has_room()) return;
  add_node(Kind::comment, no_name, keep(tree_->values_, text), offset);
}

void Builder::instruction(std::string_view target, std::string_view data, std::uint64_t offset) {
  open_text_ = no_node;
  if (!vocabulary_.keeps_comments || !has_room()) return;
  const SpellingId name = spell(Kind::instruction, target, {});
  add_node(Kind::instruction, name, keep(tree_->values_, data), offset);
}

void Builder::copy_one(const Tree& from, NodeIndex node, bool is_top) {
  const Kind kind = from.kind(node);
  const std::string_view value = from.string_value(node);
  if (kind == Kind::text) return text(value);
  if (kind == Kind::comment) return comment(value);
  if (kind == Kind::instruction) return instruction(from.written_name(node), value);
  if (kind == Kind::document) return start_document();
  const SpellingId name = spell(kind, from.written_name(node), from.uri(node));
  if (kind == Kind::attribute) {
    attribute(name, value);
    return;
  }
  const NodeIndex added = start_element(name);
  for (NodeIndex owner = node; owner != no_node; owner = is_top ? from.parent(owner) : no_node) {
    for (const Binding& binding : from.bindings(owner)) {
      const auto hides = [&](const Binding& own) {
        return tree_->prefix(own) == from.prefix(binding);
      };
      if (owner == node || std::ranges::none_of(tree_->bindings(added), hides)) {
        bind(from.prefix(binding), from.uri(binding));
      }
    }
  }
}

void Builder::copy(const Tree& from, NodeIndex node) {
  const std::size_t outer_depth = depth();
  const bool skips_top = from.kind(node) == Kind::document && outer_depth != 0;
  NodeIndex innermost = no_node;  // of `from`: the original of the node that is open
  for (NodeIndex next = skips_top ? node + 1 : node; next < from.end(node); ++next) {
    if (status_ != Status::good) return;
    for (; depth() > outer_depth && next >= from.end(innermost);
         innermost = from.parent(innermost)) {
      end();
      if (status_ != Status::good) return;
    }
    copy_one(from, next, next == node);
    if (from.kind(next) <= Kind::element) innermost = next;
  }
  while (status_ == Status::good && depth() > outer_depth) end();
}

void Builder::annotate(NodeIndex node, std::uint32_t annotation) {
  Buffer<std::uint32_t>& annotations = tree_->annotations_;
  if (succeeded(node < annotations.size() || annotations.resize(node + 1, 0))) {
    annotations[node] = annotation;
  }
}

void Builder::mark_id(NodeIndex node, IdKind kind) {
  if (status_ == Status::good) succeeded(tree_->id_marks_.push({node, kind}));
}

}  // namespace hedge::tree
