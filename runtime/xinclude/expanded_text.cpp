#include "runtime/xinclude/expanded_text.h"

#include <algorithm>
#include <utility>

#include "runtime/support/utf8.h"

namespace hedge::xinclude {
namespace {

constexpr std::size_t most_unread = 32 << 10;

// Whether it would not be read back as itself, in one version of XML or the other.
bool needs_reference(char32_t c, bool is_value) {
  if (c == '\n' || c == '\t' || c == '"') return is_value;
  return c < ' ' || c == '<' || c == '&' || c == '>' || c == ']' || (c >= 0x7f && c <= 0x9f) ||
         c == 0x2028;
}

}  // namespace

ExpandedText::ExpandedText(Validator& validator) : validator_(validator) {
  validator.set_error_mapper(&map_);
}

void ExpandedText::reset(std::string_view document_path) {
  unread_.clear();
  size_ = depth_ = 0;
  hides_texts_ = false;
  bindings_.clear();
  succeeded(map_.reset(document_path));
}

bool ExpandedText::succeeded(bool allocated) {
  if (!allocated) validator_.report({Severity::limit, "out-of-memory", {}, out_of_memory_text});
  return allocated;
}

void ExpandedText::begin(const SourcePlace& source, Origin origin) {
  // A line feed at the start of the stretch must not join this line end.
  if (map_.last_byte() == '\r') write("\n");
  succeeded(map_.begin_stretch(source, origin));
}

void ExpandedText::write(std::string_view markup) {
  map_.count(markup);
  size_ += markup.size();
  if (unread_.size() + markup.size() <= most_unread) {
    succeeded(unread_.append(markup));
  } else {
    flush();
    validator_.reader().feed(markup);
  }
}

void ExpandedText::write_escaped(std::string_view text, bool is_value) {
  const char* plain = text.data();
  while (!text.empty()) {
    const Decoded next = decode_utf8(text);
    const char* const here = text.data();
    text.remove_prefix(std::max(next.size, 1U));
    if (!needs_reference(next.code, is_value)) continue;
    write({std::exchange(plain, text.data()), here});
    write(Message("&#", std::uint64_t{next.code}, ";").view());
  }
  write({plain, text.data()});
}

void ExpandedText::write_attribute(std::string_view name, std::string_view value) {
  write(name);
  write("=\"");
  write_escaped(value, true);
  write("\"");
}

void ExpandedText::flush() {
  validator_.reader().feed(unread_.view());
  unread_.clear();
}

void ExpandedText::hide_texts() {
  if (std::exchange(hides_texts_, true)) return;
  flush();
  validator_.reader().hide_texts();
}

void ExpandedText::open_element(const StartTag& tag) {
  ++depth_;
  for (const Attribute& binding : tag.bindings) {
    const std::string_view prefix = binding.name.prefix.empty() ? "" : binding.name.local;
    succeeded(bindings_.bind(prefix, binding.value, depth_));
  }
}

void ExpandedText::close_element() {
  --depth_;
  while (bindings_.depth() > depth_) bindings_.unbind();
}

void ExpandedText::declare(std::string_view prefix, std::string_view uri) {
  std::string_view present = bindings_.default_uri();
  if ((prefix.empty() || bindings_.resolve(prefix, present)) && present == uri) return;
  write(prefix.empty() ? " xmlns" : " xmlns:");
  write_attribute(prefix, uri);
  succeeded(bindings_.bind(prefix, uri, depth_));
}

void ExpandedText::report(const ErrorParts& error) {
  flush();
  map_.set_placed_error(&error);
  validator_.report({error.fault.severity, error.fault.code, {}, {}});
  map_.set_placed_error(nullptr);
}

}  // namespace hedge::xinclude
