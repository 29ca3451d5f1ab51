// hedge_options::root: the names that a document's root may have.
#pragma once

#include <string_view>

#include "runtime/diagnostics/reporter.h"
#include "runtime/format/tables.h"

namespace hedge {

// `names` are parted by spaces, and none at all allows any root. `tables` is null without a
// grammar.
void check_root_name(std::string_view names, const StartTag& root, const Tables* tables,
                     Reporter& reporter);

}  // namespace hedge
