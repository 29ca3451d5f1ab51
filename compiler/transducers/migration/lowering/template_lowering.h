// Templates and their instructions as queries, for one aspect of the output at a time. What makes a
// node, and what may recurse, is left for the specializer.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "compiler/transducers/migration/lowering/xpath_lowering.h"

namespace hedge::compiler::migration {

enum class BodyId : std::uint32_t {};
enum class InstructionId : std::uint32_t {};

class TemplateLowering {
 public:
  struct Rule {
    QueryId matches;
    const xslt::Template* source;
  };

  TemplateLowering(const xslt::Stylesheet& stylesheet, Setting& setting, Machines& machines,
                   Results& results, Targets& targets, Queries& queries);

  // In the order in which they are tried.
  const std::vector<Rule>& rules(ModeId mode);
  xslt::NoMatch no_match(ModeId mode) const;

  // These two leave only the node open. `arguments` has the parameters that are passed.
  QueryId body(std::span<const xslt::Instruction> instructions, EnvironmentId environment,
               AspectId aspect);
  QueryId invoke(const xslt::Template& called, EnvironmentId arguments, AspectId aspect);

  // Over a selection whose nodes each give `query`, of which `gives_attributes` says whether it may
  // for a node that is not itself an attribute.
  QueryId for_each(Selection selection, QueryId query, bool gives_attributes, AspectId aspect);
  // The attributes and the children, or the children alone.
  Selection contents(bool has_attributes);
  // For Environment::list. Lists would keep equal queries apart, so there are none unless one is
  // read.
  QueryId list_of(const Selection& selection) {
    return reads_position_ ? xpath.list_of(selection) : none<QueryId>;
  }
  QueryId text(llvm::function_ref<QueryId(TypesId)> value, AspectId aspect, Site site);
  QueryId markup(AspectId aspect);
  QueryId value_template(const xslt::ValueTemplate& parts, EnvironmentId environment,
                         TypesId types);
  // Of xsl:attribute or xsl:value-of.
  QueryId content_text(const xslt::Instruction& instruction, EnvironmentId environment,
                       TypesId types);
  QueryId unsupported(std::string what, Site site);

  // Lowering must be repeated while this grows.
  std::size_t discoveries() const {
    return xpath.upward_tests.size() + environments.condition_count();
  }

  Environments environments;
  XPathLowering xpath;
  Interner<BodyId, const xslt::Body*> bodies;
  Interner<InstructionId, const xslt::Instruction*> instructions;
  bool elements_give_attributes = false;  // by their templates, to the element around them

 private:
  using Instruction = xslt::Instruction;

  QueryId instruction(const Instruction& one, EnvironmentId environment, AspectId aspect);
  QueryId choose(std::span<const Instruction> whens, EnvironmentId environment, AspectId aspect);
  QueryId loop(const Instruction& one, const xpath::Expr& select, EnvironmentId environment,
               AspectId aspect);
  QueryId copy_of(const Instruction& one, const xpath::Expr& select, EnvironmentId environment,
                  AspectId aspect);
  QueryId call(const Instruction& one, EnvironmentId environment, AspectId aspect);
  QueryId over(const xpath::Expr& select, EnvironmentId environment, Site site,
               llvm::function_ref<QueryId(Selection)> visit);
  QueryId with_arguments(std::span<const xslt::Variable> variables, EnvironmentId environment,
                         Environment arguments, llvm::function_ref<QueryId(EnvironmentId)> then);
  QueryId with_parameters(const xslt::Template& called, std::size_t next,
                          const Environment& arguments, Environment own, AspectId aspect);
  bool gives_attributes(const xslt::Body& body, bool on_attribute, std::size_t depth = 0) const;
  const xslt::Template* named(const xpath::Name& name) const;

  const xslt::Stylesheet& stylesheet_;
  Setting& setting_;
  Machines& machines_;
  Results& results_;
  Targets& targets_;
  Queries& queries_;
  Interner<ModeId, VariableName> modes_;
  std::map<ModeId, std::vector<Rule>> rules_;
  std::deque<xpath::Expr> patterns_;  // guesses are known by the addresses of their expressions
  bool reads_position_ = false;       // outside predicates
};

}  // namespace hedge::compiler::migration
