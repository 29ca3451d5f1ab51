#include "runtime/xpath/format/types.h"

namespace hedge::xpath {
namespace {

struct TypeFacts {
  std::string_view name;
  Type base;
};

constexpr TypeFacts type_facts[] = {
    {"empty-sequence()", Type::item},
    {"item()+", Type::item},
    {"node()", Type::item},
    {"function(*)", Type::item},
    {"map(*)", Type::function},
    {"array(*)", Type::function},
#define HEDGE_X(id, name, base) {"xs:" name, Type::base},
    HEDGE_XPATH_SCHEMA_TYPES(HEDGE_X)
#undef HEDGE_X
        {"item()", Type::item},
};

}  // namespace

Type base_of(Type type) { return type_facts[static_cast<unsigned>(type)].base; }

std::string_view name_of(Type type) { return type_facts[static_cast<unsigned>(type)].name; }

bool derives_from(Type type, Type base) {
  while (type != base && type != Type::item) type = base_of(type);
  return type == base;
}

Type find_schema_type(std::string_view local) {
  for (auto i = static_cast<unsigned>(Type::untyped_atomic); Type(i) != Type::item; ++i) {
    const std::string_view name = type_facts[i].name;
    if (name.size() == local.size() + 3 && name.ends_with(local)) return Type(i);
  }
  return Type::empty;
}

}  // namespace hedge::xpath
