// What has an XPath test: assertions, assertion facets and type alternatives.
#include "compiler/assertions/test_compiler.h"
#include "compiler/frontend/xsd/resolve/resolver.h"

namespace hedge::compiler::xsd {

std::string Resolver::default_namespace(Site site) {
  constexpr std::string_view attribute = "xpathDefaultNamespace";
  const Node& giver = site.node.has(attribute) ? site.node : site.schema();
  const std::string_view given = giver.get(attribute, "##local");
  if (given == "##targetNamespace") return names_.uri(site.document().target);
  if (given == "##defaultNamespace") return std::string(*site.node.xml.resolve_prefix(""));
  return std::string(given == "##local" ? "" : given);
}

Literal Resolver::test_at(Site site) {
  Literal test{std::string(site.node.get("test")), site.node.xml.bindings(), site.node.location};
  test.bindings[""] = default_namespace(site);
  // Tests that mean the same should be equal, whatever else their files bind.
  std::erase_if(test.bindings, [&](const auto& binding) {
    const auto& [prefix, uri] = binding;
    return uri.empty() || (!prefix.empty() && test.text.find(prefix + ":") == std::string::npos);
  });
  if (test.text.find("base-uri") != std::string::npos ||
      test.text.find("resolve-uri") != std::string::npos) {
    test.bindings[base_uri_binding] = sources_[test.location.file].path;
  }
  return test;
}

Facet Resolver::assertion_facet(Site site) {
  Facet facet{.kind = FacetKind::assertion, .value = test_at(site), .message = site.node.message};
  errors_.add(compile_facet(facet));
  return facet;
}

void Resolver::set_assertions(Site derivation, Type& type) {
  type.assertions = type.base->assertions;
  if (!errors_.afford(type.assertions.size(), derivation.node.location)) return;
  for (const Node& child : derivation.node.children) {
    if (child.tag != Tag::assertion) continue;
    Assertion assertion{test_at(derivation.at(child)), child.message};
    errors_.add(TestCompiler().add_assertion(assertion.test, {}).takeError());
    type.assertions.push_back(grammar_.assertions.add(std::move(assertion)));
  }
}

std::optional<Alternative> Resolver::alternative_at(Site site) {
  const Node& node = site.node;
  Alternative alternative{std::nullopt,
                          node.has("type") ? named_type(site, "type", node.get("type"))
                                           : build_type(site.at(node.children.front())),
                          node.location};
  if (node.has("test")) {
    alternative.test = test_at(site);
    errors_.add(TestCompiler().add_alternative(*alternative.test).takeError());
  }
  return alternative.type != nullptr ? std::optional(std::move(alternative)) : std::nullopt;
}

}  // namespace hedge::compiler::xsd
