// Calls, and functions as items. A reference to a named function is a closure of a small function
// that calls it, so the runtime knows only one kind.
#include <llvm/Support/SaveAndRestore.h>

#include <algorithm>

#include "compiler/regex/regex.h"
#include "compiler/xpath/lower/lowering.h"
#include "runtime/support/characters.h"
#include "runtime/support/spelling.h"

namespace hedge::compiler::xpath {
namespace {

constexpr std::size_t most_referenced_arity = 200'000;
// function-lookup() finds concat() with up to so many arguments.
constexpr std::size_t most_looked_up_arity = 32;

// A generator is a map whose functions remember its seed.
constexpr std::string_view generator_definition = R"(
  let $make := function($make, $seed) {
    map {
      'number': hidden:random-number($seed),
      'next': function() as map(xs:string, item()) { $make($make, hidden:random-number($seed)) },
      'permute': function($items) { hidden:random-permutation($seed, $items) }
    }
  }
  return $make($make, $seed))";

bool mentions(const Expr& expr, const Name& variable) {
  return (expr.kind == ExprKind::variable && expr.name == variable) ||
         std::ranges::any_of(expr.operands,
                             [&](const Expr& operand) { return mentions(operand, variable); });
}

bool is_placeholder(const Term* term) { return term->code == Code::placeholder; }

std::string arities_of(const StandardFunction& function) {
  const std::size_t least = function.least_arity;
  const std::size_t most = function.parameters.size();
  if (function.repeats_last) return format("at least {0} arguments", least);
  if (least == most) return format("{0} argument{1}", most, most == 1 ? "" : "s");
  return format("{0} {1} {2} arguments", least, most == least + 1 ? "or" : "to", most);
}

// Those whose signatures have a gap.
bool lacks_arity(const StandardFunction& function, std::size_t arity) {
  const bool formats_date = function.id == LibraryId::format_date ||
                            function.id == LibraryId::format_time ||
                            function.id == LibraryId::format_date_time;
  return !function.has_arity(arity) || (formats_date && arity != 2 && arity != 5);
}

std::uint32_t data_for(const StandardFunction& function, const std::vector<const Term*>& arguments,
                       const StaticContext& context, Module& module) {
  if ((function.traits & traits::takes_base) != 0) return module.add_data(context.base_uri);
  if ((function.traits & traits::takes_cache) != 0) {
    const auto [entry, is_new] = module.call_data.try_emplace({function.name.local, "", ""});
    if (is_new) entry->second = module.add_caches(1);
    return entry->second;
  }
  const auto is_literal = [](const Term* argument) { return argument->code == Code::string; };
  if (function.id != LibraryId::matches || !module.options.optimizes ||
      !std::all_of(arguments.begin() + 1, arguments.end(), is_literal)) {
    return no_data;
  }
  const std::string pattern = module.text_of(*arguments[1]);
  const std::string flags = arguments.size() > 2 ? module.text_of(*arguments[2]) : "";
  const auto [entry, is_new] = module.call_data.try_emplace({function.name.local, pattern, flags});
  if (is_new) {
    const std::optional<std::string> dfa = build_search_dfa(pattern, flags);
    entry->second = dfa ? module.add_data(*dfa) : no_data;
  }
  return entry->second;
}

}  // namespace

const Term* Lowering::argument(const Term* value, const SequenceType& type, const Name& function,
                               std::size_t index) {
  if (is_version_1() && !allows_many(type.occurrence)) {
    if (type.type == Type::string || type.type == Type::any_atomic)
      return convert_1(value, Type::string);
    if (type.type == Type::double_float || type.type == Type::numeric)
      return convert_1(value, Type::double_float);
    if (!value->is_single()) value = make(Code::filter, {value, module_.number(Type::integer, 1)});
    if (type.type == Type::integer) value = cast(Code::cast, value, Type::integer, true);
  }
  const std::string name = function.uri == fn_namespace ? function.local : function.written();
  return coerce(value, type, format("argument {0} of {1}()", index + 1, name));
}

std::optional<FunctionId> Lowering::find_declared(const Name& name, std::size_t arity) const {
  const auto found = module_.declared_functions.find({name.uri, name.local, arity});
  return found == module_.declared_functions.end() ? std::nullopt : std::optional(found->second);
}

// Null after an error.
const StandardFunction* Lowering::find_standard(const Expr& expr, std::size_t arity) {
  const StandardFunction* const function = find_standard_function(expr.name);
  const std::string name = expr.name.written();
  if (function != nullptr) {
    if (lacks_arity(*function, arity)) {
      fail(expr, format("{0}() takes {1}, not {2}", name, arities_of(*function), arity),
           "XPST0017");
    } else if (context_->version == Version::xpath2 && (function->traits & traits::since_3) != 0) {
      fail(expr, format("{0}() needs XPath 3", name), "XPST0017");
    }
    return has_failed_ ? nullptr : function;
  }
  ClosestSpelling closest(expr.name.local);
  for (const StandardFunction& known : standard_functions()) {
    if (known.name.uri == expr.name.uri) closest.consider(known.name.local);
  }
  for (const auto& [key, id] : module_.declared_functions) {
    if (std::get<0>(key) == expr.name.uri) closest.consider(std::get<1>(key));
  }
  if (expr.name.uri == fn_namespace &&
      (expr.name.local == "transform" || expr.name.local == "load-xquery-module")) {
    fail(expr, format("{0}() is not supported", name), "XPST0017");
  } else if (closest.best() == expr.name.local) {
    fail(expr, format("{0}() is not declared with the arity {1}", name, arity), "XPST0017");
  } else {
    fail(expr,
         format("there is no function named {0}(){1}", name,
                closest.best().empty() ? "" : format("; did you mean {0}()?", closest.best())),
         "XPST0017");
  }
  return nullptr;
}

const Term* Lowering::call(const Expr& expr) {
  Terms arguments = lower_all(expr.operands);
  if (std::ranges::any_of(arguments, is_placeholder)) {
    arguments.insert(arguments.begin(), reference(expr, arguments.size()));
    return dynamic_call(std::move(arguments));
  }
  if (const std::optional<FunctionId> declared = find_declared(expr.name, arguments.size())) {
    return call_declared(*declared, std::move(arguments));
  }
  const StandardFunction* const function = find_standard(expr, arguments.size());
  return function == nullptr ? make(Code::empty) : call_standard(*function, std::move(arguments));
}

const Term* Lowering::dynamic_call(Terms operands) {
  if (std::ranges::none_of(operands, is_placeholder))
    return make(Code::dynamic_call, std::move(operands));
  return module_.make({.code = Code::partial_call,
                       .operands = std::move(operands),
                       .type = {Type::function, Occurrence::one}});
}

const Term* Lowering::call_declared(FunctionId function, Terms arguments) {
  const FunctionDeclaration& declaration = module_.functions[function].declaration;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    arguments[i] = argument(arguments[i], declaration.parameters[i].type, declaration.name, i);
  }
  const bool has_focus = declaration.sees_focus;
  return module_.make({Code::call, std::move(arguments), 0, index_of(function),
                       uses::unknown | (has_focus ? uses::focus : 0),
                       has_focus ? keeps_focus : std::uint16_t{0},
                       static_type_of(declaration.result)});
}

const Term* Lowering::call_standard(const StandardFunction& function, Terms arguments) {
  if (function.name.uri == xsd_namespace) {
    return cast(Code::cast, arguments[0], find_schema_type(function.name.local), true);
  }
  if (arguments.size() + 1 == function.parameters.size()) {
    const Term* const context = make(Code::context);
    if ((function.traits & traits::takes_context) != 0) arguments.push_back(context);
    if ((function.traits & traits::takes_context_string) != 0) {
      arguments.push_back(
          call_standard(*find_standard_function({std::string(fn_namespace), "string"}), {context}));
    }
  }
  if (is_version_1()) {
    if (const Term* const special = call_version_1(function, arguments)) return special;
  }
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    arguments[i] = argument(arguments[i], function.parameter(i), function.name, i);
  }
  if (!function.id) return call_operation(function, std::move(arguments));
  const std::uint32_t data = data_for(function, arguments, *context_, module_);
  return module_.make({Code::library, std::move(arguments), 0, index_of(*function.id), data, 0,
                       static_type_of(function.result)});
}

// Gives the whole call, or null after converting the arguments.
const Term* Lowering::call_version_1(const StandardFunction& function, Terms& arguments) {
  if (function.id == LibraryId::string) return convert_1(arguments[0], Type::string);
  if (function.id == LibraryId::number) return convert_1(arguments[0], Type::double_float);
  if (function.id == LibraryId::sum || function.id == LibraryId::id) {
    const Type type = function.id == LibraryId::sum ? Type::double_float : Type::string;
    arguments[0] = make(Code::map, {arguments[0], convert_1(make(Code::context), type)});
  }
  return nullptr;
}

const Term* Lowering::call_operation(const StandardFunction& function, Terms arguments) {
  const std::string& name = function.name.local;
  if (name == "true" || name == "false")
    return module_.number(Type::boolean, name == "true" ? 1 : 0);
  if (name == "not") return make(Code::negation, {module_.condition(arguments[0])});
  if (name == "boolean") return module_.condition(arguments[0]);
  if (name == "exists") return make(Code::exists, arguments);
  if (name == "empty") return make(Code::negation, {make(Code::exists, arguments)});
  if (name == "count") return make(Code::count, arguments);
  if (name == "position") return make(Code::position);
  if (name == "last") return make(Code::last);
  if (name == "data") return make(Code::atomize, arguments);
  if (name == "head") return make(Code::filter, {arguments[0], module_.number(Type::integer, 1)});
  if (name == "function-lookup") return function_lookup(std::move(arguments));
  return random_number_generator(arguments.empty() ? make(Code::empty) : arguments[0]);
}

// The name is known only when it runs, so the program gets a closure of every function.
const Term* Lowering::function_lookup(Terms arguments) {
  for (const auto& [key, id] : module_.declared_functions)
    arguments.push_back(closure(id, {}, false));
  for (const StandardFunction& function : standard_functions()) {
    if (function.name.uri == hidden_namespace) continue;
    const std::size_t most =
        function.repeats_last ? most_looked_up_arity : function.parameters.size();
    for (std::size_t arity = function.least_arity; arity <= most; ++arity) {
      if (!lacks_arity(function, arity)) arguments.push_back(reference_to(function, arity));
    }
  }
  return module_.make({.code = Code::find_function,
                       .operands = std::move(arguments),
                       .type = {Type::function, Occurrence::optional}});
}

const Term* Lowering::random_number_generator(const Term* seed) {
  auto context = std::make_shared<StaticContext>();
  context->namespaces = {{"hidden", std::string(hidden_namespace)},
                         {"xs", std::string(xsd_namespace)}};
  const auto slot = static_cast<std::uint32_t>(locals_.size());
  locals_.push_back({{"", "seed"}, seed->type});
  const Term* const body = lower(llvm::cantFail(parse({generator_definition}, context)));
  locals_.pop_back();
  return module_.make({Code::let, {seed, body}, 0, slot});
}

const Term* Lowering::reference(const Expr& expr, std::size_t arity) {
  if (const std::optional<FunctionId> declared = find_declared(expr.name, arity))
    return closure(*declared, {}, false);
  const StandardFunction* const function = find_standard(expr, arity);
  if (function == nullptr) return make(Code::empty);
  if (arity > most_referenced_arity) return fail(expr, "the arity is too large", "FOAR0002");
  return reference_to(*function, arity);
}

const Term* Lowering::reference_to(const StandardFunction& function, std::size_t arity) {
  std::string key = format("{0}:{1}#{2} {3} {4}", function.name.prefix, function.name.local, arity,
                           is_version_1(), context_->base_uri);
  if (function.result.type == Type::qname || function.result.type == Type::function) {
    for (const auto& [prefix, uri] : context_->namespaces) key += ' ' + prefix + '=' + uri;
  }
  const Term*& known = module_.references[key];
  if (known != nullptr) return known;

  FunctionDeclaration declaration = {function.name, {}, function.result};
  const llvm::SaveAndRestore outer_locals(locals_, {});
  Terms arguments;
  for (std::size_t i = 0; i < arity; ++i) {
    declaration.parameters.push_back({{}, function.parameter(i)});
    locals_.push_back({{}, static_type_of(function.parameter(i))});
    arguments.push_back(local(i));
  }
  const FunctionId id =
      module_.functions.add({std::move(declaration), nullptr, static_cast<std::uint32_t>(arity)});
  // The body of function-lookup#2 has a closure of itself.
  known = closure(id, {}, true);
  const Term* const body = call_standard(function, std::move(arguments));
  module_.functions[id].body = body;
  return known = closure(id, {}, (body->uses & uses::focus) != 0);
}

const Term* Lowering::closure(FunctionId function, Terms captured, bool has_focus) {
  return module_.make({Code::closure,
                       std::move(captured),
                       0,
                       index_of(function),
                       uses::unknown | (has_focus ? uses::focus : 0),
                       has_focus ? keeps_focus : std::uint16_t{0},
                       {Type::function, Occurrence::one}});
}

const Term* Lowering::inline_function(const Expr& expr) {
  std::vector<Variable> captured;
  Terms values;
  for (std::size_t slot = locals_.size(); slot-- > 0;) {
    const Name& name = locals_[slot].name;
    const bool is_hidden = std::ranges::count(captured, name, &Variable::name) != 0 ||
                           std::ranges::count(expr.parameters, name, &Parameter::name) != 0;
    if (is_hidden || !mentions(expr.operands[0], name)) continue;
    captured.push_back(locals_[slot]);
    values.push_back(local(slot));
  }
  const FunctionDeclaration declaration = {{}, expr.parameters, expr.type};
  const auto slots = static_cast<std::uint32_t>(expr.parameters.size() + captured.size());
  const Term* const body = function_body(declaration, expr.operands[0], std::move(captured));
  return closure(module_.functions.add({declaration, body, slots}), std::move(values), false);
}

const Term* Lowering::function_body(const FunctionDeclaration& declaration, const Expr& body,
                                    std::vector<Variable> captured) {
  const llvm::SaveAndRestore outer_locals(locals_, {});
  for (const Parameter& parameter : declaration.parameters)
    locals_.push_back({parameter.name, static_type_of(parameter.type)});
  locals_.insert(locals_.end(), captured.begin(), captured.end());
  const std::string name =
      declaration.name.local.empty() ? "the function" : declaration.name.written() + "()";
  return coerce(lower(body), declaration.result, "the result of " + name);
}

}  // namespace hedge::compiler::xpath
