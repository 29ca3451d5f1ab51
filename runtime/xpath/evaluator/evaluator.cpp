// The evaluator's memory, trees and clock, and the host's defaults.
#include "runtime/xpath/evaluator/evaluator.h"

#include <cstdlib>
#include <ctime>

#include "runtime/support/hash.h"

namespace hedge::xpath {

const tree::Tree& Host::document(Evaluator& evaluator, std::string_view reference,
                                 std::string_view /*base*/) {
  evaluator.fail("FODC0002", "the document ", Quoted{reference}, " cannot be read from here");
}

std::string_view Host::text_file(Evaluator& evaluator, std::string_view reference,
                                 std::string_view /*base*/, std::string_view /*encoding*/) {
  evaluator.fail("FOUT1170", "the file ", Quoted{reference}, " cannot be read from here");
}

Value Host::typed_value(Evaluator& /*evaluator*/, Item node) {
  return make_string(node.document->string_value(node.index()), Type::untyped_atomic);
}

Type Host::built_in_type(Item /*node*/) { return Type::any_type; }

bool Host::is_nilled(Item /*node*/) { return false; }

bool Host::run_extension(Evaluator& evaluator, const Op& /*op*/, const Focus& /*focus*/,
                         Sink /*sink*/) {
  evaluator.fail("XPST0017", "this instruction is not available here");
}

struct Evaluator::TemporaryTree {
  tree::Tree tree;
  tree::Builder builder;
  std::uint64_t bytes_before = 0;  // of the others that are in use
};

Evaluator::~Evaluator() {
  drop_trees();
  if (text_tools.object != nullptr) text_tools.destroy(text_tools.object);
}

void Evaluator::drop_trees() {
  for (TemporaryTree* const temporary : trees_) {
    temporary->~TemporaryTree();
    std::free(temporary);
  }
  trees_.clear();
}

bool Evaluator::bind(const Program& program, Host& host) {
  program_ = &program;
  host_ = &host;
  hash_seed = random_seed();
  drop_trees();
  lasting_.reset(0);
  begin_document({});
  caches_.clear();
  return caches_.resize(program.header[0].cache_count, Cache());
}

void Evaluator::begin_document(Item root) {
  root_ = root;
  now_ = {};
  epochs_[static_cast<unsigned>(Lifetime::document)] = new_stamp();
  document_mark_ = 0;
  document_trees_ = 0;
  node_tables_ = 0;
  steps_left_ = limits.max_steps;
  begin_context(root);
}

void Evaluator::set_global(GlobalId global, Value value) {
  const GlobalRecord& record = program_->globals[global];
  const auto lifetime = static_cast<Lifetime>(record.lifetime);
  caches_[record.cache].epoch = epoch(lifetime);
  caches_[record.cache].value = value;
  lifetime == Lifetime::context ? passing_.pin() : keep_for_document();
}

void Evaluator::keep_for_document() {
  passing_.pin();
  document_mark_ = passing_.mark();
  document_trees_ = trees_used_;
}

Value Evaluator::compute(Lifetime lifetime, const Op& op, const Focus& focus) {
  if (lifetime == Lifetime::program) return compute_for_program(op, focus);
  const Value value = evaluate(op, focus);
  memory_->pin();
  if (lifetime == Lifetime::document) keep_for_document();
  return value;
}

// The value must not borrow from a cache that ends sooner, so those are hidden meanwhile.
Value Evaluator::compute_for_program(const Op& op, const Focus& focus) {
  std::uint64_t& document_epoch = epochs_[static_cast<unsigned>(Lifetime::document)];
  std::uint64_t& context_epoch = epochs_[static_cast<unsigned>(Lifetime::context)];
  const std::uint64_t outer_epochs[] = {document_epoch, context_epoch};
  document_epoch = context_epoch = new_stamp();
  Memory* const outer = memory_;
  const Memory::Mark mark = lasting_.mark();
  Value value;
  const bool has_value = attempt([&] {
    memory_ = &lasting_;
    value = evaluate(op, focus);
  });
  memory_ = outer;
  document_epoch = outer_epochs[0];
  context_epoch = outer_epochs[1];
  if (!has_value) {
    lasting_.release(mark);
    fail_again();
  }
  lasting_.pin();
  return value;
}

void* Evaluator::allocate_for_program(std::size_t size) {
  Memory* const outer = memory_;
  memory_ = &lasting_;
  void* const room = allocate<char>(size);
  lasting_.pin();
  memory_ = outer;
  return room;
}

Evaluator::TemporaryTree& Evaluator::next_tree() {
  // What an empty tree takes in its buffers, and roughly the work of making one.
  constexpr std::uint64_t tree_overhead = 4096;
  spend(64);
  std::uint64_t bytes = 0;
  if (trees_used_ != 0) {
    const TemporaryTree& last = *trees_[trees_used_ - 1];
    bytes =
        last.bytes_before + last.tree.bytes_used() + tree_overhead + 12 * program_->symbols.size();
  }
  if (bytes > limits.max_memory) refuse_memory();
  if (trees_used_ == trees_.size()) {
    void* const room =
        trees_.reserve(trees_used_ + 1) ? std::malloc(sizeof(TemporaryTree)) : nullptr;
    if (room == nullptr || !trees_.push(new (room) TemporaryTree)) refuse_memory();
  }
  TemporaryTree& next = *trees_[trees_used_++];
  next.bytes_before = bytes;
  next.tree.rank = first_temporary_rank | ++trees_made_;
  return next;
}

tree::Tree& Evaluator::new_tree() { return next_tree().tree; }

tree::Builder& Evaluator::begin_tree() {
  TemporaryTree& next = next_tree();
  tree::Vocabulary vocabulary = program_->vocabulary();
  vocabulary.keeps_text_nodes = vocabulary.keeps_comments = true;
  next.builder.begin(next.tree, vocabulary, limits.max_memory - next.bytes_before);
  return next.builder;
}

Item Evaluator::finish_tree(tree::Builder& builder) {
  if (builder.finish() != tree::Builder::Status::good) refuse_memory();
  const tree::Tree& built = builder.tree();
  spend(built.size());
  return built.size() == 0 ? Item() : make_node(built, 0);
}

Item Evaluator::current_date_time() {
  if (now_.is_empty()) {
    std::timespec now = {};
    std::timespec_get(&now, TIME_UTC);
    now_ = make_item(Type::date_time_stamp, now.tv_sec + 60 * implicit_zone,
                     now.tv_nsec / 1000 * 1000);
    now_.extra = implicit_zone;
  }
  return now_;
}

}  // namespace hedge::xpath
