/* The parts of behaviour.test. The argument names the one to run. */
#include <hedge/compiler.h>
#include <malloc.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define CHECK(condition) ((condition) ? (void)0 : fail(#condition, __LINE__))
#define COUNT(array) (sizeof(array) / sizeof *(array))

static void fail(const char* condition, int line) {
  fprintf(stderr, "line %d: %s\n", line, condition);
  _exit(1);
}

static const char* const files[][2] = {
    {"list.rnc", "element list { element item { xsd:int }* }"},
    {"bad.rnc", "element list {\n nothing }"},
    {"http://example.org/a/list.dtd", "<!ENTITY % m SYSTEM '../m.ent'>%m;"},
    {"http://example.org/m.ent", "<!ELEMENT list (item*)><!ELEMENT item (#PCDATA)>"},
    {"a/list.dtd", "<!ENTITY % m SYSTEM 'm.ent'>%m;"},
    {"a/m.ent", "<!ENTITY % m2 SYSTEM 'http://example.org/m.ent'>%m2;"},
};
static const char good[] = "<list><item>1</item></list>";
static const char bad[] = "<list><other/></list>";

static int resolve(void* user, const char* location, const void** bytes, size_t* size) {
  (void)user;
  for (size_t i = 0; i < COUNT(files); i++) {
    if (strcmp(files[i][0], location) != 0) continue;
    *bytes = files[i][1];
    *size = strlen(files[i][1]);
    return 1;
  }
  return 0;
}

static hedge_loader* new_loader(hedge_engine engine) {
  hedge_loader* loader = hedge_loader_new();
  hedge_loader_set_resolver(loader, resolve, NULL);
  hedge_loader_set_engine(loader, engine);
  return loader;
}

static hedge_schema* load(const char* file, hedge_engine engine) {
  hedge_loader* loader = new_loader(engine);
  hedge_schema* schema = hedge_schema_load(loader, &file, 1);
  CHECK((schema == NULL) == (hedge_loader_error_count(loader) > 0));
  hedge_loader_free(loader);
  return schema;
}

static hedge_verdict judge(const hedge_schema* schema, const char* document) {
  hedge_validator* validator = hedge_validator_new(schema, NULL);
  hedge_feed(validator, document, strlen(document));
  const hedge_verdict verdict = hedge_finish(validator);
  hedge_validator_free(validator);
  return verdict;
}

static void check_list(const hedge_schema* schema) {
  CHECK(schema != NULL && judge(schema, good) == HEDGE_VALID &&
        judge(schema, bad) == HEDGE_INVALID);
}

static void* load_several(void* shared) {
  for (int round = 0; round < 3; round++) {
    hedge_schema* own = load("order.xsd", HEDGE_ENGINE_AUTO);
    CHECK(own != NULL && judge(own, good) == HEDGE_INVALID);
    CHECK(load("bad.rnc", HEDGE_ENGINE_AUTO) == NULL);
    check_list(shared);
    hedge_schema_free(own);
  }
  return NULL;
}

static void threads(void) {
  hedge_schema* shared = load("list.rnc", HEDGE_ENGINE_AUTO);
  pthread_t started[8];
  for (size_t i = 0; i < COUNT(started); i++)
    pthread_create(&started[i], NULL, load_several, shared);
  for (size_t i = 0; i < COUNT(started); i++) pthread_join(started[i], NULL);
  hedge_schema_free(shared);
}

static void errors(void) {
  hedge_loader* loader = new_loader(HEDGE_ENGINE_AUTO);
  const char* names[] = {"bad.rnc", "order.xsd"};
  CHECK(!hedge_schema_load(loader, names, 1) && hedge_loader_verdict(loader) == HEDGE_BAD_SCHEMA);
  const hedge_error* error = hedge_loader_error_at(loader, 0);
  CHECK(strcmp(error->file, "bad.rnc") == 0 && error->line == 2);
  char json[12];
  CHECK(hedge_error_to_json(error, json, sizeof json) > 50 && strcmp(json, "{\"line\":2,\"") == 0);

  CHECK(!hedge_schema_load(loader, names, 0) && hedge_loader_error_count(loader) == 1);
  hedge_loader_set_max_nesting(loader, 2);
  CHECK(!hedge_schema_load(loader, names + 1, 1) && hedge_loader_verdict(loader) == HEDGE_LIMIT);
  CHECK(strstr(hedge_loader_error_at(loader, 0)->message, "hedge_loader_set_max_nesting"));
  hedge_loader_add_catalog(loader, "absent.xml");
  CHECK(!hedge_schema_load(loader, names, 1) && hedge_loader_verdict(loader) == HEDGE_UNREADABLE);
  hedge_loader_free(loader);
}

static void saving(void) {
  hedge_schema* first = load("list.rnc", HEDGE_ENGINE_AUTO);
  const size_t size = hedge_schema_save(first, NULL, 0);
  char* bytes = malloc(size);
  CHECK(hedge_schema_save(first, bytes, size) == size);
  hedge_schema_free(first);
  hedge_loader* loader = hedge_loader_new();
  hedge_schema* second = hedge_schema_restore(loader, bytes, size);
  check_list(second);
  CHECK(!hedge_schema_restore(loader, bytes, size - 1) && !hedge_schema_restore(loader, bytes, 3));
  bytes[size / 2] ^= 1;
  CHECK(!hedge_schema_restore(loader, bytes, size));
  hedge_schema_free(second);
  hedge_loader_free(loader);
  free(bytes);
}

static void modules(void) {
  const char* names[] = {"http://example.org/a/list.dtd", "a/list.dtd"};
  for (size_t i = 0; i < COUNT(names); i++) {
    hedge_schema* schema = load(names[i], HEDGE_ENGINE_AUTO);
    check_list(schema);
    hedge_schema_free(schema);
  }
}

static size_t resident_pages(void) {
  size_t pages = 0;
  FILE* file = fopen("/proc/self/statm", "r");
  CHECK(fscanf(file, "%*s %zu", &pages) == 1);
  fclose(file);
  return pages;
}

static void memory(void) {
  size_t heap = 0, pages = 0;
  for (int round = 0; round < 1100; round++) {
    if (round == 100) {
      heap = mallinfo2().uordblks;
      pages = resident_pages();
    }
    hedge_schema* schema = load(round % 2 ? "order.xsd" : "list.rnc", HEDGE_ENGINE_AUTO);
    CHECK(judge(schema, bad) == HEDGE_INVALID);
    hedge_schema_free(schema);
  }
  /* malloc's own caches may still fill. One block a load, of the least size, would show. */
  CHECK(mallinfo2().uordblks < heap + 30000);
  CHECK(resident_pages() < pages + 250);
}

static void feed_items(hedge_validator* validator) {
  static char items[14 * 4000];
  for (size_t i = 0; i < sizeof items; i += 14) memcpy(items + i, "<item>1</item>", 14);
  CHECK(hedge_feed(validator, items, sizeof items) == HEDGE_VALID);
}

static int is_generating(void) {
  FILE* file = fopen("/proc/self/status", "r");
  int count = 1;
  for (char line[256]; fgets(line, sizeof line, file);) sscanf(line, "Threads: %d", &count);
  fclose(file);
  return count > 1;
}

static hedge_validator* validate_until_generating(const hedge_schema* schema) {
  hedge_validator* validator = hedge_validator_new(schema, NULL);
  hedge_feed(validator, "<list>", 6);
  for (int round = 0; !is_generating() && !hedge_schema_has_code(schema); round++) {
    CHECK(round < 100000);
    feed_items(validator);
  }
  return validator;
}

/* One document moves to generated code on its way. A child that is forked meanwhile is whole. */
static void code(void) {
  hedge_schema* schema = load("list.rnc", HEDGE_ENGINE_AUTO);
  CHECK(!hedge_schema_has_code(schema));
  hedge_validator* validator = validate_until_generating(schema);
  if (fork() == 0) {
    check_list(schema);
    hedge_validator_free(validator);
    hedge_schema_free(schema);
    schema = load("list.rnc", HEDGE_ENGINE_NATIVE);
    check_list(schema);
    exit(!hedge_schema_has_code(schema));
  }
  int status = 1;
  CHECK(wait(&status) > 0 && status == 0);
  while (is_generating()) usleep(10000);
  CHECK(hedge_schema_has_code(schema));
  feed_items(validator);
  hedge_feed(validator, "<item>x</item></list>", 21);
  CHECK(hedge_finish(validator) == HEDGE_INVALID && hedge_error_count(validator) == 1);
  hedge_validator_free(validator);
  hedge_schema_free(schema);
}

static void exit_while_generating(void) {
  validate_until_generating(load("list.rnc", HEDGE_ENGINE_AUTO));
  usleep(50000);
  exit(0);
}

static void no_generator(void) {
  hedge_loader* loader = new_loader(HEDGE_ENGINE_NATIVE);
  hedge_schema* schema = hedge_schema_load(loader, &files[0][0], 1);
  check_list(schema);
  CHECK(!hedge_schema_has_code(schema) && hedge_loader_warning_count(loader) == 1);
}

int main(int argc, char** argv) {
  static const struct {
    const char* name;
    void (*run)(void);
  } parts[] = {{"threads", threads},
               {"errors", errors},
               {"saving", saving},
               {"modules", modules},
               {"memory", memory},
               {"code", code},
               {"exit", exit_while_generating},
               {"no-generator", no_generator}};
  for (size_t i = 0; argc == 2 && i < COUNT(parts); i++) {
    if (strcmp(parts[i].name, argv[1]) != 0) continue;
    parts[i].run();
    return 0;
  }
  return 2;
}
