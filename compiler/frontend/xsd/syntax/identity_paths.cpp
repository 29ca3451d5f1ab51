#include "compiler/frontend/xsd/syntax/identity_paths.h"

#include <string>

#include "compiler/frontend/xsd/syntax/lexical.h"
#include "runtime/support/characters.h"

namespace hedge::compiler::xsd {
namespace {

class PathParser {
 public:
  PathParser(const Node& node, NamespaceId usual, Names& names)
      : node_(node), usual_(usual), names_(names), rest_(node.get("xpath")) {}

  std::vector<IdentityPath> parse() {
    std::vector<IdentityPath> paths;
    do {
      paths.push_back(path());
    } while (problem_.empty() && take("|"));
    if (!rest_.empty()) expected(paths.back().attribute == none<NameId> ? "'/' or '|'" : "'|'");
    return paths;
  }

  const std::string& problem() const { return problem_; }

 private:
  IdentityPath path() {
    IdentityPath path{.any_depth = take_both(".", "//")};
    do {
      if (take(".")) continue;
      if (take("@") || take_both("attribute", "::")) {
        if (node_.tag == Tag::selector) fail("a selector cannot select attributes");
        path.attribute = name_test(no_namespace);
        break;
      }
      take_both("child", "::");
      path.steps.push_back(name_test(usual_));
    } while (problem_.empty() && take("/"));
    return path;
  }

  NameId name_test(NamespaceId space) {
    if (take("*")) return foreign_name;
    std::string_view local = name();
    if (rest_.starts_with(':') && !rest_.starts_with("::")) {
      rest_.remove_prefix(1);
      const std::optional<std::string_view> uri = node_.xml.resolve_prefix(local);
      if (!uri) fail(format("the prefix '{0}' is not bound to a namespace", local));
      space = names_.intern_namespace(uri.value_or(""));
      if (take("*")) return names_.others(space);
      local = name();
    }
    rest_ = trim(rest_);
    return local.empty() ? foreign_name : names_.intern(space, local);
  }

  std::string_view name() {
    const std::string_view found = rest_.substr(0, ncname_size(rest_));
    if (found.empty()) expected("a name or '*'");
    rest_.remove_prefix(found.size());
    return found;
  }

  bool take(std::string_view token) {
    if (!rest_.starts_with(token)) return false;
    rest_ = trim(rest_.substr(token.size()));
    return true;
  }

  bool take_both(std::string_view first, std::string_view second) {
    const std::string_view before = rest_;
    if (take(first) && take(second)) return true;
    rest_ = before;
    return false;
  }

  void expected(std::string_view what) {
    fail(rest_.empty() ? format("expected {0} at its end", what)
                       : format("expected {0} before '{1}'", what, rest_));
  }

  void fail(std::string problem) {
    if (problem_.empty()) problem_ = std::move(problem);
  }

  const Node& node_;
  NamespaceId usual_;
  Names& names_;
  std::string_view rest_;
  std::string problem_;
};

}  // namespace

std::vector<IdentityPath> read_identity_paths(const Node& node, NamespaceId usual, Names& names,
                                              Errors& errors) {
  PathParser parser(node, usual, names);
  std::vector<IdentityPath> paths = parser.parse();
  if (!parser.problem().empty()) {
    errors.add(node.location_of("xpath"),
               node.tag == Tag::selector ? "c-selector-xpath" : "c-fields-xpaths",
               "'{0}' is not a path that XSD allows: {1}", node.get("xpath"), parser.problem());
  }
  return paths;
}

}  // namespace hedge::compiler::xsd
