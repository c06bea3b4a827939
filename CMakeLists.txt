cmake_minimum_required(VERSION 3.20)
project(regamut LANGUAGES CXX)

install(DIRECTORY opencl/ DESTINATION regamut/kernels FILES_MATCHING PATTERN "*.cl")
add_subdirectory(plugin)
