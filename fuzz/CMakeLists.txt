# fuzz/run supplies clang, and the flags that instrument the libraries as well.
find_package(ZLIB REQUIRED)
add_executable(ssmar-fuzz archive_mutator.cpp archive_seeds.cpp codec_targets.cpp container_targets.cpp
                          encryption_target.cpp main.cpp wrapper_targets.cpp)
ssmar_configure_target(ssmar-fuzz)
ssmar_expose_layer(ssmar-fuzz fuzz)
ssmar_expose_layer(ssmar-fuzz tests)
set_target_properties(ssmar-fuzz PROPERTIES UNITY_BUILD ON)
# Coverage of the harness would only mislead the search.
target_compile_options(ssmar-fuzz PRIVATE -O0 -fno-sanitize=fuzzer-no-link)
target_link_libraries(ssmar-fuzz PRIVATE ssmar_format ZLIB::ZLIB)
target_link_options(ssmar-fuzz PRIVATE -fsanitize=fuzzer)
