// What a reader may read, and how much of it.
#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/support/buffer.h"

namespace hedge {

// Maps the identifiers of an external entity to a local file, as a catalog does.
class EntityResolver {
 public:
  // False leaves the system identifier to be read as a path relative to `base`.
  virtual bool resolve(std::string_view public_id, std::string_view system_id,
                       std::string_view base, Buffer<char>& path) = 0;
  // For a file that is held in memory. False leaves the path to the file system.
  virtual bool supply(std::string_view /*path*/, std::string_view& /*bytes*/) { return false; }

 protected:
  ~EntityResolver() = default;
};

struct ReaderOptions {
  std::uint64_t max_depth = 1'000'000;
  std::uint64_t max_attributes = 100'000;
  std::uint64_t max_token_size = 64 << 20;
  std::uint64_t max_expansion = 100;
  bool external_entities = false;  // general ones, and also the external subset and its modules
  // The document's own DTD is its schema: read the external subset and its modules, and report the
  // validity constraints that only the reader can see.
  bool own_dtd = false;
  // No schema will judge the content. A reference to an entity whose text is unknown, where XML
  // allows one, is then only a warning.
  bool well_formed_only = false;
  // The document is a schema file, for which there is no option to read external entities.
  bool is_schema_file = false;
  // Another document named this one, so what is not markup in it is never quoted.
  bool is_included_file = false;
  // For read_dtd: a document named the DTD, so no message may quote a file that the DTD names.
  bool is_named_by_document = false;
  // The DTD that is the schema, if there is one: its entities and defaults, standing in for the
  // external subset, which is then not read. It is parsed once for all documents.
  std::string_view schema_dtd = {};
  EntityResolver* resolver = nullptr;
};

}  // namespace hedge
