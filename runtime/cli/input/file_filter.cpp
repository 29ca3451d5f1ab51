#include "runtime/cli/input/file_filter.h"

#include <fnmatch.h>
#include <strings.h>

#include <algorithm>
#include <cstring>
#include <initializer_list>

namespace hedge::cli {
namespace {

// Removes the first of the suffixes that the path has.
bool take_suffix(std::string_view& path, std::initializer_list<std::string_view> suffixes) {
  for (const std::string_view suffix : suffixes) {
    if (path.size() >= suffix.size() && ::strncasecmp(path.data() + path.size() - suffix.size(),
                                                      suffix.data(), suffix.size()) == 0) {
      path.remove_suffix(suffix.size());
      return true;
    }
  }
  return false;
}

std::string_view without_compression(std::string_view path) {
  take_suffix(path, {".gz", ".bz2", ".xz", ".zst"});
  return path;
}

bool names_archives(std::string_view glob) {
  return has_archive_suffix(glob) ||
         take_suffix(glob, {".docx", ".xlsx", ".pptx", ".docm", ".xlsm", ".pptm", ".odt", ".ods",
                            ".odp", ".odg", ".epub", ".jar", ".war", ".kmz", ".nupkg"});
}

bool matches_any(std::span<const char* const> globs, const char* path) {
  const char* slash = std::strrchr(path, '/');
  const char* name = slash == nullptr ? path : slash + 1;
  return std::ranges::any_of(globs, [&](const char* glob) {
    if (std::strchr(glob, '/') == nullptr) return ::fnmatch(glob, name, 0) == 0;
    // `*` crosses slashes, so all that `**/` adds is that it may stand for nothing.
    return ::fnmatch(glob, path, 0) == 0 ||
           (std::string_view(glob).starts_with("**/") && ::fnmatch(glob + 3, path, 0) == 0);
  });
}

// macOS packs a file's Finder data beside it, as "._name".
bool is_finder_data(std::string_view path) {
  path.remove_prefix(path.rfind('/') + 1);
  return path.starts_with("._");
}

}  // namespace

bool has_document_suffix(std::string_view path) {
  path = without_compression(path);
  return take_suffix(path, {".xml"});
}

bool has_archive_suffix(std::string_view path) {
  path = without_compression(path);
  return take_suffix(path, {".zip", ".7z", ".tar", ".tgz", ".tbz2", ".txz", ".tzst"});
}

bool has_compressed_suffix(std::string_view path) {
  return without_compression(path) != path ||
         (has_archive_suffix(path) && !take_suffix(path, {".tar"}));
}

FileFilter::FileFilter(std::span<const char* const> includes, std::span<const char* const> excludes)
    : includes_(includes),
      excludes_(excludes),
      includes_only_archives_(std::ranges::all_of(includes, names_archives)) {}

bool FileFilter::excludes(const char* path) const { return matches_any(excludes_, path); }

bool FileFilter::includes_file(const char* path) const {
  return (includes_.empty() ? has_document_suffix(path) : matches_any(includes_, path)) ||
         has_archive_suffix(path);
}

bool FileFilter::takes_member(char* path) const {
  const bool is_included =
      (includes_only_archives_ && has_document_suffix(path)) || includes_file(path);
  if (!is_included || is_finder_data(path)) return false;
  if (excludes_.empty()) return true;
  // No real path has more folders, and each costs the length of the path.
  constexpr int most_folders = 256;
  char* slash = path;
  for (int i = 0; i < most_folders && (slash = std::strchr(slash, '/')) != nullptr; ++i) {
    *slash = '\0';
    const bool is_excluded = excludes(path);
    *slash++ = '/';
    if (is_excluded) return false;
  }
  return !excludes(path);
}

}  // namespace hedge::cli
