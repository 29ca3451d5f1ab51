#include "runtime/api/typed_events.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "runtime/diagnostics/reporter.h"
#include "runtime/values/value_checker.h"

namespace hedge {
namespace {

constexpr hedge_value no_value = {HEDGE_VALUE_NONE, 0, "", 0, "", 0, 0, 0, "", 0, 0};

const char* never_null(std::string_view text) { return text.empty() ? "" : text.data(); }

}  // namespace

hedge_event TypedEvents::event_for(const ElementEvent& element, const QualifiedName& name,
                                   std::uint64_t offset, std::size_t name_index) const {
  return {never_null(name.uri),
          name.local.data(),
          name.uri.size(),
          name.local.size(),
          element.depth,
          offset + mark_size_,
          element.end_offset + mark_size_,
          name_index,
          nullptr,
          0,
          no_value};
}

bool TypedEvents::set(const hedge_listener& listener, void* user) {
  listener_ = listener;
  user_ = user;
  const std::span<const char* const> names(listener.names, listener.name_count);
  std::size_t size = 0;
  for (const char* name : names) size += std::strlen(name);
  name_texts_.clear();
  names_.clear();
  if (!name_texts_.reserve(size)) return false;
  return std::ranges::all_of(names, [&](std::string_view name) {
    const char* const start = name_texts_.end();
    return name_texts_.append(name) && names_.push(NameTest::parse({start, name.size()}));
  });
}

Needs TypedEvents::needs() const {
  const bool has_text = listener_.text != nullptr || listener_.end != nullptr;
  if (!has_text && listener_.start == nullptr) return {};
  return {.whole_document = names_.empty(), .tags = true, .typed_values = true, .text = has_text};
}

void TypedEvents::select_names(const Tables* /*tables*/, NameMask& mask) {
  allows_text_.clear();
  if (!needs().tags) return;
  for (const NameTest& name : names_) {
    if (name.has_uri) {
      mask.add(name.uri, name.local);
    } else {
      mask.add_in_any_namespace(split_name(name.local).local);
    }
  }
}

void TypedEvents::start_document(const ObservedDocument& document) {
  document_ = &document;
  tables_ = nullptr;
  open_.clear();
  entered_depth_ = 0;
  is_gathering_ = false;
}

void TypedEvents::start_root(const Tables* tables) {
  tables_ = tables;
  mark_size_ = document_->reader.skipped_size();
}

hedge_action TypedEvents::obey(hedge_action action) const {
  if (action == HEDGE_STOP) document_->reporter.stop_on_request();
  return action;
}

// ---- Start tags ----

std::size_t TypedEvents::find_name(const QualifiedName& name) const {
  for (std::size_t i = 0; i < names_.size(); ++i) {
    if (names_[i].matches(name)) return i;
  }
  return HEDGE_NO_NAME;
}

bool TypedEvents::allows_text(TypeId type) {
  if (type == none<TypeId>) return true;
  if (!document_->reporter.succeeded(allows_text_.resize(tables_->types.size(), Answer::unknown))) {
    return false;
  }
  Answer& answer = allows_text_[index_of(type)];
  if (answer != Answer::unknown) return answer == Answer::yes;
  answer = Answer::no;
  for (const tables::Variant& variant : tables_->variants[tables_->types[type].variants]) {
    const auto moves = tables_->moves[tables_->nfa_states[variant.start].moves];
    if (std::ranges::count(moves, text_letter, &tables::Move::child) != 0) answer = Answer::yes;
  }
  return answer == Answer::yes;
}

bool TypedEvents::list_attributes(const ElementStart& element) {
  const std::span<const Attribute> given = element.tag->attributes;
  std::size_t size = 0;
  for (const TypedValue& value : element.values) size += value.text.size();
  attributes_.clear();
  if (!normalized_.reserve(size)) return false;
  char* room = normalized_.data();
  const TypedValues values(tables_, *document_);
  const auto add = [&](std::string_view uri, std::string_view local, const TypedValue& typed,
                       bool is_default) {
    hedge_value value = values.typed(typed.type, typed.text, room);
    if (is_default) value.flags |= HEDGE_IS_DEFAULT;
    return attributes_.emplace(never_null(uri), local.data(), uri.size(), local.size(),
                               typed.offset + mark_size_, value);
  };

  for (std::size_t i = 0; i < given.size(); ++i) {
    const ValueTypeId type = element.values.empty() ? none<ValueTypeId> : element.values[i].type;
    const TypedValue typed{foreign_name, type, given[i].value, given[i].offset};
    if (!add(given[i].name.uri, given[i].name.local, typed, given[i].is_default)) return false;
  }
  // A DTD's defaults are among those of the tag.
  if (element.values.empty() || tables_->header[0].naming == Naming::literal) return true;
  return std::ranges::all_of(element.values.subspan(given.size()), [&](const TypedValue& typed) {
    return add(tables_->uri_of(tables_->names[typed.name].space), tables_->local_of(typed.name),
               typed, true);
  });
}

Follow TypedEvents::start(const ElementStart& element) {
  is_gathering_ = false;
  if (element.tag == nullptr || document_->reader.stopped()) return Follow::nothing;
  const std::size_t name_index = find_name(element.tag->name);
  if (name_index == HEDGE_NO_NAME && !hears_all()) return Follow::nothing;
  Reporter& reporter = document_->reporter;
  if (!reporter.succeeded(open_.push({element.depth, name_index}))) return Follow::nothing;

  hedge_action action = HEDGE_CONTINUE;
  if (listener_.start != nullptr && reporter.succeeded(list_attributes(element))) {
    hedge_event event = event_for(element, element.tag->name, element.offset, name_index);
    event.attributes = attributes_.data();
    event.attribute_count = attributes_.size();
    event.value.flags = element.is_nil ? HEDGE_IS_NIL : 0;
    action = obey(listener_.start(user_, &event));
  }
  if (action == HEDGE_ENTER && entered_depth_ == 0) entered_depth_ = element.depth;
  if (listener_.end == nullptr) return action == HEDGE_ENTER ? Follow::content : Follow::nothing;

  is_gathering_ = allows_text(element.type);
  gathering_offset_ = element.offset;
  gathered_.clear();
  return is_gathering_ || action == HEDGE_ENTER ? Follow::content : Follow::value;
}

// ---- Text and end tags ----

void TypedEvents::text(std::string_view text, std::uint64_t /*offset*/) {
  Reporter& reporter = document_->reporter;
  if (is_gathering_ && reporter.succeeded(gathered_.append(text)) &&
      gathered_.size() > longest_value_) {
    reporter.refuse_long_value(gathering_offset_, longest_value_);
  }
  if (listener_.text != nullptr && hears_all() && !document_->reader.stopped()) {
    obey(listener_.text(user_, text.data(), text.size()));
  }
}

hedge_value TypedEvents::value_of(const ElementEnd& element, bool was_gathered) {
  const TypedValue& value = element.value;
  hedge_value nothing = no_value;
  if (element.kind == ContentKind::nil) {
    nothing.flags = HEDGE_IS_NIL;
    return nothing;
  }
  if (value.type == none<ValueTypeId> || accepts_only_empty(tables_->values, value.type)) {
    if (was_gathered) return TypedValues::untyped(gathered_.view());
    const bool is_invalid = element.kind == ContentKind::simple && !value.text.empty();
    return is_invalid ? TypedValues::untyped(value.text) : nothing;
  }
  if (!document_->reporter.succeeded(normalized_.reserve(value.text.size()))) return nothing;
  char* room = normalized_.data();
  return TypedValues(tables_, *document_).typed(value.type, value.text, room);
}

void TypedEvents::end(const ElementEnd& element) {
  const bool was_gathered = std::exchange(is_gathering_, false);
  if (open_.empty() || open_.back().depth != element.depth) return;
  const std::size_t name_index = open_.back().name_index;
  open_.pop();
  if (entered_depth_ == element.depth) entered_depth_ = 0;
  if (listener_.end == nullptr) return;

  QualifiedName name = split_name(document_->reporter.element_name(element.depth));
  document_->reader.resolve_prefix(name.prefix, name.uri);
  hedge_event event = event_for(element, name, element.value.offset, name_index);
  event.value = value_of(element, was_gathered);
  if (!document_->reader.stopped()) obey(listener_.end(user_, &event));
}

// ---- Errors, and what a callback may ask ----

bool TypedEvents::hears(Severity severity) const {
  return (severity == Severity::warning ? listener_.warning : listener_.error) != nullptr;
}

bool TypedEvents::hear(Severity severity, const hedge_error& error) {
  return (severity == Severity::warning ? listener_.warning : listener_.error)(user_, &error) !=
         HEDGE_STOP;
}

hedge_position TypedEvents::locate(std::uint64_t offset) const {
  if (document_ == nullptr || offset < mark_size_) return {};
  const Position position = document_->reporter.locate(offset - mark_size_);
  return {position.line, position.column};
}

bool TypedEvents::take_item(hedge_value& list, hedge_value& item) const {
  return document_ != nullptr && TypedValues(tables_, *document_).take_item(list, item);
}

}  // namespace hedge
