#include "compiler/source/sources.h"

#include <llvm/ADT/ScopeExit.h>
#include <llvm/Support/FileSystem.h>

#include <utility>

#include "compiler/source/uri.h"
#include "compiler/support/setting.h"
#include "runtime/reader/encoding/decoder.h"
#include "runtime/reader/text/lines.h"
#include "runtime/support/characters.h"
#include "runtime/support/utf8.h"

namespace hedge::compiler {
namespace {

namespace fs = llvm::sys::fs;

// Positions in a schema are 32 bits wide.
constexpr std::size_t largest_file = std::size_t{1} << 30;

// The user may name a pipe, so the size is not asked for.
llvm::Expected<std::string> read_file(const std::string& path) {
  HEDGE_TRY(fs::file_t file, fs::openNativeFileForRead(path));
  const auto close = llvm::make_scope_exit([&file] { (void)fs::closeFile(file); });
  std::string bytes;
  char chunk[64 << 10];
  while (bytes.size() <= largest_file) {
    HEDGE_TRY(const std::size_t size, fs::readNativeFile(file, chunk));
    if (size == 0) return bytes;
    bytes.append(chunk, size);
  }
  return llvm::errorCodeToError(std::make_error_code(std::errc::file_too_large));
}

// Some authors write paths, not URIs: with Windows's slashes, or with a `%` that is no escape.
std::string as_uri(std::string_view path) {
  std::string uri;
  for (const char c : path) uri += c == '%' ? "%25" : std::string(1, c == '\\' ? '/' : c);
  return uri;
}

}  // namespace

Sources::Sources(SourceOptions options) : options_(std::move(options)) {}

llvm::Expected<FileId> Sources::open(const std::string& path) {
  return open_file(path, {}, NamedBy::user);
}

std::optional<std::string> Sources::look_up(const FileReference& reference) const {
  return options_.map ? options_.map(reference) : std::nullopt;
}

std::optional<FileId> Sources::find_in_memory(const std::string& path_or_url) {
  if (const auto known = by_path_.find(path_or_url); known != by_path_.end()) return known->second;
  std::optional<std::string> bytes = options_.fetch ? options_.fetch(path_or_url) : std::nullopt;
  if (!bytes) return std::nullopt;
  return add(path_or_url, std::move(*bytes));
}

llvm::Expected<FileId> Sources::open_file(const std::string& path, Location from,
                                          NamedBy named_by) {
  if (const std::optional<FileId> known = find_in_memory(path)) return *known;
  fs::file_status status;
  if (const std::error_code error = fs::status(path, status)) {
    missing_.insert(path);
    return error_at(from, "cannot read '{0}': {1}", path, error.message());
  }
  const std::pair identity(status.getUniqueID().getDevice(), status.getUniqueID().getFile());
  if (const auto known = by_identity_.find(identity); known != by_identity_.end()) {
    return by_path_[path] = known->second;
  }
  if (named_by == NamedBy::file && !fs::is_regular_file(status)) {
    return error_at(from, "cannot read '{0}': it is not a regular file", path);
  }
  llvm::Expected<std::string> bytes = read_file(path);
  if (!bytes) {
    return error_at(from, "cannot read '{0}': {1}", path, llvm::toString(bytes.takeError()));
  }
  const FileId file = add(path, std::move(*bytes));
  files_.back().on_disk = true;
  return by_identity_[identity] = file;
}

llvm::Expected<FileId> Sources::open_reference(Location from, std::string_view reference) {
  const SourceFile no_file;
  const SourceFile& holder = from.file == none<FileId> ? no_file : (*this)[from.file];
  const std::string uri = apply_base(trim(reference), holder.is_url ? holder.path : "");
  const std::string_view base = holder.is_url ? std::string_view() : holder.path;
  if (const std::optional<FileId> known = is_remote(uri) ? find_in_memory(uri) : std::nullopt) {
    files_[index_of(*known)].is_url = !(*this)[*known].on_disk;
    return *known;
  }
  if (const std::optional<std::string> path = look_up({{}, uri, base})) {
    return open_file(*path, from, NamedBy::file);
  }
  if (is_remote(uri)) {
    return error_at(from,
                    "cannot read '{0}': the network is never used; map it to a local file in a "
                    "{1} with <uri name=\"{0}\" uri=\"FILE\"/>",
                    uri, setting("catalog"));
  }
  std::string path = local_path(uri.substr(0, uri.find('#')), base);
  if (!by_path_.contains(path) && !fs::exists(path)) {
    if (std::string plain = local_path(as_uri(uri), base); fs::exists(plain)) {
      missing_.insert(path);
      path = std::move(plain);
    }
  }
  return open_file(path, from, NamedBy::file);
}

FileId Sources::add(std::string path, std::string bytes) {
  const auto file = static_cast<FileId>(files_.size());
  by_path_[path] = file;
  files_.push_back({std::move(path), std::move(bytes), false});
  return file;
}

llvm::Expected<std::string> read_text(const Sources& sources, FileId file) {
  const std::string& bytes = sources[file].bytes;
  Decoder decoder;
  const Decoder::Outcome outcome = decoder.detect(bytes, true, EntityKind::document);
  if (outcome == Decoder::Outcome::refused) {
    return error_at({file, 1, 1}, "{0}", decoder.fault().message);
  }
  Buffer<char> text;
  if (outcome != Decoder::Outcome::detected || !decoder.convert_whole(bytes, text)) {
    llvm::report_bad_alloc_error("decoding a schema");
  }
  for (std::string_view rest = text.view(); !rest.empty();) {
    const Decoded next = decode_utf8(rest);
    if (next.code == 0) {
      const Position at = advance({1, 1}, {text.data(), rest.data()});
      return error_at(location_of(file, at),
                      "the bytes here are not text in {0}; save the file as UTF-8", decoder.name());
    }
    rest.remove_prefix(next.size);
  }
  return std::string(text.view());
}

}  // namespace hedge::compiler
