// What the lower*.cpp files share. Each type, group and wildcard is lowered once. A definition is
// made when something refers to it and gets its content later, from a queue.
#pragma once

#include <llvm/ADT/DenseMap.h>

#include <deque>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "compiler/assertions/attribute_cases.h"
#include "compiler/frontend/xsd/lower/lower.h"

namespace hedge::compiler::xsd {

const AttributeUse* find_use(const Type& type, const Attribute& attribute);

class Lowering {
 public:
  Lowering(const Schema& schema, const Competing& competing, Grammar& grammar, Errors& errors);
  void run();

 private:
  // What a declaration adds to the type of its element, whichever type that turns out to be.
  struct Extras {
    bool is_nillable = false;
    const ValueConstraint* constraint = nullptr;
  };
  // A definition that awaits its content.
  struct Declared {
    const Element* element;
    const Type* type;   // the declared one, or that of an alternative
    const Type* bound;  // if not null, the element's type must be derived from this too
    DefinitionId id;
  };
  // The alternatives of an element, in one of the two forms that the grammar can have them in.
  struct TypeTable {
    std::optional<AttributeCases> cases;
    AlternativeId first = none<AlternativeId>;
    std::map<const Type*, SelectorId> selectors = {};  // with cases: by Declared::bound
  };
  using TypeSet = std::set<const Type*>;
  // The type whose content is being lowered, if that has wildcards of XSD 1.1.
  struct Owner {
    ContentModel model;
    std::map<NameId, const Element*> local_declarations;
    llvm::DenseMap<const ModelGroup*, PatternId> groups;  // those with wildcards
  };
  struct SelectorKey {
    const Type* type = nullptr;
    const Type* bound = nullptr;
    Methods blocked = {};
    bool is_nillable = false;
    std::optional<std::tuple<bool, std::string, std::map<std::string, std::string>>> value = {};
    auto operator<=>(const SelectorKey&) const = default;
  };

  // lower.cpp: declarations
  // For parts of the grammar, which the later stages will have to work on too.
  bool afford(std::uint64_t parts, Location location);
  PatternId reference(const Element& element, const Type* bound = nullptr);
  PatternId declare(const Element& element, const Type& type, const Type* bound);
  void define(const Declared& declared);
  static Extras extras_of(const Element& element);
  static Methods blocked_for(const Element& element, const Type& type);
  NamedContent named_content(const Type& type, PatternId content) const;
  SelectorId selector(const Type& type, const Type* bound, Methods blocked, Extras extras);
  std::vector<const Type*> derived_types(const Type& type, Methods blocked) const;
  bool can_be_named(const Type& type) const;
  void mark_elements();

  // lower_alternatives.cpp
  void find_type_tables();
  PatternId declare_alternatives(const Element& element, const Type* bound);
  SelectorId shared_selector(const Element& element, const Type* bound);
  // The content of `type`, for the start tags that select one of the types in `selected`.
  PatternId content_where(const Element& element, const Type& type, const TypeSet& selected);
  PatternId attribute_in_cases(const Type& type, const TestedAttribute& tested,
                               const std::vector<bool>& cases);
  std::vector<NameId> inheritable_attributes(const Type& type) const;

  // lower_content.cpp: what an element of a type holds
  PatternId content(const Type& type, Extras extras);
  // All but the type's attributes.
  PatternId body(const Type& type, Extras extras);
  PatternId content_model(const Type& type);
  PatternId leaf(const Particle& leaf, const NameClass& names);
  PatternId children(const Type& type, const ValueConstraint* constraint);
  PatternId with_some_child(PatternId model, Location location);
  ValueTypeId values_of(const Type& simple) const;
  PatternId text(ValueTypeId type, const ValueConstraint* constraint);
  PatternId particle(const Particle& particle);
  PatternId group(const ModelGroup& group);
  ValueTypeId nil_text(const Type& type);
  PatternId nil_attribute(const char* value, const AttributeUse* use);

  // lower_attributes.cpp
  void add_location_hints();
  PatternId attributes(const Type& type);
  PatternId attribute_use(const AttributeUse& use);
  // With `is_supplied`, the constraint's value stands in where the attribute is left out.
  PatternId attribute(const Attribute& declaration,
                      const std::optional<ValueConstraint>& constraint, bool is_supplied);
  PatternId other_attributes(const Type& type);
  bool keeps_local_type(const Attribute& global, const Type& type) const;

  // lower_wildcards.cpp
  PatternId wildcard(const Wildcard& wildcard, Location location);
  PatternId wildcard_of_owner(Processing processing, const NameClass& names, Location location);
  PatternId locally_typed(const Element& local);
  PatternId skipped(const Wildcard& wildcard, Location location);
  void define_undeclared(Processing processing, DefinitionId id);
  DefinitionId add_definition(std::string label, NameClass names, Location location);

  const Schema& schema_;
  const Competing& competing_;
  Grammar& grammar_;
  Patterns& patterns_;
  ValueTypes& values_;
  Errors& errors_;

  bool has_element_fields_ = false;
  std::vector<DefinitionId> skipped_;
  std::vector<const Element*> global_elements_;
  std::vector<const Attribute*> constrained_hints_;
  llvm::DenseMap<const Type*, std::vector<const Type*>> derived_;  // by one step
  std::vector<DefinitionId> nillable_;
  llvm::DenseMap<std::pair<const Element*, const Type*>, PatternId> references_;
  std::map<std::pair<NameId, const Type*>, Element> locally_typed_;
  std::deque<Declared> undefined_;
  std::map<const Element*, TypeTable> type_tables_;
  Owner* owner_ = nullptr;
  llvm::DenseMap<const Type*, PatternId> content_models_;
  std::deque<std::pair<Processing, DefinitionId>> undefined_wildcards_;
  llvm::DenseMap<const ModelGroup*, PatternId> groups_;
  llvm::DenseMap<PatternId, PatternId> with_some_child_;
  llvm::DenseMap<const Type*, PatternId> attributes_;
  std::map<Wildcard, PatternId> wildcards_;
  std::map<SelectorKey, SelectorId> selectors_;
};

}  // namespace hedge::compiler::xsd
