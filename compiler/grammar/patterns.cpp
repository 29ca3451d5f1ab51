#include "compiler/grammar/patterns.h"

#include <llvm/ADT/Hashing.h>
#include <llvm/Support/MathExtras.h>

#include <algorithm>

#include "compiler/support/sorted.h"

namespace hedge::compiler {
namespace {

// Flattening copies operands, and groups that share operands could double at each level.
constexpr std::size_t longest_flattened = 64;

std::size_t hash_of(const Pattern& pattern) {
  return llvm::hash_combine(
      pattern.kind, llvm::hash_combine_range(pattern.operands.begin(), pattern.operands.end()),
      pattern.definition, pattern.value, pattern.names, pattern.formula, pattern.min, pattern.max);
}

// No document has so many children that a product past 64 bits differs from `unbounded`.
std::uint64_t times(std::uint64_t a, std::uint64_t b) {
  std::uint64_t product = 0;
  return __builtin_mul_overflow(a, b, &product) ? unbounded : product;
}

}  // namespace

Patterns::Patterns() {
  intern({PatternKind::not_allowed});
  intern({PatternKind::empty});
  intern({PatternKind::text});
  intern({PatternKind::some_text});
}

PatternId Patterns::intern(Pattern pattern) {
  const std::size_t hash = hash_of(pattern);
  for (auto [entry, end] = by_hash_.equal_range(hash); entry != end; ++entry) {
    if ((*this)[entry->second] == pattern) return entry->second;
  }
  const auto nullable = [&](PatternId operand) { return is_nullable(operand); };
  Facts facts{pattern.kind == PatternKind::empty || pattern.kind == PatternKind::text,
              pattern.kind == PatternKind::attribute, pattern.kind == PatternKind::value, 1};
  if (pattern.kind == PatternKind::choice) {
    facts.nullable = std::ranges::any_of(pattern.operands, nullable);
  } else if (!pattern.operands.empty()) {
    facts.nullable = std::ranges::all_of(pattern.operands, nullable) ||
                     (pattern.kind == PatternKind::repeat && pattern.min == 0);
  }
  for (const PatternId operand : pattern.operands) {
    facts.has_attributes |= has_attributes(operand);
    facts.has_value |= has_value(operand);
    facts.written_size = llvm::SaturatingAdd(facts.written_size, written_size(operand));
  }
  patterns_.push_back(std::move(pattern));
  return by_hash_.emplace(hash, facts_.add(facts))->second;
}

PatternId Patterns::value(ValueTypeId type) {
  return intern({.kind = PatternKind::value, .value = type});
}

PatternId Patterns::attribute(NameClassId names, ValueTypeId type,
                              std::optional<std::string> default_value) {
  return intern({.kind = PatternKind::attribute,
                 .value = type,
                 .names = names,
                 .default_value = std::move(default_value)});
}

PatternId Patterns::element(DefinitionId definition) {
  return intern({.kind = PatternKind::element, .definition = definition});
}

PatternId Patterns::condition(FormulaId formula) {
  return intern({.kind = PatternKind::condition, .formula = formula});
}

PatternId Patterns::choice(std::vector<PatternId> operands) {
  std::vector<PatternId> flat;
  for (const PatternId operand : operands) {
    const Pattern& pattern = (*this)[operand];
    if (pattern.kind == PatternKind::choice) {
      flat.insert(flat.end(), pattern.operands.begin(), pattern.operands.end());
    } else if (operand != not_allowed_pattern) {
      flat.push_back(operand);
    }
  }
  sort_unique(flat);
  if (flat.empty()) return not_allowed_pattern;
  if (flat[0] == empty_pattern &&
      std::any_of(flat.begin() + 1, flat.end(), [&](PatternId id) { return is_nullable(id); })) {
    flat.erase(flat.begin());
  }
  if (flat.size() == 1) return flat[0];
  const Pattern& last = (*this)[flat.back()];
  if (flat.size() == 2 && flat[0] == empty_pattern && last.kind == PatternKind::repeat &&
      last.min == 1) {
    return repeat(last.operands[0], 0, last.max);
  }
  return intern({PatternKind::choice, std::move(flat)});
}

PatternId Patterns::join(PatternKind kind, std::vector<PatternId> operands) {
  std::vector<PatternId> flat;
  for (const PatternId operand : operands) {
    if (operand == not_allowed_pattern) return not_allowed_pattern;
    const Pattern& pattern = (*this)[operand];
    if (pattern.kind == kind && pattern.operands.size() <= longest_flattened) {
      flat.insert(flat.end(), pattern.operands.begin(), pattern.operands.end());
    } else if (operand != empty_pattern) {
      flat.push_back(operand);
    }
  }
  if (kind == PatternKind::interleave) std::ranges::sort(flat);
  const auto both_text = [](PatternId a, PatternId b) { return a == text_pattern && a == b; };
  flat.erase(std::unique(flat.begin(), flat.end(), both_text), flat.end());
  if (kind == PatternKind::group) count_equal_neighbours(flat);
  if (flat.empty()) return empty_pattern;
  return flat.size() == 1 ? flat[0] : intern({kind, std::move(flat)});
}

// A large operand that stands several times in a row becomes a repeat, and so one counter.
void Patterns::count_equal_neighbours(std::vector<PatternId>& group) {
  std::size_t kept = 0;
  for (std::size_t first = 0, end = 0; first < group.size(); first = end) {
    const PatternId operand = group[first];
    const bool is_large = written_size(operand) > longest_flattened && !has_attributes(operand);
    for (end = first + 1; is_large && end < group.size() && group[end] == operand;) ++end;
    group[kept++] = repeat(operand, end - first, end - first);
  }
  group.resize(kept);
}

PatternId Patterns::group(std::vector<PatternId> operands) {
  return join(PatternKind::group, std::move(operands));
}

PatternId Patterns::interleave(std::vector<PatternId> operands) {
  return join(PatternKind::interleave, std::move(operands));
}

PatternId Patterns::repeat(PatternId body, std::uint64_t min, std::uint64_t max) {
  if (min > max) return not_allowed_pattern;
  if (max == 0 || body == empty_pattern) return empty_pattern;
  if (body == not_allowed_pattern) return min == 0 ? empty_pattern : not_allowed_pattern;
  if (body == text_pattern) return body;
  if (max == 1) return min == 0 ? optional(body) : body;
  if (is_nullable(body)) min = 0;
  const Pattern& inner = (*this)[body];
  if (inner.kind == PatternKind::choice && inner.operands[0] == empty_pattern) {
    return repeat(choice({inner.operands.begin() + 1, inner.operands.end()}), 0, max);
  }
  if (inner.kind == PatternKind::repeat) {
    if (const PatternId one = repeat_of_repeat(inner, min, max); one != none<PatternId>) return one;
  }
  return intern({.kind = PatternKind::repeat, .operands = {body}, .min = min, .max = max});
}

// (p{a,b}){c,d} is p{ac,bd} if the counts of c and of c + 1 rounds leave no hole between them.
PatternId Patterns::repeat_of_repeat(const Pattern& inner, std::uint64_t min, std::uint64_t max) {
  const std::uint64_t least = times(inner.min, min);
  if (least == unbounded) return none<PatternId>;
  const bool contiguous =
      min == max || inner.min <= 1 || times(min, inner.max - inner.min) >= inner.min - 1;
  return contiguous ? repeat(inner.operands[0], least, times(inner.max, max)) : none<PatternId>;
}

PatternId Patterns::rebuild(const Pattern& like, std::vector<PatternId> operands) {
  switch (like.kind) {
    case PatternKind::choice: return choice(std::move(operands));
    case PatternKind::group:
    case PatternKind::interleave: return join(like.kind, std::move(operands));
    case PatternKind::repeat: return repeat(operands[0], like.min, like.max);
    default: return intern(like);
  }
}

}  // namespace hedge::compiler
