#include "compiler/driver/named_schemas.h"

#include <llvm/ADT/SmallString.h>
#include <llvm/Support/FileSystem.h>

#include <algorithm>

#include "compiler/frontend/dtd/read_dtd.h"
#include "runtime/reader/dtd/dtd.h"

namespace hedge::compiler {
namespace {

// A catalog may know the namespace, if it does not know the location.
llvm::Expected<FileId> open_hint(Sources& sources, const SchemaHint& hint, FileId document,
                                 Catalogs& catalogs) {
  llvm::Expected<FileId> file = sources.open_reference({document}, hint.location);
  if (file || hint.target_namespace.empty()) return file;
  const std::optional<std::string> mapped = catalogs.resolve("", hint.target_namespace);
  if (!mapped) return file;
  llvm::consumeError(file.takeError());
  return sources.open(*mapped);
}

SchemaOrFailure as_failure(llvm::Error error) {
  return {nullptr, std::make_shared<Failure>(Failure::of(std::move(error)))};
}

}  // namespace

NamedSchemas::NamedSchemas(Validation& validation, Validator& validator, Found found)
    : validation_(validation), validator_(validator), found_(std::move(found)) {}

void NamedSchemas::begin(std::string_view path) {
  path_ = path;
  models_.clear();
  has_chosen_ = false;
}

Position NamedSchemas::here() { return validator_.reader().locate(validator_.reader().offset()); }

void NamedSchemas::warn(Position position, const std::string& message) {
  validator_.report({Severity::warning, "unused-schema", position, message});
}

void NamedSchemas::choose(const SchemaOrFailure& schema, Position position) {
  has_chosen_ = true;
  found_(schema, position);
}

void NamedSchemas::prolog_instruction(std::string_view target, std::string_view data) {
  constexpr std::size_t most_models = 100;
  if (target != "xml-model" || models_.size() == most_models) return;
  std::optional<ModelInstruction> model = parse_model_instruction(data);
  if (!model) return warn(here(), "this xml-model is not used: it needs the form href=\"...\"");
  model->hint.position = here();
  models_.push_back(std::move(*model));
}

void NamedSchemas::doctype(const Dtd& dtd) {
  if (!dtd.declares_elements()) return;
  const auto compile = [&]() -> llvm::Expected<std::shared_ptr<CompiledSchema>> {
    Sources sources(validation_.options.for_sources());
    llvm::Expected<Grammar> grammar = read_dtd(sources, dtd);
    if (!grammar) return schema_failure(sources, grammar.takeError());
    return std::make_shared<CompiledSchema>(tables_for(std::move(*grammar), sources),
                                            std::vector<Notice>());
  };
  const std::string key = format("{0} {1}", dtd.fingerprint()[0], dtd.fingerprint()[1]);
  choose(validation_.named.get(key, compile), here());
}

void NamedSchemas::root(const StartTag& tag) {
  if (const SchemaLocations locations = find_schema_locations(tag); locations.offset != 0) {
    follow_locations(locations, tag.name.uri);
  }
  follow_models();
}

void NamedSchemas::follow_locations(const SchemaLocations& locations,
                                    std::string_view root_namespace) {
  const Position position = validator_.reader().locate(locations.offset);
  if (has_chosen_) {
    return warn(position, "the DTD judges this document, not the XSD; --schema chooses another");
  }
  if (locations.lacks_location) {
    warn(position,
         "xsi:schemaLocation holds pairs of a namespace and a location, but its last "
         "word has no partner");
  }
  if (!locations.hints.empty()) follow(locations.hints, root_namespace, position);
}

void NamedSchemas::follow_models() {
  const auto first = std::ranges::find(models_, "", &ModelInstruction::unsupported);
  const ModelInstruction* chosen = has_chosen_ || first == models_.end() ? nullptr : &*first;
  for (const ModelInstruction& model : models_) {
    if (&model == chosen) continue;
    const std::string why = model.unsupported.empty()
                                ? "one schema judges a document; --schema chooses which"
                                : model.unsupported + " is not supported";
    const std::string message = format("'{0}' is not checked: {1}", model.hint.location, why);
    if (has_chosen_ || chosen != nullptr) {
      warn(model.hint.position, message);
    } else {
      return choose(as_failure(failure(Exit::bad_schema, "{0}", message)), model.hint.position);
    }
  }
  if (chosen != nullptr) follow({chosen->hint}, "", chosen->hint.position);
}

void NamedSchemas::follow(const std::vector<SchemaHint>& hints, std::string_view root_namespace,
                          Position position) {
  std::string key(path_.substr(0, path_.rfind('/') + 1));
  (key += '\0') += root_namespace;
  for (const SchemaHint& hint : hints) key += '\0' + hint.target_namespace + '\0' + hint.location;
  if (key != last_.hints) {
    last_ = {std::move(key), {}, {}};
    last_.schema = load(hints, root_namespace);
  }
  for (const std::string& warning : last_.warnings) warn(position, warning);
  choose(last_.schema, position);
}

// As with an import, a missing schema for another namespace than the root's is only a warning.
SchemaOrFailure NamedSchemas::load(const std::vector<SchemaHint>& hints,
                                   std::string_view root_namespace) {
  Sources sources(validation_.options.for_sources());
  const FileId document = sources.add(std::string(path_), "");
  std::vector<std::string> paths;
  std::string key;
  for (const SchemaHint& hint : hints) {
    llvm::Expected<FileId> file = open_hint(sources, hint, document, *validation_.options.catalogs);
    if (file) {
      paths.push_back(sources[*file].path);
      llvm::SmallString<256> real;
      if (llvm::sys::fs::real_path(paths.back(), real)) real = paths.back();
      (key += '\0') += real;
    } else if (hint.target_namespace == root_namespace ||
               (paths.empty() && &hint == &hints.back())) {
      return as_failure(failure(Exit::bad_schema, "{0}", llvm::toString(file.takeError())));
    } else {
      last_.warnings.push_back(llvm::toString(file.takeError()));
    }
  }
  return validation_.named.get(
      key, [&] { return compile_schema(paths, validation_.options, validation_.cache); });
}

}  // namespace hedge::compiler
