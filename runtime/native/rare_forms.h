// The rare forms of text and tags, which generated code leaves to ordinary functions. All input
// lies in the reader's buffer, and so is followed by zeros.
#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/native/abi/machine.h"
#include "runtime/reader/text/scan.h"

namespace hedge::native {

struct PlainReference {
  const char* end;  // null if it is no such reference
  char32_t code;
};
// A reference to a character or to one of the five predefined entities.
PlainReference read_plain_reference(const char* input);
// Past such a reference, or else null.
const char* skip_reference(const char* input);
// Past `</name>`, or else null. A null name is that of an element which only the tables may close.
const char* skip_end_tag(const char* input, const char* name, std::uint64_t size);

struct WrittenAttribute {
  const char* space;      // where the white space before it starts
  std::string_view text;  // prefix:type="value"
};
// From the end of an element's name: the first attribute with a prefix and the local name `type`,
// or an empty text, as after a binding. It checks no value, and none of the attributes before.
WrittenAttribute find_type_attribute(const char* input);

// For a text that generated code has found well-formed: whether its value may differ from it.
// It looks at whole vectors, and so perhaps at the bytes after the text.
inline bool needs_decoding(std::string_view text) {
  for (std::size_t i = 0; i < text.size(); i += sizeof(scan::Bytes)) {
    const scan::Bytes bytes = scan::load(text.data() + i);
    const unsigned found = scan::mask((bytes < ' ') | (bytes == '&') | (bytes == '<'));
    if (found != 0) return i + __builtin_ctz(found) < text.size();
  }
  return false;
}
// Writes the value, which is never longer than the text, and returns it. Of a plain text it changes
// only the line ends.
std::string_view decode(std::string_view text, TextSyntax syntax, char* out);

}  // namespace hedge::native
