#include "runtime/reader/encoding/decoder.h"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <initializer_list>

#include "runtime/reader/text/lines.h"
#include "runtime/reader/text/scan.h"

namespace hedge {

using namespace std::string_view_literals;

// The encodings whose declarations can be read in one way.
struct Decoder::Family {
  std::string_view start;
  bool is_mark;
  std::string_view name;
  std::size_t width = 1;
  bool big_endian = false;
  bool (*transcode)(std::string_view&, char*&) = nullptr;
};

namespace {

constexpr std::string_view ebcdic = "EBCDIC";

bool is_among(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::any_of(names.begin(), names.end(),
                     [name](std::string_view one) { return scan::equals_in_any_case(name, one); });
}

bool names_utf8(std::string_view name) { return is_among(name, {"utf-8", "utf8"}); }

bool names_wide_encoding(std::string_view name, std::size_t width, bool big_endian) {
  if (width == 2) {
    return is_among(name, {"utf-16", "utf16", "ucs-2", "iso-10646-ucs-2", "unicode",
                           big_endian ? "utf-16be" : "utf-16le"});
  }
  return is_among(
      name, {"utf-32", "utf32", "ucs-4", "iso-10646-ucs-4", big_endian ? "utf-32be" : "utf-32le"});
}

}  // namespace

std::size_t normalize_line_ends(char* text, std::size_t size) {
  char* out = std::find(text, text + size, '\r');
  for (const char *p = out, *end = text + size; p != end; ++p) {
    const bool is_return = *p == '\r';
    if (!is_return || p + 1 == end || p[1] != '\n') *out++ = is_return ? '\n' : *p;
  }
  return out - text;
}

Decoder::~Decoder() {
  if (iconv_ != nullptr) iconv_close(iconv_);
}

const Decoder::Family& Decoder::find_family(std::string_view bytes) {
  static constexpr Family families[] = {
      {"<?xm", false, "UTF-8"},
      {"\xef\xbb\xbf", true, "UTF-8"},
      {"\xff\xfe\0\0"sv, true, "UTF-32", 4, false, transcode_utf32le},
      {"\0\0\xfe\xff"sv, true, "UTF-32", 4, true, transcode_utf32be},
      {"<\0\0\0"sv, false, "UTF-32", 4, false, transcode_utf32le},
      {"\0\0\0<"sv, false, "UTF-32", 4, true, transcode_utf32be},
      {"\xff\xfe", true, "UTF-16", 2, false, transcode_utf16le},
      {"\xfe\xff", true, "UTF-16", 2, true, transcode_utf16be},
      {"<\0"sv, false, "UTF-16", 2, false, transcode_utf16le},
      {"\0<"sv, false, "UTF-16", 2, true, transcode_utf16be},
      {"\x4c\x6f\xa7\x94", false, ebcdic},
      {"", false, "UTF-8"},
  };
  const Family* family = families;
  while (!bytes.starts_with(family->start)) ++family;
  return *family;
}

template <class... Parts>
Decoder::Outcome Decoder::refuse(const Parts&... parts) {
  problem_.clear();
  (problem_ << ... << parts);
  return Outcome::refused;
}

// Copies the characters up to the first `>`, or only the first few if they start no declaration.
bool Decoder::narrow_declaration(std::string_view bytes, const Family& family) {
  narrowed_.clear();
  // The characters of a declaration are the same in all EBCDIC code pages.
  const bool is_ebcdic = family.name == ebcdic && open_iconv("IBM037");
  for (; bytes.size() >= family.width; bytes.remove_prefix(family.width)) {
    std::string_view unit(bytes.data(), family.width);
    char text[8] = {unit[0]};
    char* out = text;
    if (is_ebcdic) convert_with_iconv(unit, out, sizeof text);
    if (family.transcode != nullptr) family.transcode(unit, out);
    if (!narrowed_.push(unit.empty() || family.width == 1 ? text[0] : bad_byte)) return false;
    if (narrowed_.back() == '>') break;
    if (narrowed_.size() == 6 && !starts_with_declaration(narrowed_.view())) break;
  }
  return true;
}

Decoder::Outcome Decoder::detect(std::string_view bytes, bool complete, EntityKind kind) {
  if (bytes.size() < 4 && !complete) return Outcome::needs_more;
  const Family& family = find_family(bytes);
  mark_size_ = family.is_mark ? family.start.size() : 0;
  bytes.remove_prefix(mark_size_);
  if (!narrow_declaration(bytes, family)) return Outcome::out_of_memory;
  const std::string_view text = narrowed_.view();
  const bool undecided = text.size() < 6 || starts_with_declaration(text);
  if (undecided && !text.ends_with('>') && !complete) return Outcome::needs_more;

  declaration_ = parse_declaration(text, kind);
  if (declaration_.problem != nullptr) {
    const bool is_cut_off = declaration_.size + 1 >= text.size() && !text.ends_with('>');
    code_ = is_cut_off ? "cut-off" : "bad-declaration";
    position_ = advance({1, 1}, {text.data(), declaration_.size});
    return refuse(is_cut_off ? "the file is cut off in its XML declaration" : declaration_.problem);
  }
  code_ = "bad-encoding";
  position_ = {1, 1};
  return choose_encoding(family, bytes);
}

Decoder::Outcome Decoder::choose_encoding(const Family& family, std::string_view bytes) {
  const std::string_view declared = declaration_.encoding;
  name_ = family.name;
  transcode_wide_ = family.transcode;
  method_ = family.width == 1 ? Method::none : Method::wide;
  failed_ = false;
  if (declared.empty()) {
    if (family.is_mark || family.name == "UTF-8") return Outcome::detected;
    return refuse("the file is in ", family.name,
                  ", but has neither a byte order mark nor an encoding declaration");
  }
  const bool agrees = family.width == 1
                          ? family.name != ebcdic && names_utf8(declared)
                          : names_wide_encoding(declared, family.width, family.big_endian);
  if (agrees) return Outcome::detected;
  if (family.is_mark || family.width != 1) {
    return refuse("the file is in ", family.name, family.is_mark ? " by its byte order mark" : "",
                  ", but declares the encoding ", Quoted{declared},
                  "; change the declaration, or save the file in that encoding");
  }
  name_ = declared;
  return choose_byte_encoding(bytes);
}

Decoder::Outcome Decoder::choose_byte_encoding(std::string_view bytes) {
  method_ = Method::code_page;
  if (is_among(name_, {"iso-8859-1", "iso_8859-1", "latin1", "latin-1"})) {
    page_ = CodePage::latin1();
  } else if (is_among(name_, {"us-ascii", "ascii"})) {
    page_ = {};
  } else if (open_iconv(name_)) {
    page_ = iconv_page_;
    if (!iconv_has_page_) method_ = Method::iconv;
  } else {
    return refuse("the encoding ", Quoted{name_}, " is not known; `iconv -l` lists those that are");
  }
  // The declaration must read the same in the encoding that it names.
  char text[64];
  std::string_view start(bytes.data(), 6);
  if (!starts_with_declaration({text, convert(start, text, true)})) {
    return refuse("the file declares the encoding ", Quoted{name_},
                  ", but is not saved in it; if it is UTF-8, declare encoding=\"UTF-8\"");
  }
  if (method_ == Method::iconv) iconv(iconv_, nullptr, nullptr, nullptr, nullptr);
  return Outcome::detected;
}

bool Decoder::open_iconv(std::string_view name) {
  if (iconv_ != nullptr && name == iconv_name_) {
    iconv(iconv_, nullptr, nullptr, nullptr, nullptr);
    return true;
  }
  if (name.size() >= sizeof iconv_name_) return false;
  if (iconv_ != nullptr) iconv_close(iconv_);
  *std::copy(name.begin(), name.end(), iconv_name_) = 0;
  iconv_ = iconv_open("UTF-8", iconv_name_);
  if (reinterpret_cast<std::intptr_t>(iconv_) == -1) iconv_ = nullptr;
  iconv_has_page_ = iconv_ != nullptr && learn_code_page();
  return iconv_ != nullptr;
}

// A table is twice as fast as iconv, and will do if each byte is a character by itself, or none.
bool Decoder::learn_code_page() {
  bool is_code_page = true;
  for (unsigned byte = 0; byte < 256 && is_code_page; ++byte) {
    const char unit = static_cast<char>(byte);
    std::string_view in(&unit, 1);
    CodePage::Character character = {};
    char* out = character.utf8;
    const bool is_known = convert_with_iconv(in, out, sizeof character.utf8);
    character.size = out - character.utf8;
    is_code_page = is_known ? in.empty() && character.size != 0 : character.size == 0;
    if (byte < 0x80) {
      is_code_page &= character.size == 1 && character.utf8[0] == unit;
    } else {
      iconv_page_.upper_half[byte - 0x80] = character;
    }
  }
  iconv(iconv_, nullptr, nullptr, nullptr, nullptr);
  return is_code_page;
}

bool Decoder::convert_with_iconv(std::string_view& in, char*& out, std::size_t room) {
  char* from = const_cast<char*>(in.data());
  std::size_t left = in.size();
  // Without input, iconv gives up a character that it held back in case an accent followed.
  const std::size_t result = iconv(iconv_, left == 0 ? nullptr : &from, &left, &out, &room);
  in = {from, left};
  return result != static_cast<std::size_t>(-1) || errno != EILSEQ;
}

std::size_t Decoder::convert(std::string_view& in, std::span<char> out, bool complete) {
  if (failed_) in = {};
  if (failed_ || (in.empty() && !complete)) return 0;
  char* end = out.data();
  const std::size_t room = out.size() - 1;
  if (method_ == Method::iconv) {
    failed_ = !convert_with_iconv(in, end, room);
  } else {
    std::string_view part(in.data(), std::min(in.size(), room / 3));
    failed_ = method_ == Method::wide ? !transcode_wide_(part, end)
                                      : !transcode_code_page(page_, part, end);
    in.remove_prefix(part.data() - in.data());
  }
  if (complete && end == out.data() && !in.empty()) failed_ = true;
  if (failed_) *end++ = bad_byte;
  return end - out.data();
}

bool Decoder::convert_whole(std::string_view bytes, Buffer<char>& text) {
  text.clear();
  bytes.remove_prefix(mark_size_);
  if (is_utf8() && !text.append(bytes)) return false;
  for (std::size_t size = 1; !is_utf8() && size != 0; text.truncate(text.size() + size)) {
    const std::size_t room = 2 * bytes.size() + 64;
    if (!text.reserve(text.size() + room)) return false;
    size = convert(bytes, {text.end(), room}, true);
  }
  text.truncate(normalize_line_ends(text.data(), text.size()));
  return true;
}

}  // namespace hedge
