#include "compiler/terms/derivatives.h"

#include "compiler/support/sorted.h"

namespace hedge::compiler::terms {

PatternId Derivatives::after(PatternId content, PatternId leaf) {
  if (patterns_[content].operands.empty()) {
    if (leaf == text_pattern) {
      return content == text_pattern || content == some_text_pattern ? text_pattern
                                                                     : not_allowed_pattern;
    }
    return content == leaf ? empty_pattern : not_allowed_pattern;
  }
  if (leaf != text_pattern && !sorted_contains(first(content), patterns_[leaf].definition)) {
    return not_allowed_pattern;
  }
  const auto known = known_.find({content, leaf});
  if (known != known_.end()) return known->second;
  const PatternId rest = derive(content, leaf);
  return known_[{content, leaf}] = rest;
}

PatternId Derivatives::after(PatternId content, const std::vector<DefinitionId>& child) {
  std::vector<PatternId> rests;
  rests.reserve(child.size());
  for (const DefinitionId id : child) rests.push_back(after(content, patterns_.element(id)));
  return patterns_.choice(std::move(rests));
}

PatternId Derivatives::derive(PatternId content, PatternId leaf) {
  const Pattern& pattern = patterns_[content];
  const std::vector<PatternId>& operands = pattern.operands;
  std::vector<PatternId> rests;
  for (auto operand = operands.begin(); operand != operands.end(); ++operand) {
    const PatternId rest = after(*operand, leaf);
    if (rest == not_allowed_pattern || pattern.kind == PatternKind::choice) {
      rests.push_back(rest);
    } else if (pattern.kind == PatternKind::repeat) {
      const PatternId more = patterns_.repeat(*operand, pattern.min - (pattern.min != 0),
                                              pattern.max - (pattern.max != unbounded));
      rests.push_back(patterns_.group({rest, more}));
    } else {
      const auto kept = pattern.kind == PatternKind::group ? operand : operands.begin();
      std::vector<PatternId> parts(kept, operands.end());
      parts[operand - kept] = rest;
      rests.push_back(patterns_.rebuild(pattern, std::move(parts)));
    }
    if (pattern.kind == PatternKind::group && !patterns_.is_nullable(*operand)) break;
  }
  return patterns_.choice(std::move(rests));
}

const std::vector<DefinitionId>& Derivatives::first(PatternId content) {
  if (const auto known = firsts_.find(content); known != firsts_.end()) return known->second;
  const Pattern& pattern = patterns_[content];
  std::vector<DefinitionId> found;
  if (pattern.kind == PatternKind::element) found.push_back(pattern.definition);
  for (const PatternId operand : pattern.operands) {
    append_all(found, first(operand));
    if (pattern.kind == PatternKind::group && !patterns_.is_nullable(operand)) break;
  }
  sort_unique(found);
  return firsts_[content] = std::move(found);
}

}  // namespace hedge::compiler::terms
