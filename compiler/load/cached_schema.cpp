#include "compiler/load/cached_schema.h"

#include <llvm/Support/FileSystem.h>

#include <algorithm>
#include <cstring>

#include "compiler/load/cache.h"

namespace hedge::compiler {
namespace {

// The layout of an entry, once for both directions.
template <class Coder, class Schema>
void code_fields(Coder& code, Schema& schema) {
  const auto each = [&](auto&... fields) { (code(fields), ...); };
  code.count(schema.files);
  for (auto& file : schema.files) each(file.path, file.digest, file.problem);
  code.count(schema.aliases);
  for (auto& alias : schema.aliases) each(alias.path, alias.file);
  code.count(schema.look_ups);
  for (auto& look_up : schema.look_ups)
    each(look_up.public_id, look_up.uri, look_up.base, look_up.answer);
  code.count(schema.warnings);
  for (auto& notice : schema.warnings) {
    each(notice.tone, notice.message, notice.file, notice.line, notice.column, notice.excerpt,
         notice.excerpt_column);
  }
  code(schema.tables);
}

struct Encoder {
  template <class Plain>
  void operator()(const Plain& value) {
    bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
  }
  void operator()(const std::string& text) {
    count(text);
    bytes += text;
  }
  void count(const auto& items) { (*this)(items.size()); }

  std::string bytes;
};

struct Decoder {
  template <class Plain>
  void operator()(Plain& value) {
    take(&value, sizeof value);
  }
  void operator()(std::string& text) {
    count(text);
    take(text.data(), text.size());
  }
  void count(auto& items) {
    std::size_t size = 0;
    (*this)(size);
    is_whole = is_whole && size <= rest.size();
    if (is_whole) items.resize(size);
  }
  void take(void* target, std::size_t size) {
    is_whole = is_whole && size <= rest.size();
    if (!is_whole) return;
    std::memcpy(target, rest.data(), size);
    rest.remove_prefix(size);
  }

  std::string_view rest;
  bool is_whole = true;
};

bool is_unchanged(const CachedSchema::File& file) {
  if (file.digest.empty()) return why_unreadable(file.path) == file.problem;
  const std::optional<std::string> bytes = read_regular_file(file.path);
  return bytes && digest_of(*bytes) == file.digest;
}

bool is_same_file(const CachedSchema::Alias& alias) {
  return llvm::sys::fs::equivalent(alias.path, alias.file);
}

}  // namespace

SourceOptions CachedSchema::recording(SourceOptions options) {
  options.map = [this, map = std::move(options.map)](const FileReference& reference) {
    std::optional<std::string> answer = map(reference);
    look_ups.push_back({std::string(reference.public_id), std::string(reference.uri),
                        std::string(reference.base), answer.value_or("")});
    return answer;
  };
  return options;
}

bool CachedSchema::record_files(const Sources& sources) {
  for (const auto& [path, id] : sources.paths()) {
    const SourceFile& file = sources[id];
    if (!file.on_disk) continue;
    if (!llvm::sys::fs::is_regular_file(path)) return false;
    if (path == file.path) {
      files.push_back({path, digest_of(file.bytes), ""});
    } else {
      aliases.push_back({path, file.path});
    }
  }
  for (const auto& [path, problem] : sources.unread()) files.push_back({path, "", problem});
  return true;
}

bool CachedSchema::is_current(const SourceOptions& options) const {
  return std::ranges::all_of(files, is_unchanged) && std::ranges::all_of(aliases, is_same_file) &&
         std::ranges::all_of(look_ups, [&](const LookUp& look_up) {
           return options.map({look_up.public_id, look_up.uri, look_up.base}).value_or("") ==
                  look_up.answer;
         });
}

std::string CachedSchema::encode() const {
  Encoder encoder;
  code_fields(encoder, *this);
  return std::move(encoder.bytes);
}

std::optional<CachedSchema> CachedSchema::decode(std::string_view bytes) {
  Decoder decoder{bytes};
  CachedSchema schema;
  code_fields(decoder, schema);
  if (!decoder.is_whole || !decoder.rest.empty()) return std::nullopt;
  return schema;
}

}  // namespace hedge::compiler
