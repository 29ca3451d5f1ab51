// The contract between generated code and the runtime. The generator takes every offset from these
// records, so a change here needs a new Tables::format.
#pragma once

#include <cstddef>
#include <cstdint>

#include "runtime/format/frame.h"
#include "runtime/support/arrays.h"
#include "runtime/support/cpu.h"

namespace hedge {
namespace native {

// A set of types that an element may turn out to satisfy.
enum class ResultId : std::uint32_t {};
enum class FunctionId : std::uint32_t {};
enum class AttributeSetId : std::uint32_t {};

// The function of the states that have no code. Elsewhere it means "leave this to the tables".
inline constexpr FunctionId no_function{0};

inline constexpr std::size_t window = 32;  // bytes that one vector compare covers
inline constexpr std::size_t slot_count = 64;
inline constexpr std::size_t mark_count = 64;
inline constexpr std::size_t most_notes = 32;
inline constexpr std::size_t longest_note = 1024;  // bytes of a value that Identity must hear of
inline constexpr unsigned cache_bits = 10;

// How the document writes one namespace at present. Input matches if input & mask == bytes.
struct alignas(64) PrefixSlot {
  static constexpr std::size_t capacity = 16;
  char bytes[capacity];
  char mask[capacity];
  std::uint64_t size;
};

// What a name as written meant in one state or for one attribute set. It holds for as long as its
// prefix means `space`.
struct alignas(64) CachedName {
  static constexpr unsigned size_bits = 8;
  static constexpr std::uint32_t for_child = 1U << 30;
  static constexpr std::uint32_t for_attribute = 1U << 31;

  char written[window];
  std::uint32_t key;  // the state or the set, above the size of the name
  std::uint32_t prefix;
  NamespaceId space;
  NameId name;
  const void* function;  // reads the element or the value
  // For a child: if its result is `result`, the parent goes to `target` and does nothing else.
  struct Child {
    ResultId result;
    StateId target;
  };
  struct Attribute {
    std::uint16_t bit;
    // The names that a wildcard takes share a bit, so duplicates among them are found by this
    // number, which is the same for equal local names. Others have 0.
    std::uint16_t mark;
    ValueTypeId noted;
  };
  union {
    Child child;
    Attribute attribute;
  };
};

// A start tag with an xsi:type, which has been checked: the child's function is that of the type.
struct TypedChild {
  const void* function;
  std::uint64_t name_size;
  NameId name;
  StateId target;
};

// An attribute that Identity must hear of, once its whole tag has proved right.
struct Note {
  NameId name;
  ValueTypeId type;
  const char* start;  // of the name
  const char* opening_quote;
  const char* end;  // after the closing quote
};

// What Identity must hear of an element, beside its notes.
struct NotedElement {
  Slice constraints;
  Slice defaults;
  std::uint32_t watched;
};

// How a text is written: as its value, perhaps with references and line ends to replace, or with
// CDATA sections and comments too.
enum class Spelling : std::uint32_t { plain, content, attribute, sections };

struct Machine;

// What generated code leaves to ordinary functions. A null pointer is a refusal.
struct Services {
  const CachedName* (*find_child)(Machine*, const Frame*, const char* name, std::uint32_t home);
  const CachedName* (*find_attribute)(Machine*, AttributeSetId, const char* name,
                                      std::uint32_t home);
  // For the tag at the machine's `stop`. Sets `type_attribute`.
  const TypedChild* (*find_typed_child)(Machine*, const Frame*);
  // Counts a child among its siblings, where its name may be one that the schema does not mention.
  void (*count_child)(Machine*, const Frame*, NameId, const char* name, std::uint64_t size);
  // Runs the action for a child that has ended, and returns the parent's next state.
  StateId (*advance)(Machine*, const Frame*, NameId child, ResultId);
  std::uint32_t (*accepts)(Machine*, ValueTypeId, const char* begin, const char* end, Spelling);
  void (*start_noted)(Machine*, const Frame*, const NotedElement*);
  void (*end_noted)(Machine*, const Frame*, const NotedElement*, ValueTypeId, const char* begin,
                    const char* end);
  // These two return the end of what starts at `input`.
  const char* (*skip_reference)(const char* input);
  const char* (*skip_end_tag)(const char* input, const char* name, std::uint64_t size);
};

// All the mutable state of generated code, beside the frames.
struct Machine {
  // Where it stopped, and the innermost frame then.
  const char* stop;
  Frame* top;
  const Frame* last_parent;   // the deepest frame that may have children
  std::uint64_t offset_bias;  // an address in the input plus this is its offset
  std::uint64_t stamp_bias;
  std::uint64_t note_count;
  // The xsi:type to pass over, with the white space before it.
  const char* type_attribute;
  const char* after_type_attribute;
  Services services;
  void* runner;
  NamespaceId prefix_spaces[slot_count];
  PrefixSlot element_prefixes[slot_count];    // by NamespaceId, with the `<`
  PrefixSlot attribute_prefixes[slot_count];  // with a space before
  Note notes[most_notes];
  CachedName cache[std::size_t{1} << cache_bits];
};

// An entry of a name map.
struct AttributeRule {
  NameId key;
  FunctionId function;
  CachedName::Attribute effect;  // with a mark of 1 if several names may take the rule in one tag
};

}  // namespace native

struct NativeCode {
  std::uint64_t mark;
  std::uint64_t fingerprint;  // of the tables
  CpuLevel cpu_level;
  std::uint32_t most_attributes;  // in a tag that it takes
  // Reads on in the frame's state, and sets the machine's `stop` and `top`.
  void (*run)(native::Machine*, Frame*, const char* input);
  const void* const* functions;
  const native::FunctionId* state_functions;
  // Two for each case: for names that Identity does not watch, and for those that it does.
  const native::FunctionId* case_functions;
  const native::FunctionId* type_functions;  // for the types that xsi:type may name
  const void* refuse_value;                  // for the attributes that are left to the tables
  const native::ResultId* outcome_results;
  const Slice* attribute_sets;
  const native::AttributeRule* attribute_rules;
};

}  // namespace hedge
