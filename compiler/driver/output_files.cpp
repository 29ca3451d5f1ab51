#include "compiler/driver/output_files.h"

#include <fcntl.h>
#include <llvm/ADT/ScopeExit.h>
#include <llvm/ADT/SmallString.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FileSystem.h>
#include <unistd.h>

#include <cerrno>
#include <climits>

#include "compiler/driver/console.h"
#include "compiler/driver/signal_guard.h"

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

// Where the bytes for a path go.
struct Destination {
  std::string path;     // without links, so that a link stays a link
  int descriptor = -1;  // if the path names one of our own

  bool is_stream() const {
    return descriptor >= 0 || (fs::exists(path) && !fs::is_regular_file(path));
  }
};

// Unlike realpath, this follows a link to a file that does not exist yet, and stops at a
// descriptor.
Destination destination_of(std::string path) {
  if (path == "-") return {"/proc/self/fd/1", STDOUT_FILENO};
  constexpr int most_links = 40;
  for (int links = 0; links < most_links; ++links) {
    const std::size_t name_start = path.rfind('/') + 1;
    const std::string name = path.substr(name_start);
    llvm::SmallString<256> folder;
    if (fs::real_path(path.substr(0, name_start) + ".", folder)) break;
    const std::string prefix = (folder + (folder == "/" ? "" : "/")).str();
    path = prefix + name;
    int descriptor = -1;
    if (fs::equivalent(folder, "/proc/self/fd") && llvm::to_integer(name, descriptor, 10)) {
      return {path, descriptor};
    }
    std::string target(PATH_MAX, '\0');
    const ssize_t size = ::readlink(path.c_str(), target.data(), target.size());
    if (size <= 0) break;
    target.resize(static_cast<std::size_t>(size));
    path = target.starts_with('/') ? target : prefix + target;
  }
  return {path};
}

llvm::Error write_in_place(const OutputFile& file, const Destination& destination) {
  if (file.path == "-") return Console().print(file.bytes);
  const int descriptor = destination.descriptor >= 0
                             ? ::fcntl(destination.descriptor, F_DUPFD_CLOEXEC, 0)
                             : ::open(file.path.c_str(), O_WRONLY | O_CLOEXEC);
  const std::error_code why =
      descriptor < 0 ? llvm::errnoAsErrorCode() : write_and_close(descriptor, file.bytes);
  return why ? cannot_write(file.path, why) : llvm::Error::success();
}

std::error_code stage(const OutputFile& file, std::vector<Staged>& staged) {
  const std::string target = destination_of(file.path).path;
  llvm::SmallString<256> name;
  fs::createUniquePath(".hedgec-%%%%%%%%%%%%", name, false);
  const std::string path = target.substr(0, target.rfind('/') + 1) + name.c_str();
  const int descriptor = ::open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
                                file.is_executable ? 0777 : 0666);
  if (descriptor < 0) return llvm::errnoAsErrorCode();
  staged.push_back({path, target});
  return write_and_close(descriptor, file.bytes);
}

llvm::Error replace_files(const std::vector<const OutputFile*>& files) {
  const SignalGuard guard;
  std::vector<Staged> staged;
  const auto clean_up = llvm::make_scope_exit([&] {
    for (const Staged& file : staged) ::unlink(file.temporary.c_str());
  });
  for (const OutputFile* file : files) {
    if (const std::error_code why = stage(*file, staged)) return cannot_write(file->path, why);
  }
  if (SignalGuard::is_interrupted()) return failure(Exit::trouble, "interrupted");
  for (; !staged.empty(); staged.pop_back()) {
    if (const std::error_code why = fs::rename(staged.back().temporary, staged.back().target)) {
      return cannot_write(staged.back().target, why);
    }
  }
  return llvm::Error::success();
}

}  // namespace

bool is_stream(const std::string& path) { return destination_of(path).is_stream(); }

bool is_same_output(const std::string& first, const std::string& second) {
  if (first.empty() || second.empty()) return false;
  const std::string one = destination_of(first).path;
  const std::string other = destination_of(second).path;
  return (one == other || fs::equivalent(one, other)) && !fs::equivalent(one, "/dev/null");
}

// Streams come first: a pipe may wait for ever, and a signal must then end the program at once.
llvm::Error write_files(const std::vector<OutputFile>& files) {
  std::vector<const OutputFile*> replaced;
  for (const OutputFile& file : files) {
    if (const Destination destination = destination_of(file.path); destination.is_stream()) {
      HEDGE_CHECK(write_in_place(file, destination));
    } else {
      replaced.push_back(&file);
    }
  }
  return replace_files(replaced);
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
