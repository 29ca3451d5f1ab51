// Makes a failing case small, by taking away whatever it still fails without.
#pragma once

#include <functional>

#include "test/unit/properties/model.h"

namespace hedge::properties {

// Each changes its first argument in place, asks `fails` about it, and returns whether it shrank.
bool shrink(Node& root, const std::function<bool()>& fails);
bool shrink(Model& model, const std::function<bool()>& fails);

}  // namespace hedge::properties
