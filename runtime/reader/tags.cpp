// Start and end tags, with namespaces. A start tag is scanned to its end before anything is done
// about it, so that one that is cut can simply be read again.
#include <algorithm>

#include "runtime/reader/reader.h"
#include "runtime/reader/scan.h"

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

[[gnu::always_inline]] inline const char* Reader::read_qualified_name(const char* p,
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
  const char* const stop = scanner_.read_name(p, Scanner::NameKind::qualified, what);
  if (stop != nullptr) name = split_name(scan::between(p, stop));
  return stop;
}

bool Reader::make_room_for_attribute() {
  if (attributes_.size() < scanner_.options.max_attributes) {
    return scanner_.succeeded(attributes_.resize(attributes_.size() + 1));
  }
  report_at(Severity::limit, "attributes-limit", offset(),
            Message("a tag has more than ", scanner_.options.max_attributes,
                    " attributes; --max-attributes raises the limit"));
  return false;
}

[[gnu::always_inline]] inline const char* Reader::read_attribute(const char* p) {
  const std::size_t index = attributes_.size();
  if (index < attributes_.capacity() && index < scanner_.options.max_attributes) [[likely]] {
    attributes_.truncate(index + 1);
  } else if (!scan::starts_name(p)) {
    return scanner_.expected(p, "an attribute, '>' or '/>'");
  } else if (!scanner_.within_token_limit(p) || !make_room_for_attribute()) {
    return nullptr;
  }
  Attribute& attribute = attributes_.back();
  attribute.offset = scanner_.offset_of(p);
  p = read_qualified_name(p, attribute.name, "an attribute, '>' or '/>'");
  if (p == nullptr) return nullptr;
  if (*p != '=' && *(p = scan::skip_spaces(p)) != '=') {
    return scanner_.expected(p, "'=' and a value after the attribute's name");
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
  return unnormalized_.push(index) ? next : scanner_.out_of_memory();
}

const char* Reader::read_start_tag(const char* p) {
  scanner_.token_name = "a start tag";
  StartTag& tag = tag_;
  tag.attributes = tag.bindings = {};
  tag.offset = scanner_.offset_of(p);
  p = read_qualified_name(p + 1, tag.name, "a name after '<' (write '&lt;' for the character)");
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
  const bool is_empty = *p != '>';
  if (is_empty) {
    if (*p != '/') return scanner_.expected(p, "a space, '>' or '/>'");
    if (*++p != '>') return scanner_.expected(p, "'>' after '/'");
  }
  if (!scanner_.within_token_limit(++p)) return nullptr;

  if (!has_root_) [[unlikely]] {
    begin_root(tag.name.written);
  }
  if (!open_element(tag.name.written, tag.offset)) return nullptr;
  if ((!attributes_.empty() || applies_declarations_) && !complete_attributes(tag)) return nullptr;
  if (tag.name.prefix.empty()) {
    tag.name.uri = bindings_.default_uri();
  } else if (!resolve_name(tag.name, tag.offset)) {
    return nullptr;
  }
  if (stopped()) return nullptr;
  handler_.start_element(tag);
  if (is_empty && !stopped()) close_element();
  return p;
}

bool Reader::complete_attributes(StartTag& tag) {
  if (values_.size() != 0) values_.clear();
  if (!unnormalized_.empty() && !normalize_values()) return false;
  if (applies_declarations_) {
    for (Dtd* dtd : {scanner_.dtd, scanner_.schema_dtd}) {
      if (dtd != nullptr && !apply_declarations(*dtd, tag.name.written)) return false;
    }
  }
  if (std::any_of(attributes_.begin(), attributes_.end(), is_binding)) {
    if (!bind_prefixes()) return false;
    tag.bindings = tag_bindings_.span();
  }
  for (Attribute& attribute : attributes_) {
    if (!attribute.name.prefix.empty() && !resolve_name(attribute.name, attribute.offset)) {
      return false;
    }
  }
  tag.attributes = attributes_.span();
  return tag.attributes.size() < 2 || check_unique(tag.attributes);
}

bool Reader::normalize_values() {
  for (const std::uint32_t index : unnormalized_) {
    std::string_view& value = attributes_[index].value;
    if (!scanner_.normalize_value(value, value_)) return false;
    value = value_.view();
    if (!scanner_.succeeded(values_.keep(value))) return false;
    if (values_.size() > scanner_.options.max_token_size) {
      scanner_.report_token_limit();
      return false;
    }
  }
  return true;
}

// Moves the bindings out of the attributes, and brings them into scope.
bool Reader::bind_prefixes() {
  tag_bindings_.clear();
  std::size_t kept = 0;
  for (Attribute& attribute : attributes_) {
    if (!is_binding(attribute)) {
      attributes_[kept++] = attribute;
      continue;
    }
    attribute.name.uri = xmlns_namespace;
    if (!scanner_.succeeded(tag_bindings_.push(attribute))) return false;
  }
  attributes_.truncate(kept);
  watched_depth_ = open_.size();
  return check_unique(tag_bindings_.span()) &&
         std::all_of(tag_bindings_.begin(), tag_bindings_.end(),
                     [this](const Attribute& binding) { return bind(binding); });
}

bool Reader::bind(const Attribute& binding) {
  const std::string_view prefix = binding.name.prefix.empty() ? "" : binding.name.local;
  const char* problem = nullptr;
  if (prefix == "xmlns" || binding.value == xmlns_namespace) {
    problem = "the prefix 'xmlns' and its namespace may not be declared";
  } else if ((prefix == "xml") != (binding.value == xml_namespace)) {
    problem = "the prefix 'xml' and its namespace may be bound only to each other";
  } else if (!prefix.empty() && binding.value.empty()) {
    problem =
        "a prefix may not be bound to \"\"; only XML 1.1, which is not supported, allows that";
  }
  if (problem != nullptr) {
    report_at(Severity::malformed, "bad-binding", binding.offset, Message(problem));
    return false;
  }
  if (!scanner_.succeeded(bindings_.bind(prefix, binding.value, open_.size()))) return false;
  if (!stopped()) handler_.binding_changed(prefix);
  return true;
}

bool Reader::refuse_prefix(const QualifiedName& name, std::uint64_t offset) {
  report_at(Severity::malformed, "unbound-prefix", offset,
            Message("the prefix of ", scanner_.quote(name.written),
                    name.prefix == "xmlns" ? " is reserved for declaring namespaces"
                                           : " is not bound to a namespace by an xmlns attribute"));
  return false;
}

bool Reader::check_unique(std::span<const Attribute> attributes) {
  const bool are_few = attributes.size() <= few_attributes;
  if (!are_few) attribute_index_.clear();
  for (std::size_t i = 0; i < attributes.size(); ++i) {
    const Attribute& attribute = attributes[i];
    const auto is_same = [&](std::uint32_t j) {
      return have_same_name(attributes[j].name, attribute.name, bindings_);
    };
    std::uint32_t earlier = 0;
    if (are_few) {
      while (earlier < i && !is_same(earlier)) ++earlier;
    } else {
      const std::uint32_t hash = attribute_index_.hash(
          attribute.name.local, bindings_.namespace_hash(attribute.name.prefix));
      earlier = attribute_index_.find(hash, is_same);
      if (!scanner_.succeeded(attribute_index_.add(hash))) return false;
    }
    if (earlier < i) return refuse_duplicate(attributes[earlier], attribute);
  }
  return true;
}

bool Reader::refuse_duplicate(const Attribute& first, const Attribute& second) {
  Message message("the attribute ", scanner_.quote(second.name.written), " is given twice");
  if (first.name.written != second.name.written) {
    message << ": " << scanner_.quote(first.name.written) << " is the same name";
  }
  report_at(Severity::malformed, "duplicate-attribute", second.offset, message);
  return false;
}

inline void Reader::close_element() {
  handler_.end_element();
  pop_element();
  if (open_.empty()) mode_ = Mode::outside;
}

const char* Reader::read_end_tag(const char* p) {
  const std::string_view name = element_name(open_.size() - 1);
  if (!scan::same_bytes(p + 2, name.data(), name.size())) return refuse_end_tag(p);
  const char* stop = p + 2 + name.size();
  if (*stop != '>' && *(stop = scan::skip_spaces(stop)) != '>') return refuse_end_tag(p);
  if (scanner_.entity_depth() != 0 && open_.size() == scanner_.frame().mark) {
    return scanner_.fail("unbalanced-entity", p, "the element ", Quoted{name},
                         " starts outside this entity, and so may not end in it");
  }
  if (!scanner_.within_token_limit(stop + 1)) return nullptr;
  close_element();
  return stop + 1;
}

const char* Reader::refuse_end_tag(const char* p) {
  scanner_.token_name = "an end tag";
  const char* const stop = scanner_.read_name(p + 2, Scanner::NameKind::any, "a name after '</'");
  if (stop == nullptr || !scanner_.within_token_limit(stop)) return nullptr;
  const std::size_t level = open_.size() - 1;
  const std::string_view written = scan::between(p + 2, stop);
  if (written == element_name(level)) return scanner_.expected(scan::skip_spaces(stop), "'>'");
  const Position start = element_position(level);
  scanner_.report(Severity::malformed, "mismatched-tag", scanner_.place_of(p),
                  Message("the end tag ", scanner_.quote(written), " does not match the start tag ",
                          scanner_.quote(element_name(level)), " on line ", start.line),
                  start);
  return nullptr;
}

}  // namespace hedge
