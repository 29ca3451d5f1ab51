#include "compiler/analysis/documents/readings.h"

#include <algorithm>
#include <iterator>

#include "compiler/grammar/pattern_walks.h"
#include "compiler/support/sorted.h"
#include "runtime/values/value_checker.h"

namespace hedge::compiler {
namespace {

// Whether an attribute of this name, with any value, can be added to whatever the pattern matches.
bool takes_freely(const Grammar& grammar, PatternId id, NameId name, bool is_optional = false) {
  if (!grammar.patterns.has_attributes(id)) return false;
  const Pattern& pattern = grammar.patterns[id];
  const auto some_operand = [&](bool optional) {
    return std::ranges::any_of(pattern.operands, [&](PatternId operand) {
      return takes_freely(grammar, operand, name, optional);
    });
  };
  switch (pattern.kind) {
    case PatternKind::attribute:
      return is_optional && has_name(grammar, pattern.names, name) &&
             accepts_any_text(grammar.values.tables(), pattern.value);
    case PatternKind::repeat: return some_operand(true);
    case PatternKind::choice:
      if (is_optional || (pattern.operands.size() == 2 && pattern.operands[0] == empty_pattern)) {
        return some_operand(true);
      }
      return std::ranges::all_of(pattern.operands, [&](PatternId operand) {
        return takes_freely(grammar, operand, name);
      });
    default: return !is_optional && some_operand(false);
  }
}

class Readings {
 public:
  Readings(const Grammar& grammar, const Universe& universe, DefinitionId own)
      : grammar_(grammar), universe_(universe), own_(own) {}

  std::vector<Reading> run(std::span<const DefinitionId> candidates) {
    const NameClassId names = grammar_.definitions[own_].names;
    std::vector<NameClassId> classes{names};
    if (!grammar_.name_classes[names].is_finite(grammar_.names)) {
      std::ranges::copy(names_of(grammar_, candidates), std::back_inserter(classes));
    }
    for (const NameId name : keys_of(grammar_, classes)) {
      if (!has_name(grammar_, names, name)) continue;
      std::vector<DefinitionId> rivals;
      std::ranges::copy_if(candidates, std::back_inserter(rivals), [&](DefinitionId id) {
        return has_name(grammar_, grammar_.definitions[id].names, name);
      });
      add_name(name, rivals);
    }
    return std::move(readings_);
  }

 private:
  bool has_selector(DefinitionId id) const {
    return grammar_.definitions[id].selector != none<SelectorId>;
  }
  NameId xsi_type() const { return grammar_.names.find(xsi_uri, "type"); }

  void add_name(NameId name, const std::vector<DefinitionId>& rivals) {
    for (const Shape& shape : shapes_of(grammar_, own_)) {
      if (shape.content == not_allowed_pattern) continue;
      if (shape.xsi_type != none<NameId> && !universe_.xsi_types) break;
      Reading reading{own_, name, shape};
      reading.had_rivals = !rivals.empty();
      for (const DefinitionId rival : rivals) add_rival(reading, rival);
      readings_.push_back(reading);
      const std::size_t count = reading.rivals.size();
      if (!has_selector(own_)) add_hidden_attributes(reading);
      add_nil(reading);
      if (universe_.markup) add_markup(reading);
      if (reading.rivals.size() < count) readings_.push_back(std::move(reading));
    }
  }

  void add_rival(Reading& reading, DefinitionId id) const {
    const Definition& rival = grammar_.definitions[id];
    const NameId type = reading.shape.xsi_type;
    if (type == none<NameId> || !has_selector(id)) {
      if (rival.content == not_allowed_pattern) return;
      if (type != none<NameId> && !takes_freely(grammar_, rival.content, xsi_type())) return;
      return reading.rivals.push_back({id, rival.content, rival.spacing});
    }
    const std::vector<NamedContent>& selector = grammar_.selectors[rival.selector];
    const auto named = std::ranges::lower_bound(selector, type, {}, &NamedContent::type_name);
    if (named != selector.end() && named->type_name == type &&
        named->content != not_allowed_pattern) {
      reading.rivals.push_back({id, named->content, Spacing::any});
    }
  }

  // Removes the rivals for which `minds` holds, and says whether there were any.
  template <class Predicate>
  static bool lose(Reading& reading, Predicate minds) {
    return std::erase_if(reading.rivals, minds) != 0;
  }

  // To the own side xsi:type is an attribute like any other, and may name no type.
  void add_hidden_attributes(Reading& reading) const {
    const auto selects = [&](const Rival& rival) { return has_selector(rival.definition); };
    if (!universe_.xsi_types || std::ranges::none_of(reading.rivals, selects) ||
        !mentions_attribute(grammar_, reading.shape.content, xsi_type())) {
      return;
    }
    lose(reading, selects);
    reading.attributes.push_back({xsi_type(), {.literal = {"no-such-type"}}});
  }

  // On an undeclared element of XSD, xsi:nil is any boolean and the content does not see it.
  void add_nil(Reading& reading) const {
    const NameId nil = grammar_.names.find(xsi_uri, "nil");
    const bool is_undeclared = grammar_.definitions[own_].is_undeclared;
    const auto minds = [&](const Rival& rival) {
      if (grammar_.definitions[rival.definition].is_undeclared == is_undeclared) return false;
      return is_undeclared ? !takes_freely(grammar_, rival.content, nil)
                           : takes_freely(grammar_, reading.shape.content, nil);
    };
    if (lose(reading, minds))
      reading.attributes.push_back({nil, {.literal = {is_undeclared ? "true" : "maybe"}}});
  }

  void add_markup(Reading& reading) const {
    const Spacing spacing = reading.shape.spacing;
    reading.markup.comment = spacing != Spacing::nothing && lose(reading, [](const Rival& rival) {
                               return rival.spacing == Spacing::nothing;
                             });
    reading.markup.cdata = spacing == Spacing::any && lose(reading, [](const Rival& rival) {
                             return rival.spacing == Spacing::plain;
                           });
    if (!has_selector(own_)) return;
    for (const tables::GlobalAttribute& hint : grammar_.global_attributes) {
      const auto minds = [&](const Rival& rival) {
        return !has_selector(rival.definition) && !takes_freely(grammar_, rival.content, hint.name);
      };
      if (lose(reading, minds)) reading.attributes.push_back({hint.name, {hint.type}});
    }
  }

  const Grammar& grammar_;
  const Universe& universe_;
  DefinitionId own_;
  std::vector<Reading> readings_;
};

}  // namespace

Cost Reading::cost(const Names& names) const {
  // An element that has nothing but its xsi:type to go by is the oddest.
  const Cost type = shape.xsi_type == none<NameId> ? 0 : names.is_wildcard(name) ? 2 : 1;
  return element_cost + (type + (is_marked() ? 1 : 0)) * oddity_cost;
}

std::vector<Reading> readings_of(const Grammar& grammar, const Universe& universe,
                                 DefinitionId definition,
                                 std::span<const DefinitionId> candidates) {
  return Readings(grammar, universe, definition).run(candidates);
}

Node start_element(const Reading& reading) {
  return {.name = reading.name,
          .definition = reading.definition,
          .content = reading.shape.content,
          .xsi_type = reading.shape.xsi_type,
          .markup = reading.markup,
          .attributes = reading.attributes};
}

NameIndex::NameIndex(const Grammar& grammar, std::span<const DefinitionId> definitions)
    : grammar_(grammar) {
  for (const DefinitionId id : definitions) {
    const NameClass& names = grammar.name_classes[grammar.definitions[id].names];
    if (!names.is_finite(grammar.names)) {
      wildcards_.push_back(id);
      continue;
    }
    for (const NameId name : names.flips) named_.emplace_back(name, id);
  }
  sort_unique(named_);
}

std::vector<DefinitionId> NameIndex::candidates(NameClassId id) const {
  const NameClass& names = grammar_.name_classes[id];
  std::vector<DefinitionId> found = wildcards_;
  if (names.is_finite(grammar_.names)) {
    for (const NameId name : names.flips) {
      auto entry = std::lower_bound(named_.begin(), named_.end(), std::pair(name, DefinitionId{0}));
      for (; entry != named_.end() && entry->first == name; ++entry) found.push_back(entry->second);
    }
  } else {
    for (const auto& [name, definition] : named_) {
      if (names.contains(name, grammar_.names)) found.push_back(definition);
    }
  }
  sort_unique(found);
  return found;
}

}  // namespace hedge::compiler
