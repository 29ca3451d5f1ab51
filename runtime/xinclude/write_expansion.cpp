// Copies a file's text, and edits the start tags that would mean something else in their new place.
#include <strings.h>

#include <algorithm>
#include <functional>
#include <utility>

#include "runtime/reader/encoding/declaration.h"
#include "runtime/support/characters.h"
#include "runtime/xinclude/expander.h"

namespace hedge::xinclude {
namespace {

bool is_same_language(std::string_view a, std::string_view b) {
  return a.size() == b.size() && (a.empty() || ::strncasecmp(a.data(), b.data(), a.size()) == 0);
}

// A value that the reader has changed, by a reference or by a DTD, lies outside of its window.
bool is_as_written(const Attribute& attribute, std::string_view window) {
  const std::less_equal<const char*> is_in_order;
  return is_in_order(window.data(), attribute.value.data()) &&
         is_in_order(attribute.value.data(), window.data() + window.size());
}

}  // namespace

SourcePlace Expander::place_of(std::uint64_t offset) {
  return {file_, offset + reader_.skipped_size(), reader_.locate(offset)};
}

void Expander::begin_generated(std::uint64_t offset, Origin origin) {
  const bool has_read_external_entity = !reader_.quote({}).text.empty();
  if (file_ != FileId::document || has_read_external_entity) output_.hide_texts();
  output_.begin(place_of(offset), origin);
  starts_stretch_ = true;
}

// The text is UTF-8 now, whatever the declaration says.
void Expander::replace_declaration() {
  const std::string_view text = reader_.source();
  if (!starts_with_declaration(text)) return;
  begin_generated(0);
  output_.write_all({"<?xml version='", reader_.info().version_1_1 ? "1.1'" : "1.0'",
                     reader_.info().standalone ? " standalone='yes'?>" : "?>"});
  copied_ = text.find('>') + 1;
}

void Expander::copy_up_to(std::uint64_t offset) {
  if (!is_copying_ || offset <= copied_) return;
  if (copied_ == 0 && is_document() && reader_.converts()) replace_declaration();
  if (std::exchange(starts_stretch_, false)) {
    if (file_ != FileId::document) output_.hide_texts();
    output_.begin(place_of(copied_), Origin::copy);
  }
  output_.write({reader_.source().data() + (copied_ - reader_.source_offset()), offset - copied_});
  copied_ = offset;
}

// All that comes from an entity is generated, and at its end things stand as they did at its start.
void Expander::stop_copying(std::uint64_t offset) {
  if (reader_.in_entity()) return;
  copy_up_to(offset);
  is_copying_ = false;
}

void Expander::start_copying(std::uint64_t offset) {
  if (reader_.in_entity() || is_copying_) return;
  is_copying_ = starts_stretch_ = true;
  copied_ = offset;
}

// A top element is one whose parent in the expanded text is not its parent in the file.
void Expander::write_start_tag(const StartTag& tag, bool is_top) {
  output_.open_element(tag);
  if (!is_top && !reader_.in_entity() && (is_document() || !has_doctype_)) return;
  const Attribute* const replaced =
      is_top && find_new_base(tag) ? find_attribute(tag, "xml:base") : nullptr;
  if (reader_.in_entity()) {
    write_whole_tag(tag, is_top, replaced);
  } else {
    edit_tag(tag, is_top, replaced);
  }
}

// As in libxml2, an element that comes from its parent's folder gets no xml:base: the references in
// it lead to the same files without one.
bool Expander::find_new_base(const StartTag& tag) {
  new_base_.clear();
  if (!includer_.fix_ups_.base) return false;
  const auto [outer, mark] = parent();
  BaseUris& uris = includer_.base_uris_;
  const bool is_found = output_.succeeded(
      uris.make_absolute(path(), inherited_.base(inherited_.innermost()), own_uri_) &&
      uris.make_absolute(outer->path(), outer->inherited_.base(mark), parent_uri_) &&
      BaseUris::make_relative(own_uri_.view(), parent_uri_.view(), new_base_));
  includer_.unwritten_work_ += own_uri_.size() + parent_uri_.size();
  const Attribute* const own = find_attribute(tag, "xml:base");
  const bool is_needed = own == nullptr
                             ? new_base_.view().find_first_of("/:") != std::string_view::npos
                             : own->value != new_base_.view();
  if (!is_found || !is_needed) new_base_.clear();
  return !new_base_.empty();
}

void Expander::write_whole_tag(const StartTag& tag, bool is_top, const Attribute* replaced) {
  begin_generated(tag.offset);
  output_.write_all({"<", tag.name.written});
  for (const std::span<const Attribute> attributes : {tag.bindings, tag.attributes}) {
    for (const Attribute& attribute : attributes) {
      if (&attribute == replaced) continue;
      output_.write(" ");
      output_.write_attribute(attribute.name.written, attribute.value);
    }
  }
  if (is_top) write_fix_ups(tag);
  output_.write(">");
}

void Expander::edit_tag(const StartTag& tag, bool is_top, const Attribute* replaced) {
  start_copying(tag.offset);
  const std::string_view window = reader_.source();
  const bool applies_own_dtd = has_doctype_ && !is_document();
  edits_.clear();
  for (const std::span<const Attribute> attributes : {tag.bindings, tag.attributes}) {
    for (const Attribute& attribute : attributes) {
      if (&attribute != replaced && (!applies_own_dtd || is_as_written(attribute, window)))
        continue;
      if (!output_.succeeded(edits_.push(&attribute))) return;
    }
  }
  if (edits_.empty() && !is_top) return;
  const std::uint64_t end = reader_.tag_end();
  const std::uint64_t bracket = end - (window[end - 2 - reader_.source_offset()] == '/' ? 2 : 1);
  // A default has the offset of the tag, and is added at its end.
  const auto place_in_tag = [&](const Attribute* one) {
    return one->offset == tag.offset ? bracket : one->offset;
  };
  std::ranges::sort(edits_, {},
                    [&](const Attribute* one) { return std::pair(place_in_tag(one), one); });
  for (const Attribute* attribute : edits_) {
    const bool is_default = attribute->offset == tag.offset;
    copy_up_to(place_in_tag(attribute));
    begin_generated(attribute->offset);
    if (!is_default) copied_ += reader_.construct_at(attribute->offset).size();
    if (attribute == replaced) continue;
    if (is_default) output_.write(" ");
    output_.write_attribute(attribute->name.written, attribute->value);
  }
  if (!is_top) return;
  copy_up_to(bracket);
  write_fix_ups(tag);
}

void Expander::write_fix_ups(const StartTag& tag) {
  begin_generated(tag.offset, Origin::fix_up);
  const Bindings& bindings = reader_.bindings();
  includer_.unwritten_work_ += bindings.size() * cost_of_event;
  output_.declare("", bindings.default_uri());
  bindings.for_each([&](std::string_view prefix, std::string_view uri) {
    // XInclude's own namespace is left out, as a DTD would have to declare it.
    const bool is_spent = uri == xinclude_namespace && prefix != tag.name.prefix;
    if (!prefix.empty() && !uri.empty() && !is_spent) output_.declare(prefix, uri);
  });
  if (!new_base_.empty()) {
    output_.write(" ");
    output_.write_attribute("xml:base", new_base_.view());
  }
  const auto [outer, mark] = parent();
  const std::string_view language = inherited_.language(inherited_.innermost());
  if (includer_.fix_ups_.language && find_attribute(tag, "xml:lang") == nullptr &&
      !is_same_language(language, outer->inherited_.language(mark))) {
    output_.write(" ");
    output_.write_attribute("xml:lang", language);
  }
  add_work(0);
}

}  // namespace hedge::xinclude
