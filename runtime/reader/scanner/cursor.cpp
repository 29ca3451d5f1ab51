#include "runtime/reader/scanner/cursor.h"

#include <algorithm>

#include "runtime/reader/text/lines.h"
#include "runtime/reader/text/scan.h"

namespace hedge {

void Cursor::reset() {
  while (in_entity()) leave();
  input_.reset();
  token_ = end_ = input_.begin();
  is_complete_ = has_used_file_text_ = false;
  section_offset_ = no_section;
  section_start_ = {};
}

bool Cursor::recycle_input() {
  if (section_offset_ != no_section && section_offset_ >= input_.start_offset()) {
    section_start_ = input_.locate_in_order(section_offset_);
  }
  const std::uint64_t resume = offset();
  const bool has_room = input_.recycle(resume);
  token_ = input_.at(resume);
  end_ = input_.end();
  return has_room;
}

bool Cursor::is_cut(const char* p) const {
  if (is_complete_ || in_entity()) return false;
  return p == end_ ||
         (end_ - p < scan::utf8_size(*p) && std::all_of(p + 1, end_, is_utf8_continuation));
}

Position Cursor::start_of_construct() {
  if (section_offset_ == no_section) return input_.locate(offset());
  return section_offset_ >= input_.start_offset() ? input_.locate(section_offset_) : section_start_;
}

Place Cursor::place_of(const char* at) {
  if (!in_external_entity()) return place_at(offset_of(at));
  const std::size_t next = innermost().external;
  OpenEntity& file = entities_[next - 1];
  if (next < entities_.size()) at = entities_[next].reference;
  if (at < file.counted) {
    file.counted = file.entity->text.data();
    file.position = file.entity->text_start;
  }
  file.position = advance(file.position, scan::between(file.counted, at));
  file.counted = at;
  return {file.entity->path, file.position};
}

bool Cursor::enter(Entity& entity, const char* reference, const char* resume, std::size_t nesting) {
  const std::size_t outer_external = in_entity() ? innermost().external : 0;
  const OpenEntity opened = {
      .entity = &entity,
      .reference = reference,
      .resume = resume,
      .outer_end = end_,
      .nesting = nesting,
      .serial = ++entities_opened_,
      .external = entity.is_external ? entities_.size() + 1 : outer_external,
      .holds_file_text = entity.holds_file_text || (entity.is_external && !entity.is_parameter),
      .counted = entity.text.data(),
      .position = entity.text_start};
  reference_offset_ = offset_of(reference);
  if (!entities_.push(opened)) return false;
  entity.is_open = entity.was_used = true;
  has_used_file_text_ |= opened.holds_file_text && !entity.is_parameter;
  end_ = entity.text.data() + entity.text.size();
  return true;
}

const char* Cursor::leave() {
  const OpenEntity& closed = entities_.back();
  entities_.pop();
  closed.entity->is_open = false;
  end_ = closed.outer_end;
  return closed.resume;
}

std::string_view Cursor::current_base() const {
  return in_external_entity() ? external_entity().path : info_.base.view();
}

std::string_view Cursor::current_encoding() const {
  return in_external_entity() ? external_entity().encoding : info_.encoding;
}

Quoted Cursor::quote(std::string_view text) const {
  return {in_entity() && innermost().holds_file_text && !info_.may_quote_files() ? "..." : text};
}

}  // namespace hedge
