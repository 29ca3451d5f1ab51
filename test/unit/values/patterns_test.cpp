// The pattern language, and both of its matchers against one that is slow and obvious.
#include <random>
#include <set>

#include "compiler/regex/regex.h"
#include "runtime/values/pattern_runs.h"
#include "test/unit/values/fixture.h"

namespace hedge::compiler {
namespace {

class Patterns : public Values {
 protected:
  void matches(const std::string& pattern, const Texts& valid, const Texts& invalid) {
    expect("string / pattern=" + pattern, valid, invalid);
  }
  bool last_has_dfa() { return has_dfa(types.arrays().patterns.back()); }
};

TEST_F(Patterns, Language) {
  matches("", {""}, {"a"});
  matches("^a$", {"^a$"}, {"a"});
  matches("(ab|)c?d{2,}", {"dd", "abcddd"}, {"abd", "add"});
  matches("a{0}b{0,0}", {""}, {"a"});
  matches(".", {"😀", "\t"}, {"\n", "\r", ""});
  matches("[a-z-[aeiou-[u]]]+", {"bu"}, {"a"});
  matches("[^a-c-[x]]", {"d"}, {"a", "x"});
  matches("[-a][a-][\\^\\]\\-][a^]", {"--]^"}, {"b--a"});
  matches("\\d\\D\\s\\S", {"٣a\tb"}, {"aa b"});
  matches("\\w+", {"é1+"}, {"_", "a b", "-"});
  matches("\\i\\c*", {":a-1"}, {"1"});
  matches("\\p{Lu}\\P{L}\\p{IsGreek}\\p{IsLatin-1Supplement}", {"É1αé"}, {"é1αé", "É1aé"});
  matches("\\p{IsHangulSyllables}\\p{IsEmoticons}", {"\uD7A3😀"}, {"\uD7A4😀"});
}

TEST_F(Patterns, SyntaxErrors) {
  for (const std::string pattern : {"(",
                                    ")",
                                    "a**",
                                    "*",
                                    "a{",
                                    "a{,2}",
                                    "a{3,2}",
                                    "{",
                                    "]",
                                    "[",
                                    "[]",
                                    "[^]",
                                    "[a",
                                    "[b-a]",
                                    "[a-\\d]",
                                    "[a-c-e]",
                                    "[[]",
                                    "[a-[b]c]",
                                    "\\",
                                    "\\b",
                                    "\\1",
                                    "\\$",
                                    "(?:a)",
                                    "a+?",
                                    "\\p",
                                    "\\p{Xx}",
                                    "\\p{IsNowhere}",
                                    "\\p{Letter}",
                                    "\\p{}",
                                    "\\p{IsASCII}",
                                    "\\p{Isarabic}"}) {
    EXPECT_TRUE(error_of("string / pattern=" + pattern).ends_with("[pattern-syntax]")) << pattern;
  }
  EXPECT_NE(error_of("string / pattern=" + std::string(100000, '(')).find("nested"),
            std::string::npos);
}

TEST_F(Patterns, LargeCounts) {
  const auto as = [](std::size_t count) { return std::string(count, 'a'); };
  matches("\\p{L}{1,1000}", {"é" + as(999)}, {"", as(1001), "1"});
  EXPECT_TRUE(last_has_dfa());
  matches("(a{1,300}){1,100}", {as(30000)}, {as(30001)});
  EXPECT_FALSE(last_has_dfa());
  matches("(a{2,3}){10000,20000}b", {as(20000) + "b"}, {as(19999) + "b"});
  matches(".*a.{40}", {"bba" + std::string(40, 'b'), as(500)}, {as(500) + std::string(41, 'b')});
  EXPECT_FALSE(last_has_dfa());
  matches("(a|aa)*(a*)*b", {as(5000) + "b"}, {as(5000)});
}

std::string random_pattern(std::mt19937& random, int depth) {
  if (depth == 0) return random() % 2 == 0 ? "a" : random() % 2 == 0 ? "b" : "[ab]";
  const std::string first = random_pattern(random, depth - 1);
  const unsigned min = random() % 3;
  switch (random() % 6) {
    case 0: return first + random_pattern(random, depth - 1);
    case 1: return "(" + first + "|" + random_pattern(random, depth - 1) + ")";
    case 2: return "(" + first + ")" + "?*+"[min];
    case 3: return "(" + first + "){" + std::to_string(min + 1) + ",}";
    default:
      return "(" + first + "){" + std::to_string(min) + "," + std::to_string(min + random() % 3) +
             "}";
  }
}

using Places = std::set<std::size_t>;

// Where in the text a match may end that starts at one of `from`.
Places ends(const Regex& regex, const LeafSets& sets, const std::string& text, Places from) {
  Places result;
  switch (regex.kind) {
    case Regex::Kind::leaf:
      for (const std::size_t at : from) {
        const CharacterRange range = sets[regex.leaf][0];
        const char32_t c = text[at];
        if (c >= range.first && c <= range.last) result.insert(at + 1);
      }
      return result;
    case Regex::Kind::sequence:
      for (const Regex& operand : regex.operands) from = ends(operand, sets, text, from);
      return from;
    case Regex::Kind::choice:
      for (const Regex& operand : regex.operands) result.merge(ends(operand, sets, text, from));
      return result;
    case Regex::Kind::repeat: break;
  }
  for (std::size_t round = 0; round <= std::min(regex.max, regex.min + text.size()); ++round) {
    if (round >= regex.min) result.insert(from.begin(), from.end());
    if (!from.empty()) from = ends(regex.operands[0], sets, text, from);
  }
  return result;
}

TEST_F(Patterns, MatchersAgreeWithTheDefinition) {
  std::mt19937 random(1);
  for (int round = 0; round < 300; ++round) {
    // The final group keeps the whole from being one repeated class.
    const std::string source = random_pattern(random, 3) + "()";
    LeafSets sets;
    const Regex regex = llvm::cantFail(parse_regex(source, {}, sets));
    const ValueTypeId id = type("string / pattern=" + source);
    const ValueTables tables = types.tables();
    const values::Pattern& pattern = tables.patterns[tables.words[types.record(id).patterns][0]];
    for (int trial = 0; trial < 20; ++trial) {
      std::string text(random() % 9, 'a');
      for (char& c : text) c = random() % 3 == 0 ? 'b' : 'a';
      const bool expected = ends(regex, sets, text, {0}).contains(text.size());
      values::RegexThreads threads;
      threads.start(tables.nodes[pattern.nodes]);
      run_threads(tables, pattern, threads, text);
      ASSERT_EQ(threads.accepts(), expected) << source << " on " << text;
      ASSERT_EQ(accepts(id, text), expected) << source << " on " << text;
    }
  }
}

}  // namespace
}  // namespace hedge::compiler
