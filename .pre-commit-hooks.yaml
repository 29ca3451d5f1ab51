# Hooks for pre-commit (https://pre-commit.com). They run the hedgec that is installed.
# docs/input.md shows how to use them.
- id: hedgec-validate
  name: Validate XML
  description: Validates XML files against the schema that `args` gives, or that each file names.
  entry: hedgec validate
  language: system
  types: [xml]
  # One process compiles the schema once, and uses all cores itself.
  require_serial: true
- id: hedgec-well-formed
  name: Check that XML is well-formed
  description: Checks that XML files are well-formed, without a schema.
  entry: hedgec validate --well-formed
  language: system
  types: [xml]
  require_serial: true
