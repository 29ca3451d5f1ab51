// What stands before and after the root element, and files that are not XML at all.
#include "runtime/reader/reader.h"
#include "runtime/reader/scan.h"

namespace hedge {
namespace {

// By the first four bytes, which have arrived once the encoding is known.
const char* recognize_format(const char* start) {
  if (scan::starts_with(start, "PK\3\4")) {
    return "a zip archive, such as a .docx or an .odt; unpack it and give the XML files inside";
  }
  if (scan::starts_with(start, "\x1f\x8b")) return "compressed with gzip; unpack it first";
  if (scan::starts_with(start, "%PDF")) return "a PDF";
  return nullptr;
}

}  // namespace

// The decoder has parsed it.
bool Reader::skip_declaration() {
  const std::size_t size = decoder_.declaration().size;
  if (input_.end_offset() < size) {
    scanner_.expected(input_.end(), "");
    return false;
  }
  scanner_.token = input_.at(size);
  mode_ = Mode::outside;
  return true;
}

bool Reader::read_outside() {
  const char* const p = scanner_.token = scan::skip_spaces(scanner_.token);
  if (p == scanner_.end) return false;
  const char* const next = *p == '<' ? read_outside_markup(p) : refuse_outside_text(p);
  if (next == nullptr) return false;
  scanner_.token = next;
  return true;
}

const char* Reader::refuse_outside_text(const char* p) {
  if (const char* format = offset() == 0 ? recognize_format(p) : nullptr) {
    return scanner_.fail("not-xml", p, "this is not XML: it is ", format);
  }
  if (*p == '{' || *p == '[') {
    if (!has_root_) return scanner_.fail("not-xml", p, "this is not XML: it looks like JSON");
  }
  if (scanner_.must_wait(p) || scan::passable_size<>(p) == 0) return scanner_.expected(p, "'<'");
  if (has_root_) return scanner_.fail("syntax", p, "text is not allowed after the root element");
  if (scan::starts_with(p, "\xef\xbb\xbf")) {
    return scanner_.fail("syntax", p, "a byte order mark may stand only at the very start");
  }
  return offset() == 0 ? scanner_.fail("not-xml", p, "this is not XML: it does not start with '<'")
                       : scanner_.fail("syntax", p, "text is not allowed before the root element");
}

const char* Reader::read_outside_markup(const char* p) {
  scanner_.token_name = "a tag";
  if (has_root_ && scan::starts_with(p, "<?xml") && is_space(p[5])) {
    return scanner_.fail("misplaced-declaration", p,
                         "a second document starts here; a file may hold only one");
  }
  if (p[1] == '?') return begin_instruction(p);
  if (p[1] == '/') return scanner_.fail("mismatched-tag", p, "this end tag closes no element");
  if (p[1] != '!') {
    if (has_root_ && scan::starts_name(p + 1)) {
      return scanner_.fail("syntax", p, "a document has only one root element; this is a second");
    }
    return read_start_tag(p);
  }
  if (p[2] == '-') {
    return p[3] == '-' ? begin_section(Mode::comment, p + 4) : scanner_.expected(p + 3, "'<!--'");
  }
  if (p[2] == 'd' && !has_root_) {
    return scanner_.fail("not-xml", p,
                         "this looks like HTML, not XML, where '<!DOCTYPE' is in capitals");
  }
  constexpr std::string_view doctype = "<!DOCTYPE";
  const char* const stop = scan::skip_common_start(p, doctype);
  if (stop != p + doctype.size()) return scanner_.expected(stop, "'<!--' or '<!DOCTYPE'");
  if (has_root_ || scanner_.dtd != nullptr) {
    return scanner_.fail("syntax", p, "a DOCTYPE may stand only once, before the root element");
  }
  return read_doctype(stop);
}

void Reader::check_end() {
  const char* const end = scanner_.end;
  if (!open_.empty()) {
    const std::size_t level = open_.size() - 1;
    const Position start = element_position(level);
    scanner_.report(Severity::malformed, "cut-off", scanner_.place_of(end),
                    Message("the file is cut off: the element ", Quoted{element_name(level)},
                            " from line ", start.line, " is not closed"),
                    start);
  } else if (!has_root_) {
    scanner_.fail("no-root", end,
                  input_.end_offset() == 0 ? "the file is empty" : "there is no root element");
  }
}

}  // namespace hedge
