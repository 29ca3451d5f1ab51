// A schema's entry in the cache: the result, and all that was looked at to get it.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/load/notice.h"
#include "compiler/source/sources.h"

namespace hedge::compiler {

struct CachedSchema {
  struct File {
    std::string path;
    std::string digest;   // empty if the file could not be read
    std::string problem;  // and then why
  };

  // Another path that led to one of the files.
  struct Alias {
    std::string path;
    std::string file;
  };

  struct LookUp {
    std::string public_id;
    std::string uri;
    std::string base;
    std::string answer;  // empty if there was none
  };

  // The same options, with the catalogs' answers noted here.
  SourceOptions recording(SourceOptions options);
  // False if the schema cannot be read again, as from a pipe.
  [[nodiscard]] bool record_files(const Sources& sources);
  // Whether reading the schema now would meet the same files and the same answers.
  bool is_current(const SourceOptions& options) const;

  std::string encode() const;
  static std::optional<CachedSchema> decode(std::string_view bytes);

  std::vector<File> files;
  std::vector<Alias> aliases;
  std::vector<LookUp> look_ups;
  std::vector<Notice> warnings;
  std::string tables;
};

}  // namespace hedge::compiler
