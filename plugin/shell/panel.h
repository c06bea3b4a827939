// Keeps the panel true to the settings. The worker decides how (regamut/node/panel.py), and the answer is
// kept in hidden controls, so that a saved or a new node is shown without asking.
#pragma once

#include "shell/edit.h"

namespace regamut {

void open_panel(const Node& node);
// Whether a change to it can change what the panel shows. A slider that is dragged does not wait for the
// worker.
bool shapes_panel(const Control& control);
// `edited` is what the user edited or pressed, or null for any other change.
void update_panel(const Node& node, double now, const Control* edited, Edit& edit);
// Starts First frame and Last frame at the clip's ends.
void offer_range(const Node& node, double now, Edit& edit);

}  // namespace regamut
