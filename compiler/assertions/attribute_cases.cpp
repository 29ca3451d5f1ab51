#include "compiler/assertions/attribute_cases.h"

#include <llvm/ADT/STLExtras.h>

#include "compiler/assertions/test_compiler.h"
#include "runtime/support/characters.h"
#include "runtime/values/calendar.h"
#include "runtime/xpath/items/atomics.h"

namespace hedge::compiler {
namespace {

constexpr std::size_t most_combinations = 1024;
constexpr std::size_t first_constant_case = 2;
// Integers of so many digits are exact as doubles too.
constexpr std::size_t longest_number = 15;

values::Order order_of_numbers(std::string_view a, std::string_view b) {
  return values::compare_texts(values::Form::decimal, a, b);
}

// A test in the few forms that are regular.
struct Condition {
  enum class Kind : std::uint8_t { constant, present, comparison, negation, all_of, any_of };
  Kind kind;
  std::vector<Condition> operands = {};
  bool value = false;         // of a constant
  std::size_t attribute = 0;  // the rest is for `present` and `comparison`
  xpath::Relation relation = xpath::Relation::equal;
  std::vector<std::string> constants = {};  // it holds if the relation does for any
  bool needs_attribute = false;             // a cast of nothing is an error
};

enum class Truth : std::uint8_t { no, yes, error };

class CaseFinder {
 public:
  CaseFinder(Names& names, llvm::function_ref<bool(NameId)> may_test)
      : names_(names), may_test_(may_test) {}

  std::optional<AttributeCases> run(std::span<const Literal> tests) {
    std::vector<Condition> conditions;
    for (const Literal& test : tests) {
      std::optional<Condition> condition = read(llvm::cantFail(parse_test(test)));
      if (!condition) return {};
      conditions.push_back(std::move(*condition));
    }
    std::size_t combinations = 1;
    for (TestedAttribute& attribute : attributes_) {
      if (!attribute.number_type.empty()) sort_numbers(attribute.constants);
      if ((combinations *= attribute.case_count()) > most_combinations) return {};
    }
    std::vector<std::size_t> selected;
    cases_.resize(attributes_.size());
    for (std::size_t combination = 0; combination < combinations; ++combination) {
      for (std::size_t i = attributes_.size(), rest = combination; i-- > 0;
           rest /= attributes_[i].case_count()) {
        cases_[i] = rest % attributes_[i].case_count();
      }
      const auto holds = [&](const Condition& condition) {
        return evaluate(condition) == Truth::yes;
      };
      selected.push_back(llvm::find_if(conditions, holds) - conditions.begin());
    }
    return AttributeCases{std::move(attributes_), std::move(selected)};
  }

 private:
  using Expr = xpath::Expr;
  using ExprKind = xpath::ExprKind;
  using Kind = Condition::Kind;

  static void sort_numbers(std::vector<std::string>& numbers) {
    llvm::sort(numbers,
               [](auto& a, auto& b) { return order_of_numbers(a, b) == values::Order::less; });
    const auto are_equal = [](auto& a, auto& b) {
      return order_of_numbers(a, b) == values::Order::equal;
    };
    numbers.erase(std::unique(numbers.begin(), numbers.end(), are_equal), numbers.end());
  }

  // ---- Reading ----

  std::optional<Condition> read(const Expr& test) {
    if (is_call_of(test, {"true", "false"}))
      return Condition{.kind = Kind::constant, .value = test.name.local == "true"};
    if (is_call_of(test, {"exists", "empty"})) {
      const std::optional<Condition> present = read_presence(test.operands[0]);
      return present && test.name.local == "empty" ? Condition{Kind::negation, {*present}}
                                                   : present;
    }
    if (test.kind == ExprKind::general_comparison || test.kind == ExprKind::value_comparison)
      return read_comparison(test);
    if (!is_call_of(test, {"not"}) && test.kind != ExprKind::all_of &&
        test.kind != ExprKind::any_of)
      return read_presence(test);
    Condition whole{test.kind == ExprKind::call     ? Kind::negation
                    : test.kind == ExprKind::all_of ? Kind::all_of
                                                    : Kind::any_of};
    for (const Expr& operand : test.operands) {
      std::optional<Condition> part = read(operand);
      if (!part) return {};
      whole.operands.push_back(std::move(*part));
    }
    return whole;
  }

  std::optional<Condition> read_presence(const Expr& step) {
    const xpath::SequenceType& test = step.type;
    if (!is_named_step(step, xpath::Axis::attribute) || !step.operands.empty()) return {};
    const NameId name = names_.intern(*test.uri, *test.local);
    if (!may_test_(name)) return {};
    const std::size_t index =
        std::ranges::find(attributes_, name, &TestedAttribute::name) - attributes_.begin();
    if (index == attributes_.size()) attributes_.push_back({name});
    return Condition{.kind = Kind::present, .attribute = index};
  }

  // Strings, or numbers that a decimal and a double both tell apart. False for anything else.
  static bool read_constants(const Expr& constant, bool& are_numbers,
                             std::vector<std::string>& texts) {
    if (constant.kind == ExprKind::sequence) {
      return llvm::all_of(constant.operands, [&](const Expr& item) {
        return read_constants(item, are_numbers, texts);
      });
    }
    const bool is_negated =
        constant.kind == ExprKind::sign && constant.operation == xpath::Arithmetic::subtract;
    const Expr& literal = is_negated ? constant.operands[0] : constant;
    if (literal.kind != ExprKind::literal) return false;
    const bool is_number = is_decimal(literal.type.type) && literal.text.size() <= longest_number;
    if (!is_number && (is_negated || literal.type.type != xpath::Type::string)) return false;
    if (!texts.empty() && is_number != are_numbers) return false;
    are_numbers = is_number;
    texts.push_back((is_negated ? "-" : "") + literal.text);
    return true;
  }

  std::optional<Condition> read_comparison(const Expr& test) {
    const Expr* side = test.operands.data();
    std::vector<std::string> constants;
    bool are_numbers = false;
    if (!read_constants(test.operands[1], are_numbers, constants) || constants.empty()) return {};
    const bool is_general = test.kind == ExprKind::general_comparison;
    if (!is_general && constants.size() > 1) return {};

    // A general comparison with a number reads an attribute as a double.
    xpath::Type type = are_numbers && is_general ? xpath::Type::double_float : xpath::Type::string;
    const bool is_cast = side->kind == ExprKind::cast;
    const bool needs_attribute = is_cast && side->type.occurrence == xpath::Occurrence::one;
    if (is_cast || (side->kind == ExprKind::call && side->name.uri == xsd_namespace)) {
      type = is_cast ? side->type.type : xpath::find_schema_type(side->name.local);
      side = side->operands.data();
    }
    const bool fits = are_numbers ? is_decimal(type) || type == xpath::Type::double_float
                                  : type == xpath::Type::string && !needs_order(test.relation);
    std::optional<Condition> condition = fits ? read_presence(*side) : std::nullopt;
    if (!condition) return {};

    TestedAttribute& attribute = attributes_[condition->attribute];
    const std::string_view number_type =
        are_numbers ? name_of(type).substr(std::strlen("xs:")) : "";
    if (!attribute.constants.empty() && attribute.number_type != number_type) return {};
    attribute.number_type = number_type;
    for (const std::string& constant : constants) {
      if (!llvm::is_contained(attribute.constants, constant))
        attribute.constants.push_back(constant);
    }
    return Condition{
        Kind::comparison, {}, false, condition->attribute, test.relation, std::move(constants),
        needs_attribute};
  }

  // ---- Evaluating ----

  Truth evaluate(const Condition& condition) const {
    const auto truth = [](bool holds) { return holds ? Truth::yes : Truth::no; };
    switch (condition.kind) {
      case Kind::constant: return truth(condition.value);
      case Kind::present: return truth(cases_[condition.attribute] != TestedAttribute::absent);
      case Kind::comparison: return compare(condition);
      case Kind::negation: {
        const Truth inner = evaluate(condition.operands[0]);
        return inner == Truth::error ? inner : truth(inner == Truth::no);
      }
      default: break;
    }
    const Truth neutral = truth(condition.kind == Kind::all_of);
    for (const Condition& operand : condition.operands) {
      if (const Truth part = evaluate(operand); part != neutral) return part;
    }
    return neutral;
  }

  Truth compare(const Condition& condition) const {
    const TestedAttribute& attribute = attributes_[condition.attribute];
    const std::size_t found = cases_[condition.attribute];
    if (found == TestedAttribute::absent)
      return condition.needs_attribute ? Truth::error : Truth::no;
    if (found == TestedAttribute::other && !attribute.number_type.empty()) return Truth::error;
    const auto holds = [&](const std::string& constant) {
      return xpath::satisfies(order_of(attribute, found, constant), condition.relation);
    };
    return llvm::any_of(condition.constants, holds) ? Truth::yes : Truth::no;
  }

  static values::Order order_of(const TestedAttribute& attribute, std::size_t found,
                                const std::string& constant) {
    const std::vector<std::string>& all = attribute.constants;
    if (attribute.number_type.empty()) {
      const bool is_equal =
          found >= first_constant_case && all[found - first_constant_case] == constant;
      return is_equal ? values::Order::equal : values::Order::unordered;
    }
    const std::size_t range = found - first_constant_case;
    if (range > 2 * all.size()) return values::Order::unordered;
    const auto is_below = [&](const std::string& other) {
      return order_of_numbers(other, constant) == values::Order::less;
    };
    return values::order_of<std::size_t>(range, 2 * llvm::count_if(all, is_below) + 1);
  }

  Names& names_;
  llvm::function_ref<bool(NameId)> may_test_;
  std::vector<TestedAttribute> attributes_;
  std::vector<std::size_t> cases_;  // of each attribute, in the combination at hand
};

// Ranges from `first` to `last`: the even ones lie between the constants, and the odd ones are
// those.
ValueTypeId numbers_in(const TestedAttribute& attribute, std::size_t first, std::size_t last,
                       ValueTypes& values) {
  const std::vector<std::string>& bounds = attribute.constants;
  const bool is_double = attribute.number_type == "double";
  const ValueTypeId numbers = *values.builtin(is_double ? "double" : "decimal", XsdVersion::v1_1);
  if (first > 2 * bounds.size()) return llvm::cantFail(values.equal_to(numbers, {"NaN"}));
  std::vector<Facet> facets;
  if (first > 0)
    facets.push_back({first % 2 == 1 ? FacetKind::min_inclusive : FacetKind::min_exclusive,
                      {bounds[(first - 1) / 2]}});
  if (last < 2 * bounds.size())
    facets.push_back(
        {last % 2 == 1 ? FacetKind::max_inclusive : FacetKind::max_exclusive, {bounds[last / 2]}});
  // Any bound leaves NaN out.
  if (facets.empty() && is_double) facets.push_back({FacetKind::min_inclusive, {"-INF"}});
  return llvm::cantFail(values.restrict(numbers, facets));
}

}  // namespace

std::size_t TestedAttribute::case_count() const {
  if (number_type.empty()) return first_constant_case + constants.size();
  return first_constant_case + 2 * constants.size() + (number_type == "double" ? 2 : 1);
}

// It names the cases on the side that does not have `other`.
ValueTypeId TestedAttribute::texts_of(ValueTypeId type, const std::vector<bool>& cases,
                                      ValueTypes& values) const {
  const auto is_named = [&](std::size_t index) {
    return cases[first_constant_case + index] != cases[other];
  };
  const std::size_t count = case_count() - first_constant_case;
  if (number_type.empty()) {
    std::vector<std::string> texts;
    for (std::size_t i = 0; i < count; ++i) {
      if (is_named(i)) texts.push_back(constants[i]);
    }
    return cases[other] ? values.not_spelled_as(type, texts) : values.spelled_as(type, texts);
  }
  std::vector<ValueTypeId> ranges;
  for (std::size_t first = 0; first < count; ++first) {
    if (!is_named(first)) continue;
    std::size_t last = first;
    while (last < 2 * constants.size() && is_named(last + 1)) ++last;
    ranges.push_back(numbers_in(*this, first, last, values));
    first = last;
  }
  if (ranges.empty() && cases[other]) return type;
  ValueTypeId named = ranges.size() == 1 ? ranges[0] : values.union_of(ranges);
  if (number_type != "double")
    named = values.except(*values.builtin(number_type), values.except(values.any_text(), named));
  return values.except(type, cases[other] ? named : values.except(values.any_text(), named));
}

std::optional<AttributeCases> find_attribute_cases(std::span<const Literal> tests, Names& names,
                                                   llvm::function_ref<bool(NameId)> may_test) {
  return CaseFinder(names, may_test).run(tests);
}

}  // namespace hedge::compiler
