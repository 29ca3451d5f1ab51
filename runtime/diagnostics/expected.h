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

  void clear();
  void add(NameId name);
  void add_names_of(const tables::Definition& definition);
  void add_text(std::string_view text);
  std::span<const NameId> names() const { return names_.span(); }

  // Puts the names into words, and returns them and the texts, sorted and distinct.
  std::span<const std::string_view> finish(NameOf owner = NameOf::element);
  // What finish() returned.
  std::span<const std::string_view> items() const { return items_.span(); }

  // The expected name that differs only in its namespace, or none.
  NameId find_namesake(const QualifiedName& name) const;
  // The expected name that this one may be a misspelling of, or none.
  NameId find_close_name(const QualifiedName& name) const;

  // As the document would write it here, or else as {uri}local.
  Message display_name(NameId name, NameOf owner) const;
  void write_namespace_advice(Message& message, const QualifiedName& name, NameId namesake) const;

 private:
  bool find_prefix(NamespaceId space, NameOf owner, std::string_view& prefix) const;

  Buffer<NameId> names_;
  Buffer<std::string_view> items_;
  Buffer<char> texts_;  // of names_
};

// "'a', 'b' or <last>"
void write_list(Message& message, std::span<const std::string_view> items,
                std::string_view last = {});

}  // namespace hedge
