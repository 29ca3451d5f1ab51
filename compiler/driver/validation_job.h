// What hedgec does for each document beyond what a compiled validator does. One for each thread.
#pragma once

#include <deque>
#include <memory>
#include <string>
#include <vector>

#include "compiler/driver/gzip_input.h"
#include "compiler/driver/named_schemas.h"
#include "compiler/driver/validation.h"
#include "runtime/cli/batch.h"

namespace hedge::compiler {

class ValidationJob final : public cli::Job, private EntityResolver {
 public:
  ValidationJob(Validation& validation, Validator& validator);

  void begin(const cli::Document& document) override;
  std::ptrdiff_t read(int descriptor, std::span<char> space, bool is_first,
                      Message& problem) override;
  void commit(Reader& reader, std::size_t size, const cli::Progress& progress) override;
  void amend(cli::Result& result) override;

 private:
  bool resolve(std::string_view public_id, std::string_view system_id, std::string_view base,
               Buffer<char>& path) override;
  void adopt(const SchemaOrFailure& found, Position position);
  void fail(std::shared_ptr<const Failure> failure);
  void add_notices(std::span<const Notice> notices);

  Validation& validation_;
  Validator& validator_;
  NamedSchemas named_schemas_;
  const bool documents_name_schemas_;

  // The validator points into the schema until it is given the next one.
  std::shared_ptr<CompiledSchema> schema_;
  bool is_schema_in_use_ = false;
  std::size_t untimed_bytes_ = 0;

  std::shared_ptr<const Failure> failure_;
  Position schema_position_;
  std::deque<std::string> messages_;
  std::vector<hedge_error> errors_;
  std::vector<hedge_error> warnings_;

  GzipInput gzip_;
  bool is_compressed_ = false;
};

}  // namespace hedge::compiler
