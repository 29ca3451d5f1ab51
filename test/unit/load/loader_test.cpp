// compiler/load as a library: many threads, no output, no change to the process. The run that is
// linked with AddressSanitizer also finds any leak.
#include <gtest/gtest.h>
#include <llvm/ADT/SmallString.h>
#include <llvm/Support/FileSystem.h>
#include <sys/resource.h>

#include <fstream>
#include <map>
#include <string>
#include <thread>
#include <vector>

#include "compiler/load/loader.h"
#include "compiler/source/uri.h"
#include "compiler/support/setting.h"

namespace hedge::compiler {
namespace {

std::string xsd_with(const std::string& content) {
  return "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema'>\n" + content + "</xs:schema>";
}

hedge_verdict verdict_of(const CompiledSchema& schema, std::string_view document) {
  hedge_validator* const validator = hedge_validator_new(&schema.tables(), nullptr);
  hedge_feed(validator, document.data(), document.size());
  const hedge_verdict verdict = hedge_finish(validator);
  hedge_validator_free(validator);
  return verdict;
}

// Each of its good schemas accepts <r><a/></r> and rejects <r><b/></r>.
class LoaderTest : public testing::Test {
 protected:
  void SetUp() override {
    ASSERT_FALSE(llvm::sys::fs::createUniqueDirectory("hedgec-test", folder_));
    write("part.xsd", xsd_with("<xs:element name='a'/>"));
    write("s.xsd", xsd_with("<xs:include schemaLocation='http://example.org/part.xsd'/>"
                            "<xs:element name='r'><xs:complexType><xs:sequence>"
                            "<xs:element ref='a'/></xs:sequence></xs:complexType></xs:element>"));
    write("catalog.xml",
          "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>"
          "<uri name='http://example.org/part.xsd' uri='part.xsd'/></catalog>");
    write("s.rnc", "element r { element a { empty } }");
    write("s.dtd", "<!ELEMENT r (a)><!ELEMENT a EMPTY>");
    write("bad.xsd", xsd_with("<xs:element name='r' type='absent'/>"));
  }
  void TearDown() override { EXPECT_FALSE(llvm::sys::fs::remove_directories(folder_)); }

  std::string path(const std::string& name) const { return std::string(folder_) + "/" + name; }
  void write(const std::string& name, const std::string& text) const {
    std::ofstream(path(name)) << text;
  }
  llvm::Expected<std::shared_ptr<CompiledSchema>> compile(const Loader& loader,
                                                          const std::string& name) const {
    const std::string file = path(name);
    return loader.compile({&file, 1});
  }

  void load_each_schema(const Loader& loader) const {
    for (const char* name : {"s.xsd", "s.rnc", "s.dtd"}) {
      auto schema = compile(loader, name);
      ASSERT_TRUE(static_cast<bool>(schema)) << llvm::toString(schema.takeError());
      EXPECT_EQ(verdict_of(**schema, "<r><a/></r>"), HEDGE_VALID) << name;
      EXPECT_EQ(verdict_of(**schema, "<r><b/></r>"), HEDGE_INVALID) << name;
    }
    const LoadError error = LoadError::of(compile(loader, "bad.xsd").takeError());
    EXPECT_EQ(error.cause, LoadError::Cause::bad_schema);
    ASSERT_FALSE(error.notices.empty());
    EXPECT_EQ(error.notices[0].file, path("bad.xsd"));
    EXPECT_EQ(error.notices[0].line, 2U);
  }

 private:
  llvm::SmallString<128> folder_;
};

TEST_F(LoaderTest, EightThreadsShareOneLoaderInSilence) {
  std::vector<Notice> reported;
  LoaderSetup setup;
  setup.catalogs.optional = {path("absent.xml"), path("catalog.xml")};
  setup.cache = Cache(path("cache"), "this build", 0);
  setup.sink = [&](std::span<const Notice> notices) {
    reported.insert(reported.end(), notices.begin(), notices.end());
  };
  const Loader loader = llvm::cantFail(Loader::create(std::move(setup)));
  rlimit before;
  ASSERT_EQ(::getrlimit(RLIMIT_STACK, &before), 0);

  testing::internal::CaptureStdout();
  testing::internal::CaptureStderr();
  std::vector<std::thread> threads(8);
  for (std::thread& thread : threads) {
    // The second round finds the schemas in the cache.
    thread = std::thread([&] {
      load_each_schema(loader);
      load_each_schema(loader);
    });
  }
  for (std::thread& thread : threads) thread.join();
  const std::string errors = testing::internal::GetCapturedStderr();
  EXPECT_EQ(testing::internal::GetCapturedStdout() + errors, "");

  ASSERT_EQ(reported.size(), 1U);
  EXPECT_NE(reported[0].message.find("absent.xml"), std::string::npos);
  rlimit after;
  ASSERT_EQ(::getrlimit(RLIMIT_STACK, &after), 0);
  EXPECT_EQ(after.rlim_cur, before.rlim_cur);
}

TEST_F(LoaderTest, TheSystemsCatalogYieldsToAFileThatIsThere) {
  write("system.xml",
        "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>"
        "<public publicId='-//R' uri='installed.dtd'/></catalog>");
  const std::string document = path("d.xml");
  const auto system = llvm::cantFail(Catalogs::open({.system = path("system.xml")}, {}));
  EXPECT_EQ(system->resolve({"-//R", "s.dtd", document}), std::nullopt);
  EXPECT_EQ(system->resolve({"-//R", "absent.dtd", document}), path("installed.dtd"));
  const auto own = llvm::cantFail(Catalogs::open({.required = {path("system.xml")}}, {}));
  EXPECT_EQ(own->resolve({"-//R", "s.dtd", document}), path("installed.dtd"));
}

TEST_F(LoaderTest, ALimitNamesItsSetting) {
  LoaderSetup setup;
  setup.options.max_nesting = 2;
  const Loader loader = llvm::cantFail(Loader::create(std::move(setup)));
  const LoadError error = LoadError::of(compile(loader, "s.xsd").takeError());
  EXPECT_EQ(error.cause, LoadError::Cause::limit);
  const auto spell = [](std::string_view name) { return "set_" + std::string(name); };
  const std::string message = spell_settings(error.notices.at(0).message, spell);
  EXPECT_TRUE(message.ends_with("; set_max_nesting raises the limit")) << message;
}

TEST_F(LoaderTest, WithoutAGeneratorTheTablesStillWork) {
  const Loader loader = llvm::cantFail(Loader::create({}));
  const auto schema = llvm::cantFail(compile(loader, "s.dtd"));
  EXPECT_EQ(LoadError::of(schema->generate_code()).cause, LoadError::Cause::unavailable);
  EXPECT_EQ(verdict_of(*schema, "<r><a/></r>"), HEDGE_VALID);
}

TEST(Loader, FilesInMemoryFindEachOther) {
  const std::map<std::string, std::string> files = {
      {"http://example.org/v1/s.xsd", xsd_with("<xs:include schemaLocation='../part.xsd'/>")},
      {"http://example.org/part.xsd", xsd_with("<xs:element name='r' type='xs:int'/>")}};
  LoaderSetup setup;
  setup.fetch = [&](const std::string& url) {
    return files.contains(url) ? std::optional(files.at(url)) : std::nullopt;
  };
  const Loader loader = llvm::cantFail(Loader::create(std::move(setup)));
  const std::string url = "http://example.org/v1/s.xsd";
  const auto schema = llvm::cantFail(loader.compile({&url, 1}));
  EXPECT_EQ(verdict_of(*schema, "<r>1</r>"), HEDGE_VALID);
  EXPECT_EQ(verdict_of(*schema, "<r>one</r>"), HEDGE_INVALID);
}

TEST(Uri, ABaseIsAppliedAsRfc3986Says) {
  const std::string_view cases[][3] = {
      {"x", "http://host/a/b?q=1/2", "http://host/a/x"},
      {"../x?y/../z#f", "http://host/a/b/c", "http://host/a/x?y/../z#f"},
      {"/x", "http://host/a/b", "http://host/x"},
      {"x", "http://host", "http://host/x"},
      {"//other/x", "http://host/a", "http://other/x"},
      {"", "http://host/a?q#f", "http://host/a?q"},
      {"?r", "http://host/a?q", "http://host/a?r"},
      {"urn:x", "http://host/a", "urn:x"},
      // A relative base gives a relative result.
      {"../../x", "a/", "../x"},
      {"..", "../", "../../"},
      {"..", "a/", "./"},
      {"../v1:2/x", "a/", "./v1:2/x"},
  };
  for (const auto& [reference, base, expected] : cases) {
    EXPECT_EQ(apply_base(reference, base), expected) << reference << " under " << base;
  }
}

}  // namespace
}  // namespace hedge::compiler
