#include "runtime/reader/scanner/faults.h"

#include <algorithm>
#include <cstdio>

#include "runtime/reader/encoding/version_1_1.h"
#include "runtime/reader/text/scan.h"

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

void Faults::reset() {
  stopped_ = looks_like_html_ = false;
  token_name_ = "the XML declaration";
}

void Faults::report(Severity severity, const char* code, const Place& place, Message message,
                    Position related) {
  if (stopped_) return;
  Place shown = place;
  if (cursor_.in_entity() && !cursor_.innermost().entity->is_external &&
      severity != Severity::limit) {
    message << " (in the entity " << Quoted{cursor_.innermost().entity->name} << ")";
  }
  if (!place.file.empty() && !info_.is_dtd_file) {
    write_place(message, place);
    shown = cursor_.place_at(cursor_.offset());
  }
  if (looks_like_html_ && severity == Severity::malformed)
    message << "; this looks like HTML, not XML";
  ++count_;
  current_file_ = place.file;
  sink_.report({severity, code, shown.position, message.view(), related, shown.offset});
  current_file_ = {};
  if (severity > Severity::invalid) stopped_ = true;
}

void Faults::report_in_tag(Severity severity, const char* code, std::uint64_t offset,
                           const Message& message) {
  const Place place =
      cursor_.in_external_entity() ? cursor_.place_of(cursor_.token()) : cursor_.place_at(offset);
  report(severity, code, place, message);
}

std::nullptr_t Faults::out_of_memory() {
  report(Severity::limit, "out-of-memory", {}, Message(out_of_memory_text));
  return nullptr;
}

bool Faults::report_token_limit() {
  report(Severity::limit, "token-limit", cursor_.place_at(cursor_.offset()),
         Message("a tag, a name or a DOCTYPE is longer than ", info_.options.max_token_size,
                 " bytes; --max-token-size raises the limit"));
  return false;
}

bool Faults::within_attribute_limit(std::size_t count) {
  if (count <= info_.options.max_attributes) return true;
  report_in_tag(Severity::limit, "attributes-limit", cursor_.offset(),
                Message("a tag has more than ", info_.options.max_attributes,
                        " attributes; --max-attributes raises the limit"));
  return false;
}

std::nullptr_t Faults::fail_at_end(const char* at) {
  if (cursor_.in_entity()) {
    return fail("unbalanced-entity", at,
                cursor_.innermost().entity->is_external ? "the file" : "the text", " ends inside ",
                token_name_);
  }
  if (!within_token_limit(at)) return nullptr;
  const Position start = cursor_.start_of_construct();
  report(Severity::malformed, "cut-off", cursor_.place_of(at),
         Message("the file is cut off: it ends inside ", token_name_, " that starts on line ",
                 start.line),
         start);
  return nullptr;
}

std::nullptr_t Faults::fail_on_character(const char* at) {
  const Decoded next = decode_utf8({at, 4});
  const std::string_view name = cursor_.current_encoding();
  const char32_t code = *at == restricted_character_mark ? restricted_character(at) : next.code;
  if (info_.version_1_1 && code != 0 && code < 0xa0) {
    return fail("bad-character", at, "in XML 1.1 the character ", code_point(code).view(),
                " must be written as a reference, '&#", std::uint64_t{code}, ";'");
  }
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
  if (!cursor_.in_entity() && lead <= 0xf4 && cursor_.end() - at < scan::utf8_size(*at) &&
      std::all_of(at + 1, cursor_.end(), is_utf8_continuation)) {
    return fail("cut-off", at, "the file is cut off in the middle of a character");
  }
  char number[8];
  std::snprintf(number, sizeof number, "0x%02X", lead);
  return fail("bad-encoding", at, "the byte ", +number,
              " does not start a UTF-8 character; if the file is in Latin-1 or Windows-1252, "
              "declare encoding=\"ISO-8859-1\" or \"windows-1252\", or save it as UTF-8");
}

std::nullptr_t Faults::expected(const char* at, const char* what) {
  if (stopped_ || cursor_.must_wait(at)) return nullptr;
  if (at == cursor_.end()) return fail_at_end(at);
  const Decoded next = decode_utf8({at, 4});
  if (!is_xml_character(next.code) && !cursor_.is_referenced_control(at))
    return fail_on_character(at);
  if (info_.options.is_included_file ||
      (cursor_.in_entity() && !info_.may_quote_files() &&
       (cursor_.in_external_entity() || cursor_.innermost().holds_file_text))) {
    return fail("syntax", at, "expected ", what);
  }
  Message found(Quoted{{at, next.size}});
  // It may be a space or a quote that only looks like the one of ASCII.
  if (next.size > 1) found << " (" << code_point(next.code).view() << ")";
  return fail("syntax", at, "expected ", what, ", not ", found.view());
}

}  // namespace hedge
