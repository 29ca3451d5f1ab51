// The files that make up one schema, and the warnings about them.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/support/diagnostic.h"
#include "compiler/support/index_vector.h"

namespace hedge::compiler {

struct SourceFile {
  std::string path;  // as the user would write it
  std::string bytes;
  bool on_disk = true;
};

struct SourceOptions {
  // Of elements in a schema file, of groups and patterns, and of files that include each other.
  std::uint32_t max_nesting = 2000;
  // The catalogs: a local path for a public identifier or a URI, either of which may be empty.
  std::function<std::optional<std::string>(std::string_view public_id, std::string_view uri)> map;
};

class Sources {
 public:
  explicit Sources(SourceOptions options = {});

  // A file has one id, however it is named.
  llvm::Expected<FileId> open(const std::string& path);
  // Follows a URI reference, by the catalogs or else from `base`, which defaults to the file of
  // `from`. The error says why there is no file, and for a URL which catalog line would map it.
  llvm::Expected<FileId> open_reference(Location from, std::string_view reference,
                                        std::string_view base = {});
  // A file that is in memory. References to `path` find it.
  FileId add(std::string path, std::string bytes);

  const SourceFile& operator[](FileId file) const;
  IdRange<FileId> files() const;
  // Paths that were tried and not found: the schema may change if one appears.
  const std::vector<std::string>& missing() const;
  const SourceOptions& options() const;

  void warn(Diagnostic warning);
  const std::vector<Diagnostic>& warnings() const;
};

// A file's text as UTF-8 with line feeds, for the languages that are not XML.
llvm::Expected<std::string> read_text(const Sources& sources, FileId file);

}  // namespace hedge::compiler
