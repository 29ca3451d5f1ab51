// Lowers XSLT to XPath. Variables, choices and loops become XPath's own, templates and modes become
// functions, and what XPath lacks becomes an operation of runtime/xslt. So one optimizer and one
// evaluator serve both languages.
//
// What XSLT keeps in its dynamic context is in variables: $own:current, $own:group, $own:match, and
// in a template $own:parameters, $own:tunnel and $own:mode.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "compiler/frontend/xslt/embedded_files.h"
#include "compiler/frontend/xslt/patterns.h"
#include "compiler/xpath/program_builder.h"

namespace hedge::compiler::xslt {

// What current() is.
enum class Current : std::uint8_t {
  context,   // that of Evaluator::begin_context
  variable,  // $own:current
  root,      // in a global variable
  absent,
};

// Where in a stylesheet something stands.
struct Place {
  Current current = Current::context;
  const Template* in_template = nullptr;
  bool is_in_function = false;
  bool is_in_group = false;
  bool is_in_match = false;
};

class Lowering {
 public:
  // `scope` has the variables that are visible to whatever is being lowered. Stylesheets that share
  // a program have different numbers.
  Lowering(xpath::ProgramBuilder& builder, EmbeddedFiles& files, const Stylesheet& stylesheet,
           const xpath::Scope& scope, unsigned number = 0);

  // Defines the functions, templates and keys. The stylesheet's variables are left to the caller.
  llvm::Error define_declarations();

  // With XSLT's functions replaced.
  llvm::Expected<Expr> expression(Expr expr, const Place& place);
  llvm::Expected<Expr> value_of(const Variable& variable, const Place& place);
  // The nodes in the result are still plans: see runtime/xslt/operations.h.
  llvm::Expected<Expr> body(std::span<const Instruction> instructions, const Place& place);
  // Whether the context node matches. The pattern may use no local variable.
  llvm::Expected<Expr> matches(const PatternBranch& branch);

 private:
  using Instructions = std::span<const Instruction>;

  // lower_calls.cpp
  llvm::Error replace_calls(Expr& expr, const Place& place);
  llvm::Error replace_call(Expr& call, const Place& place);
  llvm::Expected<Expr> key_call(Expr call);
  Name own_name(const char* kind, std::size_t number) const;
  Name function_name(Name name) const;

  // lower_instructions.cpp
  llvm::Expected<Expr> instruction(const Instruction& source, const Place& place);
  llvm::Expected<Expr> content(const Instruction& source, const Place& place);
  llvm::Expected<Expr> finished(Instructions instructions, const Place& place,
                                bool is_atomized = false);
  llvm::Expected<Expr> text_of(const ValueTemplate& parts, const Place& place);
  llvm::Expected<Expr> simple_content(const Instruction& source, Expr separator,
                                      const Place& place);
  llvm::Expected<Expr> named_node(const Instruction& source, const Place& place);
  llvm::Expected<Expr> other_node(const Instruction& source, const Place& place);
  llvm::Expected<Expr> choice(Instructions branches, const Place& place);
  llvm::Expected<Expr> sort_keys(const Instruction& source, const Place& place);
  llvm::Expected<Expr> sorted_selection(const Instruction& source, const Place& place);
  llvm::Expected<Expr> groups(const Instruction& source, const Place& place);
  llvm::Expected<Expr> for_each_group(const Instruction& source, const Place& place);
  llvm::Expected<Expr> analyze_string(const Instruction& source, const Place& place);

  // lower_declarations.cpp
  llvm::Expected<Expr> invocation(const Instruction& source, const Place& place);
  llvm::Expected<Expr> passed(const Instruction& source, bool is_tunnel, const Place& place);
  llvm::Expected<Expr> dispatch(const Name& mode, const Template* after, Location location);
  llvm::Expected<Expr> dispatch_in_current_mode(const Template* after, Location location);
  llvm::Error define_function(const Function& function, xpath::FunctionId id);
  llvm::Error define_template(const Template& source, xpath::FunctionId id);
  llvm::Error define_key(const Name& name, xpath::FunctionId id);
  xpath::FunctionId declare_template_function(const Name& name);
  std::size_t mode_number(const Name& mode) const;

  struct KeyIndex {
    Name name;
    xpath::FunctionId function;
    bool is_constant;  // it reads nothing but its tree
  };

  xpath::ProgramBuilder& builder_;
  EmbeddedFiles& files_;
  const Stylesheet& stylesheet_;
  const xpath::Scope& scope_;
  unsigned number_;
  std::vector<Name> modes_;  // the unnamed one is first
  std::vector<KeyIndex> keys_;
  std::set<std::string> dispatchers_;
};

// Gives a global variable the text that has its name, if one has. A variable with a type gets the
// text as an untyped value, which is then converted.
void give_parameter(Variable& variable, const std::map<std::string, std::string>& parameters);

// Converts a value as XSLT does for an `as`.
Expr converted(Expr value, const std::optional<xpath::SequenceType>& type, std::string what);

}  // namespace hedge::compiler::xslt
