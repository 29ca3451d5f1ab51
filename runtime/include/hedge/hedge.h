/* Validates XML against a schema that hedgec has compiled.
 *
 * A schema is constant and may be shared between threads. A validator belongs to one thread, and
 * reads one document at a time, in chunks that may be cut anywhere.
 */
#ifndef HEDGE_HEDGE_H
#define HEDGE_HEDGE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define HEDGE_API __attribute__((visibility("default")))

typedef struct hedge_schema hedge_schema;
typedef struct hedge_validator hedge_validator;

typedef enum hedge_verdict {
  HEDGE_VALID = 0,
  HEDGE_INVALID = 1,
  HEDGE_MALFORMED = 2,
  HEDGE_UNREADABLE = 3, /* a file that the document needs could not be read */
  HEDGE_BAD_SCHEMA = 4,
  HEDGE_LIMIT = 5
} hedge_verdict;

/* Start from HEDGE_OPTIONS_INIT. A field that is zero has its default, and later releases add
 * fields only at the end. */
typedef struct hedge_options {
  size_t size;               /* sizeof(hedge_options) */
  const char* root;          /* the root's name: "local" or "{uri}local", or several with spaces */
  uint64_t max_errors;       /* errors kept for a document */
  uint64_t max_depth;        /* elements open at once */
  uint64_t max_attributes;   /* in one tag */
  uint64_t max_token_size;   /* bytes of a tag, a declaration, or a value that is held whole */
  uint64_t max_expansion;    /* bytes that entities may produce for each byte of the document */
  uint64_t max_alternatives; /* ways of reading one element's children that are open at once */
  int external_entities;     /* read external entities and the external DTD, from local files */
  int tables_only;           /* do not run generated code */
  uint64_t max_rule_steps;   /* that rules and assertions may take on one document */
  uint64_t max_rule_memory;  /* bytes of their tree, and again of the values that they compute */
  int fail_on_warning;       /* every finding of a rule is an error */
} hedge_options;

#define HEDGE_OPTIONS_INIT {sizeof(hedge_options), NULL, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0}

/* A diagnostic or a property of a Schematron assertion. */
typedef struct hedge_note {
  const char *id, *text, *language, *role, *scheme;
} hedge_note;

/* What Schematron adds to an error. A string is "" where the rule set does not have it. */
typedef struct hedge_finding {
  const char *rule, *flag, *role, *see, *test; /* of the assertion; `rule` is its id */
  const char* location; /* of its subject, as XPath: "/Q{uri}order[1]/Q{uri}item[2]/@sku" */
  const char* document; /* the file that it is in, if that is not the document itself */
  const char *context, *context_id;   /* of the rule that holds the assertion */
  const char *pattern, *pattern_name; /* the pattern's id and title */
  const hedge_note *diagnostics, *properties;
  size_t diagnostic_count, property_count;
} hedge_finding;

#define HEDGE_NO_OFFSET UINT64_MAX

/* Strings are UTF-8, never NULL, and last until the validator is fed again, reset or freed. Later
 * releases add fields only at the end. */
typedef struct hedge_error {
  uint64_t line, column; /* from 1, columns in characters; 0 if the error has no place */
  const char* path;      /* "/order/item[2]/price" */
  const char* code;      /* "unexpected-element" */
  const char* message;
  const char* const* expected; /* the names or values that would have been right */
  size_t expected_count;
  uint64_t related_line, related_column; /* a second place in the document, or 0 */
  const char* schema_file;               /* where the rule is declared, or "" */
  uint64_t schema_line, schema_column;
  const char* excerpt;     /* the source line or a window of it, safe for a terminal, or "" */
  uint64_t excerpt_column; /* the character of the excerpt at which the error is, from 1 */
  /* The region that the error is about starts at `line` and `column`, and ends before these. */
  uint64_t end_line, end_column;
  /* The same region in bytes, from 0, or HEDGE_NO_OFFSET. They are the bytes that were fed if those
   * are XML 1.0 in UTF-8, and otherwise those of the text as UTF-8. */
  uint64_t offset, end_offset;
  const char *file, *related_file; /* the included file that each place is in, or "" */
  const char* value;               /* the start of the text that was refused, or "" */
  const hedge_finding* finding;    /* NULL unless the error comes from a Schematron rule */
} hedge_error;

typedef struct hedge_attribute {
  const char *uri, *local, *value; /* not terminated */
  size_t uri_size, local_size, value_size;
} hedge_attribute;

typedef struct hedge_element {
  const char *uri, *local; /* not terminated */
  size_t uri_size, local_size;
  const hedge_attribute* attributes;
  size_t attribute_count;
} hedge_element;

/* Any may be NULL. Their arguments last for the call, and one text may come in several pieces. */
typedef struct hedge_callbacks {
  void (*start)(void* user, const hedge_element* element);
  void (*text)(void* user, const char* text, size_t size);
  void (*end)(void* user);
} hedge_callbacks;

/* NULL options are the defaults; a NULL schema checks well-formedness alone. Returns NULL when
 * memory runs out or the schema is from an incompatible release. */
HEDGE_API hedge_validator* hedge_validator_new(const hedge_schema* schema,
                                               const hedge_options* options);
HEDGE_API void hedge_validator_free(hedge_validator* validator);

/* Returns the verdict so far. Once that is worse than HEDGE_INVALID, further input is ignored. */
HEDGE_API hedge_verdict hedge_feed(hedge_validator* validator, const void* bytes, size_t size);
HEDGE_API hedge_verdict hedge_finish(hedge_validator* validator);
/* Makes the validator ready for another document. Options and callbacks stay. */
HEDGE_API void hedge_reset(hedge_validator* validator);

/* The file that this document's relative references start from. Returns 0 if memory runs out. */
HEDGE_API int hedge_set_base(hedge_validator* validator, const char* path);
HEDGE_API void hedge_set_callbacks(hedge_validator* validator, const hedge_callbacks* callbacks,
                                   void* user);

/* hedge_error_at and hedge_warning_at return NULL past the end. */
HEDGE_API size_t hedge_error_count(const hedge_validator* validator);
HEDGE_API const hedge_error* hedge_error_at(const hedge_validator* validator, size_t index);
HEDGE_API size_t hedge_warning_count(const hedge_validator* validator);
HEDGE_API const hedge_error* hedge_warning_at(const hedge_validator* validator, size_t index);

/* "valid", "invalid", "malformed", "unreadable", "bad-schema" or "limit". */
HEDGE_API const char* hedge_verdict_name(hedge_verdict verdict);

#ifdef __cplusplus
}
#endif

#endif
