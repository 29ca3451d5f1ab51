// The DOCTYPE, the DTD that is the schema, and what their declarations do to start tags. Where
// there are both, the document's declarations come first, as an internal subset's do.
#include <algorithm>

#include "runtime/reader/reader.h"
#include "runtime/reader/scan.h"

namespace hedge {
namespace {

using Presence = AttributeDeclaration::Presence;
using Type = AttributeDeclaration::Type;

bool has_space(const Attribute& attribute) {
  return std::ranges::any_of(attribute.value, is_space);
}

bool changes_tags(const Dtd* dtd) { return dtd != nullptr && dtd->changes_tags(); }

bool is_collapsed(std::string_view value) {
  return !value.starts_with(' ') && !value.ends_with(' ') &&
         value.find("  ") == std::string_view::npos;
}

// Only a default that the schema allows anyway leaves the rules as they are.
bool changes_rules(const Dtd& subset, const AttributeDeclaration& attribute, Dtd& schema) {
  const ElementType* const element = schema.find_element(subset.elements()[attribute.element].name);
  const AttributeDeclaration* const known =
      element == nullptr ? nullptr : schema.find_attribute(*element, attribute.name);
  return known == nullptr || known->type != attribute.type || attribute.tokens.count != 0 ||
         (attribute.presence != known->presence && attribute.presence != Presence::defaulted);
}

}  // namespace

bool Reader::reads_external_subset() const {
  const ReaderOptions& options = scanner_.options;
  return names_external_subset_ && options.schema_dtd.empty() &&
         (options.own_dtd || options.external_entities);
}

// All that the result of parsing a DOCTYPE depends on, but for the content of files.
bool Reader::make_dtd_key(std::string_view internal_subset, const Entity& external_subset) {
  const ReaderOptions& options = scanner_.options;
  const std::uint64_t settings[] = {0,  // no DTD file, which is its own key, starts so
                                    options.max_token_size,
                                    options.max_expansion,
                                    options.external_entities,
                                    options.own_dtd,
                                    options.well_formed_only,
                                    options.schema_dtd.empty(),
                                    scanner_.standalone,
                                    scanner_.version_1_1,
                                    names_external_subset_,
                                    reinterpret_cast<std::uintptr_t>(options.resolver),
                                    internal_subset.size()};
  value_.clear();
  if (reads_external_subset() && !scanner_.find_file(external_subset, value_)) value_.clear();
  const std::string_view base = scanner_.base.view();
  const bool may_name_files = internal_subset.find("SYSTEM") != std::string_view::npos ||
                              internal_subset.find("PUBLIC") != std::string_view::npos ||
                              internal_subset.find('%') != std::string_view::npos;
  dtd_key_.clear();
  return !stopped() &&
         scanner_.succeeded(
             dtd_key_.append(reinterpret_cast<const char*>(settings), sizeof settings) &&
             dtd_key_.append(internal_subset) && dtd_key_.append(value_.view()) &&
             dtd_key_.push(0) &&
             dtd_key_.append(base.data(), may_name_files ? base.rfind('/') + 1 : 0));
}

// `subset` is at the `[` or the `>`.
bool Reader::parse_doctype(const char* subset, Entity& external_subset) {
  const std::uint64_t faults = scanner_.fault_count();
  dtd_parser_.begin(dtds_.make(), scanner_.options.own_dtd, names_external_subset_);
  if (*subset == '[') {
    subset = dtd_parser_.read_internal_subset(subset + 1);
    if (subset == nullptr) return false;
    subset = scan::skip_spaces(subset);
    if (*subset != '>') {
      scanner_.expected(subset, "'>' at the end of the DOCTYPE");
      return false;
    }
  }
  if (reads_external_subset()) {
    if (!scanner_.load(external_subset, scanner_.token) ||
        !dtd_parser_.read_external_subset(external_subset)) {
      return false;
    }
  } else if (names_external_subset_ && scanner_.options.schema_dtd.empty()) {
    dtd_parser_.skip_external_subset();
  }
  dtd_parser_.end();
  // Faults are reported to every document, so a DTD with any is parsed each time.
  if (scanner_.fault_count() == faults) DtdCache::keep(*scanner_.dtd, dtd_key_.view());
  return !stopped();
}

const char* Reader::read_doctype(const char* p) {
  scanner_.token_name = "a DOCTYPE";
  const char* next = find_doctype_end(p, scanner_.end);
  if (next == nullptr && !scanner_.document_is_complete) return nullptr;
  if (next == nullptr) next = scanner_.end;
  if (!scanner_.within_token_limit(next)) return nullptr;

  std::string_view root;
  Entity external_subset;
  const char* const subset = dtd_parser_.read_head(p, root, external_subset);
  if (subset == nullptr) return nullptr;
  doctype_name_.clear();
  if (!doctype_name_.append(root)) return scanner_.out_of_memory();
  names_external_subset_ = external_subset.is_external;
  if (!make_dtd_key(scan::between(subset, next), external_subset)) return nullptr;
  // A schema is read once in a run. A modular one would cost each document dozens of system calls.
  scanner_.dtd = dtds_.find(dtd_key_.view(), !scanner_.options.own_dtd);
  if (scanner_.dtd == nullptr) {
    // The internal subset comes first, and so cannot use the schema's entities.
    Dtd* const schema_dtd = scanner_.schema_dtd;
    scanner_.schema_dtd = nullptr;
    const bool is_parsed = parse_doctype(subset, external_subset);
    scanner_.schema_dtd = schema_dtd;
    if (!is_parsed) return nullptr;
  }
  scanner_.restart_expansion();
  if (scanner_.schema_dtd != nullptr) warn_of_changed_rules();
  if (!stopped()) handler_.doctype(*scanner_.dtd);
  return next;
}

void Reader::warn_of_changed_rules() {
  const Dtd& subset = *scanner_.dtd;
  const bool changes =
      subset.declares_elements() ||
      std::any_of(subset.attributes().begin(), subset.attributes().end(),
                  [&](const AttributeDeclaration& attribute) {
                    return changes_rules(subset, attribute, *scanner_.schema_dtd);
                  }) ||
      // A parameter entity that the subset does not use itself is meant for the DTD.
      std::any_of(subset.entities().begin(), subset.entities().end(),
                  [](const Entity* entity) { return entity->is_parameter && !entity->was_used; });
  if (!changes) return;
  scanner_.complain(Severity::warning, "subset-ignored", scanner_.token,
                    "the internal subset tries to change the rules of the DTD that was given as "
                    "the schema; only its entities and defaults apply");
}

Dtd* Reader::parse_dtd_file(std::string_view path, std::string_view bytes, bool checks_validity) {
  Dtd& dtd = dtds_.make();
  Entity file = {.is_parameter = true, .is_external = true};
  dtd_parser_.begin(dtd, checks_validity, true);
  scanner_.count_as_input(bytes.size());
  const bool is_read =
      scanner_.load_bytes(file, path, bytes) && dtd_parser_.read_external_subset(file);
  if (is_read) dtd_parser_.end();
  scanner_.dtd = nullptr;
  return is_read && !stopped() ? &dtd : nullptr;
}

const Dtd* Reader::read_dtd(std::string_view path, std::string_view bytes) {
  scanner_.reads_schema = scanner_.options.own_dtd = scanner_.options.external_entities = true;
  return parse_dtd_file(path, bytes, true);
}

void Reader::load_schema_dtd() {
  const std::string_view text = scanner_.options.schema_dtd;
  if (text.empty()) return;
  scanner_.schema_dtd = dtds_.find(text, false);
  if (scanner_.schema_dtd == nullptr) {
    // The limits are for documents.
    const ReaderOptions options = scanner_.options;
    scanner_.options = {.max_token_size = UINT64_MAX, .schema_dtd = text};
    scanner_.schema_dtd = parse_dtd_file("the schema", text, false);
    scanner_.options = options;
    if (scanner_.schema_dtd != nullptr) DtdCache::keep(*scanner_.schema_dtd, text);
  }
  scanner_.restart_expansion();
}

bool Reader::is_schema(const Dtd* dtd) const {
  return dtd != nullptr &&
         (dtd == scanner_.schema_dtd || (scanner_.options.own_dtd && dtd->declares_elements()));
}

void Reader::decide_on_declarations() {
  const Dtd* const own = scanner_.dtd;
  applies_declarations_ = changes_tags(own) || changes_tags(scanner_.schema_dtd);
  checks_standalone_ = scanner_.standalone && own != nullptr &&
                       (is_schema(own) ? own->has_outside()
                                       : names_external_subset_ && scanner_.schema_dtd != nullptr);
  checks_standalone_space_ = checks_standalone_;
  dtd_forbids_skimming_ = checks_standalone_ || (changes_tags(own) && !is_schema(own));
}

void Reader::begin_root(std::string_view name) {
  has_root_ = true;
  mode_ = Mode::content;
  scanner_.is_html = scan::equals_in_any_case(name, "html") &&
                     std::none_of(attributes_.begin(), attributes_.end(),
                                  [](const Attribute& a) { return a.name.written == "xmlns"; });
  decide_on_declarations();
  if (is_schema(scanner_.dtd) && name != doctype_name_.view()) {
    scanner_.complain(Severity::invalid, "wrong-root", scanner_.token, "the root element is ",
                      Quoted{name}, ", but the DOCTYPE says ", Quoted{doctype_name_.view()});
  }
}

bool Reader::apply_declarations(Dtd& dtd, std::string_view element_name) {
  const bool may_change = dtd.may_have_defaults(element_name) ||
                          (dtd.changes_tags() && std::ranges::any_of(attributes_, has_space));
  const ElementType* const element = may_change ? dtd.find_element(element_name) : nullptr;
  if (element == nullptr) return true;
  const bool has_defaults = element->first_default != NameIndex::absent;
  if (!element->has_tokenized && !has_defaults) return true;
  const bool judges = is_schema(&dtd);
  ++tag_number_;
  for (Attribute& attribute : attributes_) {
    if (!has_defaults && !has_space(attribute)) continue;
    AttributeDeclaration* const declaration = dtd.find_attribute(*element, attribute.name.written);
    if (declaration == nullptr) continue;
    declaration->last_tag = tag_number_;
    if (declaration->type != Type::cdata && !normalize_tokens(attribute, *declaration, judges)) {
      return false;
    }
  }
  for (std::uint32_t i = element->first_default; i != NameIndex::absent;) {
    const AttributeDeclaration& declaration = dtd.attributes()[i];
    if (declaration.last_tag != tag_number_ && !add_default(declaration, judges)) return false;
    i = declaration.next_default;
  }
  return true;
}

bool Reader::normalize_tokens(Attribute& attribute, const AttributeDeclaration& declaration,
                              bool judges) {
  const std::string_view value = attribute.value;
  if (!has_space(attribute)) return true;
  // Only a reference leaves these in a value. The schema's types would take them for spaces.
  if (judges && value.find_first_of("\t\n\r") != std::string_view::npos) {
    report_at(Severity::invalid, "invalid-value", attribute.offset,
              Message("the attribute ", scanner_.quote(attribute.name.written),
                      " takes name tokens, so it may not refer to a tab or a line end"));
  }
  if (is_collapsed(value)) return true;
  if (judges && checks_standalone_ && declaration.outside) {
    report_at(Severity::invalid, "standalone", attribute.offset,
              Message("the spaces in the attribute ", scanner_.quote(attribute.name.written),
                      " are changed by a declaration outside the document, which says "
                      "standalone=\"yes\""));
  }
  char* const copy = static_cast<char*>(values_.allocate(value.size()));
  if (!scanner_.succeeded(copy != nullptr)) return false;
  std::copy(value.begin(), value.end(), copy);
  attribute.value = {copy, collapse_spaces(copy, value.size())};
  return true;
}

bool Reader::add_default(const AttributeDeclaration& declaration, bool judges) {
  if (judges && checks_standalone_ && declaration.outside) {
    report_at(Severity::invalid, "standalone", offset(),
              Message("the attribute ", Quoted{declaration.name},
                      " gets its default from outside the document, which says "
                      "standalone=\"yes\""));
  }
  if (!scanner_.count_expansion(declaration.name.size() + declaration.value.size(),
                                scanner_.token) ||
      !make_room_for_attribute()) {
    return false;
  }
  attributes_.back() = {split_name(declaration.name), declaration.value, offset()};
  return true;
}

void Reader::check_standalone_space(std::string_view text, const char* at) {
  if (text.empty() || !is_space(text[0])) return;
  const Dtd& dtd = is_schema(scanner_.dtd) ? *scanner_.dtd : *scanner_.schema_dtd;
  const ElementType* const element = dtd.find_element(element_name(open_.size() - 1));
  if (element == nullptr || element->content != ElementType::Content::children ||
      !element->outside) {
    return;
  }
  checks_standalone_space_ = false;  // once is enough
  scanner_.complain(Severity::invalid, "standalone", at, "the white space in ",
                    Quoted{element->name},
                    " is ignorable only by a declaration outside the document, which says "
                    "standalone=\"yes\"");
}

}  // namespace hedge
