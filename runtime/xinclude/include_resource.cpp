// Finds the file that an xi:include names, and has it read. XInclude tells a resource that cannot
// be had, for which a fallback stands in, from a fatal error. The first is always known before any
// of the resource has been written.
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "runtime/support/uri.h"
#include "runtime/xinclude/expander.h"

namespace hedge::xinclude {
namespace {

// Opening a file takes as long as expanding this many bytes.
constexpr std::uint64_t cost_of_opening = 1000;
// Many pointers into one file are usual, so what is only searched counts for less.
constexpr std::uint64_t bytes_searched_for_one = 16;

std::string_view value_of(const StartTag& tag, std::string_view name,
                          std::string_view otherwise = "") {
  const Attribute* const attribute = find_attribute(tag, name);
  return attribute == nullptr ? otherwise : attribute->value;
}

}  // namespace

Expander::Role Expander::open_include(const StartTag& tag, InheritedAttributes::Mark outer_mark) {
  for (const Expander* file = first_selecting_; file != nullptr; file = file->next_selecting_) {
    if (file->selector_.is_over()) return Role::ignored;
  }
  stop_copying(tag.offset);
  const Parent new_parent = is_under_written_parent() ? Parent{this, outer_mark} : parent();
  if (!output_.succeeded(includes_.push({new_parent, place_of(tag.offset), problems_.size()}))) {
    return Role::ignored;
  }
  if (Message problem; check_attributes(tag) && !include(tag, problem)) {
    includes_.back().has_failed = true;
    output_.succeeded(problems_.append(problem.view()));
  }
  return Role::include;
}

bool Expander::check_attributes(const StartTag& tag) {
  const std::string_view href = value_of(tag, "href");
  const std::string_view parse = value_of(tag, "parse", "xml");
  const bool has_pointer = find_attribute(tag, "xpointer") != nullptr;
  const char* problem = nullptr;
  if (parse != "xml" && parse != "text") {
    problem = "its attribute 'parse' must be 'xml' or 'text'";
  } else if (href.find('#') != std::string_view::npos) {
    problem = "its 'href' may not have a fragment; write what follows the '#' as 'xpointer'";
  } else if (parse == "text" && has_pointer) {
    problem = "it may not have an 'xpointer' beside parse=\"text\"";
  } else if (find_attribute(tag, "fragid") != nullptr ||
             find_attribute(tag, "set-xml-id") != nullptr) {
    problem = "'fragid' and 'set-xml-id' are of XInclude 1.1, which is not supported";
  } else if (parse == "xml" && href.empty() && !has_pointer) {
    problem = "it needs an 'href' or an 'xpointer'";
  }
  if (problem != nullptr)
    refuse("bad-include", Message(Quoted{tag.name.written}, " is wrong: ", problem));
  return problem == nullptr;
}

// Sets included_path_, with a zero byte after it.
bool Expander::find_file(std::string_view href, Message& problem) {
  const auto give_up = [&](const char* reason) {
    report_at({Severity::unreadable, "unreadable-include", {}, reason}, includes_.back().place);
    return false;
  };
  if (href.empty() && is_document() && includer_.kind_ != DocumentKind::plain_file) {
    return give_up(
        "without 'href' the document must be read again, and for that it must be a plain file");
  }
  reference_.clear();
  if (!href.empty() &&
      !output_.succeeded(resolve_uri(href, inherited_.base(inherited_.innermost()), reference_))) {
    return false;
  }
  includer_.unwritten_work_ += reference_.size();
  included_path_.clear();
  EntityResolver* const resolver = reader_.info().options.resolver;
  if (!href.empty() && resolver != nullptr &&
      resolver->resolve("", reference_.view(), path(), included_path_)) {
    if (!output_.succeeded(included_path_.push('\0'))) return false;
    included_path_.pop();
    return true;
  }
  if (is_remote(reference_.view())) {
    problem << "cannot include " << reader_.quote(reference_.view())
            << ": the network is never used"
            << (resolver == nullptr ? "" : "; map it to a local file in a --catalog");
    return false;
  }
  if (!output_.succeeded(resolve_reference(reference_.view(), path(), included_path_)))
    return false;
  // The member may well be there, so no fallback stands in for it.
  if (includer_.kind_ == DocumentKind::member &&
      included_path_.view().find("!/") != std::string_view::npos) {
    return give_up("one member of an archive cannot include another; unpack the archive first");
  }
  return true;
}

bool Expander::include(const StartTag& tag, Message& problem) {
  const std::string_view href = value_of(tag, "href");
  if (!add_work(cost_of_opening) || !find_file(href, problem)) return false;
  Resource resource = {};
  const FileResult opened = open_regular_file(included_path_.data(), resource.descriptor);
  if (opened.status != FileResult::Status::read) {
    problem << "cannot include " << reader_.quote(included_path_.view()) << ": " << opened.reason;
    return false;
  }
  resource.stamp = opened.stamp;
  resource.is_new = includer_.is_new_file(opened.stamp);
  // An empty pointer is a wrong one, and not the lack of one.
  if (const Attribute* pointer = find_attribute(tag, "xpointer")) {
    resource.pointer = pointer->value.empty() ? " " : pointer->value;
  }
  const bool is_included =
      output_.succeeded(output_.map().add_file(included_path_.view(), resource.file)) &&
      (value_of(tag, "parse") == "text"
           ? include_text(resource, value_of(tag, "encoding", "UTF-8"), problem)
           : include_xml(resource, problem));
  ::close(resource.descriptor);
  return is_included;
}

// Returns -1 once the reading has stopped.
std::ptrdiff_t Expander::read_chunk(const Resource& resource, std::span<char> space) {
  includer_.listener_.after_included_chunk();
  if (space.empty() || output_.stopped()) return -1;
  ssize_t size = 0;
  do size = ::read(resource.descriptor, space.data(), space.size());
  while (size < 0 && errno == EINTR);
  if (size < 0) {
    const Message message("cannot read ", Quoted{included_path_.view()}, ": ",
                          std::strerror(errno));
    report_at({Severity::unreadable, "unreadable-include", {}, message.view()},
              includes_.back().place);
    return -1;
  }
  if (resource.is_new) includer_.included_input_ += static_cast<std::uint64_t>(size);
  return add_work(static_cast<std::uint64_t>(size) / bytes_searched_for_one) ? size : -1;
}

bool Expander::include_text(const Resource& resource, std::string_view encoding, Message& problem) {
  for (const Expander* file = first_selecting_; file != nullptr; file = file->next_selecting_) {
    if (!file->selector_.is_inside()) return true;
  }
  TextInclusion& text = includer_.text_inclusion_;
  if (!output_.succeeded(text.start(encoding, includer_.expanders_[0]->reader_.info().version_1_1)))
    return false;
  output_.hide_texts();
  output_.begin(includes_.back().place, Origin::generated);
  for (std::ptrdiff_t size = 1; size > 0 && !text.has_fault();) {
    size = read_chunk(resource, text.space());
    if (size < 0) return false;
    if (!text.commit(static_cast<std::size_t>(size))) {
      problem << "cannot include " << Quoted{included_path_.view()} << ": " << text.fault().message;
      return false;
    }
    for (std::string_view piece; !(piece = text.next_piece()).empty();) output_.write_text(piece);
  }
  if (text.has_fault()) report_at(text.fault(), {resource.file, UINT64_MAX, text.fault().position});
  return true;
}

bool Expander::is_file_of(const Resource& resource) {
  if (is_document() && stamp_.inode == 0 && includer_.kind_ == DocumentKind::plain_file) {
    // For the empty reference this gives the file itself.
    if (resolve_reference("", path(), own_uri_)) stamp_ = stamp_file(own_uri_.data());
  }
  return stamp_.device == resource.stamp.device && stamp_.inode == resource.stamp.inode;
}

bool Expander::include_xml(Resource resource, Message& problem) {
  const Quoted name{included_path_.view()};
  for (std::size_t level = 0; level <= level_; ++level) {
    Expander& outer = *includer_.expanders_[level].get();
    if (!outer.is_file_of(resource) || outer.pointer_ != resource.pointer) continue;
    refuse("include-loop", Message("this includes ", name, " within itself"));
    return false;
  }
  if (level_ + 1 == Includer::most_open_files) {
    const Message message("inclusions nest more than ", std::uint64_t{level_},
                          " deep, which is a fixed limit");
    report_at({Severity::limit, "include-depth-limit", {}, message.view()}, includes_.back().place);
    return false;
  }
  if (resource.pointer.empty()) return read_xml(resource, nullptr);
  PointerParts parts(resource.pointer);
  for (ElementPointer part; !output_.stopped() && parts.next(part); resource.is_new = false) {
    if (read_xml(resource, &part)) return true;
    ::lseek(resource.descriptor, 0, SEEK_SET);
    add_work(cost_of_opening);
  }
  if (!parts.unsupported_scheme().empty()) {
    // Another processor might find something, so no fallback stands in for it.
    const Message message("the pointer scheme ", Quoted{parts.unsupported_scheme()},
                          " is not supported; use an ID, or element() as in 'element(/1/2)'");
    report_at({Severity::unreadable, "unreadable-include", {}, message.view()},
              includes_.back().place);
  }
  problem << "the pointer " << reader_.quote(resource.pointer);
  if (!parts.is_well_formed()) {
    problem << " is neither an ID nor of the form 'element(/1/2)'";
  } else {
    problem << " finds no element in " << name
            << " (an ID is an xml:id, or is declared so in a DTD that is read)";
  }
  return false;
}

// Returns whether there was something to include.
bool Expander::read_xml(const Resource& resource, const ElementPointer* pointer) {
  Expander* const inner = includer_.expander_at(level_ + 1);
  if (inner == nullptr) return false;
  inner->reset(resource.file, included_path_.view());
  inner->stamp_ = resource.stamp;
  inner->parent_ = parent();
  inner->pointer_ = resource.pointer;
  inner->selects_in_source_ = pointer != nullptr && is_file_of(resource);
  inner->next_selecting_ = first_selecting_;
  inner->first_selecting_ =
      pointer != nullptr && !inner->selects_in_source_ ? inner : first_selecting_;
  if (pointer != nullptr) inner->selector_.reset(*pointer);

  Reader& reader = inner->reader_;
  std::ptrdiff_t size = 0;
  while ((size = read_chunk(resource, reader.space())) > 0) {
    reader.commit(static_cast<std::size_t>(size));
    inner->copy_what_is_read();
  }
  if (size == 0) reader.finish();
  return pointer == nullptr || inner->selector_.has_found();
}

}  // namespace hedge::xinclude
