// The observers of one validator, and who of them is to hear of what. An engine asks who watches a
// name, builds an event with what those need, and hands it over here.
//
// Cost: an element that nobody watches costs one look at a byte.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "runtime/observers/observer.h"
#include "runtime/support/buffer.h"

namespace hedge {

// A bit for each observer.
using ObserverSet = std::uint8_t;

class Observers {
 public:
  static constexpr std::size_t capacity = 8;

  explicit Observers(const ObservedDocument& document) : document_(document) {}

  // False if there is no room. Call update() after these two.
  [[nodiscard]] bool add(Observer& observer);
  void remove(Observer& observer);
  // Asks each observer for its needs and its names again. False if memory runs out.
  [[nodiscard]] bool update();
  void schema_changed() { has_masks_ = false; }

  void start_document();
  // `tables` is null without a grammar. False if memory runs out.
  [[nodiscard]] bool start_root(const Tables* tables);
  void source_will_move();
  void end_document();
  // Whether it was read to its end or not. Its tables may go, and are no longer looked at.
  void leave_document() { has_document_ = has_root_ = false; }

  // From the root on: those who are to hear of an element of this name, here.
  ObserverSet watching(NameId name) const { return masks_[index_of(name)] | following_; }
  // By NameId, and not zero where watching() is not. It changes at a start and at an end.
  const std::uint8_t* watched_names() const {
    return masks_.data() + (following_ == 0 ? 0 : masks_.size() / 2);
  }
  // Whether the audience is just this observer.
  bool is_only(const Observer* observer, ObserverSet audience) const {
    return audience != 0 && (audience & (audience - 1)) == 0 &&
           observers_[std::countr_zero(audience) % capacity] == observer;
  }
  ObserverSet needing_identity() const { return needing_.identity; }
  ObserverSet needing_tags() const { return needing_.tags; }
  ObserverSet needing_values() const { return needing_.typed_values; }
  bool need_only_tags() const {
    return (needing_.typed_values | needing_.text | needing_.comments) == 0;
  }
  bool need_comments() const { return needing_.comments != 0; }
  bool need_source() const { return needing_.source != 0; }
  // Whether anybody is to hear of what stands between tags, here.
  bool follow_text() const { return (following_ & (needing_.text | needing_.comments)) != 0; }

  // Returns whether the element's value is needed whole.
  bool start(ObserverSet audience, const ElementStart& element) {
    bool needs_value = false;
    for_each(audience, [&](Observer& observer, unsigned index) {
      const Follow follow = observer.start(element);
      needs_value |= follow == Follow::value;
      if (follow == Follow::content) follow_content(index, element.depth);
    });
    return needs_value || (following_ & needing_.typed_values) != 0;
  }
  void end(ObserverSet audience, const ElementEnd& element) {
    for_each(audience, [&](Observer& observer, unsigned index) {
      observer.end(element);
      if (followed_depths_[index] == element.depth) stop_following(index);
    });
  }
  void text(std::string_view text, std::uint64_t offset) {
    for_each(following_ & needing_.text, [&](Observer& to, unsigned) { to.text(text, offset); });
  }
  void comment(std::string_view text, std::uint64_t offset);
  void instruction(std::string_view target, std::string_view data, std::uint64_t offset);

 private:
  // Who has each of the Needs.
  struct Needing {
    ObserverSet whole_document, tags, typed_values, text, comments, source, identity;
  };

  template <class F>
  void for_each(unsigned audience, F f) {
    for (; audience != 0; audience &= audience - 1) {
      const unsigned index = std::countr_zero(audience);
      f(*observers_[index], index);
    }
  }
  void follow_content(unsigned index, std::size_t depth);
  void stop_following(unsigned index);
  bool make_masks();

  ObservedDocument document_;
  Observer* observers_[capacity] = {};
  ObserverSet present_ = 0;
  Needing needing_ = {};
  // Those who hear of everything here, and the depth of the element whose content each asked for.
  // That is 0 for the whole document.
  ObserverSet following_ = 0;
  std::size_t followed_depths_[capacity] = {};

  // An ObserverSet for each name, and then as many bytes that are not zero.
  Buffer<std::uint8_t> masks_;
  const Tables* tables_ = nullptr;
  bool has_masks_ = false;
  bool has_document_ = false;
  bool has_root_ = false;
};

}  // namespace hedge
