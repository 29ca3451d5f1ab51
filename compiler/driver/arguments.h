// One command's words, split into options and operands. Options may stand anywhere among them.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/cli/options.h"

namespace hedge::compiler {

using cli::Option;

class Arguments {
 public:
  struct Given {
    Option option;
    std::string value;
  };

  // Nothing, with the reason in `problem`, if an option is unknown or its value has the wrong form.
  static std::optional<Arguments> parse(std::vector<std::string> words,
                                        std::span<const Option> options, std::string& problem);

  bool has(std::string_view name) const;
  // The last one given wins.
  std::string value(std::string_view name, std::string_view otherwise = {}) const;
  // For an option whose value is "N".
  std::uint64_t number(std::string_view name, std::uint64_t otherwise) const;
  std::vector<std::string> values(std::string_view name) const;

  const std::vector<Given>& given() const { return given_; }
  const std::vector<std::string>& operands() const { return operands_; }

 private:
  std::vector<Given> given_;
  std::vector<std::string> operands_;
};

}  // namespace hedge::compiler
