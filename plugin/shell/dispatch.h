// Gives jobs from any thread and any instance to the application's one worker, in turn.
#pragma once

#include "shell/worker.h"

namespace regamut {

enum class OnAbort : std::uint8_t { let_finish, stop_worker };

// The worker's reply. A faulty worker is replaced and the job is tried once more.
// Throws `Aborted`, or an error whose text is meant for the user.
Fields dispatch(const Job& job, OnAbort on_abort = OnAbort::let_finish);
// The next job starts a new one.
void stop_worker();

}  // namespace regamut
