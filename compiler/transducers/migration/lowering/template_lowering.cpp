#include "compiler/transducers/migration/lowering/template_lowering.h"

#include <algorithm>

#include "compiler/frontend/xslt/patterns.h"

namespace hedge::compiler::migration {
namespace {

using xpath::Expr;
using xpath::ExprKind;
using xslt::InstructionKind;

constexpr std::size_t deepest_inspected_call = 4;

bool may_select_attributes(const Expr& expr, bool on_attribute) {
  switch (expr.kind) {
    case ExprKind::context_item: return on_attribute;
    case ExprKind::root:
    case ExprKind::literal: return false;
    case ExprKind::step:
      if (expr.axis == xpath::Axis::child || expr.axis == xpath::Axis::descendant) return false;
      return expr.axis == xpath::Axis::attribute || on_attribute;
    case ExprKind::path:
      return may_select_attributes(expr.operands[1],
                                   may_select_attributes(expr.operands[0], on_attribute));
    case ExprKind::filter: return may_select_attributes(expr.operands[0], on_attribute);
    case ExprKind::union_of:
    case ExprKind::sequence:
      return std::ranges::any_of(expr.operands, [&](const Expr& part) {
        return may_select_attributes(part, on_attribute);
      });
    default: return true;
  }
}

bool matches_only_attributes(const Expr& pattern) {
  if (pattern.kind == ExprKind::union_of)
    return std::ranges::all_of(pattern.operands, matches_only_attributes);
  if (pattern.kind == ExprKind::path) return matches_only_attributes(pattern.operands[1]);
  return pattern.kind == ExprKind::step && pattern.axis == xpath::Axis::attribute;
}

// Whether content gives the same wherever it is evaluated, given its variables.
bool ignores_context(const xslt::Variable& variable) {
  bool ignores = true;
  for_each_part(
      variable,
      [&](const xslt::Instruction& one) {
        ignores &= one.kind != InstructionKind::copy && one.kind != InstructionKind::call_template;
      },
      [&](const Expr& part) {
        ignores &= part.kind == ExprKind::literal || part.kind == ExprKind::variable ||
                   calls(part, "concat");
      });
  return ignores;
}

const char* name_of(InstructionKind kind) {
  switch (kind) {
    case InstructionKind::binding: return "xsl:namespace";
    case InstructionKind::document: return "xsl:document";
    case InstructionKind::for_each_group: return "xsl:for-each-group";
    case InstructionKind::next_match: return "xsl:next-match";
    case InstructionKind::analyze_string: return "xsl:analyze-string";
    default: return "xsl:map";
  }
}

}  // namespace

TemplateLowering::TemplateLowering(const xslt::Stylesheet& stylesheet, Setting& setting,
                                   Machines& machines, Results& results, Targets& targets,
                                   Queries& queries)
    : environments(queries, stylesheet),
      xpath(setting, results, queries, environments),
      stylesheet_(stylesheet),
      setting_(setting),
      machines_(machines),
      results_(results),
      targets_(targets),
      queries_(queries) {
  xpath.fragment_text = [this](const Binding& binding, TypesId types) {
    return body(binding.variable->body, binding.environment,
                targets_.aspects.intern({Aspect::Kind::string_value, 0, types}));
  };
  modes_.intern({});
  for (const xslt::Mode& mode : stylesheet.modes)
    elements_give_attributes |= mode.no_match == xslt::NoMatch::shallow_skip;
  for (const xslt::Template& one : stylesheet.templates) {
    if (one.match && !matches_only_attributes(*one.match))
      elements_give_attributes |= gives_attributes(one.body, false);
    const auto note = [&](const Expr& part) {
      reads_position_ |= calls(part, "position") || calls(part, "last");
    };
    for_each_part(one.body, [](const Instruction&) {}, note);
    for (const xslt::Variable& parameter : one.parameters)
      for_each_part(parameter, [](const Instruction&) {}, note);
  }
}

const xslt::Template* TemplateLowering::named(const xpath::Name& name) const {
  const xslt::Template* found = nullptr;
  for (const xslt::Template& one : stylesheet_.templates) {
    if (one.name == name && (found == nullptr || one.precedence >= found->precedence)) found = &one;
  }
  return found;
}

bool TemplateLowering::gives_attributes(const xslt::Body& body, bool on_attribute,
                                        std::size_t depth) const {
  return std::ranges::any_of(body, [&](const Instruction& one) {
    const bool selects = one.select && may_select_attributes(*one.select, on_attribute);
    switch (one.kind) {
      case InstructionKind::attribute: return true;
      case InstructionKind::copy: return on_attribute;
      case InstructionKind::copy_of:
      case InstructionKind::sequence:
        return selects || gives_attributes(one.body, on_attribute, depth);
      case InstructionKind::apply_templates: return selects || elements_give_attributes;
      case InstructionKind::for_each: return gives_attributes(one.body, selects, depth);
      case InstructionKind::choose:
      case InstructionKind::when: return gives_attributes(one.body, on_attribute, depth);
      case InstructionKind::call_template: {
        const xslt::Template* called = named(one.name);
        return called == nullptr || depth == deepest_inspected_call ||
               gives_attributes(called->body, on_attribute, depth + 1);
      }
      default: return false;
    }
  });
}

const std::vector<TemplateLowering::Rule>& TemplateLowering::rules(ModeId mode) {
  const auto [entry, is_new] = rules_.try_emplace(mode);
  if (!is_new) return entry->second;
  // The transformer has accepted these patterns.
  for (xslt::TemplateRule& rule :
       llvm::cantFail(xslt::rules_of(stylesheet_, {modes_[mode].first, modes_[mode].second}))) {
    entry->second.push_back(
        {xpath.pattern(patterns_.emplace_back(std::move(rule.branch.whole))), rule.source});
  }
  return entry->second;
}

xslt::NoMatch TemplateLowering::no_match(ModeId mode) const {
  return xslt::no_match_of(stylesheet_, {modes_[mode].first, modes_[mode].second});
}

QueryId TemplateLowering::unsupported(std::string what, Site site) {
  return queries_.constant(results_.failure(
      {.kind = Failure::Kind::unsupported, .site = site, .detail = std::move(what)}));
}

QueryId TemplateLowering::invoke(const xslt::Template& called, EnvironmentId arguments,
                                 AspectId aspect) {
  const Environment& given = environments[arguments];
  return with_parameters(called, 0, given,
                         {.list = given.list, .mode = given.mode, .rule = called.location}, aspect);
}

QueryId TemplateLowering::with_parameters(const xslt::Template& called, std::size_t next,
                                          const Environment& arguments, Environment own,
                                          AspectId aspect) {
  if (next == called.parameters.size()) {
    return queries_.add({Op::run, index_of(bodies.intern(&called.body)),
                         index_of(environments.add(std::move(own))), index_of(aspect)});
  }
  const xslt::Variable& parameter = called.parameters[next];
  if (parameter.is_tunnel)
    return unsupported("a tunnel parameter", {parameter.location, called.location});
  const auto with = [&](BindingId binding) {
    Environment longer = own;
    longer.variables[name_key(parameter.name)] = binding;
    return with_parameters(called, next + 1, arguments, std::move(longer), aspect);
  };
  const auto given = arguments.variables.find(name_key(parameter.name));
  return given != arguments.variables.end() && !parameter.type
             ? with(given->second)
             : environments.bind(parameter, environments.add(own), with);
}

QueryId TemplateLowering::with_arguments(std::span<const xslt::Variable> variables,
                                         EnvironmentId environment, Environment arguments,
                                         llvm::function_ref<QueryId(EnvironmentId)> then) {
  if (variables.empty()) return then(environments.add(std::move(arguments)));
  if (variables[0].is_tunnel)
    return unsupported("a tunnel parameter",
                       {variables[0].location, environments[environment].rule});
  return environments.bind(variables[0], environment, [&](BindingId binding) {
    arguments.variables[name_key(variables[0].name)] = binding;
    return with_arguments(variables.subspan(1), environment, arguments, then);
  });
}

QueryId TemplateLowering::body(std::span<const Instruction> all, EnvironmentId environment,
                               AspectId aspect) {
  std::vector<QueryId> parts;
  for (std::size_t i = 0; i < all.size() && setting_.spend(10); ++i) {
    if (all[i].kind != InstructionKind::variable) {
      parts.push_back(instruction(all[i], environment, aspect));
      continue;
    }
    parts.push_back(with_arguments(
        all[i].variables, environment, environments[environment],
        [&](EnvironmentId inner) { return body(all.subspan(i + 1), inner, aspect); }));
    break;
  }
  return queries_.product(parts);
}

QueryId TemplateLowering::instruction(const Instruction& one, EnvironmentId environment,
                                      AspectId aspect) {
  const Site site{one.location, environments[environment].rule};
  if (!one.sort_keys.empty()) return unsupported("xsl:sort", site);
  switch (one.kind) {
    case InstructionKind::text:
      return text([&](TypesId types) { return value_template(one.value, environment, types); },
                  aspect, site);
    case InstructionKind::value_of:
      return text([&](TypesId types) { return content_text(one, environment, types); }, aspect,
                  site);
    case InstructionKind::sequence:
    case InstructionKind::copy_of:
      return one.select ? copy_of(one, *one.select, environment, aspect)
                        : body(one.body, environment, aspect);
    case InstructionKind::element:
      if (targets_.aspects[aspect].is_about_attributes()) return never;
      [[fallthrough]];
    case InstructionKind::copy:
    case InstructionKind::attribute:
      return queries_.add({Op::construct, index_of(instructions.intern(&one)),
                           index_of(environment), index_of(aspect)});
    case InstructionKind::comment:
    case InstructionKind::instruction: return markup(aspect);
    case InstructionKind::choose: return choose(one.body, environment, aspect);
    case InstructionKind::for_each:
    case InstructionKind::apply_templates: return loop(one, *one.select, environment, aspect);
    case InstructionKind::call_template: return call(one, environment, aspect);
    case InstructionKind::terminate:
      return targets_.aspects[aspect].kind == Aspect::Kind::children
                 ? queries_.constant(results_.add({ResultKind::stopped}))
                 : never;
    default: return unsupported(name_of(one.kind), site);
  }
}

QueryId TemplateLowering::choose(std::span<const Instruction> whens, EnvironmentId environment,
                                 AspectId aspect) {
  if (whens.empty()) return never;
  const QueryId then = body(whens[0].body, environment, aspect);
  if (!whens[0].select) return then;
  const QueryId otherwise = choose(whens.subspan(1), environment, aspect);
  return then == otherwise
             ? then
             : queries_.choose(xpath.boolean(*whens[0].select, environment), then, otherwise);
}

QueryId TemplateLowering::call(const Instruction& one, EnvironmentId environment, AspectId aspect) {
  const Environment& now = environments[environment];
  const xslt::Template* called = named(one.name);
  if (called == nullptr)
    return unsupported("a call of an unknown template", {one.location, now.rule});
  return with_arguments(
      one.variables, environment, {.list = now.list, .mode = now.mode},
      [&](EnvironmentId arguments) { return invoke(*called, arguments, aspect); });
}

// A path from the root descends only if it is evaluated at the root.
QueryId TemplateLowering::over(const Expr& select, EnvironmentId environment, Site site,
                               llvm::function_ref<QueryId(Selection)> visit) {
  Selection selection = xpath.paths(select, environment);
  if (xpath.guesses_at_any_depth(selection, never))
    return unsupported("this test on descendants", site);
  if (XPathLowering::descends(selection)) return visit(std::move(selection));
  const QueryId refusal =
      unsupported("output from nodes that are not below the context node", site);
  for (Path& path : selection) {
    if (!path.empty() && path[0].kind == Step::Kind::root) path.erase(path.begin());
  }
  if (!XPathLowering::descends(selection)) return refusal;
  return queries_.choose(xpath.is({xpath::bit_of(tree::Kind::document)}),
                         visit(std::move(selection)), refusal);
}

QueryId TemplateLowering::for_each(Selection selection, QueryId query, bool gives_attributes,
                                   AspectId id) {
  const Aspect& aspect = targets_.aspects[id];
  QueryId for_others = query;
  if (!gives_attributes && aspect.is_about_attributes()) for_others = never;
  if (!gives_attributes && aspect.kind == Aspect::Kind::order) for_others = markup(id);
  return xpath.visit(std::move(selection), query, for_others);
}

QueryId TemplateLowering::loop(const Instruction& one, const Expr& select,
                               EnvironmentId environment, AspectId aspect) {
  const Environment& now = environments[environment];
  if (select.kind == ExprKind::sequence && !reads_position_) {
    std::vector<QueryId> parts;
    for (const Expr& part : select.operands) parts.push_back(loop(one, part, environment, aspect));
    return queries_.product(parts);
  }
  return over(select, environment, {one.location, now.rule}, [&](const Selection& selection) {
    const auto inside = [&](EnvironmentId outer) {
      Environment inner =
          selection == Selection{{}} ? environments[outer] : environments.moved(outer);
      inner.list = list_of(selection);
      return index_of(environments.add(std::move(inner)));
    };
    if (one.kind == InstructionKind::for_each) {
      const QueryId each = queries_.add(
          {Op::run, index_of(bodies.intern(&one.body)), inside(environment), index_of(aspect)});
      return for_each(selection, each, gives_attributes(one.body, false), aspect);
    }
    const ModeId mode =
        one.name == xslt::current_mode ? now.mode : modes_.intern(name_key(one.name));
    return with_arguments(one.variables, environment, {.mode = mode}, [&](EnvironmentId arguments) {
      const QueryId each =
          queries_.add({Op::apply, index_of(mode), inside(arguments), index_of(aspect)});
      return for_each(selection, each, elements_give_attributes, aspect);
    });
  });
}

QueryId TemplateLowering::copy_of(const Instruction& one, const Expr& select,
                                  EnvironmentId environment, AspectId aspect) {
  using Type = XPathLowering::Type;
  const Site site{one.location, environments[environment].rule};
  const Type type = xpath.type_of(select, environment);
  if (!one.copies_namespaces) return unsupported("copy-namespaces", site);
  if (type == Type::fragment) {
    const Expr* variable = &select;
    const Binding* binding = &environments[environments.find(environment, variable->name)];
    if (binding->variable->select)
      return unsupported("a copy of a global variable that names another", site);
    if (!binding->has_moved && !binding->is_global)
      return body(binding->variable->body, binding->environment, aspect);
    if (!ignores_context(*binding->variable))
      return unsupported("a copy of content that was made for another node", site);
    const EnvironmentId there = environments.add(environments.moved(binding->environment));
    return queries_.add({Op::run, index_of(bodies.intern(&binding->variable->body)),
                         index_of(there), index_of(aspect)});
  }
  if (type == Type::nodes) {
    const QueryId each =
        queries_.add({Op::copy, 0, index_of(targets_.sites.intern(site)), index_of(aspect)});
    return over(select, environment, site, [&](Selection selection) {
      return for_each(std::move(selection), each, false, aspect);
    });
  }
  // After version 1.0, a space is put between two such values.
  if (type == Type::unknown || !xpath.is_xpath1(select))
    return unsupported("a copy of anything but nodes", site);
  return text([&](TypesId types) { return xpath.string(select, environment, types); }, aspect,
              site);
}

Selection TemplateLowering::contents(bool has_attributes) {
  constexpr std::uint8_t attribute = xpath::bit_of(tree::Kind::attribute);
  Selection selection{{{Step::Kind::child, xpath.tests.intern({xpath::all_kinds & ~attribute})}}};
  if (has_attributes)
    selection.push_back({{Step::Kind::attribute, xpath.tests.intern({attribute})}});
  return selection;
}

QueryId TemplateLowering::value_template(const xslt::ValueTemplate& parts,
                                         EnvironmentId environment, TypesId types) {
  std::vector<QueryId> texts;
  for (const Expr& part : parts) texts.push_back(xpath.string(part, environment, types));
  return queries_.product(texts);
}

QueryId TemplateLowering::content_text(const Instruction& one, EnvironmentId environment,
                                       TypesId types) {
  if (one.select) return xpath.string(*one.select, environment, types);
  if (!one.value.empty()) return xpath.unknown(one.value[0], environment);
  return body(one.body, environment,
              targets_.aspects.intern({Aspect::Kind::string_value, 0, types}));
}

QueryId TemplateLowering::markup(AspectId id) {
  const Aspect& aspect = targets_.aspects[id];
  if (aspect.kind == Aspect::Kind::order)
    return queries_.constant(results_.add({ResultKind::order, has_child}));
  const bool counts =
      aspect.kind == Aspect::Kind::children && machines_.minds_spacing(MachineId{aspect.a});
  return counts ? queries_.constant(results_.letter(MachineId{aspect.a}, {})) : never;
}

QueryId TemplateLowering::text(llvm::function_ref<QueryId(TypesId)> value, AspectId id, Site site) {
  const Aspect& aspect = targets_.aspects[id];
  if (aspect.kind == Aspect::Kind::text || aspect.kind == Aspect::Kind::string_value)
    return value(aspect.types);
  if (aspect.kind != Aspect::Kind::children) return markup(id);
  const MachineId machine{aspect.a};
  ValueTypes& values = setting_.grammar.values;
  const auto has_type = [&](ValueTypeId type) {
    return queries_.judge(type, value(results_.types.intern({type})));
  };
  const QueryId blank = markup(id) == never
                            ? never
                            : queries_.choose(has_type(values.empty_text()), never, markup(id));
  if (machines_.text(machine) == Machines::Text::ignored) return blank;
  const QueryId other =
      machines_.text(machine) == Machines::Text::counted
          ? queries_.constant(results_.letter(machine, {text_letter}))
          : queries_.fail_or(results_.failure({Failure::Kind::unexpected_text, none<NameId>,
                                               none<NameId>, site, aspect.a}),
                             never);
  return queries_.choose(has_type(values.blank_text()), blank, other);
}

}  // namespace hedge::compiler::migration
