// What generated code assumes of the records beyond their offsets, and the mark of the format. The
// mark is derived from the layout and from the functions of indexing.h, so code that was generated
// for another layout neither links nor runs.
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "runtime/format/mark.h"
#include "runtime/native/abi/indexing.h"
#include "runtime/native/abi/native_code.h"

namespace hedge::native {

static_assert(sizeof(void*) == 8, "generated code indexes pointers, counts and registers by 8");
static_assert(sizeof(FunctionId) == 4 && sizeof(ResultId) == 4 && sizeof(StateId) == 4 &&
                  sizeof(NameId) == 4 && sizeof(NamespaceId) == 4 && sizeof(ValueTypeId) == 4,
              "generated code passes and loads ids as 32 bits");
static_assert(std::is_standard_layout_v<Machine> && std::is_standard_layout_v<Frame>);
static_assert(sizeof(Frame) == 64 && sizeof(CachedName) == 64 && sizeof(PrefixSlot) == 64,
              "each fills one cache line");
static_assert(offsetof(CachedName, written) == 0 && sizeof CachedName::written == window,
              "an entry's address is that of a window with its name");
static_assert(sizeof(CachedName::Attribute::bit) == 2 && sizeof(CachedName::Attribute::mark) == 2);
static_assert(slot_count <= 64 && mark_count <= 64, "a word has a bit for each");
static_assert(longest_cached_name >= window && size_in_key(child_context(most_states - 1)) == 0);
static_assert(offsetof(NativeCode, mark) == 0, "every release finds the mark here");
static_assert(std::has_unique_object_representations_v<ElementFacts> &&
                  std::has_unique_object_representations_v<AttributeRule>,
              "the generator copies their bytes, so they have no padding");

// Raise this where the meaning of a field or a service changes and the layout does not.
inline constexpr std::uint64_t abi_revision = 1;

// clang-format off
inline constexpr std::uint64_t abi_mark = mix_layout(tables_mark, {
    abi_revision, longest_identity_value,
    child_context(1U), attribute_context(1U), name_key(256U, 1U), case_slot(1, true),
    cache_home<std::uint64_t>(1, 2), next_sibling_count<std::uint64_t>(1, 2),
    sizeof(Frame), offsetof(Frame, state), offsetof(Frame, name), offsetof(Frame, tag),
        offsetof(Frame, tag_size), offsetof(Frame, offset), offsetof(Frame, native),
    sizeof(NativeFrame), offsetof(NativeFrame, stamp), offsetof(NativeFrame, child_counts),
        offsetof(NativeFrame, registers_end), offsetof(NativeFrame, child_indent),
        offsetof(NativeFrame, end_indent),
    sizeof(PrefixSlot), offsetof(PrefixSlot, bytes), offsetof(PrefixSlot, mask),
        offsetof(PrefixSlot, size),
    sizeof(CachedName), offsetof(CachedName, written), offsetof(CachedName, key),
        offsetof(CachedName, prefix), offsetof(CachedName, space), offsetof(CachedName, name),
        offsetof(CachedName, function), offsetof(CachedName, child.result),
        offsetof(CachedName, child.target), offsetof(CachedName, attribute.bit),
        offsetof(CachedName, attribute.mark), offsetof(CachedName, attribute.identity_type),
    sizeof(TypedChild), offsetof(TypedChild, function), offsetof(TypedChild, name_size),
        offsetof(TypedChild, name), offsetof(TypedChild, target),
    sizeof(IdentityAttribute), offsetof(IdentityAttribute, name), offsetof(IdentityAttribute, type),
        offsetof(IdentityAttribute, start), offsetof(IdentityAttribute, opening_quote),
        offsetof(IdentityAttribute, end),
    sizeof(ElementFacts), offsetof(ElementFacts, constraints),
        offsetof(ElementFacts, identity_defaults), offsetof(ElementFacts, is_on_key_path),
        offsetof(ElementFacts, identity_type), offsetof(ElementFacts, type),
        offsetof(ElementFacts, start),
    sizeof(Services), offsetof(Services, find_child), offsetof(Services, find_attribute),
        offsetof(Services, find_typed_child), offsetof(Services, count_child),
        offsetof(Services, advance), offsetof(Services, accepts),
        offsetof(Services, announce_start), offsetof(Services, announce_end),
        offsetof(Services, announce_leaf), offsetof(Services, skip_reference),
        offsetof(Services, skip_end_tag),
    sizeof(Machine), offsetof(Machine, stop), offsetof(Machine, top),
        offsetof(Machine, last_parent), offsetof(Machine, offset_bias),
        offsetof(Machine, stamp_bias), offsetof(Machine, watched_names),
        offsetof(Machine, identity_attribute_count), offsetof(Machine, type_attribute),
        offsetof(Machine, after_type_attribute), offsetof(Machine, services),
        offsetof(Machine, prefix_spaces), offsetof(Machine, element_prefixes),
        offsetof(Machine, attribute_prefixes), offsetof(Machine, identity_attributes),
        offsetof(Machine, cache),
    sizeof(AttributeRule), offsetof(AttributeRule, key), offsetof(AttributeRule, function),
        offsetof(AttributeRule, effect),
    sizeof(NativeCode), offsetof(NativeCode, mark), offsetof(NativeCode, fingerprint),
        offsetof(NativeCode, cpu_level), offsetof(NativeCode, most_attributes),
        offsetof(NativeCode, run), offsetof(NativeCode, functions),
        offsetof(NativeCode, state_functions), offsetof(NativeCode, case_functions),
        offsetof(NativeCode, type_functions), offsetof(NativeCode, refuse_value),
        offsetof(NativeCode, outcome_results), offsetof(NativeCode, attribute_sets),
        offsetof(NativeCode, attribute_rules),
    sizeof(hedge_schema), offsetof(hedge_schema, tables), offsetof(hedge_schema, tables_size),
        offsetof(hedge_schema, native), offsetof(hedge_schema, format),
        offsetof(hedge_schema, extensions),
});
// clang-format on

inline constexpr std::uint32_t format_number = abi_mark >> 32;

}  // namespace hedge::native

// The runtime defines this for its own format_number alone, and an object file refers to it for the
// number that it was generated with.
template <std::uint32_t Format>
void hedge_tables_format();
