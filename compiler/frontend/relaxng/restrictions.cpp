// Section 7 of the specification, bottom-up: each term gets a summary of what occurs in it, short
// of the content of elements, and is checked against the summaries of its operands. Only an error
// walks down again, to find the pattern to point at. Tests: test/relaxng/restrictions.test.
#include <llvm/ADT/STLFunctionalExtras.h>

#include <algorithm>

#include "compiler/frontend/relaxng/terms.h"

namespace hedge::compiler::relaxng {
namespace {

using Kinds = std::uint32_t;

template <class... Kind>
constexpr Kinds kinds(Kind... kind) {
  return ((Kinds{1} << static_cast<unsigned>(kind)) | ...);
}

using enum TermKind;

constexpr Kinds whole_texts = kinds(value, data, list);
constexpr Kinds sequences = kinds(group, interleave, one_or_more);

struct Summary {
  Kinds anywhere = 0;
  Kinds in_content = 0;  // not inside an attribute, a list or an exception
  TermId grouped_attribute = none<TermId>;
  TermId unrepeated_wildcard = none<TermId>;
  NameClass attribute_names = {};
};

std::string_view kind_name(TermKind kind) {
  switch (kind) {
    case empty: return "an empty or optional pattern";
    case text: return "text";
    case value: return "a value";
    case data: return "a datatype";
    case list: return "a list";
    case group: return "a group";
    case interleave: return "an interleave";
    default: return "a repetition";
  }
}

class Checker {
 public:
  Checker(const Schema& schema, const Grammar& grammar)
      : terms_(schema.terms), grammar_(grammar), element_names_(terms_.size()) {}

  llvm::Error run(TermId start) {
    for (const TermId id : terms_.ids()) summaries_.add(summarize(id));
    constexpr Kinds not_at_start = ~kinds(element, choice, not_allowed);
    if (const TermId found = find(start, not_at_start); found != none<TermId>) {
      return error_at(terms_[found].location,
                      "{0} is not allowed at the start, which must be an element or a choice of "
                      "elements [RELAX NG 7.1.5]",
                      describe(found));
    }
    for (const TermId id : terms_.ids()) HEDGE_CHECK(check_nested_kinds(id));
    // Inside a list, values may follow each other.
    IndexVector<TermId, bool> is_content(terms_.size(), false);
    for (const Term& term : terms_) {
      if (term.kind == element) mark_content(term.content, is_content);
    }
    for (const TermId id : terms_.ids()) {
      if (is_content[id]) HEDGE_CHECK(check_text_is_whole(terms_[id]));
      HEDGE_CHECK(check_names(terms_[id]));
    }
    return llvm::Error::success();
  }

 private:
  const NameClass& names_of(TermId id) const { return grammar_.name_classes[terms_[id].names]; }

  std::string describe(TermId id) const {
    const TermKind kind = terms_[id].kind;
    if (kind != element && kind != attribute) return std::string(kind_name(kind));
    return compiler::format("{0} '{1}'", kind == element ? "element" : "attribute",
                            names_of(id).describe(grammar_.names));
  }

  Summary summarize(TermId id) const {
    const Term& term = terms_[id];
    Summary summary{kinds(term.kind), kinds(term.kind)};
    const bool is_closed = (kinds(term.kind) & (whole_texts | kinds(attribute))) != 0;
    std::vector<NameClass> attribute_names;
    for (const TermId operand : term.operands) {
      const Summary& inner = summaries_[operand];
      summary.anywhere |= inner.anywhere;
      if (is_closed) continue;
      summary.in_content |= inner.in_content;
      summary.grouped_attribute = std::min(summary.grouped_attribute, inner.grouped_attribute);
      summary.unrepeated_wildcard =
          std::min(summary.unrepeated_wildcard, inner.unrepeated_wildcard);
      if (!inner.attribute_names.empty()) attribute_names.push_back(inner.attribute_names);
    }
    summary.attribute_names = unite_all(attribute_names, grammar_.names);
    if (term.kind == attribute) {
      summary.attribute_names = names_of(id);
      if (!names_of(id).is_finite(grammar_.names)) summary.unrepeated_wildcard = id;
    } else if (term.kind == one_or_more) {
      summary.unrepeated_wildcard = none<TermId>;
    } else if ((term.kind == group || term.kind == interleave) && !attribute_names.empty()) {
      summary.grouped_attribute = id;
    }
    return summary;
  }

  // Follows the first operand that `holds` until a term is of the wanted kinds.
  TermId descend(TermId id, Kinds wanted, llvm::function_ref<bool(TermId)> holds) const {
    if (!holds(id)) return none<TermId>;
    while ((kinds(terms_[id].kind) & wanted) == 0) {
      id = *std::ranges::find_if(terms_[id].operands, holds);
    }
    return id;
  }

  TermId find(TermId root, Kinds wanted, Kinds Summary::* where = &Summary::anywhere) const {
    return descend(root, wanted, [&](TermId id) { return (summaries_[id].*where & wanted) != 0; });
  }

  llvm::Error conflict(TermId at, std::string message, TermId other, const char* note) const {
    return make_error({terms_[at].location,
                       std::move(message),
                       {{terms_[other].location, compiler::format(note, describe(other))}}});
  }

  llvm::Error prohibit(TermId outer, Kinds prohibited, std::string_view section) const {
    const TermId found = find(terms_[outer].operands[0], prohibited);
    if (found == none<TermId>) return llvm::Error::success();
    const std::string where = terms_[outer].kind == data ? "an exception" : describe(outer);
    return conflict(outer,
                    compiler::format("{0} must not contain {1} [RELAX NG {2}]", where,
                                     describe(found), section),
                    found, "{0} is here");
  }

  // Section 7.1.
  llvm::Error check_nested_kinds(TermId id) const {
    const Term& term = terms_[id];
    if (term.kind == attribute) return prohibit(id, kinds(attribute, element), "7.1.1");
    if (term.kind == list) {
      return prohibit(id, kinds(list, element, attribute, text, interleave), "7.1.3");
    }
    if (term.kind == data && !term.operands.empty()) {
      return prohibit(id, ~kinds(data, value, choice), "7.1.4");
    }
    if (term.kind != one_or_more || summaries_[id].grouped_attribute == none<TermId>) {
      return llvm::Error::success();
    }
    const TermId sequence = summaries_[id].grouped_attribute;
    const TermId found = find(sequence, kinds(attribute));
    return conflict(id,
                    compiler::format("{0} that contains {1} must not be repeated [RELAX NG 7.1.2]",
                                     describe(sequence), describe(found)),
                    found, "{0} is here");
  }

  void mark_content(TermId id, IndexVector<TermId, bool>& is_content) const {
    if (is_content[id] || terms_[id].kind == list) return;
    is_content[id] = true;
    for (const TermId operand : terms_[id].operands) mark_content(operand, is_content);
  }

  // Section 7.2.
  llvm::Error check_text_is_whole(const Term& term) const {
    if ((kinds(term.kind) & sequences) == 0) return llvm::Error::success();
    for (const TermId& operand : term.operands) {
      const TermId whole = find(operand, whole_texts, &Summary::in_content);
      if (whole == none<TermId>) continue;
      if (term.kind == one_or_more) {
        return make_error(
            {term.location,
             compiler::format("{0} can be repeated only in a list [RELAX NG 7.2]", describe(whole)),
             {{terms_[whole].location, "it is here"}}});
      }
      for (const TermId& other : term.operands) {
        const TermId beside = find(other, whole_texts | kinds(text, element), &Summary::in_content);
        if (&other == &operand || beside == none<TermId>) continue;
        return conflict(whole,
                        compiler::format("{0} must be the whole content, but stands beside {1} "
                                         "[RELAX NG 7.2]",
                                         describe(whole), describe(beside)),
                        beside, "{0} is here");
      }
    }
    return llvm::Error::success();
  }

  // Sections 7.3 and 7.4.
  llvm::Error check_names(const Term& term) {
    if (term.kind == element) {
      const TermId wildcard = summaries_[term.content].unrepeated_wildcard;
      if (wildcard == none<TermId>) return llvm::Error::success();
      return error_at(terms_[wildcard].location,
                      "an attribute with a wildcard for its name must be repeated [RELAX NG 7.3]");
    }
    if (term.kind != group && term.kind != interleave) return llvm::Error::success();
    HEDGE_CHECK(check_disjoint(term, attribute));
    if (term.kind == group) return llvm::Error::success();
    HEDGE_CHECK(check_disjoint(term, element));
    TermId earlier = none<TermId>;
    for (const TermId operand : term.operands) {
      const TermId found = find(operand, kinds(text), &Summary::in_content);
      if (found == none<TermId>) continue;
      if (earlier != none<TermId>) return overlap(term, "text", earlier, found);
      earlier = found;
    }
    return llvm::Error::success();
  }

  // The names of the attributes, or of the elements, that occur in a term.
  const NameClass& names_in(TermId id, TermKind kind) {
    if (kind == attribute) return summaries_[id].attribute_names;
    if (terms_[id].kind == element) return names_of(id);
    if (!element_names_[id]) element_names_[id] = names_in(terms_[id].operands, kind);
    return *element_names_[id];
  }

  NameClass names_in(std::span<const TermId> ids, TermKind kind) {
    std::vector<NameClass> classes;
    for (const TermId id : ids) {
      if ((summaries_[id].in_content & kinds(kind)) != 0) classes.push_back(names_in(id, kind));
    }
    return unite_all(classes, grammar_.names);
  }

  llvm::Error check_disjoint(const Term& term, TermKind kind) {
    std::vector<TermId> operands = term.operands;
    std::erase_if(operands,
                  [&](TermId id) { return (summaries_[id].in_content & kinds(kind)) == 0; });
    if (operands.size() < 2) return llvm::Error::success();
    return disjoint_union(term, operands, kind).takeError();
  }

  llvm::Expected<NameClass> disjoint_union(const Term& term, std::span<const TermId> operands,
                                           TermKind kind) {
    if (operands.size() == 1) return names_in(operands[0], kind);
    const std::span<const TermId> front = operands.first(operands.size() / 2);
    const std::span<const TermId> back = operands.subspan(front.size());
    HEDGE_TRY(const NameClass left, disjoint_union(term, front, kind));
    HEDGE_TRY(const NameClass right, disjoint_union(term, back, kind));
    const NameClass common = intersect(left, right, grammar_.names);
    if (common.empty()) return unite(left, right, grammar_.names);
    const TermId first = find_named(front, kind, common);
    const TermId second = find_named(back, kind, names_of(first));
    const NameClass shared = intersect(names_of(first), names_of(second), grammar_.names);
    return overlap(term,
                   compiler::format("{0} '{1}'", kind == element ? "element" : "attribute",
                                    shared.describe(grammar_.names)),
                   first, second);
  }

  TermId find_named(std::span<const TermId> roots, TermKind kind, const NameClass& wanted) {
    const auto holds = [&](TermId id) {
      return !intersect(names_in(id, kind), wanted, grammar_.names).empty();
    };
    return descend(*std::ranges::find_if(roots, holds), kinds(kind), holds);
  }

  llvm::Error overlap(const Term& term, std::string_view what, TermId first, TermId second) const {
    const char* message = terms_[first].kind == attribute
                              ? "{0} may occur twice on one element [RELAX NG 7.3]"
                              : "{0} occurs in two operands of an interleave [RELAX NG 7.4]";
    return make_error(
        {term.location,
         compiler::format(message, what),
         {{terms_[first].location, "once here"}, {terms_[second].location, "and again here"}}});
  }

  const IndexVector<TermId, Term>& terms_;
  const Grammar& grammar_;
  IndexVector<TermId, Summary> summaries_;
  IndexVector<TermId, std::optional<NameClass>> element_names_;  // only under interleaves
};

}  // namespace

llvm::Error check_restrictions(const Schema& schema, const Grammar& grammar) {
  return Checker(schema, grammar).run(schema.start);
}

}  // namespace hedge::compiler::relaxng
