// The machines that each stand for one facet. Even a decimal's bounds are regular: comparing with
// a constant needs only a place in its digits.
#include <algorithm>
#include <string>
#include <utility>

#include "compiler/analysis/values/machines.h"
#include "runtime/values/pattern_runs.h"

namespace hedge::compiler {
namespace {

using values::Order;

Verdict yes_if(bool holds) { return holds ? Verdict::yes : Verdict::no; }

class LengthMachine final : public Machine {
 public:
  LengthMachine(std::uint64_t least, std::uint64_t most) : least_(least), most_(most) {}
  State start() override { return at(0); }

 private:
  State step(Memory memory, char32_t) override { return at(memory[0] + 1); }
  Verdict verdict_of(const Memory& memory) override { return yes_if(memory[0] >= least_); }
  State at(std::uint64_t length) {
    if (length > most_) return dead;
    return length >= least_ && most_ == values::unlimited ? full : state_of({length});
  }

  std::uint64_t least_;
  std::uint64_t most_;
};

class WordMachine final : public Machine {
 public:
  explicit WordMachine(std::string_view word) : word_(word) {}
  State start() override { return state_of({0}); }

 private:
  State step(Memory memory, char32_t c) override {
    std::string_view rest = word_.substr(memory[0]);
    if (rest.empty() || values::take_character(rest) != c) return dead;
    return state_of({word_.size() - rest.size()});
  }
  Verdict verdict_of(const Memory& memory) override { return yes_if(memory[0] == word_.size()); }

  std::string_view word_;
};

class PatternMachine final : public Machine {
 public:
  PatternMachine(const ValueTables& tables, const values::Pattern& pattern)
      : tables_(tables), pattern_(pattern) {}

  State start() override {
    if (has_dfa(pattern_)) return row(pattern_.start);
    threads_.start(tables_.nodes[pattern_.nodes]);
    return current_threads();
  }

 private:
  State step(Memory memory, char32_t c) override {
    const std::uint32_t letter = class_of(tables_, pattern_, c);
    if (has_dfa(pattern_)) return row(tables_.transitions[pattern_.rows][memory[0] + letter]);
    threads_.restore(memory);
    threads_.step(values::CharacterClass(tables_.words, letter));
    return current_threads();
  }
  Verdict verdict_of(const Memory& memory) override {
    if (has_dfa(pattern_)) return yes_if(dfa_accepts(tables_, pattern_, memory[0]));
    threads_.restore(memory);
    return yes_if(threads_.accepts());
  }
  State row(std::uint32_t offset) { return offset == 0 ? dead : state_of({offset}); }
  State current_threads() {
    if (threads_.is_dead()) return dead;
    return state_of({threads_.state().begin(), threads_.state().end()});
  }

  ValueTables tables_;
  const values::Pattern& pattern_;
  values::RegexThreads threads_;
};

class Comparison final : public Machine {
 public:
  Comparison(std::string_view decimal, std::vector<Order> accepted)
      : accepted_(std::move(accepted)) {
    parse_decimal(decimal, values::Form::decimal, constant_);
  }
  State start() override { return state_of({0, 0, 0, 0, 0, static_cast<int>(Order::equal)}); }

 private:
  // `order` is that of the first digits that differ, which decides if the whole parts are as long.
  enum Field : std::uint8_t { minus, not_zero, after_point, whole_digits, fraction_digits, order };

  State step(Memory memory, char32_t c) override {
    memory[minus] |= c == '-';
    memory[after_point] |= c == '.';
    memory[not_zero] |= c > '0' && c <= '9';
    if (c < '0' || c > '9' || (!memory[not_zero] && !memory[after_point])) return state_of(memory);
    const std::string_view digits = memory[after_point] ? constant_.fraction : constant_.whole;
    std::uint64_t& place = memory[memory[after_point] ? fraction_digits : whole_digits];
    if (static_cast<Order>(memory[order]) == Order::equal) {
      const char32_t expected = place < digits.size() ? digits[place] : '0';
      memory[order] = static_cast<int>(values::order_of(c, expected));
    }
    place = std::min<std::uint64_t>(place + 1, digits.size() + (memory[after_point] ? 0 : 1));
    const bool differs = static_cast<Order>(memory[order]) != Order::equal;
    if (differs && accepted_ == std::vector{Order::equal}) return dead;
    return state_of(std::move(memory));
  }

  Verdict verdict_of(const Memory& memory) override {
    Order result = values::order_of<std::uint64_t>(memory[whole_digits], constant_.whole.size());
    if (result == Order::equal) result = static_cast<Order>(memory[order]);
    if (result == Order::equal && memory[fraction_digits] < constant_.fraction.size()) {
      result = Order::less;
    }
    const bool negative = memory[minus] && memory[not_zero];
    if (negative != constant_.negative) result = Order::greater;
    return yes_if(std::ranges::count(accepted_, negative ? reversed(result) : result) != 0);
  }

  values::Decimal constant_;
  std::vector<Order> accepted_;
};

// Remembers how many more digits may count. Zeros may follow when none is left.
class DigitsMachine final : public Machine {
 public:
  DigitsMachine(std::uint32_t total, std::uint32_t fraction) : total_(total), fraction_(fraction) {}
  State start() override { return state_of({leading_zeros, total_}); }

 private:
  enum Part : std::uint8_t { leading_zeros, whole, fraction };

  State step(Memory memory, char32_t c) override {
    const std::uint64_t left = memory[1];
    if (c == '.') return state_of({fraction, std::min<std::uint64_t>(left, fraction_)});
    if (c < '0' || c > '9' || (c == '0' && memory[0] == leading_zeros)) return state_of(memory);
    if (left == 0) return c == '0' && memory[0] == fraction ? state_of(memory) : dead;
    return state_of(
        {memory[0] == fraction ? fraction : whole, left == values::any_digits ? left : left - 1});
  }
  Verdict verdict_of(const Memory&) override { return Verdict::yes; }

  std::uint32_t total_;
  std::uint32_t fraction_;
};

}  // namespace

MachinePtr length_machine(std::uint64_t least, std::uint64_t most) {
  return std::make_shared<LengthMachine>(least, most);
}

MachinePtr word_machine(std::string_view word) { return std::make_shared<WordMachine>(word); }

MachinePtr pattern_machine(const ValueTables& tables, const values::Pattern& pattern) {
  return all_of({std::make_shared<PatternMachine>(tables, pattern),
                 length_machine(pattern.min_length, pattern.max_length)});
}

MachinePtr comparing(std::string_view decimal, std::vector<Order> accepted) {
  return std::make_shared<Comparison>(decimal, std::move(accepted));
}

MachinePtr digits_machine(std::uint32_t total, std::uint32_t fraction) {
  return std::make_shared<DigitsMachine>(total, fraction);
}

}  // namespace hedge::compiler
