// usage: parse_with_pugixml DOCUMENT...
#include <pugixml.hpp>

int main(int argc, char** argv) {
  pugi::xml_document document;
  for (int i = 1; i < argc; ++i) {
    if (!document.load_file(argv[i])) return 1;
  }
}
