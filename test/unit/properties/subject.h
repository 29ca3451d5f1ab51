// The product under test: a grammar compiled, and a validator that reads one document after
// another.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/automata/pipeline.h"
#include "compiler/source/sources.h"
#include "runtime/api/validator.h"
#include "test/unit/properties/dice.h"
#include "test/unit/properties/recorder.h"

namespace hedge::properties {

// `hot` has code for two sets of names, and changes between them from chunk to chunk.
enum class Engine : std::uint8_t { tables, native, hot };

struct Judgement {
  hedge_verdict verdict;
  std::string errors;  // a line for each, with all that a user sees of it
  Statistics statistics;
  std::string events = {};  // what the observers have heard
};

// Who listens, beside the keys.
enum class Listeners : std::uint8_t { none, some_names, everything };

// What differs between two judgements of a document, or nothing.
std::string difference(const Judgement& expected, const Judgement& found);

class Subject {
 public:
  // `sources` has the files that the grammar's locations are in, if it has any.
  Subject(compiler::Grammar grammar, Engine engine, const compiler::Budget& budget = {},
          const compiler::Sources& sources = compiler::Sources());

  bool falls_back() const { return falls_back_; }
  // For the documents that follow.
  void configure(Listeners listeners, const hedge_options& options = HEDGE_OPTIONS_INIT);
  Judgement judge(std::string_view xml);
  Judgement judge_in_chunks(std::string_view xml, Dice& dice);

 private:
  Judgement finish();

  std::string tables_;
  bool falls_back_ = false;
  std::vector<std::shared_ptr<const NativeCode>> codes_;
  hedge_schema schema_ = {};
  Recorder recorders_[3] = {Recorder(Recorder::Scope::names), Recorder(Recorder::Scope::content),
                            Recorder(Recorder::Scope::document)};
  std::size_t recorder_count_ = 0;
  std::unique_ptr<Validator> validator_;
};

}  // namespace hedge::properties
