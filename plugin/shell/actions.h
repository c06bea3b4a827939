// What the node does for each of the host's actions.
#pragma once

#include "shell/node.h"

namespace regamut {

// describe.cpp. Hosts cache these answers, so they depend on nothing but the host.
void describe(const Node& node);
void describe_filter(const Node& node);
void create_instance(const Node& node);
void state_clip_preferences(const Node& node, const Properties& out);

// render.cpp
bool ask_for_whole_frame(const Node& node, const Properties& in, const Properties& out);
void render(const Node& node, const Properties& in);

// changes.cpp
bool control_changed(const Node& node, const Properties& in);

}  // namespace regamut
