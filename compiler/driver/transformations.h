// The files that `transform` runs and `check` proves things of.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "compiler/driver/schema.h"
#include "compiler/frontend/xslt/transformer.h"
#include "compiler/terms/devices.h"

namespace hedge::compiler {

struct Transformation {
  std::unique_ptr<Sources> sources;
  terms::Transducer transducer = {};
  // For a stylesheet, these two take the place of the transducer.
  std::unique_ptr<xslt::Stylesheet> stylesheet = {};
  std::unique_ptr<xslt::Transformer> transformer = {};
};

bool has_transformation_suffix(std::string_view path);

llvm::Expected<Transformation> load_transformation(const Arguments& arguments,
                                                   const std::string& path);

// From --budget.
std::uint64_t derivation_budget(const Arguments& arguments);

}  // namespace hedge::compiler
