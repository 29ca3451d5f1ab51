#include "compiler/load/notice.h"

#include <llvm/ADT/StringRef.h>

#include <algorithm>
#include <map>

#include "runtime/support/message.h"
#include "runtime/support/utf8.h"

namespace hedge::compiler {
namespace {

// Finds the source lines of diagnostics, decoding and splitting each file once.
class Excerpts {
 public:
  explicit Excerpts(const Sources& sources) : sources_(sources) {}

  Notice notice(Tone tone, Location location, const std::string& message) {
    Notice notice{tone, message};
    if (location.file == none<FileId>) return notice;
    notice.file = sources_[location.file].path;
    notice.line = location.line;
    notice.column = location.column;
    const std::vector<std::string_view>& lines = lines_of(location.file);
    if (location.line != 0 && location.line <= lines.size() && location.column != 0) {
      cut_excerpt(lines[location.line - 1], notice);
    }
    return notice;
  }

 private:
  struct File {
    std::string text;
    std::vector<std::string_view> lines;
  };

  const std::vector<std::string_view>& lines_of(FileId id) {
    const auto [entry, is_new] = files_.try_emplace(id);
    File& file = entry->second;
    if (!is_new) return file.lines;
    file.text = llvm::expectedToOptional(read_text(sources_, id)).value_or("");
    for (llvm::StringRef rest = file.text; !rest.empty();) {
      const auto [line, after] = rest.split('\n');
      file.lines.push_back(line);
      rest = after;
    }
    return file.lines;
  }

  // Keeps more of a long line than a terminal will show.
  static void cut_excerpt(std::string_view line, Notice& notice) {
    constexpr std::uint64_t reach = 100;
    Message shown;
    for (std::uint64_t column = 1; !line.empty() && column < notice.column + reach; ++column) {
      const std::string_view character = line.substr(0, std::max(decode_utf8(line).size, 1U));
      line.remove_prefix(character.size());
      if (column == notice.column) notice.excerpt_column = count_characters(shown.view()) + 1;
      if (column + reach > notice.column) shown.append_escaped(character == "\t" ? " " : character);
    }
    if (notice.excerpt_column == 0) notice.excerpt_column = count_characters(shown.view()) + 1;
    notice.excerpt = shown.view();
  }

  const Sources& sources_;
  std::map<FileId, File> files_;
};

}  // namespace

std::vector<Notice> notices_of(const Sources& sources, std::span<const Diagnostic> diagnostics,
                               Tone tone) {
  Excerpts excerpts(sources);
  std::vector<Notice> notices;
  for (const Diagnostic& diagnostic : diagnostics) {
    notices.push_back(excerpts.notice(tone, diagnostic.location, diagnostic.message));
    for (const Note& note : diagnostic.notes) {
      notices.push_back(excerpts.notice(Tone::note, note.location, note.message));
    }
  }
  return notices;
}

char LoadError::ID = 0;

LoadError LoadError::of(llvm::Error error) {
  LoadError all(Cause::wrong_request, {});
  llvm::Error others = llvm::handleErrors(std::move(error), [&](const LoadError& one) {
    all.cause = std::max(all.cause, one.cause);
    all.notices.insert(all.notices.end(), one.notices.begin(), one.notices.end());
  });
  for (const Diagnostic& other : diagnostics_of(std::move(others))) {
    all.cause = std::max(all.cause, other.is_limit ? Cause::limit : Cause::unavailable);
    all.notices.push_back({Tone::error, other.message});
  }
  return all;
}

void LoadError::log(llvm::raw_ostream& out) const {
  for (const Notice& notice : notices) out << notice.message << "\n";
}

std::error_code LoadError::convertToErrorCode() const { return llvm::inconvertibleErrorCode(); }

llvm::Error load_error(LoadError::Cause cause, std::string message) {
  return llvm::make_error<LoadError>(cause, std::vector<Notice>{{Tone::error, std::move(message)}});
}

llvm::Error schema_failure(const Sources& sources, llvm::Error error) {
  if (error.isA<LoadError>()) return error;
  const std::vector<Diagnostic> errors = diagnostics_of(std::move(error));
  std::vector<Notice> notices = notices_of(sources, sources.warnings(), Tone::warning);
  for (Notice& notice : notices_of(sources, errors, Tone::error)) {
    notices.push_back(std::move(notice));
  }
  const bool is_limit = std::ranges::any_of(errors, &Diagnostic::is_limit);
  return llvm::make_error<LoadError>(
      is_limit ? LoadError::Cause::limit : LoadError::Cause::bad_schema, std::move(notices));
}

}  // namespace hedge::compiler
