// The words for what one schema allows and another does not. The same difference is a loss if the
// schema that allows it is the old one, and a gain if that is the new one.
#pragma once

#include <cstdint>
#include <string>

#include "compiler/analysis/documents/openings.h"

namespace hedge::compiler {

enum class Sense : std::uint8_t { loss, gain };

// "no longer" or "now"
const char* adverb_for(Sense sense);

// Each follows a name. The other schema's bound is the stricter one.
std::string describe_minimum(Sense sense, std::uint64_t own, std::uint64_t other);
std::string describe_maximum(Sense sense, std::uint64_t own, std::uint64_t other);

// Ends what is said of a change that only some documents can see, with the option to leave them
// out.
std::string by_xsi_type();
std::string by_markup();

// Why an opening has lost all its counterparts. The subject is empty unless it is the element's
// declaration that has come or gone.
struct LostOpening {
  std::string subject;
  std::string predicate;
};
LostOpening describe_lost_opening(Sense sense, const Opening& opening, const Grammar& grammar);
// For an element that a lax wildcard let pass, and that only the other schema declares.
LostOpening describe_new_declaration(const Opening& opening, const Grammar& grammar);

// For an element that is wrong only as a whole: "the sequence (b, a) is no longer allowed".
std::string describe_combination(Sense sense, const Node& element, const Grammar& grammar,
                                 bool with_attributes);

}  // namespace hedge::compiler
