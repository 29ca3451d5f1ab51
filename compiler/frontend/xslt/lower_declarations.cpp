// Functions, templates, modes and keys, each as a function of XPath. A mode tries its templates'
// patterns in turn. Parameters are passed in two maps, or as nothing if there are none.
#include <llvm/ADT/STLExtras.h>

#include "compiler/frontend/xslt/expressions.h"
#include "compiler/frontend/xslt/lowering.h"

namespace hedge::compiler::xslt {
namespace {

using xpath::ExprKind;

Name own(std::string local) { return {std::string(own_namespace), std::move(local)}; }

Expr parameter_key(const Name& name) { return string_literal(name.local + " " + name.uri); }

// With the parameters of the caller.
Expr forward_to(const Name& function, Location location) {
  return call_of(function, expand(location, "$own:parameters, $own:tunnel, $own:mode").operands,
                 location);
}

// `again` applies the same mode to the context item.
Expr built_in_rule(NoMatch no_match, Expr again, Location location) {
  constexpr std::string_view copy_only_text =
      "if (. instance of element() or . instance of document-node()) then node() ! $_1 "
      "else if (. instance of comment() or . instance of processing-instruction()) then () "
      "else op:text(string(.))";
  constexpr std::string_view forms[] = {
      copy_only_text,
      "op:copy(., (@*, node()) ! $_1, 1)",
      "op:copy-of(., 1)",
      "if (. instance of node()) then (@*, node()) ! $_1 else ()",
      "if (. instance of document-node()) then node() ! $_1 else ()",
      "op:fail('XTDE0555', 'no template matches, and the mode has on-no-match=\"fail\"')"};
  return expand(location, forms[static_cast<std::size_t>(no_match)], std::move(again));
}

void add_mode_name(const Name& mode, std::vector<Name>& modes) {
  if (!mode.local.starts_with('#') && !llvm::is_contained(modes, mode)) modes.push_back(mode);
}

void add_modes(const Body& body, std::vector<Name>& modes) {
  for (const Instruction& instruction : body) {
    if (instruction.kind == InstructionKind::apply_templates)
      add_mode_name(instruction.name, modes);
    add_modes(instruction.body, modes);
    for (const Variable& variable : instruction.variables) add_modes(variable.body, modes);
  }
}

bool reads_only_its_tree(const Expr& expr) {
  return !contains(expr, [](const Expr& part) {
    return part.kind == ExprKind::variable || part.kind == ExprKind::dynamic_call ||
           (part.kind == ExprKind::call &&
            (part.name.uri != xpath::fn_namespace || part.name.local == "key" ||
             part.name.local == "generate-id" || part.name.local.starts_with("current-") ||
             part.name.local.starts_with("doc") || part.name.local.starts_with("unparsed")));
  });
}

bool is_constant(const Key& key) {
  return reads_only_its_tree(key.match) && key.use.size() == 1 && key.use[0].select &&
         key.use[0].kind == InstructionKind::sequence && reads_only_its_tree(*key.use[0].select);
}

}  // namespace

Lowering::Lowering(xpath::ProgramBuilder& builder, EmbeddedFiles& files,
                   const Stylesheet& stylesheet, const xpath::Scope& scope, unsigned number)
    : builder_(builder),
      files_(files),
      stylesheet_(stylesheet),
      scope_(scope),
      number_(number),
      modes_(1) {
  for (const Template& source : stylesheet.templates) {
    for (const Name& mode : source.modes) add_mode_name(mode, modes_);
    add_modes(source.body, modes_);
  }
  for (const Function& function : stylesheet.functions) add_modes(function.body, modes_);
  for (const Variable& variable : stylesheet.variables) add_modes(variable.body, modes_);
  for (const Mode& mode : stylesheet.modes) add_mode_name(mode.name, modes_);
}

xpath::FunctionId Lowering::declare_template_function(const Name& name) {
  return builder_.declare_function({name,
                                    {{own("parameters")}, {own("tunnel")}, {own("mode")}},
                                    xpath::SequenceType::any(),
                                    true});
}

llvm::Error Lowering::define_declarations() {
  std::vector<xpath::FunctionId> functions;
  std::vector<xpath::FunctionId> templates;
  for (const Function& function : stylesheet_.functions) {
    xpath::FunctionDeclaration declaration{function_name(function.name)};
    for (const Variable& parameter : function.parameters) {
      declaration.parameters.push_back(
          {parameter.name, parameter.type.value_or(xpath::SequenceType::any())});
    }
    declaration.result = function.type.value_or(xpath::SequenceType::any());
    functions.push_back(builder_.declare_function(std::move(declaration)));
  }
  for (std::size_t i = 0; i < stylesheet_.templates.size(); ++i) {
    templates.push_back(declare_template_function(own_name("template", i)));
  }
  for (const Key& key : stylesheet_.keys) {
    auto index =
        llvm::find_if(keys_, [&](const KeyIndex& known) { return known.name == key.name; });
    if (index == keys_.end()) {
      index =
          keys_.insert(index, {key.name, builder_.declare_function({{}, {{own("root")}}}), true});
    }
    index->is_constant = index->is_constant && is_constant(key);
  }
  for (const auto [id, function] : llvm::zip(functions, stylesheet_.functions))
    HEDGE_CHECK(define_function(function, id));
  for (const auto [id, source] : llvm::zip(templates, stylesheet_.templates))
    HEDGE_CHECK(define_template(source, id));
  for (const KeyIndex& key : keys_) HEDGE_CHECK(define_key(key.name, key.function));
  return llvm::Error::success();
}

llvm::Error Lowering::define_function(const Function& function, xpath::FunctionId id) {
  const bool is_atomized = function.type && xpath::is_atomic(function.type->type);
  HEDGE_TRY(
      const Expr value,
      finished(function.body, {.current = Current::absent, .is_in_function = true}, is_atomized));
  return builder_.define_function(id, value, scope_);
}

llvm::Error Lowering::define_template(const Template& source, xpath::FunctionId id) {
  const Place place{Current::variable, &source};
  HEDGE_TRY(Expr value, source.type ? finished(source.body, place) : body(source.body, place));
  value = converted(std::move(value), source.type, "the result of a template");
  for (const Variable& parameter : llvm::reverse(source.parameters)) {
    const std::string name = "$" + parameter.name.written();
    Expr otherwise = expand(parameter.location, "op:fail('XTDE0700', $_1)",
                            string_literal("no value is passed for " + name));
    if (!parameter.is_required) {
      HEDGE_TRY(otherwise, value_of(parameter, place));
    }
    Expr passed = expand(
        parameter.location, "if ($_1 ! map:contains(., $_2)) then map:get($_1, $_2) else $_3",
        expand(parameter.location, parameter.is_tunnel ? "$own:tunnel" : "$own:parameters"),
        parameter_key(parameter.name), std::move(otherwise));
    value = let_of(parameter.name, converted(std::move(passed), parameter.type, name),
                   std::move(value));
  }
  return builder_.define_function(
      id, expand(source.location, "let $own:current := . return $_1", std::move(value)), scope_);
}

// The function gives an array for each node that has the key: the node, and its values.
llvm::Error Lowering::define_key(const Name& name, xpath::FunctionId id) {
  const Place place{.current = Current::variable, .is_in_function = true};
  std::vector<Expr> parts;
  for (const Key& key : stylesheet_.keys) {
    if (key.name != name) continue;
    const Location location = key.match.location;
    HEDGE_TRY(Expr values, finished(key.use, place, true));
    if (key.match.context->version == xpath::Version::xpath1) {
      values = expand(location, "$_1 ! string(.)", std::move(values));
    }
    HEDGE_TRY(const std::vector<PatternBranch> branches, branches_of(key.match));
    for (const PatternBranch& branch : branches) {
      HEDGE_TRY(Expr nodes, expression(selection_of(branch), place));
      parts.push_back(expand(
          location,
          "let $own:current := op:fail('XTSE0340', 'the pattern of a key cannot use current()') "
          "return $own:root ! $_1 ! (let $own:current := . return [., data($_2)])",
          std::move(nodes), values));
    }
  }
  return builder_.define_function(id, joined(ExprKind::sequence, std::move(parts)), scope_);
}

llvm::Expected<Expr> Lowering::matches(const PatternBranch& branch) {
  const Location location = branch.whole.location;
  const bool has_current =
      contains(branch.whole, [](const Expr& part) { return is_call(part, "current"); });
  const bool is_of_item = branch.default_priority == 1 || branch.default_priority == -1;
  Expr test = is_of_item ? expand(location, "exists($_1)", branch.whole)
              : branch.steps
                  ? expand(location, ". instance of node() and $_1", test_of(*branch.steps))
              : has_current ? expand(location, ". instance of node() and (. intersect root(.)/$_1)",
                                     selection_of(branch))
                            : selection_of(branch);
  HEDGE_TRY(test, expression(std::move(test), {Current::variable}));
  if (has_current) return expand(location, "let $own:current := . return $_1", std::move(test));
  if (is_of_item || branch.steps) return test;
  // All that it matches is found once for each tree.
  const xpath::FunctionId selection = builder_.declare_function({{}, {{own("root")}}});
  HEDGE_CHECK(builder_.define_function(
      selection, expand(location, "$own:root ! $_1", std::move(test)), scope_));
  return expand(location, ". instance of node() and op:is-selected($_1, .)",
                integer_literal(index_of(selection)));
}

std::size_t Lowering::mode_number(const Name& mode) const {
  return llvm::find(modes_, mode) - modes_.begin();
}

// A call of the function that applies a mode's templates, or those after one, to the context item.
// It is defined at its first use, so a mode that nothing applies costs nothing.
llvm::Expected<Expr> Lowering::dispatch(const Name& mode, const Template* after,
                                        Location location) {
  add_mode_name(mode, modes_);
  const std::size_t after_number = after == nullptr ? 0 : after - stylesheet_.templates.data() + 1;
  const Name name = own_name(format("mode-{0}", mode_number(mode)).c_str(), after_number);
  if (!dispatchers_.insert(name.local).second) return forward_to(name, location);
  const xpath::FunctionId id = declare_template_function(name);
  builder_.keep_all_nodes();
  HEDGE_TRY(Expr again, dispatch(mode, nullptr, location));
  Expr chosen = built_in_rule(no_match_of(stylesheet_, mode), std::move(again), location);
  HEDGE_TRY(const std::vector<TemplateRule> rules, rules_of(stylesheet_, mode));
  const auto first = llvm::find_if(
      rules, [&](const TemplateRule& rule) { return after == nullptr || rule.source == after; });
  for (const TemplateRule& rule : llvm::reverse(llvm::make_range(first, rules.end()))) {
    if (rule.source == after) continue;
    HEDGE_TRY(Expr test, matches(rule.branch));
    const Name target = own_name("template", rule.source - stylesheet_.templates.data());
    chosen = expand(rule.source->location, "if (op:attempt($_1)) then $_2 else $_3",
                    std::move(test), forward_to(target, rule.source->location), std::move(chosen));
  }
  HEDGE_CHECK(builder_.define_function(id, chosen, scope_));
  return forward_to(name, location);
}

llvm::Expected<Expr> Lowering::dispatch_in_current_mode(const Template* after, Location location) {
  HEDGE_TRY(Expr chosen, dispatch({}, after, location));
  for (std::size_t number = 1; number < modes_.size(); ++number) {
    HEDGE_TRY(Expr call, dispatch(Name(modes_[number]), after, location));
    chosen = expand(location, "if ($own:mode eq $_1) then $_2 else $_3", integer_literal(number),
                    std::move(call), std::move(chosen));
  }
  return chosen;
}

llvm::Expected<Expr> Lowering::passed(const Instruction& source, bool is_tunnel,
                                      const Place& place) {
  std::vector<Expr> entries;
  for (const Variable& variable : source.variables) {
    if (variable.is_tunnel != is_tunnel) continue;
    entries.push_back(parameter_key(variable.name));
    HEDGE_TRY(entries.emplace_back(), value_of(variable, place));
  }
  const bool inherits = is_tunnel && place.in_template != nullptr;
  if (entries.empty()) return expand(source.location, inherits ? "$own:tunnel" : "()");
  return expand(source.location, inherits ? "map:merge(($_1, $own:tunnel))" : "$_1",
                make_expr(ExprKind::new_map, std::move(entries)));
}

llvm::Expected<Expr> Lowering::invocation(const Instruction& source, const Place& place) {
  const Location location = source.location;
  Expr mode = expand(location, place.in_template != nullptr ? "$own:mode" : "0");
  Expr call;
  if (source.kind == InstructionKind::call_template) {
    const std::vector<Template>& templates = stylesheet_.templates;
    const auto target =
        llvm::find_if(templates, [&](const Template& one) { return one.name == source.name; });
    if (target == templates.end()) {
      return error_at(location, "there is no template '{0}' [XTSE0650]", source.name.written());
    }
    call = forward_to(own_name("template", target - templates.begin()), location);
  } else if (source.kind == InstructionKind::next_match) {
    if (place.in_template == nullptr || !place.in_template->match) {
      return error_at(location, "xsl:next-match is supported only in a template with 'match'");
    }
    HEDGE_TRY(call, dispatch_in_current_mode(place.in_template, location));
  } else if (source.name == current_mode) {
    HEDGE_TRY(call, dispatch_in_current_mode(nullptr, location));
  } else {
    HEDGE_TRY(call, dispatch(source.name, nullptr, location));
    mode = integer_literal(mode_number(source.name));
  }
  Expr items = make_expr(ExprKind::sequence);
  if (source.select) {
    HEDGE_TRY(items, sorted_selection(source, place));
    call = expand(location, "$own:selected ! $_1", std::move(call));
  }
  HEDGE_TRY(Expr parameters, passed(source, false, place));
  HEDGE_TRY(Expr tunnel, passed(source, true, place));
  return expand(location,
                "let $own:selected := $_1, $own:parameters := $_2, $own:tunnel := $_3, $own:mode "
                ":= $_4 return $_5",
                std::move(items), std::move(parameters), std::move(tunnel), std::move(mode),
                std::move(call));
}

}  // namespace hedge::compiler::xslt
