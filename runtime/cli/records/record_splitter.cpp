#include "runtime/cli/records/record_splitter.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "runtime/cli/records/spool_reader.h"
#include "runtime/support/characters.h"

namespace hedge::cli {

RecordSplitter::RecordSplitter(std::string_view name, const char* good_path, const char* bad_path)
    : local_(name), good_path_(good_path), bad_path_(bad_path) {
  if (!name.starts_with('{')) return;
  const std::size_t close = name.rfind('}');
  has_uri_ = true;
  uri_ = {name.data() + 1, close - 1};
  local_.remove_prefix(close + 1);
}

bool RecordSplitter::fail(std::string_view problem) {
  if (problem_.view().empty()) problem_ << problem;
  return false;
}

bool RecordSplitter::check_files() {
  const struct {
    const OutputFile& file;
    const char* path;
  } files[] = {
      {good_, good_path_}, {bad_, bad_path_}, {own_spool_, nullptr}, {journal_.file(), nullptr}};
  for (const auto& [file, path] : files) {
    if (file.error() == 0) continue;
    const Message name = path == nullptr ? Message("a temporary file") : Message(Quoted{path});
    return fail(Message("cannot write ", name.view(), ": ", std::strerror(file.error())).view());
  }
  return problem_.view().empty();
}

bool RecordSplitter::open() {
  if ((good_path_ == nullptr || good_.open(good_path_)) &&
      (bad_path_ == nullptr || bad_.open(bad_path_))) {
    if (good_.has_same_path(bad_)) return fail("--good and --bad name the same file");
    if (!good_.is_hidden()) spool_ = &own_spool_;
    if (good_.is_hidden() || own_spool_.open_scratch(bad_)) {
      journal_.file().open_scratch(good_.is_hidden() ? good_ : bad_);
    }
  }
  return check_files();
}

void RecordSplitter::attach(Validator& validator) {
  validator_ = &validator;
  validator.report_every_reference();
  if (!validator.add_observer(*this)) fail("out of memory");
}

bool RecordSplitter::spool(std::string_view bytes) {
  if (has_ended_) return false;
  spool_->write(bytes);
  return check_files();
}

void RecordSplitter::end_feed(hedge_verdict verdict) {
  if (has_ended_)
    fail("--record splits one document, and the archive holds several; pick one by --include");
  has_ended_ = true;
  has_whole_feed_ = verdict <= HEDGE_INVALID;
}

void RecordSplitter::select_names(const Tables* /*tables*/, NameMask& mask) {
  if (has_uri_) return mask.add(uri_, local_);
  // As with --root, a name may also be given with the document's prefix.
  std::string_view local = local_;
  local.remove_prefix(local.find(':') + 1);
  mask.add_in_any_namespace(local);
}

bool RecordSplitter::has_name_of_records(const ElementStart& element) const {
  // Generated code gives only the name as it is written, which spares it reading the tag again.
  QualifiedName name = element.tag != nullptr
                           ? element.tag->name
                           : split_name({element.stack.back().tag, element.stack.back().tag_size});
  if (!has_uri_) return name.local == local_ || name.written == local_;
  return name.local == local_ && validator_->reader().resolve_prefix(name.prefix, name.uri) &&
         name.uri == uri_;
}

bool RecordSplitter::is_blank_between(std::uint64_t start, std::uint64_t end) const {
  const Reader& reader = validator_->reader();
  return start <= end && reader.is_in_window(start) &&
         is_blank({reader.source().data() + (start - reader.source_offset()), end - start});
}

Follow RecordSplitter::start(const ElementStart& element) {
  // The root is the envelope, and a record inside a record is part of it.
  if (element.depth == 1 || depth_ != 0 || !has_name_of_records(element)) return Follow::nothing;
  if (element.end_offset <= element.offset) {
    fail("a record comes from an entity, and so cannot be copied by itself");
  }
  write_current_record();
  current_ = {element.offset, UINT64_MAX, false, is_blank_between(current_.end, element.offset)};
  depth_ = element.depth;
  // An error before it may have left it unchecked, and then it is not known to be valid.
  const bool is_unchecked = !element.stack.empty() && element.type == none<TypeId>;
  if (is_unchecked && validator_->verdict() != HEDGE_VALID) current_.is_bad = true;
  return Follow::nothing;
}

void RecordSplitter::end(const ElementEnd& element) {
  if (element.depth != depth_) return;
  current_.end = element.end_offset;
  depth_ = 0;
  if (errors_seen_ != validator_->errors().size()) blame_errors();
}

void RecordSplitter::write_current_record() {
  if (current_.end != 0) journal_.add(current_);
}

void RecordSplitter::blame_errors() {
  const std::span<const hedge_error> errors = validator_->errors();
  const std::uint64_t mark_size = validator_->reader().skipped_size();
  for (; errors_seen_ < errors.size(); ++errors_seen_) {
    const std::uint64_t given = errors[errors_seen_].offset;
    const std::uint64_t offset = given - mark_size;
    if (given == HEDGE_NO_OFFSET || offset >= current_.end) {
      ++counts_.errors_outside;
    } else if (offset >= current_.start) {
      current_.is_bad = true;
    } else if (!late_errors_.push(offset)) {
      fail("out of memory");
    }
  }
}

void RecordSplitter::write_to_both(std::string_view bytes) {
  good_.write(bytes);
  bad_.write(bytes);
}

// Holds back the white space at its end, so that a record that is left out leaves no empty line.
bool RecordSplitter::copy_envelope(SpoolReader& reader, std::uint64_t end) {
  constexpr std::size_t longest_indentation = 64 << 10;
  for (std::string_view piece; !(piece = reader.read_until(end)).empty();) {
    const std::size_t text_size = piece.size() - reader.count_trailing_space(piece);
    if (text_size != 0 || indentation_.size() > longest_indentation) {
      write_to_both(indentation_.view());
      write_to_both({piece.data(), text_size});
      indentation_.clear();
    }
    piece.remove_prefix(text_size);
    if (!indentation_.append(piece)) return fail("out of memory");
  }
  return true;
}

bool RecordSplitter::copy_run(SpoolReader& reader, const Record& run) {
  if (!copy_envelope(reader, run.start)) return false;
  const bool starts_right = reader.offset() == run.start;
  OutputFile& output = run.is_bad ? bad_ : good_;
  output.write(indentation_.view());
  indentation_.clear();
  for (std::string_view piece; !(piece = reader.read_until(run.end)).empty();) output.write(piece);
  if (starts_right && reader.offset() == run.end) return true;
  return check_files() && fail("cannot find the ends of the records in this encoding; use UTF-8");
}

bool RecordSplitter::deal_out() {
  std::ranges::sort(late_errors_);
  const std::uint64_t* late = late_errors_.begin();
  SpoolReader reader(*spool_);
  write_to_both(reader.start());
  Record run;
  for (Record record; journal_.next(record) && good_.error() == 0 && bad_.error() == 0;) {
    for (; late != late_errors_.end() && *late < record.end; ++late) {
      if (*late < record.start) {
        ++counts_.errors_outside;
      } else {
        record.is_bad = true;
      }
    }
    ++(record.is_bad ? counts_.bad : counts_.good);
    if (record.follows_directly && record.is_bad == run.is_bad) {
      run.end = record.end;
    } else if (!copy_run(reader, std::exchange(run, record))) {
      return false;
    }
  }
  if (!check_files() || !copy_run(reader, run)) return false;
  if (!copy_envelope(reader, UINT64_MAX)) return false;
  write_to_both(indentation_.view());
  return true;
}

bool RecordSplitter::write_outputs() {
  write_current_record();
  // Neither output gets its name until both are whole.
  if (check_files() && journal_.rewind() && spool_->rewind() && deal_out() && check_files() &&
      good_.finish() && bad_.finish() && bad_.publish()) {
    good_.publish();
  }
  return check_files();
}

}  // namespace hedge::cli
