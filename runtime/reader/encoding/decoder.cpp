#include "runtime/reader/encoding/decoder.h"

#include <algorithm>

#include "runtime/reader/encoding/version_1_1.h"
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
  Transcode transcode = nullptr;
};

namespace {

constexpr std::string_view ebcdic = "EBCDIC";

bool names_utf8(const EncodingKey& key) { return key.is_among({"utf8", "unicode11utf8"}); }

bool names_wide_encoding(const EncodingKey& key, std::size_t width, bool big_endian) {
  if (width == 4) {
    return key.is_among({"utf32", "ucs4", "iso10646ucs4", big_endian ? "utf32be" : "utf32le",
                         big_endian ? "utf32bebom" : "utf32lebom"});
  }
  if (key.is_among({"utf16", "ucs2", "iso10646ucs2", "unicode"})) return true;
  return big_endian
             ? key.is_among({"utf16be", "unicodebig", "unicodebigunmarked", "unicodefffe"})
             : key.is_among({"utf16le", "utf16lebom", "unicodelittle", "unicodelittleunmarked"});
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
  if (family.width == 1 && family.name != ebcdic && bytes.size() >= 6 &&
      starts_with_declaration(bytes)) {
    return narrowed_.append(bytes.data(), std::min(bytes.find('>'), bytes.size() - 1) + 1);
  }
  for (; bytes.size() >= family.width; bytes.remove_prefix(family.width)) {
    std::string_view unit(bytes.data(), family.width);
    char text[Converter::least_room];
    text[0] = unit[0];
    char* out = text;
    if (family.name == ebcdic) converter_.convert(unit, text, false);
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
  is_version_1_1_ = false;
  severity_ = Severity::malformed;
  code_ = "bad-encoding";
  position_ = {1, 1};
  // The characters of a declaration are the same in all EBCDIC code pages.
  if (family.name == ebcdic && open_converter("IBM037") == Outcome::refused)
    return Outcome::refused;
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
  return choose_encoding(family, bytes);
}

Decoder::Outcome Decoder::choose_encoding(const Family& family, std::string_view bytes) {
  const std::string_view declared = declaration_.encoding;
  name_ = family.name;
  converter_.open_utf8();
  if (family.width != 1) converter_.open_wide(family.transcode);
  if (declared.empty()) {
    if (family.is_mark || family.name == "UTF-8") return Outcome::detected;
    return refuse("the file is in ", family.name,
                  ", but has neither a byte order mark nor an encoding declaration");
  }
  const EncodingKey key(declared);
  const bool agrees = family.width == 1 ? family.name != ebcdic && names_utf8(key)
                                        : names_wide_encoding(key, family.width, family.big_endian);
  if (agrees) return Outcome::detected;
  if (family.is_mark || family.width != 1) {
    return refuse("the file is in ", family.name, family.is_mark ? " by its byte order mark" : "",
                  ", but declares the encoding ", Quoted{declared},
                  "; change the declaration, or save the file in that encoding");
  }
  name_ = declared;
  if (const Outcome outcome = open_converter(name_); outcome != Outcome::detected) return outcome;
  // The declaration must read the same in the encoding that it names.
  char text[Converter::least_room];
  std::string_view start(bytes.data(), 6);
  if (!starts_with_declaration({text, converter_.convert(start, text, true)})) {
    return refuse("the file declares the encoding ", Quoted{name_},
                  ", but is not saved in it; if it is UTF-8, declare encoding=\"UTF-8\"");
  }
  return open_converter(name_);
}

Decoder::Outcome Decoder::open_converter(std::string_view name) {
  const Converter::Outcome outcome = converter_.open(name);
  if (outcome == Converter::Outcome::opened) return Outcome::detected;
  if (outcome == Converter::Outcome::out_of_memory) return Outcome::out_of_memory;
  if (outcome == Converter::Outcome::unknown) {
    return refuse("the encoding ", Quoted{name}, " is not known; `iconv -l` lists those that are");
  }
  severity_ = Severity::unreadable;
  code_ = "unavailable-encoding";
  return refuse("cannot read the encoding ", Quoted{name},
                ": this system's iconv cannot load its modules; install them (the folder gconv of "
                "the C library), or save the file as UTF-8");
}

Decoder::Outcome Decoder::start_plain_text(std::string_view name, std::string_view bytes) {
  const EncodingKey key(name);
  const Family* family = &find_family(bytes);
  name_ = name;
  is_version_1_1_ = false;
  severity_ = Severity::unreadable;
  code_ = "bad-encoding";
  position_ = {};
  const auto is_named = [&key](const Family& one) {
    return one.width == 1 ? names_utf8(key) : names_wide_encoding(key, one.width, one.big_endian);
  };
  mark_size_ = family->is_mark && is_named(*family) ? family->start.size() : 0;
  // Without a mark, the order of the bytes is that of the name, or else the big end first.
  for (const std::string_view start : {""sv, "\0<"sv, "<\0"sv, "\0\0\0<"sv, "<\0\0\0"sv}) {
    if (mark_size_ == 0) family = &find_family(start);
    if (!is_named(*family)) continue;
    converter_.open_utf8();
    if (family->width != 1) converter_.open_wide(family->transcode);
    return Outcome::detected;
  }
  return open_converter(name);
}

std::size_t Decoder::convert(std::string_view& in, std::span<char> out, bool complete) {
  const std::size_t size = converter_.convert(in, out, complete);
  return is_version_1_1_ ? reduce_version_1_1(out.data(), size) : size;
}

bool Decoder::convert_whole(std::string_view bytes, Buffer<char>& text) {
  text.clear();
  bytes.remove_prefix(mark_size_);
  if (is_utf8() && !text.append(bytes)) return false;
  for (std::size_t size = 1; !is_utf8() && size != 0; text.truncate(text.size() + size)) {
    const std::size_t room = 2 * bytes.size() + Converter::least_room;
    if (!text.reserve(text.size() + room)) return false;
    size = convert(bytes, {text.end(), room}, true);
  }
  text.truncate(normalize_line_ends(text.data(), text.size()));
  return true;
}

}  // namespace hedge
