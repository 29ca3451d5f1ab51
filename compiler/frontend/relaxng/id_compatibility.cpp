// Section 4 of RELAX NG DTD Compatibility: whether an attribute is an ID or a reference must follow
// from its name and its element's name alone, as in a DTD. Tests: test/relaxng/ids.test.
#include <algorithm>
#include <map>

#include "compiler/frontend/relaxng/terms.h"
#include "compiler/support/sorted.h"

namespace hedge::compiler::relaxng {
namespace {

class IdChecker {
 public:
  IdChecker(const Schema& schema, const Grammar& grammar)
      : terms_(schema.terms), grammar_(grammar) {}

  std::optional<Diagnostic> run() {
    if (auto conflict = find_id_names()) return conflict;
    if (id_names_.empty()) return std::nullopt;
    for (const TermId id : terms_.ids()) attributes_.add(attributes_that_matter(id));
    if (auto conflict = find_declarations()) return conflict;
    for (const TermId id : terms_.ids()) {
      if (terms_[id].kind != TermKind::element) continue;
      if (auto conflict = find_conflict(id)) return conflict;
    }
    return std::nullopt;
  }

 private:
  const NameClass& names_of(TermId id) const { return grammar_.name_classes[terms_[id].names]; }
  bool has_name(TermId id, NameId name) const {
    return names_of(id).contains(name, grammar_.names);
  }
  IdType id_type(TermId attribute) const { return terms_[terms_[attribute].operands[0]].id_type; }

  NameId single_name(TermId id) const {
    const std::vector<NameId>& flips = names_of(id).flips;
    return flips.size() == 1 && !grammar_.names.is_wildcard(flips[0]) ? flips[0] : none<NameId>;
  }

  std::optional<Diagnostic> find_id_names() {
    for (const TermId id : terms_.ids()) {
      const Term& term = terms_[id];
      if (term.kind == TermKind::attribute) {
        if (id_type(id) == IdType::no_id) continue;
        if (single_name(id) == none<NameId>) {
          return Diagnostic{term.location, "this attribute has an ID type but not a single name"};
        }
        id_names_.push_back(single_name(id));
        continue;
      }
      const std::span<const TermId> inner =
          term.kind == TermKind::element ? std::span(&term.content, 1) : std::span(term.operands);
      for (const TermId operand : inner) {
        if (terms_[operand].id_type == IdType::no_id) continue;
        return Diagnostic{terms_[operand].location,
                          "this ID type is not the whole value of an attribute"};
      }
    }
    sort_unique(id_names_);
    return std::nullopt;
  }

  // Those in a term that can have the name of an attribute with an ID type.
  std::vector<TermId> attributes_that_matter(TermId id) const {
    std::vector<TermId> result;
    if (terms_[id].kind == TermKind::attribute &&
        std::ranges::any_of(id_names_, [&](NameId name) { return has_name(id, name); })) {
      result.push_back(id);
    }
    for (const TermId operand : terms_[id].operands) {
      result.insert(result.end(), attributes_[operand].begin(), attributes_[operand].end());
    }
    sort_unique(result);
    return result;
  }

  std::optional<Diagnostic> find_declarations() {
    for (const TermId id : terms_.ids()) {
      if (terms_[id].kind != TermKind::element) continue;
      for (const TermId attribute : attributes_[terms_[id].content]) {
        if (id_type(attribute) == IdType::no_id) continue;
        if (single_name(id) == none<NameId>) {
          return Diagnostic{terms_[id].location,
                            "this element has an attribute with an ID type but not a single name"};
        }
        declared_[single_name(id)].emplace(single_name(attribute), attribute);
      }
    }
    return std::nullopt;
  }

  std::optional<Diagnostic> find_conflict(TermId element) const {
    const NameId only = single_name(element);
    const auto [first, last] = only == none<NameId> ? std::pair(declared_.begin(), declared_.end())
                                                    : declared_.equal_range(only);
    for (auto entry = first; entry != last; ++entry) {
      if (!has_name(element, entry->first)) continue;
      for (const auto& [name, declaration] : entry->second) {
        for (const TermId competing : attributes_[terms_[element].content]) {
          if (id_type(competing) == id_type(declaration) || !has_name(competing, name)) continue;
          return Diagnostic{
              terms_[competing].location,
              compiler::format("attribute '{0}' of element '{1}' has conflicting ID types",
                               grammar_.names.describe(name),
                               grammar_.names.describe(entry->first)),
              {{terms_[declaration].location, "the other type is given here"}}};
        }
      }
    }
    return std::nullopt;
  }

  const IndexVector<TermId, Term>& terms_;
  const Grammar& grammar_;
  std::vector<NameId> id_names_;
  IndexVector<TermId, std::vector<TermId>> attributes_;
  std::map<NameId, std::map<NameId, TermId>> declared_;  // by element's and by attribute's name
};

}  // namespace

std::optional<Diagnostic> find_id_conflict(const Schema& schema, const Grammar& grammar) {
  return IdChecker(schema, grammar).run();
}

}  // namespace hedge::compiler::relaxng
