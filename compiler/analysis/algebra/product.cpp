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
#include "compiler/support/sorted.h"

namespace hedge::compiler {
namespace {

constexpr std::size_t most_states = 4096;  // of one content
constexpr std::size_t steps_per_state = 8;
constexpr std::size_t deepest_recursion = 100;

using Definitions = std::vector<DefinitionId>;  // sorted
using Types = std::vector<TypeId>;              // sorted

struct Match;

// A child, by the rivals that accept it.
struct ProductLetter {
  Match* match;
  Definitions accepting;
  PatternId element = none<PatternId>;
};

struct State {
  ThreadSet own;
  ThreadSet rivals;
  bool awaits_child;  // an element without children is judged by its whole text instead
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
  Types rivals;
  DefinitionId asked_for;
  StartTags tags;
  std::set<Types> answers = {};  // the sets of rivals that accept some element
  std::vector<Match*> users = {};
  std::map<Types, PatternId> contents = {};
  bool is_queued = false;
};

// One content of the own definition, and each rival with the types that it then has.
struct Case {
  ProductQuestion* question;
  std::vector<std::pair<DefinitionId, TypeId>> rivals;

  Definitions accepting(const Types& answer) const {
    Definitions found;
    for (const auto& [rival, type] : rivals) {
      if (sorted_contains(answer, type)) found.push_back(rival);
    }
    sort_unique(found);
    return found;
  }
};

struct Match {
  DefinitionId own;
  NameClassId names;
  Definitions rivals;
  DefinitionId stand_in = none<DefinitionId>;  // one whose elements all the others accept
  std::vector<Case> cases = {};
  std::deque<ProductLetter> letters = {};
  std::set<Definitions> accepting = {};  // of the letters
  llvm::SetVector<ProductQuestion*> readers = {};
};

class Product {
 public:
  Product(Grammar& grammar, const SpelledOut& spelled, const ProductOptions& options)
      : grammar_(grammar), patterns_(grammar.patterns), spelled_(spelled), options_(options) {}

  llvm::Expected<PatternId> run(PatternId own_start, PatternId rival_start) {
    const TypeId rival = threads_.type_with(rival_start, Spacing::any);
    ProductQuestion& root =
        ask(threads_.type_with(own_start, Spacing::any), {rival}, none<DefinitionId>);
    for (; !queue_.empty() && !trouble_; queue_.pop_front()) explore(*queue_.front());
    const PatternId start = content(root, options_.is_difference ? Types{} : Types{rival});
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
    if (work_ <= options_.budget) return;
    give_up(question,
            format("the budget of {0} steps is spent; --budget raises it", options_.budget));
  }

  // ---- Which sets of rivals there are ----

  ProductQuestion& ask(TypeId own, Types rivals, DefinitionId asked_for) {
    sort_unique(rivals);
    const auto [entry, added] =
        questions_.try_emplace({own, rivals}, ProductQuestion{own, rivals, asked_for, {}});
    ProductQuestion& question = entry->second;
    if (!added) return question;
    // Each rival splits the start tags that the others have left.
    spend(question, steps_per_state * rivals.size() * rivals.size());
    if (trouble_) return question;
    question.tags = find_start_tags(threads_, own, rivals, Detail::exact, !options_.is_difference);
    work_ += question.tags.edges.size();
    if (question.tags.trouble == StartTags::Trouble::too_many)
      give_up(question, "its attributes combine in too many ways");
    if (question.tags.trouble == StartTags::Trouble::mixed_wildcard) {
      give_up(question,
              "no schema can say that some attribute of a wildcard has a value of another type");
    }
    if (!options_.is_difference) {
      question.answers = {rivals};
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
      if (tag.rivals.empty()) question.answers.emplace();
      if (tag.rivals.empty()) continue;
      const Words words = read_words(question, tag);
      for (const VertexId id : words.states.ids()) {
        if (can_end(words.states[id]))
          question.answers.insert(ending_types(threads_, words.states[id].rivals));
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
    return std::ranges::any_of(tag.own, has_value) || std::ranges::any_of(tag.rivals, has_value) ||
           (options_.is_difference && std::ranges::any_of(question.rivals, is_bare));
  }

  // The values of an element without children, by the rivals that accept them.
  std::multimap<Types, ValueTypeId> whole_texts(const ProductQuestion& question,
                                                const TagClass& tag) {
    if (!has_whole_texts(question, tag)) return {};
    std::multimap<Types, ValueTypeId> found;
    const WholeTexts rivals(threads_, tag.rivals);
    for (const ValueTypeId own : WholeTexts(threads_, tag.own).texts) {
      for (const Region& region : texts_.regions(own, rivals.texts, Detail::exact)) {
        found.emplace(rivals.accepting(region), texts_.type_of(own, rivals.texts, region));
      }
    }
    return found;
  }

  Words read_words(ProductQuestion& question, const TagClass& tag) {
    Words words;
    words.states.intern({tag.own, tag.rivals, has_whole_texts(question, tag)});
    while (words.steps.size() < words.states.size() && !trouble_) {
      if (words.states.size() > most_states)
        give_up(question, "its counts or interleaves would unroll too far");
      spend(question, steps_per_state);
      const State& state = words.states[static_cast<VertexId>(words.steps.size())];
      words.steps.add(steps_from(state, question, words.states));
    }
    return words;
  }

  std::vector<Step> steps_from(const State& state, ProductQuestion& question,
                               Interner<VertexId, State>& states) {
    std::vector<Step> steps;
    const ArcsByChild own = arcs_by_child(threads_, state.own);
    const ArcsByChild rivals = arcs_by_child(threads_, state.rivals);
    const NameIndex index(grammar_, children_in(rivals));
    const auto add = [&](DefinitionId child, ProductLetter* letter, const Definitions& accepting) {
      State next{targets_of(threads_, own, {child}), targets_of(threads_, rivals, accepting),
                 state.awaits_child && letter == nullptr};
      work_ += 1 + next.rivals.size() + accepting.size();
      if (options_.is_difference || !next.rivals.empty())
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
      const std::vector<NameId> keys = keys_of(grammar_, classes);
      for (const NameId key : keys) {
        if (!names_of(own).contains(key, grammar_.names)) continue;
        Definitions rivals = candidates;
        std::erase_if(rivals,
                      [&](DefinitionId id) { return !names_of(id).contains(key, grammar_.names); });
        parts[rivals] =
            unite(parts[rivals], names_of_key(key, keys, grammar_.names), grammar_.names);
      }
    } else {
      for (const DefinitionId rival : candidates)
        parts[{rival}] = intersect(names_of(own), names_of(rival), grammar_.names);
    }
    std::vector<Match*> found;
    for (auto& [rivals, names] : parts) {
      if (!names.empty())
        found.push_back(&match(own, grammar_.name_classes.intern(std::move(names)), rivals));
    }
    return by_candidates_.try_emplace({own, candidates}, std::move(found)).first->second;
  }

  Match& match(DefinitionId own, NameClassId names, const Definitions& rivals) {
    const auto [entry, added] =
        matches_.try_emplace({own, names, rivals}, Match{own, names, rivals});
    Match& match = entry->second;
    if (!added) return match;
    const auto accepts_all = [&](DefinitionId rival) {
      return rival == own || options_.own_suffices(own, rival);
    };
    if (std::ranges::all_of(rivals, accepts_all)) {
      match.stand_in = own;
    } else if (!options_.is_difference && options_.rival_suffices(own, rivals[0])) {
      match.stand_in = rivals[0];
    }
    if (match.stand_in != none<DefinitionId> || !options_.is_difference) {
      match.letters.push_back({&match, rivals});
    } else {
      add_cases(match);
      add_letters(match);
    }
    return match;
  }

  // The types that a rival can have for an own content with this xsi:type.
  Types rival_types(DefinitionId rival, DefinitionId own, const NamedContent& content) const {
    const Definition& definition = grammar_.definitions[rival];
    const bool is_typed = content.type_name != none<NameId> && spelled_.had_selector(rival);
    const bool may_be_any =
        !spelled_.had_selector(own) &&
        mentions_attribute(grammar_, content.content, grammar_.names.find(xsi_uri, "type"));
    Types types;
    if (!is_typed) types.push_back(threads_.type_with(definition.content, definition.spacing));
    for (const NamedContent& named : spelled_.typed(rival)) {
      if (may_be_any || named.type_name == content.type_name)
        types.push_back(threads_.type_with(named.content, Spacing::any));
    }
    return types;
  }

  void add_cases(Match& match) {
    const Spacing spacing = grammar_.definitions[match.own].spacing;
    std::vector<NamedContent> contents = spelled_.typed(match.own);
    contents.push_back({none<NameId>, grammar_.definitions[match.own].content});
    for (const NamedContent& content : contents) {
      const TypeId own = threads_.type_with(
          content.content, content.type_name == none<NameId> ? spacing : Spacing::any);
      Case all{nullptr, {}};
      Types types;
      for (const DefinitionId rival : match.rivals) {
        for (const TypeId type : rival_types(rival, match.own, content)) {
          if (!options_.is_difference)
            match.cases.push_back({&ask(own, {type}, match.own), {{rival, type}}});
          all.rivals.emplace_back(rival, type);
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
        is_new ? not_allowed_pattern : spelled_.all_contents(grammar_, match.stand_in);
    if (is_new && !options_.is_difference) {
      const Definition& rival = grammar_.definitions[match.rivals[0]];
      definition.spacing = std::max(definition.spacing, rival.spacing);
      definition.constraints.insert(definition.constraints.end(), rival.constraints.begin(),
                                    rival.constraints.end());
      sort_unique(definition.constraints);
    }
    const DefinitionId id = grammar_.definitions.add(std::move(definition));
    if (is_new) undefined_[id] = &letter;
    return letter.element = patterns_.element(id);
  }

  PatternId both(DefinitionId own, DefinitionId rival) {
    const std::vector<Match*>& found = matches(own, {rival});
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
        names_of_key(attribute.name, question.tags.keys, grammar_.names));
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
    const bool is_alone = tag.rivals.empty();
    if (!is_alone && (options_.is_difference || has_whole_texts(question, tag)))
      return std::nullopt;
    std::vector<PatternId> contents;
    for (const ThreadId thread : tag.own) {
      const PatternId own = threads_.content_of(thread, patterns_);
      if (own == none<PatternId>) return std::nullopt;
      if (is_alone) contents.push_back(own);
      for (const ThreadId other : tag.rivals) {
        const PatternId rival = threads_.content_of(other, patterns_);
        const std::optional<PatternId> met =
            rival == none<PatternId> ? std::nullopt : meet_(own, rival);
        if (!met) return std::nullopt;
        contents.push_back(*met);
      }
    }
    return patterns_.choice(std::move(contents));
  }

  PatternId children(ProductQuestion& question, const TagClass& tag, const Types& answer) {
    if (trouble_ || (tag.rivals.empty() && !answer.empty())) return not_allowed_pattern;
    if (const std::optional<PatternId> written = written_children(question, tag)) return *written;
    const Words words = read_words(question, tag);
    WordGraph graph(words.states.size());
    for (const VertexId id : words.steps.ids()) {
      const State& state = words.states[id];
      graph[id].is_final = can_end(state) && ending_types(threads_, state.rivals) == answer;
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
  const SpelledOut& spelled_;
  const ProductOptions& options_;
  Texts texts_{grammar_.values};
  Threads threads_{grammar_, texts_};
  Meet meet_{grammar_, texts_,
             [this](DefinitionId own, DefinitionId rival) { return both(own, rival); }};
  std::map<std::pair<TypeId, Types>, ProductQuestion> questions_;
  std::map<std::tuple<DefinitionId, NameClassId, Definitions>, Match> matches_;
  std::map<std::pair<DefinitionId, Definitions>, std::vector<Match*>> by_candidates_;
  std::deque<ProductQuestion*> queue_;
  std::map<DefinitionId, const ProductLetter*> undefined_;
  std::size_t depth_ = 0;
  std::size_t work_ = 0;
  std::optional<Diagnostic> trouble_;
};

}  // namespace

llvm::Expected<PatternId> multiply(Grammar& grammar, const SpelledOut& spelled, PatternId own_start,
                                   PatternId rival_start, const ProductOptions& options) {
  return Product(grammar, spelled, options).run(own_start, rival_start);
}

}  // namespace hedge::compiler
