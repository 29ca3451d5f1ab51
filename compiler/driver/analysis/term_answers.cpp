#include "compiler/driver/analysis/term_answers.h"

#include <algorithm>

#include "compiler/context_free/build_program.h"
#include "compiler/context_free/pushdown.h"
#include "compiler/context_free/questions.h"
#include "compiler/driver/analysis/analysis_options.h"
#include "compiler/driver/transformations.h"
#include "compiler/frontend/terms/term_formats.h"
#include "compiler/grammar/pattern_walks.h"
#include "compiler/terms/term_documents.h"
#include "compiler/transducers/transducers.h"

namespace hedge::compiler {
namespace {

using terms::TermId;

// A key for JSON, and its value.
using Facts = std::vector<std::pair<std::string, llvm::json::Value>>;

llvm::Expected<std::string> write_facts(const Arguments& arguments, const Facts& facts) {
  if (arguments.has("stage") || arguments.value("format") == "dot") {
    return usage_error(format("'{0}' has no stages to print or to draw", arguments.operands()[0]));
  }
  if (arguments.value("format") == "json") {
    return json_object([&](llvm::json::OStream& json) {
      for (const auto& [key, value] : facts) json.attribute(key, value);
    });
  }
  std::string text;
  for (auto [key, value] : facts) {
    std::ranges::replace(key, '_', '-');
    const std::optional<bool> holds = value.getAsBoolean();
    text += key + ": " +
            (holds                 ? (*holds ? "yes" : "no")
             : value.getAsString() ? value.getAsString()->str()
                                   : format("{0}", value)) +
            "\n";
  }
  return text;
}

const char* evaluation_name(terms::Evaluation evaluation) {
  return evaluation == terms::Evaluation::inside_out ? "inside-out" : "outside-in";
}

terms::TreeSearch search_for(const Arguments& arguments) {
  return {arguments.value("root"), derivation_budget(arguments)};
}

llvm::Expected<std::string> as_document(const terms::Terms& trees, TermId tree) {
  HEDGE_TRY(const std::string element, terms::write_term(trees, tree, terms::TermFormat::xml));
  return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n" + element + "\n";
}

llvm::Expected<std::shared_ptr<CompiledSchema>> compile_copy(const Arguments& arguments,
                                                             const Schema& schema) {
  HEDGE_TRY(const Loader loader, make_loader(arguments));
  Schema copy{std::make_unique<Sources>(*schema.sources), schema.grammar, schema.terms};
  return loader.compile(copy);
}

// Replaces one subtree by one of its children or by another subtree, or drops or doubles it.
TermId with_one_change(terms::Terms& trees, TermId tree, const std::vector<TermId>& parts,
                       RandomSource& random) {
  const terms::Term& term = trees[tree];
  std::vector<TermId> children = term.arguments;
  if (children.empty() || random.one_in(4)) {
    if (!random.one_in(8))
      return children.empty() || random.one_in(2) ? random.pick(parts) : random.pick(children);
    children.resize(children.empty() ? 1 : children.size() - 1, tree);
  } else {
    TermId& child = random.pick(children);
    child = with_one_change(trees, child, parts, random);
  }
  const terms::Symbol& symbol = trees.symbols[term.symbol()];
  return trees.tree(symbol.local, symbol.uri, std::move(children));
}

llvm::Expected<std::string> near_miss(terms::Terms& trees, TermId tree,
                                      const CompiledSchema& schema, RandomSource& random) {
  constexpr int most_tries = 200;
  const std::vector<TermId> parts = trees.subterms({&tree, 1});
  for (int i = 0; i < most_tries; ++i) {
    HEDGE_TRY(std::string document,
              as_document(trees, with_one_change(trees, tree, parts, random)));
    if (verdict_of(schema, document) != HEDGE_INVALID) continue;
    return document.insert(document.find('\n') + 1,
                           "<!-- one subtree differs from that of a valid document -->\n");
  }
  return failure(Exit::limit, "no document was found that one fault makes invalid");
}

llvm::Error find_term_witness(const Arguments& arguments, const Schema& before, const Schema& now,
                              Inclusion& inclusion) {
  terms::Terms trees;
  HEDGE_TRY(const TermId tree, terms::find_rejected_tree(before.terms->grammar, now.grammar,
                                                         search_for(arguments), trees));
  if (tree == none<TermId>) {
    if (has_identity_rules(now.grammar, all_definitions(now.grammar), {.xsi_types = false})) {
      return error_at({}, "the new schema accepts the shape of every tree, but it also has keys");
    }
    inclusion.verdict = Inclusion::Verdict::holds;
    return llvm::Error::success();
  }
  HEDGE_TRY(const std::string document, as_document(trees, tree));
  HEDGE_TRY(const auto compiled, compile_copy(arguments, before));
  const ValidationResult result = DocumentValidator({now.grammar, *now.sources})(document);
  if (verdict_of(*compiled, document) != HEDGE_VALID || !result.is_invalid()) {
    return error_at({}, "a tree that the new schema rejects was found, but not confirmed");
  }
  inclusion.verdict = Inclusion::Verdict::fails;
  inclusion.witness = document;
  inclusion.witness_path = result.path;
  inclusion.changes.push_back({.subject = "",
                               .predicate = result.message,
                               .owners = {"the document as a whole"},
                               .places = {{result.path}}});
  return llvm::Error::success();
}

}  // namespace

hedge_verdict verdict_of(const CompiledSchema& schema, std::string_view document) {
  hedge_options options = HEDGE_OPTIONS_INIT;
  options.max_depth = UINT32_MAX;
  Validator validator(options);
  if (!validator.set_schema(schema.tables())) return HEDGE_LIMIT;
  validator.reset();
  validator.reader().feed(document);
  return validator.finish();
}

llvm::Expected<std::string> inspect_transducer(const Arguments& arguments) {
  if (arguments.operands().size() != 1) return usage_error("inspect takes one transducer");
  HEDGE_TRY(const Transformation loaded, load_transformation(arguments, arguments.operands()[0]));
  if (loaded.stylesheet) {
    return write_facts(
        arguments, {{"kind", "stylesheet"}, {"templates", loaded.stylesheet->templates.size()}});
  }
  const terms::Transducer& transducer = loaded.transducer;
  const terms::TransducerProperties found = terms::properties_of(transducer);
  Facts facts{{"kind", found.kind},
              {"states", transducer.states.size()},
              {"rules", transducer.rules.size()},
              {"deterministic", found.deterministic},
              {"total", found.total},
              {"linear", found.linear},
              {"non_deleting", found.non_deleting}};
  if (std::string_view(found.kind) == "macro")
    facts.emplace_back("evaluation", evaluation_name(transducer.evaluation));
  return write_facts(arguments, facts);
}

llvm::Expected<std::string> inspect_term_schema(const Arguments& arguments, const Schema& schema) {
  const terms::TreeGrammar& grammar = schema.terms->grammar;
  if (arguments.value("stage") == "grammar" && arguments.value("format", "text") == "text") {
    return terms::write_cftg(grammar);
  }
  terms::Terms trees;
  HEDGE_TRY(const TermId tree, terms::some_tree(grammar, search_for(arguments), trees));
  const std::optional<terms::PushdownAutomaton>& automaton = schema.terms->automaton;
  if (automaton) {
    return write_facts(arguments, {{"kind", "pushdown tree automaton"},
                                   {"states", automaton->states.size()},
                                   {"rules", automaton->rules.size()},
                                   {"empty", tree == none<TermId>},
                                   {"deterministic", terms::is_deterministic(*automaton)},
                                   {"real_time", terms::is_real_time(*automaton)},
                                   {"restricted", terms::is_restricted(*automaton)}});
  }
  return write_facts(arguments, {{"kind", "context-free tree grammar"},
                                 {"evaluation", evaluation_name(grammar.evaluation)},
                                 {"nonterminals", grammar.nonterminals.size()},
                                 {"empty", tree == none<TermId>},
                                 {"linear", terms::is_linear(grammar)}});
}

llvm::Expected<std::vector<std::string>> sample_term_schema(const Arguments& arguments,
                                                            const Schema& schema) {
  constexpr std::uint64_t most_candidates = 100'000;
  const std::uint64_t count = arguments.number("count", 1);
  const bool is_random = arguments.has("count") || arguments.has("seed");
  terms::Terms trees;
  HEDGE_TRY(std::vector<TermId> found,
            terms::smallest_trees(schema.terms->grammar,
                                  is_random ? std::min(count, most_candidates) * 2 + 8 : 1,
                                  search_for(arguments), trees));
  if (found.empty()) return failure(Exit::invalid, "the schema accepts no document");
  RandomSource random(arguments.number("seed", 0));
  for (std::size_t i = 1; is_random && i < found.size(); ++i)
    std::swap(found[i], found[random.below(i + 1)]);
  HEDGE_TRY(const auto compiled, compile_copy(arguments, schema));
  std::vector<std::string> documents;
  for (std::uint64_t i = 0; i < std::min(count, most_candidates); ++i) {
    const TermId tree = found[i % found.size()];
    std::string& document = documents.emplace_back();
    HEDGE_TRY(document, as_document(trees, tree));
    if (verdict_of(*compiled, document) != HEDGE_VALID)
      return failure(Exit::limit, "a sample was too large to validate");
    if (arguments.has("invalid")) {
      HEDGE_TRY(document, near_miss(trees, tree, *compiled, random));
    }
  }
  return documents;
}

Diff diff_term_schema(const Arguments& arguments, const Schema& before, const Schema& now) {
  Diff result;
  if (llvm::Error error = find_term_witness(arguments, before, now, result.old_in_new)) {
    result.old_in_new.doubts.push_back({"/", Failure::of(std::move(error)).notices.back().message});
  }
  result.new_in_old.doubts.push_back(
      {"/", "inclusion in a context-free language cannot be decided"});
  return result;
}

}  // namespace hedge::compiler
