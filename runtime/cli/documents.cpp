#include "runtime/cli/documents.h"

#include <dirent.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "runtime/cli/input/source.h"
#include "runtime/reader/encoding/decoder.h"

namespace hedge::cli {
namespace {

using Origin = Document::Origin;

enum class Kind : std::uint8_t { document, folder, other };

// Links to folders are not followed, which rules out cycles. Pipes and devices might never end.
Kind kind_of(const char* path) {
  struct stat status;
  if (::lstat(path, &status) == 0 && S_ISDIR(status.st_mode)) return Kind::folder;
  return ::stat(path, &status) != 0 || S_ISREG(status.st_mode) ? Kind::document : Kind::other;
}

// A folder's entries, in the order of their names' bytes.
class Listing {
 public:
  struct Entry {
    std::size_t name;
    bool is_surely_regular;
  };

  // Returns 0 or an errno value.
  int read(const char* path) {
    DIR* folder = ::opendir(path);
    if (folder == nullptr) return errno;
    const int failure = read_entries(folder);
    ::closedir(folder);
    std::sort(entries_.begin(), entries_.end(),
              [&](Entry a, Entry b) { return std::strcmp(name_of(a), name_of(b)) < 0; });
    return failure;
  }
  std::span<const Entry> entries() const { return entries_.span(); }
  const char* name_of(Entry entry) const { return &names_[entry.name]; }

 private:
  int read_entries(DIR* folder) {
    while (true) {
      errno = 0;
      const dirent* entry = ::readdir(folder);
      if (entry == nullptr) return errno;
      const std::string_view name = entry->d_name;
      if (name == "." || name == "..") continue;
      if (!entries_.push({names_.size(), entry->d_type == DT_REG}) ||
          !names_.append(entry->d_name, name.size() + 1))
        return ENOMEM;
    }
  }

  Buffer<char> names_;
  Buffer<Entry> entries_;
};

// Returns 0 or an errno value.
int read_all(int descriptor, Buffer<char>& bytes) {
  for (char chunk[4096];;) {
    const std::ptrdiff_t size = read_some(descriptor, chunk);
    if (size <= 0) return size == 0 ? 0 : errno;
    if (!bytes.append(chunk, static_cast<std::size_t>(size))) return ENOMEM;
  }
}

}  // namespace

bool Documents::gather(std::span<const char* const> arguments, Text& problem) {
  if (!check_combination(settings_, problem)) return false;
  for (const char* argument : arguments) add_argument(argument);
  for (const char* list : settings_.lists) {
    if (const int failure = add_list(list); failure != 0) {
      problem << "cannot read the list '" << ForTerminal{list} << "': " << std::strerror(failure);
      return false;
    }
  }
  if (arguments.empty() && settings_.lists.empty()) {
    problem << "no document is given; name files or folders, or '-' for standard input";
  } else if (standard_inputs_ > 1) {
    problem << "standard input ('-') can be read only once";
  } else if (!has_memory_) {
    problem << "out of memory";
  } else if (settings_.record != nullptr && size() != 1) {
    problem << "--record splits one document, and not " << std::uint64_t{size()};
  }
  return problem.empty();
}

void Documents::add(std::string_view path, int failure, Origin origin) {
  check_memory(entries_.push({paths_.size(), failure, origin}) && paths_.append(path) &&
               paths_.push('\0'));
}

void Documents::add_argument(const char* path) {
  const std::string_view name = path;
  if (name == "-") {
    ++standard_inputs_;
    return add(settings_.stdin_name == nullptr ? path : settings_.stdin_name, 0,
               Origin::standard_input);
  }
  // Asking about each of many small files would cost a good part of what validating them does, and
  // on one thread, so a name that ends in .xml is taken at its word.
  struct stat status;
  if (has_document_suffix(name) || ::stat(path, &status) != 0 || !S_ISDIR(status.st_mode)) {
    return add(name, 0, Origin::argument);
  }
  const std::size_t count = size();
  Buffer<char> folder;
  check_memory(folder.append(name) && (name.ends_with('/') || folder.push('/')) &&
               folder.push('\0'));
  if (has_memory_) add_folder(folder, folder.size() - 1);
  if (size() == count) add(name, Document::nothing_inside, Origin::argument);
}

int Documents::add_list(const char* path) {
  const bool is_standard_input = std::string_view(path) == "-";
  if (is_standard_input) ++standard_inputs_;
  const int descriptor = is_standard_input ? STDIN_FILENO : ::open(path, O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return errno;
  Buffer<char> list;
  const int failure = read_all(descriptor, list);
  if (!is_standard_input) ::close(descriptor);
  if (failure != 0) return failure;

  // Windows's shell writes UTF-16. Without a mark, names are the bytes that they are.
  const auto starts_with = [&](std::string_view mark) { return list.view().starts_with(mark); };
  if (!starts_with("\xff\xfe") && !starts_with("\xfe\xff") && !starts_with("\xef\xbb\xbf")) {
    add_names(list);
    return 0;
  }
  Decoder decoder;
  Buffer<char> text;
  if (decoder.detect(list.view(), true, EntityKind::document) != Decoder::Outcome::detected ||
      !decoder.convert_whole(list.view(), text) || text.view().ends_with(Decoder::bad_byte)) {
    return EILSEQ;
  }
  add_names(text);
  return 0;
}

void Documents::add_names(Buffer<char>& list) {
  const bool has_lines = list.view().find('\0') == std::string_view::npos;
  if (has_lines)
    std::replace_if(list.begin(), list.end(), [](char c) { return c == '\n' || c == '\r'; }, '\0');
  check_memory(list.push('\0'));
  for (const char* name = list.data(); has_memory_ && name != list.end();
       name += std::strlen(name) + 1) {
    if (name[has_lines ? std::strspn(name, " \t") : 0] != '\0') add_argument(name);
  }
}

// `path` ends in a slash and a NUL. The system's limit on its length bounds the recursion.
void Documents::add_folder(Buffer<char>& path, std::size_t root_size) {
  const std::size_t folder_size = path.size() - 1;
  Listing listing;
  if (const int failure = listing.read(path.data()); failure != 0) {
    return add(path.data(), failure, Origin::folder);
  }
  for (const Listing::Entry entry : listing.entries()) {
    path.truncate(folder_size);
    check_memory(path.append(listing.name_of(entry)) && path.reserve(path.size() + 2) &&
                 path.push('\0'));
    if (!has_memory_ || filter_.excludes(path.data() + root_size)) continue;
    const Kind kind = entry.is_surely_regular ? Kind::document : kind_of(path.data());
    if (kind == Kind::document && filter_.includes_file(path.data() + root_size)) {
      add(path.data(), 0, Origin::folder);
    }
    if (kind == Kind::folder) {
      path.back() = '/';
      check_memory(path.push('\0'));
      add_folder(path, root_size);
    }
  }
}

}  // namespace hedge::cli
