// Finds and opens entities, reads the external ones, and bounds what they expand to.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "runtime/reader/encoding/decoder.h"
#include "runtime/reader/scanner/cursor.h"
#include "runtime/reader/scanner/entity.h"
#include "runtime/reader/scanner/faults.h"
#include "runtime/support/buffer.h"

namespace hedge {

// Each function that returns false or null has reported why, unless it says otherwise.
class Entities {
 public:
  Entities(Cursor& cursor, Faults& faults, const DocumentInfo& info)
      : cursor_(cursor), faults_(faults), info_(info) {}
  void reset();

  // The declarations of the document's own DTD, and those of the DTD that is the schema, which
  // stand in for its external subset. Either may be null.
  void use_tables(EntityTable* own, EntityTable* schema) {
    own_ = own;
    schema_ = schema;
  }
  // Null, with a fault or a warning, unless it is declared and may be referred to.
  Entity* find_general(std::string_view name, const char* at);
  bool is_unparsed(std::string_view name) const;
  // Returns the entity's text, which is the current one until Cursor::leave().
  const char* enter(Entity& entity, const char* reference, const char* resume, std::size_t nesting);

  // Counts bytes that the document does not hold itself.
  [[nodiscard]] bool count_expansion(std::uint64_t size, const char* at);
  void count_as_input(std::uint64_t size) { file_bytes_ += size; }
  // What a DTD took does not count against the document, which may find that DTD in the cache.
  void restart_expansion();

  // Leaves a zero byte after the path. False, without a fault, if it is a URL that nothing maps.
  bool find_file(const Entity& entity, Buffer<char>& path);
  [[nodiscard]] bool load(Entity& entity, const char* at);
  bool declares_version_1_1(std::string_view bytes);
  [[nodiscard]] bool load_bytes(Entity& entity, std::string_view path, std::string_view bytes);

 private:
  void report_undeclared(std::string_view name, const char* at, bool is_allowed);
  bool count_file(const Entity& entity, const FileStamp& stamp, std::size_t size);
  bool fail_to_load(const Entity& entity, const char* at, std::string_view reason);

  Cursor& cursor_;
  Faults& faults_;
  const DocumentInfo& info_;
  EntityTable* own_ = nullptr;
  EntityTable* schema_ = nullptr;
  std::uint64_t expanded_ = 0;
  std::uint64_t file_bytes_ = 0;
  Decoder decoder_;
  Buffer<char> path_;
  Buffer<char> bytes_;
  Buffer<char> text_;
};

}  // namespace hedge
