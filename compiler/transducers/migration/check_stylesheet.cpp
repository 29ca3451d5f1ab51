#include "compiler/transducers/migration/check_stylesheet.h"

#include <llvm/ADT/StringExtras.h>

#include <algorithm>

#include "compiler/analysis/documents/derived_grammars.h"
#include "compiler/analysis/inclusion/merge_grammars.h"
#include "compiler/grammar/pattern_walks.h"
#include "compiler/source/xml_document.h"
#include "compiler/support/setting.h"
#include "compiler/transducers/migration/solver.h"
#include "compiler/transducers/migration/vocabulary.h"
#include "compiler/transducers/migration/witnesses.h"

namespace hedge::compiler::migration {
namespace {

constexpr std::size_t most_failures = 100;
// Each round forgives the mistakes in the order of children that the last one found.
constexpr unsigned most_rounds = 4;

// A DTD's prefixes become the namespaces that it gives them, also beside another DTD.
MergedGrammars with_namespaces(Grammar grammar) {
  if (grammar.naming == Naming::literal) return merge_grammars(grammar, Grammar());
  MergedGrammars same{};
  same.grammar = std::move(grammar);
  return same;
}

// The last two steps of the path without their numbers, and the message.
std::string identity_of(const MigrationFailure& failure) {
  llvm::SmallVector<llvm::StringRef> steps;
  llvm::SplitString(failure.path, steps, "/");
  std::string text = failure.message;
  for (const llvm::StringRef step : llvm::ArrayRef(steps).take_back(2))
    text += "/" + step.split('[').first.str();
  return text;
}

class StylesheetCheck {
 public:
  StylesheetCheck(const Sources& sources, const xslt::Stylesheet& stylesheet,
                  xslt::Transformer& transformer, SchemaView from, SchemaView to,
                  const MigrationOptions& options)
      : sources_(sources),
        stylesheet_(stylesheet),
        from_(from),
        to_(to),
        options_(options),
        expanded_{with_namespaces(with_declared_roots(from.grammar)), with_namespaces(to.grammar)},
        merged_(merge_grammars(expanded_[0].grammar, expanded_[1].grammar)),
        setting_(std::move(merged_.grammar), options.budget),
        facts_(survey(stylesheet, setting_, merged_.sides[1].definitions, merged_.sides[1].start)),
        witnesses_(setting_, transformer, from, to, expanded_[0].sides[0].writing.prefixes) {}

  MigrationReport run() {
    const auto method = stylesheet_.output.find("method");
    if (method != stylesheet_.output.end() && method->second != "xml") {
      add_doubt({}, format("the output method '{0}' is outside the fragment that can be checked",
                           method->second));
      return std::move(report_);
    }
    if (!to_.grammar.alternatives.empty())
      add_doubt({}, "the new schema has type alternatives whose tests are not regular");
    // Documents with xsi:type are many more, and should not keep the plain failures from showing.
    for (unsigned round = 0; round < most_rounds && search(false);) ++round;
    if (options_.xsi_types && !setting_.has_given_up() && !from_.grammar.selectors.empty())
      search(true);
    for (MigrationFailure& failure : unpredicted_) add_failure(std::move(failure));
    say_what_is_left_out();
    return std::move(report_);
  }

 private:
  bool may_preserve_space() {
    const NameId name = setting_.grammar.names.intern(xml_uri, "space");
    return !stylesheet_.space_rules.empty() &&
           std::ranges::any_of(merged_.sides[0].definitions, [&](DefinitionId id) {
             return mentions_attribute(setting_.grammar, setting_.grammar.definitions[id].content,
                                       name);
           });
  }

  // Returns whether another round could find more.
  bool search(bool xsi_types) {
    // Once the answer is no, failures with xsi:type are not worth a long wait.
    setting_.start_again(options_.budget / (xsi_types && !report_.failures.empty() ? 8 : 1));
    Inputs inputs(setting_, facts_.vocabulary, stylesheet_.space_rules, xsi_types,
                  may_preserve_space());
    Machines machines(setting_, machines_, forgiven_);
    Results results(setting_, machines);
    Targets targets(setting_, targets_, machines, results);
    Queries queries(setting_, results, targets);
    TemplateLowering templates(stylesheet_, setting_, machines, results, targets, queries);
    templates.rules(ModeId{});
    const ShapeId document = inputs.document(merged_.sides[0].start);
    std::optional<Specializer> specializer;
    std::optional<Solver> solver;
    std::size_t known = 0;
    do {
      known = templates.discoveries();
      solver.reset();
      specializer.emplace(setting_, inputs, machines, results, targets, queries, templates);
      specializer->minds_types = xsi_types || facts_.makes_xsi_types ||
                                 from_.grammar.selectors.empty() || has_attribute_wildcards();
      specializer->forbids_namespaces =
          to_.grammar.naming == Naming::literal && !expanded_[1].sides[0].has_prefixes;
      solver.emplace(setting_, inputs, results, queries, *specializer, document,
                     specializer->check_document(document, merged_.sides[1].start));
    } while (known != templates.discoveries() && !setting_.has_given_up());
    const std::vector<ResultId> outcomes = solver->solve();
    compares_numbers_ |= templates.xpath.compares_numbers;
    if (setting_.has_given_up()) {
      add_doubt({}, (xsi_types ? format("for inputs with xsi:type, which {0} leaves out, ",
                                        setting("ignore_xsi_type"))
                               : "") +
                        setting_.why_given_up);
      return false;
    }
    if (solver->lacks_orders())
      add_doubt({},
                "the order of many children or attributes is free and matters, and not all orders "
                "were tried");
    setting_.start_again(options_.budget);
    const std::size_t doubts = report_.doubts.size();
    std::set<Mistake> mistakes = forgiven_;
    for (const ResultId outcome : outcomes) {
      can_stop_ |= results[outcome].kind == ResultKind::stopped;
      if (results[outcome].kind != ResultKind::failure) continue;
      const FailureId failure{results[outcome].a};
      if (confirm(setting_.failures[failure], *solver, outcome) &&
          targets.mistakes.contains(failure))
        mistakes.insert(targets.mistakes[failure]);
    }
    if (report_.doubts.size() != doubts) {
      for (const auto& [location, what] : templates.xpath.guessed)
        add_doubt(location, what + " is outside the fragment that can be checked");
    }
    if (outcomes.empty() && !xsi_types) try_smallest(*solver);
    return std::exchange(forgiven_, mistakes).size() != mistakes.size() &&
           report_.failures.size() < most_failures;
  }

  bool has_attribute_wildcards() const {
    const Grammar& grammar = from_.grammar;
    for (const PatternId id : grammar.patterns.ids()) {
      const Pattern& pattern = grammar.patterns[id];
      if (pattern.kind == PatternKind::attribute &&
          !grammar.name_classes[pattern.names].is_finite(grammar.names))
        return true;
    }
    return false;
  }

  // It costs little, and shows faults in what a proof leaves out.
  void try_smallest(Solver& solver) {
    const std::optional<Node> document = solver.witness(nothing);
    std::optional<Confirmed> found =
        document ? witnesses_.try_out(*document, {Failure::Kind::unsupported}) : std::nullopt;
    if (found) add_failure(std::move(found->failure));
  }

  bool confirm(const Failure& failure, Solver& solver, ResultId outcome) {
    if (!tried_.insert(&failure).second) return true;
    if (report_.failures.size() >= most_failures) {
      add_doubt({}, format("only the first {0} failures are listed", most_failures));
      return false;
    }
    const std::optional<Node> document = solver.witness(outcome);
    std::optional<Confirmed> found =
        document ? witnesses_.confirm(*document, failure) : std::nullopt;
    if (!found || failure.kind == Failure::Kind::unsupported)
      add_doubt(failure.site.instruction, describe(failure));
    if (!found) return false;
    found->failure.location = failure.site.rule.line == 0 ? Location{} : failure.site.instruction;
    found->failure.culprit = describe(failure.site.rule);
    if (found->is_as_predicted) {
      add_failure(std::move(found->failure));
    } else {
      unpredicted_.push_back(std::move(found->failure));
    }
    return true;
  }

  void add_failure(MigrationFailure failure) {
    if (listed_.insert(identity_of(failure)).second) report_.failures.push_back(std::move(failure));
  }

  void add_doubt(Location location, std::string message) {
    if (doubted_.emplace(location.file, location.line, message).second)
      report_.doubts.push_back({location, std::move(message)});
  }

  std::string describe(const Failure& failure) const {
    constexpr const char* faults[] = {"an element that is not allowed",
                                      "a missing element",
                                      "text that is not allowed",
                                      "an invalid text",
                                      "an attribute that is not allowed",
                                      "a missing attribute",
                                      "an invalid attribute",
                                      "an invalid xsi:type",
                                      "an attribute after a child",
                                      "an invalid name"};
    if (failure.kind == Failure::Kind::unsupported)
      return failure.detail + " is outside the fragment that can be checked";
    const auto quoted = [&](const char* before, NameId name) {
      return name == none<NameId> ? ""
                                  : format(" {0}'{1}'", before, short_name(name, setting_.grammar));
    };
    return format("{0}{1}{2} was neither ruled out nor shown by a document",
                  faults[static_cast<std::size_t>(failure.kind)], quoted("", failure.name),
                  quoted("in ", failure.parent));
  }

  // The stylesheet has only the syntax tree of a pattern, so its text comes from the file.
  std::string describe(Location rule) {
    if (rule.line == 0) return "made by a built-in rule, since no template matches";
    std::unique_ptr<XmlDocument>& document = modules_[rule.file];
    if (!document)
      document = llvm::expectedToOptional(read_xml(sources_, rule.file)).value_or(nullptr);
    std::string text = format("made by the template at line {0}", rule.line);
    for (const XmlElement element :
         document ? document->root().children() : std::vector<XmlElement>()) {
      for (const char* attribute : {"name", "match", "mode"}) {
        const std::optional<std::string_view> value = element.attribute(attribute);
        if (element.location() == rule && value) text += format(", {0}=\"{1}\"", attribute, *value);
      }
    }
    return text;
  }

  void say_what_is_left_out() {
    std::vector<std::string>& parts = report_.left_out;
    const ValueTypes& values = to_.grammar.values;
    bool has_qualified_names = false;
    bool has_values = false;
    for (const Definition& definition : from_.grammar.definitions)
      has_values |= from_.grammar.patterns.has_value(definition.content);
    for (const Definition& definition : expanded_[1].grammar.definitions) {
      for (const PatternId leaf :
           leaves_of(expanded_[1].grammar.patterns, {&definition.content, 1})) {
        const ValueTypeId type = expanded_[1].grammar.patterns[leaf].value;
        has_qualified_names |= to_.grammar.naming != Naming::literal && type != none<ValueTypeId> &&
                               values.needs_bindings(type);
      }
    }
    if (has_values)
      parts.emplace_back(
          "inputs with a comment or a processing instruction in the middle of a value");
    if (has_qualified_names)
      parts.emplace_back("whether the prefixes inside QName values stay declared");
    if (to_.grammar.naming == Naming::literal)
      parts.emplace_back(
          "the prefixes and declarations of namespaces that the output copies, which a DTD "
          "restricts");
    if (expanded_[0].sides[0].has_prefixes)
      parts.emplace_back("inputs whose prefixes are not bound as the old DTD's defaults bind them");
    if (compares_numbers_) parts.emplace_back("numbers with more digits than a double holds");
    if (can_stop_) parts.emplace_back("inputs on which xsl:message stops the stylesheet");
    if (std::ranges::any_of(stylesheet_.variables, &xslt::Variable::is_parameter))
      parts.emplace_back("other values for the stylesheet's parameters");
    if (!from_.grammar.selectors.empty()) {
      parts.emplace_back(options_.xsi_types
                             ? "inputs whose root is undeclared, and has only an xsi:type"
                             : "inputs with xsi:type");
    }
  }

  const Sources& sources_;
  const xslt::Stylesheet& stylesheet_;
  SchemaView from_;
  SchemaView to_;
  MigrationOptions options_;
  MergedGrammars expanded_[2];
  MergedGrammars merged_;  // its grammar has moved into the setting
  Setting setting_;
  StylesheetFacts facts_;
  Witnesses witnesses_;
  // Their ids are in mistakes and failures, and so must outlast a round.
  Interner<MachineId, Machine> machines_;
  Interner<TargetId, std::vector<Targets::Content>> targets_;
  std::set<Mistake> forgiven_;
  MigrationReport report_;
  std::vector<MigrationFailure> unpredicted_;
  std::set<const Failure*> tried_;
  std::set<std::string> listed_;
  std::set<std::tuple<FileId, std::uint32_t, std::string>> doubted_;
  std::map<FileId, std::unique_ptr<XmlDocument>> modules_;
  bool compares_numbers_ = false;
  bool can_stop_ = false;
};

}  // namespace

MigrationReport check_stylesheet(const Sources& sources, const xslt::Stylesheet& stylesheet,
                                 xslt::Transformer& transformer, SchemaView from, SchemaView to,
                                 const MigrationOptions& options) {
  return StylesheetCheck(sources, stylesheet, transformer, from, to, options).run();
}

}  // namespace hedge::compiler::migration
