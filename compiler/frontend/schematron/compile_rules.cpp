// Every variable is a global of the program, computed at its first use: once for a document, or in
// a rule once for each node. As in the processors that rule sets are written for, a pattern's
// variables can be used in other patterns, and those of the schema in any order.
#include "compiler/frontend/schematron/compile_rules.h"

#include <llvm/ADT/STLExtras.h>

#include "compiler/frontend/schematron/assertions.h"
#include "compiler/frontend/schematron/contexts.h"
#include "compiler/frontend/schematron/outline.h"
#include "compiler/frontend/xslt/cycles.h"
#include "compiler/frontend/xslt/expressions.h"
#include "compiler/support/pack_arrays.h"
#include "runtime/support/characters.h"

namespace hedge::compiler::schematron {
namespace {

struct Declared {
  xslt::Variable variable;
  xpath::GlobalId global;
};

llvm::Error check_new_name(const xslt::Variable& variable, std::span<const Declared> others) {
  for (const Declared& other : others) {
    if (other.variable.name != variable.name) continue;
    return make_error({variable.location,
                       format("the variable '{0}' is defined twice", variable.name.written()),
                       {{other.variable.location, "the other definition is here"}}});
  }
  return llvm::Error::success();
}

llvm::Error refuse_cycles(std::span<const Declared> list) {
  std::vector<const xslt::Variable*> variables;
  for (const Declared& declared : list) variables.push_back(&declared.variable);
  return xslt::check_for_cycles(variables);
}

std::string title_of(XmlElement pattern) {
  for (const XmlElement child : pattern.children()) {
    if (is_schematron(child, "title")) return collapsed(child.text());
  }
  return collapsed(token_of(pattern, "name"));
}

class RuleSetCompiler {
 public:
  RuleSetCompiler(RuleWriter& writer, ContextAutomaton& contexts, const RuleSet& rule_set,
                  const RuleOptions& options, unsigned number)
      : writer_(writer),
        contexts_(contexts),
        set_(rule_set),
        options_(options),
        number_(number),
        reader_(writer.sources, stylesheet_, host_language()) {}

  llvm::Error compile(std::set<std::string>& variable_names) {
    HEDGE_CHECK(read_declarations());
    HEDGE_CHECK(declare_globals(variable_names));
    lowering_.emplace(writer_.builder, writer_.files, stylesheet_, scope_, number_);
    HEDGE_CHECK(lowering_->define_declarations());
    HEDGE_CHECK(define(globals_));
    // A pattern's variables may be used before it, so all are defined first.
    for (const bool is_for_rules : {false, true}) {
      for (const auto [pattern, variables] : llvm::zip(set_.patterns, pattern_variables_)) {
        const std::size_t outer = scope_.variables.size();
        bring_into_scope(variables);
        parameters_ = &pattern.parameters;
        HEDGE_CHECK(is_for_rules ? add_pattern(pattern) : define(variables));
        scope_.variables.resize(outer);
      }
    }
    return llvm::Error::success();
  }

 private:
  xslt::HostLanguage host_language() {
    xslt::HostLanguage host{set_.is_xpath_1 ? xpath::Version::xpath1 : xpath::Version::xpath31,
                            {set_.namespaces.begin(), set_.namespaces.end()},
                            xpath::standard_namespaces()};
    host.last_resort_namespaces["xsd"] = xsd_namespace;
    host.substitute = [this](std::string_view text) {
      return parameters_ == nullptr ? std::string(text) : substitute(text, *parameters_);
    };
    host.read_instruction = [this](XmlElement element, xslt::Body& body) {
      return read_value_of(reader_, element, body);
    };
    return host;
  }

  llvm::Error read_declarations() {
    HEDGE_CHECK(reader_.add_declarations(set_.declarations));
    for (const XmlElement element : set_.declarations) {
      if (!is_schematron(element, "key")) continue;
      xslt::Key& key = stylesheet_.keys.emplace_back();
      HEDGE_TRY(key.name, reader_.name(element, "name"));
      const bool has_match =
          element.attribute("match") || !is_schematron(*element.parent(), "rule");
      HEDGE_TRY(key.match, reader_.expression(has_match ? element : *element.parent(),
                                              has_match ? "match" : "context"));
      HEDGE_TRY(Expr use, reader_.expression(element, "path"));
      key.use = {{xslt::InstructionKind::sequence, element.location(), std::move(use)}};
    }
    return llvm::Error::success();
  }

  llvm::Expected<Declared> declare(XmlElement element, xpath::Lifetime lifetime) {
    HEDGE_TRY(xslt::Variable variable,
              reader_.variable(element, element.uri() == xsl_namespace ? "select" : "value"));
    return Declared{std::move(variable), writer_.builder.declare_global(lifetime)};
  }

  llvm::Error declare_all(const std::vector<XmlElement>& elements, std::vector<Declared>& list) {
    for (const XmlElement element : elements) {
      HEDGE_TRY(Declared declared, declare(element, xpath::Lifetime::document));
      HEDGE_CHECK(check_new_name(declared.variable, list));
      if (&list != &globals_) HEDGE_CHECK(check_new_name(declared.variable, globals_));
      list.push_back(std::move(declared));
    }
    return llvm::Error::success();
  }

  llvm::Error declare_globals(std::set<std::string>& variable_names) {
    for (const xslt::Variable& variable : stylesheet_.variables) {
      globals_.push_back({variable, writer_.builder.declare_global(xpath::Lifetime::document)});
    }
    HEDGE_CHECK(declare_all(set_.variables, globals_));
    for (Declared& declared : globals_) {
      variable_names.insert(declared.variable.name.written());
      xslt::give_parameter(declared.variable, options_.parameters);
    }
    HEDGE_CHECK(declare_all(set_.phase_variables, globals_));
    HEDGE_CHECK(refuse_cycles(globals_));
    for (const Pattern& pattern : set_.patterns) {
      parameters_ = &pattern.parameters;
      HEDGE_CHECK(declare_all(pattern.variables, pattern_variables_.emplace_back()));
      HEDGE_CHECK(refuse_cycles(pattern_variables_.back()));
    }
    parameters_ = nullptr;
    for (const std::vector<Declared>& variables : llvm::reverse(pattern_variables_))
      bring_into_scope(variables);
    bring_into_scope(globals_);
    global_count_ = scope_.variables.size();
    return llvm::Error::success();
  }

  void bring_into_scope(std::span<const Declared> list) {
    for (const Declared& declared : list)
      scope_.variables.push_back({declared.variable.name, declared.global});
  }

  llvm::Error define(std::span<const Declared> list, xslt::Current current = xslt::Current::root) {
    for (const Declared& declared : list) {
      HEDGE_TRY(const Expr value, lowering_->value_of(declared.variable, {current}));
      HEDGE_CHECK(writer_.builder.define_global(declared.global, value, scope_));
    }
    return llvm::Error::success();
  }

  llvm::Error add_pattern(const Pattern& pattern) {
    rules::RuleArrays<Vector>& arrays = writer_.arrays;
    rules::Walk walk = arrays.walks[0];
    if (pattern.documents) {
      walk = {contexts_.add_start(), {}, next_rule()};
      HEDGE_TRY(Expr references, reader_.expression(*pattern.documents, "documents"));
      references = xslt::expand(pattern.element.location(),
                                "let $own:base := base-uri(.) return "
                                "$_1 ! doc(resolve-uri(normalize-space(string(.)), $own:base))",
                                std::move(references));
      HEDGE_TRY(references, lowering_->expression(std::move(references), {}));
      HEDGE_TRY(walk.documents, writer_.builder.add(references, scope_));
      if (!pattern.rules.empty()) arrays.walks.push_back(walk);
    }
    if (options_.outline != nullptr)
      options_.outline->patterns.push_back({pattern.documents.has_value()});
    scope_name_ = format("{0} {1} ", number_,
                         scope_.variables.size() == global_count_ ? 0 : arrays.patterns.size() + 1);
    const rules::Pattern record{writer_.text(token_of(pattern.element, "id")),
                                writer_.text(title_of(pattern.element))};
    // The rules of a group are all tried, as if each were a pattern.
    for (const Rule& rule : pattern.rules) {
      if (&rule == pattern.rules.data() || pattern.element.local() == "group")
        arrays.patterns.push_back(record);
      if (options_.outline != nullptr && pattern.element.local() == "group") {
        options_.outline->patterns.push_back({pattern.documents.has_value()});
      }
      HEDGE_CHECK(add_context(rule, walk.start));
      HEDGE_CHECK(add_rule(rule, pattern));
    }
    return llvm::Error::success();
  }

  rules::RuleId next_rule() const {
    return static_cast<rules::RuleId>(writer_.arrays.rules.size());
  }

  llvm::Error add_context(const Rule& rule, rules::StepId start) {
    HEDGE_TRY(const Expr context, reader_.expression(rule.element, "context"));
    HEDGE_TRY(std::vector<xslt::PatternBranch> branches, xslt::branches_of(context));
    for (const xslt::PatternBranch& branch : branches) {
      HEDGE_CHECK(contexts_.add(start, branch, {*lowering_, scope_, scope_name_, next_rule()}));
    }
    if (options_.outline != nullptr) {
      options_.outline->patterns.back().rules.push_back(
          {rule.element.location(), std::move(branches)});
    }
    return llvm::Error::success();
  }

  void add_to_outline(const Expr& expr) const {
    if (options_.outline != nullptr)
      options_.outline->patterns.back().rules.back().expressions.push_back(expr);
  }

  static bool is_assertion(XmlElement element) {
    return element.local() == "assert" || element.local() == "report";
  }

  // A variable may hide one from a rule that this one extends, but not one of its own rule.
  llvm::Expected<std::vector<Declared>> define_rule_variables(const Rule& rule) {
    std::vector<Declared> variables;
    std::vector<XmlElement> elements;
    for (const XmlElement element : rule.body) {
      if (is_assertion(element)) continue;
      HEDGE_TRY(Declared declared, declare(element, xpath::Lifetime::context));
      for (const auto [other, other_element] : llvm::zip(variables, elements)) {
        if (other_element != element && other_element.parent() == element.parent()) {
          HEDGE_CHECK(check_new_name(declared.variable, {&other, 1}));
        }
      }
      if (declared.variable.select) add_to_outline(*declared.variable.select);
      HEDGE_CHECK(define({&declared, 1}, xslt::Current::context));
      bring_into_scope({&declared, 1});
      variables.push_back(std::move(declared));
      elements.push_back(element);
    }
    return variables;
  }

  llvm::Error add_rule(const Rule& rule, const Pattern& pattern) {
    const std::size_t outer = scope_.variables.size();
    HEDGE_TRY(const std::vector<Declared> variables, define_rule_variables(rule));
    // An assertion sees all the variables, and of two with one name the one before it.
    std::reverse(scope_.variables.begin() + static_cast<std::ptrdiff_t>(outer),
                 scope_.variables.end());
    AssertionCompiler compiler(writer_, set_, reader_, *lowering_, scope_);
    std::vector<rules::Assertion> assertions;
    std::vector<xpath::GroupTest> tests;
    std::size_t passed = 0;
    for (const XmlElement element : rule.body) {
      if (!is_assertion(element)) {
        bring_into_scope({&variables[passed++], 1});
        continue;
      }
      HEDGE_TRY(Expr test, reader_.expression(element, "test"));
      add_to_outline(test);
      HEDGE_TRY(assertions.emplace_back(),
                compiler.compile(element, std::move(test), rule, pattern));
      tests.push_back({assertions.back().test, assertions.back().is_report == 0});
    }
    scope_.variables.resize(outer);
    rules::RuleArrays<Vector>& arrays = writer_.arrays;
    arrays.rules.push_back(
        {append_all(arrays.assertions, assertions), writer_.builder.add_group(std::move(tests)),
         static_cast<rules::PatternId>(arrays.patterns.size() - 1),
         writer_.text(token_of(rule.element, "id")),
         writer_.text(collapsed(substitute(token_of(rule.element, "context"), pattern.parameters))),
         writer_.place(rule.element.location())});
    return llvm::Error::success();
  }

  RuleWriter& writer_;
  ContextAutomaton& contexts_;
  const RuleSet& set_;
  const RuleOptions& options_;
  unsigned number_;
  const Parameters* parameters_ = nullptr;  // of the pattern that is being read
  xslt::Stylesheet stylesheet_;
  xslt::StylesheetReader reader_;
  std::optional<xslt::Lowering> lowering_;
  xpath::Scope scope_;
  std::string scope_name_;
  std::size_t global_count_ = 0;  // of scope_, outside any pattern
  std::vector<Declared> globals_;
  std::vector<std::vector<Declared>> pattern_variables_;
};

}  // namespace

llvm::Expected<std::string> compile_rules(Sources& sources, std::span<const RuleSet> rule_sets,
                                          const RuleOptions& options,
                                          std::set<std::string>& variables) {
  RuleWriter writer(sources, options.optimizes);
  ContextAutomaton contexts(writer.builder, options.optimizes);
  rules::RuleArrays<Vector>& arrays = writer.arrays;
  arrays.walks.push_back({contexts.add_start(), none<xpath::EntryId>, {}});
  for (const auto [number, rule_set] : llvm::enumerate(rule_sets)) {
    HEDGE_CHECK(RuleSetCompiler(writer, contexts, rule_set, options, number).compile(variables));
  }
  const std::uint32_t kinds = contexts.finish(arrays);
  HEDGE_TRY(arrays.files, writer.files.embed(writer.builder));
  arrays.header.push_back(
      {options.stands_alone ? 1U : 0U, writer.files.needs_uris() ? 1U : 0U, kinds});
  const std::string program = writer.builder.finish();
  arrays.program.assign(program.begin(), program.end());
  return pack_arrays(rules::RuleTables::mark, arrays);
}

}  // namespace hedge::compiler::schematron
