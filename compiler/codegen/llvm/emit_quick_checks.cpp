// Where a text ends is taken from a compare with its terminator alone, and the rest of a check only
// feeds a branch. The CPU can then start on the next tag before the check is done.
#include "compiler/codegen/llvm/emit_quick_checks.h"

#include <algorithm>
#include <bit>
#include <map>

#include "compiler/codegen/llvm/scanners.h"
#include "runtime/support/hash.h"

namespace hedge::compiler {
namespace {

using ir::i32;
using ir::i64;
using native::window;

// Literals are found by a hash of their first and last eight bytes. One that loses its bucket to
// another is left to the runtime.
struct LiteralHash {
  std::uint64_t factor;
  unsigned bits;

  template <class Word>
  Word of(Word head, Word tail, Word size) const {
    return (head * factor + (tail ^ size)) * factor >> (64 - bits);
  }
  std::size_t of(std::string text) const {
    const std::uint64_t size = text.size();
    text.resize(std::max<std::size_t>(size, 8));
    return of(load_word<std::uint64_t>(text.data()),
              load_word<std::uint64_t>(text.data() + text.size() - 8), size);
  }
};

LiteralHash choose_hash(const quick::Literals& literals) {
  const std::size_t count = literals.entries.size();
  LiteralHash best{};
  std::size_t most_placed = 0;
  for (std::uint64_t attempt = 1; attempt <= 200 && most_placed < count; ++attempt) {
    const LiteralHash hash{fold_multiply(attempt, 0x9e3779b97f4a7c15) | 1,
                           static_cast<unsigned>(std::bit_width(count)) + (count < 16 ? 1 : 3)};
    std::vector<bool> used(std::size_t{1} << hash.bits);
    for (const auto& entry : literals.entries) used[hash.of(entry.text)] = true;
    const std::size_t placed = std::ranges::count(used, true);
    if (placed > most_placed) std::tie(best, most_placed) = std::pair(hash, placed);
  }
  return best;
}

// Buckets of offsets, then for each literal its failed tests, its size and its bytes. A free bucket
// leads to some literal, which a text with that hash cannot equal.
ir::Data lay_out(const quick::Literals& literals, LiteralHash hash) {
  std::vector<std::uint32_t> buckets(std::size_t{1} << hash.bits);
  const std::size_t first = buckets.size() * sizeof(std::uint32_t);
  std::ranges::fill(buckets, first);
  std::string records;
  for (const auto& entry : literals.entries) {
    buckets[hash.of(entry.text)] = first + records.size();
    const std::uint32_t head[] = {entry.failed, static_cast<std::uint32_t>(entry.text.size())};
    records += data_of<std::uint32_t>(head).bytes + entry.text;
  }
  return {data_of<std::uint32_t>(buckets).bytes + records + std::string(window, 0)};
}

struct NumeralBits {
  Value spaces;
  Value others;     // bytes that no number has
  Value starts;     // of numbers
  Value misplaced;  // a bit in each number that is not like -12.5e+3
};

NumeralBits classify(const Window& text, const quick::Numerals& numerals) {
  const Value digits = text.in(digit_bytes());
  const Value nothing = digits.code->constant(digits.type(), 0);
  const Value spaces = numerals.list ? text.in(space_bytes()) : nothing;
  const Value signs = numerals.has_sign ? text.in(bytes_in("+-")) : nothing;
  const Value points = numerals.has_point ? text.equal_to('.') : nothing;
  const Value exponents = numerals.has_exponent ? text.in(bytes_in("eE")) : nothing;
  const Value after_space = spaces << 1 | 1;
  // A carry runs from just after each mark to the end of the run there.
  const auto after_run = [](Value marks, Value run) { return ((marks << 1) + run) & ~run; };
  Value misplaced = (signs & ~(after_space | exponents << 1)) |
                    ((points | exponents) & ~(digits << 1)) | ((points | signs) & ~(digits >> 1)) |
                    (exponents & ~((digits | signs) >> 1)) | (after_run(points, digits) & points) |
                    (after_run(exponents, digits | signs) & (points | exponents));
  if (numerals.most_digits < digits.type().bits) {
    Value too_long = digits;
    for (std::uint32_t length = 1; length <= numerals.most_digits;) {
      const std::uint32_t step = std::min(length, numerals.most_digits + 1 - length);
      too_long = too_long & too_long >> step;
      length += step;
    }
    misplaced = misplaced | too_long;
  }
  return {spaces, ~(digits | spaces | signs | points | exponents), after_space & ~spaces,
          misplaced};
}

class CheckWriter {
 public:
  CheckWriter(ir::Module& module, Value begin, Value terminator, const Variable& well_formed,
              Block otherwise)
      : module_(module),
        code_(*begin.code),
        begin_(begin),
        terminator_(terminator),
        well_formed_(well_formed),
        otherwise_(otherwise) {}

  CheckedText operator()(const quick::Run& run) {
    const RunEnd stop = skip_run(begin_, run.bytes, window);
    well_formed_.set(stop.start);
    const Value index = lowest_bit(stop.window.equal_to(terminator_));
    require(index == stop.index);
    const Value end = stop.start + index;
    require_size(end - begin_, run.size);
    require(((end - begin_) & (run.multiple_of - 1)) == 0);
    if (run.first != run.bytes) require((Window(begin_).in(run.bytes & ~run.first) & 1) == 0);
    return passed(end);
  }

  CheckedText operator()(const quick::Base64& base64) {
    const Variable line = code_.variable(begin_);
    const Variable count = code_.variable(code_.constant(i64, 0));
    const Block loop = code_.begin("line");
    const RunEnd stop =
        skip_run(line.get(), digit_bytes() | letter_bytes() | bytes_in("+/"), wide_window);
    const Value digits_end = stop.start + stop.index;
    count.set(count.get() + (digits_end - line.get()));
    code_.when(byte_at(digits_end) <= ' ', Odds::even, [&] {
      line.set(skip_spaces(digits_end));
      code_.branch(line.get() != digits_end, loop, otherwise_, Odds::likely);
    });
    const Value padding = count_padding(digits_end);
    const Variable end = code_.variable(digits_end + padding);
    code_.when(byte_at(end.get()) != terminator_, Odds::unlikely, [&] {
      end.set(skip_spaces(end.get()));
      require(byte_at(end.get()) == terminator_);
    });
    require(((count.get() + padding) & 3) == 0);
    require_size(count.get() + padding, base64.digits);
    return passed(end.get());
  }

  // A colon before any of /?# must end a scheme, and something other than a fragment must follow.
  CheckedText operator()(const quick::Uri& uri) {
    const Window head(begin_);
    const Value first = lowest_bit(~head.in(uri.bytes & ~bytes_in(":/?")));
    require(first < window);
    code_.when(byte_at(begin_ + first) == ':', Odds::even, [&] {
      require((lowest_bit(~head.in(letter_bytes())) == first) & (first != 0));
      const Value next = byte_at(begin_ + (first + 1));
      require((next != '#') & (next != terminator_));
    });
    const auto end_of_run = [&](Value from) {
      const RunEnd stop = skip_run(from, uri.bytes, window);
      return stop.start + stop.index;
    };
    const Variable end = code_.variable(end_of_run(begin_));
    code_.when(byte_at(end.get()) == '#', Odds::even, [&] { end.set(end_of_run(end.get() + 1)); });
    require(byte_at(end.get()) == terminator_);
    require_size(end.get() - begin_, uri.size);
    return passed(end.get());
  }

  // Each window starts after a space, and counts up to its last one or to the end of the text.
  CheckedText operator()(const quick::Numerals& numerals) {
    const std::size_t width = numerals.list ? wide_window : window;
    const Variable next = code_.variable(begin_);
    const Variable count = code_.variable(code_.constant(i64, 0));
    const Block loop = code_.begin("numerals");
    const Value start = next.get();
    const NumeralBits bits = classify(Window(start, width), numerals);
    const auto check_up_to = [&](Value limit) {
      require(below(bits.misplaced, limit) == 0);
      count.set(count.get() + count_bits(below(bits.starts, limit)).as(i64));
    };
    if (numerals.list) {
      code_.when(bits.others == 0, Odds::even, [&] {
        require(bits.spaces != 0);
        const Value last_space = (width - 1) - leading_zeros(bits.spaces);
        check_up_to(last_space);
        next.set(start + (last_space + 1));
        code_.jump(loop);
      });
    } else {
      require(bits.others != 0);
    }
    const Value size = lowest_bit(bits.others);
    require(byte_at(start + size) == terminator_);
    check_up_to(size);
    numerals.list ? require_size(count.get(), *numerals.list) : require(size != 0);
    return passed(start + size);
  }

  CheckedText operator()(const quick::Positions& positions) {
    const Window text(begin_);
    const Value size = short_size(text);
    std::map<std::string, std::uint32_t> places;
    for (std::size_t i = 0; i < positions.classes.size(); ++i) {
      places[positions.classes[i].to_string()] |= 1U << i;
    }
    Value good = code_.constant(i32, 0);
    for (const auto& [set, mask] : places) good = good | (text.in(ByteSet(set))&mask);
    require(below(~good, size) == 0);
    require((positions.lengths >> size & 1) != 0);
    return passed(begin_ + size);
  }

  CheckedText operator()(const quick::Number& number) {
    const Window text(begin_);
    const Value size = short_size(text);
    const Value zero = code_.constant(i32, 0);
    const Value sign = number.has_sign ? (byte_at(begin_) == '-').as(i32) : zero;
    const Value others = ~(text.in(digit_bytes()) | sign);
    const Value whole_end = lowest_bit(others);
    const Value whole = whole_end - sign;
    require(whole - 1 < std::min<std::uint32_t>(number.whole_digits, window));
    Value point = zero;
    if (number.has_point) {
      point = (byte_at(begin_ + whole_end) == '.').as(i32);
      require(lowest_bit(others & (others - point)) == size);
    } else {
      require(whole_end == size);
    }
    if (number.has_point && number.fraction_digits < window) {
      require(size - whole_end - point <= number.fraction_digits);
    }
    if (number.total_digits < window) require(size - sign - point <= number.total_digits);
    if (number.has_range) check_range(number, parse_digits(begin_ + sign, whole), sign, point);
    return passed(begin_ + size);
  }

  CheckedText operator()(const quick::Moment& moment) {
    const std::string& layout = moment.layout;
    const Value digits = Window(begin_).in(digit_bytes());
    std::uint32_t digit_places = 0;
    for (std::size_t i = 0; i < layout.size(); ++i) {
      if (std::string_view("YMDhms").find(layout[i]) != std::string_view::npos) {
        digit_places |= 1U << i;
      } else {
        require(byte_at(begin_ + i) == layout[i]);
      }
    }
    require((~digits & digit_places) == 0);
    check_fields(layout);

    const Variable end = code_.variable(begin_ + layout.size());
    code_.when(byte_at(end.get()) != terminator_, Odds::even, [&] {
      if (layout.back() == 's') skip_fraction(end);
      skip_zone(end);
      require(byte_at(end.get()) == terminator_);
    });
    return passed(end.get());
  }

  CheckedText operator()(const quick::Literals& literals) {
    const LiteralHash hash = choose_hash(literals);
    const Value table = code_.address(module_.define("literals", lay_out(literals, hash)));
    const Window text(begin_);
    const Value size = short_size(text);
    const Value wide_size = size.as(i64);
    const Value head =
        select(size < 8, below(load(i64, begin_), (8 * wide_size) & 63), load(i64, begin_));
    const bool all_short =
        std::ranges::all_of(literals.entries, [](const auto& e) { return e.text.size() <= 8; });
    const Value tail =
        all_short ? head : select(size < 8, head, load(i64, begin_ + (maximum(wide_size, 8) - 8)));
    const Value record = table + load(i32, table + 4 * hash.of(head, tail, wide_size));
    require((below(~text.equal_to(Window(record + 8)), size) | (load(i32, record + 4) ^ size)) ==
            0);
    return {begin_ + size, load(i32, record)};
  }

 private:
  void require(Value condition) { code_.require(condition, otherwise_); }
  CheckedText passed(Value end) { return {end, code_.constant(i32, 0)}; }

  void require_size(Value size, quick::Size allowed) {
    if (allowed.min > allowed.max) {
      require(code_.constant(ir::flag, false));
    } else if (allowed.min != 0 || allowed.max != values::unlimited) {
      require(size - allowed.min <= allowed.max - allowed.min);
    }
  }

  Value short_size(const Window& text) {
    const Value size = lowest_bit(text.equal_to(terminator_));
    require(size < window);
    return size;
  }

  // The digit before padding must have no bits left over.
  Value count_padding(Value digits_end) {
    std::string most_padding(128, 0);
    for (const char digit : std::string_view("AEIMQUYcgkosw048")) most_padding[digit] = 1;
    for (const char digit : std::string_view("AQgw")) most_padding[digit] = 2;
    const Value table = code_.address(module_.define("most_padding", {most_padding}));
    const Value padding =
        (byte_at(digits_end) == '=').as(ir::i8) + starts_with(digits_end, "==").as(ir::i8);
    require(padding <= byte_at(table + byte_at(digits_end - 1)));
    return padding.as(i64);
  }

  // From one to eight digits: pairs, then fours, then the whole.
  Value parse_digits(Value digits, Value count) {
    Value word = load(i64, digits) << (64 - 8 * count.as(i64));
    word = (word & 0x0f0f0f0f0f0f0f0f) * (10 << 8 | 1) >> 8;
    word = (word & 0x00ff00ff00ff00ff) * (100 << 16 | 1) >> 16;
    return (word & 0x0000ffff0000ffff) * (std::uint64_t{10000} << 32 | 1) >> 32;
  }

  // A number with a point lies between its whole part and the next integer away from zero.
  void check_range(const quick::Number& number, Value whole, Value sign, Value point) {
    if (number.low > number.high) return require(code_.constant(ir::flag, false));
    const auto low = static_cast<std::uint64_t>(number.low);
    const std::uint64_t span = static_cast<std::uint64_t>(number.high) - low;
    const auto check = [&](Value size) {
      require(select(sign != 0, 0 - size, size) - low <= span);
    };
    check(whole);
    if (number.has_point) check(whole + point.as(i64));
  }

  Value two_digits(Value at) {
    return (byte_at(at).as(i32) & 15) * 10 + (byte_at(at + 1).as(i32) & 15);
  }

  // The 29th of February and 24:00:00 are left to the runtime.
  void check_fields(const std::string& layout) {
    const auto field = [&](const char* name) { return two_digits(begin_ + layout.find(name)); };
    const auto has = [&](const char* name) { return layout.find(name) != std::string::npos; };
    if (has("YYYY")) require(~starts_with(begin_, "0000"));
    if (has("MM")) {
      const Value month = field("MM") - 1;
      require(month < 12);
      std::uint32_t beyond_28 = 0;
      for (const int days : {31, 30, 31, 30, 31, 31, 30, 31, 30, 31, 28, 31}) {
        beyond_28 = beyond_28 << 2 | (days - 28);  // December first
      }
      if (has("DD")) require(field("DD") - 1 < 28 + (beyond_28 >> 2 * month & 3));
    }
    if (!has("hh")) return;
    require(field("hh") < 24);
    for (const char* name : {"mm", "ss"}) require(byte_at(begin_ + layout.find(name)) < '6');
  }

  void skip_fraction(const Variable& end) {
    code_.when(byte_at(end.get()) == '.', Odds::even, [&] {
      const Value count = lowest_bit(~Window(end.get() + 1).in(digit_bytes()));
      require(count != 0);
      end.set(end.get() + (count + 1));
    });
  }

  void skip_zone(const Variable& end) {
    const Value zone = end.get();
    end.set(zone + (byte_at(zone) == 'Z'));
    code_.when(is_one_of(byte_at(zone), "+-"), Odds::even, [&] {
      require((Window(zone).in(digit_bytes()) & 0b110110) == 0b110110);
      require((two_digits(zone + 1) < 14) & (byte_at(zone + 3) == ':') & (byte_at(zone + 4) < '6'));
      end.set(zone + 6);
    });
  }

  ir::Module& module_;
  Code& code_;
  Value begin_;
  Value terminator_;
  const Variable& well_formed_;
  Block otherwise_;
};

}  // namespace

CheckedText emit_quick_check(ir::Module& module, const quick::Check& check, Value begin,
                             Value terminator, const Variable& well_formed, Block otherwise) {
  return std::visit(CheckWriter(module, begin, terminator, well_formed, otherwise), check);
}

}  // namespace hedge::compiler
