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

#include "compiler/load/notice.h"

namespace hedge::compiler {

// In the order in which they are asked.
struct CatalogFiles {
  std::vector<std::string> required = {};  // paths; one that cannot be read is an error
  std::vector<std::string> optional = {};  // URI references, as XML_CATALOG_FILES lists them
  std::string system = {};                 // a path; it need not exist
};

// Those of the machine. `listed` is the value of XML_CATALOG_FILES, or null.
CatalogFiles system_catalogs(const char* listed);

class Catalogs {
 public:
  // Any but a required catalog that cannot be read gets a warning in `sink`, which may be empty.
  static llvm::Expected<std::shared_ptr<Catalogs>> open(const CatalogFiles& files, NoticeSink sink);

  // The user's catalogs have the first word. The system's is asked only for a file that is not
  // there.
  std::optional<std::string> resolve(const FileReference& reference);
  // Those that have been read so far.
  std::vector<std::string> files();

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
    std::multimap<std::string, Entry> exact;  // by key, and then in the order of the file
    std::vector<Entry> partial;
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

  NoticeSink sink_;
  std::string system_;
  std::vector<std::string> own_;  // the user's
  std::mutex mutex_;
  std::map<std::string, Catalog> loaded_;
};

}  // namespace hedge::compiler
