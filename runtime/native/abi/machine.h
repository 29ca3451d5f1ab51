// The state that generated code runs on, and the functions of the runtime that it calls.
//
// This folder is all that the two share. The generator takes every offset from these records, both
// sides index them by indexing.h, and layout.h checks them and derives the mark of the format.
#pragma once

#include <cstddef>
#include <cstdint>

#include "runtime/format/frame.h"
#include "runtime/support/arrays.h"

namespace hedge::native {

// A set of types that an element may turn out to satisfy.
enum class ResultId : std::uint32_t {};
enum class FunctionId : std::uint32_t {};
enum class AttributeSetId : std::uint32_t {};

// The function of the states that have no code. Elsewhere it means "leave this to the tables".
inline constexpr FunctionId no_function{0};

inline constexpr std::size_t window = 32;  // bytes that one vector compare covers
inline constexpr std::size_t slot_count = 64;
inline constexpr std::size_t mark_count = 64;
inline constexpr std::size_t most_identity_attributes = 32;
inline constexpr std::size_t longest_identity_value = 1024;  // in bytes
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
    ValueTypeId identity_type;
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

// An attribute that IDs or keys look at. It is announced once its whole tag has proved right.
struct IdentityAttribute {
  NameId name;
  ValueTypeId type;
  const char* start;  // of the name
  const char* opening_quote;
  const char* end;  // after the closing quote
};

// What is known of an element at compile time, for announcing it.
struct ElementFacts {
  Slice constraints;
  Slice identity_defaults;  // attribute_defaults, if IDs or keys look at one
  std::uint32_t is_on_key_path;
  ValueTypeId identity_type;  // of its value, if IDs or keys look at that
  TypeId type;
  StateId start;
};

// How a text is written: as its value, perhaps with references and line ends to replace, or with
// CDATA sections and comments too.
enum class TextSyntax : std::uint32_t { plain, content, attribute, sections };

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
  std::uint32_t (*accepts)(Machine*, ValueTypeId, const char* begin, const char* end, TextSyntax);
  // These three announce to the observers. `close` is the `>` or the `/>` of the start tag, and
  // `end` is after the element. The first returns whether the end is wanted. The third is for an
  // element that is read in one piece, and has only a text, up to `text_end`, or nothing.
  std::uint32_t (*announce_start)(Machine*, const Frame*, const ElementFacts*, const char* close);
  void (*announce_end)(Machine*, const Frame*, const char* end);
  void (*announce_leaf)(Machine*, const Frame*, const ElementFacts*, const char* close,
                        const char* text_end, const char* end);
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
  const std::uint8_t* watched_names;  // by NameId: not zero if an observer is to hear of it
  std::uint64_t identity_attribute_count;
  // The xsi:type to pass over, with the white space before it.
  const char* type_attribute;
  const char* after_type_attribute;
  Services services;
  void* runner;
  NamespaceId prefix_spaces[slot_count];
  PrefixSlot element_prefixes[slot_count];    // by NamespaceId, with the `<`
  PrefixSlot attribute_prefixes[slot_count];  // with a space before
  IdentityAttribute identity_attributes[most_identity_attributes];
  CachedName cache[std::size_t{1} << cache_bits];
};

}  // namespace hedge::native
