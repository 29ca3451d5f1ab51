// What XSLT needs beyond XPath, as the extension operations of a program.
//
// A constructor does not build its node. It gives a plan: an item that holds the node's name and
// content, which may be plans again. `nodes` then builds each outermost plan in one pass. So nested
// constructors copy nothing, and have no effects that the optimizer would have to keep in order.
// Plans flow only into these operations, and no expression of a stylesheet sees one.
#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/xpath/format/types.h"

namespace hedge::xslt {

// X(enumerator, name, type, occurrence). A list of namespaces has prefixes and URIs in turn, each
// ended by a zero byte.
// clang-format off
#define HEDGE_XSLT_OPERATIONS(X) \
  /* (name, URI, content, namespaces). Without a URI, the namespaces resolve the prefix. */ \
  X(element, "element", item, any) \
  X(attribute, "attribute", item, any) \
  X(text, "text", item, any)                /* (string) */ \
  X(comment, "comment", item, any)          /* (string) */ \
  X(instruction, "instruction", item, any)  /* (target, string) */ \
  X(binding, "binding", item, any)          /* (prefix, URI) */ \
  X(document, "document", item, any)        /* (content) */ \
  X(copy, "copy", item, any)                /* (item, content, 1 to copy its namespaces) */ \
  X(copy_of, "copy-of", item, any)          /* (items, 1 to copy their namespaces) */ \
  X(checked_name, "checked-name", string, one)  /* (string) */ \
  X(nodes, "nodes", item, any)              /* (items and plans) */ \
  X(values, "values", item, any)            /* the same, if it is about to be atomized */ \
  X(join, "join", string, one)              /* (items and plans, separator) */ \
  X(item_at, "item-at", item, any)          /* (items, position) */ \
  X(sort, "sort", item, any)                /* (items, an array for each: key, order, key...) */ \
  X(group, "group", item, any)              /* (arrays of an item and its keys, the Grouping) */ \
  /* (string, pattern, flags). Gives arrays of a part and, for a match, its groups from 0 on. */ \
  X(split, "split", item, any) \
  X(key, "key", node, any)                  /* ((function, 1 if it is constant), values, top) */ \
  X(is_selected, "is-selected", boolean, one)   /* (a function from a root to nodes, node) */ \
  X(attempt, "attempt", boolean, one)       /* (condition), which is false after an error */ \
  X(fail, "fail", item, any)                /* (code, message) */
// clang-format on

enum class Operation : std::uint32_t {
#define HEDGE_X(id, name, type, occurrence) id,
  HEDGE_XSLT_OPERATIONS(HEDGE_X)
#undef HEDGE_X
};

struct OperationForm {
  std::string_view name;
  xpath::Type type;
  xpath::Occurrence occurrence;
};

inline constexpr OperationForm operation_forms[] = {
#define HEDGE_X(id, name, type, occurrence) \
  {name, xpath::Type::type, xpath::Occurrence::occurrence},
    HEDGE_XSLT_OPERATIONS(HEDGE_X)
#undef HEDGE_X
};

// For the last two, the key is a pattern, and its value says whether an item matches.
enum class Grouping : std::uint8_t { by, adjacent, starting_with, ending_with };

}  // namespace hedge::xslt
