// The instructions of a body.
#include <llvm/ADT/STLExtras.h>

#include "compiler/frontend/xslt/expressions.h"
#include "compiler/frontend/xslt/lowering.h"

namespace hedge::compiler::xslt {
namespace {

using xpath::ExprKind;

bool makes_nodes(std::span<const Instruction> instructions) {
  return llvm::any_of(instructions, [](const Instruction& one) {
    switch (one.kind) {
      case InstructionKind::variable:
      case InstructionKind::map:
      case InstructionKind::map_entry:
      case InstructionKind::terminate: return false;
      case InstructionKind::sequence:
      case InstructionKind::choose:
      case InstructionKind::when:
      case InstructionKind::for_each:
      case InstructionKind::for_each_group:
      case InstructionKind::analyze_string: return makes_nodes(one.body);
      default: return true;
    }
  });
}

bool is_xpath_1(const Expr& expr) {
  return expr.context != nullptr && expr.context->version == xpath::Version::xpath1;
}

// The function takes only the first item if the expression is in XPath 1.0.
Expr called_in_its_version(const char* function, const Expr& source, Expr lowered) {
  Expr call = call_of({std::string(xpath::fn_namespace), function}, {}, source.location);
  call.operands.push_back(std::move(lowered));
  call.context = source.context;
  return call;
}

// Prefixes and URIs in turn, each ended by a zero byte.
Expr namespace_list(const std::map<std::string, std::string>& namespaces) {
  std::string list;
  for (const auto& [prefix, uri] : namespaces) list += prefix + '\0' + uri + '\0';
  return string_literal(list);
}

// Inside an instruction that sets the focus.
Place with_own_focus(Place place) {
  place.current = Current::variable;
  return place;
}

// Evaluates the body for the first item of each group, in the manner of xsl:for-each-group.
Expr with_each_group(Location location, Expr body) {
  return expand(location,
                "($own:groups ! head(.(1))) ! (let $own:current := ., "
                "$own:group := op:item-at($own:groups, position()) return $_1)",
                std::move(body));
}

}  // namespace

llvm::Expected<Expr> Lowering::body(Instructions instructions, const Place& place) {
  std::vector<Expr> parts;
  for (std::size_t i = 0; i < instructions.size(); ++i) {
    if (instructions[i].kind != InstructionKind::variable) {
      HEDGE_TRY(parts.emplace_back(), instruction(instructions[i], place));
      continue;
    }
    const Variable& variable = instructions[i].variables[0];
    HEDGE_TRY(Expr value, value_of(variable, place));
    HEDGE_TRY(Expr rest, body(instructions.subspan(i + 1), place));
    parts.push_back(let_of(variable.name, std::move(value), std::move(rest)));
    break;
  }
  return joined(ExprKind::sequence, std::move(parts));
}

// With its plans turned into nodes.
llvm::Expected<Expr> Lowering::finished(Instructions instructions, const Place& place,
                                        bool is_atomized) {
  HEDGE_TRY(Expr value, body(instructions, place));
  if (!makes_nodes(instructions)) return value;
  return expand(instructions[0].location, is_atomized ? "op:values($_1)" : "op:nodes($_1)",
                std::move(value));
}

llvm::Expected<Expr> Lowering::value_of(const Variable& variable, const Place& place) {
  Expr value = string_literal("");
  if (variable.select) {
    files_.note_variable(variable.name, *variable.select);
    HEDGE_TRY(value, expression(*variable.select, place));
  } else if (variable.type) {
    HEDGE_TRY(value, finished(variable.body, place, xpath::is_atomic(variable.type->type)));
  } else if (!variable.body.empty()) {
    HEDGE_TRY(value, body(variable.body, place));
    value = expand(variable.location, "op:nodes(op:document($_1))", std::move(value));
  }
  return converted(std::move(value), variable.type, "$" + variable.name.written());
}

llvm::Expected<Expr> Lowering::content(const Instruction& source, const Place& place) {
  return source.select ? expression(*source.select, place) : body(source.body, place);
}

llvm::Expected<Expr> Lowering::text_of(const ValueTemplate& parts, const Place& place) {
  if (const std::optional<std::string> text = fixed_text(parts)) return string_literal(*text);
  std::vector<Expr> texts;
  for (const Expr& part : parts) {
    HEDGE_TRY(Expr value, expression(part, place));
    texts.push_back(is_string_literal(part) ? std::move(value)
                    : is_xpath_1(part)
                        ? called_in_its_version("string", part, std::move(value))
                        : expand(part.location, "op:join($_1, ' ')", std::move(value)));
  }
  if (texts.size() == 1) return std::move(texts[0]);
  return call_of({std::string(xpath::fn_namespace), "concat"}, std::move(texts), parts[0].location);
}

llvm::Expected<Expr> Lowering::simple_content(const Instruction& source, Expr separator,
                                              const Place& place) {
  if (source.body.size() == 1 && source.body[0].kind == InstructionKind::text) {
    return text_of(source.body[0].value, place);
  }
  HEDGE_TRY(Expr value, content(source, place));
  if (source.select && is_xpath_1(*source.select) && separator.text == " ") {
    return called_in_its_version("string", *source.select, std::move(value));
  }
  return expand(source.location, "op:join($_1, $_2)", std::move(value), std::move(separator));
}

llvm::Expected<Expr> Lowering::instruction(const Instruction& source, const Place& place) {
  const Location location = source.location;
  switch (source.kind) {
    case InstructionKind::sequence: return content(source, place);
    case InstructionKind::element:
    case InstructionKind::attribute: return named_node(source, place);
    case InstructionKind::choose: return choice(source.body, place);
    case InstructionKind::for_each_group: return for_each_group(source, place);
    case InstructionKind::analyze_string: return analyze_string(source, place);
    case InstructionKind::apply_templates:
    case InstructionKind::call_template:
    case InstructionKind::next_match: return invocation(source, place);
    case InstructionKind::for_each: {
      HEDGE_TRY(Expr items, sorted_selection(source, place));
      HEDGE_TRY(Expr each, body(source.body, with_own_focus(place)));
      return expand(location, "$_1 ! (let $own:current := . return $_2)", std::move(items),
                    std::move(each));
    }
    case InstructionKind::map: {
      HEDGE_TRY(Expr maps, body(source.body, place));
      return expand(location, "map:merge($_1, map{'duplicates': 'reject'})", std::move(maps));
    }
    case InstructionKind::map_entry: {
      HEDGE_TRY(Expr key, expression(*source.key, place));
      HEDGE_TRY(Expr value, source.select ? content(source, place) : finished(source.body, place));
      return expand(location, "map:entry($_1, $_2)", std::move(key), std::move(value));
    }
    default: return other_node(source, place);
  }
}

llvm::Expected<Expr> Lowering::other_node(const Instruction& source, const Place& place) {
  const Location location = source.location;
  HEDGE_TRY(Expr value, text_of(source.value, place));
  if (source.kind == InstructionKind::text)
    return expand(location, "op:text($_1)", std::move(value));
  if (source.kind == InstructionKind::value_of) {
    HEDGE_TRY(Expr text, simple_content(source, std::move(value), place));
    return expand(location, "op:text($_1)", std::move(text));
  }
  if (source.kind == InstructionKind::copy || source.kind == InstructionKind::copy_of ||
      source.kind == InstructionKind::document) {
    HEDGE_TRY(Expr inside, content(source, place));
    return expand(location,
                  source.kind == InstructionKind::copy      ? "op:copy(., $_1, $_2)"
                  : source.kind == InstructionKind::copy_of ? "op:copy-of($_1, $_2)"
                                                            : "op:document($_1)",
                  std::move(inside), integer_literal(source.copies_namespaces ? 1 : 0));
  }
  HEDGE_TRY(Expr text, simple_content(source, string_literal(" "), place));
  const char* const form = source.kind == InstructionKind::comment ? "op:comment($_2)"
                           : source.kind == InstructionKind::instruction
                               ? "op:instruction($_1, $_2)"
                           : source.kind == InstructionKind::binding ? "op:binding($_1, $_2)"
                                                                     : "op:fail('XTMM9000', $_2)";
  return expand(location, form, std::move(value), std::move(text));
}

llvm::Expected<Expr> Lowering::named_node(const Instruction& source, const Place& place) {
  const Location location = source.location;
  const bool is_element = source.kind == InstructionKind::element;
  Expr inside;
  if (is_element) {
    HEDGE_TRY(inside, body(source.body, place));
  } else {
    HEDGE_TRY(Expr separator, text_of(source.value, place));
    HEDGE_TRY(inside, simple_content(source, std::move(separator), place));
  }
  const Name& name = source.name;
  Expr written = string_literal(name.prefix.empty() ? name.local : name.prefix + ":" + name.local);
  Expr uri = string_literal(name.uri);
  if (const std::optional<ComputedName>& computed = source.computed_name) {
    HEDGE_TRY(written, text_of(computed->name, place));
    written = expand(location, "op:checked-name($_1)", std::move(written));
    uri = make_expr(ExprKind::sequence);
    if (computed->uri) {
      HEDGE_TRY(uri, text_of(*computed->uri, place));
    }
  }
  return expand(
      location, is_element ? "op:element($_1, $_2, $_3, $_4)" : "op:attribute($_1, $_2, $_3, $_4)",
      std::move(written), std::move(uri), std::move(inside), namespace_list(source.namespaces));
}

llvm::Expected<Expr> Lowering::choice(Instructions branches, const Place& place) {
  if (branches.empty()) return make_expr(ExprKind::sequence);
  const Instruction& first = branches[0];
  HEDGE_TRY(Expr then, body(first.body, place));
  if (!first.select) return then;
  HEDGE_TRY(Expr test, expression(*first.select, place));
  HEDGE_TRY(Expr otherwise, choice(branches.subspan(1), place));
  return expand(first.location, "if ($_1) then $_2 else $_3", std::move(test), std::move(then),
                std::move(otherwise));
}

// An array with the keys of the context item, each followed by its order.
llvm::Expected<Expr> Lowering::sort_keys(const Instruction& source, const Place& place) {
  std::vector<Expr> members;
  for (const SortKey& key : source.sort_keys) {
    HEDGE_TRY(Expr value, expression(key.select, place));
    HEDGE_TRY(Expr type, text_of(key.data_type, place));
    if (is_xpath_1(key.select)) {
      value = expand(source.location, "head($_1)", std::move(value));
      if (key.data_type.empty()) type = string_literal("text");
    }
    members.push_back(
        expand(source.location,
               "let $own:key := data($_1), $own:type := $_2 return "
               "if ($own:type = 'number') then number($own:key) "
               "else if ($own:type = 'text') then string($own:key) else zero-or-one($own:key)",
               std::move(value), std::move(type)));
    HEDGE_TRY(members.emplace_back(), text_of(key.order, place));
  }
  return make_expr(ExprKind::new_array, std::move(members));
}

llvm::Expected<Expr> Lowering::sorted_selection(const Instruction& source, const Place& place) {
  HEDGE_TRY(Expr items, expression(*source.select, place));
  if (source.sort_keys.empty()) return items;
  HEDGE_TRY(Expr keys, sort_keys(source, with_own_focus(place)));
  return expand(source.location,
                "let $own:items := $_1 return "
                "op:sort($own:items, $own:items ! (let $own:current := . return $_2))",
                std::move(items), std::move(keys));
}

// Each is an array of its items and its key.
llvm::Expected<Expr> Lowering::groups(const Instruction& source, const Place& place) {
  HEDGE_TRY(Expr items, expression(*source.select, place));
  Expr key = *source.key;
  if (source.grouping == Grouping::starting_with || source.grouping == Grouping::ending_with) {
    HEDGE_TRY(const std::vector<PatternBranch> branches, branches_of(key));
    std::vector<Expr> tests;
    for (const PatternBranch& branch : branches) {
      tests.push_back(
          branch.steps ? test_of(*branch.steps)
          : branch.whole.kind == ExprKind::filter && branch.default_priority == 1
              ? expand(source.location, "exists($_1)", branch.whole)
              : expand(source.location, ". intersect root(.)/$_1", selection_of(branch)));
    }
    key = joined(ExprKind::any_of, std::move(tests));
  }
  HEDGE_TRY(key, expression(std::move(key), with_own_focus(place)));
  return expand(
      source.location, "op:group($_1 ! (let $own:current := . return [., data($_2)]), $_3)",
      std::move(items), std::move(key), integer_literal(static_cast<unsigned>(source.grouping)));
}

llvm::Expected<Expr> Lowering::for_each_group(const Instruction& source, const Place& place) {
  const Location location = source.location;
  Place inside = with_own_focus(place);
  inside.is_in_group = true;
  HEDGE_TRY(Expr all, groups(source, place));
  if (!source.sort_keys.empty()) {
    HEDGE_TRY(Expr keys, sort_keys(source, inside));
    all = expand(location, "let $own:groups := $_1 return op:sort($own:groups, $_2)",
                 std::move(all), with_each_group(location, std::move(keys)));
  }
  HEDGE_TRY(Expr each, body(source.body, inside));
  return expand(location, "let $own:groups := $_1 return $_2", std::move(all),
                with_each_group(location, std::move(each)));
}

llvm::Expected<Expr> Lowering::analyze_string(const Instruction& source, const Place& place) {
  Place inside = with_own_focus(place);
  inside.is_in_match = true;
  HEDGE_TRY(Expr input, expression(*source.select, place));
  input = converted(std::move(input),
                    xpath::SequenceType{xpath::Type::string, xpath::Occurrence::optional},
                    "the input of xsl:analyze-string");
  HEDGE_TRY(Expr pattern, text_of(source.value, place));
  HEDGE_TRY(Expr flags, text_of(source.flags, place));
  HEDGE_TRY(Expr matching, body(source.body[0].body, inside));
  HEDGE_TRY(Expr other, body(source.body[1].body, inside));
  return expand(source.location,
                "let $own:parts := op:split($_1, $_2, $_3) return ($own:parts ! .(1)) ! "
                "(let $own:current := ., $own:match := op:item-at($own:parts, position()) "
                "return if (exists($own:match(2))) then $_4 else $_5)",
                std::move(input), std::move(pattern), std::move(flags), std::move(matching),
                std::move(other));
}

}  // namespace hedge::compiler::xslt
