// URI references (RFC 3986), and the local files that they name.
//
// A path is not a URI: 'v1:2/a%20b.xsd' is a file in the folder 'v1:2', and has a percent sign in
// its name. So each function says which of the two it takes. Schemas, catalogs, DTDs and documents
// all find their files here, so one reference means the same file in each of them.
// Tests: test/unit/reader/streaming_test.cpp, test/unit/load/loader_test.cpp.
#pragma once

#include <string_view>

#include "runtime/support/buffer.h"

namespace hedge {

// Without its colon. Empty for a relative reference.
std::string_view scheme_of(std::string_view reference);

// Whether a reference names something other than a local file.
bool is_remote(std::string_view reference);

// The functions below return false if memory runs out.

// The path of a local reference, with escapes and dot segments resolved. `base` is the path of the
// file that holds the reference. A zero byte follows the path.
[[nodiscard]] bool resolve_reference(std::string_view reference, std::string_view base,
                                     Buffer<char>& path);

// Applies the base URI `base`, as xml:base does. If the base is relative the result may be too, and
// is then meant from the same place as the base.
[[nodiscard]] bool resolve_uri(std::string_view reference, std::string_view base,
                               Buffer<char>& uri);

// Escapes all but letters, digits, slashes and `-._~`, so that the path can stand in a URI.
[[nodiscard]] bool append_escaped_path(std::string_view path, Buffer<char>& uri);

// Replaces each %XX but %00 by its byte. A percent sign that starts no escape stays.
[[nodiscard]] bool append_unescaped(std::string_view text, Buffer<char>& bytes);

}  // namespace hedge
