#include "compiler/frontend/xsd/syntax/compose.h"

#include <map>
#include <optional>
#include <set>
#include <string>
#include <tuple>
#include <unordered_set>
#include <utility>

#include "compiler/frontend/xsd/syntax/builtin_schemas.h"
#include "compiler/source/nesting.h"
#include "compiler/source/uri.h"
#include "runtime/support/characters.h"

namespace hedge::compiler::xsd {
namespace {

// Files that override each other can make a copy of each for every set of the others.
constexpr std::uint64_t steps_per_override = 50;

std::optional<SymbolSpace> symbol_space(Tag tag) {
  switch (tag) {
    case Tag::simple_type:
    case Tag::complex_type: return SymbolSpace::type;
    case Tag::element: return SymbolSpace::element;
    case Tag::attribute: return SymbolSpace::attribute;
    case Tag::group: return SymbolSpace::group;
    case Tag::attribute_group: return SymbolSpace::attribute_group;
    case Tag::notation: return SymbolSpace::notation;
    default: return {};
  }
}

// Some schemas are nine tenths documentation.
bool is_prose(std::string_view uri, std::string_view local) {
  return (local == "documentation" || local == "appinfo") && uri == xsd_namespace;
}

// The message of an assertion may be in its documentation.
bool is_appinfo(std::string_view uri, std::string_view local) {
  return local == "appinfo" && uri == xsd_namespace;
}

// A child of `override`. One node is one replacement, whichever copy of its document it came by.
struct Replacement {
  const Node* node;
  const Document* written_in;
  bool operator==(const Replacement& other) const { return node == other.node; }
  auto operator<=>(const Replacement& other) const { return node <=> other.node; }
};

// By the kind and the name of what they replace.
using Replacements = std::map<std::pair<Tag, std::string_view>, Replacement>;

std::string describe_namespace(std::string_view uri) {
  return uri.empty() ? "no namespace" : format("the namespace '{0}'", uri);
}

std::unordered_set<const Document*> with_all_parts(const Document& whole) {
  std::unordered_set<const Document*> found = {&whole};
  for (std::vector<const Document*> pending = {&whole}; !pending.empty();) {
    const Document* next = pending.back();
    pending.pop_back();
    for (const Document* part : next->parts) {
      if (found.insert(part).second) pending.push_back(part);
    }
  }
  return found;
}

// What xml:base makes of the element's base, from the file's own place. It is empty without any.
std::string base_of(XmlElement element) {
  const std::optional<XmlElement> parent = element.parent();
  const std::string outer = parent ? base_of(*parent) : "";
  const std::optional<std::string_view> own = element.attribute("base", xml_namespace);
  return own ? apply_base(trim(*own), outer) : outer;
}

class Composer {
 public:
  Composer(Sources& sources, Dialect dialect, Grammar& grammar, Errors& errors)
      : sources_(sources),
        dialect_(dialect),
        names_(grammar.names),
        values_(grammar.values),
        errors_(errors) {
    result_.version = dialect.version;
  }

  Composition compose(std::span<const FileId> files) && {
    for (const FileId file : files) add_whole(file);
    if (lacks_xml_attributes()) {
      add_whole(sources_.add("<built-in>/xml.xsd", std::string(xml_attributes_schema)));
    }
    if (!errors_.empty()) return std::move(result_);
    // Imported ones last: they give way where they repeat a declaration.
    for (const bool imported : {false, true}) {
      for (const Document& document : result_.documents) {
        if ((document.imported_by != nullptr) == imported) declare_globals(document);
      }
    }
    for (const Redefinition& redefinition : redefinitions_) apply(redefinition);
    return std::move(result_);
  }

 private:
  struct Redefinition {
    const Node* node;
    const Document* document;
    const Document* redefined;
  };

  void add_whole(FileId file) {
    if (const Node* schema = read(file)) add_document(*schema, own_namespace(*schema), nullptr);
  }

  NamespaceId own_namespace(const Node& schema) {
    return names_.intern_namespace(schema.get("targetNamespace"));
  }

  bool lacks_xml_attributes() const {
    if (!imports_xml_) return false;
    return std::ranges::none_of(result_.documents, [&](const Document& document) {
      return names_.uri(document.target) == xml_namespace;
    });
  }

  const Node* read(FileId file) {
    const auto [entry, added] = schemas_.emplace(file, nullptr);
    if (!added) return entry->second;
    auto xml =
        read_xml(sources_, file, dialect_.version == XsdVersion::v1_1 ? is_appinfo : is_prose);
    if (!xml) {
      errors_.add(xml.takeError());
      return nullptr;
    }
    Node schema = read_syntax((*xml)->root(), dialect_, values_, errors_);
    result_.files.push_back({std::move(*xml), std::move(schema)});
    return entry->second = &result_.files.back().schema;
  }

  const Document* add_document(const Node& schema, NamespaceId target, const Node* imported_by,
                               const Replacements& replacements = {}) {
    const auto [entry, added] =
        documents_.emplace(std::tuple(&schema, target, replacements), nullptr);
    if (!added) return entry->second;
    Document& document = result_.documents.emplace_back(
        Document{&schema, target, target != own_namespace(schema), {}, {}, imported_by});
    entry->second = &document;
    replacements_[&document] = &std::get<Replacements>(entry->first);
    if (!replacements.empty() &&
        !errors_.afford(steps_per_override * (replacements.size() + schema.children.size()),
                        schema.location)) {
      return &document;
    }
    if (errors_.add(check_nesting(sources_, depth_, schema.location))) return &document;
    ++depth_;
    for (const Node& child : schema.children) {
      if (child.tag == Tag::import) follow_import(child, document);
      if (child.tag == Tag::include || child.tag == Tag::redefine || child.tag == Tag::override)
        follow_include(child, document);
    }
    --depth_;
    return &document;
  }

  // Where to look for the file that `node` brings in, in order.
  std::vector<std::string> references_of(const Node& node) const {
    std::vector<std::string> references;
    if (node.has("schemaLocation")) {
      const std::string_view written = node.get("schemaLocation");
      references.push_back(apply_base(written, base_of(node.xml)));
      // A downloaded copy may still give the publisher's address as its base.
      if (is_remote(references.back()) && !is_remote(written)) references.emplace_back(written);
    }
    const std::string_view uri = node.get("namespace");
    if (!uri.empty() && sources_.look_up({{}, uri})) references.emplace_back(uri);
    return references;
  }

  // A location is a hint, so one that leads nowhere is an error only if something is then missing.
  const Node* open(const Node& node, NamespaceId target) {
    std::optional<Diagnostic> first_failure;
    for (const std::string& reference : references_of(node)) {
      llvm::Expected<FileId> file = sources_.open_reference(node.location, reference);
      if (file) return read(*file);
      std::vector<Diagnostic> failures = diagnostics_of(file.takeError());
      if (!first_failure) first_failure = std::move(failures.front());
    }
    if (!first_failure) {
      result_.missing.push_back(
          {target,
           {node.location,
            "this import has no schemaLocation, and no catalog maps its namespace; "
            "add one of those, or give that namespace's schema too"}});
      return nullptr;
    }
    Diagnostic& why = *first_failure;
    if (node.tag == Tag::redefine && !node.children.empty()) {
      errors_.add(node.location, "src-redefine.1", "{0}", why.message);
    } else if (names_.uri(target) != xml_namespace) {
      sources_.warn(why);
      result_.missing.push_back({target, std::move(why)});
    }
    return nullptr;
  }

  void follow_include(const Node& node, Document& document) {
    if (!node.has("schemaLocation")) return;
    const Node* schema = open(node, document.target);
    if (schema == nullptr) return;
    const NamespaceId own = own_namespace(*schema);
    if (own != no_namespace && own != document.target) {
      return report_namespace(node, *schema, document.target,
                              node.tag == Tag::include    ? "src-include.2.1"
                              : node.tag == Tag::override ? "src-override.2.1"
                                                          : "src-redefine.3.1");
    }
    const Document* part =
        add_document(*schema, document.target, document.imported_by, passed_on(node, document));
    document.parts.push_back(part);
    // After those of the part, so that a chain of redefinitions is applied from its far end.
    if (node.tag == Tag::redefine) redefinitions_.push_back({&node, &document, part});
  }

  // What replaces the globals of the file that `node` brings in. The outermost override wins.
  Replacements passed_on(const Node& node, const Document& document) {
    if (node.tag == Tag::redefine) return {};
    Replacements own;
    for (const Node& child : node.children) {
      const auto [first, added] =
          own.try_emplace({child.tag, child.get("name")}, Replacement{&child, &document});
      if (!added)
        report_twice(global_at(child, document), global_at(*first->second.node, document));
    }
    Replacements all = *replacements_.at(&document);
    all.merge(own);
    return all;
  }

  void follow_import(const Node& node, Document& document) {
    const std::string_view uri = node.get("namespace");
    const NamespaceId target = names_.intern_namespace(uri);
    if (target == own_namespace(*document.schema)) {
      errors_.add(node.location, uri.empty() ? "src-import.1.2" : "src-import.1.1",
                  "a schema for {0} cannot import the same; use 'include'",
                  describe_namespace(uri));
      return;
    }
    document.imports.push_back(target);
    imports_xml_ = imports_xml_ || uri == xml_namespace;

    const Node* schema = open(node, target);
    if (schema == nullptr) return;
    if (own_namespace(*schema) != target) {
      return report_namespace(node, *schema, target,
                              uri.empty() ? "src-import.3.2" : "src-import.3.1");
    }
    add_document(*schema, target, &node);
  }

  void report_namespace(const Node& node, const Node& schema, NamespaceId wanted,
                        std::string_view rule) {
    errors_
        .add(node.location, rule, "'{0}' is a schema for {1}; expected one for {2}",
             node.get("schemaLocation", node.get("namespace")),
             describe_namespace(schema.get("targetNamespace")),
             describe_namespace(names_.uri(wanted)))
        .notes.push_back({schema.location, "the schema is here"});
  }

  Global global_at(const Node& node, const Document& document) {
    return {*symbol_space(node.tag), names_.intern(document.target, node.get("name")), &node,
            &document};
  }

  // What stands in the place of `node` once the overrides are applied.
  Global effective_global(const Node& node, const Document& document) {
    const Replacements& replacements = *replacements_.at(&document);
    const auto found = replacements.find({node.tag, node.get("name")});
    if (found == replacements.end()) return global_at(node, document);
    Global global = global_at(*found->second.node, document);
    global.written_in = found->second.written_in;
    return global;
  }

  const Global*& entry_for(const Global& global) {
    return result_.by_name[static_cast<std::size_t>(global.space)][global.name];
  }

  void declare_globals(const Document& document) {
    for (const Node& node : document.schema->children) {
      if (!symbol_space(node.tag)) continue;
      const Global global = effective_global(node, document);
      const Global*& entry = entry_for(global);
      if (entry == nullptr) {
        entry = &result_.globals.emplace_back(global);
      } else if (entry->node != global.node && !is_second_copy(global, *entry)) {
        report_twice(global, *entry);
      }
    }
  }

  // Schemas often bring their own copies of a namespace that they share, such as XLink's. A
  // processor may pass over any import of a namespace that it has, so the first copy counts.
  bool is_second_copy(const Global& global, const Global& first) {
    const Node* import = global.document->imported_by;
    if (import == nullptr || import == first.document->imported_by) return false;
    const FileId file = global.node->location.file;
    const FileId first_file = first.node->location.file;
    if (warned_.insert(import).second && sources_[file].bytes != sources_[first_file].bytes) {
      sources_.warn(
          {import->location, format("'{0}' declares {1} '{2}' again; what '{3}' declares is kept",
                                    sources_[file].path, describe(global.space),
                                    names_.local(global.name), sources_[first_file].path)});
    }
    return true;
  }

  void report_twice(const Global& global, const Global& first) {
    errors_
        .add(global.node->location, "sch-props-correct.2", "{0} '{1}' is declared twice",
             describe(global.space), names_.local(global.name))
        .notes.push_back({first.node->location, "it is also declared here"});
  }

  void apply(const Redefinition& redefinition) {
    const auto reach = with_all_parts(*redefinition.redefined);
    for (const Node& node : redefinition.node->children) {
      Global global = effective_global(node, *redefinition.document);
      if (!applied_.emplace(global.node, global.name).second) continue;
      global.original = result_.find(global.space, global.name);
      if (global.original == nullptr ||
          (global.original->original == nullptr && !reach.contains(global.original->document))) {
        errors_.add(node.location, "src-redefine.2", "'{0}' has no {1} '{2}' to redefine",
                    redefinition.node->get("schemaLocation"), describe(global.space),
                    node.get("name"));
      } else if (global.original->document == global.document ||
                 !reach.contains(global.original->document)) {
        report_twice(global, *global.original);
      } else {
        entry_for(global) = &result_.globals.emplace_back(global);
      }
    }
  }

  Sources& sources_;
  Dialect dialect_;
  Names& names_;
  ValueTypes& values_;
  Errors& errors_;
  Composition result_;
  std::map<FileId, const Node*> schemas_;
  std::map<std::tuple<const Node*, NamespaceId, Replacements>, const Document*> documents_;
  std::map<const Document*, const Replacements*> replacements_;
  std::set<std::pair<const Node*, NameId>> applied_;
  std::vector<Redefinition> redefinitions_;
  std::unordered_set<const Node*> warned_;
  std::uint32_t depth_ = 0;
  bool imports_xml_ = false;
};

}  // namespace

std::string_view describe(SymbolSpace space) {
  constexpr std::string_view words[] = {"type",  "element",         "attribute",
                                        "group", "attribute group", "notation"};
  return words[static_cast<std::size_t>(space)];
}

const Global* Composition::find(SymbolSpace space, NameId name) const {
  const auto& table = by_name[static_cast<std::size_t>(space)];
  const auto entry = table.find(name);
  return entry == table.end() ? nullptr : entry->second;
}

Composition compose(Sources& sources, std::span<const FileId> files, Dialect dialect,
                    Grammar& grammar, Errors& errors) {
  return Composer(sources, dialect, grammar, errors).compose(files);
}

}  // namespace hedge::compiler::xsd
