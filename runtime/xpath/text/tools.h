// What the functions on text keep between calls. It belongs to the evaluator, because nothing with
// a destructor may be on the stack when an expression fails.
#pragma once

#include <cstddef>
#include <string_view>

#include "runtime/formatting/json.h"
#include "runtime/regex/matcher.h"
#include "runtime/support/text_builder.h"
#include "runtime/xpath/evaluator/evaluator.h"

namespace hedge::xpath::text {

class Tools {
 public:
  static Tools& of(Evaluator& evaluator);
  ~Tools() { forget_programs(); }

  // It lasts until the next call.
  const regex::Program& program(Evaluator& evaluator, std::string_view pattern,
                                std::string_view flags);

  TextBuilder& begin_text() {
    text_.clear();
    return text_;
  }
  Item finish_text(Evaluator& evaluator) const;

  regex::Matcher matcher;

 private:
  struct Compiled {
    Buffer<char> pattern;
    Buffer<char> flags;
    regex::Program program;
    Compiled* next = nullptr;  // in its bucket
    bool is_whole = false;
  };
  static constexpr std::size_t bucket_count = 1024;

  void forget_programs();

  Compiled* buckets_[bucket_count] = {};
  std::size_t bytes_ = 0;
  TextBuilder text_;
};

// The matches of a pattern that cannot match the empty text, from left to right. Only one may be
// in use at a time.
class Matches {
 public:
  Matches(Evaluator& evaluator, std::string_view text, std::string_view pattern,
          std::string_view flags);

  // After the last match it gives false, and gap() is the rest of the text.
  bool next();
  // The text since the match before.
  std::string_view gap() const { return gap_; }

  const regex::Program& program;
  regex::Matcher& matcher;

 private:
  Evaluator& evaluator_;
  std::string_view text_;
  std::string_view gap_;
  std::size_t end_ = 0;
};

// The nodes, as XML without a declaration.
void add_markup(Evaluator& evaluator, Item node, Text& out);
// In quotes.
void add_json_string(Evaluator& evaluator, std::string_view text, bool is_escaped, Text& out);

// The entry of a map of options, as an atomic value of the type; empty if there is none.
Item option_of(Evaluator& evaluator, Value options, std::string_view name, Type type);

inline constexpr std::string_view function_namespace = "http://www.w3.org/2005/xpath-functions";

// A document or an element in that namespace, under construction.
class ResultTree {
 public:
  explicit ResultTree(Evaluator& evaluator) : builder(evaluator.begin_tree()) {}

  void start(std::string_view name);
  void attribute(std::string_view name, std::string_view value);

  tree::Builder& builder;

 private:
  bool has_element_ = false;
};

}  // namespace hedge::xpath::text
