#include "compiler/driver/compile/depfile.h"

#include <glob.h>

#include "compiler/driver/console.h"

namespace hedge::compiler {
namespace {

// make replaces a pattern by the files that match it, if there are any.
bool matches_other_files(const std::string& path) {
  if (path.find_first_of("*?[") == std::string::npos) return false;
  glob_t found = {};
  const bool has_others = ::glob(path.c_str(), 0, nullptr, &found) == 0 &&
                          (found.gl_pathc > 1 || path != found.gl_pathv[0]);
  ::globfree(&found);
  return has_others;
}

// Each of these has either no escape in make, or one that Ninja does not share.
bool misleads_make(const std::string& path) {
  const bool is_archive_member = path.ends_with(')') && path.find('(') != std::string::npos;
  return path.find_first_of("=;|\t") != std::string::npos || path.starts_with('~') ||
         is_archive_member || matches_other_files(path);
}

llvm::Expected<std::string> escape_path(const std::string& path, DepfileReader reader) {
  if (path.find_first_of("\r\n") != std::string::npos || path.ends_with('\\')) {
    return failure(Exit::trouble, "a depfile cannot hold the path '{0}'; rename it", path);
  }
  if (reader == DepfileReader::make_or_ninja && misleads_make(path)) {
    return failure(Exit::trouble,
                   "make would misread the path '{0}' in a depfile; rename it, or give "
                   "--depfile-for=ninja if make does not read the file",
                   path);
  }
  std::string escaped;
  std::size_t backslashes = 0;  // just before this character
  for (const char c : path) {
    if (c == ' ' || c == '#' || c == ':') escaped.append(backslashes + 1, '\\');
    escaped.append(c == '$' ? 2 : 1, c);
    backslashes = c == '\\' ? backslashes + 1 : 0;
  }
  return escaped;
}

}  // namespace

// Each file of the schema also gets an empty rule, so that make builds again once the file has been
// removed, and does not stop for the lack of it.
llvm::Expected<std::string> write_depfile(const std::string& output, const Inputs& inputs,
                                          DepfileReader reader) {
  if (reader == DepfileReader::make_or_ninja && output.find('%') != std::string::npos) {
    return failure(Exit::trouble,
                   "make would take '{0}' in a depfile for a pattern; rename it, or give "
                   "--depfile-for=ninja if make does not read the file",
                   output);
  }
  HEDGE_TRY(std::string rule, escape_path(output, reader));
  rule += ":";
  std::string empty_rules;
  for (const std::string& input : inputs.schema_files) {
    HEDGE_TRY(const std::string escaped, escape_path(input, reader));
    rule += " \\\n  " + escaped;
    empty_rules += escaped + ":\n";
  }
  for (const std::string& catalog : inputs.catalogs) {
    HEDGE_TRY(const std::string escaped, escape_path(catalog, reader));
    rule += " \\\n  " + escaped;
  }
  return rule + "\n" + (reader == DepfileReader::ninja ? "" : empty_rules);
}

}  // namespace hedge::compiler
