// A program that the build runs: it writes the definitions of tables.h, from ICU's data, to the
// file that its argument names. It is no part of the runtime.
#include <unicode/uchar.h>
#include <unicode/unorm2.h>
#include <unicode/ustring.h>

#include <cstdio>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "runtime/unicode/tables.h"

namespace {

constexpr UChar32 code_count = 0x110000;
constexpr int longest = 64;

using Codes = std::vector<UChar32>;

bool is_hangul_syllable(UChar32 code) { return code >= 0xac00 && code <= 0xd7a3; }

// The characters that can have a case or a decomposition.
Codes candidates() {
  Codes codes;
  for (UChar32 code = 0; code < code_count; ++code) {
    if ((U_GET_GC_MASK(code) & U_GC_C_MASK) == 0 && !is_hangul_syllable(code)) {
      codes.push_back(code);
    }
  }
  return codes;
}

// Calls a function of ICU that maps one UTF-16 text to another.
template <class Convert>
Codes converted(UChar32 code, Convert convert) {
  UErrorCode status = U_ZERO_ERROR;
  UChar from[2];
  UChar to[longest];
  UChar32 codes[longest];
  int32_t size = 0;
  u_strFromUTF32(from, 2, &size, &code, 1, &status);
  size = convert(from, size, to, &status);
  u_strToUTF32(codes, longest, &size, to, size, &status);
  return {codes, codes + size};
}

Codes upper_case(UChar32 code) {
  return converted(code, [](const UChar* from, int32_t size, UChar* to, UErrorCode* status) {
    return u_strToUpper(to, longest, from, size, "", status);
  });
}

Codes lower_case(UChar32 code) {
  return converted(code, [](const UChar* from, int32_t size, UChar* to, UErrorCode* status) {
    return u_strToLower(to, longest, from, size, "", status);
  });
}

Codes canonical(UChar32 code) {
  return converted(code, [](const UChar* from, int32_t size, UChar* to, UErrorCode* status) {
    return unorm2_normalize(unorm2_getNFDInstance(status), from, size, to, longest, status);
  });
}

Codes compatible(UChar32 code) {
  return converted(code, [](const UChar* from, int32_t size, UChar* to, UErrorCode* status) {
    return unorm2_normalize(unorm2_getNFKDInstance(status), from, size, to, longest, status);
  });
}

Codes itself(UChar32 code) { return {code}; }

class TableWriter {
 public:
  explicit TableWriter(std::FILE* file) : file_(file) {}

  void write() {
    std::fputs("#include \"runtime/unicode/tables.h\"\n\nnamespace hedge::unicode {\n", file_);
    write_runs("categories", [](UChar32 code) -> unsigned { return u_charType(code); });
    write_runs("combining_classes",
               [](UChar32 code) -> unsigned { return u_getCombiningClass(code); });
    write_runs("case_properties", [](UChar32 code) {
      const auto bit = [&](UProperty property, unsigned value) {
        return u_hasBinaryProperty(code, property) != 0 ? value : 0;
      };
      return bit(UCHAR_CASED, hedge::unicode::is_cased) |
             bit(UCHAR_CASE_IGNORABLE, hedge::unicode::is_case_ignorable);
    });
    write_blocks();
    write_replacements("upper_cases", upper_case, itself);
    write_replacements("lower_cases", lower_case, itself);
    write_replacements("canonical_decompositions", canonical, itself);
    write_replacements("compatibility_decompositions", compatible, canonical);
    write_case_variants();
    write_compositions();
    open("std::uint32_t", "replacement_characters");
    for (const UChar32 code : characters_) std::fprintf(file_, "%d,\n", code);
    close();
    std::fputs("}\n", file_);
  }

 private:
  void open(const char* type, const char* name) {
    std::fprintf(file_, "std::span<const %s> %s() {\nstatic constexpr %s table[] = {\n", type, name,
                 type);
  }
  void close() { std::fputs("};\nreturn table;\n}\n", file_); }

  void write_runs(const char* name, unsigned (*value_of)(UChar32)) {
    open("Run", name);
    unsigned before = 0;
    for (UChar32 code = 0; code < code_count; ++code) {
      const unsigned value = value_of(code);
      if (code == 0 || value != before) std::fprintf(file_, "{%d,%u},\n", code, value);
      before = value;
    }
    close();
  }

  // A block starts and ends at multiples of 16.
  void write_blocks() {
    open("Block", "blocks");
    for (UChar32 first = 0, end = 0; first < code_count; first = end) {
      const UBlockCode block = ublock_getCode(first);
      while (end < code_count && ublock_getCode(end) == block) end += 16;
      if (block == UBLOCK_NO_BLOCK) continue;
      std::string name = u_getPropertyValueName(UCHAR_BLOCK, block, U_LONG_PROPERTY_NAME);
      std::erase(name, '_');
      std::fprintf(file_, "{%d,%d,\"%s\"},\n", first, end - 1, name.c_str());
    }
    close();
  }

  void write_replacements(const char* name, Codes (*replace)(UChar32), Codes (*usual)(UChar32)) {
    open("Replacement", name);
    for (const UChar32 code : candidates_) {
      const Codes codes = replace(code);
      if (codes == usual(code)) continue;
      const auto [place, added] = places_.try_emplace(codes, characters_.size());
      if (added) characters_.insert(characters_.end(), codes.begin(), codes.end());
      std::fprintf(file_, "{%d,%zu,%zu},\n", code, place->second, codes.size());
    }
    close();
  }

  void write_case_variants() {
    std::set<std::pair<UChar32, UChar32>> pairs;
    for (const auto change_case : {upper_case, lower_case}) {
      std::map<Codes, Codes> alike;
      for (const UChar32 code : candidates_) {
        if (u_hasBinaryProperty(code, UCHAR_CASED) != 0) alike[change_case(code)].push_back(code);
      }
      for (const auto& [changed, codes] : alike) {
        for (const UChar32 code : codes) {
          for (const UChar32 other : codes) pairs.emplace(code, other);
        }
      }
    }
    open("CaseVariant", "case_variants");
    for (const auto& [code, other] : pairs) {
      if (code != other) std::fprintf(file_, "{%d,%d},\n", code, other);
    }
    close();
  }

  void write_compositions() {
    std::map<Codes, UChar32> composites;
    for (const UChar32 code : candidates_) {
      UErrorCode status = U_ZERO_ERROR;
      const UNormalizer2* const composer = unorm2_getNFCInstance(&status);
      const Codes parts = converted(code, [&](const UChar*, int32_t, UChar* to, UErrorCode* error) {
        const int32_t size = unorm2_getRawDecomposition(composer, code, to, longest, error);
        return size < 0 ? 0 : size;
      });
      if (parts.size() == 2 && unorm2_composePair(composer, parts[0], parts[1]) == code) {
        composites[parts] = code;
      }
    }
    open("Composition", "compositions");
    for (const auto& [parts, code] : composites) {
      std::fprintf(file_, "{%d,%d,%d},\n", parts[0], parts[1], code);
    }
    close();
  }

  std::FILE* file_;
  const Codes candidates_ = candidates();
  Codes characters_;
  std::map<Codes, std::size_t> places_;
};

}  // namespace

int main(int count, char** arguments) {
  std::FILE* const file = count == 2 ? std::fopen(arguments[1], "w") : nullptr;
  if (file == nullptr) return 1;
  TableWriter(file).write();
  const bool failed = std::ferror(file) != 0;
  return std::fclose(file) != 0 || failed ? 1 : 0;
}
