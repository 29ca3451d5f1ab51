// hedgec compile: a schema as an executable, a library, an object file or LLVM's IR.
#include <llvm/ADT/SmallString.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>
#include <unistd.h>

#include "compiler/codegen/codegen.h"
#include "compiler/driver/command.h"
#include "compiler/driver/compile/depfile.h"
#include "compiler/driver/compile/linker.h"
#include "compiler/driver/output_files.h"
#include "compiler/driver/schema.h"

namespace hedge::compiler {
namespace {

namespace path = llvm::sys::path;

constexpr Option compile_options[] = {
    {"output", "FILE", "what to write", 'o'},
    {"emit", "exe|object|static|shared|llvm",
     "an executable (the default), an object or a library with its header, or LLVM's IR"},
    {"name", "NAME", "the schema is NAME_schema, in NAME.h (default: from the output's name)"},
    {"header", "FILE", "where to write the header (default: NAME.h beside the output)"},
    {"cpu", "CPU",
     "native, or one of LLVM's names (default: AVX2 on x86-64); other CPUs run the tables"},
    {"target", "TRIPLE",
     "compile for aarch64-linux-gnu or x86_64-linux-gnu (default: this machine)"},
    {"static", "", "link the program without shared libraries, as for an empty container"},
    {"depfile", "FILE", "write the files that were read as a rule for make or ninja"},
    {"depfile-for", "make|ninja", "ninja allows paths that make would misread (default: for both)"},
};

constexpr std::string_view header_mark = "/* Written by hedgec compile. */\n";

struct Request {
  std::string emit;
  std::string output;
  std::string name;
  std::string header;   // or empty
  std::string depfile;  // or empty
};

bool is_name_character(char c) { return llvm::isAlnum(c) || c == '_'; }

std::string default_name(const Request& request) {
  if (request.emit == "exe" || request.output == "-") return "validator";
  llvm::StringRef stem = path::filename(request.output);
  if (request.emit == "static" || request.emit == "shared") stem.consume_front("lib");
  std::string name = (stem.contains(".so.") ? stem.split(".so.").first : path::stem(stem)).str();
  for (char& c : name) c = is_name_character(c) ? c : '_';
  return name.empty() || llvm::isDigit(name[0]) ? "_" + name : name;
}

llvm::Expected<Request> request_from(const Arguments& arguments) {
  Request request{arguments.value("emit", "exe"), arguments.value("output"), "",
                  arguments.value("header"), arguments.value("depfile")};
  if (request.output.empty()) return usage_error("say what to write, with -o FILE");
  if (request.output == "-" && request.emit != "llvm" && cli::is_terminal(STDOUT_FILENO)) {
    return usage_error("standard output is a terminal, and the output is not text");
  }
  request.name = arguments.value("name", default_name(request));
  if (!llvm::all_of(request.name, is_name_character) || llvm::isDigit(request.name[0])) {
    return usage_error(format("--name takes an identifier of C, not '{0}'", request.name));
  }
  if (request.name == "hedge") {
    return usage_error("the name 'hedge' is the runtime's own; choose another with --name");
  }
  if (request.header.empty() && request.emit != "exe" && request.emit != "llvm" &&
      !is_stream(request.output)) {
    llvm::SmallString<256> beside = path::parent_path(request.output);
    path::append(beside, request.name + ".h");
    request.header = beside.str();
    const std::string old = read_regular_file(request.header).value_or("");
    if (!old.empty() && !old.starts_with(header_mark)) {
      return usage_error(
          format("'{0}' was not written by hedgec, so it is not replaced; see --header and --name",
                 request.header));
    }
  }
  if (is_same_output(request.output, request.header) ||
      is_same_output(request.output, request.depfile) ||
      is_same_output(request.header, request.depfile)) {
    return usage_error("the output, the header and the depfile must be different files");
  }
  return request;
}

// The regular files that the schema was read from, by each of their names, and the catalogs.
Inputs inputs_of(const Sources& sources, const Loader& loader) {
  std::vector<std::string> inputs;
  for (const FileId file : sources.files()) {
    if (sources[file].on_disk) inputs.push_back(sources[file].path);
  }
  for (const auto& [name, file] : sources.paths()) {
    if (sources[file].on_disk && name != sources[file].path) inputs.push_back(name);
  }
  std::erase_if(inputs, is_stream);
  return {std::move(inputs), loader.catalog_files()};
}

llvm::Error protect_inputs(const Request& request, const Inputs& inputs) {
  for (const std::string& input :
       llvm::concat<const std::string>(inputs.schema_files, inputs.catalogs)) {
    for (const std::string& written : {request.output, request.header, request.depfile}) {
      if (llvm::sys::fs::equivalent(written, input)) {
        return usage_error(format("'{0}' is part of the schema, so it is not replaced", written));
      }
    }
  }
  return llvm::Error::success();
}

std::string header_for(const std::string& name) {
  return std::string(header_mark) + format(R"(#ifndef HEDGE_SCHEMA_{0}_H
#define HEDGE_SCHEMA_{0}_H

#include <hedge/hedge.h>

#ifdef __cplusplus
extern "C" {{
#endif

HEDGE_API extern const hedge_schema {0}_schema;

#ifdef __cplusplus
}
#endif

#endif
)",
                                           name);
}

llvm::Expected<std::string> depfile_for(const Request& request, const Inputs& inputs,
                                        const Arguments& arguments) {
  if (request.depfile.empty()) return "";
  const bool is_for_ninja = arguments.value("depfile-for") == "ninja";
  return write_depfile(request.output, inputs,
                       is_for_ninja ? DepfileReader::ninja : DepfileReader::make_or_ninja);
}

llvm::Expected<Toolchain> toolchain_for(const Request& request, const Arguments& arguments) {
  if (arguments.has("static") && request.emit != "exe") {
    return usage_error("--static is for a program; a static library is --emit=static");
  }
  HEDGE_TRY(Toolchain toolchain, Toolchain::for_target(arguments.value("target")));
  if (!toolchain.triple().empty() && arguments.value("cpu") == "native") {
    return usage_error("--cpu=native means this machine, and --target names another");
  }
  return toolchain;
}

Product product_of(const Request& request, const Arguments& arguments) {
  if (request.emit == "static") return Product::static_library;
  if (request.emit == "shared") return Product::shared_library;
  return arguments.has("static") ? Product::static_executable : Product::executable;
}

llvm::Expected<std::string> build(const Request& request, const Toolchain& toolchain,
                                  std::string_view tables, const Arguments& arguments) {
  const CodeForm form = request.emit == "llvm" ? CodeForm::llvm_ir : CodeForm::object;
  const Console console(arguments);
  console.show_status("generating code...");
  llvm::Expected<std::vector<std::string>> parts =
      CodeGenerator::installed_in(installation_folder())
          .generate_code(tables, {form, request.name, arguments.value("cpu"), request.emit == "exe",
                                  toolchain.triple()});
  console.show_status("");
  if (!parts) return parts.takeError();
  HEDGE_TRY(std::string code, join_objects(toolchain, *parts));
  if (request.emit == "llvm" || request.emit == "object") return code;
  return link(toolchain, product_of(request, arguments), code, request.name,
              path::filename(request.output).str());
}

llvm::Expected<Exit> compile(const Arguments& arguments) {
  if (arguments.operands().empty()) return usage_error("no schema is given");
  HEDGE_TRY(const Request request, request_from(arguments));
  HEDGE_TRY(const Toolchain toolchain, toolchain_for(request, arguments));
  HEDGE_TRY(const Loader loader, make_loader(arguments));
  HEDGE_TRY(Schema schema, loader.read(arguments.operands()));
  Console(arguments).report(schema.warnings());
  const Inputs inputs = inputs_of(*schema.sources, loader);
  HEDGE_CHECK(protect_inputs(request, inputs));
  HEDGE_TRY(const std::string rule, depfile_for(request, inputs, arguments));
  const std::string tables = compile_tables(schema);
  HEDGE_TRY(const std::string product, build(request, toolchain, tables, arguments));

  const std::string header = header_for(request.name);
  std::vector<OutputFile> files = {
      {request.output, product, request.emit == "exe" || request.emit == "shared"}};
  if (!request.header.empty()) files.push_back({request.header, header});
  if (!request.depfile.empty()) files.push_back({request.depfile, rule});
  HEDGE_CHECK(write_files(files));
  return Exit::success;
}

}  // namespace

Command compile_command() {
  return {"compile",
          "SCHEMA... -o FILE",
          "Compile a schema to a native validator",
          "An executable needs only libc. It takes the documents and options of\n"
          "'hedgec validate' that need no compiler.\n\n"
          "Examples:\n"
          "  hedgec compile order.xsd -o check-order && ./check-order inbox/\n"
          "  hedgec compile order.xsd --emit=object -o order.o      (and order.h)\n"
          "  hedgec compile book.rnc --emit=shared --name=book -o libbook.so\n",
          {{"Options", compile_options}, schema_option_group(), rule_option_group()},
          compile};
}

}  // namespace hedge::compiler
