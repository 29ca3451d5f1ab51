#include "runtime/api/root_names.h"

#include <algorithm>

#include "runtime/api/name_test.h"
#include "runtime/diagnostics/expected.h"
#include "runtime/support/characters.h"

namespace hedge {
namespace {

// Empty at the end. A namespace in braces may itself hold spaces.
std::string_view take_root_name(std::string_view& names) {
  names = trim(names);
  const std::size_t close = names.starts_with('{') ? names.find('}') : std::string_view::npos;
  const std::size_t space = names.find(' ', close == std::string_view::npos ? 0 : close);
  const std::string_view name(names.data(), std::min(space, names.size()));
  names.remove_prefix(name.size());
  return name;
}

bool has_xsi_type(const StartTag& tag) {
  return std::ranges::any_of(tag.attributes, [](const Attribute& attribute) {
    return attribute.name.local == "type" && attribute.name.uri == xsi_namespace;
  });
}

// XSD lets a root of any name pass by its xsi:type. Returns the declared root of the same local
// name that such a root would pass for, or none if it is declared itself.
NameId find_declared_namesake(const Tables& tables, const QualifiedName& name) {
  const KnownName known = tables.find_name(tables.find_namespace(name.uri), name.local);
  NameId namesake = none<NameId>;
  for (const auto& variant : tables.variants[tables.types[tables.header[0].document].variants]) {
    for (const tables::Move& move : tables.moves[tables.nfa_states[variant.start].moves]) {
      if (move.child == text_letter) continue;
      const tables::Definition& definition = tables.definitions[move.child];
      if (definition.traits.is_undeclared != 0) continue;
      if (tables.has_name(move.child, known)) return none<NameId>;
      for (const tables::NameEntry& entry : tables.name_entries[definition.names]) {
        if (entry.value != no_index && tables.local_of(entry.key) == name.local)
          namesake = entry.key;
      }
    }
  }
  return namesake;
}

void report_wrong_root(const StartTag& root, std::span<const std::string_view> expected,
                       Reporter& reporter) {
  Message message("the root element is ", Quoted{root.name.written});
  const auto has_uri = [](std::string_view name) { return name.starts_with('{'); };
  if (std::ranges::any_of(expected, has_uri)) write_namespace(message, root.name.uri);
  write_list(message << "; expected ", expected);
  reporter.add({"wrong-root", root.offset, message.view(), expected});
}

}  // namespace

void check_root_name(std::string_view names, const StartTag& root, const Tables* tables,
                     Reporter& reporter) {
  bool is_allowed = trim(names).empty();
  bool is_named_in_full = is_allowed;
  for (std::string_view rest = names, name; !(name = take_root_name(rest)).empty();) {
    const NameTest test = NameTest::parse(name);
    if (!test.matches(root.name)) continue;
    is_allowed = true;
    is_named_in_full = is_named_in_full || test.has_uri;
  }

  if (!is_allowed && reporter.admit()) {
    Buffer<std::string_view> expected;
    for (std::string_view name; !(name = take_root_name(names)).empty() && expected.push(name);) {
    }
    return report_wrong_root(root, expected.span(), reporter);
  }
  if (!is_allowed || is_named_in_full || tables == nullptr || !has_xsi_type(root)) return;
  const NameId declared = find_declared_namesake(*tables, root.name);
  if (declared == none<NameId> || !reporter.admit()) return;
  const Message full("{", tables->uri_of(tables->names[declared].space), "}", root.name.local);
  const std::string_view expected = full.view();
  report_wrong_root(root, {&expected, 1}, reporter);
}

}  // namespace hedge
