// A library that is loaded only when input needs it. A program thus starts as quickly as without
// it, and runs where it is not installed.
#pragma once

#include <dlfcn.h>

namespace hedge::cli {

class SharedLibrary {
 public:
  // It is never unloaded, so that the next thread or file finds it at once.
  explicit SharedLibrary(const char* name) : handle_(::dlopen(name, RTLD_LAZY | RTLD_LOCAL)) {}

  // Whether the library and all the functions that were asked for were found.
  bool is_usable() const { return handle_ != nullptr; }
  template <class Function>
  Function* find(const char* name) {
    void* const address = handle_ == nullptr ? nullptr : ::dlsym(handle_, name);
    if (address == nullptr) handle_ = nullptr;
    return reinterpret_cast<Function*>(address);
  }

 private:
  void* handle_;
};

// In a struct whose first member is `SharedLibrary library`: a pointer to the function of that
// name.
#define HEDGE_LIBRARY_FUNCTION(name) \
  decltype(::name)* const name = library.find<decltype(::name)>(#name)

}  // namespace hedge::cli
