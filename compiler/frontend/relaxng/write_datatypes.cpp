// RELAX NG restricts only built-in types, in one step and without enumerations. So a chain of
// restrictions is flattened, an enumeration becomes a choice of values, and where both must hold,
// "A and B" is written as "A except (any string except B)".
#include "compiler/frontend/relaxng/write_datatypes.h"

#include <algorithm>

#include "compiler/frontend/relaxng/syntax.h"

namespace hedge::compiler::relaxng {
namespace {

using Kind = ValueRecipe::Kind;

// A later facet replaces an earlier one of the same group.
FacetKind group_of(FacetKind kind) {
  if (kind == FacetKind::min_exclusive) return FacetKind::min_inclusive;
  return kind == FacetKind::max_exclusive ? FacetKind::max_inclusive : kind;
}

pugi::xml_node any_string_except(pugi::xml_node parent) {
  pugi::xml_node data = parent.append_child("data");
  data.append_attribute("type") = "string";
  return data.append_child("except");
}

void set_text(pugi::xml_node node, const std::string& text) {
  if (!text.empty()) node.text() = text.c_str();
}

pugi::xml_node choice_of(pugi::xml_node parent, std::size_t count) {
  return count == 1 ? parent : parent.append_child(count == 0 ? "notAllowed" : "choice");
}

}  // namespace

pugi::xml_node append_named(pugi::xml_node parent, const char* tag, const std::string& name) {
  pugi::xml_node node = parent.append_child(tag);
  node.append_attribute("name") = name.c_str();
  return node;
}

void DatatypeWriter::write(pugi::xml_node parent, ValueTypeId type, bool has_ids) {
  has_ids = has_ids && values_.record(type).holds_ids;
  const std::optional<Atom> atom = flatten(type, has_ids);
  if (atom && (!atom->values || atom->values->size() <= 4)) return write_atom(parent, *atom, type);
  const auto [entry, is_new] = definitions_.try_emplace({type, has_ids});
  if (is_new) {
    entry->second = labels_.numbered("value");
    const pugi::xml_node define = append_named(grammar_, "define", entry->second);
    atom ? write_atom(define, *atom, type) : write_in_place(define, type, has_ids);
  }
  append_named(parent, "ref", entry->second);
}

std::optional<DatatypeWriter::Atom> DatatypeWriter::flatten(ValueTypeId type, bool has_ids) const {
  const ValueRecipe& recipe = values_.recipe(type);
  switch (recipe.kind) {
    case Kind::any_text: return Atom{"string"};
    case Kind::empty_text: return Atom{"string", {}, {{Literal{""}}}};
    case Kind::blank_text: return Atom{"token", {}, {{Literal{""}}}};
    case Kind::without_ids: return flatten(recipe.operands[0], false);
    case Kind::builtin:
      // RELAX NG has the types of XSD 1.0. Those of 1.1 have other texts, or other rules for IDs.
      if (recipe.version == XsdVersion::v1_1 && recipe.name != "IDREFS" &&
          (has_ids || recipe.name != "ID")) {
        return recipe.name == "anyURI" ? std::optional(Atom{"token"}) : std::nullopt;
      }
      if (has_ids || !values_.record(type).holds_ids) {
        return Atom{recipe.name == "anySimpleType" ? "string" : recipe.name};
      }
      return recipe.name == "IDREFS" ? std::nullopt : std::optional(Atom{"NCName"});
    case Kind::restriction:
    case Kind::equal_to: break;
    default: return std::nullopt;
  }
  const ValueTypeId base = recipe.operands[0];
  std::optional<Atom> atom = flatten(base, has_ids);
  if (!atom) return {};
  // RELAX NG has no whiteSpace parameter, but each rule has a string type of its own.
  if (const values::WhiteSpace rule = values_.record(type).white_space;
      rule != values_.record(base).white_space) {
    atom->name = rule == values::WhiteSpace::collapse ? "token" : "normalizedString";
  }
  std::vector<Literal> values;
  if (recipe.kind == Kind::equal_to) values.push_back(recipe.value);
  std::string patterns;
  for (const Facet& facet : recipe.facets) {
    if (facet.kind >= FacetKind::explicit_timezone) return {};
    if (facet.kind == FacetKind::enumeration) {
      values.push_back(facet.value);
    } else if (facet.kind == FacetKind::pattern) {
      patterns += "|" + facet.value.text;
    } else if (facet.kind != FacetKind::white_space) {
      std::erase_if(atom->parameters,
                    [&](const auto& old) { return group_of(old.first) == group_of(facet.kind); });
      atom->parameters.emplace_back(facet.kind, facet.value.text);
    }
  }
  if (!patterns.empty()) atom->parameters.emplace_back(FacetKind::pattern, patterns.substr(1));
  if (!values.empty()) atom->values = std::move(values);
  return atom;
}

void DatatypeWriter::write_atom(pugi::xml_node parent, const Atom& atom, ValueTypeId type) {
  if (!atom.values) {
    write_data(parent, atom);
    return;
  }
  std::vector<Literal> values = *atom.values;
  // A pattern may tell apart two spellings of one value, unless that is a string.
  if (!values::is_string(values_.record(type).form) && !atom.parameters.empty()) {
    parent = any_string_except(write_data(parent, atom).append_child("except"));
  } else {
    std::erase_if(values, [&](const Literal& value) { return values_.why_invalid(type, value); });
  }
  parent = choice_of(parent, values.size());
  for (const Literal& value : values) write_value(parent, atom.name, value);
}

void DatatypeWriter::write_in_place(pugi::xml_node parent, ValueTypeId type, bool has_ids) {
  const ValueRecipe& recipe = values_.recipe(type);
  switch (recipe.kind) {
    case Kind::without_ids: return write(parent, recipe.operands[0], false);
    case Kind::except: return write_except(parent, recipe, has_ids);
    case Kind::tokens: return write_tokens(parent.append_child("list"), recipe.pattern);
    case Kind::list:
      return write(parent.append_child("list").append_child("zeroOrMore"), recipe.operands[0],
                   has_ids);
    case Kind::union_of:
      parent = choice_of(parent, recipe.operands.size());
      for (const ValueTypeId member : recipe.operands) write(parent, member, has_ids);
      return;
    case Kind::with_default:
      parent = parent.append_child("choice");
      write_value(parent, "string", {""});
      return write(parent, recipe.operands[0], has_ids);
    default:  // IDREFS as plain names, facets on a list or a union, or a type of XSD 1.1
      if (!write_counted_list(parent, type, has_ids) && refused_ == none<ValueTypeId>) {
        refused_ = type;
      }
  }
}

// False unless the type is a list whose only facets are small bounds on its length.
bool DatatypeWriter::write_counted_list(pugi::xml_node parent, ValueTypeId type, bool has_ids) {
  const values::Type& list = values_.record(type);
  const bool is_bounded = list.max_length != values::unlimited;
  const std::uint64_t copies = is_bounded ? list.max_length : list.min_length + 1;
  if (list.form != values::Form::list || (list.facets & ~values::has_length) != 0 ||
      copies > most_copies) {
    return false;
  }
  const ValueTypeId item = values_.tables().members[list.members.first];
  parent = parent.append_child("list");
  if (copies == 0) parent.append_child("empty");
  for (std::uint64_t i = 0; i < copies; ++i) {
    if (i >= list.min_length) parent = parent.append_child(is_bounded ? "optional" : "zeroOrMore");
    write(parent, item, has_ids);
  }
  return true;
}

void DatatypeWriter::write_except(pugi::xml_node parent, const ValueRecipe& recipe, bool has_ids) {
  const std::optional<Atom> base = flatten(recipe.operands[0], has_ids);
  if (base && !base->values) {
    parent = write_data(parent, *base).append_child("except");
  } else {
    parent = any_string_except(parent);
    write(any_string_except(parent), recipe.operands[0], has_ids);
  }
  write(parent, recipe.operands[1], false);
}

void DatatypeWriter::write_tokens(pugi::xml_node parent, const TokenPattern& pattern) {
  switch (pattern.kind) {
    case TokenPattern::Kind::token: return write(parent, pattern.token, false);
    case TokenPattern::Kind::choice: parent = choice_of(parent, pattern.operands.size()); break;
    case TokenPattern::Kind::one_or_more: parent = parent.append_child("oneOrMore"); break;
    case TokenPattern::Kind::sequence:
      parent = parent.append_child(pattern.operands.empty() ? "empty" : "group");
  }
  for (const TokenPattern& operand : pattern.operands) write_tokens(parent, operand);
}

pugi::xml_node DatatypeWriter::write_data(pugi::xml_node parent, const Atom& atom) {
  pugi::xml_node data = parent.append_child("data");
  data.append_attribute("type") = atom.name.c_str();
  for (const auto& [kind, text] : atom.parameters) {
    set_text(append_named(data, "param", std::string(name_of(kind))), text);
  }
  return data;
}

void DatatypeWriter::write_value(pugi::xml_node parent, const std::string& type,
                                 const Literal& value) {
  pugi::xml_node node = parent.append_child("value");
  if (type != "token") node.append_attribute("type") = type.c_str();
  if (type != "QName" && type != "NOTATION") return set_text(node, value.text);
  const std::string prefix(prefix_of(value.text));
  const auto binding = value.bindings.find(prefix);
  if (prefix != "xml") {
    node.append_attribute(prefix.empty() ? "ns" : ("xmlns:" + prefix).c_str()) =
        binding == value.bindings.end() ? "" : binding->second.c_str();
  }
  set_text(node, value.text);
}

}  // namespace hedge::compiler::relaxng
