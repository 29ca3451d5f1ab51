#include "runtime/diagnostics/expected.h"

#include <algorithm>

#include "runtime/support/spelling.h"

namespace hedge {
namespace {

constexpr std::size_t longest_list = 8;

void write_namespace(Message& message, std::string_view uri) {
  if (uri.empty()) {
    message << " in no namespace";
  } else {
    message << " in " << Quoted{uri};
  }
}

void write_item(Message& message, std::string_view item) {
  if (item == "*") {
    message << "a name from another namespace";
  } else if (item.starts_with('{') && item.ends_with("}*")) {
    write_namespace(message << "any name", {item.data() + 1, item.size() - 3});
  } else {
    message << Quoted{item};
  }
}

// Lists are cut short, so they start with the names that can be typed as they stand.
bool comes_first(std::string_view a, std::string_view b) {
  const auto rank = [](std::string_view item) {
    return item == "*" ? 2 : item.starts_with('{') ? 1 : 0;
  };
  return rank(a) != rank(b) ? rank(a) < rank(b) : a < b;
}

}  // namespace

void write_list(Message& message, std::span<const std::string_view> items, std::string_view last) {
  const std::size_t shown = items.size() <= longest_list + 1 ? items.size() : longest_list;
  const std::size_t parts = shown + (shown < items.size() ? 1 : 0) + (last.empty() ? 0 : 1);
  for (std::size_t i = 0; i < parts; ++i) {
    if (i != 0) message << (i + 1 == parts ? " or " : ", ");
    if (i < shown) {
      write_item(message, items[i]);
    } else if (i == shown && shown < items.size()) {
      message << "one of " << items.size() - shown << " more";
    } else {
      message << last;
    }
  }
}

void Expected::clear() {
  names_.clear();
  items_.clear();
}

void Expected::add(NameId name) { static_cast<void>(names_.push(name)); }

void Expected::add_text(std::string_view text) { static_cast<void>(items_.push(text)); }

void Expected::add_names_of(const tables::Definition& definition) {
  for (const tables::NameEntry& entry : tables.name_entries[definition.names]) {
    if (entry.value != no_index) add(entry.key);
  }
}

std::span<const std::string_view> Expected::finish(NameOf owner) {
  std::sort(names_.begin(), names_.end());
  names_.truncate(std::unique(names_.begin(), names_.end()) - names_.begin());
  std::size_t room = 0;
  for (const NameId name : names_) room += display_name(name, owner).view().size();
  texts_.clear();
  if (!texts_.reserve(room)) return {};
  for (const NameId name : names_) {
    const char* start = texts_.end();
    if (texts_.append(display_name(name, owner).view())) add_text({start, texts_.end()});
  }
  std::sort(items_.begin(), items_.end(), comes_first);
  items_.truncate(std::unique(items_.begin(), items_.end()) - items_.begin());
  return items_.span();
}

// The parent's own prefix comes first, since an unexpected child may have rebound it.
bool Expected::find_prefix(NamespaceId space, NameOf owner, std::string_view& prefix) const {
  const std::size_t top = stack.frames.size() - 1;
  for (std::size_t level = top > 1 ? top - 1 : 1; owner == NameOf::element && level <= top;
       ++level) {
    if (tables.names[stack.frames[level].name].space != space) continue;
    prefix = split_name(reporter.element_name(level)).prefix;
    return true;
  }
  return reader.find_prefix(tables.uri_of(space), owner == NameOf::element, prefix);
}

Message Expected::display_name(NameId name, NameOf owner) const {
  if (name == foreign_name) return Message("*");
  const NamespaceId space = tables.names[name].space;
  const std::string_view local = tables.local_of(name);
  std::string_view prefix = tables.uri_of(space);
  if (local.empty()) return Message("{", prefix, "}*");
  if (tables.header[0].naming == Naming::expanded && space != no_namespace &&
      !find_prefix(space, owner, prefix)) {
    return Message("{", tables.uri_of(space), "}", local);
  }
  return Message(prefix, prefix.empty() ? "" : ":", local);
}

NameId Expected::find_namesake(const QualifiedName& name) const {
  if (tables.header[0].naming == Naming::literal) return none<NameId>;
  for (const NameId other : names_) {
    if (tables.local_of(other) == name.local) return other;
  }
  return none<NameId>;
}

NameId Expected::find_close_name(const QualifiedName& name) const {
  ClosestSpelling closest(name.local);
  for (const NameId other : names_) {
    if (!tables.local_of(other).empty()) closest.consider(tables.local_of(other));
  }
  NameId found = none<NameId>;
  for (const NameId other : names_) {
    if (closest.best().empty() || tables.local_of(other) != closest.best()) continue;
    if (found == none<NameId> || tables.uri_of(tables.names[other].space) == name.uri)
      found = other;
  }
  return found;
}

void Expected::write_namespace_advice(Message& message, const QualifiedName& name,
                                      NameId namesake) const {
  write_namespace(message << " has the right name but is in the wrong namespace: it is", name.uri);
  write_namespace(message << ", and should be", tables.uri_of(tables.names[namesake].space));
}

}  // namespace hedge
