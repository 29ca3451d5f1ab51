// The input is a document and the one file that it may name. The reader must say the same of it
// however it is cut, wherever the window ends, and whether or not its DTD is already known.
#include "test/fuzz/fuzzer.h"
#include "test/unit/reader/transcript.h"

namespace hedge::fuzz {
namespace {

class OneFile final : public EntityResolver {
 public:
  explicit OneFile(std::string_view bytes) : file_(bytes) {}

  bool resolve(std::string_view, std::string_view, std::string_view, Buffer<char>& path) override {
    return path.append(file_.path());
  }

 private:
  MemoryFile file_;
};

ReaderOptions choose_options(std::size_t choice) {
  switch (choice % 5) {
    case 0: return {.well_formed_only = true};
    case 1: return {.max_depth = 4, .max_attributes = 3, .max_token_size = 200};
    case 2: return {.schema_dtd = "<!ENTITY e '<a/>'><!ELEMENT a (a)><!ATTLIST a b NMTOKEN 'c'>"};
    case 3: return {.own_dtd = true};
    default: return {.external_entities = true, .own_dtd = true};
  }
}

void check_reader(std::string_view input) {
  const std::size_t choice = input.size();
  const std::string document(take_file(input));
  OneFile file(input);
  ReaderOptions options = choose_options(choice);
  options.max_expansion = 1;
  options.resolver = &file;

  Transcript transcript;
  const auto read = [&](const std::string& bytes, std::size_t chunk_size) {
    const std::string events = transcript.read(bytes, chunk_size, options);
    return events + "\n" + transcript.positions + "\n" + transcript.messages;
  };
  require_same(read(document, SIZE_MAX), read(document, 1 + choice / 5 % 9), "in chunks");
  if (choice % 16 != 0 || document.empty()) return;

  // The first chunk all but fills the window, which then moves on in the middle of the document.
  const std::string blank_line = std::string(250'000, ' ') + "\n";
  const std::string expected = read("    \n" + document, SIZE_MAX);
  if (expected.find("expansion-limit") != std::string::npos) return;
  const std::size_t cut = std::hash<std::string>()(document) % document.size();
  require_same(expected, read(blank_line + document, blank_line.size() + cut), "in two windows");
}

}  // namespace
}  // namespace hedge::fuzz

int LLVMFuzzerInitialize(int*, char***) { return 0; }

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  hedge::fuzz::check_reader({reinterpret_cast<const char*>(data), size});
  return 0;
}
