add_subdirectory("${PROJECT_SOURCE_DIR}/spec/reference" reference)

add_library(golden_support STATIC listing.cpp ../format/support.cpp)
ssmar_configure_target(golden_support)
ssmar_expose_layer(golden_support tests)
target_compile_options(golden_support PUBLIC -O0)
target_compile_definitions(golden_support PUBLIC SSMAR_SOURCE_ROOT="${PROJECT_SOURCE_DIR}")
target_link_libraries(golden_support PUBLIC ssmar_format ssmar_reference GTest::gtest)

add_executable(ssmar-make-golden block_recipes.cpp container_recipes.cpp encryption_recipes.cpp make.cpp
                                 refused_recipes.cpp repeat_recipes.cpp texts.cpp wrapper_recipes.cpp)
ssmar_configure_target(ssmar-make-golden)
target_link_libraries(ssmar-make-golden PRIVATE golden_support ZLIB::ZLIB)
set_target_properties(golden_support ssmar-make-golden PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

ssmar_add_tests(golden_tests SOURCES golden_test.cpp LIBRARIES golden_support)
add_dependencies(golden_tests ssmar ssmar-make-golden ssmar-reference)
target_compile_definitions(golden_tests PRIVATE SSMAR_PROGRAMS="$<TARGET_FILE_DIR:ssmar>")
