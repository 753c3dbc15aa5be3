# fuzz/run supplies clang, and the flags that instrument the libraries as well.
find_package(LibArchive 3.6 REQUIRED)
find_package(LibLZMA REQUIRED)
find_package(ZLIB REQUIRED)
find_library(ZSTD_LIBRARY zstd REQUIRED)

# Of the commands, what reads and writes other programs' archives.
set(tools "${PROJECT_SOURCE_DIR}/tools")
file(GLOB sources CONFIGURE_DEPENDS "${tools}/foreign/*.cpp")
add_library(ssmar_foreign STATIC ${sources} "${tools}/system/input_file.cpp" "${tools}/system/signals.cpp"
            "${tools}/text/escape.cpp" "${tools}/text/quantities.cpp" "${tools}/text/recode.cpp")
ssmar_expose_layer(ssmar_foreign tools)
target_link_libraries(ssmar_foreign PUBLIC ssmar_format LibArchive::LibArchive LibLZMA::LibLZMA ZLIB::ZLIB
                                           "${ZSTD_LIBRARY}")

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(ssmar-fuzz ${sources})
ssmar_expose_layer(ssmar-fuzz fuzz)
ssmar_expose_layer(ssmar-fuzz tests)
target_link_libraries(ssmar-fuzz PRIVATE ssmar_foreign)
target_link_options(ssmar-fuzz PRIVATE -fsanitize=fuzzer)

foreach(target IN ITEMS ssmar_foreign ssmar-fuzz)
  ssmar_configure_target(${target})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endforeach()

# Coverage of the harness would only mislead the search.
target_compile_options(ssmar-fuzz PRIVATE -fno-sanitize=fuzzer-no-link,undefined)
# The codecs compare numbers in every inner loop, and no magic ones. Of their pointers, ASan checks enough.
target_compile_options(ssmar_codec PRIVATE -fno-sanitize-coverage=trace-cmp
                                           -fno-sanitize=alignment,null,object-size,pointer-overflow)
