// Element wildcards. The root of a document is matched like a strict one.
#include "compiler/frontend/xsd/lower/lowering.h"
#include "compiler/support/sorted.h"

namespace hedge::compiler::xsd {

PatternId Lowering::wildcard(const Wildcard& wildcard, Location location) {
  if (wildcard.names.empty()) return not_allowed_pattern;
  if (const auto known = wildcards_.find(wildcard); known != wildcards_.end()) return known->second;
  if (wildcard.processing == Processing::skip) return skipped(wildcard, location);

  if (!errors_.afford(global_elements_.size(), location)) return not_allowed_pattern;
  std::vector<PatternId> choices;
  NameClass declared;
  for (const Element* global : global_elements_) {
    if (!wildcard.names.contains(global->name, grammar_.names)) continue;
    declared.flips.push_back(global->name);
    choices.push_back(reference(*global));
  }
  sort_unique(declared.flips);
  const DefinitionId rest =
      add_definition("undeclared", subtract(wildcard.names, declared, grammar_.names), location);
  undefined_wildcards_.emplace_back(wildcard.processing, rest);
  choices.push_back(patterns_.element(rest));
  return wildcards_[wildcard] = patterns_.choice(std::move(choices));
}

// In XSD 1.1 a child that has the name of an element in the model keeps to that element's type,
// even where a wildcard takes it (cvc-complex-type.5).
PatternId Lowering::wildcard_of_owner(Processing processing, const NameClass& names,
                                      Location location) {
  if (processing == Processing::skip) return wildcard({names, processing}, location);
  if (!errors_.afford(owner_->local_declarations.size(), location)) return not_allowed_pattern;
  std::vector<PatternId> choices;
  NameClass bounded;
  for (const auto& [name, local] : owner_->local_declarations) {
    if (!names.contains(name, grammar_.names)) continue;
    const Element* global = schema_.find_element(name);
    if (global != nullptr && is_derived(*global->type, *local->type)) continue;
    bounded.flips.push_back(name);
    choices.push_back(global != nullptr ? reference(*global, local->type) : locally_typed(*local));
  }
  choices.push_back(wildcard({subtract(names, bounded, grammar_.names), processing}, location));
  return patterns_.choice(std::move(choices));
}

// It has the type of the declaration, and nothing else of it.
PatternId Lowering::locally_typed(const Element& local) {
  const Element bare{.name = local.name, .location = local.location, .type = local.type};
  const PatternId pattern =
      reference(locally_typed_.try_emplace({local.name, local.type}, bare).first->second);
  grammar_.definitions[patterns_[pattern].definition].is_undeclared = true;
  return pattern;
}

// An element without a declaration is validated by its xsi:type, and a lax wildcard needs none.
void Lowering::define_undeclared(Processing processing, DefinitionId id) {
  const Type& any_type = *schema_.any_type;
  const PatternId own = processing == Processing::lax ? content(any_type, {}) : not_allowed_pattern;
  const SelectorId named = selector(any_type, nullptr, {}, {});
  grammar_.definitions[id].content = own;
  grammar_.definitions[id].selector = named;
  grammar_.definitions[id].inheritable = inheritable_attributes(any_type);
  grammar_.definitions[id].is_undeclared = true;
}

PatternId Lowering::skipped(const Wildcard& wildcard, Location location) {
  const DefinitionId id = add_definition("skipped", wildcard.names, location);
  skipped_.push_back(id);
  const PatternId element = wildcards_[wildcard] = patterns_.element(id);
  const PatternId child = this->wildcard({NameClass::any(), Processing::skip}, location);
  const PatternId attribute =
      patterns_.attribute(grammar_.name_classes.intern(NameClass::any()), values_.any_text());
  grammar_.definitions[id].content =
      patterns_.group({patterns_.repeat(attribute, 0, unbounded),
                       patterns_.mixed(patterns_.repeat(child, 0, unbounded))});
  return element;
}

DefinitionId Lowering::add_definition(std::string label, NameClass names, Location location) {
  return grammar_.definitions.add({.label = std::move(label),
                                   .names = grammar_.name_classes.intern(std::move(names)),
                                   .location = location});
}

}  // namespace hedge::compiler::xsd
