// What diff proves of IDs, keys, defaults and a DTD's effects, against the validators on all small
// documents. A schema is a row of choices, and its next version differs in one or two of them.
#include <gtest/gtest.h>

#include <map>

#include "compiler/analysis/inclusion/diff.h"
#include "compiler/frontend/dtd/read_dtd.h"
#include "compiler/frontend/xsd/read_xsd.h"
#include "test/unit/properties/dice.h"

namespace hedge::compiler {
namespace {

using Texts = std::vector<std::string>;
// A text is one entry of each slot, in order.
using Slots = std::vector<Texts>;

Texts all_texts(const Slots& slots) {
  Texts texts{""};
  for (const Texts& slot : slots) {
    for (const std::string& start : std::exchange(texts, {})) {
      for (const std::string& entry : slot) texts.push_back(start + entry);
    }
  }
  return texts;
}

struct RandomSchema {
  RandomSchema(const Slots& slots, const std::vector<std::size_t>& choices, bool is_dtd) {
    for (std::size_t i = 0; i < slots.size(); ++i) text += slots[i][choices[i]];
    const FileId file = sources.add(is_dtd ? "s.dtd" : "s.xsd", text);
    is_correct = !llvm::errorToBool(
        (is_dtd ? read_dtd(sources, file) : read_xsd(sources, {&file, 1})).moveInto(grammar));
  }
  SchemaView view() const { return {grammar, sources}; }

  std::string text;
  Sources sources;
  Grammar grammar;
  bool is_correct;
};

void check_proofs(const Slots& slots, bool is_dtd, const Texts& documents, unsigned count) {
  std::map<Inclusion::Verdict, int> seen;
  const auto [first, end] = properties::seeds(count);
  for (unsigned seed = first; seed < end; ++seed) {
    properties::Dice dice(seed);
    std::vector<std::size_t> choices;
    for (const Texts& slot : slots)
      choices.push_back(dice.percent(30) ? 0 : dice.below(slot.size()));
    const RandomSchema before(slots, choices, is_dtd);
    for (std::size_t edits = dice.between(1, 2); edits > 0;) {
      const std::size_t slot = dice.below(slots.size());
      const std::size_t choice = dice.below(slots[slot].size());
      if (std::exchange(choices[slot], choice) != choice) --edits;
    }
    const RandomSchema now(slots, choices, is_dtd);
    if (!before.is_correct || !now.is_correct) continue;
    const Inclusion inclusion = decide_inclusion(
        before.view(), now.view(), {.universe = {.xsi_types = false}, .wants_smallest = false});
    ++seen[inclusion.verdict];
    if (inclusion.verdict != Inclusion::Verdict::holds) continue;
    DocumentValidator old_validator(before.view());
    DocumentValidator new_validator(now.view());
    for (const std::string& document : documents) {
      ASSERT_TRUE(!old_validator(document).is_valid() || new_validator(document).is_valid())
          << "seed " << seed << "\n"
          << before.text << "\n"
          << now.text << "\n"
          << document;
    }
  }
  EXPECT_EQ(seen.size(), 3U);
}

TEST(Diff, ProofsCoverIdsKeysAndDefaults) {
  const Texts types{"'xs:ID'",    "'xs:IDREF'",  "'xs:IDREFS'",
                    "'xs:token'", "'xs:string'", "'xs:int'"};
  const Texts defaults{"", "", " default='a'", " default='b'", " default='1'", " fixed='a'"};
  const auto constraint = [](const std::string& kind, const std::string& selector,
                             const std::string& field) {
    return format(
        "<xs:{0} name='{0}'{3}><xs:selector xpath='{1}'/><xs:field xpath='{2}'/></xs:{0}>", kind,
        selector, field, kind == "keyref" ? " refer='key'" : "");
  };
  const std::string key = constraint("key", "e", "@a");
  const Slots schema{{"<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema'><xs:element "
                      "name='r'><xs:complexType>"
                      "<xs:sequence><xs:element name='e' minOccurs='0' maxOccurs='2'"},
                     defaults,
                     {"><xs:complexType><xs:simpleContent><xs:extension base="},
                     types,
                     {"><xs:attribute name='a' type="},
                     types,
                     {"", " use='required'", " default='a'", " default='b'", " default='1'"},
                     {"/></xs:extension></xs:simpleContent></xs:complexType></xs:element>"},
                     all_texts({{"<xs:element name='f' minOccurs='0' type="},
                                {"'xs:IDREF'", "'xs:token'", "'xs:string'"},
                                {"/>", " default='a'/>", " default='b'/>", " nillable='true'/>"}}),
                     {"", "", "<xs:element name='g' minOccurs='0'><xs:complexType/></xs:element>",
                      "<xs:element name='g' minOccurs='0' type='xs:IDREF' default='a'/>",
                      "<xs:element name='g' minOccurs='0'/>"},
                     {"</xs:sequence></xs:complexType>"},
                     {"", key, key + constraint("keyref", "f", "."), constraint("unique", "e", "."),
                      constraint("unique", "*", "."), constraint("key", "e|f", ".")},
                     {"</xs:element></xs:schema>"}};
  Texts elements =
      all_texts({{"<e"}, {">", " a='a'>", " a='b'>", " a='1'>"}, {"", "a", "b", "1"}, {"</e>"}});
  elements.emplace_back();
  const Texts seconds{
      "",          "<e/>", "<e>a</e>", "<e a='a'>b</e>", "<e a=' a'> a</e>", "<e a='01'>01</e>",
      "<e a='b'/>"};
  check_proofs(schema, false,
               all_texts({{"<r>"},
                          elements,
                          seconds,
                          {"", "<f/>", "<f>a</f>", "<f> b</f>"},
                          {"", "<g/>"},
                          {"</r>"}}),
               400);
}

TEST(Diff, ProofsCoverWhatADtdSupplies) {
  const Texts binding{"#IMPLIED", "'u'", "'v'", "#REQUIRED"};
  const Slots schema{{"<!ELEMENT e EMPTY><!NOTATION n SYSTEM 'n'><!ELEMENT r "},
                     {"(e*)>", "(#PCDATA|e)*>"},
                     {"", "<!ENTITY u SYSTEM 'u' NDATA n>", "<!ENTITY u 'text'>"},
                     {"", "<!ENTITY v SYSTEM 'v' NDATA n>"},
                     {"<!ATTLIST r id ID #IMPLIED xmlns:p CDATA "},
                     binding,
                     {"><!ATTLIST e a "},
                     {"CDATA ", "IDREF ", "ENTITY ", "NMTOKEN "},
                     {"#IMPLIED", "'u'", "'v'", "#FIXED 'u'", "#REQUIRED"},
                     {" xmlns:q CDATA "},
                     binding,
                     {"", " p:x CDATA #IMPLIED", " p:x CDATA '1'"},
                     {">", " q:x CDATA #IMPLIED>", " q:x CDATA '1'>"}};
  const Slots documents{{"", "<!DOCTYPE r SYSTEM 's.dtd'>",
                         "<?xml version='1.0' standalone='yes'?><!DOCTYPE r SYSTEM 's.dtd'>"},
                        {"<r", "<r id='u'"},
                        {">", " xmlns:p='u'>"},
                        {"<e", " <e"},
                        {"", " a='u'", " a=' u'"},
                        {"", " xmlns:q='v'"},
                        {"", " p:x='1'"},
                        {"/></r>", " q:x='1'/></r>"}};
  check_proofs(schema, true, all_texts(documents), 300);
}

}  // namespace
}  // namespace hedge::compiler
