// A name matters if the stylesheet tests for it, or if the new schema mentions it beside a
// wildcard. Where the new schema has no wildcard, any name that it does not mention is wrong too,
// and shows the same fault.
#include "compiler/transducers/migration/vocabulary.h"

#include <algorithm>

#include "compiler/grammar/pattern_walks.h"
#include "compiler/support/sorted.h"
#include "compiler/support/xml_names.h"
#include "compiler/transducers/migration/lowering/environments.h"

namespace hedge::compiler::migration {
namespace {

using xpath::Expr;
using xpath::ExprKind;

class Survey {
 public:
  explicit Survey(Setting& setting) : setting_(setting), names_(setting.grammar.names) {
    names_.intern_namespace(other_namespace);
  }

  void add(const xslt::Stylesheet& stylesheet) {
    const auto instruction = [&](const xslt::Instruction& one) { add(one); };
    const auto expression = [&](const Expr& part) { add(part); };
    for (const xslt::Variable& variable : stylesheet.variables)
      for_each_part(variable, instruction, expression);
    for (const xslt::Template& one : stylesheet.templates) {
      if (one.match) for_each_part(*one.match, expression);
      for (const xslt::Variable& parameter : one.parameters)
        for_each_part(parameter, instruction, expression);
      for_each_part(one.body, instruction, expression);
    }
    for (const xslt::SpaceRule& rule : stylesheet.space_rules)
      add_test(rule.uri, rule.local, false);
    for (const std::string& text : literals_) {
      if (reads_namespaces_) names_.intern_namespace(text);
      if (reads_names_ && is_ncname(text)) add_test({}, text, false);
      if (reads_names_ && is_ncname(text)) add_test({}, text, true);
    }
  }

  void add_contents(std::vector<PatternId> contents) {
    const Grammar& grammar = setting_.grammar;
    sort_unique(contents);
    for (const PatternId content : contents) {
      for (const PatternKind kind : {PatternKind::element, PatternKind::attribute}) {
        std::vector<NameId> mentioned;
        for (const PatternId leaf : leaves_of(grammar.patterns, content, kind)) {
          append_all(mentioned, grammar.name_classes[names_of_leaf(grammar, leaf)].flips);
        }
        if (std::ranges::none_of(mentioned, [&](NameId name) { return names_.is_wildcard(name); }))
          continue;
        for (const NameId name : mentioned) add_mentioned(name, kind == PatternKind::attribute);
      }
    }
  }

  StylesheetFacts facts;

 private:
  void add_test(const std::optional<std::string>& uri, const std::optional<std::string>& local,
                bool is_attribute) {
    Vocabulary& all = facts.vocabulary;
    if (uri) names_.intern_namespace(*uri);
    if (uri && local)
      (is_attribute ? all.attributes : all.elements).insert(names_.intern(*uri, *local));
    if (!uri && local) (is_attribute ? all.attribute_locals : all.element_locals).insert(*local);
  }

  // A computed name may have the local name of a node in any namespace, and of either kind.
  void add_mentioned(NameId name, bool is_attribute) {
    if (names_.is_wildcard(name)) return;
    const std::string local = names_.local(name);
    add_test(names_.uri(names_.space(name)), local, is_attribute);
    if (!computes_names_[is_attribute ? 1 : 0]) return;
    add_test({}, local, is_attribute);
    if (tests_attribute_wildcards_ || is_attribute) add_test({}, local, !is_attribute);
  }

  void add(const Expr& part) {
    if (part.kind == ExprKind::step) {
      const bool is_attribute = part.axis == xpath::Axis::attribute ||
                                part.type.kinds == xpath::bit_of(tree::Kind::attribute);
      add_test(part.type.uri, part.type.local, is_attribute);
      tests_attribute_wildcards_ |= is_attribute && !part.type.local;
    }
    if (part.kind == ExprKind::literal) literals_.insert(part.text);
    reads_names_ |= calls(part, "name") || calls(part, "local-name");
    reads_namespaces_ |= calls(part, "namespace-uri");
  }

  void add(const xslt::Instruction& one) {
    const bool is_attribute = one.kind == xslt::InstructionKind::attribute;
    computes_names_[is_attribute ? 1 : 0] |= one.computed_name.has_value();
    facts.makes_xsi_types |= is_attribute && (one.computed_name || one.name.uri == xsi_uri);
  }

  Setting& setting_;
  Names& names_;
  std::set<std::string> literals_;
  bool reads_names_ = false;
  bool reads_namespaces_ = false;
  bool tests_attribute_wildcards_ = false;
  bool computes_names_[2] = {};  // of elements, and of attributes
};

}  // namespace

StylesheetFacts survey(const xslt::Stylesheet& stylesheet, Setting& setting,
                       std::span<const DefinitionId> new_definitions, PatternId new_start) {
  Survey found(setting);
  found.add(stylesheet);
  std::vector<PatternId> contents{new_start};
  std::set<const void*> seen;
  for (const DefinitionId id : new_definitions) {
    contents.push_back(setting.grammar.definitions[id].content);
    const std::vector<NamedContent>& typed = setting.selectors.typed(id);
    if (!seen.insert(&typed).second) continue;
    for (const NamedContent& named : typed) contents.push_back(named.content);
  }
  found.add_contents(std::move(contents));
  found.facts.vocabulary.attributes.insert(setting.xsi_type);
  return std::move(found.facts);
}

}  // namespace hedge::compiler::migration
