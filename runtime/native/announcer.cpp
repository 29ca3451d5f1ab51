#include "runtime/native/announcer.h"

#include <algorithm>
#include <cstring>

#include "runtime/native/rare_forms.h"
#include "runtime/observers/assertion_checker.h"
#include "runtime/reader/text/scan.h"
#include "runtime/support/utf8.h"

namespace hedge::native {
namespace {

// For the usual tag: its type has a few attributes and no defaults, and each that is given has no
// prefix and one value type. Comparing the names then takes less than hashing them.
bool list_plain_values(const Tables& tables, const StartTag& tag, const tables::Type& type,
                       Buffer<TypedValue>& values) {
  constexpr std::size_t most_compared = 12;
  const std::span<const tables::NameEntry> entries = tables.name_entries[type.attributes];
  if (entries.size() > most_compared || type.defaults.count != 0 ||
      !values.resize(tag.attributes.size()))
    return false;
  TypedValue* next = values.data();
  std::size_t index = 0;
  for (const Attribute& attribute : tag.attributes) {
    const auto is_its_name = [&](NameId name) {
      return tables.names[name].space == no_namespace &&
             tables.local_of(name) == attribute.name.written;
    };
    // They mostly come in the schema's order.
    for (std::size_t tried = 0; index == entries.size() || !is_its_name(entries[index].key);
         ++tried) {
      if (tried > entries.size()) return false;
      index = index == entries.size() ? 0 : index + 1;
    }
    const tables::NameEntry& entry = entries[index++];
    const Slice tests =
        entry.value == no_index ? Slice{} : tables.attribute_slots[entry.value].tests;
    if (tests.count != 1 || tables.attribute_tests[tests.first].values.count != 1) return false;
    *next++ = {entry.key, tables.value_types[tables.attribute_tests[tests.first].values.first],
               attribute.value, attribute.offset};
  }
  return true;
}

}  // namespace

bool Announcer::bind(Machine& machine) {
  machine_ = &machine;
  plain_tag_.start_document();
  // The attributes of one tag, and as many defaults.
  return decoded_.reserve(most_identity_attributes * longest_identity_value) &&
         identity_values_.reserve(2 * most_identity_attributes);
}

inline ElementEvent Announcer::event_of(const Frame& frame, const char* tag_end) const {
  const std::size_t depth = &frame - stack.frames.data();
  stack.frames.truncate(depth + 1);
  return {frame.name, depth, stack.frames.span(), offset_of(tag_end)};
}

inline bool Announcer::keys_need_end(const Frame& frame, const ElementFacts& facts) const {
  return facts.constraints.count != 0 ||
         (facts.is_on_key_path != 0 && tables.identity.interests[frame.name].needs_end != 0);
}

// ---- Start tags ----

inline bool Announcer::starts_for_identity(const ElementFacts& facts) const {
  return (machine_->identity_attribute_count | facts.is_on_key_path | facts.constraints.count |
          facts.identity_defaults.count) != 0;
}

void Announcer::start_for_identity(const Frame& frame, const ElementFacts& facts,
                                   const char* tag_end) {
  const std::size_t count = machine_->identity_attribute_count;
  machine_->identity_attribute_count = 0;
  TypedValue* const first = identity_values_.data();
  TypedValue* last = first;
  char* room = decoded_.data();
  for (const IdentityAttribute& attribute : std::span(machine_->identity_attributes, count)) {
    std::string_view text(attribute.opening_quote + 1, attribute.end - 1);
    if (needs_decoding(text)) {
      text = decode(text, TextSyntax::attribute, room);
      room += text.size();
    }
    *last++ = {attribute.name, attribute.type, text, offset_of(attribute.start)};
  }
  for (const auto& fallback : tables.attribute_defaults[facts.identity_defaults]) {
    if (std::ranges::find(first, last, fallback.name, &TypedValue::name) != last) continue;
    *last++ = {fallback.name, fallback.type, text_of(tables.text, fallback.text), frame.offset};
  }
  observers.start(observers.needing_identity(), {event_of(frame, tag_end),
                                                 frame.offset,
                                                 facts.type,
                                                 tables.constraint_ids[facts.constraints],
                                                 nullptr,
                                                 {first, last},
                                                 false});
}

bool Announcer::add_values(ElementStart& element) {
  if (list_plain_values(tables, *element.tag, tables.types[element.type], typed_values_)) {
    element.values = typed_values_.span();
    return true;
  }
  // One function serves many definitions. All that matters of them here is whether they are XSD's.
  const bool knows_xsi = tables.header[0].xsi_type != none<NameId>;
  const tables::Traits traits{knows_xsi ? SelectorId{0} : none<SelectorId>, {}, 0};
  if (!tag.load(*element.tag)) return false;
  tag.match_valid(element.type, traits);
  if (tag.out_of_memory() || !tag.list_values(element.offset, typed_values_)) return false;
  element.values = typed_values_.span();
  element.is_nil = tag.is_nil(traits);
  return true;
}

[[gnu::always_inline]] inline bool Announcer::start_for(ObserverSet audience, const Frame& frame,
                                                        const ElementFacts& facts,
                                                        const char* tag_end) {
  ElementStart element{event_of(frame, tag_end),
                       frame.offset,
                       facts.type,
                       tables.constraint_ids[facts.constraints],
                       nullptr,
                       {},
                       false};
  const bool needs_values = (audience & observers.needing_values()) != 0;
  if (needs_values || (audience & observers.needing_tags()) != 0) {
    element.tag = plain_tag_.read(frame, tag_end);
    if (element.tag == nullptr) return false;
    if (needs_values &&
        (!element.tag->attributes.empty() || tables.types[facts.type].defaults.count != 0)) {
      reporter.succeeded(add_values(element));
    }
  }
  if (!reader.stopped()) observers.start(audience, element);
  return element.is_nil;
}

inline bool Announcer::is_for_assertions(ObserverSet audience, const ElementFacts& facts) const {
  return observers.is_only(tag.checker(), audience) && !observers.follow_text() &&
         !starts_for_identity(facts) && facts.identity_type == none<ValueTypeId>;
}

bool Announcer::announce_start(const Frame& frame, const ElementFacts& facts, const char* close) {
  const ObserverSet audience = observers.watching(frame.name);
  if (is_for_assertions(audience, facts)) {
    using Interest = AssertionChecker::Interest;
    const Interest interest =
        tag.checker()->take_start(frame.name, facts.type, &frame - stack.frames.data());
    if (interest != Interest::refused) return interest == Interest::end;
  }
  if (audience != 0) announce_text(frame.tag - 1);
  if (starts_for_identity(facts)) start_for_identity(frame, facts, close + 1);
  if (audience == 0) return keys_need_end(frame, facts);
  start_for(audience, frame, facts, close + 1);
  start_run(close + 1);
  return true;
}

// ---- End tags ----

void Announcer::announce_end(const Frame& frame, const char* end) {
  ObserverSet audience = observers.watching(frame.name);
  const ElementEnd element{event_of(frame, end),
                           ContentKind::complex,
                           {frame.name, none<ValueTypeId>, {}, frame.offset}};
  if (observers.follow_text()) {
    const char* end_tag = end - frame.tag_size - 3;
    while (*end_tag != '<') --end_tag;
    announce_text(end_tag);
  }
  if (!tables.identity.constraints.empty()) audience |= observers.needing_identity();
  if (!reader.stopped()) observers.end(audience, element);
  start_run(end);
}

// The first value type of the state that accepts the text, as the table engine finds it.
inline TypedValue Announcer::value_of(const Frame& frame, const ElementFacts& facts,
                                      std::string_view written) {
  TypedValue value{frame.name, facts.identity_type, written, frame.offset};
  if (needs_decoding(written) && reporter.succeeded(decoded_.reserve(written.size()))) {
    value.text = decode(written, TextSyntax::sections, decoded_.data());
  }
  if (value.type != none<ValueTypeId>) return value;
  const std::span<const tables::Exit> exits = tables.exits[tables.states[facts.start].exits];
  for (const tables::Exit& exit : exits) {
    if (exit.value == none<ValueTypeId>) continue;
    value.type = exit.value;
    if (exits.size() == 1 || values.accepts(exit.value, value.text)) break;
  }
  return value;
}

// For an element that only observers of tags hear of, which is most of what a callback costs.
[[gnu::always_inline]] inline void Announcer::announce_bare_leaf(ObserverSet audience,
                                                                 const Frame& frame, TypeId type,
                                                                 const char* tag_end,
                                                                 const char* end) {
  ElementEvent event = event_of(frame, tag_end);
  const StartTag* const start_tag = plain_tag_.read(frame, tag_end);
  if (reader.stopped()) return;
  observers.start(audience, {event, frame.offset, type, {}, start_tag, {}, false});
  if (reader.stopped()) return;
  event.end_offset = offset_of(end);
  observers.end(audience,
                {event, ContentKind::complex, {frame.name, none<ValueTypeId>, {}, frame.offset}});
  start_run(end);
}

// Only an attribute with a prefix can make it nil.
inline bool Announcer::give_leaf_to_assertions(const Frame& frame, const ElementFacts& facts,
                                               const char* close, const char* text_end) {
  const Slice exits = tables.states[facts.start].exits;
  const char* const name_end = frame.tag + frame.tag_size;
  if (*close != '>' || exits.count != 1 ||
      (name_end != close && std::memchr(name_end, ':', close - name_end) != nullptr))
    return false;
  const std::string_view text(close + 1, text_end);
  return !needs_decoding(text) &&
         tag.checker()->take_leaf(frame.name, facts.type, &frame - stack.frames.data(),
                                  tables.exits[exits.first].value, text);
}

void Announcer::announce_leaf(const Frame& frame, const ElementFacts& facts, const char* close,
                              const char* text_end, const char* end) {
  if (observers.need_only_tags() && !starts_for_identity(facts) &&
      facts.identity_type == none<ValueTypeId>) {
    return announce_bare_leaf(observers.watching(frame.name), frame, facts.type,
                              *close == '>' ? close + 1 : end, end);
  }
  if (is_for_assertions(observers.watching(frame.name), facts) &&
      give_leaf_to_assertions(frame, facts, close, text_end))
    return;
  announce_full_leaf(frame, facts, close, text_end, end);
}

[[gnu::noinline]] void Announcer::announce_full_leaf(const Frame& frame, const ElementFacts& facts,
                                                     const char* close, const char* text_end,
                                                     const char* end) {
  const bool is_empty = *close != '>';
  const char* const tag_end = is_empty ? end : close + 1;
  const std::string_view written(tag_end, is_empty ? tag_end : text_end);
  ObserverSet audience = observers.watching(frame.name);
  const bool has_identity_value = facts.identity_type != none<ValueTypeId>;
  if (audience != 0) announce_text(frame.tag - 1);
  if (starts_for_identity(facts)) start_for_identity(frame, facts, tag_end);
  bool is_nil = false;
  if (audience != 0) {
    is_nil = start_for(audience, frame, facts, tag_end);
    text_start_ = written.begin();
    announce_text(written.end());
  }
  if (keys_need_end(frame, facts) ||
      (has_identity_value && may_hold_ids(tables.values, facts.identity_type))) {
    audience |= observers.needing_identity();
  }
  if (audience == 0 || reader.stopped()) return;
  ElementEnd element{event_of(frame, end),
                     ContentKind::complex,
                     {frame.name, none<ValueTypeId>, {}, frame.offset}};
  if (has_identity_value || (audience & observers.needing_values()) != 0) {
    element.value = value_of(frame, facts, written);
    if (element.value.type != none<ValueTypeId>) element.kind = ContentKind::simple;
  }
  if (is_nil) element.kind = ContentKind::nil;
  observers.end(audience, element);
  start_run(end);
}

// ---- Text ----

void Announcer::read_text(const char* input, const char* end) {
  while (input < end && !reader.stopped()) {
    const char* next = std::min(scan::skip_characters<'<', '&'>(input), end);
    if (next != input) [[likely]] {
      observers.text({input, next}, offset_of(input));
    } else if (*input == '<') {
      next = read_section(input);
    } else if (*input == '&') {
      const PlainReference reference = read_plain_reference(input);
      char bytes[4];
      observers.text({bytes, encode_utf8(reference.code, bytes)}, offset_of(input));
      next = reference.end;
    } else {
      // A carriage return.
      if (*++next != '\n') observers.text("\n", offset_of(input));
    }
    input = next;
  }
}

// A comment or a CDATA section. Returns its end.
const char* Announcer::read_section(const char* input) {
  const bool is_comment = input[2] == '-';
  const char* const body = input + std::strlen(is_comment ? "<!--" : "<![CDATA[");
  const char* const body_end = std::strstr(body, is_comment ? "-->" : "]]>");
  std::string_view text(body, body_end);
  if (text.find('\r') != std::string_view::npos &&
      reporter.succeeded(decoded_.reserve(text.size()))) {
    text = decode(text, TextSyntax::plain, decoded_.data());
  }
  if (is_comment) {
    observers.comment(text, offset_of(input));
  } else if (!text.empty()) {
    observers.text(text, offset_of(body));
  }
  return body_end + 3;
}

}  // namespace hedge::native
