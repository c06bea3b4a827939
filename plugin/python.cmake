# Sets Python_EXECUTABLE, which runs on this machine, and defines add_python_module(NAME SOURCES...).
if(NOT REGAMUT_TARGET_PYTHON)
    find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
    find_package(pybind11 CONFIG REQUIRED)
    function(add_python_module name)
        pybind11_add_module(${name} NO_EXTRAS ${ARGN})
    endfunction()
    return()
endif()

# REGAMUT_TARGET_PYTHON is the folder of a Python for Windows or macOS. It cannot be run, so its files are read.
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter)
execute_process(
    COMMAND ${Python_EXECUTABLE} -c "import pybind11; print(pybind11.get_include(), end='')"
    OUTPUT_VARIABLE pybind11_headers
    COMMAND_ERROR_IS_FATAL ANY)
file(GLOB version_header
    ${REGAMUT_TARGET_PYTHON}/include/patchlevel.h ${REGAMUT_TARGET_PYTHON}/include/python3.??/patchlevel.h)
if(NOT EXISTS "${version_header}")
    message(FATAL_ERROR "${REGAMUT_TARGET_PYTHON} does not hold the headers of one Python")
endif()
cmake_path(GET version_header PARENT_PATH python_headers)
file(STRINGS ${version_header} version_line REGEX "define PY_MINOR_VERSION")
string(REGEX MATCH "[0-9]+" minor_version "${version_line}")

function(add_python_module name)
    add_library(${name} MODULE ${ARGN})
    target_include_directories(${name} SYSTEM PRIVATE ${pybind11_headers} ${python_headers})
    if(WIN32)
        set(suffix .cp3${minor_version}-win_amd64.pyd)
        target_compile_definitions(${name} PRIVATE MS_WIN64)  # Older headers define it only for MSVC.
        target_link_libraries(${name} PRIVATE ${REGAMUT_TARGET_PYTHON}/python3${minor_version}.dll)
    else()
        set(suffix .cpython-3${minor_version}-darwin.so)
        target_link_options(${name} PRIVATE LINKER:-undefined,dynamic_lookup)
    endif()
    set_target_properties(${name} PROPERTIES PREFIX "" SUFFIX ${suffix})
endfunction()
