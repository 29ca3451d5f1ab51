#include "compiler/analysis/documents/openings.h"

#include <algorithm>
#include <optional>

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

class Openings {
 public:
  Openings(const Grammar& grammar, const Universe& universe, DefinitionId own,
           const Generator* generator)
      : grammar_(grammar), universe_(universe), own_(own), generator_(generator) {}

  std::vector<Opening> run(std::span<const DefinitionId> candidates) {
    const Definition& own = grammar_.definitions[own_];
    std::vector<NameClassId> classes{own.names};
    if (!grammar_.name_classes[own.names].is_finite(grammar_.names)) {
      append_all(classes, names_of(grammar_, candidates));
    }
    const std::vector<ContentModel> models =
        universe_.xsi_types ? models_of(grammar_, own_)
                            : std::vector<ContentModel>{{own.content, own.spacing}};
    const NameIndex index(grammar_, candidates);
    for (const NameId name : representative_names(grammar_, classes)) {
      if (has_name(grammar_, own.names, name)) add_name(name, models, index.with_name(name));
    }
    return std::move(openings_);
  }

 private:
  bool has_selector(DefinitionId id) const {
    return grammar_.definitions[id].selector != none<SelectorId>;
  }
  NameId xsi_type() const { return grammar_.names.find(xsi_uri, "type"); }

  void add_name(NameId name, const std::vector<ContentModel>& models,
                const std::vector<DefinitionId>& counterparts) {
    const bool is_newly_declared =
        grammar_.definitions[own_].is_undeclared && !grammar_.names.is_wildcard(name);
    std::optional<Opening> rejected;
    for (const ContentModel& model : models) {
      if (model.content == not_allowed_pattern) continue;
      Opening opening{own_, name, model};
      if (!counterparts.empty()) opening.namesake = counterparts[0];
      for (const DefinitionId counterpart : counterparts) add_counterpart(opening, counterpart);
      if (is_newly_declared && model.xsi_type != none<NameId> && opening.counterparts.empty()) {
        if (!rejected || (generator_ != nullptr &&
                          generator_->cost(model) < generator_->cost(rejected->model))) {
          rejected = std::move(opening);
        }
        continue;
      }
      openings_.push_back(opening);
      const std::size_t count = opening.counterparts.size();
      if (!has_selector(own_)) add_hidden_attributes(opening);
      add_nil(opening);
      if (universe_.markup) add_markup(opening);
      if (opening.counterparts.size() < count) openings_.push_back(std::move(opening));
    }
    if (rejected) openings_.push_back(std::move(*rejected));
  }

  void add_counterpart(Opening& opening, DefinitionId id) const {
    const Definition& counterpart = grammar_.definitions[id];
    if (are_exclusive(grammar_, own_, id)) return;
    const NameId type = opening.model.xsi_type;
    if (type == none<NameId> || !has_selector(id)) {
      if (counterpart.content == not_allowed_pattern) return;
      if (type != none<NameId> && !takes_freely(grammar_, counterpart.content, xsi_type())) return;
      return opening.counterparts.push_back({id, counterpart.content, counterpart.spacing});
    }
    const std::vector<NamedContent>& selector = grammar_.selectors[counterpart.selector];
    const auto named = std::ranges::lower_bound(selector, type, {}, &NamedContent::type_name);
    if (named != selector.end() && named->type_name == type &&
        named->content != not_allowed_pattern) {
      opening.counterparts.push_back({id, named->content, Spacing::any});
    }
  }

  // Removes the counterparts for which `rejects` holds, and says whether there were any.
  template <class Predicate>
  static bool remove_counterparts(Opening& opening, Predicate rejects) {
    return std::erase_if(opening.counterparts, rejects) != 0;
  }

  // If the definition has no selector, xsi:type is an ordinary attribute to it, whose value need
  // not name a type. Counterparts with a selector reject that.
  void add_hidden_attributes(Opening& opening) const {
    const auto selects = [&](const Counterpart& counterpart) {
      return has_selector(counterpart.definition);
    };
    if (!universe_.xsi_types || std::ranges::none_of(opening.counterparts, selects) ||
        !mentions_attribute(grammar_, opening.model.content, xsi_type())) {
      return;
    }
    remove_counterparts(opening, selects);
    opening.attributes.push_back({xsi_type(), {.literal = {"no-such-type"}}});
  }

  // On an undeclared element of XSD, xsi:nil is any boolean and the content does not see it.
  void add_nil(Opening& opening) const {
    const NameId nil = grammar_.names.find(xsi_uri, "nil");
    const bool is_undeclared = grammar_.definitions[own_].is_undeclared;
    const auto rejects = [&](const Counterpart& counterpart) {
      if (grammar_.definitions[counterpart.definition].is_undeclared == is_undeclared) return false;
      return is_undeclared ? !takes_freely(grammar_, counterpart.content, nil)
                           : takes_freely(grammar_, opening.model.content, nil);
    };
    if (remove_counterparts(opening, rejects))
      opening.attributes.push_back({nil, {.literal = {is_undeclared ? "true" : "maybe"}}});
  }

  void add_markup(Opening& opening) const {
    const Spacing spacing = opening.model.spacing;
    opening.markup.comment = spacing != Spacing::nothing &&
                             remove_counterparts(opening, [](const Counterpart& counterpart) {
                               return counterpart.spacing == Spacing::nothing;
                             });
    opening.markup.cdata =
        spacing == Spacing::any && remove_counterparts(opening, [](const Counterpart& counterpart) {
          return counterpart.spacing == Spacing::plain;
        });
    if (!has_selector(own_)) return;
    for (const tables::GlobalAttribute& hint : grammar_.global_attributes) {
      const auto rejects = [&](const Counterpart& counterpart) {
        return !has_selector(counterpart.definition) &&
               !takes_freely(grammar_, counterpart.content, hint.name);
      };
      if (remove_counterparts(opening, rejects))
        opening.attributes.push_back({hint.name, {hint.type}});
    }
  }

  const Grammar& grammar_;
  const Universe& universe_;
  DefinitionId own_;
  const Generator* generator_;
  std::vector<Opening> openings_;
};

}  // namespace

Cost Opening::cost(const Names& names) const {
  // The worst example is an element of an unknown name that only its xsi:type makes valid.
  const Cost type = model.xsi_type == none<NameId> ? 0 : names.is_wildcard(name) ? 2 : 1;
  return element_cost + (type + (is_marked() ? 1 : 0)) * unusual_markup_cost;
}

std::vector<Opening> openings_of(const Grammar& grammar, const Universe& universe,
                                 DefinitionId definition, std::span<const DefinitionId> candidates,
                                 const Generator* generator) {
  return Openings(grammar, universe, definition, generator).run(candidates);
}

bool are_exclusive(const Grammar& grammar, DefinitionId a, DefinitionId b) {
  const AlternativeId first = grammar.definitions[a].alternative;
  const AlternativeId second = grammar.definitions[b].alternative;
  return first != second && first != none<AlternativeId> && second != none<AlternativeId> &&
         grammar.alternatives[first].first == grammar.alternatives[second].first;
}

Node start_element(const Opening& opening) {
  return {.name = opening.name,
          .definition = opening.definition,
          .content = opening.model.content,
          .xsi_type = opening.model.xsi_type,
          .markup = opening.markup,
          .attributes = opening.attributes};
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

void NameIndex::add_named(NameId name, std::vector<DefinitionId>& found) const {
  auto entry = std::lower_bound(named_.begin(), named_.end(), std::pair(name, DefinitionId{0}));
  for (; entry != named_.end() && entry->first == name; ++entry) found.push_back(entry->second);
}

std::vector<DefinitionId> NameIndex::with_name(NameId name) const {
  std::vector<DefinitionId> found;
  for (const DefinitionId id : wildcards_) {
    if (has_name(grammar_, grammar_.definitions[id].names, name)) found.push_back(id);
  }
  add_named(name, found);
  sort_unique(found);
  return found;
}

std::vector<DefinitionId> NameIndex::candidates(NameClassId id) const {
  const NameClass& names = grammar_.name_classes[id];
  std::vector<DefinitionId> found = wildcards_;
  if (names.is_finite(grammar_.names)) {
    for (const NameId name : names.flips) add_named(name, found);
  } else {
    for (const auto& [name, definition] : named_) {
      if (names.contains(name, grammar_.names)) found.push_back(definition);
    }
  }
  sort_unique(found);
  return found;
}

}  // namespace hedge::compiler
