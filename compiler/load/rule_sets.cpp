#include "compiler/load/rule_sets.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

#include "compiler/frontend/schematron/compile_rules.h"
#include "compiler/frontend/schematron/outline.h"
#include "compiler/support/setting.h"

namespace hedge::compiler {
namespace {

using schematron::RuleSet;

llvm::Error leave_rules_out(Schema& schema, std::span<const FileId> files,
                            std::span<const FileId> annotated) {
  Sources& sources = *schema.sources;
  if (!schema.has_grammar) {
    return load_error(
        LoadError::Cause::wrong_request,
        format("'{0}' is a rule set, and this command leaves rules out: it needs a grammar",
               sources[files[0]].path));
  }
  constexpr const char* message = "the rules are left out: this command considers only the grammar";
  for (const FileId file : files) sources.warn({{file}, message});
  if (const std::optional<Location> rule = schematron::find_embedded_rule(sources, annotated))
    sources.warn({*rule, message});
  return llvm::Error::success();
}

// The user may not know that the grammar has rules, let alone wrong ones.
llvm::Error with_way_out(llvm::Error error) {
  Diagnostic first = diagnostics_of(std::move(error)).front();
  first.notes.emplace_back(
      Location(), setting("no_rules") + " leaves out the rules that are embedded in a grammar");
  return make_error(std::move(first));
}

llvm::Error check_phase(std::span<const RuleSet> rule_sets, const std::string& phase) {
  std::vector<std::string> phases = {"#ALL", "#DEFAULT"};
  for (const RuleSet& rule_set : rule_sets) llvm::append_range(phases, rule_set.phases);
  if (phase.empty() || llvm::is_contained(phases, phase)) return llvm::Error::success();
  return load_error(
      LoadError::Cause::wrong_request,
      format("no rule set has the phase '{0}'; there are {1}", phase, llvm::join(phases, ", ")));
}

}  // namespace

llvm::Error read_rules(Schema& schema, std::span<const FileId> files,
                       std::span<const FileId> annotated, const LoadOptions& options) {
  Sources& sources = *schema.sources;
  std::vector<FileId> grammar_files;
  for (const FileId file : sources.files()) {
    if (!annotated.empty() && !llvm::is_contained(files, file)) grammar_files.push_back(file);
  }
  if (options.rules == RuleUse::left_out) return leave_rules_out(schema, files, grammar_files);
  std::vector<RuleSet> rule_sets;
  if (options.rules != RuleUse::given_only) {
    llvm::Expected<std::optional<RuleSet>> embedded =
        schematron::read_embedded_rules(sources, grammar_files, annotated, options.phase);
    if (!embedded) return with_way_out(embedded.takeError());
    if (*embedded) rule_sets.push_back(std::move(**embedded));
  }
  for (const FileId file : files) {
    HEDGE_TRY(rule_sets.emplace_back(), schematron::read_rule_set(sources, file, options.phase));
  }
  // Documents may name different schemas, and the settings need not be meant for this one.
  const bool checks_settings = !sources.options().is_named_by_document;
  if (checks_settings || !files.empty()) HEDGE_CHECK(check_phase(rule_sets, options.phase));
  std::set<std::string> variables;
  if (!rule_sets.empty()) {
    if (options.keeps_outline) schema.outline = std::make_shared<schematron::Outline>();
    llvm::Expected<std::string> rules = schematron::compile_rules(
        sources, rule_sets,
        {options.parameters, !schema.has_grammar, options.optimizes_rules, schema.outline.get()},
        variables);
    if (!rules) return files.empty() ? with_way_out(rules.takeError()) : rules.takeError();
    schema.rules = std::move(*rules);
  }
  for (const auto& [name, value] : options.parameters) {
    if (!checks_settings || variables.contains(name)) continue;
    return load_error(LoadError::Cause::wrong_request,
                      format("no rule set has a variable '{0}' at its top level", name));
  }
  return llvm::Error::success();
}

}  // namespace hedge::compiler
