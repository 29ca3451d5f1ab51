#include "compiler/regex/character_sets.h"

#include <llvm/ADT/StringRef.h>
#include <unicode/uchar.h>

#include <algorithm>
#include <cstdint>
#include <map>
#include <string>

#include "runtime/support/characters.h"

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

// XSD's table of blocks is that of Unicode 3.1. These have had other ranges or names since.
const std::map<std::string, CharacterSet>& old_blocks() {
  static const std::map<std::string, CharacterSet> blocks = {
      {"Greek", {{0x370, 0x3ff}}},
      {"CombiningMarksforSymbols", {{0x20d0, 0x20ff}}},
      {"CJKUnifiedIdeographsExtensionA", {{0x3400, 0x4db5}}},
      {"HangulSyllables", {{0xac00, 0xd7a3}}},
      {"PrivateUse", {{0xe000, 0xf8ff}, {0xf0000, 0xffffd}, {0x100000, 0x10fffd}}},
      {"ArabicPresentationForms-B", {{0xfe70, 0xfefe}}},
      {"Specials", {{0xfeff, 0xfeff}, {0xfff0, 0xfffd}}},
      {"CJKUnifiedIdeographsExtensionB", {{0x20000, 0x2a6d6}}}};
  return blocks;
}

// ICU also knows blocks by abbreviations, and spells their names with other hyphens and capitals.
bool is_full_name(std::string name, std::int32_t block) {
  std::string full = u_getPropertyValueName(UCHAR_BLOCK, block, U_LONG_PROPERTY_NAME);
  std::erase(full, '_');
  std::erase(name, '-');
  return name.starts_with(full[0]) && llvm::StringRef(name).equals_insensitive(full);
}

std::optional<CharacterSet> block_set(const std::string& name) {
  if (const auto old = old_blocks().find(name); old != old_blocks().end()) return old->second;
  const std::int32_t block = u_getPropertyValueEnum(UCHAR_BLOCK, name.c_str());
  if (block <= UBLOCK_NO_BLOCK || !is_full_name(name, block)) return std::nullopt;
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
