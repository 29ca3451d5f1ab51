// Each definition becomes a `define`, and so does each pattern that is used more than once. A
// grammar may break restrictions of section 7 that mean nothing to an automaton, as an interleave
// with one name on both sides does. So the text is read back, and is good only if that gives
// neither an error nor a warning. Tests: test/relaxng/write.test, test/relaxng/convert.test.
#include "compiler/frontend/relaxng/write_relaxng.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/MathExtras.h>

#include <algorithm>
#include <map>
#include <pugixml.hpp>
#include <sstream>

#include "compiler/frontend/relaxng/read_relaxng.h"
#include "compiler/frontend/relaxng/syntax.h"
#include "compiler/frontend/relaxng/write_compact.h"
#include "compiler/frontend/relaxng/write_datatypes.h"
#include "compiler/grammar/writing.h"
#include "compiler/support/setting.h"

namespace hedge::compiler {
namespace relaxng {
namespace {

std::uint64_t copies_of_body(const Pattern& pattern) {
  if (pattern.kind != PatternKind::repeat) return 1;
  return pattern.max == unbounded ? std::max<std::uint64_t>(pattern.min, 1) : pattern.max;
}

std::string without_keys_hint() {
  return setting("no_keys") + " leaves IDs, keys and assertions out";
}

llvm::Error cannot_express(const Definition& definition, const std::string& what,
                           const std::string& way_out) {
  return error_at(definition.location, "RELAX NG cannot express {0}, which '{1}' has{2}", what,
                  definition.label, way_out.empty() ? "" : "; " + way_out);
}

llvm::Error check_definitions(const Grammar& grammar) {
  const std::string only_content = setting("content_only") + " leaves that out";
  for (const Definition& definition : grammar.definitions) {
    for (const ConstraintId id : definition.constraints) {
      if (grammar.constraints[id].is_mark()) continue;
      return cannot_express(definition,
                            "the identity constraint '" + grammar.constraints[id].name + "'",
                            without_keys_hint());
    }
    if (!definition.assertions.empty()) {
      return cannot_express(
          definition,
          "the assertion '" + grammar.assertions[definition.assertions[0]].test.text + "'",
          without_keys_hint());
    }
    if (definition.alternative != none<AlternativeId>) {
      return cannot_express(definition, "a choice of types by XPath tests", without_keys_hint());
    }
    if (definition.spacing != Spacing::any) {
      return cannot_express(definition, "a DTD's limits on comments and CDATA sections",
                            only_content);
    }
    if (definition.selector != none<SelectorId>) {
      return cannot_express(definition, "a choice of types by xsi:type", {});
    }
  }
  if (grammar.naming == Naming::expanded && grammar.dtd.empty()) return llvm::Error::success();
  return error_at({}, "RELAX NG cannot express a DTD's entities, defaults and prefixes; {0}",
                  only_content);
}

class SchemaWriter {
 public:
  SchemaWriter(const Grammar& grammar, pugi::xml_node root)
      : grammar_(grammar),
        root_(root),
        uses_(count_uses(grammar)),
        shared_names_(uses_.size()),
        datatypes_(grammar.values, root, labels_) {}

  llvm::Error write() {
    HEDGE_CHECK(name_shared_patterns());
    root_.append_attribute("xmlns") = std::string(structure_namespace).c_str();
    root_.append_attribute("datatypeLibrary") = std::string(xsd_library).c_str();
    default_uri_ = grammar_.names.uri(main_namespace(grammar_));
    if (!default_uri_.empty()) root_.append_attribute("ns") = default_uri_.c_str();
    pattern(root_.append_child("start"), grammar_.start);
    for (const DefinitionId id : grammar_.definitions.ids()) {
      const Definition& definition = grammar_.definitions[id];
      const pugi::xml_node define = append_named(root_, "define", definition_names_[id]);
      if (const pugi::xml_node element = named(define, "element", definition.names)) {
        sequence(element, definition.content);
      }
    }
    for (const PatternId id : uses_.ids()) {
      if (!shared_names_[id].empty())
        write_in_place(append_named(root_, "define", shared_names_[id]), id);
    }
    for (const PatternId id : uses_.ids()) {
      if (uses_[id] != 0) HEDGE_CHECK(check_leaf(id));
    }
    if (datatypes_.refused() == none<ValueTypeId>) return llvm::Error::success();
    return error_at({}, "RELAX NG cannot express {0}", refused_type());
  }

 private:
  // An error at a definition whose content has the pattern.
  llvm::Error refuse(PatternId id, const std::string& what, const std::string& way_out = {}) const {
    IndexVector<PatternId, bool> has_it(uses_.size());
    for (const PatternId whole : uses_.ids()) {
      has_it[whole] =
          whole == id || std::ranges::any_of(grammar_.patterns[whole].operands,
                                             [&](PatternId part) { return has_it[part]; });
    }
    for (const Definition& definition : grammar_.definitions) {
      if (has_it[definition.content]) return cannot_express(definition, what, way_out);
    }
    return error_at({}, "RELAX NG cannot express {0}", what);
  }

  std::string refused_type() const {
    const values::Type& record = grammar_.values.record(datatypes_.refused());
    const bool is_new = record.version == XsdVersion::v1_1 && values::is_atomic(record.form);
    return (is_new ? "XSD 1.1's type " : "the facets of the type ") +
           grammar_.values.describe(datatypes_.refused());
  }

  llvm::Error check_leaf(PatternId id) const {
    const Pattern& leaf = grammar_.patterns[id];
    if (leaf.kind == PatternKind::some_text) return refuse(id, "text that must not be blank");
    if (leaf.value == none<ValueTypeId>) return llvm::Error::success();
    if (leaf.value == datatypes_.refused()) {
      return refuse(id, refused_type());
    }
    if (!grammar_.values.record(leaf.value).holds_ids) return llvm::Error::success();
    if (leaf.default_value) return refuse(id, "a reference with a default", without_keys_hint());
    if (leaf.kind != PatternKind::value) return llvm::Error::success();
    const Names& names = grammar_.names;
    const bool may_be_typed =
        !names.is_wildcard(names.find("http://www.w3.org/2001/XMLSchema-instance", "type"));
    return refuse(id, "an ID or a reference as an element's text",
                  without_keys_hint() +
                      (may_be_typed ? "; if it takes xsi:type='xs:ID' to make one, so does " +
                                          setting("ignore_xsi_type")
                                    : ""));
  }

  llvm::Error name_shared_patterns() {
    for (const Definition& definition : grammar_.definitions) {
      definition_names_.add(labels_.fresh(definition.label));
    }
    IndexVector<PatternId, std::uint64_t> copies(uses_.size(), 1);
    for (const PatternId id : uses_.ids()) {
      if (uses_[id] == 0) continue;
      const Pattern& pattern = grammar_.patterns[id];
      for (const PatternId operand : pattern.operands) {
        copies[id] = std::max(copies[id], copies[operand]);
        if (copies_of_body(pattern) > 1) ++uses_[operand];
      }
      copies[id] = llvm::SaturatingMultiply(copies[id], copies_of_body(pattern));
      if (copies[id] > most_copies) {
        return refuse(id, compiler::format("a count of {0}", copies[id]),
                      compiler::format("it has no counters, and counts up to {0} are spelled out",
                                       most_copies));
      }
    }
    for (const PatternId id : uses_.ids()) {
      if (uses_[id] > 1 && !grammar_.patterns[id].operands.empty()) {
        shared_names_[id] = labels_.numbered("part");
      }
    }
    return llvm::Error::success();
  }

  void pattern(pugi::xml_node parent, PatternId id) {
    if (shared_names_[id].empty()) return write_in_place(parent, id);
    append_named(parent, "ref", shared_names_[id]);
  }

  // Into a parent that groups its children.
  void sequence(pugi::xml_node parent, PatternId id) {
    const Pattern& group = grammar_.patterns[id];
    if (group.kind != PatternKind::group || !shared_names_[id].empty()) return pattern(parent, id);
    all(parent, group.operands);
  }

  void all(pugi::xml_node parent, std::span<const PatternId> operands) {
    for (const PatternId operand : operands) pattern(parent, operand);
  }

  void write_in_place(pugi::xml_node parent, PatternId id) {
    const Pattern& pattern = grammar_.patterns[id];
    switch (pattern.kind) {
      case PatternKind::empty: parent.append_child("empty"); break;
      case PatternKind::text: parent.append_child("text"); break;
      case PatternKind::value: datatypes_.write(parent, pattern.value); break;
      case PatternKind::attribute: attribute(parent, pattern); break;
      case PatternKind::element:
        append_named(parent, "ref", definition_names_[pattern.definition]);
        break;
      case PatternKind::choice: choice(parent, pattern.operands); break;
      case PatternKind::group: all(parent.append_child("group"), pattern.operands); break;
      case PatternKind::interleave: all(parent.append_child("interleave"), pattern.operands); break;
      case PatternKind::repeat: repeat(parent, pattern); break;
      default: parent.append_child("notAllowed");
    }
  }

  void choice(pugi::xml_node parent, std::span<const PatternId> operands) {
    if (operands[0] == empty_pattern) {
      parent = parent.append_child("optional");
      operands = operands.subspan(1);
    }
    if (operands.size() == 1) return sequence(parent, operands[0]);
    all(parent.append_child("choice"), operands);
  }

  void repeat(pugi::xml_node parent, const Pattern& repeat) {
    const std::uint64_t copies = copies_of_body(repeat);
    if (copies > 1) parent = parent.append_child("group");
    for (std::uint64_t i = 1; i <= copies; ++i) {
      if (i == copies && repeat.max == unbounded) {
        parent = parent.append_child(repeat.min == 0 ? "zeroOrMore" : "oneOrMore");
      } else if (i > repeat.min) {
        parent = parent.append_child("optional");  // nested, so that no count is ambiguous
      }
      sequence(parent, repeat.operands[0]);
    }
  }

  void attribute(pugi::xml_node parent, const Pattern& pattern) {
    if (const pugi::xml_node node = named(parent, "attribute", pattern.names)) {
      const bool is_text =
          grammar_.values.recipe(pattern.value).kind == ValueRecipe::Kind::any_text;
      if (!is_text) datatypes_.write(node, pattern.value);
    }
  }

  // Adds an element or an attribute, or else `notAllowed` if it can have no name.
  pugi::xml_node named(pugi::xml_node parent, const std::string& tag, NameClassId id) {
    const Names& names = grammar_.names;
    const std::vector<NameId>& flips = grammar_.name_classes[id].flips;
    pugi::xml_node node = parent.append_child(flips.empty() ? "notAllowed" : tag.c_str());
    if (flips.empty()) return {};
    if (flips.size() == 1 && !names.is_wildcard(flips[0])) {
      node.append_attribute("name") = names.local(flips[0]).c_str();
      const std::string& uri = names.uri(names.space(flips[0]));
      if (tag == "attribute" && !uri.empty()) node.append_attribute("ns") = uri.c_str();
      if (tag == "attribute" || uri == default_uri_) return node;
      node.remove_attribute("name");  // an `ns` here would reach the content too
    }
    name_class(node, flips);
    return node;
  }

  // Each flip is an exception to the wildcard above it.
  void name_class(pugi::xml_node parent, std::span<const NameId> flips) {
    const Names& names = grammar_.names;
    if (flips[0] == foreign_name) {
      parent = parent.append_child("anyName");
      flips = flips.subspan(1);
      if (!flips.empty()) parent = parent.append_child("except");
    } else if (flips.size() > 1) {
      parent = parent.append_child("choice");
    }
    std::map<NamespaceId, pugi::xml_node> wildcards;  // their ids are below those of their names
    for (const NameId name : flips) {
      pugi::xml_node owner = parent;
      if (auto found = wildcards.find(names.space(name)); found != wildcards.end()) {
        owner = found->second.child("except");
        if (!owner) owner = found->second.append_child("except");
      }
      pugi::xml_node node = owner.append_child(names.is_wildcard(name) ? "nsName" : "name");
      const std::string& uri = names.uri(names.space(name));
      if (uri != default_uri_) node.append_attribute("ns") = uri.c_str();
      if (names.is_wildcard(name)) {
        wildcards[names.space(name)] = node;
      } else {
        node.text() = names.local(name).c_str();
      }
    }
  }

  const Grammar& grammar_;
  pugi::xml_node root_;
  IndexVector<PatternId, std::uint32_t> uses_;
  Labels labels_;
  IndexVector<DefinitionId, std::string> definition_names_;
  IndexVector<PatternId, std::string> shared_names_;
  DatatypeWriter datatypes_;
  std::string default_uri_;
};

llvm::Error check_correct(const std::string& text) {
  Sources sources;
  llvm::Expected<Grammar> grammar = read_relaxng(sources, sources.add("schema", text), {});
  if (!grammar) {
    const Diagnostic problem = diagnostics_of(grammar.takeError()).front();
    return make_error({.location = {},
                       .message = "RELAX NG forbids what the schema needs: " + problem.message,
                       .is_limit = problem.is_limit});
  }
  if (sources.warnings().empty()) return llvm::Error::success();
  return error_at({}, "RELAX NG cannot express the schema's IDs; {0}. In the result, {1}",
                  without_keys_hint(), sources.warnings().front().message);
}

std::string to_xml_syntax(const pugi::xml_document& document) {
  std::ostringstream out;
  document.save(out, "  ");
  // pugixml leaves a carriage return in a text as it is, and a reader would take it for a line
  // feed.
  return llvm::join(llvm::split(out.str(), '\r'), "&#13;");
}

}  // namespace
}  // namespace relaxng

llvm::Expected<std::string> write_relaxng(const Grammar& grammar, RelaxNgSyntax syntax) {
  HEDGE_CHECK(relaxng::check_definitions(grammar));
  pugi::xml_document document;
  const pugi::xml_node root = document.append_child("grammar");
  HEDGE_CHECK(relaxng::SchemaWriter(grammar, root).write());
  std::string text = syntax == RelaxNgSyntax::xml ? relaxng::to_xml_syntax(document)
                                                  : relaxng::to_compact_syntax(root);
  HEDGE_CHECK(relaxng::check_correct(text));
  return text;
}

}  // namespace hedge::compiler
