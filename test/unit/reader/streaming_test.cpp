// Documents that are larger than the reader's window, and its vector code against scalar twins.
#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <random>
#include <string>
#include <vector>

#include "runtime/reader/scanner/files.h"
#include "runtime/reader/text/lines.h"
#include "runtime/reader/text/scan.h"
#include "runtime/support/uri.h"
#include "test/unit/reader/transcript.h"

namespace hedge {
namespace {

std::string repeat(std::string_view text, std::size_t count) {
  std::string result;
  for (; count > 0; --count) result += text;
  return result;
}

std::string random_text(std::mt19937& random, const std::vector<std::string>& pieces,
                        std::size_t count) {
  std::string text;
  for (; count > 0; --count) text += pieces[random() % pieces.size()];
  return text;
}

// The position of each byte, and of the end.
std::vector<Position> count_slowly(std::string_view text) {
  std::vector<Position> positions = {{1, 1}};
  for (std::size_t i = 0; i < text.size(); ++i) {
    Position next = positions.back();
    if (text[i] == '\r' || (text[i] == '\n' && (i == 0 || text[i - 1] != '\r'))) {
      next = {next.line + 1, 1};
    } else if (text[i] != '\n' && !is_utf8_continuation(text[i])) {
      ++next.column;
    }
    positions.push_back(next);
  }
  return positions;
}

TEST(Scan, MasksAsThePortableTwinDoes) {
  std::mt19937 random(1);
  for (int round = 0; round < 2000; ++round) {
    scan::Flags flags = {};
    for (unsigned i = 0; i < sizeof flags; ++i) flags[i] = static_cast<signed char>(random());
    ASSERT_EQ(scan::mask(flags), scan::portable_mask(flags));
  }
}

TEST(Scan, StopsWhereTheScalarDecoderDoes) {
  const std::vector<std::string> good = {"a", "\n", "é", "€", "😀", "\xef\xbf\xbd", "\xed\x9f\xbf"};
  const std::vector<std::string> bad = {"<",
                                        "\r",
                                        "\x01",
                                        "\x80",
                                        "\xc0\x80",
                                        "\xc3",
                                        "\xff",
                                        "\xe2\x82",
                                        "\xe0\x9f\xbf",
                                        "\xed\xa0\x80",
                                        "\xef\xbf\xbe",
                                        "\xef\xbf\xbf",
                                        "\xf0\x9f\x98",
                                        "\xf0\x8f\xbf\xbf",
                                        "\xf4\x90\x80\x80",
                                        "\xf5\x80\x80\x80"};
  std::mt19937 random(1);
  for (int round = 0; round < 20000; ++round) {
    const std::string start = random_text(random, good, random() % 30);
    const std::string text = start + random_text(random, bad, 1) + random_text(random, good, 3) +
                             std::string(scan::scan_overrun, 0);
    ASSERT_EQ(scan::skip_characters<'<'>(text.data()) - text.data(), start.size()) << text;
  }
}

TEST(Input, LocatesInAnyOrder) {
  std::mt19937 random(2);
  const std::string text = random_text(random, {"\n", "\r", "\r\n", "é", repeat("ab€", 90)}, 900);
  const std::vector<Position> positions = count_slowly(text);
  Input input;
  ASSERT_TRUE(input.recycle(0));
  input.commit(text.copy(input.room().data(), text.size()));
  ASSERT_TRUE(input.recycle(1000));
  for (std::size_t round = 0, offset = 5000; round < 4000; ++round) {
    offset = round % 9 == 0 ? 1000 + random() % (text.size() - 1000) : offset + random() % 9 - 4;
    offset = std::clamp<std::size_t>(offset, 1000, text.size());
    const Position found = input.locate(offset);
    ASSERT_EQ(found.line, positions[offset].line) << offset;
    ASSERT_EQ(found.column, positions[offset].column) << offset;
  }
}

TEST(Streaming, PositionsSurviveTheWindow) {
  std::mt19937 random(3);
  const std::string filler =
      random_text(random, {"\n", "\r\n", "\r", "<b/>", "<b c='\n'>é</b>", repeat("€ ", 99)}, 20000);
  const std::string document = "\n <a>" + filler + "<long-name>" + filler + "</wrong>";
  const std::vector<Position> positions = count_slowly(document);
  std::string starts;
  for (std::size_t i = 0; (i = document.find('<', i)) != std::string::npos; ++i) {
    if (document[i + 1] == '/') continue;
    starts += std::to_string(positions[i].line) + ":" + std::to_string(positions[i].column) + " ";
  }
  const std::string line = std::to_string(positions[document.find("<long")].line);
  Transcript transcript;
  for (const std::size_t size : {SIZE_MAX, std::size_t{4099}}) {
    transcript.read(document, size);
    EXPECT_TRUE(transcript.positions == starts);
    EXPECT_EQ(
        transcript.messages,
        "the end tag 'wrong' does not match the start tag 'long-name' on line " + line + "\n");
    EXPECT_EQ(transcript.reader.element_position(0).line, 2U);
    EXPECT_EQ(transcript.reader.element_position(0).column, 2U);
  }
}

TEST(Streaming, LongSectionsDoNotGrowTheWindow) {
  for (const auto& [opening, closing] :
       {std::pair("", ""), {"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?p ", "?>"}}) {
    Transcript transcript;
    const std::string body = repeat("é]-?\r\n ", 150'000);
    transcript.read("<a>" + (opening + body) + closing + "</a>", SIZE_MAX, {.max_token_size = 20});
    EXPECT_EQ(transcript.faults, "") << opening;
  }
  Transcript transcript;
  transcript.read("<a>\n<!--" + repeat("x\n", 400'000), SIZE_MAX);
  EXPECT_EQ(transcript.faults, " malformed cut-off 400002:1");
  EXPECT_NE(transcript.messages.find("starts on line 2"), std::string::npos);
}

// Each of these would take minutes if it were quadratic, or overflow the stack if it recursed.
TEST(Streaming, LargeTokensAndDeepNesting) {
  std::string attributes;
  std::string chain = "<!DOCTYPE a [<!ENTITY e0 'x'>";
  for (int i = 0; i < 40'000; ++i) {
    const std::string n = std::to_string(i);
    attributes += " xmlns:p" + n + "='u" + n + "' p" + n + ":a='>'";
    chain += "<!ENTITY e" + std::to_string(i + 1) + " '&e" + n + ";'>";
  }
  Transcript transcript;
  for (const std::string& document :
       {"<a" + attributes + "/>", repeat("<a>", 100'000) + repeat("</a>", 100'000),
        chain + "]><a b='&e40000;'>&e40000;</a>",
        "<!DOCTYPE a [<!ELEMENT a " + repeat("(", 100'000) + "b" + repeat(")", 100'000) +
            ">]><a/>"}) {
    transcript.read(document, 3);
    EXPECT_EQ(transcript.faults, "") << transcript.messages;
  }
  transcript.read("<a" + attributes + " xmlns:q='u777' q:a=''/>", SIZE_MAX);
  EXPECT_NE(transcript.messages.find("'p777:a' is the same name"), std::string::npos);
}

// Passes over `<s>` and `</s>`, as generated code would.
class Skimmer : public Transcript {
  const char* skim(const char* input) override {
    for (;;) {
      if (scan::starts_with(input, "<s>") && reader.push_element({input + 1, 1})) {
        input += 3;
      } else if (scan::starts_with(input, "</s>")) {
        reader.pop_element();
        input += 4;
      } else {
        return input;
      }
    }
  }
};

TEST(Skimming, SharesTheStackAndWaitsOnDeclarations) {
  Skimmer skimmer;
  skimmer.reader.allow_skimming(true);
  const auto read = [&](const std::string& document, const ReaderOptions& options = {}) {
    return skimmer.read(document, SIZE_MAX, options);
  };
  EXPECT_EQ(read("<a><s><s xmlns='u'><b/></s><b/></s></a>"), "<a><{u}s><{u}b></><b></></>");
  EXPECT_EQ(read("<a><s></a>"), "<a> malformed mismatched-tag 1:7");
  EXPECT_EQ(read("<!DOCTYPE a SYSTEM 'a.dtd'><a><s></s></a>"), "<a></>");
  EXPECT_EQ(read("<!DOCTYPE a [<!ENTITY e '<s></s>'>]><a>&e;</a>"), "<a>~<s></></>");
  const std::string defaults =
      "<!DOCTYPE a [<!ELEMENT a ANY><!ATTLIST s b CDATA ''>]><a><s></s></a>";
  EXPECT_EQ(read(defaults), "<a><s b=''></></>");
  EXPECT_EQ(read(defaults, {.own_dtd = true}), "<a></>");
}

TEST(Files, ResolvesReferences) {
  const char* const cases[][3] = {
      {"b.dtd", "d/a.xml", "d/b.dtd"},
      {"../../b", "d/a.xml", "../b"},
      {"./x/../a%20b", "a.xml", "a b"},
      {"100%", "50%25/a", "50%25/100%"},
      {"a%00", "", "a%00"},
      {"/b", "d/a", "/b"},
      {"file:///b", "d/a", "/b"},
      {"FILE://localhost/b", "", "/b"},
  };
  Buffer<char> path;
  for (const auto& [reference, base, expected] : cases) {
    EXPECT_FALSE(is_remote(reference));
    ASSERT_TRUE(resolve_reference(reference, base, path));
    EXPECT_STREQ(path.data(), expected);
  }
  for (const char* url : {"http://example.org/a", "urn:a:b", "file://host/a", "//host/a"}) {
    EXPECT_TRUE(is_remote(url)) << url;
  }
}

TEST(Files, ADtdIsReadAgainWhenItChangesUnlessItIsTheSchema) {
  const std::string path = testing::TempDir() + "hedge-" + std::to_string(getpid()) + ".dtd";
  const std::string document = "<!DOCTYPE a SYSTEM '" + path + "'><a>&e;</a>";
  Transcript transcript;
  for (const std::string text : {"one", "one", "another"}) {
    std::ofstream(path) << "<!ENTITY e '" << text << "'>";
    for (int i = 0; i < 2; ++i) {
      EXPECT_EQ(transcript.read(document, SIZE_MAX, {.external_entities = true}),
                "<a>~" + text + "</>");
      EXPECT_EQ(transcript.read(document, SIZE_MAX, {.own_dtd = true}), "<a>~one</>");
    }
  }
  EXPECT_NE(transcript.read(document, SIZE_MAX).find("undeclared-entity"), std::string::npos);
  std::filesystem::remove(path);
  EXPECT_EQ(Transcript().read(document, SIZE_MAX, {.own_dtd = true}),
            " bad-schema unreadable-entity 1:1");
}

}  // namespace
}  // namespace hedge
