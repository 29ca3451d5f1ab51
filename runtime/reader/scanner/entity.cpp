#include "runtime/reader/scanner/entity.h"

#include <cstring>

namespace hedge {

void EntityTable::clear() {
  arena_.clear();
  entities_.clear();
  index_.clear();
  files_.clear();
  file_index_.clear();
  has_outside_declarations_ = is_partial_ = false;
  is_reusable_ = true;
}

Entity* EntityTable::find(std::string_view name, bool is_parameter) const {
  const std::uint32_t found = index_.find(index_.hash(name), [&](std::uint32_t i) {
    return entities_[i]->is_parameter == is_parameter && entities_[i]->name == name;
  });
  return found == NameIndex::absent ? nullptr : entities_[found];
}

bool EntityTable::add(Entity entity) {
  auto* const stored = static_cast<Entity*>(arena_.allocate(sizeof(Entity)));
  if (stored == nullptr || !keep(entity.name) || !keep(entity.text)) return false;
  if (entity.is_external && !(keep(entity.public_id) && keep(entity.system_id) &&
                              keep(entity.base) && keep(entity.notation))) {
    return false;
  }
  std::memcpy(stored, &entity, sizeof entity);
  return entities_.push(stored) && index_.add(index_.hash(entity.name));
}

bool EntityTable::has_file(const FileStamp& stamp) const {
  const auto is_same = [&](std::uint32_t i) { return files_[i].stamp == stamp; };
  return file_index_.find(file_index_.hash("file", stamp.inode), is_same) != NameIndex::absent;
}

bool EntityTable::add_file(const DtdFile& file) {
  return files_.push(file) && file_index_.add(file_index_.hash("file", file.stamp.inode));
}

}  // namespace hedge
