include(CheckLinkerFlag)
find_package(Threads REQUIRED)
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_UNITY_BUILD ON)  # Most of the time would go on reading the standard headers again.
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
add_compile_options(-Wall -Wextra)

add_library(transport STATIC
    os/files.cpp os/memory.cpp os/process.cpp os/socket.cpp transport/channel.cpp transport/message.cpp)
target_include_directories(transport PUBLIC .)
target_link_libraries(transport PUBLIC Threads::Threads ${CMAKE_DL_LIBS})

add_custom_command(
    OUTPUT controls.cpp
    COMMAND Python::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/generate_controls.py controls.cpp
    DEPENDS generate_controls.py ../pyhost/regamut/node/controls.py ../pyhost/regamut/methods/registry.py
        ../pyhost/regamut/labels.py
    VERBATIM)
add_library(shell MODULE
    shell/buttons.cpp shell/describe.cpp shell/dispatch.cpp shell/entry.cpp shell/image.cpp shell/node.cpp
    shell/render.cpp shell/suites.cpp shell/worker.cpp ${CMAKE_CURRENT_BINARY_DIR}/controls.cpp)
target_link_libraries(shell PRIVATE transport)
set_target_properties(shell PROPERTIES OUTPUT_NAME Regamut PREFIX "" SUFFIX .ofx)

if(APPLE)
    target_link_options(shell PRIVATE
        LINKER:-exported_symbol,_OfxGetNumberOfPlugins LINKER:-exported_symbol,_OfxGetPlugin)
else()
    target_link_options(shell PRIVATE
        -Wl,--version-script=${CMAKE_CURRENT_SOURCE_DIR}/shell/exports.map -Wl,--gc-sections -Wl,-z,defs)
    # Applications bring their own C++ runtime, often an older one.
    check_linker_flag(CXX "-static-libstdc++;-static-libgcc" HAVE_STATIC_RUNTIME)
    if(HAVE_STATIC_RUNTIME)
        target_link_options(shell PRIVATE -static-libstdc++ -static-libgcc)
    else()
        message(WARNING "There is no static libstdc++, so the node will use the application's")
    endif()
endif()

pybind11_add_module(_transport NO_EXTRAS bridge/module.cpp)
target_link_libraries(_transport PRIVATE transport)

add_executable(regamut-host host/main.cpp host/suites.cpp)
target_link_libraries(regamut-host PRIVATE transport)

install(TARGETS shell _transport regamut-host DESTINATION regamut/node)
