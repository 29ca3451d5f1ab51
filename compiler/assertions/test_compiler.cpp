#include "compiler/assertions/test_compiler.h"

#include <llvm/ADT/STLExtras.h>

#include "compiler/support/pack_arrays.h"
#include "compiler/values/literals.h"
#include "runtime/assertions/test_runner.h"

namespace hedge::compiler {
namespace {

using xpath::Expr;
using xpath::ExprKind;

constexpr std::size_t most_operands_shown = 6;
// For one value that a schema writes. A test that needs more counts as failed.
constexpr std::uint64_t max_steps_for_literal = 1'000'000;
constexpr std::uint64_t max_memory_for_literal = 64 << 20;

std::string on_one_line(std::string_view text) {
  return normalized(text, values::WhiteSpace::collapse);
}

bool is_constant(const Expr& expression) {
  const bool reads_document = expression.kind == ExprKind::step ||
                              expression.kind == ExprKind::variable ||
                              expression.kind == ExprKind::context_item ||
                              (expression.kind == ExprKind::call && expression.operands.empty() &&
                               !is_call_of(expression, {"true", "false"}));
  return !reads_document && llvm::all_of(expression.operands, is_constant);
}

class CompiledFacet final : public ValueTest {
 public:
  CompiledFacet(std::string program, xpath::EntryId entry)
      : program_(std::move(program)), entry_(entry) {}

  // Threads may share a facet, so it keeps no evaluator.
  bool holds(const ValueTables& tables, const AssertedValue& value,
             const ValueContext& context) const override {
    assertions::HeldNodes held;
    assertions::TestRunner runner;
    if (!runner.open(program_, held, max_steps_for_literal, max_memory_for_literal)) return false;
    held.reset(tables, context, max_memory_for_literal);
    const std::uint32_t node = held.add(assertions::HeldNode::Kind::attribute);
    held.set_value(node, static_cast<ValueTypeId>(&value.type - tables.types.data()), value.text,
                   value.checker);
    runner.focus_on_value(node);
    return runner.run(entry_) == assertions::Outcome::holds;
  }

 private:
  std::string program_;
  xpath::EntryId entry_;
};

}  // namespace

bool is_named_step(const Expr& expression, xpath::Axis axis) {
  const xpath::SequenceType& test = expression.type;
  const tree::Kind kind =
      axis == xpath::Axis::attribute ? tree::Kind::attribute : tree::Kind::element;
  return expression.kind == ExprKind::step && expression.axis == axis && test.uri && test.local &&
         test.kinds == xpath::bit_of(kind) && test.annotation == xpath::Type::item;
}

bool is_call_of(const Expr& expression, std::initializer_list<std::string_view> names) {
  return expression.kind == ExprKind::call && expression.name.uri == xpath::fn_namespace &&
         llvm::is_contained(names, expression.name.local);
}

llvm::Expected<Expr> parse_test(const Literal& test) {
  xpath::StaticContext context{xpath::Version::xpath2, test.bindings};
  const auto take = [&](const char* key) {
    const auto entry = context.namespaces.extract(key);
    return entry ? entry.mapped() : std::string();
  };
  context.default_element_namespace = take("");
  context.base_uri = take(base_uri_binding);
  return xpath::parse({test.text, test.location},
                      std::make_shared<const xpath::StaticContext>(std::move(context)));
}

TestCompiler::TestCompiler() : builder_({.has_typed_nodes = true}) {
  const xpath::GlobalId value = builder_.declare_global(xpath::Lifetime::context);
  // XSD gives its tests an empty default collection.
  scope_.expand_call = [](const Expr& call) -> llvm::Expected<std::optional<Expr>> {
    if (!is_call_of(call, {"collection"}) || !call.operands.empty()) return std::nullopt;
    return Expr();
  };
  with_value_ = scope_;
  with_value_.variables.push_back({{"", "value"}, value});
  arrays_.header.push_back({value, 0});
}

llvm::Expected<assertions::Test> TestCompiler::add_assertion(const Literal& test,
                                                             std::string_view message) {
  HEDGE_TRY(const Expr expression, parse_test(test));
  HEDGE_TRY(const xpath::EntryId entry, builder_.add(expression, with_value_));
  note_needs(expression);
  first_operand_ = arrays_.operands.size();
  add_operands(expression, expression, test.text, true);
  const Slice operands{static_cast<std::uint32_t>(first_operand_),
                       static_cast<std::uint32_t>(arrays_.operands.size() - first_operand_)};
  return assertions::Test{entry,
                          none<assertions::QuickId>,
                          append_all(arrays_.text, on_one_line(test.text)),
                          append_all(arrays_.text, message),
                          operands,
                          {},
                          0,
                          0};
}

llvm::Expected<xpath::EntryId> TestCompiler::add_alternative(const Literal& test) {
  HEDGE_TRY(const Expr expression, parse_test(test));
  note_needs(expression);
  return builder_.add(expression, scope_);
}

void TestCompiler::note_needs(const Expr& expression) {
  if ((expression.kind == ExprKind::step && expression.axis == xpath::Axis::namespaces) ||
      is_call_of(expression, {"name", "node-name", "in-scope-prefixes", "namespace-uri-for-prefix",
                              "resolve-QName"})) {
    arrays_.header[0].needs_namespaces = 1;
  }
  for (const Expr& operand : expression.operands) note_needs(operand);
}

// Goes down through the parts that are true or false, to the values that they are about.
void TestCompiler::add_operands(const Expr& part, const Expr& whole, std::string_view text,
                                bool is_condition) {
  if (!is_condition) return add_operand(part, whole, text, false);
  const auto add_all = [&](bool are_conditions) {
    for (const Expr& operand : part.operands) add_operands(operand, whole, text, are_conditions);
  };
  switch (part.kind) {
    case ExprKind::all_of:
    case ExprKind::any_of:
    case ExprKind::conditional: return add_all(true);
    case ExprKind::general_comparison:
    case ExprKind::value_comparison:
    case ExprKind::instance_of:
    case ExprKind::castable: return add_all(false);
    case ExprKind::some:
    case ExprKind::every: return add_operand(part.operands[0], whole, text, false);
    case ExprKind::call:
      if (is_call_of(part, {"exists", "empty"}))
        return add_operand(part.operands[0], whole, text, true);
      if (is_call_of(part, {"not", "boolean"})) return add_all(true);
      if (is_call_of(part, {"matches", "contains", "starts-with", "ends-with", "deep-equal"}))
        return add_all(false);
      [[fallthrough]];
    default: return add_operand(part, whole, text, true);
  }
}

void TestCompiler::add_operand(const Expr& part, const Expr& whole, std::string_view text,
                               bool is_counted) {
  const std::string written = on_one_line(text.substr(part.begin, part.end - part.begin));
  const auto is_same = [&](const assertions::Operand& other) {
    return std::string_view(arrays_.text.data() + other.written.first, other.written.count) ==
           written;
  };
  const auto earlier = llvm::drop_begin(arrays_.operands, first_operand_);
  if (is_constant(part) || arrays_.operands.size() - first_operand_ == most_operands_shown ||
      llvm::any_of(earlier, is_same)) {
    return;
  }
  Expr alone = part;
  alone.context = whole.context;
  llvm::Expected<xpath::EntryId> entry = builder_.add(alone, with_value_);
  if (!entry) return llvm::consumeError(entry.takeError());
  arrays_.operands.push_back({*entry, append_all(arrays_.text, written), is_counted ? 1U : 0U});
}

std::string TestCompiler::finish() {
  append_all(arrays_.expressions, builder_.finish());
  return pack_arrays(assertions::program_mark, arrays_);
}

llvm::Error compile_facet(Facet& facet) {
  TestCompiler compiler;
  HEDGE_TRY(const assertions::Test test, compiler.add_assertion(facet.value, {}));
  facet.test = std::make_shared<CompiledFacet>(compiler.finish(), test.entry);
  return llvm::Error::success();
}

}  // namespace hedge::compiler
