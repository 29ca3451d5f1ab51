#include "test/unit/properties/matcher.h"

#include <algorithm>
#include <utility>

#include "runtime/support/characters.h"

namespace hedge::properties {

Matcher::Matcher(const Model& model)
    : model_(model), empty_(terms_.intern({Op::empty})), start_(term_of(model.start)) {
  for (const Rule& rule : model.rules) contents_.push_back(term_of(rule.content));
}

Matcher::TermId Matcher::term_of(const Expression& expression) {
  if (expression.op == Op::empty) return empty_;
  if (expression.operands.empty()) return terms_.intern({expression.op, &expression});
  TermId term = term_of(expression.operands.front());
  if (expression.op == Op::repeat) {
    return terms_.intern({Op::repeat, nullptr, term, {}, expression.min, expression.max});
  }
  for (std::size_t i = 1; i < expression.operands.size(); ++i) {
    term = join(expression.op, term, term_of(expression.operands[i]));
  }
  return term;
}

Matcher::TermId Matcher::join(Op op, TermId left, TermId right) {
  if (op != Op::choice && left == empty_) return right;
  if (op != Op::choice && right == empty_) return left;
  return terms_.intern({op, nullptr, left, right});
}

bool Matcher::is_nullable(TermId id) const {
  const Term& term = terms_[id];
  switch (term.op) {
    case Op::choice: return is_nullable(term.left) || is_nullable(term.right);
    case Op::group:
    case Op::interleave: return is_nullable(term.left) && is_nullable(term.right);
    case Op::repeat: return term.min == 0 || is_nullable(term.left);
    default: return term.op == Op::empty || term.op == Op::text;
  }
}

Matcher::Terms Matcher::derive(TermId id, const Letter& letter) {
  const Term term = terms_[id];
  Terms rest;
  if (term.leaf != nullptr) {
    if (letter.matches(*term.leaf)) rest.insert(term.op == Op::text ? id : empty_);
  } else if (term.op == Op::choice) {
    rest = derive(Terms{term.left, term.right}, letter);
  } else if (term.op == Op::repeat && term.max > 0) {
    Term fewer = term;
    if (fewer.min > 0) --fewer.min;
    if (fewer.max != compiler::unbounded) --fewer.max;
    const TermId again = fewer.max == 0 ? empty_ : terms_.intern(fewer);
    for (const TermId left : derive(term.left, letter)) rest.insert(join(Op::group, left, again));
  } else if (term.op == Op::group || term.op == Op::interleave) {
    for (const TermId left : derive(term.left, letter))
      rest.insert(join(term.op, left, term.right));
    const bool keeps_left = term.op == Op::interleave || letter.is_attribute;
    if (!keeps_left && !is_nullable(term.left)) return rest;
    for (const TermId right : derive(term.right, letter)) {
      rest.insert(keeps_left ? join(term.op, term.left, right) : right);
    }
  }
  return rest;
}

Matcher::Terms Matcher::derive(const Terms& terms, const Letter& letter) {
  Terms rest;
  for (const TermId term : terms) rest.merge(derive(term, letter));
  return rest;
}

bool Matcher::may_end(const Terms& terms) const {
  return std::ranges::any_of(terms, [&](TermId term) { return is_nullable(term); });
}

Matcher::Letter Matcher::child_letter(Rules rules) {
  return {[rules = std::move(rules)](const Expression& leaf) {
    return leaf.op == Op::element && rules.contains(leaf.rule);
  }};
}

Matcher::Rules Matcher::rules_of(const Node& element) {
  std::vector<Letter> word;
  for (const auto& attribute : element.attributes) {
    const auto matches = [&](const Expression& leaf) {
      return leaf.op == Op::attribute && leaf.names.contains(attribute.first) &&
             accepts(leaf.value, attribute.second);
    };
    word.push_back({matches, true});
  }
  const std::size_t attribute_count = word.size();
  bool after_text = false;  // texts that stand side by side are one
  for (const Node& child : element.children) {
    if (!child.is_text()) {
      word.push_back(child_letter(rules_of(child)));
      after_text = false;
    } else if (!is_blank(child.text) && !std::exchange(after_text, true)) {
      word.push_back({[](const Expression& leaf) { return leaf.op == Op::text; }});
    }
  }
  const Letter whole_text{[&](const Expression& leaf) {
    return leaf.op == Op::value && accepts(leaf.value, element.whole_text());
  }};

  Rules rules;
  for (std::size_t rule = 0; rule < contents_.size(); ++rule) {
    if (!model_.rules[rule].names.contains(element.name)) continue;
    Terms terms{contents_[rule]};
    for (std::size_t i = 0; i < attribute_count; ++i) terms = derive(terms, word[i]);
    if (!element.has_elements() && may_end(derive(terms, whole_text))) rules.insert(rule);
    for (std::size_t i = attribute_count; i < word.size(); ++i) terms = derive(terms, word[i]);
    if (may_end(terms)) rules.insert(rule);
  }
  return rules;
}

bool Matcher::is_valid(const Node& root) {
  return may_end(derive(start_, child_letter(rules_of(root))));
}

}  // namespace hedge::properties
