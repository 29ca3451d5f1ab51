// What stands before and after the root element, and files that are not XML at all.
#include "runtime/reader/document_parser.h"
#include "runtime/reader/text/scan.h"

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

void DocumentParser::begin(std::size_t declaration_size) {
  declaration_size_ = declaration_size;
  mode_ = declaration_size == 0 ? Mode::outside_root : Mode::declaration;
  has_root_ = false;
}

void DocumentParser::run() {
  for (bool goes_on = true; goes_on && !faults().stopped();) {
    switch (mode_) {
      case Mode::declaration: goes_on = skip_declaration(); break;
      case Mode::outside_root: goes_on = read_outside_root(); break;
      case Mode::content: goes_on = read_content(); break;
      case Mode::comment: goes_on = read_comment(); break;
      case Mode::instruction: goes_on = read_instruction(); break;
      case Mode::cdata: goes_on = read_cdata(); break;
    }
  }
}

// The decoder has parsed it.
bool DocumentParser::skip_declaration() {
  if (cursor().input().end_offset() < declaration_size_) {
    faults().expected(cursor().input().end(), "");
    return false;
  }
  cursor().move_to(cursor().input().at(declaration_size_));
  mode_ = Mode::outside_root;
  return true;
}

bool DocumentParser::read_outside_root() {
  const char* const p = scan::skip_spaces(cursor().token());
  cursor().move_to(p);
  if (p == cursor().end()) return false;
  const char* const next = *p == '<' ? read_markup_outside_root(p) : refuse_text_outside_root(p);
  if (next == nullptr) return false;
  cursor().move_to(next);
  return true;
}

const char* DocumentParser::refuse_text_outside_root(const char* p) {
  if (const char* format = cursor().offset() == 0 ? recognize_format(p) : nullptr) {
    return faults().fail("not-xml", p, "this is not XML: it is ", format);
  }
  if (*p == '{' || *p == '[') {
    if (!has_root_) return faults().fail("not-xml", p, "this is not XML: it looks like JSON");
  }
  if (cursor().must_wait(p) || scan::passable_size<>(p) == 0) return faults().expected(p, "'<'");
  if (has_root_) return faults().fail("syntax", p, "text is not allowed after the root element");
  if (scan::starts_with(p, "\xef\xbb\xbf")) {
    return faults().fail("syntax", p, "a byte order mark may stand only at the very start");
  }
  return cursor().offset() == 0
             ? faults().fail("not-xml", p, "this is not XML: it does not start with '<'")
             : faults().fail("syntax", p, "text is not allowed before the root element");
}

const char* DocumentParser::read_markup_outside_root(const char* p) {
  faults().set_token_name("a tag");
  if (has_root_ && scan::starts_with(p, "<?xml") && is_space(p[5])) {
    return faults().fail("misplaced-declaration", p,
                         "a second document starts here; a file may hold only one");
  }
  if (p[1] == '?') return begin_instruction(p);
  if (p[1] == '/') return faults().fail("mismatched-tag", p, "this end tag closes no element");
  if (p[1] != '!') {
    if (has_root_ && scan::starts_name(p + 1)) {
      return faults().fail("syntax", p, "a document has only one root element; this is a second");
    }
    return read_root_tag(p);
  }
  if (p[2] == '-') {
    return p[3] == '-' ? begin_section(Mode::comment, p + 4) : faults().expected(p + 3, "'<!--'");
  }
  if (p[2] == 'd' && !has_root_) {
    return faults().fail("not-xml", p,
                         "this looks like HTML, not XML, where '<!DOCTYPE' is in capitals");
  }
  constexpr std::string_view doctype = "<!DOCTYPE";
  const char* const stop = scan::skip_common_start(p, doctype);
  if (stop != p + doctype.size()) return faults().expected(stop, "'<!--' or '<!DOCTYPE'");
  if (has_root_ || doctype_.own() != nullptr) {
    return faults().fail("syntax", p, "a DOCTYPE may stand only once, before the root element");
  }
  const char* const next = doctype_.read(stop);
  if (next != nullptr && !faults().stopped()) handler_.doctype(*doctype_.own());
  return next;
}

const char* DocumentParser::read_root_tag(const char* p) {
  const char* const next = read_start_tag(p);
  if (next == nullptr) return nullptr;
  has_root_ = true;
  if (!elements_.empty()) mode_ = Mode::content;
  return next;
}

void DocumentParser::check_end() {
  const char* const end = cursor().end();
  if (!elements_.empty()) {
    const std::size_t level = elements_.size() - 1;
    const Position start = elements_.position(level);
    faults().report(Severity::malformed, "cut-off", cursor().place_of(end),
                    Message("the file is cut off: the element ", Quoted{elements_.name(level)},
                            " from line ", start.line, " is not closed"),
                    start);
  } else if (!has_root_) {
    faults().fail(
        "no-root", end,
        cursor().input().end_offset() == 0 ? "the file is empty" : "there is no root element");
  }
}

}  // namespace hedge
