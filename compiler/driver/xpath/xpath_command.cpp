// hedgec xpath: evaluates expressions, for trying out a rule.
#include <llvm/ADT/StringExtras.h>

#include <ctime>

#include "compiler/driver/command.h"
#include "compiler/driver/xpath/local_files.h"
#include "compiler/support/xml_names.h"
#include "compiler/xpath/program_builder.h"
#include "runtime/cli/text.h"
#include "runtime/xpath/items/atomics.h"

namespace hedge::compiler {
namespace {

constexpr Option xpath_options[] = {
    {"namespace", "PREFIX=URI", "declare a prefix; with no prefix, the namespace of elements", 'n'},
    {"xpath-version", "3.1|2.0|1.0", "the language (default 3.1)"},
    {"expressions-from", "FILE", "evaluate each expression in this file; a zero byte ends each"},
    {"format", "text|json", "a line for each item, or a JSON line for each expression"},
    {"external-entities", "", "read the files that the document names"},
    {"max-rule-steps", "N", "for one expression (default 2000000000)"},
    {"max-rule-memory", "N", "bytes of computed values (default 1073741824)"},
    {"no-optimize", "", "evaluate each expression as it is written"},
};

struct ExpressionError {
  Exit status;
  std::string code;
  std::string message;
  std::uint32_t column = 0;  // in bytes, from 1
};

struct GivenExpression {
  std::string text;
  xpath::EntryId entry = {};
  std::optional<ExpressionError> error = {};
};

llvm::Expected<std::shared_ptr<const xpath::StaticContext>> static_context_of(
    const Arguments& arguments) {
  auto context = std::make_shared<xpath::StaticContext>();
  const std::string version = arguments.value("xpath-version");
  if (version == "1.0") context->version = xpath::Version::xpath1;
  if (version == "2.0") context->version = xpath::Version::xpath2;
  context->namespaces = xpath::standard_namespaces();
  context->base_uri = file_uri_of(".");
  if (!context->base_uri.ends_with('/')) context->base_uri += '/';
  for (const std::string& declaration : arguments.values("namespace")) {
    const std::size_t equals = declaration.find('=');
    const std::string prefix = declaration.substr(0, equals);
    if (equals == std::string::npos || !(prefix.empty() || is_ncname(prefix))) {
      return usage_error(format("--namespace takes PREFIX=URI, not '{0}'", declaration));
    }
    (prefix.empty() ? context->default_element_namespace : context->namespaces[prefix]) =
        declaration.substr(equals + 1);
  }
  return context;
}

llvm::Expected<std::vector<GivenExpression>> expressions_of(const Arguments& arguments) {
  if (!arguments.has("expressions-from"))
    return std::vector<GivenExpression>{{arguments.operands()[0]}};
  HEDGE_TRY(const std::string bytes, read_user_file(arguments.value("expressions-from")));
  std::vector<GivenExpression> expressions;
  for (std::size_t start = 0; start < bytes.size(); start += expressions.back().text.size() + 1) {
    expressions.push_back({bytes.c_str() + start});
  }
  return expressions;
}

ExpressionError static_error_of(llvm::Error error) {
  const Diagnostic diagnostic = diagnostics_of(std::move(error)).front();
  const auto [message, code] = llvm::StringRef(diagnostic.message).rsplit(" [");
  return {diagnostic.is_limit ? Exit::limit : Exit::bad_schema, code.drop_back().str(),
          message.str(), diagnostic.location.column};
}

llvm::Error add_expression(GivenExpression& given,
                           const std::shared_ptr<const xpath::StaticContext>& context,
                           xpath::ProgramBuilder& builder, LocalFiles& files) {
  const auto locate = [](std::size_t offset) {
    return Location{.column = static_cast<std::uint32_t>(offset + 1)};
  };
  HEDGE_TRY(const xpath::Expr expression, xpath::parse({given.text, {}, locate}, context));
  files.allow_literals_of(expression);
  HEDGE_TRY(given.entry, builder.add(expression));
  return llvm::Error::success();
}

std::int16_t local_zone() {
  const std::time_t now = std::time(nullptr);
  std::tm fields = {};
  ::localtime_r(&now, &fields);
  return static_cast<std::int16_t>(std::clamp(fields.tm_gmtoff / 60, -14 * 60L, 14 * 60L));
}

void write_item(xpath::Evaluator& evaluator, xpath::Item item, bool is_json, cli::Text& out) {
  const bool has_text = !xpath::is_function(item.type);
  const std::string_view text = has_text ? xpath::string_of(evaluator, item) : "";
  if (is_json) {
    out << "{\"type\":" << cli::AsJson{xpath::type_name_of(item)}
        << ",\"value\":" << cli::AsJson{text} << "}";
  } else {
    out << (has_text ? text : xpath::type_name_of(item)) << "\n";
  }
}

std::optional<ExpressionError> evaluate_into(xpath::Evaluator& evaluator, xpath::EntryId entry,
                                             xpath::Item root, bool is_json, cli::Text& out) {
  evaluator.begin_document(root);
  const xpath::Focus focus = evaluator.begin_context(root);
  const bool has_value = evaluator.attempt([&] {
    const xpath::Value value = evaluator.evaluate(evaluator.program()[entry], focus);
    out << (is_json ? "{\"items\":[" : "");
    for (const xpath::Item& item : xpath::items_of(value)) {
      out << (is_json && &item != xpath::items_of(value).data() ? "," : "");
      write_item(evaluator, item, is_json, out);
      if (out.size() > evaluator.limits.max_memory)
        evaluator.fail_at_limit("the result is too large to write");
    }
    out << (is_json ? "]}\n" : "");
  });
  if (has_value) return std::nullopt;
  const xpath::Failure& failed = evaluator.failure();
  return ExpressionError{failed.is_limit ? Exit::limit : Exit::invalid,
                         std::string(failed.code.view()), std::string(failed.message.view())};
}

Notice notice_of(const ExpressionError& error, std::string_view text) {
  Notice notice = {Tone::error, format("{0} [{1}]", error.message, error.code)};
  if (error.column == 0) return notice;
  const std::string_view before = text.substr(0, error.column - 1);
  const std::size_t line_start = before.rfind('\n') + 1;
  notice.file = "expression";
  notice.line = 1 + std::ranges::count(before, '\n');
  notice.column = 1 + count_characters(before.substr(line_start));
  // A long line is shown from a little before the fault.
  std::size_t first =
      std::max(line_start, before.size() - std::min<std::size_t>(before.size(), 60));
  while (first > line_start && first < text.size() && is_utf8_continuation(text[first])) --first;
  const std::string_view shown =
      text.substr(first, std::min<std::size_t>(text.find('\n', first) - first, 120));
  notice.excerpt = shown;
  notice.excerpt_column = 1 + count_characters(before.substr(first));
  return notice;
}

llvm::Expected<Exit> print_results(const Arguments& arguments,
                                   const std::vector<GivenExpression>& expressions,
                                   xpath::Evaluator& evaluator, xpath::Item root) {
  const Console console(arguments);
  const bool is_json = arguments.value("format") == "json";
  Exit status = Exit::success;
  cli::Text out;
  for (const GivenExpression& given : expressions) {
    out.clear();
    const std::optional<ExpressionError> error =
        given.error ? given.error : evaluate_into(evaluator, given.entry, root, is_json, out);
    if (error) {
      status = std::max(status, error->status);
      out.clear();
      if (is_json) {
        out << "{\"error\":" << cli::AsJson{error->code}
            << ",\"message\":" << cli::AsJson{error->message} << "}\n";
      } else {
        console.report({{notice_of(*error, given.text)}});
      }
    }
    HEDGE_CHECK(console.print(out.view()));
  }
  return status;
}

llvm::Expected<Exit> run_xpath(const Arguments& arguments) {
  const std::vector<std::string>& operands = arguments.operands();
  const std::size_t document_place = arguments.has("expressions-from") ? 0 : 1;
  if (operands.size() < document_place) return usage_error("no expression is given");
  if (operands.size() > document_place + 1) return usage_error("only one document can be given");
  HEDGE_TRY(const auto context, static_context_of(arguments));
  HEDGE_TRY(std::vector<GivenExpression> expressions, expressions_of(arguments));

  LocalFiles files(arguments.has("external-entities"));
  xpath::ProgramBuilder builder({.optimizes = !arguments.has("no-optimize")});
  for (GivenExpression& given : expressions) {
    if (llvm::Error error = add_expression(given, context, builder, files))
      given.error = static_error_of(std::move(error));
  }
  const std::string bytes = builder.finish();
  xpath::Program program;
  xpath::Evaluator evaluator;
  if (!program.open(bytes) || !evaluator.bind(program, files))
    return failure(Exit::limit, "out of memory");
  evaluator.implicit_zone = local_zone();
  evaluator.limits.max_steps = arguments.number("max-rule-steps", evaluator.limits.max_steps);
  evaluator.limits.max_memory = arguments.number("max-rule-memory", evaluator.limits.max_memory);

  xpath::Item root;
  if (operands.size() > document_place) {
    HEDGE_TRY(const tree::Tree* const document,
              files.read_document(operands.back(), program.vocabulary()));
    root = xpath::make_node(*document, 0);
  }
  return print_results(arguments, expressions, evaluator, root);
}

}  // namespace

Command xpath_command() {
  return {"xpath",
          "EXPRESSION [DOC]",
          "Evaluate an XPath expression, as a rule would",
          "The prefixes xs, fn, math, map, array, xsi and xml are declared. The exit status\n"
          "is 1 if the evaluation fails, and 3 if the expression is wrong. Put -- before an\n"
          "expression that starts with a minus sign.\n\n"
          "Examples:\n"
          "  hedgec xpath '0.1 + 0.2'\n"
          "  hedgec xpath -n o=urn:order 'sum(//o:price/xs:decimal(.))' order.xml\n",
          {{"Options", xpath_options}},
          run_xpath};
}

}  // namespace hedge::compiler
