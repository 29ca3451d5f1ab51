// The functions on nodes and on qualified names.
#include <algorithm>

#include "runtime/support/characters.h"
#include "runtime/support/uri.h"
#include "runtime/values/words.h"
#include "runtime/xpath/items/maps.h"
#include "runtime/xpath/items/nodes.h"
#include "runtime/xpath/items/texts.h"
#include "runtime/xpath/library/functions.h"

namespace hedge::xpath::library {
namespace {

using tree::Kind;
using tree::no_node;
using tree::NodeIndex;

bool is_xml_attribute(const tree::Tree& document, NodeIndex node, std::string_view local) {
  return document.kind(node) == Kind::attribute && document.local_name(node) == local &&
         document.uri(node) == xml_namespace;
}

// The values of xml:lang or xml:base on the node and its ancestors, the innermost first.
std::span<std::string_view> inherited_values(Evaluator& evaluator, Item start,
                                             std::string_view local) {
  const tree::Tree& document = *start.document;
  List<std::string_view> values(evaluator);
  for (NodeIndex node = start.index(); node != no_node; node = document.parent(node)) {
    const NodeIndex end = document.first_child(node);
    evaluator.spend(end - node);
    for (NodeIndex attribute = node + 1; attribute < end; ++attribute) {
      if (is_xml_attribute(document, attribute, local))
        values.push(document.string_value(attribute));
    }
  }
  return values.span();
}

// Among the siblings of its kind and name.
std::uint64_t position_among_likes(Evaluator& evaluator, const tree::Tree& document,
                                   NodeIndex node) {
  std::uint64_t position = 1;
  for (NodeIndex other = document.parent(node) + 1; other < node; other = document.end(other)) {
    evaluator.spend(1);
    position += document.kind(other) == document.kind(node) &&
                document.local_name(other) == document.local_name(node) &&
                document.uri(other) == document.uri(node);
  }
  return position;
}

void add_path_step(Evaluator& evaluator, Item node, Text& path) {
  const QName name = name_of(evaluator, node);
  path << '/';
  switch (node.kind()) {
    case Kind::binding:
      path << "namespace::"
           << (name.local.empty() ? "*[Q{http://www.w3.org/2005/xpath-functions}local-name()=\"\"]"
                                  : name.local);
      return;
    case Kind::attribute:
      path << '@';
      if (!name.uri.empty()) path << "Q{" << name.uri << '}';
      path << name.local;
      return;
    case Kind::element: path << "Q{" << name.uri << '}' << name.local; break;
    case Kind::instruction: path << "processing-instruction(" << name.local << ')'; break;
    default: path << type_name_of(node);
  }
  (path << '[').add_number(position_among_likes(evaluator, *node.document, node.index()));
  path << ']';
}

std::span<const Item> in_document_order(const Call& call) {
  Items nodes(call.evaluator);
  nodes.add(call[0]);
  call.evaluator.spend(4 * nodes.size());
  return nodes.span().first(sort_nodes(nodes.span()));
}

// Of a node that is not before the other.
bool is_inside(Item node, Item outer) {
  return node.document == outer.document && outer.extra == 0 &&
         node.index() < outer.document->end(outer.index());
}

const tree::Tree& searched_document(const Call& call) {
  const tree::Tree& document = *call[1].document;
  if (document.kind(0) != Kind::document)
    call.evaluator.fail("FODC0001", "the node is in no document");
  return document;
}

void add_id(Evaluator& evaluator, MapBuilder& ids, const tree::Tree& document, NodeIndex node,
            bool wants_owner) {
  const Item key = make_string(collapse_space(evaluator, document.string_value(node)));
  if (!values::is_name_text(key.text(), values::Form::nc_name)) return;
  const bool takes_parent = wants_owner || document.kind(node) == Kind::attribute;
  const Item element = make_node(document, takes_parent ? document.parent(node) : node);
  MapEntry* const known = ids.add(key, element);
  if (known != nullptr && precedes(element, known->value)) known->value = element;
}

// The map from IDs to elements is made once for a document, in the cache that Op::b names.
const Map& ids_of(const Call& call, bool wants_owner) {
  Evaluator& evaluator = call.evaluator;
  const tree::Tree& document = searched_document(call);
  Cache& cache = evaluator.cache(call.op.b);
  const std::uint64_t epoch = evaluator.epoch(Lifetime::document);
  if (cache.epoch == epoch && cache.document == &document && cache.rank == document.rank)
    return *cache.value.map;
  MapBuilder ids(evaluator);
  evaluator.spend(document.size());
  for (NodeIndex node = 0; node < document.size(); ++node) {
    if (is_xml_attribute(document, node, "id")) add_id(evaluator, ids, document, node, wants_owner);
  }
  for (const tree::IdMark& mark : document.id_marks()) {
    if (mark.kind == tree::IdKind::id) add_id(evaluator, ids, document, mark.node, wants_owner);
  }
  cache = {epoch, 0, &document, document.rank, 0, ids.finish()};
  evaluator.memory().pin();
  evaluator.keep_for_document();
  return *cache.value.map;
}

Value elements_with_ids(const Call& call, bool wants_owner) {
  const Map& ids = ids_of(call, wants_owner);
  Items found(call.evaluator);
  for (const Item list : items_of(call[0])) {
    std::string_view rest = list.text();
    for (std::string_view id; !(id = values::take_token(rest)).empty();) {
      call.evaluator.spend(4);
      if (const Value* const element = ids.find(call.evaluator, make_string(id)))
        found.push(*element);
    }
  }
  found.resize(sort_nodes(found.span()));
  return found.value();
}

values::SplitName lexical_name(Evaluator& evaluator, std::string_view text) {
  if (!values::is_qualified_name_text(text))
    evaluator.fail("FOCA0002", Quoted{text}, " is not a valid xs:QName");
  return values::split_name(text);
}

// No failure may leave while the buffer is alive, so the room is taken first.
std::string_view resolved_uri(Evaluator& evaluator, std::string_view reference,
                              std::string_view base) {
  Text text(evaluator);
  text.reserve(reference.size() + base.size() + 8);
  bool has_memory = false;
  {
    Buffer<char> uri;
    has_memory = resolve_uri(reference, base, uri);
    text << uri.view();
  }
  if (!has_memory) evaluator.fail_at_limit("out of memory");
  return text.view();
}

// Spaces and other characters that an IRI would escape are let through.
bool is_uri_reference(std::string_view text) {
  return values::is_uri_text(text) && !text.starts_with(':');
}

}  // namespace

Value fn_node_name(const Call& call) {
  if (call[0].is_empty()) return {};
  const QName name = name_of(call.evaluator, call[0]);
  return name.local.empty() ? Value() : make_qname(call.evaluator, name);
}

Value fn_nilled(const Call& call) {
  const Item node = call[0];
  if (node.is_empty() || node.kind() != Kind::element) return {};
  return make_boolean(node.document->annotation(node.index()) != 0 &&
                      call.evaluator.host().is_nilled(node));
}

Value fn_string(const Call& call) { return make_string(string_of(call.evaluator, call[0])); }

Value fn_base_uri(const Call& call) {
  if (call[0].is_empty() || call[0].extra != 0) return {};
  std::string_view base = call[0].document->document_uri();
  const std::span<std::string_view> bases = inherited_values(call.evaluator, call[0], "base");
  for (std::size_t i = bases.size(); i-- > 0;) base = resolved_uri(call.evaluator, bases[i], base);
  return base.empty() ? Value() : make_string(base, Type::any_uri);
}

Value fn_resolve_uri(const Call& call) {
  if (call[0].is_empty()) return {};
  const std::string_view reference = call[0].text();
  if (!is_uri_reference(reference))
    call.evaluator.fail("FORG0002", Quoted{reference}, " is not a URI");
  if (!scheme_of(reference).empty()) return make_string(reference, Type::any_uri);
  const std::string_view base = call.count > 1 ? call[1].text() : call.data();
  if (call.count == 1 && base.empty()) call.evaluator.fail("FONS0005", "there is no base URI");
  const std::size_t scheme_size = scheme_of(base).size();
  if (!is_uri_reference(base) || scheme_size == 0 || base.find('#') != base.npos ||
      !part_of(base, scheme_size).starts_with(":/")) {
    call.evaluator.fail("FORG0002", Quoted{base}, " cannot be a base URI");
  }
  return make_string(resolved_uri(call.evaluator, reference, base), Type::any_uri);
}

Value fn_document_uri(const Call& call) {
  if (call[0].is_empty() || call[0].kind() != Kind::document) return {};
  const std::string_view uri = call[0].document->document_uri();
  return uri.empty() ? Value() : make_string(uri, Type::any_uri);
}

Value fn_name(const Call& call) {
  const Item node = call[0];
  if (node.is_empty() || node.extra != 0) return fn_local_name(call);
  return make_string(node.document->written_name(node.index()));
}

Value fn_local_name(const Call& call) {
  return make_string(call[0].is_empty() ? "" : name_of(call.evaluator, call[0]).local);
}

Value fn_namespace_uri(const Call& call) {
  return make_string(call[0].is_empty() ? "" : name_of(call.evaluator, call[0]).uri, Type::any_uri);
}

Value fn_lang(const Call& call) {
  const std::span<std::string_view> languages = inherited_values(call.evaluator, call[1], "lang");
  if (languages.empty()) return make_boolean(false);
  const std::string_view rest = part_of(languages[0], call[0].size);
  return make_boolean((rest.empty() || rest[0] == '-') &&
                      std::ranges::equal(part_of(languages[0], 0, call[0].size), call[0].text(), {},
                                         to_ascii_lower, to_ascii_lower));
}

Value fn_root(const Call& call) {
  return call[0].is_empty() ? Value() : make_node(*call[0].document, 0);
}

Value fn_path(const Call& call) {
  if (call[0].is_empty()) return {};
  Items line(call.evaluator);
  for (Item node = call[0]; !node.is_empty(); node = parent_of(node)) line.push(node);
  Text path(call.evaluator);
  if (line.pop().kind() != Kind::document)
    path << "Q{http://www.w3.org/2005/xpath-functions}root()";
  while (!line.empty()) add_path_step(call.evaluator, line.pop(), path);
  return path.empty() ? make_string("/") : path.item();
}

Value fn_has_children(const Call& call) {
  const Item node = call[0];
  return make_boolean(node.is_node() && node.extra == 0 &&
                      node.document->first_child(node.index()) != node.document->end(node.index()));
}

Value fn_innermost(const Call& call) {
  Items kept(call.evaluator);
  for (const Item node : in_document_order(call)) {
    if (!kept.empty() && is_inside(node, kept.back())) kept.pop();
    kept.push(node);
  }
  return kept.value();
}

Value fn_outermost(const Call& call) {
  Items kept(call.evaluator);
  for (const Item node : in_document_order(call)) {
    if (kept.empty() || !is_inside(node, kept.back())) kept.push(node);
  }
  return kept.value();
}

Value fn_generate_id(const Call& call) {
  Text id(call.evaluator);
  if (call[0].is_empty()) return id.item();
  (id << 'd').add_number(call[0].document->rank);
  (id << 'n').add_number(call[0].index());
  if (call[0].extra != 0) (id << 's').add_number(call[0].extra);
  return id.item();
}

Value fn_id(const Call& call) { return elements_with_ids(call, false); }
Value fn_element_with_id(const Call& call) { return elements_with_ids(call, true); }

Value fn_idref(const Call& call) {
  const tree::Tree& document = searched_document(call);
  MapBuilder builder(call.evaluator);
  for (const Item id : items_of(call[0])) builder.add(make_string(trim(id.text())), {});
  const Map& wanted = *builder.finish().map;
  Items found(call.evaluator);
  for (const tree::IdMark& mark : document.id_marks()) {
    call.evaluator.spend(2);
    std::string_view rest =
        mark.kind == tree::IdKind::references ? document.string_value(mark.node) : "";
    for (std::string_view id; !(id = values::take_token(rest)).empty();) {
      if (wanted.find(call.evaluator, make_string(id)) != nullptr)
        found.push(make_node(document, mark.node));
    }
  }
  found.resize(sort_nodes(found.span()));
  return found.value();
}

Value fn_in_scope_prefixes(const Call& call) {
  Items prefixes(call.evaluator);
  for (const QName& binding :
       bindings_in_scope(call.evaluator, *call[0].document, call[0].index())) {
    prefixes.push(make_string(binding.prefix));
  }
  return prefixes.value();
}

Value fn_namespace_uri_for_prefix(const Call& call) {
  std::string_view uri;
  call[1].document->resolve_prefix(call[1].index(), call[0].text(), uri);
  return uri.empty() ? Value() : make_string(uri, Type::any_uri);
}

Value fn_resolve_qname(const Call& call) {
  if (call[0].is_empty()) return {};
  const values::SplitName name = lexical_name(call.evaluator, trim(call[0].text()));
  std::string_view uri;
  if (!call[1].document->resolve_prefix(call[1].index(), name.prefix, uri)) {
    call.evaluator.fail("FONS0004", "the prefix ", Quoted{name.prefix}, " is not declared");
  }
  return make_qname(call.evaluator, {uri, name.prefix, name.local});
}

Value fn_qname(const Call& call) {
  const values::SplitName name = lexical_name(call.evaluator, call[1].text());
  if (!name.prefix.empty() && call[0].size == 0) {
    call.evaluator.fail("FOCA0002", "the name ", Quoted{call[1].text()},
                        " has a prefix but no namespace");
  }
  return make_qname(call.evaluator, {call[0].text(), name.prefix, name.local});
}

Value fn_prefix_from_qname(const Call& call) {
  if (call[0].is_empty() || call[0].name->prefix.empty()) return {};
  return make_string(call[0].name->prefix, Type::nc_name);
}

Value fn_local_name_from_qname(const Call& call) {
  return call[0].is_empty() ? Value() : make_string(call[0].name->local, Type::nc_name);
}

Value fn_namespace_uri_from_qname(const Call& call) {
  return call[0].is_empty() ? Value() : make_string(call[0].name->uri, Type::any_uri);
}

}  // namespace hedge::xpath::library
