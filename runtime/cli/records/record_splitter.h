// Writes a feed twice: with only its valid records, and with only the others.
//
// A record's verdict may come long after its end, as when it refers to a key that never appears.
// So the input is only spooled while it is validated, and a journal on disk notes where each record
// lies and whether it had an error. At the end the spool is dealt out. It is itself the hidden file
// of the good records, which are moved to its front, so that no more disk is needed than for the
// outputs. Memory is constant, but for eight bytes for each error that comes late.
// Tests: test/cli/records.test.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "runtime/api/validator.h"
#include "runtime/cli/records/journal.h"
#include "runtime/cli/records/output_file.h"
#include "runtime/observers/observer.h"
#include "runtime/support/buffer.h"
#include "runtime/support/message.h"

namespace hedge::cli {

class SpoolReader;

struct RecordCounts {
  std::uint64_t good = 0;
  std::uint64_t bad = 0;
  std::uint64_t errors_outside = 0;  // of any record
};

// After a function has returned false, problem() says why, and no output appears.
class RecordSplitter final : public Observer {
 public:
  // `name` is "local" or "{uri}local". Either path may be null.
  RecordSplitter(std::string_view name, const char* good_path, const char* bad_path);

  [[nodiscard]] bool open();
  // The validator must keep every error until blame_errors() has seen it.
  void attach(Validator& validator);
  // The bytes that the validator is about to read.
  [[nodiscard]] bool spool(std::string_view bytes);
  // Assigns the new errors to their records. Call errors_were_dropped() after shortening the list.
  void blame_errors();
  void errors_were_dropped() { errors_seen_ = validator_->errors().size(); }
  void end_feed(hedge_verdict verdict);
  // Whether one feed was read to its end, and is valid or invalid.
  bool has_whole_feed() const { return has_whole_feed_; }
  [[nodiscard]] bool write_outputs();
  // Returns false.
  bool fail(std::string_view problem);

  std::string_view problem() const { return problem_.view(); }
  const RecordCounts& counts() const { return counts_; }

 private:
  Needs needs() const override { return {}; }
  void select_names(const Tables* tables, NameMask& mask) override;
  Follow start(const ElementStart& element) override;
  void end(const ElementEnd& element) override;

  bool has_name_of_records(const ElementStart& element) const;
  bool is_blank_between(std::uint64_t start, std::uint64_t end) const;
  void write_current_record();
  bool deal_out();
  bool copy_envelope(SpoolReader& reader, std::uint64_t end);
  // `run` is one record, or several that go to one output with all that is between them.
  bool copy_run(SpoolReader& reader, const Record& run);
  void write_to_both(std::string_view bytes);
  bool check_files();

  std::string_view local_;
  std::string_view uri_;
  bool has_uri_ = false;
  const char* good_path_;
  const char* bad_path_;
  OutputFile good_;
  OutputFile bad_;
  OutputFile own_spool_;  // only if good_ cannot serve
  OutputFile* spool_ = &good_;
  Journal journal_;

  Validator* validator_ = nullptr;
  bool has_ended_ = false;
  bool has_whole_feed_ = false;
  std::size_t errors_seen_ = 0;
  Record current_;         // the latest, which is not in the journal yet
  std::size_t depth_ = 0;  // of that record while it is open, or 0
  Buffer<std::uint64_t> late_errors_;
  Buffer<char> indentation_;  // white space that goes with the record after it
  RecordCounts counts_;
  Message problem_;
};

}  // namespace hedge::cli
