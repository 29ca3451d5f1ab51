#include "runtime/reader/encoding/names.h"

#include <algorithm>

#include "runtime/reader/encoding/corrections.h"

namespace hedge {
namespace {

// Where iconv lacks a vendor's variant of an East Asian encoding, the common one stands in, with
// corrections. The variant's user-defined characters are errors.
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

    {" ibm278 ebcdiccpfi ebcdiccpse ebcdicsv ", "IBM278", corrections::ibm278},
    {" ibm285 ebcdiccpgb ebcdicgb ", "IBM285", corrections::ibm285},
    {" ibm420 ebcdiccpar1 ", "IBM420", corrections::ibm420},
    {" ibm424 ebcdiccphe ", "IBM424", corrections::ibm424},
    {" ibm838 ibmthai ", "IBM1160", corrections::ibm_thai},
    {" ibm868 cpar ", "IBM868", corrections::ibm868},
    {" ibm870 ebcdiccproece ebcdiccpyu ", "IBM870", corrections::ibm870},
    {" ibm871 ebcdiccpis ", "IBM871", corrections::ibm871},
    {" ibm874 ", "IBM1161", corrections::ibm874},
    {" ibm875 ", "IBM875", corrections::ibm875},
    {" ibm918 ebcdiccpar2 ", "IBM918", corrections::ibm918},
    {" ibm1006 ", "ISO-8859-1", corrections::ibm1006},
    {" ibm1026 ", "IBM1026", corrections::ibm1026},
    {" ibm1098 ", "IBM850", corrections::ibm1098},

    {" macroman ", "MACINTOSH", corrections::mac_roman},
    {" macgreek ", "MACINTOSH", corrections::mac_greek},
    {" macturkish ", "MACINTOSH", corrections::mac_turkish},
    {" maccentraleurope ", "MAC-CENTRALEUROPE"},
    {" macukraine ", "MAC-UK"},

    {" shiftjis sjis csshiftjis mskanji ", "SHIFT_JIS", {}, true},
    {" shiftjisx0213 sjis0213 ", "SHIFT_JISX0213", {}, true},
    {" windows932 ms9320213 pck jisautodetect ", "CP932"},
    {" ibm932 ibm942 ibm942c ", "IBM932", corrections::ibm942},
    {" ibm943c cp943c ", "IBM943"},
    {" eucjis extendedunixcodepackedformatforjapanese ", "EUC-JP"},
    {" ibmeucjp ", "EUC-JP-MS", corrections::ibm_euc_jp},
    {" ibm33722 ibm33722vasciivpua ibm5050 ", "EUC-JP", corrections::ibm33722},
    {" jis jisencoding csjisencoding windows50220 windows50221 windowsiso2022jp ", "ISO-2022-JP-2"},

    {" ksc5601 ksc56011987 ksc56011989 csksc56011987 isoir149 korean ms949 windows949 ", "CP949"},
    {" ibm949 ", "CP949", corrections::ibm949},
    {" ibm949c cp949c ", "CP949", corrections::ibm949.substr(corrections::ibm949.find(" 80:"))},
    {" ibm970 ibmeuckr ", "EUC-KR"},
    {" johab ms1361 ibm1361 ", "JOHAB", {}, true},

    {" ibm1383 ibmeuccn ", "EUC-CN", corrections::ibm1383},
    {" iso2022cncns iso2022cngb ", "ISO-2022-CN"},
    {" csbig5 ms950 windows950 ", "BIG5"},
    {" ibm950 ", "BIG5-HKSCS", corrections::ibm950},
    {" big5hk ", "BIG5-HKSCS"},
    {" ms950hkscs ", "BIG5-HKSCS", corrections::ms950_hkscs},
    {" cns11643 ", "EUC-TW"},
    {" ibm964 ibmeuctw ", "EUC-TW", corrections::ibm964},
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
