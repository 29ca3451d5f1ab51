// Finding, making up and comparing the texts of types.
#include <random>
#include <set>

#include "compiler/analysis/values/likely_texts.h"
#include "compiler/analysis/values/type_machines.h"
#include "compiler/analysis/values/value_texts.h"
#include "compiler/values/literals.h"
#include "runtime/values/pattern_runs.h"
#include "test/unit/values/fixture.h"

namespace hedge::compiler {
namespace {

using Ids = std::vector<ValueTypeId>;

class TextsOfTypes : public Values {
 protected:
  // The text in quotes, "impossible" or "unknown".
  std::string search(const Ids& in, const Ids& not_in) {
    const TextSearch result = find_text(types, in, not_in);
    if (result.outcome == TextSearch::Outcome::found) return "'" + result.text.text + "'";
    return result.outcome == TextSearch::Outcome::impossible ? "impossible" : "unknown";
  }

  Ids assorted_types() {
    Ids ids;
    for (const char* notation : {"string / minLength=2 & maxLength=3",
                                 "token / enumeration=a b & enumeration=1",
                                 "normalizedString / pattern=[A-Z]{2} \\d+",
                                 "language",
                                 "Name",
                                 "ID",
                                 "NMTOKENS",
                                 "anyURI",
                                 "QName",
                                 "QName / enumeration=a:x & enumeration=c:y",
                                 "hexBinary / length=2",
                                 "base64Binary",
                                 "base64Binary / minLength=7",
                                 "boolean",
                                 "byte",
                                 "negativeInteger",
                                 "unsignedLong",
                                 "decimal / totalDigits=3 & fractionDigits=1",
                                 "double",
                                 "duration",
                                 "decimal / minExclusive=-1.05 & maxInclusive=0.012",
                                 "int / enumeration=0 & enumeration=-10",
                                 "float / minExclusive=0.1 & maxExclusive=0.2",
                                 "duration / maxExclusive=PT1M",
                                 "dateTime / pattern=.*Z",
                                 "date",
                                 "time",
                                 "gYearMonth",
                                 "gYear",
                                 "gMonthDay",
                                 "gDay",
                                 "gMonth",
                                 "date / minExclusive=2020-02-27 & maxExclusive=2020-03-01"}) {
      ids.push_back(type(notation));
    }
    using enum TokenPattern::Kind;
    const TokenPattern pair{sequence, {}, {{token, type("byte")}, {token, value("boolean", "1")}}};
    ids.push_back(types.tokens({one_or_more, {}, {pair}}));
    ids.push_back(type(types.list_of(type("byte")), "minLength=2 & maxLength=3"));
    ids.push_back(type(either({type("byte"), type("boolean")}), "pattern=.."));
    ids.push_back(types.except(type("NCName"), value("token", "a")));
    ids.push_back(llvm::cantFail(types.with_default(type("byte"), {"1"})));
    return ids;
  }
};

TEST_F(TextsOfTypes, Differences) {
  const char* const cases[][3] = {
      {"string / maxLength=5", "string / maxLength=3", "'aaaa'"},
      {"string / maxLength=1000000", "string / maxLength=2000000", "impossible"},
      {"string / maxLength=3", "token / maxLength=3", "impossible"},
      {"token / maxLength=1", "string / maxLength=1", "'a '"},
      {"int", "long", "impossible"},
      {"int / totalDigits=2", "byte", "impossible"},
      {"int / totalDigits=3 & minInclusive=0", "unsignedByte", "'256'"},
      {"int / minExclusive=0", "positiveInteger", "impossible"},
      {"decimal / fractionDigits=0", "integer", "'1.'"},
      {"decimal", "double", "impossible"},
      {"string / pattern=[1-9][0-9]?", "byte", "impossible"},
      {"string / pattern=a(ba)*", "string / pattern=(ab)*a", "impossible"},
      {"string / pattern=[A-Z]{2,3}", "string / pattern=[A-Z]{2}", "'AAA'"},
      {"string / enumeration=EUR & enumeration=USD", "string / pattern=[A-Z]{3}", "impossible"},
      {"language", "NCName", "impossible"},
      {"double / minExclusive=0", "double / minInclusive=0", "impossible"},
      {"double / minInclusive=0", "double / minExclusive=0", "'0'"},
      {"date / maxInclusive=2020-01-01", "date / maxInclusive=2021-01-01", "impossible"},
      {"date / maxInclusive=2020-01-01", "date / maxExclusive=2020-01-01", "'2020-01-01'"},
      {"QName / enumeration=a:x", "QName / enumeration=b:x & enumeration=y", "impossible"},
      {"QName / enumeration=a:x", "QName / enumeration=c:x", "'a:x'"},
      {"float / maxInclusive=1", "double / maxInclusive=2", "unknown"},
  };
  for (const auto& [in, not_in, expected] : cases) {
    EXPECT_EQ(search({type(in)}, {type(not_in)}), expected) << in << " without " << not_in;
  }
}

TEST_F(TextsOfTypes, SeveralTypes) {
  EXPECT_EQ(search({type("byte")}, {type("negativeInteger"), type("unsignedByte")}), "impossible");
  EXPECT_EQ(search({type("date"), type("int")}, {}), "impossible");
  EXPECT_EQ(search({type("boolean"), type("positiveInteger")}, {}), "'1'");
  EXPECT_EQ(search({type("double / minInclusive=2"), type("double / maxExclusive=2")}, {}),
            "impossible");
  EXPECT_EQ(search({}, {types.blank_text(), types.except(types.any_text(), types.blank_text())}),
            "impossible");
  EXPECT_EQ(search({types.list_of(type("byte"))}, {types.list_of(type("decimal"))}), "impossible");
  EXPECT_EQ(search({type("NMTOKENS")}, {type("NMTOKEN")}), "'a a'");
  EXPECT_EQ(search({type("string / pattern=\\p{IsGreek}{2}")}, {}), "'αα'");
}

TEST_F(TextsOfTypes, MachinesAgreeWithTheChecker) {
  const Ids ids = assorted_types();
  Texts texts = {"-0001-02-29",
                 "-0101-02-29",
                 "-0401-02-29",
                 "-0013-02-29",
                 "-0004-02-29",
                 "a://u@[::1]:8/p?[",
                 "//[1]",
                 "a/b[",
                 "a:[",
                 "1900-02-29",
                 "2000-02-29",
                 "10000-02-29",
                 "0004-02-29",
                 "0000-02-29",
                 "--02-29",
                 "24:00:00.0",
                 "P1Y2M3DT4H5M6.7S",
                 "a:b?c#%41",
                 "QUJD QQ= =",
                 "-01.0500",
                 "0.0120"};
  for (const Literal& likely : likely_texts(types, ids)) texts.push_back(likely.text);
  for (const ValueTypeId id : ids) texts.push_back(random_text(types, {&id, 1}, 1).value().text);
  std::mt19937 random(1);
  const std::string_view noise = "0129 .-+:a%#Z\n";
  for (std::size_t i = 0, count = texts.size(); i < 6 * count; ++i) {
    std::string text = texts[i % count];
    text.replace(random() % (text.size() + 1), random() % 2, random() % 2,
                 noise[random() % noise.size()]);
    texts.push_back(text);
  }
  LiteralChecker checker(types);
  for (const ValueTypeId id : ids) {
    const MachinePtr machine = TypeMachines(types).of(id);
    for (const std::string& text : texts) {
      Machine::State state = machine->start();
      for (std::string_view rest = text; !rest.empty();) {
        state = machine->next(state, values::take_character(rest));
      }
      ASSERT_NE(machine->verdict(state), checker.accepts(id, {text}) ? Verdict::no : Verdict::yes)
          << types.describe(id) << " on '" << text << "'";
    }
  }
}

TEST_F(TextsOfTypes, NoTextRefutesAProof) {
  const Ids ids = assorted_types();
  std::vector<Literal> texts = likely_texts(types, ids);
  for (const ValueTypeId id : ids) texts.push_back(random_text(types, {&id, 1}, 1).value());
  LiteralChecker checker(types);
  const auto check = [&](const Ids& in, const Ids& not_in) {
    if (find_text(types, in, not_in).outcome != TextSearch::Outcome::impossible) return;
    for (const Literal& text : texts) {
      const auto accepts = [&](ValueTypeId id) { return checker.accepts(id, text); };
      ASSERT_FALSE(std::ranges::all_of(in, accepts) && std::ranges::none_of(not_in, accepts))
          << types.describe(in[0]) << " on " << text.text;
    }
  };
  for (const ValueTypeId a : ids) {
    for (const ValueTypeId b : ids) {
      check({a}, {b});
      if (a < b) check({a, b}, {});
    }
  }
}

TEST_F(TextsOfTypes, EveryTypeHasSamplesAndMisses) {
  for (const ValueTypeId id : assorted_types()) {
    SCOPED_TRACE(types.describe(id));
    EXPECT_EQ(find_text(types, {&id, 1}, {}).outcome, TextSearch::Outcome::found);
    std::set<std::string> texts;
    for (std::uint64_t seed = 0; seed < 10; ++seed) {
      const Literal valid = random_text(types, {&id, 1}, seed).value();
      EXPECT_EQ(types.why_invalid(id, valid), std::nullopt);
      EXPECT_NE(types.why_invalid(id, invalid_text(types, id, seed).value()), std::nullopt);
      texts.insert(valid.text);
    }
    EXPECT_GT(texts.size(), 1U);
  }
  EXPECT_FALSE(invalid_text(types, type("token"), 0));
  EXPECT_FALSE(random_text(types, Ids{type("string / pattern=aa & maxLength=1")}, 0));
}

TEST_F(TextsOfTypes, Changes) {
  const char* const cases[][3] = {
      {"string / maxLength=70", "string / maxLength=35", "maxLength fell from 70 to 35"},
      {"int", "int / minInclusive=0", "minInclusive rose from -2147483648 to 0"},
      {"token / length=2", "token / pattern=..",
       "length 2 was removed; the pattern '..' was added"},
      {"token / enumeration=a & enumeration=b", "token / enumeration=b & enumeration=c",
       "the value 'a' is no longer allowed; the value 'c' is now allowed"},
      {"date", "dateTime", "the type changed from date to dateTime"},
  };
  for (const auto& [before, after, expected] : cases) {
    EXPECT_EQ(describe_change(types, type(before), type(after)), expected);
  }
}

}  // namespace
}  // namespace hedge::compiler
