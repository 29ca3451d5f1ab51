// usage: validate_with_xerces SCHEMA DOCUMENT...    With an empty SCHEMA, each DOCTYPE names a DTD.
#include <memory>
#include <xercesc/sax2/SAX2XMLReader.hpp>
#include <xercesc/sax2/XMLReaderFactory.hpp>
#include <xercesc/util/PlatformUtils.hpp>
#include <xercesc/util/XMLUni.hpp>
#include <xercesc/validators/common/Grammar.hpp>

using xercesc::XMLUni;

int main(int argc, char** argv) {
  if (argc < 2) return 2;
  xercesc::XMLPlatformUtils::Initialize();
  const std::unique_ptr<xercesc::SAX2XMLReader> reader(
      xercesc::XMLReaderFactory::createXMLReader());
  const bool has_schema = argv[1][0] != '\0';
  // The scanners that know one language are faster than the general one.
  const XMLCh* scanner = has_schema ? XMLUni::fgSGXMLScanner : XMLUni::fgDGXMLScanner;
  reader->setProperty(XMLUni::fgXercesScannerName, const_cast<XMLCh*>(scanner));
  reader->setFeature(XMLUni::fgSAX2CoreValidation, true);
  reader->setFeature(XMLUni::fgXercesDynamic, false);
  reader->setFeature(XMLUni::fgXercesSchema, has_schema);
  reader->setFeature(XMLUni::fgXercesLoadSchema, false);
  reader->setFeature(XMLUni::fgXercesUseCachedGrammarInParse, has_schema);
  if (has_schema && !reader->loadGrammar(argv[1], xercesc::Grammar::SchemaGrammarType, true)) {
    return 2;
  }
  for (int i = 2; i < argc; ++i) {
    reader->parse(argv[i]);
    if (reader->getErrorCount() != 0) return 1;
  }
}
