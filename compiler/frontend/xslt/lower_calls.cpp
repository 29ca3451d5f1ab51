// The functions that XSLT adds to XPath.
#include <llvm/ADT/STLExtras.h>

#include "compiler/frontend/xslt/expressions.h"
#include "compiler/frontend/xslt/lowering.h"
#include "runtime/regex/syntax.h"

namespace hedge::compiler::xslt {
namespace {

using xpath::ExprKind;

Expr current_at(Location location, Current current) {
  switch (current) {
    case Current::context: return make_expr(ExprKind::current);
    case Current::variable:
    case Current::root: return expand(location, "$own:current");
    case Current::absent: break;
  }
  return expand(location, "op:fail('XTDE1360', 'a function has no current item')");
}

// A string is relative to the stylesheet, and a node to its own document.
Expr document_call(Expr call) {
  const Location location = call.location;
  if (call.operands.size() == 2) {
    return expand(location,
                  "let $own:base := base-uri($_2[1]) return "
                  "($_1 ! doc(resolve-uri(string(.), $own:base)))/.",
                  std::move(call.operands[0]), std::move(call.operands[1]));
  }
  call.name.local = "doc";
  if (is_string_literal(call.operands[0])) return call;
  Expr references = std::exchange(call.operands[0], expand(location, "string(.)"));
  return expand(location,
                "($_1 ! (if (. instance of node() and base-uri(.)) "
                "then doc(resolve-uri(string(.), base-uri(.))) else $_2))/.",
                std::move(references), std::move(call));
}

Expr system_property(const Expr& call) {
  const llvm::StringRef name = llvm::StringRef(call.operands[0].text).rsplit(':').second;
  if (name == "version")
    return string_literal(call.context->version == xpath::Version::xpath1 ? "1.0" : "3.0");
  return string_literal(name == "vendor" || name == "product-name" ? "hedgec" : "");
}

// It is an error only if the call is evaluated.
void warn_of_wrong_pattern(const Expr& call, Sources& sources) {
  const std::size_t flags_place = is_call(call, "replace") ? 3 : 2;
  const bool has_flags = call.operands.size() > flags_place;
  if ((flags_place == 2 && !is_call(call, "matches") && !is_call(call, "tokenize") &&
       !is_call(call, "analyze-string")) ||
      call.operands.size() < 2 || !is_string_literal(call.operands[1]) ||
      (has_flags && !is_string_literal(call.operands[flags_place]))) {
    return;
  }
  const std::optional<regex::Flags> flags =
      regex::parse_flags(has_flags ? call.operands[flags_place].text : "");
  regex::Syntax syntax;
  regex::SyntaxError error;
  if (!flags) {
    sources.warn({call.location, "the flags of a pattern are s, m, i, x and q [FORX0001]"});
  } else if (!regex::parse(call.operands[1].text, regex::Dialect::xpath, *flags, syntax, error)) {
    sources.warn({call.location, std::string(error.message.view()) + " [FORX0002]"});
  }
}

llvm::Expected<Name> name_in_literal(const Expr& literal) {
  llvm::Expected<Expr> parsed =
      xpath::parse({"$" + literal.text, literal.location}, literal.context);
  if (!parsed) return parsed.takeError();
  return parsed->name;
}

}  // namespace

void give_parameter(Variable& variable, const std::map<std::string, std::string>& parameters) {
  const auto given = parameters.find(variable.name.written());
  if (given == parameters.end()) return;
  variable.select = expand(variable.location, variable.type ? "xs:untypedAtomic($_1)" : "$_1",
                           string_literal(given->second));
  variable.body.clear();
  variable.is_required = false;
}

Expr converted(Expr value, const std::optional<xpath::SequenceType>& type, std::string what) {
  if (!type) return value;
  Expr result = make_expr(ExprKind::coerce);
  result.location = value.location;
  result.type = *type;
  result.text = std::move(what);
  result.operands.push_back(std::move(value));
  return result;
}

Name Lowering::own_name(const char* kind, std::size_t number) const {
  return {std::string(own_namespace), format("{0}-{1}-{2}", kind, number_, number)};
}

Name Lowering::function_name(Name name) const {
  const auto has_name = [&](const Function& function) { return function.name == name; };
  if (number_ != 0 && llvm::any_of(stylesheet_.functions, has_name))
    name.uri += format(" {0}", number_);
  return name;
}

llvm::Expected<Expr> Lowering::expression(Expr expr, const Place& place) {
  spread_context(expr);
  files_.note(expr);
  const bool binds_current = place.current == Current::root && contains(expr, [](const Expr& part) {
                               return is_call(part, "current");
                             });
  HEDGE_CHECK(replace_calls(expr, place));
  if (!binds_current) return expr;
  const Location location = expr.location;
  return expand(location, "let $own:current := . return $_1", std::move(expr));
}

llvm::Error Lowering::replace_calls(Expr& expr, const Place& place) {
  for (Expr& operand : expr.operands) HEDGE_CHECK(replace_calls(operand, place));
  if (expr.kind != ExprKind::call && expr.kind != ExprKind::function_reference)
    return llvm::Error::success();
  expr.name = function_name(std::move(expr.name));
  return expr.kind == ExprKind::call ? replace_call(expr, place) : llvm::Error::success();
}

llvm::Error Lowering::replace_call(Expr& call, const Place& place) {
  const Location location = call.location;
  const std::size_t count = call.operands.size();
  warn_of_wrong_pattern(call, files_.sources());
  const bool is_of_group =
      count == 0 && (is_call(call, "current-group") || is_call(call, "current-grouping-key"));
  const bool is_of_match = count == 1 && is_call(call, "regex-group");
  if ((is_of_group && !place.is_in_group) ||
      (is_of_match && !place.is_in_match && !place.is_in_function)) {
    return error_at(location, "{0}() is supported only inside the instruction that sets it",
                    call.name.local);
  }
  if (is_of_group) {
    call = expand(location, is_call(call, "current-group") ? "$own:group(1)" : "$own:group(2)");
  } else if (is_of_match) {
    call = expand(location,
                  place.is_in_match ? "string(subsequence($own:match(2), $_1 + 1, 1))" : "''",
                  std::move(call.operands[0]));
  } else if (is_call(call, "current") && count == 0) {
    call = current_at(location, place.current);
  } else if (is_call(call, "document") && (count == 1 || count == 2)) {
    call = document_call(std::move(call));
  } else if (is_call(call, "key") && (count == 2 || count == 3)) {
    HEDGE_TRY(call, key_call(std::move(call)));
  } else if (is_call(call, "system-property") && count == 1 &&
             is_string_literal(call.operands[0])) {
    call = system_property(call);
  } else if (call.name == Name{"http://exslt.org/common", "node-set"} && count == 1) {
    call = Expr(std::move(call.operands[0]));
  }
  return llvm::Error::success();
}

llvm::Expected<Expr> Lowering::key_call(Expr call) {
  const Location location = call.location;
  const Expr& name = call.operands[0];
  Expr index = expand(location, "op:fail('XTDE1260', concat('there is no key ', $own:key))");
  if (is_string_literal(name)) {
    HEDGE_TRY(const Name wanted, name_in_literal(name));
    const auto key = llvm::find_if(keys_, [&](const KeyIndex& one) { return one.name == wanted; });
    if (key == keys_.end())
      return error_at(location, "there is no key '{0}' [XTDE1260]", name.text);
    index = expand(location, "($_1, $_2)", integer_literal(index_of(key->function)),
                   integer_literal(key->is_constant ? 1 : 0));
  } else {
    for (const KeyIndex& key : keys_) {
      index = expand(location, "if ($own:key = $_1) then ($_2, 0) else $_3",
                     string_literal(key.name.written()), integer_literal(index_of(key.function)),
                     std::move(index));
    }
    index = expand(location, "let $own:key := string($_1) return $_2", name, std::move(index));
  }
  Expr values = std::move(call.operands[1]);
  if (call.context->version == xpath::Version::xpath1) {
    Expr as_string = expand(location, "string(.)");
    as_string.context = call.context;
    values = expand(location, "$_1 ! $_2", std::move(values), std::move(as_string));
  }
  Expr top = call.operands.size() == 3 ? std::move(call.operands[2]) : expand(location, "root(.)");
  return expand(location, "op:key($_1, data($_2), $_3 treat as node())", std::move(index),
                std::move(values), std::move(top));
}

}  // namespace hedge::compiler::xslt
