// The settings that decide what a schema's files mean.
#pragma once

#include <cstdint>
#include <string>

#include "compiler/source/sources.h"

namespace hedge::compiler {

struct LoadOptions {
  std::uint32_t max_nesting = default_max_nesting;
  bool java_escapes = false;  // patterns may escape any punctuation
  bool id_checks = true;      // those of RELAX NG's DTD compatibility

  // Part of a schema's key in the cache, so it must tell apart any two values of every member.
  std::string cache_key() const {
    return format("{0} {1} {2}", max_nesting, java_escapes, id_checks);
  }
};

}  // namespace hedge::compiler
