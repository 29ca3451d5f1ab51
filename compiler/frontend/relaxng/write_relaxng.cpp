// Each definition becomes a `define`, and so does each pattern that is used more than once. A
// grammar may break restrictions of section 7 that mean nothing to an automaton, as an interleave
// with one name on both sides does. So the text is read back, and is good only if that gives
// neither an error nor a warning. Tests: test/relaxng/write.test.
#include "compiler/frontend/relaxng/write_relaxng.h"

#include <llvm/Support/MathExtras.h>

#include <algorithm>
#include <map>
#include <pugixml.hpp>
#include <sstream>

#include "compiler/frontend/relaxng/read_relaxng.h"
#include "compiler/frontend/relaxng/syntax.h"
#include "compiler/frontend/relaxng/write_datatypes.h"
#include "compiler/grammar/writing.h"

namespace hedge::compiler {
namespace relaxng {
namespace {

// RELAX NG has no counters, and a schema that spells out a larger count is of no use.
constexpr std::uint64_t most_copies = 256;

std::uint64_t copies_of_body(const Pattern& pattern) {
  if (pattern.kind != PatternKind::repeat) return 1;
  return pattern.max == unbounded ? std::max<std::uint64_t>(pattern.min, 1) : pattern.max;
}

bool has_plain_elements(const Grammar& grammar) {
  return grammar.naming == Naming::expanded && grammar.dtd.empty() &&
         std::ranges::all_of(grammar.definitions, [&](const Definition& definition) {
           const auto only_marks = [&](ConstraintId id) {
             return grammar.constraints[id].is_mark();
           };
           return definition.spacing == Spacing::any && definition.selector == none<SelectorId> &&
                  std::ranges::all_of(definition.constraints, only_marks);
         });
}

class SchemaWriter {
 public:
  SchemaWriter(const Grammar& grammar, pugi::xml_node root)
      : grammar_(grammar),
        root_(root),
        uses_(count_uses(grammar)),
        shared_names_(uses_.size()),
        datatypes_(grammar.values, root, labels_) {}

  // False if there is something that RELAX NG cannot say.
  bool write() {
    if (!name_shared_patterns()) return false;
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
    return is_exact_ && datatypes_.is_exact();
  }

 private:
  bool name_shared_patterns() {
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
      if (copies[id] > most_copies) return false;
    }
    for (const PatternId id : uses_.ids()) {
      if (uses_[id] > 1 && !grammar_.patterns[id].operands.empty()) {
        shared_names_[id] = labels_.numbered("part");
      }
    }
    return true;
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
      case PatternKind::some_text: is_exact_ = false; break;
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
    if (pattern.default_value && grammar_.values.record(pattern.value).holds_ids) is_exact_ = false;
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
  bool is_exact_ = true;
};

bool is_correct(const std::string& text) {
  Sources sources;
  llvm::Expected<Grammar> grammar = read_relaxng(sources, sources.add("schema.rng", text), {});
  return !llvm::errorToBool(grammar.takeError()) && sources.warnings().empty();
}

}  // namespace
}  // namespace relaxng

std::optional<std::string> write_relaxng(const Grammar& grammar) {
  if (!relaxng::has_plain_elements(grammar)) return std::nullopt;
  pugi::xml_document document;
  if (!relaxng::SchemaWriter(grammar, document.append_child("grammar")).write())
    return std::nullopt;
  std::ostringstream out;
  document.save(out, "  ");
  std::string text = std::move(out).str();
  if (!relaxng::is_correct(text)) return std::nullopt;
  return text;
}

}  // namespace hedge::compiler
