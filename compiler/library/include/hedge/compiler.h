/* Loads a schema while the program runs. Link with libhedgec, which also has all of
 * <hedge/hedge.h>.
 *
 * A loaded schema is used like one that hedgec has compiled, and threads may share it. A loader
 * belongs to one thread at a time. The library never prints, and never ends the program.
 */
#ifndef HEDGE_COMPILER_H
#define HEDGE_COMPILER_H

#include <hedge/hedge.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct hedge_loader hedge_loader;

/* Returns NULL if memory runs out. Schemas may outlive their loader. */
HEDGE_API hedge_loader* hedge_loader_new(void);
HEDGE_API void hedge_loader_free(hedge_loader* loader);

/* Settings, for all later loads. Strings are copied. If memory runs out for that, the loads fail.
 */

/* OASIS catalogs are asked in the order in which they were added, and then the system's. */
HEDGE_API void hedge_loader_add_catalog(hedge_loader* loader, const char* path);
/* Whether XML_CATALOG_FILES and /etc/xml/catalog are used. By default they are. */
HEDGE_API void hedge_loader_set_system_catalogs(hedge_loader* loader, int is_on);
/* RELAX NG's checks of IDs, which are on by default. */
HEDGE_API void hedge_loader_set_id_checks(hedge_loader* loader, int is_on);
/* Lets a pattern escape any punctuation, as Java does. */
HEDGE_API void hedge_loader_set_java_escapes(hedge_loader* loader, int is_on);
/* How deep a schema's elements, patterns and files may nest. 0 is the default. */
HEDGE_API void hedge_loader_set_max_nesting(hedge_loader* loader, uint32_t limit);

/* The phase of Schematron rule sets: an id, "#ALL", or NULL for each one's own default. */
HEDGE_API void hedge_loader_set_phase(hedge_loader* loader, const char* phase);
/* A string in place of the rule sets' variable of this name. */
HEDGE_API void hedge_loader_add_param(hedge_loader* loader, const char* name, const char* value);
/* Leaves out the rules that a grammar embeds. */
HEDGE_API void hedge_loader_set_no_rules(hedge_loader* loader, int is_on);

typedef enum hedge_xsd_version {
  HEDGE_XSD_AUTO =
      0, /* the default: 1.1 if the schema asks for it, or has something only 1.1 has */
  HEDGE_XSD_1_0 = 1,
  HEDGE_XSD_1_1 = 2
} hedge_xsd_version;

HEDGE_API void hedge_loader_set_xsd_version(hedge_loader* loader, hedge_xsd_version version);

typedef enum hedge_engine {
  /* The default. Validation starts on the tables. Once that has taken long enough for generated
   * code to pay, a thread of the library generates it, and validators move to it as they run. */
  HEDGE_ENGINE_AUTO = 0,
  HEDGE_ENGINE_NATIVE =
      1, /* the load generates code for the whole schema, or warns that it cannot */
  HEDGE_ENGINE_TABLES = 2 /* no code is generated, and LLVM is never loaded */
} hedge_engine;

HEDGE_API void hedge_loader_set_engine(hedge_loader* loader, hedge_engine engine);

/* Supplies a schema's files from memory. `location` is a path or a URL: one that was given to
 * hedge_schema_load, or a reference in a file, resolved against that file's location.
 *
 * Return 1 and set the bytes, which must last until the next call or the end of the load. Or return
 * 0 to leave the file to the catalogs and the file system. It is called on a thread of the library,
 * while the loading thread waits, and may be asked about a location more than once. */
typedef int (*hedge_resolver)(void* user, const char* location, const void** bytes, size_t* size);

/* NULL removes it. */
HEDGE_API void hedge_loader_set_resolver(hedge_loader* loader, hedge_resolver resolver, void* user);

/* The files form one schema, as with `hedgec compile`. Returns NULL if that fails, and the loader
 * then has at least one error. */
HEDGE_API hedge_schema* hedge_schema_load(hedge_loader* loader, const char* const* files,
                                          size_t count);
/* For a schema from hedge_schema_load or hedge_schema_restore, after its validators have been
 * freed. It waits if code is being generated for the schema. */
HEDGE_API void hedge_schema_free(hedge_schema* schema);

/* What the last load had to say, until the next. `file`, `line` and `column` are the place in the
 * schema. The verdict is HEDGE_VALID, HEDGE_BAD_SCHEMA, HEDGE_LIMIT, or HEDGE_UNREADABLE for a
 * catalog that cannot be read or files that do not form one schema. */
HEDGE_API hedge_verdict hedge_loader_verdict(const hedge_loader* loader);
HEDGE_API size_t hedge_loader_error_count(const hedge_loader* loader);
HEDGE_API const hedge_error* hedge_loader_error_at(const hedge_loader* loader, size_t index);
HEDGE_API size_t hedge_loader_warning_count(const hedge_loader* loader);
HEDGE_API const hedge_error* hedge_loader_warning_at(const hedge_loader* loader, size_t index);

/* A schema as bytes, from which another process makes it again without its files. Returns how many
 * bytes that takes, and writes them only if `size` is enough. */
HEDGE_API size_t hedge_schema_save(const hedge_schema* schema, void* buffer, size_t size);
/* Bytes that are damaged, or from another release, are an error. They are not proof against
 * forgery: trust them as you would a program. The loader gives the engine, and catalogs for
 * documents. */
HEDGE_API hedge_schema* hedge_schema_restore(hedge_loader* loader, const void* bytes, size_t size);

/* Whether the schema has generated code yet. */
HEDGE_API int hedge_schema_has_code(const hedge_schema* schema);

/* An error as the JSON object that `hedgec validate --format=json` has for it. Like snprintf, it
 * returns the size of the whole text, and writes as much as fits before a terminating zero. */
HEDGE_API size_t hedge_error_to_json(const hedge_error* error, char* buffer, size_t size);

/* The release, such as "0.1.0". */
HEDGE_API const char* hedge_version(void);

#ifdef __cplusplus
}
#endif

#endif
