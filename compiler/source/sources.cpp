#include "compiler/source/sources.h"

#include <llvm/ADT/ScopeExit.h>
#include <llvm/Support/FileSystem.h>

#include <algorithm>
#include <utility>

#include "runtime/reader/encoding/decoder.h"
#include "runtime/reader/scanner/files.h"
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

std::string local_path(std::string_view reference, std::string_view base) {
  Buffer<char> local_base;
  Buffer<char> path;
  const bool has_scheme = base.starts_with("file:");
  if ((has_scheme && !resolve_reference(base, "", local_base)) ||
      !resolve_reference(reference, has_scheme ? local_base.view() : base, path)) {
    llvm::report_bad_alloc_error("resolving a path");
  }
  return std::string(path.view());
}

// A relative reference under a remote base is remote too.
std::string absolute_url(std::string_view reference, std::string_view base) {
  if (is_remote(reference) || !is_remote(base) || reference.starts_with("file:")) {
    return std::string(reference);
  }
  const std::size_t host = base.find("//");
  const std::size_t root = host == std::string_view::npos ? host : base.find('/', host + 2);
  if (root == std::string_view::npos) return std::string(base) + local_path(reference, "/");
  return std::string(base.substr(0, root)) + local_path(reference, base.substr(root));
}

}  // namespace

Sources::Sources(SourceOptions options) : options_(std::move(options)) {}

llvm::Expected<FileId> Sources::open(const std::string& path) {
  return open_file(path, {}, Namer::user);
}

void Sources::note_missing(const std::string& path) {
  if (std::ranges::find(missing_, path) == missing_.end()) missing_.push_back(path);
}

llvm::Expected<FileId> Sources::open_file(const std::string& path, Location from, Namer namer) {
  if (const auto known = by_path_.find(path); known != by_path_.end()) return known->second;
  fs::file_status status;
  if (const std::error_code error = fs::status(path, status)) {
    note_missing(path);
    return error_at(from, "cannot read '{0}': {1}", path, error.message());
  }
  const std::pair identity(status.getUniqueID().getDevice(), status.getUniqueID().getFile());
  if (const auto known = by_identity_.find(identity); known != by_identity_.end()) {
    return by_path_[path] = known->second;
  }
  if (namer == Namer::file && !fs::is_regular_file(status)) {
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

llvm::Expected<FileId> Sources::open_reference(Location from, std::string_view reference,
                                               std::string_view base) {
  reference = trim(reference);
  if (base.empty() && from.file != none<FileId>) base = (*this)[from.file].path;
  const std::string url = absolute_url(reference, base);
  if (const auto known = by_path_.find(url); known != by_path_.end() && is_remote(url)) {
    return known->second;
  }
  if (options_.map) {
    if (const std::optional<std::string> path = options_.map({}, url)) {
      return open_file(*path, from, Namer::file);
    }
  }
  if (is_remote(url)) {
    return error_at(from,
                    "cannot read '{0}': the network is never used; map it to a local file in a "
                    "--catalog with <uri name=\"{0}\" uri=\"FILE\"/>",
                    url);
  }
  std::string path = local_path(reference.substr(0, reference.find('#')), base);
  if (!by_path_.contains(path) && !fs::exists(path)) {
    if (std::string plain = local_path(as_uri(reference), base); fs::exists(plain)) {
      note_missing(path);
      path = std::move(plain);
    }
  }
  return open_file(path, from, Namer::file);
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
