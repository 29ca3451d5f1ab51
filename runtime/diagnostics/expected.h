// What would have been right at an error: a list of names or values, as the document would write
// them, and the one among them that was most likely meant.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/diagnostics/scene.h"

namespace hedge {

enum class NameOf : std::uint8_t { element, attribute };

// If memory runs out here, an error is only less helpful.
class Expected : Scene {
 public:
  explicit Expected(const Scene& scene) : Scene(scene) {}

  void start_document() { listed_ = 0; }
  void clear();
  void add(NameId name);
  void add_names_of(const tables::Definition& definition);
  // Of those that are added, these come first.
  void lead_with(NameId name);
  void lead_with_names_of(const tables::Definition& definition);
  std::span<const NameId> leading_names() const { return leading_.span(); }
  void add_text(std::string_view text);
  std::span<const NameId> names() const { return names_.span(); }

  // Puts the names into words, and returns them and the texts, distinct: the leading ones, and then
  // the others in the order of the alphabet. A long list costs as much for each error that has it,
  // so once a document has had more than its share of them, they are cut short.
  std::span<const std::string_view> finish(NameOf owner = NameOf::element);
  // What finish() returned.
  std::span<const std::string_view> items() const { return items_.span(); }
  std::size_t unlisted() const { return unlisted_; }
  // After finish(), for the one that was most likely meant.
  void move_to_front(std::string_view item);
  // Writes items(), as write_list does.
  void write(Message& message, std::string_view last = {}) const;
  // Whether the document's share has room for a list, or a search, of this size.
  bool can_afford(std::size_t size) const;
  void charge(std::size_t size);

  // The expected name that differs only in its namespace, or none.
  NameId find_namesake(const QualifiedName& name) const;
  // The expected name that this one may be a misspelling of, or none.
  NameId find_close_name(const QualifiedName& name) const;

  // As the document would write it here, or else as {uri}local.
  Message display_name(NameId name, NameOf owner) const;
  // Writes "; did you mean ...?", and moves the name to the front.
  void suggest(Message& message, NameId name, NameOf owner);
  void write_namespace_advice(Message& message, const QualifiedName& name, NameId namesake) const;

 private:
  std::size_t order_names();
  bool find_prefix(NamespaceId space, NameOf owner, std::string_view& prefix) const;

  Buffer<NameId> names_;
  Buffer<NameId> leading_;
  std::size_t unlisted_ = 0;
  std::uint64_t listed_ = 0;  // in this document's long lists
  Buffer<std::string_view> items_;
  Buffer<char> texts_;  // of names_
};

// "'a', 'b' or <last>"
void write_list(Message& message, std::span<const std::string_view> items,
                std::string_view last = {}, std::size_t unlisted = 0);
// " in 'uri'" or " in no namespace"
void write_namespace(Message& message, std::string_view uri);

}  // namespace hedge
