#include "compiler/analysis/values/type_machines.h"

#include <algorithm>
#include <mutex>
#include <optional>

#include "runtime/values/pattern_runs.h"

namespace hedge::compiler {
namespace {

using values::Form;
using values::Order;
using values::WhiteSpace;

// XSD 1.1 has a year 0, which moves the leap years before it by one.
std::string moment_pattern(Form form, XsdVersion version) {
  const bool has_year_zero = version == XsdVersion::v1_1;
  const std::string year = has_year_zero
                               ? "-?([1-9][0-9]{3,}|0[0-9]{3})"
                               : "-?([1-9][0-9]{3,}|0([1-9][0-9]{2}|0[1-9][0-9]|00[1-9]))";
  const std::string fourth = "(0[48]|[2468][048]|[13579][26])";
  const std::string century = "([1-9][0-9]+|0[0-9])";
  const std::string fourth_century = "([1-9][0-9]*)?" + fourth;
  const std::string later_leap_year =
      century + fourth + "|" + fourth_century + "00|[1-9][0-9]*0000";
  const std::string leap_year = has_year_zero ? "-?(" + later_leap_year + "|0000)"
                                              : "(" + later_leap_year + "|-" + century +
                                                    "(0[59]|[2468][159]|[13579][37])|-" +
                                                    fourth_century + "01|-([1-9][0-9]*)?0001)";
  const std::string month = "(0[1-9]|1[0-2])";
  const std::string month_day =
      "(" + month + "-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)";
  const std::string date = "(" + year + "-" + month_day + "|" + leap_year + "-02-29)";
  const std::string time = R"((([01][0-9]|2[0-3])(:[0-5][0-9]){2}(\.[0-9]+)?|24:00:00(\.0+)?))";
  const std::string zone = "(Z|[+-]((0[0-9]|1[0-3]):[0-5][0-9]|14:00))?";
  switch (form) {
    case Form::date_time: return date + "T" + time + zone;
    case Form::time: return time + zone;
    case Form::date: return date + zone;
    case Form::year_month: return year + "-" + month + zone;
    case Form::year: return year + zone;
    case Form::month_day: return "--(" + month_day + "|02-29)" + zone;
    case Form::day: return "---(0[1-9]|[12][0-9]|3[01])" + zone;
    default: return "--" + month + zone;
  }
}

std::string uri_pattern() {
  const std::string escape = "%[0-9a-fA-F]{2}";
  const auto any_but = [&](const std::string& set) { return "([^%#" + set + "]|" + escape + ")"; };
  const std::string any = any_but("");
  const std::string in_path = any_but(R"(?\[\])");
  const std::string in_segment = any_but(R"(/?\[\])");
  const std::string query = R"((\?)" + any + "*)?";
  const std::string scheme = "[a-zA-Z][a-zA-Z0-9+.-]*:";
  const std::string address = "//(" + in_segment + R"(*@)?\[[0-9a-fA-F:.]+\](:[0-9]*)?)";
  const std::string rooted = "(" + address + "(/" + in_path + "*)?|/" + in_path + "*)" + query;
  const std::string relative = any_but(R"(:/?\[\])") + "*(/" + in_path + "*)?" + query;
  return "((" + scheme + ")?" + rooted + "|" + scheme + any_but("/") + any + "*|" + relative +
         ")(#" + any + "*)?";
}

// The texts of a form, once their white space is collapsed.
std::string pattern_of(Form form, XsdVersion version) {
  const std::string nc_name = R"([\i-[:]][\c-[:]]*)";
  const std::string decimal = R"([+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+))";
  const std::string seconds = R"([0-9]+(\.[0-9]+)?S)";
  const std::string time =
      "T([0-9]+H([0-9]+M)?(" + seconds + ")?|[0-9]+M(" + seconds + ")?|" + seconds + ")";
  const std::string digit = "([A-Za-z0-9+/] ?)";
  switch (form) {
    case Form::language: return "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*";
    case Form::name: return R"(\i\c*)";
    case Form::nc_name:
    case Form::entity: return nc_name;
    case Form::name_token: return R"(\c+)";
    case Form::any_uri: return version == XsdVersion::v1_1 ? ".*" : uri_pattern();
    case Form::qualified_name:
    case Form::notation: return nc_name + "(:" + nc_name + ")?";
    case Form::hex_binary: return "([0-9a-fA-F]{2})*";
    case Form::base64_binary:
      return "(" + digit + "{4})*(" + digit + "{2}[AEIMQUYcgkosw048] ?=|" + digit +
             "[AQgw] ?= ?=)?";
    case Form::boolean: return "true|false|0|1";
    case Form::decimal: return decimal;
    case Form::integer: return "[+-]?[0-9]+";
    case Form::single_float:
    case Form::double_float:
      return decimal + "([eE][+-]?[0-9]+)?|NaN|" +
             (version == XsdVersion::v1_1 ? "[+-]?INF" : "-?INF");
    case Form::duration:
      return "-?P(([0-9]+Y([0-9]+M)?([0-9]+D)?|[0-9]+M([0-9]+D)?|[0-9]+D)(" + time + ")?|" + time +
             ")";
    default: return moment_pattern(form, version);
  }
}

// Tables with this one pattern. Each is compiled once, on first use.
ValueTables tables_of(const std::string& pattern) {
  static std::mutex mutex;
  static std::map<std::string, ValueTypes> compiled;
  const std::lock_guard lock(mutex);
  ValueTypes& types = compiled[pattern];
  if (types.size() == 0) {
    const Facet facet{FacetKind::pattern, {pattern}};
    llvm::cantFail(types.restrict(*types.builtin("string"), {&facet, 1}));
  }
  return types.tables();
}

// The rule by which patterns see the text, unless it depends on which member accepts.
std::optional<WhiteSpace> common_rule(const ValueTables& tables, const values::Type& type) {
  if (type.form != Form::choice) {
    if (type.form == Form::except || type.form == Form::defaulted) return std::nullopt;
    return type.white_space;
  }
  std::set<std::optional<WhiteSpace>> rules;
  for (const ValueTypeId member : tables.members[type.members]) {
    rules.insert(common_rule(tables, tables.types[member]));
  }
  return rules.size() == 1 ? *rules.begin() : std::nullopt;
}

constexpr std::u32string_view plain_characters =
    U"abcdefghijklmnopqrstuvwxyz1234567890ABCDEFGHIJKLMNOPQRSTUVWXYZ"
    U"-._:/+,;=@#%!$()*?[]^`{|}~\\'\"&<> \n\t\réαЖ中×\x7f\u0080\ue000\U00010000";

}  // namespace

MachinePtr TypeMachines::of(ValueTypeId type) {
  MachinePtr& machine = machines_[type];
  if (machine != nullptr) return machine;
  const values::Type& record = tables_.types[type];
  if (is_atomic(record.form)) return machine = normalizing(record.white_space, of_atom(record));
  std::vector<MachinePtr> parts = {of_members(record)};
  if ((record.facets & values::has_patterns) != 0) {
    const std::optional<WhiteSpace> rule = common_rule(tables_, record);
    parts.push_back(rule ? normalizing(*rule, of_patterns(record)) : undecided());
  }
  if ((record.facets & (values::has_enumeration | values::has_assertions)) != 0)
    parts.push_back(undecided());
  return machine = all_of(std::move(parts));
}

MachinePtr TypeMachines::of_atom(const values::Type& type) {
  if (type.plan == values::Plan::literals) return of_enumeration(type);
  std::vector<MachinePtr> parts;
  if (type.form != Form::string) parts.push_back(of_form(type.form, type.version));
  if ((type.facets & (values::zone_required | values::zone_prohibited)) != 0) {
    const MachinePtr has_zone = of_pattern(tables_of(".*(Z|[+-][0-9]{2}:[0-9]{2})"), 0);
    parts.push_back((type.facets & values::zone_required) != 0 ? has_zone : negation(has_zone));
  }
  if ((type.facets & values::has_assertions) != 0) parts.push_back(undecided());
  if ((type.facets & values::has_length) != 0) parts.push_back(of_length(type));
  if ((type.facets & values::has_patterns) != 0) parts.push_back(of_patterns(type));
  if ((type.facets & values::has_enumeration) != 0) parts.push_back(of_enumeration(type));
  if ((type.facets & (values::has_bounds | values::has_digits)) != 0) {
    parts.push_back(of_range(type));
  }
  return all_of(std::move(parts));
}

MachinePtr TypeMachines::of_members(const values::Type& type) {
  std::vector<MachinePtr> members;
  for (const ValueTypeId member : tables_.members[type.members]) members.push_back(of(member));
  switch (type.form) {
    case Form::list: return list_machine(members[0], type.min_length, type.max_length);
    case Form::tokens: return tokens_machine(tables_, type, std::move(members));
    case Form::except: return all_of({members[0], negation(members[1])});
    case Form::defaulted: return any_of({members[0], length_machine(0, 0)});
    default: return any_of(std::move(members));
  }
}

MachinePtr TypeMachines::of_form(Form form, XsdVersion version) {
  const MachinePtr machine = of_pattern(tables_of(pattern_of(form, version)), 0);
  if (form != Form::qualified_name && form != Form::notation) return machine;
  return any_of({of_form(Form::nc_name, version), all_of({machine, undecided()})});
}

MachinePtr TypeMachines::of_length(const values::Type& type) {
  if (type.form == Form::base64_binary) return undecided();
  const std::uint64_t scale = type.form == Form::hex_binary ? 2 : 1;
  return length_machine(type.min_length * scale, type.max_length == values::unlimited
                                                     ? values::unlimited
                                                     : type.max_length * scale);
}

MachinePtr TypeMachines::of_range(const values::Type& type) {
  if (!is_decimal(type.form)) return undecided();
  tell_apart("0123456789.-");
  std::vector<MachinePtr> parts = {digits_machine(type.total_digits, type.fraction_digits)};
  const auto add_bound = [&](Slice bound, bool exclusive, Order inside) {
    if (bound.count == 0) return;
    parts.push_back(
        comparing(text_of(tables_.text, bound), {inside, exclusive ? inside : Order::equal}));
  };
  add_bound(type.lower, type.lower_is_exclusive, Order::greater);
  add_bound(type.upper, type.upper_is_exclusive, Order::less);
  return all_of(std::move(parts));
}

MachinePtr TypeMachines::of_enumeration(const values::Type& type) {
  std::vector<MachinePtr> parts;
  for (const values::Constant& constant : tables_.constants[type.enumeration]) {
    const std::string_view text = text_of(tables_.text, constant.text);
    if (is_string(type.form)) {
      parts.push_back(of_word(text));
    } else if (is_decimal(type.form)) {
      tell_apart("0123456789.-");
      parts.push_back(comparing(text, {Order::equal}));
    } else if (type.form == Form::boolean) {
      const bool truth = text == "true" || text == "1";
      parts.push_back(any_of({of_word(truth ? "true" : "false"), of_word(truth ? "1" : "0")}));
    } else {
      return undecided();
    }
  }
  return any_of(std::move(parts));
}

MachinePtr TypeMachines::of_patterns(const values::Type& type) {
  std::vector<MachinePtr> parts;
  for (const std::uint32_t index : tables_.words[type.patterns]) {
    parts.push_back(of_pattern(tables_, index));
  }
  return all_of(std::move(parts));
}

MachinePtr TypeMachines::of_pattern(const ValueTables& tables, std::uint32_t index) {
  patterns_.emplace(&tables.patterns[index], tables);
  return pattern_machine(tables, tables.patterns[index]);
}

MachinePtr TypeMachines::of_word(std::string_view word) {
  tell_apart(word);
  return word_machine(word);
}

void TypeMachines::tell_apart(std::string_view characters) {
  while (!characters.empty()) singled_out_.insert(values::take_character(characters));
}

std::vector<std::u32string> TypeMachines::alphabet() const {
  // Every class has a member that is plain or that starts a range.
  std::set<char32_t> starts;
  for (const char32_t c : singled_out_) starts.insert({c, c + 1});
  for (const auto& [pattern, tables] : patterns_) {
    for (const values::ClassRange& range : tables.class_ranges[pattern->ranges]) {
      starts.insert(range.first);
    }
  }
  std::vector<char32_t> characters(starts.lower_bound(0x80), starts.end());
  characters.insert(characters.begin(), plain_characters.begin(), plain_characters.end());
  std::map<std::vector<std::uint32_t>, std::size_t> indexes;
  std::vector<std::u32string> classes;
  for (const char32_t c : characters) {
    if (!is_xml_character(c)) continue;
    std::vector<std::uint32_t> traits = {c < ' ', singled_out_.contains(c) ? c : 0};
    for (const auto& [pattern, tables] : patterns_) traits.push_back(class_of(tables, *pattern, c));
    const auto [entry, added] = indexes.try_emplace(std::move(traits), classes.size());
    if (added) classes.emplace_back();
    if (added || c < 0x7f) classes[entry->second] += c;
  }
  return classes;
}

}  // namespace hedge::compiler
