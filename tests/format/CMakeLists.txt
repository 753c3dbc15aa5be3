file(GLOB sources CONFIGURE_DEPENDS *_test.cpp)
ssmar_add_tests(format_tests
  SOURCES ${sources} allocations.cpp support.cpp
  LIBRARIES ssmar_format ssmar_api ZLIB::ZLIB)
target_compile_definitions(format_tests PRIVATE SSMAR_SPEC_FOLDER="${PROJECT_SOURCE_DIR}/spec")
set_target_properties(format_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
