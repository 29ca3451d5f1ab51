// Where the reading stands: the current token, in the document's window or in the text of the
// innermost open entity. Open entities are a stack, so nothing recurses on them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "runtime/reader/scanner/document_info.h"
#include "runtime/reader/scanner/entity.h"
#include "runtime/reader/text/input.h"
#include "runtime/support/buffer.h"
#include "runtime/support/message.h"

namespace hedge {

class Cursor {
 public:
  struct OpenEntity {
    Entity* entity;
    const char* reference;
    const char* resume;
    const char* outer_end;
    std::size_t nesting;   // how many elements or conditional sections were open at its start
    std::uint64_t serial;  // tells one opening from another
    std::size_t external;  // 1 + the index of the innermost external entity, or 0
    bool holds_file_text;
    const char* counted;  // in an external entity, a place whose position is known
    Position position;
  };

  explicit Cursor(const DocumentInfo& info) : info_(info) {}
  void reset();

  Input& input() { return input_; }
  const Input& input() const { return input_; }
  // Makes room in the window, keeping the current token. Pointers into the window go stale.
  [[nodiscard]] bool recycle_input();
  // Extends the current text to all that the window holds.
  void extend_to_input() { end_ = input_.end(); }
  // No more of the document will come.
  void set_complete() { is_complete_ = true; }
  bool is_complete() const { return is_complete_; }

  // The start of the current token, and the end of the text that it is in.
  const char* token() const { return token_; }
  const char* end() const { return end_; }
  void move_to(const char* token) { token_ = token; }
  void set_tag_end(const char* tag_end) { tag_end_ = tag_end; }
  std::uint64_t tag_end() const { return offset_of(tag_end_); }
  // Whether more input could change what stands at `p`.
  bool must_wait(const char* p) const { return end_ - p < 4 && is_cut(p); }
  // XML 1.1 allows references to control characters, so an internal entity's text may hold them.
  bool is_referenced_control(const char* p) const {
    return in_entity() && info_.version_1_1 && !innermost().entity->is_external && *p > 0 &&
           *p < ' ';
  }
  // Whether the scans stop at `p` for a control character that is allowed there.
  bool is_allowed_control(const char* p) const { return *p == '\r' || is_referenced_control(p); }
  // The tokens of an entity are not measured, since its whole text is.
  bool is_token_within(const char* token_end, std::uint64_t limit) const {
    return in_entity() || token_end <= token_ ||
           static_cast<std::uint64_t>(token_end - token_) <= limit;
  }

  // A comment, a processing instruction or a CDATA section is read in pieces, so its start may
  // leave the window before its end is seen.
  void begin_section() { section_offset_ = offset(); }
  std::uint64_t section_offset() const { return section_offset_; }
  void end_section() { section_offset_ = no_section; }
  // The start of the section, or outside one of the current token.
  Position start_of_construct();

  // Inside an entity, these give the offset of the outermost reference.
  std::uint64_t offset_of(const char* at) const {
    return in_entity() ? reference_offset_ : input_.offset_of(at);
  }
  std::uint64_t offset() const { return offset_of(token_); }
  Place place_of(const char* at);
  Place place_at(std::uint64_t offset) { return {{}, input_.locate(offset), offset}; }

  // Makes the entity's text the current one. False if memory runs out.
  [[nodiscard]] bool enter(Entity& entity, const char* reference, const char* resume,
                           std::size_t nesting);
  // Returns where to go on in the outer text.
  const char* leave();
  bool in_entity() const { return !entities_.empty(); }
  std::size_t entity_depth() const { return entities_.size(); }
  const OpenEntity& innermost() const { return entities_.back(); }
  std::uint64_t entity_serial() const { return in_entity() ? innermost().serial : 0; }
  bool in_parameter_entity() const { return in_entity() && entities_[0].entity->is_parameter; }
  bool in_external_entity() const { return in_entity() && innermost().external != 0; }
  // Of the file that the current text comes from.
  std::string_view current_base() const;
  std::string_view current_encoding() const;

  // Hides what may be the content of a file that the document named.
  Quoted quote(std::string_view text) const;
  // Whether such content has been among the document's texts and values so far.
  bool has_used_file_text() const { return has_used_file_text_; }
  void note_file_text() { has_used_file_text_ = true; }

 private:
  static constexpr std::uint64_t no_section = UINT64_MAX;

  bool is_cut(const char* p) const;
  const Entity& external_entity() const { return *entities_[innermost().external - 1].entity; }

  const DocumentInfo& info_;
  Input input_;
  const char* token_ = nullptr;
  const char* end_ = nullptr;
  const char* tag_end_ = nullptr;
  bool is_complete_ = false;
  bool has_used_file_text_ = false;
  Buffer<OpenEntity> entities_;
  std::uint64_t entities_opened_ = 0;
  std::uint64_t reference_offset_ = 0;
  std::uint64_t section_offset_ = no_section;
  Position section_start_;  // once it has left the window
};

}  // namespace hedge
