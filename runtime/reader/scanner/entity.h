// The entities that a DTD declares, and the files that they were read from.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/reader/scanner/files.h"
#include "runtime/reader/text/arena.h"
#include "runtime/reader/text/name_index.h"
#include "runtime/support/buffer.h"
#include "runtime/support/fault.h"

namespace hedge {

struct Place {
  std::string_view file;  // empty for the document
  Position position;
  std::uint64_t offset = UINT64_MAX;  // in the document
};

// What is declared in the external subset or in a parameter entity is declared outside the
// document, and a standalone document may not rely on it.
struct Entity {
  std::string_view name = {};  // empty for the external subset
  std::string_view text = {};  // of an external entity, once it is loaded
  std::string_view public_id = {};
  std::string_view system_id = {};
  std::string_view base = {};      // the file that declares it
  std::string_view notation = {};  // if it is unparsed
  Place place = {};
  bool is_parameter = false;
  bool is_external = false;
  bool is_declared_outside = false;
  bool holds_file_text = false;  // its text or its identifiers may be another file's content

  std::string_view path = {};      // once it is loaded
  std::string_view encoding = {};  // once it is loaded
  Position text_start = {1, 1};    // after its text declaration
  bool is_open = false;
  bool was_used = false;
};

struct DtdFile {
  std::string_view path;
  FileStamp stamp;
};

// What adds to it copies the texts that it is given, and returns false if memory runs out.
class EntityTable {
 public:
  void clear();

  std::span<const Entity* const> all() const { return entities_.span(); }
  // Null if it is not declared.
  Entity* find(std::string_view name, bool is_parameter) const;
  [[nodiscard]] bool add(Entity entity);
  // Points `text` at a copy that lasts as long as the entities.
  [[nodiscard]] bool keep(std::string_view& text) { return arena_.keep(text); }

  // Each file once, under however many names it was read.
  std::span<const DtdFile> files() const { return files_.span(); }
  bool has_file(const FileStamp& stamp) const;
  [[nodiscard]] bool add_file(const DtdFile& file);

  // Whether the DTD has an external subset or refers to a parameter entity. A document that is not
  // standalone then stays well-formed if it refers to an undeclared entity.
  bool has_outside_declarations() const { return has_outside_declarations_; }
  void note_outside_declarations() { has_outside_declarations_ = true; }
  // Whether some of the DTD was not read.
  bool is_partial() const { return is_partial_; }
  void note_partial() { is_partial_ = true; }
  // False once it may hold the text of an external general entity, which is for one document only.
  bool is_reusable() const { return is_reusable_; }
  void forbid_reuse() { is_reusable_ = false; }

 private:
  Arena arena_;
  Buffer<Entity*> entities_;
  NameIndex index_;
  Buffer<DtdFile> files_;
  NameIndex file_index_;
  bool has_outside_declarations_ = false;
  bool is_partial_ = false;
  bool is_reusable_ = true;
};

}  // namespace hedge
