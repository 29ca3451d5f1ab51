#include "compiler/automata/stepwise/content_size.h"

#include <llvm/ADT/DenseMap.h>

#include <algorithm>
#include <set>
#include <utility>

#include "compiler/automata/stepwise/content_automaton.h"
#include "compiler/support/setting.h"

namespace hedge::compiler {
namespace {

constexpr std::uint64_t parts_per_level = 1000;
constexpr std::uint64_t moves_per_part = 4;
// Moves are at most the square of the parts, so a smaller content is not worth measuring.
constexpr std::uint32_t least_measured = 2000;

// Counts as the automaton's construction builds: a pattern once for each distinct continuation.
class PartCounter {
 public:
  PartCounter(const Patterns& patterns, std::uint64_t limit) : patterns_(patterns), limit_(limit) {}

  bool fits(PatternId content) {
    parts_.clear();
    visit(content, 0);
    return parts_.size() <= limit_;
  }

 private:
  std::uint32_t visit(PatternId id, std::uint32_t next) {
    if (parts_.size() > limit_) return next;
    const auto [entry, added] = parts_.try_emplace({index_of(id), next}, parts_.size() + 1);
    const std::uint32_t part = entry->second;
    if (!added) return part;
    const Pattern& pattern = patterns_[id];
    for (std::size_t i = pattern.operands.size(); i-- > 0;) {
      const bool goes_on =
          pattern.kind == PatternKind::choice || pattern.kind == PatternKind::group;
      const std::uint32_t first = visit(pattern.operands[i], goes_on ? next : part);
      if (pattern.kind == PatternKind::group) next = first;
    }
    return part;
  }

  const Patterns& patterns_;
  std::uint64_t limit_;
  llvm::DenseMap<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> parts_;
};

llvm::Error too_large(Location location, const std::string& what) {
  return make_error({.location = location,
                     .message = what + "; " + setting("max_nesting") + " raises the limit",
                     .is_limit = true});
}

}  // namespace

llvm::Error check_content_size(const Grammar& grammar, std::uint32_t max_nesting) {
  const std::uint64_t limit = std::min<std::uint64_t>(max_nesting * parts_per_level, INT32_MAX);
  PartCounter counter(grammar.patterns, limit);
  Formulas formulas;
  ContentContext context{grammar.patterns, formulas, limit * moves_per_part};
  std::set<PatternId> measured;
  const auto check = [&](PatternId content, Location location,
                         const std::string& label) -> llvm::Error {
    const std::uint32_t size = grammar.patterns.written_size(content);
    if (size > limit && !counter.fits(content)) {
      return too_large(location, format("written out, the content of '{0}' has more than {1} parts",
                                        label, limit));
    }
    if (size >= least_measured && measured.insert(content).second) {
      build_content_automaton(content, context);
    }
    if (context.moves_left != 0) return llvm::Error::success();
    return too_large(location, format("the content of '{0}' takes the schema past {1} transitions",
                                      label, limit * moves_per_part));
  };
  for (const Definition& definition : grammar.definitions) {
    HEDGE_CHECK(check(definition.content, definition.location, definition.label));
  }
  for (const std::vector<NamedContent>& selector : grammar.selectors) {
    for (const NamedContent& named : selector) {
      HEDGE_CHECK(check(named.content, {}, grammar.names.local(named.type_name)));
    }
  }
  return check(grammar.start, {}, "start");
}

}  // namespace hedge::compiler
