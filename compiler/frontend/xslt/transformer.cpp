#include "compiler/frontend/xslt/transformer.h"

#include <llvm/ADT/STLExtras.h>

#include "compiler/frontend/xslt/cycles.h"
#include "compiler/frontend/xslt/expressions.h"
#include "compiler/frontend/xslt/lowering.h"
#include "runtime/support/characters.h"
#include "runtime/tree/read_tree.h"
#include "runtime/xslt/host.h"

namespace hedge::compiler::xslt {
namespace {

using tree::Kind;
using tree::NodeIndex;

// The most specific test decides, and of equal ones the last.
bool strips_space_in(const std::vector<SpaceRule>& rules, const tree::Tree& document,
                     NodeIndex element) {
  int best = -1;
  bool strips = false;
  for (const SpaceRule& rule : rules) {
    const int rank = int(rule.uri.has_value()) + int(rule.local.has_value());
    if (rank < best || (rule.uri && *rule.uri != document.uri(element)) ||
        (rule.local && *rule.local != document.local_name(element))) {
      continue;
    }
    best = rank;
    strips = rule.strips;
  }
  return strips;
}

void copy_without_space(const tree::Tree& from, const std::vector<SpaceRule>& rules,
                        tree::Builder& builder) {
  struct Open {
    NodeIndex end;
    bool is_preserved;  // by xml:space
    bool strips;
  };
  builder.start_document(from.document_uri());
  std::vector<Open> open{{from.size(), false, false}};
  for (NodeIndex node = 1; node < from.size(); ++node) {
    for (; open.back().end <= node; open.pop_back()) builder.end();
    const std::string_view value = from.string_value(node);
    if (from.kind(node) == Kind::element) {
      builder.start_element(builder.spell(Kind::element, from.written_name(node), from.uri(node)));
      for (const tree::Binding& binding : from.bindings(node))
        builder.bind(from.prefix(binding), from.uri(binding));
      open.push_back(
          {from.end(node), open.back().is_preserved, strips_space_in(rules, from, node)});
      continue;
    }
    if (from.kind(node) == Kind::attribute && from.written_name(node) == "xml:space") {
      open.back().is_preserved = value == "preserve";
    }
    const bool is_stripped = from.kind(node) == Kind::text && open.back().strips &&
                             !open.back().is_preserved && is_blank(value);
    if (!is_stripped) builder.copy(from, node);
  }
}

// The result as text. Indenting is left to the processor, and this one does not.
llvm::Expected<Expr> output_of(const Stylesheet& stylesheet, Expr content) {
  const auto setting = [&](const char* name) {
    const auto found = stylesheet.output.find(name);
    return found == stylesheet.output.end() ? std::string_view() : trim(found->second);
  };
  for (const char* const name : {"doctype-system", "doctype-public", "use-character-maps"}) {
    if (!setting(name).empty())
      return error_at({}, "the attribute '{0}' of xsl:output is not supported", name);
  }
  if (setting("method") == "text")
    return expand({}, "string(op:nodes(op:document($_1)))", std::move(content));
  if (!setting("method").empty() && setting("method") != "xml") {
    return error_at({}, "the output method '{0}' is not supported", setting("method"));
  }
  const char* const declaration = setting("omit-xml-declaration") == "yes"
                                      ? ""
                                      : "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
  return expand({}, "concat($_1, serialize(op:nodes(op:document($_2))), $_3)",
                string_literal(declaration), std::move(content), string_literal("\n"));
}

class ProgramTransformer final : public Transformer, FaultSink {
 public:
  llvm::Error compile(Sources& sources, const Stylesheet& stylesheet,
                      const std::map<std::string, std::string>& parameters) {
    xpath::ProgramBuilder builder;
    EmbeddedFiles files(sources);
    xpath::Scope scope;
    std::vector<const Variable*> globals;
    for (const Variable& variable : stylesheet.variables) {
      globals.push_back(&variable);
      scope.variables.push_back({variable.name, builder.declare_global(xpath::Lifetime::document)});
    }
    HEDGE_CHECK(check_for_cycles(globals));
    Lowering lowering(builder, files, stylesheet, scope);
    HEDGE_CHECK(lowering.define_declarations());
    for (const auto [declared, named] : llvm::zip(stylesheet.variables, scope.variables)) {
      Variable variable = declared;
      if (variable.is_parameter) give_parameter(variable, parameters);
      if (variable.is_required)
        return error_at(variable.location, "the parameter '{0}' needs a value",
                        variable.name.written());
      HEDGE_TRY(const Expr value, lowering.value_of(variable, {Current::root}));
      HEDGE_CHECK(builder.define_global(named.global, value, scope));
    }
    const Instruction start{InstructionKind::apply_templates, {}, expand({}, ".")};
    HEDGE_TRY(Expr result, lowering.body({&start, 1}, {}));
    HEDGE_TRY(result, output_of(stylesheet, std::move(result)));
    HEDGE_TRY(entry_, builder.add(result, scope));
    HEDGE_TRY(files_, files.embed(builder));
    bytes_ = builder.finish();
    space_rules_ = stylesheet.space_rules;
    host_.bind(files_, {});
    if (!program_.open(bytes_) || !evaluator_.bind(program_, host_))
      return error_at({}, "out of memory");
    return llvm::Error::success();
  }

  Transformed run(std::string_view document, const std::string& path) override {
    using Status = Transformed::Status;
    fault_.reset();
    Buffer<char> uri;
    if (!append_file_uri(path, uri)) return {Status::limit, "out of memory"};
    if (!tree::read_tree({document, path, uri.view()}, program_.vocabulary(), read_, *this)) {
      return fault_.value_or(Transformed{Status::limit, "out of memory"});
    }
    if (!space_rules_.empty()) {
      builder_.begin(stripped_, program_.vocabulary());
      copy_without_space(read_, space_rules_, builder_);
      if (builder_.finish() != tree::Builder::Status::good) return {Status::limit, "out of memory"};
    }
    tree::Tree& source = space_rules_.empty() ? read_ : stripped_;
    const xpath::Item root = xpath::make_node(source, 0);
    host_.begin_document(source);
    evaluator_.begin_document(root);
    const xpath::Focus focus = evaluator_.begin_context(root);
    std::string_view text;
    if (evaluator_.attempt([&] { text = evaluator_.evaluate(program_[entry_], focus).text(); })) {
      return {Status::done, std::string(text)};
    }
    const xpath::Failure& failure = evaluator_.failure();
    if (failure.is_limit) return {Status::limit, std::string(failure.message.view())};
    return {Status::failed, format("{0} [{1}]", failure.message.view(), failure.code.view())};
  }

 private:
  void report(const Fault& fault) override {
    const auto status = fault.severity == Severity::limit ? Transformed::Status::limit
                                                          : Transformed::Status::malformed;
    if (!fault_) fault_ = {status, std::string(fault.message), fault.position};
  }

  std::string bytes_;
  std::vector<hedge::xslt::FileRecord> files_;
  std::vector<SpaceRule> space_rules_;
  xpath::Program program_;
  xpath::EntryId entry_{};
  hedge::xslt::Host host_;
  xpath::Evaluator evaluator_;
  tree::Tree read_;
  tree::Tree stripped_;
  tree::Builder builder_;
  std::optional<Transformed> fault_;
};

}  // namespace

llvm::Expected<std::unique_ptr<Transformer>> Transformer::create(
    Sources& sources, const Stylesheet& stylesheet,
    const std::map<std::string, std::string>& parameters) {
  auto transformer = std::make_unique<ProgramTransformer>();
  HEDGE_CHECK(transformer->compile(sources, stylesheet, parameters));
  return transformer;
}

}  // namespace hedge::compiler::xslt
