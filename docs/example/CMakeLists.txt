cmake_minimum_required(VERSION 3.25)
project(ssmar_example LANGUAGES CXX)

set(SSMAR_GIT_URL "" CACHE STRING "Fetch and build ssmar from this repository, instead of using an installed one")
set(SSMAR_GIT_TAG main CACHE STRING "The branch, tag or commit to fetch")

if(SSMAR_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(ssmar GIT_REPOSITORY "${SSMAR_GIT_URL}" GIT_TAG "${SSMAR_GIT_TAG}")
  FetchContent_MakeAvailable(ssmar)
else()
  find_package(ssmar 1.0 REQUIRED)
endif()

add_executable(notes notes.cpp)
target_link_libraries(notes PRIVATE ssmar::ssmar)
