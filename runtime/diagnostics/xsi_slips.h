// Attributes that were most likely meant to be XSD's own, such as xsi:schemaLocation, and are not.
#pragma once

#include "runtime/reader/events.h"
#include "runtime/support/message.h"

namespace hedge {

// Adds what is wrong with the name. False, and adds nothing, if it is right or is not like one.
bool write_xsi_slip(Message& message, const QualifiedName& name);

}  // namespace hedge
