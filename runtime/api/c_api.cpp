// The functions of <hedge/hedge.h> and <hedge/events.h>.
#include <hedge/hedge.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <new>

#include "runtime/api/schema_host.h"
#include "runtime/api/validator.h"
#include "runtime/native/abi/layout.h"

struct hedge_validator {
  char* root;  // our copy of the option
  hedge::Validator validator;
  hedge::SchemaHost* host = nullptr;
};

namespace {

const hedge_error* item_at(std::span<const hedge_error> list, size_t index) {
  return index < list.size() ? &list[index] : nullptr;
}

}  // namespace

template <>
HEDGE_API void hedge_tables_format<hedge::native::format_number>() {}

hedge_validator* hedge_validator_new(const hedge_schema* schema, const hedge_options* given) {
  hedge_options options = hedge::complete_options(given);
  char* root = options.root == nullptr ? nullptr : strdup(options.root);
  void* memory = std::aligned_alloc(alignof(hedge_validator), sizeof(hedge_validator));
  if (memory == nullptr || (root == nullptr && options.root != nullptr)) {
    std::free(root);
    std::free(memory);
    return nullptr;
  }
  options.root = root;
  auto* made = new (memory) hedge_validator{root, hedge::Validator(options)};
  if (schema != nullptr && !made->validator.set_schema(*schema)) {
    hedge_validator_free(made);
    return nullptr;
  }
  made->host = schema == nullptr ? nullptr : schema->host;
  if (made->host != nullptr) made->host->attach(made->validator);
  made->validator.reset();
  return made;
}

void hedge_validator_free(hedge_validator* validator) {
  if (validator == nullptr) return;
  std::free(validator->root);
  validator->~hedge_validator();
  std::free(validator);
}

hedge_verdict hedge_feed(hedge_validator* validator, const void* bytes, size_t size) {
  const std::string_view chunk(static_cast<const char*>(bytes), size);
  if (validator->host != nullptr) {
    validator->host->feed(validator->validator, chunk);
  } else if (size != 0) {
    validator->validator.reader().feed(chunk);
  }
  return validator->validator.verdict();
}

hedge_verdict hedge_finish(hedge_validator* validator) { return validator->validator.finish(); }

void hedge_reset(hedge_validator* validator) { validator->validator.reset(); }

int hedge_set_base(hedge_validator* validator, const char* path) {
  return validator->validator.reader().set_base(path == nullptr ? "" : path) ? 1 : 0;
}

void hedge_set_callbacks(hedge_validator* validator, const hedge_callbacks* callbacks, void* user) {
  validator->validator.set_callbacks(callbacks == nullptr ? hedge_callbacks{} : *callbacks, user);
}

int hedge_listen(hedge_validator* validator, const hedge_listener* given, void* user) {
  // A caller built against an older release has a shorter struct.
  hedge_listener listener = HEDGE_LISTENER_INIT;
  if (given != nullptr) {
    std::memcpy(&listener, given,
                given->size == 0 ? sizeof listener : std::min(given->size, sizeof listener));
  }
  return validator->validator.listen(given == nullptr ? nullptr : &listener, user) ? 1 : 0;
}

hedge_position hedge_locate(hedge_validator* validator, uint64_t offset) {
  return validator->validator.events().locate(offset);
}

int hedge_next_item(hedge_validator* validator, hedge_value* list, hedge_value* item) {
  return validator->validator.events().take_item(*list, *item) ? 1 : 0;
}

uint64_t hedge_errors_omitted(const hedge_validator* validator) {
  return validator->validator.errors_omitted();
}

size_t hedge_error_count(const hedge_validator* validator) {
  return validator->validator.errors().size();
}

const hedge_error* hedge_error_at(const hedge_validator* validator, size_t index) {
  return item_at(validator->validator.errors(), index);
}

size_t hedge_warning_count(const hedge_validator* validator) {
  return validator->validator.warnings().size();
}

const hedge_error* hedge_warning_at(const hedge_validator* validator, size_t index) {
  return item_at(validator->validator.warnings(), index);
}

const char* hedge_verdict_name(hedge_verdict verdict) {
  static constexpr const char* names[] = {"valid",      "invalid",    "malformed",
                                          "unreadable", "bad-schema", "limit"};
  return static_cast<unsigned>(verdict) <= HEDGE_LIMIT ? names[verdict] : "";
}
