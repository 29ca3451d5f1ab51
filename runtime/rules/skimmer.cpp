#include "runtime/rules/skimmer.h"

#include <algorithm>
#include <cstring>

#include "runtime/reader/text/scan.h"
#include "runtime/support/hash.h"

namespace hedge::rules {

Skimmer::Skimmer(tree::Builder& builder, const hedge_options& options)
    : builder_(builder),
      max_attributes_(std::min<std::uint64_t>(most_attributes, options.max_attributes)),
      max_token_size_(options.max_token_size) {}

bool Skimmer::note_root(const StartTag& tag, std::uint32_t spelling_epoch) {
  root_key_.clear();
  root_key_.add_number(spelling_epoch);
  for (const Attribute& binding : tag.bindings) {
    for (const std::string_view part : {binding.name.written, binding.value}) {
      root_key_.add('\0');
      root_key_.add(part);
    }
  }
  const bool is_as_before =
      !scopes_.empty() && !root_key_.out_of_memory() && root_key_.view() == last_root_key_.view();
  epoch_ = is_as_before ? scopes_[0].epoch : ++last_epoch_;
  scopes_.clear();
  last_root_key_.clear();
  return scopes_.push({1, epoch_}) && !root_key_.out_of_memory() &&
         last_root_key_.append(root_key_.view());
}

bool Skimmer::note_start(const StartTag& tag, std::size_t depth) {
  if (tag.bindings.empty()) return true;
  epoch_ = ++last_epoch_;
  return scopes_.push({depth, epoch_});
}

void Skimmer::note_end(std::size_t depth) {
  if (scopes_.size() < 2 || scopes_.back().depth != depth) return;
  scopes_.pop();
  epoch_ = scopes_.back().epoch;
}

Skimmer::Name* Skimmer::look_up_name(const char* p, tree::Kind kind) {
  if (!scan::is_ascii_name_start(*p)) return nullptr;
  const char* local = p;
  const char* stop = scan::skip_ascii_name(p);
  if (*stop == ':' && scan::is_ascii_name_start(stop[1]))
    stop = scan::skip_ascii_name(local = stop + 1);
  const std::string_view written = scan::between(p, stop);
  if (written.size() > sizeof(Name::text)) return nullptr;
  // A name has four places. If all are taken, it replaces the last.
  Name* name = &names_[hash_bytes(written, static_cast<std::uint64_t>(kind)) % (name_count - 4)];
  for (const Name* const last = name + 3;; ++name) {
    if (name->size == written.size() && name->kind == kind &&
        scan::same_bytes(name->text, p, name->size))
      return name;
    if (name->size == 0 || name == last) break;
  }
  std::memcpy(name->text, p, written.size());
  name->size = static_cast<std::uint8_t>(written.size());
  name->kind = kind;
  name->local_hash = static_cast<std::uint32_t>(hash_bytes(scan::between(local, stop), 0));
  name->epoch = 0;
  return name;
}

void Skimmer::resolve(Name& name) {
  const QualifiedName parts = split_name({name.text, name.size});
  const bool has_prefix = !parts.prefix.empty();
  std::string_view uri;
  const bool is_bound =
      (!has_prefix && name.kind == tree::Kind::attribute) ||
      (reader_->resolve_prefix(parts.prefix, uri) && (!has_prefix || !uri.empty()));
  const bool is_plain = is_bound && (has_prefix ? parts.prefix : parts.local) != "xmlns";
  name.spelling = is_plain ? builder_.spell(name.kind, parts.written, uri) : none<tree::SpellingId>;
  // A builder that has failed gives no true spellings, and the next document must not use them.
  name.epoch = builder_.status() == tree::Builder::Status::good ? epoch_ : 0;
}

// The caller checks that what follows the name cannot be part of it.
[[gnu::always_inline]] inline Skimmer::Name* Skimmer::read_name(const char* p, tree::Kind kind,
                                                                NameIndex& guess) {
  Name* name = &names_[guess];
  const auto ends_name = [](char c) { return c == '>' || c == ' ' || c == '=' || c == '/'; };
  if (name->kind != kind || !scan::same_bytes(name->text, p, name->size) ||
      !ends_name(p[name->size])) {
    name = look_up_name(p, kind);
    if (name == nullptr) return nullptr;
    guess = static_cast<NameIndex>(name - names_);
  }
  if (name->epoch != epoch_) resolve(*name);
  return name->spelling == none<tree::SpellingId> ? nullptr : name;
}

[[gnu::always_inline]] inline const char* Skimmer::read_attribute(const char* p, Name*& last,
                                                                  std::size_t index) {
  if (index == max_attributes_) return nullptr;
  last = read_name(p, tree::Kind::attribute, last->next_attribute);
  if (last == nullptr || p[last->size] != '=') return nullptr;
  const char* const quote = p + last->size + 1;
  if (*quote != '"' && *quote != '\'') return nullptr;
  const char* const stop = *quote == '"'
                               ? scan::skip_characters<'"', '<', '&', '\n', '\t'>(quote + 1)
                               : scan::skip_characters<'\'', '<', '&', '\n', '\t'>(quote + 1);
  if (*stop != *quote) return nullptr;
  for (std::size_t i = 0; i < index; ++i) {
    if (attributes_[i].local_hash == last->local_hash) return nullptr;
  }
  attributes_[index] = {p, scan::between(quote + 1, stop), last->spelling, last->local_hash};
  return stop + 1;
}

[[gnu::always_inline]] inline const char* Skimmer::read_start_tag(const char* p) {
  Name* const element = read_name(p + 1, tree::Kind::element, *next_element_);
  if (element == nullptr) return nullptr;
  // An attribute's name may take the element's place among the names.
  const tree::SpellingId spelling = element->spelling;
  const std::string_view written(p + 1, element->size);
  const char* stop = written.end();
  std::size_t count = 0;
  for (Name* last = element; is_space(*stop); ++count) {
    stop = scan::skip_spaces(stop + 1);
    if (*stop == '>' || *stop == '/') break;
    stop = read_attribute(stop, last, count);
    if (stop == nullptr) return nullptr;
  }
  const bool is_empty = *stop == '/';
  if (is_empty) ++stop;
  if (*stop != '>' || static_cast<std::uint64_t>(stop - p) >= max_token_size_ ||
      !reader_->push_element(written)) {
    return nullptr;
  }
  const std::uint64_t offset = reader_->offset_of(p);
  builder_.start_element(spelling, offset);
  for (const ReadAttribute& attribute : std::span(attributes_, count)) {
    builder_.attribute(attribute.spelling, attribute.value, offset + (attribute.start - p));
  }
  if (is_empty) {
    builder_.end();
    reader_->pop_element();
  } else {
    open_names_[reader_->depth() % remembered_depth] = static_cast<NameIndex>(element - names_);
  }
  next_element_ = is_empty ? &element->next_sibling : &element->first_child;
  return stop + 1;
}

[[gnu::always_inline]] inline const char* Skimmer::read_end_tag(const char* p) {
  const std::size_t depth = reader_->depth();
  const std::string_view name = reader_->element_name(depth - 1);
  if (depth == scopes_.back().depth || !scan::same_bytes(p + 2, name.data(), name.size()) ||
      p[2 + name.size()] != '>' || name.size() + 3 > max_token_size_) {
    return nullptr;
  }
  builder_.end();
  reader_->pop_element();
  next_element_ = &names_[open_names_[depth % remembered_depth]].next_sibling;
  return p + name.size() + 3;
}

const char* Skimmer::skim(Reader& reader, const char* input) {
  reader_ = &reader;
  while (true) {
    if (*input == '<') {
      const char* const next = input[1] == '/' ? read_end_tag(input) : read_start_tag(input);
      if (next == nullptr) return input;
      input = next;
      continue;
    }
    const char* const start = input[0] == '\r' && input[1] == '\n' ? input + 1 : input;
    const char* const stop = scan::skip_characters<']', '<', '&'>(start);
    if (stop == start) return input;
    builder_.text(scan::between(start, stop), reader.offset_of(start));
    input = stop;
  }
}

}  // namespace hedge::rules
