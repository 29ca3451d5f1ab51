// The settings that decide what a schema's files mean.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "compiler/source/sources.h"
#include "runtime/format/value_tables.h"

namespace hedge::compiler {

struct LoadOptions {
  std::uint32_t max_nesting = default_max_nesting;
  bool java_escapes = false;  // patterns may escape any punctuation
  bool id_checks = true;      // those of RELAX NG's DTD compatibility
  // Without one, a schema is XSD 1.0 unless it asks for 1.1 or has something that only 1.1 has.
  std::optional<XsdVersion> xsd_version = {};

  // Part of a schema's key in the cache, so it must tell apart any two values of every member.
  std::string cache_key() const {
    return format("{0} {1} {2} {3}", max_nesting, java_escapes, id_checks,
                  xsd_version ? static_cast<int>(*xsd_version) : -1);
  }
};

}  // namespace hedge::compiler
