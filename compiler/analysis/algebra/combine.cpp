// Tests: test/analysis/combine.test, test/unit/analysis.
#include "compiler/analysis/algebra/combine.h"

#include "compiler/analysis/algebra/product.h"
#include "compiler/analysis/documents/derived_grammars.h"
#include "compiler/analysis/inclusion/merge_grammars.h"
#include "compiler/analysis/inclusion/structural_inclusion.h"
#include "compiler/support/setting.h"

namespace hedge::compiler {
namespace {

// One DTD's attribute defaults would spoil the documents of another, so only entities are shared.
std::string shared_declarations(const std::string& first, const std::string& second) {
  if (first == second) return first;
  std::string text;
  for (const std::string* dtd : {&first, &second}) {
    for (const auto& [name, declaration] : entities_in(*dtd)) text += declaration + "\n";
  }
  return text;
}

llvm::Error cannot_keep_keys(const Finding& doubt) {
  return error_at({},
                  "one schema cannot keep the IDs, keys and assertions of both: at {0}, {1}; {2} "
                  "combines them without any",
                  doubt.path, doubt.message, setting("no_keys"));
}

Grammar prepared(const Grammar& grammar, const DiffOptions& options) {
  return options.universe.xsi_types ? split_by_assertions(grammar) : grammar;
}

class Combiner {
 public:
  Combiner(const Grammar& first, const Grammar& second, const DiffOptions& options)
      : merged_(
            merge_grammars(prepared(first, options), prepared(second, options), options.renamed)),
        options_(options) {
    result_.grammar = merged_.grammar;
    result_.grammar.dtd = shared_declarations(first.dtd, second.dtd);
  }

  llvm::Expected<Combination> run(Operation operation) && {
    const ExpandedSelectors expanded(result_.grammar, options_.universe.xsi_types);
    HEDGE_TRY(result_.grammar.start, operation == Operation::union_of       ? unite()
                                     : operation == Operation::intersection ? intersect(expanded)
                                                                            : subtract(expanded));
    expanded.join_contents(result_.grammar);
    result_.grammar = reduce(std::move(result_.grammar));
    return std::move(result_);
  }

 private:
  // What the other side's IDs and keys ask beyond this one's, under the roots that this declares.
  Doubts doubts(std::size_t own) {
    const MergedSide& counterpart = merged_.sides[1 - own];
    if (merged_.sides[own].start == counterpart.start ||
        !has_identity_rules(merged_.grammar, counterpart.definitions, options_.universe))
      return {};
    const PatternId roots = declared_roots(merged_.grammar, merged_.sides[own].start);
    Generator generator(merged_.grammar, texts_, options_.universe.xsi_types);
    const Places places(generator, roots, counterpart.start, options_.universe);
    return compare_identity_rules(generator, places, counterpart.definitions, options_.universe);
  }

  // A validator checks IDs and keys before it knows which side a document belongs to.
  llvm::Expected<PatternId> unite() {
    for (const std::size_t own : {0, 1}) {
      if (const std::vector<Finding> found = doubts(own).all(); !found.empty())
        return cannot_keep_keys(found[0]);
    }
    return merged_.grammar.start;
  }

  // Constraints add up, but a value has its role and its equality from one side only.
  llvm::Expected<PatternId> intersect(const ExpandedSelectors& expanded) {
    const Doubts beyond[] = {doubts(0), doubts(1)};
    const std::size_t own = beyond[0].on_values.empty() ? 0 : 1;
    if (!beyond[own].on_values.empty()) return cannot_keep_keys(beyond[own].on_values[0]);
    const bool keeps_all[] = {beyond[own].all().empty(), beyond[1 - own].all().empty()};
    return build_product(
        result_.grammar, expanded, merged_.sides[own].start, merged_.sides[1 - own].start,
        {false, options_.budget,
         [&](DefinitionId a, DefinitionId b) { return keeps_all[0] && inclusion_(a, b); },
         [&](DefinitionId a, DefinitionId b) { return keeps_all[1] && inclusion_(b, a); }});
  }

  llvm::Expected<PatternId> subtract(const ExpandedSelectors& expanded) {
    if (!doubts(0).all().empty()) {
      result_.warnings.push_back({{},
                                  "documents that are invalid for their IDs, keys or assertions "
                                  "alone are not in the result"});
    }
    return build_product(result_.grammar, expanded, merged_.sides[0].start, merged_.sides[1].start,
                         {true,
                          options_.budget,
                          [&](DefinitionId a, DefinitionId b) { return inclusion_(a, b); },
                          {}});
  }

  MergedGrammars merged_;  // it keeps its selectors
  const DiffOptions& options_;
  TextSolver texts_{merged_.grammar.values};
  StructuralInclusion inclusion_{merged_.grammar, texts_, options_.universe,
                                 StructuralInclusion::Depth::whole};
  Combination result_;
};

Grammar any_document(Naming naming) {
  Grammar grammar;
  grammar.naming = naming;
  Patterns& patterns = grammar.patterns;
  const NameClassId any = grammar.name_classes.intern(NameClass::any());
  const DefinitionId id = grammar.definitions.add({"any", any});
  grammar.start = patterns.element(id);
  grammar.definitions[id].content = patterns.group(
      {patterns.repeat(patterns.attribute(any, grammar.values.any_text()), 0, unbounded),
       patterns.mixed(patterns.repeat(grammar.start, 0, unbounded))});
  return grammar;
}

}  // namespace

llvm::Expected<Combination> combine(Operation operation, const Grammar& first,
                                    const Grammar& second, const DiffOptions& options) {
  return Combiner(first, second, options).run(operation);
}

llvm::Expected<Combination> complement(const Grammar& grammar, const DiffOptions& options) {
  return combine(Operation::difference, any_document(grammar.naming), grammar, options);
}

}  // namespace hedge::compiler
