// The input is expressions, one to a line, and then documents. Each expression is evaluated at each
// element and attribute, as a rule's test is. Where the plain program gives a value, the optimized
// one must give the same, and a screen must not have hidden it.
//
// The first line defines $g for a document and the second $c for a context. A line that starts with
// "1:" is XPath 1.0.
#include <optional>
#include <vector>

#include "compiler/xpath/program_builder.h"
#include "runtime/tree/read_tree.h"
#include "runtime/xpath/evaluator/evaluator.h"
#include "runtime/xpath/items/atomics.h"
#include "test/fuzz/fuzzer.h"

namespace hedge::fuzz {
namespace {

using namespace compiler::xpath;
using Outcome = std::optional<std::string>;  // nothing after an error

struct NoFaults final : FaultSink {
  void report(const Fault& /*fault*/) override {}
};
struct NoFiles final : Host {};

llvm::Expected<Expr> parse_line(std::string_view line) {
  auto context = std::make_shared<StaticContext>();
  context->namespaces = standard_namespaces();
  context->namespaces["p"] = "urn:p";
  if (line.starts_with("1:")) context->version = Version::xpath1;
  return parse({line.substr(line.starts_with("1:") ? 2 : 0)}, context);
}

llvm::Expected<std::optional<Expr>> expand_current(const Expr& call) {
  if (call.name.local != "current" || !call.operands.empty()) return std::nullopt;
  return Expr{ExprKind::current};
}

// One program, with its own tree.
class Twin {
 public:
  Twin(const std::vector<std::string>& lines, bool optimizes) {
    ProgramBuilder builder({.optimizes = optimizes});
    Scope scope = {{}, expand_current};
    std::vector<GroupTest> tests;
    for (const std::string& line : lines) llvm::consumeError(add(line, builder, scope, tests));
    group_ = builder.add_group(tests);
    bytes_ = builder.finish();
    if (!program_.open(bytes_) || !evaluator_.bind(program_, host_))
      fail("cannot open the program");
    evaluator_.limits = {.max_steps = 5'000'000, .max_memory = 64 << 20, .max_stack = 1 << 20};
    screened_.resize(tests.size() / 64 + 1);
  }

  // Gives the elements and attributes, which both trees have.
  std::vector<tree::NodeIndex> read(std::string_view document) {
    NoFaults faults;
    std::vector<tree::NodeIndex> nodes;
    if (!tree::read_tree({document}, program_.vocabulary(), tree_, faults)) return nodes;
    evaluator_.begin_document(make_node(tree_, 0));
    for (tree::NodeIndex node = 0; node < tree_.size(); ++node) {
      if (tree_.kind(node) <= tree::Kind::attribute) nodes.push_back(node);
    }
    return nodes;
  }

  void go_to(tree::NodeIndex node) {
    focus_ = evaluator_.begin_context(make_node(tree_, node));
    evaluator_.screen(group_, focus_.item, screened_.data());
  }

  Outcome value(std::size_t expression) {
    std::string text;
    const bool has_value = evaluator_.attempt([&] {
      const Value result = evaluator_.evaluate(program_[entries_[3 * expression]], focus_);
      for (const Item item : items_of(result)) {
        const std::string_view string = is_function(item.type) ? "" : string_of(evaluator_, item);
        text.append(type_name_of(item)).append(" ").append(string);
        text += item.is_node() ? " at " + std::to_string(item.document->offset(item.index())) + "\n"
                               : "\n";
      }
    });
    return has_value ? Outcome(text) : std::nullopt;
  }

  // As a rule finds it: the usual value, unless the screen asks for the test.
  Outcome truth(std::size_t expression, bool usual_value) {
    const std::size_t test = 2 * expression + (usual_value ? 1 : 0);
    bool holds = usual_value;
    const Op& op = program_[entries_[3 * expression + (usual_value ? 2 : 1)]];
    const bool is_hidden = (screened_[test / 64] >> test % 64 & 1) == 0;
    if (!is_hidden && !evaluator_.attempt([&] { holds = evaluator_.test(op, focus_); }))
      return std::nullopt;
    return holds ? "true" : "false";
  }

  const Failure& failure() const { return evaluator_.failure(); }

  std::vector<std::string> expressions;

 private:
  llvm::Error add(const std::string& line, ProgramBuilder& builder, Scope& scope,
                  std::vector<GroupTest>& tests) {
    HEDGE_TRY(const Expr expression, parse_line(line));
    if (scope.variables.size() < 2) {
      const bool is_first = scope.variables.empty();
      const GlobalId global =
          builder.declare_global(is_first ? Lifetime::document : Lifetime::context);
      HEDGE_CHECK(builder.define_global(global, expression, scope));
      scope.variables.push_back({{"", is_first ? "g" : "c"}, global});
      return llvm::Error::success();
    }
    for (int use = 0; use < 3; ++use) {
      HEDGE_TRY(const EntryId entry, builder.add(expression, scope));
      entries_.push_back(entry);
      if (use != 0) tests.push_back({entry, use == 2});
    }
    expressions.push_back(line);
    return llvm::Error::success();
  }

  std::string bytes_;
  Program program_;
  NoFiles host_;
  tree::Tree tree_;
  Evaluator evaluator_;
  Focus focus_;
  GroupId group_ = {};
  std::vector<EntryId> entries_;  // for each expression: its value, and its two tests
  std::vector<std::uint64_t> screened_;
};

void compare_at_node(Twin& plain, Twin& optimized, const std::string& place) {
  for (std::size_t i = 0; i < plain.expressions.size(); ++i) {
    const auto compare = [&](const Outcome& expected, const Outcome& found) {
      if (!expected || expected == found || (!found && optimized.failure().is_limit)) return;
      require_same(*expected, found.value_or(std::string(optimized.failure().message.view())),
                   ("optimized, " + plain.expressions[i] + " gives " + place).c_str());
    };
    compare(plain.value(i), optimized.value(i));
    for (const bool usual_value : {false, true})
      compare(plain.truth(i, usual_value), optimized.truth(i, usual_value));
  }
}

void compare_programs(std::string_view input) {
  std::vector<std::string> lines;
  for (llvm::StringRef rest = take_file(input); !rest.empty(); rest = rest.split('\n').second) {
    const llvm::StringRef line = rest.split('\n').first;
    // These differ between two runs, or between two trees.
    if (!line.contains("current-") && !line.contains("generate-id") &&
        !line.contains("function-lookup"))
      lines.push_back(line.str());
  }
  Twin plain(lines, false);
  Twin optimized(lines, true);
  while (!input.empty()) {
    const std::string_view document = take_file(input);
    const std::vector<tree::NodeIndex> plain_nodes = plain.read(document);
    const std::vector<tree::NodeIndex> optimized_nodes = optimized.read(document);
    if (plain_nodes.size() != optimized_nodes.size()) fail("the trees differ");
    for (std::size_t i = 0; i < plain_nodes.size(); ++i) {
      plain.go_to(plain_nodes[i]);
      optimized.go_to(optimized_nodes[i]);
      compare_at_node(plain, optimized,
                      "at node " + std::to_string(i) + " of " + std::string(document));
    }
  }
}

}  // namespace
}  // namespace hedge::fuzz

int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) { return 0; }

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  hedge::fuzz::compare_programs({reinterpret_cast<const char*>(data), size});
  return 0;
}
