#include "compiler/analysis/algebra/product.h"

#include <llvm/ADT/SetVector.h>

#include <algorithm>
#include <deque>
#include <map>
#include <set>

#include "compiler/analysis/algebra/pattern_intersection.h"
#include "compiler/analysis/algebra/word_graph.h"
#include "compiler/analysis/inclusion/start_tags.h"
#include "compiler/grammar/pattern_walks.h"
#include "compiler/support/setting.h"
#include "compiler/support/sorted.h"
#include "compiler/support/subset_construction.h"

namespace hedge::compiler {
namespace {

constexpr std::size_t most_states = 4096;  // of one content
constexpr std::size_t steps_per_state = 8;
constexpr std::size_t deepest_recursion = 100;

using Definitions = std::vector<DefinitionId>;  // sorted
using Types = std::vector<TypeId>;              // sorted

struct Match;

// A child, by the counterparts that accept it.
struct ProductLetter {
  Match* match;
  Definitions accepting;
  PatternId element = none<PatternId>;
};

struct State {
  ThreadSet own;
  ThreadSet counterparts;
  bool awaits_child;  // an element without children is matched by its whole text instead
  auto operator<=>(const State&) const = default;
};

struct Step {
  ProductLetter* letter;  // null for text
  VertexId target;
};

// The words of children after one class of start tags.
struct Words {
  Interner<VertexId, State> states;
  IndexVector<VertexId, std::vector<Step>> steps;
};

struct ProductQuestion {
  TypeId own;
  Types counterparts;
  DefinitionId asked_for;
  StartTags tags;
  std::set<Types> answers = {};  // the sets of counterparts that accept some element
  std::vector<Match*> users = {};
  std::map<Types, PatternId> contents = {};
  bool is_queued = false;
};

// One content of the own definition, and each counterpart with the types that it then has.
struct Case {
  ProductQuestion* question;
  std::vector<std::pair<DefinitionId, TypeId>> counterparts;

  Definitions accepting(const Types& answer) const {
    Definitions found;
    for (const auto& [counterpart, type] : counterparts) {
      if (sorted_contains(answer, type)) found.push_back(counterpart);
    }
    sort_unique(found);
    return found;
  }
};

struct Match {
  DefinitionId own;
  NameClassId names;
  Definitions counterparts;
  DefinitionId stand_in = none<DefinitionId>;  // one whose elements all the others accept
  std::vector<Case> cases = {};
  std::deque<ProductLetter> letters = {};
  std::set<Definitions> accepting = {};  // of the letters
  llvm::SetVector<ProductQuestion*> readers = {};
};

class Product {
 public:
  Product(Grammar& grammar, const ExpandedSelectors& expanded, const ProductOptions& options)
      : grammar_(grammar), patterns_(grammar.patterns), expanded_(expanded), options_(options) {}

  llvm::Expected<PatternId> run(PatternId own_start, PatternId counterpart_start) {
    const TypeId counterpart = threads_.type_with(counterpart_start, Spacing::any);
    ProductQuestion& root =
        ask(threads_.type_with(own_start, Spacing::any), {counterpart}, none<DefinitionId>);
    for (; !queue_.empty() && !trouble_; queue_.pop_front()) explore(*queue_.front());
    const PatternId start = content(root, options_.is_difference ? Types{} : Types{counterpart});
    define_children(start);
    if (trouble_) return make_error(*trouble_);
    return start;
  }

 private:
  void give_up(const ProductQuestion& question, const std::string& why) {
    if (trouble_) return;
    const bool is_root = question.asked_for == none<DefinitionId>;
    const std::string what =
        is_root ? "the roots" : "'" + grammar_.definitions[question.asked_for].label + "'";
    trouble_ = {.location = {},
                .message = format("cannot combine the rules for {0}: {1}", what, why),
                .is_limit = true};
  }

  void spend(const ProductQuestion& question, std::size_t steps) {
    work_ += steps;
    work_ += threads_.work() - std::exchange(threads_work_, threads_.work());
    if (work_ <= options_.budget) return;
    give_up(question, format("the budget of {0} steps is spent; {1} raises it", options_.budget,
                             setting("budget")));
  }

  // ---- Which sets of counterparts there are ----

  ProductQuestion& ask(TypeId own, Types counterparts, DefinitionId asked_for) {
    sort_unique(counterparts);
    const auto [entry, added] = questions_.try_emplace(
        {own, counterparts}, ProductQuestion{own, counterparts, asked_for, {}});
    ProductQuestion& question = entry->second;
    if (!added) return question;
    // Each counterpart splits the start tags that the others have left.
    spend(question, steps_per_state * counterparts.size() * counterparts.size());
    if (trouble_) return question;
    question.tags = find_start_tags(threads_, own, counterparts, Detail::exact,
                                    options_.budget - work_, !options_.is_difference);
    spend(question, question.tags.work);
    if (question.tags.trouble == StartTags::Trouble::too_many)
      give_up(question, "its attributes combine in too many ways");
    if (question.tags.trouble == StartTags::Trouble::mixed_wildcard) {
      give_up(question,
              "no schema can say that some attribute of a wildcard has a value of another type");
    }
    if (!options_.is_difference) {
      question.answers = {counterparts};
    } else if (depth_ < deepest_recursion) {
      explore(question);
    } else {
      enqueue(question);
    }
    return question;
  }

  void enqueue(ProductQuestion& question) {
    if (!std::exchange(question.is_queued, true)) queue_.push_back(&question);
  }

  void explore(ProductQuestion& question) {
    question.is_queued = false;
    const std::size_t known = question.answers.size();
    ++depth_;
    for (const TagClass& tag : question.tags.tags) {
      if (tag.counterparts.empty()) question.answers.emplace();
      if (tag.counterparts.empty()) continue;
      const Words words = read_words(question, tag);
      for (const VertexId id : words.states.ids()) {
        if (can_end(words.states[id]))
          question.answers.insert(ending_types(threads_, words.states[id].counterparts));
      }
      for (const auto& entry : whole_texts(question, tag)) question.answers.insert(entry.first);
    }
    --depth_;
    if (question.answers.size() == known) return;
    for (Match* user : question.users) add_letters(*user);
  }

  bool can_end(const State& state) {
    return !state.awaits_child && !ending_types(threads_, state.own).empty();
  }

  bool has_whole_texts(const ProductQuestion& question, const TagClass& tag) {
    const auto is_bare = [&](TypeId type) {
      return threads_.hedge().types[type].spacing == Spacing::nothing;
    };
    const auto has_value = [&](ThreadId thread) { return threads_.has_value(thread); };
    return std::ranges::any_of(tag.own, has_value) ||
           std::ranges::any_of(tag.counterparts, has_value) ||
           (options_.is_difference && std::ranges::any_of(question.counterparts, is_bare));
  }

  // The values of an element without children, by the counterparts that accept them.
  std::multimap<Types, ValueTypeId> whole_texts(const ProductQuestion& question,
                                                const TagClass& tag) {
    if (!has_whole_texts(question, tag)) return {};
    std::multimap<Types, ValueTypeId> found;
    const WholeTexts counterparts(threads_, tag.counterparts);
    for (const ValueTypeId own : WholeTexts(threads_, tag.own).texts) {
      for (const Region& region : texts_.regions(own, counterparts.texts, Detail::exact)) {
        found.emplace(counterparts.accepting(region),
                      texts_.type_of(own, counterparts.texts, region));
      }
    }
    return found;
  }

  Words read_words(ProductQuestion& question, const TagClass& tag) {
    Words words;
    words.states.intern({tag.own, tag.counterparts, has_whole_texts(question, tag)});
    const auto row_of = [&](const State& state) -> std::optional<std::vector<Step>> {
      if (words.states.size() > most_states)
        give_up(question, "its counts or interleaves would unroll too far");
      spend(question, steps_per_state);
      if (trouble_) return std::nullopt;
      return steps_from(state, question, words.states);
    };
    if (auto steps = construct_subsets(words.states, row_of)) words.steps = std::move(*steps);
    return words;
  }

  std::vector<Step> steps_from(const State& state, ProductQuestion& question,
                               Interner<VertexId, State>& states) {
    std::vector<Step> steps;
    const ArcsByChild own = arcs_by_child(threads_, state.own);
    const ArcsByChild counterparts = arcs_by_child(threads_, state.counterparts);
    const NameIndex index(grammar_, children_in(counterparts));
    const auto add = [&](DefinitionId child, ProductLetter* letter, const Definitions& accepting) {
      State next{targets_of(threads_, own, {child}), targets_of(threads_, counterparts, accepting),
                 state.awaits_child && letter == nullptr};
      work_ += 1 + next.counterparts.size() + accepting.size();
      if (options_.is_difference || !next.counterparts.empty())
        steps.push_back({letter, states.intern(std::move(next))});
    };
    if (own.contains(text_letter)) add(text_letter, nullptr, {text_letter});
    for (const DefinitionId child : children_in(own)) {
      for (Match* match : matches(child, index.candidates(grammar_.definitions[child].names))) {
        match->readers.insert(&question);
        for (ProductLetter& letter : match->letters) add(child, &letter, letter.accepting);
      }
    }
    return steps;
  }

  const NameClass& names_of(DefinitionId id) const {
    return grammar_.name_classes[grammar_.definitions[id].names];
  }

  const std::vector<Match*>& matches(DefinitionId own, const Definitions& candidates) {
    if (const auto known = by_candidates_.find({own, candidates}); known != by_candidates_.end())
      return known->second;
    std::map<Definitions, NameClass> parts;
    if (options_.is_difference) {
      std::vector<NameClassId> classes = compiler::names_of(grammar_, candidates);
      classes.push_back(grammar_.definitions[own].names);
      const std::vector<NameId> keys = representative_names(grammar_, classes);
      for (const NameId key : keys) {
        if (!names_of(own).contains(key, grammar_.names)) continue;
        Definitions counterparts = candidates;
        std::erase_if(counterparts,
                      [&](DefinitionId id) { return !names_of(id).contains(key, grammar_.names); });
        parts[counterparts] = unite(
            parts[counterparts], names_represented_by(key, keys, grammar_.names), grammar_.names);
      }
    } else {
      for (const DefinitionId counterpart : candidates) {
        if (are_exclusive(grammar_, own, counterpart)) continue;
        parts[{counterpart}] = intersect(names_of(own), names_of(counterpart), grammar_.names);
      }
    }
    std::vector<Match*> found;
    for (auto& [counterparts, names] : parts) {
      if (!names.empty())
        found.push_back(&match(own, grammar_.name_classes.intern(std::move(names)), counterparts));
    }
    return by_candidates_.try_emplace({own, candidates}, std::move(found)).first->second;
  }

  Match& match(DefinitionId own, NameClassId names, const Definitions& counterparts) {
    const auto [entry, added] =
        matches_.try_emplace({own, names, counterparts}, Match{own, names, counterparts});
    Match& match = entry->second;
    if (!added) return match;
    const auto accepts_all = [&](DefinitionId counterpart) {
      return counterpart == own || options_.own_suffices(own, counterpart);
    };
    if (std::ranges::all_of(counterparts, accepts_all)) {
      match.stand_in = own;
    } else if (!options_.is_difference && options_.counterpart_suffices(own, counterparts[0])) {
      match.stand_in = counterparts[0];
    }
    if (match.stand_in != none<DefinitionId> || !options_.is_difference) {
      match.letters.push_back({&match, counterparts});
    } else {
      add_cases(match);
      add_letters(match);
    }
    return match;
  }

  // The types that a counterpart can have for an own content with this xsi:type.
  Types counterpart_types(DefinitionId counterpart, DefinitionId own,
                          const NamedContent& content) const {
    const Definition& definition = grammar_.definitions[counterpart];
    const bool is_typed = content.type_name != none<NameId> && expanded_.had_selector(counterpart);
    const bool may_be_any =
        !expanded_.had_selector(own) &&
        mentions_attribute(grammar_, content.content, grammar_.names.find(xsi_uri, "type"));
    Types types;
    if (!is_typed) types.push_back(threads_.type_with(definition.content, definition.spacing));
    for (const NamedContent& named : expanded_.typed(counterpart)) {
      if (may_be_any || named.type_name == content.type_name)
        types.push_back(threads_.type_with(named.content, Spacing::any));
    }
    return types;
  }

  void add_cases(Match& match) {
    const Spacing spacing = grammar_.definitions[match.own].spacing;
    std::vector<NamedContent> contents = expanded_.typed(match.own);
    contents.push_back({none<NameId>, grammar_.definitions[match.own].content});
    for (const NamedContent& content : contents) {
      const TypeId own = threads_.type_with(
          content.content, content.type_name == none<NameId> ? spacing : Spacing::any);
      Case all{nullptr, {}};
      Types types;
      for (const DefinitionId counterpart : match.counterparts) {
        for (const TypeId type : counterpart_types(counterpart, match.own, content)) {
          if (!options_.is_difference)
            match.cases.push_back({&ask(own, {type}, match.own), {{counterpart, type}}});
          all.counterparts.emplace_back(counterpart, type);
          types.push_back(type);
        }
      }
      if (!options_.is_difference) continue;
      all.question = &ask(own, std::move(types), match.own);
      all.question->users.push_back(&match);
      match.cases.push_back(std::move(all));
    }
  }

  void add_letters(Match& match) {
    const std::size_t known = match.letters.size();
    for (const Case& each : match.cases) {
      for (const Types& answer : each.question->answers) {
        Definitions accepting = each.accepting(answer);
        if (match.accepting.insert(accepting).second)
          match.letters.push_back({&match, std::move(accepting)});
      }
    }
    if (match.letters.size() == known) return;
    for (ProductQuestion* reader : match.readers) enqueue(*reader);
  }

  // ---- Their patterns ----

  PatternId element(ProductLetter& letter) {
    if (letter.element != none<PatternId>) return letter.element;
    const Match& match = *letter.match;
    const bool is_new = match.stand_in == none<DefinitionId>;
    Definition definition = grammar_.definitions[is_new ? match.own : match.stand_in];
    if (!is_new && definition.names == match.names)
      return letter.element = patterns_.element(match.stand_in);
    definition.names = match.names;
    definition.content =
        is_new ? not_allowed_pattern : expanded_.all_contents(grammar_, match.stand_in);
    if (is_new && !options_.is_difference) {
      const Definition& counterpart = grammar_.definitions[match.counterparts[0]];
      definition.spacing = std::max(definition.spacing, counterpart.spacing);
      definition.constraints.insert(definition.constraints.end(), counterpart.constraints.begin(),
                                    counterpart.constraints.end());
      sort_unique(definition.constraints);
      append_all(definition.assertions, counterpart.assertions);
      sort_unique(definition.assertions);
      if (definition.alternative == none<AlternativeId>)
        definition.alternative = counterpart.alternative;
    }
    const DefinitionId id = grammar_.definitions.add(std::move(definition));
    if (is_new) undefined_[id] = &letter;
    return letter.element = patterns_.element(id);
  }

  PatternId both(DefinitionId own, DefinitionId counterpart) {
    const std::vector<Match*>& found = matches(own, {counterpart});
    return found.empty() ? not_allowed_pattern : element(found[0]->letters[0]);
  }

  void define_children(PatternId start) {
    std::vector<PatternId> work{start};
    while (!work.empty() && !trouble_) {
      for (const DefinitionId id : children_of(patterns_, std::exchange(work, {}))) {
        const auto letter = undefined_.extract(id);
        if (!letter) continue;
        work.push_back(content(*letter.mapped()));
        grammar_.definitions[id].content = work.back();
      }
    }
  }

  PatternId content(const ProductLetter& letter) {
    if (!options_.is_difference) add_cases(*letter.match);
    std::vector<PatternId> contents;
    for (const Case& each : letter.match->cases) {
      for (const Types& answer : each.question->answers) {
        if (each.accepting(answer) == letter.accepting)
          contents.push_back(content(*each.question, answer));
      }
    }
    return patterns_.choice(std::move(contents));
  }

  PatternId content(ProductQuestion& question, const Types& answer) {
    if (const auto known = question.contents.find(answer); known != question.contents.end())
      return known->second;
    std::map<PatternId, std::vector<TagVertexId>> tags_by_children;
    for (const TagClass& tag : question.tags.tags)
      tags_by_children[children(question, tag, answer)].push_back(tag.vertex);
    tags_by_children.erase(not_allowed_pattern);
    std::vector<PatternId> contents;
    for (const auto& [children, ends] : tags_by_children) {
      contents.push_back(patterns_.group({attributes(question, ends), children}));
    }
    return question.contents[answer] = patterns_.choice(std::move(contents));
  }

  PatternId pattern_of(const ProductQuestion& question, WordGraph graph) {
    spend(question, steps_per_state * graph.size());
    const std::optional<PatternId> pattern =
        trouble_ ? std::nullopt : to_pattern(std::move(graph), patterns_);
    if (!pattern) give_up(question, "its content would be too long to write");
    return pattern.value_or(not_allowed_pattern);
  }

  PatternId attribute(const ProductQuestion& question, const Attribute& attribute) {
    if (attribute.name == none<NameId>) return empty_pattern;
    std::optional<std::string> fallback;
    for (const AttributeDefault& given : threads_.hedge().types[question.own].defaults) {
      if (given.name == attribute.name && texts_.accepts(attribute.value.type, {given.text}))
        fallback = given.text;
    }
    const NameClassId names = grammar_.name_classes.intern(
        names_represented_by(attribute.name, question.tags.keys, grammar_.names));
    const PatternId one = patterns_.attribute(names, attribute.value.type, std::move(fallback));
    return grammar_.names.is_wildcard(attribute.name) ? patterns_.repeat(one, 1, unbounded) : one;
  }

  PatternId attributes(const ProductQuestion& question, const std::vector<TagVertexId>& ends) {
    WordGraph graph(question.tags.edges.size());
    for (const TagVertexId to : question.tags.edges.ids()) {
      for (const TagEdge& edge : question.tags.edges[to]) {
        graph[VertexId{index_of(edge.from)}].edges.push_back(
            {attribute(question, edge.attribute), VertexId{index_of(to)}});
      }
    }
    for (const TagVertexId end : ends) graph[VertexId{index_of(end)}].is_final = true;
    return pattern_of(question, std::move(graph));
  }

  // The children as the schemas wrote them, where that can be done without their automata.
  std::optional<PatternId> written_children(const ProductQuestion& question, const TagClass& tag) {
    const bool is_alone = tag.counterparts.empty();
    if (!is_alone && (options_.is_difference || has_whole_texts(question, tag)))
      return std::nullopt;
    std::vector<PatternId> contents;
    for (const ThreadId thread : tag.own) {
      const PatternId own = threads_.content_of(thread, patterns_);
      if (own == none<PatternId>) return std::nullopt;
      if (is_alone) contents.push_back(own);
      for (const ThreadId other : tag.counterparts) {
        const PatternId counterpart = threads_.content_of(other, patterns_);
        const std::optional<PatternId> common =
            counterpart == none<PatternId> ? std::nullopt : intersection_(own, counterpart);
        if (!common) return std::nullopt;
        contents.push_back(*common);
      }
    }
    return patterns_.choice(std::move(contents));
  }

  PatternId children(ProductQuestion& question, const TagClass& tag, const Types& answer) {
    if (trouble_ || (tag.counterparts.empty() && !answer.empty())) return not_allowed_pattern;
    if (const std::optional<PatternId> written = written_children(question, tag)) return *written;
    const Words words = read_words(question, tag);
    WordGraph graph(words.states.size());
    for (const VertexId id : words.steps.ids()) {
      const State& state = words.states[id];
      graph[id].is_final = can_end(state) && ending_types(threads_, state.counterparts) == answer;
      for (const auto& [letter, target] : words.steps[id]) {
        graph[id].edges.push_back(
            {letter == nullptr ? some_text_pattern : element(*letter), target});
      }
    }
    std::vector<PatternId> contents{pattern_of(question, std::move(graph))};
    for (const auto& [accepting, type] : whole_texts(question, tag)) {
      if (accepting == answer) contents.push_back(patterns_.value(type));
    }
    return patterns_.choice(std::move(contents));
  }

  Grammar& grammar_;
  Patterns& patterns_;
  const ExpandedSelectors& expanded_;
  const ProductOptions& options_;
  TextSolver texts_{grammar_.values};
  Threads threads_{grammar_, texts_};
  PatternIntersection intersection_{
      grammar_, texts_,
      [this](DefinitionId own, DefinitionId counterpart) { return both(own, counterpart); }};
  std::map<std::pair<TypeId, Types>, ProductQuestion> questions_;
  std::map<std::tuple<DefinitionId, NameClassId, Definitions>, Match> matches_;
  std::map<std::pair<DefinitionId, Definitions>, std::vector<Match*>> by_candidates_;
  std::deque<ProductQuestion*> queue_;
  std::map<DefinitionId, const ProductLetter*> undefined_;
  std::size_t depth_ = 0;
  std::size_t work_ = 0;
  std::size_t threads_work_ = 0;  // the part of it that the threads have done
  std::optional<Diagnostic> trouble_;
};

}  // namespace

llvm::Expected<PatternId> build_product(Grammar& grammar, const ExpandedSelectors& expanded,
                                        PatternId own_start, PatternId counterpart_start,
                                        const ProductOptions& options) {
  return Product(grammar, expanded, options).run(own_start, counterpart_start);
}

}  // namespace hedge::compiler
