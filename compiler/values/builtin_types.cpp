// XSD's built-in types. Each is made when a schema first names it.
#include <algorithm>
#include <iterator>
#include <utility>

#include "compiler/values/value_types.h"

namespace hedge::compiler {
namespace {

using values::Form;
using values::WhiteSpace;

struct Atom {
  std::string_view name;
  Form form;
  const char* least = nullptr;
  const char* most = nullptr;
};

constexpr Atom atoms[] = {
    {"anySimpleType", Form::string},
    {"string", Form::string},
    {"normalizedString", Form::string},
    {"token", Form::string},
    {"language", Form::language},
    {"Name", Form::name},
    {"NCName", Form::nc_name},
    {"ID", Form::nc_name},
    {"IDREF", Form::nc_name},
    {"NMTOKEN", Form::name_token},
    {"ENTITY", Form::entity},
    {"anyURI", Form::any_uri},
    {"QName", Form::qualified_name},
    {"NOTATION", Form::notation},
    {"hexBinary", Form::hex_binary},
    {"base64Binary", Form::base64_binary},
    {"boolean", Form::boolean},
    {"decimal", Form::decimal},
    {"integer", Form::integer},
    {"nonPositiveInteger", Form::integer, nullptr, "0"},
    {"negativeInteger", Form::integer, nullptr, "-1"},
    {"nonNegativeInteger", Form::integer, "0"},
    {"positiveInteger", Form::integer, "1"},
    {"long", Form::integer, "-9223372036854775808", "9223372036854775807"},
    {"int", Form::integer, "-2147483648", "2147483647"},
    {"short", Form::integer, "-32768", "32767"},
    {"byte", Form::integer, "-128", "127"},
    {"unsignedLong", Form::integer, "0", "18446744073709551615"},
    {"unsignedInt", Form::integer, "0", "4294967295"},
    {"unsignedShort", Form::integer, "0", "65535"},
    {"unsignedByte", Form::integer, "0", "255"},
    {"float", Form::single_float},
    {"double", Form::double_float},
    {"duration", Form::duration},
    {"dateTime", Form::date_time},
    {"time", Form::time},
    {"date", Form::date},
    {"gYearMonth", Form::year_month},
    {"gYear", Form::year},
    {"gMonthDay", Form::month_day},
    {"gDay", Form::day},
    {"gMonth", Form::month},
};

// The types that XSD 1.1 adds. Each restricts another by one facet.
struct Addition {
  std::string_view name;
  Form form;
  FacetKind facet;
  const char* value;
};

constexpr Addition additions[] = {
    {"dateTimeStamp", Form::date_time, FacetKind::explicit_timezone, "required"},
    {"dayTimeDuration", Form::duration, FacetKind::pattern, "[^YM]*(T.*)?"},
    {"yearMonthDuration", Form::duration, FacetKind::pattern, "[^DT]*"},
};

constexpr std::pair<std::string_view, std::string_view> lists[] = {
    {"NMTOKENS", "NMTOKEN"}, {"IDREFS", "IDREF"}, {"ENTITIES", "ENTITY"}};

values::Type record_of(const Atom& atom) {
  values::Type record;
  record.form = atom.form;
  const bool preserves = atom.name == "string" || atom.name == "anySimpleType";
  record.white_space = preserves                         ? WhiteSpace::preserve
                       : atom.name == "normalizedString" ? WhiteSpace::replace
                                                         : WhiteSpace::collapse;
  if (atom.name == "ID") record.role = IdRole::id;
  if (atom.name == "IDREF") record.role = IdRole::reference;
  record.holds_ids = record.role != IdRole::other;
  return record;
}

std::vector<Facet> facets_of(const Atom& atom) {
  std::vector<Facet> facets;
  if (atom.form == Form::integer) facets.push_back({FacetKind::fraction_digits, {"0"}, true});
  if (atom.least != nullptr) facets.push_back({FacetKind::min_inclusive, {atom.least}});
  if (atom.most != nullptr) facets.push_back({FacetKind::max_inclusive, {atom.most}});
  return facets;
}

bool differs_by_version(const Atom& atom) {
  const Form form = atom.form;
  return atom.name == "ID" || form == Form::entity || form == Form::any_uri || is_float(form) ||
         form == Form::date_time || form == Form::date || form == Form::year_month ||
         form == Form::year;
}

}  // namespace

std::optional<ValueTypeId> ValueTypes::builtin(std::string_view name, XsdVersion version) {
  const auto* atom = std::ranges::find(atoms, name, &Atom::name);
  const auto* addition = std::ranges::find(additions, name, &Addition::name);
  const auto* list =
      std::ranges::find_if(lists, [&](const auto& row) { return row.first == name; });
  if (atom != std::end(atoms) && !differs_by_version(*atom)) version = XsdVersion::v1_0;
  Entry entry{{.kind = ValueRecipe::Kind::builtin, .name = std::string(name), .version = version}};
  if (const std::optional<ValueTypeId> known = find(entry.recipe)) return known;
  values::Type record;
  if (atom != std::end(atoms)) {
    record = record_of(*atom);
    // A default that names an entity is checked in each document, where those with IDs are.
    record.holds_ids |= record.form == Form::entity && version == XsdVersion::v1_1;
    entry.variety = name == "anySimpleType" ? Variety::any : Variety::atomic;
    entry.implied = facets_of(*atom);
  } else if (addition != std::end(additions) && version == XsdVersion::v1_1) {
    record = record_of({name, addition->form});
    entry.variety = Variety::atomic;
    entry.implied = {{addition->facet, {addition->value}, addition->facet != FacetKind::pattern}};
  } else if (list != std::end(lists)) {
    const ValueTypeId item = *builtin(list->second, version);
    record = composite(Form::list, {&item, 1});
    entry.variety = Variety::list;
    entry.implied = {{FacetKind::min_length, {"1"}}};
  } else {
    return std::nullopt;
  }
  record.version = version;
  record.name = append_all(arrays_.text, name);
  llvm::cantFail(apply_facets(none<ValueTypeId>, entry.implied, record));
  return add(std::move(entry), record);
}

std::optional<ValueTypeId> ValueTypes::builtin_or_untyped(std::string_view name) {
  if (name == "untypedAtomic" || name == "anyAtomicType") return any_text();
  return builtin(name);
}

}  // namespace hedge::compiler
