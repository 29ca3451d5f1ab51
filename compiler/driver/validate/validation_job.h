// What hedgec does for each document beyond what a compiled validator does. One for each thread.
#pragma once

#include <deque>
#include <memory>
#include <string>
#include <vector>

#include "compiler/driver/validate/validation.h"
#include "compiler/load/named/named_schemas.h"
#include "runtime/api/validator.h"
#include "runtime/cli/job.h"

namespace hedge::compiler {

class ValidationJob final : public cli::Job,
                            private EntityResolver,
                            private NamedSchemas::Listener {
 public:
  ValidationJob(Validation& validation, Validator& validator);

  void begin(const cli::Document& document) override;
  void commit(Reader& reader, std::size_t size, const cli::Progress& progress) override;
  void amend(cli::Result& result) override;

 private:
  bool resolve(std::string_view public_id, std::string_view system_id, std::string_view base,
               Buffer<char>& path) override;
  void found(const SchemaOrFailure& outcome, Position position) override;
  void warn(Position position, const std::string& message) override;
  void fail(std::shared_ptr<const LoadError> failure);
  void add_notices(std::span<const Notice> notices);

  Validation& validation_;
  Validator& validator_;
  NamedSchemas named_schemas_;
  const bool documents_name_schemas_;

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
