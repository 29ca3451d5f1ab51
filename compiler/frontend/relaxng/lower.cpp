// From the simplified schema to the grammar. An element pattern becomes a definition, and whatever
// matches one whole text becomes one value type: an attribute's content, a list, or a choice of
// datatypes and values. Tests: test/relaxng/datatypes.test, test/relaxng/patterns.test.
#include <llvm/ADT/DenseSet.h>

#include <algorithm>

#include "compiler/frontend/relaxng/terms.h"
#include "compiler/source/nesting.h"

namespace hedge::compiler::relaxng {
namespace {

// The alternatives of a choice of texts.
struct Alternatives {
  std::vector<ValueTypeId> types;
  bool has_any_text = false;
  llvm::DenseSet<std::uint32_t> seen;
};

class Lowering {
 public:
  Lowering(const Schema& schema, const Sources& sources, bool id_checks, Grammar& grammar)
      : terms_(schema.terms),
        sources_(sources),
        id_checks_(id_checks),
        grammar_(grammar),
        patterns_(terms_.size(), none<PatternId>),
        types_(terms_.size(), none<ValueTypeId>) {}

  llvm::Error run(TermId start) {
    for (const Term& term : terms_) is_value_.add(is_value(term));
    HEDGE_TRY(grammar_.start, pattern(start));
    for (std::size_t i = 0; i < contents_.size(); ++i) {
      const auto [definition, content] = contents_[i];
      HEDGE_TRY(const PatternId lowered, pattern(content));
      grammar_.definitions[definition].content = lowered;
    }
    return llvm::Error::success();
  }

 private:
  bool is_value(const Term& term) const {
    if (term.kind == TermKind::choice) {
      return std::ranges::all_of(term.operands, [&](TermId id) { return is_value_[id]; });
    }
    return term.kind == TermKind::value || term.kind == TermKind::data ||
           term.kind == TermKind::list;
  }

  llvm::Expected<PatternId> pattern(TermId id) {
    if (patterns_[id] == none<PatternId>) {
      HEDGE_TRY(patterns_[id], build_pattern(id));
    }
    return patterns_[id];
  }

  llvm::Expected<PatternId> build_pattern(TermId id) {
    const Term& term = terms_[id];
    if (is_value_[id]) {
      HEDGE_TRY(const ValueTypeId type, type_of(id));
      return grammar_.patterns.value(type);
    }
    switch (term.kind) {
      case TermKind::not_allowed: return not_allowed_pattern;
      case TermKind::empty: return empty_pattern;
      case TermKind::text: return text_pattern;
      case TermKind::element: return element(term);
      case TermKind::attribute: {
        HEDGE_TRY(const ValueTypeId type, type_of(term.operands[0]));
        return grammar_.patterns.attribute(term.names, type);
      }
      default: return combination(term);
    }
  }

  PatternId element(const Term& term) {
    const DefinitionId id = grammar_.definitions.add(
        {.label = term.label, .names = term.names, .location = term.location});
    contents_.emplace_back(id, term.content);
    return grammar_.patterns.element(id);
  }

  llvm::Expected<PatternId> combination(const Term& term) {
    Patterns& patterns = grammar_.patterns;
    std::vector<PatternId> operands;
    std::vector<TermId> values;
    for (const TermId operand : term.operands) {
      if (term.kind == TermKind::choice && is_value_[operand]) {
        values.push_back(operand);
        continue;
      }
      HEDGE_TRY(const PatternId lowered, pattern(operand));
      operands.push_back(lowered);
    }
    if (!values.empty()) {
      HEDGE_TRY(const ValueTypeId type, union_of(values));
      operands.push_back(patterns.value(type));
    }
    if (term.kind == TermKind::choice) return patterns.choice(std::move(operands));
    if (term.kind == TermKind::group) return patterns.group(std::move(operands));
    if (term.kind == TermKind::interleave) return patterns.interleave(std::move(operands));
    return patterns.repeat(operands[0], 1, unbounded);
  }

  // The texts that a term matches as the content of an attribute.
  llvm::Expected<ValueTypeId> type_of(TermId id) {
    if (types_[id] == none<ValueTypeId>) {
      HEDGE_TRY(types_[id], build_type(id));
    }
    return types_[id];
  }

  llvm::Expected<ValueTypeId> build_type(TermId id) {
    const Term& term = terms_[id];
    ValueTypes& values = grammar_.values;
    if (term.kind == TermKind::choice) return union_of({&id, 1});
    if (term.kind == TermKind::empty) return values.blank_text();
    if (term.kind == TermKind::list) return list_type(term);
    // What else the restrictions leave is text, alone or in a sequence with more optional text.
    if (!is_value_[id]) return values.any_text();
    const bool drops_ids = !id_checks_ && term.id_type != IdType::no_id;
    const ValueTypeId type = drops_ids ? values.without_ids(term.type) : term.type;
    if (term.operands.empty()) return type;
    HEDGE_TRY(const ValueTypeId excluded, type_of(term.operands[0]));
    return values.except(type, excluded);
  }

  llvm::Expected<ValueTypeId> union_of(std::span<const TermId> ids) {
    Alternatives alternatives;
    for (const TermId id : ids) HEDGE_CHECK(gather(id, alternatives));
    if (alternatives.has_any_text) return grammar_.values.any_text();
    const std::vector<ValueTypeId>& members = alternatives.types;
    return members.size() == 1 ? members[0] : grammar_.values.union_of(members);
  }

  llvm::Error gather(TermId id, Alternatives& alternatives) {
    const Term& term = terms_[id];
    if (!alternatives.seen.insert(index_of(id)).second) return llvm::Error::success();
    if (term.kind == TermKind::choice) {
      for (const TermId operand : term.operands) HEDGE_CHECK(gather(operand, alternatives));
    } else if (is_value_[id] || term.kind == TermKind::empty) {
      HEDGE_TRY(const ValueTypeId type, type_of(id));
      alternatives.types.push_back(type);
    } else {
      alternatives.has_any_text = true;
    }
    return llvm::Error::success();
  }

  llvm::Expected<ValueTypeId> list_type(const Term& list) {
    HEDGE_TRY(const TokenPattern tokens, token_pattern(list.operands[0]));
    return grammar_.values.tokens(tokens);
  }

  // A token pattern is a tree, so here alone a definition is copied for each use.
  llvm::Expected<TokenPattern> token_pattern(TermId id) {
    const Term& term = terms_[id];
    HEDGE_CHECK(check_copies(sources_, ++token_count_, term.location));
    if (is_value_[id]) {
      HEDGE_TRY(const ValueTypeId type, type_of(id));
      return TokenPattern{TokenPattern::Kind::token, type};
    }
    TokenPattern result{TokenPattern::Kind::sequence};
    if (term.kind == TermKind::choice) result.kind = TokenPattern::Kind::choice;
    if (term.kind == TermKind::one_or_more) result.kind = TokenPattern::Kind::one_or_more;
    for (const TermId operand : term.operands) {
      HEDGE_TRY(TokenPattern lowered, token_pattern(operand));
      result.operands.push_back(std::move(lowered));
    }
    return result;
  }

  const IndexVector<TermId, Term>& terms_;
  const Sources& sources_;
  bool id_checks_;
  Grammar& grammar_;
  IndexVector<TermId, bool> is_value_;
  IndexVector<TermId, PatternId> patterns_;
  IndexVector<TermId, ValueTypeId> types_;
  std::vector<std::pair<DefinitionId, TermId>> contents_;
  std::size_t token_count_ = 0;
};

}  // namespace

llvm::Error lower(const Schema& schema, const Sources& sources, bool id_checks, Grammar& grammar) {
  return Lowering(schema, sources, id_checks, grammar).run(schema.start);
}

}  // namespace hedge::compiler::relaxng
