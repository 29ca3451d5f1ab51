// Which attributes XInclude adds, so that an included element keeps what it had inherited.
#pragma once

namespace hedge::xinclude {

struct FixUps {
  bool base = true;      // xml:base
  bool language = true;  // xml:lang
};

}  // namespace hedge::xinclude
