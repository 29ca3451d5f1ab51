// Checks texts against value types. One checker belongs to one validator and keeps its scratch
// memory between values.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/format/value_tables.h"
#include "runtime/support/buffer.h"
#include "runtime/support/message.h"
#include "runtime/values/flaw.h"
#include "runtime/values/regex_threads.h"
#include "runtime/values/text_scans.h"

namespace hedge {

class ValueChecker;

// A text that has passed all the facets of its type but the assertions.
struct AssertedValue {
  ValueChecker& checker;
  const values::Type& type;
  std::string_view text;
};

// What QName, NOTATION and ENTITY values need to know of the place where they stand, and the means
// to evaluate assertion facets.
class ValueContext {
 public:
  virtual bool resolve_prefix(std::string_view prefix, std::string_view& uri) const = 0;
  virtual bool is_unparsed_entity(std::string_view name) const = 0;
  // A few bytes that stand for a very long namespace throughout the document, or else nothing.
  virtual std::string_view digest_of_namespace(std::string_view /*prefix*/) const { return {}; }
  // For a part of the value, which may have to be hidden.
  virtual Quoted quote(std::string_view text) const { return {text}; }
  virtual bool satisfies(std::uint32_t /*assertion*/, const AssertedValue&) const { return false; }
  // Adds words such as "fails the assertion '$value > 0'".
  virtual void describe_failure(std::uint32_t /*assertion*/, const AssertedValue&,
                                Message& out) const {
    out << "fails an assertion";
  }

 protected:
  ~ValueContext() = default;
};

class IdSink {
 public:
  virtual void found(IdRole role, std::string_view name) = 0;

 protected:
  ~IdSink() = default;
};

class AtomSink {
 public:
  // `type` is atomic, and `text` is not yet normalized.
  virtual void found(const values::Type& type, std::string_view text) = 0;

 protected:
  ~AtomSink() = default;
};

struct ValueProblem {
  // Follows the quoted value: "is longer than 35 characters (maxLength)".
  Message reason;
  // The values of the enumeration that failed, if one did. They point into the tables.
  Buffer<std::string_view> expected;
};

// "'a', 'b' or 'c'", cut short if there are many. `unlisted` more are only counted.
void write_values(std::span<const std::string_view> values, Message& out, std::size_t unlisted = 0);

// Every text is valid, and none holds an ID or a reference.
bool accepts_any_text(const ValueTables& tables, ValueTypeId type);
// Only the empty text is valid.
bool accepts_only_empty(const ValueTables& tables, ValueTypeId type);
inline bool may_hold_ids(const ValueTables& tables, ValueTypeId type) {
  return tables.types[type].holds_ids;
}

// Texts are UTF-8 as the reader delivers them, before the type's white space rule.
class ValueChecker {
 public:
  void bind(const ValueTables& tables, const ValueContext& context);

  bool accepts(ValueTypeId type, std::string_view text);
  // For a text that accepts() refused.
  void explain(ValueTypeId type, std::string_view text, ValueProblem& problem);
  // The next four are for a text that is valid. The first gives the atom, the list or the default
  // that the value is of.
  const values::Type& type_of_value(ValueTypeId type, std::string_view text) {
    return deciding_type(tables_.types[type], text);
  }
  void find_ids(ValueTypeId type, std::string_view text, IdSink& sink);
  // The atomic values that the text stands for: one, or those of a list.
  void find_atoms(const values::Type& type, std::string_view text, AtomSink& sink);
  // Appends bytes that are equal for two values, of any types, exactly if the values are equal.
  void append_key(ValueTypeId type, std::string_view text, Buffer<char>& key);

  // Checks one long value piece by piece, in constant memory. False if the type does not allow it.
  // Other calls may come between the pieces.
  bool begin_pieces(ValueTypeId type);
  void add_piece(std::string_view piece);
  std::size_t longest_item() const { return pieces_.longest_item; }  // so far, in bytes
  bool end_pieces(ValueProblem& problem);

  // An allocation has failed since bind(), so some answer may have been a false "no".
  bool out_of_memory() const;

 private:
  using Type = values::Type;
  using Flaw = values::Flaw;
  class Token;

  // A long value, as far as it has come.
  struct Pieces {
    const Type* type = nullptr;
    const Type* if_empty = nullptr;  // the type with its default, if it has one
    Flaw flaw;
    std::uint64_t characters = 0;  // of the normalized text
    std::uint64_t items = 0;
    std::size_t longest_item = 0;
    bool has_text = false;
    bool owes_space = false;  // white space has come since the last token
    values::BinaryScan binary;
    Buffer<std::uint32_t> states;  // one for each pattern
    values::RegexThreads threads;  // for the tokens, or for the one pattern that has no DFA
    Buffer<char> token;            // one that a piece cut short, or the item that failed
  };

  // value_checker.cpp
  bool accepts_string(const Type& type, std::string_view text);
  bool accepts_literal(const Type& type, std::string_view text);
  Flaw check(const Type& type, std::string_view text);
  Flaw check_composite(const Type& type, std::string_view text);
  Flaw check_assertions(const Type& type, std::string_view text);
  Flaw check_atom(const Type& type, std::string_view text);
  Flaw check_form(const Type& type, std::string_view text);
  Flaw check_members(const Type& type, std::string_view text);
  Flaw check_items(const Type& type, std::string_view text);
  Flaw check_tokens(const Type& type, std::string_view text);
  Flaw check_patterns(const Type& type, std::string_view text);
  Flaw check_enumeration(const Type& type, std::string_view text);
  bool matches(const values::Pattern& pattern, std::string_view text);
  void read_token(values::RegexThreads& threads, std::string_view token);
  // The result lasts until the next call.
  std::string_view normalized(std::string_view text, values::WhiteSpace rule);
  // The list, atom or token pattern that gives a valid text its value.
  const Type& deciding_type(const Type& type, std::string_view text);
  ValueTypeId member(const Type& type, std::uint32_t index) const {
    return tables_.members[type.members.first + index];
  }

  // value_keys.cpp
  void find_ids(const Type& type, std::string_view text, IdSink& sink);
  bool write_key(const Type& type, std::string_view text, Buffer<char>& key);
  bool write_atom_key(const Type& type, std::string_view text, Buffer<char>& key);

  std::string_view namespace_for_key(std::string_view prefix);

  // value_causes.cpp
  void write_cause(const Type& type, std::string_view text, Message& out);

  // value_problems.cpp
  void describe(const Type& type, Flaw flaw, std::string_view text, ValueProblem& problem);
  void describe_item(const Type& type, Flaw flaw, std::string_view item, ValueProblem& problem);
  void describe_choice(const Type& type, std::string_view text, ValueProblem& problem);

  // value_pieces.cpp
  void add_normalized(std::string_view piece);
  void add_characters(std::string_view text);
  void add_tokens(std::string_view piece);
  void add_token(std::string_view token);
  Flaw check_pieces();

  ValueTables tables_;
  const ValueContext* context_ = nullptr;
  Buffer<char> normal_;
  Buffer<char> keys_;  // a stack: making the key of a list may check the enumerations of its items
  values::RegexThreads character_threads_;
  values::RegexThreads token_threads_;
  std::size_t longest_key_ = 0;  // of the schema's constants; 0 until it is needed
  bool in_tokens_ = false;
  bool out_of_memory_ = false;
  Pieces pieces_;
};

}  // namespace hedge
