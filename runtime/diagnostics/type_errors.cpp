#include "runtime/diagnostics/type_errors.h"

#include "runtime/support/characters.h"

namespace hedge {

// False if no expected type is like the one that xsi:type names.
bool TypeErrors::write_likely_type(Message& message, std::string_view written) {
  QualifiedName name = split_name(written);
  const bool is_bound = reader.resolve_prefix(name.prefix, name.uri);
  if (!is_bound) message << ", whose prefix is not bound";
  const NameId namesake = expected_.find_namesake(name);
  if (namesake == none<NameId> && is_bound && stack.details.back().selected == foreign_name) {
    message << ", whose namespace is unknown";
  }
  const NameId likely = namesake != none<NameId> ? namesake : expected_.find_close_name(name);
  if (likely == none<NameId>) return false;
  if (namesake != none<NameId> && is_bound) {
    write_namespace(message << ": that name is", name.uri);
    write_namespace(message << ", and the type is", tables.uri_of(tables.names[namesake].space));
  }
  expected_.suggest(message, likely, NameOf::element);
  return true;
}

void TypeErrors::no_type(const StartTag& start) {
  const std::size_t level = stack.top();
  Message message("element ", Quoted{start.name.written});
  expected_.clear();
  bool is_undeclared = false;
  definitions_.for_each_definition(level, [&](const tables::Definition& definition) {
    if (definition.traits.selector == none<SelectorId>) return;
    is_undeclared = is_undeclared || definition.traits.is_undeclared != 0;
    for (const tables::NameEntry& entry :
         tables.name_entries[tables.selectors[definition.traits.selector]]) {
      if (tables.types[entry.value].variants.count != 0) expected_.add(entry.key);
    }
  });
  const std::span<const std::string_view> names = expected_.finish();
  const Attribute* type = tag.xsi_type();
  if (type == nullptr && is_undeclared) {
    if (level == 1) {
      return content_errors_.unexpected_element(start, tables.known_name(stack.frames[level].name),
                                                false);
    }
    message << " is not declared in the schema";
    return definitions_.report({"unexpected-element", start.offset, message.view()}, level - 1);
  }
  if (type == nullptr) {
    message << " has an abstract type, and needs an xsi:type";
  } else {
    message << " cannot have the xsi:type " << reporter.quote(type->value);
  }
  if (type == nullptr || !write_likely_type(message, trim(type->value))) {
    if (!names.empty()) expected_.write(message << "; expected ");
  }
  definitions_.report({"invalid-type", start.offset, message.view(), names}, level);
}

}  // namespace hedge
