#include "runtime/reader/encoding/declaration.h"

#include <algorithm>

#include "runtime/support/characters.h"

namespace hedge {
namespace {

constexpr std::string_view opening = "<?xml";

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; }
bool is_value_character(char c) {
  return is_letter(c) || is_digit(c) || c == '.' || c == '_' || c == '-';
}

class DeclarationParser {
 public:
  explicit DeclarationParser(std::string_view text) : rest_(text) { take(opening); }

  std::size_t remaining() const { return rest_.size(); }

  // Returns the problem, if there is one.
  const char* parse(EntityKind kind, Declaration& result) {
    std::string_view value;
    if (take_name("version")) {
      if (!take_value(value) || value.size() < 3 || !value.starts_with("1.") ||
          !std::all_of(value.begin() + 2, value.end(), is_digit)) {
        return "expected version=\"1.0\" in the XML declaration";
      }
      result.version_1_1 = value == "1.1";
    } else if (kind == EntityKind::document) {
      return "the XML declaration must start with version=\"1.0\"";
    }
    if (take_name("encoding")) {
      if (!take_value(value) || value.empty() || !is_letter(value[0])) {
        return "expected the name of an encoding, such as encoding=\"UTF-8\"";
      }
      result.encoding = value;
    } else if (kind == EntityKind::external) {
      return "the declaration of a DTD or an external entity must give its encoding";
    }
    if (kind == EntityKind::document && take_name("standalone")) {
      if (!take_value(value) || (value != "yes" && value != "no")) {
        return "expected standalone=\"yes\" or standalone=\"no\"";
      }
      result.standalone = value == "yes";
    }
    take_spaces();
    if (take("?>")) return nullptr;
    return kind == EntityKind::document
               ? "expected '?>'; an XML declaration holds version, encoding and standalone, in "
                 "that order, with spaces between"
               : "expected '?>'; a text declaration holds only version and encoding";
  }

 private:
  bool take(std::string_view word) {
    if (!rest_.starts_with(word)) return false;
    rest_.remove_prefix(word.size());
    return true;
  }
  void take_spaces() {
    while (!rest_.empty() && is_space(rest_[0])) rest_.remove_prefix(1);
  }
  bool take_name(std::string_view name) {
    const std::string_view start = rest_;
    take_spaces();
    if (rest_.size() != start.size() && take(name)) return true;
    rest_ = start;
    return false;
  }
  bool take_value(std::string_view& value) {
    take_spaces();
    if (!take("=")) return false;
    take_spaces();
    const std::string_view quote = rest_.starts_with('"') ? "\"" : "'";
    if (!take(quote)) return false;
    value = {rest_.begin(), std::find_if_not(rest_.begin(), rest_.end(), is_value_character)};
    return take(value) && take(quote);
  }

  std::string_view rest_;
};

}  // namespace

bool starts_with_declaration(std::string_view text) {
  return text.size() > opening.size() && text.starts_with(opening) &&
         (is_space(text[opening.size()]) || text[opening.size()] == '?');
}

Declaration parse_declaration(std::string_view text, EntityKind kind) {
  Declaration result;
  if (!starts_with_declaration(text)) return result;
  DeclarationParser parser(text);
  result.problem = parser.parse(kind, result);
  result.size = text.size() - parser.remaining();
  return result;
}

}  // namespace hedge
