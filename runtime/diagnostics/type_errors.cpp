#include "runtime/diagnostics/type_errors.h"

namespace hedge {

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
    if (stack.details.back().selected == foreign_name) message << ", whose namespace is unknown";
  }
  if (!names.empty()) write_list(message << "; expected ", names);
  definitions_.report({"invalid-type", start.offset, message.view(), names}, level);
}

}  // namespace hedge
