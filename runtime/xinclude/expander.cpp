// Decides what becomes of each element.
#include "runtime/xinclude/expander.h"

#include "runtime/support/characters.h"

namespace hedge::xinclude {
namespace {

// A draft of XInclude had another namespace, which is still met.
bool is_of_xinclude(const QualifiedName& name) {
  return name.uri == xinclude_namespace || name.uri == "http://www.w3.org/2003/XInclude";
}

}  // namespace

Expander::Expander(Includer& includer, std::size_t level)
    : includer_(includer), output_(includer.output_), level_(level), reader_(*this) {
  reader_.keep_comments(true);
}

void Expander::reset(FileId file, std::string_view path) {
  ReaderOptions options = includer_.validator_.reader().info().options;
  options.is_included_file = file != FileId::document;
  reader_.reset(options);
  output_.succeeded(reader_.set_base(path));
  file_ = file;
  stamp_ = {};
  has_doctype_ = selects_in_source_ = false;
  roles_.clear();
  includes_.clear();
  problems_.clear();
  inherited_.clear();
  is_copying_ = is_document();
  starts_stretch_ = true;
  copied_ = 0;
}

Reader& Expander::start_document() {
  reset(FileId::document, includer_.validator_.reader().info().base.view());
  parent_ = {this, 0};
  return reader_;
}

bool Expander::select_start(const StartTag& tag) {
  for (Expander* file = first_selecting_; file != nullptr; file = file->next_selecting_) {
    if (!file->selector_.start(tag, reader_)) return false;
  }
  return true;
}

void Expander::select_end() {
  Expander* file = first_selecting_;
  while (file != nullptr && file->selector_.end()) file = file->next_selecting_;
}

// Whether what stands between tags here belongs to the expanded text.
bool Expander::is_content_written() const {
  if (!roles_.empty() && roles_.back() != Role::fallback) return roles_.back() == Role::written;
  for (const Expander* file = first_selecting_; file != nullptr; file = file->next_selecting_) {
    if (!file->selector_.is_inside()) return false;
  }
  return !selects_in_source_ || selector_.is_inside();
}

bool Expander::is_under_written_parent() const {
  return roles_.empty() ? is_document() : roles_.back() == Role::written;
}

void Expander::start_element(const StartTag& tag) {
  const InheritedAttributes::Mark outer_mark = inherited_.innermost();
  if (!output_.succeeded(inherited_.open(tag, reader_.depth()))) return reader_.stop();
  std::uint64_t work = reader_.in_entity() ? cost_of_event : 0;
  if (inherited_.innermost() != outer_mark) work += inherited_.base(inherited_.innermost()).size();
  if (has_doctype_ && !is_document()) {
    for (const Attribute& attribute : tag.attributes) work += attribute.value.size();
  }
  if (work != 0 && !add_work(work)) return;
  const bool is_passed_over = selects_in_source_ && !selector_.start(tag, reader_);
  const Role role = is_passed_over ? Role::unselected : open(tag, outer_mark);
  if (!output_.succeeded(roles_.push(role)) || output_.stopped()) return reader_.stop();
  if (role == Role::fallback && is_content_written()) start_copying(reader_.tag_end());
}

Expander::Role Expander::open(const StartTag& tag, InheritedAttributes::Mark outer_mark) {
  if (!roles_.empty() && roles_.back() == Role::ignored) return Role::ignored;
  if (!roles_.empty() && roles_.back() == Role::include) return open_child_of_include(tag);
  if (is_of_xinclude(tag.name)) [[unlikely]] {
    if (tag.name.local == "include") return open_include(tag, outer_mark);
    if (tag.name.local == "fallback") {
      return refuse("bad-include",
                    Message(Quoted{tag.name.written}, " may stand only in an xi:include"));
    }
  }
  if (!select_start(tag)) return Role::unselected;
  write_start_tag(tag, !is_under_written_parent());
  return Role::written;
}

Expander::Role Expander::open_child_of_include(const StartTag& tag) {
  if (!is_of_xinclude(tag.name)) return Role::ignored;
  OpenInclude& include = includes_.back();
  if (tag.name.local != "fallback" || include.has_fallback) {
    return refuse("bad-include", Message(Quoted{tag.name.written},
                                         " is not allowed here: of XInclude's elements, an "
                                         "xi:include may hold only one xi:fallback"));
  }
  include.has_fallback = true;
  return include.has_failed ? Role::fallback : Role::ignored;
}

void Expander::end_element() {
  const Role role = roles_.back();
  roles_.pop();
  inherited_.close(reader_.depth());
  if (selects_in_source_ && !selector_.end()) return;
  switch (role) {
    case Role::ignored: return;
    case Role::unselected: return select_end();
    case Role::fallback: return stop_copying(reader_.offset());
    case Role::include: close_include(); break;
    case Role::written:
      select_end();
      output_.close_element();
      if (reader_.in_entity()) {
        begin_generated(reader_.offset());
        output_.write("</");
        output_.write(reader_.element_name(reader_.depth() - 1));
        return output_.write(">");
      }
      if (is_under_written_parent()) return;
      stop_copying(reader_.tag_end());
  }
  // Outside the root of an included file, only comments and instructions count.
  if ((is_document() || !roles_.empty()) && is_content_written()) start_copying(reader_.tag_end());
}

void Expander::close_include() {
  const OpenInclude include = includes_.back();
  includes_.pop();
  const std::string_view problem(problems_.data() + include.problem_start,
                                 problems_.size() - include.problem_start);
  if (include.has_failed && !include.has_fallback) {
    report_at({Severity::unreadable, "unreadable-include", {}, problem}, include.place);
  }
  problems_.truncate(include.problem_start);
}

void Expander::entity_reference(const Entity* entity, std::uint64_t offset, std::uint64_t end) {
  // The validator's reader has the document's DTD too, but it must not be the one to meet an
  // xi:include in an entity.
  expands_entity_ =
      !is_document() ||
      (entity != nullptr &&
       (entity->is_external || entity->text.find_first_of("<&") != std::string_view::npos));
  if (!expands_entity_ || !is_copying_) return;
  stop_copying(offset);
  start_copying(end);
}

void Expander::text(std::string_view text, TextForm form, std::uint64_t offset) {
  if (!reader_.in_entity() || !expands_entity_ || !add_work(text.size()) || !is_content_written())
    return;
  begin_generated(offset);
  // To a DTD, a CDATA section is not the white space that it may hold.
  if (form == TextForm::escaped && is_blank(text)) output_.write("<![CDATA[]]>");
  output_.write_text(text);
}

void Expander::other_content() {
  if (reader_.in_entity()) add_work(cost_of_event);
}

bool Expander::must_generate_markup() const {
  return (reader_.in_entity() || (roles_.empty() && !is_document())) && is_content_written();
}

void Expander::comment(std::string_view text, std::uint64_t offset) {
  if ((reader_.in_entity() && !add_work(text.size())) || !must_generate_markup()) return;
  begin_generated(offset);
  output_.write_all({"<!--", text, "-->"});
}

void Expander::instruction(std::string_view target, std::string_view data, std::uint64_t offset) {
  if ((reader_.in_entity() && !add_work(data.size())) || !must_generate_markup()) return;
  begin_generated(offset);
  output_.write_all({"<?", target, " ", data, "?>"});
}

bool Expander::add_work(std::uint64_t bytes) {
  includer_.unwritten_work_ += bytes;
  if (includer_.is_within_limit()) return true;
  const Message message("inclusions expand to more than ", reader_.info().options.max_expansion,
                        " times the size of the files; --max-expansion raises the limit");
  report_at({Severity::limit, "expansion-limit", {}, message.view()}, place_of(reader_.offset()));
  return false;
}

Expander::Role Expander::refuse(const char* code, const Message& message) {
  report_at({Severity::malformed, code, {}, message.view()}, place_of(reader_.offset()));
  return Role::ignored;
}

void Expander::report(const Fault& fault) {
  // The validator judges the document's own text and DTD. An included file need not be valid by its
  // DTD, but a reference that could not be replaced leaves a gap in the text.
  if (fault.severity <= Severity::invalid) {
    const std::string_view code = fault.code;
    const bool is_gap = code == "undeclared-entity" || code == "external-entity";
    const bool is_copied = is_document() && (reader_.depth() == 0 || !reader_.in_entity());
    if (!is_gap || is_copied) return;
  }
  const std::uint64_t skipped = fault.offset == UINT64_MAX ? 0 : reader_.skipped_size();
  report_at(fault, {file_, fault.offset + skipped, fault.position});
}

void Expander::report_at(const Fault& fault, const SourcePlace& place) {
  copy_what_is_read();
  ErrorParts error{fault};
  error.fault.position = place.position;
  error.fault.offset = place.offset;
  error.file = output_.map().name_of(place.file);
  if (fault.related.line != 0) error.related_file = error.file;
  if (place.position.line != 0) error.end = {place.position.line, place.position.column + 1};
  Message line;
  if (place.offset != UINT64_MAX) {
    const std::uint64_t offset = place.offset - reader_.skipped_size();
    const Region region = reader_.region_at(offset, place.position);
    error.end = region.end;
    error.end_offset = place.offset + region.size;
    if (place.file == FileId::document) error.excerpt_column = reader_.excerpt(offset, line);
    error.excerpt = line.view();
  }
  output_.report(error);
  if (output_.stopped()) reader_.stop();
}

}  // namespace hedge::xinclude
