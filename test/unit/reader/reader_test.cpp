// Each document is read whole and in tiny chunks, by one reader, with the same result.
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "test/unit/reader/transcript.h"

namespace hedge {
namespace {

using namespace std::string_literals;

struct Case {
  std::string document;
  std::string expected;
  std::string in_message = {};
};

void expect(std::string Transcript::* part, const std::vector<Case>& cases,
            const ReaderOptions& options = {}) {
  Transcript transcript;
  for (const auto& [document, expected, in_message] : cases) {
    SCOPED_TRACE(document.substr(0, 300));
    const std::string whole = transcript.read(document, SIZE_MAX, options);
    EXPECT_EQ(part == &Transcript::events ? whole : transcript.*part, expected)
        << transcript.messages;
    const std::string messages = transcript.messages;
    EXPECT_NE(messages.find(in_message), std::string::npos) << messages;
    for (const std::size_t size : {1, 2, 3, 7, 17}) {
      EXPECT_EQ(transcript.read(document, size, options), whole) << "in chunks of " << size;
      EXPECT_EQ(transcript.messages, messages) << "in chunks of " << size;
    }
  }
}

void expect_events(const std::vector<Case>& cases, const ReaderOptions& options = {}) {
  expect(&Transcript::events, cases, options);
}

void expect_faults(std::vector<Case> cases, const ReaderOptions& options = {}) {
  for (Case& one : cases) one.expected = one.expected.empty() ? "" : " " + one.expected;
  expect(&Transcript::faults, cases, options);
}

std::string widen(std::u32string_view text, std::size_t width, bool big_endian) {
  std::string bytes;
  const auto put = [&](char32_t unit) {
    for (std::size_t i = 0; i < width; ++i) {
      bytes += static_cast<char>(unit >> 8 * (big_endian ? width - 1 - i : i));
    }
  };
  for (const char32_t c : text) {
    if (width == 2 && c > 0xffff) put(0xd800 + ((c - 0x10000) >> 10));
    put(width == 2 && c > 0xffff ? 0xdc00 + (c & 0x3ff) : c);
  }
  return bytes;
}

TEST(Reader, Content) {
  expect_events({
      {"<a/>", "<a></>"},
      {"<?xml version='1.0' standalone = \"no\" ?>\n<a >x</a\n>\n", "<a>x</>"},
      {"<a b = 'c\"' d=\"'>\"/>", "<a b='c\"' d=''>'></>"},
      {"<a>1\r\n2\r3\r\r\n4\r</a>", "<a>1\n2\n3\n\n4\n</>"},
      {"<a b='1\r\n2\t3\n&#10;&#9;&lt;'/>", "<a b='1 2 3 \n\t<'></>"},
      {"<a>]] ]>]&gt;&#x1F600;&#233;</a>", "<a>]] ]>][>😀é]</>"},
      {"<a><![CDATA[<&]]]]>x<![CDATA[]]></a>", "<a>[<&]]]x[]</>"},
      {"<a><![CDATA[\r\n]]></a>", "<a>[\n]</>"},
      {"<a><!-- - -->x<?p ? >?\?></a><!----><?q?>", "<a>~x~</>"},
      {"<?xml-model  a\r\nb?><?p?><a/>", "?xml-model(a\nb)?p()<a></>"},
      {"<é·ü 名='値'>Ελληνικά 漢字 😀</é·ü>", "<é·ü 名='値'>Ελληνικά 漢字 😀</>"},
  });
}

TEST(Reader, Namespaces) {
  expect_events({
      {"<a xmlns='u' b='1'><c xmlns=''/><d/></a>", "<{u}a b='1'><c></><{u}d></></>"},
      {"<a xmlns:eightchr='u' xmlns:eightchrs='v'><eightchr:b/><eightchrs:b/></a>",
       "<a><{u}b></><{v}b></></>"},
      {"<p:a p:b='1' xmlns:p='u'><p:c xmlns:p='v'/><p:d/></p:a>",
       "<{u}a {u}b='1'><{v}c></><{u}d></></>"},
      {"<a xml:lang='en'/>", "<a {http://www.w3.org/XML/1998/namespace}lang='en'></>"},
  });
  expect_faults({
      {"<p:a/>", "malformed unbound-prefix 1:1"},
      {"<a><b xmlns:p='u'/><c p:d=''/></a>", "malformed unbound-prefix 1:23"},
      {"<a xmlns:p='u' xmlns:q='u' p:b='' q:b=''/>", "malformed duplicate-attribute 1:35"},
      {"<a xmlns='u' xmlns='v'/>", "malformed duplicate-attribute 1:14"},
      {"<a xmlns:p=''/>", "malformed bad-binding 1:4"},
      {"<a xmlns:xml='u'/>", "malformed bad-binding 1:4"},
      {"<a xmlns='http://www.w3.org/2000/xmlns/'/>", "malformed bad-binding 1:4"},
      {"<a:b:c/>", "malformed bad-name 1:2"},
      {"<a b:='1'/>", "malformed bad-name 1:4"},
      {"<?a:b?><a/>", "malformed bad-name 1:3"},
  });
}

TEST(Reader, SyntaxErrors) {
  expect_faults({
      {"<a>\n <b></a>", "malformed mismatched-tag 2:5", "'b' on line 2"},
      {"<a></ab>", "malformed mismatched-tag 1:4"},
      {"<a b='1' b='2'/>", "malformed duplicate-attribute 1:10"},
      {"<a b='1'c='2'/>", "malformed syntax 1:9"},
      {"<a b=1/>", "malformed syntax 1:6"},
      {"<a b='<'/>", "malformed syntax 1:7"},
      {"<a>é]]></a>", "malformed syntax 1:5"},
      {"<a><!-- -- --></a>", "malformed syntax 1:9"},
      {"<a/><b/>", "malformed syntax 1:5", "only one root"},
      {"<!DOCTYPE a [<!ELEMENT a ANY>]\xf0>\n<a/>", "malformed bad-encoding 1:31"},
      {"<a/>x", "malformed syntax 1:5"},
      {"<a/><!DOCTYPE a>", "malformed syntax 1:5"},
      {"<a>\x01</a>", "malformed bad-character 1:4", "U+0001"},
      {"<a>\0</a>"s, "malformed bad-character 1:4"},
      {"<a>&#0;</a>", "malformed bad-character 1:4"},
      {"<a>&#xD800;</a>", "malformed bad-character 1:4"},
      {"<a>&#x100000041;</a>", "malformed bad-character 1:4"},
      {"<?xml encoding='UTF-8'?><a/>", "malformed bad-declaration 1:6"},
      {"<?xml version='2.0'?><a/>", "malformed bad-declaration 1:20"},
  });
}

TEST(Reader, NamesCommonAccidents) {
  expect_faults({
      {"", "malformed no-root 1:1", "empty"},
      {"\n<?xml version='1.0'?><a/>", "malformed misplaced-declaration 2:1", "blank line"},
      {"<a>caf\xe9 au lait</a>", "malformed bad-encoding 1:7", "Latin-1"},
      {widen(U"\ufeff<?xml version='1.0' encoding='UTF-8'?><a/>", 2, false),
       "malformed bad-encoding 1:1", "is in UTF-16"},
      {"<?xml version='1.0' encoding='UTF-16'?><a/>", "malformed bad-encoding 1:1", "not saved"},
      {"<a>R & D</a>", "malformed bare-ampersand 1:6", "&amp;"},
      {"<a href='?x=1&y=2'/>", "malformed bare-ampersand 1:14", "&amp;"},
      {"<a>&nbsp;</a>", "malformed undeclared-entity 1:4", "&#160;"},
      {"<a>\n<b>x", "malformed cut-off 2:5", "'b' from line 2"},
      {"<a>\n<b c='x", "malformed cut-off 2:8", "start tag"},
      {"<a>\n<!-- x\n--", "malformed cut-off 3:3", "comment that starts on line 2"},
      {"<a>\xe2\x82", "malformed cut-off 1:4", "middle of a character"},
      {"<?xml version='1", "malformed cut-off 1:17"},
      {"<!DOCTYPE a [<!ELEMENT", "malformed cut-off 1:23", "DOCTYPE"},
      {"<!DOCTYPE a [<!ELEMENT a - O EMPTY>]><a/>", "malformed syntax 1:26", "SGML"},
      {"<!doctype html><html>", "malformed not-xml 1:1", "HTML"},
      {"<html><br></html>", "malformed mismatched-tag 1:11", "HTML"},
      {" {\"a\": 1}", "malformed not-xml 1:2", "JSON"},
      {"<a\u00a0b=''/>", "malformed syntax 1:3", "(U+00A0)"},
      {"<a>&#xD83D;&#xDE00;</a>", "malformed bad-character 1:4", "half of a UTF-16 pair"},
      {"<a/>\n<?xml version='1.0'?><a/>", "malformed misplaced-declaration 2:1", "second document"},
      {"PK\3\4\24", "malformed not-xml 1:1", "zip"},
  });
}

TEST(Reader, Xml11) {
  const std::string head = "<?xml version='1.1'?>";
  expect_faults({
      {head + "<a b='&#x1F;'>é&#1;&#x80;</a>", ""},
      {head + "<a\xc2\x85p='1'\xe2\x80\xa8/>", ""},
      {head + "<a>\r\xc2\x85\r\xe2\x80\xa8&</a>", "malformed bare-ampersand 4:1"},
      {head + "<!DOCTYPE a [<!ENTITY e '&#2;'>]><a b='&e;'>&e;</a>", ""},
      {head + "<a>&#0;</a>", "malformed bad-character 1:25"},
      {head + "<a>\x01</a>", "malformed bad-character 1:25"},
      {head + "<a>\x7f</a>", "malformed bad-character 1:25"},
      {head + "<a><!--\xc2\x80--></a>", "malformed bad-character 1:29"},
      {head + "<a xmlns:p='u'><b xmlns:p=''/><p:c/></a>", ""},
      {head + "<a xmlns:p='u'><p:b xmlns:p=''/></a>", "malformed unbound-prefix 1:37"},
      {"<a>\xc2\x85\xe2\x80\xa8\x7f</a>", ""},
      {"<a>&#1;</a>", "malformed bad-character 1:4"},
  });
}

TEST(Reader, Encodings) {
  const std::u32string text = U"<a>a long run of plain letters, é€😀 and more of them after it</a>";
  const std::string events = "<a>a long run of plain letters, é€😀 and more of them after it</>";
  const auto declared = [](const std::string& name, const std::string& bytes) {
    return "<?xml version='1.0' encoding='" + name + "'?><a>" + bytes + "</a>";
  };
  expect_events({
      {"\xef\xbb\xbf<a/>", "<a></>"},
      {widen(U"\ufeff" + text, 2, false), events},
      {widen(U"\ufeff" + text, 2, true), events},
      {widen(U"\ufeff" + text, 4, false), events},
      {widen(U"\ufeff" + text, 4, true), events},
      {widen(U"<?xml version='1.0' encoding='utf-16be'?>" + text, 2, true), events},
      {declared("iso-8859-1", "caf\xe9\xff"), "<a>caféÿ</>"},
      {declared("Windows-1252", "\x80"), "<a>€</>"},
      {declared("KOI8-R", "more than sixteen letters \xc4\xc1"),
       "<a>more than sixteen letters да</>"},
      {declared("windows-1258", "a"), "<a>a</>"},
      {declared("Shift_JIS", "\x8a\xbf\x8e\x9a"), "<a>漢字</>"},
      {declared("ISO-2022-JP", "\x1b$B4A;z\x1b(B"), "<a>漢字</>"},
      {declared("GB18030", "\x94\x39\xfc\x36"), "<a>😀</>"},
      // <?xml version="1.0" encoding="IBM037"?><a/>
      {"\x4c\x6f\xa7\x94\x93\x40\xa5\x85\x99\xa2\x89\x96\x95\x7e\x7f\xf1\x4b\xf0\x7f\x40\x85\x95"
       "\x83"
       "\x96\x84\x89\x95\x87\x7e\x7f\xc9\xc2\xd4\xf0\xf3\xf7\x7f\x6f\x6e\x4c\x81\x61\x6e",
       "<a></>"},
  });
  expect_faults({
      {declared("klingon", ""), "malformed bad-encoding 1:1", "not known"},
      {declared("US-ASCII", "\xe9"), "malformed bad-encoding 1:45", "US-ASCII"},
      {declared("windows-1252", "\x81"), "malformed bad-encoding 1:49"},
      {"\xef\xbb\xbf" + declared("latin1", ""), "malformed bad-encoding 1:1", "byte order mark"},
      {widen(U"<a/>", 2, false), "malformed bad-encoding 1:1"},
      {widen(U"\ufeff<a>\xdc00</a>", 2, false), "malformed bad-encoding 1:4", "UTF-16"},
      {widen(U"\ufeff<a/>", 2, false) + " ", "malformed bad-encoding 1:5"},
  });
}

TEST(Reader, Entities) {
  const auto with = [](const std::string& subset, const std::string& root) {
    return "<!DOCTYPE a [" + subset + "]>\n" + root;
  };
  expect_events({
      {with("<!ENTITY e '<b c=\"&f;\">&f;</b>'><!ENTITY f 'x'><!ENTITY f 'y'>", "<a>&e;</a>"),
       "<a>~<b c='x'>~x</></>"},
      {with("<!ENTITY e '&#13;&#10;'>", "<a b='&e;'>&e;</a>"), "<a b='  '>~\r\n</>"},
      {with("<!ENTITY e '&#38;#60;'>", "<a b='&e;'>&e;</a>"), "<a b='<'>~[<]</>"},
      {with("<!ENTITY % p '<!ENTITY e \"x\">'>%p;", "<a>&e;</a>"), "<a>~x</>"},
      {with("<!-- ]> ' --><?p ]> \" ?><!ENTITY e ']>'>", "<a>&e;</a>"), "<a>~]></>"},
      {with("<!ATTLIST a b NMTOKENS ' x  y ' c CDATA ' z ' d ID #IMPLIED>", "<a d=' i '/>"),
       "<a d='i' b='x y' c=' z '></>"},
      {with("<!ATTLIST a xmlns CDATA 'u' xmlns:p CDATA 'v' p:b CDATA ''>", "<a/>"),
       "<{u}a {v}b=''></>"},
  });
  expect_faults({
      {with("<!ENTITY e '&f;'><!ENTITY f '&e;'>", "<a>&e;</a>"), "malformed recursive-entity 2:4"},
      {with("<!ENTITY e '<b>'>", "<a>&e;</b></a>"), "malformed unbalanced-entity 2:4"},
      {with("<!ENTITY e '</b><b>'>", "<a><b>&e;</b></a>"), "malformed unbalanced-entity 2:7"},
      {with("<!ENTITY e '<!--'>", "<a>&e;--></a>"), "malformed unbalanced-entity 2:4"},
      {with("<!ENTITY e '&#60;'>", "<a b='&e;'/>"), "malformed bad-reference 2:7"},
      {with("<!ENTITY e SYSTEM 'f'>", "<a b='&e;'/>"), "malformed bad-reference 2:7"},
      {with("<!ENTITY e SYSTEM 'f' NDATA n>", "<a>&e;</a>"), "malformed bad-reference 2:4"},
      {with("<!ENTITY % p 'x'><!ENTITY e '%p;'>", "<a/>"), "malformed bad-reference 1:43"},
      {with("<![INCLUDE[]]>", "<a/>"), "malformed syntax 1:14"},
      {with("<!ENTITY e SYSTEM 'f'>", "<a>&e;</a>"), "unreadable external-entity 2:4"},
      {with("", "<a>&e;</a>"), "malformed undeclared-entity 2:4"},
      {"<!DOCTYPE a SYSTEM 'a.dtd'>\n<a>&e;</a>", "invalid undeclared-entity 2:4"},
      {"<?xml version='1.0' standalone='yes'?><!DOCTYPE a SYSTEM 'a.dtd'>\n<a>&e;</a>",
       "malformed undeclared-entity 2:4"},
      {with("<!ENTITY % p SYSTEM 'f'>%p;<!ENTITY e ''>", "<a>&e;</a>"),
       "warning external-entity 1:38 invalid undeclared-entity 2:4"},
  });
  expect_faults({{"<!DOCTYPE a SYSTEM 'a.dtd'>\n<a>&e;</a>", "warning undeclared-entity 2:4"}},
                {.well_formed_only = true});
}

TEST(Reader, ChecksTheDeclarationsOfItsOwnDtd) {
  std::vector<Case> cases = {
      {"<!ELEMENT a ANY>", "1", "declared twice"},
      {"<!ELEMENT b (#PCDATA|c|c)*>", "1", "listed twice"},
      {"<!ATTLIST a b (x|x) #IMPLIED>", "13", "listed twice"},
      {"<!ATTLIST a b ID #IMPLIED c ID #IMPLIED>", "27", "only one ID"},
      {"<!ATTLIST a b ID 'x'>", "13", "#IMPLIED or #REQUIRED"},
      {"<!ATTLIST a b (x|y) 'z'>", "13", "not of its type"},
      {"<!ATTLIST a b IDREF '1'>", "13", "not of its type"},
      {"<!ATTLIST a b NMTOKEN 'x y'>", "13", "not of its type"},
      {"<!ATTLIST a b NOTATION (n) #IMPLIED>", "13", "'n' is not declared"},
      {"<!ATTLIST b c NOTATION (m) #IMPLIED><!ELEMENT b EMPTY>", "13", "EMPTY"},
      {"<!ENTITY e SYSTEM 'f' NDATA n>", "1", "notation"},
      {"<!NOTATION m PUBLIC 'p'>", "1", "declared twice"},
  };
  for (Case& one : cases) {
    one.document =
        "<!DOCTYPE a [<!ELEMENT a ANY><!NOTATION m SYSTEM ''>\n" + one.document + "]><a/>";
    one.expected = "invalid bad-dtd 2:" + one.expected;
  }
  cases.push_back({"<!DOCTYPE a [<!ELEMENT b ANY>]>\n<b/>", "invalid wrong-root 2:1"});
  expect_faults(cases, {.own_dtd = true});
  for (Case& one : cases) one.expected = one.in_message = "";
  expect_faults(cases);
}

TEST(Reader, TheSchemaStandsInForTheExternalSubset) {
  expect_events(
      {
          {"<!DOCTYPE a SYSTEM 'absent.dtd'><a>&e;</a>", "<a b='1'>~x</>"},
          {"<!DOCTYPE a SYSTEM '' [<!ENTITY e 'y'><!ATTLIST a b CDATA '2'>]><a>&e;</a>",
           "<a b='2'>~y</>"},
          {"<a/>", "<a b='1'></>"},
          {"<a>&e;</a>", "<a b='1'> malformed undeclared-entity 1:4"},
          {"<!DOCTYPE a [<!ELEMENT a ANY>]><a/>", "<a b='1'></> warning subset-ignored 1:1"},
          {"<?xml version='1.0' standalone='yes'?><!DOCTYPE a SYSTEM ''>\n<a/>",
           "<a b='1'></> invalid standalone 2:1"},
      },
      {.schema_dtd = "<!ENTITY e 'x'><!ATTLIST a b CDATA '1'>"});
}

TEST(Reader, Limits) {
  expect_faults(
      {
          {"<a><a><a/></a></a>", ""},
          {"<a><a><a><a/></a></a></a>", "limit depth-limit 1:10", "--max-depth"},
          {"<a b='' c=''/>", ""},
          {"<a b='' c='' d=''/>", "limit attributes-limit 1:1", "--max-attributes"},
          {"<a b='" + std::string(41, 'x') + "'/>", ""},
          {"<a b='" + std::string(42, 'x') + "'/>", "limit token-limit 1:1", "--max-token-size"},
          {"<a b='" + std::string(60, 'x') + "<", "limit token-limit 1:1"},
          {"<?xml version='x" + std::string(60, 'x') + "'?><a/>", "limit token-limit 1:1"},
          {"<a>&" + std::string(60, 'x'), "limit token-limit 1:4"},
          {"<a>" + std::string(99, 'x') + "<!--" + std::string(99, 'x') + "--></a>", ""},
      },
      {.max_depth = 3, .max_attributes = 2, .max_token_size = 50});

  std::string bomb = "<!DOCTYPE a [<!ENTITY e0 'ha'>";
  for (int i = 1; i < 40; ++i) {
    const std::string lower = "&e" + std::to_string(i - 1) + ";";
    bomb += "<!ENTITY e" + std::to_string(i) + " '" + lower + lower + "'>";
  }
  expect_faults({{bomb + "]>\n<a>&e39;</a>", "limit expansion-limit 2:4", "--max-expansion"},
                 {bomb + "]>\n<a b='&e39;'/>", "limit expansion-limit 2:7"}},
                {.max_expansion = 1});
}

}  // namespace
}  // namespace hedge
