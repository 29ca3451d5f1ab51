#include "runtime/regex/range_stack.h"

#include <algorithm>

#include "runtime/support/characters.h"
#include "runtime/support/part_of.h"
#include "runtime/unicode/unicode.h"

namespace hedge::regex {
namespace {

// XSD's table of blocks is that of Unicode 3.1. These have had other ranges or names since.
constexpr unicode::Block old_blocks[] = {{0x370, 0x3ff, "Greek"},
                                         {0x20d0, 0x20ff, "CombiningMarksforSymbols"},
                                         {0x3400, 0x4db5, "CJKUnifiedIdeographsExtensionA"},
                                         {0xac00, 0xd7a3, "HangulSyllables"},
                                         {0xe000, 0xf8ff, "PrivateUse"},
                                         {0xf0000, 0xffffd, "PrivateUse"},
                                         {0x100000, 0x10fffd, "PrivateUse"},
                                         {0xfe70, 0xfefe, "ArabicPresentationForms-B"},
                                         {0xfeff, 0xfeff, "Specials"},
                                         {0xfff0, 0xfffd, "Specials"},
                                         {0x20000, 0x2a6d6, "CJKUnifiedIdeographsExtensionB"}};

// ICU spells the names of blocks without hyphens, and with other capitals after the first.
bool is_block_name(std::string_view written, std::string_view name) {
  if (!written.starts_with(name[0])) return false;
  for (const char c : written) {
    if (c == '-') continue;
    if (name.empty() || (c | 0x20) != (name[0] | 0x20)) return false;
    name.remove_prefix(1);
  }
  return name.empty();
}

}  // namespace

void RangeStack::clear() {
  ranges_.clear();
  out_of_memory_ = false;
}

void RangeStack::add_case_variants(char32_t first, char32_t last) {
  for (const unicode::CaseVariant& row : unicode::case_variants_of(first, last)) {
    if (row.variant < first || row.variant > last) add(row.variant, row.variant);
  }
}

bool RangeStack::add_categories(std::string_view prefix) {
  const std::span<const unicode::Run> runs = unicode::categories();
  bool found = false;
  for (std::size_t i = 0; i < runs.size(); ++i) {
    if (!part_of(unicode::category_names, std::size_t{2} * runs[i].value).starts_with(prefix)) {
      continue;
    }
    add(runs[i].first, i + 1 < runs.size() ? runs[i + 1].first - 1 : last_character);
    found = true;
  }
  return found;
}

bool RangeStack::add_block(std::string_view name) {
  bool found = false;
  for (const unicode::Block& block : old_blocks) {
    if (name != block.name) continue;
    add(block.first, block.last);
    found = true;
  }
  if (found) return true;
  for (const unicode::Block& block : unicode::blocks()) {
    if (!is_block_name(name, block.name)) continue;
    add(block.first, block.last);
    return true;
  }
  return false;
}

bool RangeStack::add_property(std::string_view name) {
  if (name.starts_with("Is")) return add_block(part_of(name, 2));
  return !name.empty() && name.size() <= 2 && name != "Cs" && add_categories(name);
}

// XML's classes of name characters change only below U+3002, but for these ranges.
void RangeStack::add_name_characters(bool (*contains)(char32_t)) {
  for (char32_t c = 0; c <= 0x3000; ++c) {
    const char32_t first = c;
    while (contains(c)) ++c;
    if (c != first) add(first, c - 1);
  }
  add(0x3001, 0xd7ff);
  add(0xf900, 0xfdcf);
  add(0xfdf0, 0xfffd);
  add(0x10000, 0xeffff);
}

bool RangeStack::add_escape(char32_t letter) {
  const std::size_t set = size();
  const char32_t small = letter >= 'A' && letter <= 'Z' ? letter | 0x20 : letter;
  switch (small) {
    case 's':
      for (const char c : {'\t', '\n', '\r', ' '}) add(c, c);
      break;
    case 'd': add_categories("Nd"); break;
    case 'w':
      for (const char* const category : {"L", "M", "N", "S"}) add_categories(category);
      break;
    case 'i': add_name_characters(is_name_start); break;
    case 'c': add_name_characters(is_name_character); break;
    default: return false;
  }
  if (small != letter) complement(set);
  return true;
}

void RangeStack::finish(std::size_t set) {
  std::sort(ranges_.begin() + set, ranges_.end());
  std::size_t end = set;
  for (std::size_t i = set; i < size(); ++i) {
    if (end != set && ranges_[i].first <= ranges_[end - 1].last + 1) {
      ranges_[end - 1].last = std::max(ranges_[end - 1].last, ranges_[i].last);
    } else {
      ranges_[end++] = ranges_[i];
    }
  }
  ranges_.truncate(end);
}

void RangeStack::complement(std::size_t set) {
  finish(set);
  std::size_t end = set;
  char32_t next = 0;
  for (std::size_t i = set; i < size(); ++i) {
    const CharacterRange range = ranges_[i];
    if (range.first > next) ranges_[end++] = {next, range.first - 1};
    next = range.last + 1;
  }
  ranges_.truncate(end);
  if (next <= last_character) add(next, last_character);
}

// What is left is the complement of what is outside or removed.
void RangeStack::subtract(std::size_t set, std::size_t removed) {
  const std::size_t removed_count = size() - removed;
  std::rotate(ranges_.begin() + set, ranges_.begin() + removed, ranges_.end());
  complement(set + removed_count);
  complement(set);
}

}  // namespace hedge::regex
