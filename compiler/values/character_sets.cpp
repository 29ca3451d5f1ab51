#include "compiler/values/character_sets.h"

#include <unicode/uchar.h>

#include <algorithm>
#include <cstdint>
#include <string>

#include "runtime/support/characters.h"
#include "runtime/values/text_scans.h"

namespace hedge::compiler {
namespace {

constexpr std::string_view category_names =
    " L Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No P Pc Pd Ps Pe Pi Pf Po Z Zs Zl Zp S Sm Sc Sk So"
    " C Cc Cf Co Cn ";

void extend(CharacterSet& set, CharacterRange range) {
  if (!set.empty() && range.first <= set.back().last + 1) {
    set.back().last = std::max(set.back().last, range.last);
  } else {
    set.push_back(range);
  }
}

struct CategoryRun {
  CharacterRange range;
  std::uint32_t mask;
};

std::vector<CategoryRun> read_categories() {
  std::vector<CategoryRun> runs;
  const auto add = [](const void* context, UChar32 first, UChar32 end, UCharCategory category) {
    auto* list = static_cast<std::vector<CategoryRun>*>(const_cast<void*>(context));
    list->push_back({{char32_t(first), char32_t(end - 1)}, U_MASK(category)});
    return UBool{1};
  };
  u_enumCharTypes(add, &runs);
  return runs;
}

CharacterSet category_set(std::uint32_t mask) {
  static const std::vector<CategoryRun> runs = read_categories();
  CharacterSet set;
  for (const CategoryRun& run : runs) {
    if ((run.mask & mask) != 0) extend(set, run.range);
  }
  return set;
}

std::optional<CharacterSet> block_set(const std::string& name) {
  // XSD's table is that of Unicode 3.1, which gave these names to more than one range.
  if (name == "PrivateUse") {
    return CharacterSet{{0xe000, 0xf8ff}, {0xf0000, 0xffffd}, {0x100000, 0x10fffd}};
  }
  if (name == "Specials") return CharacterSet{{0xfeff, 0xfeff}, {0xfff0, 0xfffd}};
  const auto is_plain = [](char c) {
    return values::is_letter(c) || values::is_digit(c) || c == '-';
  };
  const std::int32_t block = u_getPropertyValueEnum(UCHAR_BLOCK, name.c_str());
  if (block <= UBLOCK_NO_BLOCK || !std::ranges::all_of(name, is_plain)) return std::nullopt;
  // A block is one range, and starts and ends at multiples of 16.
  const auto is_inside = [&](char32_t c) { return ublock_getCode(UChar32(c)) == block; };
  char32_t first = 0;
  while (first < last_character && !is_inside(first)) first += 16;
  char32_t end = first;
  while (end < last_character && is_inside(end)) end += 16;
  if (first == end) return std::nullopt;
  return CharacterSet{{first, end - 1}};
}

// Beyond the basic plane, XML's classes of name characters are one range.
CharacterSet name_set(bool (*contains)(char32_t)) {
  CharacterSet set;
  for (char32_t c = 0; c < 0x10000; ++c) {
    const char32_t first = c;
    while (c < 0x10000 && contains(c)) ++c;
    if (c != first) set.push_back({first, c - 1});
  }
  set.push_back({0x10000, 0xeffff});
  return set;
}

}  // namespace

CharacterSet set_of(std::vector<CharacterRange> ranges) {
  std::ranges::sort(ranges);
  CharacterSet set;
  for (const CharacterRange& range : ranges) extend(set, range);
  return set;
}

CharacterSet complement(const CharacterSet& set) {
  CharacterSet rest;
  char32_t next = 0;
  for (const CharacterRange& range : set) {
    if (range.first > next) rest.push_back({next, range.first - 1});
    next = range.last + 1;
  }
  if (next <= last_character) rest.push_back({next, last_character});
  return rest;
}

CharacterSet difference(const CharacterSet& set, const CharacterSet& removed) {
  std::vector<CharacterRange> outside = complement(set);
  outside.insert(outside.end(), removed.begin(), removed.end());
  return complement(set_of(std::move(outside)));
}

std::optional<CharacterSet> property_set(std::string_view name) {
  if (name.starts_with("Is")) return block_set(std::string(name.substr(2)));
  const std::string text(name);
  if (text.size() > 2 || category_names.find(" " + text + " ") == std::string_view::npos) {
    return std::nullopt;
  }
  return category_set(u_getPropertyValueEnum(UCHAR_GENERAL_CATEGORY_MASK, text.c_str()));
}

std::optional<CharacterSet> escape_set(char32_t letter) {
  switch (letter) {
    case 's': return CharacterSet{{'\t', '\n'}, {'\r', '\r'}, {' ', ' '}};
    case 'd': return category_set(U_GC_ND_MASK);
    case 'w': return category_set(~(U_GC_P_MASK | U_GC_Z_MASK | U_GC_C_MASK));
    case 'i': {
      static const CharacterSet starts = name_set(is_name_start);
      return starts;
    }
    case 'c': {
      static const CharacterSet characters = name_set(is_name_character);
      return characters;
    }
    case 'S':
    case 'D':
    case 'W':
    case 'I':
    case 'C': return complement(*escape_set(letter | 0x20));
    default: return std::nullopt;
  }
}

}  // namespace hedge::compiler
