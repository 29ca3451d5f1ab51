// The part of `hedgec convert` that turns one regular schema into another.
#pragma once

#include <string>
#include <string_view>

#include "compiler/driver/schema.h"

namespace hedge::compiler {

// --expression, and the options that leave out what a target may be unable to express.
OptionGroup conversion_option_group();

// Whether it ends in .rtg, .rng, .rnc or .timbuk.
bool is_regular_target(std::string_view path);

// The text for such a file. An error names what its format cannot express.
llvm::Expected<std::string> convert_regular(const Arguments& arguments, const Schema& schema,
                                            const std::string& output_path);

// A grammar that hedgec has written may come out deeper or longer than schemas may be.
llvm::Error check_readable(const std::string& text, const Arguments& arguments);

}  // namespace hedge::compiler
