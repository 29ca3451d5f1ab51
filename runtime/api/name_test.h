// The name of an element as a user gives it: "local", in any namespace, or "{uri}local".
#pragma once

#include <string_view>

#include "runtime/reader/events.h"

namespace hedge {

struct NameTest {
  std::string_view uri;
  std::string_view local;
  bool has_uri;

  static NameTest parse(std::string_view text) {
    const std::size_t close = text.rfind('}');
    if (!text.starts_with('{') || close == std::string_view::npos) return {{}, text, false};
    return {{text.data() + 1, close - 1}, {text.begin() + close + 1, text.end()}, true};
  }

  // "prefix:local" is taken as it is written, which is how a DTD names elements.
  bool matches(const QualifiedName& name) const {
    return has_uri ? local == name.local && uri == name.uri
                   : local == name.local || local == name.written;
  }
};

}  // namespace hedge
