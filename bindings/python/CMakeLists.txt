# The whole package, in python/ssmar of the build folder.
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)

set(package "${PROJECT_BINARY_DIR}/python/ssmar")
add_library(ssmar_python MODULE native.cpp)
ssmar_configure_target(ssmar_python)
target_compile_definitions(ssmar_python PRIVATE Py_LIMITED_API=0x030b0000)
target_link_libraries(ssmar_python PRIVATE ssmar_api Python::Module)
# It keeps the library to itself, and so never meets another copy in the same process.
target_link_options(ssmar_python PRIVATE "LINKER:--exclude-libs,ALL" $<$<CONFIG:Release>:-s>)
set_target_properties(ssmar_python PROPERTIES PREFIX "" OUTPUT_NAME _native SUFFIX .abi3.so
                                              CXX_VISIBILITY_PRESET hidden LIBRARY_OUTPUT_DIRECTORY "${package}")

file(GLOB sources CONFIGURE_DEPENDS ssmar/*.py ssmar/*.pyi ssmar/py.typed)
file(MAKE_DIRECTORY "${package}")
foreach(source IN LISTS sources)
  cmake_path(GET source FILENAME name)
  file(CREATE_LINK "${source}" "${package}/${name}" SYMBOLIC)
endforeach()
