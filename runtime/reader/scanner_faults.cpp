// Says what is wrong and where. A fault inside an entity has the position of the reference in the
// document, and its message adds the entity or the place in the external file.
#include <algorithm>
#include <cstdio>

#include "runtime/reader/lines.h"
#include "runtime/reader/scan.h"
#include "runtime/reader/scanner.h"

namespace hedge {
namespace {

Message code_point(char32_t code) {
  char number[12];
  std::snprintf(number, sizeof number, "U+%04X", static_cast<unsigned>(code));
  return Message(+number);
}

}  // namespace

void write_place(Message& message, const Place& place) {
  message << " (at ";
  message.append_escaped(place.file);
  message << ":" << place.position.line << ":" << place.position.column << ")";
}

Place Scanner::place_of(const char* at) {
  if (!in_external_entity()) return place_at(offset_of(at));
  const std::size_t next = frame().external;
  Frame& file = frames_[next - 1];
  if (next < frames_.size()) at = frames_[next].reference;
  if (at < file.counted) {
    file.counted = file.entity->text.data();
    file.position = file.entity->text_start;
  }
  file.position = advance(file.position, scan::between(file.counted, at));
  file.counted = at;
  return {file.entity->path, file.position};
}

Quoted Scanner::quote(std::string_view text) const {
  return {!frames_.empty() && frame().holds_file_text && !reads_schema ? "..." : text};
}

void Scanner::report(Severity severity, const char* code, const Place& place, Message message,
                     Position related) {
  if (stopped) return;
  Place shown = place;
  if (!frames_.empty() && !frame().entity->is_external && severity != Severity::limit) {
    message << " (in the entity " << Quoted{frame().entity->name} << ")";
  }
  if (!place.file.empty() && !reads_schema) {
    write_place(message, place);
    shown = place_at(offset_of(token));
  }
  if (is_html && severity == Severity::malformed) message << "; this looks like HTML, not XML";
  ++fault_count_;
  fault_file_ = place.file;
  sink_.report({severity, code, shown.position, message.view(), related, shown.offset});
  fault_file_ = {};
  if (severity > Severity::invalid) stopped = true;
}

std::nullptr_t Scanner::out_of_memory() {
  report(Severity::limit, "out-of-memory", {}, Message(out_of_memory_text));
  return nullptr;
}

void Scanner::report_token_limit() {
  report(Severity::limit, "token-limit", place_at(offset_of(token)),
         Message("a tag, a name or a DOCTYPE is longer than ", options.max_token_size,
                 " bytes; --max-token-size raises the limit"));
}

std::nullptr_t Scanner::fail_at_end(const char* at) {
  if (!frames_.empty()) {
    return fail("unbalanced-entity", at, frame().entity->is_external ? "the file" : "the text",
                " ends inside ", token_name);
  }
  if (!within_token_limit(at)) return nullptr;
  const bool is_in_window = section_offset >= input_.start_offset();
  const Position start = section_offset == UINT64_MAX ? input_.locate(offset_of(token))
                         : is_in_window               ? input_.locate(section_offset)
                                                      : section_start;
  report(Severity::malformed, "cut-off", place_of(at),
         Message("the file is cut off: it ends inside ", token_name, " that starts on line ",
                 start.line),
         start);
  return nullptr;
}

std::nullptr_t Scanner::fail_on_character(const char* at) {
  const Decoded next = decode_utf8({at, 4});
  const std::string_view name =
      in_external_entity() ? frames_[frame().external - 1].entity->encoding : encoding;
  if (next.size != 0) {
    return fail("bad-character", at, "the character ", code_point(next.code).view(),
                " is not allowed in XML",
                next.code == 0 ? "; is this a binary file, or UTF-16 without its mark?" : "");
  }
  if (name != "UTF-8") {
    return fail("bad-encoding", at, "the bytes here are not ", name,
                ", the file's encoding, or stop in the middle of a character");
  }
  const auto lead = static_cast<unsigned char>(*at);
  if (frames_.empty() && lead <= 0xf4 && end - at < scan::utf8_size(*at) &&
      std::all_of(at + 1, end, is_utf8_continuation)) {
    return fail("cut-off", at, "the file is cut off in the middle of a character");
  }
  char number[8];
  std::snprintf(number, sizeof number, "0x%02X", lead);
  return fail("bad-encoding", at, "the byte ", +number,
              " does not start a UTF-8 character; if the file is in Latin-1 or Windows-1252, "
              "declare encoding=\"ISO-8859-1\" or \"windows-1252\", or save it as UTF-8");
}

std::nullptr_t Scanner::expected(const char* at, const char* what) {
  if (stopped || must_wait(at)) return nullptr;
  if (at == end) return fail_at_end(at);
  if (*at == version_1_1_byte && version_1_1) {
    return fail("xml-1.1", at,
                "this character (U+007F to U+009F, or U+2028) means something else in XML 1.1, "
                "which is not supported");
  }
  const Decoded next = decode_utf8({at, 4});
  if (!is_xml_character(next.code)) return fail_on_character(at);
  if (!frames_.empty() && !reads_schema && (in_external_entity() || frame().holds_file_text)) {
    return fail("syntax", at, "expected ", what);
  }
  Message found(Quoted{{at, next.size}});
  // It may be a space or a quote that only looks like the one of ASCII.
  if (next.size > 1) found << " (" << code_point(next.code).view() << ")";
  return fail("syntax", at, "expected ", what, ", not ", found.view());
}

}  // namespace hedge
