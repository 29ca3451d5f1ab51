#include "compiler/source/uri.h"

#include <llvm/Support/ErrorHandling.h>

namespace hedge::compiler {
namespace {

std::string text_of(bool had_memory, const Buffer<char>& buffer) {
  if (!had_memory) llvm::report_bad_alloc_error("resolving a URI");
  return std::string(buffer.view());
}

}  // namespace

std::string local_path(std::string_view reference, std::string_view base) {
  Buffer<char> path;
  return text_of(resolve_reference(reference, base, path), path);
}

std::string apply_base(std::string_view reference, std::string_view base) {
  Buffer<char> uri;
  return text_of(resolve_uri(reference, base, uri), uri);
}

std::string unescape_uri(std::string_view uri) {
  Buffer<char> bytes;
  return text_of(append_unescaped(uri, bytes), bytes);
}

}  // namespace hedge::compiler
