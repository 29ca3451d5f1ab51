#include <fstream>
#include <hedge/hedge.hpp>
#include <iostream>

#include "order.h"

struct ItemCounter : hedge::Listener {
  int items = 0;
  void start(const hedge::Element& element) override {
    if (element.local() == "item") ++items;
  }
};

int main(int argc, char** argv) {
  hedge::Validator validator(order_schema);
  for (int i = 1; i < argc; ++i) {
    ItemCounter counter;
    validator.set_listener(&counter);
    std::ifstream file(argv[i], std::ios::binary);
    const hedge::Verdict verdict = validator.validate(file);
    std::cout << argv[i] << ": " << verdict << ", " << counter.items << " items\n";
    for (const hedge::Error& error : validator.errors()) {
      std::cout << "  " << error.path << ": " << error.message << "\n";
    }
  }
}
