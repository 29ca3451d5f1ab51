#include "compiler/frontend/schematron/elements.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/ScopeExit.h>

#include "compiler/source/nesting.h"
#include "compiler/source/xml_entities.h"
#include "runtime/support/characters.h"

namespace hedge::compiler::schematron {
namespace {

// Each list has a space before and after each word.
struct ElementForm {
  std::string_view name;
  std::string_view required = {};
  std::string_view optional = {};
  std::string_view children = {};
  std::string_view unsupported = {};
};

constexpr std::string_view common_attributes = " id icon see fpi ";
constexpr std::string_view assertion_attributes =
    " flag role severity subject diagnostics properties ";
constexpr std::string_view pattern_attributes = " abstract is-a documents name role ";

constexpr ElementForm element_forms[] = {
    {"schema", "", " queryBinding defaultPhase schemaVersion schematronEdition version ns ",
     " title ns p let param phase pattern group rules diagnostics properties extends key "},
    {"library", "", "",
     " title ns p let param phase pattern group rules diagnostics properties extends "},
    {"phase", " id ", "", " p let active ", " from when "},
    {"active", " pattern "},
    {"pattern", "", pattern_attributes, " title p let rule param "},
    {"group", "", pattern_attributes, " title p let rule param "},
    {"rules", "", "", " title p rule "},
    {"rule", "", " context abstract flag role severity subject ",
     " title p let assert report extends key ", " visit-each "},
    {"assert", " test ", assertion_attributes},
    {"report", " test ", assertion_attributes},
    {"extends", "", " rule href "},
    {"let", " name ", " value as "},
    {"param", " name ", " value as "},
    {"ns", " prefix uri "},
    {"key", " name path ", " match "},
    {"diagnostics", "", "", " diagnostic "},
    {"diagnostic", " id ", " role "},
    {"properties", "", "", " property "},
    {"property", " id ", " role scheme "},
    {"value-of", " select "},
    {"name", "", " path "},
};

bool lists(std::string_view list, std::string_view word) {
  for (std::size_t at = list.find(word); at != std::string_view::npos;
       at = list.find(word, at + 1)) {
    if (at != 0 && list[at - 1] == ' ' && list[at + word.size()] == ' ') return true;
  }
  return false;
}

const ElementForm* form_of(std::string_view name) {
  const auto* const form =
      llvm::find_if(element_forms, [&](const ElementForm& one) { return one.name == name; });
  return form == std::end(element_forms) ? nullptr : form;
}

std::optional<XmlElement> find_by_id(XmlElement root, std::string_view id) {
  for (std::vector<XmlElement> work{root}; !work.empty();) {
    const XmlElement element = work.back();
    work.pop_back();
    if (element.attribute("id") == id || element.attribute("id", xml_namespace) == id)
      return element;
    llvm::append_range(work, llvm::reverse(element.children()));
  }
  return std::nullopt;
}

}  // namespace

bool is_schematron_namespace(std::string_view uri) {
  return uri == "http://purl.oclc.org/dsdl/schematron" || uri == old_namespace;
}

bool is_schematron(XmlElement element, std::string_view local) {
  return element.local() == local && is_schematron_namespace(element.uri());
}

llvm::Expected<XmlElement> Elements::root_of(FileId file) {
  if (const auto known = roots_.find(file); known != roots_.end()) return known->second;
  HEDGE_TRY(std::unique_ptr<XmlDocument> document, read_xml_with_entities(sources_, file));
  documents_.push_back(std::move(document));
  return roots_.emplace(file, documents_.back()->root()).first->second;
}

llvm::Expected<XmlElement> Elements::follow(XmlElement reference) {
  const Location location = reference.location();
  const std::string_view href = token_of(reference, "href");
  if (href.empty())
    return error_at(location, "'{0}' needs the attribute 'href'", reference.local());
  const std::size_t hash = href.find('#');
  FileId file = location.file;
  if (hash != 0) {
    HEDGE_TRY(file, sources_.open_reference(location, href.substr(0, hash)));
  }
  HEDGE_TRY(const XmlElement root, root_of(file));
  const std::string_view id =
      hash == std::string_view::npos ? token_of(reference, "xpointer") : href.substr(hash + 1);
  if (id.empty()) return root;
  if (const std::optional<XmlElement> element = find_by_id(root, id)) return *element;
  return error_at(location, "'{0}' has no element with the id '{1}'", sources_[file].path, id);
}

llvm::Expected<std::vector<XmlElement>> Elements::children(XmlElement parent) {
  std::vector<XmlElement> list;
  for (const XmlElement child : parent.children()) HEDGE_CHECK(add(child, parent.local(), 0, list));
  return list;
}

llvm::Expected<std::vector<XmlElement>> Elements::members_of_schema(
    const std::vector<XmlElement>& elements) {
  std::vector<XmlElement> list;
  for (const XmlElement element : elements) {
    if (is_schematron(element, "schema")) {
      HEDGE_TRY(const std::vector<XmlElement> members, children(element));
      llvm::append_range(list, members);
    } else {
      HEDGE_CHECK(add(element, is_schematron(element, "rule") ? "pattern" : "schema", 0, list));
    }
  }
  return list;
}

llvm::Error Elements::add(XmlElement element, std::string_view parent, std::size_t depth,
                          std::vector<XmlElement>& list) {
  const Location location = element.location();
  HEDGE_CHECK(check_nesting(sources_, depth, location));
  HEDGE_CHECK(check_copies(sources_, ++copies_, location));
  const bool is_include = is_schematron(element, "include") ||
                          (element.uri() == xinclude_namespace && element.local() == "include");
  if (is_include || (is_schematron(element, "extends") && element.attribute("href"))) {
    if (llvm::is_contained(open_includes_, element)) {
      return error_at(location, "'{0}' leads back to itself", token_of(element, "href"));
    }
    open_includes_.push_back(element);
    const auto close = llvm::make_scope_exit([&] { open_includes_.pop_back(); });
    HEDGE_TRY(const XmlElement target, follow(element));
    if (!is_schematron_namespace(target.uri()) && target.uri() != xsl_namespace) {
      return error_at(location, "'{0}' is no part of a rule set", token_of(element, "href"));
    }
    // An element that is included in one of its own kind stands for its content.
    const bool is_container = target.local() == "stylesheet" || target.local() == "transform" ||
                              target.local() == "library";
    if (is_include && target.local() != parent && !is_container) {
      return add(target, parent, depth + 1, list);
    }
    for (const XmlElement child : target.children())
      HEDGE_CHECK(add(child, parent, depth + 1, list));
    return llvm::Error::success();
  }
  if (is_schematron_namespace(element.uri())) {
    if (!lists(form_of(parent)->children, element.local())) {
      if (element.local() == "p" || element.local() == "title") return llvm::Error::success();
      return error_at(location, "Schematron does not allow '{0}' in '{1}'", element.local(),
                      parent);
    }
    HEDGE_CHECK(check(element));
  } else if (element.uri() != xsl_namespace) {
    return llvm::Error::success();
  }
  list.push_back(element);
  return llvm::Error::success();
}

llvm::Error Elements::check(XmlElement element) {
  const ElementForm* const form = form_of(element.local());
  if (form == nullptr) return llvm::Error::success();
  for (llvm::StringRef rest = llvm::StringRef(form->required).ltrim(); !rest.empty();) {
    const auto [name, others] = rest.split(' ');
    if (!element.attribute(name)) {
      return error_at(element.location(), "'{0}' needs the attribute '{1}'", form->name, name);
    }
    rest = others;
  }
  for (const XmlAttribute& attribute : element.attributes()) {
    const std::string_view name = attribute.local;
    if (!attribute.uri.empty() || lists(form->required, name) || lists(form->optional, name) ||
        lists(common_attributes, name)) {
      continue;
    }
    if (lists(form->unsupported, name)) {
      return error_at(attribute.location, "the attribute '{0}' of '{1}' is not supported", name,
                      form->name);
    }
    sources_.warn({attribute.location,
                   format("Schematron has no attribute '{0}' on '{1}'", name, form->name)});
  }
  return llvm::Error::success();
}

}  // namespace hedge::compiler::schematron
