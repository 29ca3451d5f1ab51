#include "runtime/cli/batch/cores.h"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <climits>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string_view>

#include "runtime/reader/scanner/files.h"
#include "runtime/support/message.h"

namespace hedge::cli {
namespace {

// With a zero byte after the text.
bool read_setting(const Message& folder, const char* name, Buffer<char>& text) {
  constexpr std::uint64_t largest_size = 64 << 10;
  char path[PATH_MAX];
  std::snprintf(path, sizeof path, "%.*s/%s", static_cast<int>(folder.view().size()),
                folder.view().data(), name);
  return read_regular_file(path, largest_size, text).status == FileResult::Status::read &&
         text.push('\0');
}

// Version 2 has "QUOTA PERIOD" in one file, and version 1 a file for each. No quota is "max" or -1.
std::size_t read_quota(const Message& folder, bool is_version_2) {
  Buffer<char> text;
  if (!read_setting(folder, is_version_2 ? "cpu.max" : "cpu.cfs_quota_us", text)) return SIZE_MAX;
  char* rest = nullptr;
  const long long quota = std::strtoll(text.data(), &rest, 10);
  if (quota <= 0 || (!is_version_2 && !read_setting(folder, "cpu.cfs_period_us", text)))
    return SIZE_MAX;
  const long long period = std::strtoll(is_version_2 ? rest : text.data(), nullptr, 10);
  return period <= 0 ? SIZE_MAX : static_cast<std::size_t>((quota - 1) / period + 1);
}

std::string_view take_field(std::string_view& text, char separator) {
  const std::string_view field(text.data(), std::min(text.find(separator), text.size()));
  text.remove_prefix(std::min(field.size() + 1, text.size()));
  return field;
}

}  // namespace

std::size_t count_cores_in_quota(const char* root) {
  std::size_t least = SIZE_MAX;
  Buffer<char> groups;
  if (!read_setting(Message(root, "/proc/self"), "cgroup", groups)) return least;
  for (std::string_view lines = groups.data(); !lines.empty();) {
    std::string_view path = take_field(lines, '\n');
    take_field(path, ':');
    const std::string_view controllers = take_field(path, ':');
    const bool is_version_2 = controllers.empty();
    if (!is_version_2 &&
        Message(",", controllers, ",").view().find(",cpu,") == std::string_view::npos)
      continue;
    // In a container the group may be mounted as the top, so a missing folder does not end the
    // walk.
    for (std::size_t size = path.size(); size != std::string_view::npos; size = path.rfind('/')) {
      path = {path.data(), size};
      const Message folder(root, is_version_2 ? "/sys/fs/cgroup" : "/sys/fs/cgroup/cpu", path);
      least = std::min(least, read_quota(folder, is_version_2));
    }
  }
  return least;
}

std::size_t count_cores() {
  cpu_set_t cores;
  const long count = ::sched_getaffinity(0, sizeof cores, &cores) == 0
                         ? CPU_COUNT(&cores)
                         : ::sysconf(_SC_NPROCESSORS_ONLN);
  return count <= 1 ? 1 : std::min(static_cast<std::size_t>(count), count_cores_in_quota(""));
}

}  // namespace hedge::cli
