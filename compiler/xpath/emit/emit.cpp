#include "compiler/xpath/emit/emit.h"

#include <bit>

#include "compiler/support/pack_arrays.h"

namespace hedge::compiler::xpath {
namespace {

// Whether only the operand's truth is asked for.
bool is_tested(const Term& term, std::size_t operand) {
  switch (term.code) {
    case Code::all_of:
    case Code::any_of:
    case Code::negation: return true;
    case Code::choose: return operand == 0;
    case Code::some: return operand == 1;
    case Code::filter: return operand == 1 && (term.flags & is_boolean) != 0;
    default: return false;
  }
}

// Every operation can be tested, so these need not run.
const Term* without_conversion(const Term* term) {
  const bool only_converts =
      term->code == Code::truth || (term->code == Code::exists && (*term)[0].type.is_nodes());
  return only_converts ? term->operands[0] : term;
}

class ProgramWriter {
 public:
  explicit ProgramWriter(Module& module) : module_(module), arrays_(module.arrays) {}

  std::string write() {
    for (const Term* const entry : module_.entries) arrays_.entries.push_back(place_of(entry));
    for (const ModuleGlobal& global : module_.globals) {
      arrays_.globals.push_back({global.value != nullptr ? place_of(global.value) : no_data,
                                 global.cache, static_cast<std::uint32_t>(global.lifetime)});
    }
    for (const ModuleFunction& function : module_.functions)
      arrays_.functions.push_back(record_of(function));
    write_symbol_buckets();
    return pack_arrays(Program::mark, arrays_);
  }

 private:
  FunctionRecord record_of(const ModuleFunction& function) {
    const FunctionDeclaration& declaration = function.declaration;
    SequenceType signature = {Type::function};
    for (const Parameter& parameter : declaration.parameters)
      signature.parts.push_back(parameter.type);
    signature.parts.push_back(declaration.result);
    return {module_.add_text(declaration.name.uri),
            module_.add_text(declaration.name.prefix),
            module_.add_text(declaration.name.local),
            SequenceTypeId{module_.add_type(signature)},
            static_cast<std::uint32_t>(declaration.parameters.size()),
            place_of(function.body != nullptr ? function.body : module_.make({Code::empty}))};
  }

  void write_symbol_buckets() {
    std::vector<tree::Symbol>& buckets = arrays_.symbol_buckets;
    buckets.resize(std::bit_ceil(2 * arrays_.symbols.size()));
    for (std::uint32_t symbol = 1; symbol < arrays_.symbols.size(); ++symbol) {
      const tree::SymbolRecord& record = arrays_.symbols[symbol];
      std::uint64_t place =
          tree::symbol_hash(module_.text_at(record.uri), module_.text_at(record.local));
      while (buckets[place % buckets.size()] != tree::other_symbol) ++place;
      buckets[place % buckets.size()] = tree::Symbol{symbol};
    }
  }

  void keep_reachable_nodes(const Term& term) {
    using tree::Kind;
    std::uint8_t kinds = 0;
    if (term.code == Code::library &&
        (traits_of(static_cast<LibraryId>(term.a)) & traits::reads_all_nodes) != 0)
      kinds = all_kinds;
    if (term.code == Code::step) {
      const auto axis = static_cast<Axis>(term.mode);
      const bool finds_new_leaves = axis == Axis::child ||
                                    (axis >= Axis::descendant && axis <= Axis::following) ||
                                    axis >= Axis::preceding_sibling;
      if (finds_new_leaves) kinds = term.type.kinds;
    }
    ProgramHeader& header = arrays_.header[0];
    if ((kinds & bit_of(Kind::text)) != 0) header.keeps_text_nodes = 1;
    if ((kinds & (bit_of(Kind::comment) | bit_of(Kind::instruction))) != 0)
      header.keeps_comments = 1;
  }

  // Operands come before the operation that refers to them.
  std::uint32_t place_of(const Term* term) {
    if (const auto known = places_.find(term); known != places_.end()) return known->second;
    std::vector<std::uint32_t> operands;
    for (std::size_t i = 0; i < term->operands.size(); ++i) {
      operands.push_back(place_of(is_tested(*term, i) ? without_conversion(term->operands[i])
                                                      : term->operands[i]));
    }
    keep_reachable_nodes(*term);
    Op op = {term->code, term->mode, term->flags, static_cast<std::uint32_t>(operands.size()),
             term->a,    term->b};
    if (module_.options.optimizes)
      op.flags |=
          (term->type.is_nodes() ? gives_nodes : 0) | (term->is_single() ? gives_at_most_one : 0);
    if (module_.options.optimizes && term->code == Code::coerce && term->type.type == Type::string)
      op.flags |= wants_string;
    const std::uint32_t place =
        append_all(arrays_.code, std::bit_cast<std::array<std::uint32_t, 4>>(op)).first;
    for (const std::uint32_t operand : operands) arrays_.code.push_back(place - operand);
    return places_[term] = place;
  }

  Module& module_;
  ProgramArrays<Vector>& arrays_;
  std::unordered_map<const Term*, std::uint32_t> places_;
};

}  // namespace

std::string emit_program(Module& module) { return ProgramWriter(module).write(); }

}  // namespace hedge::compiler::xpath
