// Searches that a hash index can answer: joins, duplicates along an axis, sets and code lists.
#pragma once

#include "compiler/xpath/optimize/rates.h"
#include "compiler/xpath/terms/module.h"

namespace hedge::compiler::xpath {

// The term with its search as a look-up, if it is evaluated often enough at `rate` for an index to
// pay. Otherwise null. The last operand of a join is the term itself, or holds it.
const Term* with_index(Module& module, const Term& term, Rate rate);

// Whether the term is items[key = 'text'], with items that are the same throughout a document.
bool seeks_text(const Term& term);
// Such a term as a look-up, for where many texts are sought among the same items.
const Term* with_shared_index(Module& module, const Term& term);

}  // namespace hedge::compiler::xpath
