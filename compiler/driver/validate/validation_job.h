// What hedgec does for each document beyond what a compiled validator does. One for each thread.
//
// A document is read once for each schema that judges it, as long as it is valid: first for those
// that the user gave, and then for those that it names itself.
#pragma once

#include <deque>
#include <memory>
#include <string>
#include <vector>

#include "compiler/driver/validate/validation.h"
#include "compiler/load/named/named_schemas.h"
#include "runtime/api/validator.h"
#include "runtime/cli/batch/job.h"

namespace hedge::compiler {

class ValidationJob final : public cli::Job,
                            private EntityResolver,
                            private NamedSchemas::Listener {
 public:
  ValidationJob(Validation& validation, Validator& validator);

  void begin(const cli::Document& document) override;
  void commit(Reader& reader, std::size_t size, const cli::Progress& progress) override;
  void amend(cli::Result& result) override;

  bool may_read_again() const override;
  bool is_provisional() const override {
    return is_named_turn() && named_schemas_.is_provisional();
  }
  bool reads_again() override;
  void begin_again() override { start_turn(); }

 private:
  bool is_named_turn() const {
    return validation_.documents_name_schemas && turn_ == validation_.given.size();
  }
  void prepare_validator();
  void start_turn();
  bool resolve(std::string_view public_id, std::string_view system_id, std::string_view base,
               Buffer<char>& path) override;
  void found(const SchemaOrFailure& outcome, Position position) override;
  void warn(Position position, const std::string& message) override;
  void fail(std::shared_ptr<const LoadError> failure);
  void add_notices(std::span<const Notice> notices);

  Validation& validation_;
  Validator& validator_;
  NamedSchemas named_schemas_;

  const char* path_ = "";
  std::size_t turn_ = 0;  // among the given schemas; after those come all that the document names
  std::size_t prepared_turn_ = 0;

  // The validator points into the schema until it is given the next one.
  std::shared_ptr<CompiledSchema> schema_;
  bool is_schema_in_use_ = false;
  std::size_t untimed_bytes_ = 0;

  std::shared_ptr<const LoadError> failure_;
  Position schema_position_;
  std::deque<std::string> messages_;
  std::vector<hedge_error> errors_;
  std::vector<hedge_error> warnings_;
};

}  // namespace hedge::compiler
