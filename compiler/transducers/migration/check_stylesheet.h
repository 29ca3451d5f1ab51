// `hedgec check --from --to` for XSLT. docs/migrations.md has the fragment and the method.
// Tests: test/migrations.
#pragma once

#include "compiler/analysis/documents/document_validator.h"
#include "compiler/frontend/xslt/transformer.h"
#include "compiler/transducers/migration_report.h"

namespace hedge::compiler::migration {

// `transformer` runs the stylesheet, whose files are `sources`.
MigrationReport check_stylesheet(const Sources& sources, const xslt::Stylesheet& stylesheet,
                                 xslt::Transformer& transformer, SchemaView from, SchemaView to,
                                 const MigrationOptions& options);

}  // namespace hedge::compiler::migration
