// Value types as patterns of RELAX NG's XML syntax.
#pragma once

#include <map>
#include <optional>
#include <pugixml.hpp>
#include <string>
#include <utility>
#include <vector>

#include "compiler/grammar/writing.h"

namespace hedge::compiler::relaxng {

// RELAX NG has no counters, and a schema that spells out a larger count is of no use.
inline constexpr std::uint64_t most_copies = 256;

pugi::xml_node append_named(pugi::xml_node parent, const char* tag, const std::string& name);

class DatatypeWriter {
 public:
  // Types that are made of others become definitions in `grammar`.
  DatatypeWriter(const ValueTypes& values, pugi::xml_node grammar, Labels& labels)
      : values_(values), grammar_(grammar), labels_(labels) {}

  // Adds one pattern to `parent`. With `has_ids` false, an ID type is written as a plain name.
  void write(pugi::xml_node parent, ValueTypeId type, bool has_ids = true);
  // The first type that could not be written, or none.
  ValueTypeId refused() const { return refused_; }

 private:
  // A built-in type with the facets of all the steps that restrict it.
  struct Atom {
    std::string name;
    std::vector<std::pair<FacetKind, std::string>> parameters = {};
    std::optional<std::vector<Literal>> values = {};
  };

  std::optional<Atom> flatten(ValueTypeId type, bool has_ids) const;
  void write_in_place(pugi::xml_node parent, ValueTypeId type, bool has_ids);
  void write_atom(pugi::xml_node parent, const Atom& atom, ValueTypeId type);
  void write_except(pugi::xml_node parent, const ValueRecipe& recipe, bool has_ids);
  bool write_counted_list(pugi::xml_node parent, ValueTypeId type, bool has_ids);
  void write_tokens(pugi::xml_node parent, const TokenPattern& pattern);
  pugi::xml_node write_data(pugi::xml_node parent, const Atom& atom);
  void write_value(pugi::xml_node parent, const std::string& type, const Literal& value);

  const ValueTypes& values_;
  pugi::xml_node grammar_;
  Labels& labels_;
  std::map<std::pair<ValueTypeId, bool>, std::string> definitions_;
  ValueTypeId refused_ = none<ValueTypeId>;
};

}  // namespace hedge::compiler::relaxng
