// All the expressions of one program as terms, with the texts, names and types that they mention.
#pragma once

#include <array>
#include <map>
#include <string>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "compiler/support/index_vector.h"
#include "compiler/xpath/terms/declarations.h"
#include "compiler/xpath/terms/term.h"
#include "runtime/xpath/format/library.h"

namespace hedge::compiler::xpath {

struct ModuleGlobal {
  Lifetime lifetime;
  std::uint32_t cache;
  const Term* value = nullptr;  // none if the host sets it
};

struct ModuleFunction {
  FunctionDeclaration declaration;
  const Term* body = nullptr;
  std::uint32_t slots = 0;  // its parameters, and what it captures
};

struct Module {
  explicit Module(ProgramOptions how);

  // Gives the one term that equals this, with what is known of it.
  const Term* make(Term term);
  // The same operation on other operands.
  const Term* remake(const Term& term, std::vector<const Term*> operands);
  const Term* string(std::string_view text);
  const Term* number(Type type, std::int64_t bits, std::uint8_t scale = 0);
  // A term with the value's effective boolean value.
  const Term* condition(const Term* value);

  Slice add_text(std::string_view text);
  std::string text_at(Slice slice) const;
  std::string text_of(const Term& string) const { return text_at({string.a, string.b}); }
  std::uint32_t add_data(std::string_view bytes);
  tree::Symbol add_symbol(tree::Kind kind, std::string_view uri, std::string_view local);
  std::uint32_t add_type(const SequenceType& type);
  std::uint32_t add_caches(std::uint32_t count);

  ProgramOptions options;
  ProgramArrays<Vector> arrays;
  IndexVector<EntryId, const Term*> entries;
  IndexVector<GroupId, std::vector<GroupTest>> groups;
  IndexVector<GlobalId, ModuleGlobal> globals;
  IndexVector<FunctionId, ModuleFunction> functions;
  // By namespace, local name and arity.
  std::map<std::tuple<std::string, std::string, std::size_t>, FunctionId> declared_functions;
  // The closures of named functions, by those three and what they need of the static context.
  std::map<std::string, const Term*> references;
  // The Op::b that calls share, by the function's name and its literal arguments.
  std::map<std::array<std::string, 3>, std::uint32_t> call_data;

 private:
  struct TermIdentity {
    std::size_t operator()(const Term& term) const;
    bool operator()(const Term& a, const Term& b) const;
  };

  std::unordered_set<Term, TermIdentity, TermIdentity> terms_;
  std::unordered_map<std::string, Slice> texts_;
  std::unordered_map<std::string, std::uint32_t> data_;
  std::unordered_map<std::string, tree::Symbol> symbols_;
  std::unordered_map<std::string, std::uint32_t> types_;
};

inline StaticType static_type_of(const SequenceType& type) {
  return {type.type, type.occurrence, type.kinds};
}
inline bool is_call_of(const Term& term, LibraryId function) {
  return term.code == Code::library && term.a == index_of(function);
}
unsigned traits_of(LibraryId function);

// facts.cpp: fills in all that follows from the term's operation and operands.
void infer_facts(Term& term, const Module& module);
// Of the term's values, once they are atomized.
StaticType atomized_type(const StaticType& type, const Module& module);

}  // namespace hedge::compiler::xpath
