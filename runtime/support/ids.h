// The ids that the compiler hands out and the runtime follows. Each is a distinct type, so that
// one kind cannot index the table of another.
#pragma once

#include <cstdint>
#include <type_traits>

namespace hedge {

enum class NamespaceId : std::uint32_t {};
enum class NameId : std::uint32_t {};
enum class ValueTypeId : std::uint32_t {};
enum class DefinitionId : std::uint32_t {};
enum class TypeId : std::uint32_t {};
enum class VariantId : std::uint32_t {};
enum class SelectorId : std::uint32_t {};
enum class ConstraintId : std::uint32_t {};
enum class AssertionId : std::uint32_t {};
enum class AlternativeId : std::uint32_t {};
enum class FormulaId : std::uint32_t {};
enum class GuardId : std::uint32_t {};
enum class ActionId : std::uint32_t {};
enum class NfaStateId : std::uint32_t {};
enum class StateId : std::uint32_t {};
enum class EdgeId : std::uint32_t {};
enum class OpenId : std::uint32_t {};

template <class Id>
inline constexpr Id none = static_cast<Id>(UINT32_MAX);

template <class Id>
  requires std::is_enum_v<Id>
constexpr std::uint32_t index_of(Id id) {
  return static_cast<std::uint32_t>(id);
}

// Stands for every name in a namespace that the schema does not mention.
inline constexpr NameId foreign_name{0};
inline constexpr NamespaceId no_namespace{0};

}  // namespace hedge
