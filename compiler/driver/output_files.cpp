#include "compiler/driver/output_files.h"

#include <fcntl.h>
#include <llvm/ADT/ScopeExit.h>
#include <llvm/ADT/SmallString.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>
#include <unistd.h>

#include <cerrno>

#include "compiler/driver/console.h"

namespace hedge::compiler {
namespace {

namespace fs = llvm::sys::fs;

struct Staged {
  std::string temporary;
  std::string target;
};

llvm::Error cannot_write(const std::string& path, std::error_code why) {
  return failure(Exit::trouble, "cannot write '{0}': {1}", path, why.message());
}

std::error_code write_and_close(int descriptor, std::string_view bytes) {
  cli::Text text;
  int problem = (text << bytes).flush(descriptor);
  if (::close(descriptor) != 0 && problem == 0) problem = errno;
  return {problem, std::generic_category()};
}

std::error_code stage(const OutputFile& file, std::vector<Staged>& staged) {
  if (fs::exists(file.path) && !fs::is_regular_file(file.path)) {
    const int device = ::open(file.path.c_str(), O_WRONLY | O_CLOEXEC);
    return device < 0 ? llvm::errnoAsErrorCode() : write_and_close(device, file.bytes);
  }
  // A link stays a link.
  llvm::SmallString<256> target;
  if (fs::real_path(file.path, target)) target = file.path;
  llvm::SmallString<256> temporary;
  fs::createUniquePath(".hedgec-%%%%%%%%%%%%", temporary, false);
  const llvm::StringRef folder = llvm::sys::path::parent_path(target);
  const std::string path = (folder.empty() ? temporary.str() : folder + "/" + temporary).str();
  const int descriptor = ::open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
                                file.is_executable ? 0777 : 0666);
  if (descriptor < 0) return llvm::errnoAsErrorCode();
  staged.push_back({path, std::string(target)});
  return write_and_close(descriptor, file.bytes);
}

}  // namespace

llvm::Error write_files(const std::vector<OutputFile>& files) {
  std::vector<Staged> staged;
  const auto clean_up = llvm::make_scope_exit([&] {
    for (const Staged& file : staged) ::unlink(file.temporary.c_str());
  });
  for (const OutputFile& file : files) {
    if (file.path == "-") {
      if (llvm::Error error = Console().print(file.bytes)) return error;
    } else if (const std::error_code why = stage(file, staged)) {
      return cannot_write(file.path, why);
    }
  }
  for (; !staged.empty(); staged.pop_back()) {
    if (const std::error_code why = fs::rename(staged.back().temporary, staged.back().target)) {
      return cannot_write(staged.back().target, why);
    }
  }
  return llvm::Error::success();
}

llvm::Error write_file(const std::string& path, std::string_view bytes) {
  return write_files({{path, bytes}});
}

llvm::Error make_folder(const std::string& path) {
  const std::error_code why = fs::create_directories(path, true, fs::all_all);
  if (why) return failure(Exit::trouble, "cannot make the folder '{0}': {1}", path, why.message());
  return llvm::Error::success();
}

}  // namespace hedge::compiler
