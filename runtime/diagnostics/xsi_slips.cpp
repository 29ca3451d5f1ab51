#include "runtime/diagnostics/xsi_slips.h"

#include "runtime/support/characters.h"
#include "runtime/support/spelling.h"

namespace hedge {

bool write_xsi_slip(Message& message, const QualifiedName& name) {
  static constexpr std::string_view locals[] = {"schemaLocation", "noNamespaceSchemaLocation",
                                                "type", "nil"};
  const std::string_view meant = closest_spelling(name.local, locals);
  if (meant.empty()) return false;
  if (name.uri == xsi_namespace) {
    if (meant != name.local) message << "; did you mean " << Quoted{meant} << "?";
    return meant != name.local;
  }
  // Many vocabularies have a `type` of their own.
  const bool is_meant_as_xsi = name.prefix == "xsi" || name.local.ends_with("chemaLocation") ||
                               name.uri.find("XMLSchema") != std::string_view::npos;
  if (meant != name.local || !is_meant_as_xsi) return false;
  if (name.uri.empty()) {
    message << ": it is in no namespace, and should be in ";
  } else {
    message << ": its namespace is " << Quoted{name.uri} << ", and should be ";
  }
  message << Quoted{xsi_namespace};
  return true;
}

}  // namespace hedge
