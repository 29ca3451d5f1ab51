// The engines agree on each feature of the schema languages, and at each limit.
//
// A family is a schema and some pieces of content, each of which shows one feature. Each piece must
// be valid, and must run in generated code unless it says that it is left to the tables. Then
// pieces are put together at random, damaged, and read under random limits, cuts and observers.
#include <gtest/gtest.h>

#include <set>
#include <string>
#include <vector>

#include "compiler/load/loader.h"
#include "test/unit/properties/subject.h"

namespace hedge::properties {
namespace {

struct Piece {
  std::string text;  // each `@` becomes a number of its own
  bool is_native = true;
};

struct Family {
  std::string file;
  std::string schema;
  std::string head;
  std::vector<Piece> pieces;
  std::string tail;
  std::set<std::string> codes;  // of errors that the damage must bring about
};

constexpr bool left_to_tables = false;

std::string repeated(const std::string& text, std::size_t count) {
  std::string all;
  while (count-- > 0) all += text;
  return all;
}

constexpr const char* xsd_schema = R"(
<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns="urn:s" xmlns:s="urn:s"
           targetNamespace="urn:s" elementFormDefault="qualified">
  <xs:element name="r">
    <xs:complexType><xs:choice minOccurs="0" maxOccurs="unbounded">
      <xs:element name="text" type="xs:string"/>
      <xs:element name="day" type="xs:date" nillable="true"/>
      <xs:element name="size" type="xs:decimal" default="7"/>
      <xs:element name="id" type="xs:ID"/>
      <xs:element name="name" type="xs:QName"/>
      <xs:element name="either"><xs:simpleType>
        <xs:union memberTypes="xs:int xs:boolean xs:NMTOKENS"/>
      </xs:simpleType></xs:element>
      <xs:element name="shape" type="Shape" nillable="true"/>
      <xs:element name="node" type="Node"/>
      <xs:element ref="head"/>
      <xs:element name="mixed"><xs:complexType mixed="true"><xs:sequence>
        <xs:element name="em" type="xs:token" minOccurs="0" maxOccurs="300"/>
      </xs:sequence></xs:complexType></xs:element>
      <xs:element name="all"><xs:complexType><xs:all>
        <xs:element name="a" type="xs:int"/><xs:element name="b" minOccurs="0" type="xs:int"/>
      </xs:all></xs:complexType></xs:element>
      <xs:element name="open"><xs:complexType>
        <xs:sequence><xs:any processContents="lax" maxOccurs="unbounded"/></xs:sequence>
        <xs:anyAttribute processContents="skip"/>
      </xs:complexType></xs:element>
      <xs:element name="table">
        <xs:complexType><xs:sequence>
          <xs:element name="row" maxOccurs="unbounded"><xs:complexType>
            <xs:sequence><xs:element name="key" type="xs:int"/></xs:sequence>
            <xs:attribute name="to" type="xs:int" default="1"/>
          </xs:complexType></xs:element>
        </xs:sequence></xs:complexType>
        <xs:key name="k"><xs:selector xpath="s:row"/><xs:field xpath="s:key"/></xs:key>
        <xs:keyref name="to" refer="k"><xs:selector xpath="s:row"/><xs:field xpath="@to"/></xs:keyref>
      </xs:element>
    </xs:choice></xs:complexType>
  </xs:element>
  <xs:element name="head" type="xs:int" abstract="true"/>
  <xs:element name="member" type="xs:byte" substitutionGroup="head"/>
  <xs:complexType name="Shape"><xs:attribute name="unit" type="xs:token" fixed="cm"/></xs:complexType>
  <xs:complexType name="Box"><xs:complexContent><xs:extension base="Shape">
    <xs:sequence><xs:element name="side" type="xs:double"/></xs:sequence>
  </xs:extension></xs:complexContent></xs:complexType>
  <xs:simpleType name="Small"><xs:restriction base="xs:byte"/></xs:simpleType>
  <xs:complexType name="Node">
    <xs:sequence><xs:element name="node" type="Node" minOccurs="0"/></xs:sequence>
    <xs:attribute name="id" type="xs:ID"/><xs:attribute name="see" type="xs:IDREFS"/>
  </xs:complexType>
</xs:schema>)";

// Keys must know whether an element is nil, so beside them generated code leaves the xsi attributes
// of a nillable element to the tables.
Family xsd_family(bool has_keys) {
  std::string schema = xsd_schema;
  if (!has_keys) {
    const std::size_t first = schema.find("<xs:key ");
    schema.erase(first, schema.find("</xs:element>", first) - first);
  }
  Family family{
      "s.xsd",
      schema,
      "<r xmlns='urn:s' xmlns:s='urn:s' xmlns:x='urn:x' "
      "xmlns:i='http://www.w3.org/2001/XMLSchema-instance'>",
      {{"<text>a &amp; b &#x41;\r\né\r]</text>"},
       {"<s:text><![CDATA[<a>\r\n]]>b<!-- c\r --></s:text >\r\n  "},
       {"<text>" + repeated("long ", 40) + "</text>"},
       {"<day>2020-02-29</day><day i:nil='true'/><day i:nil='0'> 2020-01-01 </day>", !has_keys},
       {"<size>1.50</size><size/><size></size>"},
       {"<size i:type='s:Small'>12</size>"},
       {"<id>i@</id><!-- a comment -->"},
       {"<name>x:y</name>"},
       {"<either>1</either><either>true</either><either>a b</either>"},
       {"<shape unit=' cm'/><shape i:nil='true'></shape>", !has_keys},
       {"<shape i:type='Box' unit=\"cm\"><side>1e3</side></shape>", !has_keys},
       {"<node id='n@' see='n@ n@'><node/></node>"},
       {repeated("<node>", 9) + repeated("</node>", 9)},
       {"<member>5</member>"},
       {"<mixed>a <em> b </em>&lt;<![CDATA[c]]><em/></mixed>"},
       {"<all><b>1</b><a>2</a></all>"},
       {"<open a='1' x:e='&#9;2' b='3' c='4'><x:y><z>t</z></x:y><member>1</member></open>"},
       {"<table><row><key>1</key></row><row to='02'><key>2</key></row></table>"},
       {"<text xmlns:y='urn:y'/>", left_to_tables},
       {"<?target data?>", left_to_tables},
       {"<size i:schemaLocation='a b'/>", left_to_tables}},
      "</r>",
      {"invalid-value", "invalid-type", "duplicate-id", "unknown-id", "unexpected-element",
       "unexpected-attribute", "unexpected-text", "depth-limit", "attributes-limit",
       "token-limit"}};
  if (has_keys) family.codes.insert({"duplicate-key", "unknown-key"});
  return family;
}

constexpr const char* xsd11_schema = R"xsd(
<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:s="urn:s" targetNamespace="urn:s"
        elementFormDefault="qualified" xpathDefaultNamespace="urn:s">
  <element name="r"><complexType>
    <choice minOccurs="0" maxOccurs="unbounded">
      <element name="span" type="s:Span" nillable="true">
        <alternative test="@kind = 'list'" type="s:List"/><alternative test="@to > 20" type="error"/>
      </element>
      <element name="local"><alternative test="@lang = 'en'" type="s:Odd"/></element>
      <element name="odd" type="s:Odd" default="1"/>
      <element name="node" type="s:Node"/>
      <element name="open"><complexType>
        <openContent><any processContents="lax"/></openContent>
        <sequence><element name="a" type="int" maxOccurs="2"/></sequence>
      </complexType></element>
      <element name="all"><complexType>
        <all><element name="id" type="ID" maxOccurs="2"/>
             <any processContents="skip" minOccurs="0" maxOccurs="unbounded"/></all>
        <attribute name="id" type="ID"/>
      </complexType></element>
    </choice>
    <attribute name="lang" inheritable="true" default="en"/>
  </complexType></element>
  <complexType name="Span">
    <attribute name="kind" type="token"/><attribute name="from" type="int" default="1"/>
    <attribute name="to" type="int"/><assert test="@from le @to"/>
  </complexType>
  <complexType name="List"><complexContent><extension base="s:Span">
    <sequence><element name="a" type="decimal" default="1" maxOccurs="unbounded"/></sequence>
    <assert test="sum(a) = @to and exists(a[. = 1])"/>
  </extension></complexContent></complexType>
  <complexType name="Node" mixed="true">
    <sequence><element name="node" type="s:Node" minOccurs="0"/></sequence>
    <assert test="not(contains(., 'x')) and count(text()) lt 3"/>
  </complexType>
  <simpleType name="Odd"><restriction base="int"><assertion test="$value mod 2 = 1"/></restriction></simpleType>
</schema>)xsd";

Family xsd11_family() {
  return {"s.xsd",
          xsd11_schema,
          "<r xmlns='urn:s' xmlns:i='http://www.w3.org/2001/XMLSchema-instance'>",
          {{"<span to='1'/><span kind=' list' from='2' to='12'></span>"},
           {"<span kind='list' to='3'><a>2.0</a>\n<a/></span>"},
           {"<span to='2' i:nil='true'/>"},
           {"<odd>11</odd><odd> 1</odd>"},
           {"<node>a<!-- -->&amp;<node><![CDATA[b]]></node>c</node>"},
           {"<open><z/><a>1</a><a>2</a><a>3</a></open>"},
           {"<all id='i@'><id>i@</id><z/></all>"},
           {"<span i:type='List' to='1'><a/></span>", left_to_tables},
           {"<open><a>1</a><odd i:type='Span' to='1'/></open>", left_to_tables},
           {"<local>1</local>", left_to_tables}},
          "</r>",
          {"failed-assert", "invalid-value", "duplicate-id", "unexpected-element",
           "unexpected-attribute"}};
}

Family dtd_family() {
  const std::string schema = R"(
    <!ELEMENT r (empty | text | node | padded | large | p:q)*>
    <!ATTLIST r xmlns:p CDATA #FIXED "urn:p">
    <!ELEMENT empty EMPTY>
    <!ATTLIST empty tokens NMTOKENS #IMPLIED kind (a | b) "a" fixed CDATA #FIXED "x y"
                    picture ENTITY #IMPLIED>
    <!ELEMENT text (#PCDATA | empty)*>
    <!ELEMENT node (node?)>
    <!ATTLIST node id ID #IMPLIED see IDREFS #IMPLIED>
    <!ELEMENT p:q ANY>
    <!ATTLIST p:q p:a CDATA #IMPLIED>
    <!NOTATION png SYSTEM "png"> <!ENTITY logo SYSTEM "logo.png" NDATA png>
    <!ENTITY word "<empty/>">
    <!ELEMENT padded EMPTY>
    <!ATTLIST padded filler CDATA ')" +
                             std::string(240, 'x') + R"('>
    <!ELEMENT large EMPTY>
    <!ATTLIST large filler CDATA ')" +
                             std::string(60'000, 'x') + "'>";
  return {"s.dtd",
          schema,
          "<!DOCTYPE r SYSTEM 's.dtd'><r>",
          {{"<empty/><empty></empty>\n"},
           {"<empty tokens=' a  b\tc' kind=' b ' fixed='x y'/>"},
           {"<empty picture='logo'/>"},
           {"<text>a<empty/>&#32;<![CDATA[b]]></text>"},
           {"<node id='n@' see='n@'> <node/> </node>"},
           {repeated("<node>", 9) + repeated("</node>", 9)},
           {"<p:q p:a='1'>a<text/></p:q>"},
           {repeated("<padded/>", 40)},
           {"<large/><large/>", left_to_tables},
           {"&word;", left_to_tables}},
          "</r>",
          {"invalid-value", "duplicate-id", "unknown-id", "unexpected-element", "unexpected-text",
           "unexpected-attribute", "depth-limit", "attributes-limit", "token-limit",
           "expansion-limit"}};
}

Family relaxng_family() {
  const std::string schema = R"(
    start = element r { (cell | pair | mix | \list | any | node)* }
    cell = element cell { attribute kind { "number" }, attribute v { xsd:double }, text }
         | element cell { attribute kind { "day" }, attribute v { xsd:date }?, empty }
    pair = (element v { xsd:int }, element int { empty }) | (element v { xsd:NCName }, element word { empty })
    mix = element mix { element a { xsd:date | empty } & element b { "x" | "y" }* & text }
    \list = element list { list { xsd:int+, "end" } }
    any = element any { attribute * { text }*, element * - a { text }* }
    node = element node { attribute id { xsd:ID }?, node? })";
  return {"s.rnc",
          schema,
          "<r>",
          {{"<cell kind='number' v='1.5'>a</cell><cell v='2020-01-01' kind='day'/>"},
           {"<v>1</v><int/><v>one</v><word></word>"},
           {"<mix>a<b>x</b><a>2020-01-01</a>b<b> y </b></mix>"},
           {"<list>1 2 end</list>"},
           {"<any p='1' q='2' s='3'><b>c</b><unknown/></any>"},
           {repeated("<node>", 9) + repeated("</node>", 9)}},
          "</r>",
          {"invalid-value", "missing-attribute", "unexpected-element", "incomplete-content",
           "depth-limit", "attributes-limit", "token-limit"}};
}

Subject subject_of(const Family& family, Engine engine) {
  const llvm::ExitOnError checked;
  const compiler::Loader loader = checked(compiler::Loader::create({}));
  compiler::Schema schema = checked(loader.read(family.file, family.schema));
  return {std::move(schema.grammar), engine, {}, *schema.sources};
}

std::string numbered(std::string text, std::size_t number) {
  for (std::size_t at; (at = text.find('@')) != std::string::npos;) {
    text.replace(at, 1, std::to_string(number));
  }
  return text;
}

// Most changes keep the document well-formed, so that validation has the last word.
void damage(std::string& xml, std::size_t first, Dice& dice) {
  const auto after_next = [&](std::string_view any) {
    const std::size_t found = xml.find_first_of(any, dice.between(first, xml.size() - 1));
    return found == std::string::npos || found + 1 == xml.size() ? first : found + 1;
  };
  const std::size_t kind = dice.below(10);
  if (kind < 3) {
    const std::size_t at = after_next(">");
    xml.insert(at, dice.one_of({"x", " ", "&#32;", "<!---->", "<![CDATA[]]>", "<a/>", "<node/>"}));
  } else if (kind < 5) {
    const std::size_t at = after_next("'");
    xml.insert(at, dice.one_of({"x", " ", "1", "&#32;", "&#9;", "&#10;", "\t", "' z='"}));
  } else if (kind < 8) {
    const std::size_t at = after_next("0123456789") - 1;
    if (xml[at] != '>') xml[at] = dice.one_of({'0', '1', '2'});
  } else {
    // An attribute, or an element that has no children.
    const std::size_t start = after_next(kind == 8 ? " " : "<") - 1;
    const std::size_t end =
        kind == 8 ? xml.find('\'', xml.find('\'', start) + 1) : xml.find('>', start);
    if (end == std::string::npos) return;
    const bool has_end_tag = kind == 9 && xml[end - 1] != '/';
    xml.erase(start, (has_end_tag ? xml.find('>', end + 1) : end) + 1 - start);
  }
}

hedge_options random_limits(const Family& family, Dice& dice) {
  hedge_options options = HEDGE_OPTIONS_INIT;
  if (dice.percent(15)) options.max_depth = dice.between(1, 11);
  if (dice.percent(15)) options.max_attributes = dice.between(1, 4);
  if (dice.percent(15))
    options.max_token_size = family.head.size() + dice.below(dice.one_of({10, 200}));
  if (dice.percent(15)) options.max_expansion = 1;
  if (dice.percent(15)) options.max_errors = 1;
  return options;
}

class FamilyTrial {
 public:
  explicit FamilyTrial(Family family)
      : family_(std::move(family)),
        tables_(subject_of(family_, Engine::tables)),
        native_(subject_of(family_, Engine::native)) {}

  void check_pieces() {
    for (const Listeners listeners : {Listeners::none, Listeners::everything}) {
      tables_.configure(listeners);
      native_.configure(listeners);
      for (const Piece& piece : family_.pieces) check_piece(piece);
    }
  }

  void check_mixtures() {
    const Seeds range = seeds(150);
    for (unsigned seed = range.first; seed < range.end && !testing::Test::HasFailure(); ++seed) {
      SCOPED_TRACE(seed);
      Dice dice(seed);
      const auto listeners = static_cast<Listeners>(dice.below(3));
      const hedge_options options = random_limits(family_, dice);
      tables_.configure(listeners, options);
      native_.configure(listeners, options);
      for (int i = 0; i < 12; ++i) check_mixture(dice);
    }
    for (const std::string& code : family_.codes) EXPECT_TRUE(codes_.contains(code)) << code;
    EXPECT_GT(native_bytes_, bytes_ / 3);
  }

 private:
  void check_piece(const Piece& piece) {
    SCOPED_TRACE(piece.text);
    std::string body;
    for (std::size_t i = 0; i < 20; ++i) body += numbered(piece.text, i);
    const std::string xml = family_.head + body + family_.tail;
    const Judgement found = native_.judge(xml);
    EXPECT_EQ(found.verdict, HEDGE_VALID) << found.errors;
    EXPECT_EQ(difference(tables_.judge(xml), found), "");
    EXPECT_EQ(found.statistics.native_bytes >= body.size() * 9 / 10, piece.is_native)
        << found.statistics.native_bytes << " of " << body.size();
  }

  void check_mixture(Dice& dice) {
    std::string xml = family_.head;
    for (std::size_t i = dice.between(4, 12); i > 0; --i) {
      xml += numbered(dice.pick(family_.pieces).text, i);
    }
    xml += family_.tail;
    for (int n = dice.one_of({0, 1, 1, 2}); n > 0; --n) damage(xml, family_.head.size(), dice);
    const Judgement expected = tables_.judge(xml);
    const Judgement found = native_.judge(xml);
    EXPECT_EQ(difference(expected, found), "") << xml;
    EXPECT_EQ(difference(expected, native_.judge_in_chunks(xml, dice)), "") << "in chunks: " << xml;
    bytes_ += found.statistics.bytes;
    native_bytes_ += found.statistics.native_bytes;
    for (const std::string& code : family_.codes) {
      if (found.errors.find(": " + code + ":") != std::string::npos) codes_.insert(code);
    }
  }

  Family family_;
  Subject tables_;
  Subject native_;
  std::set<std::string> codes_;
  std::uint64_t bytes_ = 0;
  std::uint64_t native_bytes_ = 0;
};

void check(Family family) {
  FamilyTrial trial(std::move(family));
  trial.check_pieces();
  trial.check_mixtures();
}

TEST(Features, Xsd) { check(xsd_family(false)); }
TEST(Features, XsdWithKeys) { check(xsd_family(true)); }
TEST(Features, Xsd11) { check(xsd11_family()); }
TEST(Features, Dtd) { check(dtd_family()); }
TEST(Features, RelaxNg) { check(relaxng_family()); }

}  // namespace
}  // namespace hedge::properties
