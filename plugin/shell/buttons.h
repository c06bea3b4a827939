// "Analyse shot", "Clear" and "Export LUT". They return what the user must be told.
#pragma once

#include "shell/edit.h"

namespace regamut {

std::string analyse_shot(const Node& node, double now, Edit& edit);
void clear_analysis(Edit& edit);
std::string export_lut(const Node& node, double now);

}  // namespace regamut
