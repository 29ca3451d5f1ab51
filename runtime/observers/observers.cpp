#include "runtime/observers/observers.h"

#include <algorithm>

#include "runtime/format/tables.h"

namespace hedge {

void NameMask::add(std::string_view uri, std::string_view local) {
  if (tables_ == nullptr) return add(foreign_name);
  // A DTD knows prefixes in place of namespaces.
  if (tables_->header[0].naming == Naming::literal) return add_in_any_namespace(local);
  add(tables_->find_name(tables_->find_namespace(uri), local).id);
}

void NameMask::add_in_any_namespace(std::string_view local) {
  add(foreign_name);
  for (std::uint32_t i = 0; tables_ != nullptr && i < tables_->namespaces.size(); ++i) {
    add(tables_->find_name(NamespaceId{i}, local).id);
  }
}

void NameMask::add_name_map(Slice names) {
  bool has_wildcard = false;
  for (const tables::NameEntry& entry : tables_->name_entries[names]) {
    if (entry.value == no_index) continue;
    add(entry.key);
    has_wildcard = has_wildcard || tables_->local_of(entry.key).empty();
  }

  for (std::uint32_t i = 0; has_wildcard && i < observers_.size(); ++i) {
    if (tables_->look_up(names, tables_->known_name(NameId{i})) != no_index) add(NameId{i});
  }
}

bool Observers::add(Observer& observer) {
  for (unsigned index = 0; index < capacity; ++index) {
    if ((present_ >> index & 1) != 0 && observers_[index] == &observer) return true;
  }
  const unsigned index = std::countr_one(present_);
  if (index == capacity) return false;
  observers_[index] = &observer;
  present_ |= 1U << index;
  if (has_document_) observer.start_document(document_);
  if (has_root_) observer.start_root(tables_);
  return true;
}

// Its pointer stays, since an event may be on its way to it.
void Observers::remove(Observer& observer) {
  for_each(present_, [&](Observer& other, unsigned index) {
    if (&other != &observer) return;
    present_ &= ~(1U << index);
    stop_following(index);
  });
}

bool Observers::update() {
  following_ &= ~needing_.whole_document;
  needing_ = {};
  for_each(present_, [&](Observer& observer, unsigned index) {
    const Needs needs = observer.needs();
    needing_.whole_document |= needs.whole_document << index;
    needing_.tags |= needs.tags << index;
    needing_.typed_values |= needs.typed_values << index;
    needing_.text |= needs.text << index;
    needing_.comments |= needs.comments << index;
    needing_.source |= needs.source << index;
    needing_.identity |= needs.identity << index;
    if (needs.whole_document) followed_depths_[index] = 0;
  });
  following_ |= needing_.whole_document;
  has_masks_ = false;
  return !has_root_ || make_masks();
}

bool Observers::make_masks() {
  const std::size_t count = tables_ == nullptr ? 1 : tables_->names.size();
  if (!masks_.resize(2 * count)) return false;
  std::fill_n(std::fill_n(masks_.begin(), count, 0), count, 1);
  for_each(present_, [&](Observer& observer, unsigned index) {
    NameMask mask(tables_, {masks_.data(), count}, 1U << index);
    observer.select_names(tables_, mask);
  });
  has_masks_ = true;
  return true;
}

void Observers::start_document() {
  has_document_ = true;
  has_root_ = false;
  following_ = needing_.whole_document;
  for_each(present_, [&](Observer& observer, unsigned index) {
    followed_depths_[index] = 0;
    observer.start_document(document_);
  });
}

bool Observers::start_root(const Tables* tables) {
  if (tables != tables_) has_masks_ = false;
  tables_ = tables;
  if (!has_masks_ && !make_masks()) return false;
  has_root_ = true;
  for_each(present_, [&](Observer& observer, unsigned) { observer.start_root(tables); });
  return true;
}

void Observers::source_will_move() {
  for_each(present_, [](Observer& observer, unsigned) { observer.source_will_move(); });
}

void Observers::end_document() {
  for_each(present_, [](Observer& observer, unsigned) { observer.end_document(); });
}

void Observers::comment(std::string_view text, std::uint64_t offset) {
  for_each(following_ & needing_.comments,
           [&](Observer& observer, unsigned) { observer.comment(text, offset); });
}

void Observers::instruction(std::string_view target, std::string_view data, std::uint64_t offset) {
  for_each(following_ & needing_.comments,
           [&](Observer& observer, unsigned) { observer.instruction(target, data, offset); });
}

void Observers::follow_content(unsigned index, std::size_t depth) {
  if ((following_ >> index & 1) != 0) return;
  following_ |= 1U << index;
  followed_depths_[index] = depth;
}

void Observers::stop_following(unsigned index) {
  following_ &= ~(1U << index);
  followed_depths_[index] = 0;
}

}  // namespace hedge
