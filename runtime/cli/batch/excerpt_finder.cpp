#include "runtime/cli/batch/excerpt_finder.h"

#include <unistd.h>

#include <algorithm>

#include "runtime/cli/input/source.h"
#include "runtime/reader/scanner/files.h"

namespace hedge::cli {
namespace {

bool is_before(Position a, Position b) {
  return a.line != b.line ? a.line < b.line : a.column < b.column;
}

// At the first byte of the text, or -1.
int open_again(const char* path, std::size_t mark_size) {
  int descriptor = -1;
  if (open_regular_file(path, descriptor).status != FileResult::Status::read) return -1;
  ::lseek(descriptor, static_cast<off_t>(mark_size), SEEK_SET);
  return descriptor;
}

}  // namespace

std::span<const hedge_error> ExcerptFinder::add_excerpts(std::span<const hedge_error> errors,
                                                         const char* path, std::size_t mark_size) {
  missing_.clear();
  texts_.clear();
  errors_.clear();
  for (std::size_t i = 0; i < errors.size(); ++i) {
    const hedge_error& error = errors[i];
    const bool is_missing = error.line != 0 && error.excerpt_column == 0 && *error.file == '\0';
    if (is_missing && !missing_.push({{error.line, error.column}, i})) return errors;
  }
  if (missing_.empty() || !errors_.append(errors.data(), errors.size())) return errors;
  const int descriptor = open_again(path, mark_size);
  if (descriptor < 0) return errors;
  std::sort(missing_.begin(), missing_.end(),
            [](const Missing& a, const Missing& b) { return is_before(a.position, b.position); });
  search(descriptor);
  ::close(descriptor);
  for (const Missing& missing : missing_) {
    if (missing.column == 0) continue;
    errors_[missing.error].excerpt = texts_.data() + missing.text;
    errors_[missing.error].excerpt_column = missing.column;
  }
  return errors_.span();
}

void ExcerptFinder::search(int descriptor) {
  // The end of the window waits for the next round, which has the rest of its line.
  constexpr std::uint64_t margin = 1024;
  input_.reset();
  Missing* next = missing_.begin();
  std::uint64_t low = 0;
  for (bool has_more = true; has_more && next != missing_.end() && input_.recycle(low);) {
    const std::ptrdiff_t size = read_some(descriptor, input_.room());
    has_more = size > 0;
    if (has_more) input_.commit(static_cast<std::size_t>(size));
    const std::uint64_t end = input_.end_offset();
    const std::uint64_t high = has_more ? end - std::min(margin, end - low) : end;
    const Position last = input_.locate_in_order(high);
    for (; next != missing_.end() && is_before(next->position, last); ++next) {
      low = find(next->position, low, high);
      Message line;
      const std::uint64_t column = input_.excerpt(low, line);
      next->text = texts_.size();
      if (texts_.append(line.view()) && texts_.push('\0')) next->column = column;
    }
    low = high;
  }
}

// The offset of a position that lies between two others. It is mostly near `low`, and a step costs
// its length, so the steps start small.
std::uint64_t ExcerptFinder::find(Position position, std::uint64_t low, std::uint64_t high) {
  for (std::uint64_t step = 64; high - low > 1; step *= 2) {
    const std::uint64_t probe = low + std::min(step, (high - low) / 2);
    (is_before(position, input_.locate(probe)) ? high : low) = probe;
  }
  return low;
}

}  // namespace hedge::cli
