// How a message names a setting that would help, such as a limit that can be raised.
//
// The command line calls a setting --max-nesting, and a library has a function for it. The compiler
// knows neither. It writes setting("max_nesting") into the message, and the program that shows the
// message calls spell_settings() to put its own name there.
#pragma once

#include <string>
#include <string_view>

namespace hedge::compiler {

// U+FFFE and U+FFFF, which XML forbids, so no text that is quoted from a schema has them.
inline constexpr std::string_view setting_start = "\xef\xbf\xbe";
inline constexpr std::string_view setting_end = "\xef\xbf\xbf";

// `name` is in lower case, with underscores between its words.
inline std::string setting(std::string_view name) {
  return std::string(setting_start).append(name).append(setting_end);
}

inline std::string spell_settings(std::string_view message,
                                  std::string (*spell)(std::string_view name)) {
  std::string text;
  while (true) {
    const std::size_t end = message.find(setting_end);
    const std::size_t start = message.rfind(setting_start, end);
    if (end == std::string_view::npos || start == std::string_view::npos) break;
    const std::size_t name = start + setting_start.size();
    text.append(message.substr(0, start)).append(spell(message.substr(name, end - name)));
    message.remove_prefix(end + setting_end.size());
  }
  return text.append(message);
}

}  // namespace hedge::compiler
