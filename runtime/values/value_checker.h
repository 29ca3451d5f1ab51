// Checks texts against value types. One checker belongs to one validator and keeps its scratch
// memory between values.
#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/support/buffer.h"
#include "runtime/support/message.h"
#include "runtime/values/regex_threads.h"
#include "runtime/values/value_tables.h"

namespace hedge {

// What QName, NOTATION and ENTITY values need to know of the place where they stand.
class ValueContext {
 public:
  virtual bool resolve_prefix(std::string_view prefix, std::string_view& uri) const = 0;
  virtual bool is_unparsed_entity(std::string_view name) const = 0;

 protected:
  ~ValueContext() = default;
};

class IdSink {
 public:
  virtual void found(IdRole role, std::string_view name) = 0;

 protected:
  ~IdSink() = default;
};

struct ValueProblem {
  // Follows the quoted value: "is longer than 35 characters (maxLength)".
  Message reason;
  // The values of the enumeration that failed, if one did. They point into the tables.
  Buffer<std::string_view> expected;
};

// Every text is valid, and none holds an ID or a reference.
bool accepts_any_text(const ValueTables& tables, ValueTypeId type);
// Only the empty text is valid.
bool accepts_only_empty(const ValueTables& tables, ValueTypeId type);
bool may_hold_ids(const ValueTables& tables, ValueTypeId type);

// Texts are UTF-8 as the reader delivers them, before the type's white space rule.
class ValueChecker {
 public:
  void bind(const ValueTables& tables, const ValueContext& context);

  bool accepts(ValueTypeId type, std::string_view text);
  // For a text that accepts() refused.
  void explain(ValueTypeId type, std::string_view text, ValueProblem& problem);
  // The next two are for a text that is valid.
  void find_ids(ValueTypeId type, std::string_view text, IdSink& sink);
  // Appends bytes that are equal for two values, of any types, exactly if the values are equal.
  void append_key(ValueTypeId type, std::string_view text, Buffer<char>& key);

  // Checks one long value piece by piece, in constant memory. False if the type does not allow it.
  // Other calls may come between the pieces.
  bool begin_pieces(ValueTypeId type);
  void add_piece(std::string_view piece);
  bool end_pieces(ValueProblem& problem);

  // An allocation has failed since bind(), so some answer may have been a false "no".
  bool out_of_memory() const;
};

}  // namespace hedge
