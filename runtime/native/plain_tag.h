// Reads again a start tag that generated code has found well-formed, for the observers. It checks
// nothing and takes only the usual spelling, and so is several times faster than the reader, which
// is its oracle and reads all the others.
#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/format/frame.h"
#include "runtime/format/tables.h"
#include "runtime/reader/reader.h"
#include "runtime/support/buffer.h"

namespace hedge::native {

class PlainTag {
 public:
  PlainTag(const Tables& tables, Reader& reader) : tables_(tables), reader_(reader) {}

  // At the root, or later.
  void start_document() {
    knows_namespaces_ = tables_.header[0].naming == Naming::expanded;
    has_declarations_ = reader_.applies_declarations();
  }

  // `tag_end` is after the `>`. Null after a fault.
  const StartTag* read(const Frame& frame, const char* tag_end) {
    const tables::Name& name = tables_.names[frame.name];
    if (has_declarations_) return reader_.reread_start_tag(frame.tag - 1);
    if (name.local.count != 0 && knows_namespaces_) [[likely]] {
      const std::size_t local_start = frame.tag_size - name.local.count;
      tag_.name.written = {frame.tag, frame.tag_size};
      tag_.name.prefix = {frame.tag, local_start - (local_start == 0 ? 0 : 1)};
      tag_.name.local = {frame.tag + local_start, name.local.count};
      tag_.name.uri = tables_.uri_of(name.space);
    } else {
      resolve_name({frame.tag, frame.tag_size});
    }
    tag_.offset = frame.offset;
    tag_.attributes = {};
    const bool is_bare = tag_end - (frame.tag + frame.tag_size) <= 2;
    return is_bare ? &tag_ : read_attributes(frame);
  }

 private:
  void resolve_name(std::string_view written);
  const StartTag* read_attributes(const Frame& frame);

  const Tables& tables_;
  Reader& reader_;
  bool knows_namespaces_ = false;
  bool has_declarations_ = false;  // of a DTD, which add defaults or collapse spaces
  StartTag tag_ = {};
  Buffer<Attribute> attributes_;
};

}  // namespace hedge::native
