// Tests: test/relaxng/datatypes.test.
#include "compiler/frontend/relaxng/datatypes.h"

#include <algorithm>

namespace hedge::compiler::relaxng {
namespace {

constexpr std::string_view compatibility_library =
    "http://relaxng.org/ns/compatibility/datatypes/1.0";

IdType id_type_of(std::string_view name) {
  if (name == "ID") return IdType::id;
  if (name == "IDREF") return IdType::reference;
  return name == "IDREFS" ? IdType::references : IdType::no_id;
}

llvm::Expected<Term> typed_term(TermKind kind, const Node& node, ValueTypes& values) {
  Term term{kind, node.location};
  term.id_type = id_type_of(node.name);
  if (node.library.empty()) {
    if (node.name != "string" && node.name != "token") {
      return error_at(node.location,
                      "no datatype named '{0}'; without a datatype library there are only 'string' "
                      "and 'token' [RELAX NG 4.16]",
                      node.name);
    }
  } else if (node.library != xsd_library && node.library != compatibility_library) {
    return error_at(node.location, "datatype library '{0}' is not supported; XSD's is '{1}'",
                    node.library, xsd_library);
  }
  // A RELAX NG schema declares no notations, so any qualified name is one.
  const auto type = values.builtin_or_untyped(node.name == "NOTATION" ? "QName" : node.name);
  if (!type || (node.library == compatibility_library && term.id_type == IdType::no_id)) {
    return error_at(node.location, "no datatype named '{0}' in '{1}' [RELAX NG 4.16]", node.name,
                    node.library);
  }
  term.type = *type;
  return term;
}

llvm::Expected<Facet> facet_of(const Node& data, const Node& param) {
  if (data.library != xsd_library) {
    return error_at(param.location,
                    "datatype '{0}' takes no parameters; the one in XSD's library does "
                    "[RELAX NG 4.16]",
                    data.name);
  }
  const std::optional<FacetKind> kind = find_facet(param.name);
  if (!kind)
    return error_at(param.location, "no parameter named '{0}' [RELAX NG 4.16]", param.name);
  if (*kind == FacetKind::enumeration || *kind == FacetKind::white_space) {
    return error_at(param.location, "'{0}' is not a parameter; use {1} [RELAX NG 4.16]", param.name,
                    *kind == FacetKind::enumeration ? "a choice of values" : "another datatype");
  }
  return Facet{*kind, {param.text, {}, param.location}};
}

}  // namespace

llvm::Expected<Term> data_term(const Syntax& syntax, const Node& data, ValueTypes& values) {
  HEDGE_TRY(Term term, typed_term(TermKind::data, data, values));
  // All parameters must hold, where XSD takes the patterns of one step as alternatives. So one
  // that comes again starts another step.
  std::vector<Facet> step;
  for (const NodeId child : data.children) {
    if (syntax.nodes[child].kind != NodeKind::param) break;
    HEDGE_TRY(Facet facet, facet_of(data, syntax.nodes[child]));
    if (std::ranges::find(step, facet.kind, &Facet::kind) != step.end()) {
      HEDGE_TRY(term.type, values.restrict(term.type, step));
      step.clear();
    }
    step.push_back(std::move(facet));
  }
  if (!step.empty()) {
    HEDGE_TRY(term.type, values.restrict(term.type, step));
  }
  return term;
}

llvm::Expected<Term> value_term(const Node& value, const std::string& space, ValueTypes& values) {
  HEDGE_TRY(Term term, typed_term(TermKind::value, value, values));
  const Literal literal{value.text, {{value.prefix, space}}, value.location};
  HEDGE_TRY(term.type, values.equal_to(term.type, literal));
  return term;
}

}  // namespace hedge::compiler::relaxng
