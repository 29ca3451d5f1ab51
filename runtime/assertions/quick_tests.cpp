#include "runtime/assertions/quick_tests.h"

#include <algorithm>

#include "runtime/support/characters.h"
#include "runtime/values/numbers.h"
#include "runtime/xpath/items/atomics.h"

namespace hedge::assertions {
namespace {

using values::Form;
using values::Order;

// Few enough for a double to hold them exactly.
constexpr std::int64_t largest_quick_digits = 999'999'999'999'999;
constexpr unsigned largest_quick_scale = 15;

struct Quick {
  enum class Kind : std::uint8_t {
    unknown,
    empty,
    truth,
    decimal,
    floating,
    text,
    date,
    date_time
  };
  Kind kind = Kind::unknown;
  std::uint8_t scale = 0;
  std::uint32_t size = 0;
  union {
    std::int64_t digits = 0;  // also of a truth
    double number;
    const char* bytes;
  };

  bool is_number() const { return kind == Kind::decimal || kind == Kind::floating; }
  std::string_view text() const { return {bytes, size}; }
};

Quick quick_truth(bool holds) { return {Quick::Kind::truth, 0, 0, {holds ? 1 : 0}}; }

Quick quick_decimal(std::int64_t digits, unsigned scale) {
  if (digits > largest_quick_digits || digits < -largest_quick_digits ||
      scale > largest_quick_scale)
    return {};
  return {Quick::Kind::decimal, static_cast<std::uint8_t>(scale), 0, {digits}};
}

Quick quick_double(double number) {
  Quick quick{Quick::Kind::floating, 0, 0, {}};
  quick.number = number;
  return quick;
}

Quick quick_text(Quick::Kind kind, std::string_view text) {
  Quick quick{kind, 0, static_cast<std::uint32_t>(text.size()), {}};
  quick.bytes = text.data();
  return quick;
}

double as_double(Quick quick) {
  if (quick.kind == Quick::Kind::floating) return quick.number;
  double divisor = 1;
  for (unsigned i = 0; i < quick.scale; ++i) divisor *= 10;
  return static_cast<double>(quick.digits) / divisor;
}

// Gives two decimals one scale. False if that takes too many digits.
bool align_scales(Quick& a, Quick& b) {
  Quick& coarser = a.scale < b.scale ? a : b;
  while (a.scale != b.scale && coarser.kind == Quick::Kind::decimal)
    coarser = quick_decimal(coarser.digits * 10, coarser.scale + 1);
  return coarser.kind == Quick::Kind::decimal;
}

// The text is a valid decimal.
Quick read_decimal(std::string_view text) {
  if (text.size() > largest_quick_scale + 1) return {};
  std::int64_t digits = 0;
  unsigned scale = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] >= '0') {
      digits = digits * 10 + (text[i] - '0');
    } else if (text[i] == '.') {
      scale = text.size() - i - 1;
    } else if (is_space(text[i])) {
      return {};
    }
  }
  return quick_decimal(text[0] == '-' ? -digits : digits, scale);
}

// Dates of one shape, with a year of four digits and no offset, are in the order of their texts.
Quick read_moment(Form form, std::string_view text) {
  const std::size_t size =
      form == Form::date ? std::size("YYYY-MM-DD") - 1 : std::size("YYYY-MM-DDThh:mm:ss") - 1;
  const bool is_plain =
      text.size() == size + (text.back() == 'Z' ? 1 : 0) && text[0] >= '0' && text[4] == '-';
  if (form == Form::date) return is_plain ? quick_text(Quick::Kind::date, text) : Quick();
  return is_plain && (text[11] != '2' || text[12] != '4') ? quick_text(Quick::Kind::date_time, text)
                                                          : Quick();
}

Quick calculate_quickly(xpath::Arithmetic operation, Quick a, Quick b) {
  using xpath::Arithmetic;
  if (!a.is_number() || !b.is_number()) return {};
  if (a.kind == Quick::Kind::floating || b.kind == Quick::Kind::floating) {
    const double x = as_double(a);
    const double y = as_double(b);
    if (operation == Arithmetic::modulo) return {};
    return quick_double(operation == Arithmetic::add        ? x + y
                        : operation == Arithmetic::subtract ? x - y
                                                            : x * y);
  }
  if (operation == Arithmetic::multiply) {
    std::int64_t product = 0;
    return __builtin_mul_overflow(a.digits, b.digits, &product)
               ? Quick()
               : quick_decimal(product, a.scale + b.scale);
  }
  if (!align_scales(a, b)) return {};
  if (operation == Arithmetic::modulo)
    return b.digits == 0 ? Quick() : quick_decimal(a.digits % b.digits, a.scale);
  return quick_decimal(operation == Arithmetic::add ? a.digits + b.digits : a.digits - b.digits,
                       a.scale);
}

Quick compare_quickly(xpath::Relation relation, Quick a, Quick b) {
  using Kind = Quick::Kind;
  if (a.kind == Kind::unknown || b.kind == Kind::unknown) return {};
  if (a.kind == Kind::empty || b.kind == Kind::empty) return quick_truth(false);
  Order order = Order::unordered;
  if (a.kind == b.kind && (a.kind == Kind::decimal || a.kind == Kind::truth)) {
    if (a.scale != b.scale && !align_scales(a, b)) return {};
    order = values::order_of(a.digits, b.digits);
  } else if (a.is_number() && b.is_number()) {
    order = values::order_of(as_double(a), as_double(b));
  } else if (a.kind == b.kind && (a.kind == Kind::text || a.size == b.size)) {
    order = values::order_of(a.text().compare(b.text()), 0);
  } else {
    return {};
  }
  return quick_truth(xpath::satisfies(order, relation));
}

class QuickEvaluator {
 public:
  QuickEvaluator(const Program& program, const HeldNodes& held, std::uint32_t root)
      : program_(program), held_(held), root_(root) {}

  Quick evaluate(QuickId id) const {
    const QuickOp& op = program_.quick_ops[id];
    switch (op.code) {
      case QuickCode::number: return quick_decimal(op.digits, op.mode);
      case QuickCode::text: return quick_text(Quick::Kind::text, text_of(program_.text, op.items));
      case QuickCode::truth: return quick_truth(op.mode != 0);
      case QuickCode::value: return value_of(held_[root_]);
      case QuickCode::path:
      case QuickCode::count:
      case QuickCode::sum: return follow_path(op);
      case QuickCode::length: return length_of(evaluate(op.operands[0]));
      case QuickCode::arithmetic:
        return calculate_quickly(static_cast<xpath::Arithmetic>(op.mode), evaluate(op.operands[0]),
                                 evaluate(op.operands[1]));
      case QuickCode::comparison:
        return compare_quickly(static_cast<xpath::Relation>(op.mode), evaluate(op.operands[0]),
                               evaluate(op.operands[1]));
      default: return decide(op);
    }
  }

 private:
  // The operands of these are all truths.
  Quick decide(const QuickOp& op) const {
    const Quick first = evaluate(op.operands[0]);
    if (first.kind != Quick::Kind::truth) return {};
    const bool holds = first.digits != 0;
    if (op.code == QuickCode::negation) return quick_truth(!holds);
    if (op.code == QuickCode::conditional) return evaluate(op.operands[holds ? 1 : 2]);
    return holds == (op.code == QuickCode::both) ? evaluate(op.operands[1]) : first;
  }

  static Quick length_of(Quick text) {
    if (text.kind != Quick::Kind::text) return {};
    const auto starts_character = [](char byte) { return (byte & 0xc0) != 0x80; };
    return quick_decimal(std::ranges::count_if(text.text(), starts_character), 0);
  }

  template <class Visit>
  void for_each_node(std::uint32_t parent, std::span<const QuickStep> steps,
                     const Visit& visit) const {
    const HeldNode::Kind kind =
        steps[0].is_attribute != 0 ? HeldNode::Kind::attribute : HeldNode::Kind::element;
    const NameId name = steps[0].name;
    for (std::uint32_t node = parent + 1, end = held_[parent].end; node < end;
         node = held_[node].end) {
      if (held_[node].name != name || held_[node].kind != kind) continue;
      steps.size() == 1 ? visit(held_[node]) : for_each_node(node, steps.subspan(1), visit);
    }
  }

  Quick follow_path(const QuickOp& op) const {
    Quick result =
        op.code == QuickCode::path ? Quick{Quick::Kind::empty, 0, 0, {}} : quick_decimal(0, 0);
    for_each_node(root_, program_.quick_steps[op.items], [&](const HeldNode& node) {
      if (op.code == QuickCode::count) {
        ++result.digits;
      } else if (op.code == QuickCode::sum) {
        result = calculate_quickly(xpath::Arithmetic::add, result, value_of(node));
      } else {
        result = result.kind == Quick::Kind::empty ? value_of(node) : Quick();
      }
    });
    return result;
  }

  Quick value_of(const HeldNode& node) const {
    if (node.value != HeldNode::Value::atom) return {};
    const values::Type& type = held_.value_tables().types[node.type];
    const std::string_view text = held_[node.text];
    if (is_decimal(type.form)) return read_decimal(text);
    if (type.form == Form::date || type.form == Form::date_time)
      return read_moment(type.form, text);
    if (type.form == Form::boolean) return quick_truth(trim(text) == "true" || trim(text) == "1");
    if (type.form == Form::double_float)
      return quick_double(values::float_value(trim(text), type.form));
    // An untyped text compares like a string with a string, and anything else is given up.
    const bool is_as_written =
        type.white_space == values::WhiteSpace::preserve || std::ranges::none_of(text, is_space);
    return is_string(type.form) && is_as_written && type.max_length != 0
               ? quick_text(Quick::Kind::text, text)
               : Quick();
  }

  const Program& program_;
  const HeldNodes& held_;
  std::uint32_t root_;
};

}  // namespace

bool surely_holds(const Test& test, const Program& program, const HeldNodes& held,
                  std::uint32_t node) {
  if (test.quick == none<QuickId> || held.status() != HeldNodes::Status::good) return false;
  const Quick result = QuickEvaluator(program, held, node).evaluate(test.quick);
  return result.kind == Quick::Kind::truth && result.digits != 0;
}

}  // namespace hedge::assertions
