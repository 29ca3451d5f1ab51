#include "runtime/diagnostics/expected.h"

#include <algorithm>

#include "runtime/support/spelling.h"

namespace hedge {
namespace {

constexpr std::size_t longest_list = 8;
// A list up to this size is always whole. Longer ones draw on a share that grows with the document.
constexpr std::size_t short_list = 32;
constexpr std::uint64_t first_share = 200'000;
constexpr std::uint64_t share_for_a_byte = 1;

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

void write_namespace(Message& message, std::string_view uri) {
  if (uri.empty()) {
    message << " in no namespace";
  } else {
    message << " in " << Quoted{uri};
  }
}

void write_list(Message& message, std::span<const std::string_view> items, std::string_view last,
                std::size_t unlisted) {
  const std::size_t shown = items.size() <= longest_list + 1 ? items.size() : longest_list;
  const std::size_t parts = shown + (shown < items.size() ? 1 : 0) + (last.empty() ? 0 : 1);
  for (std::size_t i = 0; i < parts; ++i) {
    if (i != 0) message << (i + 1 == parts ? " or " : ", ");
    if (i < shown) {
      write_item(message, items[i]);
    } else if (i == shown && shown < items.size()) {
      message << "one of " << items.size() + unlisted - shown << " more";
    } else {
      message << last;
    }
  }
}

void Expected::clear() {
  names_.clear();
  leading_.clear();
  items_.clear();
  unlisted_ = 0;
}

void Expected::add(NameId name) { static_cast<void>(names_.push(name)); }

void Expected::add_text(std::string_view text) { static_cast<void>(items_.push(text)); }

void Expected::add_names_of(const tables::Definition& definition) {
  for (const tables::NameEntry& entry : tables.name_entries[definition.names]) {
    if (entry.value != no_index) add(entry.key);
  }
}

void Expected::lead_with(NameId name) { static_cast<void>(leading_.push(name)); }

void Expected::lead_with_names_of(const tables::Definition& definition) {
  for (const tables::NameEntry& entry : tables.name_entries[definition.names]) {
    if (entry.value != no_index) lead_with(entry.key);
  }
}

bool Expected::can_afford(std::size_t size) const {
  return size <= short_list ||
         listed_ < first_share + share_for_a_byte * stack.frames.back().offset;
}

void Expected::charge(std::size_t size) { listed_ += size <= short_list ? 0 : size; }

// Leaves the leading names first, and returns their number.
std::size_t Expected::order_names() {
  for (Buffer<NameId>* list : {&names_, &leading_}) {
    if (!std::ranges::is_sorted(*list)) std::sort(list->begin(), list->end());
    list->truncate(std::unique(list->begin(), list->end()) - list->begin());
  }
  const auto leads = [&](NameId name) { return std::ranges::binary_search(leading_, name); };
  return std::partition(names_.begin(), names_.end(), leads) - names_.begin();
}

std::span<const std::string_view> Expected::finish(NameOf owner) {
  const std::size_t leading_count = order_names();
  const std::size_t count = names_.size() + items_.size();
  if (can_afford(count)) {
    charge(count);
  } else {
    unlisted_ = count - short_list;
    items_.truncate(std::min(items_.size(), short_list));
  }

  const std::span<const NameId> listed = names().first(count - unlisted_ - items_.size());
  std::size_t room = 0;
  for (const NameId name : listed) room += display_name(name, owner).view().size();
  texts_.clear();
  if (!texts_.reserve(room)) return {};
  for (const NameId name : listed) {
    const char* start = texts_.end();
    if (texts_.append(display_name(name, owner).view())) add_text({start, texts_.end()});
  }
  std::string_view* const others = items_.begin() + std::min(leading_count, items_.size());
  std::sort(items_.begin(), others, comes_first);
  std::sort(others, items_.end(), comes_first);
  items_.truncate(std::unique(items_.begin(), items_.end()) - items_.begin());
  return items_.span();
}

void Expected::move_to_front(std::string_view item) {
  std::string_view* const found = std::ranges::find(items_, item);
  if (found != items_.end()) std::rotate(items_.begin(), found, found + 1);
}

void Expected::write(Message& message, std::string_view last) const {
  write_list(message, items(), last, unlisted_);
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
  if (unlisted_ != 0) return none<NameId>;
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

void Expected::suggest(Message& message, NameId name, NameOf owner) {
  const Message shown = display_name(name, owner);
  message << "; did you mean " << Quoted{shown.view()} << "?";
  move_to_front(shown.view());
}

void Expected::write_namespace_advice(Message& message, const QualifiedName& name,
                                      NameId namesake) const {
  write_namespace(message << " has the right name but is in the wrong namespace: it is", name.uri);
  write_namespace(message << ", and should be", tables.uri_of(tables.names[namesake].space));
}

}  // namespace hedge
