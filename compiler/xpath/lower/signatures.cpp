#include "compiler/xpath/lower/signatures.h"

#include <algorithm>

#include "runtime/support/characters.h"

namespace hedge::compiler::xpath {
namespace {

using namespace traits;

struct ListedFunction {
  std::optional<LibraryId> id;
  std::string_view name;
  std::string_view signature;
  unsigned traits;
};

constexpr ListedFunction listed_functions[] = {
    {{}, "true", "() boolean", plain},
    {{}, "false", "() boolean", plain},
    {{}, "not", "(item()*) boolean", plain},
    {{}, "boolean", "(item()*) boolean", plain},
    {{}, "exists", "(item()*) boolean", plain},
    {{}, "empty", "(item()*) boolean", plain},
    {{}, "count", "(item()*) integer", plain},
    {{}, "position", "() integer", plain},
    {{}, "last", "() integer", plain},
    {{}, "data", "(; item()*) anyAtomicType*", takes_context},
    {{}, "head", "(item()*) item()?", since_3},
    {{}, "function-lookup", "(QName, integer) function(*)?", since_3},
    {{}, "random-number-generator", "(; anyAtomicType?) map(string, item())", since_3},
#define HEDGE_X(id, name, signature, traits) {LibraryId::id, name, signature, traits},
    HEDGE_XPATH_LIBRARY(HEDGE_X) HEDGE_XPATH_LIBRARY_ALIASES(HEDGE_X)
#undef HEDGE_X
};

// The same few types make up all the signatures, so each is parsed once.
class SignatureReader {
 public:
  SignatureReader() {
    context_.default_element_namespace = xsd_namespace;
    context_.namespaces = standard_namespaces();
    context_.namespaces["hidden"] = hidden_namespace;
  }

  StandardFunction read(const ListedFunction& listed) {
    const std::size_t colon = listed.name.find(':');
    const std::string prefix(colon == std::string_view::npos ? "fn" : listed.name.substr(0, colon));
    StandardFunction function = {
        {context_.namespaces[prefix], std::string(listed.name.substr(colon + 1)), prefix},
        listed.id,
        listed.traits};
    std::optional<std::size_t> least_arity;
    std::size_t start = 1;
    for (std::size_t i = 1, depth = 1; depth != 0; ++i) {
      const char c = listed.signature[i];
      depth += c == '(' ? 1 : c == ')' ? -1 : 0;
      if (depth != 0 && (depth != 1 || (c != ',' && c != ';'))) continue;
      std::string_view part = listed.signature.substr(start, i - start);
      function.repeats_last = part.ends_with("...");
      part.remove_suffix(function.repeats_last ? 3 : 0);
      if (!part.empty()) function.parameters.push_back(type(part));
      if (c == ';') least_arity = function.parameters.size();
      start = i + 1;
    }
    function.least_arity = least_arity.value_or(function.parameters.size());
    function.result = type(listed.signature.substr(start));
    return function;
  }

 private:
  const SequenceType& type(std::string_view text) {
    const auto [entry, is_new] = types_.try_emplace(trim(text));
    if (is_new) entry->second = llvm::cantFail(parse_sequence_type({text}, context_));
    return entry->second;
  }

  StaticContext context_;
  std::map<std::string_view, SequenceType> types_;
};

std::vector<StandardFunction> read_standard_functions() {
  SignatureReader reader;
  std::vector<StandardFunction> functions;
  for (const ListedFunction& listed : listed_functions) functions.push_back(reader.read(listed));
  for (auto i = static_cast<unsigned>(Type::untyped_atomic); Type(i) != Type::any_simple_type;
       ++i) {
    const auto type = static_cast<Type>(i);
    if (type == Type::notation || type == Type::any_atomic) continue;
    const Type member = type == Type::name_tokens ? Type::name_token
                        : type == Type::idrefs    ? Type::idref
                                                  : Type::entity;
    functions.push_back(
        {.name = {std::string(xsd_namespace), std::string(name_of(type).substr(3)), "xs"},
         .id = {},
         .parameters = {{Type::any_atomic, Occurrence::optional}},
         .result = is_list(type) ? SequenceType{member, Occurrence::any}
                                 : SequenceType{type, Occurrence::optional},
         .least_arity = 1});
  }
  return functions;
}

}  // namespace

std::span<const StandardFunction> standard_functions() {
  static const std::vector<StandardFunction> functions = read_standard_functions();
  return functions;
}

const StandardFunction* find_standard_function(const Name& name) {
  static const auto by_name = [] {
    std::multimap<std::string_view, const StandardFunction*> index;
    for (const StandardFunction& function : standard_functions())
      index.emplace(function.name.local, &function);
    return index;
  }();
  for (auto [entry, end] = by_name.equal_range(name.local); entry != end; ++entry) {
    if (entry->second->name.uri == name.uri) return entry->second;
  }
  return nullptr;
}

}  // namespace hedge::compiler::xpath
