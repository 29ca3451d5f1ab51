// Follows the steps of a path through a grammar instead of a document, to tell whether any valid
// document has a node there. A set of nodes is known by the definitions that they may have.
//
// The sets may be too large but never too small, so an empty one is a proof. For example, the
// parent of `a/b` is taken to be any element that can hold that b. Cost: each different step is
// linear in the grammar. Tests: test/unit/analysis/analysis_test.cpp.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "compiler/grammar/grammar.h"

namespace hedge::compiler {

enum class PathAxis : std::uint8_t {
  self,
  child,
  descendant,
  descendant_or_self,
  parent,
  ancestor,
  ancestor_or_self,
  sibling,  // on either side
  attribute,
  anywhere,  // for `following` and `preceding`
};

struct PathTest {
  // `text` is also for comments and processing instructions.
  enum class Kind : std::uint8_t { any, element, attribute, text };
  Kind kind = Kind::any;
  std::optional<std::string> uri = {};  // nothing for any
  std::optional<std::string> local = {};
};

enum class NodeSetId : std::uint32_t {};

class SchemaPaths {
 public:
  // Which names a wildcard of elements is taken to match. One lax wildcard lets a document have any
  // misspelt name, so `foreign` leaves out the namespaces in which the schema declares elements. An
  // empty set then means that only a wildcard could allow the node.
  enum class Wildcards : std::uint8_t { all, foreign };

  static constexpr NodeSetId nothing{0};
  static constexpr NodeSetId document{1};

  explicit SchemaPaths(const Grammar& grammar, Wildcards wildcards = Wildcards::all);

  NodeSetId anywhere();  // every node
  NodeSetId step(NodeSetId from, PathAxis axis, const PathTest& test);
  NodeSetId unite(NodeSetId a, NodeSetId b);
  // For a step that finds nothing: a name like the test's that it would find. The name is `local`,
  // or `{uri}local` if its namespace is not the test's.
  std::optional<std::string> suggest(NodeSetId from, PathAxis axis, const PathTest& test);

 private:
  // The document, a definition, or a part of a content. An edge leads from a whole to its parts.
  enum class Vertex : std::uint32_t {};
  using Edges = IndexVector<Vertex, std::vector<Vertex>>;
  struct NodeSet {                           // each is sorted
    std::vector<Vertex> elements = {};       // and the document
    std::vector<Vertex> attributes_of = {};  // by their parents
    std::vector<Vertex> texts_of = {};
    auto operator<=>(const NodeSet&) const = default;
  };

  void connect(Vertex whole, Vertex part);
  Vertex vertex_of(PatternId id) const;
  bool is_element(Vertex vertex) const;
  const Definition& definition_of(Vertex vertex) const;
  std::vector<Vertex> walk(const std::vector<Vertex>& from, const Edges& edges, bool goes_on) const;
  NodeSet compute_axis(const NodeSet& from, PathAxis axis);
  NodeSetId along(NodeSetId from, PathAxis axis);
  const std::vector<NameId>& attribute_names(Vertex element);
  bool matches(NameId name, const PathTest& test) const;
  bool element_matches(Vertex element, const PathTest& test) const;

  Grammar grammar_;  // reduced
  Wildcards wildcards_;
  Edges parts_;
  Edges wholes_;
  IndexVector<NamespaceId, bool> has_declared_elements_;
  Interner<NodeSetId, NodeSet> sets_;
  std::map<std::pair<NodeSetId, PathAxis>, NodeSetId> axes_;
  std::map<std::pair<PatternId, SelectorId>, std::vector<NameId>> attribute_names_;
};

}  // namespace hedge::compiler
