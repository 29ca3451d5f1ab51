// What inspect, diff, sample and combine share: their options, and how they write JSON.
#pragma once

#include <llvm/Support/JSON.h>

#include <functional>
#include <span>
#include <string>

#include "compiler/analysis/inclusion/diff.h"
#include "compiler/driver/schema.h"

namespace hedge::compiler {

inline constexpr Option root_option{"root", "NAME",
                                    "only documents with this root: local or {uri}local"};
inline constexpr Option budget_option{"budget", "N", "the limit on the work, in steps"};

// Applies --root.
llvm::Expected<Grammar> rooted(const Arguments& arguments, Grammar grammar,
                               bool may_lack_root = false);
// Of some of the operands. Only the first schema must have the root.
llvm::Expected<Schema> load_rooted_schema(const Arguments& arguments,
                                          std::span<const std::string> paths,
                                          bool may_be_context_free = false);

// From --budget, --ignore-xsi-type, --content-only and --map-namespace.
llvm::Expected<DiffOptions> comparison_options(const Arguments& arguments, const Grammar& first);

// One line, with the members that `write` adds.
std::string json_object(const std::function<void(llvm::json::OStream&)>& write);
// Lines with names and values from a schema, which may hold control characters.
std::string for_terminal(std::string_view text);
std::string json_text(const std::string& text);  // as UTF-8, which a path need not be

}  // namespace hedge::compiler
