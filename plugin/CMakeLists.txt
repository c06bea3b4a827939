include(CheckLinkerFlag)
find_package(Threads REQUIRED)
include(python.cmake)

if(REGAMUT_ZIG)
    set(CMAKE_SHARED_MODULE_CREATE_CXX_FLAGS -shared)  # It makes no "bundle" file, and a library loads as well.
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_UNITY_BUILD ON)  # Most of the time would go on reading the standard headers again.
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
if(MSVC)
    add_compile_options(/W4 /utf-8 /permissive-)
    add_compile_definitions(_CRT_SECURE_NO_WARNINGS)
    set(CMAKE_MSVC_RUNTIME_LIBRARY "MultiThreaded$<$<CONFIG:Debug>:Debug>")
else()
    add_compile_options(-Wall -Wextra)
endif()
if(MINGW)
    add_link_options(-static)
endif()
if(WIN32)
    add_compile_definitions(_WIN32_WINNT=0x0A00)  # Windows 10
    set(system windows)
else()
    set(system posix)
endif()

file(GLOB os_sources CONFIGURE_DEPENDS os/${system}/*.cpp)
# windows.h comes last, since its macros take ordinary words.
add_library(transport OBJECT transport/channel.cpp transport/message.cpp ${os_sources})
target_include_directories(transport PUBLIC .)
target_link_libraries(transport PUBLIC Threads::Threads ${CMAKE_DL_LIBS})

file(GLOB control_sources CONFIGURE_DEPENDS
    ../pyhost/regamut/labels.py ../pyhost/regamut/methods/registry.py ../pyhost/regamut/node/*.py)
add_custom_command(
    OUTPUT controls.cpp
    COMMAND ${Python_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/generate_controls.py controls.cpp
    DEPENDS generate_controls.py ${control_sources}
    VERBATIM)
file(GLOB shell_sources CONFIGURE_DEPENDS shell/*.cpp)
add_library(shell MODULE ${shell_sources} ${CMAKE_CURRENT_BINARY_DIR}/controls.cpp)
target_link_libraries(shell PRIVATE transport)
set_target_properties(shell PROPERTIES OUTPUT_NAME Regamut PREFIX "" SUFFIX .ofx)

# Applications bring their own C++ runtime, often an older one. So the shell exports only its two functions,
# which on Windows takes no option, and carries its own runtime where that is not part of the system.
if(REGAMUT_ZIG)
    target_sources(shell PRIVATE toolchains/zig_allocation.cpp)
    set_source_files_properties(toolchains/zig_allocation.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
elseif(APPLE)
    target_link_options(shell PRIVATE LINKER:-exported_symbols_list,${CMAKE_CURRENT_SOURCE_DIR}/shell/exports.txt)
elseif(NOT WIN32)
    target_link_options(shell PRIVATE
        -Wl,--version-script=${CMAKE_CURRENT_SOURCE_DIR}/shell/exports.map -Wl,--gc-sections -Wl,-z,defs)
    check_linker_flag(CXX "-static-libstdc++;-static-libgcc" HAVE_STATIC_RUNTIME)
    if(HAVE_STATIC_RUNTIME)
        target_link_options(shell PRIVATE -static-libstdc++ -static-libgcc)
    else()
        message(WARNING "There is no static libstdc++, so the node will use the application's")
    endif()
endif()

add_python_module(_transport bridge/module.cpp)
target_link_libraries(_transport PRIVATE transport)

file(GLOB host_sources CONFIGURE_DEPENDS host/*.cpp)
add_executable(regamut-host ${host_sources})
target_link_libraries(regamut-host PRIVATE transport)

install(TARGETS shell _transport regamut-host LIBRARY DESTINATION regamut/node RUNTIME DESTINATION regamut/node)
