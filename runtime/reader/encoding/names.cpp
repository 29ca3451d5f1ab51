#include "runtime/reader/encoding/names.h"

#include <algorithm>

namespace hedge {
namespace {

constexpr std::u16string_view ibm278_corrections = u"\x71\x005C\xE0\x00C9";
constexpr std::u16string_view ibm285_corrections = u"\xA1\x00AF";
constexpr std::u16string_view ibm420_corrections = u"\x45\x200B";
constexpr std::u16string_view ibm424_corrections = u"\x78\x2017\x8F\x00B1\xB3\x2022\xBC\x203E";
constexpr std::u16string_view ibm_thai_corrections = u"\xFE\x0E4C";
constexpr std::u16string_view ibm868_corrections =
    u"\x80\x06F0\x81\x06F1\x82\x06F2\x83\x06F3\x84\x06F4\x85\x06F5\x86\x06F6\x87\x06F7\x88\x06F8"
    u"\x89\x06F9\x8D\xFE81\x8E\xFE8D\x90\xF8FB\x91\xFE8F\x93\xFB56\x94\xFB58\x95\xFE93\x96\xFE95"
    u"\x98\xFB66\x99\xFB68\x9A\xFE99\x9C\xFE9D\x9E\xFB7A\x9F\xFB7C\xA0\xFEA1\xA2\xFEA5\xA4\xFEA9"
    u"\xA5\xFB88\xA6\xFEAB\xA7\xFEAD\xA8\xFB8C\xA9\xFEAF\xAA\xFB8A\xAB\xFEB1\xAD\xFEB5\xB0\x2591"
    u"\xB1\x2592\xB2\x2593\xB3\x2502\xB4\x2524\xB5\xFEB7\xB6\xFEB9\xB8\xFEBD\xB9\x2563\xBA\x2551"
    u"\xBB\x2557\xBC\x255D\xBD\xFEBF\xBE\xFEC3\xBF\x2510\xC0\x2514\xC1\x2534\xC2\x252C\xC3\x251C"
    u"\xC4\x2500\xC5\x253C\xC6\xFEC7\xC7\xFEC9\xC8\x255A\xC9\x2554\xCA\x2569\xCB\x2566\xCC\x2560"
    u"\xCD\x2550\xCE\x256C\xCF\xFECA\xD0\xFECB\xD2\xFECD\xD6\xFED1\xD8\xFED5\xD9\x2518\xDA\x250C"
    u"\xDB\x2588\xDC\x2584\xDD\xFED7\xDE\xFB8E\xDF\x2580\xE0\xFEDB\xE1\xFB92\xE2\xFB94\xE3\xFEDD"
    u"\xE4\xFEDF\xE6\xFEE1\xE8\xFB9E\xE9\xFEE5\xEB\xFE85\xEC\xFEED\xED\xFBA6\xEE\xFBA8\xEF\xFBA9"
    u"\xF0\x00AD\xF1\xFBAA\xF2\xFE80\xF3\xFE89\xF4\xFE8A\xF5\xFE8B\xF6\xFBFC\xF7\xFBFD\xF8\xFBFE"
    u"\xF9\xFBB0\xFA\xFBAE\xFB\xFE7C";
constexpr std::u16string_view ibm870_corrections = u"\xB0\x02D9";
constexpr std::u16string_view ibm871_corrections = u"\x4A\x00DE\xC0\x00FE";
constexpr std::u16string_view ibm874_corrections = u"\x80\x20AC\xDE\x0E4C";
constexpr std::u16string_view ibm875_corrections = u"\x6A\x007C\x74\x00A0\xDD\x0387";
constexpr std::u16string_view ibm918_corrections =
    u"\x45\xFE81\x46\xFE8D\x48\xF8FB\x49\xFE8F\x52\xFB56\x53\xFB58\x54\xFE93\x55\xFE95\x57\xFB66"
    u"\x58\xFB68\x59\xFE99\x63\xFE9D\x65\xFB7A\x66\xFB7C\x67\xFEA1\x69\xFEA5\x70\x06F0\x71\x06F1"
    u"\x72\x06F2\x73\x06F3\x74\x06F4\x75\x06F5\x76\x06F6\x77\x06F7\x78\x06F8\x79\x06F9\x8A\xFEA9"
    u"\x8B\xFB88\x8C\xFEAB\x8D\xFEAD\x8E\xFB8C\x8F\xFEAF\x90\xFB8A\x9A\xFEB1\x9C\xFEB5\x9E\xFEB9"
    u"\xA0\xFEBD\xAB\xFEC3\xAC\xFEC7\xAD\xFEC9\xB1\xFECD\xB5\xFED1\xB7\xFED5\xB9\xFB8E\xBC\xFB92"
    u"\xBD\xFB94\xBE\xFEDD\xBF\xFEDF\xCB\xFEE0\xCC\xFEE1\xCE\xFB9E\xCF\xFEE5\xDB\xFE85\xDC\xFEED"
    u"\xDD\xFBA6\xDE\xFBA8\xDF\xFBA9\xE1\xFBAA\xEA\xFE80\xEB\xFE89\xEC\xFE8A\xED\xFE8B\xEE\xFBFC"
    u"\xEF\xFBFD\xFA\xFBFE\xFB\xFBB0\xFC\xFBAE\xFD\xFE7C";
constexpr std::u16string_view ibm1006_corrections =
    u"\xA1\x06F0\xA2\x06F1\xA3\x06F2\xA4\x06F3\xA5\x06F4\xA6\x06F5\xA7\x06F6\xA8\x06F7\xA9\x06F8"
    u"\xAA\x06F9\xAB\x060C\xAC\x061B\xAE\x061F\xAF\xFE81\xB0\xFE8D\xB1\xFE8E\xB2\xF8FB\xB3\xFE8F"
    u"\xB4\xFE91\xB5\xFB56\xB6\xFB58\xB7\xFE93\xB8\xFE95\xB9\xFE97\xBA\xFB66\xBB\xFB68\xBC\xFE99"
    u"\xBD\xFE9B\xBE\xFE9D\xBF\xFE9F\xC0\xFB7A\xC1\xFB7C\xC2\xFEA1\xC3\xFEA3\xC4\xFEA5\xC5\xFEA7"
    u"\xC6\xFEA9\xC7\xFB88\xC8\xFEAB\xC9\xFEAD\xCA\xFB8C\xCB\xFEAF\xCC\xFB8A\xCD\xFEB1\xCE\xFEB3"
    u"\xCF\xFEB5\xD0\xFEB7\xD1\xFEB9\xD2\xFEBB\xD3\xFEBD\xD4\xFEBF\xD5\xFEC3\xD6\xFEC7\xD7\xFEC9"
    u"\xD8\xFECA\xD9\xFECB\xDA\xFECC\xDB\xFECD\xDC\xFECE\xDD\xFECF\xDE\xFED0\xDF\xFED1\xE0\xFED3"
    u"\xE1\xFED5\xE2\xFED7\xE3\xFB8E\xE4\xFEDB\xE5\xFB92\xE6\xFB94\xE7\xFEDD\xE8\xFEDF\xE9\xFEE0"
    u"\xEA\xFEE1\xEB\xFEE3\xEC\xFB9E\xED\xFEE5\xEE\xFEE7\xEF\xFE85\xF0\xFEED\xF1\xFBA6\xF2\xFBA8"
    u"\xF3\xFBA9\xF4\xFBAA\xF5\xFE80\xF6\xFE89\xF7\xFE8A\xF8\xFE8B\xF9\xFBFC\xFA\xFBFD\xFB\xFBFE"
    u"\xFC\xFBB0\xFD\xFBAE\xFE\xFE7C\xFF\xFE7D";
constexpr std::u16string_view ibm1026_corrections = u"\x9D\x00B8\xBC\x00AF";
constexpr std::u16string_view ibm1098_corrections =
    u"\x82\x060C\x83\x061B\x84\x061F\x85\x064B\x86\xFE81\x87\xFE82\x88\xF8FA\x89\xFE8D\x8A\xFE8E"
    u"\x8B\xF8FB\x8C\xFE80\x8D\xFE83\x8E\xFE84\x8F\xF8F9\x90\xFE85\x91\xFE8B\x92\xFE8F\x93\xFE91"
    u"\x94\xFB56\x95\xFB58\x96\xFE95\x97\xFE97\x98\xFE99\x99\xFE9B\x9A\xFE9D\x9B\xFE9F\x9C\xFB7A"
    u"\x9D\xFB7C\x9F\xFEA1\xA0\xFEA3\xA1\xFEA5\xA2\xFEA7\xA3\xFEA9\xA4\xFEAB\xA5\xFEAD\xA6\xFEAF"
    u"\xA7\xFB8A\xA8\xFEB1\xA9\xFEB3\xAA\xFEB5\xAB\xFEB7\xAC\xFEB9\xAD\xFEBB\xB5\xFEBD\xB6\xFEBF"
    u"\xB7\xFEC1\xB8\xFEC3\xBD\x00A4\xBE\xFEC5\xC6\xFEC7\xC7\xFEC9\xD0\xFECA\xD1\xFECB\xD2\xFECC"
    u"\xD3\xFECD\xD4\xFECE\xD5\xFECF\xD6\xFED0\xD7\xFED1\xD8\xFED3\xDD\xFED5\xDE\xFED7\xE0\xFB8E"
    u"\xE1\xFEDB\xE2\xFB92\xE3\xFB94\xE4\xFEDD\xE5\xFEDF\xE6\xFEE1\xE7\xFEE3\xE8\xFEE5\xE9\xFEE7"
    u"\xEA\xFEED\xEB\xFEE9\xEC\xFEEB\xED\xFEEC\xEE\xFBA4\xEF\xFBFC\xF1\xFBFD\xF2\xFBFE\xF3\x0640"
    u"\xF4\x06F0\xF5\x06F1\xF6\x06F2\xF7\x06F3\xF8\x06F4\xF9\x06F5\xFA\x06F6\xFB\x06F7\xFC\x06F8"
    u"\xFD\x06F9";
constexpr std::u16string_view mac_roman_corrections = u"\xC6\x2206\xF0\xF8FF";
constexpr std::u16string_view mac_greek_corrections =
    u"\x81\x00B9\x82\x00B2\x84\x00B3\x87\x0385\x8B\x0384\x8C\x00A8\x92\x00A3\x93\x2122\x96\x2022"
    u"\x97\x00BD\x98\x2030\x9B\x00A6\x9C\x00AD\xA1\x0393\xA2\x0394\xA3\x0398\xA4\x039B\xA5\x039E"
    u"\xA6\x03A0\xAA\x03A3\xAB\x03AA\xAC\x00A7\xAE\x00B0\xAF\x0387\xB0\x0391\xB5\x0392\xB6\x0395"
    u"\xB7\x0396\xB8\x0397\xB9\x0399\xBA\x039A\xBB\x039C\xBC\x03A6\xBD\x03AB\xBE\x03A8\xBF\x03A9"
    u"\xC0\x03AC\xC1\x039D\xC3\x039F\xC4\x03A1\xC6\x03A4\xCB\x03A5\xCC\x03A7\xCD\x0386\xCE\x0388"
    u"\xD1\x2015\xD7\x0389\xD8\x038A\xD9\x038C\xDA\x038E\xDB\x03AD\xDC\x03AE\xDD\x03AF\xDE\x03CC"
    u"\xDF\x038F\xE0\x03CD\xE1\x03B1\xE2\x03B2\xE3\x03C8\xE4\x03B4\xE5\x03B5\xE6\x03C6\xE7\x03B3"
    u"\xE8\x03B7\xE9\x03B9\xEA\x03BE\xEB\x03BA\xEC\x03BB\xED\x03BC\xEE\x03BD\xEF\x03BF\xF0\x03C0"
    u"\xF1\x03CE\xF2\x03C1\xF3\x03C3\xF4\x03C4\xF5\x03B8\xF6\x03C9\xF7\x03C2\xF8\x03C7\xF9\x03C5"
    u"\xFA\x03B6\xFB\x03CA\xFC\x03CB\xFD\x0390\xFE\x03B0";
constexpr std::u16string_view mac_turkish_corrections =
    u"\xBD\x2126\xC6\x2206\xDA\x011E\xDB\x011F\xDC\x0130\xDD\x0131\xDE\x015E\xDF\x015F\xF0\xF8FF";

// Where iconv lacks a vendor's variant of an East Asian encoding, the common one stands in. It
// lacks the variant's user-defined characters, which are then errors.
constexpr KnownEncoding known_encodings[] = {
    {" iso885915 iso885915fdis ibm923 csisolatin0 csisolatin9 l9 latin0 ", "ISO-8859-15"},
    {" ibm913 ", "ISO-8859-3"},
    {" ibm914 ", "ISO-8859-4"},
    {" suneugreek ", "ISO-8859-7"},
    {" iso88598i ", "ISO-8859-8"},
    {" ascii7 ", "US-ASCII"},
    {" tis6202533 ", "TIS-620"},
    {" ansi1251 ", "CP1251"},
    {" windows437 ", "IBM437"},
    {" cspcp855 ", "IBM855"},
    {" cpis ", "IBM861"},
    {" ms874 windows874 ", "CP874"},

    {" ibm278 ebcdiccpfi ebcdiccpse ebcdicsv ", "IBM278", ibm278_corrections},
    {" ibm285 ebcdiccpgb ebcdicgb ", "IBM285", ibm285_corrections},
    {" ibm420 ebcdiccpar1 ", "IBM420", ibm420_corrections},
    {" ibm424 ebcdiccphe ", "IBM424", ibm424_corrections},
    {" ibm838 ibmthai ", "IBM1160", ibm_thai_corrections},
    {" ibm868 cpar ", "IBM868", ibm868_corrections},
    {" ibm870 ebcdiccproece ebcdiccpyu ", "IBM870", ibm870_corrections},
    {" ibm871 ebcdiccpis ", "IBM871", ibm871_corrections},
    {" ibm874 ", "IBM1161", ibm874_corrections},
    {" ibm875 ", "IBM875", ibm875_corrections},
    {" ibm918 ebcdiccpar2 ", "IBM918", ibm918_corrections},
    {" ibm1006 ", "ISO-8859-1", ibm1006_corrections},
    {" ibm1026 ", "IBM1026", ibm1026_corrections},
    {" ibm1098 ", "IBM850", ibm1098_corrections},

    {" macroman ", "MACINTOSH", mac_roman_corrections},
    {" macgreek ", "MACINTOSH", mac_greek_corrections},
    {" macturkish ", "MACINTOSH", mac_turkish_corrections},
    {" maccentraleurope ", "MAC-CENTRALEUROPE"},
    {" macukraine ", "MAC-UK"},

    {" shiftjis sjis csshiftjis mskanji ", "SHIFT_JIS", {}, true},
    {" shiftjisx0213 sjis0213 ", "SHIFT_JISX0213", {}, true},
    {" windows932 ms9320213 pck jisautodetect ", "CP932"},
    {" ibm942 ibm942c ", "IBM932"},
    {" ibm943c cp943c ", "IBM943"},
    {" eucjis extendedunixcodepackedformatforjapanese ", "EUC-JP"},
    {" ibmeucjp ibm33722 ibm33722vasciivpua ibm5050 ", "EUC-JP-MS"},
    {" jis jisencoding csjisencoding windows50220 windows50221 windowsiso2022jp ", "ISO-2022-JP-3"},

    {" ksc5601 ksc56011987 ksc56011989 csksc56011987 isoir149 korean ms949 windows949 ", "CP949"},
    {" ibm949 ibm949c cp949c ", "CP949"},
    {" ibm970 ibmeuckr ", "EUC-KR"},
    {" johab ms1361 ibm1361 ", "JOHAB", {}, true},

    {" ibm1383 ibmeuccn ", "EUC-CN"},
    {" iso2022cncns iso2022cngb ", "ISO-2022-CN"},
    {" csbig5 ms950 windows950 ibm950 ", "BIG5"},
    {" big5hk ms950hkscs ", "BIG5-HKSCS"},
    {" cns11643 ibm964 ibmeuctw ", "EUC-TW"},
};

bool is_decimal_digit(char c) { return c >= '0' && c <= '9'; }

bool is_number(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, is_decimal_digit);
}

}  // namespace

EncodingKey::EncodingKey(std::string_view name) {
  if (name.size() > longest_name) return;
  if (name.starts_with("x-") || name.starts_with("X-")) name.remove_prefix(2);
  for (const char c : name) {
    const char lower = static_cast<char>(c | 0x20);
    if (is_decimal_digit(c) || (lower >= 'a' && lower <= 'z')) text_[size_++] = lower;
  }
  // With these numbers "cp" means Microsoft's code page, which is not IBM's.
  if (!is_among({"cp874", "cp932", "cp936", "cp949", "cp950"})) unify_ibm_number();
}

void EncodingKey::unify_ibm_number() {
  for (const std::string_view prefix : {"ibm", "cp", "cpibm", "csibm", "ccsid"}) {
    const EncodingKey old = *this;
    std::string_view number = old.view();
    if (!number.starts_with(prefix)) continue;
    number.remove_prefix(prefix.size());
    if (!is_number(number)) continue;
    while (number.size() > 1 && number[0] == '0') number.remove_prefix(1);
    size_ = std::ranges::copy(number, std::copy_n("ibm", 3, text_)).out - text_;
    text_[size_] = 0;
    return;
  }
}

bool EncodingKey::is_among(std::initializer_list<std::string_view> keys) const {
  return std::ranges::find(keys, view()) != keys.end();
}

std::string_view EncodingKey::ibm_number() const {
  if (!view().starts_with("ibm")) return {};
  const std::string_view number(text_ + 3, size_ - 3);
  return is_number(number) ? number : std::string_view();
}

const KnownEncoding* find_known_encoding(const EncodingKey& key) {
  char word[EncodingKey::longest_name + 4] = " ";
  *std::ranges::copy(key.view(), word + 1).out = ' ';
  for (const KnownEncoding& known : known_encodings) {
    if (known.keys.find(word) != std::string_view::npos) return &known;
  }
  return nullptr;
}

}  // namespace hedge
