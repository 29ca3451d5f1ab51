// The part of the specializer that makes output nodes. An element is checked where it is made: its
// content is evaluated for each aspect of what the new schema allows there.
#include <algorithm>

#include "compiler/support/xml_names.h"
#include "compiler/transducers/migration/specializer.h"

namespace hedge::compiler::migration {
namespace {

using tree::Kind;

// A fold that is known to start in one state is cheaper than one that may start in any. So a few
// conditions before a fold are decided first.
constexpr unsigned most_state_splits = 3;

std::vector<QueryId> with_front(std::vector<QueryId> front, const std::vector<QueryId>& parts) {
  front.insert(front.end(), parts.begin() + 1, parts.end());
  return front;
}

}  // namespace

QueryId Specializer::check_document(ShapeId document, PatternId new_start) {
  const auto content = [&](AspectId aspect) {
    return queries_.add({Op::apply, 0, 0, index_of(aspect)});
  };
  return accept(
      {targets_.add({{new_start, Spacing::any}}), none<MachineId>, {text_letter}, none<NameId>, {}},
      content, {document, {}});
}

QueryId Specializer::construct(const Query& query, Place place) {
  const xslt::Instruction& one = *templates_.instructions[InstructionId{query.a}];
  const EnvironmentId environment{query.b};
  const AspectId aspect{query.c};
  const Site site{one.location, templates_.environments[environment].rule};
  const auto content = [&](AspectId inner) {
    return queries_.add(
        {Op::run, index_of(templates_.bodies.intern(&one.body)), query.b, index_of(inner)});
  };
  if (one.kind == xslt::InstructionKind::copy) {
    if (one.select || !one.copies_namespaces)
      return templates_.unsupported("xsl:copy with select or copy-namespaces", site);
    return copy(content, aspect, site, place);
  }
  return with_name(one, environment, place, [&](NameId name) {
    if (one.kind == xslt::InstructionKind::attribute) {
      return attribute(
          name, [&](TypesId types) { return templates_.content_text(one, environment, types); },
          aspect, site, place);
    }
    Namespaces namespaces;
    if (!one.computed_name) namespaces.bindings = one.namespaces;
    const std::string& uri = setting_.grammar.names.uri(setting_.grammar.names.space(name));
    if (!one.computed_name || uri.empty()) namespaces.bindings[one.name.prefix] = uri;
    return element({name, site, std::move(namespaces), content}, aspect, place);
  });
}

QueryId Specializer::copy(Content content, AspectId id, Site site, Place place) {
  const Shape& shape = inputs_.shapes[place.shape];
  const Aspect& aspect = targets_.aspects[id];
  const auto own_text = [&](TypesId types) { return queries_.add({Op::string, index_of(types)}); };
  switch (shape.kind) {
    case Kind::document: return specialize(content(id), place);
    case Kind::element:
      return element({shape.name, site, {.has_those_of_input = true}, content}, id, place);
    case Kind::text: return specialize(templates_.text(own_text, id, site), place);
    case Kind::attribute: break;
    default: return templates_.markup(id);
  }
  if (aspect.kind != Aspect::Kind::type_name || shape.xsi_type == none<NameId>)
    return attribute(shape.name, own_text, id, site, place);
  // The value's prefix is bound only if its element was copied too.
  const Namespaces& namespaces = namespaces_[NamespacesId{aspect.a}];
  const auto plain = namespaces.bindings.find("");
  const bool needs_none = setting_.grammar.names.space(shape.xsi_type) == no_namespace &&
                          plain != namespaces.bindings.end() && plain->second.empty();
  return queries_.constant(results_.add(
      {ResultKind::type_name,
       namespaces.has_those_of_input || needs_none ? index_of(shape.xsi_type) : no_index}));
}

QueryId Specializer::with_text(QueryId text, Site site,
                               llvm::function_ref<QueryId(const std::string&)> then) {
  const Query& query = queries_[text];
  if (query.op == Op::choose) {
    const QueryId if_true = with_text(query.operands[1], site, then);
    return queries_.choose(query.operands[0], if_true, with_text(query.operands[2], site, then));
  }
  const bool is_literal =
      text == never ||
      (query.op == Op::constant && results_[ResultId{query.a}].kind == ResultKind::literal);
  return is_literal ? then(results_[ResultId{query.a}].text)
                    : templates_.unsupported("a name that is computed from values", site);
}

// In a computed name, `*` stands for a prefix of the input or for a local name that nobody
// mentions.
QueryId Specializer::with_name(const xslt::Instruction& one, EnvironmentId environment, Place place,
                               llvm::function_ref<QueryId(NameId)> then) {
  Names& names = setting_.grammar.names;
  if (!one.computed_name) return then(names.intern(one.name.uri, one.name.local));
  const Site site{one.location, templates_.environments[environment].rule};
  const auto text_of = [&](const xslt::ValueTemplate& parts) {
    return specialize(templates_.value_template(parts, environment, results_.types.intern({})),
                      place);
  };
  const ResultId invalid = results_.failure({.kind = Failure::Kind::invalid_name, .site = site});
  return with_text(text_of(one.computed_name->name), site, [&](const std::string& written) {
    const std::size_t colon = written.find(':');
    const std::string prefix = colon == std::string::npos ? "" : written.substr(0, colon);
    const std::string local = written.substr(colon + 1);
    if (local != "*" && !is_ncname(local)) return queries_.constant(invalid);
    const auto in = [&](const std::string& uri) {
      return then(local == "*" ? names.others(names.intern_namespace(uri))
                               : names.intern(uri, local));
    };
    if (one.computed_name->uri) return with_text(text_of(*one.computed_name->uri), site, in);
    if (prefix == "xml") return in(xml_uri);
    if (prefix.empty() && one.kind == xslt::InstructionKind::attribute) return in("");
    const auto bound = one.namespaces.find(prefix == "*" ? "" : prefix);
    const std::string uri = bound == one.namespaces.end() ? "" : bound->second;
    if (prefix.empty()) return in(uri);
    if (prefix != "*") return uri.empty() ? queries_.constant(invalid) : in(uri);
    return queries_.fail_or(invalid,
                            one.kind == xslt::InstructionKind::attribute ? never : in(uri));
  });
}

QueryId Specializer::type_name(QueryId written, const Namespaces& namespaces) {
  const Query& query = queries_[written];
  if (query.op == Op::choose) {
    return queries_.choose(query.operands[0], type_name(query.operands[1], namespaces),
                           type_name(query.operands[2], namespaces));
  }
  const llvm::StringRef text =
      query.op == Op::constant ? llvm::StringRef(results_[ResultId{query.a}].text).trim() : "";
  const auto [prefix, local] =
      text.contains(':') ? text.split(':') : std::pair(llvm::StringRef(), text);
  const auto bound = namespaces.bindings.find(prefix.str());
  const bool is_known = is_ncname(local) && bound != namespaces.bindings.end();
  return queries_.constant(results_.add(
      {ResultKind::type_name,
       is_known ? index_of(setting_.grammar.names.intern(bound->second, local)) : no_index}));
}

QueryId Specializer::attribute(NameId name, Text value, AspectId id, Site site, Place place) {
  const Aspect& aspect = targets_.aspects[id];
  if (aspect.kind == Aspect::Kind::order)
    return queries_.constant(results_.add({ResultKind::order, has_attribute}));
  if (aspect.kind == Aspect::Kind::type_name && name == setting_.xsi_type) {
    return type_name(specialize(value(results_.types.intern({})), place),
                     namespaces_[NamespacesId{aspect.a}]);
  }
  const bool belongs = aspect.kind == Aspect::Kind::attribute
                           ? NameId{aspect.a} == name
                           : aspect.kind == Aspect::Kind::other_attributes &&
                                 targets_.is_other_attribute(TargetId{aspect.a}, name);
  if (!belongs) return never;
  const QueryId text =
      results_.types[aspect.types].empty() ? never : specialize(value(aspect.types), place);
  return queries_.add({Op::as_attribute,
                       index_of(id),
                       index_of(targets_.sites.intern(site)),
                       index_of(name),
                       {text}});
}

QueryId Specializer::element(const Element& made, AspectId id, Place place) {
  const Aspect& aspect = targets_.aspects[id];
  if (aspect.kind == Aspect::Kind::string_value) return specialize(made.content(id), place);
  if (aspect.kind == Aspect::Kind::order) return templates_.markup(id);
  const MachineId parent{aspect.a};
  if (aspect.kind != Aspect::Kind::children || machines_.passes_over(parent, made.name))
    return never;
  const std::vector<DefinitionId> candidates = machines_.candidates(parent, made.name);
  const bool has_selector = std::ranges::any_of(
      candidates, [&](DefinitionId one) { return setting_.selectors.had_selector(one); });
  const auto unknown_type = [&] {
    return queries_.fail_or(
        results_.failure({Failure::Kind::invalid_type, none<NameId>, none<NameId>, made.site}),
        queries_.constant(results_.letter(parent, candidates)));
  };
  QueryId result = never;
  if (has_selector && minds_types) {
    const AspectId type = targets_.aspects.intern(
        {Aspect::Kind::type_name, index_of(namespaces_.intern(made.namespaces))});
    result = with_type(
        {specialize(made.content(type), place)}, nothing, unknown_type(), [&](ResultId named) {
          if (results_.is_absorbing(named)) return queries_.constant(named);
          const NameId name{named == nothing ? no_index : results_[named].a};
          const QueryId typed = named != nothing && name == none<NameId>
                                    ? none<QueryId>
                                    : typed_element(made, parent, candidates, name, place);
          return typed == none<QueryId> ? unknown_type() : typed;
        });
  } else {
    result = typed_element(made, parent, candidates, none<NameId>, place);
  }
  const bool declares = std::ranges::any_of(
      made.namespaces.bindings, [](const auto& entry) { return !entry.second.empty(); });
  if (!forbids_namespaces || !declares) return result;
  return queries_.fail_or(
      results_.failure(
          {.kind = Failure::Kind::unexpected_attribute, .site = made.site, .detail = "xmlns"}),
      result);
}

// Splits the product of the parts by the last xsi:type in it, as far as that is known here.
QueryId Specializer::with_type(std::vector<QueryId> parts, ResultId last, QueryId if_unknown,
                               llvm::function_ref<QueryId(ResultId)> then) {
  if (parts.empty() || !setting_.spend(10)) return then(last);
  const Query& first = queries_[parts[0]];
  const auto go_on = [&](std::vector<QueryId> front, ResultId now) {
    return with_type(with_front(std::move(front), parts), now, if_unknown, then);
  };
  if (first.op == Op::constant) return go_on({}, results_.concatenate(last, ResultId{first.a}));
  if (first.op == Op::product) return go_on(first.operands, last);
  const bool may_be_named =
      first.op == Op::choose && std::ranges::any_of(first.operands, [&](QueryId part) {
        return part != first.operands[0] && part != never && queries_[part].op != Op::fold;
      });
  if (!may_be_named)
    return queries_.choose(queries_.add({Op::is_something, 0, 0, 0, {parts[0]}}), if_unknown,
                           go_on({}, last));
  const QueryId if_true = go_on({first.operands[1]}, last);
  return queries_.choose(first.operands[0], if_true, go_on({first.operands[2]}, last));
}

// None if no candidate can have the type.
QueryId Specializer::typed_element(const Element& made, MachineId parent,
                                   std::vector<DefinitionId> candidates, NameId type, Place place) {
  std::vector<Targets::Content> contents;
  std::erase_if(candidates, [&](DefinitionId id) {
    const Definition& definition = setting_.grammar.definitions[id];
    Targets::Content content{definition.content, definition.spacing,
                             setting_.selectors.had_selector(id)};
    if (content.has_selector && type != none<NameId>) {
      const std::vector<NamedContent>& typed = setting_.selectors.typed(id);
      const auto found = std::ranges::lower_bound(typed, type, {}, &NamedContent::type_name);
      content = {
          found == typed.end() || found->type_name != type ? not_allowed_pattern : found->content,
          Spacing::any, true, true};
    }
    if (content.pattern != not_allowed_pattern) contents.push_back(content);
    return content.pattern == not_allowed_pattern;
  });
  if (!candidates.empty()) {
    return accept(
        {targets_.add(std::move(contents)), parent, std::move(candidates), made.name, made.site},
        made.content, place);
  }
  if (type != none<NameId>) return none<QueryId>;
  return queries_.fail_or(results_.failure({Failure::Kind::unexpected_element, made.name,
                                            none<NameId>, made.site, index_of(parent)}),
                          never);
}

QueryId Specializer::accept(Check check, Content content, Place place) {
  const TargetId target = check.target;
  Query query{Op::accept, index_of(targets_.checks.intern(std::move(check))),
              index_of(targets_.start(target))};
  for (const AspectId id : std::vector(targets_.aspects_of(target))) {
    const Aspect& aspect = targets_.aspects[id];
    QueryId part = specialize(content(id), place);
    if (aspect.kind == Aspect::Kind::children) {
      part = from_state(
          results_.add({ResultKind::state, index_of(machines_.start(MachineId{aspect.a}))}), {part},
          most_state_splits);
    }
    if (aspect.kind == Aspect::Kind::order && (orders_of(part, place) & has_late_attribute) == 0)
      part = never;
    query.operands.push_back(part);
  }
  return queries_.add(std::move(query));
}

// The product of a machine's state and some words.
QueryId Specializer::from_state(ResultId state, std::vector<QueryId> parts, unsigned splits) {
  while (!parts.empty() && !results_.is_absorbing(state)) {
    const Query& first = queries_[parts[0]];
    if (first.op == Op::constant) state = results_.concatenate(state, ResultId{first.a});
    if (first.op == Op::constant || first.op == Op::product) {
      parts = with_front(first.operands, parts);
    } else if (first.op == Op::choose && (splits > 0 || parts.size() == 1)) {
      const unsigned left = splits - (parts.size() > 1 ? 1 : 0);
      const QueryId if_true = from_state(state, with_front({first.operands[1]}, parts), left);
      return queries_.choose(first.operands[0], if_true,
                             from_state(state, with_front({first.operands[2]}, parts), left));
    } else if (first.op == Op::fold) {
      Job job = jobs[JobId{first.a}];
      job.start = state;
      return queries_.product(
          with_front({queries_.add({Op::fold, index_of(jobs.intern(job))})}, parts));
    } else {
      break;
    }
  }
  parts.insert(parts.begin(), queries_.constant(state));
  return queries_.product(parts);
}

// The bits of Order that a query for the aspect `order` may give.
std::uint32_t Specializer::orders_of(QueryId id, Place place) {
  const Query& query = queries_[id];
  std::uint32_t bits = 0;
  switch (query.op) {
    case Op::constant:
      return results_[ResultId{query.a}].kind == ResultKind::order ? results_[ResultId{query.a}].a
                                                                   : 0;
    case Op::choose:
      return orders_of(query.operands[1], place) | orders_of(query.operands[2], place);
    case Op::product:
      for (const QueryId factor : query.operands)
        bits = join_orders(bits, orders_of(factor, place));
      return bits;
    case Op::visit:
      return orders_of(query.operands[0], place) | orders_of(query.operands[1], place);
    case Op::fold: break;
    default: return has_attribute | has_child | has_late_attribute;
  }
  const Job& job = jobs[JobId{query.a}];
  if (!job.is_for_attributes) bits = orders_of(job.query, place);
  for (const ChoiceId choice : job.is_for_attributes
                                   ? inputs_.choices_in(inputs_.shapes[place.shape].inside)
                                   : std::vector<ChoiceId>()) {
    for (const ShapeId child : inputs_.choices[choice]) {
      if (inputs_.shapes[child].kind == Kind::attribute)
        bits |= orders_of(specialize(job.query, {child, job.context}), place);
    }
  }
  return join_orders(bits, bits);
}

}  // namespace hedge::compiler::migration
