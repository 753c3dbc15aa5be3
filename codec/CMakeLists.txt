find_package(LibLZMA 5.4 REQUIRED)
find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)

include(Kernels.cmake)

add_library(ssmar_codec STATIC
  block.cpp content.cpp text_block.cpp xz_codec.cpp
  deflate/deflate.cpp deflate/huffman.cpp deflate/matcher.cpp deflate/parser.cpp deflate/segment_coder.cpp
  deflate/table_coder.cpp deflate/table_prediction.cpp deflate/token_coder.cpp deflate/writer.cpp
  math/float_environment.cpp math/simd.cpp
  mix/contexts.cpp mix/mix.cpp mix/model.cpp mix/prior.cpp mix/record_state.cpp mix/table.cpp
  models/built_in.cpp
  text/alphabet.cpp text/code_pages.cpp text/encoding.cpp text/folding.cpp text/identifier_search.cpp
  text/identifiers.cpp text/learned_tokens.cpp text/merges.cpp text/noise.cpp text/spelling.cpp
  text/tokenizer.cpp text/vocabulary.cpp text/vocabulary_map.cpp)
ssmar_add_kernels(ssmar_codec codec/mix/mix_kernel.cpp)
ssmar_configure_target(ssmar_codec)
ssmar_expose_layer(ssmar_codec codec)
target_include_directories(ssmar_codec SYSTEM PRIVATE ${XXHASH_INCLUDE_DIR})
target_link_libraries(ssmar_codec PRIVATE LibLZMA::LibLZMA)

file(GLOB model_files models/*.bin)
set_source_files_properties(models/built_in.cpp PROPERTIES
  OBJECT_DEPENDS "${model_files}"
  COMPILE_DEFINITIONS "SSMAR_MODELS_DIR=\"${CMAKE_CURRENT_SOURCE_DIR}/models\""
  COMPILE_OPTIONS -fno-lto)

include(paper/Sources.cmake)
