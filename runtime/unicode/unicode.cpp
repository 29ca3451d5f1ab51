#include "runtime/unicode/unicode.h"

#include "runtime/support/part_of.h"

#include <algorithm>

namespace hedge::unicode {
namespace {

constexpr char32_t capital_sigma = 0x3a3;
constexpr char32_t final_sigma = 0x3c2;

// The constants of the Unicode standard's section 3.12.
namespace hangul {
constexpr char32_t syllables = 0xac00;
constexpr char32_t leads = 0x1100;
constexpr char32_t vowels = 0x1161;
constexpr char32_t trails = 0x11a7;
constexpr char32_t lead_count = 19;
constexpr char32_t vowel_count = 21;
constexpr char32_t trail_count = 28;
constexpr char32_t syllable_count = lead_count * vowel_count * trail_count;
}  // namespace hangul

const Run& run_of(std::span<const Run> runs, char32_t code) {
  const auto starts_later = [](char32_t wanted, const Run& run) { return wanted < run.first; };
  return *(std::upper_bound(runs.begin(), runs.end(), code, starts_later) - 1);
}

std::span<const std::uint32_t> replacement_of(std::span<const Replacement> table, char32_t code) {
  const auto is_before = [](const Replacement& row, char32_t wanted) { return row.code < wanted; };
  const auto row = std::lower_bound(table.begin(), table.end(), code, is_before);
  if (row == table.end() || row->code != code) return {};
  return replacement_characters().subspan(row->first, row->count);
}

void add_replaced(std::span<const Replacement> table, char32_t code, TextBuilder& out) {
  const std::span<const std::uint32_t> codes = replacement_of(table, code);
  if (codes.empty()) out.add_character(code);
  for (const char32_t replaced : codes) out.add_character(replaced);
}

// Whether the first character that case does not ignore has a case.
bool starts_with_cased(std::string_view text) {
  for (const char32_t code : Characters(text)) {
    const std::uint32_t properties = run_of(case_properties(), code).value;
    if ((properties & is_case_ignorable) == 0) return (properties & is_cased) != 0;
  }
  return false;
}

bool ends_with_cased(std::string_view text) {
  for (std::size_t at = text.size(); at-- > 0;) {
    if (is_utf8_continuation(text[at])) continue;
    const std::uint32_t properties =
        run_of(case_properties(), decode_utf8(part_of(text, at)).code).value;
    if ((properties & is_case_ignorable) == 0) return (properties & is_cased) != 0;
  }
  return false;
}

// Sorting these as numbers puts marks in their canonical order, and keeps equal classes as they
// are.
class Mark {
 public:
  Mark(char32_t code, std::size_t place)
      : bits_(std::uint64_t{run_of(combining_classes(), code).value} << 56 | place << 21 | code) {}

  char32_t code() const { return bits_ & 0x1fffff; }
  unsigned combining_class() const { return bits_ >> 56; }
  bool operator<(const Mark& other) const { return bits_ < other.bits_; }

 private:
  std::uint64_t bits_;
};

bool decompose(char32_t code, bool by_compatibility, Buffer<Mark>& marks) {
  const auto add = [&](char32_t part) { return marks.push(Mark(part, marks.size())); };
  if (const char32_t index = code - hangul::syllables; index < hangul::syllable_count) {
    const char32_t pair = index / hangul::trail_count;
    const char32_t trail = index % hangul::trail_count;
    return add(hangul::leads + pair / hangul::vowel_count) &&
           add(hangul::vowels + pair % hangul::vowel_count) &&
           (trail == 0 || add(hangul::trails + trail));
  }
  std::span<const std::uint32_t> parts;
  if (by_compatibility) parts = replacement_of(compatibility_decompositions(), code);
  if (parts.empty()) parts = replacement_of(canonical_decompositions(), code);
  return parts.empty() ? add(code) : std::all_of(parts.begin(), parts.end(), add);
}

void reorder(Buffer<Mark>& marks) {
  for (Mark* first = marks.begin(); first != marks.end();) {
    Mark* end = first;
    while (end != marks.end() && end->combining_class() != 0) ++end;
    std::sort(first, end);
    first = end == first ? end + 1 : end;
  }
}

// U+0000 if the two do not compose.
char32_t composite_of(char32_t starter, char32_t follower) {
  const char32_t lead = starter - hangul::leads;
  const char32_t vowel = follower - hangul::vowels;
  if (lead < hangul::lead_count && vowel < hangul::vowel_count) {
    return hangul::syllables + (lead * hangul::vowel_count + vowel) * hangul::trail_count;
  }
  const char32_t syllable = starter - hangul::syllables;
  const char32_t trail = follower - hangul::trails;
  if (syllable < hangul::syllable_count && syllable % hangul::trail_count == 0 && trail != 0 &&
      trail < hangul::trail_count) {
    return starter + trail;
  }
  const std::span<const Composition> table = compositions();
  const auto row = std::partition_point(table.begin(), table.end(), [&](const Composition& pair) {
    return pair.starter < starter || (pair.starter == starter && pair.follower < follower);
  });
  const bool found = row != table.end() && row->starter == starter && row->follower == follower;
  return found ? row->composite : 0;
}

void compose(Buffer<Mark>& marks) {
  Mark* starter = nullptr;
  Mark* end = marks.begin();
  for (const Mark mark : marks) {
    const bool reaches = starter != nullptr &&
                         (end - 1 == starter || end[-1].combining_class() < mark.combining_class());
    if (const char32_t composite = reaches ? composite_of(starter->code(), mark.code()) : 0) {
      *starter = Mark(composite, 0);
      continue;
    }
    if (mark.combining_class() == 0) starter = end;
    *end++ = mark;
  }
  marks.truncate(end - marks.begin());
}

}  // namespace

std::string_view category_of(char32_t code) {
  return {category_names.data() + std::size_t{2} * run_of(categories(), code).value, 2};
}

// Unicode keeps each set of digits together and in order, though several sets may be neighbours.
char32_t zero_of_digit(char32_t code) {
  if (category_of(code) != "Nd") return 0;
  return code - (code - run_of(categories(), code).first) % 10;
}

std::span<const CaseVariant> case_variants_of(char32_t first, char32_t last) {
  const std::span<const CaseVariant> table = case_variants();
  const auto from = [&](char32_t code) {
    return std::partition_point(table.begin(), table.end(),
                                [&](const CaseVariant& row) { return row.code < code; });
  };
  return {from(first), from(last + 1)};
}

void add_upper_case(std::string_view text, TextBuilder& out) {
  for (const char32_t code : Characters(text)) {
    if (code < 0x80) {
      out.add(static_cast<char>(code >= 'a' && code <= 'z' ? code - 0x20 : code));
    } else {
      add_replaced(upper_cases(), code, out);
    }
  }
}

void add_lower_case(std::string_view text, TextBuilder& out) {
  for (Characters at(text); at != nullptr; ++at) {
    const char32_t code = *at;
    if (code < 0x80) {
      out.add(static_cast<char>(code >= 'A' && code <= 'Z' ? code + 0x20 : code));
    } else if (code == capital_sigma &&
               ends_with_cased({text.data(), text.size() - at.rest().size()}) &&
               !starts_with_cased(part_of(at.rest(), 2))) {
      out.add_character(final_sigma);
    } else {
      add_replaced(lower_cases(), code, out);
    }
  }
}

void add_normalized(std::string_view text, NormalForm form, TextBuilder& out) {
  if (std::all_of(text.begin(), text.end(), [](char byte) { return (byte & 0x80) == 0; })) {
    return out.add(text);
  }
  const bool by_compatibility = form == NormalForm::nfkc || form == NormalForm::nfkd;
  Buffer<Mark> marks;
  for (const char32_t code : Characters(text)) {
    if (!decompose(code, by_compatibility, marks)) return out.note_out_of_memory();
  }
  reorder(marks);
  if (form == NormalForm::nfc || form == NormalForm::nfkc) compose(marks);
  for (const Mark& mark : marks) out.add_character(mark.code());
}

}  // namespace hedge::unicode
