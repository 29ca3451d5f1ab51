// The files that make up one schema, and the warnings about them.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "compiler/support/diagnostic.h"
#include "compiler/support/index_vector.h"
#include "runtime/support/fault.h"

namespace hedge::compiler {

struct SourceFile {
  std::string path;  // as the user would write it
  std::string bytes;
  bool on_disk = true;
  bool is_url = false;  // SourceOptions::fetch supplied it, and `path` is a URL
};

// How a schema or a document names a file. Either identifier may be empty.
struct FileReference {
  std::string_view public_id;
  std::string_view uri;
  std::string_view base = {};  // the path of the file that holds the reference
};

inline constexpr std::uint32_t default_max_nesting = 2000;

struct SourceOptions {
  using Map = std::function<std::optional<std::string>(const FileReference& reference)>;
  using Fetch = std::function<std::optional<std::string>(const std::string& path_or_url)>;

  // Of elements in a schema file, of groups and patterns, and of files that include each other.
  std::uint32_t max_nesting = default_max_nesting;
  // The catalogs: the local path for a reference, if they have one.
  Map map = {};
  // The bytes of a file that the caller holds in memory. It is asked before the file system.
  Fetch fetch = {};
  // A document named the schema, so messages must not quote files that are no part of it.
  bool is_named_by_document = false;
  // Patterns may escape any punctuation, as in Java: see compiler/source/java_escapes.h.
  bool java_escapes = false;
};

// Why a schema could not use the file at `path`, or nothing if it could.
std::optional<std::string> why_unreadable(const std::string& path);

class Sources {
 public:
  explicit Sources(SourceOptions options = {});

  // A file has one id, however it is named. The exception is a link in another folder, from where
  // the file's references lead to other files.
  llvm::Expected<FileId> open(const std::string& path);
  // Follows a URI reference, by the catalogs or else from the file of `from`. The error says why
  // there is no file, and for a URL which catalog line would map it.
  llvm::Expected<FileId> open_reference(Location from, std::string_view reference);
  // The path or URL that open_reference would open. The file is not read, and may not exist.
  llvm::Expected<std::string> locate(Location from, std::string_view reference);
  // A file that is open already, or that the caller holds in memory.
  std::optional<FileId> find_in_memory(const std::string& path_or_url);
  // The catalogs' answer alone.
  std::optional<std::string> look_up(const FileReference& reference) const;
  // A file that is in memory. References to `path` find it.
  FileId add(std::string path, std::string bytes);

  // The reference stays good while files are added.
  const SourceFile& operator[](FileId file) const { return files_[index_of(file)]; }
  IdRange<FileId> files() const { return IdRange<FileId>(files_.size()); }
  // Each path that has led to a file.
  const std::map<std::string, FileId>& paths() const { return by_path_; }
  // Paths that were tried in vain, each with the reason. The schema may change if the reason does.
  const std::map<std::string, std::string>& unread() const { return unread_; }
  const SourceOptions& options() const { return options_; }

  void warn(Diagnostic warning) { warnings_.push_back(std::move(warning)); }
  // Takes back all but the first `count`, for a front end that starts again.
  void keep_warnings(std::size_t count) { warnings_.resize(count); }
  const std::vector<Diagnostic>& warnings() const { return warnings_; }

 private:
  // The user may name a pipe, but a file only a regular file.
  enum class NamedBy : std::uint8_t { user, file };

  llvm::Expected<FileId> open_file(const std::string& path, Location from, NamedBy named_by);
  // Whether the references that `file` has followed would lead to the same files from `path`.
  bool means_the_same_at(FileId file, const std::string& path);
  // The first of the paths at which there is something.
  std::optional<std::string> first_existing(const std::vector<std::string>& paths);

  SourceOptions options_;
  std::deque<SourceFile> files_;
  std::map<std::string, FileId> by_path_;
  std::map<std::pair<std::uint64_t, std::uint64_t>, FileId> by_identity_;  // device and inode
  std::map<std::string, std::string> unread_;
  std::map<FileId, std::map<std::string, std::string>> followed_;  // local references, to paths
  std::vector<Diagnostic> warnings_;
};

inline Location location_of(FileId file, Position position) {
  return {file, static_cast<std::uint32_t>(position.line),
          static_cast<std::uint32_t>(position.column)};
}

// A file's text as UTF-8 with line feeds, for the languages that are not XML.
llvm::Expected<std::string> read_text(const Sources& sources, FileId file);

}  // namespace hedge::compiler
