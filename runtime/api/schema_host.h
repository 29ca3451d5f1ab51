// A schema that was loaded at run time has a host: the library that loaded it. Input to the C API's
// validators goes through the host, which can so time them and hand them generated code.
#pragma once

#include <string_view>

namespace hedge {

class Validator;

// Threads share it.
class SchemaHost {
 public:
  // Before the validator's first document.
  virtual void attach(Validator& validator) = 0;
  // In place of validator.reader().feed(bytes).
  virtual void feed(Validator& validator, std::string_view bytes) = 0;

 protected:
  ~SchemaHost() = default;
};

}  // namespace hedge
