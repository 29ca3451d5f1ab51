// What hedge_schema_load returns: a schema that hosts its validators. It times them, has code
// generated once that will pay, and hands the code to each at its next chunk.
#pragma once

#include <hedge/compiler.h>

#include <atomic>
#include <memory>

#include "compiler/load/engine_choice.h"
#include "compiler/load/loader.h"
#include "runtime/api/schema_host.h"

namespace hedge::compiler {

class LoadedSchema final : public hedge_schema, private SchemaHost, private EntityResolver {
 public:
  LoadedSchema(std::shared_ptr<CompiledSchema> compiled, const Loader& loader, hedge_engine engine);

  const CompiledSchema& compiled() const { return *compiled_; }

 private:
  void attach(Validator& validator) override;
  void feed(Validator& validator, std::string_view bytes) override;
  void feed_timed(Validator& validator, std::string_view chunk, std::uint64_t bytes_before);
  bool resolve(std::string_view public_id, std::string_view system_id, std::string_view base,
               Buffer<char>& path) override;

  const SourceOptions::Map catalogs_;
  const bool chooses_engine_;
  EngineChoice engine_choice_;
  const std::shared_ptr<CompiledSchema> compiled_;  // its destructor waits for any generation
  // On a line of its own, since every thread writes it and reads the others.
  alignas(64) std::atomic<std::uint64_t> bytes_fed_ = 0;
};

}  // namespace hedge::compiler
