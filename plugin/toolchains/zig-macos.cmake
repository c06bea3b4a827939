# Builds for macOS without Apple's tools, with the ziglang package of Python_EXECUTABLE.
# REGAMUT_MACOS_ARCH is arm64 or x86_64. docs/node-internals.md has the command.
set(CMAKE_TRY_COMPILE_PLATFORM_VARIABLES Python_EXECUTABLE REGAMUT_MACOS_ARCH)
if(NOT Python_EXECUTABLE OR NOT REGAMUT_MACOS_ARCH MATCHES "^(arm64|x86_64)$")
    message(FATAL_ERROR "Set Python_EXECUTABLE, and set REGAMUT_MACOS_ARCH to arm64 or x86_64")
endif()
set(CMAKE_SYSTEM_NAME Darwin)
set(CMAKE_SYSTEM_VERSION 20)  # macOS 11
set(CMAKE_SYSTEM_PROCESSOR ${REGAMUT_MACOS_ARCH})
string(REPLACE arm64 aarch64 processor ${REGAMUT_MACOS_ARCH})
set(CMAKE_CXX_COMPILER ${Python_EXECUTABLE} -m ziglang c++ -target ${processor}-macos.11.0)
set(CMAKE_INSTALL_NAME_TOOL true)  # CMake insists on one, but no file of ours is edited with it.
set(CMAKE_SKIP_RPATH ON)
set(REGAMUT_ZIG ON)
