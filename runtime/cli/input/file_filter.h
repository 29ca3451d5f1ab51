// Which files of a folder, and which members of an archive, are taken.
#pragma once

#include <span>
#include <string_view>

namespace hedge::cli {

// In any letter case. "a.xml" and "a.xml.gz" are documents; "a.zip" and "a.tar.gz" are archives.
bool has_document_suffix(std::string_view path);
bool has_archive_suffix(std::string_view path);
// Either kind, if its name says that it is compressed.
bool has_compressed_suffix(std::string_view path);

// Paths are those below the folder, or within the archive. A glob with a slash is matched against
// the path, and any other against the last name in it.
class FileFilter {
 public:
  FileFilter(std::span<const char* const> includes, std::span<const char* const> excludes);

  bool excludes(const char* path) const;
  // For a file that is not excluded. An archive is searched like a subfolder, whatever the globs.
  bool includes_file(const char* path) const;
  // Also looks at the folders in the path, which it changes for a moment.
  bool takes_member(char* path) const;

 private:
  std::span<const char* const> includes_;
  std::span<const char* const> excludes_;
  // Globs such as *.docx say which archives to open, and nothing about their members.
  bool includes_only_archives_;
};

}  // namespace hedge::cli
