#include "runtime/xinclude/pointer.h"

#include <algorithm>

#include "runtime/support/characters.h"
#include "runtime/support/utf8.h"

namespace hedge::xinclude {
namespace {

std::string_view take_front(std::string_view& text, std::size_t size) {
  const std::string_view front(text.data(), std::min(size, text.size()));
  text.remove_prefix(front.size());
  return front;
}

bool is_whole_name(std::string_view text) {
  if (text.empty() || !is_name_start(decode_utf8(text).code)) return false;
  while (!text.empty()) {
    const Decoded next = decode_utf8(text);
    if (!is_name_character(next.code)) return false;
    text.remove_prefix(next.size);
  }
  return true;
}

// Removes "scheme(data)". In the data, parentheses are balanced or follow a circumflex.
bool take_part(std::string_view& text, std::string_view& scheme, std::string_view& data) {
  scheme = take_front(text, text.find('('));
  if (!is_whole_name(scheme)) return false;
  std::size_t open = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '^') {
      if (++i == text.size() || std::string_view("()^").find(text[i]) == std::string_view::npos)
        break;
    } else if (text[i] == '(') {
      ++open;
    } else if (text[i] == ')' && --open == 0) {
      data = {text.data() + 1, i - 1};
      text.remove_prefix(i + 1);
      text = trim(text);
      return true;
    }
  }
  return false;
}

bool parse_element_scheme(std::string_view data, ElementPointer& pointer) {
  pointer.id = take_front(data, data.find('/'));
  pointer.steps = data;
  if (pointer.id.empty() ? data.empty() : !is_whole_name(pointer.id)) return false;
  return data.find_first_not_of("/0123456789") == std::string_view::npos && !data.ends_with('/') &&
         data.find("//") == std::string_view::npos && data.find("/0") == std::string_view::npos;
}

// The scheme xpointer() is XPath. Its two forms that older documents use for an ID and for the root
// mean the same as parts of element().
bool parse_xpointer_scheme(std::string_view data, ElementPointer& pointer) {
  data = trim(data);
  pointer = {"", "/1"};
  if (data == "/*") return true;
  const bool is_id = data.size() > 6 && ((data.starts_with("id('") && data.ends_with("')")) ||
                                         (data.starts_with("id(\"") && data.ends_with("\")")));
  if (is_id) pointer = {{data.data() + 4, data.size() - 6}, ""};
  return is_id && is_whole_name(pointer.id);
}

bool has_id(const StartTag& tag, const Reader& reader, std::string_view id) {
  return std::ranges::any_of(tag.attributes, [&](const Attribute& attribute) {
    return trim(attribute.value) == id && (attribute.name.written == "xml:id" ||
                                           reader.is_id(tag.name.written, attribute.name.written));
  });
}

}  // namespace

PointerParts::PointerParts(std::string_view pointer) : rest_(trim(pointer)) {
  if (is_whole_name(rest_)) return;
  std::string_view scheme;
  std::string_view data;
  std::string_view rest = rest_;
  do is_well_formed_ = take_part(rest, scheme, data);
  while (is_well_formed_ && !rest.empty());
}

bool PointerParts::next(ElementPointer& part) {
  if (is_whole_name(rest_)) {
    part = {take_front(rest_, rest_.size()), ""};
    return true;
  }
  std::string_view scheme;
  std::string_view data;
  while (is_well_formed_ && take_part(rest_, scheme, data)) {
    if (scheme == "element") {
      if (parse_element_scheme(data, part)) return true;
    } else if (scheme == "xpointer" && parse_xpointer_scheme(data, part)) {
      return true;
    } else if (scheme != "xmlns") {
      unsupported_scheme_ = scheme;
    }
  }
  return false;
}

void Selector::reset(const ElementPointer& pointer) {
  rest_ = pointer;
  state_ = State::searching;
  depth_ = reached_depth_ = 0;
  if (rest_.id.empty()) take_step();
}

void Selector::take_step() {
  rest_.steps.remove_prefix(1);
  children_left_ = 0;
  for (const char digit : take_front(rest_.steps, rest_.steps.find('/'))) {
    children_left_ = std::min<std::uint64_t>(children_left_, UINT64_MAX / 20) * 10 + (digit - '0');
  }
}

bool Selector::start(const StartTag& tag, const Reader& reader) {
  ++depth_;
  if (state_ != State::searching) return is_inside();
  const bool is_reached = rest_.id.empty() ? depth_ == reached_depth_ + 1 && --children_left_ == 0
                                           : has_id(tag, reader, rest_.id);
  if (!is_reached) return false;
  rest_.id = {};
  reached_depth_ = depth_;
  if (rest_.steps.empty()) {
    state_ = State::inside;
  } else {
    take_step();
  }
  return is_inside();
}

bool Selector::end() {
  const bool was_inside = is_inside();
  if (depth_-- == reached_depth_ && !is_over()) state_ = was_inside ? State::passed : State::missed;
  return was_inside;
}

}  // namespace hedge::xinclude
