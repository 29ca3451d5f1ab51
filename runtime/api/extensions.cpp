#include "runtime/api/extensions.h"

#include <utility>

namespace hedge {

bool Extensions::attach(const hedge_schema& schema, const hedge_options& options) {
  for (std::size_t kind = 0; kind < extension_count; ++kind) {
    const std::string_view program =
        find_extension({schema.tables, schema.tables_size}, static_cast<ExtensionKind>(kind));
    if (program.empty()) continue;
    if (made_[kind] == nullptr && schema.extensions[kind] != nullptr) {
      made_[kind] = schema.extensions[kind](program, options);
    }
    if (made_[kind] == nullptr || !observers_.add(*made_[kind])) return false;
    are_attached_ = true;
  }
  return true;
}

void Extensions::detach() {
  for (Extension* extension : made_) {
    if (extension != nullptr) observers_.remove(*extension);
  }
  are_attached_ = false;
}

void Extensions::destroy() {
  detach();
  for (Extension*& extension : made_) {
    if (extension != nullptr) std::exchange(extension, nullptr)->destroy();
  }
}

}  // namespace hedge
