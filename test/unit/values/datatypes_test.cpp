// Built-in types, facets and their constraints, composite types, keys and explanations.
#include "test/unit/values/fixture.h"

#include "runtime/values/value_checker.h"

namespace hedge::compiler {
namespace {

TEST_F(Values, Words) {
  expect("language", {"en", " de-CH-1996 ", "x-a1"}, {"", "en-", "1en", "abcdefghi", "en--GB"});
  expect("Name", {"a:b", ":", "é-1", " _x\n"}, {"", "1a", "-a", "a b", "a×"});
  expect("NCName", {"a.b", "Ωμέγα"}, {"a:b", "é:b", "·a"});
  expect("NMTOKEN", {"1", "-:·"}, {"", "a,b"});
  expect("NMTOKENS", {"1 2", "\ta\n"}, {"", " ", "a ,"});
  expect("ENTITIES", {"logo logo"}, {"logo other"});
  expect("QName", {"x", " a:x "}, {"z:x", ":x", "a:", "a:b:c", ""});
  expect("boolean", {"true", " 0 "}, {"True", "", "01"});
  expect("anyURI", {"", "a b", "../é#x", "urn:a:b", "%4F", "a/b:c"},
         {"%4", "%zz", "a#b#c", ":a", "1a:b", "http:"});
  expect("anyURI", {"ftp://me@[::1]:21/a", "//[1:2::3.4.5.6]", "a?b[1]#c[2]", "tag:a[1]"},
         {"a[1]", "http://h/a]", "http://[::1", "http://[x]", "//[::1]x", "//a[::1]", "//[::1]/["});
}

TEST_F(Values, Numbers) {
  expect("decimal", {"1.", ".5", "-0", "+001.100", " 3 "}, {"", ".", "+", "1e3", "1 0", "1.2.3"});
  expect("integer", {"-0", "123456789012345678901234567890"}, {"1.0", "1.", "--1"});
  expect("byte", {"-128", "+0127"}, {"128", "-129"});
  expect("long", {"9223372036854775807", "-9223372036854775808"},
         {"9223372036854775808", "-9223372036854775809"});
  expect("unsignedLong", {"18446744073709551615", "-0"}, {"18446744073709551616", "-1"});
  expect("negativeInteger", {"-1", "-99999999999999999999"}, {"-0", "1"});
  expect("double", {"1e5", "-.5E-07", "1.", "INF", "-INF", "NaN", "1e999"},
         {"+INF", "inf", "-NaN", "e5", "1e", ".", ".e1", "1e1.5", "0x10", ""});
  expect("decimal / totalDigits=4 & fractionDigits=2", {"0012.3400", "1234", "0.01"},
         {"123.45", "0.001", "10000"});
  expect("decimal / minExclusive=0 & maxInclusive=9.5", {"0.000000000000000000000001", "9.50"},
         {"-0.0", "9.500000000000000000000001", "-0.1", "100000000000000000000"});
  expect("decimal / minInclusive=-2.5 & maxExclusive=-1", {"-2.5", "-1.01"}, {"-2.51", "-1", "0"});
  expect("float / minInclusive=0 & maxExclusive=16777217", {"-0", "16777215"},
         {"NaN", "16777216", "-1e-40"});
  expect("double / minExclusive=0", {"5e-324", "INF"}, {"NaN", "1e-999", "-0"});
  expect("double / maxInclusive=NaN", {"NaN"}, {"1", "-INF"});
  expect("double / enumeration=NaN & enumeration=0 & enumeration=1", {"NaN", "-0", "10e-1"}, {"2"});
}

TEST_F(Values, DatesAndDurations) {
  expect(
      "date", {"2000-02-29", "-0044-03-15Z", "12345-01-01+14:00", "2023-08-31"},
      {"1900-02-29", "0000-01-01", "02023-01-01", "2023-09-31", "2023-1-01", "2023-01-01+14:01"});
  expect("date", {"-0005-02-29", "-0401-02-29"}, {"-0004-02-29", "-0101-02-29"});
  expect("dateTime", {"2023-12-31T24:00:00", "2023-01-01T00:00:00.000000000000000000001-05:30"},
         {"2023-12-31T24:00:01", "2023-01-01T00:00:60", "2023-01-01T00:00:00.", "2023-01-01"});
  expect("date", {"-0001-02-29", "-0401-02-29"}, {"-0004-02-29", "-0101-02-29"});
  expect("gMonthDay", {"--02-29"}, {"--02-30", "-02-01"});
  expect("gDay", {"---31Z"}, {"---32", "--31"});
  expect("gMonth", {"--12-05:00"}, {"--13", "--12--"});
  expect("gYearMonth", {"2023-12-05:00"}, {"2023"});
  expect("duration", {"P1Y", "-P1Y2M3DT4H5M6.7S", "PT1M", "P0D"},
         {"P", "PT", "P1YT", "P1M1Y", "P1.5D", "P-1D", "PT1.S", "P1S", "+P1D"});
  expect("dateTime / maxInclusive=2020-01-02T00:00:00Z",
         {"2020-01-02T01:00:00+01:00", "2020-01-01T09:59:59", "2020-01-01T24:00:00Z"},
         {"2020-01-01T10:00:00", "2020-01-02T00:00:00.001Z", "2020-01-02T00:00:00"});
  expect("gYear / minExclusive=-0002", {"-0001", "9999999999999999999999999999999999999999"},
         {"-0002", "-9999999999999999999999999999999999999999"});
  expect("duration / maxInclusive=P1M", {"P27D", "P1M", "-P5Y"}, {"P28D", "P31D", "P1MT0.1S"});
  expect("duration / minExclusive=-PT1.5S", {"-PT1.4S", "P0D"}, {"-PT1.50S", "-P1M"});
  expect("time / enumeration=00:00:00", {"24:00:00", "00:00:00.0"}, {"00:00:00Z"});
}

TEST_F(Values, Binary) {
  const std::string line(76, 'A');
  expect("base64Binary", {"", "QQ==", "Q Q = =", "QUI=", line + "\n" + line + "\nQQ==\n"},
         {"Q", "QR==", "QUJ=", "Q===", "QQ==QUJD", line + "*" + line, "QQ==" + line + line,
          std::string(63, 'A') + "é" + line, std::string(62, 'B') + "  =="});
  expect("base64Binary / length=114", {line + "\n" + line}, {line, line + line + "QQ=="});
  expect("base64Binary / enumeration=QUJD", {"QU\nJD"}, {"QUJE"});
  expect("hexBinary / maxLength=38", {"", " 0aF9 ", line}, {"0", "0a f9", "0g", line + "00"});
  expect("hexBinary / enumeration=0A", {"0a"}, {"0b"});
}

TEST_F(Values, LengthsAndWhiteSpace) {
  expect("string / length=2", {"😀é", "  "}, {"😀", "abc"});
  expect("string / minLength=10 & maxLength=12", {"αβγδεζηθικλμ"}, {"αβγδεζηθι", "αβγδεζηθικλμν"});
  expect("token / length=3", {"  a \n\t b  "}, {"a  bc"});
  expect("token / maxLength=20", {"abcdefghijklmnopqr  s"}, {"abcdefghijklmnopqrs t"});
  expect("normalizedString / pattern=a  b", {"a\n\tb"}, {"a b"});
  expect("token / enumeration=a b & enumeration=", {" a\nb", " "}, {"ab"});
  expect("string / enumeration=a & enumeration=bb / minLength=2", {"bb"}, {"a", " bb"});
  expect("QName / length=1", {"a:long"}, {});
  expect(types.empty_text(), {""}, {" "});
  expect(types.blank_text(), {"", " \n"}, {"a"});
}

TEST_F(Values, Composites) {
  const ValueTypeId numbers = types.list_of(type("int"));
  expect(type(numbers, "maxLength=2"), {"", " 1234  -5 "}, {"1 2 3", "1 x"});
  expect(type(numbers, "enumeration=1 2"), {"01\n+2"}, {"12", "1 2 3"});
  expect(type(numbers, "pattern=1 2"), {" 1\n 2"}, {"01 2"});
  const std::string three = "-1.5e+3 .25\n\t 7.  ";
  const std::string nine = three + three + three;
  expect(
      type(types.list_of(type("double")), "length=10"), {nine + "1", " 1 " + nine, "NaN " + nine},
      {nine, nine + "1 2", "1e " + nine, nine + ". ", nine + "1-2", "+ " + nine, "1.2.3 " + nine});
  expect(types.list_of(type("unsignedByte")), {"1 99 0 ", "255 -0 0001 "},
         {"1 256 1", "1 -1 1", "1 1. 1", "1 1e1 1", "1 é 1"});
  expect(types.list_of(type("positiveInteger")), {"1 2 "}, {"1 0 1"});
  expect(types.list_of(type("decimal / totalDigits=4 & fractionDigits=2")), {"1234 .5 1.25 "},
         {"12345 1", ".125 1", "1e1 1"});
  const ValueTypeId mixed = either({type("int"), type("string / maxLength=3")});
  expect(mixed, {"12345", "abc"}, {"abcd"});
  expect(type(mixed, "enumeration=1 & enumeration=x"), {" 01", "x"}, {" x"});
  expect(type(mixed, "pattern=."), {" 1 "}, {" x"});
  expect(either({}), {}, {""});
  expect(either({value("token", "a"), value("token", "b"), type("int"), value("string", "c")}),
         {" a", "b", "1", "c"}, {" c"});
  expect(types.except(type("int"), value("int", "0")), {"1"}, {"-0", "x"});
  expect(value("QName", "a:x"), {"b:x"}, {"c:x", "x"});
  expect(llvm::cantFail(types.with_default(numbers, {"1"})), {"", "2"}, {"x"});
  expect(llvm::cantFail(types.with_default(type("int"), {"1"})), {""}, {" "});
  expect(llvm::cantFail(types.with_default(type("ENTITY"), {"other"})), {"logo"}, {""});

  using enum TokenPattern::Kind;
  const TokenPattern pair{sequence, {}, {{token, type("int")}, {token, type("boolean")}}};
  expect(types.tokens({one_or_more, {}, {pair}}), {"5 true", " 1 1\n22 false"}, {"", "5", "5 5"});
  expect(types.tokens({sequence}), {" "}, {"a"});
  expect(types.tokens({choice}), {}, {"", "a"});
}

TEST_F(Values, EqualityIsByValue) {
  const auto same = [&](const char* a, const char* text, const char* b, const char* other) {
    return types.same_value(type(a), literal(text), type(b), literal(other));
  };
  EXPECT_TRUE(same("byte", "+1", "decimal", "1.00"));
  EXPECT_TRUE(same("string", "a", "ID", " a "));
  EXPECT_TRUE(same("boolean", "1", "boolean", "true"));
  EXPECT_TRUE(same("duration", "P1YT24H", "duration", "P12M1D"));
  EXPECT_TRUE(same("dateTime", "2020-03-01T00:30:00+01:00", "dateTime", "2020-02-29T23:30:00.0Z"));
  EXPECT_TRUE(same("dateTime", "-0001-12-31T24:00:00", "dateTime", "0001-01-01T00:00:00"));
  EXPECT_FALSE(same("float", "1", "double", "1"));
  EXPECT_FALSE(same("string", "1", "int", "1"));
  EXPECT_FALSE(same("string", "a", "anyURI", "a"));
  EXPECT_FALSE(same("decimal", "10", "decimal", "1.0"));
  EXPECT_FALSE(same("duration", "P1M", "duration", "P30D"));
  EXPECT_FALSE(same("NMTOKENS", "a b", "NMTOKENS", "ab"));
}

TEST_F(Values, FindsIds) {
  struct Recorder : IdSink {
    void found(IdRole role, std::string_view name) override {
      log += (role == IdRole::id ? "+" : "?") + std::string(name);
    }
    std::string log;
  };
  const auto ids = [&](ValueTypeId id, std::string_view text) {
    Recorder recorder;
    checker().find_ids(id, text, recorder);
    return recorder.log;
  };
  EXPECT_EQ(ids(type("ID / maxLength=3"), " a "), "+a");
  EXPECT_EQ(ids(types.list_of(either({type("boolean"), type("IDREF")})), "a true b"), "?a?b");
  EXPECT_EQ(ids(llvm::cantFail(types.with_default(type("IDREFS"), {"x y"})), ""), "?x?y");
  EXPECT_EQ(ids(either({types.without_ids(type("IDREFS")), type("ID")}), "a"), "");
}

TEST_F(Values, ConstraintsOnFacets) {
  const std::pair<const char*, const char*> cases[] = {
      {"int / length=1", "cos-applicable-facets"},
      {"boolean / enumeration=true", "cos-applicable-facets"},
      {"NMTOKENS / maxInclusive=a", "cos-applicable-facets"},
      {"string / length=1 & length=1", "src-single-facet-value"},
      {"string / length=-1", "cvc-datatype-valid"},
      {"decimal / totalDigits=0", "cvc-datatype-valid"},
      {"string / whiteSpace=trim", "cvc-datatype-valid"},
      {"string / length=2 / length=1", "length-valid-restriction"},
      {"string / maxLength=2 / maxLength=3", "maxLength-valid-restriction"},
      {"string / !maxLength=2 / maxLength=1", "maxLength-valid-restriction"},
      {"IDREFS / minLength=0", "minLength-valid-restriction"},
      {"string / maxLength=2 / minLength=3", "minLength-less-than-equal-to-maxLength"},
      {"string / length=2 & minLength=1", "length-minLength-maxLength"},
      {"string / maxLength=2 / length=3", "length-minLength-maxLength"},
      {"token / whiteSpace=replace", "whiteSpace-valid-restriction"},
      {"int / fractionDigits=1", "fractionDigits-valid-restriction"},
      {"decimal / totalDigits=2 / fractionDigits=3", "fractionDigits-totalDigits"},
      {"byte / enumeration=200", "enumeration-valid-restriction"},
      {"byte / maxInclusive=200", "maxInclusive-valid-restriction"},
      {"int / maxExclusive=5 / maxInclusive=5", "maxInclusive-valid-restriction"},
      {"int / minInclusive=1 & minExclusive=0", "minInclusive-minExclusive"},
      {"int / minInclusive=5 / maxExclusive=5", "minInclusive-less-than-maxExclusive"},
      {"gYear / minInclusive=2001 & maxInclusive=2000",
       "minInclusive-less-than-equal-to-maxInclusive"},
  };
  for (const auto& [notation, rule] : cases) {
    EXPECT_TRUE(error_of(notation).ends_with("[" + std::string(rule) + "]"))
        << notation << ": " << error_of(notation);
  }
  EXPECT_EQ(error_of("int / maxExclusive=5 / maxExclusive=05"), "");
  EXPECT_EQ(error_of("string / minLength=1 / length=2"), "");
  EXPECT_EQ(error_of("decimal / !maxInclusive=1 / maxInclusive=1.0"), "");
  EXPECT_NE(error_of("duration / maxInclusive=P1000000000000000000Y"), "");
}

TEST_F(Values, Explanations) {
  EXPECT_EQ(reason(type("string / maxLength=2"), "abc"), "is longer than 2 characters (maxLength)");
  EXPECT_EQ(reason(type("byte"), "200"), "is not at most 127 (maxInclusive)");
  EXPECT_EQ(reason(type("token / pattern=a & pattern=b"), "c"), "does not match 'a|b' (pattern)");
  EXPECT_EQ(reason(types.list_of(type("int")), "1 x"),
            "has 'x' as item 2, which is not a valid int");
  EXPECT_EQ(reason(either({type("int"), value("token", "auto")}), "x"),
            "fits none of its types: it is not a valid int; it is not 'auto'");
  EXPECT_EQ(types.why_invalid(type("int / enumeration=1 & enumeration=2"), {"3"}),
            "is not one of the values allowed (enumeration); expected '1' or '2'");
}

TEST_F(Values, TypesBuiltAlikeHaveOneId) {
  const ValueTypeId first =
      types.list_of(either({type("int / maxInclusive=3"), value("QName", "a:x")}));
  ValueTypes other;
  EXPECT_EQ(types.copy(other, other.copy(types, first)), first);
  const ValueTypeId moved = types.copy(other, other.copy(types, first), {{"urn:one", "urn:two"}});
  expect(moved, {"3 c:x"}, {"a:x"});
}

TEST_F(Values, Disjointness) {
  EXPECT_TRUE(types.surely_disjoint(value("token", "a"), value("token", "b")));
  EXPECT_TRUE(
      types.surely_disjoint(type("int"), either({value("token", "a"), value("string", "")})));
  EXPECT_FALSE(types.surely_disjoint(value("token", "a"), value("string", " a")));
  EXPECT_FALSE(types.surely_disjoint(value("token", "a"), type("string / minLength=2")));
}

}  // namespace
}  // namespace hedge::compiler
