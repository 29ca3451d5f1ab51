// How many threads can run at once.
#pragma once

#include <cstddef>

namespace hedge::cli {

// Those that the process may run on, or fewer if a cgroup's quota allows it less CPU time.
std::size_t count_cores();

// The least quota of the process's cgroups and their ancestors, in cores rounded up, or SIZE_MAX.
// `root` stands before /proc and /sys.
std::size_t count_cores_in_quota(const char* root);

}  // namespace hedge::cli
