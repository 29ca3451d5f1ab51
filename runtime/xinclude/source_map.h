// Where each stretch of the expanded text came from, so that an error has its place in a file.
// Memory: 64 bytes for each stretch. An inclusion makes about three.
#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/diagnostics/reporter.h"
#include "runtime/reader/text/text_set.h"
#include "runtime/support/buffer.h"
#include "runtime/support/message.h"

namespace hedge::xinclude {

enum class FileId : std::uint32_t { document = 0 };

struct SourcePlace {
  FileId file;
  std::uint64_t offset;
  Position position;
};

// A copy has the lines and columns of its source. The others stand as a whole for one place.
enum class Origin : std::uint8_t { copy, generated, fix_up };

class SourceMap final : public ErrorMapper {
 public:
  [[nodiscard]] bool reset(std::string_view document_path);
  [[nodiscard]] bool add_file(std::string_view path, FileId& file);

  // The text that is counted from now on comes from there.
  [[nodiscard]] bool begin_stretch(const SourcePlace& source, Origin origin);
  void count(std::string_view text);
  char last_byte() const { return last_byte_; }

  // While it is set, an error takes its places from this one, since they are in a file already.
  void set_placed_error(const ErrorParts* error) { placed_error_ = error; }
  // As an error names it: the document has the empty name.
  std::string_view name_of(FileId file) const;
  void map(ErrorParts& parts) override;

 private:
  struct Stretch {
    std::uint64_t offset;
    Position position;
    SourcePlace source;
    Origin origin;

    Position to_source(Position expanded) const;
  };

  const Stretch& find(Position position) const;
  bool has_whole_line(const Stretch& stretch, std::uint64_t line) const;
  void map_region(ErrorParts& parts);
  void map_related(ErrorParts& parts);

  TextSet files_;
  Buffer<Stretch> stretches_;
  std::uint64_t offset_ = 0;
  Position position_;
  char last_byte_ = 0;
  const ErrorParts* placed_error_ = nullptr;
  Message message_;
};

}  // namespace hedge::xinclude
