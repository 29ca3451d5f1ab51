#include "compiler/frontend/xslt/embedded_files.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

#include "compiler/frontend/xslt/expressions.h"
#include "runtime/support/uri.h"

namespace hedge::compiler::xslt {
namespace {

using xpath::ExprKind;

constexpr unsigned deepest_reference = 6;
constexpr std::size_t most_values = 256;

bool is_call_of_any(const Expr& expr, llvm::StringRef names) {
  return expr.kind == ExprKind::call && expr.name.uri == xpath::fn_namespace &&
         llvm::is_contained(llvm::split(names, ' '), expr.name.local);
}

bool may_name_file(llvm::StringRef text) {
  const llvm::StringRef suffix = text.rsplit('.').second;
  return !suffix.empty() && llvm::isAlpha(suffix[0]) && llvm::all_of(suffix, llvm::isAlnum) &&
         !text.starts_with("/") && scheme_of(text).empty() && text.size() < 256;
}

bool is_made_of_texts(const Expr& expr) {
  return is_string_literal(expr) || expr.kind == ExprKind::variable ||
         expr.kind == ExprKind::conditional || expr.kind == ExprKind::sequence ||
         is_call_of_any(expr, "concat resolve-uri string");
}

}  // namespace

void EmbeddedFiles::note(const Expr& expr) {
  if (is_string_literal(expr) && may_name_file(expr.text)) literals_.insert(expr.text);
  if (expr.kind == ExprKind::let || expr.kind == ExprKind::for_each)
    note_variable(expr.name, expr.operands[0]);
  const bool reads = is_call_of_any(expr,
                                    "doc document doc-available json-doc unparsed-text "
                                    "unparsed-text-lines unparsed-text-available");
  if (reads && !expr.operands.empty()) calls_.push_back(expr);
  const bool names_nodes = reads && !expr.operands.empty() && !is_string_literal(expr.operands[0]);
  needs_uris_ = needs_uris_ || names_nodes ||
                is_call_of_any(expr, "base-uri document-uri function-lookup") ||
                expr.kind == ExprKind::function_reference;
  for (const Expr& operand : expr.operands) note(operand);
}

void EmbeddedFiles::note_variable(const Name& name, const Expr& value) {
  variables_.emplace(name.local,
                     is_made_of_texts(value) ? value : make_expr(ExprKind::context_item));
}

EmbeddedFiles::Texts EmbeddedFiles::values_of(const Expr& expr, unsigned depth) const {
  if (is_string_literal(expr)) return std::set{expr.text};
  if (depth == deepest_reference || !is_made_of_texts(expr)) return std::nullopt;
  std::vector<const Expr*> parts;
  for (const auto& entry : llvm::make_range(variables_.equal_range(expr.name.local))) {
    if (expr.kind == ExprKind::variable && parts.size() < deepest_reference)
      parts.push_back(&entry.second);
  }
  if (expr.kind == ExprKind::variable && (parts.empty() || parts.size() == deepest_reference))
    return std::nullopt;
  for (const Expr& operand : expr.operands) parts.push_back(&operand);
  if (expr.kind == ExprKind::conditional) parts.erase(parts.begin());
  if (is_call(expr, "resolve-uri") && parts.size() == 2) {
    if (!is_call(*parts[1], "static-base-uri")) return std::nullopt;
    parts.pop_back();
  }
  const bool is_concat = is_call(expr, "concat");
  std::set<std::string> values;
  if (is_concat) values.emplace();
  for (const Expr* const part : parts) {
    Texts more = values_of(*part, depth + 1);
    if (!more || more->size() * (values.size() + 1) > most_values) return std::nullopt;
    if (!is_concat) {
      values.merge(*more);
      continue;
    }
    for (const std::string& start : std::exchange(values, {})) {
      for (const std::string& end : *more) values.insert(start + end);
    }
  }
  return values;
}

llvm::Error EmbeddedFiles::add(const Expr& call, const std::string& written, bool is_guess) {
  const std::string reference = written.substr(0, written.find('#'));
  Buffer<char> key;
  if (!hedge::xslt::file_key(reference, call.context->base_uri, key))
    return error_at(call.location, "out of memory");
  if (files_.contains(std::string(key.view()))) return llvm::Error::success();
  llvm::Expected<FileId> file =
      reference.empty() ? call.location.file : sources_.open_reference(call.location, reference);
  if (file) {
    files_.emplace(key.view(), *file);
    return llvm::Error::success();
  }
  for (Diagnostic& problem : diagnostics_of(file.takeError())) {
    if (!is_guess && !call.name.local.ends_with("-available")) sources_.warn(std::move(problem));
  }
  return llvm::Error::success();
}

llvm::Expected<std::vector<hedge::xslt::FileRecord>> EmbeddedFiles::embed(
    xpath::ProgramBuilder& builder) {
  // A rule set that a document names could quote any file, so its files count as the document's.
  if (sources_.options().is_named_by_document) calls_.clear();
  std::set<FileId> guessed;
  for (const Expr& call : calls_) {
    const Texts known = values_of(call.operands[0], 0);
    // A variable's name may also be that of a parameter, whose values are not known.
    const bool guesses =
        !is_string_literal(call.operands[0]) && guessed.insert(call.location.file).second;
    for (const std::string& reference : known.value_or(std::set<std::string>())) {
      HEDGE_CHECK(add(call, reference, known->size() > 1));
    }
    for (const std::string& reference : literals_) {
      if (guesses) HEDGE_CHECK(add(call, reference, true));
    }
  }
  std::vector<hedge::xslt::FileRecord> records;
  for (const auto& [key, file] : files_)
    records.push_back({builder.add_data(key), builder.add_data(sources_[file].bytes)});
  return records;
}

}  // namespace hedge::compiler::xslt
