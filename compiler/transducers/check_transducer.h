// `hedgec check --from --to` for a transducer on terms.
#pragma once

#include "compiler/analysis/documents/document_validator.h"
#include "compiler/terms/devices.h"
#include "compiler/transducers/migration_report.h"

namespace hedge::compiler::terms {

MigrationReport check_transducer(const Transducer& transducer, SchemaView from, SchemaView to,
                                 const MigrationOptions& options);

}  // namespace hedge::compiler::terms
