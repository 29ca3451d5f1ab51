#include "runtime/diagnostics/reporter.h"

#include <algorithm>

namespace hedge {
namespace {

constexpr std::size_t longest_path = 800;

}  // namespace

void Reporter::report(const Fault& fault) {
  if (log_.admit(fault.severity)) add({fault}, {});
  if (log_.verdict() > HEDGE_INVALID) reader_.stop();
}

void Reporter::report(const ErrorParts& parts) {
  if (log_.admit(parts.fault.severity)) {
    ErrorParts located = parts;
    Fault& fault = located.fault;
    if (fault.position.line == 0 && fault.offset != UINT64_MAX)
      fault.position = locate(fault.offset);
    add(located, {});
  }
  if (log_.verdict() > HEDGE_INVALID) reader_.stop();
}

void Reporter::out_of_memory() {
  report(Fault{Severity::limit, "out-of-memory", {}, "out of memory"});
}

void Reporter::refuse_long_value(std::uint64_t offset, std::uint64_t limit) {
  const Message message("this value, or an item of it, must be held whole, and is longer than ",
                        limit, " bytes; --max-token-size raises the limit");
  report(Fault{Severity::limit, "token-limit", locate(offset), message.view()});
}

void Reporter::stop_on_request() {
  log_.add_stop();
  reader_.stop();
}

Position Reporter::locate(std::uint64_t offset) {
  // An open element may have left the buffer, but the reader has kept its position.
  std::size_t low = 0;
  for (std::size_t high = reader_.depth(); low < high;) {
    const std::size_t middle = low + (high - low) / 2;
    if (reader_.element_offset(middle) < offset) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  const bool is_open = low < reader_.depth() && reader_.element_offset(low) == offset;
  return is_open ? reader_.element_position(low) : reader_.locate(offset);
}

void Reporter::add(const Finding& finding) {
  Message message(finding.message);
  reader_.write_external_place(message);
  add({.fault = {Severity::invalid,
                 finding.code,
                 locate(finding.offset),
                 message.view(),
                 {},
                 finding.offset,
                 finding.value},
       .expected = finding.expected,
       .schema_file = finding.schema_file,
       .schema_position = finding.schema_position},
      finding.attribute);
}

void Reporter::add(ErrorParts parts, std::string_view attribute) {
  Message path;
  if (parts.path.empty()) {
    write_path(path);
    if (!attribute.empty()) path << "/@" << attribute;
    parts.path = path.view();
  }
  Message line;
  if (parts.fault.offset != UINT64_MAX)
    parts.excerpt_column = reader_.excerpt(parts.fault.offset, line);
  if (parts.excerpt_column != 0) parts.excerpt = line.view();
  parts.fault.value = parts.fault.value.empty() ? "" : quote(parts.fault.value).text;
  find_region(parts);
  if (mapper_ != nullptr) mapper_->map(parts);
  if (!log_.add(parts)) stop_on_request();
}

void Reporter::find_region(ErrorParts& parts) const {
  Fault& fault = parts.fault;
  if (fault.position.line == 0) fault.offset = UINT64_MAX;
  if (fault.position.line != 0 && parts.end.line == 0) {
    const Region region = reader_.region_at(fault.offset, fault.position);
    parts.end = region.end;
    if (fault.offset != UINT64_MAX) parts.end_offset = fault.offset + region.size;
  }
  for (std::uint64_t* offset : {&fault.offset, &parts.end_offset}) {
    if (*offset != UINT64_MAX) *offset += reader_.skipped_size();
  }
}

std::string_view Reporter::element_name(std::size_t level) const {
  if (level <= reader_.depth()) return reader_.element_name(level - 1);
  return {stack_.frames[level].tag, stack_.frames[level].tag_size};
}

std::uint64_t Reporter::place_of(std::size_t level) const {
  if (level < stack_.details.size()) return stack_.details[level].place;
  return level < stack_.frames.size() ? stack_.counted_place(level) : 0;
}

// A very long path keeps its last steps, after "/...".
void Reporter::write_path(Message& path) const {
  const std::size_t depth = std::max(reader_.depth() + 1, stack_.frames.size()) - 1;
  std::size_t first = depth + 1;
  for (std::size_t size = 0; first > 1 && size < longest_path;) {
    --first;
    size += element_name(first).size() + (place_of(first) > 1 ? 12 : 1);
  }
  if (first > 1) path << "/...";
  for (std::size_t level = first; level <= depth; ++level) {
    path << "/" << element_name(level);
    if (place_of(level) > 1) path << "[" << place_of(level) << "]";
  }
}

}  // namespace hedge
