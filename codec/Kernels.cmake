# ssmar_add_kernels(TARGET FILE...): compiles each FILE, named from the project's root, once for each
# instruction set of the processor family. See codec/math/target.h.
function(ssmar_add_kernels target)
  set(sets SCALAR)
  if(CMAKE_SIZEOF_VOID_P EQUAL 8 AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
    list(APPEND sets SSE2 AVX2 AVX512)
  elseif(CMAKE_SIZEOF_VOID_P EQUAL 8 AND CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
    list(APPEND sets NEON)
  endif()
  foreach(kernel IN LISTS ARGN)
    foreach(set IN LISTS sets)
      set(wrapper "${PROJECT_BINARY_DIR}/kernels/${kernel}.${set}.cpp")
      file(CONFIGURE OUTPUT "${wrapper}" CONTENT "#define SSMAR_TARGET_${set}\n#include \"${kernel}\"\n")
      target_sources(${target} PRIVATE "${wrapper}")
      if(set STREQUAL "SCALAR")
        set_source_files_properties("${wrapper}" PROPERTIES COMPILE_OPTIONS
                                    "-fno-tree-vectorize;-fno-tree-slp-vectorize;$<$<CONFIG:Release>:-O2>")
      elseif(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND NOT set STREQUAL "NEON")
        # GCC would move scalars into vector registers and back, on the path from one decision to the next.
        set_source_files_properties("${wrapper}" PROPERTIES COMPILE_OPTIONS "-mno-stv;-fno-tree-slp-vectorize")
      endif()
    endforeach()
  endforeach()
  # A fused multiply-add rounds once where other machines round twice.
  target_compile_options(${target} PRIVATE -ffp-contract=off -fno-math-errno -Wno-psabi)
endfunction()
