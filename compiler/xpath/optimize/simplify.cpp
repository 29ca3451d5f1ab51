// Rewrites each term after its operands. The bodies of functions and globals come before their
// first use, so that a call knows what it depends on.
#include <algorithm>
#include <bit>
#include <cmath>

#include "compiler/xpath/optimize/optimize.h"
#include "compiler/xpath/optimize/paths.h"

namespace hedge::compiler::xpath {
namespace {

// A definition that is further than this from the first use is taken as unknown there.
constexpr unsigned most_nested_definitions = 16;
// So many comparisons of one value are faster as a look-up in a set.
constexpr std::size_t least_texts_for_set = 4;

Relation mirrored(Relation relation) {
  switch (relation) {
    case Relation::less: return Relation::greater;
    case Relation::less_or_equal: return Relation::greater_or_equal;
    case Relation::greater: return Relation::less;
    case Relation::greater_or_equal: return Relation::less_or_equal;
    default: return relation;
  }
}

std::optional<std::uint32_t> small_count(const Term& term) {
  if (term.code != Code::number) return std::nullopt;
  if (term.type.type == Type::integer && term.b == 0) return term.a;
  const auto number = std::bit_cast<double>(std::uint64_t{term.b} << 32 | term.a);
  if (term.type.type != Type::double_float || !(number >= 0 && number < 1e9) ||
      number != std::floor(number))
    return std::nullopt;
  return static_cast<std::uint32_t>(number);
}

class Simplifier {
 public:
  explicit Simplifier(Module& module)
      : module_(module),
        paths_(module),
        global_states_(module.globals.size()),
        function_states_(module.functions.size()) {}

  void run() {
    for (const GlobalId global : module_.globals.ids())
      define(module_.globals[global].value, global_states_[global]);
    for (const FunctionId id : module_.functions.ids())
      define(module_.functions[id].body, function_states_[id]);
    for (const Term*& entry : module_.entries) entry = simplified(entry);
  }

 private:
  enum class State : std::uint8_t { waiting, under_way, done };

  // Whether the definition is now simplified.
  bool define(const Term*& definition, State& state) {
    if (definition != nullptr && state == State::waiting &&
        nested_definitions_ < most_nested_definitions) {
      state = State::under_way;
      ++nested_definitions_;
      definition = simplified(definition);
      --nested_definitions_;
      state = State::done;
    }
    return state == State::done;
  }

  const Term* simplified(const Term* term) {
    if (const auto known = results_.find(term); known != results_.end()) return known->second;
    const Term* result = nullptr;
    if (term->code == Code::document_order && (*term)[0].code == Code::map) {
      const Term* const left = simplified((*term)[0].operands[0]);
      result = paths_.path(left, simplified((*term)[0].operands[1]));
    } else {
      std::vector<const Term*> operands;
      for (const Term* const operand : term->operands) operands.push_back(simplified(operand));
      result = rewritten(*module_.remake(*term, std::move(operands)));
    }
    return results_[term] = result;
  }

  const Term* rewritten(const Term& term) {
    switch (term.code) {
      case Code::global: return global(term);
      case Code::call:
      case Code::closure: return call(term);
      case Code::step: return paths_.step(term);
      case Code::map: return paths_.map(&term[0], &term[1]);
      case Code::filter: return paths_.filter(&term[0], &term[1]);
      case Code::document_order: return paths_.sorted(&term[0]);
      case Code::exists: return paths_.exists(&term[0]);
      case Code::truth: return paths_.condition(&term[0]);
      case Code::negation: return term[0].code == Code::negation ? &term[0][0] : &term;
      case Code::count: return module_.remake(term, {paths_.unsorted(&term[0], false)});
      case Code::some: return module_.remake(term, {paths_.unsorted(&term[0], false), &term[1]});
      case Code::coerce: return is_needless_check(term) ? &term[0] : &term;
      case Code::any_of: return disjunction(term);
      case Code::general_comparison:
      case Code::value_comparison: return comparison(term);
      default: return &term;
    }
  }

  // The type of a global may have become known since the check was made.
  bool is_needless_check(const Term& coerce) const {
    const TypeRecord& type = module_.arrays.types[coerce.a];
    return type.type == Type::node && type.kinds == all_kinds &&
           type.occurrence == Occurrence::any && coerce[0].type.is_nodes();
  }

  const Term* global(const Term& reference) {
    const auto id = static_cast<GlobalId>(reference.a);
    ModuleGlobal& global = module_.globals[id];
    const std::uint32_t declared =
        global.lifetime == Lifetime::context ? uses::context : uses::document;
    Term term = {.code = Code::global, .a = reference.a, .b = declared, .type = reference.type};
    if (!define(global.value, global_states_[id])) return module_.make(term);
    const Term& value = *global.value;
    if (value.code == Code::string || value.code == Code::number) return &value;
    term.type = value.type;
    if (value.uses == 0) {
      global.lifetime = Lifetime::program;
      term.b = 0;
    } else if (global.lifetime == Lifetime::context &&
               (value.uses & ~(uses::tree | uses::context_tree | uses::document)) == 0) {
      term.b = uses::context_tree;
    }
    return module_.make(term);
  }

  const Term* call(const Term& term) {
    const auto id = static_cast<FunctionId>(term.a);
    if (!define(module_.functions[id].body, function_states_[id])) return &term;
    const std::uint32_t hidden = (term.flags & keeps_focus) != 0 ? 0 : uses::focus | uses::current;
    return module_.make({term.code, term.operands, 0, term.a,
                         module_.functions[id].body->uses & ~hidden, term.flags, term.type});
  }

  const Term* comparison(const Term& term) {
    const bool is_mirrored = term[0].code == Code::string || term[0].code == Code::number;
    const Term& left = term[is_mirrored ? 1 : 0];
    const Term& right = term[is_mirrored ? 0 : 1];
    const auto relation =
        is_mirrored ? mirrored(static_cast<Relation>(term.mode)) : static_cast<Relation>(term.mode);
    if (const std::optional<std::uint32_t> count = small_count(right);
        count && left.code == Code::count) {
      return count_is(&left[0], relation, *count);
    }
    const bool is_of_texts = term.code == Code::value_comparison ? left.type.is_one(Type::string)
                                                                 : compares_as_texts(term);
    if (is_of_texts && right.code == Code::string && relation <= Relation::unequal) {
      return module_.make({Code::has_text,
                           {paths_.unsorted(&left, true)},
                           static_cast<std::uint8_t>(relation),
                           right.a,
                           right.b});
    }
    if (term.code == Code::value_comparison) return &term;
    return module_.remake(term,
                          {paths_.unsorted(&term[0], false), paths_.unsorted(&term[1], false)});
  }

  const Term* count_is(const Term* items, Relation relation, std::uint32_t count) {
    using enum Relation;
    if (count == 0 ? relation == greater || relation == unequal
                   : count == 1 && relation == greater_or_equal) {
      return paths_.exists(items);
    }
    if (count == 0 ? relation == equal || relation == less_or_equal
                   : count == 1 && relation == less) {
      return module_.make({Code::negation, {paths_.exists(items)}});
    }
    return module_.make({Code::count_is, {items}, static_cast<std::uint8_t>(relation), count});
  }

  // x = 'a' or x = 'b' or ... becomes x = ('a', 'b', ...).
  const Term* disjunction(const Term& term) {
    const auto is_equality = [](const Term* part) {
      return part->code == Code::has_text && static_cast<Relation>(part->mode) == Relation::equal &&
             (part->uses & uses::unknown) == 0;
    };
    std::vector<const Term*> parts;
    for (std::size_t first = 0; first < term.operands.size();) {
      std::vector<const Term*> texts;
      for (std::size_t i = first;
           i < term.operands.size() && is_equality(&term[i]) && &term[i][0] == &term[first][0];
           ++i) {
        texts.push_back(module_.make({.code = Code::string, .a = term[i].a, .b = term[i].b}));
      }
      if (texts.size() < least_texts_for_set) {
        parts.push_back(&term[first++]);
        continue;
      }
      parts.push_back(module_.make(
          {Code::general_comparison, {&term[first][0], module_.make({Code::sequence, texts})}}));
      first += texts.size();
    }
    return parts.size() == 1 ? parts[0] : module_.remake(term, parts);
  }

  Module& module_;
  Paths paths_;
  IndexVector<GlobalId, State> global_states_;
  IndexVector<FunctionId, State> function_states_;
  unsigned nested_definitions_ = 0;
  std::unordered_map<const Term*, const Term*> results_;
};

}  // namespace

void simplify(Module& module) { Simplifier(module).run(); }

}  // namespace hedge::compiler::xpath
