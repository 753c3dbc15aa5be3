find_package(Threads REQUIRED)
find_package(ISAL REQUIRED)

# Each folder is a layer that sees only those named before it, so an include against the flow fails to compile.
set(below ssmar_codec)
foreach(folder IN ITEMS base layout recovery scan read write)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_library(ssmar_${folder} STATIC ${sources})
  ssmar_configure_target(ssmar_${folder})
  ssmar_expose_layer(ssmar_${folder} format/${folder})
  target_link_libraries(ssmar_${folder} PUBLIC ${below})
  # Many small files share the same headers: together they compile several times faster.
  set_target_properties(ssmar_${folder} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_compile_options(ssmar_${folder} PRIVATE $<$<CONFIG:Release>:-O2>)
  set(below ssmar_${folder})
  list(APPEND targets ${below})
endforeach()
add_library(ssmar_format ALIAS ${below})
set(SSMAR_FORMAT_TARGETS ${targets} PARENT_SCOPE)

target_include_directories(ssmar_base SYSTEM PRIVATE ${XXHASH_INCLUDE_DIR})
target_link_libraries(ssmar_base PRIVATE Threads::Threads)
target_link_libraries(ssmar_recovery PRIVATE ISAL::ISAL)

add_library(ssmar_api STATIC api/ssmar.cpp)
ssmar_configure_target(ssmar_api)
ssmar_expose_layer(ssmar_api format/api)
target_include_directories(ssmar_api PUBLIC "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/api>")
target_link_libraries(ssmar_api PRIVATE ssmar_format)
