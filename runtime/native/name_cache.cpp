#include "runtime/native/name_cache.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "runtime/native/abi/indexing.h"
#include "runtime/native/rare_forms.h"
#include "runtime/support/characters.h"
#include "runtime/support/hash.h"

namespace hedge::native {
namespace {

constexpr NamespaceId unbound{UINT32_MAX - 1};
constexpr std::uint32_t ways = 4;

// Up to the byte at which generated code takes a name to end. Empty if that is too far.
std::string_view name_at(const char* name) {
  for (std::size_t size = 0; size <= longest_cached_name; ++size) {
    const auto byte = static_cast<unsigned char>(name[size]);
    if (byte <= ' ' || byte == '>' || byte == '/' || byte == '=') return {name, size};
  }
  return {};
}

std::uint32_t key_of(std::uint32_t context, std::string_view written) {
  return name_key(context, static_cast<std::uint32_t>(written.size()));
}

bool is_ascii_name(std::string_view name) {
  const auto fits = [](char c) { return c > 0 && is_name_character(static_cast<char32_t>(c)); };
  return std::ranges::all_of(name, fits) && is_name_start(static_cast<char32_t>(name[0]));
}

void clear(PrefixSlot& slot) { slot = {.bytes = {1}, .mask = {}, .size = 0}; }

void fill(PrefixSlot& slot, char lead, std::string_view prefix) {
  const std::size_t size = prefix.empty() ? 1 : prefix.size() + 2;
  if (size > PrefixSlot::capacity) return;
  slot = {.bytes = {lead}, .mask = {}, .size = size};
  if (!prefix.empty()) *std::ranges::copy(prefix, slot.bytes + 1).out = ':';
  std::memset(slot.mask, 0xff, size);
}

const AttributeRule* find_rule(std::span<const AttributeRule> rules, KnownName name) {
  for (const NameId key : {name.id, name.others, foreign_name}) {
    const auto rule = std::ranges::lower_bound(rules, key, {}, &AttributeRule::key);
    if (rule != rules.end() && rule->key == key) return &*rule;
  }
  return nullptr;
}

}  // namespace

void Names::bind(Machine& machine, const NativeCode& code, const Tables& tables,
                 const Reader& reader) {
  machine_ = &machine;
  code_ = &code;
  tables_ = &tables;
  reader_ = &reader;
  ++version_;
  stale_ = (UINT64_MAX >> (64 - prefix_count_)) & ~std::uint64_t{1};
}

void Names::forget() {
  // Fresh pages are costly, so an entry that is free is not written.
  for (CachedName& entry : machine_->cache) {
    if (entry.key != 0) entry.key = 0;
  }
  const std::size_t spaces = std::min(slot_count, tables_->namespaces.size());
  for (std::uint32_t space = 0; space < spaces; ++space) clear_slots(NamespaceId{space});
  machine_->prefix_spaces[never_bound] = no_namespace;
  prefix_count_ = 1;
  std::ranges::fill(alike_, 0);
  stale_ = in_use_ = 0;
}

void Names::binding_changed(std::string_view prefix) {
  ++version_;
  stale_ |= alike_[likeness_of(prefix)];
}

void Names::resolve_stale() {
  bool changed = false;
  for (; stale_ != 0; stale_ &= stale_ - 1) {
    const int prefix = std::countr_zero(stale_);
    NamespaceId& space = machine_->prefix_spaces[prefix];
    const NamespaceId now = space_of(prefixes_[prefix].view(), space);
    if (now == space) continue;
    clear_slots(space);
    space = now;
    changed = true;
  }
  if (!changed) return;
  for (std::uint64_t rest = in_use_; rest != 0; rest &= rest - 1) {
    fill_slots(std::countr_zero(rest));
  }
}

// A namespace may have several prefixes. Its slot goes only to one that a whole and allowed name
// has had: a name that the end of the buffer cuts before its colon seems to have none.
void Names::use_prefix(std::uint32_t prefix) {
  if (prefix == never_bound) return;
  in_use_ |= std::uint64_t{1} << prefix;
  fill_slots(prefix);
}

NamespaceId Names::space_of(std::string_view prefix, NamespaceId likely) const {
  std::string_view uri;
  if (prefix == "xmlns" || !reader_->resolve_prefix(prefix, uri)) return unbound;
  if (tables_->header[0].naming == Naming::literal) uri = prefix;
  return likely < unbound && tables_->uri_of(likely) == uri ? likely : tables_->find_namespace(uri);
}

void Names::fill_slots(std::uint32_t prefix) {
  const std::uint32_t space = index_of(machine_->prefix_spaces[prefix]);
  if (space >= slot_count) return;
  const std::string_view text = prefixes_[prefix].view();
  fill(machine_->element_prefixes[space], '<', text);
  if (!text.empty()) fill(machine_->attribute_prefixes[space], ' ', text);
}

void Names::clear_slots(NamespaceId space) {
  if (index_of(space) >= slot_count) return;
  clear(machine_->element_prefixes[index_of(space)]);
  clear(machine_->attribute_prefixes[index_of(space)]);
}

std::uint32_t Names::learn_prefix(std::string_view text) {
  for (std::uint32_t i = 1; i < prefix_count_; ++i) {
    if (prefixes_[i].view() == text) return i;
  }
  if (prefix_count_ == slot_count) forget();
  const std::uint32_t prefix = prefix_count_++;
  std::ranges::copy(text, prefixes_[prefix].text);
  prefixes_[prefix].size = static_cast<std::uint32_t>(text.size());
  machine_->prefix_spaces[prefix] = space_of(text, none<NamespaceId>);
  alike_[likeness_of(text)] |= std::uint64_t{1} << prefix;
  return prefix;
}

// Starts `found_`. False unless the name is well-formed, has a bound prefix and binds none.
bool Names::resolve(std::string_view written, std::uint32_t key, KnownName& name) {
  const std::size_t colon = written.find(':');
  const bool has_prefix = colon != std::string_view::npos;
  const std::string_view prefix(written.data(), has_prefix ? colon : 0);
  std::string_view local = written;
  if (has_prefix) local.remove_prefix(colon + 1);
  if (colon == 0 || local.empty() || local.find(':') != std::string_view::npos ||
      prefix.size() > sizeof Prefix::text || written == "xmlns") {
    return false;
  }
  const bool is_attribute = (key & CachedName::for_attribute) != 0;
  found_.key = key;
  found_.prefix = is_attribute && !has_prefix ? never_bound : learn_prefix(prefix);
  found_.space = machine_->prefix_spaces[found_.prefix];
  if (found_.space == unbound) return false;
  name = tables_->find_name(found_.space, local);
  found_.name = name.id;
  return name.id != name.others || is_ascii_name(local);
}

const CachedName* Names::probe(std::string_view written, std::uint32_t key,
                               std::uint32_t home) const {
  if (written.size() >= window) return nullptr;
  for (std::uint32_t way = 1; way < ways; ++way) {
    const CachedName& entry = machine_->cache[home ^ way];
    if (entry.key == key && machine_->prefix_spaces[entry.prefix] == entry.space &&
        std::memcmp(entry.written, written.data(), written.size()) == 0) {
      return &entry;
    }
  }
  return nullptr;
}

const CachedName* Names::keep(std::string_view written, std::uint32_t home) {
  if (written.size() >= window) return &found_;
  std::ranges::copy(written, found_.written);
  // The newcomer takes the place where generated code looks, and the oldest one drops out.
  CachedName* cache = machine_->cache;
  std::uint32_t way = 0;
  while (way + 1 < ways && cache[home ^ way].key != 0) ++way;
  for (; way > 0; --way) cache[home ^ way] = cache[home ^ (way - 1)];
  cache[home] = found_;
  return &found_;
}

std::uint64_t* Names::registers_of(const Frame& frame) const {
  return frame.native.registers_end - tables_->states[frame.state].register_count;
}

const tables::Case* Names::find_case(const Frame& parent, KnownName name, bool& is_guarded) const {
  const std::uint32_t edge = tables_->look_up(tables_->states[parent.state].edges, name);
  if (edge == no_index) return nullptr;
  for (const tables::Case& candidate : tables_->cases[tables_->edges[edge]]) {
    if (candidate.guard == always) return &candidate;
    is_guarded = true;
    if (tables_->holds(candidate.guard, registers_of(parent))) return &candidate;
  }
  return nullptr;
}

const CachedName* Names::find_child(const Frame& parent, const char* name, std::uint32_t home) {
  const std::string_view written = name_at(name);
  if (written.empty()) return nullptr;
  const std::uint32_t key = key_of(child_context(index_of(parent.state)), written);
  if (const CachedName* entry = probe(written, key, home)) return entry;

  KnownName known;
  bool is_guarded = false;
  const tables::Case* taken =
      resolve(written, key, known) ? find_case(parent, known, is_guarded) : nullptr;
  if (taken == nullptr) return nullptr;
  const std::size_t slot =
      case_slot(taken - tables_->cases.data(), tables_->is_on_key_path(known.id));
  const FunctionId function = code_->case_functions[slot];
  if (function == no_function) return nullptr;
  found_.function = code_->functions[index_of(function)];
  use_prefix(found_.prefix);

  // Where there are several candidate types, most children satisfy as many of them as they can.
  found_.child = {none<ResultId>, none<StateId>};
  std::uint32_t most = 0;
  for (const tables::Outcome& outcome : tables_->outcomes[taken->outcomes]) {
    if (outcome.action != no_action || outcome.result.count <= most) continue;
    most = outcome.result.count;
    found_.child = {code_->outcome_results[&outcome - tables_->outcomes.data()], outcome.target};
  }
  return is_guarded ? &found_ : keep(written, home);
}

const CachedName* Names::find_attribute(AttributeSetId set, const char* name, std::uint32_t home) {
  const std::string_view written = name_at(name);
  if (written.empty()) return nullptr;
  const std::uint32_t key = key_of(attribute_context(index_of(set)), written);
  if (const CachedName* entry = probe(written, key, home)) return entry;

  KnownName known;
  if (!resolve(written, key, known)) return nullptr;
  const Slice rules = code_->attribute_sets[index_of(set)];
  const AttributeRule* rule = find_rule({code_->attribute_rules + rules.first, rules.count}, known);
  const bool is_wildcard = rule != nullptr && (rule->key != known.id || known.id == known.others);
  if (rule == nullptr || rule->function == no_function || (is_wildcard && is_special(known))) {
    found_.function = code_->refuse_value;
    found_.attribute = {};
  } else {
    found_.function = code_->functions[index_of(rule->function)];
    found_.attribute = rule->effect;
    use_prefix(found_.prefix);
    if (rule->effect.mark != 0) found_.attribute.mark = mark_of(written);
  }
  return keep(written, home);
}

// Whether the tables may judge an attribute before any wildcard does.
bool Names::is_special(KnownName attribute) const {
  const NamespaceId space = tables_->names[attribute.id].space;
  const auto& globals = tables_->global_attributes;
  return (space != none<NamespaceId> && tables_->uri_of(space) == xsi_namespace) ||
         std::ranges::find(globals, attribute.id, &tables::GlobalAttribute::name) != globals.end();
}

// Two names with one mark are taken for duplicates, which leaves their tag to the tables.
std::uint16_t Names::mark_of(std::string_view written) {
  written.remove_prefix(written.find(':') + 1);
  const std::uint64_t hash = hash_bytes(written, 0);
  for (std::uint16_t mark = 1; mark <= last_mark_; ++mark) {
    if (marked_[mark] == hash) return mark;
  }
  if (last_mark_ == mark_count - 1) return 1 + hash % last_mark_;
  marked_[++last_mark_] = hash;
  return last_mark_;
}

const TypedChild* Names::find_typed_child(const Frame& parent) {
  const char* const tag = machine_->stop;
  const std::string_view name = *tag == '<' && tag[1] != '!' ? name_at(tag + 1) : "";
  if (name.empty()) return nullptr;
  const WrittenAttribute found = find_type_attribute(name.end());
  const std::string_view attribute = found.text;
  const std::size_t size = name.size() + attribute.size();
  if (attribute.empty() || size > sizeof TypedTag::written ||
      (typed_tags_.empty() && !typed_tags_.resize(typed_tag_count, {}))) {
    return nullptr;
  }
  const std::uint64_t seed = key_of(child_context(index_of(parent.state)), name);
  TypedTag& known = typed_tags_[hash_bytes(attribute, seed) % typed_tag_count];
  if (known.version != version_ || known.state != parent.state || known.size != size ||
      std::string_view(known.written, known.child.name_size) != name ||
      std::string_view(known.written + name.size(), attribute.size()) != attribute) {
    known = {version_, parent.state, static_cast<std::uint32_t>(size), {}, {}};
    std::ranges::copy(attribute, std::ranges::copy(name, known.written).out);
    known.child.name_size = name.size();
    if (!resolve_typed_tag(parent, name, attribute, known.child)) return nullptr;
  }
  if (known.child.function == nullptr) return nullptr;
  machine_->type_attribute = found.space;
  machine_->after_type_attribute = attribute.end();
  machine_->identity_attribute_count = 0;
  return &known.child;
}

// Only where the parent goes on in one way, whatever the type and whatever its registers hold.
bool Names::resolve_typed_tag(const Frame& parent, std::string_view name,
                              std::string_view attribute, TypedChild& child) {
  const std::string_view key = name_at(attribute.data());
  const std::string_view value(key.end() + 2, attribute.end() - 1);
  KnownName element;
  KnownName xsi_type;
  KnownName selected;
  if (!resolve(key, CachedName::for_attribute, xsi_type) ||
      xsi_type.id != tables_->header[0].xsi_type || !resolve(name, 0, element) ||
      element.id == element.others || !resolve(value, 0, selected) ||
      selected.id == selected.others) {
    return false;
  }
  bool is_guarded = false;
  const tables::Case* taken = find_case(parent, element, is_guarded);

  // Only the table engine announces such an element to the observers of xsi:type.
  if (taken != nullptr && taken->traits.is_undeclared != 0 &&
      machine_->watched_names[index_of(xsi_type.id)] != 0)
    return false;
  if (taken == nullptr || is_guarded || taken->open == none<OpenId> || taken->outcomes.count != 1 ||
      taken->traits.selector == none<SelectorId> || taken->traits.constraints.count != 0 ||
      tables_->is_on_key_path(element.id)) {
    return false;
  }
  const tables::Outcome& outcome = tables_->outcomes[taken->outcomes.first];
  const std::uint32_t type =
      tables_->look_up(tables_->selectors[taken->traits.selector], {selected.id, selected.id});
  if (outcome.action != no_action || outcome.target >= gap || type == no_index ||
      code_->type_functions[type] == no_function) {
    return false;
  }
  child = {code_->functions[index_of(code_->type_functions[type])], name.size(), element.id,
           outcome.target};
  return true;
}

StateId Names::advance(const Frame& parent, NameId child, ResultId result) const {
  bool is_guarded = false;
  const tables::Case* taken = find_case(parent, tables_->known_name(child), is_guarded);
  // A case has a function only if it has an outcome for each result of that function.
  std::uint32_t index = taken->outcomes.first;
  while (code_->outcome_results[index] != result) ++index;
  const tables::Outcome& outcome = tables_->outcomes[index];
  if (outcome.action != no_action) tables_->run(outcome.action, registers_of(parent));
  return outcome.target;
}

}  // namespace hedge::native
