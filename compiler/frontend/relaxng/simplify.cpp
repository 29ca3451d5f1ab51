// Replaces references by what they name, and removes `notAllowed` and `empty` exactly as far as
// the specification does: section 7 applies to what is left, so simplifying more would accept
// schemas that are wrong. Tests: test/relaxng/grammars.test, test/relaxng/restrictions.test.
#include <algorithm>

#include "compiler/frontend/relaxng/terms.h"
#include "compiler/source/nesting.h"

namespace hedge::compiler::relaxng {
namespace {

class Simplifier {
 public:
  Simplifier(const Schema& input, const Sources& sources)
      : input_(input),
        sources_(sources),
        results_(input.terms.size(), none<TermId>),
        is_open_(input.terms.size(), false) {}

  llvm::Expected<Schema> run() {
    HEDGE_TRY(output_.start, visit(input_.start, 0));
    // An element's content waits its turn, so the depth is that of one content model.
    for (std::size_t i = 0; i < elements_.size(); ++i) {
      const TermId element = elements_[i];
      HEDGE_TRY(const TermId content, visit(output_.terms[element].content, 0));
      output_.terms[element].content = content;
    }
    return std::move(output_);
  }

 private:
  llvm::Expected<TermId> visit(TermId id, std::uint32_t depth) {
    if (results_[id] != none<TermId>) return results_[id];
    const Term& term = input_.terms[id];
    HEDGE_CHECK(check_nesting(sources_, depth, term.location));
    if (term.kind == TermKind::definition && is_open_[id]) {
      return error_at(term.location,
                      "'{0}' refers to itself with no element in between [RELAX NG 4.19]",
                      term.label.empty() ? "start" : term.label);
    }
    is_open_[id] = true;
    std::vector<TermId> operands;
    for (const TermId operand : term.operands) {
      HEDGE_TRY(const TermId result, visit(operand, depth + 1));
      operands.push_back(result);
    }
    const TermId result = results_[id] = rewrite(term, std::move(operands));
    // A chain of references that is visited from its far end never gets deep here, but it would in
    // a later pass, so its depth is checked too.
    HEDGE_CHECK(check_nesting(sources_, heights_[result], term.location));
    return result;
  }

  TermId rewrite(const Term& term, std::vector<TermId> operands) {
    if (term.kind == TermKind::definition) return operands[0];
    if (operands.empty()) return add(term, {});
    const auto has_kind = [this](TermKind kind) {
      return [this, kind](TermId id) { return output_.terms[id].kind == kind; };
    };
    const TermId first = operands[0];
    if (term.kind == TermKind::choice || term.kind == TermKind::data) {
      std::erase_if(operands, has_kind(TermKind::not_allowed));
    } else if (const auto failing = std::ranges::find_if(operands, has_kind(TermKind::not_allowed));
               failing != operands.end()) {
      return *failing;
    }
    switch (term.kind) {
      case TermKind::choice:
        if (operands.empty()) return first;
        if (std::ranges::all_of(operands, has_kind(TermKind::empty))) return operands[0];
        break;
      case TermKind::group:
      case TermKind::interleave:
        std::erase_if(operands, has_kind(TermKind::empty));
        if (operands.empty()) return first;
        break;
      case TermKind::one_or_more:
        if (has_kind(TermKind::empty)(first)) return first;
        [[fallthrough]];
      default: return add(term, std::move(operands));
    }
    return operands.size() == 1 ? operands[0] : add(term, std::move(operands));
  }

  TermId add(const Term& like, std::vector<TermId> operands) {
    std::uint32_t height = 0;
    for (const TermId operand : operands) height = std::max(height, heights_[operand] + 1);
    heights_.add(height);
    const TermId id = output_.terms.add(like);
    output_.terms[id].operands = std::move(operands);
    if (like.kind == TermKind::element) elements_.push_back(id);
    return id;
  }

  const Schema& input_;
  const Sources& sources_;
  IndexVector<TermId, TermId> results_;
  IndexVector<TermId, bool> is_open_;
  Schema output_;
  IndexVector<TermId, std::uint32_t> heights_;
  std::vector<TermId> elements_;
};

Schema drop_unreachable(Schema schema) {
  IndexVector<TermId, bool> is_reached(schema.terms.size(), false);
  for (std::vector<TermId> pending = {schema.start}; !pending.empty();) {
    const TermId id = pending.back();
    pending.pop_back();
    if (is_reached[id]) continue;
    is_reached[id] = true;
    const Term& term = schema.terms[id];
    pending.insert(pending.end(), term.operands.begin(), term.operands.end());
    if (term.kind == TermKind::element) pending.push_back(term.content);
  }
  Schema result;
  IndexVector<TermId, TermId> new_ids;
  for (const TermId id : schema.terms.ids()) {
    new_ids.add(is_reached[id] ? result.terms.add(std::move(schema.terms[id])) : none<TermId>);
  }
  for (Term& term : result.terms) {
    for (TermId& operand : term.operands) operand = new_ids[operand];
    if (term.kind == TermKind::element) term.content = new_ids[term.content];
  }
  result.start = new_ids[schema.start];
  return result;
}

}  // namespace

llvm::Expected<Schema> simplify(const Schema& schema, const Sources& sources) {
  HEDGE_TRY(Schema simple, Simplifier(schema, sources).run());
  return drop_unreachable(std::move(simple));
}

}  // namespace hedge::compiler::relaxng
