#include "compiler/analysis/changes/wording.h"

#include <llvm/ADT/StringExtras.h>

#include <algorithm>

#include "compiler/grammar/pattern_walks.h"
#include "compiler/support/setting.h"
#include "compiler/values/literals.h"

namespace hedge::compiler {
namespace {

constexpr std::size_t most_parts_named = 12;

std::string how_often(std::uint64_t count) {
  return count == 1 ? "once" : count == 2 ? "twice" : std::to_string(count) + " times";
}

std::string bound_text(std::uint64_t bound) {
  return bound == unbounded ? "unbounded" : std::to_string(bound);
}

// Those that are always there, and always alike, are not what matters.
std::vector<std::string> telling_attributes(const Node& element, const Grammar& grammar) {
  std::vector<std::string> attributes;
  const std::vector<PatternId> leaves =
      leaves_of(grammar.patterns, element.content, PatternKind::attribute);
  const std::size_t count = std::min(element.attributes.size(), 8 * most_parts_named);
  for (const Attribute& attribute : std::span(element.attributes).first(count)) {
    const auto mentions = [&](PatternId leaf) {
      return has_name(grammar, grammar.patterns[leaf].names, attribute.name);
    };
    const bool is_required =
        OccurrenceCounter(grammar, PatternKind::attribute, attribute.name)(element.content).min > 0;
    if (is_required && std::ranges::count_if(leaves, mentions) == 1) continue;
    attributes.push_back(short_name(attribute.name, grammar) + "=" +
                         in_quotes(attribute.value.literal.text));
  }
  return attributes;
}

std::string describe_markup(Sense sense, const Opening& opening, const Grammar& grammar) {
  const char* adverb = adverb_for(sense);
  const std::string way_out = sense == Sense::loss ? by_markup() : "";
  if (opening.markup.comment) {
    return format("comments and white space are {0} allowed in it{1}", adverb, way_out);
  }
  if (opening.markup.cdata) {
    return format("CDATA sections are {0} allowed between its children{1}", adverb, way_out);
  }
  const std::string name = short_name(opening.attributes[0].name, grammar);
  if (name == "xsi:type") {
    return sense == Sense::loss ? "xsi:type must now name a type" + by_xsi_type()
                                : "xsi:type need no longer name a type";
  }
  if (name != "xsi:nil") return format("{0} is {1} allowed{2}", name, adverb, way_out);
  return format("xsi:nil={0} is {1} allowed", in_quotes(opening.attributes[0].value.literal.text),
                adverb);
}

}  // namespace

const char* adverb_for(Sense sense) { return sense == Sense::loss ? "no longer" : "now"; }

std::string describe_minimum(Sense sense, std::uint64_t own, std::uint64_t other) {
  if (other == 1) return sense == Sense::loss ? "is now required" : "is now optional";
  if (sense == Sense::gain) {
    return format("may now occur less often (minOccurs fell from {0} to {1})", other, own);
  }
  return format("must now occur at least {0} (minOccurs rose from {1} to {2})", how_often(other),
                own, other);
}

std::string describe_maximum(Sense sense, std::uint64_t own, std::uint64_t other) {
  if (other == 0) return format("is {0} allowed", adverb_for(sense));
  if (sense == Sense::gain) {
    return format("may now occur more often (maxOccurs rose from {0} to {1})", other,
                  bound_text(own));
  }
  return format("may now occur at most {0} (maxOccurs fell from {1} to {2})", how_often(other),
                bound_text(own), other);
}

std::string by_xsi_type() {
  return "; only documents that have it break, and " + setting("ignore_xsi_type") +
         " leaves them out";
}

std::string by_markup() { return "; " + setting("content_only") + " leaves such documents out"; }

LostOpening describe_lost_opening(Sense sense, const Opening& opening, const Grammar& grammar) {
  const bool is_loss = sense == Sense::loss;
  const bool is_declared = !grammar.definitions[opening.definition].is_undeclared;
  const bool other_declares = !grammar.definitions[opening.namesake].is_undeclared;
  const std::string name = "'" + short_name(opening.name, grammar) + "'";
  if (opening.is_marked()) return {"", describe_markup(sense, opening, grammar)};
  if (opening.model.xsi_type != none<NameId>) {
    if (is_declared || !other_declares) {
      return {"", format("xsi:type can {0} name the type '{1}'", adverb_for(sense),
                         short_name(opening.model.xsi_type, grammar))};
    }
    return {name, is_loss ? "is now declared, so xsi:type can no longer give it just any type"
                          : "is no longer declared, so xsi:type can give it any type"};
  }
  if (other_declares) {
    return {"", is_loss ? "it now needs an xsi:type" : "it no longer needs an xsi:type"};
  }
  if (is_declared) return {name, is_loss ? "is no longer declared" : "is now declared"};
  return {"", is_loss ? "the elements of the wildcard must now be declared"
                      : "the elements of the wildcard need no longer be declared"};
}

LostOpening describe_new_declaration(const Opening& opening, const Grammar& grammar) {
  return {"'" + short_name(opening.name, grammar) + "'",
          "is now declared, and so checked inside a lax wildcard"};
}

std::string describe_combination(Sense sense, const Node& element, const Grammar& grammar,
                                 bool with_attributes) {
  std::vector<std::string> children;
  std::string content = "empty content";
  for (const Node& child : element.children) {
    if (child.is_text() && element.children.size() == 1) {
      if (!child.text.literal.text.empty())
        content = "the text " + in_quotes(child.text.literal.text);
    } else if (children.size() <= most_parts_named) {
      children.push_back(children.size() == most_parts_named ? "..."
                         : child.is_text()                   ? "text"
                                                             : short_name(child.name, grammar));
    }
  }
  if (!children.empty()) content = "the sequence (" + llvm::join(children, ", ") + ")";
  const std::string attributes =
      with_attributes ? llvm::join(telling_attributes(element, grammar), " ") : "";
  return format("{0} is {1} allowed{2}", content, adverb_for(sense),
                attributes.empty() ? "" : " with " + attributes);
}

}  // namespace hedge::compiler
