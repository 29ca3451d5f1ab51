// Each declared element is one definition, and a name that is not declared matches nothing. The
// reader adds defaults, so here an attribute with a default is only optional.
// Tests: test/dtd.
#include "compiler/frontend/dtd/read_dtd.h"

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "compiler/frontend/dtd/write_declarations.h"
#include "compiler/source/nesting.h"
#include "runtime/reader/reader.h"
#include "runtime/support/uri.h"

namespace hedge::compiler {
namespace {

using Content = ElementType::Content;
using Presence = AttributeDeclaration::Presence;
using Type = AttributeDeclaration::Type;

// A place in the document has no location: the grammar may serve other documents.
Location location_in(Sources& sources, const Place& place) {
  if (place.file.empty()) return {};
  llvm::Expected<FileId> file = sources.open(std::string(place.file));
  if (file) return location_of(*file, place.position);
  llvm::consumeError(file.takeError());
  return {};
}

bool is_reference(Type type) { return type == Type::idref || type == Type::idrefs; }

// Whether a start tag without the attribute can be wrong for the default that it gets.
bool default_matters(const AttributeDeclaration& attribute) {
  const QualifiedName name = split_name(attribute.name);
  return attribute.has_default() &&
         (is_reference(attribute.type) || attribute.type == Type::entity ||
          attribute.type == Type::entities || attribute.type == Type::id ||
          name.written == "xmlns" || (!name.prefix.empty() && name.prefix != "xml"));
}

class Translator {
 public:
  Translator(Sources& sources, const Dtd& dtd) : sources_(sources), dtd_(dtd) {}

  llvm::Expected<Grammar> translate() && {
    grammar_.naming = Naming::literal;
    for (const ElementType& element : dtd_.elements()) elements_.push_back(declare(element));
    grammar_.start = patterns_.choice(elements_);

    std::vector<std::vector<PatternId>> parts(elements_.size());
    std::vector<std::size_t> default_bytes(elements_.size());
    for (const AttributeDeclaration& attribute : dtd_.attributes()) {
      if (elements_[attribute.element] == not_allowed_pattern) continue;
      parts[attribute.element].push_back(attribute_pattern(attribute));
      std::size_t& bytes = default_bytes[attribute.element];
      if (attribute.has_default()) bytes += attribute.name.size() + attribute.value.size();
      definition(attribute.element).needs_reader |=
          default_matters(attribute) || bytes > uncounted_default_bytes;
    }
    for (std::size_t i = 0; i < elements_.size(); ++i) {
      if (elements_[i] == not_allowed_pattern) continue;
      HEDGE_TRY(const PatternId content, content_pattern(dtd_.elements()[i]));
      parts[i].push_back(content);
      definition(i).content = patterns_.group(std::move(parts[i]));
    }
    return std::move(grammar_);
  }

 private:
  PatternId declare(const ElementType& element) {
    if (element.content == Content::undeclared) return not_allowed_pattern;
    const Spacing spacing = element.content == Content::empty      ? Spacing::nothing
                            : element.content == Content::children ? Spacing::plain
                                                                   : Spacing::any;
    return patterns_.element(
        grammar_.definitions.add({.label = std::string(element.name),
                                  .names = name_class(element.name),
                                  .spacing = spacing,
                                  .location = location_in(sources_, element.place)}));
  }

  Definition& definition(std::size_t element) {
    return grammar_.definitions[patterns_[elements_[element]].definition];
  }

  NameClassId name_class(std::string_view written) {
    return grammar_.name_class(grammar_.names.intern_literal(written));
  }

  PatternId child(std::string_view name) const {
    const ElementType* const element = dtd_.find_element(name);
    return element == nullptr ? not_allowed_pattern : elements_[element - dtd_.elements().data()];
  }

  PatternId mixed(PatternId children) {
    return patterns_.mixed(patterns_.repeat(children, 0, unbounded));
  }

  llvm::Expected<PatternId> content_pattern(const ElementType& element) {
    if (element.content == Content::children) return children_pattern(element);
    if (element.content == Content::empty) return empty_pattern;
    if (element.content == Content::any) return mixed(grammar_.start);
    std::vector<PatternId> children;
    for (const Particle& name : dtd_.particles(element)) children.push_back(child(name.name));
    return mixed(patterns_.choice(std::move(children)));
  }

  llvm::Expected<PatternId> children_pattern(const ElementType& element) {
    const Location location = location_in(sources_, element.place);
    std::vector<PatternId> stack;
    std::vector<std::size_t> depths;
    for (const Particle& particle : dtd_.particles(element)) {
      const std::size_t first = stack.size() - particle.operands;
      std::vector<PatternId> operands(stack.begin() + first, stack.end());
      const std::size_t depth =
          operands.empty() ? 0 : 1 + *std::max_element(depths.begin() + first, depths.end());
      HEDGE_CHECK(check_nesting(sources_, depth, location));
      const PatternId once = particle.kind == Particle::Kind::name ? child(particle.name)
                             : particle.kind == Particle::Kind::choice
                                 ? patterns_.choice(std::move(operands))
                                 : patterns_.group(std::move(operands));
      const bool may_lack = particle.repeat == '?' || particle.repeat == '*';
      const bool may_recur = particle.repeat == '+' || particle.repeat == '*';
      stack.resize(first);
      depths.resize(first);
      stack.push_back(patterns_.repeat(once, may_lack ? 0 : 1, may_recur ? unbounded : 1));
      depths.push_back(depth);
    }
    if (stack.back() == not_allowed_pattern) {
      sources_.warn(
          {location,
           format("no '{0}' can be valid: it needs a child that is not declared", element.name)});
    }
    return stack.back();
  }

  PatternId attribute_pattern(const AttributeDeclaration& attribute) {
    std::optional<std::string> fallback;
    if (default_matters(attribute)) fallback = attribute.value;
    const PatternId pattern =
        patterns_.attribute(name_class(attribute.name), value_type(attribute), std::move(fallback));
    return attribute.presence == Presence::required ? pattern : patterns_.optional(pattern);
  }

  ValueTypeId value_type(const AttributeDeclaration& attribute) {
    ValueTypes& values = grammar_.values;
    const ValueTypeId type = declared_type(attribute);
    if (attribute.presence != Presence::fixed) return type;
    llvm::Expected<ValueTypeId> fixed = values.equal_to(type, {std::string(attribute.value)});
    if (fixed) return *fixed;
    // The reader has reported a default that is not of its type.
    llvm::consumeError(fixed.takeError());
    return type;
  }

  // XSD took its types of these names from DTDs.
  ValueTypeId declared_type(const AttributeDeclaration& attribute) {
    ValueTypes& values = grammar_.values;
    if (attribute.type == Type::cdata) return *values.builtin("string");
    if (attribute.tokens.count == 0) {
      return *values.builtin(attribute_type_names[static_cast<int>(attribute.type)]);
    }
    std::vector<Facet> facets;
    for (const std::string_view token : dtd_.tokens(attribute)) {
      facets.push_back({FacetKind::enumeration, {std::string(token)}});
    }
    return llvm::cantFail(values.restrict(*values.builtin("token"), facets));
  }

  Sources& sources_;
  const Dtd& dtd_;
  Grammar grammar_;
  Patterns& patterns_ = grammar_.patterns;
  std::vector<PatternId> elements_;  // for each of the DTD's
};

// Reads a DTD file through the catalogs, and turns the reader's faults into diagnostics.
class DtdFileReader final : public Handler, public EntityResolver {
 public:
  explicit DtdFileReader(Sources& sources) : sources_(sources) {}

  // The result lasts as long as this object.
  llvm::Expected<const Dtd*> read(FileId file) {
    ReaderOptions options;
    options.resolver = this;
    options.is_named_by_document = sources_.options().is_named_by_document;
    reader_.reset(options);
    const Dtd* const dtd = reader_.read_dtd(sources_[file].path, sources_[file].bytes);
    llvm::Error errors = llvm::Error::success();
    for (Diagnostic& error : errors_) {
      errors = llvm::joinErrors(std::move(errors), make_error(std::move(error)));
    }
    HEDGE_CHECK(std::move(errors));
    // The schema depends on each module, also on those that declare no element.
    for (const DtdFile& module : dtd->files()) location_in(sources_, {module.path, {}});
    return dtd;
  }

 private:
  void report(const Fault& fault) override {
    constexpr std::size_t most_errors = 100;
    Diagnostic diagnostic = {
        .location = location_in(sources_, {reader_.fault_file(), fault.position}),
        .message = std::string(fault.message),
        .is_limit = fault.severity == Severity::limit};
    if (fault.severity == Severity::warning) return sources_.warn(std::move(diagnostic));
    errors_.push_back(std::move(diagnostic));
    if (errors_.size() == most_errors) reader_.stop();
  }

  bool resolve(std::string_view public_id, std::string_view system_id, std::string_view base,
               Buffer<char>& path) override {
    const std::optional<FileId> holder = sources_.find_in_memory(std::string(base));
    const bool is_under_url = holder && sources_[*holder].is_url;
    if (is_under_url || is_remote(system_id)) {
      llvm::Expected<std::string> found =
          sources_.locate({is_under_url ? *holder : none<FileId>}, system_id);
      if (found && sources_.find_in_memory(*found) && is_remote(*found)) return path.append(*found);
      llvm::consumeError(found.takeError());
    }
    const std::optional<std::string> mapped = sources_.look_up({public_id, system_id, base});
    return mapped && path.append(*mapped);
  }

  bool supply(std::string_view path, std::string_view& bytes) override {
    const std::optional<FileId> file = sources_.find_in_memory(std::string(path));
    if (!file || sources_[*file].on_disk) return false;
    bytes = sources_[*file].bytes;
    return true;
  }

  void start_element(const StartTag&) override {}
  void end_element() override {}
  void text(std::string_view, TextForm, std::uint64_t) override {}

  Sources& sources_;
  Reader reader_{*this};
  std::vector<Diagnostic> errors_;
};

}  // namespace

llvm::Expected<Grammar> read_dtd(Sources& sources, FileId file) {
  DtdFileReader reader(sources);
  HEDGE_TRY(const Dtd* dtd, reader.read(file));
  if (!dtd->declares_elements()) return error_at({file}, "this DTD declares no element");
  HEDGE_TRY(Grammar grammar, read_dtd(sources, *dtd));
  grammar.dtd = write_declarations(*dtd);
  return grammar;
}

llvm::Expected<Grammar> read_dtd(Sources& sources, const Dtd& dtd) {
  return Translator(sources, dtd).translate();
}

}  // namespace hedge::compiler
