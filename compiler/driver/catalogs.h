// OASIS XML Catalogs 1.1: local files for public identifiers and URLs.
//
// A catalog is read when a look-up first reaches it, so a schema without URLs pays nothing for the
// system's. Any thread may ask.
#pragma once

#include <llvm/Support/Error.h>

#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/driver/console.h"

namespace hedge::compiler {

class Catalogs {
 public:
  // `given` come first, then XML_CATALOG_FILES, then the system's. One of `given` that cannot be
  // read is an error; any other gets a warning on `console`.
  static llvm::Expected<std::shared_ptr<Catalogs>> open(const std::vector<std::string>& given,
                                                        Console console);

  // Either argument may be empty.
  std::optional<std::string> resolve(std::string_view public_id, std::string_view uri);

  enum class Space : std::uint8_t { public_id, system_id, uri };
  enum class Match : std::uint8_t { exact, rewrite, suffix, delegate };

  struct Entry {
    Space space;
    Match match;
    std::string key;
    std::string target;   // a path, or a URL that is not a file's
    bool prefers_public;  // applies even if there is a system identifier too
  };

  struct Catalog {
    std::vector<Entry> entries;
    std::vector<std::string> next;
  };

 private:
  struct Query {
    std::string public_id;
    std::string uri;
    Space uri_space;
    std::set<std::string> visited = {};
  };

  const Catalog& load(const std::string& path);
  std::optional<std::string> search(const std::vector<std::string>& paths, Query& query);
  std::optional<std::string> search(const Catalog& catalog, Space space, Query& query);

  Console console_;
  std::vector<std::string> own_;  // the user's
  std::mutex mutex_;
  std::map<std::string, Catalog> loaded_;
};

// The path that a URI reference stands for, relative ones starting from the file `base`. Nothing if
// it is a URL of any scheme but file.
std::optional<std::string> local_path(std::string_view reference, std::string_view base);

}  // namespace hedge::compiler
