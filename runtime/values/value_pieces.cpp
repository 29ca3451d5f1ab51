// Checks a value that arrives in pieces, keeping only counts, the states of its patterns, and the
// item that a piece cut in two.
#include <algorithm>
#include <utility>

#include "runtime/values/numbers.h"
#include "runtime/values/pattern_runs.h"
#include "runtime/values/value_checker.h"

namespace hedge {

using namespace values;
using Kind = Flaw::Kind;

namespace {

bool is_binary(Form form) { return form == Form::hex_binary || form == Form::base64_binary; }
bool has_items(Form form) { return form == Form::list || form == Form::tokens; }

}  // namespace

bool ValueChecker::begin_pieces(ValueTypeId type) {
  const Type* record = &tables_.types[type];
  if (record->holds_ids) return false;
  pieces_.if_empty = nullptr;
  if (record->form == Form::defaulted && record->facets == 0) {
    pieces_.if_empty = record;
    record = &tables_.types[member(*record, 0)];
  }
  if (record->assertions.count != 0) return false;
  const Form form = record->form;
  const bool can_stream = form == Form::string || is_binary(form) || has_items(form);
  if (record->plan != Plan::any && (!can_stream || (record->facets & has_enumeration) != 0)) {
    return false;
  }
  bool uses_threads = form == Form::tokens;
  if (uses_threads) pieces_.threads.start(tables_.nodes[record->nodes]);
  pieces_.states.clear();
  for (const std::uint32_t index : tables_.words[record->patterns]) {
    const Pattern& pattern = tables_.patterns[index];
    if (!pieces_.states.push(pattern.start)) return false;
    if (has_dfa(pattern)) continue;
    if (uses_threads) return false;
    uses_threads = true;
    pieces_.threads.start(tables_.nodes[pattern.nodes]);
  }
  pieces_.type = record;
  pieces_.flaw = {};
  pieces_.characters = pieces_.items = pieces_.longest_item = 0;
  pieces_.has_text = pieces_.owes_space = false;
  pieces_.binary = BinaryScan(form);
  pieces_.token.clear();
  return true;
}

void ValueChecker::add_piece(std::string_view piece) {
  const Type& type = *pieces_.type;
  if (piece.empty() || pieces_.flaw || type.plan == Plan::any) return;
  pieces_.has_text = true;
  if (is_binary(type.form)) pieces_.binary.add(piece);
  if (has_items(type.form)) add_tokens(piece);
  if (type.form == Form::string || type.patterns.count != 0) add_normalized(piece);
}

void ValueChecker::add_normalized(std::string_view piece) {
  const WhiteSpace rule = pieces_.type->white_space;
  const std::string_view text = normalized(piece, rule);
  if (rule == WhiteSpace::collapse) {
    const bool is_apart = pieces_.owes_space || is_space(piece.front());
    if (is_apart && pieces_.characters != 0 && !text.empty()) add_characters(" ");
    pieces_.owes_space = is_space(piece.back());
  }
  add_characters(text);
}

void ValueChecker::add_characters(std::string_view text) {
  pieces_.characters += length_of(text);
  std::uint32_t* state = pieces_.states.data();
  for (const std::uint32_t index : tables_.words[pieces_.type->patterns]) {
    const Pattern& pattern = tables_.patterns[index];
    if (has_dfa(pattern)) {
      *state = run_dfa(tables_, pattern, *state, text);
    } else {
      run_threads(tables_, pattern, pieces_.threads, text);
    }
    ++state;
  }
}

void ValueChecker::add_tokens(std::string_view piece) {
  Buffer<char>& cut = pieces_.token;
  const Type& type = *pieces_.type;
  bool may_skip = type.form == Form::list;
  while (!piece.empty() && !pieces_.flaw) {
    if (cut.empty() && std::exchange(may_skip, false)) {
      pieces_.items += skip_numerals(piece, tables_.types[member(type, 0)]);
    }
    const bool continues = !cut.empty();
    std::string_view token = continues && is_space(piece[0]) ? "" : take_token(piece);
    pieces_.longest_item = std::max(pieces_.longest_item, cut.size() + token.size());
    if (continues || piece.empty()) {
      if (!cut.append(token)) {
        out_of_memory_ = true;
        pieces_.flaw = {Kind::form};
        return;
      }
      if (piece.empty()) return;
      token = cut.view();
    }
    add_token(token);
  }
}

// Leaves the token in pieces_.token if it fails, and nothing there if not.
void ValueChecker::add_token(std::string_view token) {
  const Type& type = *pieces_.type;
  if (type.form == Form::tokens) {
    read_token(pieces_.threads, token);
    if (pieces_.threads.is_dead()) pieces_.flaw = {Kind::token, pieces_.items};
  } else if (!accepts(member(type, 0), token)) {
    pieces_.flaw = {Kind::item, pieces_.items};
  }
  ++pieces_.items;
  if (!pieces_.flaw) {
    pieces_.token.clear();
  } else if (pieces_.token.empty()) {
    out_of_memory_ |= !pieces_.token.append(token);
  }
}

Flaw ValueChecker::check_pieces() {
  const Type& type = *pieces_.type;
  if (!pieces_.flaw && !pieces_.token.empty()) add_token(pieces_.token.view());
  if (pieces_.flaw) return pieces_.flaw;
  if (is_binary(type.form) && !pieces_.binary.is_valid()) return {Kind::form};
  if (type.form == Form::tokens && !pieces_.threads.accepts()) return {Kind::missing_token};
  const std::uint64_t length = is_binary(type.form)   ? pieces_.binary.octets()
                               : has_items(type.form) ? pieces_.items
                                                      : pieces_.characters;
  if (const Flaw flaw = check_length(type, length)) return flaw;
  const std::uint32_t* state = pieces_.states.data();
  for (const std::uint32_t index : tables_.words[type.patterns]) {
    const Pattern& pattern = tables_.patterns[index];
    const bool accepted =
        has_dfa(pattern) ? dfa_accepts(tables_, pattern, *state) : pieces_.threads.accepts();
    if (!accepted || pieces_.characters < pattern.min_length ||
        pieces_.characters > pattern.max_length) {
      return {Kind::pattern, index};
    }
    ++state;
  }
  return {};
}

bool ValueChecker::end_pieces(ValueProblem& problem) {
  if (pieces_.type->plan == Plan::any) return true;
  const bool is_default = pieces_.if_empty != nullptr && !pieces_.has_text;
  const Type& type = is_default ? *pieces_.if_empty : *pieces_.type;
  const Flaw flaw = is_default ? check(type, "") : check_pieces();
  if (!flaw) return true;
  problem.reason.clear();
  problem.expected.clear();
  if (flaw.kind == Kind::item || flaw.kind == Kind::token) {
    describe_item(type, flaw, pieces_.token.view(), problem);
  } else {
    describe(type, flaw, "", problem);
  }
  return false;
}

}  // namespace hedge
