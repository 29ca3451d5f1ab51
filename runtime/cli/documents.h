// The documents that a command line names: files, standard input, folders and lists of files.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/cli/input/file_filter.h"
#include "runtime/cli/options.h"
#include "runtime/support/buffer.h"

namespace hedge::cli {

struct Document {
  // In place of an errno value: a folder in which no file was taken.
  static constexpr int nothing_inside = -1;

  enum class Origin : std::uint8_t { argument, standard_input, folder, member };

  const char* path;  // of standard input: "-", or what --stdin-name says
  int failure;       // an errno value if it is known to be unreadable, or else 0
  Origin origin;
};

class Documents {
 public:
  explicit Documents(const Settings& settings)
      : settings_(settings), filter_(settings.includes.span(), settings.excludes.span()) {}

  // Takes the arguments and then the lists. False, with the reason, if there is no work to do.
  [[nodiscard]] bool gather(std::span<const char* const> arguments, Text& problem);

  std::size_t size() const { return entries_.size(); }
  Document operator[](std::size_t i) const {
    return {&paths_[entries_[i].path], entries_[i].failure, entries_[i].origin};
  }

 private:
  struct Entry {
    std::size_t path;
    int failure;
    Document::Origin origin;
  };

  void add(std::string_view path, int failure, Document::Origin origin);
  void add_argument(const char* path);
  int add_list(const char* path);
  void add_names(Buffer<char>& list);
  void add_folder(Buffer<char>& path, std::size_t root_size);
  void check_memory(bool has_memory) { has_memory_ = has_memory_ && has_memory; }

  const Settings& settings_;
  FileFilter filter_;
  Buffer<char> paths_;
  Buffer<Entry> entries_;
  std::size_t standard_inputs_ = 0;
  bool has_memory_ = true;
};

}  // namespace hedge::cli
