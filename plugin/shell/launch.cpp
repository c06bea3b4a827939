#include "shell/launch.h"

#include <algorithm>
#include <array>

#include "os/os.h"
#include "shell/worker.h"

namespace regamut {
namespace {

// The application's Python and library paths would give the worker the wrong packages. So besides what any
// program needs, it gets only the variables that begin like these: ours, and the settings of OpenCL drivers.
constexpr std::array<std::string_view, 16> inherited_variables{
    "XDG_", "REGAMUT_", "OCL_",  "OPENCL_",  "PYOPENCL_", "POCL_",      "CUDA_", "GPU_",
    "HSA_", "HIP_",     "ROCR_", "RUSTICL_", "ZE_",       "CL_CONFIG_", "OMP_",  "OPENBLAS_"};

#ifdef _WIN32
constexpr const char* private_python = "python\\python.exe";
#else
constexpr const char* private_python = "python/bin/python3";
#endif

// The shell is Contents/<system>/Regamut.ofx.
std::string in_resources(const char* name) {
    std::string path = os::module_path();
    for (int level = 0; level < 2; ++level) path.resize(std::min(path.rfind(os::separator), path.size()));
    return path + os::separator + "Resources" + os::separator + name;
}

// `regamut plugin install` writes its interpreter on the script's first line.
std::string named_python(const std::string& script) {
    const std::string text = os::read_file(script);
    std::string python = text.compare(0, 2, "#!") == 0 ? text.substr(2, text.find_first_of("\r\n") - 2) : "";
    if (!os::is_absolute(python)) {
        throw WorkerFault("has no interpreter on the first line of " + script +
                          ", and none beside it; install the node again");
    }
    return python;
}

}  // namespace

std::vector<std::string> worker_command() {
    const std::string script = in_resources("worker.py");
    const std::string python = in_resources(private_python);
    // With -B nothing is written into the bundle, which may be shared or signed.
    if (os::is_file(python)) return {python, "-I", "-B", "-X", "utf8", script};
    return {named_python(script), "-I", "-X", "utf8", script};
}

std::vector<std::string> worker_environment() {
    std::vector<std::string> kept = os::basic_environment();
    for (const std::string& entry : os::environment()) {
        const auto begins = [&](std::string_view start) {
            return entry.compare(0, start.size(), start) == 0;
        };
        if (std::any_of(inherited_variables.begin(), inherited_variables.end(), begins))
            kept.push_back(entry);
    }
    return kept;
}

Remedies remedies() {
    if (os::is_file(in_resources(private_python))) return {"install the node again", "run its self-test"};
    return {"run 'regamut plugin install' again", "run 'regamut doctor'"};
}

}  // namespace regamut
