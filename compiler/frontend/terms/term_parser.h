// What the formats of grammars, automata and transducers on terms share. Whether a word is a
// nonterminal or a symbol may show only later in a file, so terms are first parsed as written.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/frontend/trees/rtg_names.h"
#include "compiler/terms/devices.h"

namespace hedge::compiler::terms {

// Raised whenever a file that this release writes could be misread by an earlier one.
inline constexpr std::uint64_t format_version = 1;

// `$x`, `f(a, b)` or `q[input](a, b)`.
struct WrittenTerm {
  enum class Kind : std::uint8_t { variable, word, qualified_name };
  Kind kind;
  Location location;
  std::string name = {};
  std::string uri = {};
  std::vector<WrittenTerm> input = {};  // one at most
  std::vector<WrittenTerm> arguments = {};
  bool has_parentheses = false;

  bool is_variable() const { return kind == Kind::variable; }
  bool is_state() const { return !input.empty(); }
};

struct WrittenRule {
  WrittenTerm left;
  std::vector<WrittenTerm> right;
};

struct WrittenFile {
  Evaluation evaluation = Evaluation::outside_in;
  Location evaluation_at = {};  // if it is given
  std::vector<WrittenTerm> starts;
  std::vector<WrittenTerm> finals;
  std::vector<WrittenRule> rules;
};

// `suffix` is also the word of the version line.
llvm::Expected<WrittenFile> parse_term_file(const Sources& sources, FileId file,
                                            std::string_view suffix);

// The variables that a left side binds, numbered from zero.
class Variables {
 public:
  llvm::Error bind(const WrittenTerm& variable);
  llvm::Error bind_all(const std::vector<WrittenTerm>& variables);
  // `what` says which variables may stand here.
  llvm::Expected<std::uint32_t> find(const WrittenTerm& variable, std::string_view what) const;

 private:
  std::map<std::string, std::uint32_t> numbers_;
};

// Nonterminals, states or symbols of the store, each of which keeps the rank of its first use.
class HeadNames {
 public:
  HeadNames(IndexVector<HeadId, Head>& heads, const char* kind) : heads_(heads), kind_(kind) {}

  llvm::Expected<HeadId> use(const WrittenTerm& term, std::size_t rank);
  bool contains(const WrittenTerm& term) const {
    return term.kind == WrittenTerm::Kind::word && ids_.contains(term.name);
  }

 private:
  IndexVector<HeadId, Head>& heads_;
  const char* kind_;
  std::map<std::string, std::pair<HeadId, Location>> ids_;
};

}  // namespace hedge::compiler::terms
