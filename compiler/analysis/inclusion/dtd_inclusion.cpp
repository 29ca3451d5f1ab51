// Tests: test/analysis/diff-dtd.test, test/unit/analysis/identity_test.cpp.
#include "compiler/analysis/inclusion/dtd_inclusion.h"

#include <llvm/ADT/StringExtras.h>

#include <algorithm>
#include <map>
#include <set>

#include "compiler/analysis/changes/wording.h"
#include "compiler/grammar/pattern_walks.h"
#include "compiler/support/setting.h"
#include "runtime/reader/reader.h"

namespace hedge::compiler {
namespace {

using Declaration = AttributeDeclaration;
using Declarations = std::map<std::string_view, const Declaration*>;  // by name

// Grammar::dtd, as the validator's reader sees it.
class ParsedDtd final : public Handler {
 public:
  explicit ParsedDtd(const std::string& text) {
    reader_.reset({});
    const Dtd* const dtd = reader_.read_dtd("schema.dtd", text);
    is_readable = dtd != nullptr;
    if (!is_readable) return;
    for (const Entity* entity : dtd->entities()) {
      if (!entity->is_parameter) entities[entity->name] = entity;
    }
    for (const Declaration& attribute : dtd->attributes()) {
      attributes_[dtd->elements()[attribute.element].name][attribute.name] = &attribute;
    }
    for (const auto& element : dtd->elements()) {
      if (element.content == hedge::ElementType::Content::children)
        holds_only_children.insert(element.name);
    }
  }

  const Declarations& attributes_of(std::string_view element) { return attributes_[element]; }

  // Whether an element can have two attributes such as a:x and b:x, which are one name if their
  // prefixes are bound to one namespace.
  bool has_clashing_attributes() const {
    for (const auto& [element, declarations] : attributes_) {
      std::set<llvm::StringRef> locals;
      for (const auto& [name, declaration] : declarations) {
        const auto [prefix, local] = llvm::StringRef(name).split(':');
        if (!local.empty() && prefix != "xmlns" && prefix != "xml" && !locals.insert(local).second)
          return true;
      }
    }
    return false;
  }

  bool is_readable = false;
  std::map<std::string_view, const Entity*> entities;
  std::set<std::string_view> holds_only_children;

 private:
  void report(const Fault&) override {}
  void start_element(const StartTag&) override {}
  void end_element() override {}
  void text(std::string_view, TextForm, std::uint64_t) override {}

  Reader reader_{*this};
  std::map<std::string_view, Declarations> attributes_;
};

bool is_same_entity(const Entity& a, const Entity& b) {
  return a.text == b.text && a.is_external == b.is_external && a.system_id == b.system_id &&
         a.public_id == b.public_id && a.notation.empty() == b.notation.empty();
}

bool has_default(const Declaration* attribute) {
  return attribute != nullptr && attribute->has_default();
}

bool is_required(const Declaration* attribute) {
  return attribute != nullptr && attribute->presence == Declaration::Presence::required;
}

bool is_tokenized(const Declaration* attribute) {
  return attribute != nullptr && attribute->type != Declaration::Type::cdata;
}

bool is_reserved_namespace(std::string_view uri) {
  return uri == xml_uri || uri == "http://www.w3.org/2000/xmlns/";
}

class DtdComparison {
 public:
  DtdComparison(ComparedSchemas& schemas, std::size_t own, Witnesses& witnesses, Inclusion& result)
      : schemas_(schemas),
        grammar_(schemas.merged.grammar),
        own_(schemas.merged.sides[own]),
        other_(schemas.merged.sides[1 - own]),
        own_dtd_(schemas.grammars[own]->dtd),
        other_dtd_(schemas.grammars[1 - own]->dtd),
        sense_(own == 0 ? Sense::loss : Sense::gain),
        has_markup_(schemas.options.universe.markup),
        witnesses_(witnesses),
        result_(result) {}

  void run(bool has_same_dtd) {
    if (has_markup_) compare_namespace_declarations();
    if (has_same_dtd) return;
    if (!own_dtd_.is_readable || !other_dtd_.is_readable) {
      return result_.doubts.push_back({"/", "the declarations of a DTD cannot be read"});
    }
    if (has_markup_) compare_entities();
    // Without declarations of its own, a grammar may allow any attributes.
    may_clash_ = own_dtd_.has_clashing_attributes() || other_dtd_.has_clashing_attributes() ||
                 has_attribute_wildcard();
    if (grammar_.naming != Naming::literal) return;
    for (const PlaceId id : places().ids()) {
      if (id != Places::document) compare_element(id);
    }
  }

 private:
  Generator& generator() { return schemas_.generator(); }

  const Places& places() {
    if (!places_) places_.emplace(generator(), own_.start);
    return *places_;
  }

  bool has_attribute_wildcard() const {
    for (const PatternId id : grammar_.patterns.ids()) {
      const NameClassId names = grammar_.patterns[id].names;
      if (names != none<NameClassId> && !grammar_.name_classes[names].is_finite(grammar_.names))
        return true;
    }
    return false;
  }

  void report(bool is_shown, const std::string& owner, const std::string& path, std::string words) {
    if (!is_shown) return result_.doubts.push_back({path, std::move(words)});
    result_.changes.push_back(
        {.subject = "", .predicate = std::move(words), .owners = {owner}, .places = {{path}}});
  }

  std::string way_out() const { return sense_ == Sense::loss ? by_markup() : ""; }

  // To a DTD, the declaration of a namespace is an attribute like any other.
  void compare_namespace_declarations() {
    if (own_.has_prefixes) {
      result_.doubts.push_back(
          {"/", "the DTD knows prefixes and the other schema namespaces; " +
                    setting("content_only") +
                    " takes each prefix for the namespace that the DTD gives it"});
    }
    if (!other_.was_literal || generator().cost(own_.start) == impossible) return;
    Node top{.name = foreign_name, .content = own_.start};
    if (generator().cost(top.content) < witnesses_.largest()) generator().fill(top);
    for (Node& root : top.children) root.markup.declaration = true;
    report(!top.children.empty() && witnesses_.confirm(top.children[0], cost_of(top.children[0])),
           "the document", "/",
           sense_ == Sense::gain
               ? "any namespace may now be declared"
               : "a DTD allows only the namespace declarations that it lists; " +
                     setting("content_only") + " leaves documents with others out");
  }

  // Documents may use the entities of their DTD, and it is the replacement text that is validated.
  void compare_entities() {
    const std::string hint =
        sense_ == Sense::loss ? "; " + setting("content_only") + " leaves references out" : "";
    std::vector<std::string> gone;
    for (const auto& [name, entity] : own_dtd_.entities) {
      const auto other = other_dtd_.entities.find(name);
      if (other == other_dtd_.entities.end()) {
        gone.emplace_back(name);
      } else if (!is_same_entity(*entity, *other->second)) {
        result_.doubts.push_back({"/", format("the entity '{0}' has changed{1}", name, hint)});
      }
    }
    if (gone.empty()) return;
    // Only a parsed entity can be referred to in a text.
    std::ranges::stable_partition(
        gone, [&](const std::string& name) { return own_dtd_.entities[name]->notation.empty(); });
    const std::string which = gone.size() == 1 ? "is" : format("and {0} more are", gone.size() - 1);
    report(
        confirm_entity(gone[0]), "the entities", "/",
        format("the entity '{0}' {1} {2} declared{3}", gone[0], which, adverb_for(sense_), hint));
  }

  bool fits_budget(PlaceId id, Cost extra) {
    const Place& place = places()[id];
    return plus(plus(place.outside, extra), generator().cost(place.opening.model.content)) <
           witnesses_.largest();
  }

  // A document that refers to the entity, in the first place that takes any text.
  bool confirm_entity(const std::string& name) {
    const Literal reference{"&" + name + ";"};
    for (const PlaceId id : places().ids()) {
      for (const Route& route : generator().routes(places()[id].opening.model.content)) {
        const ValueTypeId type = grammar_.patterns[route.end()].value;
        const bool takes_text = type == none<ValueTypeId>
                                    ? route.end() == text_pattern
                                    : accepts_any_text(grammar_.values.tables(), type);
        if (!takes_text || !fits_budget(id, route.extra)) continue;
        Node element = start_element(places()[id].opening);
        generator().fill(element, {.route = route.steps, .literal = &reference});
        const Node root = places().surround(id, std::move(element));
        return witnesses_.confirm(root, cost_of(root) + unusual_markup_cost, {.entity = name});
      }
    }
    return false;
  }

  // A standalone document must spell out all that the own DTD would supply.
  void add_defaults(Node& element) {
    if (element.is_text()) return;
    for (Node& child : element.children) add_defaults(child);
    const Declarations& declared = own_dtd_.attributes_of(own_name(element.name));
    for (const PatternId leaf :
         leaves_of(grammar_.patterns, element.content, PatternKind::attribute)) {
      const NameId name = grammar_.name_classes[grammar_.patterns[leaf].names].flips[0];
      const auto found = declared.find(short_name(name, grammar_));
      if (found == declared.end() || !found->second->has_default() ||
          std::ranges::count(element.attributes, name, &Attribute::name) != 0) {
        continue;
      }
      element.attributes.push_back(
          {name, {grammar_.patterns[leaf].value, {std::string(found->second->value)}}});
    }
  }

  // The smallest element at the place, which has no optional attribute.
  bool confirm_smallest(PlaceId id, bool is_standalone) {
    if (!fits_budget(id, 0)) return false;
    Node element = start_element(places()[id].opening);
    generator().fill(element);
    Node root = places().surround(id, std::move(element));
    if (is_standalone) add_defaults(root);
    const Cost cost = cost_of(root) + (is_standalone ? unusual_markup_cost : 0);
    return witnesses_.confirm(std::move(root), cost, {.standalone = is_standalone});
  }

  // The text outlasts the views of it that ParsedDtd keeps.
  std::string_view own_name(NameId name) {
    return *names_.insert(short_name(name, grammar_)).first;
  }

  void compare_element(PlaceId id) {
    const Opening& opening = places()[id].opening;
    if (grammar_.names.is_wildcard(opening.name)) {
      return note_doubt(id, "a wildcard allows elements to which the other DTD may give defaults");
    }
    const std::string_view element = own_name(opening.name);
    if (has_markup_ && other_dtd_.holds_only_children.contains(element) &&
        !own_dtd_.holds_only_children.contains(element) &&
        opening.model.spacing != Spacing::nothing) {
      note_doubt(id, "only one DTD forbids white space in it under standalone=\"yes\"" + way_out());
    }
    std::map<std::string_view, std::pair<const Declaration*, const Declaration*>> both;
    for (const auto& [name, own] : own_dtd_.attributes_of(element)) both[name].first = own;
    for (const auto& [name, other] : other_dtd_.attributes_of(element)) both[name].second = other;
    for (const auto& [name, declarations] : both) {
      const auto [own, other] = declarations;
      if (has_markup_) compare_for_standalone(id, name, own, other);
      if (const char* risk =
              is_required(own) ? nullptr : risk_of_default(element, name, own, other)) {
        report(confirm_smallest(id, false), "element " + std::string(element), places().path(id),
               format("attribute '{0}': its default has changed, and {1}", name, risk));
      }
      if (may_clash_ && name.starts_with("xmlns:") && is_tokenized(other) != is_tokenized(own) &&
          own != nullptr) {
        note_doubt(id, format("the spaces in '{0}' are normalized in one DTD only", name));
      }
    }
  }

  // It is said only if it would stand in the way of a proof.
  void note_doubt(PlaceId id, std::string words) {
    if (!witnesses_.found()) result_.doubts.push_back({places().path(id), std::move(words)});
  }

  void compare_for_standalone(PlaceId id, std::string_view name, const Declaration* own,
                              const Declaration* other) {
    const Opening& opening = places()[id].opening;
    if (has_default(other) && !has_default(own) && !is_required(own)) {
      report(confirm_smallest(id, true), "element " + short_name(opening.name, grammar_),
             places().path(id),
             sense_ == Sense::gain
                 ? format("attribute '{0}' has lost its default, so a document with "
                          "standalone=\"yes\" may leave it out",
                          name)
                 : format("attribute '{0}' now has a default, so a document with "
                          "standalone=\"yes\" must give it{1}",
                          name, way_out()));
    }
    const auto [prefix, local] = llvm::StringRef(name).split(':');
    const NameId written =
        local.empty() ? grammar_.names.find("", name) : grammar_.names.find(prefix, local);
    if (is_tokenized(other) && !is_tokenized(own) &&
        mentions_attribute(grammar_, opening.model.content, written)) {
      note_doubt(id, format("the spaces in '{0}' are normalized in one DTD only", name));
    }
  }

  // Why the other DTD's default, or its lack of one, may break a document that leaves the attribute
  // out. The defaults of references are left to compare_identity_rules.
  const char* risk_of_default(std::string_view element, std::string_view name,
                              const Declaration* own, const Declaration* other) {
    const auto [prefix, local] = llvm::StringRef(name).split(':');
    if (!has_default(other)) {
      const bool is_gone = has_default(own) && prefix == "xmlns" && !local.empty();
      return is_gone ? "a document may rely on it to declare the prefix" : nullptr;
    }
    if (names_missing_entity(*other, other_dtd_) &&
        !(has_default(own) && own->value == other->value && names_missing_entity(*own, own_dtd_))) {
      return "names no unparsed entity";
    }
    if (has_default(own) && own->value == other->value) return nullptr;
    if (prefix == "xmlns") {
      if (is_reserved_namespace(other->value) ||
          (!local.empty() && (other->value.empty() || local.starts_with("xml")))) {
        return "may not be a namespace that can be declared";
      }
      return may_clash_ && !local.empty() ? "two attributes may then have one name" : nullptr;
    }
    if (local.empty() || prefix == "xml" || has_default(own)) return nullptr;
    const Declarations& beside = other_dtd_.attributes_of(element);
    const auto binding = beside.find("xmlns:" + prefix.str());
    if (binding == beside.end() || !binding->second->has_default())
      return "its prefix may be undeclared";
    return may_clash_ ? "two attributes may then have one name" : nullptr;
  }

  static bool names_missing_entity(const Declaration& attribute, const ParsedDtd& dtd) {
    if (attribute.type != Declaration::Type::entity &&
        attribute.type != Declaration::Type::entities) {
      return false;
    }
    for (const llvm::StringRef name : llvm::split(attribute.value, ' ')) {
      const auto found = dtd.entities.find(name);
      if (found == dtd.entities.end() || found->second->notation.empty()) return true;
    }
    return false;
  }

  ComparedSchemas& schemas_;
  const Grammar& grammar_;
  const MergedSide& own_;
  const MergedSide& other_;
  std::set<std::string> names_;
  ParsedDtd own_dtd_;
  ParsedDtd other_dtd_;
  Sense sense_;
  bool has_markup_;
  bool may_clash_ = false;
  Witnesses& witnesses_;
  Inclusion& result_;
  std::optional<Places> places_;
};

}  // namespace

void compare_dtd_effects(ComparedSchemas& schemas, std::size_t own, Witnesses& witnesses,
                         Inclusion& result) {
  const bool has_same_dtd = schemas.grammars[0]->dtd == schemas.grammars[1]->dtd;
  if (has_same_dtd && schemas.grammars[0]->naming == schemas.grammars[1]->naming) return;
  DtdComparison(schemas, own, witnesses, result).run(has_same_dtd);
}

}  // namespace hedge::compiler
