#include "compiler/analysis/inclusion/search.h"

#include <llvm/ADT/DenseMap.h>

#include <algorithm>
#include <deque>
#include <map>
#include <optional>
#include <queue>
#include <tuple>

#include "compiler/analysis/inclusion/start_tags.h"
#include "compiler/support/sorted.h"

namespace hedge::compiler {
namespace {

enum class SetId : std::uint32_t {};

// A type that has been asked about this often is asked once more, against all its possible
// counterparts.
constexpr std::size_t most_questions_per_type = 3;

// Storing something costs more steps than looking at it, so that the budget bounds memory too.
constexpr std::size_t steps_per_item = 8;
constexpr std::size_t steps_per_set = 48;

struct Item;
struct Letter;

// An element of the question's type, and the counterparts that accept it.
struct Answer {
  std::vector<TypeId> accepting;
  Cost cost;
  const Item* item;
  Value text;  // if it has no children
};

// An item and one of its moves, which wait for the answers about the child.
struct Waiter {
  const Item* item;
  ThreadId target;
  const Letter* letter;
};

struct Question {
  std::uint32_t number;
  std::vector<TypeId> counterparts;
  Cost offset;  // of the cheapest way to it: what stands before it in the document
  StartTags tags;
  std::deque<Answer> answers = {};
  std::vector<Waiter> waiters = {};
  bool has_witness = false;  // it has an answer that no counterpart accepts
};

// One opening of a child against the counterparts of one set of threads.
struct Letter {
  Opening opening;
  Cost cost;
  std::vector<DefinitionId> accepting = {};  // whatever the child holds
  std::vector<std::pair<DefinitionId, TypeId>> open = {};
  Question* question = nullptr;  // if some are open
};

// An element so far. Without a thread it is complete, and about to become an answer.
struct Item {
  Question* question;
  ThreadId thread;
  SetId counterparts;
  Cost cost;
  bool has_children = false;
  const Item* before = nullptr;
  const Letter* letter = nullptr;  // of the last child; none for text
  const Answer* answer = nullptr;
  TagVertexId tag = none<TagVertexId>;  // in the first item
  std::uint32_t ending = 0;             // in a complete one
};

struct CounterpartSet {
  ArcsByChild arcs;
  NameIndex index;
  std::map<DefinitionId, std::deque<Letter>*> letters = {};
};

class Search {
 public:
  Search(Threads& threads, Generator& generator, const SearchOptions& options)
      : threads_(threads),
        generator_(generator),
        grammar_(generator.grammar()),
        options_(options),
        universe_(options.universe),
        threads_work_before_(threads.work()) {
    // No element with an xsi:type could be cheap enough.
    if (options.below <= unusual_markup_cost) universe_.xsi_types = false;
  }

  SearchResult run(const Opening& opening) {
    std::vector<TypeId> counterparts;
    for (const Counterpart& counterpart : opening.counterparts)
      counterparts.push_back(threads_.type_with(counterpart.content, counterpart.spacing));
    sort_unique(counterparts);
    const Question& root = *add_question(type_of(opening), std::move(counterparts), 0);
    while (!queue_.empty() && !root.has_witness && steps_left() > 0) {
      const Item& item = items_[queue_.top().second];
      queue_.pop();
      if (item.question->has_witness) continue;
      item.thread == none<ThreadId> ? add_answer(item) : expand(item);
    }
    if (!root.has_witness) {
      const bool is_exhausted = queue_.empty() && !has_skipped_;
      return {is_exhausted ? SearchResult::Outcome::none : SearchResult::Outcome::gave_up, work()};
    }
    SearchResult result{SearchResult::Outcome::found, work(), root.answers.back().cost};
    if (result.cost < options_.largest) result.element = build(opening, &root.answers.back());
    return result;
  }

 private:
  using Key = std::tuple<std::uint32_t, std::uint32_t, std::uint32_t>;

  std::size_t work() const { return work_ + (threads_.work() - threads_work_before_); }
  std::size_t steps_left() const { return options_.budget - std::min(options_.budget, work()); }

  TypeId type_of(const Opening& opening) const {
    return threads_.type_with(opening.model.content, opening.model.spacing);
  }

  Question* add_question(TypeId type, std::vector<TypeId> counterparts, Cost offset) {
    const auto number = static_cast<std::uint32_t>(questions_.size());
    StartTags tags =
        find_start_tags(threads_, type, counterparts, Detail::least_accepted, steps_left());
    Question& question =
        questions_.emplace_back(Question{number, std::move(counterparts), offset, std::move(tags)});
    asked_[type].push_back(&question);
    work_ += question.tags.work + question.counterparts.size();
    has_skipped_ |= question.tags.trouble != StartTags::Trouble::nothing;
    if (question.tags.trouble != StartTags::Trouble::nothing) return &question;
    const ThreadSet all =
        options_.children_only ? lenient_starts(question.counterparts) : ThreadSet();
    for (const TagClass& tag : question.tags.tags) {
      const SetId set = sets_.intern(options_.children_only ? all : tag.counterparts);
      for (const ThreadId own : tag.own)
        push({.question = &question,
              .thread = own,
              .counterparts = set,
              .cost = tag.cost,
              .tag = tag.vertex});
    }
    return &question;
  }

  // The threads that these types could start, if a tag satisfied all their rules on attributes.
  ThreadSet lenient_starts(const std::vector<TypeId>& types) {
    ThreadSet all;
    for (const TypeId type : types) {
      for (const VariantId variant : threads_.hedge().types[type].variants) {
        const std::size_t conditions = threads_.nfa().entries[variant].conditions.size();
        all.push_back(threads_.start(variant, std::vector<std::uint64_t>(conditions, 1)));
      }
    }
    sort_unique(all);
    return all;
  }

  // An earlier question with the same type and more counterparts answers this one too.
  Question* ask(const Letter& letter, Cost offset) {
    std::vector<TypeId> counterparts;
    for (const auto& [definition, type] : letter.open) counterparts.push_back(type);
    sort_unique(counterparts);
    const TypeId type = type_of(letter.opening);
    const std::vector<Question*>& asked = asked_[type];
    for (Question* question : asked) {
      if (sorted_includes(question->counterparts, counterparts)) return question;
    }
    if (asked.size() >= most_questions_per_type && letter.opening.model.xsi_type == none<NameId>) {
      if (!all_counterparts_) all_counterparts_.emplace(grammar_, options_.counterpart_definitions);
      for (const DefinitionId id :
           all_counterparts_->candidates(grammar_.definitions[letter.opening.definition].names)) {
        counterparts.push_back(
            threads_.type_with(grammar_.definitions[id].content, grammar_.definitions[id].spacing));
      }
      sort_unique(counterparts);
    }
    return add_question(type, std::move(counterparts), offset);
  }

  static Key key_of(const Item& item) {
    // Only a first item can end with a value, so one that has read text cannot stand in for it.
    const std::uint32_t phase = item.before == nullptr ? 0 : item.has_children ? 1 : 2;
    return {item.question->number * 3 + phase, index_of(item.thread), 0};
  }

  bool is_dominated(const Item& item) {
    const auto entry = expanded_.find(key_of(item));
    if (entry == expanded_.end()) return false;
    const ThreadSet& set = sets_[item.counterparts];
    work_ += entry->second.size() / 8;
    return std::ranges::any_of(entry->second, [&](const ThreadSet* other) {
      return other == &set || (other->size() < set.size() && sorted_includes(set, *other));
    });
  }

  void push(const Item& item) {
    const Cost priority = plus(item.question->offset, item.cost);
    if (priority >= options_.below) return;
    if (item.thread != none<ThreadId>) {
      Key key = key_of(item);
      std::get<2>(key) = index_of(item.counterparts);
      const auto [entry, added] = cheapest_.try_emplace(key, item.cost);
      if (!added && entry->second <= item.cost) return;
      entry->second = item.cost;
    }
    queue_.emplace(priority, items_.size());
    items_.push_back(item);
    work_ += steps_per_item;
  }

  void push_ending(const Item& item, std::vector<TypeId> accepting, Value text, Cost cost) {
    if (is_dominated(*item.question, accepting)) return;
    endings_.push_back({std::move(accepting), plus(item.cost, cost), &item, std::move(text)});
    push({.question = item.question,
          .thread = none<ThreadId>,
          .counterparts = item.counterparts,
          .cost = endings_.back().cost,
          .ending = static_cast<std::uint32_t>(endings_.size() - 1)});
  }

  static bool is_dominated(const Question& question, const std::vector<TypeId>& accepting) {
    return std::ranges::any_of(question.answers, [&](const Answer& other) {
      return sorted_includes(accepting, other.accepting);
    });
  }

  void add_answer(const Item& item) {
    Question& question = *item.question;
    if (is_dominated(question, endings_[item.ending].accepting)) return;
    const Answer& answer = question.answers.emplace_back(std::move(endings_[item.ending]));
    for (const Waiter& waiter : question.waiters) advance(waiter, &answer);
    question.has_witness = answer.accepting.empty();
  }

  void end_without_children(const Item& item) {
    const ValueTypeId own = threads_.whole_texts(item.thread, options_.universe.markup);
    if (threads_.texts().smallest(own).cost == impossible) return;
    const WholeTexts counterparts(threads_, sets_[item.counterparts]);
    if (options_.children_only && !counterparts.types.empty()) return;
    for (const Region& region :
         threads_.texts().regions(own, counterparts.texts, Detail::least_accepted)) {
      push_ending(item, counterparts.accepting(region), {own, region.example.literal},
                  region.example.cost);
    }
  }

  void expand(const Item& item) {
    if (is_dominated(item)) return;
    expanded_[key_of(item)].push_back(&sets_[item.counterparts]);
    if (item.before == nullptr) end_without_children(item);
    if (item.has_children && threads_.can_end(item.thread)) {
      push_ending(item, ending_types(threads_, sets_[item.counterparts]), {}, 0);
    }
    CounterpartSet& counterparts = counterpart_set(item.counterparts);
    for (const Threads::Arc& arc : threads_.arcs(item.thread)) {
      ++work_;
      if (steps_left() == 0) {
        has_skipped_ = true;
        return;
      }
      if (arc.child == text_letter) {
        push({item.question, threads_.target(arc),
              sets_.intern(targets_of(threads_, counterparts.arcs, {text_letter})),
              plus(item.cost, text_cost), item.has_children, &item});
        continue;
      }
      for (Letter& letter : letters(counterparts, arc.child)) read(item, arc, letter);
    }
  }

  void read(const Item& item, const Threads::Arc& arc, Letter& letter) {
    const Cost offset = plus(plus(item.question->offset, item.cost), letter.cost);
    if (plus(offset, generator_.cost(letter.opening.model.content)) >= options_.below) return;
    const Waiter waiter{&item, threads_.target(arc), &letter};
    if (letter.open.empty()) return advance(waiter, nullptr);
    // Without the letter's own cost, which a later way to the question might undercut.
    if (letter.question == nullptr)
      letter.question = ask(letter, plus(item.question->offset, item.cost));
    letter.question->waiters.push_back(waiter);
    for (const Answer& answer : letter.question->answers) advance(waiter, &answer);
  }

  // Without an answer, the child is the smallest of its model.
  void advance(const Waiter& waiter, const Answer* answer) {
    const Item& item = *waiter.item;
    if (item.question->has_witness) return;
    const Letter& letter = *waiter.letter;
    std::vector<DefinitionId> accepting = letter.accepting;
    for (const auto& [definition, type] : letter.open) {
      if (sorted_contains(answer->accepting, type)) accepting.push_back(definition);
    }
    ThreadSet targets = targets_of(threads_, counterpart_set(item.counterparts).arcs, accepting);
    work_ += 1 + (targets.size() + letter.open.size()) / 4;
    const Cost inside =
        answer != nullptr ? answer->cost : generator_.cost(letter.opening.model.content);
    push({item.question, waiter.target, sets_.intern(std::move(targets)),
          plus(item.cost, plus(letter.cost, inside)), true, &item, &letter, answer});
  }

  CounterpartSet& counterpart_set(SetId id) {
    if (const auto known = counterpart_sets_.find(id); known != counterpart_sets_.end())
      return known->second;
    ArcsByChild arcs = arcs_by_child(threads_, sets_[id]);
    work_ += steps_per_set + arcs.size();
    NameIndex index(grammar_, children_in(arcs));
    return counterpart_sets_.emplace(id, CounterpartSet{std::move(arcs), std::move(index)})
        .first->second;
  }

  std::deque<Letter>& letters(CounterpartSet& counterparts, DefinitionId child) {
    std::deque<Letter>*& known = counterparts.letters[child];
    if (known != nullptr) return *known;
    const auto [entry, added] = letters_.try_emplace(
        {child, counterparts.index.candidates(grammar_.definitions[child].names)});
    known = &entry->second;
    if (!added) return *known;
    for (Opening& opening :
         openings_of(grammar_, universe_, child, entry->first.second, &generator_)) {
      work_ += 1 + opening.counterparts.size();
      const Cost cost = opening.cost(grammar_.names);
      Letter letter{std::move(opening), cost};
      for (const Counterpart& counterpart : letter.opening.counterparts) {
        if (options_.accepts_all(letter.opening.model, counterpart)) {
          letter.accepting.push_back(counterpart.definition);
        } else if (options_.descends) {
          letter.open.emplace_back(counterpart.definition,
                                   threads_.type_with(counterpart.content, counterpart.spacing));
        }
      }
      add_letter(*known, std::move(letter));
    }
    return *known;
  }

  // Most types that xsi:type can name make no difference to the counterparts.
  void add_letter(std::deque<Letter>& letters, Letter letter) {
    const auto whole = [&](const Letter& of) {
      return plus(of.cost, generator_.cost(of.opening.model.content));
    };
    const bool is_dominated = !letters.empty() && letters[0].open.empty() &&
                              whole(letters[0]) <= whole(letter) &&
                              sorted_includes(letter.accepting, letters[0].accepting);
    if (!is_dominated && whole(letter) != impossible) letters.push_back(std::move(letter));
  }

  Node build(const Opening& opening, const Answer* answer) {
    Node element = start_element(opening);
    if (answer == nullptr) {
      generator_.fill(element);
      return element;
    }
    const Item* item = answer->item;
    if (item->before == nullptr) element.children.push_back({.text = answer->text});
    for (; item->before != nullptr; item = item->before) {
      element.children.push_back(item->letter == nullptr
                                     ? Node{.text = {.literal = {"text"}}}
                                     : build(item->letter->opening, item->answer));
    }
    std::ranges::reverse(element.children);
    for (Attribute& attribute : item->question->tags.example(item->tag)) {
      element.attributes.push_back(std::move(attribute));
    }
    return element;
  }

  Threads& threads_;
  Generator& generator_;
  const Grammar& grammar_;
  const SearchOptions& options_;
  Universe universe_;
  std::size_t threads_work_before_;
  std::size_t work_ = 0;
  bool has_skipped_ = false;
  std::deque<Question> questions_;
  std::map<TypeId, std::vector<Question*>> asked_;
  std::optional<NameIndex> all_counterparts_;
  Interner<SetId, ThreadSet> sets_;
  std::map<SetId, CounterpartSet> counterpart_sets_;
  std::map<std::pair<DefinitionId, std::vector<DefinitionId>>, std::deque<Letter>> letters_;
  std::deque<Item> items_;
  std::vector<Answer> endings_;
  using Queued = std::pair<Cost, std::size_t>;
  std::priority_queue<Queued, std::vector<Queued>, std::greater<>> queue_;
  llvm::DenseMap<Key, Cost> cheapest_;
  llvm::DenseMap<Key, std::vector<const ThreadSet*>> expanded_;
};

}  // namespace

SearchResult search(Threads& threads, Generator& generator, const Opening& opening,
                    const SearchOptions& options) {
  return Search(threads, generator, options).run(opening);
}

}  // namespace hedge::compiler
