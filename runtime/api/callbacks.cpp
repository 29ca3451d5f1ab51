#include "runtime/api/callbacks.h"

#include "runtime/diagnostics/reporter.h"

namespace hedge {

Needs Callbacks::needs() const {
  const bool has_start = callbacks_.start != nullptr;
  const bool has_text = callbacks_.text != nullptr;
  return {.whole_document = has_start || has_text || callbacks_.end != nullptr,
          .tags = has_start,
          .text = has_text};
}

Follow Callbacks::start(const ElementStart& element) {
  if (callbacks_.start == nullptr || element.tag == nullptr) return Follow::nothing;
  const StartTag& tag = *element.tag;
  if (!reporter_->succeeded(attributes_.resize(tag.attributes.size()))) return Follow::nothing;
  hedge_attribute* next = attributes_.data();
  for (const auto& [name, value, offset, is_default] : tag.attributes) {
    *next++ = {name.uri.data(), name.local.data(), value.data(),
               name.uri.size(), name.local.size(), value.size()};
  }
  const hedge_element given{tag.name.uri.data(),   tag.name.local.data(), tag.name.uri.size(),
                            tag.name.local.size(), attributes_.data(),    attributes_.size()};
  callbacks_.start(user_, &given);
  return Follow::nothing;
}

void Callbacks::end(const ElementEnd& /*element*/) {
  if (callbacks_.end != nullptr) callbacks_.end(user_);
}

void Callbacks::text(std::string_view text, std::uint64_t /*offset*/) {
  if (callbacks_.text != nullptr) callbacks_.text(user_, text.data(), text.size());
}

}  // namespace hedge
