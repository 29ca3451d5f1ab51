#include "runtime/xinclude/inherited.h"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "runtime/support/uri.h"

namespace hedge::xinclude {

const Attribute* find_attribute(const StartTag& tag, std::string_view written_name) {
  for (const Attribute& attribute : tag.attributes) {
    if (attribute.name.written == written_name) return &attribute;
  }
  return nullptr;
}

void InheritedAttributes::clear() {
  scopes_.clear();
  text_.clear();
}

bool InheritedAttributes::keep(std::string_view text, Extent& extent) {
  extent = {text_.size(), text.size()};
  return text_.append(text);
}

bool InheritedAttributes::add(const StartTag& tag, std::size_t depth) {
  const Attribute* const own_base = find_attribute(tag, "xml:base");
  const Attribute* const own_language = find_attribute(tag, "xml:lang");
  if (own_base == nullptr && own_language == nullptr) return true;
  Scope scope = scopes_.empty() ? Scope{} : scopes_.back();
  scope.depth = depth;
  scope.text_start = text_.size();
  if (own_base != nullptr && !(resolve_uri(own_base->value, base(innermost()), resolved_) &&
                               keep(resolved_.view(), scope.base))) {
    return false;
  }
  return (own_language == nullptr || keep(own_language->value, scope.language)) &&
         scopes_.push(scope);
}

void InheritedAttributes::close(std::size_t depth) {
  if (scopes_.empty() || scopes_.back().depth != depth) return;
  text_.truncate(scopes_.back().text_start);
  scopes_.pop();
}

bool BaseUris::make_absolute(std::string_view path, std::string_view reference, Buffer<char>& uri) {
  if (working_folder_.empty()) {
    char* const folder = ::getcwd(nullptr, 0);
    const bool is_kept = working_folder_.append("file://") &&
                         append_escaped_path(folder == nullptr ? "" : folder, working_folder_) &&
                         (working_folder_.view() == "file:///" || working_folder_.push('/'));
    std::free(folder);
    if (!is_kept) return false;
  }
  escaped_.clear();
  return append_escaped_path(path, escaped_) &&
         resolve_uri(escaped_.view(), working_folder_.view(), file_) &&
         resolve_uri(reference, file_.view(), uri);
}

bool BaseUris::make_relative(std::string_view uri, std::string_view base, Buffer<char>& reference) {
  reference.clear();
  const std::string_view same(uri.data(), std::ranges::mismatch(uri, base).in1 - uri.begin());
  const std::size_t folder_size = same.rfind('/') + 1;
  const std::size_t host = same.find("://");
  if (host == std::string_view::npos || folder_size <= host + 3) return reference.append(uri);
  for (auto ups = std::count(base.begin() + folder_size, base.end(), '/'); ups > 0; --ups) {
    if (!reference.append("../")) return false;
  }
  uri.remove_prefix(folder_size);
  return reference.append(reference.empty() && uri.empty() ? "." : uri);
}

}  // namespace hedge::xinclude
