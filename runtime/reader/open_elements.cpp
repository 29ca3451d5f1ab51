#include "runtime/reader/open_elements.h"

#include <algorithm>

#include "runtime/reader/text/scan.h"

namespace hedge {

void OpenElements::clear() {
  open_.clear();
  saved_.clear();
  saved_names_.clear();
  depth_to_clean_up_ = 0;
  bindings_.clear();
}

bool OpenElements::refuse_depth(std::uint64_t offset) {
  scanner_.faults().report_in_tag(Severity::limit, "depth-limit", offset,
                                  Message("elements nest more than ", scanner_.options().max_depth,
                                          " deep; --max-depth raises the limit"));
  return false;
}

bool OpenElements::save(std::size_t count) {
  while (saved_.size() < count) {
    const Element& element = open_[saved_.size()];
    const SavedElement saved = {saved_names_.size(),
                                scanner_.cursor().input().locate_in_order(element.offset)};
    const bool is_saved =
        saved_names_.reserve(saved.name_start + element.name_size + scan::scan_overrun) &&
        saved_names_.append(element.name, element.name_size) && saved_.push(saved);
    if (!is_saved) {
      // Reporting may ask for positions, and so come back here.
      const bool was_stopped = scanner_.faults().stopped();
      scanner_.faults().stop();
      if (!was_stopped) handler_.report({Severity::limit, "out-of-memory", {}, out_of_memory_text});
      return false;
    }
    // Names are compared by whole vectors.
    std::fill_n(saved_names_.end(), scan::scan_overrun, 0);
    depth_to_clean_up_ = std::max(depth_to_clean_up_, saved_.size());
  }
  return true;
}

void OpenElements::clean_up_closed_element() {
  if (saved_.size() > open_.size()) {
    saved_names_.truncate(saved_.back().name_start);
    saved_.pop();
  }
  while (bindings_.depth() > open_.size()) {
    const std::string_view prefix = bindings_.unbind();
    if (!scanner_.faults().stopped()) handler_.binding_changed(prefix);
  }
  depth_to_clean_up_ = std::max(saved_.size(), bindings_.depth());
}

Position OpenElements::position(std::size_t level) {
  return save(level + 1) ? saved_[level].position : Position();
}

std::size_t OpenElements::count_up_to(std::uint64_t offset) const {
  const auto is_up_to = [offset](const Element& element) { return element.offset <= offset; };
  return std::partition_point(open_.begin(), open_.end(), is_up_to) - open_.begin();
}

bool OpenElements::bind(std::string_view prefix, std::string_view uri) {
  depth_to_clean_up_ = open_.size();
  if (!scanner_.faults().check_memory(bindings_.bind(prefix, uri, open_.size()))) return false;
  if (!scanner_.faults().stopped()) handler_.binding_changed(prefix);
  return true;
}

}  // namespace hedge
