#include "runtime/reader/encoding/converter.h"

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstdlib>

#include "runtime/reader/text/scan.h"

namespace hedge {
namespace {

// glibc converts through an inner buffer of 8,160 code points. In some encodings one character is
// several of them, and if a buffer ends between those, glibc may repeat the rest for ever. So it
// gets input in slices whose output is sure to fit in its buffer and in ours.
constexpr std::size_t longest_slice = 1024;
constexpr std::size_t most_bytes_for_one = 16;
constexpr std::size_t longest_code = 4;

iconv_t try_iconv(const char* name) {
  // The empty name would be the locale's encoding.
  if (*name == 0) return nullptr;
  iconv_t converter = iconv_open("UTF-8", name);
  return reinterpret_cast<std::intptr_t>(converter) == -1 ? nullptr : converter;
}

iconv_t try_spellings(const char* name, const EncodingKey& key) {
  if (iconv_t converter = try_iconv(name)) return converter;
  const std::string_view number = key.ibm_number();
  if (number.empty()) return try_iconv(key.c_str());
  for (const char* prefix : {"IBM", "IBM0", "CP"}) {
    char spelling[EncodingKey::longest_name + 8];
    std::snprintf(spelling, sizeof spelling, "%s%s", prefix, number.data());
    if (iconv_t converter = try_iconv(spelling)) return converter;
  }
  return nullptr;
}

// Small images leave out all of iconv's modules, or all but the Western ones.
bool has_iconv_modules() {
  iconv_t converter = try_iconv("EUC-JP");
  if (converter != nullptr) iconv_close(converter);
  return converter != nullptr;
}

// Returns the new end.
char* restore_ascii(char* text, const char* end) {
  char* out = text;
  for (std::string_view rest = scan::between(text, end); !rest.empty();) {
    const Decoded next = decode_utf8(rest);
    const bool is_backslash = next.code == U'\u00a5' || next.code == U'\u20a9';
    const bool is_replaced = is_backslash || next.code == U'\u203e';
    *out++ = !is_replaced ? rest[0] : is_backslash ? '\\' : '~';
    rest.remove_prefix(is_replaced ? next.size : 1);
  }
  return out;
}

// Without the start of a character at its end.
std::string_view without_cut_character(std::string_view text) {
  for (std::size_t tail = 1; tail <= std::min<std::size_t>(3, text.size()); ++tail) {
    const char byte = text[text.size() - tail];
    if (is_utf8_continuation(byte)) continue;
    if (static_cast<std::size_t>(scan::utf8_size(byte)) > tail) text.remove_suffix(tail);
    break;
  }
  return text;
}

}  // namespace

Converter::~Converter() {
  if (iconv_ != nullptr) iconv_close(iconv_);
}

void Converter::open_utf8() {
  method_ = Method::copy;
  failed_ = false;
}

void Converter::open_wide(Transcode transcode) {
  method_ = Method::wide;
  transcode_wide_ = transcode;
  failed_ = false;
}

Converter::Outcome Converter::open(std::string_view name) {
  if (EncodingKey(name).is_among({"cesu8", "cscesu8"})) {
    open_wide(transcode_cesu8);
    return Outcome::opened;
  }
  if (name.empty() || name.size() >= sizeof name_) return Outcome::unknown;
  if (name != name_) {
    if (iconv_ != nullptr) iconv_close(iconv_);
    iconv_ = nullptr;
    *std::ranges::copy(name, name_).out = 0;
    const EncodingKey key(name);
    if (key.is_among({"iso88591", "latin1", "ibm819"})) {
      page_ = CodePage::first_code_points(0x100);
    } else if (key.is_among({"usascii", "ascii"})) {
      page_ = CodePage::first_code_points(0x80);
    } else if (const Outcome outcome = open_iconv(name); outcome != Outcome::opened) {
      name_[0] = 0;
      return outcome;
    }
  }
  if (iconv_ != nullptr) iconv(iconv_, nullptr, nullptr, nullptr, nullptr);
  method_ = iconv_ == nullptr ? Method::code_page : Method::iconv;
  failed_ = false;
  return Outcome::opened;
}

Converter::Outcome Converter::open_iconv(std::string_view name) {
  const EncodingKey key(name);
  const KnownEncoding* known = find_known_encoding(key);
  // Those who write x-sjis mean Microsoft's larger set.
  if (scan::equals_in_any_case(name, "x-sjis"))
    known = find_known_encoding(EncodingKey("windows-932"));
  iconv_ = known != nullptr ? try_iconv(known->iconv_name) : try_spellings(name_, key);
  if (iconv_ == nullptr) {
    return known == nullptr && has_iconv_modules() ? Outcome::unknown : Outcome::unavailable;
  }
  restores_ascii_ = known != nullptr && known->restores_ascii;
  if (!read_corrections(known == nullptr ? "" : known->corrections)) return Outcome::out_of_memory;
  if (!learn_code_page()) return Outcome::opened;
  iconv_close(iconv_);
  iconv_ = nullptr;
  for (const auto [code, character] : corrections_)
    page_.set(static_cast<unsigned char>(code), character);
  return Outcome::opened;
}

bool Converter::read_corrections(std::string_view runs) {
  corrections_.clear();
  for (std::uint32_t code = 0; !runs.empty(); ++code) {
    if (runs[0] == ' ') {
      code = static_cast<std::uint32_t>(std::strtoul(runs.data(), nullptr, 16));
      runs.remove_prefix(runs.find(':') + 1);
    }
    const Decoded next = decode_utf8(runs);
    runs.remove_prefix(next.size);
    if (!corrections_.push({code, next.code})) return false;
  }
  return true;
}

bool Converter::apply_correction(std::string_view& in, char*& out) const {
  std::uint32_t code = 0;
  for (std::size_t size = 1; size <= std::min(in.size(), longest_code); ++size) {
    code = code << 8 | static_cast<unsigned char>(in[size - 1]);
    const Correction* const found =
        std::ranges::lower_bound(corrections_, code, {}, &Correction::code);
    if (found == corrections_.end() || found->code != code) continue;
    out += encode_utf8(found->character, out);
    in.remove_prefix(size);
    return true;
  }
  return false;
}

// Goes a character at a time, since only iconv knows where each one ends.
bool Converter::convert_with_corrections(std::string_view& in, char*& out, std::size_t room,
                                         bool complete) {
  for (const char* const last = out + room - most_bytes_for_one; !in.empty() && out <= last;) {
    if (in.size() < longest_code && !complete && !scan::is_ascii(in[0])) break;
    if (apply_correction(in, out)) continue;
    for (std::size_t size = 1;; ++size) {
      if (size > in.size()) return false;
      std::string_view code(in.data(), size);
      if (!call_iconv(code, out, most_bytes_for_one)) return false;
      if (!code.empty()) continue;
      in.remove_prefix(size);
      break;
    }
  }
  return true;
}

// A table is twice as fast as iconv, and will do if each byte is a character by itself, or none.
bool Converter::learn_code_page() {
  page_ = {};
  for (unsigned byte = 0; byte < 256; ++byte) {
    const char unit = static_cast<char>(byte);
    std::string_view in(&unit, 1);
    char text[most_bytes_for_one];
    char* end = text;
    if (!call_iconv(in, end, sizeof text)) continue;
    if (end == text) return false;
    const Decoded character = decode_utf8(scan::between(text, end));
    if (text + character.size != end || character.code > 0xffff) return false;
    page_.set(static_cast<unsigned char>(byte), character.code);
  }
  return true;
}

// False if it stopped at something that is not of its encoding.
bool Converter::call_iconv(std::string_view& in, char*& out, std::size_t room) {
  char* from = const_cast<char*>(in.data());
  std::size_t left = in.size();
  // Without input, iconv gives up a character that it held back in case an accent followed.
  const std::size_t result = iconv(iconv_, left == 0 ? nullptr : &from, &left, &out, &room);
  in = {from, left};
  return result != static_cast<std::size_t>(-1) || errno != EILSEQ;
}

bool Converter::convert_with_iconv(std::string_view& in, char*& out, std::size_t room,
                                   bool complete) {
  char* const start = out;
  bool is_good = true;
  for (std::size_t left = room; is_good && left >= least_room / 2; left = room - (out - start)) {
    if (in.empty() && !complete) break;
    const std::size_t size = std::min({in.size(), longest_slice, left / most_bytes_for_one});
    std::string_view slice(in.data(), size);
    is_good = call_iconv(slice, out, left);
    if (slice.size() == size) break;
    in.remove_prefix(size - slice.size());
  }
  if (restores_ascii_) out = restore_ascii(start, out);
  return is_good;
}

std::size_t Converter::convert(std::string_view& in, std::span<char> out, bool complete) {
  if (failed_) in = {};
  if (failed_ || (in.empty() && !complete)) return 0;
  char* end = out.data();
  const std::size_t room = out.size() - 1;
  if (method_ == Method::iconv) {
    failed_ = corrections_.empty() ? !convert_with_iconv(in, end, room, complete)
                                   : !convert_with_corrections(in, end, room, complete);
  } else if (method_ == Method::copy) {
    std::string_view part(in.data(), std::min(in.size(), room));
    if (!complete || part.size() < in.size()) part = without_cut_character(part);
    end = std::ranges::copy(part, end).out;
    in.remove_prefix(part.size());
  } else {
    std::string_view part(in.data(), std::min(in.size(), room / 3));
    failed_ = method_ == Method::wide ? !transcode_wide_(part, end) : !page_.transcode(part, end);
    in.remove_prefix(part.data() - in.data());
  }
  if (complete && end == out.data() && !in.empty()) failed_ = true;
  if (failed_) *end++ = bad_byte;
  return end - out.data();
}

}  // namespace hedge
