// The only file that sees Boost.Program_options, and so the only one with exceptions.
#include "compiler/driver/arguments.h"

#include <algorithm>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>

#include "runtime/support/message.h"

namespace hedge::compiler {
namespace {

namespace po = boost::program_options;

po::options_description describe(std::span<const Option> options) {
  po::options_description description;
  for (const Option& option : options) {
    std::string names(option.name);
    if (option.letter != 0) names += {',', option.letter};
    description.add_options()(names.c_str(), new po::untyped_value(option.value.empty()));
  }
  return description;
}

// Boost takes one word at a time from the front of a vector, which is quadratic in the number of
// documents. This takes a whole run of them.
std::vector<po::option> take_operands(std::vector<std::string>& words) {
  const auto end = std::find_if(words.begin(), words.end(),
                                [](const std::string& word) { return word.starts_with('-'); });
  std::vector<po::option> operands;
  // Boost also asks about single words, to learn whether they are options.
  if (end - words.begin() < 2) return operands;
  for (auto word = words.begin(); word != end; ++word) {
    operands.emplace_back().value.push_back(std::move(*word));
  }
  words.erase(words.begin(), end);
  return operands;
}

std::string describe_unknown(const po::option& unknown, std::span<const Option> options) {
  const std::string& word = unknown.original_tokens.front();
  const std::string shown = word.substr(0, word.find('='));
  cli::Suggester suggester(std::string_view(shown).substr(shown.starts_with("--") ? 2 : 1));
  for (const Option& option : options) suggester.consider(option.name);
  cli::Text text;
  suggester.write(text << "unknown option " << Message(Quoted{shown}).view(), "--");
  return std::string(text.view());
}

}  // namespace

std::optional<Arguments> Arguments::parse(std::vector<std::string> words,
                                          std::span<const Option> options, std::string& problem) {
  namespace style = po::command_line_style;
  const po::options_description description = describe(options);
  std::vector<po::option> parsed;
  try {
    // An abbreviation that works today would break when an option is added.
    parsed = po::command_line_parser(words)
                 .options(description)
                 .style(style::unix_style ^ style::allow_guessing)
                 .extra_style_parser(take_operands)
                 .allow_unregistered()
                 .run()
                 .options;
  } catch (const po::error& error) {
    problem = error.what();
    return std::nullopt;
  }

  Arguments arguments;
  for (po::option& word : parsed) {
    std::string value = word.value.empty() ? "" : std::move(word.value.front());
    if (word.string_key.empty() && !word.unregistered) {
      arguments.operands_.push_back(std::move(value));
      continue;
    }
    const auto option = std::ranges::find(options, word.string_key, &Option::name);
    if (option == options.end()) {
      problem = describe_unknown(word, options);
      return std::nullopt;
    }
    if (cli::Text text; !cli::check_value(*option, value, text)) {
      problem = text.view();
      return std::nullopt;
    }
    arguments.given_.push_back({*option, std::move(value)});
  }
  return arguments;
}

bool Arguments::has(std::string_view name) const { return !values(name).empty(); }

std::string Arguments::value(std::string_view name, std::string_view otherwise) const {
  const std::vector<std::string> all = values(name);
  return all.empty() ? std::string(otherwise) : all.back();
}

std::uint64_t Arguments::number(std::string_view name, std::uint64_t otherwise) const {
  std::uint64_t number = 0;
  return cli::parse_number(value(name), number) ? number : otherwise;
}

std::vector<std::string> Arguments::values(std::string_view name) const {
  std::vector<std::string> found;
  for (const Given& given : given_) {
    if (given.option.name == name) found.push_back(given.value);
  }
  return found;
}

}  // namespace hedge::compiler
