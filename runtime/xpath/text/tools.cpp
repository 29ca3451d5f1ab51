#include "runtime/xpath/text/tools.h"

#include <cstdlib>
#include <new>

#include "runtime/support/hash.h"
#include "runtime/xpath/items/atomics.h"
#include "runtime/xpath/items/maps.h"

namespace hedge::xpath::text {
namespace {

// Computed patterns may all differ, so those that are kept are dropped when they take this much.
constexpr std::size_t most_program_bytes = std::size_t{32} << 20;

template <class T>
T* create_or_fail(Evaluator& evaluator) {
  void* const memory = std::malloc(sizeof(T));
  if (memory == nullptr) evaluator.fail_at_limit("out of memory");
  return new (memory) T;
}

template <class T>
void destroy(void* object) {
  static_cast<T*>(object)->~T();
  std::free(object);
}

}  // namespace

Tools& Tools::of(Evaluator& evaluator) {
  Evaluator::Attachment& tools = evaluator.text_tools;
  if (tools.object == nullptr) {
    tools.object = create_or_fail<Tools>(evaluator);
    tools.destroy = destroy<Tools>;
  }
  return *static_cast<Tools*>(tools.object);
}

void Tools::forget_programs() {
  for (Compiled*& bucket : buckets_) {
    while (Compiled* const first = bucket) {
      bucket = first->next;
      destroy<Compiled>(first);
    }
  }
  bytes_ = 0;
}

const regex::Program& Tools::program(Evaluator& evaluator, std::string_view pattern,
                                     std::string_view flags) {
  Compiled*& bucket = buckets_[hash_bytes(pattern, 0) % bucket_count];
  for (const Compiled* known = bucket; known != nullptr; known = known->next) {
    evaluator.spend(1);
    if (known->is_whole && known->pattern.view() == pattern && known->flags.view() == flags) {
      return known->program;
    }
  }
  const std::optional<regex::Flags> parsed_flags = regex::parse_flags(flags);
  if (!parsed_flags) {
    evaluator.fail("FORX0001", Quoted{flags}, " is not made of the flags s, m, i, x and q");
  }
  if (bytes_ > most_program_bytes) forget_programs();
  auto* const added = create_or_fail<Compiled>(evaluator);
  added->next = bucket;
  bucket = added;
  regex::Program& program = added->program;
  regex::SyntaxError error;
  const bool is_right = regex::compile(pattern, *parsed_flags, program, error);
  const std::size_t size =
      sizeof(Compiled) + pattern.size() +
      program.syntax.terms.size() * (sizeof(regex::Term) + sizeof(regex::CompiledSet)) +
      program.syntax.sets.size() * sizeof(regex::CharacterRange) +
      program.instructions.size() * sizeof(regex::Instruction);
  bytes_ += size;
  evaluator.spend(size / 8);
  if (!is_right && error.is_limit) evaluator.fail_at_limit(error.message.view());
  if (!is_right) evaluator.fail("FORX0002", error.message.view());
  added->is_whole = added->pattern.append(pattern) && added->flags.append(flags);
  return program;
}

Item Tools::finish_text(Evaluator& evaluator) const {
  if (text_.out_of_memory()) evaluator.fail_at_limit("out of memory");
  return make_string(evaluator.keep_text(text_.view()));
}

Item option_of(Evaluator& evaluator, Value options, std::string_view name, Type type) {
  const Value* const found =
      options.type == Type::map ? options.map->find(evaluator, make_string(name)) : nullptr;
  if (found == nullptr) return {};
  Value value = type == Type::function ? *found : evaluator.atomize(*found);
  if (value.type == Type::untyped_atomic && type != Type::function)
    value = cast(evaluator, value, type);
  if (value.is_empty() || value.type == Type::sequence || !derives_from(value.type, type)) {
    evaluator.fail("XPTY0004", "the option ", Quoted{name}, " must be one ", name_of(type));
  }
  return value;
}

void ResultTree::start(std::string_view name) {
  builder.start_element(builder.spell(tree::Kind::element, name, function_namespace));
  if (!has_element_) builder.bind("", function_namespace);
  has_element_ = true;
}

void ResultTree::attribute(std::string_view name, std::string_view value) {
  builder.attribute(builder.spell(tree::Kind::attribute, name, ""), value);
}

}  // namespace hedge::xpath::text
