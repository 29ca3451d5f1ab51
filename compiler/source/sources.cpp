#include "compiler/source/sources.h"

#include <fcntl.h>
#include <llvm/ADT/ScopeExit.h>
#include <llvm/Support/FileSystem.h>
#include <unistd.h>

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

// What a local reference may mean, with the standard's reading first.
std::vector<std::string> readings_of(std::string_view uri, std::string_view base) {
  const std::string_view without_fragment = uri.substr(0, uri.find('#'));
  std::vector<std::string> paths = {local_path(without_fragment, base),
                                    local_path(as_uri(uri), base),
                                    local_path(uri.substr(0, uri.find_first_of("?#")), base)};
  // In a URI '..' undoes the segment before it. If that is a link, the file system goes elsewhere,
  // and so would the same reference if the schema had been named by its real path.
  if (uri.starts_with("../")) {
    paths.push_back(std::string(base.substr(0, base.rfind('/') + 1)) +
                    unescape_uri(without_fragment));
  }
  return paths;
}

llvm::Error refuse_url(Location from, const std::string& url) {
  return error_at(from,
                  "cannot read '{0}': the network is never used; map it to a local file in a "
                  "{1} with <uri name=\"{0}\" uri=\"FILE\"/>",
                  url, setting("catalog"));
}

}  // namespace

std::optional<std::string> why_unreadable(const std::string& path) {
  fs::file_status status;
  if (const std::error_code error = fs::status(path, status)) return error.message();
  if (!fs::is_regular_file(status)) return "it is not a regular file";
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (descriptor < 0) return llvm::errnoAsErrorCode().message();
  ::close(descriptor);
  return std::nullopt;
}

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
  const auto cannot_read = [&](const std::string& why) {
    unread_[path] = why;
    return error_at(from, "cannot read '{0}': {1}", path, why);
  };
  fs::file_status status;
  if (const std::error_code error = fs::status(path, status)) return cannot_read(error.message());
  const std::pair identity(status.getUniqueID().getDevice(), status.getUniqueID().getFile());
  if (const auto known = by_identity_.find(identity);
      known != by_identity_.end() && means_the_same_at(known->second, path)) {
    return by_path_[path] = known->second;
  }
  if (named_by == NamedBy::file && !fs::is_regular_file(status)) {
    return cannot_read("it is not a regular file");
  }
  llvm::Expected<std::string> bytes = read_file(path);
  if (!bytes) return cannot_read(llvm::toString(bytes.takeError()));
  const FileId file = add(path, std::move(*bytes));
  files_.back().on_disk = true;
  by_identity_.try_emplace(identity, file);
  return file;
}

bool Sources::means_the_same_at(FileId file, const std::string& path) {
  for (const auto& [uri, target] : followed_[file]) {
    const std::optional<std::string> other = first_existing(readings_of(uri, path));
    if (!other || *other == target) continue;
    if (!fs::equivalent(*other, target)) return false;
    if (const auto open = by_path_.find(target); open != by_path_.end()) {
      by_path_.try_emplace(*other, open->second);
    }
  }
  return true;
}

std::optional<std::string> Sources::first_existing(const std::vector<std::string>& paths) {
  for (const std::string& path : paths) {
    if (unread_.contains(path) && !fs::exists(path)) continue;
    if (find_in_memory(path)) return path;
    fs::file_status status;
    const std::error_code error = fs::status(path, status);
    if (!error) return path;
    unread_[path] = error.message();
  }
  return std::nullopt;
}

llvm::Expected<std::string> Sources::locate(Location from, std::string_view reference) {
  const SourceFile no_file;
  const SourceFile& holder = from.file == none<FileId> ? no_file : (*this)[from.file];
  const std::string uri = apply_base(trim(reference), holder.is_url ? holder.path : "");
  const std::string_view base = holder.is_url ? std::string_view() : holder.path;
  if (const std::optional<FileId> known = is_remote(uri) ? find_in_memory(uri) : std::nullopt) {
    files_[index_of(*known)].is_url = !(*this)[*known].on_disk;
    return uri;
  }
  if (std::optional<std::string> path = look_up({{}, uri, base})) return std::move(*path);
  if (!is_remote(uri)) {
    const std::vector<std::string> readings = readings_of(uri, base);
    return followed_[from.file][uri] = first_existing(readings).value_or(readings.front());
  }
  // 'v1:2/a.xsd' has the form of a URL, but its author means a folder with a colon in its name.
  if (uri.find("//") == std::string::npos) {
    if (auto path = first_existing(readings_of("./" + uri, base))) return std::move(*path);
  }
  return refuse_url(from, uri);
}

llvm::Expected<FileId> Sources::open_reference(Location from, std::string_view reference) {
  HEDGE_TRY(const std::string path, locate(from, reference));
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
