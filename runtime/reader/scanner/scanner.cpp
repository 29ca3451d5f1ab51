#include "runtime/reader/scanner/scanner.h"

#include <algorithm>

#include "runtime/reader/text/scan.h"

namespace hedge {
namespace {

char32_t predefined_character(std::string_view name) {
  if (name == "amp") return '&';
  if (name == "lt") return '<';
  if (name == "gt") return '>';
  if (name == "quot") return '"';
  return name == "apos" ? '\'' : 0;
}

unsigned digit_value(char c) {
  if (c >= '0' && c <= '9') return c - '0';
  return (c | 0x20) >= 'a' && (c | 0x20) <= 'f' ? (c | 0x20) - 'a' + 10 : 16;
}

bool is_qualified_name(std::string_view name) {
  const std::size_t colon = name.find(':');
  if (colon == std::string_view::npos) return true;
  return colon != 0 && colon == name.rfind(':') && scan::starts_name(name.data() + colon + 1);
}

constexpr const char* bare_ampersand =
    "'&' must start a reference that ends in ';'; write '&amp;' for the character itself";

}  // namespace

void Scanner::reset(const ReaderOptions& options) {
  info_.options = options;
  info_.base.clear();
  info_.is_dtd_file = false;
  set_declaration("UTF-8", {});
  cursor_.reset();
  faults_.reset();
  entities_.reset();
}

bool Scanner::set_base(std::string_view path) {
  info_.base.clear();
  return info_.base.append(path);
}

void Scanner::set_declaration(std::string_view encoding, const Declaration& declaration) {
  info_.encoding = encoding;
  info_.standalone = declaration.standalone;
  info_.version_1_1 = declaration.version_1_1;
}

void Scanner::expect_dtd_file() {
  info_.is_dtd_file = info_.options.own_dtd = info_.options.external_entities = true;
}

const char* Scanner::read_name(const char* p, NameKind kind, const char* what) {
  if (!scan::starts_name(p)) return faults_.expected(p, what);
  const char* const stop = scan::skip_name_characters(p);
  if (cursor_.must_wait(stop)) return nullptr;
  // What cuts a name short is the fault, not the part that is left.
  const bool is_whole =
      stop == cursor_.end() ? cursor_.in_entity() : scan::passable_size<>(stop) != 0;
  if (!is_whole && *stop != '\r') return faults_.expected(stop, what);
  const std::string_view name = scan::between(p, stop);
  if (kind == NameKind::qualified && !is_qualified_name(name)) {
    return faults_.fail("bad-name", p, "the name ", cursor_.quote(name),
                        " may have only one colon, between a prefix and a local name");
  }
  if (kind == NameKind::without_colon && name.find(':') != std::string_view::npos) {
    return faults_.fail("bad-name", p, "the name ", cursor_.quote(name), " may not have a colon");
  }
  return stop;
}

const char* Scanner::read_character_reference(const char* p, char32_t& character) {
  const unsigned radix = p[2] == 'x' ? 16 : 10;
  const char* const digits = p + (radix == 16 ? 3 : 2);
  const char* stop = digits;
  for (character = 0; digit_value(*stop) < radix; ++stop) {
    character = std::min<char32_t>(character * radix + digit_value(*stop), 0x110000);
  }
  if (stop == digits || *stop != ';') {
    return faults_.expected(stop, "a character reference such as '&#233;' or '&#xE9;'");
  }
  const bool is_control = character != 0 && character < ' ';
  if (is_xml_character(character) || (is_control && info_.version_1_1)) return stop + 1;
  const bool is_surrogate = character >= 0xd800 && character < 0xe000;
  return faults_.fail(
      "bad-character", p, cursor_.quote(scan::between(p, stop + 1)),
      is_surrogate ? " is half of a UTF-16 pair; refer to the whole character, as in '&#x1F600;'"
      : is_control ? " refers to a character that XML 1.0 does not allow; XML 1.1 does"
                   : " refers to a character that XML does not allow");
}

const char* Scanner::read_reference(const char* p, Reference& reference) {
  reference = {};
  if (p[1] == '#') return read_character_reference(p, reference.character);
  const char* const stop = scan::starts_name(p + 1) ? scan::skip_name_characters(p + 1) : p + 1;
  if (stop == p + 1 || *stop != ';') {
    if (cursor_.must_wait(stop) || (stop == cursor_.end() && !cursor_.in_entity()))
      return faults_.expected(stop, "';'");
    return faults_.fail("bare-ampersand", p, bare_ampersand);
  }
  reference.name = scan::between(p + 1, stop);
  reference.character = predefined_character(reference.name);
  if (reference.character == 0 && !read_name(p + 1, NameKind::without_colon, "")) return nullptr;
  return stop + 1;
}

const char* Scanner::skip_attribute_value(const char* p) {
  const char quote = *p;
  if (quote != '"' && quote != '\'') return faults_.expected(p, "an attribute's value in quotes");
  do p = scan::skip_characters<'"', '\'', '<'>(p + 1);
  while (*p != quote && (cursor_.is_allowed_control(p) || *p == '"' || *p == '\''));
  if (*p == quote) return p + 1;
  if (*p != '<') return faults_.expected(p, "the closing quote");
  return faults_.fail(
      "syntax", p, "'<' is not allowed in an attribute's value; write '&lt;', or close the quote");
}

const char* Scanner::append_reference(const char* p, Buffer<char>& value) {
  Reference reference;
  const char* const next = read_reference(p, reference);
  if (next == nullptr) return nullptr;
  if (reference.character != 0) {
    char bytes[4];
    return value.append(bytes, encode_utf8(reference.character, bytes)) ? next
                                                                        : faults_.out_of_memory();
  }
  Entity* const entity = entities_.find_general(reference.name, p);
  if (entity == nullptr) return faults_.stopped() ? nullptr : next;
  if (entity->is_external) {
    return faults_.fail("bad-reference", p,
                        "an attribute's value may not refer to the external entity ",
                        cursor_.quote(entity->name));
  }
  return entities_.enter(*entity, p, next, 0);
}

bool Scanner::normalize_value(std::string_view written, Buffer<char>& value) {
  value.clear();
  const std::size_t depth = cursor_.entity_depth();
  for (const char* p = written.data(); p != nullptr;) {
    const char* const stop = scan::skip_characters<'&', '<', '\n', '\t', '"', '\''>(p);
    if (!faults_.check_memory(value.append(scan::between(p, stop)))) return false;
    p = stop;
    if (value.size() > info_.options.max_token_size) {
      faults_.report_token_limit();
      return false;
    }
    if (cursor_.entity_depth() == depth && p == written.data() + written.size()) return true;
    if (p == cursor_.end()) {
      p = cursor_.leave();
    } else if (*p == '&') {
      p = append_reference(p, value);
    } else if (*p == '<') {
      p = faults_.fail("bad-reference", p, "an entity may not put '<' in an attribute's value");
    } else {
      // The line ends of an entity were normalized when it was declared or loaded.
      if (*p == '\r' && p[1] == '\n' && !cursor_.in_entity()) ++p;
      p = value.push(is_space(*p) ? ' ' : *p) ? p + 1 : faults_.out_of_memory();
    }
  }
  return false;
}

const char* Scanner::read_instruction_target(const char* p) {
  faults_.set_token_name("a processing instruction");
  const char* const stop = read_name(p + 2, NameKind::without_colon, "a name after '<?'");
  if (stop == nullptr) return nullptr;
  const std::string_view target = scan::between(p + 2, stop);
  if (target == "xml") {
    return faults_.fail(
        "misplaced-declaration", p,
        "the XML declaration must be at the very start of the file, with not even a blank "
        "line or a space before it");
  }
  if (scan::equals_in_any_case(target, "xml")) {
    return faults_.fail("bad-name", p, Quoted{target},
                        " is reserved; an XML declaration starts '<?xml'");
  }
  if (is_space(*stop) || scan::starts_with(stop, "?>")) return stop;
  return faults_.expected(scan::skip_common_start(stop, "?>"), "a space or '?>'");
}

const char* Scanner::skip_comment(const char*& p) {
  faults_.set_token_name("a comment");
  for (;; ++p) {
    p = scan::skip_characters<'-'>(p);
    if (cursor_.is_allowed_control(p)) continue;
    if (*p != '-') return faults_.expected(p, "'-->'");
    const char* const stop = scan::skip_common_start(p, "-->");
    if (stop == p + 3) return stop;
    if (stop == cursor_.end()) return faults_.expected(stop, "'-->'");
    if (stop == p + 2) return faults_.fail("syntax", p, "'--' is not allowed inside a comment");
  }
}

const char* Scanner::skip_instruction(const char*& p) {
  faults_.set_token_name("a processing instruction");
  for (;; ++p) {
    p = scan::skip_characters<'?'>(p);
    if (cursor_.is_allowed_control(p)) continue;
    if (*p != '?') return faults_.expected(p, "'?>'");
    if (p[1] == '>') return p + 2;
    if (p + 1 == cursor_.end()) return faults_.expected(cursor_.end(), "'?>'");
  }
}

}  // namespace hedge
