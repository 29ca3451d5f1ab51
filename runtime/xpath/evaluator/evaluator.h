// Runs a program on trees. One evaluator belongs to one thread, and keeps its memory between
// documents.
//
//   evaluator.bind(program, host);
//   evaluator.begin_document(make_node(tree, 0));
//   const Focus focus = evaluator.begin_context(make_node(tree, node));
//   if (!evaluator.attempt([&] { holds = evaluator.test(program[entry], focus); })) ...
//
// An operation can be run in three ways, and each has a short way for the common operations:
// each() pushes items to a sink, which may stop it; evaluate() returns the value; test() returns
// only its truth. All may fail, and so run within attempt(): see items/workspace.h.
// Tests: test/xpath.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/support/buffer.h"
#include "runtime/tree/builder.h"
#include "runtime/xpath/format/program.h"
#include "runtime/xpath/items/workspace.h"

namespace hedge::xpath {

class Evaluator;
struct Focus;

// A variable that an expression or a function binds. Those in scope form a chain on the stack.
struct Local {
  Value value;
  Local* outer = nullptr;
  std::uint32_t slot = 0;       // the count of variables that were in scope before it
  std::uint64_t stamp = 0;      // differs each time that a variable is bound
  const Op* pending = nullptr;  // what will give the value, at its first use
  const Focus* focus = nullptr;
};

struct Focus {
  Item item;  // empty if it is absent
  std::uint64_t position = 1;
  std::uint64_t size = 1;
  Local* locals = nullptr;
  const Item* current = nullptr;  // XSLT's current()

  Focus on(Item other, std::uint64_t other_position = 1, std::uint64_t other_size = 1) const {
    return {other, other_position, other_size, locals, current};
  }
  Focus with(Local* inner) const { return {item, position, size, inner, current}; }
};

// Takes the next item, and returns whether it wants more.
using Sink = Callback<bool(Item)>;

// What an expression cannot know by itself. Each function may fail through the evaluator.
class Host {
 public:
  // For doc() and doc-available(), with the static base URI of the call. One reference must give
  // one tree throughout a document, and throughout the program if it is a constant. The default
  // fails with FODC0002.
  virtual const tree::Tree& document(Evaluator& evaluator, std::string_view reference,
                                     std::string_view base);
  // For unparsed-text() and json-doc(), as UTF-8. The default fails with FOUT1170.
  virtual std::string_view text_file(Evaluator& evaluator, std::string_view reference,
                                     std::string_view base, std::string_view encoding);

  // These three are asked only about a node with an annotation.
  virtual Value typed_value(Evaluator& evaluator, Item node);
  // The nearest built-in type that its type derives from.
  virtual Type built_in_type(Item node);
  virtual bool is_nilled(Item node);

  // Runs Code::extension, and returns false if the sink did.
  virtual bool run_extension(Evaluator& evaluator, const Op& op, const Focus& focus, Sink sink);

 protected:
  ~Host() = default;
};

// A value that is computed once, with what it was computed for.
struct Cache {
  std::uint64_t epoch = 0;
  std::uint64_t stamp = 0;
  const tree::Tree* document = nullptr;
  std::uint32_t rank = 0;
  tree::NodeIndex node = 0;
  Value value;
};

class Evaluator : public Workspace {
 public:
  Evaluator() = default;
  ~Evaluator();

  // Both must outlive the evaluator's use of them. False if memory runs out.
  [[nodiscard]] bool bind(const Program& program, Host& host);
  // Forgets what was computed for the last document, and renews the budget of steps. The item,
  // which may be empty, is the context of the globals with Lifetime::document.
  void begin_document(Item root);
  // Forgets the globals with Lifetime::context, and takes back the memory of earlier results. The
  // item is their context, and current().
  Focus begin_context(Item item) {
    context_ = item;
    epochs_[static_cast<unsigned>(Lifetime::context)] = new_stamp();
    passing_.reset(document_mark_);
    trees_used_ = document_trees_;
    return {item, 1, 1, nullptr, &context_};
  }

  // For a global without a definition, after begin_document() or begin_context() as its lifetime
  // asks. The value may be allocated here.
  void set_global(GlobalId global, Value value);

  // False if the sink stopped it.
  bool each(const Op& op, const Focus& focus, Sink sink);
  Value evaluate(const Op& op, const Focus& focus);
  bool test(const Op& op, const Focus& focus);

  // Sets bit i if test i of the group may have another value at the node than the usual one, and
  // clears it if not. There is a word for each 64 tests. It never fails.
  void screen(GroupId group, Item node, std::uint64_t* bits) const;

  // Both convert the arguments to the types of the parameters. The first is for a function item,
  // a map or an array.
  Value call(Item function, std::span<const Value> arguments);
  Value call(FunctionId function, std::span<const Value> arguments, const Focus& focus);
  std::uint32_t arity_of(Item function) const;

  Value atomize(Value value);
  bool matches(Value value, const TypeRecord& type);

  // Starts a temporary tree, which lasts as long as the values that are computed now. Several may
  // be under way at once.
  tree::Builder& begin_tree();
  // Returns its root, or nothing if no node was added.
  Item finish_tree(tree::Builder& builder);
  // The same for a tree that the caller fills.
  tree::Tree& new_tree();
  // Makes all that has been allocated so far, trees included, last until begin_document().
  void keep_for_document();

  // The same throughout a document.
  Item current_date_time();
  const Program& program() const { return *program_; }
  Host& host() const { return *host_; }

  // What a part of the library keeps between calls. It is destroyed with the evaluator.
  struct Attachment {
    void* object = nullptr;
    void (*destroy)(void*) = nullptr;
  } text_tools;

  // For the operations: see caches.cpp.
  Cache& cache(std::uint32_t index) { return caches_[index]; }
  std::uint64_t epoch(Lifetime lifetime) const { return epochs_[static_cast<unsigned>(lifetime)]; }
  // Computes a value in memory that lasts so long.
  Value compute(Lifetime lifetime, const Op& op, const Focus& focus);
  void* allocate_for_program(std::size_t size);
  bool computes_for_program() const { return memory_ == &lasting_; }
  const Item& context_of(Lifetime lifetime) const {
    return lifetime == Lifetime::context ? context_ : root_;
  }
  // Whether one more condition may keep an answer for each node of the document.
  bool take_node_table() { return node_tables_ < 64 && ++node_tables_ != 0; }
  std::uint64_t new_stamp() { return ++last_stamp_; }
  static constexpr std::uint32_t first_temporary_rank = 1U << 31;

 private:
  struct TemporaryTree;
  TemporaryTree& next_tree();
  void drop_trees();
  Value compute_for_program(const Op& op, const Focus& focus);

  const Program* program_ = nullptr;
  Host* host_ = nullptr;
  Item root_;
  Item context_;
  Item now_;
  std::uint64_t epochs_[3] = {1, 1, 1};  // by Lifetime
  Memory::Mark document_mark_ = 0;
  std::uint64_t last_stamp_ = 1;
  std::uint32_t trees_made_ = 0;
  std::uint32_t node_tables_ = 0;
  Buffer<Cache> caches_;
  Buffer<TemporaryTree*> trees_;
  std::size_t trees_used_ = 0;
  std::size_t document_trees_ = 0;
};

// A call of a library function. The arguments have the types of its signature, so one of type
// `xs:string?` is call[i].text(), and an optional one is there if i < count.
struct Call {
  Evaluator& evaluator;
  const Focus& focus;
  const Op& op;
  const Value* arguments;
  std::uint32_t count;

  const Value& operator[](std::uint32_t index) const { return arguments[index]; }
  // What the compiler prepared for this call, aligned to 8, or nothing.
  std::string_view data() const {
    return op.b == no_data ? std::string_view() : evaluator.program().data_at(op.b);
  }
};

using LibraryFunction = Value (*)(const Call& call);
// By LibraryId. The library folder defines it.
extern const LibraryFunction library_functions[];

}  // namespace hedge::xpath
