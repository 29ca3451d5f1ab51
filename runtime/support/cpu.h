// Which instructions the running CPU has.
#pragma once

#include <cstdint>

namespace hedge {

// A level of the x86-64 psABI, or the baseline of any target.
enum class CpuLevel : std::uint32_t { baseline = 0, v2 = 2, v3 = 3, v4 = 4 };

#if defined(__x86_64__)
inline bool cpu_has(CpuLevel level) {
  __builtin_cpu_init();
  const bool v2 = __builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("popcnt") &&
                  __builtin_cpu_supports("sse4.1") && __builtin_cpu_supports("ssse3") &&
                  __builtin_cpu_supports("sse3");
  // An emulator or a hypervisor may offer any subset of a level.
  const bool v3 = v2 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                  __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma") &&
                  __builtin_cpu_supports("lzcnt") && __builtin_cpu_supports("movbe") &&
                  __builtin_cpu_supports("f16c");
  const bool v4 = v3 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
                  __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
                  __builtin_cpu_supports("avx512cd");
  return level <= (v4 ? CpuLevel::v4 : v3 ? CpuLevel::v3 : v2 ? CpuLevel::v2 : CpuLevel::baseline);
}
#else
inline bool cpu_has(CpuLevel level) { return level == CpuLevel::baseline; }
#endif

}  // namespace hedge
