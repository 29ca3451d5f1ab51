#include "runtime/xinclude/source_map.h"

#include <algorithm>

#include "runtime/reader/text/lines.h"

namespace hedge::xinclude {
namespace {

bool comes_before(Position a, Position b) {
  return a.line != b.line ? a.line < b.line : a.column < b.column;
}

}  // namespace

bool SourceMap::reset(std::string_view document_path) {
  files_.clear();
  stretches_.clear();
  offset_ = 0;
  position_ = {1, 1};
  last_byte_ = 0;
  return files_.add(document_path) != TextSet::absent;
}

bool SourceMap::add_file(std::string_view path, FileId& file) {
  const std::uint32_t number = files_.add(path);
  file = FileId{number};
  return number != TextSet::absent;
}

std::string_view SourceMap::name_of(FileId file) const {
  return file == FileId::document ? "" : files_[static_cast<std::uint32_t>(file)];
}

bool SourceMap::begin_stretch(const SourcePlace& source, Origin origin) {
  if (!stretches_.empty()) {
    const Stretch& last = stretches_.back();
    const std::uint64_t next =
        last.source.offset + (origin == Origin::copy ? offset_ - last.offset : 0);
    if (last.origin == origin && last.source.file == source.file && next == source.offset)
      return true;
  }
  return stretches_.push({offset_, position_, source, origin});
}

void SourceMap::count(std::string_view text) {
  if (text.empty()) return;
  offset_ += text.size();
  position_ = advance(position_, text, last_byte_);
  last_byte_ = text.back();
}

Position SourceMap::Stretch::to_source(Position expanded) const {
  if (origin != Origin::copy) return source.position;
  if (expanded.line != position.line) {
    return {source.position.line + expanded.line - position.line, expanded.column};
  }
  return {source.position.line, source.position.column + expanded.column - position.column};
}

const SourceMap::Stretch& SourceMap::find(Position position) const {
  return std::partition_point(
      stretches_.begin() + 1, stretches_.end(),
      [&](const Stretch& stretch) { return !comes_before(position, stretch.position); })[-1];
}

bool SourceMap::has_whole_line(const Stretch& stretch, std::uint64_t line) const {
  return stretch.origin == Origin::copy &&
         (&stretch == stretches_.begin() || stretch.position.line < line) &&
         (&stretch == &stretches_.back() || (&stretch)[1].position.line > line);
}

void SourceMap::map_region(ErrorParts& parts) {
  Fault& fault = parts.fault;
  const Stretch& stretch = find(fault.position);
  // The lines of a file that the document names are not shown.
  if (stretch.source.file != FileId::document || !has_whole_line(stretch, fault.position.line)) {
    parts.excerpt = {};
    parts.excerpt_column = 0;
  }
  if (stretch.origin == Origin::fix_up) {
    if (parts.path.ends_with("/@xml:base"))
      message_ << "; XInclude adds it, unless --nofixup-base-uris is given";
    if (parts.path.ends_with("/@xml:lang"))
      message_ << "; XInclude adds it, unless --nofixup-language is given";
  }
  const bool is_copy = stretch.origin == Origin::copy;
  const bool ends_inside = is_copy && (&stretch == &stretches_.back() ||
                                       !comes_before((&stretch)[1].position, parts.end));
  parts.file = name_of(stretch.source.file);
  fault.position = stretch.to_source(fault.position);
  parts.end = ends_inside ? stretch.to_source(parts.end)
                          : Position{fault.position.line, fault.position.column + 1};
  if (fault.offset == UINT64_MAX) return;
  const std::uint64_t size = ends_inside ? parts.end_offset - fault.offset : 1;
  fault.offset = stretch.source.offset + (is_copy ? fault.offset - stretch.offset : 0);
  parts.end_offset = fault.offset + size;
}

// A message that speaks of the second place ends in its line.
void SourceMap::map_related(ErrorParts& parts) {
  Fault& fault = parts.fault;
  const Stretch& stretch = find(fault.related);
  const Message old_line(" line ", fault.related.line);
  fault.related = stretch.to_source(fault.related);
  parts.related_file = name_of(stretch.source.file);
  if (!fault.message.ends_with(old_line.view())) return;
  fault.message.remove_suffix(old_line.view().size());
  message_.clear();
  message_ << fault.message << " line " << fault.related.line;
  if (parts.related_file == parts.file) return;
  message_ << " of " << Quoted{files_[static_cast<std::uint32_t>(stretch.source.file)]};
}

void SourceMap::map(ErrorParts& parts) {
  if (placed_error_ != nullptr) {
    const std::string_view path = parts.path;
    parts = *placed_error_;
    parts.path = path;
    return;
  }
  if (stretches_.empty() || parts.fault.position.line == 0) return;
  message_.clear();
  message_ << parts.fault.message;
  const std::size_t size = message_.view().size();
  map_region(parts);
  if (parts.fault.related.line != 0) map_related(parts);
  // A rule's message may be longer than a Message can be.
  if (parts.fault.related.line != 0 || message_.view().size() != size)
    parts.fault.message = message_.view();
}

}  // namespace hedge::xinclude
