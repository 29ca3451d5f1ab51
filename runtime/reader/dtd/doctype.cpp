#include "runtime/reader/dtd/doctype.h"

#include <algorithm>

#include "runtime/reader/text/scan.h"

namespace hedge {
namespace {

using Presence = AttributeDeclaration::Presence;

// Only a default that the schema allows anyway leaves the rules as they are.
bool changes_rules(const Dtd& subset, const AttributeDeclaration& attribute, Dtd& schema) {
  const ElementType* const element = schema.find_element(subset.elements()[attribute.element].name);
  const AttributeDeclaration* const known =
      element == nullptr ? nullptr : schema.find_attribute(*element, attribute.name);
  return known == nullptr || known->type != attribute.type || attribute.tokens.count != 0 ||
         (attribute.presence != known->presence && attribute.presence != Presence::defaulted);
}

}  // namespace

void Doctype::reset() {
  use(nullptr, nullptr);
  names_external_subset_ = false;
}

void Doctype::use(Dtd* own, Dtd* schema) {
  own_ = own;
  schema_ = schema;
  entities_.use_tables(own == nullptr ? nullptr : &own->entity_table(),
                       schema == nullptr ? nullptr : &schema->entity_table());
}

bool Doctype::reads_external_subset() const {
  const ReaderOptions& options = scanner_.options();
  return names_external_subset_ && options.schema_dtd.empty() &&
         (options.own_dtd || options.external_entities);
}

// All that the result of parsing a DOCTYPE depends on, but for the content of files.
bool Doctype::make_key(std::string_view internal_subset, const Entity& external_subset) {
  const ReaderOptions& options = scanner_.options();
  const std::uint64_t settings[] = {0,  // no DTD file, which is its own key, starts so
                                    options.max_token_size,
                                    options.max_expansion,
                                    options.external_entities,
                                    options.own_dtd,
                                    options.well_formed_only,
                                    options.schema_dtd.empty(),
                                    scanner_.info().standalone,
                                    scanner_.info().version_1_1,
                                    names_external_subset_,
                                    reinterpret_cast<std::uintptr_t>(options.resolver),
                                    internal_subset.size()};
  subset_path_.clear();
  if (reads_external_subset() && !entities_.find_file(external_subset, subset_path_))
    subset_path_.clear();
  const std::string_view base = scanner_.info().base.view();
  const bool may_name_files = internal_subset.find("SYSTEM") != std::string_view::npos ||
                              internal_subset.find("PUBLIC") != std::string_view::npos ||
                              internal_subset.find('%') != std::string_view::npos;
  key_.clear();
  return !faults_.stopped() &&
         faults_.check_memory(
             key_.append(reinterpret_cast<const char*>(settings), sizeof settings) &&
             key_.append(internal_subset) && key_.append(subset_path_.view()) && key_.push(0) &&
             key_.append(base.data(), may_name_files ? base.rfind('/') + 1 : 0));
}

// `subset` is at the `[` or the `>`.
bool Doctype::parse(const char* subset, Entity& external_subset) {
  const std::uint64_t faults = faults_.count();
  parser_.begin(*own_, scanner_.options().own_dtd, names_external_subset_);
  if (*subset == '[') {
    subset = parser_.read_internal_subset(subset + 1);
    if (subset == nullptr) return false;
    subset = scan::skip_spaces(subset);
    if (*subset != '>') {
      faults_.expected(subset, "'>' at the end of the DOCTYPE");
      return false;
    }
  }
  if (reads_external_subset()) {
    if (!entities_.load(external_subset, cursor_.token()) ||
        !parser_.read_external_subset(external_subset)) {
      return false;
    }
  } else if (names_external_subset_ && scanner_.options().schema_dtd.empty()) {
    parser_.skip_external_subset();
  }
  parser_.end();
  // Faults are reported to every document, so a DTD with any is parsed each time.
  if (faults_.count() == faults) DtdCache::keep(*own_, key_.view());
  return !faults_.stopped();
}

const char* Doctype::read(const char* p) {
  faults_.set_token_name("a DOCTYPE");
  const char* next = find_doctype_end(p, cursor_.end());
  if (next == nullptr && !cursor_.is_complete()) return nullptr;
  if (next == nullptr) next = cursor_.end();
  if (!scanner_.within_token_limit(next)) return nullptr;

  std::string_view root;
  Entity external_subset;
  const char* const subset = parser_.read_head(p, root, external_subset);
  if (subset == nullptr) return nullptr;
  root_name_.clear();
  if (!root_name_.append(root)) return faults_.out_of_memory();
  names_external_subset_ = external_subset.is_external;
  if (!make_key(scan::between(subset, next), external_subset)) return nullptr;
  // A schema is read once in a run. A modular one would cost each document dozens of system calls.
  use(cache_.find(key_.view(), !scanner_.options().own_dtd), schema_);
  if (own_ == nullptr) {
    // The internal subset comes first, and so cannot use the schema's entities.
    Dtd* const schema = schema_;
    use(&cache_.make(), nullptr);
    const bool is_parsed = parse(subset, external_subset);
    use(own_, schema);
    if (!is_parsed) return nullptr;
  }
  entities_.restart_expansion();
  if (schema_ != nullptr) warn_of_changed_rules();
  return next;
}

void Doctype::warn_of_changed_rules() {
  const Dtd& subset = *own_;
  const bool changes =
      subset.declares_elements() ||
      std::any_of(subset.attributes().begin(), subset.attributes().end(),
                  [&](const AttributeDeclaration& attribute) {
                    return changes_rules(subset, attribute, *schema_);
                  }) ||
      // A parameter entity that the subset does not use itself is meant for the DTD.
      std::any_of(subset.entities().begin(), subset.entities().end(),
                  [](const Entity* entity) { return entity->is_parameter && !entity->was_used; });
  if (!changes) return;
  faults_.report_at(Severity::warning, "subset-ignored", cursor_.token(),
                    "the internal subset tries to change the rules of the DTD that was given as "
                    "the schema; only its entities and defaults apply");
}

Dtd* Doctype::parse_file(std::string_view path, std::string_view bytes, bool checks_validity) {
  Dtd& dtd = cache_.make();
  use(&dtd, schema_);
  Entity file = {.is_parameter = true, .is_external = true};
  parser_.begin(dtd, checks_validity, true);
  // Without a document to say which version of XML holds, the file says it.
  Declaration declaration;
  declaration.version_1_1 = entities_.declares_version_1_1(bytes);
  scanner_.set_declaration("UTF-8", declaration);
  entities_.count_as_input(bytes.size());
  const bool is_read =
      entities_.load_bytes(file, path, bytes) && parser_.read_external_subset(file);
  if (is_read) parser_.end();
  use(nullptr, schema_);
  return is_read && !faults_.stopped() ? &dtd : nullptr;
}

void Doctype::load_schema() {
  const std::string_view text = scanner_.options().schema_dtd;
  if (text.empty()) return;
  use(nullptr, cache_.find(text, false));
  if (schema_ == nullptr) {
    // The limits are for documents.
    const ReaderOptions options = scanner_.options();
    scanner_.set_options({.max_token_size = UINT64_MAX, .schema_dtd = text});
    use(nullptr, parse_file("the schema", text, false));
    scanner_.set_options(options);
    if (schema_ != nullptr) DtdCache::keep(*schema_, text);
  }
  entities_.restart_expansion();
}

bool Doctype::is_schema(const Dtd* dtd) const {
  return dtd != nullptr &&
         (dtd == schema_ || (scanner_.options().own_dtd && dtd->declares_elements()));
}

}  // namespace hedge
