#include "test/unit/properties/subject.h"

#include <llvm/Support/ErrorHandling.h>

#include <algorithm>
#include <vector>

#include "compiler/tables/build_tables.h"
#include "runtime/assertions/checker.h"
#include "test/support/code_generator.h"

namespace hedge::properties {

namespace {

std::shared_ptr<const NativeCode> compile_some_names(std::string_view bytes, std::size_t percent) {
  Tables tables;
  if (!tables.open(bytes)) llvm::report_fatal_error("the tables do not open");
  Dice dice(bytes.size() + percent);
  std::vector<std::uint8_t> flags(tables.names.size());
  for (std::uint8_t& flag : flags) flag = dice.percent(percent) ? 1 : 0;
  return llvm::ExitOnError()(built_code_generator().compile_in_memory(bytes, {flags.data()}));
}

}  // namespace

std::string difference(const Judgement& expected, const Judgement& found) {
  if (expected.verdict != found.verdict || expected.errors != found.errors) {
    return compiler::format("expected {0}\n{1}but found {2}\n{3}",
                            hedge_verdict_name(expected.verdict), expected.errors,
                            hedge_verdict_name(found.verdict), found.errors);
  }
  if (expected.events == found.events) return "";
  const std::size_t same =
      std::ranges::mismatch(expected.events, found.events).in1 - expected.events.begin();
  const std::size_t line = expected.events.rfind('\n', same - 1);
  return "expected the events" + expected.events.substr(line, 400) + "\nbut found" +
         found.events.substr(line, 400);
}

Subject::Subject(compiler::Grammar grammar, Engine engine, const compiler::Budget& budget,
                 const compiler::Sources& sources) {
  const compiler::Automata automata = compiler::build_automata(std::move(grammar), budget);
  falls_back_ = !automata.minimal.types_falling_back.empty();
  tables_ = compiler::build_tables(automata, sources);
  if (engine == Engine::native)
    codes_ = {llvm::ExitOnError()(built_code_generator().compile_in_memory(tables_))};
  if (engine == Engine::hot)
    codes_ = {compile_some_names(tables_, 80), compile_some_names(tables_, 50)};
  schema_ = {tables_.data(),
             tables_.size(),
             codes_.empty() ? nullptr : codes_[0].get(),
             nullptr,
             {hedgert_make_assertions}};
  configure(Listeners::none);
}

void Subject::configure(Listeners listeners, const hedge_options& options) {
  validator_ = std::make_unique<Validator>(options);
  if (!validator_->set_schema(schema_)) llvm::report_fatal_error("the tables do not open");
  recorder_count_ = listeners == Listeners::none ? 0 : listeners == Listeners::some_names ? 2 : 3;
  for (Recorder& recorder : std::span(recorders_, recorder_count_)) {
    if (!validator_->add_observer(recorder)) llvm::report_fatal_error("too many observers");
  }
}

Judgement Subject::judge(std::string_view xml) {
  validator_->reset();
  validator_->reader().feed(xml);
  return finish();
}

Judgement Subject::judge_in_chunks(std::string_view xml, Dice& dice) {
  validator_->reset();
  const std::size_t longest = dice.one_of({1, 7, 40, 200});
  while (!xml.empty()) {
    const std::size_t size = std::min(xml.size(), dice.between(1, longest));
    // A copy, so that a sanitizer sees a read past its end.
    const std::vector<char> chunk(xml.begin(), xml.begin() + size);
    validator_->reader().feed({chunk.data(), size});
    xml.remove_prefix(size);
    if (codes_.size() > 1) validator_->set_native(dice.pick(codes_).get());
  }
  return finish();
}

Judgement Subject::finish() {
  Judgement judgement{validator_->finish(), {}, validator_->statistics()};
  for (const hedge_error& error : validator_->errors()) {
    // Misplaced text is quoted as far as it has arrived.
    const bool quotes_text = std::string_view(error.message).starts_with("text '");
    judgement.errors += compiler::format("{0}:{1}: {2}: {3}: {4}\n", error.line, error.column,
                                         error.path, error.code, quotes_text ? "" : error.message);
  }
  // Where the reading stops, how much of a text has come depends on how it was cut.
  if (judgement.verdict > HEDGE_INVALID) return judgement;
  for (const Recorder& recorder : std::span(recorders_, recorder_count_)) {
    judgement.events += "\nobserver" + recorder.events();
  }
  return judgement;
}

}  // namespace hedge::properties
