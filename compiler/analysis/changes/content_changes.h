// What one content allows and the contents of its counterparts do not, in the terms that the author
// used: names, counts, order and value types. The changes are read off the patterns, so a count of
// a million is compared as a number. Cost: linear in the patterns, for each example that is built.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "compiler/analysis/changes/wording.h"

namespace hedge::compiler {

struct ContentChange {
  enum class Topic : std::uint8_t { children, attributes, values };
  Topic topic;
  std::string subject;    // "'sku'" or "attribute 'unit'"; empty for the element's own text
  std::string predicate;  // "is now required"
  NameId name = none<NameId>;
  DefinitionId child = none<DefinitionId>;
  // The one type that has become another, in the own content and in the counterpart.
  ValueTypeId own_type = none<ValueTypeId>;
  ValueTypeId other_type = none<ValueTypeId>;
  // A gain that is only the other face of a loss: a new child that is also required.
  bool is_implied = false;

  std::optional<Node> example = {};  // an element that only the own content accepts
  Goal goal = {};                    // that the example was built for
  bool is_too_large = false;         // to have an example
};

struct ContentChangeOptions {
  Sense sense;
  std::size_t most_changes;
  std::size_t most_examples;  // later changes come without
  Cost largest_example;
};

std::vector<ContentChange> find_content_changes(Generator& generator, const Opening& opening,
                                                const std::vector<PatternId>& counterparts,
                                                const ContentChangeOptions& options);

}  // namespace hedge::compiler
