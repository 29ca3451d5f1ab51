#include "python/native/schema.h"

#include <new>

#include "python/native/report.h"

namespace hedge::python {
namespace {

constexpr const char* schema_capsule = "hedgec.Schema";

constexpr std::pair<const char*, void (*)(hedge_loader*, int)> loader_switches[] = {
    {"system_catalogs", hedge_loader_set_system_catalogs},
    {"no_rules", hedge_loader_set_no_rules},
    {"id_checks", hedge_loader_set_id_checks},
    {"java_escapes", hedge_loader_set_java_escapes},
};

constexpr std::pair<const char*, int hedge_options::*> validator_switches[] = {
    {"external_entities", &hedge_options::external_entities},
    {"fail_on_warning", &hedge_options::fail_on_warning},
};

constexpr std::pair<const char*, std::uint64_t hedge_options::*> validator_limits[] = {
    {"max_errors", &hedge_options::max_errors},
    {"max_depth", &hedge_options::max_depth},
    {"max_attributes", &hedge_options::max_attributes},
    {"max_token_size", &hedge_options::max_token_size},
    {"max_expansion", &hedge_options::max_expansion},
    {"max_alternatives", &hedge_options::max_alternatives},
    {"max_rule_steps", &hedge_options::max_rule_steps},
    {"max_rule_memory", &hedge_options::max_rule_memory},
};

// The dictionary that _settings.py has checked: each value is a number or a list of bytes.
class Settings {
 public:
  explicit Settings(PyObject* dictionary) : dictionary_(dictionary) {}

  std::uint64_t number(const char* name) const {
    PyObject* const value = PyDict_GetItemString(dictionary_, name);
    return value == nullptr ? 0 : PyLong_AsUnsignedLongLong(value);
  }

  std::vector<const char*> texts(const char* name) const {
    std::vector<const char*> found;
    PyObject* const list = PyDict_GetItemString(dictionary_, name);
    for (Py_ssize_t i = 0; list != nullptr && i < PyList_Size(list); ++i) {
      char* text = nullptr;
      if (PyBytes_AsStringAndSize(PyList_GetItem(list, i), &text, nullptr) != 0) break;
      found.push_back(text);
    }
    return found;
  }

 private:
  PyObject* dictionary_;
};

void apply_settings(const Settings& settings, hedge_loader* loader, Schema& schema) {
  for (const auto& [name, set] : loader_switches) set(loader, settings.number(name) != 0);
  for (const char* path : settings.texts("catalogs")) hedge_loader_add_catalog(loader, path);
  for (const char* phase : settings.texts("phase")) hedge_loader_set_phase(loader, phase);
  const std::vector<const char*> names_and_values = settings.texts("params");
  for (std::size_t i = 0; i + 1 < names_and_values.size(); i += 2) {
    hedge_loader_add_param(loader, names_and_values[i], names_and_values[i + 1]);
  }
  hedge_loader_set_max_nesting(loader, static_cast<std::uint32_t>(settings.number("max_nesting")));
  hedge_loader_set_xsd_version(loader,
                               static_cast<hedge_xsd_version>(settings.number("xsd_version")));
  hedge_loader_set_engine(loader, static_cast<hedge_engine>(settings.number("engine")));
  for (const auto& [name, field] : validator_switches) {
    schema.options.*field = settings.number(name) != 0;
  }
  for (const auto& [name, field] : validator_limits) schema.options.*field = settings.number(name);
  for (const char* root : settings.texts("root")) {
    schema.options.root = schema.root.assign(root).c_str();
  }
}

// The function returns bytes or None. _schema.py sees to it that it raises nothing.
struct Resolver {
  static int call(void* user, const char* location, const void** bytes, std::size_t* size) {
    Resolver& resolver = *static_cast<Resolver*>(user);
    const PyGILState_STATE state = PyGILState_Ensure();
    resolver.answer = Reference(PyObject_CallFunction(resolver.function, "y", location));
    const bool has_bytes = resolver.answer && PyBytes_Check(resolver.answer.get());
    if (has_bytes) {
      *bytes = PyBytes_AsString(resolver.answer.get());
      *size = static_cast<std::size_t>(PyBytes_Size(resolver.answer.get()));
    }
    PyErr_Clear();
    PyGILState_Release(state);
    return has_bytes ? 1 : 0;
  }

  PyObject* function;
  Reference answer = {};
};

Reference capsule_for(std::unique_ptr<Schema> schema) {
  Reference capsule(PyCapsule_New(schema.get(), schema_capsule, [](PyObject* own) {
    Schema* const doomed = Schema::in(own);
    const WithoutGil unlocked;  // it may have to wait for generated code
    delete doomed;
  }));
  if (capsule) static_cast<void>(schema.release());
  return capsule;
}

}  // namespace

Schema* Schema::in(PyObject* capsule) {
  return static_cast<Schema*>(PyCapsule_GetPointer(capsule, schema_capsule));
}

Lease::Lease(Schema& schema) : schema_(schema) {
  if (schema.idle.empty()) {
    // The destructor then has room to put it back.
    schema.idle.reserve(++schema.workers);
    worker_.reset(new Worker{
        {hedge_validator_new(schema.schema.get(), &schema.options), hedge_validator_free}, {}});
    if (validator() == nullptr) throw std::bad_alloc();
  } else {
    worker_ = std::move(schema.idle.back());
    schema.idle.pop_back();
  }
}

Lease::~Lease() { schema_.idle.push_back(std::move(worker_)); }

PyObject* load(PyObject* arguments) {
  PyObject* dictionary = nullptr;
  Resolver resolver{nullptr};
  const char* saved = nullptr;
  Py_ssize_t saved_size = 0;
  if (PyArg_ParseTuple(arguments, "O!Oz#", &PyDict_Type, &dictionary, &resolver.function, &saved,
                       &saved_size) == 0) {
    return nullptr;
  }
  const std::unique_ptr<hedge_loader, void (*)(hedge_loader*)> loader(hedge_loader_new(),
                                                                      hedge_loader_free);
  if (!loader) return PyErr_NoMemory();
  auto schema = std::make_unique<Schema>();
  const Settings settings(dictionary);
  apply_settings(settings, loader.get(), *schema);
  const std::vector<const char*> files = settings.texts("files");
  if (PyErr_Occurred() != nullptr) return nullptr;
  if (resolver.function != Py_None)
    hedge_loader_set_resolver(loader.get(), Resolver::call, &resolver);

  WithoutGil unlocked;
  schema->schema.reset(
      saved != nullptr
          ? hedge_schema_restore(loader.get(), saved, static_cast<std::size_t>(saved_size))
          : hedge_schema_load(loader.get(), files.data(), files.size()));
  Report report;
  report.describe(loader.get());
  unlocked.take_back();

  const Reference said = report.to_python();
  const Reference capsule =
      schema->schema ? capsule_for(std::move(schema)) : Reference::to(Py_None);
  return said && capsule ? PyTuple_Pack(2, capsule.get(), said.get()) : nullptr;
}

PyObject* save(PyObject* arguments) {
  const Schema* const schema = Schema::in(PyTuple_GetItem(arguments, 0));
  if (schema == nullptr) return nullptr;
  const std::size_t size = hedge_schema_save(schema->schema.get(), nullptr, 0);
  PyObject* const bytes = PyBytes_FromStringAndSize(nullptr, static_cast<Py_ssize_t>(size));
  if (bytes != nullptr) hedge_schema_save(schema->schema.get(), PyBytes_AsString(bytes), size);
  return bytes;
}

PyObject* has_code(PyObject* arguments) {
  const Schema* const schema = Schema::in(PyTuple_GetItem(arguments, 0));
  return schema == nullptr ? nullptr : PyBool_FromLong(hedge_schema_has_code(schema->schema.get()));
}

}  // namespace hedge::python
