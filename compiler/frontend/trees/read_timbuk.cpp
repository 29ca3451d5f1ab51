// A bottom-up automaton read backwards is a grammar: the transitions f(...) -> q that share f and q
// make one definition, and a state is the choice of its definitions. Tests: test/trees/timbuk.test.
#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/StringMap.h>
#include <llvm/ADT/StringRef.h>

#include <algorithm>
#include <map>

#include "compiler/frontend/trees/read_trees.h"
#include "compiler/support/xml_names.h"

namespace hedge::compiler {
namespace {

enum class TimbukState : std::uint32_t {};

struct Word {
  std::string_view text;  // empty at the end of the file
  Location location;
};

// Of the word or the punctuation that `text` starts with.
std::size_t word_size(std::string_view text) {
  const auto punctuation = [](std::string_view rest) -> std::size_t {
    if (rest.starts_with("->")) return 2;
    return rest[0] == '(' || rest[0] == ')' || rest[0] == ',' || rest[0] == ':' ? 1 : 0;
  };
  if (const std::size_t size = punctuation(text)) return size;
  std::size_t size = 1;
  while (size < text.size() && !is_space(text[size]) && !punctuation(text.substr(size))) ++size;
  return size;
}

std::vector<Word> split(std::string_view text, FileId file) {
  std::vector<Word> words;
  Location location{file, 1, 1};
  while (!text.empty()) {
    std::size_t size = 1;
    if (text[0] == '#') {
      size = std::min(text.find('\n'), text.size());
    } else if (!is_space(text[0])) {
      size = word_size(text);
      words.push_back({text.substr(0, size), location});
    }
    location.column += count_characters(text.substr(0, size));
    if (text[0] == '\n') location = {file, location.line + 1, 1};
    text.remove_prefix(size);
  }
  words.push_back({"", location});
  return words;
}

class TimbukReader {
 public:
  explicit TimbukReader(std::vector<Word> words) : words_(std::move(words)) {}

  llvm::Expected<Grammar> read() {
    HEDGE_CHECK(expect("Ops"));
    while (!at_end() && !at_heading("Automaton")) HEDGE_CHECK(read_symbol());
    HEDGE_CHECK(expect("Automaton"));
    if (!at_heading("States")) HEDGE_CHECK(name("the automaton's name").takeError());
    HEDGE_CHECK(expect("States"));
    HEDGE_CHECK(read_states("Final").takeError());
    // Tools that write the format may leave either list empty.
    symbols_are_listed_ = !arities_.empty();
    states_are_listed_ = !states_.empty();
    HEDGE_CHECK(expect("States"));
    HEDGE_TRY(const std::vector<TimbukState> finals, read_states("Transitions"));
    while (!at_end()) HEDGE_CHECK(read_transition());
    return build(finals);
  }

 private:
  struct State {
    std::map<NameId, DefinitionId> definitions;
    std::vector<TimbukState> included;  // by epsilon rules
  };

  const Word& peek(std::size_t ahead = 0) const {
    return words_[std::min(next_ + ahead, words_.size() - 1)];
  }
  bool at_end() const { return peek().text.empty(); }
  bool at_heading(std::string_view text) const {
    return peek().text == text && peek(1).text != ":";
  }

  bool accept(std::string_view text) {
    if (peek().text != text) return false;
    ++next_;
    return true;
  }

  llvm::Error unexpected(std::string_view expected) const {
    if (at_end())
      return error_at(peek().location, "expected {0}, found the end of the file", expected);
    return error_at(peek().location, "expected {0}, found '{1}'", expected, peek().text);
  }

  llvm::Error expect(std::string_view text) {
    return accept(text) ? llvm::Error::success() : unexpected(compiler::format("'{0}'", text));
  }

  llvm::Expected<Word> name(std::string_view what) {
    const std::string_view text = peek().text;
    if (at_end() || text == "->" || text.find_first_of("(),:") == 0) return unexpected(what);
    return words_[next_++];
  }

  llvm::Expected<std::size_t> arity() {
    std::size_t result = 0;
    if (llvm::StringRef(peek().text).getAsInteger(10, result)) return unexpected("an arity");
    ++next_;
    return result;
  }

  llvm::Expected<NameId> symbol(const Word& word, std::size_t arity) {
    if (!is_ncname(word.text)) {
      return error_at(word.location, "symbol '{0}' cannot be the name of an element", word.text);
    }
    const auto [entry, is_new] = arities_.try_emplace(word.text, arity);
    if (is_new && symbols_are_listed_) {
      return error_at(word.location, "symbol '{0}' is not listed under 'Ops'", word.text);
    }
    if (entry->second != arity) {
      return error_at(word.location, "symbol '{0}' has arity {1}, not {2}", word.text,
                      entry->second, arity);
    }
    return grammar_.names.intern("", word.text);
  }

  llvm::Error read_symbol() {
    HEDGE_TRY(const Word word, name("a symbol"));
    HEDGE_CHECK(expect(":"));
    HEDGE_TRY(const std::size_t count, arity());
    return symbol(word, count).takeError();
  }

  llvm::Expected<TimbukState> read_state() {
    HEDGE_TRY(const Word word, name("a state"));
    if (const auto known = state_ids_.find(word.text); known != state_ids_.end()) {
      return known->second;
    }
    if (states_are_listed_) {
      return error_at(word.location, "state '{0}' is not listed under 'States'", word.text);
    }
    return state_ids_[word.text] = states_.add({});
  }

  llvm::Expected<std::vector<TimbukState>> read_states(std::string_view next_heading) {
    std::vector<TimbukState> result;
    while (!at_end() && !at_heading(next_heading)) {
      HEDGE_TRY(const TimbukState state, read_state());
      result.push_back(state);
      if (accept(":")) HEDGE_CHECK(arity().takeError());
    }
    HEDGE_CHECK(expect(next_heading));
    return result;
  }

  llvm::Error read_transition() {
    const std::string_view first = peek().text;
    if (states_are_listed_ && state_ids_.contains(first) && !arities_.contains(first) &&
        peek(1).text == "->") {
      next_ += 2;
      HEDGE_TRY(const TimbukState target, read_state());
      states_[target].included.push_back(state_ids_[first]);
      return llvm::Error::success();
    }
    HEDGE_TRY(const Word head, name("a transition"));
    HEDGE_TRY(std::vector<TimbukState> children, read_children());
    HEDGE_TRY(const NameId name, symbol(head, children.size()));
    HEDGE_CHECK(expect("->"));
    const std::string_view label = peek().text;
    HEDGE_TRY(const TimbukState target, read_state());
    const auto [entry, is_new] = states_[target].definitions.try_emplace(name);
    if (is_new) {
      entry->second = grammar_.definitions.add({.label = std::string(label),
                                                .names = grammar_.name_class(name),
                                                .location = head.location});
      rules_.add({});
    }
    rules_[entry->second].push_back(std::move(children));
    return llvm::Error::success();
  }

  llvm::Expected<std::vector<TimbukState>> read_children() {
    std::vector<TimbukState> children;
    if (!accept("(") || accept(")")) return children;
    do {
      HEDGE_TRY(const TimbukState child, read_state());
      children.push_back(child);
    } while (accept(","));
    HEDGE_CHECK(expect(")"));
    return children;
  }

  // The trees that reach any of these states.
  PatternId language(std::vector<TimbukState> pending) {
    std::vector<PatternId> elements;
    llvm::DenseSet<std::uint32_t> seen;
    while (!pending.empty()) {
      const TimbukState id = pending.back();
      pending.pop_back();
      if (!seen.insert(index_of(id)).second) continue;
      for (const auto& [name, definition] : states_[id].definitions) {
        elements.push_back(grammar_.patterns.element(definition));
      }
      pending.insert(pending.end(), states_[id].included.begin(), states_[id].included.end());
    }
    return grammar_.patterns.choice(std::move(elements));
  }

  Grammar build(const std::vector<TimbukState>& finals) {
    IndexVector<TimbukState, PatternId> languages(states_.size(), none<PatternId>);
    for (const DefinitionId id : rules_.ids()) {
      std::vector<PatternId> alternatives;
      for (const std::vector<TimbukState>& children : rules_[id]) {
        std::vector<PatternId> sequence;
        for (const TimbukState child : children) {
          if (languages[child] == none<PatternId>) languages[child] = language({child});
          sequence.push_back(languages[child]);
        }
        alternatives.push_back(grammar_.patterns.group(std::move(sequence)));
      }
      grammar_.definitions[id].content = grammar_.patterns.choice(std::move(alternatives));
    }
    grammar_.start = language(finals);
    return std::move(grammar_);
  }

  std::vector<Word> words_;
  std::size_t next_ = 0;
  llvm::StringMap<std::size_t> arities_;
  llvm::StringMap<TimbukState> state_ids_;
  bool symbols_are_listed_ = false;
  bool states_are_listed_ = false;
  IndexVector<TimbukState, State> states_;
  IndexVector<DefinitionId, std::vector<std::vector<TimbukState>>> rules_;
  Grammar grammar_;
};

}  // namespace

llvm::Expected<Grammar> read_timbuk(Sources& sources, FileId file) {
  HEDGE_TRY(const std::string text, read_text(sources, file));
  return TimbukReader(split(text, file)).read();
}

}  // namespace hedge::compiler
