// The answer of `hedgec diff` as text for people, and as JSON.
#pragma once

#include <string>

#include "compiler/analysis/inclusion/diff.h"

namespace hedge::compiler {

struct DiffReportOptions {
  bool lists_all;              // otherwise a long report is shortened to a few hundred lines
  std::string witness_folder;  // empty if the witnesses are to be shown
};

std::string diff_as_text(const Diff& diff, const DiffReportOptions& options);
std::string diff_as_json(const Diff& diff);

}  // namespace hedge::compiler
