#include "compiler/load/catalogs.h"

#include <llvm/ADT/SmallVector.h>
#include <llvm/ADT/StringExtras.h>
#include <unistd.h>

#include <algorithm>

#include "compiler/source/uri.h"
#include "compiler/source/xml_document.h"
#include "runtime/support/characters.h"

namespace hedge::compiler {
namespace {

using Space = Catalogs::Space;
using Match = Catalogs::Match;

constexpr std::string_view catalog_namespace = "urn:oasis:names:tc:entity:xmlns:xml:catalog";

struct EntryKind {
  std::string_view element;
  Space space;
  Match match;
  std::string_view key;
  std::string_view target;
};

constexpr EntryKind entry_kinds[] = {
    {"public", Space::public_id, Match::exact, "publicId", "uri"},
    {"delegatePublic", Space::public_id, Match::delegate, "publicIdStartString", "catalog"},
    {"system", Space::system_id, Match::exact, "systemId", "uri"},
    {"rewriteSystem", Space::system_id, Match::rewrite, "systemIdStartString", "rewritePrefix"},
    {"systemSuffix", Space::system_id, Match::suffix, "systemIdSuffix", "uri"},
    {"delegateSystem", Space::system_id, Match::delegate, "systemIdStartString", "catalog"},
    {"uri", Space::uri, Match::exact, "name", "uri"},
    {"rewriteURI", Space::uri, Match::rewrite, "uriStartString", "rewritePrefix"},
    {"uriSuffix", Space::uri, Match::suffix, "uriSuffix", "uri"},
    {"delegateURI", Space::uri, Match::delegate, "uriStartString", "catalog"},
};

std::vector<std::string> words_of(llvm::StringRef text) {
  llvm::SmallVector<llvm::StringRef> words;
  llvm::SplitString(text, words);
  return {words.begin(), words.end()};
}

std::string normalize(Space space, std::string_view key) {
  return space == Space::public_id ? llvm::join(words_of(key), " ") : unescape_uri(trim(key));
}

// RFC 3151 writes a public identifier as a URN.
std::optional<std::string> unwrap_public_id(llvm::StringRef urn) {
  if (!urn.consume_front_insensitive("urn:publicid:")) return std::nullopt;
  std::string id;
  for (const char c : urn) {
    id += c == '+' ? " " : c == ':' ? "//" : c == ';' ? "::" : std::string(1, c);
  }
  return unescape_uri(id);
}

// `base` and the result are each a URL that is not a file's, or else a path that cannot be taken
// for such a URL.
std::string absolute(std::string_view reference, std::string_view base) {
  if (is_remote(reference)) return std::string(reference);
  if (is_remote(base) && scheme_of(reference).empty()) return apply_base(reference, base);
  const std::string path = local_path(reference.empty() ? "." : reference, base);
  return path.empty() || !scheme_of(path).empty() ? "./" + path : path;
}

bool names_existing_file(const FileReference& reference) {
  return !reference.uri.empty() && !is_remote(reference.uri) &&
         ::access(local_path(reference.uri, reference.base).c_str(), F_OK) == 0;
}

llvm::Error read_entries(XmlElement element, std::string base, bool prefers_public,
                         Catalogs::Catalog& catalog) {
  if (element.uri() != catalog_namespace) return llvm::Error::success();
  if (const auto own = element.attribute("base", xml_namespace)) base = absolute(*own, base);
  if (const auto prefer = element.attribute("prefer")) prefers_public = *prefer == "public";
  const auto required = [&](std::string_view name) -> llvm::Expected<std::string_view> {
    if (const auto value = element.attribute(name)) return *value;
    return error_at(element.location(), "'{0}' needs the attribute '{1}'", element.local(), name);
  };

  const std::string_view name = element.local();
  if (name == "catalog" || name == "group") {
    for (const XmlElement child : element.children()) {
      HEDGE_CHECK(read_entries(child, base, prefers_public, catalog));
    }
  } else if (name == "nextCatalog") {
    HEDGE_TRY(const std::string_view next, required("catalog"));
    catalog.next.push_back(absolute(trim(next), base));
  } else if (const auto* kind = std::ranges::find(entry_kinds, name, &EntryKind::element);
             kind != std::end(entry_kinds)) {
    HEDGE_TRY(const std::string_view key, required(kind->key));
    HEDGE_TRY(const std::string_view target, required(kind->target));
    Catalogs::Entry entry{kind->space, kind->match, normalize(kind->space, key),
                          absolute(trim(target), base), prefers_public};
    if (entry.match == Match::exact) {
      catalog.exact.emplace(entry.key, entry);
    } else {
      catalog.partial.push_back(std::move(entry));
    }
  }
  return llvm::Error::success();
}

llvm::Expected<Catalogs::Catalog> read_catalog(Sources& sources, const std::string& path) {
  HEDGE_TRY(const FileId file, sources.open(path));
  HEDGE_TRY(const auto document, read_xml(sources, file));
  const XmlElement root = document->root();
  if (root.uri() != catalog_namespace || root.local() != "catalog") {
    return error_at(root.location(), "the root of a catalog is 'catalog' in the namespace '{0}'",
                    catalog_namespace);
  }
  Catalogs::Catalog catalog;
  HEDGE_CHECK(read_entries(root, scheme_of(path).empty() ? path : "./" + path, true, catalog));
  return catalog;
}

bool matches_part(const Catalogs::Entry& entry, std::string_view key) {
  return entry.match == Match::suffix ? key.ends_with(entry.key) : key.starts_with(entry.key);
}

}  // namespace

CatalogFiles system_catalogs(const char* listed) {
  return {.optional = words_of(listed == nullptr ? "" : listed), .system = "/etc/xml/catalog"};
}

llvm::Expected<std::shared_ptr<Catalogs>> Catalogs::open(const CatalogFiles& files,
                                                         NoticeSink sink) {
  auto catalogs = std::make_shared<Catalogs>();
  catalogs->sink_ = std::move(sink);
  catalogs->system_ = files.system;
  for (const std::string& path : files.required) {
    Sources sources;
    llvm::Expected<Catalog> catalog = read_catalog(sources, path);
    if (!catalog) {
      return llvm::make_error<LoadError>(
          LoadError::Cause::unavailable,
          notices_of(sources, diagnostics_of(catalog.takeError()), Tone::error));
    }
    catalogs->own_.push_back(path);
    catalogs->loaded_[path] = std::move(*catalog);
  }
  for (const std::string& uri : files.optional) catalogs->own_.push_back(absolute(uri, ""));
  return catalogs;
}

const Catalogs::Catalog& Catalogs::load(const std::string& path) {
  const auto [entry, is_new] = loaded_.try_emplace(path);
  if (!is_new || (path == system_ && ::access(path.c_str(), F_OK) != 0)) {
    return entry->second;
  }
  Sources sources;
  if (llvm::Error error = read_catalog(sources, path).moveInto(entry->second)) {
    std::vector<Diagnostic> faults = diagnostics_of(std::move(error));
    for (Diagnostic& fault : faults) fault.message += "; this catalog is not used";
    if (sink_) sink_(notices_of(sources, faults, Tone::warning));
  }
  return entry->second;
}

std::optional<std::string> Catalogs::resolve(const FileReference& reference) {
  std::string_view uri = reference.uri;
  std::string id = unwrap_public_id(reference.public_id).value_or(std::string(reference.public_id));
  if (const std::optional<std::string> wrapped = unwrap_public_id(uri)) {
    if (id.empty()) id = *wrapped;
    uri = {};
  }
  const std::lock_guard lock(mutex_);
  std::vector<std::string> paths = own_;
  if (!system_.empty() && (!id.empty() || is_remote(uri)) && !names_existing_file(reference)) {
    paths.push_back(system_);
  }

  // Catalogs in use map the URLs of schemas now as system identifiers, now as URIs.
  Query external{normalize(Space::public_id, id), unescape_uri(uri), Space::system_id};
  Query plain{"", unescape_uri(uri), Space::uri};
  for (const std::string& path : paths) {
    for (Query* query : {&external, &plain}) {
      std::optional<std::string> found = search({path}, *query);
      if (found && !is_remote(*found)) return found;
    }
  }
  return std::nullopt;
}

std::vector<std::string> Catalogs::files() {
  const std::lock_guard lock(mutex_);
  std::vector<std::string> paths;
  for (const auto& [path, catalog] : loaded_) {
    if (!why_unreadable(path)) paths.push_back(path);
  }
  return paths;
}

std::optional<std::string> Catalogs::search(const std::vector<std::string>& paths, Query& query) {
  for (const std::string& path : paths) {
    // Catalogs that name each other by ever longer paths are cut off too.
    constexpr std::size_t most_catalogs = 200;
    if (query.visited.size() >= most_catalogs || !query.visited.insert(path).second) continue;
    const Catalog& catalog = load(path);
    if (auto found = search(catalog, query.uri_space, query)) return found;
    if (auto found = search(catalog, Space::public_id, query)) return found;
    if (auto found = search(catalog.next, query)) return found;
  }
  return std::nullopt;
}

std::optional<std::string> Catalogs::search(const Catalog& catalog, Space space, Query& query) {
  const std::string& key = space == Space::public_id ? query.public_id : query.uri;
  if (key.empty()) return std::nullopt;
  const auto applies = [&](const Entry& entry) {
    return entry.space == space &&
           (space != Space::public_id || entry.prefers_public || query.uri.empty());
  };
  for (auto [exact, end] = catalog.exact.equal_range(key); exact != end; ++exact) {
    if (applies(exact->second)) return exact->second.target;
  }
  std::vector<const Entry*> found;
  for (const Entry& entry : catalog.partial) {
    if (applies(entry) && matches_part(entry, key)) found.push_back(&entry);
  }
  if (found.empty()) return std::nullopt;
  // By kind, then the longest key, then the first in the file.
  std::ranges::stable_sort(found, {}, [](const Entry* entry) {
    return std::pair(entry->match, SIZE_MAX - entry->key.size());
  });
  const Entry& best = *found.front();
  if (best.match == Match::rewrite) return best.target + key.substr(best.key.size());
  if (best.match != Match::delegate) return best.target;
  std::vector<std::string> delegates;
  for (const Entry* entry : found) delegates.push_back(entry->target);
  return search(delegates, query);
}

}  // namespace hedge::compiler
