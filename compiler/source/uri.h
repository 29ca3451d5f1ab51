// The functions of runtime/support/uri.h, for the compiler's strings.
#pragma once

#include <string>
#include <string_view>

#include "runtime/support/uri.h"

namespace hedge::compiler {

// The path of a local reference. `base` is the path of the file that holds it.
std::string local_path(std::string_view reference, std::string_view base);
// `base` is a URI reference, such as the value of xml:base.
std::string apply_base(std::string_view reference, std::string_view base);
std::string unescape_uri(std::string_view uri);

}  // namespace hedge::compiler
