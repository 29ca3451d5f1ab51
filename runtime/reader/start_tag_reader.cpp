#include "runtime/reader/start_tag_reader.h"

#include <algorithm>

#include "runtime/reader/text/scan.h"

namespace hedge {
namespace {

// Up to this many attributes are compared in pairs.
constexpr std::size_t few_attributes = 12;

bool is_binding(const Attribute& attribute) {
  return (attribute.name.prefix.empty() ? attribute.name.local : attribute.name.prefix) == "xmlns";
}

// An attribute without a prefix is in no namespace, and one with a prefix always in some. The name
// of a namespace may be far longer than the tag, so it is compared last.
bool have_same_name(const QualifiedName& a, const QualifiedName& b, const Bindings& bindings) {
  return a.local.size() == b.local.size() && a.local[0] == b.local[0] && a.local == b.local &&
         a.prefix.empty() == b.prefix.empty() &&
         bindings.namespace_hash(a.prefix) == bindings.namespace_hash(b.prefix) && a.uri == b.uri;
}

}  // namespace

QualifiedName split_name(std::string_view written) {
  const std::size_t colon = written.find(':');
  if (colon == std::string_view::npos) return {written, "", written, ""};
  return {written, {written.data(), colon}, {written.begin() + colon + 1, written.end()}, ""};
}

[[gnu::always_inline]] inline const char* StartTagReader::read_qualified_name(const char* p,
                                                                              QualifiedName& name,
                                                                              const char* what) {
  if (scan::is_ascii_name_start(*p)) [[likely]] {
    const char* local = p;
    const char* stop = scan::skip_ascii_name(p);
    std::size_t prefix_size = 0;
    if (*stop == ':' && scan::is_ascii_name_start(stop[1])) {
      prefix_size = stop - p;
      local = stop + 1;
      stop = scan::skip_ascii_name(local);
    }
    if (*stop != ':' && scan::is_ascii(*stop)) [[likely]] {
      name = {scan::between(p, stop), {p, prefix_size}, scan::between(local, stop), ""};
      return stop;
    }
  }
  if (*p == '<' && p[-1] == '<') return refuse_second_bracket(p, what);
  const char* const stop = scanner_.read_name(p, Scanner::NameKind::qualified, what);
  if (stop != nullptr) name = split_name(scan::between(p, stop));
  return stop;
}

const char* StartTagReader::refuse_second_bracket(const char* p, const char* what) {
  constexpr std::string_view marker = "<<<<<<< ";
  const char* const stop = scan::skip_common_start(p - 1, marker);
  if (cursor().must_wait(stop)) return nullptr;
  if (stop != p - 1 + marker.size()) return faults().expected(p, what);
  return faults().fail("syntax", p - 1,
                       "this is the marker of a merge conflict; resolve the conflict");
}

[[gnu::always_inline]] inline const char* StartTagReader::read_attribute(const char* p) {
  const std::size_t index = attributes_.size();
  if (index < attributes_.capacity() && index < scanner_.options().max_attributes) [[likely]] {
    attributes_.truncate(index + 1);
  } else if (!scan::starts_name(p)) {
    return faults().expected(p, "an attribute, '>' or '/>'");
  } else if (!scanner_.within_token_limit(p) || !faults().within_attribute_limit(index + 1) ||
             !faults().check_memory(attributes_.resize(index + 1))) {
    return nullptr;
  }
  Attribute& attribute = attributes_.back();
  attribute.offset = cursor().offset_of(p);
  attribute.is_default = false;
  p = read_qualified_name(p, attribute.name, "an attribute, '>' or '/>'");
  if (p == nullptr) return nullptr;
  if (*p != '=' && *(p = scan::skip_spaces(p)) != '=') {
    return faults().expected(p, "'=' and a value after the attribute's name");
  }
  p = scan::skip_spaces(p + 1);
  if (*p == '"' || *p == '\'') [[likely]] {
    const char* const stop = *p == '"' ? scan::skip_characters<'"', '<', '&', '\n', '\t'>(p + 1)
                                       : scan::skip_characters<'\'', '<', '&', '\n', '\t'>(p + 1);
    if (*stop == *p) [[likely]] {
      attribute.value = scan::between(p + 1, stop);
      return stop + 1;
    }
  }
  const char* const next = scanner_.skip_attribute_value(p);
  if (next == nullptr) return nullptr;
  attribute.value = scan::between(p + 1, next - 1);
  return unnormalized_.push(index) ? next : faults().out_of_memory();
}

[[gnu::always_inline]] inline const char* StartTagReader::scan_tag(const char* p) {
  faults().set_token_name("a start tag");
  tag_.attributes = tag_.bindings = {};
  tag_.offset = cursor().offset_of(p);
  p = read_qualified_name(p + 1, tag_.name, "a name after '<' (write '&lt;' for the character)");
  if (p == nullptr) return nullptr;
  attributes_.clear();
  unnormalized_.clear();
  while (is_space(*p)) {
    p = scan::skip_spaces(p + 1);
    if (*p == '>' || *p == '/') break;
    p = read_attribute(p);
    if (p == nullptr) return nullptr;
  }
  // As a branch, this does not hold up the next token.
  if (*p != '>') {
    if (*p != '/') return faults().expected(p, "a space, '>' or '/>'");
    if (*++p != '>') return faults().expected(p, "'>' after '/'");
  }
  return scanner_.within_token_limit(p + 1) ? p + 1 : nullptr;
}

[[gnu::always_inline]] inline bool StartTagReader::complete_tag() {
  if ((!attributes_.empty() || dtd_effects_.changes_tags()) && !complete_attributes()) return false;
  if (tag_.name.prefix.empty()) {
    tag_.name.uri = elements_.bindings().default_uri();
  } else if (!resolve_name(tag_.name, tag_.offset)) {
    return false;
  }
  return !faults().stopped();
}

const char* StartTagReader::read(const char* p) {
  p = scan_tag(p);
  if (p == nullptr) return nullptr;
  if (elements_.empty()) [[unlikely]] {
    begin_root();
  }
  if (!elements_.push(tag_.name.written, tag_.offset)) return nullptr;
  if (!complete_tag()) return nullptr;
  cursor().set_tag_end(p);
  handler_.start_element(tag_);
  return p;
}

const StartTag* StartTagReader::reread(const char* p) {
  const char* const token = cursor().token();
  cursor().move_to(p);
  const bool is_read = scan_tag(p) != nullptr && complete_tag();
  cursor().move_to(token);
  return is_read ? &tag_ : nullptr;
}

void StartTagReader::begin_root() {
  const auto is_default_binding = [](const Attribute& a) { return a.name.written == "xmlns"; };
  faults().set_looks_like_html(
      scan::equals_in_any_case(tag_.name.written, "html") &&
      std::none_of(attributes_.begin(), attributes_.end(), is_default_binding));
  dtd_effects_.begin_root(tag_.name.written);
}

bool StartTagReader::complete_attributes() {
  if (values_.size() != 0) values_.clear();
  if (!unnormalized_.empty() && !normalize_values()) return false;
  if (dtd_effects_.changes_tags() && !dtd_effects_.apply(tag_.name.written, attributes_, values_)) {
    return false;
  }
  if (std::any_of(attributes_.begin(), attributes_.end(), is_binding)) {
    if (!bind_prefixes()) return false;
    tag_.bindings = tag_bindings_.span();
  }
  for (Attribute& attribute : attributes_) {
    if (!attribute.name.prefix.empty() && !resolve_name(attribute.name, attribute.offset)) {
      return false;
    }
  }
  tag_.attributes = attributes_.span();
  return tag_.attributes.size() < 2 || check_unique(tag_.attributes);
}

bool StartTagReader::normalize_values() {
  for (const std::uint32_t index : unnormalized_) {
    std::string_view& value = attributes_[index].value;
    if (!scanner_.normalize_value(value, value_)) return false;
    value = value_.view();
    if (!faults().check_memory(values_.keep(value))) return false;
    if (values_.size() > scanner_.options().max_token_size) {
      faults().report_token_limit();
      return false;
    }
  }
  return true;
}

// Moves the bindings out of the attributes, and brings them into scope.
bool StartTagReader::bind_prefixes() {
  tag_bindings_.clear();
  std::size_t kept = 0;
  for (Attribute& attribute : attributes_) {
    if (!is_binding(attribute)) {
      attributes_[kept++] = attribute;
      continue;
    }
    attribute.name.uri = xmlns_namespace;
    if (!faults().check_memory(tag_bindings_.push(attribute))) return false;
  }
  attributes_.truncate(kept);
  return check_unique(tag_bindings_.span()) &&
         std::all_of(tag_bindings_.begin(), tag_bindings_.end(),
                     [this](const Attribute& binding) { return bind(binding); });
}

bool StartTagReader::bind(const Attribute& binding) {
  const std::string_view prefix = binding.name.prefix.empty() ? "" : binding.name.local;
  const char* problem = nullptr;
  if (prefix == "xmlns" || binding.value == xmlns_namespace) {
    problem = "the prefix 'xmlns' and its namespace may not be declared";
  } else if ((prefix == "xml") != (binding.value == xml_namespace)) {
    problem = "the prefix 'xml' and its namespace may be bound only to each other";
  } else if (!prefix.empty() && binding.value.empty() && !scanner_.info().version_1_1) {
    problem = "a prefix may not be bound to \"\"; only XML 1.1 allows that";
  }
  if (problem != nullptr) {
    faults().report_in_tag(Severity::malformed, "bad-binding", binding.offset, Message(problem));
    return false;
  }
  return elements_.bind(prefix, binding.value);
}

bool StartTagReader::refuse_prefix(const QualifiedName& name, std::uint64_t offset) {
  faults().report_in_tag(
      Severity::malformed, "unbound-prefix", offset,
      Message("the prefix of ", cursor().quote(name.written),
              name.prefix == "xmlns" ? " is reserved for declaring namespaces"
                                     : " is not bound to a namespace by an xmlns attribute"));
  return false;
}

bool StartTagReader::check_unique(std::span<const Attribute> attributes) {
  const bool are_few = attributes.size() <= few_attributes;
  if (!are_few) attribute_index_.clear();
  for (std::size_t i = 0; i < attributes.size(); ++i) {
    const Attribute& attribute = attributes[i];
    const auto is_same = [&](std::uint32_t j) {
      return have_same_name(attributes[j].name, attribute.name, elements_.bindings());
    };
    std::uint32_t earlier = 0;
    if (are_few) {
      while (earlier < i && !is_same(earlier)) ++earlier;
    } else {
      const std::uint32_t hash = attribute_index_.hash(
          attribute.name.local, elements_.bindings().namespace_hash(attribute.name.prefix));
      earlier = attribute_index_.find(hash, is_same);
      if (!faults().check_memory(attribute_index_.add(hash))) return false;
    }
    if (earlier < i) return refuse_duplicate(attributes[earlier], attribute);
  }
  return true;
}

bool StartTagReader::refuse_duplicate(const Attribute& first, const Attribute& second) {
  Message message("the attribute ", cursor().quote(second.name.written), " is given twice");
  if (first.name.written != second.name.written) {
    message << ": " << cursor().quote(first.name.written) << " is the same name";
  }
  faults().report_in_tag(Severity::malformed, "duplicate-attribute", second.offset, message);
  return false;
}

}  // namespace hedge
