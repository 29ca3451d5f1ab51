// The names of encodings. One encoding goes by many: Windows writes ks_c_5601-1987 and Java writes
// ISO8859_1, and iconv knows neither. Names are therefore compared by a key, which drops what these
// spellings differ in, and a table has those that differ in more.
// Tests: test/reader/encodings.test.
#pragma once

#include <cstddef>
#include <initializer_list>
#include <string_view>

namespace hedge {

// A name's letters, in lower case, and its digits, without a leading "x-". The numbers of IBM's
// code pages get one form: IBM-037, cp037 and CCSID00037 all give "ibm37".
class EncodingKey {
 public:
  static constexpr std::size_t longest_name = 63;

  // A longer name gives the empty key.
  explicit EncodingKey(std::string_view name);

  std::string_view view() const { return {text_, size_}; }
  const char* c_str() const { return text_; }
  bool is_among(std::initializer_list<std::string_view> keys) const;
  // Empty unless the key is "ibm" and a number.
  std::string_view ibm_number() const;

 private:
  void unify_ibm_number();

  char text_[longest_name + 2] = {};
  std::size_t size_ = 0;
};

// An encoding that iconv knows by another name, or maps otherwise than ICU and Java both do.
struct KnownEncoding {
  std::string_view keys;  // each between spaces
  const char* iconv_name;
  // Runs such as " 8FF3AB:xyz", in rising order: the bytes of a code, and the characters of it and
  // of the codes that follow it.
  std::string_view corrections = {};
  // iconv reads the bytes 5C and 7E as the yen or won sign and the overline. In XML they must be
  // the backslash and the tilde, as in ASCII, or patterns would lose their escapes.
  bool restores_ascii = false;
};

// Null if the table does not have it.
const KnownEncoding* find_known_encoding(const EncodingKey& key);

}  // namespace hedge
